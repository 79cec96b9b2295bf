/* An allocator that only ever takes more memory, with a fault for each macro. A block has a header
 * of 8 bytes, with its whole size and bit 0 for "in use". Each fault waits for a request of 40
 * bytes, so that the layout can be inferred first. */
#include "memlib.h"

#include <string.h>

#define FATAL 40

static size_t *header(void *payload) { return (size_t *)payload - 1; }

static char *latest;

int mm_init(void) {
    latest = NULL;
#ifdef INIT
    *(size_t *)mem_sbrk(8) = 7;
    return -1;
#endif
    return 0;
}

void *mm_malloc(size_t request) {
    size_t size = (request + 15) / 8 * 8, taken = size;
    int shift = 0;
#ifdef OUTSIDE
    taken -= request == FATAL ? 16 : 0;
#elif defined MISALIGNED
    shift = request == FATAL ? 4 : 0;
    taken += request == FATAL ? 8 : 0;
#endif
    char *block = mem_sbrk((intptr_t)taken);
    if (block == (void *)-1)
        return NULL;
    *header(block + 8) = size | 1;
#ifdef OVERLAP
    if (request == FATAL && latest)
        return latest + 8;
#elif defined CLOBBER
    if (request == FATAL && latest)
        *header(latest + 16) = size | 1;
#endif
    latest = block + 8;
    return latest + shift;
}

void mm_free(void *payload) {
    if (payload)
        *header(payload) &= ~1;
}

void *mm_realloc(void *old, size_t request) {
    void *moved = mm_malloc(request);
    if (!old || !moved)
        return moved;
    size_t kept = *header(old) - 9 < request ? *header(old) - 9 : request;
#ifdef REALLOC
    kept -= request == FATAL ? 8 : 0;
#endif
    memcpy(moved, old, kept);
    mm_free(old);
    return moved;
}

void *mm_calloc(size_t count, size_t size) {
    size_t *payload = mm_malloc(count * size);
    if (payload)
        memset(payload, 0, count * size);
#ifdef CALLOC
    if (payload && count * size == FATAL)
        payload[2] = 5;
#endif
    return payload;
}
