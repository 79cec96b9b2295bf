/* A heap that replays a user's allocator: its settings, and the words that it really wrote. */
#pragma once

#include "hpb-survey.h"
#include "hpb-transcript.h"

/* A word of such a heap. Addresses count from the heap's start. */
typedef struct {
    int64_t address;
    int width;
    /* A size, footer or link only where the layout is known and the word agrees with it. A word
     * that is otherwise unexplained has the role of its place: header, payload, waste or empty. */
    HpbWordRole role;
    bool written; /* by the allocator; if not, `value` means nothing */
    uint64_t value;
    int64_t size;   /* of a size or footer: the whole block's */
    bool in_use;    /* likewise, if the layout has a flag */
    int link;       /* of a link: its place in the layout's */
    int64_t target; /* where a link, or any real pointer into the heap, leads; or HPB_NOWHERE */
} HpbRealWord;

/* How far a heap's calls agree with its transcript. */
typedef struct {
    guint answered;           /* calls that it has replayed */
    const GArray *unanswered; /* HpbCall: those since, whose results it has had to make up */
    bool footers_misfit, headers_misfit; /* the inferred layout would make blocks overlap */
} HpbReplayed;

/* Returns the settings of a heap that replays `transcript`, which they borrow. */
HpbSettings hpb_transcript_settings(HpbTranscript *transcript);

/* Returns how far the heap, which must have a transcript, has come. */
HpbReplayed hpb_heap_replayed(const HpbHeap *heap);

/* Returns the size of the words in which such a heap is best shown. */
static inline int hpb_real_word_width(const HpbLabTraits *traits) {
    return traits->layout.header ? MIN(traits->layout.width, traits->pointer) : traits->pointer;
}

/* Returns the payload that a call returned in going wrong, as far as the fault tells it. Its size
 * is 0 if the fault is of another kind. */
static inline HpbSpan hpb_mishap_payload(const HpbMishap *mishap) {
    if (mishap->kind == HPB_MISHAP_LOST || mishap->kind == HPB_MISHAP_NOT_ZERO)
        return (HpbSpan){mishap->number, mishap->size};
    bool misplaced = mishap->kind == HPB_MISHAP_MISALIGNED || mishap->kind == HPB_MISHAP_OUTSIDE ||
                     mishap->kind == HPB_MISHAP_OVERLAP;
    return misplaced ? (HpbSpan){mishap->address, mishap->size} : (HpbSpan){0};
}

/* Returns the block at `address`, which is not negative. Unlike the survey's, these blocks go on
 * to a segment's end. What lies past all memory is a last block, of the state HPB_BLOCK_NONE. */
HpbBlock hpb_real_block(const HpbSurvey *survey, int64_t address);

/* Returns whether a block, of any survey, stands for pages that a user's allocator has not mapped.
 */
bool hpb_real_is_unmapped(const HpbSurvey *survey, const HpbBlock *block);

/* Returns the word that holds `address`, which is not negative. Words tile each block; a link or a
 * pointer may be wider than the rest, and a block's last word narrower. */
HpbRealWord hpb_real_word(const HpbSurvey *survey, int64_t address);

/* Likewise, given the block that hpb_real_block() finds there. */
HpbRealWord hpb_real_word_in(const HpbSurvey *survey, const HpbBlock *block, int64_t address);

/* Returns the first byte from `address` that the allocator has written, or else `end`. */
int64_t hpb_real_next_written(const HpbSurvey *survey, int64_t address, int64_t end);

/* Returns what store `index` of the transcript, which the heap has just made, seems to mean. It
 * must be of a word, in the heap or in a variable. */
HpbRealWord hpb_real_store(const HpbHeap *heap, guint index);
