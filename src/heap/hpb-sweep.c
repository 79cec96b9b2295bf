/* Sweeping, which the collectors share: it reclaims the white blocks, and whitens those it keeps.
 */
#include "hpb-engine.h"

/* The sweep's work on one block. Afterwards it is free unless it is kept or reserved. */
static void sweep_block(HpbHeap *heap, HpbSlot block) {
    HpbRecord *record = hpb_record(heap, block);
    heap->scan = record->address;
    if (record->state == HPB_BLOCK_RESERVED)
        return;
    hpb_count_up(&heap->totals.words_swept, hpb_size(heap, block));
    if (record->state == HPB_BLOCK_FREE) {
        HPB_STEP(heap, HPB_STEP_PASS, HPB_EXTENT(heap, block));
    } else if (record->mark == HPB_MARK_BLACK) {
        HPB_STEP(heap, HPB_STEP_KEEP, HPB_EXTENT(heap, block));
        record->mark = HPB_MARK_WHITE;
    } else {
        HpbLabel label = hpb_label(heap, block);
        if (record->state == HPB_BLOCK_USED)
            hpb_kill(heap, block, true);
        hpb_set_state(heap, block, HPB_BLOCK_FREE);
        HPB_STEP(heap, HPB_STEP_RECLAIM, HPB_SPAN(heap, block), .label = label);
    }
}

static void end_sweep(HpbHeap *heap) {
    heap->phase = HPB_PHASE_IDLE;
    heap->scan = HPB_NOWHERE;
}

void hpb_reclaim_range(HpbHeap *heap, int64_t start, int64_t end) {
    heap->phase = HPB_PHASE_SWEEP;
    HPB_FOR_BLOCKS(heap, block)
        if (hpb_address(heap, block) >= start && hpb_address(heap, block) < end)
            sweep_block(heap, block);
    end_sweep(heap);
}

static bool is_unmarked(const HpbHeap *heap, HpbSlot block) {
    return block && !hpb_is(heap, block, HPB_BLOCK_RESERVED) &&
           hpb_record(heap, block)->mark == HPB_MARK_WHITE;
}

/* An allocator that keeps its lists itself cannot have them built anew, so it is given each white
 * block as if the program had freed it. That may merge or remove any block but a used one. */
static void sweep_by_freeing(HpbHeap *heap) {
    for (HpbSlot block = hpb_after(heap, HPB_NO_SLOT), next; block; block = next) {
        for (next = hpb_after(heap, block); next && !hpb_is(heap, next, HPB_BLOCK_USED);)
            next = hpb_after(heap, next);
        if (!hpb_is(heap, block, HPB_BLOCK_USED))
            continue;
        sweep_block(heap, block);
        if (hpb_is(heap, block, HPB_BLOCK_FREE))
            heap->allocator->give_back(heap, block);
    }
    end_sweep(heap);
}

void hpb_sweep(HpbHeap *heap) {
    heap->phase = HPB_PHASE_SWEEP;
    if (heap->allocator->next_free) {
        sweep_by_freeing(heap);
        return;
    }
    hpb_list_clear(heap);
    HPB_STEP(heap, .kind = HPB_STEP_EMPTY_LIST);
    for (HpbSlot block = hpb_after(heap, HPB_NO_SLOT), next; block; block = next) {
        if (!hpb_in_bump(heap, hpb_address(heap, block)))
            sweep_block(heap, block);
        next = hpb_after(heap, block);
        if (!hpb_is(heap, block, HPB_BLOCK_FREE) || block == heap->bump)
            continue;
        if (heap->allocator->may_merge) { /* a run of free memory may not be one block */
            heap->allocator->give_back(
                heap, block); /* merges only downward: nothing above is listed yet */
            continue;
        }
        for (; is_unmarked(heap, next); next = hpb_after(heap, block)) {
            sweep_block(heap, next);
            hpb_merge(heap, block, next);
        }
        hpb_list_enter(heap, block);
    }
    end_sweep(heap);
    hpb_list_settle(heap);
}
