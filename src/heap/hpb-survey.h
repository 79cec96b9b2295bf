/* A flat, read-only account of a block heap at one moment, for reports, panels and drawings. */
#pragma once

#include "hpb-heap.h"

typedef enum {
    HPB_BLOCK_NONE,
    HPB_BLOCK_FREE,
    HPB_BLOCK_USED,
    HPB_BLOCK_RESERVED,
    HPB_BLOCK_ABANDONED, /* freed in a bump space, where only a collection wins it back */
    HPB_BLOCK_FORWARDED, /* the original of a copied block, during a collection */
    HPB_BLOCK_CACHED,    /* freed, but held back by the allocator: it neither merges nor is free */
} HpbBlockState;

typedef enum { HPB_MARK_WHITE, HPB_MARK_GREY, HPB_MARK_BLACK } HpbMark;
typedef enum { HPB_PHASE_IDLE, HPB_PHASE_MARK, HPB_PHASE_SWEEP, HPB_PHASE_COPY } HpbPhase;

#define HPB_NO_BLOCK UINT32_MAX

typedef struct {
    int64_t address, size;
    union {
        int64_t requested; /* used */
        int64_t link;      /* listed: the next free block; forwarded: the copy */
    };
    HpbBlockId id;
    uint32_t born; /* the number of the operation that allocated it */
    HpbName name;  /* the first name that leads here, or HPB_NAME_NONE */
    uint32_t references;
    uint32_t parent; /* the block before it on a shortest path from a root, or HPB_NO_BLOCK */
    HpbBlockState state : 8;
    HpbMark mark : 8;
    uint8_t list; /* which of the survey's lists holds it, from 1; or 0 */
    bool reachable : 1, listed : 1, stacked : 1, has_words : 1;
    bool floating : 1;   /* garbage when the last collection kept it */
    bool unreached : 1;  /* see hpb_block_is_unreached() */
    bool after_free : 1; /* the block directly under it is free */
    bool mapped : 1;     /* it lies outside the heap */
} HpbBlock;

/* What one of an allocator's several lists holds. */
typedef struct {
    const char *title;   /* marked for translation, or NULL for a plain class of sizes */
    int64_t least, most; /* whole sizes; `most` is INT64_MAX if there is no limit */
} HpbListName;

/* Such a list, as a stretch of the survey's `free_list`. */
typedef struct {
    HpbListName name;
    uint32_t first, count;
} HpbList;

/* A part of the heap that a collector sets apart. */
typedef struct {
    int64_t start, end;
    const char *title; /* marked for translation; NULL if there is no such space */
} HpbSpace;

#define HPB_N_SPACES 2

/* From `address` up, the real address is `offset` higher. */
typedef struct {
    int64_t address, offset;
} HpbFold;

typedef struct {
    /* Borrowed, and must not change while the survey is in use. NULL for a layout as recorded,
     * whose far-apart regions are folded together. */
    const HpbHeap *heap;
    HpbFold *folds;
    uint32_t n_folds;
    const HpbSettings *settings;
    int64_t start, end;
    HpbBlock *blocks;            /* in address order */
    uint32_t n_blocks, n_mapped; /* the mapped blocks follow those of the heap there */
    uint32_t *free_list; /* indexes of `blocks` in list order, a bump space's free block first */
    uint32_t n_free, n_cached; /* the cached blocks follow the free ones there */
    HpbList *lists;            /* those that are not empty, if the allocator has several */
    uint32_t n_lists;
    uint32_t *work; /* indexes of `blocks`: the collector's work list */
    uint32_t n_work;
    int64_t head, rover; /* addresses, or HPB_NOWHERE; the rover only under next fit */
    int64_t bump;        /* the free pointer, or HPB_NOWHERE */
    HpbSpace spaces[HPB_N_SPACES];

    int64_t scan;
    HpbPhase phase;
    bool partitions;
    HpbSpan damage; /* where a user's allocator has just gone wrong; its size is 0 if nowhere */
    /* Units, which together make up the heap and the mapped blocks. */
    int64_t requested, waste, tags, garbage, free, cached, reserved;
} HpbSurvey;

typedef enum {
    HPB_WORD_SIZE,
    HPB_WORD_LINK,
    HPB_WORD_HEADER, /* in a header, but holds nothing */
    HPB_WORD_FORWARD,
    HPB_WORD_PAYLOAD,
    HPB_WORD_WASTE,
    HPB_WORD_FOOTER,
    HPB_WORD_EMPTY, /* free or reserved */
} HpbWordRole;

typedef struct {
    const HpbBlock *block;
    HpbWordRole role;
    HpbValue value;
    bool remembered;
} HpbWord;

/* Surveys a heap, in time proportional to its blocks and pointers. A cells heap has no blocks.
 * The caller owns the survey. */
HpbSurvey *hpb_survey_new(const HpbHeap *heap);

/* Returns room for the blocks of a survey that is made otherwise, which then owns it. */
HpbBlock *hpb_survey_blocks_new(size_t count);

/* Frees `survey`, which may be NULL. */
void hpb_survey_free(HpbSurvey *survey);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbSurvey, hpb_survey_free)

/* Returns how many blocks there are, the mapped ones included. */
static inline uint32_t hpb_survey_count(const HpbSurvey *survey) {
    return survey->n_blocks + survey->n_mapped;
}

/* Returns the block that holds `address`, in the heap or mapped, or else NULL. */
const HpbBlock *hpb_survey_at(const HpbSurvey *survey, int64_t address);

/* Returns the real address behind `address`, which differs only in a layout as recorded. */
int64_t hpb_survey_unfold(const HpbSurvey *survey, int64_t address);

/* Returns the block that `value` leads to, or NULL. */
const HpbBlock *hpb_survey_target(const HpbSurvey *survey, HpbValue value);

/* Returns the used block with identity `id`, or NULL. Takes linear time. */
const HpbBlock *hpb_survey_find(const HpbSurvey *survey, HpbBlockId id);

/* Returns the word at `address`, which must lie in the heap. */
HpbWord hpb_survey_word(const HpbSurvey *survey, int64_t address);

/* Reads what hpb_survey_word() would, with no survey, and so may index the heap. Returns false
 * outside the heap. Only for blocks, between operations. */
bool hpb_heap_word(HpbHeap *heap, int64_t address, HpbValue *value);

/* Returns a block's label, if it has one. */
static inline HpbLabel hpb_survey_label(const HpbSurvey *survey, const HpbBlock *block) {
    return survey->heap ? hpb_heap_label(survey->heap, block->id) : HPB_NO_LABEL;
}

/* Returns what a block's header holds: its size, with the flags that the settings give it. */
int64_t hpb_block_header_value(const HpbSettings *settings, const HpbBlock *block);

/* Returns how many units at the end of a block are its footer. */
static inline int64_t hpb_block_footer(const HpbSettings *settings, const HpbBlock *block) {
    return block->state == HPB_BLOCK_FREE ? settings->footer : hpb_settings_used_footer(settings);
}

/* Returns whether free blocks have a header too. If not, a header is only what a request pays. */
static inline bool hpb_free_blocks_have_tags(const HpbSettings *settings) {
    return settings->layout != HPB_LAYOUT_SIDE || settings->footer || settings->borrowed ||
           (settings->flags && settings->header);
}

/* Returns whether a block takes up memory that is the program's, or was and is not yet won back. */
static inline bool hpb_block_is_taken(const HpbBlock *block) {
    return block->state != HPB_BLOCK_FREE && block->state != HPB_BLOCK_RESERVED &&
           block->state != HPB_BLOCK_CACHED;
}

/* Returns whether a block is taken although no root leads to it. */
static inline bool hpb_block_is_garbage(const HpbBlock *block) {
    return hpb_block_is_taken(block) && !block->reachable;
}

/* Returns whether a block is garbage only in that no root has led to it yet. A collection makes no
 * such difference, so none is while one runs. */
static inline bool hpb_block_is_unreached(const HpbBlock *block) {
    return block->state == HPB_BLOCK_USED && block->unreached && !block->reachable &&
           !block->floating;
}
