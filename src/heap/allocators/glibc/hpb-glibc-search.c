/* Finds a chunk for a request that the tcache has not served: in the bin of its size, the unsorted
 * bin, the larger bins, the top chunk, and last the system. */
#include "hpb-glibc.h"

#define MOST_SORTED 10000 /* in one pass over the unsorted bin */

HpbSlot hpb_glibc_take_tcached(HpbHeap *heap, int64_t need) {
    HpbSlot chunk = hpb_bin_pop(heap, hpb_tcache_bin(need));
    heap->result->outcome = N_("It comes from the tcache.");
    HPB_OWN_STEP(heap, "The tcache bin for {size} hands out its newest chunk, at {address}.",
                 HPB_SPAN(heap, chunk));
    return chunk;
}

static void refill_tcache(HpbHeap *heap, HpbSlot chunk) {
    hpb_bin_push(heap, hpb_tcache_bin(hpb_chunk_size(heap, chunk)), chunk);
    HPB_OWN_STEP(heap,
                 "The tcache bin for {size} has room, so the chunk at {address} moves there from "
                 "the same bin.",
                 HPB_SPAN(heap, chunk));
}

static HpbSlot take_fast(HpbHeap *heap, int64_t need) {
    int list = hpb_fast_bin(need);
    HpbSlot chunk = hpb_bin_pop(heap, list);
    heap->result->outcome = N_("It comes from a fast bin.");
    HPB_OWN_STEP(heap, "The fast bin for {size} hands out its newest chunk, at {address}.",
                 HPB_SPAN(heap, chunk));
    while (hpb_bin(heap, list)->first && hpb_tcache_has_room(heap, need))
        refill_tcache(heap, hpb_bin_pop(heap, list));
    return chunk;
}

static HpbSlot take_small(HpbHeap *heap, int64_t need) {
    const HpbBin *bin = hpb_bin(heap, hpb_sorted_bin(need));
    HpbSlot chunk = bin->last;
    hpb_bin_remove(heap, chunk);
    heap->result->outcome = N_("It comes from a small bin.");
    HPB_OWN_STEP(heap, "The small bin for {size} hands out its oldest chunk, at {address}.",
                 HPB_SPAN(heap, chunk));
    for (HpbSlot other; (other = bin->last) && hpb_tcache_has_room(heap, need);) {
        hpb_bin_remove(heap, other);
        refill_tcache(heap, other);
    }
    return chunk;
}

/* Takes `need` from the low end of a chunk in a bin. What `remembers` its rest makes that the last
 * remainder. */
static HpbSlot carve(HpbHeap *heap, HpbSlot chunk, int64_t need, bool remembers) {
    int64_t spare = hpb_chunk_size(heap, chunk) - need;
    hpb_bin_remove(heap, chunk);
    if (spare < MIN_CHUNK) {
        HPB_STEP(heap, HPB_STEP_WHOLE, HPB_SPAN(heap, chunk), .units = spare);
        return chunk;
    }
    HpbSlot piece = hpb_cut(heap, chunk, need, HPB_CARVE_LOW);
    hpb_bin_add_unsorted(heap, chunk);
    if (remembers)
        heap->allocator_state->last_remainder = hpb_address(heap, chunk);
    HPB_STEP(heap, HPB_STEP_SPLIT, HPB_SPAN(heap, piece), .remainder = {HPB_SPAN(heap, chunk)},
             .wording = remembers ? (HpbWording)HPB_WORDING(
                                        "{size} is split off, and the other {remainder.size} goes "
                                        "to the unsorted bin as the last remainder.")
                                  : (HpbWording)HPB_WORDING(
                                        "{size} is split off, and the other {remainder.size} goes "
                                        "to the unsorted bin."));
    return piece;
}

static bool last_remainder_serves(const HpbHeap *heap, HpbSlot chunk, int64_t need) {
    return need < SMALLEST_LARGE && chunk == hpb_bin(heap, UNSORTED)->first &&
           hpb_address(heap, chunk) == heap->allocator_state->last_remainder &&
           hpb_chunk_size(heap, chunk) > need + MIN_CHUNK;
}

static void sort(HpbHeap *heap, HpbSlot chunk, int64_t need) {
    hpb_bin_add_sorted(heap, chunk);
    if (G_LIKELY(!heap->observer))
        return;
    if (hpb_chunk_size(heap, chunk) < SMALLEST_LARGE)
        HPB_OWN_STEP(heap,
                     "The unsorted chunk of {size} at {address} is not exactly {need}, so it is "
                     "sorted into its small bin.",
                     HPB_SPAN(heap, chunk), .need = need);
    else
        HPB_OWN_STEP(heap,
                     "The unsorted chunk of {size} at {address} is not exactly {need}, so it is "
                     "sorted into its large bin.",
                     HPB_SPAN(heap, chunk), .need = need);
}

/* Goes through the unsorted bin from its oldest chunk, and returns one if that serves. */
static HpbSlot take_unsorted(HpbHeap *heap, int64_t need, int64_t *searched) {
    bool tcached = false;
    HpbSlot chunk;
    for (int sorted = 0; sorted < MOST_SORTED && (chunk = hpb_bin(heap, UNSORTED)->last);) {
        ++*searched;
        if (last_remainder_serves(heap, chunk, need)) {
            heap->result->outcome = N_("It is cut from the last remainder.");
            HPB_OWN_STEP(heap,
                         "The only unsorted chunk, at {address}, is the last remainder. Small "
                         "requests are cut from it, so that they lie side by side.",
                         HPB_SPAN(heap, chunk));
            return carve(heap, chunk, need, true);
        }
        hpb_bin_remove(heap, chunk);
        if (hpb_chunk_size(heap, chunk) != need) {
            sort(heap, chunk, need);
            sorted++;
        } else if (hpb_tcache_has_room(heap, need)) {
            hpb_bin_push(heap, hpb_tcache_bin(need), chunk);
            tcached = true;
            HPB_OWN_STEP(heap,
                         "The unsorted chunk at {address} fits exactly, but the tcache bin for "
                         "{size} has room, so it goes there and the sorting goes on.",
                         HPB_SPAN(heap, chunk));
        } else {
            heap->result->outcome = N_("It comes from the unsorted bin.");
            HPB_OWN_STEP(heap,
                         "The unsorted chunk at {address} fits exactly, so the sorting stops.",
                         HPB_SPAN(heap, chunk));
            return chunk;
        }
    }
    if (!tcached)
        return HPB_NO_SLOT;
    chunk = hpb_glibc_take_tcached(heap, need);
    heap->result->outcome = N_("It comes from the unsorted bin.");
    return chunk;
}

static HpbSlot take_sorted(HpbHeap *heap, int64_t need, int64_t *searched) {
    HpbSlot chunk = need < SMALLEST_LARGE ? HPB_NO_SLOT : hpb_bin_best_fit(heap, need, searched);
    if (chunk) {
        HPB_OWN_STEP(heap, "In the large bin for {need}, the best fit is the {size} at {address}.",
                     HPB_SPAN(heap, chunk), .need = need);
    } else {
        chunk = hpb_bin(heap, hpb_bin_next_occupied(heap, hpb_sorted_bin(need)))->last;
        if (!chunk)
            return HPB_NO_SLOT;
        ++*searched;
        HPB_OWN_STEP(heap,
                     "The bin for {need} has nothing that fits. The next bin that is not empty "
                     "offers the {size} at {address}.",
                     HPB_SPAN(heap, chunk), .need = need);
    }
    heap->result->outcome = hpb_chunk_size(heap, chunk) < SMALLEST_LARGE
                                ? N_("It comes from a small bin.")
                                : N_("It comes from a large bin.");
    return carve(heap, chunk, need, need < SMALLEST_LARGE);
}

static HpbSlot take_top(HpbHeap *heap, int64_t need) {
    HpbSlot top = hpb_top_chunk(heap), piece = hpb_cut(heap, top, need, HPB_CARVE_LOW);
    heap->result->outcome = N_("It is cut from the top chunk.");
    HPB_STEP(heap, HPB_STEP_SPLIT, HPB_SPAN(heap, piece), .remainder = {HPB_SPAN(heap, top)},
             .wording = HPB_WORDING("No bin serves {size}, so it is cut from the top chunk, which "
                                    "keeps {remainder.size}."));
    return piece;
}

HpbSlot hpb_glibc_search(HpbHeap *heap, int64_t need, int64_t *searched) {
    const HpbAllocatorState *self = heap->allocator_state;
    bool fast = need <= LARGEST_FAST && self->bins[hpb_fast_bin(need)].first;
    if (fast || (need < SMALLEST_LARGE && self->bins[hpb_sorted_bin(need)].first)) {
        ++*searched;
        return fast ? take_fast(heap, need) : take_small(heap, need);
    }
    if (need >= SMALLEST_LARGE && self->fast_bins_used) {
        HPB_OWN_STEP(heap,
                     "A request for {units} or more first consolidates the fast bins: their chunks "
                     "are really freed.",
                     .units = SMALLEST_LARGE);
        hpb_glibc_consolidate(heap);
    }
    HpbSlot chunk;
    while (!(chunk = take_unsorted(heap, need, searched)) &&
           !(chunk = take_sorted(heap, need, searched))) {
        if (hpb_chunk_size(heap, hpb_top_chunk(heap)) >= need + MIN_CHUNK)
            return take_top(heap, need);
        if (!self->fast_bins_used) {
            chunk = hpb_glibc_map(heap, need);
            return chunk || !hpb_glibc_grow(heap, need) ? chunk : take_top(heap, need);
        }
        HPB_OWN_STEP(heap,
                     "Even the top chunk is too small for {need}, so the fast bins are "
                     "consolidated, and the search starts again.",
                     .need = need);
        hpb_glibc_consolidate(heap);
    }
    return chunk;
}
