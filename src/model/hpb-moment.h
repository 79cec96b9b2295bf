/* One step of a run, as the panels, drawings and exports see it, and what is selected in it. */
#pragma once

#include "hpb-run.h"

#define HPB_WHOLE_OP G_MAXUINT /* as a step: the operation's last */

typedef struct HpbRunGraph HpbRunGraph;

/* The heap at one step. It belongs to the timeline, and lasts until the next seek. */
typedef struct {
    const HpbHeap *heap; /* for words, cells and the stack; NULL unless the run is simulated */
    const HpbSurvey *survey;
    HpbMetrics metrics;
    const HpbNames *names;
    guint position;  /* entries of the script's `ops` begun */
    const HpbOp *op; /* the last of them; NULL at position 0 */
    HpbResult result;
    HpbStep step;
    guint step_index, n_steps;
    guint64 serial;     /* differs for every moment of every timeline */
    HpbRunGraph *graph; /* of the whole run */
} HpbMoment;

/* Returns whether the addresses are a real program's. People know those in hexadecimal, and the
 * survey holds them folded. */
static inline bool hpb_survey_is_real(const HpbSurvey *survey) { return survey->n_folds > 0; }

/* Returns whether people see numbered holes in this survey, and never its addresses. */
static inline bool hpb_survey_in_holes(const HpbSurvey *survey) {
    return survey->heap && hpb_heap_hides_addresses(survey->heap);
}

/* Returns the voice in which `moment` is spoken of. */
static inline HpbVoice hpb_moment_voice(const HpbMoment *moment) {
    return (HpbVoice){moment->survey->settings, moment->names, moment->heap};
}

/* Writes a size for a panel or a drawing, as hpb_brief_size() does. */
HpbNumberText hpb_size_text(const HpbMoment *moment, HpbMeasure measure, int64_t size);

/* Returns a size for a tooltip, owned by the caller: exact, and then rounded if it is elsewhere. */
char *hpb_exact_size_text(const HpbMoment *moment, HpbMeasure measure, int64_t size);

/* Returns an address of `survey` as a plain number, owned by the caller. */
char *hpb_address_text(const HpbSurvey *survey, int64_t address);

/* Returns an address as people know it: in their units, or as its hole. The caller owns it. */
char *hpb_place_text(const HpbMoment *moment, int64_t address);

/* Returns what people call a block, owned by the caller: its label, or else the first name that
 * leads to it, or else NULL. */
char *hpb_block_name(const HpbMoment *moment, const HpbBlock *block);

/* Returns whether a block has a label, and no variable spelt alike leads to it. */
static inline bool hpb_label_tells(const HpbSurvey *survey, const HpbBlock *block) {
    HpbLabel label = hpb_survey_label(survey, block);
    if (label.ordinal != 1 || label.name == HPB_NAME_NONE)
        return label.ordinal > 0;
    return hpb_survey_target(survey, hpb_heap_name(survey->heap, label.name)) != block;
}

/* Returns what the pointer `value` leads to: the block's name, or else its place. The caller owns
 * it. */
char *hpb_target_text(const HpbMoment *moment, HpbValue value);

/* Returns the block that people find at `address`, or NULL. Between holes, it is the one before. */
const HpbBlock *hpb_block_shown_at(const HpbSurvey *survey, int64_t address);

/* Returns a block's size as its machine states it; of a fold, the size that it stands for. */
int64_t hpb_block_shown_size(const HpbSurvey *survey, const HpbBlock *block);

/* Returns a value that an operation returned, as people know it. The caller owns it. */
char *hpb_returned_text(const HpbMoment *moment, HpbValue value);

/* Returns what happened at a moment in words, owned by the caller; empty at position 0. */
char *hpb_moment_sentence(const HpbMoment *moment);

/* What is selected: a used block by identity, or else a free block or a cell by address. */
typedef struct {
    HpbBlockId id;
    int64_t address;
} HpbSelection;

#define HPB_NO_SELECTION ((HpbSelection){0, HPB_NOWHERE})

/* Returns the selection of `block`, or none for NULL. */
static inline HpbSelection hpb_selection_of(const HpbBlock *block) {
    return block ? (HpbSelection){block->id, block->address} : HPB_NO_SELECTION;
}
