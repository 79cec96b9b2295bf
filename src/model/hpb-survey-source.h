/* Where a timeline's surveys come from. A source runs a script once, and keeps what it needs to
 * show any moment of that run again. */
#pragma once

#include "hpb-moment.h"

#define HPB_MOST_SAMPLES 1000

typedef struct {
    HpbStatus status : 8;
    HpbValueKind kind : 8; /* of the value returned */
    int64_t number;
    uint32_t hole; /* that an allocation went in, from 1; 0 if none */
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

/* What the first run leaves. A class embeds this as the first member of a struct of its own.
 * After that run it never changes, so that several threads may seek in it. */
typedef struct {
    /* Given: */
    HpbScript *script;
    HpbSettings settings;
    /* Filled in by the class: */
    guint length;
    bool halted;
    GArray *problems;   /* HpbProblem */
    GArray *samples;    /* HpbSample; see hpb_survey_source_sample() */
    HpbMetrics metrics; /* of the last sample */
    gint64 seek_time;   /* about the most microseconds that a seek takes */
} HpbSurveySource;

/* How far one thread has replayed the run, kept so that its next seek may go on from there. A
 * class embeds this likewise. It starts as all zeros. */
typedef struct {
    guint position;
} HpbReplay;

/* A moment, with the owners of what it points to. */
typedef struct {
    HpbMoment moment;
    HpbSurvey *survey;
    HpbHeap *heap; /* may be NULL */
    HpbOp *op;     /* likewise */
} HpbSnapshot;

typedef struct {
    /* For output and, untranslated, for people. Both are NULL where the machine says it all. */
    const char *name, *label;
    bool simulates;          /* hpb_heap_apply() on the script gives the same heaps */
    gsize size, replay_size; /* of the class's two structs */

    /* Makes the first run. Returns false if cancelled. `progress` may be NULL. */
    bool (*run)(HpbSurveySource *self, HpbProgress *progress);
    /* Frees what that run left in the class's own members, even if it was cancelled. */
    void (*clear)(HpbSurveySource *self);
    /* Returns the metrics at the end of a run, and keeps nothing. */
    HpbMetrics (*measure)(const HpbScript *script, const HpbSettings *settings);
    /* Returns how entry `index` of the script ended. */
    HpbOutcome (*outcome)(const HpbSurveySource *self, guint index);

    /* Given a moment's position and operation, makes the survey at `step`, which it clamps, and
     * fills in the moment's metrics, result and steps. Called in any thread. */
    void (*seek)(const HpbSurveySource *self, HpbReplay *replay, guint step, HpbSnapshot *snapshot);
    /* Adds the sentences of the steps of the operation that ends at `position`, which is not 0: at
     * most `most`, and then the result's. NULL if an operation is all one step. */
    void (*explain)(const HpbSurveySource *self, HpbReplay *replay, guint position, guint most,
                    GPtrArray *sentences);
    /* Frees what seeks left in `replay`. */
    void (*clear_replay)(HpbReplay *replay);
} HpbSurveySourceClass;

/* The engine, running the script under the given settings. */
extern const HpbSurveySourceClass hpb_simulation_source;

/* The addresses that a log recorded. The script must have some; the settings play no part. */
extern const HpbSurveySourceClass hpb_recorded_source;

/* Notes the metrics after `position` entries. A run does so at its start, at its end, and evenly
 * between them, about HPB_MOST_SAMPLES times at most. */
static inline void hpb_survey_source_sample(HpbSurveySource *self, guint position, HpbMetrics m) {
    self->metrics = m;
    g_array_append_vals(self->samples,
                        &(HpbSample){position, m.live_requested, m.heap_size, m.fragmentation}, 1);
}
