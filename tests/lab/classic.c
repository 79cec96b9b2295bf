/* A sound allocator for the classic lab: one explicit list of pointers, last in first out, and
 * first fit. Each block has a header and a footer of 4 bytes, with its whole size and bit 0 for
 * "in use". */
#include "memlib.h"

#include <string.h>

#define TAG 4
#define CHUNK 4096
#define LEAST (2 * TAG + sizeof(Links))

typedef struct Links {
    struct Links *next, *previous;
} Links;

static Links *first_free;

static uint32_t *header(void *block) { return (uint32_t *)block - 1; }
static size_t size_of(void *block) { return *header(block) & ~7U; }
static int in_use(void *block) { return *header(block) & 1; }
static void *after(void *block) { return (char *)block + size_of(block); }
static uint32_t footer_before(void *block) { return header(block)[-1]; }

static void set_tags(void *block, size_t size, int used) {
    *header(block) = size | used;
    *(uint32_t *)((char *)block + size - 2 * TAG) = size | used;
}

static void push(Links *block) {
    block->next = first_free;
    block->previous = NULL;
    if (first_free)
        first_free->previous = block;
    first_free = block;
}

static void take_out(Links *block) {
    if (block->previous)
        block->previous->next = block->next;
    else
        first_free = block->next;
    if (block->next)
        block->next->previous = block->previous;
}

/* Frees `size` bytes at `block`, as one with any free neighbours. */
static void *release(void *block, size_t size) {
    void *next = (char *)block + size;
    if (!in_use(next)) {
        take_out(next);
        size += size_of(next);
    }
    if (!(footer_before(block) & 1)) {
        block = (char *)block - footer_before(block);
        take_out(block);
        size += size_of(block);
    }
    set_tags(block, size, 0);
    push(block);
    return block;
}

static void *grow(size_t size) {
    char *block = mem_sbrk(size);
    if (block == (void *)-1)
        return NULL;
    *header(block + size) = 1;
    return release(block, size);
}

/* Uses `size` of the `room` at `block`, and frees the rest if that makes a block. */
static void *place(void *block, size_t size, size_t room) {
    if (room - size < LEAST)
        size = room;
    set_tags(block, size, 1);
    if (size < room)
        release(after(block), room - size);
    return block;
}

static size_t block_size(size_t request) {
    size_t size = (request + 2 * TAG + 7) / 8 * 8;
    return size < LEAST ? LEAST : size;
}

int mm_init(void) {
    uint32_t *ends = mem_sbrk(2 * TAG);
    if (ends == (void *)-1)
        return -1;
    ends[0] = ends[1] = 1;
    first_free = NULL;
    return 0;
}

void *mm_malloc(size_t request) {
    size_t size = block_size(request);
    Links *block = first_free;
    while (block && size_of(block) < size)
        block = block->next;
    if (!block)
        block = grow(size > CHUNK ? size : CHUNK);
    if (!block)
        return NULL;
    take_out(block);
    return place(block, size, size_of(block));
}

void mm_free(void *payload) {
    if (payload)
        release(payload, size_of(payload));
}

void *mm_realloc(void *old, size_t request) {
    if (!old)
        return mm_malloc(request);
    size_t size = block_size(request), room = size_of(old);
    if (room < size && !in_use(after(old)) && room + size_of(after(old)) >= size) {
        take_out(after(old));
        room += size_of(after(old));
    }
    if (room >= size)
        return place(old, size, room);
    void *moved = mm_malloc(request);
    if (!moved)
        return NULL;
    memcpy(moved, old, room - 2 * TAG);
    mm_free(old);
    return moved;
}
