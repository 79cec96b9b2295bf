/* Walks over the bins, for the survey, the metrics and the checker. */
#include "hpb-glibc.h"

#define WIDEST_BIN_START 0x80000

/* Runs over the lists from `first` to `last`. */
static HpbSlot next_in(const HpbHeap *heap, HpbSlot chunk, int first, int last) {
    HpbSlot next = chunk ? hpb_record(heap, chunk)->next : HPB_NO_SLOT;
    for (int list = chunk ? hpb_record(heap, chunk)->list + 1 : first; !next && list <= last;
         list++)
        next = hpb_bin(heap, list)->first;
    return next;
}

HpbSlot hpb_glibc_next_free(const HpbHeap *heap, HpbSlot chunk) {
    return next_in(heap, chunk, UNSORTED, TOP);
}

HpbSlot hpb_glibc_next_cached(const HpbHeap *heap, HpbSlot chunk) {
    return next_in(heap, chunk, FIRST_TCACHE, N_LISTS - 1);
}

/* The unsorted bin may hold millions of chunks, so it is walked only if the bound leaves doubt. */
int64_t hpb_glibc_largest(const HpbHeap *heap) {
    HpbAllocatorState *self = heap->allocator_state;
    int64_t largest = hpb_chunk_size(heap, hpb_top_chunk(heap));
    for (int list = UNSORTED; (list = hpb_bin_next_occupied(heap, list));)
        largest = MAX(largest, hpb_chunk_size(heap, self->bins[list].first));
    if (self->bound_is_stale && self->unsorted_bound > largest) {
        self->unsorted_bound = 0;
        self->bound_is_stale = false;
        for (HpbSlot chunk = self->bins[UNSORTED].first; chunk;
             chunk = hpb_record(heap, chunk)->next)
            self->unsorted_bound = MAX(self->unsorted_bound, hpb_chunk_size(heap, chunk));
    }
    return MAX(largest, self->unsorted_bound);
}

/* Returns the least size of a large bin. */
static int64_t large_bin_start(int list) {
    static int64_t starts[LAST_LARGE + 1];
    static gsize ready;
    if (g_once_init_enter(&ready)) {
        for (int64_t size = WIDEST_BIN_START; size >= SMALLEST_LARGE; size -= GRAIN)
            starts[hpb_sorted_bin(size)] = size;
        g_once_init_leave(&ready, 1);
    }
    return starts[list];
}

HpbListName hpb_glibc_list_of(const HpbHeap *heap, HpbSlot chunk) {
    int list = hpb_record(heap, chunk)->list;
    int64_t size = hpb_chunk_size(heap, chunk);
    if (list == UNSORTED)
        return (HpbListName){N_("unsorted bin")};
    if (list == TOP)
        return (HpbListName){N_("top chunk")};
    if (list >= FIRST_TCACHE)
        return (HpbListName){list < FIRST_FAST ? N_("tcache") : N_("fast bin"), size, size};
    if (list < FIRST_LARGE)
        return (HpbListName){N_("small bin"), size, size};
    return (HpbListName){N_("large bin"), large_bin_start(list),
                         list < LAST_LARGE ? large_bin_start(list + 1) - GRAIN : INT64_MAX};
}

static bool stack_holds(const HpbHeap *heap, int list) {
    bool fast = list >= FIRST_FAST;
    uint32_t count = 0;
    for (HpbSlot chunk = hpb_bin(heap, list)->first; chunk; count++) {
        const HpbRecord *record = hpb_record(heap, chunk);
        if (record->list != list || list != (fast ? hpb_fast_bin : hpb_tcache_bin)(record->size))
            return false;
        chunk = record->next;
    }
    return count == hpb_bin(heap, list)->count &&
           (fast ? !count || heap->allocator_state->fast_bins_used
                 : count <= heap->settings.tcache_count);
}

static bool ring_holds(const HpbHeap *heap, const HpbBin *bin) {
    HpbSlot leader = hpb_record(heap, bin->first)->larger;
    for (HpbSlot chunk = bin->first; chunk; chunk = hpb_record(heap, chunk)->next) {
        const HpbRecord *record = hpb_record(heap, chunk);
        int64_t above = record->previous ? hpb_chunk_size(heap, record->previous) : INT64_MAX;
        if (record->size > above || (record->size < above) != (record->smaller != HPB_NO_SLOT))
            return false;
        if (record->smaller &&
            (record->larger != leader || hpb_record(heap, leader)->smaller != chunk))
            return false;
        leader = record->smaller ? chunk : leader;
    }
    return leader == hpb_record(heap, bin->first)->larger;
}

static bool bin_holds(const HpbHeap *heap, int list) {
    const HpbBin *bin = hpb_bin(heap, list);
    bool sorted = list != UNSORTED && list != TOP;
    HpbSlot previous = HPB_NO_SLOT;
    for (HpbSlot chunk = bin->first; chunk; chunk = hpb_record(heap, chunk)->next) {
        const HpbRecord *record = hpb_record(heap, chunk);
        if (record->list != list || record->previous != previous ||
            (sorted && hpb_sorted_bin(record->size) != list))
            return false;
        previous = chunk;
    }
    return previous == bin->last &&
           (!sorted || (hpb_bin_next_occupied(heap, list - 1) == list) == (previous != 0)) &&
           (!sorted || list < FIRST_LARGE || ring_holds(heap, bin));
}

static bool chunks_hold(const HpbHeap *heap) {
    int64_t mappings = 0, largest = 0;
    HPB_FOR_BLOCKS(heap, chunk) {
        const HpbRecord *record = hpb_record(heap, chunk);
        if (record->size < MIN_CHUNK || record->size % GRAIN ||
            (record->listed && hpb_record(heap, record->after)->listed) ||
            (hpb_end(heap, chunk) == heap->end) != (chunk == hpb_top_chunk(heap)))
            return false;
        mappings += record->mapped;
        largest = MAX(largest, record->listed ? record->size : 0);
    }
    return mappings == heap->allocator_state->n_mappings && largest == hpb_glibc_largest(heap);
}

bool hpb_glibc_check(const HpbHeap *heap) {
    for (int list = UNSORTED; list < N_LISTS; list++)
        if (!(list <= TOP ? bin_holds : stack_holds)(heap, list))
            return false;
    return heap->end % PAGE == 0 && chunks_hold(heap);
}
