/* A tiny allocator: a header on each block, and one list of the free ones.
 * It never splits or merges blocks, so it is sound but wasteful. */
#include <stdint.h>
#include <string.h>

void *mem_sbrk(intptr_t bytes);

#define WORD 8
#define IN_USE 1

typedef struct Block {
    uint64_t header;    /* the whole size, plus IN_USE */
    struct Block *next; /* only while it is free */
} Block;

static Block *free_list;

int mm_init(void) {
    free_list = NULL;
    return 0;
}

/* Unlinks the first free block that is large enough. */
static Block *reuse(size_t size) {
    Block **link = &free_list;
    while (*link && (*link)->header < size)
        link = &(*link)->next;
    Block *block = *link;
    if (block)
        *link = block->next;
    return block;
}

void *mm_malloc(size_t request) {
    if (request == 0)
        return NULL;
    size_t size = WORD + (request + WORD - 1) / WORD * WORD;
    Block *block = reuse(size);
    if (block)
        size = block->header;
    else if ((block = mem_sbrk(size)) == (void *)-1)
        return NULL;
    block->header = size + IN_USE;
    return (char *)block + WORD;
}

static Block *block_of(void *payload) { return (Block *)((char *)payload - WORD); }

void mm_free(void *payload) {
    if (!payload)
        return;
    Block *block = block_of(payload);
    block->header -= IN_USE;
    block->next = free_list;
    free_list = block;
}

void *mm_realloc(void *old, size_t request) {
    void *payload = mm_malloc(request);
    if (old && payload) {
        size_t room = block_of(old)->header - IN_USE - WORD;
        memcpy(payload, old, room < request ? room : request);
    }
    if (payload || request == 0)
        mm_free(old);
    return payload;
}
