/* What algorithms are built from, and what the engine's files share. Each part uses only those
 * before it. */
#pragma once

#include "hpb-class.h"

/* hpb-words.c: names and payload words */

/* Returns what `place` holds, as stored: a pointer may dangle. */
HpbValue hpb_load(const HpbHeap *heap, HpbPlace place);
/* Stores a value without the write barrier. */
void hpb_put(HpbHeap *heap, HpbPlace place, HpbValue value);
/* Stores a value as the program does. */
void hpb_store(HpbHeap *heap, HpbPlace place, HpbValue value);
/* Makes the pointer in `place` lead to `block`, `distance` units further on, and reports it. */
void hpb_redirect(HpbHeap *heap, HpbPlace place, HpbSlot block, int64_t distance);
/* Returns the first written word of `block` from `*index` up and sets `*index`, or NULL. */
HpbStoredWord *hpb_word_from(const HpbHeap *heap, HpbSlot block, int64_t *index);
/* Returns `place` as people say it. */
HpbWordName hpb_word_name(const HpbHeap *heap, HpbPlace place);
/* Gives a word a field's name, unless it has it. It must be the word that hpb_find_field() gave. */
void hpb_name_word(HpbHeap *heap, HpbPlace word, HpbName field);
/* Enters what a word or an entry of the root set holds in the index of edges, or takes it out. */
void hpb_index_edge(HpbHeap *heap, HpbPlace place, HpbValue value, bool present);
/* Returns the places outside the blocks that lead to one, as HpbPlace: root, the root set, the
 * names as `heap->pointers` has them, and the pins. The caller owns the array. */
GArray *hpb_outside_places(const HpbHeap *heap);
/* Returns how many roots and words lead to each slot, owned by the caller. */
uint32_t *hpb_count_references(const HpbHeap *heap);
/* Forgets the words of a block. */
void hpb_drop_words(HpbHeap *heap, HpbSlot block);
/* Brings `heap->pointers` up to date: exactly the names that lead to a block, in order. Names
 * that a collector has just left dangling are noted in the result. */
void hpb_refresh_pointers(HpbHeap *heap);
/* Returns a stored value as the outside sees it: a pointer to a dead block dangles. */
HpbValue hpb_published(const HpbHeap *heap, HpbValue value);
/* Returns whether it was a collector that freed the block behind a dangling `value`. */
bool hpb_was_collected(const HpbHeap *heap, HpbValue value);

static inline HpbPlace hpb_named(HpbName name) { return (HpbPlace){.name = name}; }
static inline HpbPlace hpb_word_of(HpbSlot block, int64_t index) {
    return (HpbPlace){HPB_NAME_NONE, block, index};
}

static inline HpbPlace hpb_root_entry(int64_t index) {
    return (HpbPlace){HPB_NAME_ROOT_SET, .index = index};
}
static inline HpbPlace hpb_pin(HpbPinned pin) { return (HpbPlace){HPB_NAME_PINNED, .index = pin}; }

/* Returns whether what `place` holds is alive for that alone. */
static inline bool hpb_is_root(const HpbHeap *heap, HpbPlace place) {
    return place.name != HPB_NAME_NONE &&
           (heap->settings.roots == HPB_ROOTS_NAMES || place.name == HPB_NAME_ROOT ||
            place.name == HPB_NAME_ROOT_SET || place.name == HPB_NAME_PINNED);
}

/* Returns what the index of edges is sorted by. The root set is holder 0, and null target 0. */
static inline int64_t hpb_edge_pair(HpbBlockId holder, HpbBlockId target) {
    return (int64_t)holder << 32 | target;
}

/* Runs over the written words of a block. The body may change values but not add words. */
#define HPB_FOR_WORDS(heap, block, index)                                                          \
    for (int64_t index = 0; hpb_word_from(heap, block, &(index)); (index)++)

/* hpb-edges.c */

/* Finds the first word of `holder`, or with none of the root set, that leads to `target`. */
bool hpb_find_pointer(HpbHeap *heap, HpbSlot holder, HpbBlockId target, HpbPlace *place);
/* Returns the index of the first word that is blank or null, which may lie past the request. */
int64_t hpb_first_vacant_word(HpbHeap *heap, HpbSlot block);
/* Finds the index of a field; if there is none, returns false and gives the index it would get. */
bool hpb_find_field(const HpbHeap *heap, HpbSlot block, HpbName field, int64_t *index);

/* hpb-labels.c */

/* Labels a new block after `reference`, whose name may be none. */
void hpb_give_label(HpbHeap *heap, HpbSlot block, HpbReference reference);
/* Makes a block's label lead to its copy. */
void hpb_label_follows(HpbHeap *heap, HpbSlot copy);
/* Notes that the collection has reached a block, unless it has before. */
void hpb_note_reached(HpbHeap *heap, HpbSlot block);

/* Reports a step of an algorithm's own, which the operation's outcome then mentions too. */
static inline void hpb_remark(HpbHeap *heap, const HpbStep *step) {
    g_array_append_vals(heap->remarks, step, 1);
    if (heap->observer)
        heap->observer->step(heap->observer, heap, step);
}

/* hpb-blocks.c: the tiling */

/* Adds an unlisted block at the top of the tiling. */
HpbSlot hpb_append(HpbHeap *heap, int64_t address, int64_t size, HpbBlockState state);
/* Adds an unlisted free block where there is none, directly under `above` or with none last. The
 * heap's end stays. Only with side books. */
HpbSlot hpb_insert(HpbHeap *heap, int64_t address, int64_t size, HpbSlot above);
/* Moves the end of a block by `units`, over or off memory that belongs to no block. */
void hpb_stretch(HpbHeap *heap, HpbSlot block, int64_t units);
/* Cuts an unlisted free block of `size` off one end of a larger block, which is free, or
 * used and cut at its high end. */
HpbSlot hpb_cut(HpbHeap *heap, HpbSlot block, int64_t size, HpbCarve side);
/* Extends `block` over its unlisted free neighbour, which ceases to be. A used `block` extends
 * only upward. */
void hpb_absorb(HpbHeap *heap, HpbSlot block, HpbSlot neighbour);
/* Takes an unlisted block that is not in use out of the tiling, which must then be closed up. */
void hpb_remove(HpbHeap *heap, HpbSlot block);
/* Moves a used block down to `address`, over memory that belongs to no block. */
void hpb_move(HpbHeap *heap, HpbSlot block, int64_t address);
/* Swaps an unlisted free block with the used block directly over it. */
void hpb_slide(HpbHeap *heap, HpbSlot gap, HpbSlot block);
/* Changes an unlisted block's state. A block that becomes used must have its id and request. */
void hpb_set_state(HpbHeap *heap, HpbSlot block, HpbBlockState state);
/* Makes an unlisted free block the program's. */
void hpb_hand_out(HpbHeap *heap, HpbSlot block, HpbBlockId id, int64_t request);
/* Changes what a used block was requested as. */
void hpb_set_request(HpbHeap *heap, HpbSlot block, int64_t request);
/* Ends the life of a used block, so that all pointers to it dangle. It is left abandoned. */
void hpb_kill(HpbHeap *heap, HpbSlot block, bool collected);
/* Returns the last used block that starts at or below `address`, if any. */
HpbSlot hpb_used_up_to(HpbHeap *heap, int64_t address);

/* Returns the used block that holds `address`, if any. */
HpbSlot hpb_used_at(HpbHeap *heap, int64_t address);
/* Returns the block of any state that holds `address`, if any. */
HpbSlot hpb_block_at(HpbHeap *heap, int64_t address);
/* Returns the lowest used block allocated with exactly `request`, if any. */
HpbSlot hpb_used_with_request(HpbHeap *heap, int64_t request);

/* hpb-free-list.c: entering, leaving and merging */

/* Has the allocator give back what it has cached. */
static inline void hpb_flush(HpbHeap *heap) {
    if (heap->allocator->flush)
        heap->allocator->flush(heap);
}
/* Returns the free list as HpbSlot, owned by the caller. */
GArray *hpb_list_slots(const HpbHeap *heap);
/* Empties the list, leaving its blocks free but unlisted, and sends the rover to the head. */
void hpb_list_clear(HpbHeap *heap);
/* Sorts the list stably by `order`; LIFO and FIFO keep it as it is. Keeps the rover. */
void hpb_list_sort(HpbHeap *heap, HpbOrder order);
/* Switches to another order. */
void hpb_list_set_order(HpbHeap *heap, HpbOrder order);
/* Lists a free block by the order in force; a size order still needs hpb_list_settle(). */
void hpb_list_enter(HpbHeap *heap, HpbSlot block);
/* Sorts the list if a size order is in force. */
void hpb_list_settle(HpbHeap *heap);
/* Unlists a block, moving the rover on. */
void hpb_list_leave(HpbHeap *heap, HpbSlot block);
/* Reports `step` with the link of `holder` still at `old_target`, then that link's change. */
void hpb_report_relink(HpbHeap *heap, const HpbStep *step, HpbSlot holder, int64_t old_target);
/* Returns whether two blocks, `low` directly under `high`, are free and may become one. */
bool hpb_can_merge(const HpbHeap *heap, HpbSlot low, HpbSlot high);
/* Extends a free block over its free neighbour, listed or not, and reports it. */
void hpb_merge(HpbHeap *heap, HpbSlot block, HpbSlot neighbour);
/* Merges an unlisted free block with each listed neighbour that it may, and returns the result.
 * That is listed only if a neighbour stood in the right place in the list. */
HpbSlot hpb_merge_neighbours(HpbHeap *heap, HpbSlot block);
/* Merges and lists a newly free block by the rules in force. */
void hpb_list_return(HpbHeap *heap, HpbSlot block);
/* Merges every run of free blocks. */
void hpb_coalesce(HpbHeap *heap);

/* hpb-search.c: the fits */

/* Searches by walking the list, reporting each block and adding to `searched`. */
HpbSlot hpb_walk_list(HpbHeap *heap, int64_t need, int64_t *searched);

/* Searches likewise, but by the books' index unless the steps are watched. */
static inline HpbSlot hpb_list_search(HpbHeap *heap, int64_t need, int64_t *searched) {
    return heap->observer ? hpb_walk_list(heap, need, searched)
                          : heap->books->find(heap, need, searched);
}

/* hpb-carve.c: cutting blocks for requests. Each returns an unlisted free block for `need`. */

/* Returns whether serving `need` from a free block leaves a remainder to split off. */
static inline bool hpb_splits(const HpbHeap *heap, HpbSlot block, int64_t need) {
    return !heap->partitioned && hpb_size(heap, block) - need >= heap->settings.min_block;
}
/* Takes all of a listed block. */
HpbSlot hpb_take_whole(HpbHeap *heap, HpbSlot block, int64_t need);
/* Takes one end of a listed block. Any remainder keeps the slot, and its place in the list. */
HpbSlot hpb_split(HpbHeap *heap, HpbSlot block, int64_t need, HpbCarve side);
/* Takes from a listed block in the allocator's way. */
HpbSlot hpb_carve(HpbHeap *heap, HpbSlot block, int64_t need, HpbCarve side);
/* Searches the list and carves what it finds, or returns none. */
HpbSlot hpb_search_and_carve(HpbHeap *heap, int64_t need, int64_t *searched);
/* Takes from the bump space, or returns none. */
HpbSlot hpb_take_from_bump(HpbHeap *heap, int64_t need);
/* Adds `units` at the top, and gives them to the allocator. At the limit, fails the operation and
 * returns false. */
bool hpb_add_top(HpbHeap *heap, int64_t units);
/* Grows the heap likewise until its top block holds `need`. */
bool hpb_grow(HpbHeap *heap, int64_t need);
/* Returns the size of the largest free block. */
int64_t hpb_largest_free(const HpbHeap *heap);
/* Frees a used block, on the program's request or, if `collected`, the collector's. */
void hpb_release(HpbHeap *heap, HpbSlot block, bool collected);

/* hpb-compact.c */

/* Slides the used blocks of [start, end) down and updates all pointers. The free blocks there
 * must be unlisted. Returns the one that is left, if any. */
HpbSlot hpb_slide_down(HpbHeap *heap, int64_t start, int64_t end);
/* Compacts the space that the free list serves. Several holes become one. */
void hpb_compact(HpbHeap *heap);

/* hpb-mark.c and hpb-sweep.c: tracing */

/* Returns the roots that lead to a block, in order, as HpbPlace. The caller owns the array. */
GArray *hpb_roots(HpbHeap *heap);
/* Puts a white block on the work list, and returns whether it was marked already. */
bool hpb_shade(HpbHeap *heap, HpbSlot block);
/* Colours every reachable block black. All blocks must be white. */
void hpb_mark(HpbHeap *heap);
/* Reclaims the white blocks that the free list serves, rebuilds it and whitens the rest. */
void hpb_sweep(HpbHeap *heap);
/* Frees the garbage of [start, end) in place, unlisted and unmerged, and whitens the rest. */
void hpb_reclaim_range(HpbHeap *heap, int64_t start, int64_t end);

/* hpb-evacuate.c: Cheney's algorithm */

typedef struct HpbEvacuation HpbEvacuation;
struct HpbEvacuation {
    HpbHeap *heap;
    int64_t start, end; /* the space that is given up */
    /* Returns an unlisted free block for a copy. There must be room. */
    HpbSlot (*take)(HpbHeap *heap, int64_t size);
    /* Calls hpb_forward() on whatever leads into the space besides the roots. Optional. */
    void (*forward_more)(const HpbEvacuation *evacuation);
    bool stays_in_use; /* the emptied space is the bump space again, and not reserved */
};

/* Copies what is reachable out of the space, and makes one block of it. */
void hpb_evacuate(const HpbEvacuation *evacuation);
/* Updates the pointer in `place`, having copied its block if that is still to be done. */
void hpb_forward(const HpbEvacuation *evacuation, HpbPlace place);
