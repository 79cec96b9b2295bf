/* The inside of HpbModel, for the files that make it up. */
#pragma once

#include "hpb-model-job.h"
#include "hpb-model.h"

/* Statements whose answers must wait for a user's allocator. */
typedef struct {
    char *typed; /* NULL for none */
    GArray *statements;
    HpbNames *names;
    guint position; /* at which they begin */
    guint count;    /* that ran */
} HpbPrompt;

struct _HpbModel {
    GObject parent_instance;

    /* The document */
    HpbRevision revision;
    GQueue undo, redo; /* HpbRevision, the latest at the head */
    bool editing;      /* the last change came from the editor */
    GError *error;
    HpbTimeline *timeline;
    HpbSelection selection;
    HpbCallerId caller;
    GFile *file;
    char *name, *saved_text;
    HpbWatch *watch;   /* the user's allocator, built at least once; or NULL */
    HpbLab *shown_lab; /* the build that `timeline` is of, or NULL */

    /* The runs under way, oldest first; see hpb-model-change.c */
    HpbJob *catch_up; /* of the text that the document already has */
    struct {
        HpbJob *job;
        int distance;   /* through the history: back if negative, and 0 for a new revision */
        guint position; /* where the user was on asking for it */
        HpbPrompt prompt;
    } change;
    struct {
        HpbJob *job;
        char *name;
        bool unsaved;
        const HpbOverrides *overrides;
        HpbWatch *watch; /* or NULL */
        bool insists;    /* on that allocator; see HpbJobLab */
    } replacement;
    gint64 patience; /* in microseconds */

    guint64 announced; /* the serial of the moment that the views know */
    bool visiting;     /* a seek is under way in another thread */
    struct {
        guint position, step;
        guint64 since; /* the moment from which that seek set out */
    } wanted;
};

/* Proposes `revision`, which it consumes, as a change that can be undone. */
void hpb_model_propose(HpbModel *self, HpbRevision revision);

/* Likewise, and answers `prompt`, which it consumes, when the run has succeeded. */
void hpb_model_propose_asking(HpbModel *self, HpbRevision revision, HpbPrompt prompt);

/* Returns what `prompt` comes to in `timeline`, owned by the caller. */
char *hpb_prompt_answer(const HpbPrompt *prompt, HpbTimeline *timeline);

/* Frees what `prompt` holds. */
void hpb_prompt_clear(HpbPrompt *prompt);

/* Makes `watch`, which may be NULL, the document's allocator. */
void hpb_model_take_watch(HpbModel *self, HpbWatch *watch);

/* Returns whether the run on show is of an earlier build of the user's allocator. */
bool hpb_model_is_outdated(HpbModel *self);

/* Runs the document again, with any proposed change, and keeps the position. */
void hpb_model_run_on_new_build(HpbModel *self);

/* Returns the placement of the open trace by the user's allocator, which there must be. */
HpbPlacement hpb_model_own_placement(HpbModel *self);

/* Returns the revision that the document will have if the proposed change, if any, succeeds. */
const HpbRevision *hpb_model_latest_revision(HpbModel *self);

/* Puts the proposed change into the document at once. Its run goes on as the catch-up. */
void hpb_model_accept_change(HpbModel *self);

/* Empties the undo and redo stacks. */
void hpb_model_clear_history(HpbModel *self);

/* Notes that the document is as in `file` or, for NULL, that it has only a `name`. */
void hpb_model_note_saved(HpbModel *self, GFile *file, const char *name);

/* Emits "changed". */
void hpb_model_announce(HpbModel *self, HpbChanged what);

/* Finds the selection again in a new moment. */
void hpb_model_follow_selection(HpbModel *self);
