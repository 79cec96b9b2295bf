/* Records a program in another thread, into a temporary log. */
#pragma once

#include "hpb-recorder.h"

#include <gio/gio.h>

typedef struct HpbRecordJob HpbRecordJob;

/* Called in the main thread. The callee owns `job`. */
typedef void (*HpbRecordedFunc)(GObject *owner, HpbRecordJob *job, const GError *error);

struct HpbRecordJob {
    HpbRecorder recorder;
    GFile *log;      /* once it is whole */
    GBytes *content; /* likewise; it outlasts the file */
    GObject *owner;  /* NULL once cancelled */
    HpbRecordedFunc done;
};

/* Starts `program` (consumed) in `folder`. The application waits for the job to end. */
HpbRecordJob *hpb_record_job_start(char **program, const char *folder, GObject *owner,
                                   HpbRecordedFunc done);

/* Asks the program of a running job to end, or kills it if it is asked `again`. The log is kept. */
void hpb_record_job_stop(HpbRecordJob *job, bool again);

/* Kills the program of a running job, which then frees itself and does not call back. */
void hpb_record_job_cancel(HpbRecordJob *job);

/* Frees a job that has ended, and deletes its log. */
void hpb_record_job_free(HpbRecordJob *job);
