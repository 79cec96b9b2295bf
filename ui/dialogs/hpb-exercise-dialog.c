/* The teacher's dialog. */
#include "hpb-exercise-dialog.h"

#include "hpb-file-job.h"
#include "hpb-sheet.h"
#include "hpb-widgets.h"
#include "hpb-worksheet.h"

#include <glib/gi18n.h>

typedef struct {
    HpbFileJob files;
    HpbExerciseDialog *dialog;
    HpbWorksheets request;
    bool marks;
    HpbLesson missing;
    GString *report;
} Job;

struct _HpbExerciseDialog {
    GtkWindow parent_instance;
    GtkLabel *about;
    GtkSpinButton *seed, *operations, *count;
    GtkWidget *buttons, *progress, *report_pane;
    GtkTextView *report;
    HpbWorksheets request;
    Job *job;
};

G_DEFINE_FINAL_TYPE(HpbExerciseDialog, hpb_exercise_dialog, GTK_TYPE_WINDOW)

/* Marking reads the folder itself, and its one file is written atomically at the very end. */
static bool write_files(HpbFileJob *files, GFile *staging, GError **error) {
    Job *job = (Job *)files;
    return job->marks ? hpb_mark_folder(files->folder, job->report, error)
                      : hpb_worksheets_write(&job->request, staging, &files->progress,
                                             &job->missing, error);
}

static bool spare_filled_sheet(GFile *file, GError **error) {
    g_autofree char *base = g_file_get_basename(file), *name = g_file_get_parse_name(file);
    g_autofree char *old = g_str_equal(base, "answers.txt") ? hpb_text_load(file, NULL) : NULL;
    return !old || !hpb_sheet_is_filled(old) ||
           hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                           _("%s has been filled in; choose another folder"), name);
}

static void show_job(HpbExerciseDialog *self, Job *job) {
    self->job = job;
    gtk_widget_set_sensitive(self->buttons, !job);
    gtk_widget_set_visible(self->progress, job != NULL);
}

static void on_done(HpbFileJob *files, const GError *error) {
    g_autofree Job *job = (Job *)files;
    g_autoptr(HpbExerciseDialog) self = job->dialog;
    g_autoptr(GString) report = job->report;
    if (!self->job) /* the dialog has been closed */
        return;
    g_autofree char *name = g_file_get_parse_name(files->folder),
                    *warning = hpb_lessons_warning(job->missing);
    if (!error)
        g_string_append_printf(report,
                               job->marks ? _("The marks are in marks.csv in %s.")
                                          : _("The exercises are in %s."),
                               name);
    if (error || warning)
        hpb_say(report, "%s", error ? error->message : warning);
    gtk_text_buffer_set_text(gtk_text_view_get_buffer(self->report), report->str, -1);
    gtk_widget_set_visible(self->report_pane, TRUE);
    show_job(self, NULL);
}

void hpb_exercise_dialog_run(HpbExerciseDialog *self, GFile *folder, bool marks) {
    static const HpbFileJobClass class = {write_files, spare_filled_sheet, on_done,
                                          .makes_folder = true};
    if (!folder || self->job)
        return;
    Job *job = g_new(Job, 1);
    *job = (Job){{0}, g_object_ref(self), self->request, marks, .report = g_string_new(NULL)};
    job->request.seed = (uint64_t)gtk_spin_button_get_value(self->seed);
    job->request.operations = (guint)gtk_spin_button_get_value_as_int(self->operations);
    job->request.count = gtk_spin_button_get_value(self->count) > 1
                             ? (guint)gtk_spin_button_get_value_as_int(self->count)
                             : 0;
    show_job(self, job);
    hpb_file_job_start(&job->files, &class, folder);
}

static void write_chosen(GtkWidget *owner, GFile *folder) {
    hpb_exercise_dialog_run(HPB_EXERCISE_DIALOG(owner), folder, false);
}

static void mark_chosen(GtkWidget *owner, GFile *folder) {
    hpb_exercise_dialog_run(HPB_EXERCISE_DIALOG(owner), folder, true);
}

static void on_write(HpbExerciseDialog *self) {
    hpb_choose_file(GTK_WIDGET(self), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
                    _("Folder for the Exercises"), NULL, NULL, write_chosen);
}

static void on_mark(HpbExerciseDialog *self) {
    hpb_choose_file(GTK_WIDGET(self), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
                    _("Folder with the Sheets"), NULL, NULL, mark_chosen);
}

HpbExerciseDialog *hpb_exercise_dialog_new(HpbModel *model) {
    HpbExerciseDialog *self = g_object_new(HPB_TYPE_EXERCISE_DIALOG, NULL);
    self->request = (HpbWorksheets){hpb_model_get_machine(model),
                                    *hpb_timeline_settings(hpb_model_get_timeline(model))};
    g_autofree char *about =
        g_strdup_printf(_("Exercises on “%s”, with the settings now in force. Each has questions, "
                          "an answer sheet and a worked key."),
                        self->request.machine->title);
    g_autofree char *caveat = g_strdup_printf(
        _("A recorded layout has no rules to ask about, so these questions are on “%s”."),
        self->request.machine->title);
    hpb_label_show(self->about, hpb_model_is_recorded(model) ? caveat : about);
    gtk_spin_button_set_value(self->operations, hpb_exercise_length(&self->request.settings));
    return self;
}

static void unrealize(GtkWidget *widget) {
    HpbExerciseDialog *self = HPB_EXERCISE_DIALOG(widget);
    if (self->job)
        hpb_file_job_cancel(&self->job->files);
    self->job = NULL;
    GTK_WIDGET_CLASS(hpb_exercise_dialog_parent_class)->unrealize(widget);
}

static void hpb_exercise_dialog_class_init(HpbExerciseDialogClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->unrealize = unrealize;
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-exercise-dialog.ui");
    HPB_BIND(HpbExerciseDialog, about, seed, operations, count, buttons, progress, report_pane,
             report);
    gtk_widget_class_bind_template_callback(widget_class, on_write);
    gtk_widget_class_bind_template_callback(widget_class, on_mark);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void hpb_exercise_dialog_init(HpbExerciseDialog *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_spin_button_set_range(self->seed, 0, 999999999);
    gtk_spin_button_set_value(self->seed, 1);
    gtk_spin_button_set_range(self->operations, 1, HPB_MAX_EXERCISE_OPS);
    gtk_spin_button_set_range(self->count, 1, HPB_MAX_EXERCISES);
}
