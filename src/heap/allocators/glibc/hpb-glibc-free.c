/* Where a freed chunk goes: the tcache, a fast bin, or with its free neighbours the unsorted bin or
 * the top chunk. */
#include "hpb-glibc.h"

#define CONSOLIDATING_SIZE 0x10000

static void absorb(HpbHeap *heap, HpbSlot chunk, HpbSlot neighbour) {
    int64_t seam = MAX(hpb_address(heap, chunk), hpb_address(heap, neighbour));
    hpb_bin_remove(heap, neighbour);
    hpb_absorb(heap, chunk, neighbour);
    heap->result->merges++;
    HPB_STEP(heap, HPB_STEP_MERGE, HPB_SPAN(heap, chunk), .seam = seam);
}

/* Merges an unlisted chunk with its free neighbours, and lists it. */
static void merge(HpbHeap *heap, HpbSlot chunk) {
    HpbSlot below = hpb_record(heap, chunk)->before, above = hpb_record(heap, chunk)->after;
    if (hpb_record(heap, below)->listed)
        absorb(heap, chunk, below);
    if (above == hpb_top_chunk(heap)) {
        int64_t seam = hpb_address(heap, above);
        hpb_absorb(heap, chunk, above);
        hpb_bin_set_top(heap, chunk);
        heap->result->merges++;
        HPB_STEP(heap, HPB_STEP_MERGE, HPB_SPAN(heap, chunk), .seam = seam,
                 .wording = HPB_WORDING("The chunk at {address} borders the top chunk, which takes "
                                        "it in and now has {size}."));
        return;
    }
    if (hpb_record(heap, above)->listed)
        absorb(heap, chunk, above);
    hpb_bin_add_unsorted(heap, chunk);
    HPB_OWN_STEP(heap,
                 "The chunk of {size} at {address} goes to the unsorted bin, and the next chunk’s "
                 "PREV_INUSE bit is cleared.",
                 HPB_SPAN(heap, chunk));
}

static void empty_stack(HpbHeap *heap, int list) {
    while (hpb_bin(heap, list)->first)
        merge(heap, hpb_bin_pop(heap, list));
}

void hpb_glibc_consolidate(HpbHeap *heap) {
    int64_t merges = heap->result->merges; /* which counts those of the operation's own chunk */
    for (int list = FIRST_FAST; list < N_LISTS; list++)
        empty_stack(heap, list);
    heap->allocator_state->fast_bins_used = false;
    heap->result->merges = merges;
}

void hpb_glibc_flush(HpbHeap *heap) {
    for (int list = FIRST_TCACHE; list < N_LISTS; list++)
        empty_stack(heap, list);
    heap->allocator_state->fast_bins_used = false;
}

static void report_uncached(HpbHeap *heap, HpbSlot chunk) {
    int64_t size = hpb_chunk_size(heap, chunk);
    if (size > LARGEST_TCACHED)
        HPB_OWN_STEP(heap,
                     "The tcache takes nothing over {units}, so the chunk of {size} is really "
                     "freed.",
                     HPB_SPAN(heap, chunk), .units = LARGEST_TCACHED);
    else
        HPB_OWN_STEP(heap,
                     "The tcache bin for {size} has no room, and fast bins end at {units}, so the "
                     "chunk is really freed.",
                     HPB_SPAN(heap, chunk), .units = LARGEST_FAST);
}

static void report_fast(HpbHeap *heap, HpbSlot chunk) {
    int64_t count = hpb_bin(heap, hpb_tcache_bin(hpb_chunk_size(heap, chunk)))->count;
    if (count)
        HPB_OWN_STEP(heap,
                     "The tcache bin for {size} holds {count} already, so the chunk goes to a fast "
                     "bin.",
                     HPB_SPAN(heap, chunk), .count = count);
    else
        HPB_OWN_STEP(heap, "There is no tcache, so the chunk of {size} goes to a fast bin.",
                     HPB_SPAN(heap, chunk));
}

bool hpb_glibc_try_caches(HpbHeap *heap, HpbSlot chunk) {
    int64_t size = hpb_chunk_size(heap, chunk);
    if (hpb_tcache_has_room(heap, size)) {
        hpb_bin_push(heap, hpb_tcache_bin(size), chunk);
        hpb_note_fate(heap, N_("It goes to the tcache."));
        HPB_OWN_STEP(heap,
                     "The tcache bin for {size} has room, so the chunk goes to its head, as number "
                     "{count} of {old_count}. To its neighbours it is still in use.",
                     HPB_SPAN(heap, chunk), .count = hpb_bin(heap, hpb_tcache_bin(size))->count,
                     .old_count = heap->settings.tcache_count);
        return true;
    }
    if (size <= LARGEST_FAST) {
        hpb_bin_push(heap, hpb_fast_bin(size), chunk);
        heap->allocator_state->fast_bins_used = true;
        hpb_note_fate(heap, N_("It goes to a fast bin."));
    }
    if (G_UNLIKELY(heap->observer))
        (size <= LARGEST_FAST ? report_fast : report_uncached)(heap, chunk);
    return size <= LARGEST_FAST;
}

void hpb_glibc_give_back(HpbHeap *heap, HpbSlot chunk) {
    if (hpb_record(heap, chunk)->mapped) {
        hpb_glibc_unmap(heap, chunk);
        return;
    }
    merge(heap, chunk);
    hpb_note_fate(heap, chunk == hpb_top_chunk(heap) ? N_("It is now part of the top chunk.")
                                                     : N_("It goes to the unsorted bin."));
    if (hpb_chunk_size(heap, chunk) < CONSOLIDATING_SIZE)
        return;
    if (heap->allocator_state->fast_bins_used) {
        HPB_OWN_STEP(heap,
                     "A free that leaves a chunk of {units} or more consolidates the fast bins: "
                     "their chunks are really freed.",
                     HPB_SPAN(heap, chunk), .units = CONSOLIDATING_SIZE);
        hpb_glibc_consolidate(heap);
    }
    hpb_glibc_trim(heap);
}

void hpb_glibc_free_spare(HpbHeap *heap, HpbSlot chunk) {
    if (!hpb_glibc_try_caches(heap, chunk))
        hpb_glibc_give_back(heap, chunk);
}
