/* Serves a request wherever it belongs, with rescues if need be, and says why if it fails. */
#include "hpb-apply.h"

static bool goes_in_bump(const HpbHeap *heap, int64_t need) {
    return need <= heap->bump_end - heap->bump_start;
}

static int64_t room_under_stack(const HpbHeap *heap) {
    HpbSlot block = heap->books->listed_before(heap, heap->stack_block);
    return block ? hpb_size(heap, block) : 0;
}

/* One try, wherever the request belongs. */
static HpbSlot attempt(HpbHeap *heap, int64_t need, bool stacked) {
    heap->last_remainder = 0;
    HpbSlot block = HPB_NO_SLOT;
    if (stacked) {
        if (room_under_stack(heap) >= need) {
            block = heap->books->listed_before(heap, heap->stack_block);
            HPB_STEP(heap, HPB_STEP_UNDER_STACK, HPB_EXTENT(heap, block));
            block = hpb_carve(heap, block, need, HPB_CARVE_HIGH);
        }
    } else if (goes_in_bump(heap, need)) {
        if ((block = hpb_take_from_bump(heap, need)))
            HPB_STEP(heap, HPB_STEP_BUMP, HPB_EXTENT(heap, block), .to = hpb_end(heap, block));
    } else {
        block = heap->allocator->take(heap, need, &heap->result->searched);
    }
    if (!block && heap->observer) {
        bool special = stacked || goes_in_bump(heap, need);
        int64_t room = stacked      ? room_under_stack(heap)
                       : heap->bump ? hpb_size(heap, heap->bump)
                                    : 0;
        if (special)
            HPB_STEP(heap, HPB_STEP_NO_ROOM, .units = room);
        else
            HPB_STEP(heap, HPB_STEP_NO_FIT, .largest = heap->books->largest(heap));
    }
    return block;
}

static bool rescue_can_help(const HpbHeap *heap, HpbRescue step, int64_t need) {
    if (step == HPB_RESCUE_COMPACT)
        return heap->totals.free_total >= need && !hpb_heap_refusal(heap, HPB_OP_COMPACT);
    return step != HPB_RESCUE_GROW || !heap->partitioned;
}

static HpbSlot rescue(HpbHeap *heap, int64_t need, bool stacked) {
    if (heap->collector->about.has_nursery && goes_in_bump(heap, need))
        return hpb_collect(heap, true) ? attempt(heap, need, stacked) : HPB_NO_SLOT;
    HpbSlot block = HPB_NO_SLOT;
    for (int i = 0; i < HPB_MAX_RESCUES && heap->settings.rescue[i] && !block; i++) {
        HpbRescue step = heap->settings.rescue[i];
        if (!rescue_can_help(heap, step, need)) {
            HPB_STEP(heap, HPB_STEP_RESCUE_SKIPPED, .rescue = step);
            continue;
        }
        HPB_STEP(heap, HPB_STEP_RESCUE, .rescue = step);
        if (step == HPB_RESCUE_GROW) {
            if (hpb_grow(heap, need))
                block = hpb_carve(heap, heap->books->listed_before(heap, HPB_NO_SLOT), need,
                                  heap->settings.carve);
            continue;
        }
        if (step == HPB_RESCUE_COALESCE)
            hpb_coalesce(heap);
        else if (step == HPB_RESCUE_COLLECT)
            hpb_collect(heap, false);
        else
            hpb_compact(heap);
        block = attempt(heap, need, stacked);
    }
    return block;
}

/* This is only advice, so a long heap is not walked to its end for it. */
static bool coalescing_would_serve(const HpbHeap *heap, int64_t need) {
    if (heap->settings.coalesce == HPB_COALESCE_IMMEDIATE)
        return false;
    int64_t run = 0, budget = 256;
    HpbSlot previous = HPB_NO_SLOT;
    HPB_FOR_BLOCKS(heap, block) {
        run = hpb_size(heap, block) + (hpb_can_merge(heap, previous, block) ? run : 0);
        if ((run >= need && hpb_record(heap, block)->listed) || --budget == 0)
            return true;
        previous = block;
    }
    return false;
}

static void explain_failure(HpbHeap *heap, int64_t need, bool stacked) {
    HpbResult *result = heap->result;
    int64_t in_bump = heap->bump ? hpb_size(heap, heap->bump) : 0;
    int64_t uncounted =
        heap->collector->about.has_nursery && !goes_in_bump(heap, need) ? in_bump : 0;
    heap->totals.failed++;
    result->free_total = heap->totals.free_total - uncounted;
    result->largest_free = uncounted ? heap->books->largest(heap) : hpb_largest_free(heap);
    result->can_coalesce = result->free_total >= need && coalescing_would_serve(heap, need);
    result->can_compact = !hpb_heap_refusal(heap, HPB_OP_COMPACT);
    result->can_collect = heap->may_have_garbage && heap->totals.live_blocks;
    result->holes_apart = heap->holes->len > 1;
    if (result->status)
        return;
    if (stacked && result->free_total >= need)
        hpb_fail(heap, HPB_CAUSE_STACK_BLOCKED, room_under_stack(heap), 0);
    else if (goes_in_bump(heap, need))
        hpb_fail(heap, HPB_CAUSE_BUMP_FULL, in_bump, 0);
    else
        hpb_fail(heap, result->free_total >= need ? HPB_CAUSE_FRAGMENTED : HPB_CAUSE_NO_MEMORY, 0,
                 0);
}

HpbSlot hpb_allocate(HpbHeap *heap, int64_t request) {
    HpbResult *result = heap->result;
    int64_t need = hpb_need(heap->allocator, &heap->settings, request);
    bool stacked = request && request == heap->settings.stack_request;
    /* A request that fails uses one up too, so that a block has the same under any policy. */
    HpbBlockId id = ++heap->last_id;
    result->request = request;
    result->size = need;
    HPB_STEP(heap, HPB_STEP_REQUEST, .request = request, .need = need,
             .wording = need > hpb_settings_block_size(&heap->settings, request)
                            ? heap->allocator->rounding
                            : (HpbWording){0});
    int64_t searched = result->searched; /* for an edge's other object */
    HpbSlot block = attempt(heap, need, stacked);
    if (!block)
        block = rescue(heap, need, stacked);
    heap->last_searched = result->searched - searched;
    hpb_count_up(&heap->totals.searched, result->searched - searched);
    if (!block) {
        explain_failure(heap, need, stacked);
        return HPB_NO_SLOT;
    }
    result->status = HPB_STATUS_OK; /* even if a rescue step failed on the way */
    result->cause = HPB_CAUSE_NONE;
    if (hpb_is(heap, block, HPB_BLOCK_USED))
        return block;
    hpb_hand_out(heap, block, id, request);
    hpb_record(heap, block)->stacked = stacked;
    if (stacked)
        heap->stack_block = block;
    heap->totals.allocations++;
    if (heap->collector->allocated)
        heap->collector->allocated(heap, block);
    return block;
}

bool hpb_check_request(HpbHeap *heap, int64_t request) {
    const HpbSettings *s = &heap->settings;
    if (request < (heap->allocator->about.takes_zero ? 0 : 1))
        return hpb_refuse(heap, HPB_CAUSE_BAD_SIZE, HPB_NAME_NONE, request, 0);
    if (s->request_max && (request < s->request_min || request > s->request_max))
        return hpb_refuse(heap, HPB_CAUSE_REQUEST_RANGE, HPB_NAME_NONE, request, 0);
    return true;
}
