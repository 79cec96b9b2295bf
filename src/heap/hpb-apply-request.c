/* The operations that allocate and free: their operands, and what realloc adds. */
#include "hpb-apply.h"

static void free_block(HpbHeap *heap, HpbSlot block) {
    if (heap->collector->release)
        heap->collector->release(heap, block);
    else
        hpb_release(heap, block, false);
}

static bool may_pop(HpbHeap *heap, const HpbOp *op, HpbSlot block) {
    return !hpb_record(heap, block)->stacked || block == heap->stack_block ||
           hpb_refuse(heap, HPB_CAUSE_NOT_ON_TOP, op->place_name, hpb_payload(heap, block), 0);
}

/* Finds the block that the operation's place names for freeing; none for null. */
static bool find_freeable(HpbHeap *heap, const HpbOp *op, HpbSlot *block) {
    HpbValue value;
    *block = HPB_NO_SLOT;
    if (op->traced) { /* its allocation may have failed here, or been collected */
        *block = hpb_target(heap, hpb_load(heap, hpb_named(op->place_name)));
        return may_pop(heap, op, *block);
    }
    HpbPath place = hpb_op_place(op);
    if (!hpb_evaluate(heap, &place, &value)) {
        if (heap->result->cause == HPB_CAUSE_DANGLING)
            heap->result->cause = HPB_CAUSE_DOUBLE_FREE;
        return false;
    }
    heap->result->selectors = place.selectors;
    heap->result->depth = place.depth;
    if (value.kind == HPB_VALUE_NULL)
        return true;
    if (value.kind == HPB_VALUE_FRAME)
        return hpb_refuse(heap, HPB_CAUSE_NOT_A_POINTER, op->place_name, value.number, 0);
    *block = value.kind == HPB_VALUE_POINTER ? value.slot : hpb_used_at(heap, value.number);
    if (!*block || hpb_payload(heap, *block) != value.number)
        return hpb_refuse(heap, HPB_CAUSE_NOT_A_BLOCK, op->place_name, value.number,
                          *block ? hpb_payload(heap, *block) : HPB_NOWHERE);
    return may_pop(heap, op, *block);
}

/* A size may be a name or a word that holds an integer. */
static bool evaluate_size(HpbHeap *heap, HpbPath path, int64_t *size) {
    HpbValue value;
    if (!hpb_evaluate(heap, &path, &value))
        return false;
    *size = value.number;
    heap->result->selectors = path.selectors;
    heap->result->depth = path.depth;
    return value.kind == HPB_VALUE_INTEGER ||
           hpb_refuse(heap, HPB_CAUSE_NOT_A_NUMBER, path.start.name, 0, 0);
}

static bool evaluate_request(HpbHeap *heap, const HpbOp *op, int64_t *request) {
    int64_t count;
    *request = op->default_size ? heap->settings.object : op->value;
    if (op->traced)
        return true;
    if (!op->default_size && !evaluate_size(heap, hpb_op_value(op), request))
        return false;
    if (op->kind == HPB_OP_CALLOC) {
        if (!evaluate_size(heap, hpb_op_place(op), &count))
            return false;
        if (count < 1 || *request < 1)
            *request = MIN(count, *request);
        else if (__builtin_mul_overflow(count, *request, request))
            return hpb_refuse(heap, HPB_CAUSE_OVERFLOW, HPB_NAME_NONE, 0, 0);
    }
    return hpb_check_request(heap, *request);
}

static void carry_words(HpbHeap *heap, HpbSlot from, HpbSlot to) {
    int64_t length = MIN(hpb_record(heap, from)->requested, hpb_record(heap, to)->requested);
    HpbObserver *observer = g_steal_pointer(&heap->observer);
    HPB_FOR_WORDS(heap, from, index) {
        HpbStoredWord word = *hpb_word_from(heap, from, &index);
        if (index < length && word.field)
            hpb_name_word(heap, hpb_word_of(to, index), word.field);
        if (index < length)
            hpb_store(heap, hpb_word_of(to, index), word.value);
    }
    heap->observer = observer;
    HPB_STEP(heap, HPB_STEP_CARRY, HPB_EXTENT(heap, to), .from = hpb_address(heap, from),
             .units = length);
}

/* Lets the allocator resize `block` where it is. */
static bool resize(HpbHeap *heap, HpbSlot block, int64_t request) {
    return heap->allocator->resize && !hpb_record(heap, block)->stacked &&
           !(request && request == heap->settings.stack_request) &&
           !hpb_in_bump(heap, hpb_address(heap, block)) &&
           heap->allocator->resize(heap, block,
                                   hpb_need(heap->allocator, &heap->settings, request));
}

/* A resized block stays the same block, so pointers to it hold, but the words that it gives up are
 * cleared, as a write barrier must see. */
static void note_resized(HpbHeap *heap, HpbSlot block, int64_t request) {
    hpb_set_request(heap, block, request);
    heap->result->request = request;
    heap->last_searched = heap->result->searched;
    HPB_STEP(heap, HPB_STEP_RESIZE, HPB_EXTENT(heap, block));
    hpb_record(heap, block)->references++; /* so that no count can free it meanwhile */
    for (int64_t index = request; hpb_word_from(heap, block, &index); index++)
        hpb_store(heap, hpb_word_of(block, index), (HpbValue){0});
    hpb_record(heap, block)->references--;
}

/* Finds the word that the new pointer is for, if it is for one, and sees that a label is new. */
static bool find_destination(HpbHeap *heap, const HpbOp *op, HpbPlace *word) {
    HpbPath target = hpb_op_target(op);
    if (op->labels && hpb_heap_lookup(heap, target.start).kind != HPB_VALUE_UNSET)
        return hpb_refuse(heap, HPB_CAUSE_LABEL_TAKEN, op->target, 0, 0);
    return !target.depth || hpb_find_word(heap, &target, word);
}

static void note_block(HpbHeap *heap, const HpbOp *op, HpbSlot block, bool is_new) {
    HpbResult *result = heap->result;
    result->value = hpb_pointer_to(heap, block);
    result->block = hpb_address(heap, block);
    result->size = hpb_size(heap, block);
    result->mapped = hpb_record(heap, block)->mapped;
    if (is_new && !op->traced) {
        HpbPath target = hpb_op_target(op);
        hpb_give_label(heap, block, target.depth ? (HpbReference){HPB_NAME_NONE} : target.start);
    }
    result->label = hpb_label(heap, block);
    if (heap->holes->len) {
        result->hole = hpb_heap_hole_at(heap, result->block);
        result->remainder = heap->last_remainder;
    }
}

/* The holder of a word may be gone by now, if it was realloc's old block or only that kept it. */
static void deliver(HpbHeap *heap, const HpbOp *op, HpbValue holder, HpbPlace word) {
    if (op->target != HPB_NAME_NONE && !op->labels)
        hpb_store(heap, hpb_named(op->target), heap->result->value);
    else if ((word.block = hpb_target(heap, holder)) &&
             word.index < hpb_record(heap, word.block)->requested)
        hpb_write_word(heap, &op->paths->target, word, heap->result->value);
}

static void note_and_free(HpbHeap *heap, HpbSlot block) {
    heap->result->block = hpb_address(heap, block);
    heap->result->size = hpb_size(heap, block);
    heap->result->mapped = hpb_record(heap, block)->mapped;
    heap->result->label = hpb_label(heap, block);
    if (heap->holes->len)
        heap->result->hole = hpb_heap_hole_at(heap, heap->result->block);
    free_block(heap, block);
}

/* A realloc to 0. It uses up an identity, as it does where it allocates. */
static void free_for_null(HpbHeap *heap, const HpbOp *op, HpbSlot old, HpbPlace word) {
    HpbValue holder = word.block ? hpb_pointer_to(heap, word.block) : (HpbValue){0};
    heap->last_id++;
    heap->result->value.kind = HPB_VALUE_NULL;
    note_and_free(heap, old);
    deliver(heap, op, holder, word);
}

void hpb_apply_allocate(HpbHeap *heap, const HpbOp *op) {
    HpbSlot old = HPB_NO_SLOT;
    HpbPlace word = {0};
    int64_t request;
    if (!evaluate_request(heap, op, &request) ||
        (op->kind == HPB_OP_REALLOC && !find_freeable(heap, op, &old)) ||
        (!op->traced && !find_destination(heap, op, &word)))
        return;
    if (old && hpb_record(heap, old)->stacked && request == heap->settings.stack_request) {
        hpb_refuse(heap, HPB_CAUSE_NOT_ON_TOP, op->place_name, hpb_payload(heap, old), 0);
        return;
    }
    if (old && !request && heap->allocator->about.takes_zero) {
        free_for_null(heap, op, old, word);
        return;
    }
    if (word.block)
        heap->pins[HPB_PIN_HOLDER] = hpb_pointer_to(heap, word.block);
    bool in_place = old && resize(heap, old, request);
    if (old && !in_place)
        heap->pins[HPB_PIN_OLD] = hpb_pointer_to(heap, old);
    HpbSlot block = in_place ? old : hpb_allocate(heap, request);
    HpbValue holder = heap->pins[HPB_PIN_HOLDER];
    old = hpb_target(heap, heap->pins[HPB_PIN_OLD]); /* a rescue may have copied either */
    heap->pins[HPB_PIN_OLD] = heap->pins[HPB_PIN_HOLDER] = (HpbValue){0};
    heap->result->value.kind = HPB_VALUE_NULL;
    if (old && block == old) {
        in_place = true;
        old = HPB_NO_SLOT;
    }
    if (in_place)
        note_resized(heap, block, request);
    if (block)
        note_block(heap, op, block, !in_place);
    if (block && old) {
        carry_words(heap, old, block);
        hpb_record(heap, block)->references++; /* so that no count can free it meanwhile */
        free_block(heap, old);
        hpb_record(heap, block)->references--;
    }
    heap->totals.peak_requested = MAX(heap->totals.peak_requested, heap->totals.live_requested);
    if (block || (!heap->stopped && (!old || !op->traced)))
        deliver(heap, op, holder, word);
}

static bool find_by_size(HpbHeap *heap, const HpbOp *op, HpbSlot *block) {
    int64_t size;
    if (!evaluate_size(heap, hpb_op_value(op), &size) || !hpb_check_request(heap, size))
        return false;
    bool pops = size == heap->settings.stack_request;
    *block = pops ? heap->stack_block : hpb_used_with_request(heap, size);
    return *block || hpb_refuse(heap, pops ? HPB_CAUSE_STACK_EMPTY : HPB_CAUSE_NO_SUCH_SIZE,
                                HPB_NAME_NONE, size, 0);
}

void hpb_apply_free(HpbHeap *heap, const HpbOp *op) {
    HpbSlot block;
    if (!(op->kind == HPB_OP_FREE ? find_freeable(heap, op, &block)
                                  : find_by_size(heap, op, &block)) ||
        !block)
        return;
    heap->result->request = hpb_record(heap, block)->requested;
    note_and_free(heap, block);
}
