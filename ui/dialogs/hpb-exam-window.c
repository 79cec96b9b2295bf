/* Holds an exam in a thread, and shows a card for each of its runs. */
#include "hpb-exam-window.h"

#include "hpb-exam-report.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define TICK_MILLISECONDS 100

/* Belongs to its task, since a thread that is cancelled may outlive the window. */
typedef struct {
    HpbExam *exam;
    HpbProgress progress;
} Sitting;

struct _HpbExamWindow {
    GtkWindow parent_instance;
    GtkLabel *verdict, *build;
    GtkProgressBar *bar;
    GtkBox *results;
    GTask *task; /* under way; or NULL */
    guint ticker;
};

G_DEFINE_FINAL_TYPE(HpbExamWindow, hpb_exam_window, GTK_TYPE_WINDOW)

static GtkWidget *label_new(const char *text, const char *style) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE,
                                    "wrap-mode", PANGO_WRAP_WORD_CHAR, "hexpand", TRUE, NULL);
    if (style)
        gtk_widget_add_css_class(label, style);
    return label;
}

static void on_show(GtkWidget *self, const char *action, GVariant *scenario) {
    g_signal_emit_by_name(self, "fault-chosen", g_variant_get_string(scenario, NULL));
}

static GtkWidget *show_button_new(const HpbFinding *fault) {
    guint count = g_strv_length(fault->shortest);
    g_autofree char *scenario = hpb_finding_scenario(fault),
                    *label = g_strdup_printf(
                        HPB_PLURAL("Show in %u Operation", "Show in %u Operations", count), count);
    GtkWidget *button = gtk_button_new_with_label(label);
    gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", scenario);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "exam.show");
    return button;
}

static GtkWidget *score_new(const HpbExamRun *run) {
    g_autofree char *speed = hpb_speed_text(run->speed),
                    *share =
                        g_strdup_printf(_("%.1f%% utilisation"), run->metrics.utilisation * 100),
                    *pace = g_strdup_printf(_("%s operations a second"), speed);
    GtkBox *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 2,
                               "valign", GTK_ALIGN_START, NULL);
    const char *texts[] = {share, pace}, *styles[] = {"heading", "faint-text"};
    for (guint i = 0; i < G_N_ELEMENTS(texts); i++)
        gtk_box_append(box, g_object_new(GTK_TYPE_LABEL, "label", texts[i], "xalign", 1.0,
                                         "css-classes", (const char *[]){styles[i], NULL}, NULL));
    return GTK_WIDGET(box);
}

static char *rivals_text(const HpbExamRun *run) {
    g_autoptr(GString) rivals = g_string_new(NULL);
    g_autofree char *system = hpb_speed_text(run->system_speed);
    for (int i = 0; i < HPB_N_RIVALS; i++)
        if (run->rivals[i] > 0)
            g_string_append_printf(rivals, "%s%s %.0f%%", rivals->len ? ", " : "",
                                   hpb_exam_rival(i), run->rivals[i] * 100);
    /* Translators: the utilisation of several machines, and then operations a second */
    return g_strdup_printf(_("Beside it: %1$s; system malloc %2$s"), rivals->str, system);
}

static char *fault_text(const HpbFinding *fault) {
    return g_strjoin(" ", fault->message,
                     fault->only_optimised ? _("This happens only with -O2, so the code does "
                                               "something that C leaves undefined.")
                                           : NULL,
                     NULL);
}

static GtkWidget *card_new(const HpbExamRun *run) {
    GtkGrid *card = g_object_new(GTK_TYPE_GRID, "column-spacing", 10, "row-spacing", 2, NULL);
    GtkWidget *icon = gtk_image_new_from_icon_name(run->fault ? "dialog-error-symbolic"
                                                              : "object-select-symbolic");
    g_autofree char *detail = run->fault ? fault_text(run->fault) : rivals_text(run);
    GtkWidget *detail_label = label_new(detail, run->fault ? "error-text" : "faint-text");
    hpb_widget_name(icon, run->fault ? _("Fault") : _("No fault"));
    gtk_widget_add_css_class(icon, run->fault ? "error-text" : "sound-text");
    gtk_widget_add_css_class(GTK_WIDGET(card), "exam-card");
    hpb_widget_style(detail_label, "advice", !run->fault);
    gtk_grid_attach(card, icon, 0, 0, 1, 1);
    gtk_grid_attach(card, label_new(run->name, "heading"), 1, 0, 1, 1);
    gtk_grid_attach(card, label_new(_(run->meaning), NULL), 1, 1, 1, 1);
    gtk_grid_attach(card, run->fault ? show_button_new(run->fault) : score_new(run), 2, 0, 1, 2);
    gtk_grid_attach(card, detail_label, 1, 2, 2, 1);
    return GTK_WIDGET(card);
}

static void show_exam(HpbExamWindow *self, const HpbExam *exam) {
    guint faults = 0;
    for (guint i = 0; i < exam->runs->len; i++) {
        faults += hpb_exam_at(exam, i)->fault != NULL;
        gtk_box_append(self->results, card_new(hpb_exam_at(exam, i)));
    }
    for (guint i = 0; i < exam->notes->len; i++) {
        g_autofree char *note = g_strdup_printf(_("Note: %s\n"), (char *)exam->notes->pdata[i]);
        gtk_box_append(self->results, label_new(g_strchomp(note), NULL));
    }
    g_autofree char *verdict =
        faults ? g_strdup_printf(HPB_PLURAL("%1$u of %2$u workloads shows a fault.",
                                            "%1$u of %2$u workloads show a fault.", faults),
                                 faults, exam->runs->len)
               : g_strdup(_("No fault was found."));
    gtk_label_set_text(self->verdict, verdict);
}

static void stop(HpbExamWindow *self) {
    if (self->task)
        g_cancellable_cancel(g_task_get_cancellable(self->task));
    g_clear_object(&self->task);
    g_clear_handle_id(&self->ticker, g_source_remove);
}

static void on_held(GObject *source, GAsyncResult *result, gpointer data) {
    g_autoptr(GError) error = NULL;
    bool held = g_task_propagate_boolean(G_TASK(result), &error);
    if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result))))
        return; /* and the window may be gone */
    HpbExamWindow *self = data;
    if (held)
        show_exam(self, ((const Sitting *)g_task_get_task_data(self->task))->exam);
    else
        hpb_label_show(self->build, error->message);
    if (!held)
        gtk_label_set_text(self->verdict, _("The test could not be made."));
    gtk_widget_set_visible(GTK_WIDGET(self->bar), FALSE);
    stop(self);
}

static void hold(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    Sitting *sitting = data;
    GError *error = NULL;
    if (hpb_exam_run(sitting->exam, &sitting->progress, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void sitting_free(gpointer data) {
    hpb_exam_free(((Sitting *)data)->exam);
    g_free(data);
}

static gboolean tick(gpointer data) {
    HpbExamWindow *self = data;
    Sitting *sitting = g_task_get_task_data(self->task);
    gtk_progress_bar_set_fraction(self->bar,
                                  g_atomic_int_get(&sitting->progress.permille) / 1000.0);
    return G_SOURCE_CONTINUE;
}

void hpb_exam_window_test(HpbExamWindow *self, HpbLab *lab) {
    g_autofree char *title = g_strdup_printf(_("Test of %s"), lab->traits.file),
                    *build = hpb_lab_describe(lab),
                    *sentence = g_strdup_printf(_("Built for %s."), build);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    stop(self);
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self->results)));)
        gtk_box_remove(self->results, child);
    gtk_window_set_title(GTK_WINDOW(self), title);
    gtk_label_set_text(self->verdict, _("Testing…"));
    hpb_label_show(self->build, sentence);
    gtk_progress_bar_set_fraction(self->bar, 0);
    gtk_widget_set_visible(GTK_WIDGET(self->bar), TRUE);
    self->task = g_task_new(NULL, cancellable, on_held, self);
    g_task_set_task_data(self->task,
                         g_memdup2(&(Sitting){hpb_exam_new(lab), {cancellable}}, sizeof(Sitting)),
                         sitting_free);
    g_task_run_in_thread(self->task, hold);
    self->ticker = g_timeout_add(TICK_MILLISECONDS, tick, self);
}

bool hpb_exam_window_is_busy(HpbExamWindow *self) { return self->task != NULL; }

GtkWindow *hpb_exam_window_new(GtkWindow *parent) {
    return g_object_new(HPB_TYPE_EXAM_WINDOW, "transient-for", parent, NULL);
}

static void dispose(GObject *object) {
    stop(HPB_EXAM_WINDOW(object));
    G_OBJECT_CLASS(hpb_exam_window_parent_class)->dispose(object);
}

static void hpb_exam_window_class_init(HpbExamWindowClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-exam-window.ui");
    HPB_BIND(HpbExamWindow, verdict, build, bar, results);
    gtk_widget_class_install_action(widget_class, "exam.show", "s", on_show);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    g_signal_new("fault-chosen", HPB_TYPE_EXAM_WINDOW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void hpb_exam_window_init(HpbExamWindow *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    hpb_widget_name(GTK_WIDGET(self->bar), _("Testing…"));
}
