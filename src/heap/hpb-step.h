/* The typed steps that the engine hands to an observer while it applies an operation. */
#pragma once

#include "hpb-op.h"

typedef struct HpbHeap HpbHeap;

/* `address` and `size` are always the extent concerned; comments give the other fields. */
typedef enum {
    /* Allocation */
    HPB_STEP_REQUEST,   /* amount: the request; other: the block's size */
    HPB_STEP_TOO_SMALL, /* amount: the need */
    HPB_STEP_FITS,      /* amount: the need. The search ends here. */
    HPB_STEP_LEADS,     /* amount: the need. The best or worst so far. */
    HPB_STEP_TRAILS,    /* other, amount: the leader's address and size */
    HPB_STEP_CHOSEN,    /* amount: blocks examined */
    HPB_STEP_UNDER_STACK,
    HPB_STEP_BUMP,           /* other: the new free pointer */
    HPB_STEP_NO_FIT,         /* amount: the free total; other: the largest free block */
    HPB_STEP_NO_ROOM,        /* under the stack or in the bump space; other: the units there */
    HPB_STEP_RESCUE,         /* amount: an HpbRescue */
    HPB_STEP_RESCUE_SKIPPED, /* amount: an HpbRescue */
    HPB_STEP_GROW,
    HPB_STEP_SPLIT, /* other, amount: the remainder's address and size */
    HPB_STEP_HALVE, /* other: the upper half's address */
    HPB_STEP_WHOLE, /* amount: spare units; other: 1 for a fixed partition */
    HPB_STEP_CARRY, /* realloc; other: the old block; amount: words copied */
    /* The free list */
    HPB_STEP_LINK, /* address: the block whose link changes, or HPB_NOWHERE for the head;
                      other: where it now leads */
    HPB_STEP_RELEASE,
    HPB_STEP_ABANDON, /* freed in a bump space */
    HPB_STEP_ENTER,   /* other: the block that follows it in the list */
    HPB_STEP_LEAVE,   /* leaves the list, to be merged */
    HPB_STEP_MERGE,   /* other: the upper part's address */
    HPB_STEP_SORT,    /* amount: an HpbOrder */
    HPB_STEP_EMPTY_LIST,
    HPB_STEP_MOVE,   /* other: the old address */
    HPB_STEP_UPDATE, /* name, or else the word; other, amount: the old and new pointer */
    /* Collection */
    HPB_STEP_ROOTS, /* amount: roots that lead to a block */
    HPB_STEP_ROOT,  /* name; amount: 1 if the block was already marked */
    HPB_STEP_GREY,  /* other: the word that leads here; amount: 1 if already marked */
    HPB_STEP_BLACK, /* amount: blocks left on the work list */
    HPB_STEP_KEEP,
    HPB_STEP_PASS, /* the sweep passes a free block */
    HPB_STEP_RECLAIM,
    HPB_STEP_FLIP, /* the extent is the to-space */
    HPB_STEP_COPY, /* other: the old address */
    HPB_STEP_SCAN,
    HPB_STEP_DISCARD,   /* the evacuated space; amount: garbage blocks left in it */
    HPB_STEP_MINOR,     /* the extent is the nursery; amount: remembered words */
    HPB_STEP_OLD_SHORT, /* amount: units to promote */
    HPB_STEP_REMEMBER,  /* the word; other: the young pointer in it */
    HPB_STEP_COUNT,     /* other, amount: the old and new count */
    HPB_STEP_RECOUNT,
    /* The stack */
    HPB_STEP_LOWER_TOP, /* other: the old top */
    HPB_STEP_SAVE_TOP,  /* other: the old top */
    HPB_STEP_READ_TOP,  /* other: the saved top */
    /* Cells; `address` is a cell's number and `name` a list */
    HPB_STEP_CELL_TAKE, /* other: the new head of Free */
    HPB_STEP_CELL_FILL, /* amount: the key */
    HPB_STEP_CELL_LINK, /* address: HPB_NOWHERE for the list's head; other: where it now leads */
    HPB_STEP_CELL_SEEK, /* amount: its key; other: the key sought */
    HPB_STEP_CELL_ROOT,
    HPB_STEP_CELL_MARK,
    HPB_STEP_CELL_KEEP,
    HPB_STEP_CELL_RECLAIM, /* other: the old head of Free */
    /* Always last: the operation is complete. The extent is what it changed, if anything. */
    HPB_STEP_DONE,
} HpbStepKind;

typedef struct {
    HpbStepKind kind;
    HpbName name;
    int64_t address, size; /* size is 0 where no extent is concerned */
    int64_t other, amount;
    bool in_stack; /* the extent lies in the separate stack */
} HpbStep;

/* Embed this as the first member of a struct of your own. */
typedef struct HpbObserver HpbObserver;
struct HpbObserver {
    /* Called once the step has happened. `heap` may be read and copied, though links, marks
     * and pointers may be half rewritten; it must not be kept. */
    void (*step)(HpbObserver *self, const HpbHeap *heap, const HpbStep *step);
};
