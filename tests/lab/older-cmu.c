/* A sound allocator for the older CMU lab: segregated lists of 32-bit offsets, whose heads begin
 * the heap. A header of 4 bytes has the whole size, bit 0 for "in use" and bit 1 for "the block
 * before is in use". Only free blocks have footers. */
#include "memlib.h"

#include <string.h>

#ifdef DRIVER
#define malloc mm_malloc
#define free mm_free
#define realloc mm_realloc
#define calloc mm_calloc
#endif

#define USED 1U
#define AFTER_USED 2U
#define CLASSES 11
#define LEAST 16
#define CHUNK 512

#define WORD(block, index) (((uint32_t *)(block))[index])
#define HEADER(block) WORD(block, -1)
#define NEXT(block) WORD(block, 0)
#define PREVIOUS(block) WORD(block, 1)
#define SIZE(block) (HEADER(block) & ~7U)

static char *base;

static int class_of(size_t size) {
    int index = 0;
    while (index < CLASSES - 1 && size > (size_t)LEAST << index)
        index++;
    return index;
}

static void enlist(char *block, uint32_t size) {
    uint32_t *head = &WORD(base, class_of(size));
    HEADER(block) = size | AFTER_USED;
    WORD(block + size, -2) = size;
    HEADER(block + size) &= ~AFTER_USED;
    NEXT(block) = *head;
    PREVIOUS(block) = 0;
    if (*head)
        PREVIOUS(base + *head) = block - base;
    *head = block - base;
}

static void delist(const char *block) {
    if (PREVIOUS(block))
        NEXT(base + PREVIOUS(block)) = NEXT(block);
    else
        WORD(base, class_of(SIZE(block))) = NEXT(block);
    if (NEXT(block))
        PREVIOUS(base + NEXT(block)) = PREVIOUS(block);
}

static char *merge(char *block, uint32_t size) {
    if (!(HEADER(block + size) & USED)) {
        delist(block + size);
        size += SIZE(block + size);
    }
    if (!(HEADER(block) & AFTER_USED)) {
        block -= WORD(block, -2);
        delist(block);
        size += SIZE(block);
    }
    enlist(block, size);
    return block;
}

static char *find(size_t size) {
    for (int index = class_of(size); index < CLASSES; index++)
        for (uint32_t at = WORD(base, index); at; at = NEXT(base + at))
            if (SIZE(base + at) >= size)
                return base + at;
    size = size > CHUNK ? size : CHUNK;
    char *block = mem_sbrk(size);
    if (block == (void *)-1)
        return NULL;
    HEADER(block + size) = USED;
    return merge(block, size);
}

int mm_init(void) {
    base = mem_sbrk((CLASSES + 1) * 4);
    if (base == (void *)-1)
        return -1;
    memset(base, 0, CLASSES * 4);
    WORD(base, CLASSES) = USED | AFTER_USED;
    return 0;
}

void *malloc(size_t request) {
    size_t size = request + 4 < LEAST ? LEAST : (request + 4 + 7) / 8 * 8;
    char *block = find(size);
    if (!block)
        return NULL;
    delist(block);
    if (SIZE(block) - size >= LEAST) {
        enlist(block + size, SIZE(block) - size);
    } else {
        size = SIZE(block);
        HEADER(block + size) |= AFTER_USED;
    }
    HEADER(block) = size | USED | AFTER_USED;
    return block;
}

void free(void *payload) {
    if (payload)
        merge(payload, SIZE(payload));
}

void *realloc(void *old, size_t request) {
    size_t room = old ? SIZE(old) - 4 : 0;
    void *moved = malloc(request);
    if (moved && old) {
        memcpy(moved, old, room < request ? room : request);
        free(old);
    }
    return moved;
}

void *calloc(size_t count, size_t size) {
    void *payload = malloc(count * size);
    if (payload)
        memset(payload, 0, count * size);
    return payload;
}
