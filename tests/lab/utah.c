/* A sound allocator for the Utah lab: an implicit list in each chunk of pages, which is unmapped
 * once it is empty. A header of 16 bytes has the whole size with bit 0 for "in use", and the size
 * of the block before. There are no footers, and there is no realloc. */
#include "memlib.h"

#define LEAST 32
#define LEAST_PAGES 8

typedef struct {
    uint64_t size;   /* 0 at the chunk's end, which is in use */
    uint64_t before; /* 0 for the chunk's first */
} Header;

typedef struct Chunk {
    _Alignas(16) struct Chunk *next;
    size_t size;
} Chunk;

static Chunk *chunks;

static size_t round_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }
static Header *after(Header *block) { return (Header *)((char *)block + (block->size & ~15)); }

static void set_size(Header *block, size_t size, int used) {
    block->size = size | used;
    after(block)->before = size;
}

static Header *map_chunk(size_t size) {
    size_t ends = sizeof(Chunk) + sizeof(Header), least = LEAST_PAGES * mem_pagesize();
    size = size + ends < least ? least : round_up(size + ends, mem_pagesize());
    Chunk *chunk = mem_map(size);
    if (!chunk)
        return NULL;
    chunk->next = chunks;
    chunk->size = size;
    chunks = chunk;
    Header *block = (Header *)(chunk + 1);
    block->before = 0;
    set_size(block, size - ends, 0);
    after(block)->size = 1;
    return block;
}

static void unmap_chunk(Chunk *chunk) {
    Chunk **link = &chunks;
    while (*link != chunk)
        link = &(*link)->next;
    *link = chunk->next;
    mem_unmap(chunk, chunk->size);
}

static Header *find(size_t size) {
    for (Chunk *chunk = chunks; chunk; chunk = chunk->next)
        for (Header *block = (Header *)(chunk + 1); block->size != 1; block = after(block))
            if (!(block->size & 1) && block->size >= size)
                return block;
    return map_chunk(size);
}

int mm_init(void) {
    chunks = NULL;
    return 0;
}

void *mm_malloc(size_t request) {
    size_t size = round_up(request + sizeof(Header), 16);
    Header *block = find(size);
    if (!block)
        return NULL;
    size_t rest = block->size - size;
    set_size(block, rest < LEAST ? size + rest : size, 1);
    if (rest >= LEAST)
        set_size(after(block), rest, 0);
    return block + 1;
}

void mm_free(void *payload) {
    if (!payload)
        return;
    Header *block = (Header *)payload - 1, *below = (Header *)((char *)block - block->before);
    size_t size = block->size - 1;
    if (!(after(block)->size & 1))
        size += after(block)->size;
    if (!(below->size & 1)) {
        block = below;
        size += below->size;
    }
    set_size(block, size, 0);
    if (!block->before && after(block)->size == 1 && chunks->next)
        unmap_chunk((Chunk *)block - 1);
}
