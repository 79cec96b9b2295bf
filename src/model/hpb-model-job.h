/* Reading, parsing and running one revision of a document in another thread. A job knows nothing
 * of the model, so giving it up has nothing to take back. */
#pragma once

#include "hpb-lab.h"
#include "hpb-timeline.h"

/* All that it takes to run a document again. */
typedef struct {
    char *text;       /* a scenario, or else: */
    HpbScript *trace; /* with the two that follow */
    const HpbMachine *machine;
    HpbSettings settings;
    guint position;
    bool recorded; /* the trace is shown at its own addresses */
} HpbRevision;

/* Returns a copy, which the caller clears. */
HpbRevision hpb_revision_copy(const HpbRevision *revision);

/* Frees what `revision` holds. */
void hpb_revision_clear(HpbRevision *revision);

/* The user's allocator, if a job may use one. A trace runs on it if its machine is code, and a
 * scenario unless it is written for another machine. */
typedef struct {
    HpbLab *lab;  /* or NULL */
    bool insists; /* a scenario for another machine is rewritten for it */
} HpbJobLab;

typedef struct {
    GFile *file;                   /* if set, it is read into `revision` */
    const HpbOverrides *overrides; /* for that file; may be NULL */
    HpbRevision revision;
    HpbJobLab own;

    /* The results, which belong to the worker until it is done. */
    HpbTimeline *timeline;
    GError *error;
    bool lab_failed; /* the error is not the text's */

    HpbProgress reading, running;
    GMutex mutex;
    GCond finished;
    bool done;
} HpbJob;

/* Starts a job on `file` or, if that is NULL, on `revision`, which it consumes. `callback` is
 * called from the main loop even if the job is cancelled, and the job lasts until then. */
HpbJob *hpb_job_start(GFile *file, const HpbOverrides *overrides, HpbRevision revision,
                      HpbJobLab own, GObject *owner, GAsyncReadyCallback callback);

/* Returns the job whose callback was given `result`. */
HpbJob *hpb_job_of(GAsyncResult *result);

/* Waits for at most that long, and returns whether the job is done. */
bool hpb_job_wait(HpbJob *job, gint64 microseconds);

/* Asks the worker to stop, and sets `*job`, which may be NULL, to NULL. */
void hpb_job_cancel(HpbJob **job);

/* Returns how far the job is, from 0 to 1. */
double hpb_job_progress(HpbJob *job);
