/* Side bookkeeping: no cost per unit, and searches in logarithmic time.
 *
 * The free list is never linked. Each listed block has a key that rises along the list: its
 * address in an address-ordered list, otherwise a label. Two indexes, each made only when first
 * needed, sort the blocks by key and by (size, key). A block's rank by key is the number of
 * blocks that a linear walk would pass, which is how `searched` stays exact.
 *
 * Record 0 closes the ring of neighbours in memory. */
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

static GArray *slots_new(void) { return g_array_new(FALSE, FALSE, sizeof(HpbSlot)); }

static void side_init(HpbHeap *heap) {
    heap->side = g_new0(HpbSideBooks, 1);
    heap->side->unsorted = slots_new();
    heap->side->candidates = slots_new();
}

static void side_copy(HpbHeap *copy, const HpbHeap *heap) {
    HpbSideBooks *side = copy->side = g_memdup2(heap->side, sizeof *heap->side);
    side->by_key = hpb_index_copy(side->by_key);
    side->by_size = hpb_index_copy(side->by_size);
    side->unsorted = g_array_copy(side->unsorted);
    side->candidates = g_array_copy(side->candidates);
    side->found_in = NULL;
}

static void side_clear(HpbHeap *heap) {
    hpb_index_free(heap->side->by_key);
    hpb_index_free(heap->side->by_size);
    g_array_unref(heap->side->unsorted);
    g_array_unref(heap->side->candidates);
    g_free(heap->side);
}

static size_t side_bytes(const HpbHeap *heap) {
    return hpb_index_bytes(heap->side->by_key) + hpb_index_bytes(heap->side->by_size);
}

bool hpb_side_books_are_settled(const HpbHeap *heap) {
    return !heap->side->unsorted->len && !heap->side->candidates->len;
}

HpbIndex **hpb_side_books_index(const HpbHeap *heap, HpbIndexKind kind) {
    return kind == HPB_INDEX_BY_KEY ? &heap->side->by_key : &heap->side->by_size;
}

HpbSideBooks *hpb_side_books_without_indexes(const HpbHeap *heap) {
    HpbSideBooks *side = g_memdup2(heap->side, sizeof *heap->side);
    side->by_key = side->by_size = NULL;
    return side;
}

static int64_t side_size(const HpbHeap *heap, HpbSlot block) {
    return hpb_record(heap, block)->size;
}

static HpbSlot side_after(const HpbHeap *heap, HpbSlot block) {
    return hpb_record(heap, block)->after;
}

static HpbSlot side_listed_before(const HpbHeap *heap, HpbSlot block) {
    HpbSlot before = hpb_record(heap, block)->before;
    return hpb_record(heap, before)->listed ? before : HPB_NO_SLOT;
}

static void side_place(HpbHeap *heap, HpbSlot block, int64_t size, HpbSlot beside, HpbCarve side) {
    HpbRecord *record = hpb_record(heap, block);
    record->size = size;
    record->before = beside && side == HPB_CARVE_HIGH ? beside : hpb_record(heap, beside)->before;
    record->after = beside && side == HPB_CARVE_HIGH ? hpb_record(heap, beside)->after : beside;
    hpb_record(heap, record->before)->after = block;
    hpb_record(heap, record->after)->before = block;
}

static void side_vacate(HpbHeap *heap, HpbSlot block) {
    const HpbRecord *record = hpb_record(heap, block);
    hpb_record(heap, record->before)->after = record->after;
    hpb_record(heap, record->after)->before = record->before;
}

static HpbEntry entry_of(const HpbHeap *heap, HpbSlot block) {
    return (HpbEntry){hpb_record(heap, block)->size, hpb_record(heap, block)->key, block};
}

/* The index that the records hold hints for. */
static HpbIndex *hinted(const HpbHeap *heap) {
    return heap->side->by_key ? heap->side->by_key : heap->side->by_size;
}

/* Renews the hints of the blocks that have just moved to another leaf. */
static void follow_moves(const HpbHeap *heap, HpbIndex *index) {
    HpbCursor cursor;
    if (!hpb_index_take_moved(index, &cursor) || index != hinted(heap))
        return;
    HpbNodeId leaf = cursor.leaf;
    do
        hpb_record(heap, hpb_index_get(index, &cursor).item)->leaf = leaf;
    while (hpb_index_next(index, &cursor) && cursor.leaf == leaf);
}

static HpbNodeId *entrance_of(const HpbHeap *heap, int64_t size) {
    return &heap->side->entrance[heap->allocator->bin_of ? heap->allocator->bin_of(size) : 0];
}

static void put_in(const HpbHeap *heap, HpbIndex *index, HpbSlot block) {
    if (!index)
        return;
    HpbEntry entry = entry_of(heap, block);
    HpbNodeId leaf;
    if (index == heap->side->by_size) {
        leaf = hpb_index_insert_near(index, HPB_NO_NODE, entry);
    } else if (heap->settings.order == HPB_ORDER_ADDRESS) {
        leaf = hpb_index_insert_near(index, heap->side->foreseen[block % FORESEEN], entry);
    } else {
        HpbNodeId *entrance = entrance_of(heap, entry.size);
        leaf = *entrance = hpb_index_insert_near(index, *entrance, entry);
    }
    if (index == hinted(heap))
        hpb_record(heap, block)->leaf = leaf;
    follow_moves(heap, index);
    heap->side->found_in = NULL;
}

static HpbIndex *ensure_index(const HpbHeap *heap, HpbIndexKind kind) {
    HpbIndex **index = hpb_side_books_index(heap, kind);
    if (G_UNLIKELY(!*index)) {
        *index = hpb_index_new(kind);
        for (HpbSlot block = 1; heap->side->length > hpb_index_count(*index); block++)
            if (hpb_record(heap, block)->listed)
                put_in(heap, *index, block);
    }
    return *index;
}

/* The index that is in list order. Exact bins are listed by size, then address. */
static HpbIndex *listing(const HpbHeap *heap) {
    return ensure_index(heap,
                        heap->allocator->bins_are_exact ? HPB_INDEX_BY_PAIR : HPB_INDEX_BY_KEY);
}

/* Notes where the shared cursor has come to stand, and returns the block there. */
static HpbSlot cache_cursor(const HpbHeap *heap, const HpbIndex *index, bool on_entry) {
    HpbSideBooks *side = heap->side;
    side->found_in = on_entry ? index : NULL;
    return side->found = on_entry ? hpb_index_get(index, &side->cursor).item : HPB_NO_SLOT;
}

static HpbCursor *locate(const HpbHeap *heap, const HpbIndex *index, HpbSlot block) {
    HpbSideBooks *side = heap->side;
    if (side->found_in != index || side->found != block) {
        const HpbRecord *record = hpb_record(heap, block);
        hpb_index_seek_near(index, record->leaf, record->size, record->key, &side->cursor);
        side->found_in = index;
        side->found = block;
    }
    return &side->cursor;
}

static HpbSlot side_next(const HpbHeap *heap, HpbSlot block) {
    const HpbIndex *index = listing(heap);
    return cache_cursor(heap, index,
                        block ? hpb_index_next(index, locate(heap, index, block))
                              : hpb_index_nth(index, 0, &heap->side->cursor));
}

static HpbSlot side_previous(const HpbHeap *heap, HpbSlot block) {
    const HpbIndex *index = listing(heap);
    return cache_cursor(heap, index,
                        block ? hpb_index_previous(index, locate(heap, index, block))
                              : hpb_index_nth(index, heap->side->length - 1, &heap->side->cursor));
}

static void take_out(HpbHeap *heap, HpbIndex *index, HpbSlot block) {
    if (index) {
        hpb_index_remove(index, locate(heap, index, block));
        follow_moves(heap, index);
        heap->side->found_in = NULL;
    }
}

/* Notes that the listed `block` and its predecessor may now end where their successors start. */
static void note_merge_candidates(HpbHeap *heap, HpbSlot block) {
    HpbSideBooks *side = heap->side;
    if (G_LIKELY(!side->candidates_complete))
        return;
    HpbSlot pair[] = {side_previous(heap, block), block};
    g_array_append_vals(side->candidates, pair, 2);
    side->candidates_complete = heap->settings.coalesce == HPB_COALESCE_LISTED;
}

static void note_unsorted(HpbHeap *heap, HpbSlot block) {
    if (hpb_order_is_size(heap->settings.order) && !hpb_record(heap, block)->unsorted) {
        hpb_record(heap, block)->unsorted = true;
        g_array_append_val(heap->side->unsorted, block);
    }
}

static void link_with_key(HpbHeap *heap, HpbSlot block, int64_t key) {
    hpb_record(heap, block)->key = key;
    hpb_record(heap, block)->listed = true;
    heap->side->length++;
    put_in(heap, heap->side->by_key, block);
    put_in(heap, heap->side->by_size, block);
    note_merge_candidates(heap, block);
}

static int64_t bin_key(const HpbHeap *heap, int64_t size) {
    return (int64_t)heap->allocator->bin_of(size) << BIN_SHIFT;
}

static void side_link(HpbHeap *heap, HpbSlot block, HpbLinkPlace place) {
    HpbSideBooks *side = heap->side;
    int64_t key = hpb_address(heap, block);
    if (heap->settings.order != HPB_ORDER_ADDRESS)
        key = place == HPB_LINK_HEAD ? (side->low -= LABEL_GAP) : (side->high += LABEL_GAP);
    /* Labels may be negative, so they count from the middle of their bin. */
    if (heap->allocator->bin_of && !heap->allocator->bins_are_exact)
        key += bin_key(heap, side_size(heap, block)) + (INT64_C(1) << (BIN_SHIFT - 1));
    link_with_key(heap, block, key);
    note_unsorted(heap, block);
}

static void note_unlisted(HpbRecord *record) {
    record->listed = record->unsorted = false;
    record->leaf = HPB_NO_NODE;
}

static void side_unlink(HpbHeap *heap, HpbSlot block) {
    note_merge_candidates(heap, block);
    take_out(heap, heap->side->by_key, block);
    take_out(heap, heap->side->by_size, block);
    note_unlisted(hpb_record(heap, block));
    heap->side->length--;
}

static void side_unlink_all(HpbHeap *heap) {
    HPB_FOR_LISTED(heap, block)
        note_unlisted(hpb_record(heap, block));
    side_clear(heap);
    side_init(heap);
}

/* Gives a listed block a size and a key that leave it in its place in the list. */
static void rekey(HpbHeap *heap, HpbSlot block, int64_t size, int64_t key) {
    HpbSideBooks *side = heap->side;
    if (side->by_key)
        hpb_index_update(side->by_key, locate(heap, side->by_key, block), size, key);
    take_out(heap, side->by_size, block);
    hpb_record(heap, block)->size = size;
    hpb_record(heap, block)->key = key;
    put_in(heap, side->by_size, block);
}

static void side_reshape(HpbHeap *heap, HpbSlot block, int64_t address, int64_t size) {
    HpbRecord *record = hpb_record(heap, block);
    record->address = address;
    if (!record->listed) {
        record->size = size;
        return;
    }
    rekey(heap, block, size, heap->settings.order == HPB_ORDER_ADDRESS ? address : record->key);
    note_unsorted(heap, block);
    note_merge_candidates(heap, block);
}

static HpbEntry entry_at(const HpbHeap *heap, int64_t rank) {
    HpbCursor cursor;
    hpb_index_nth(heap->side->by_key, rank, &cursor);
    return hpb_index_get(heap->side->by_key, &cursor);
}

/* Gives the blocks ranked [from, to) the labels above `floor` that are `gap` apart, leaving one
 * out before `rank`. Those that fall go first and those that rise last to first, so that no
 * label ever passes another. */
static void spread(HpbHeap *heap, int64_t from, int64_t to, int64_t rank, int64_t floor,
                   int64_t gap) {
    for (int rising = 0; rising < 2; rising++) {
        for (int64_t n = 0; n < to - from; n++) {
            int64_t i = rising ? to - 1 - n : from + n;
            HpbEntry entry = entry_at(heap, i);
            int64_t key = floor + (i - from + 1 + (i >= rank)) * gap;
            if (rising ? key > entry.key : key < entry.key)
                rekey(heap, entry.item, entry.size, key);
        }
    }
}

/* Returns a label that puts a block at `rank`. Where there is no gap, spreads out the smallest
 * stretch of the list that is sparse enough, which costs logarithmic time when amortised. */
static int64_t label_for(HpbHeap *heap, int64_t rank) {
    HpbSideBooks *side = heap->side;
    for (int64_t reach = 0;; reach = reach * 2 + 1) {
        int64_t from = MAX(rank - reach, 0), to = MIN(rank + reach, side->length);
        int64_t room = (to - from + 2) * LABEL_GAP;
        int64_t floor = from > 0 ? entry_at(heap, from - 1).key : (side->low -= room);
        int64_t ceiling = to < side->length ? entry_at(heap, to).key : (side->high += room);
        int64_t gap = (ceiling - floor) / (to - from + 2);
        if (gap > reach) {
            spread(heap, from, to, rank, floor, gap);
            return floor + (rank - from + 1) * gap;
        }
    }
}

/* Negating the sizes lets one comparison serve both size orders. */
static HpbEntry sortable(const HpbHeap *heap, HpbEntry entry) {
    entry.size *= heap->settings.order == HPB_ORDER_SIZE_UP ? 1 : -1;
    return entry;
}

static int compare_entries(gconstpointer a, gconstpointer b) {
    const HpbEntry *x = a, *y = b;
    return x->size != y->size ? (x->size > y->size) - (x->size < y->size)
                              : (x->key > y->key) - (x->key < y->key);
}

/* All but the changed blocks are in order already, so only those are moved. */
static void side_sort_by_size(HpbHeap *heap) {
    HpbSideBooks *side = heap->side;
    g_autoptr(GArray) misplaced = g_array_new(FALSE, FALSE, sizeof(HpbEntry));
    listing(heap);
    for (guint i = 0; i < side->unsorted->len; i++) {
        HpbSlot block = g_array_index(side->unsorted, HpbSlot, i);
        if (hpb_record(heap, block)->unsorted) {
            HpbEntry entry = sortable(heap, entry_of(heap, block));
            g_array_append_val(misplaced, entry);
            side_unlink(heap, block);
        }
    }
    g_array_set_size(side->unsorted, 0);
    g_array_sort(misplaced, compare_entries);
    for (guint i = 0; i < misplaced->len; i++) {
        HpbEntry *moved = &g_array_index(misplaced, HpbEntry, i);
        int64_t low = 0, high = side->length;
        while (low < high) {
            int64_t middle = (low + high) / 2;
            HpbEntry other = sortable(heap, entry_at(heap, middle));
            if (compare_entries(&other, moved) < 0)
                low = middle + 1;
            else
                high = middle;
        }
        moved->key = low + i; /* from here on, its rank */
    }
    for (guint i = 0; i < misplaced->len; i++) {
        const HpbEntry *moved = &g_array_index(misplaced, HpbEntry, i);
        link_with_key(heap, moved->item, label_for(heap, moved->key));
    }
}

static GArray *side_take_merge_candidates(HpbHeap *heap) {
    HpbSideBooks *side = heap->side;
    GArray *candidates =
        side->candidates_complete ? g_array_copy(side->candidates) : hpb_list_slots(heap);
    g_array_set_size(side->candidates, 0);
    side->candidates_complete = true;
    return candidates;
}

/* Puts the cursor where a search starts. Returns false if that is past the end. */
static bool seek_start(const HpbHeap *heap, const HpbIndex *index, int64_t need) {
    HpbCursor *cursor = &heap->side->cursor;
    if (heap->allocator->bin_of)
        return hpb_index_seek_near(index, *entrance_of(heap, need), 0, bin_key(heap, need), cursor);
    if (heap->settings.order != HPB_ORDER_ADDRESS)
        return heap->rover && locate(heap, index, heap->rover);
    bool more = hpb_index_seek_near(index, heap->side->search_leaf, 0, heap->rover_address, cursor);
    heap->side->search_leaf = cursor->leaf;
    if (!hpb_index_previous(index, cursor))
        return more;
    HpbEntry below = hpb_index_get(index, cursor);
    return below.key + below.size > heap->rover_address || hpb_index_next(index, cursor);
}

/* A walk would examine the whole list under best and worst fit, one block of an exact bin, and
 * otherwise those from where it starts to where it stops, going round the end of a single list. */
static HpbSlot side_find(HpbHeap *heap, int64_t need, int64_t *searched) {
    const HpbSettings *s = &heap->settings;
    HpbCursor *cursor = &heap->side->cursor;
    int64_t length = heap->side->length, passed = 0;
    if (s->fit == HPB_FIT_BEST || heap->allocator->bins_are_exact) {
        const HpbIndex *by_size = ensure_index(heap, HPB_INDEX_BY_PAIR);
        bool fits = hpb_index_seek(by_size, need, INT64_MIN, cursor);
        *searched += s->fit == HPB_FIT_BEST ? length : fits;
        return cache_cursor(heap, by_size, fits);
    }
    const HpbIndex *index = ensure_index(heap, HPB_INDEX_BY_KEY);
    if (s->fit == HPB_FIT_WORST) {
        int64_t wanted = MAX(need, hpb_index_largest(index));
        *searched += length;
        return cache_cursor(heap, index, hpb_index_first_fit(index, wanted, cursor, &passed));
    }
    bool wraps = !heap->allocator->bin_of;
    bool fits = (s->fit == HPB_FIT_NEXT || !wraps) && seek_start(heap, index, need) &&
                hpb_index_next_fit(index, need, cursor, &passed);
    if (!fits && wraps)
        fits = hpb_index_first_fit(index, need, cursor, &passed);
    *searched += MIN(passed + fits, length);
    return cache_cursor(heap, index, fits);
}

static int64_t side_largest(const HpbHeap *heap) {
    return hpb_index_largest(heap->side->by_size ? heap->side->by_size : listing(heap));
}

/* A free touches the entries of its listed neighbours or, with none in address order, the leaf in
 * which it belongs. */
static void side_prefetch(const HpbHeap *heap, HpbSlot block) {
    const HpbRecord *record = hpb_record(heap, block), *below = hpb_record(heap, record->before),
                    *above = hpb_record(heap, record->after);
    const HpbIndex *index = hinted(heap);
    if (!index)
        return;
    if (index == heap->side->by_key && heap->settings.order == HPB_ORDER_ADDRESS) {
        HpbNodeId hint = below->listed ? below->leaf : above->listed ? above->leaf : HPB_NO_NODE;
        heap->side->foreseen[block % FORESEEN] =
            hpb_index_prefetch(index, hint, 0, record->address);
        return;
    }
    if (below->listed)
        hpb_index_prefetch(index, below->leaf, below->size, below->key);
    if (above->listed)
        hpb_index_prefetch(index, above->leaf, above->size, above->key);
}

const HpbBooks hpb_side_books = {
    .init = side_init,
    .copy = side_copy,
    .clear = side_clear,
    .bytes = side_bytes,
    .size = side_size,
    .after = side_after,
    .listed_before = side_listed_before,
    .place = side_place,
    .vacate = side_vacate,
    .reshape = side_reshape,
    .next = side_next,
    .previous = side_previous,
    .link = side_link,
    .unlink = side_unlink,
    .unlink_all = side_unlink_all,
    .sort_by_size = side_sort_by_size,
    .take_merge_candidates = side_take_merge_candidates,
    .find = side_find,
    .largest = side_largest,
    .prefetch = side_prefetch,
};

static void tiling_reshape(HpbHeap *heap, HpbSlot block, int64_t address, int64_t size) {
    hpb_record(heap, block)->address = address;
    hpb_record(heap, block)->size = size;
}

static HpbSlot tiling_next(const HpbHeap *heap, HpbSlot block) {
    return heap->allocator->next_free(heap, block);
}

static int64_t tiling_largest(const HpbHeap *heap) { return heap->allocator->largest(heap); }

/* A free takes its listed neighbours out of their lists. */
static void tiling_prefetch(const HpbHeap *heap, HpbSlot block) {
    HpbSlot sides[] = {hpb_record(heap, block)->before, hpb_record(heap, block)->after};
    for (int i = 0; i < 2; i++) {
        const HpbRecord *neighbour = hpb_record(heap, sides[i]);
        if (neighbour->listed) {
            hpb_prefetch(&hpb_record(heap, neighbour->next)->previous);
            hpb_prefetch(&hpb_record(heap, neighbour->previous)->next);
            hpb_prefetch(&hpb_record(heap, i ? neighbour->after : neighbour->before)->after);
        }
    }
}

const HpbBooks hpb_tiling_books = {
    .init = side_init,
    .copy = side_copy,
    .clear = side_clear,
    .bytes = side_bytes,
    .size = side_size,
    .after = side_after,
    .listed_before = side_listed_before,
    .place = side_place,
    .vacate = side_vacate,
    .reshape = tiling_reshape,
    .next = tiling_next,
    .largest = tiling_largest,
    .prefetch = tiling_prefetch,
};
