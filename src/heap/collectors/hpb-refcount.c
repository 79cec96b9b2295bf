/* Reference counting, with mark-sweep behind it for cycles.
 *
 * Between operations a block's count is the number of roots and words that lead to it. A block
 * is freed when its count falls to zero, so one that was never counted stays. */
#include "hpb-engine.h"

static bool counts(const HpbHeap *heap, HpbPlace place) {
    return place.name == HPB_NAME_NONE || hpb_is_root(heap, place);
}

/* Returns the new count. */
static uint32_t adjust(HpbHeap *heap, HpbSlot block, int by) {
    uint32_t count = hpb_record(heap, block)->references += (uint32_t)by;
    HPB_OWN_STEP(heap,
                 count ? N_("The reference count of {block} goes from {old_count} to {count}.")
                       : N_("The reference count of {block} goes from {old_count} to {count}: "
                            "nothing refers to it any more."),
                 HPB_EXTENT(heap, block), .old_count = (int64_t)count - by, .count = count);
    return count;
}

static bool dies(HpbHeap *heap, HpbSlot block) {
    return adjust(heap, block, -1) == 0 && !hpb_record(heap, block)->stacked;
}

/* Frees `first`, then whatever that leaves uncounted, depth first in the order of the words.
 * `dropped` is the stack of pointers still to be uncounted, since a long list would overflow the
 * real one; each block's are reversed so that its first word comes off first. */
static void cascade(HpbHeap *heap, HpbSlot first, bool collected) {
    g_autoptr(GArray) dropped = g_array_new(FALSE, FALSE, sizeof(HpbValue));
    for (HpbSlot block = first; block; collected = true) {
        guint low = dropped->len;
        HPB_FOR_WORDS(heap, block, index) {
            HpbValue value = hpb_load(heap, hpb_word_of(block, index));
            g_array_append_val(dropped, value);
        }
        for (guint high = dropped->len; low + 1 < high; low++, high--) {
            HpbValue swap = g_array_index(dropped, HpbValue, low);
            g_array_index(dropped, HpbValue, low) = g_array_index(dropped, HpbValue, high - 1);
            g_array_index(dropped, HpbValue, high - 1) = swap;
        }
        hpb_release(heap, block, collected);
        for (block = HPB_NO_SLOT; !block && dropped->len;) {
            HpbSlot target = hpb_target(heap, g_array_index(dropped, HpbValue, dropped->len - 1));
            g_array_set_size(dropped, dropped->len - 1);
            block = target && dies(heap, target) ? target : HPB_NO_SLOT;
        }
    }
}

static void count_store(HpbHeap *heap, HpbPlace place, HpbValue old, HpbValue value) {
    HpbSlot gained = hpb_target(heap, value), lost = hpb_target(heap, old);
    if (!counts(heap, place) || gained == lost)
        return;
    if (gained)
        adjust(heap, gained, 1);
    if (lost && dies(heap, lost))
        cascade(heap, lost, true);
}

static void release_counted(HpbHeap *heap, HpbSlot block) { cascade(heap, block, false); }

static void recount(HpbHeap *heap) {
    g_autofree uint32_t *tallies = hpb_count_references(heap);
    HPB_FOR_BLOCKS(heap, block)
        if (hpb_is(heap, block, HPB_BLOCK_USED)) /* a free block has other uses for the field */
            hpb_record(heap, block)->references = tallies[block];
    HPB_OWN_STEP(heap, "Every block’s references are counted again.", .size = 0);
}

static void collect_cycles(HpbHeap *heap) {
    hpb_mark(heap);
    hpb_sweep(heap);
    recount(heap);
}

static bool counts_are_true(const HpbHeap *heap) {
    g_autofree uint32_t *tallies = hpb_count_references(heap);
    HPB_FOR_BLOCKS(heap, block)
        if (!hpb_record(heap, block)->listed &&
            hpb_record(heap, block)->references != tallies[block])
            return false;
    return true;
}

const HpbCollectorClass hpb_refcount_collector = {
    .about.algorithm =
        {
            .name = "refcount",
            .label = N_("Reference counts"),
            .rule = N_("A block is freed when its reference count falls to zero. A collection "
                       "marks and sweeps."),
            .lessons = HPB_LESSON_GARBAGE | HPB_LESSON_CYCLE | HPB_LESSON_COUNT | HPB_LESSON_SPLIT |
                       HPB_LESSON_REUSE,
        },
    .about.counts_references = true,
    .stored = count_store,
    .release = release_counted,
    .roots_changed = recount,
    .collect = collect_cycles,
    .check = counts_are_true,
};
