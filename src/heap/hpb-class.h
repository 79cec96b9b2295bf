/* What an allocator or a collector implements. It builds on hpb-engine.h. */
#pragma once

#include "hpb-algorithm.h"
#include "hpb-heap-private.h"

/* Private state. Each algorithm's file defines the struct for itself; it starts as zeros, and a
 * copy of the heap copies it bit by bit. */
typedef struct {
    size_t size;
    /* These four are for a state that owns memory. */
    void (*init)(HpbHeap *heap);
    /* Gives `copy` its own of whatever its state still shares with the original. */
    void (*unshare)(HpbHeap *copy);
    void (*clear)(HpbHeap *heap);
    size_t (*bytes)(const HpbHeap *heap);
    /* Replaces each slot that it holds by `new_slot[slot]`. Without this, a long trace's seeks are
     * slower, since its checkpoints cannot be packed. */
    void (*renumber)(HpbHeap *copy, const HpbSlot *new_slot);
} HpbStateClass;

/* Only `take` and `give_back` are required. */
struct HpbAllocatorClass {
    HpbAllocator about;
    HpbStateClass state;

    /* Sets what choosing this allocator fixes. */
    void (*imply)(HpbSettings *settings);
    /* Says why it cannot work with `settings` and `collector`, if it cannot. */
    HpbConflict (*conflict)(const HpbSettings *settings, const HpbCollector *collector);
    /* Rounds a block's size up to one that it hands out; `rounding` words a request so raised. */
    int64_t (*round)(int64_t size);
    HpbWording rounding;

    /* Returns an unlisted free block for `need`, or none, and adds the blocks examined.
     * `heap->op` is the call. A realloc has its block pinned as HPB_PIN_OLD, and an allocator with
     * its own order of work may return that very block, having made it hold `need`. */
    HpbSlot (*take)(HpbHeap *heap, int64_t need, int64_t *searched);
    /* Cuts an unlisted block for `need` out of a listed one, instead of hpb_split(). */
    HpbSlot (*carve)(HpbHeap *heap, HpbSlot block, int64_t need, HpbCarve side);
    /* Merges and lists an unlisted free block. */
    void (*give_back)(HpbHeap *heap, HpbSlot block);
    /* Returns whether two free neighbours may become one. Without it, any may. */
    bool (*may_merge)(const HpbHeap *heap, HpbSlot low, HpbSlot high);
    /* Makes the top block hold `need` by hpb_add_top(), instead of adding the least growth. */
    bool (*grow)(HpbHeap *heap, int64_t need);
    /* Makes a used block hold `need` where it is, or returns false and changes nothing. */
    bool (*resize)(HpbHeap *heap, HpbSlot block, int64_t need);

    /* Several lists: the bin, from 0 to 63, of a size. Larger sizes never have lower bins. A search
     * goes up from the request's bin. The books then keep the bins apart, and a listed block must
     * leave its list before its size changes. */
    int (*bin_of)(int64_t size);
    bool bins_are_exact; /* a bin holds one size only, in address order */
    /* Names the list that holds a free or cached block. Required with bins or a cache. */
    HpbListName (*list_of)(const HpbHeap *heap, HpbSlot block);

    /* With both of these it keeps all its lists itself, in the records' `listed`, `list` and links,
     * and its heap starts with no memory. `next_free` runs over the free blocks as `next_cached`
     * does over the cached. */
    HpbSlot (*next_free)(const HpbHeap *heap, HpbSlot block);
    int64_t (*largest)(const HpbHeap *heap);

    /* A cache, with all three or none. `cache` is offered each unlisted block that the program
     * frees, and returns whether it has made it HPB_BLOCK_CACHED. */
    bool (*cache)(HpbHeap *heap, HpbSlot block);
    /* Runs over the cached blocks, list by list. HPB_NO_SLOT stands at either end. */
    HpbSlot (*next_cached)(const HpbHeap *heap, HpbSlot block);
    /* Gives every cached block back, as before a collection, merging or compaction. */
    void (*flush)(HpbHeap *heap);

    /* With all three of these, only the blocks in use have records. `survey` adds the others to
     * those, `measure` gives the heap's size and what is free, and `word` reads its own words. */
    void (*survey)(HpbSurvey *survey);
    void (*measure)(const HpbHeap *heap, HpbMetrics *metrics);
    HpbWord (*word)(const HpbHeap *heap, const HpbBlock *block, int64_t address);

    /* Returns whether its own invariants hold. The heap's are checked first. */
    bool (*check)(const HpbHeap *heap);
};

/* Only `collect` is required. */
struct HpbCollectorClass {
    HpbCollector about;
    HpbStateClass state;

    /* Says why it cannot work with `settings`, if it cannot. */
    HpbConflict (*conflict)(const HpbSettings *settings);
    /* Tiles a new heap, instead of one free block. */
    void (*lay_out)(HpbHeap *heap);
    /* Names the two spaces that it divides the heap into. */
    void (*name_spaces)(const HpbHeap *heap, HpbSpace spaces[HPB_N_SPACES]);

    /* The program has a new block. */
    void (*allocated)(HpbHeap *heap, HpbSlot block);
    /* The write barrier: `place` held `old` and now holds `value`. */
    void (*stored)(HpbHeap *heap, HpbPlace place, HpbValue old, HpbValue value);
    /* Frees a block on the program's request, instead of hpb_release(). */
    void (*release)(HpbHeap *heap, HpbSlot block);
    void (*roots_changed)(HpbHeap *heap);

    /* Collects the whole heap, or finishes the collection that is under way. */
    void (*collect)(HpbHeap *heap);
    /* With a nursery: empties it. If it cannot, fails the operation and returns false. */
    bool (*collect_minor)(HpbHeap *heap);
    /* For one that pauses: begins a collection, and leaves the heap in a phase other than idle. */
    void (*start)(HpbHeap *heap);
    /* Likewise: does one step of its work, or returns false if only `collect` is left to do. */
    bool (*advance)(HpbHeap *heap);

    /* Returns whether its own invariants hold. The heap's are checked first. */
    bool (*check)(const HpbHeap *heap);
};

/* Returns the allocator with that place in the table, or NULL past the last. */
const HpbAllocatorClass *hpb_allocator_class(int64_t place);

/* Returns the allocator of a heap with `settings`. */
const HpbAllocatorClass *hpb_allocator_for(const HpbSettings *settings);

/* Returns the collector with that place in the table, or NULL past the last. */
const HpbCollectorClass *hpb_collector_class(int64_t place);

/* Returns the NULL-terminated names of the allocators or of the collectors, which are static. */
const char *const *hpb_algorithm_names(HpbSetting setting);

/* Returns the whole size of the block that `allocator` needs for `request`. Saturates above
 * HPB_MAX_ADDRESS. */
static inline int64_t hpb_need(const HpbAllocatorClass *allocator, const HpbSettings *settings,
                               int64_t request) {
    int64_t size = hpb_settings_block_size(settings, request);
    return allocator->round && size <= HPB_MAX_ADDRESS ? allocator->round(size) : size;
}
