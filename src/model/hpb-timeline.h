/* A script that has been run once, so that any step of any operation can be visited. */
#pragma once

#include "hpb-run.h"

#define HPB_WHOLE_OP G_MAXUINT /* as a step: the operation's last */

/* The heap at one step. It belongs to the timeline, and lasts until the next seek. */
typedef struct {
    const HpbHeap *heap;
    const HpbSurvey *survey;
    const HpbNames *names;
    guint position;  /* entries of the script's `ops` begun */
    const HpbOp *op; /* the last of them; NULL at position 0 */
    HpbResult result;
    HpbStep step;
    guint step_index, n_steps;
    guint64 serial; /* differs for every moment of every timeline */
} HpbMoment;

typedef struct {
    HpbStatus status : 8;
    HpbValueKind kind : 8; /* of the value returned */
    int64_t number;
} HpbOutcome;

/* An expectation that did not hold, or an error that nothing expected. */
typedef struct {
    uint32_t line;
    char *message;
} HpbProblem;

typedef struct {
    guint position;
    int64_t live, heap_size;
    double fragmentation;
} HpbSample;

typedef struct HpbTimeline HpbTimeline;

/* Runs `script` under `settings`, to its end or to where it halts. `progress` may be NULL.
 * Returns NULL if cancelled. The caller owns the timeline, which holds a reference. */
HpbTimeline *hpb_timeline_new(HpbScript *script, const HpbSettings *settings,
                              HpbProgress *progress);

/* Frees `timeline`, which may be NULL. */
void hpb_timeline_free(HpbTimeline *timeline);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbTimeline, hpb_timeline_free)

/* Returns the script, owned by the timeline. */
HpbScript *hpb_timeline_script(const HpbTimeline *timeline);

/* Returns the opening settings, owned by the timeline. */
const HpbSettings *hpb_timeline_settings(const HpbTimeline *timeline);

/* Returns the last position. */
guint hpb_timeline_length(const HpbTimeline *timeline);

/* Returns whether the run ended at a failure under `halt`. */
bool hpb_timeline_halted(const HpbTimeline *timeline);

/* Returns how entry `index` of the script ended. */
HpbOutcome hpb_timeline_outcome(const HpbTimeline *timeline, guint index);

/* Returns the first problems, as HpbProblem, owned by the timeline. */
const GArray *hpb_timeline_problems(const HpbTimeline *timeline);

/* Returns evenly spaced HpbSample from start to end, owned by the timeline. */
const GArray *hpb_timeline_samples(const HpbTimeline *timeline);

/* Returns the metrics at the end, owned by the timeline. */
const HpbMetrics *hpb_timeline_metrics(const HpbTimeline *timeline);

/* Goes to a step of the operation that ends at `position`. Both are clamped. */
const HpbMoment *hpb_timeline_seek(HpbTimeline *timeline, guint position, guint step);

/* Returns the moment last sought, or else the end. */
const HpbMoment *hpb_timeline_moment(HpbTimeline *timeline);

/* A seek that is made in another thread, while the present moment stays in use. */
typedef struct HpbVisit HpbVisit;

/* Returns such a seek, owned by the caller, or NULL where seeking is quick anyway. */
HpbVisit *hpb_visit_new(HpbTimeline *timeline, guint position, guint step);

/* Does the work of the seek, in any thread. */
void hpb_visit_make(HpbVisit *visit);

/* Makes the visit the timeline's present moment. It takes over the old one. */
void hpb_visit_adopt(HpbVisit *visit);

/* Frees `visit`. */
void hpb_visit_free(HpbVisit *visit);

/* Returns the sentences of the present operation's steps, at most `most` and the last, owned by
 * the caller. */
GPtrArray *hpb_timeline_sentences(HpbTimeline *timeline, guint most);

/* Returns a moment with a new serial, and as yet no heap, survey or operation. */
HpbMoment hpb_moment_at(const HpbNames *names, guint position);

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
