/* Side bookkeeping: no cost per unit, and searches in logarithmic time.
 *
 * The free list is never linked. Each listed block has a key that rises along the list: its
 * address in an address-ordered list, otherwise a label. Two indexes, each made only when first
 * needed, sort the blocks by key and by (size, key). A block's rank by key is the number of
 * blocks that a linear walk would pass, which is how `searched` stays exact.
 *
 * Record 0 closes the ring of neighbours in memory. */
#pragma once

#include "hpb-engine.h"

#define LABEL_GAP (INT64_C(1) << 20)
#define FORESEEN 32
#define N_BINS 64
#define BIN_SHIFT 56 /* with bins, a key has the bin above the label */

struct HpbSideBooks {
    HpbIndex *by_key, *by_size;
    int64_t length;
    int64_t low, high;        /* no label lies outside these */
    GArray *unsorted;         /* HpbSlot: changed since the last sort by size */
    GArray *candidates;       /* HpbSlot: see take_merge_candidates */
    bool candidates_complete; /* `candidates` is complete */
    /* The block last found in one of the indexes, to save the next descent. */
    const HpbIndex *found_in;
    HpbSlot found;
    HpbCursor cursor;
    /* Hints: where the last search started; in address order, by slot, where blocks that are soon
     * to be freed belong; and otherwise, for each bin, where a block last entered. */
    HpbNodeId search_leaf, foreseen[FORESEEN], entrance[N_BINS];
};

static inline HpbEntry entry_of(const HpbHeap *heap, HpbSlot block) {
    return (HpbEntry){hpb_record(heap, block)->size, hpb_record(heap, block)->key, block};
}

/* Returns the index that is in list order. Exact bins are listed by size, then address. */
HpbIndex *hpb_side_listing(const HpbHeap *heap);

/* Lists a block at the place that `key` gives it. */
void hpb_side_link_with_key(HpbHeap *heap, HpbSlot block, int64_t key);

/* Gives a listed block a size and a key that leave it in its place in the list. */
void hpb_side_rekey(HpbHeap *heap, HpbSlot block, int64_t size, int64_t key);

/* The books' functions of the same names. */
void hpb_side_unlink(HpbHeap *heap, HpbSlot block);
void hpb_side_sort_by_size(HpbHeap *heap);
