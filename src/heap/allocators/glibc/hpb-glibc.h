/* The malloc of glibc 2.36 on x86-64, for one thread: its state, and what its files share.
 *
 * A chunk is a block. One in the tcache or a fast bin is cached; one in any other bin, and the top
 * chunk, is free and listed. A chunk that is being worked on is free but unlisted, so that nothing
 * merges with it. Each chunk's record has the number of its list. */
#pragma once

#include "hpb-engine.h"

#define GRAIN 16 /* every size is a multiple of this */
#define MIN_CHUNK 0x20
#define LARGEST_FAST 0x80
#define LARGEST_TCACHED 0x410
#define SMALLEST_LARGE 0x400
#define PAGE INT64_C(4096)

/* The lists. Small and large bins have the numbers that debuggers show. */
enum {
    NO_LIST,
    UNSORTED,
    FIRST_SMALL,
    FIRST_LARGE = SMALLEST_LARGE / GRAIN,
    LAST_LARGE = 126,
    TOP,
    FIRST_TCACHE,
    FIRST_FAST = FIRST_TCACHE + (LARGEST_TCACHED - MIN_CHUNK) / GRAIN + 1,
    N_LISTS = FIRST_FAST + (LARGEST_FAST - MIN_CHUNK) / GRAIN + 1,
};

/* The tcache and the fast bins are stacks, with no `last`; only they are counted. */
typedef struct {
    HpbSlot first, last;
    uint32_t count;
} HpbBin;

struct HpbAllocatorState {
    HpbBin bins[N_LISTS];
    uint64_t occupied[2]; /* a bit for each small or large bin that holds a chunk */
    bool has_tcache;      /* its own chunk has been allocated */
    bool fast_bins_used;  /* since they were last consolidated; they may be empty again */
    /* An address, which outlives its chunk: any chunk that comes to lie there counts. */
    int64_t last_remainder;
    int64_t mmap_threshold, trim_threshold, top_pad;
    int64_t n_mappings, mapped_bytes;
    /* No unsorted chunk is larger than this, and unless it is stale one is as large. */
    int64_t unsorted_bound;
    bool bound_is_stale;
};

static inline HpbBin *hpb_bin(const HpbHeap *heap, int list) {
    return &heap->allocator_state->bins[list];
}
static inline HpbSlot hpb_top_chunk(const HpbHeap *heap) { return hpb_bin(heap, TOP)->first; }
static inline int64_t hpb_chunk_size(const HpbHeap *heap, HpbSlot chunk) {
    return hpb_record(heap, chunk)->size; /* 0 for no chunk */
}
static inline int hpb_tcache_bin(int64_t size) {
    return FIRST_TCACHE + (int)((size - MIN_CHUNK) / GRAIN);
}
static inline int hpb_fast_bin(int64_t size) {
    return FIRST_FAST + (int)((size - MIN_CHUNK) / GRAIN);
}

/* Returns the small or large bin for a size. Large bins widen by a factor of 8, four times. */
static inline int hpb_sorted_bin(int64_t size) {
    return (int)(size < SMALLEST_LARGE ? size / GRAIN
                 : size < 49 << 6      ? 48 + (size >> 6)
                 : size < 21 << 9      ? 91 + (size >> 9)
                 : size < 11 << 12     ? 110 + (size >> 12)
                 : size < 5 << 15      ? 119 + (size >> 15)
                                       : MIN(124 + (size >> 18), LAST_LARGE));
}

/* Returns whether the tcache would take a chunk of `size`. */
static inline bool hpb_tcache_has_room(const HpbHeap *heap, int64_t size) {
    return size <= LARGEST_TCACHED && heap->allocator_state->has_tcache &&
           hpb_bin(heap, hpb_tcache_bin(size))->count < heap->settings.tcache_count;
}

/* Returns whether the operation is a realloc that frees its chunk only to move the contents. */
static inline bool hpb_is_moving(const HpbHeap *heap) {
    return heap->op->kind == HPB_OP_REALLOC && heap->result->value.kind == HPB_VALUE_POINTER;
}

/* Says where a freed chunk has gone, if freeing it is what the operation is for. */
static inline void hpb_note_fate(HpbHeap *heap, const char *sentence) {
    if (heap->op->kind == HPB_OP_FREE || heap->op->kind == HPB_OP_FREE_SIZE ||
        (heap->op->kind == HPB_OP_REALLOC && !heap->result->request))
        heap->result->outcome = sentence;
}

/* hpb-glibc-bins.c. None of these reports a step. */

/* Caches an unlisted chunk at the head of a tcache bin or a fast bin. */
void hpb_bin_push(HpbHeap *heap, int list, HpbSlot chunk);
/* Takes the head of such a bin, which must have one. */
HpbSlot hpb_bin_pop(HpbHeap *heap, int list);
/* Lists a chunk at the head of the unsorted bin. */
void hpb_bin_add_unsorted(HpbHeap *heap, HpbSlot chunk);
/* Lists a chunk in its small or large bin. */
void hpb_bin_add_sorted(HpbHeap *heap, HpbSlot chunk);
/* Takes a chunk out of the unsorted bin, a small bin or a large bin. */
void hpb_bin_remove(HpbHeap *heap, HpbSlot chunk);
/* Makes an unlisted chunk the top chunk. */
void hpb_bin_set_top(HpbHeap *heap, HpbSlot chunk);
/* Returns the chunk that the large bin of `need` offers for it, or none. */
HpbSlot hpb_bin_best_fit(const HpbHeap *heap, int64_t need, int64_t *searched);
/* Returns the first small or large bin after `list` that holds a chunk, or NO_LIST. */
int hpb_bin_next_occupied(const HpbHeap *heap, int list);

/* hpb-glibc-survey.c: the class's functions of the same names */

HpbSlot hpb_glibc_next_free(const HpbHeap *heap, HpbSlot chunk);
HpbSlot hpb_glibc_next_cached(const HpbHeap *heap, HpbSlot chunk);
int64_t hpb_glibc_largest(const HpbHeap *heap);
HpbListName hpb_glibc_list_of(const HpbHeap *heap, HpbSlot chunk);
bool hpb_glibc_check(const HpbHeap *heap);

/* hpb-glibc-system.c: the break and the mappings */

/* Moves the break up until the top chunk can serve `need`. If it cannot, fails the operation. */
bool hpb_glibc_grow(HpbHeap *heap, int64_t need);
/* Moves the break down, if the top chunk has reached the threshold. */
void hpb_glibc_trim(HpbHeap *heap);
/* Returns a chunk for `need` in a mapping of its own, or none if it is not to have one. */
HpbSlot hpb_glibc_map(HpbHeap *heap, int64_t need);
/* Moves the start of a new mapped chunk up by `lead`. */
void hpb_glibc_skip_lead(HpbHeap *heap, HpbSlot chunk, int64_t lead);
/* Returns a used mapped chunk resized for `need`, or else a new one to move to, or none. */
HpbSlot hpb_glibc_remap(HpbHeap *heap, HpbSlot chunk, int64_t need);
/* Gives a freed mapped chunk back to the system. */
void hpb_glibc_unmap(HpbHeap *heap, HpbSlot chunk);

/* hpb-glibc-free.c */

/* Puts an unlisted chunk in the tcache or a fast bin, if either takes it. */
bool hpb_glibc_try_caches(HpbHeap *heap, HpbSlot chunk);
/* Frees an unlisted chunk that the program never had: into a cache, or else merging it. */
void hpb_glibc_free_spare(HpbHeap *heap, HpbSlot chunk);
/* Empties the fast bins, merging their chunks. */
void hpb_glibc_consolidate(HpbHeap *heap);
/* The class's functions of the same names. */
void hpb_glibc_give_back(HpbHeap *heap, HpbSlot chunk);
void hpb_glibc_flush(HpbHeap *heap);

/* hpb-glibc-search.c */

/* Returns an unlisted chunk for `need` from anywhere but the tcache, or none. */
HpbSlot hpb_glibc_search(HpbHeap *heap, int64_t need, int64_t *searched);
/* Takes the newest chunk of the tcache bin for `need`, which must have one. */
HpbSlot hpb_glibc_take_tcached(HpbHeap *heap, int64_t need);

/* hpb-glibc-calls.c: the class's functions of the same names */

bool hpb_glibc_cache(HpbHeap *heap, HpbSlot chunk);
HpbSlot hpb_glibc_take(HpbHeap *heap, int64_t need, int64_t *searched);
