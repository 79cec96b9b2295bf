/* What anyone may know of an allocator or a collector. Code outside an algorithm's own file asks
 * for one of these capabilities, and never which algorithm it is. */
#pragma once

#include "hpb-step.h"

/* A set of settings. */
typedef uint64_t HpbSettingSet;
#define HPB_ONLY(setting) (UINT64_C(1) << HPB_SETTING_##setting)
#define HPB_LIST_RULES                                                                             \
    (HPB_ONLY(FIT) | HPB_ONLY(ORDER) | HPB_ONLY(LINKS) | HPB_ONLY(CARVE) | HPB_ONLY(COALESCE))

/* An algorithm's own sentence for a kind of step that others take too. */
typedef struct {
    HpbStepKind kind;
    HpbWording wording;
} HpbRewording;

/* All texts are marked for translation, but not translated. */
typedef struct {
    const char *name; /* as `set` takes it */
    const char *label;
    const char *rule;               /* for working by hand, or NULL; "{grow}" gives a setting */
    HpbSettingSet ignores;          /* settings that have no bearing under it */
    HpbSettingSet owns;             /* settings that have a bearing only under it */
    HpbLesson lessons;              /* what an exercise on it should show */
    const HpbRewording *rewordings; /* ended by one with no sentence; or NULL */
} HpbAlgorithm;

typedef struct {
    HpbAlgorithm algorithm;
    const char *advice; /* what may help when it is too fragmented for a request, or NULL */
    bool many_lists;
    bool classes_double; /* it has a list for each power of two */
    bool own_layout;     /* blocks lie only where it puts them: they cannot be given, or slide */
    bool has_buddies;    /* every block comes of halving the heap */
    bool hexadecimal;    /* its users read addresses and whole sizes so */
    /* Blocks are chunks, as in dlmalloc. A header is two words: the size of the chunk before, which
     * that chunk borrows while it is in use, and the chunk's own size with HpbChunkFlag. The heap
     * ends in the top chunk. */
    bool has_chunks;
    const char *own_chunk; /* what a reserved chunk is */
    bool takes_zero;       /* a request may be for 0, and a realloc to 0 frees */
} HpbAllocator;

#define HPB_CHUNK_WORD 8
typedef enum { HPB_CHUNK_PREV_INUSE = 1, HPB_CHUNK_IS_MMAPPED = 2 } HpbChunkFlag;

typedef struct {
    HpbAlgorithm algorithm;
    bool moves;
    bool counts_references;
    bool has_nursery;     /* a bump space that `collect minor` empties, beside the allocator's */
    bool only_bumps;      /* the allocator has no memory to manage */
    bool pauses;          /* operations can go on in the middle of a collection */
    bool shows_allocator; /* an exercise on it should show the allocator's lessons too */
} HpbCollector;

/* Returns whether a search has no links to follow, and hops from block to block by their sizes. */
static inline bool hpb_list_is_implicit(const HpbAllocator *allocator,
                                        const HpbSettings *settings) {
    return settings->links == HPB_LINKS_IMPLICIT && settings->order == HPB_ORDER_ADDRESS &&
           settings->layout == HPB_LAYOUT_SIDE && !allocator->many_lists;
}

/* Returns the allocator that `settings` name, which is static. */
const HpbAllocator *hpb_allocator(const HpbSettings *settings);

/* Returns the collector that `settings` name, which is static. */
const HpbCollector *hpb_collector(const HpbSettings *settings);

/* Returns the algorithm that a value of `allocator` or `collector` stands for. Returns NULL past
 * the last, and for any other setting. */
const HpbAlgorithm *hpb_algorithm(HpbSetting setting, int64_t value);

/* Returns the whole size of the block for `request`, with the allocator's own rounding. Saturates
 * above HPB_MAX_ADDRESS. */
int64_t hpb_block_need(const HpbSettings *settings, int64_t request);

/* Returns whether `setting` has a bearing under the algorithms that `settings` name. */
bool hpb_algorithms_use(const HpbSettings *settings, HpbSetting setting);
