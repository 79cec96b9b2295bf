/* The inside of HpbModel, for the files that make it up. */
#pragma once

#include "hpb-model-job.h"
#include "hpb-model.h"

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

    /* The runs under way, oldest first; see hpb-model-change.c */
    HpbJob *catch_up; /* of the text that the document already has */
    struct {
        HpbJob *job;
        int distance;   /* through the history: back if negative, and 0 for a new revision */
        guint position; /* where the user was on asking for it */
    } change;
    struct {
        HpbJob *job;
        char *name;
        bool unsaved;
        const HpbOverrides *overrides;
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
