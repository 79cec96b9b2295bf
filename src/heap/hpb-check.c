/* The checker: the invariants that hold between any two operations. */
#include "hpb-cells.h"
#include "hpb-engine.h"

static HpbFault check_tiling(const HpbHeap *heap) {
    int64_t at = heap->settings.base, free_blocks = 0, free_total = 0, live = 0, requested = 0;
    int64_t mapped_end = 0;
    HPB_FOR_BLOCKS(heap, block) {
        const HpbRecord *record = hpb_record(heap, block);
        int64_t size = hpb_size(heap, block);
        if (size < 1 || (record->mapped ? at != heap->end || record->address < MAX(at, mapped_end)
                                        : record->address != at || size > heap->end - at))
            return HPB_FAULT_TILING;
        if ((record->mark != HPB_MARK_WHITE && heap->phase == HPB_PHASE_IDLE) ||
            record->state == HPB_BLOCK_FORWARDED)
            return HPB_FAULT_COLLECTOR;
        if (record->listed != (record->state == HPB_BLOCK_FREE && block != heap->bump))
            return HPB_FAULT_LIST_MEMBERS;
        if (record->stacked != (heap->stack_block && at >= hpb_address(heap, heap->stack_block)))
            return HPB_FAULT_STACK;
        if (record->state == HPB_BLOCK_FREE) {
            free_blocks++;
            free_total += size;
        } else if (record->state == HPB_BLOCK_USED) {
            if (size < hpb_need(heap->allocator, &heap->settings, record->requested))
                return HPB_FAULT_TILING;
            live++;
            requested += record->requested;
        }
        *(record->mapped ? &mapped_end : &at) = record->address + size;
    }
    if (at != heap->end)
        return HPB_FAULT_TILING;
    const HpbMetrics *t = &heap->totals;
    bool agree = t->free_blocks == free_blocks && t->free_total == free_total &&
                 t->live_blocks == live && t->live_requested == requested;
    return agree ? HPB_FAULT_NONE : HPB_FAULT_TOTALS;
}

/* Brent's method finds a cycle in constant space; without one, no block is listed twice. */
static HpbFault check_list(const HpbHeap *heap) {
    int64_t length = 0;
    HpbSlot anchor = HPB_NO_SLOT;
    int bin = 0;
    HPB_FOR_LISTED(heap, block) {
        if (block == anchor)
            return HPB_FAULT_LIST_CYCLE;
        if (!hpb_record(heap, block)->listed)
            return HPB_FAULT_LIST_MEMBERS;
        if (heap->allocator->bin_of) {
            if (heap->allocator->bin_of(hpb_size(heap, block)) < bin)
                return HPB_FAULT_LIST_MEMBERS;
            bin = heap->allocator->bin_of(hpb_size(heap, block));
        }
        length++;
        if ((length & (length - 1)) == 0)
            anchor = block;
    }
    bool complete = length + (heap->bump != HPB_NO_SLOT) == heap->totals.free_blocks;
    return complete && (!heap->rover || hpb_record(heap, heap->rover)->listed)
               ? HPB_FAULT_NONE
               : HPB_FAULT_LIST_MEMBERS;
}

/* A walk that meets only cached blocks, and ends after as many as there are, has met each once. */
static HpbFault check_cache(const HpbHeap *heap) {
    HpbSlot (*next)(const HpbHeap *, HpbSlot) = heap->allocator->next_cached;
    int64_t unmet = 0;
    HPB_FOR_BLOCKS(heap, block)
        unmet += hpb_is(heap, block, HPB_BLOCK_CACHED);
    for (HpbSlot block = HPB_NO_SLOT; next && (block = next(heap, block)); unmet--) {
        if (!hpb_is(heap, block, HPB_BLOCK_CACHED))
            return HPB_FAULT_LIST_MEMBERS;
        if (!unmet)
            return HPB_FAULT_LIST_CYCLE;
    }
    return unmet ? HPB_FAULT_LIST_MEMBERS : HPB_FAULT_NONE;
}

static bool lands_well(const HpbHeap *heap, HpbPlace place) {
    HpbValue value = hpb_load(heap, place);
    HpbSlot block = hpb_target(heap, value);
    if (!block)
        return true;
    int64_t index = value.number - hpb_payload(heap, block);
    return hpb_is(heap, block, HPB_BLOCK_USED) && index >= 0 &&
           (index < MAX(1, hpb_record(heap, block)->requested) || hpb_record(heap, block)->shrunk);
}

static HpbFault check_pointers(const HpbHeap *heap) {
    for (guint i = 0; i < heap->root_set->len; i++)
        if (!lands_well(heap, hpb_root_entry(i)))
            return HPB_FAULT_POINTER;
    for (HpbName name = 0; name < heap->n_names; name++)
        if (!lands_well(heap, hpb_named(name)))
            return HPB_FAULT_POINTER;
    HPB_FOR_BLOCKS(heap, block)
        HPB_FOR_WORDS(heap, block, index)
            if (!lands_well(heap, hpb_word_of(block, index)))
                return HPB_FAULT_POINTER;
    return HPB_FAULT_NONE;
}

static HpbFault check_stack(const HpbHeap *heap) {
    int64_t at = heap->top;
    while (at < heap->settings.stack) {
        int64_t saved = hpb_heap_stack_word(heap, at).number;
        if (saved <= at)
            return HPB_FAULT_STACK;
        at = saved;
    }
    return at == heap->settings.stack ? HPB_FAULT_NONE : HPB_FAULT_STACK;
}

static HpbFault check_collector(const HpbHeap *heap) {
    if (heap->phase != HPB_PHASE_IDLE && !heap->collector->about.pauses)
        return HPB_FAULT_COLLECTOR;
    return !heap->collector->check || heap->collector->check(heap) ? HPB_FAULT_NONE
                                                                   : HPB_FAULT_COLLECTOR;
}

static HpbFault check_allocator(const HpbHeap *heap) {
    return !heap->allocator->check || heap->allocator->check(heap) ? HPB_FAULT_NONE
                                                                   : HPB_FAULT_ALLOCATOR;
}

HpbFault hpb_heap_check(const HpbHeap *heap) {
    static HpbFault (*const checks[])(const HpbHeap *) = {
        check_tiling, check_list,      check_cache,    check_pointers,
        check_stack,  check_allocator, check_collector};
    if (heap->cells)
        return hpb_cells_check(heap);
    if (heap->allocator->survey) /* its books are the user's own */
        return check_pointers(heap);
    HpbFault fault = HPB_FAULT_NONE;
    for (guint i = 0; i < G_N_ELEMENTS(checks) && !fault; i++)
        fault = checks[i](heap);
    return fault;
}
