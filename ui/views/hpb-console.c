/* The window's prompt. */
#include "hpb-console.h"

#include "hpb-problem.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define MOST_ANSWER_BYTES 200000
#define MOST_LINES_KEPT 5000

struct _HpbConsole {
    GtkBox parent_instance;
    HpbModel *model;
    GtkWidget *answer_box;
    GtkTextView *answers;
    GtkLabel *error;
    GtkEditable *prompt;
    GPtrArray *history;
    guint recalled; /* the entry on show; the history's length for the draft */
    char *draft;
    bool recalling;
};

G_DEFINE_FINAL_TYPE(HpbConsole, hpb_console, GTK_TYPE_BOX)

static guint new_scenario_signal, problem_signal, exit_signal;

static void show_answer(HpbConsole *self, const char *typed, GString *answer) {
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(self->answers);
    GtkTextIter start, end;
    if (answer->len > MOST_ANSWER_BYTES)
        g_string_append(
            g_string_truncate(answer, (gsize)(g_utf8_find_prev_char(
                                                  answer->str, answer->str + MOST_ANSWER_BYTES) -
                                              answer->str)),
            "…");
    g_autofree char *echo =
        g_strdup_printf("%s› %s\n", gtk_text_buffer_get_char_count(buffer) ? "\n" : "", typed);
    gtk_text_buffer_get_end_iter(buffer, &end);
    gtk_text_buffer_insert_with_tags_by_name(buffer, &end, echo, -1, "typed", NULL);
    gtk_text_buffer_insert(buffer, &end, g_strchomp(answer->str), -1);
    gtk_text_buffer_get_start_iter(buffer, &start);
    gtk_text_buffer_get_iter_at_line(
        buffer, &end, MAX(gtk_text_buffer_get_line_count(buffer) - MOST_LINES_KEPT, 0));
    gtk_text_buffer_delete(buffer, &start, &end);
    gtk_text_buffer_get_end_iter(buffer, &end);
    gtk_text_iter_set_line_offset(&end, 0);
    gtk_text_buffer_place_cursor(buffer, &end);
    gtk_widget_set_visible(self->answer_box, TRUE);
    gtk_text_view_scroll_to_mark(self->answers, gtk_text_buffer_get_insert(buffer), 0, TRUE, 0, 1);
}

static void on_answered(HpbConsole *self, const char *typed, const char *text) {
    g_autoptr(GString) answer = g_string_new(text);
    show_answer(self, typed, answer);
}

static void show_error(HpbConsole *self, const GError *error) {
    hpb_label_show(self->error, error ? error->message : NULL);
    hpb_widget_style(GTK_WIDGET(self->prompt), "error", error != NULL);
    if (error && hpb_error_position(error).line == 1)
        gtk_editable_set_position(self->prompt, (int)hpb_error_position(error).column - 1);
}

bool hpb_console_run(HpbConsole *self, const char *typed) {
    g_autoptr(GString) answer = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    g_autofree char *text = hpb_text_decode(typed, strlen(typed), &error);
    HpbPerformance performance =
        text ? hpb_model_perform(self->model, text, answer, &error) : HPB_REFUSED;
    if (answer->len)
        show_answer(self, text, answer);
    show_error(self, error);
    if (performance == HPB_WANTS_NEW)
        g_signal_emit(self, new_scenario_signal, 0, text);
    else if (performance == HPB_WANTS_EXIT)
        g_signal_emit(self, exit_signal, 0);
    return performance != HPB_REFUSED;
}

static void on_enter(HpbConsole *self) {
    g_autoptr(HpbConsole) held = g_object_ref(self); /* `exit` may close the window */
    g_autofree char *text = g_strdup(gtk_editable_get_text(self->prompt));
    if (!*text)
        return;
    if (!self->history->len || !g_str_equal(text, self->history->pdata[self->history->len - 1]))
        g_ptr_array_add(self->history, g_strdup(text));
    self->recalled = self->history->len;
    if (hpb_console_run(self, text) && gtk_widget_get_root(GTK_WIDGET(held)))
        gtk_editable_set_text(self->prompt, "");
}

static gboolean on_key(HpbConsole *self, guint key, guint code, GdkModifierType state) {
    if ((key != GDK_KEY_Up && key != GDK_KEY_Down) || (state & (GDK_ALT_MASK | GDK_CONTROL_MASK)))
        return FALSE;
    if (self->recalled == self->history->len) {
        g_free(self->draft);
        self->draft = g_strdup(gtk_editable_get_text(self->prompt));
    }
    self->recalled = key == GDK_KEY_Up ? MAX(self->recalled, 1) - 1
                                       : MIN(self->recalled + 1, self->history->len);
    self->recalling = true;
    gtk_editable_set_text(self->prompt, self->recalled < self->history->len
                                            ? self->history->pdata[self->recalled]
                                            : self->draft);
    self->recalling = false;
    gtk_editable_set_position(self->prompt, -1);
    return TRUE;
}

/* Returns `typed` decoded if it has several lines, which only a paste can give it; or NULL. */
static char *pasted_lines(const char *typed, gsize length) {
    char *text = length <= HPB_MOST_BYTES_PASTED ? hpb_text_decode(typed, length, NULL) : NULL;
    const char *line_end = text ? strchr(text + strspn(text, " \t\n"), '\n') : NULL;
    if (!line_end || !line_end[strspn(line_end, " \t\n")])
        g_clear_pointer(&text, g_free);
    return text;
}

static void on_insert(GtkEditable *field, const char *typed, int length, const int *position,
                      HpbConsole *self) {
    if (self->recalling || *gtk_editable_get_text(field))
        return;
    g_autofree char *text = pasted_lines(typed, length < 0 ? strlen(typed) : (gsize)length);
    if (!text || !hpb_is_whole_problem(text))
        return;
    g_signal_stop_emission_by_name(field, "insert-text");
    g_signal_emit(self, problem_signal, 0, text);
}

/* Lines that are no problem stay in the prompt, with the reason if they do not parse. */
static void on_typed(HpbConsole *self) {
    const char *typed = gtk_editable_get_text(self->prompt);
    g_autofree char *text = pasted_lines(typed, strlen(typed));
    g_autoptr(GError) error = NULL;
    if (text)
        hpb_script_unref(hpb_script_parse(text, NULL, &error));
    g_autofree char *message =
        error && hpb_error_position(error).line
            ? g_strdup_printf(_("Line %u: %s"), hpb_error_position(error).line, error->message)
            : g_strdup(error ? error->message : NULL);
    hpb_label_show(self->error, message);
    hpb_widget_style(GTK_WIDGET(self->prompt), "error", error != NULL);
}

static void on_hide(HpbConsole *self) {
    gtk_widget_set_visible(self->answer_box, FALSE);
    hpb_console_focus(self);
}

static void on_copy(HpbConsole *self) {
    g_autofree char *text = NULL;
    g_object_get(gtk_text_view_get_buffer(self->answers), "text", &text, NULL);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(self)), text);
}

static void on_model_changed(HpbConsole *self, HpbChanged what) {
    if (!(what & HPB_CHANGED_DOCUMENT))
        return;
    bool cells = hpb_model_has_cells(self->model);
    g_autofree char *hint = g_strdup_printf(_("Type a statement, such as %s, status or help"),
                                            cells ? "insert(L1, 3)" : "a = malloc(10)");
    gtk_entry_set_placeholder_text(GTK_ENTRY(self->prompt), hint);
    gtk_widget_set_visible(self->answer_box, FALSE);
    show_error(self, NULL);
}

void hpb_console_set_model(HpbConsole *self, HpbModel *model) {
    self->model = g_object_ref(model);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(model, "answered", G_CALLBACK(on_answered), self, G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_DOCUMENT);
}

void hpb_console_focus(HpbConsole *self) { gtk_widget_grab_focus(GTK_WIDGET(self->prompt)); }

static void dispose(GObject *object) {
    HpbConsole *self = HPB_CONSOLE(object);
    hpb_let_go(&self->model, GTK_WIDGET(self));
    g_clear_pointer(&self->history, g_ptr_array_unref);
    g_clear_pointer(&self->draft, g_free);
    G_OBJECT_CLASS(hpb_console_parent_class)->dispose(object);
}

static void hpb_console_class_init(HpbConsoleClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    new_scenario_signal = g_signal_new("new-scenario", HPB_TYPE_CONSOLE, G_SIGNAL_RUN_LAST, 0, NULL,
                                       NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
    problem_signal = g_signal_new("problem", HPB_TYPE_CONSOLE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
    exit_signal = g_signal_new("exit", HPB_TYPE_CONSOLE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-console.ui");
    HPB_BIND(HpbConsole, answer_box, answers, error, prompt);
    gtk_widget_class_bind_template_callback(widget_class, on_enter);
    gtk_widget_class_bind_template_callback(widget_class, on_hide);
    gtk_widget_class_bind_template_callback(widget_class, on_copy);
}

static void hpb_console_init(HpbConsole *self) {
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_widget_init_template(GTK_WIDGET(self));
    hpb_text_view_guard(self->answers);
    self->history = g_ptr_array_new_with_free_func(g_free);
    gtk_text_buffer_create_tag(gtk_text_view_get_buffer(self->answers), "typed", "weight",
                               PANGO_WEIGHT_BOLD, NULL);
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
    g_signal_connect_swapped(self->prompt, "changed", G_CALLBACK(on_typed), self);
    g_signal_connect(gtk_editable_get_delegate(self->prompt), "insert-text", G_CALLBACK(on_insert),
                     self);
    gtk_widget_add_controller(GTK_WIDGET(self->prompt), keys);
}
