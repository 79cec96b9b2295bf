/* The form stays while the program runs, and after a failure. Closing it kills the program. */
#include "hpb-record-dialog.h"

#include "hpb-message.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>

struct _HpbRecordDialog {
    GtkWindow parent_instance;
    GtkEditable *command, *folder;
    GtkWidget *fields, *record, *running, *printed_pane;
    GtkLabel *calls, *message, *printed;
    HpbRecordJob *job; /* while it runs */
    guint timer;
    bool stopping;
};

G_DEFINE_FINAL_TYPE(HpbRecordDialog, hpb_record_dialog, GTK_TYPE_WINDOW)

static guint recorded_signal;

static void update(HpbRecordDialog *self) {
    g_autofree char *command = g_strstrip(g_strdup(gtk_editable_get_text(self->command)));
    gtk_widget_set_sensitive(self->record, *command && !self->job);
    gtk_widget_set_sensitive(self->fields, !self->job);
    gtk_widget_set_visible(self->running, self->job != NULL);
}

/* Either text may be NULL. */
static void show_failure(HpbRecordDialog *self, const char *message, const char *printed) {
    g_autofree char *text = g_strchomp(g_strdup(printed ? printed : ""));
    hpb_label_show(self->message, message);
    gtk_label_set_text(self->printed, text);
    gtk_widget_set_visible(self->printed_pane, *text != '\0');
}

static gboolean show_calls(gpointer data) {
    HpbRecordDialog *self = data;
    int64_t calls = self->job->recorder.calls;
    g_autofree char *text =
        g_strdup_printf(HPB_PLURAL("%jd call so far", "%jd calls so far", calls), calls);
    gtk_label_set_text(self->calls, text);
    return G_SOURCE_CONTINUE;
}

static void on_ended(GObject *owner, HpbRecordJob *job, const GError *error) {
    HpbRecordDialog *self = HPB_RECORD_DIALOG(owner);
    self->job = NULL;
    g_clear_handle_id(&self->timer, g_source_remove);
    if (error) {
        update(self);
        show_failure(self, error->message, job->recorder.printed);
        gtk_entry_grab_focus_without_selecting(GTK_ENTRY(self->command));
        hpb_record_job_free(job);
        return;
    }
    /* Hidden first, so that a question about unsaved work is the only modal window. */
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
    g_signal_emit(self, recorded_signal, 0, job);
    gtk_window_destroy(GTK_WINDOW(self));
}

static void on_record(HpbRecordDialog *self) {
    if (!gtk_widget_get_sensitive(self->record))
        return;
    g_autoptr(GFile) folder = g_file_parse_name(gtk_editable_get_text(self->folder));
    const char *path = g_file_peek_path(folder);
    char **program;
    if (!path || !g_file_test(path, G_FILE_TEST_IS_DIR)) {
        g_autofree char *message =
            g_strdup_printf(_("There is no folder “%s”."), gtk_editable_get_text(self->folder));
        show_failure(self, message, NULL);
        return;
    }
    g_autoptr(GError) error = NULL;
    if (!g_shell_parse_argv(gtk_editable_get_text(self->command), NULL, &program, &error)) {
        show_failure(self, error->message, NULL);
        return;
    }
    self->job = hpb_record_job_start(program, path, G_OBJECT(self), on_ended);
    self->stopping = false;
    self->timer = g_timeout_add(100, show_calls, self);
    show_calls(self);
    show_failure(self, NULL, NULL);
    /* Away from the entry before that is disabled, and not where a second Enter would stop it. */
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    update(self);
}

static void on_stop(HpbRecordDialog *self) {
    if (self->job)
        hpb_record_job_stop(self->job, self->stopping);
    self->stopping = true;
}

static void show_folder(GtkWidget *owner, GFile *folder) {
    g_autofree char *name = folder ? g_file_get_parse_name(folder) : NULL;
    if (name)
        gtk_editable_set_text(HPB_RECORD_DIALOG(owner)->folder, name);
}

static void on_browse(HpbRecordDialog *self) {
    hpb_choose_file(GTK_WIDGET(self), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
                    _("Choose the Working Folder"), NULL, NULL, show_folder);
}

HpbRecordDialog *hpb_record_dialog_new(void) { return g_object_new(HPB_TYPE_RECORD_DIALOG, NULL); }

/* This, and not dispose, comes at once even if someone else still holds the dialog. */
static void unrealize(GtkWidget *widget) {
    HpbRecordDialog *self = HPB_RECORD_DIALOG(widget);
    g_clear_pointer(&self->job, hpb_record_job_cancel);
    g_clear_handle_id(&self->timer, g_source_remove);
    GTK_WIDGET_CLASS(hpb_record_dialog_parent_class)->unrealize(widget);
}

static void hpb_record_dialog_class_init(HpbRecordDialogClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->unrealize = unrealize;
    recorded_signal = g_signal_new("recorded", HPB_TYPE_RECORD_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL,
                                   NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-record-dialog.ui");
    HPB_BIND(HpbRecordDialog, command, folder, fields, record, running, printed_pane);
    HPB_BIND(HpbRecordDialog, calls, message, printed);
    gtk_widget_class_bind_template_callback(widget_class, update);
    gtk_widget_class_bind_template_callback(widget_class, on_record);
    gtk_widget_class_bind_template_callback(widget_class, on_stop);
    gtk_widget_class_bind_template_callback(widget_class, on_browse);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void hpb_record_dialog_init(HpbRecordDialog *self) {
    g_autoptr(GFile) here = g_file_new_for_path(".");
    gtk_widget_init_template(GTK_WIDGET(self));
    show_folder(GTK_WIDGET(self), here);
    update(self);
    gtk_window_set_focus(GTK_WINDOW(self), GTK_WIDGET(self->command));
}
