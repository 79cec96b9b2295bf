/* Keeps the side books' free list in order of size, by giving changed blocks new labels. */
#include "hpb-side-books.h"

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
                hpb_side_rekey(heap, entry.item, entry.size, key);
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
void hpb_side_sort_by_size(HpbHeap *heap) {
    HpbSideBooks *side = heap->side;
    g_autoptr(GArray) misplaced = g_array_new(FALSE, FALSE, sizeof(HpbEntry));
    hpb_side_listing(heap);
    for (guint i = 0; i < side->unsorted->len; i++) {
        HpbSlot block = g_array_index(side->unsorted, HpbSlot, i);
        if (hpb_record(heap, block)->unsorted) {
            HpbEntry entry = sortable(heap, entry_of(heap, block));
            g_array_append_val(misplaced, entry);
            hpb_side_unlink(heap, block);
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
        hpb_side_link_with_key(heap, moved->item, label_for(heap, moved->key));
    }
}
