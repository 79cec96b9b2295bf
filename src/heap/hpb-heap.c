/* A heap's tables: copying and freeing them, and the questions that they answer. */
#include "hpb-apply.h"
#include "hpb-cells.h"

/* Every growable array of a heap, with the type of its elements. */
#define ARRAYS(X)                                                                                  \
    X(tracked, bool)                                                                               \
    X(pointers, HpbName)                                                                           \
    X(stored, HpbStoredWord)                                                                       \
    X(collected, bool)                                                                             \
    X(stack, int32_t)                                                                              \
    X(holes, int64_t)                                                                              \
    X(root_set, HpbValue)                                                                          \
    X(lives, HpbLife)                                                                              \
    X(label_counts, uint32_t)                                                                      \
    X(reached, HpbBlockId)                                                                         \
    X(reclaimed, HpbLabel)                                                                         \
    X(remarks, HpbStep)                                                                            \
    X(work, HpbWork)

/* Every index of a heap. Some may be NULL. */
#define INDEXES(X) X(words) X(fields) X(edges) X(by_label) X(used_by_address) X(used_by_request)

/* Runs over the classes of the allocator's and the collector's private state. */
#define FOR_STATES(heap, each)                                                                     \
    for (const HpbStateClass *(each) = &(heap)->allocator->state; (each);                          \
         (each) = (each) == &(heap)->allocator->state ? &(heap)->collector->state : NULL)

void hpb_tables_init(HpbHeap *heap) {
#define MAKE(field, type) heap->field = g_array_new(FALSE, TRUE, sizeof(type));
    ARRAYS(MAKE)
    g_array_set_size(heap->stored, 1);
    heap->words = hpb_index_new(HPB_INDEX_BY_PAIR);
    heap->fields = hpb_index_new(HPB_INDEX_BY_PAIR);
    heap->records = hpb_table_memory_grow(HPB_TABLE_RECORDS, NULL, 0, sizeof(HpbRecord), TRUE);
    heap->n_records = heap->records_capacity = 1;
    heap->allocator_state = g_malloc0(heap->allocator->state.size);
    heap->collector_state = g_malloc0(heap->collector->state.size);
    FOR_STATES(heap, state)
        if (state->init)
            state->init(heap);
}

void hpb_heap_clear(HpbHeap *heap) {
#define DROP(field, type) g_array_unref(heap->field);
    ARRAYS(DROP)
    if (heap->cells)
        hpb_cells_free(heap->cells);
    else
        heap->books->clear(heap);
    FOR_STATES(heap, state)
        if (state->clear)
            state->clear(heap);
    g_free(heap->allocator_state);
    g_free(heap->collector_state);

#define DROP_INDEX(field) hpb_index_free(heap->field);
    INDEXES(DROP_INDEX)
    hpb_table_memory_free(heap->records);
    hpb_table_memory_free(heap->names);
}

HpbHeap *hpb_heap_copy(const HpbHeap *heap) {
    HpbHeap *copy = g_memdup2(heap, sizeof *heap);
#define COPY(field, type) copy->field = g_array_copy(heap->field);
    ARRAYS(COPY)
    copy->records =
        hpb_table_memory(HPB_TABLE_RECORDS, heap->records, heap->n_records * sizeof(HpbRecord),
                         heap->n_records * sizeof(HpbRecord));
    copy->names = hpb_table_memory(HPB_TABLE_NAMES, heap->names, heap->n_names * sizeof(HpbValue),
                                   heap->n_names * sizeof(HpbValue));
    copy->records_capacity = heap->n_records;

#define COPY_INDEX(field) copy->field = hpb_index_copy(heap->field);
    INDEXES(COPY_INDEX)
    copy->allocator_state = g_memdup2(heap->allocator_state, heap->allocator->state.size);
    copy->collector_state = g_memdup2(heap->collector_state, heap->collector->state.size);
    FOR_STATES(heap, state)
        if (state->unshare)
            state->unshare(copy);
    copy->op = NULL;
    copy->observer = NULL;
    copy->result = NULL;
    if (heap->cells)
        copy->cells = hpb_cells_copy(heap->cells);
    else
        heap->books->copy(copy, heap);
    return copy;
}

void hpb_heap_free(HpbHeap *heap) {
    if (heap)
        hpb_heap_clear(heap);
    g_free(heap);
}

size_t hpb_heap_bytes(const HpbHeap *heap) {
    size_t bytes =
        sizeof *heap + heap->n_names * sizeof(HpbValue) + heap->n_records * sizeof(HpbRecord);
#define COUNT_INDEX(field) bytes += hpb_index_bytes(heap->field);
    INDEXES(COUNT_INDEX)
#define COUNT(field, type) bytes += heap->field->len * sizeof(type);
    ARRAYS(COUNT)
    FOR_STATES(heap, state)
        bytes += state->size + (state->bytes ? state->bytes(heap) : 0);
    return bytes + (heap->cells ? (size_t)heap->end * sizeof(HpbCell) : heap->books->bytes(heap));
}

static HpbCause compact_refusal(const HpbHeap *heap) {
    if (!heap->settings.movable)
        return HPB_CAUSE_IMMOVABLE;
    return (heap->partitioned && heap->holes->len > 1) || heap->allocator->about.own_layout ||
                   heap->collector->about.only_bumps
               ? HPB_CAUSE_CANNOT_SLIDE
               : HPB_CAUSE_NONE;
}

static HpbCause holes_refusal(const HpbHeap *heap) {
    if (heap->collector->about.moves || heap->allocator->about.own_layout ||
        heap->settings.stack_request)
        return HPB_CAUSE_HOLES_RULES;
    return heap->stage != HPB_STAGE_BLANK ? HPB_CAUSE_HOLES_LATE : HPB_CAUSE_NONE;
}

static HpbCause start_refusal(const HpbHeap *heap) {
    if (heap->collector->lay_out ||
        (heap->allocator->about.own_layout && !heap->allocator->about.has_buddies))
        return HPB_CAUSE_START_RULES;
    return heap->stage != HPB_STAGE_BLANK ? HPB_CAUSE_START_LATE : HPB_CAUSE_NONE;
}

static HpbCause replay_refusal(const HpbHeap *heap, HpbOpKind kind) {
    if (heap->stopped && kind != HPB_OP_STATUS && kind != HPB_OP_PRINT)
        return HPB_CAUSE_STOPPED;
    bool is_ours = hpb_op_lays_out(kind) || kind == HPB_OP_SET || kind == HPB_OP_COALESCE ||
                   kind == HPB_OP_COMPACT || kind == HPB_OP_COLLECT ||
                   kind == HPB_OP_COLLECT_MINOR || kind == HPB_OP_COLLECT_START ||
                   kind == HPB_OP_COLLECT_STEP;
    return is_ours ? HPB_CAUSE_NOT_A_CALL : HPB_CAUSE_NONE;
}

HpbCause hpb_heap_refusal(const HpbHeap *heap, HpbOpKind kind) {
    HpbCause on_blocks = HPB_CAUSE_NONE;
    if (G_UNLIKELY(heap->settings.transcript) && replay_refusal(heap, kind))
        return replay_refusal(heap, kind);
    switch (kind) {
    case HPB_OP_COLLECT:
    case HPB_OP_PRINT:
    case HPB_OP_STATUS:
    case HPB_OP_CHECK:
    case HPB_OP_SET:
        return HPB_CAUSE_NONE;
    case HPB_OP_INSERT:
    case HPB_OP_DELETE:
        return heap->cells ? HPB_CAUSE_NONE : HPB_CAUSE_NEEDS_CELLS;
    case HPB_OP_PUSH:
    case HPB_OP_POP:
        on_blocks = heap->settings.stack ? HPB_CAUSE_NONE : HPB_CAUSE_NO_STACK;
        break;
    case HPB_OP_COLLECT_MINOR:
        on_blocks = heap->collector->about.has_nursery ? HPB_CAUSE_NONE : HPB_CAUSE_NO_NURSERY;
        break;
    case HPB_OP_COLLECT_START:
    case HPB_OP_COLLECT_STEP:
        on_blocks = heap->collector->about.pauses ? HPB_CAUSE_NONE : HPB_CAUSE_CANNOT_PAUSE;
        break;
    case HPB_OP_COMPACT:
        on_blocks = compact_refusal(heap);
        break;
    case HPB_OP_HOLES:
        on_blocks = holes_refusal(heap);
        break;
    case HPB_OP_START:
        on_blocks = start_refusal(heap);
        break;
    case HPB_OP_START_ORDER:
    case HPB_OP_START_AFTER:
        on_blocks =
            hpb_heap_is_as_given(heap) && !heap->holes->len ? HPB_CAUSE_NONE : HPB_CAUSE_NO_START;
        break;
    case HPB_OP_LINK:
    case HPB_OP_CUT:
    case HPB_OP_ALLOCATE:
    case HPB_OP_CALLOC:
    case HPB_OP_REALLOC:
    case HPB_OP_FREE:
    case HPB_OP_FREE_SIZE:
    case HPB_OP_ASSIGN:
    case HPB_OP_WRITE:
    case HPB_OP_READ:
    case HPB_OP_COALESCE:
        break;
    }
    return heap->cells ? HPB_CAUSE_NEEDS_BLOCKS : on_blocks;
}

static const HpbValue *value_of(const HpbHeap *heap, HpbName name) {
    return &heap->names[name < heap->n_names ? name : HPB_NAME_ROOT];
}

static void prefetch_record(const HpbHeap *heap, HpbSlot block) {
    hpb_prefetch(hpb_record(heap, block));
    hpb_prefetch((const char *)hpb_record(heap, block + 1) - 1);
}

/* A free reads a name, then its block, then that block's neighbours, and then the index. Each is
 * fetched some operations before the next is found from it. */
void hpb_heap_look_ahead(const HpbHeap *heap, const HpbComing *coming) {
    if (heap->cells)
        return;
    hpb_prefetch(value_of(heap, coming->used));
    prefetch_record(heap, value_of(heap, coming->far)->slot);
    const HpbRecord *record = hpb_record(heap, value_of(heap, coming->nearer)->slot);
    prefetch_record(heap, record->before);
    prefetch_record(heap, record->after);
    if (coming->nearest < heap->n_names && heap->books->prefetch)
        heap->books->prefetch(heap, heap->names[coming->nearest].slot);
}

const HpbSettings *hpb_heap_settings(const HpbHeap *heap) { return &heap->settings; }

int64_t hpb_heap_size(const HpbHeap *heap) { return heap->end - heap->settings.base; }

const GArray *hpb_heap_reclaimed(const HpbHeap *heap) { return heap->reclaimed; }

const GArray *hpb_heap_remarks(const HpbHeap *heap) { return heap->remarks; }

bool hpb_heap_is_collecting(const HpbHeap *heap) { return heap->phase != HPB_PHASE_IDLE; }

bool hpb_heap_is_stopped(const HpbHeap *heap) { return heap->stopped; }

bool hpb_heap_is_as_given(const HpbHeap *heap) { return heap->stage == HPB_STAGE_GIVEN; }

int64_t hpb_heap_allocations(const HpbHeap *heap) { return heap->totals.allocations; }

int64_t hpb_heap_last_searched(const HpbHeap *heap) { return heap->last_searched; }

int64_t hpb_heap_head(const HpbHeap *heap) {
    if (heap->cells)
        return hpb_cells_head(heap->cells, HPB_NAME_FREE).number;
    if (heap->pending_link.active && !heap->pending_link.holder)
        return heap->pending_link.target;
    HpbSlot head = heap->collector->about.only_bumps ? heap->bump : hpb_next(heap, HPB_NO_SLOT);
    return head ? hpb_address(heap, head) : HPB_NOWHERE;
}

HpbMetrics hpb_heap_metrics(const HpbHeap *heap) {
    HpbMetrics m = heap->totals;
    m.heap_size = hpb_heap_size(heap) + heap->settings.overhead;
    if (heap->allocator->measure)
        heap->allocator->measure(heap, &m);
    else /* any free cell serves any request, so cells never fragment */
        m.largest_free = heap->cells ? MIN(m.free_total, 1) : hpb_largest_free(heap);
    m.utilisation =
        (double)m.peak_requested / (double)MAX(MAX(m.heap_size, heap->peak_footprint), 1);
    if (m.free_total && !heap->cells)
        m.fragmentation = 1 - (double)m.largest_free / (double)m.free_total;
    return m;
}
