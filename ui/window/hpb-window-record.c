/* Recording a program, opening its log and saving that. The temporary file is deleted as soon as it
 * has been read; its content stays mapped for as long as the window shows it. */
#include "hpb-window-private.h"

#ifdef HAVE_RECORDER
#include "hpb-file.h"
#include "hpb-message.h"
#include "hpb-record-dialog.h"
#include "hpb-trace.h"

#include <glib/gi18n.h>

struct HpbWindowLog {
    HpbRecordJob *opening; /* whose log is not yet shown, or NULL */
    GFile *shown;          /* where the log on show was, or NULL */
    GBytes *content;       /* of that log */
};

static void on_recorded(HpbWindow *self, HpbRecordJob *job) {
    g_clear_pointer(&self->log->opening, hpb_record_job_free);
    self->log->opening = job;
    hpb_window_open(self, job->log);
}

static void on_record(GSimpleAction *action, GVariant *parameter, gpointer self) {
    HpbRecordDialog *dialog = hpb_record_dialog_new();
    g_signal_connect_object(dialog, "recorded", G_CALLBACK(on_recorded), self, G_CONNECT_SWAPPED);
    hpb_dialog_present(GTK_WINDOW(dialog), self);
}

static bool is_same(GFile *a, GFile *b) { return a && b && g_file_equal(a, b); }

/* The log's own warning tells of a signal and of a double free. */
static void tell_outcome(HpbWindow *self, const HpbRecorder *recorder) {
    const HpbRecording *recording =
        hpb_timeline_script(hpb_model_get_timeline(self->model))->recording;
    g_autoptr(GString) text = g_string_new(recording ? recording->warning : NULL);
    g_autofree char *printed = g_strstrip(g_strdup(recorder->printed));
    const char *last_line = strrchr(printed, '\n') ? strrchr(printed, '\n') + 1 : printed;
    if (recorder->status && !recorder->ending) {
        hpb_say(text, _("The program ended with status %d."), recorder->status);
        if (*last_line)
            hpb_say(text, _("It last printed “%s”."), last_line);
    }
    hpb_say(text, "%s", _("To keep this recording, choose Save the Log in the main menu."));
    hpb_window_tell(self, text->str, recorder->double_free != NULL);
}

static void on_model_changed(HpbWindow *self, HpbChanged what) {
    HpbWindowLog *log = self->log;
    if (!log || !(what & HPB_CHANGED_DOCUMENT))
        return;
    GFile *file = hpb_model_get_file(self->model);
    if (!is_same(file, log->shown)) {
        g_clear_object(&log->shown);
        g_clear_pointer(&log->content, g_bytes_unref);
    }
    if (log->opening && is_same(file, log->opening->log)) {
        log->shown = g_steal_pointer(&log->opening->log);
        log->content = g_steal_pointer(&log->opening->content);
        tell_outcome(self, &log->opening->recorder);
        g_clear_pointer(&log->opening, hpb_record_job_free);
    }
    hpb_action_enable(G_ACTION_MAP(self), "save-log", log->shown != NULL);
}

static void write_log(GTask *task, gpointer file, gpointer content, GCancellable *cancellable) {
    GError *error = NULL;
    if (hpb_file_save(file, g_bytes_get_data(content, NULL), g_bytes_get_size(content), &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void on_saved(GObject *file, GAsyncResult *result, gpointer data) {
    g_autoptr(HpbWindow) self = data;
    g_autoptr(GError) error = NULL;
    g_autofree char *name = g_file_get_parse_name(G_FILE(file));
    g_autofree char *message =
        g_task_propagate_boolean(G_TASK(result), &error)
            ? g_strdup_printf(_("The log is saved as %s."), name)
            : g_strdup_printf(_("%s. Nothing was saved, and any earlier file is unchanged."),
                              error->message);
    if (self->log)
        hpb_window_tell(self, message, error != NULL);
    g_application_release(g_application_get_default());
}

void hpb_window_save_log(GtkWidget *window, GFile *file) {
    HpbWindow *self = HPB_WINDOW(window);
    if (!file || !self->log->content)
        return;
    g_autoptr(GTask) task = g_task_new(file, NULL, on_saved, g_object_ref(self));
    g_application_hold(g_application_get_default());
    g_task_set_task_data(task, g_bytes_ref(self->log->content), (GDestroyNotify)g_bytes_unref);
    g_task_run_in_thread(task, write_log);
}

static void on_save_log(GSimpleAction *action, GVariant *parameter, gpointer self) {
    g_autofree char *stem = hpb_file_stem(hpb_model_get_name(HPB_WINDOW(self)->model));
    hpb_choose_file(self, GTK_FILE_CHOOSER_ACTION_SAVE, _("Save the Log"), stem, ".log",
                    hpb_window_save_log);
}

static void on_destroy(HpbWindow *self) {
    g_autofree HpbWindowLog *log = g_steal_pointer(&self->log);
    if (!log)
        return;
    g_clear_pointer(&log->opening, hpb_record_job_free);
    g_clear_object(&log->shown);
    g_clear_pointer(&log->content, g_bytes_unref);
}

bool hpb_window_is_temporary(HpbWindow *self, GFile *file) {
    const HpbWindowLog *log = self->log;
    return log && (is_same(file, log->shown) || (log->opening && is_same(file, log->opening->log)));
}

void hpb_window_init_record(HpbWindow *self) {
    static const GActionEntry actions[] = {{"record", on_record}, {"save-log", on_save_log}};
    self->log = g_new0(HpbWindowLog, 1);
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    hpb_action_enable(G_ACTION_MAP(self), "save-log", false);
    /* After the window's own handler, which would replace the message. */
    g_signal_connect_object(self->model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect(self, "destroy", G_CALLBACK(on_destroy), NULL);
}
#else
bool hpb_window_is_temporary(HpbWindow *self, GFile *file) { return false; }

void hpb_window_init_record(HpbWindow *self) {}
#endif
