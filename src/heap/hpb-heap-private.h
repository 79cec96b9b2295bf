/* The inside of a heap, and the arithmetic of its blocks. */
#pragma once

#include "hpb-books.h"
#include "hpb-index.h"
#include "hpb-survey.h"
#include "hpb-table-memory.h"

#include <glib/gi18n.h> /* for N_() only: the engine marks sentences, and never translates */

/* One block. With an in-memory layout its size, link and neighbours are not here but in the
 * simulated words; only a reserved block, which has no header, then uses `size`. */
typedef struct {
    int64_t address, size;
    union {
        int64_t requested;  /* used */
        int64_t key;        /* free, side layout: rises along the free list */
        int64_t cache_link; /* cached: for the allocator's own use */
        struct {            /* in a list that the allocator keeps itself */
            HpbSlot next, previous;
        };
    };
    HpbSlot before, after;
    HpbBlockId id;
    union {
        uint32_t born;  /* the number of the operation that allocated it */
        HpbSlot larger; /* with `smaller`, more links for such a list; cleared on leaving it */
    };
    union {
        uint32_t references; /* refcount */
        HpbSlot forward;     /* forwarded */
        HpbSlot smaller;
        HpbNodeId leaf; /* listed, side layout: a hint of where it is in the index */
    };
    HpbBlockState state : 8;
    HpbMark mark : 8;
    uint8_t list;    /* which of the allocator's own lists it is in */
    bool mapped : 1; /* outside the heap; such blocks follow the heap's last, with gaps */
    bool listed : 1, unsorted : 1, stacked : 1, has_words : 1;
    bool floating : 1;  /* garbage that the last collection kept */
    bool unreached : 1; /* made while variables are no roots, and no root has led to it since */
    bool shrunk : 1;    /* in place, so pointers may lead past its request */
} HpbRecord;

/* Where a value is kept: in a name; with HPB_NAME_NONE, in a word of a block; or at `index` of the
 * root set or the pins. */
typedef struct {
    HpbName name;
    HpbSlot block;
    int64_t index;
} HpbPlace;

typedef struct {
    HpbValue value; /* in a spare entry, `value.slot` chains to the next */
    HpbName field;  /* its name; root, which is no field's name, for none */
    bool remembered;
} HpbStoredWord;

/* What is known of a block by its identity, even once it is gone. */
typedef struct {
    HpbLabel label;
    HpbSlot slot;
    uint32_t reached_in; /* the last collection to reach it */
} HpbLife;

/* Blocks that an operation needs after any collection that it sets off. */
typedef enum { HPB_PIN_OLD, HPB_PIN_HOLDER, HPB_N_PINS } HpbPinned;

typedef enum { HPB_STAGE_BLANK, HPB_STAGE_GIVEN, HPB_STAGE_RUNNING } HpbStage;

/* A block on the work list, and the first of its words that is still to be followed. */
typedef struct {
    HpbSlot block;
    int64_t index;
} HpbWork;

typedef struct HpbMemoryBooks HpbMemoryBooks;
typedef struct HpbCells HpbCells;
typedef struct HpbAllocatorClass HpbAllocatorClass;
typedef struct HpbCollectorClass HpbCollectorClass;
typedef struct HpbAllocatorState HpbAllocatorState;
typedef struct HpbCollectorState HpbCollectorState;

/* The fields are grouped by who uses them; there are too few heaps for the padding to matter. */
struct HpbHeap { /* NOLINT(clang-analyzer-optin.performance.Padding) */

    HpbSettings settings;
    HpbMetrics totals;      /* the counters only; hpb_heap_metrics() derives the rest */
    int64_t end;            /* one past the last address */
    int64_t peak_footprint; /* the most that heap and mappings have taken, if it can shrink */
    int64_t last_searched;
    HpbStage stage; /* whether operations have laid it out, or changed it otherwise */
    bool stopped;   /* a user's allocator has gone wrong, so nothing more can be done */

    HpbCells *cells; /* the cells engine, which uses nothing from here to `observer` */

    const HpbBooks *books;
    HpbMemoryBooks *memory;
    HpbSideBooks *side;
    HpbRecord *records;
    uint32_t n_records, records_capacity;
    HpbSlot spare_record;
    HpbBlockId last_id;
    HpbIndex *used_by_address, *used_by_request; /* each made when first asked */
    GArray *holes;                               /* int64_t: where each starts */
    bool partitioned;
    int64_t last_remainder; /* what the last cut left */
    bool may_have_garbage;  /* a pointer may have been lost since the last full collection */

    const HpbAllocatorClass *allocator;
    HpbAllocatorState *allocator_state;
    HpbSlot rover;         /* next fit, except in address order */
    int64_t rover_address; /* next fit in address order */
    HpbSlot stack_block;   /* the lowest block of a stack in the heap's own region */

    HpbValue *names;
    HpbName n_names;
    GArray *tracked;    /* bool for each name: it is in `pointers` */
    bool untracked_any; /* until then every name with a pointer is, which spares a look */
    GArray *pointers;   /* HpbName: at least every name that leads to a block */
    GArray *root_set;   /* HpbValue */
    HpbValue pins[HPB_N_PINS];
    HpbIndex *words; /* (block id, index) -> entry of `stored` */
    GArray *stored;  /* HpbStoredWord; entry 0 is unused */
    uint32_t spare_word;
    HpbIndex *fields;     /* (block id, field) -> index */
    HpbIndex *edges;      /* (hpb_edge_pair(), index); made when first asked */
    GArray *lives;        /* HpbLife for each block id */
    GArray *label_counts; /* uint32_t for each name: labels made from it */
    HpbIndex *by_label;   /* (name, ordinal) -> block id; made when first asked */
    GArray *collected;    /* bool for each block id: a collector reclaimed it */

    GArray *stack; /* int32_t from the stack's base down: a saved top plus one, or 0 for blank */
    int64_t top;

    const HpbCollectorClass *collector;
    HpbCollectorState *collector_state;
    int64_t bump_start, bump_end;
    HpbSlot bump; /* the bump space's free block, never listed */

    GArray *reached; /* HpbBlockId */
    int64_t collections_begun;
    GArray *reclaimed, *remarks; /* HpbLabel and HpbStep, of the last operation */
    GArray *work;                /* HpbWork */
    guint work_done;             /* entries of `work` already scanned, when it serves as a queue */
    HpbPhase phase;              /* idle between operations, unless the collector has paused */
    int64_t scan;                /* where the sweep or Cheney's scan stands, or HPB_NOWHERE */

    /* A link that the books have changed, but that is rewritten only in the next step. */
    struct {
        bool active;
        HpbSlot holder;
        int64_t target;
    } pending_link;

    /* Set during an operation only. */
    const HpbOp *op;
    HpbObserver *observer;
    HpbResult *result;
};

/* Of a user's allocator, only the stores are known: the engine's steps are not its own. */
static inline void hpb_tell(const HpbHeap *heap, const HpbStep *step) {
    if (!heap->settings.transcript || step->kind >= HPB_STEP_STORE)
        heap->observer->step(heap->observer, heap, step);
}

/* Hands a step to the observer. With none, the arguments are not even evaluated. */
#define HPB_STEP(heap, ...)                                                                        \
    G_STMT_START {                                                                                 \
        if (G_UNLIKELY((heap)->observer))                                                          \
            hpb_tell((heap), &(HpbStep){__VA_ARGS__});                                             \
    }                                                                                              \
    G_STMT_END

/* Hands over a step of one algorithm's own, with its sentence; see HpbWording. */
#define HPB_OWN_STEP(heap, sentence, ...)                                                          \
    HPB_STEP(heap, HPB_STEP_OWN, .wording = HPB_WORDING(sentence), __VA_ARGS__)

/* Initialise a span, and a step's extent with its label, from a block. */
#define HPB_SPAN(heap, block) .address = hpb_address(heap, block), .size = hpb_size(heap, block)
#define HPB_EXTENT(heap, block) HPB_SPAN(heap, block), .label = hpb_label(heap, block)

#define HPB_FOR_BLOCKS(heap, block)                                                                \
    for (HpbSlot block = hpb_after(heap, HPB_NO_SLOT); block; (block) = hpb_after(heap, block))
#define HPB_FOR_LISTED(heap, block)                                                                \
    for (HpbSlot block = hpb_next(heap, HPB_NO_SLOT); block; (block) = hpb_next(heap, block))

/* Block arithmetic. A record's pointer lasts only until the next block is made. */
static inline HpbRecord *hpb_record(const HpbHeap *heap, HpbSlot block) {
    return &heap->records[block];
}
static inline int64_t hpb_address(const HpbHeap *heap, HpbSlot block) {
    return heap->records[block].address;
}
static inline int64_t hpb_size(const HpbHeap *heap, HpbSlot block) {
    return heap->side ? heap->records[block].size : heap->books->size(heap, block);
}
static inline int64_t hpb_end(const HpbHeap *heap, HpbSlot block) {
    return hpb_address(heap, block) + hpb_size(heap, block);
}
static inline int64_t hpb_payload(const HpbHeap *heap, HpbSlot block) {
    return hpb_address(heap, block) + heap->settings.header;
}
static inline HpbSlot hpb_after(const HpbHeap *heap, HpbSlot block) {
    return heap->side ? heap->records[block].after : heap->books->after(heap, block);
}
static inline HpbSlot hpb_next(const HpbHeap *heap, HpbSlot block) {
    return heap->books->next(heap, block);
}
static inline bool hpb_is(const HpbHeap *heap, HpbSlot block, HpbBlockState state) {
    return heap->records[block].state == state;
}
static inline bool hpb_in_bump(const HpbHeap *heap, int64_t address) {
    return address >= heap->bump_start && address < heap->bump_end;
}
static inline bool hpb_order_is_size(HpbOrder order) {
    return order == HPB_ORDER_SIZE_UP || order == HPB_ORDER_SIZE_DOWN;
}

static inline HpbLabel hpb_label(const HpbHeap *heap, HpbSlot block) {
    HpbBlockId id = heap->records[block].id;
    return id < heap->lives->len ? g_array_index(heap->lives, HpbLife, id).label : HPB_NO_LABEL;
}
static inline bool hpb_hides_addresses(const HpbHeap *heap) {
    return heap->holes->len && !heap->settings.header && !heap->settings.footer;
}

/* Returns the block that `value` leads to, or HPB_NO_SLOT if it is no pointer or dangles. */
static inline HpbSlot hpb_target(const HpbHeap *heap, HpbValue value) {
    return value.kind == HPB_VALUE_POINTER && heap->records[value.slot].id == value.block
               ? value.slot
               : HPB_NO_SLOT;
}

/* Returns the pointer to a used block. */
static inline HpbValue hpb_pointer_to(const HpbHeap *heap, HpbSlot block) {
    return (HpbValue){hpb_payload(heap, block), block, heap->records[block].id, HPB_VALUE_POINTER};
}

/* Marks the operation as an error. Returns false. */
static inline bool hpb_refuse(const HpbHeap *heap, HpbCause cause, HpbName name, int64_t number,
                              int64_t bound) {
    HpbResult *result = heap->result;
    result->status = HPB_STATUS_ERROR;
    result->cause = cause;
    result->name = name;
    result->number = number;
    result->bound = bound;
    return false;
}

/* Marks the operation as failed for want of memory. Returns false. */
static inline bool hpb_fail(const HpbHeap *heap, HpbCause cause, int64_t number, int64_t bound) {
    hpb_refuse(heap, cause, HPB_NAME_NONE, number, bound);
    heap->result->status = HPB_STATUS_FAILED;
    return false;
}
