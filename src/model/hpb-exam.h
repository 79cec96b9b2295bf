/* Tests a user's allocator on several workloads: its first fault in each, or how well it does. */
#pragma once

#include "hpb-binding.h"

#define HPB_N_RIVALS 4

/* The first thing to go wrong in a run. */
typedef struct {
    const char *kind;  /* as hpb_mishap_word() gives it */
    int64_t operation; /* of the run, from 1; 0 for the init */
    HpbSite site;      /* to blame; its line is 0 if there is none */
    char **shortest;   /* statements */
    char *message;     /* translated, on the last of those */
    char *output;      /* the end of what it printed in them; may be NULL */
    bool only_optimised;
} HpbFinding;

typedef struct {
    char *name;
    const char *meaning; /* of one of our own workloads, marked for translation; or NULL */
    HpbScript *script;
    /* Filled in by hpb_exam_run(): */
    HpbMetrics metrics;
    bool knows_free;   /* the metrics on free blocks; not in a run that is too long to follow */
    HpbFinding *fault; /* or NULL, and then: */
    double speed, system_speed;  /* calls a second */
    double rivals[HPB_N_RIVALS]; /* utilisation; 0 for one that cannot serve it */
} HpbExamRun;

typedef struct {
    HpbLab *lab;
    GArray *runs;     /* HpbExamRun */
    GPtrArray *notes; /* translated: what courses differ on, or is no fault */
} HpbExam;

/* Returns an exam with no runs yet, owned by the caller. */
HpbExam *hpb_exam_new(HpbLab *lab);

/* Frees `exam`, which may be NULL. */
void hpb_exam_free(HpbExam *exam);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbExam, hpb_exam_free)

static inline HpbExamRun *hpb_exam_at(const HpbExam *exam, guint index) {
    return &g_array_index(exam->runs, HpbExamRun, index);
}

/* Adds a scenario or trace to be run. */
void hpb_exam_add(HpbExam *exam, const char *name, HpbScript *script);

/* Runs what was added, or else our own workloads. It takes seconds. `progress` may be NULL. An
 * error means that the exam could not be held, or was cancelled. */
bool hpb_exam_run(HpbExam *exam, HpbProgress *progress, GError **error);

/* Returns the first fault of any run, or NULL. */
const HpbFinding *hpb_exam_fault(const HpbExam *exam);

/* Returns the name of the machine behind an entry of `rivals`. */
const char *hpb_exam_rival(int index);

/* Returns a fault's shortest sequence as a scenario, which names no file. The caller owns it. */
char *hpb_finding_scenario(const HpbFinding *fault);

/* Tries what courses differ on, and adds a sentence to `notes` on each thing worth knowing. For
 * hpb_exam_run() alone. */
void hpb_lab_take_notes(const HpbLab *lab, bool is_sound, GPtrArray *notes,
                        GCancellable *cancellable);

/* Returns a sentence on the first call of a logged run that overfills a block before the mishap, or
 * NULL. The caller owns it. */
char *hpb_lab_clue(const HpbTranscript *run);

/* Says how the lab was built, and where each setting came from. The caller owns the text. */
char *hpb_lab_describe(const HpbLab *lab);
