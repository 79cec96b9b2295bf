/* Lays out a new heap, and holds the one function through which every operation passes. */
#include "hpb-apply.h"
#include "hpb-cells.h"

/* `layout` is the operation that gives the first blocks, or NULL. */
static void init(HpbHeap *heap, const HpbSettings *settings, const HpbOp *layout,
                 int64_t operations) {
    *heap = (HpbHeap){
        .settings = *settings,
        .totals.operations = operations,
        .end = settings->base,
        .rover_address = settings->base,
        .top = settings->stack,
        .allocator = hpb_allocator_for(settings),
        .collector = hpb_collector_class(settings->collector),
        .scan = HPB_NOWHERE,
    };
    hpb_tables_init(heap);
    if (settings->engine == HPB_ENGINE_CELLS) {
        heap->cells = hpb_cells_new(settings->size);
        heap->end = heap->totals.free_blocks = heap->totals.free_total = settings->size;
        return;
    }
    hpb_put(heap, hpb_named(HPB_NAME_ROOT), (HpbValue){.kind = HPB_VALUE_NULL});
    heap->books = settings->layout == HPB_LAYOUT_SIDE ? &hpb_side_books : &hpb_memory_books;
    if (heap->allocator->next_free)
        heap->books = &hpb_tiling_books;
    heap->books->init(heap);
    if (layout && layout->kind == HPB_OP_HOLES)
        hpb_holes_lay_out(heap, layout);
    else if (layout)
        hpb_given_heap_lay_out(heap, layout->given);
    else if (heap->collector->lay_out)
        heap->collector->lay_out(heap);
    else if (!heap->allocator->next_free)
        hpb_list_enter(heap, hpb_append(heap, settings->base, settings->size, HPB_BLOCK_FREE));
}

HpbHeap *hpb_heap_new(const HpbSettings *settings) {
    g_assert(!hpb_settings_conflict(settings).reason);
    HpbHeap *heap = g_new(HpbHeap, 1);
    init(heap, settings, NULL, 0);
    return heap;
}

/* Builds the heap afresh in the middle of an operation. Whatever came before has changed nothing,
 * but it still counts, and so do its errors. */
static void rebuild(HpbHeap *heap, const HpbSettings *settings, const HpbOp *layout) {
    HpbHeap old = *heap;
    init(heap, settings, layout, old.totals.operations);
    heap->totals.errors = old.totals.errors;
    heap->totals.first_error = old.totals.first_error;
    heap->op = old.op;
    heap->observer = old.observer;
    heap->result = old.result;
    hpb_heap_clear(&old);
}

static void apply_set(HpbHeap *heap, const HpbOp *op) {
    HpbSettings settings = heap->settings;
    hpb_settings_change(&settings, (HpbChange){op->setting, op->value, op->place});
    bool live = hpb_setting_info(op->setting)->live;

    if (!live && hpb_settings_equal(&settings, &heap->settings))
        return;
    if (!live && (heap->stage != HPB_STAGE_BLANK || op->setting == HPB_SETTING_ENGINE)) {
        hpb_refuse(heap, HPB_CAUSE_SETTING_FIXED, HPB_NAME_NONE, 0, 0);
        return;
    }
    if (!hpb_accept_settings(heap, &settings))
        return;
    if (heap->stage == HPB_STAGE_BLANK) {
        rebuild(heap, &settings, NULL);
    } else if (op->setting == HPB_SETTING_ORDER && !heap->cells && !heap->allocator->next_free) {
        hpb_list_set_order(heap, settings.order);
    } else {
        heap->settings = settings;
        if (op->setting == HPB_SETTING_COALESCE && settings.coalesce == HPB_COALESCE_IMMEDIATE &&
            !heap->cells && !heap->allocator->next_free)
            hpb_coalesce(heap);
        if (op->setting == HPB_SETTING_ROOTS && heap->collector->roots_changed)
            heap->collector->roots_changed(heap);
    }
}

static void apply_layout(HpbHeap *heap, const HpbOp *op) {
    HpbSettings settings = heap->settings;
    if (op->kind == HPB_OP_HOLES ? hpb_holes_fit(heap, op, &settings)
                                 : hpb_given_heap_fits(heap, op->given, &settings))
        rebuild(heap, &settings, op);
}

static void apply_to_blocks(HpbHeap *heap, const HpbOp *op) {
    switch (op->kind) {
    case HPB_OP_ALLOCATE:
    case HPB_OP_CALLOC:
    case HPB_OP_REALLOC:
        hpb_apply_allocate(heap, op);
        break;
    case HPB_OP_FREE:
    case HPB_OP_FREE_SIZE:
        hpb_apply_free(heap, op);
        break;
    case HPB_OP_PUSH:
    case HPB_OP_POP:
        hpb_apply_stack(heap, op);
        break;
    case HPB_OP_COLLECT:
    case HPB_OP_COLLECT_MINOR:
        hpb_collect(heap, op->kind == HPB_OP_COLLECT_MINOR);
        break;
    case HPB_OP_COLLECT_START:
    case HPB_OP_COLLECT_STEP:
        hpb_collect_in_part(heap, op);
        break;
    case HPB_OP_COALESCE:
        hpb_coalesce(heap);
        break;
    case HPB_OP_COMPACT:
        hpb_compact(heap);
        break;
    case HPB_OP_LINK:
    case HPB_OP_CUT:
        hpb_apply_edge(heap, op);
        break;
    case HPB_OP_HOLES:
    case HPB_OP_START:
        apply_layout(heap, op);
        break;
    case HPB_OP_START_ORDER:
        hpb_start_order(heap, op->numbers);
        break;
    case HPB_OP_START_AFTER:
        hpb_start_after(heap, op);
        break;
    case HPB_OP_ASSIGN:
    case HPB_OP_WRITE:
    case HPB_OP_READ:
    case HPB_OP_PRINT:
        hpb_apply_words(heap, op);
        break;
    case HPB_OP_INSERT:
    case HPB_OP_DELETE:
    case HPB_OP_STATUS:
    case HPB_OP_CHECK:
    case HPB_OP_SET:
        g_assert_not_reached();
    }
}

static void count_failure(HpbMetrics *totals, const HpbOp *op, HpbStatus status) {
    if (status == HPB_STATUS_ERROR && !totals->errors++)
        totals->first_error = totals->operations;
    if (status == HPB_STATUS_FAILED && !totals->first_unserved && hpb_op_requests(op->kind))
        totals->first_unserved = totals->operations;
}

void hpb_heap_apply(HpbHeap *heap, const HpbOp *op, HpbObserver *observer, HpbResult *result) {
    /* For a size that it knows, GCC uses an instruction that is slower to start than memset(). */
    static const volatile size_t result_size = sizeof *result;
    memset(result, 0, result_size);
    result->name = HPB_NAME_NONE;
    heap->result = result;
    heap->op = op;
    heap->observer = observer;
    if (G_UNLIKELY(heap->remarks->len || heap->reclaimed->len)) {
        g_array_set_size(heap->remarks, 0);
        g_array_set_size(heap->reclaimed, 0);
    }
    heap->totals.operations += op->kind != HPB_OP_SET;
    HpbCause refusal = hpb_heap_refusal(heap, op->kind);
    if (refusal) {
        hpb_refuse(heap, refusal, HPB_NAME_NONE, 0, 0);
    } else if (op->kind == HPB_OP_SET) {
        apply_set(heap, op);
    } else if (op->kind == HPB_OP_CHECK) {
        HpbFault fault = hpb_heap_check(heap);
        if (fault)
            hpb_refuse(heap, HPB_CAUSE_CORRUPT, HPB_NAME_NONE, fault, 0);
    } else if (op->kind != HPB_OP_STATUS) {
        (heap->cells ? hpb_cells_apply : apply_to_blocks)(heap, op);
    }
    if (result->status)
        count_failure(&heap->totals, op, result->status);
    if (heap->stage != HPB_STAGE_RUNNING && result->status != HPB_STATUS_ERROR &&
        !hpb_op_only_looks(op) && op->kind != HPB_OP_SET)
        heap->stage = hpb_op_lays_out(op->kind) ? HPB_STAGE_GIVEN : HPB_STAGE_RUNNING;
    HPB_STEP(heap, HPB_STEP_DONE, .address = result->block,
             .size = result->status == HPB_STATUS_OK ? result->size : 0,
             .in_stack = op->kind == HPB_OP_PUSH || op->kind == HPB_OP_POP);
    heap->op = NULL;
    heap->observer = NULL;
    heap->result = NULL;
}
