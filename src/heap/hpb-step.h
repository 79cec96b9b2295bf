/* The typed steps that the engine hands to an observer while it applies an operation. */
#pragma once

#include "hpb-lesson.h"
#include "hpb-op.h"

typedef struct HpbHeap HpbHeap;

/* `address` and `size` are always the extent concerned; comments name the other fields in use. */
typedef enum {
    /* Allocation */
    HPB_STEP_REQUEST,   /* request, need */
    HPB_STEP_HOP,       /* an implicit list's search passes a block that is not free */
    HPB_STEP_TOO_SMALL, /* need */
    HPB_STEP_FITS,      /* need. The search ends here. */
    HPB_STEP_LEADS,     /* need. The best or worst so far. */
    HPB_STEP_TRAILS,    /* leader */
    HPB_STEP_CHOSEN,    /* count: blocks examined */
    HPB_STEP_UNDER_STACK,
    HPB_STEP_BUMP,           /* to: the new free pointer */
    HPB_STEP_NO_FIT,         /* largest */
    HPB_STEP_NO_ROOM,        /* units: those left under the stack or in the bump space */
    HPB_STEP_RESCUE,         /* rescue */
    HPB_STEP_RESCUE_SKIPPED, /* rescue */
    HPB_STEP_GROW,
    HPB_STEP_SPLIT,     /* remainder */
    HPB_STEP_WHOLE,     /* units: the spare ones */
    HPB_STEP_PARTITION, /* likewise, where blocks are never split */
    HPB_STEP_CARRY,     /* realloc; from: the old block; units: words copied */
    HPB_STEP_RESIZE,    /* realloc in place */
    /* The free list */
    HPB_STEP_LINK, /* of the block at `address`, or with HPB_NOWHERE of the head; to */
    HPB_STEP_RELEASE,
    HPB_STEP_ABANDON, /* freed in a bump space */
    HPB_STEP_ENTER,   /* to: the block that follows it in the list */
    HPB_STEP_LEAVE,   /* leaves the list, to be merged */
    HPB_STEP_MERGE,   /* seam */
    HPB_STEP_SORT,    /* order */
    HPB_STEP_EMPTY_LIST,
    HPB_STEP_GATHER, /* holes are compacted; the extent is what is free */
    HPB_STEP_MOVE,   /* from */
    HPB_STEP_UPDATE, /* word, at `address` if in a block; from, to: the old and new pointer */
    /* Collection */
    HPB_STEP_ROOTS, /* count: roots that lead to a block */
    HPB_STEP_ROOT,  /* name, was_marked */
    HPB_STEP_GREY,  /* word, and from: its address; was_marked */
    HPB_STEP_BLACK, /* count: blocks left on the work list */
    HPB_STEP_KEEP,
    HPB_STEP_PASS, /* the sweep passes a free block */
    HPB_STEP_RECLAIM,
    HPB_STEP_COPY, /* from */
    HPB_STEP_SCAN,
    HPB_STEP_DISCARD, /* the evacuated space; count: garbage blocks left in it */
    /* The stack */
    HPB_STEP_LOWER_TOP, /* from: the old top; request */
    HPB_STEP_SAVE_TOP,  /* to: the old top */
    HPB_STEP_READ_TOP,  /* to: the saved top */
    /* Cells; `address` is a cell's number and `name` a list */
    HPB_STEP_CELL_TAKE, /* to: the new head of Free */
    HPB_STEP_CELL_FILL, /* key */
    HPB_STEP_CELL_LINK, /* of a cell, or with HPB_NOWHERE of the list's head; to */
    HPB_STEP_CELL_SEEK, /* key, sought */
    HPB_STEP_CELL_ROOT,
    HPB_STEP_CELL_MARK, /* to: the next cell */
    HPB_STEP_CELL_KEEP,
    HPB_STEP_CELL_RECLAIM, /* to: the old head of Free */
    /* A step that only one allocator or collector takes: wording, lesson, and whatever its wording
     * names. */
    HPB_STEP_OWN,
    HPB_STEP_STORE, /* by a user's allocator; key: its index in the transcript */

    /* Always last: the operation is complete. The extent is what it changed, if anything. */
    HPB_STEP_DONE,
} HpbStepKind;

/* A sentence that is marked for translation, but not translated. A field of the step stands in
 * braces: "{address}", "{remainder.size}", and "{last}" for the extent's last address. */
typedef struct {
    const char *sentence;
    const char *plural; /* the form for a `count` other than one, or NULL if there is none */
} HpbWording;

#define HPB_WORDING(one)                                                                           \
    { one, NULL }
#define HPB_COUNTED_WORDING(one, many)                                                             \
    { one, many }

typedef struct {
    int64_t address, size;
} HpbSpan;

/* A pointer that the program removed. */
typedef struct {
    HpbWordName word;
    HpbLabel target;
    int64_t operation;
} HpbCut;

typedef struct {
    HpbStepKind kind;
    HpbName name;
    int64_t address, size; /* size is 0 where no extent is concerned */
    HpbLabel label;        /* of the block there, if it has one */
    HpbWordName word;      /* that leads there, or is updated */
    HpbCut cut;
    int64_t operation; /* an earlier one, by number */
    int64_t from, to;  /* addresses */
    int64_t seam;      /* the address at which the upper of two merged blocks began */
    int64_t request, units;
    int64_t need, largest; /* whole sizes of blocks */
    HpbSpan leader;        /* the best or worst block so far */
    HpbSpan remainder;     /* what a split leaves free */
    int64_t count, old_count;
    int64_t key, sought;
    HpbRescue rescue;
    HpbOrder order;
    bool was_marked;
    bool in_stack;      /* the extent lies in the separate stack */
    HpbWording wording; /* of an own step; in any other, it replaces the usual one */
    HpbLesson lesson;   /* what an own step shows, if anything */
} HpbStep;

/* Embed this as the first member of a struct of your own. */
typedef struct HpbObserver HpbObserver;
struct HpbObserver {
    /* Called once the step has happened. `heap` may be read and copied, though links, marks
     * and pointers may be half rewritten; it must not be kept. */
    void (*step)(HpbObserver *self, const HpbHeap *heap, const HpbStep *step);
};
