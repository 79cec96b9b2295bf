/* What the files of the replaying allocator share. Only blocks in use have records: whatever lies
 * between them is read from the words that the user's allocator wrote. */
#pragma once

#include "hpb-engine.h"
#include "hpb-image.h"
#include "hpb-real-tags.h"
#include "hpb-real.h"

/* A block as the program knows it. */
typedef struct {
    uint32_t number; /* in the transcript's calls */
    HpbBlockId id;
} HpbLineage;

struct HpbAllocatorState {
    HpbImage *image;
    GArray *lineages; /* HpbLineage for each slot */
    uint32_t n_numbers;
    guint answered;
    GArray *unanswered;
    int64_t footprint; /* the memory that it has from the system */
    HpbSlot moved;     /* realloc's old block, which that call has given back already */
    HpbBlock subject;  /* the block of the call under way, or of the one that went wrong */
    bool footers_misfit, headers_misfit;
};

static inline const HpbLabLayout *hpb_replay_layout(const HpbHeap *heap) {
    return &heap->settings.transcript->traits.layout;
}

/* Returns the size in the header at `address`, or 0 if there is none. `tag` gets the word. */
static inline int64_t hpb_replay_tag(const HpbHeap *heap, int64_t address, uint64_t *tag) {
    const HpbLabLayout *layout = hpb_replay_layout(heap);
    hpb_image_read(heap->allocator_state->image, address, layout->width, tag);
    return hpb_tag_size(layout, *tag);
}

/* The head of a list may be an offset, as its links are. Returns the free block's payload to which
 * a word would then lead, or HPB_NOWHERE. */
int64_t hpb_replay_head_target(const HpbHeap *heap, int width, uint64_t value);

/* These are the class's. */
void hpb_replay_survey(HpbSurvey *survey);
void hpb_replay_measure(const HpbHeap *heap, HpbMetrics *metrics);
HpbWord hpb_replay_word(const HpbHeap *heap, const HpbBlock *block, int64_t address);
