/* The parts of hpb_heap_apply(). Each notes what it did, or why it cannot, in the heap's result. */
#pragma once

#include "hpb-engine.h"

/* Gives a heap, which has only its settings and classes, its empty tables and private states. */
void hpb_tables_init(HpbHeap *heap);
/* Frees all that a heap holds. */
void hpb_heap_clear(HpbHeap *heap);

/* Evaluates an operand. On an error, refuses the operation and returns false. */
bool hpb_evaluate(HpbHeap *heap, const HpbPath *path, HpbValue *value);
/* Likewise, for an operand that must be a pointer to a block. */
bool hpb_evaluate_pointer(HpbHeap *heap, const HpbPath *path, HpbValue *pointer);
/* Likewise finds the word that `path` would write. */
bool hpb_find_word(HpbHeap *heap, const HpbPath *path, HpbPlace *place);
/* Stores `value` in that word, which gets its field's name. */
void hpb_write_word(HpbHeap *heap, const HpbPath *path, HpbPlace word, HpbValue value);
/* Applies an assignment, a write, a read or a print. */
void hpb_apply_words(HpbHeap *heap, const HpbOp *op);

/* Runs a full or minor collection. Returns false if it failed. */
bool hpb_collect(HpbHeap *heap, bool minor);
/* Starts a collection that pauses, or takes steps of it. */
void hpb_collect_in_part(HpbHeap *heap, const HpbOp *op);

/* Returns whether the machine takes such a request; if not, refuses the operation. */
bool hpb_check_request(HpbHeap *heap, int64_t request);
/* Returns a new used block, or realloc's own if the allocator has resized it; or else fails the
 * operation and returns none. */
HpbSlot hpb_allocate(HpbHeap *heap, int64_t request);
/* Applies malloc, calloc or realloc. */
void hpb_apply_allocate(HpbHeap *heap, const HpbOp *op);
/* Applies free or free-size. */
void hpb_apply_free(HpbHeap *heap, const HpbOp *op);

/* Adds or cuts an edge. */
void hpb_apply_edge(HpbHeap *heap, const HpbOp *op);

/* Applies push or pop. */
void hpb_apply_stack(HpbHeap *heap, const HpbOp *op);

/* Returns whether the operation's holes can be laid out, and gives `settings` their size; if not,
 * refuses it. */
bool hpb_holes_fit(HpbHeap *heap, const HpbOp *op, HpbSettings *settings);
/* Tiles a new heap with those holes. */
void hpb_holes_lay_out(HpbHeap *heap, const HpbOp *op);
/* These two do the same for given blocks. */
bool hpb_given_heap_fits(HpbHeap *heap, const HpbGivenHeap *given, HpbSettings *settings);
void hpb_given_heap_lay_out(HpbHeap *heap, const HpbGivenHeap *given);
/* Lists the free blocks in the order of `addresses`. */
void hpb_start_order(HpbHeap *heap, const HpbNumbers *addresses);
/* Makes next fit go on from the operation's block. */
void hpb_start_after(HpbHeap *heap, const HpbOp *op);

/* Refuses the operation if `settings` cannot work, and returns whether they can. */
static inline bool hpb_accept_settings(const HpbHeap *heap, const HpbSettings *settings) {
    heap->result->reason = hpb_settings_conflict(settings).reason;
    return !heap->result->reason || hpb_refuse(heap, HPB_CAUSE_CONFLICT, HPB_NAME_NONE, 0, 0);
}
