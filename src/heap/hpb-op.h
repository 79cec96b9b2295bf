/* Operations, the values that they handle, and their results. */
#pragma once

#include "hpb-settings.h"

/* A variable or list, by number. The engine never sees the text of a name. */
typedef uint32_t HpbName;
#define HPB_NAME_ROOT ((HpbName)0)
#define HPB_NAME_L1 ((HpbName)1) /* this and the next two: the cells engine only */
#define HPB_NAME_L2 ((HpbName)2)
#define HPB_NAME_FREE ((HpbName)3)
#define HPB_NAME_NULL ((HpbName)(UINT32_MAX - 1)) /* the operand `null` */
#define HPB_NAME_PINNED                                                                            \
    ((HpbName)(UINT32_MAX - 2)) /* as a root: a block that the operation needs */
#define HPB_NAME_ROOT_SET ((HpbName)(UINT32_MAX - 3)) /* as a root: an entry of the root set */
#define HPB_NAME_NONE ((HpbName)UINT32_MAX)

/* The address of nothing: null, and the end of a list. */
#define HPB_NOWHERE INT64_C(-1)

/* Blocks with a mapping of their own lie from here up, far above the heap. */
#define HPB_MAPPINGS_START INT64_C(0x7f0000000000)

/* A block's identity, which survives a move and is never used again; 0 is no block's. Later blocks
 * have higher ones. */
typedef uint32_t HpbBlockId;

/* What a block is called for life: "a" for (a, 1), "a_2" for (a, 2), and "o2" for (none, 2). */
typedef struct {
    HpbName name;
    uint32_t ordinal; /* 0: there is no label */
} HpbLabel;

#define HPB_NO_LABEL ((HpbLabel){0})

/* A name as written. It means the variable if there is one, and otherwise a label: (name, 1),
 * unless it is spelt like `label`. */
typedef struct {
    HpbName name;
    HpbLabel label;
} HpbReference;

/* Where a value is kept, as people say it: "x", "a[1]" or "a.next". */
typedef struct {
    HpbName name;  /* of a variable, or HPB_NAME_NONE for a word: */
    HpbName field; /* or HPB_NAME_NONE */
    HpbLabel holder;
    int64_t index;
} HpbWordName;

typedef enum {
    HPB_VALUE_UNSET, /* a name never assigned, or a blank word */
    HPB_VALUE_NULL,
    HPB_VALUE_INTEGER,
    HPB_VALUE_POINTER,
    HPB_VALUE_DANGLING,
    HPB_VALUE_FRAME, /* an address in the separate stack */
} HpbValueKind;

typedef struct {
    int64_t number; /* the integer or address */
    uint32_t slot;  /* private to the engine */
    HpbBlockId block : 29;
    HpbValueKind kind : 3;
} HpbValue;

typedef enum {
    HPB_OP_ALLOCATE,  /* target = malloc(value) */
    HPB_OP_CALLOC,    /* target = calloc(place, value) */
    HPB_OP_REALLOC,   /* target = realloc(place, value) */
    HPB_OP_FREE,      /* free(place) */
    HPB_OP_FREE_SIZE, /* free-size(value) */
    HPB_OP_ASSIGN,    /* target = value */
    HPB_OP_WRITE,     /* *place = value */
    HPB_OP_READ,      /* target = *place; the target may be absent */
    HPB_OP_PRINT,     /* value */
    HPB_OP_PUSH,      /* target = push(value); the target may be absent */
    HPB_OP_POP,
    HPB_OP_INSERT, /* insert(target, value) */
    HPB_OP_DELETE, /* delete(target, value) */
    HPB_OP_COLLECT,
    HPB_OP_COLLECT_MINOR,
    HPB_OP_COLLECT_START,
    HPB_OP_COLLECT_STEP, /* `value` steps */
    HPB_OP_COALESCE,
    HPB_OP_COMPACT,
    HPB_OP_LINK,        /* place -> value */
    HPB_OP_CUT,         /* cut place -> value */
    HPB_OP_HOLES,       /* numbers: their sizes */
    HPB_OP_START,       /* given */
    HPB_OP_START_ORDER, /* numbers: the free blocks' addresses */
    HPB_OP_START_AFTER, /* place */
    HPB_OP_STATUS,
    HPB_OP_CHECK,
    HPB_OP_SET, /* changes `setting` to value (and place); not counted as an operation */

} HpbOpKind;

typedef struct {
    uint32_t count;
    int64_t numbers[];
} HpbNumbers;

typedef struct {
    HpbReference owner; /* with HPB_NAME_NONE, the block is free */
    int64_t size;
} HpbGivenBlock;

typedef struct {
    uint32_t count;
    HpbGivenBlock blocks[];
} HpbGivenHeap;

/* One step from a pointer to a word: ".field" or, with HPB_NAME_NONE, "[index]". */
typedef struct {
    HpbName field;
    int64_t index;
    bool arrow; /* it has to be written "->field", since ".field" would mean something else */
} HpbSelector;

/* An operand in full: a name, `depth` selectors, and a number to add. */
typedef struct {
    HpbReference start;
    uint32_t depth;
    const HpbSelector *selectors;
    int64_t offset;
} HpbPath;

/* The operands of an operation for which names and numbers are not enough. A place that is read or
 * written is the word of its last selector, and so is a target that has selectors. */
typedef struct {
    HpbPath target, place, value;
    HpbSelector selectors[]; /* of all three */
} HpbPaths;

/* An operand is a name plus a number; with HPB_NAME_NONE it is the number alone. What the pointers
 * lead to is borrowed. */
typedef struct {
    HpbOpKind kind : 8;
    HpbSetting setting : 8;
    bool traced : 1; /* from a real program: may ask for 0, and a failed realloc keeps its name */
    bool has_paths : 1;    /* `paths` holds the operands */
    bool labels : 1;       /* an allocation's target is only a label */
    bool default_size : 1; /* an allocation is of one object; `value_name` is its type, if any */
    bool whole : 1;        /* holes are fixed partitions */
    bool finishes : 1;     /* a collection is written `collect finish` */
    bool zeroed : 1;       /* a real program's allocation was a calloc */
    uint8_t boundary;      /* it asked for an address that 2 to this power divides */
    HpbName target, place_name, value_name;
    union {
        int64_t place;
        const HpbNumbers *numbers;
        const HpbGivenHeap *given;
        const HpbPaths *paths;
    };
    int64_t value;
} HpbOp;

/* These three return an operation's operands in full. */
static inline HpbPath hpb_op_target(const HpbOp *op) {
    return op->has_paths ? op->paths->target : (HpbPath){{op->target}};
}
static inline HpbPath hpb_op_place(const HpbOp *op) {
    return op->has_paths ? op->paths->place : (HpbPath){{op->place_name}, .offset = op->place};
}
static inline HpbPath hpb_op_value(const HpbOp *op) {
    HpbPath path = op->has_paths ? op->paths->value : (HpbPath){{op->value_name}};
    path.offset = op->value;
    return path;
}

/* Frees what an operation's pointers lead to, for whoever owns that. */
static inline void hpb_op_clear(HpbOp *op) {
    if (op->has_paths || op->kind == HPB_OP_HOLES || op->kind == HPB_OP_START ||
        op->kind == HPB_OP_START_ORDER)
        g_free((HpbPaths *)op->paths);
    op->paths = NULL;
}

/* Returns whether `kind` says how the heap starts. */
static inline bool hpb_op_lays_out(HpbOpKind kind) {
    return kind == HPB_OP_HOLES || kind == HPB_OP_START || kind == HPB_OP_START_ORDER ||
           kind == HPB_OP_START_AFTER;
}

/* Returns an operation of `kind` with no target and with both operands the number 0. */
static inline HpbOp hpb_op(HpbOpKind kind) {
    return (HpbOp){.kind = kind,
                   .target = HPB_NAME_NONE,
                   .place_name = HPB_NAME_NONE,
                   .value_name = HPB_NAME_NONE};
}

/* Returns whether `kind` asks for a block. */
static inline bool hpb_op_allocates(HpbOpKind kind) {
    return kind == HPB_OP_ALLOCATE || kind == HPB_OP_CALLOC || kind == HPB_OP_REALLOC;
}

/* Returns whether the operation may ask the heap for a block or a cell. */
static inline bool hpb_op_requests(HpbOpKind kind) {
    return hpb_op_allocates(kind) || kind == HPB_OP_INSERT || kind == HPB_OP_LINK;
}

/* Returns whether `op` answers a question and changes nothing. */
static inline bool hpb_op_only_looks(const HpbOp *op) {
    return op->kind == HPB_OP_STATUS || op->kind == HPB_OP_CHECK || op->kind == HPB_OP_PRINT ||
           (op->kind == HPB_OP_READ && op->target == HPB_NAME_NONE);
}

typedef enum { HPB_STATUS_OK, HPB_STATUS_FAILED, HPB_STATUS_ERROR } HpbStatus;

/* Why an operation warned, failed or was an error. Comments name the result's fields. */
typedef enum {
    HPB_CAUSE_NONE,
    /* Warnings */
    HPB_CAUSE_STACK_LOW,
    HPB_CAUSE_MISSED_NEIGHBOURS, /* number, bound: their addresses */
    HPB_CAUSE_NOTHING_WON,
    /* Failures */
    HPB_CAUSE_NO_MEMORY,
    HPB_CAUSE_FRAGMENTED,
    HPB_CAUSE_STACK_BLOCKED,  /* number: free units directly under the stack */
    HPB_CAUSE_BUMP_FULL,      /* number: units left */
    HPB_CAUSE_OLD_SPACE_FULL, /* number: units to promote */
    HPB_CAUSE_GROWTH_LIMIT,   /* bound: the limit */
    HPB_CAUSE_STACK_FULL,     /* number: top */
    HPB_CAUSE_NO_CELL,        /* number: garbage cells */
    /* Errors */
    HPB_CAUSE_BAD_SIZE,      /* number */
    HPB_CAUSE_REQUEST_RANGE, /* number */
    HPB_CAUSE_UNKNOWN_NAME,  /* name */
    HPB_CAUSE_DOUBLE_FREE,   /* name; bound: 1 if collected */
    HPB_CAUSE_DANGLING,      /* name; bound: 1 if collected */
    HPB_CAUSE_NOT_A_BLOCK,   /* number; bound: the enclosing block's pointer or HPB_NOWHERE */
    HPB_CAUSE_NOT_A_POINTER, /* name, number */
    HPB_CAUSE_NOT_A_NUMBER,  /* name */
    HPB_CAUSE_NULL_POINTER,  /* name */
    HPB_CAUSE_BAD_INDEX,     /* name; number: the index; bound: the request */
    HPB_CAUSE_OVERFLOW,
    HPB_CAUSE_NO_SUCH_SIZE, /* number */
    HPB_CAUSE_STACK_EMPTY,
    HPB_CAUSE_NOT_ON_TOP,
    HPB_CAUSE_NO_STACK,
    HPB_CAUSE_NEEDS_CELLS,
    HPB_CAUSE_NEEDS_BLOCKS,
    HPB_CAUSE_IMMOVABLE,
    HPB_CAUSE_CANNOT_SLIDE,
    HPB_CAUSE_NO_NURSERY,
    HPB_CAUSE_CANNOT_PAUSE,
    HPB_CAUSE_UNDER_WAY,
    HPB_CAUSE_NOT_UNDER_WAY,
    HPB_CAUSE_MISSING_KEY, /* name, number */
    HPB_CAUSE_FREE_IS_NO_LIST,
    HPB_CAUSE_SETTING_FIXED,
    HPB_CAUSE_CONFLICT, /* reason */
    HPB_CAUSE_HOLES_LATE,
    HPB_CAUSE_HOLES_RULES,
    HPB_CAUSE_HOLE_TOO_SMALL, /* number */
    HPB_CAUSE_START_LATE,
    HPB_CAUSE_START_RULES,
    HPB_CAUSE_NO_START,
    HPB_CAUSE_BLOCK_TOO_SMALL, /* this and the next four: number: its address; size */
    HPB_CAUSE_BLOCK_UNALIGNED,
    HPB_CAUSE_BLOCK_HOLDS_NOTHING,
    HPB_CAUSE_NOT_A_BUDDY,
    HPB_CAUSE_BUDDIES_APART,
    HPB_CAUSE_NOT_FREE,      /* number */
    HPB_CAUSE_FREE_LEFT_OUT, /* number */
    HPB_CAUSE_ORDER_IS_FIXED,
    HPB_CAUSE_LABEL_TAKEN,  /* name */
    HPB_CAUSE_NO_FREE_WORD, /* name; number: the words that it has */
    HPB_CAUSE_NO_SUCH_EDGE, /* name, label */
    HPB_CAUSE_BAD_COUNT,    /* number */
    HPB_CAUSE_NOT_A_CALL,   /* a user's allocator has no such operation */
    HPB_CAUSE_MISHAP,       /* the transcript's; name: of the block that it harms */
    HPB_CAUSE_STOPPED,      /* by an earlier one */
    HPB_CAUSE_CORRUPT,      /* number: an HpbFault */
    HPB_N_CAUSES,
} HpbCause;

#define HPB_MAX_LOST_NAMES 6

/* What one operation did. Sizes are whole sizes. */
typedef struct {
    HpbStatus status;
    HpbCause cause;
    HpbName name; /* these three detail the cause */
    int64_t number, bound;
    const HpbSelector *selectors; /* the operation's, of which `depth` follow `name` */
    uint32_t depth;
    const char *reason; /* of a conflict: marked for translation */

    HpbValue value;         /* the pointer, frame, cell or word returned; unset if none */
    int64_t block, size;    /* the block or frame handed out, freed or written; or the need */
    HpbLabel label;         /* of that block, or of the one that a value or an edge leads to */
    HpbWordName word;       /* that was written */
    HpbLabel introduced[2]; /* the objects that an edge allocated */
    uint32_t n_introduced;
    uint32_t hole;     /* that an allocation went in, from 1; 0 if none */
    int64_t remainder; /* what that left of the free block */
    int64_t request, searched;
    int64_t free_total, largest_free;            /* after a failure */
    bool can_coalesce, can_compact, can_collect; /* which of them may make room */
    bool holes_apart;                            /* the heap is holes that never merge */

    bool collected, compacted;
    bool mapped;         /* the block lies in a mapping of its own, outside the heap */
    const char *outcome; /* the allocator's sentence on where it came from or went, or NULL */
    int64_t grown, trimmed, merges, moved, reclaimed_blocks, reclaimed_units;
    int64_t gathered; /* the size of the one hole that compacting holes has left */
    int64_t advanced; /* steps taken by a collection that pauses */
    uint32_t n_lost;  /* names that a collection left dangling; the first few follow */
    HpbName lost[HPB_MAX_LOST_NAMES];
} HpbResult;
