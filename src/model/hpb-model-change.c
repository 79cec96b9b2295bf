/* How HpbModel's document changes. A change or a replacement is only a proposal until its run has
 * succeeded, and finish() then alters everything at once. Cancelling or failing thus has nothing
 * to restore.
 *
 * Typing is the exception, since it could not be had again: it enters the document at once, and
 * a catch-up run brings the heap up to date.
 *
 * Up to three runs are under way: a catch-up, a change and a replacement, begun in that order.
 * Starting one gives up any of its own or a later sort. An earlier one goes on until the later
 * has succeeded, so that a failed Open, for one, disturbs nothing. */
#include "hpb-model-private.h"

#define UNDO_BYTES ((gsize)128 << 20)

static void cancel_replacement(HpbModel *self) {
    hpb_job_cancel(&self->replacement.job);
    g_clear_object(&self->replacement.watch);
}

static void revision_free(gpointer revision) {
    hpb_revision_clear(revision);
    g_free(revision);
}

void hpb_model_clear_history(HpbModel *self) {
    g_queue_clear_full(&self->undo, revision_free);
    g_queue_clear_full(&self->redo, revision_free);
    self->editing = false;
}

/* Moves the present revision to the head of `stack`, and puts `next` in its place. The oldest
 * entries go once the texts pass UNDO_BYTES, but the newest stays however long it is. */
static void push_revision(HpbModel *self, GQueue *stack, HpbRevision next) {
    g_queue_push_head(stack, g_memdup2(&self->revision, sizeof self->revision));
    self->revision = next;
    gsize bytes = 0;
    guint kept = 0;
    for (GList *link = stack->head; link && bytes < UNDO_BYTES; link = link->next, kept++) {
        const HpbRevision *revision = link->data;
        bytes += revision->text ? strlen(revision->text) : 0;
    }
    while (stack->length > kept)
        revision_free(g_queue_pop_tail(stack));
}

static void push_new_revision(HpbModel *self, HpbRevision next) {
    push_revision(self, &self->undo, next);
    g_queue_clear_full(&self->redo, revision_free);
}

void hpb_model_accept_change(HpbModel *self) {
    int distance = self->change.distance;
    hpb_job_cancel(&self->catch_up);
    self->catch_up = g_steal_pointer(&self->change.job);
    self->revision.position = self->change.position;
    if (!distance)
        push_new_revision(self, hpb_revision_copy(&self->catch_up->revision));
    for (int i = 0; i < ABS(distance); i++) {
        g_autofree HpbRevision *next = g_queue_pop_head(distance < 0 ? &self->undo : &self->redo);
        push_revision(self, distance < 0 ? &self->redo : &self->undo, *next);
    }
    self->editing = false;
    g_clear_error(&self->error);
}

static bool is_on_lab(const HpbJob *job) {
    return job->timeline && hpb_timeline_script(job->timeline)->basis;
}

static void accept_replacement(HpbModel *self) {
    hpb_job_cancel(&self->catch_up);
    hpb_job_cancel(&self->change.job);
    self->catch_up = g_steal_pointer(&self->replacement.job);
    hpb_revision_clear(&self->revision);
    self->revision = hpb_revision_copy(&self->catch_up->revision);
    self->selection = HPB_NO_SELECTION;
    /* Text that does not parse may yet be for the allocator. */
    hpb_model_take_watch(
        self, is_on_lab(self->catch_up) || self->catch_up->error ? self->replacement.watch : NULL);
    g_clear_object(&self->replacement.watch);
    hpb_model_clear_history(self);
    hpb_model_note_saved(self, self->catch_up->file, self->replacement.name);
    if (self->replacement.unsaved)
        g_clear_pointer(&self->saved_text, g_free);
}

static void report_failure(HpbModel *self, const HpbJob *job) {
    if (job == self->replacement.job)
        cancel_replacement(self);
    else
        hpb_job_cancel(job == self->change.job ? &self->change.job : &self->catch_up);
    g_autofree char *path = job->file ? g_file_get_basename(job->file) : NULL;
    g_autofree char *name =
        path ? g_filename_display_name(path) : g_strdup(job->own.lab->traits.file);
    g_autofree char *message = hpb_error_describe(job->error, name);
    hpb_model_announce(self, HPB_CHANGED_STATUS);
    g_signal_emit_by_name(self, "open-failed", message,
                          job->lab_failed ? NULL : job->revision.text);
}

/* Makes the job's run the one on show. Returns the old one, which must stay until the views have
 * let go of it. */
static HpbTimeline *take_run(HpbModel *self, HpbJob *job) {
    HpbTimeline *old = self->timeline;
    hpb_lab_unref(self->shown_lab);
    self->shown_lab = is_on_lab(job) ? hpb_lab_ref(job->own.lab) : NULL;
    self->timeline = g_steal_pointer(&job->timeline);
    hpb_timeline_follow(self->timeline, old);
    return old;
}

/* Only a file, or running a user's allocator, can fail. Other text that does not parse becomes the
 * document, with its error and the last good run, so that it can be mended. */
static void finish(HpbModel *self, HpbJob *job) {
    HpbChanged what = HPB_CHANGED_TEXT | HPB_CHANGED_STATUS;
    bool replaces = job == self->replacement.job;
    if (job->lab_failed || (job->file && job->error)) {
        report_failure(self, job);
        return;
    }
    g_autofree char *typed = NULL, *answer = NULL;
    if (job == self->change.job && job->timeline && self->change.prompt.typed) {
        typed = g_strdup(self->change.prompt.typed);
        answer = hpb_prompt_answer(&self->change.prompt, job->timeline);
    }
    if (replaces) {
        accept_replacement(self);
        what |= HPB_CHANGED_DOCUMENT;
    } else if (job == self->change.job) {
        hpb_model_accept_change(self);
    }
    self->catch_up = NULL;
    g_clear_error(&self->error);
    self->error = g_steal_pointer(&job->error);
    g_autoptr(HpbTimeline) old = job->timeline ? take_run(self, job) : NULL;
    /* To the views, a scenario in a trace's place is another document. */
    if (old && !hpb_timeline_script(old)->text != !self->revision.text)
        what |= HPB_CHANGED_DOCUMENT;
    /* A lesson opens at its start, but unsaved work where it was left off. */
    if (old && replaces && !self->replacement.unsaved &&
        hpb_timeline_script(self->timeline)->has_notes)
        hpb_timeline_seek(self->timeline, 0, HPB_WHOLE_OP);
    hpb_model_announce(self, what | (old ? HPB_CHANGED_RUN | HPB_CHANGED_MOMENT : 0));
    if (answer && *answer)
        g_signal_emit_by_name(self, "answered", typed, answer);
    if (old && hpb_model_is_outdated(self)) /* it was built again meanwhile */
        hpb_model_run_on_new_build(self);
}

static void on_job_done(GObject *source, GAsyncResult *result, gpointer unused) {
    HpbModel *self = HPB_MODEL(source);
    HpbJob *job = hpb_job_of(result);
    if (job == self->catch_up || job == self->change.job || job == self->replacement.job)
        finish(self, job);
}

/* Starts a run in `slot`. If it does not end soon, announces that the model is busy, and `what`. */
static void start(HpbModel *self, HpbJob **slot, GFile *file, HpbRevision revision,
                  HpbChanged what) {
    bool replaces = slot == &self->replacement.job;
    HpbWatch *watch = replaces ? self->replacement.watch : self->watch;
    HpbJobLab own = {watch ? hpb_watch_get_lab(watch) : NULL,
                     replaces && self->replacement.insists};
    hpb_job_cancel(slot);
    *slot = hpb_job_start(file, file ? self->replacement.overrides : NULL, revision, own,
                          G_OBJECT(self), on_job_done);
    if (self->patience && hpb_job_wait(*slot, self->patience))
        finish(self, *slot);
    else
        hpb_model_announce(self, HPB_CHANGED_STATUS | what);
}

static void propose_change(HpbModel *self, HpbRevision revision, int distance, HpbPrompt prompt) {
    cancel_replacement(self);
    hpb_prompt_clear(&self->change.prompt);
    self->change.prompt = prompt;
    self->change.distance = distance;
    self->change.position = hpb_model_get_moment(self)->position;
    start(self, &self->change.job, NULL, revision, 0);
}

void hpb_model_propose(HpbModel *self, HpbRevision revision) {
    propose_change(self, revision, 0, (HpbPrompt){0});
}

void hpb_model_propose_asking(HpbModel *self, HpbRevision revision, HpbPrompt prompt) {
    propose_change(self, revision, 0, prompt);
}

const HpbRevision *hpb_model_latest_revision(HpbModel *self) {
    return self->change.job ? &self->change.job->revision : &self->revision;
}

static void propose_replacement(HpbModel *self, GFile *file, HpbRevision revision, const char *name,
                                bool unsaved, HpbWatch *watch) {
    g_set_object(&self->replacement.watch, watch);
    g_free(self->replacement.name);
    self->replacement.name = g_strdup(name);
    self->replacement.unsaved = unsaved;
    start(self, &self->replacement.job, file, revision, 0);
}

void hpb_model_start(HpbModel *self, const char *text, const char *name, bool unsaved) {
    propose_replacement(self, NULL, (HpbRevision){g_strdup(text), .position = G_MAXUINT}, name,
                        unsaved, NULL);
}

void hpb_model_start_on(HpbModel *self, HpbWatch *watch, GFile *file, const char *text,
                        const char *name) {
    self->replacement.overrides = NULL;
    self->replacement.insists = true;
    propose_replacement(self, file,
                        (HpbRevision){file ? NULL : g_strdup(text), .position = G_MAXUINT}, name,
                        false, watch);
}

void hpb_model_open(HpbModel *self, GFile *file) { hpb_model_open_with(self, file, NULL); }

void hpb_model_open_with(HpbModel *self, GFile *file, const HpbOverrides *overrides) {
    self->replacement.overrides = overrides;
    self->replacement.insists = false;
    propose_replacement(self, file, (HpbRevision){0}, NULL, false,
                        overrides ? NULL : hpb_model_get_watch(self));
}

static void cancel_proposals(HpbModel *self) {
    cancel_replacement(self);
    hpb_job_cancel(&self->change.job);
}

void hpb_model_cancel_proposals(HpbModel *self) {
    if (!self->change.job && !self->replacement.job)
        return;
    cancel_proposals(self);
    hpb_model_announce(self, HPB_CHANGED_STATUS);
}

static void catch_up(HpbModel *self) {
    cancel_proposals(self);
    start(self, &self->catch_up, NULL, hpb_revision_copy(&self->revision), HPB_CHANGED_TEXT);
}

/* A replacement goes on, and is run again in its turn. */
void hpb_model_run_on_new_build(HpbModel *self) {
    if (self->change.job)
        hpb_model_accept_change(self);
    else if (!self->catch_up)
        self->revision.position = hpb_model_get_moment(self)->position;
    start(self, &self->catch_up, NULL, hpb_revision_copy(&self->revision), HPB_CHANGED_TEXT);
}

void hpb_model_edit(HpbModel *self, const char *text) {
    if (!self->revision.text || g_str_equal(text, self->revision.text))
        return;
    HpbRevision typed = {g_strdup(text), .position = G_MAXUINT};
    if (self->editing) {
        hpb_revision_clear(&self->revision);
        self->revision = typed;
    } else {
        self->revision.position = hpb_model_get_moment(self)->position;
        push_new_revision(self, typed);
    }
    self->editing = true;
    g_clear_error(&self->error); /* it was about the text before */
    catch_up(self);
}

void hpb_model_run_again(HpbModel *self) {
    if (hpb_model_needs_run(self))
        catch_up(self);
}

/* Undo and Redo count from where those still under way lead, so that none is dropped. */
static int pending_distance(HpbModel *self) { return self->change.job ? self->change.distance : 0; }

static bool proposes_new_revision(HpbModel *self) {
    return self->change.job && !self->change.distance;
}

bool hpb_model_can_undo(HpbModel *self) {
    return proposes_new_revision(self) || (int)self->undo.length + pending_distance(self) > 0;
}

bool hpb_model_can_redo(HpbModel *self) {
    return !proposes_new_revision(self) && (int)self->redo.length - pending_distance(self) > 0;
}

static void move_in_history(HpbModel *self, int distance) {
    GQueue *stack = distance < 0 ? &self->undo : &self->redo;
    if (distance)
        propose_change(self, hpb_revision_copy(g_queue_peek_nth(stack, (guint)ABS(distance) - 1)),
                       distance, (HpbPrompt){0});
    else
        hpb_model_cancel_proposals(self);
}

void hpb_model_undo(HpbModel *self) {
    if (hpb_model_can_undo(self))
        move_in_history(self, proposes_new_revision(self) ? 0 : pending_distance(self) - 1);
}

void hpb_model_redo(HpbModel *self) {
    if (hpb_model_can_redo(self))
        move_in_history(self, pending_distance(self) + 1);
}

static HpbJob **newest_job(HpbModel *self) {
    if (self->replacement.job)
        return &self->replacement.job;
    return self->change.job ? &self->change.job : &self->catch_up;
}

bool hpb_model_is_busy(HpbModel *self) { return *newest_job(self) != NULL; }

double hpb_model_get_progress(HpbModel *self) {
    return hpb_model_is_busy(self) ? hpb_job_progress(*newest_job(self)) : 1;
}

void hpb_model_cancel(HpbModel *self) {
    if (!hpb_model_is_busy(self))
        return;
    hpb_job_cancel(newest_job(self));
    g_clear_object(&self->replacement.watch);
    hpb_model_announce(self, HPB_CHANGED_STATUS);
}

void hpb_model_set_patience(HpbModel *self, gint64 microseconds) { self->patience = microseconds; }
