/* HpbModel's document: what it holds, and saving it. */
#include "hpb-model-private.h"

#include "hpb-trace.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define LONGEST_SMALL_RUN 300

G_DEFINE_FINAL_TYPE(HpbModel, hpb_model, G_TYPE_OBJECT)

static guint changed_signal;

void hpb_model_announce(HpbModel *self, HpbChanged what) {
    if (what & HPB_CHANGED_DOCUMENT)
        self->caller = HPB_NO_CALLER;
    if (what & HPB_CHANGED_MOMENT) {
        self->announced = hpb_model_get_moment(self)->serial;
        hpb_model_follow_selection(self);
    }
    g_signal_emit(self, changed_signal, 0, what);
}

void hpb_model_note_saved(HpbModel *self, GFile *file, const char *name) {
    g_autofree char *path = file ? g_file_get_basename(file) : NULL;
    g_autofree char *old_name = self->name;
    self->name = path ? g_filename_display_name(path) : g_strdup(name);
    g_set_object(&self->file, file);
    g_free(self->saved_text);
    self->saved_text = g_strdup(self->revision.text);
}

/* Returns whether the run on show is of `text`. */
static bool shows(HpbModel *self, const char *text) {
    return g_strcmp0(hpb_timeline_script(self->timeline)->text, text) == 0;
}

bool hpb_model_needs_run(HpbModel *self) {
    return !self->catch_up && !self->error &&
           (!shows(self, self->revision.text) || hpb_model_is_outdated(self));
}

/* Whoever saves straight after a click means to keep that click, however long its run takes. */
bool hpb_model_save(HpbModel *self, GFile *file, GError **error) {
    const char *latest = hpb_model_latest_revision(self)->text;
    g_return_val_if_fail(latest, false);
    g_autofree char *text = shows(self, latest)
                                ? hpb_script_saved_text(hpb_timeline_script(self->timeline))
                                : g_strdup(latest);
    if (!hpb_file_save(file, text, strlen(text), error))
        return false;
    bool accepts = self->change.job != NULL;
    if (accepts)
        hpb_model_accept_change(self);
    hpb_model_note_saved(self, file, NULL);
    self->editing = false;
    hpb_model_announce(self, HPB_CHANGED_STATUS | (accepts ? HPB_CHANGED_TEXT : 0));
    return true;
}

const char *hpb_model_get_text(HpbModel *self) { return self->revision.text; }

const GError *hpb_model_get_error(HpbModel *self) { return self->error; }

const char *hpb_model_get_obstacle(HpbModel *self) {
    if (hpb_model_is_busy(self))
        return _("Wait until the run has finished, or cancel it.");
    if (self->revision.trace)
        return _("A trace is a recording, so nothing can be added to it.");
    if (hpb_model_needs_run(self) && hpb_model_is_outdated(self))
        return _("The new build has not been run. Press Build Again.");
    if (hpb_model_needs_run(self))
        return _("The text’s run was cancelled. Press Run Again in the editor, or undo.");
    if (self->error)
        return _("The scenario’s text has a mistake. Mend it in the editor, or undo.");
    return NULL;
}

GFile *hpb_model_get_file(HpbModel *self) { return self->file; }

const char *hpb_model_get_name(HpbModel *self) {
    return self->name ? self->name : _("New Scenario");
}

bool hpb_model_is_modified(HpbModel *self) {
    return g_strcmp0(self->revision.text, self->saved_text) != 0 ||
           g_strcmp0(hpb_model_latest_revision(self)->text, self->saved_text) != 0;
}

const HpbMachine *hpb_model_get_machine(HpbModel *self) {
    return self->revision.trace && self->revision.machine && !self->revision.machine->is_code
               ? self->revision.machine
               : hpb_timeline_script(self->timeline)->machine;
}

bool hpb_model_is_recorded(HpbModel *self) {
    return !hpb_timeline_source_class(self->timeline)->simulates;
}

guint hpb_model_get_peak(HpbModel *self) {
    const HpbRecording *recording = hpb_timeline_script(self->timeline)->recording;
    return recording && recording->peak.position <= hpb_timeline_length(self->timeline)
               ? recording->peak.position
               : 0;
}

bool hpb_model_has_cells(HpbModel *self) {
    return hpb_model_get_moment(self)->survey->settings->engine == HPB_ENGINE_CELLS;
}

bool hpb_model_is_large(HpbModel *self) {
    return !hpb_timeline_script(self->timeline)->text ||
           hpb_timeline_length(self->timeline) > LONGEST_SMALL_RUN;
}

HpbTimeline *hpb_model_get_timeline(HpbModel *self) { return self->timeline; }

const HpbMoment *hpb_model_get_moment(HpbModel *self) {
    return hpb_timeline_moment(self->timeline);
}

static void hpb_model_finalize(GObject *object) {
    HpbModel *self = HPB_MODEL(object);
    hpb_model_clear_history(self);
    hpb_revision_clear(&self->revision);
    g_clear_error(&self->error);
    hpb_timeline_free(self->timeline);
    g_clear_object(&self->file);
    g_free(self->name);
    g_free(self->replacement.name);
    g_clear_object(&self->replacement.watch);
    hpb_prompt_clear(&self->change.prompt);
    hpb_model_take_watch(self, NULL);
    hpb_lab_unref(self->shown_lab);
    g_free(self->saved_text);
    G_OBJECT_CLASS(hpb_model_parent_class)->finalize(object);
}

static void hpb_model_class_init(HpbModelClass *class) {
    G_OBJECT_CLASS(class)->finalize = hpb_model_finalize;
    changed_signal = g_signal_new("changed", HPB_TYPE_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 1, G_TYPE_UINT);
    g_signal_new("open-failed", HPB_TYPE_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 2, G_TYPE_STRING, G_TYPE_STRING);
    g_signal_new("answered", HPB_TYPE_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                 G_TYPE_STRING, G_TYPE_STRING);
}

static void hpb_model_init(HpbModel *self) {
    const HpbMachine *first = hpb_machines()->pdata[0];
    self->revision.text = hpb_opening_text(first, &first->settings);
    g_autoptr(HpbScript) script = hpb_script_parse(self->revision.text, NULL, NULL);
    self->timeline = hpb_timeline_new(script, &script->settings, NULL);
    self->selection = HPB_NO_SELECTION;
    self->patience = HPB_MODEL_PATIENCE;
    hpb_model_note_saved(self, NULL, NULL);
}

HpbModel *hpb_model_new(void) { return g_object_new(HPB_TYPE_MODEL, NULL); }
