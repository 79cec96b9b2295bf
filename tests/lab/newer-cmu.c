/* A sound allocator for the newer CMU lab: segregated lists of pointers to headers. Each block has
 * a header and a footer of 8 bytes, with its whole size and bit 0 for "in use". */
#include "memlib.h"

#include <stdbool.h>

#ifdef DRIVER
#define malloc mm_malloc
#define free mm_free
#define realloc mm_realloc
#define calloc mm_calloc
#endif

enum { ALIGNMENT = 16, TAGS = 16, LEAST = 32, CHUNK = 2048, CLASSES = 10 };

typedef struct Block {
    uint64_t header;
    struct Block *previous, *next; /* where the payload is while it is in use */
} Block;

static Block *lists[CLASSES];

static size_t size_of(const Block *block) { return block->header & ~UINT64_C(15); }
static bool in_use(const Block *block) { return block->header & 1; }
static Block *at(void *from, ptrdiff_t distance) { return (Block *)((char *)from + distance); }

static Block **list_for(size_t size) {
    Block **list = lists;
    for (; size > LEAST && list < lists + CLASSES - 1; size /= 2)
        list++;
    return list;
}

static void write_block(Block *block, size_t size, bool used) {
    block->header = size | used;
    at(block, size - 8)->header = size | used;
}

static void insert(Block *block) {
    Block **list = list_for(size_of(block));
    block->previous = NULL;
    block->next = *list;
    if (*list)
        (*list)->previous = block;
    *list = block;
}

static void detach(const Block *block) {
    if (block->next)
        block->next->previous = block->previous;
    if (block->previous)
        block->previous->next = block->next;
    else
        *list_for(size_of(block)) = block->next;
}

static Block *coalesce(Block *block, size_t size) {
    Block *above = at(block, size), *footer = at(block, -8);
    if (!in_use(above)) {
        detach(above);
        size += size_of(above);
    }
    if (!in_use(footer)) {
        block = at(block, -size_of(footer));
        detach(block);
        size += size_of(block);
    }
    write_block(block, size, false);
    insert(block);
    return block;
}

static Block *find_fit(size_t size) {
    for (Block **list = list_for(size); list < lists + CLASSES; list++)
        for (Block *block = *list; block; block = block->next)
            if (size_of(block) >= size)
                return block;
    return NULL;
}

static Block *extend(size_t size) {
    void *end = mem_sbrk(size);
    if (end == (void *)-1)
        return NULL;
    at(end, size - 8)->header = 1;
    return coalesce(at(end, -8), size);
}

bool mm_init(void) {
    uint64_t *ends = mem_sbrk(TAGS);
    if (ends == (void *)-1)
        return false;
    ends[0] = ends[1] = 1;
    for (int i = 0; i < CLASSES; i++)
        lists[i] = NULL;
    return true;
}

void *malloc(size_t request) {
    if (!request)
        return NULL;
    size_t size = (request + TAGS + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    Block *block = find_fit(size);
    if (!block)
        block = extend(size > CHUNK ? size : CHUNK);
    if (!block)
        return NULL;
    size_t rest = size_of(block) - size;
    detach(block);
    write_block(block, rest < LEAST ? size + rest : size, true);
    if (rest >= LEAST)
        coalesce(at(block, size), rest);
    return at(block, 8);
}

void free(void *payload) {
    if (payload)
        coalesce(at(payload, -8), size_of(at(payload, -8)));
}

void *realloc(void *old, size_t request) {
    size_t room = old ? size_of(at(old, -8)) - TAGS : 0;
    if (!request) {
        free(old);
        return NULL;
    }
    if (request <= room)
        return old;
    void *moved = malloc(request);
    if (moved && old)
        mem_memcpy(moved, old, room);
    if (moved)
        free(old);
    return moved;
}

void *calloc(size_t count, size_t size) {
    void *payload = malloc(count * size);
    if (payload)
        mem_memset(payload, 0, count * size);
    return payload;
}
