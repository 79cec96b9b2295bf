/* The bins, as lists that are linked through the chunks' records.
 *
 * A large bin runs from its largest chunk to its smallest. The first chunk of each size leads the
 * others, and the leaders form a ring of their own, so that a search passes each size only once. */
#include "hpb-glibc.h"

void hpb_bin_push(HpbHeap *heap, int list, HpbSlot chunk) {
    HpbBin *bin = hpb_bin(heap, list);
    HpbRecord *record = hpb_record(heap, chunk);
    hpb_set_state(heap, chunk, HPB_BLOCK_CACHED);
    record->list = (uint8_t)list;
    record->next = bin->first;
    bin->first = chunk;
    bin->count++;
}

HpbSlot hpb_bin_pop(HpbHeap *heap, int list) {
    HpbBin *bin = hpb_bin(heap, list);
    HpbSlot chunk = bin->first;
    bin->first = hpb_record(heap, chunk)->next;
    bin->count--;
    hpb_record(heap, chunk)->list = NO_LIST;
    hpb_set_state(heap, chunk, HPB_BLOCK_FREE);
    return chunk;
}

/* With no `next`, the chunk goes at the end. */
static inline void link_before(HpbHeap *heap, int list, HpbSlot chunk, HpbSlot next) {
    HpbBin *bin = hpb_bin(heap, list);
    HpbRecord *record = hpb_record(heap, chunk);
    HpbSlot previous = next == bin->first ? HPB_NO_SLOT
                       : next             ? hpb_record(heap, next)->previous
                                          : bin->last;
    record->listed = true;
    record->list = (uint8_t)list;
    record->next = next;
    record->previous = previous;
    *(next ? &hpb_record(heap, next)->previous : &bin->last) = chunk;
    *(previous ? &hpb_record(heap, previous)->next : &bin->first) = chunk;
}

void hpb_bin_add_unsorted(HpbHeap *heap, HpbSlot chunk) {
    HpbAllocatorState *self = heap->allocator_state;
    HpbSlot first = self->bins[UNSORTED].first;
    if (!first || hpb_chunk_size(heap, chunk) >= self->unsorted_bound) {
        self->unsorted_bound = hpb_chunk_size(heap, chunk);
        self->bound_is_stale = false;
    }
    link_before(heap, UNSORTED, chunk, first);
}

void hpb_bin_set_top(HpbHeap *heap, HpbSlot chunk) {
    *hpb_bin(heap, TOP) = (HpbBin){0};
    link_before(heap, TOP, chunk, HPB_NO_SLOT);
}

/* Puts `chunk` in the ring of leaders, between two that are neighbours there or are itself. */
static void lead(HpbHeap *heap, HpbSlot chunk, HpbSlot larger, HpbSlot smaller) {
    hpb_record(heap, chunk)->larger = larger;
    hpb_record(heap, chunk)->smaller = smaller;
    hpb_record(heap, larger)->smaller = chunk;
    hpb_record(heap, smaller)->larger = chunk;
}

/* Returns the chunk before which `chunk` belongs in a large bin, and makes it a leader if it is the
 * first of its size. Otherwise it goes directly behind its leader. */
static HpbSlot place_by_size(HpbHeap *heap, const HpbBin *bin, HpbSlot chunk) {
    int64_t size = hpb_chunk_size(heap, chunk);
    HpbSlot leader = bin->first;
    if (!leader) {
        lead(heap, chunk, chunk, chunk);
        return HPB_NO_SLOT;
    }
    bool is_smallest = size < hpb_chunk_size(heap, bin->last);
    while (!is_smallest && size < hpb_chunk_size(heap, leader))
        leader = hpb_record(heap, leader)->smaller;
    if (size == hpb_chunk_size(heap, leader))
        return hpb_record(heap, leader)->next;
    lead(heap, chunk, hpb_record(heap, leader)->larger, leader);
    return is_smallest ? HPB_NO_SLOT : leader;
}

void hpb_bin_add_sorted(HpbHeap *heap, HpbSlot chunk) {
    int list = hpb_sorted_bin(hpb_chunk_size(heap, chunk));
    const HpbBin *bin = hpb_bin(heap, list);
    link_before(heap, list, chunk,
                list < FIRST_LARGE ? bin->first : place_by_size(heap, bin, chunk));
    heap->allocator_state->occupied[list / 64] |= UINT64_C(1) << list % 64;
}

/* The next chunk of the same size, if there is one, takes a leader's place in the ring. */
static void stop_leading(HpbHeap *heap, HpbSlot chunk) {
    HpbRecord *record = hpb_record(heap, chunk);
    HpbSlot heir = record->next, larger = record->larger, smaller = record->smaller;
    if (hpb_chunk_size(heap, heir) == record->size) {
        lead(heap, heir, larger == chunk ? heir : larger, smaller == chunk ? heir : smaller);
    } else {
        hpb_record(heap, larger)->smaller = smaller;
        hpb_record(heap, smaller)->larger = larger;
    }
    record->larger = record->smaller = HPB_NO_SLOT;
}

void hpb_bin_remove(HpbHeap *heap, HpbSlot chunk) {
    HpbAllocatorState *self = heap->allocator_state;
    HpbRecord *record = hpb_record(heap, chunk);
    int list = record->list;
    HpbBin *bin = &self->bins[list];
    if (record->smaller)
        stop_leading(heap, chunk);
    *(record->next ? &hpb_record(heap, record->next)->previous : &bin->last) = record->previous;
    *(record->previous ? &hpb_record(heap, record->previous)->next : &bin->first) = record->next;
    record->listed = false;
    record->list = NO_LIST;
    if (list == UNSORTED)
        self->bound_is_stale |= record->size == self->unsorted_bound;
    else if (!bin->first)
        self->occupied[list / 64] &= ~(UINT64_C(1) << list % 64);
}

/* Of several chunks of the best size it is the second, which spares the ring a change. */
HpbSlot hpb_bin_best_fit(const HpbHeap *heap, int64_t need, int64_t *searched) {
    HpbSlot leader = hpb_bin(heap, hpb_sorted_bin(need))->first;
    if (hpb_chunk_size(heap, leader) < need)
        return HPB_NO_SLOT;
    do {
        leader = hpb_record(heap, leader)->larger; /* from the largest, round to the smallest */
        ++*searched;
    } while (hpb_chunk_size(heap, leader) < need);
    HpbSlot second = hpb_record(heap, leader)->next;
    return hpb_chunk_size(heap, second) == hpb_chunk_size(heap, leader) ? second : leader;
}

int hpb_bin_next_occupied(const HpbHeap *heap, int list) {
    const uint64_t *occupied = heap->allocator_state->occupied;
    for (int from = list + 1; from <= LAST_LARGE; from = (from / 64 + 1) * 64)
        if (occupied[from / 64] >> from % 64)
            return from + __builtin_ctzll(occupied[from / 64] >> from % 64);
    return NO_LIST;
}
