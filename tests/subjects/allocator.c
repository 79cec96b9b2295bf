/* An allocator to preload, as a student writes it: the other functions call malloc and free. */
#include <stdlib.h>
#include <string.h>

static _Alignas(16) char heap[1 << 24];
static size_t used;

void *malloc(size_t size) {
    if (size > sizeof heap / 2 || used > sizeof heap / 4)
        return NULL;
    char *block = heap + used;
    used += (size + 16) / 16 * 16;
    return block;
}

void free(void *block) {}

void *calloc(size_t count, size_t each) { return malloc(count * each); }

void *realloc(void *old, size_t size) {
    void *block = malloc(size);
    if (block && old) {
        memmove(block, old, size);
        free(old);
    }
    return block;
}
