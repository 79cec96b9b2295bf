/* A simulated heap: the one function that changes it, and the questions that it answers. */
#pragma once

#include "hpb-step.h"

typedef struct {
    int64_t operations, failed, searched, allocations;
    int64_t errors, first_error, first_unserved; /* the last two number operations, from 1 */
    int64_t live_blocks, live_requested, peak_requested;
    int64_t heap_size, free_blocks, free_total, largest_free;
    int64_t collections, words_marked, words_swept, words_copied;
    double utilisation, fragmentation;
} HpbMetrics;

/* What the checker found wrong. */
typedef enum {
    HPB_FAULT_NONE,
    HPB_FAULT_TILING,
    HPB_FAULT_LIST_CYCLE,
    HPB_FAULT_LIST_MEMBERS,
    HPB_FAULT_POINTER,
    HPB_FAULT_STACK,
    HPB_FAULT_TOTALS,
    HPB_FAULT_COLLECTOR,
    HPB_FAULT_ALLOCATOR,
} HpbFault;

typedef struct {
    int64_t key;
    int32_t next;
    bool has_key, marked, garbage, free;
} HpbCell;

/* A name with what it holds. In the cells engine, a list with its head as an integer. */
typedef struct {
    HpbName name;
    HpbValue value;
} HpbBinding;

/* A written word of a payload. */
typedef struct {
    int64_t index;
    HpbName name; /* or HPB_NAME_NONE */
    HpbValue value;
    bool remembered;
} HpbField;

/* Returns an empty heap, owned by the caller. `settings` must have no conflict. */
HpbHeap *hpb_heap_new(const HpbSettings *settings);

/* Returns an independent copy, owned by the caller. */
HpbHeap *hpb_heap_copy(const HpbHeap *heap);

/* Frees `heap`, which may be NULL. */
void hpb_heap_free(HpbHeap *heap);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbHeap, hpb_heap_free)

/* Applies `op` and fills `result`. An error changes nothing but the count of operations.
 * `observer` may be NULL. A heap, even a const one, belongs to one thread at a time. */
void hpb_heap_apply(HpbHeap *heap, const HpbOp *op, HpbObserver *observer, HpbResult *result);

/* Returns the error that any operation of `kind` would be on this heap, or HPB_CAUSE_NONE. */
HpbCause hpb_heap_refusal(const HpbHeap *heap, HpbOpKind kind);

#define HPB_LOOK_AHEAD 12 /* operations */

/* The names that are used so many operations from now, and given up after three, two and one
 * quarter of that. Any may be HPB_NAME_NONE. */
typedef struct {
    HpbName used, far, nearer, nearest;
} HpbComing;

/* Warms the cache for what is to come. Call it before each operation of a long run. */
void hpb_heap_look_ahead(const HpbHeap *heap, const HpbComing *coming);

/* Likewise, before the first of `count` `ops`. */
static inline void hpb_heap_look_ahead_in(const HpbHeap *heap, const HpbOp *ops, size_t count) {
    if (count > HPB_LOOK_AHEAD)
        hpb_heap_look_ahead(
            heap,
            &(HpbComing){MIN(ops[HPB_LOOK_AHEAD].place_name, ops[HPB_LOOK_AHEAD].target),
                         ops[HPB_LOOK_AHEAD * 3 / 4].place_name, ops[HPB_LOOK_AHEAD / 2].place_name,
                         ops[HPB_LOOK_AHEAD / 4].place_name});
}

/* Runs the checker, and returns the first fault found. Only for a heap between operations. */
HpbFault hpb_heap_check(const HpbHeap *heap);

/* Returns the settings in force, owned by the heap. */
const HpbSettings *hpb_heap_settings(const HpbHeap *heap);

/* Returns the heap's present size in units or cells, after growth and without overhead. */
int64_t hpb_heap_size(const HpbHeap *heap);

/* Returns roughly the bytes that a copy takes. */
size_t hpb_heap_bytes(const HpbHeap *heap);

/* Returns the metrics so far. */
HpbMetrics hpb_heap_metrics(const HpbHeap *heap);

/* Returns how many allocations have succeeded. Unlike the metrics, costs nothing. */
int64_t hpb_heap_allocations(const HpbHeap *heap);

/* Returns how many free blocks the last allocation examined. */
int64_t hpb_heap_last_searched(const HpbHeap *heap);

/* Returns what `name` holds. */
HpbValue hpb_heap_name(const HpbHeap *heap, HpbName name);

/* Returns what a name means: the variable, or else the label, or else an unset value. */
HpbValue hpb_heap_lookup(const HpbHeap *heap, HpbReference reference);

/* Returns the label of a block, even of one that is gone. A trace's blocks have none. */
HpbLabel hpb_heap_label(const HpbHeap *heap, HpbBlockId block);

/* Returns the entries of the root set as HpbValue, null where cut. The caller owns the array. */
GArray *hpb_heap_root_set(const HpbHeap *heap);

/* Returns one entry of the root set, or an unset value past its end. */
HpbValue hpb_heap_root_entry(const HpbHeap *heap, int64_t index);

/* Returns the blocks, as HpbBlockId, in the order in which the last collection first reached them.
 * Owned by the heap. */
const GArray *hpb_heap_reached(const HpbHeap *heap);

/* Returns how many roots and words lead to the block of `pointer`. Takes linear time, unless the
 * collector keeps counts. */
int64_t hpb_heap_references(const HpbHeap *heap, HpbValue pointer);

/* Returns the HpbLabel of the blocks that the collector freed in the last operation, owned by the
 * heap. */
const GArray *hpb_heap_reclaimed(const HpbHeap *heap);

/* Returns the HpbStep that the last operation's outcome should mention, owned by the heap. */
const GArray *hpb_heap_remarks(const HpbHeap *heap);

/* Returns whether a collection has been started and not finished. */
bool hpb_heap_is_collecting(const HpbHeap *heap);

/* Returns whether a user's allocator has gone wrong in it, so that nothing more can be done. */
bool hpb_heap_is_stopped(const HpbHeap *heap);

/* Returns whether holes or a starting heap have been given, and nothing has been done to them. */
bool hpb_heap_is_as_given(const HpbHeap *heap);

/* Returns how many holes or partitions the heap is made of: 0 unless it started as such. */
uint32_t hpb_heap_n_holes(const HpbHeap *heap);

/* Returns the extent of a hole, numbered from 1, with whatever has been placed in it. */
HpbSpan hpb_heap_hole(const HpbHeap *heap, uint32_t number);

/* Returns the number of the hole that holds `address`, or 0 if there is none. */
uint32_t hpb_heap_hole_at(const HpbHeap *heap, int64_t address);

/* Returns whether people should see only numbered holes. Their addresses are then our own device,
 * as they are not where blocks have headers. */
bool hpb_heap_hides_addresses(const HpbHeap *heap);

/* Returns whether the holes are fixed partitions. */
bool hpb_heap_is_partitioned(const HpbHeap *heap);

/* Returns every assigned name but root, in order of first appearance, as HpbBinding; with
 * `live_only`, just those that lead to a block. The caller owns the array. */
GArray *hpb_heap_bindings(const HpbHeap *heap, bool live_only);

/* Returns up to `most` written words of a block from index `from` up, as HpbField. The caller
 * owns the array. */
GArray *hpb_heap_fields(const HpbHeap *heap, HpbBlockId block, int64_t from, guint most);

/* Reads `pointer[index]` without changing anything. Returns false where reading is an error. */
bool hpb_heap_peek(const HpbHeap *heap, HpbValue pointer, int64_t index, HpbValue *value);

/* Returns the address of the first block on the free list, or HPB_NOWHERE. */
int64_t hpb_heap_head(const HpbHeap *heap);

/* Returns the top of the separate stack. */
int64_t hpb_heap_top(const HpbHeap *heap);

/* Returns the saved top in the separate stack at `address`, or an unset value. */
HpbValue hpb_heap_stack_word(const HpbHeap *heap, int64_t address);

/* Cells only: returns cell `number`, from 1 to the heap's size. */
HpbCell hpb_heap_cell(const HpbHeap *heap, int64_t number);

/* Cells only: returns how many cells are on `list`. */
int64_t hpb_heap_list_length(const HpbHeap *heap, HpbName list);
