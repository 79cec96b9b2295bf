/* What the allocators in this folder get their memory from. Heapboard's driver defines it all. */
#pragma once

#include <stddef.h>
#include <stdint.h>

void *mem_sbrk(intptr_t increment);
void *mem_heap_lo(void);
void *mem_memcpy(void *to, const void *from, size_t size);
void *mem_memset(void *to, int byte, size_t size);
void *mem_map(size_t size);
void mem_unmap(void *start, size_t size);
size_t mem_pagesize(void);
