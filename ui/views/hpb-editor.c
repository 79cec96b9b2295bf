/* Keeps a source view and the model's text the same, in both directions. */
#include "hpb-editor.h"

#include "hpb-source-view.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>
#include <gtksourceview/gtksource.h>

#define PAUSE_MILLISECONDS 250
#define LEAST_COLUMNS 36
#define MOST_COLUMNS 72
#define SAMPLED_LINES 500
#define GUTTER_COLUMNS 7
#define MOST_BYTES_EDITED ((gsize)8 << 20)

struct _HpbEditor {
    GtkBox parent_instance;
    HpbModel *model;
    GtkTextView *view;
    GtkTextBuffer *buffer;
    GtkLabel *message;
    GtkWidget *run_again;
    guint timer;
    bool syncing, flushing;
};

G_DEFINE_FINAL_TYPE(HpbEditor, hpb_editor, GTK_TYPE_BOX)

static char *buffer_text(HpbEditor *self) {
    char *text = NULL;
    g_object_get(self->buffer, "text", &text, NULL);
    return text;
}

void hpb_editor_flush(HpbEditor *self) {
    if (!self->timer)
        return;
    g_clear_handle_id(&self->timer, g_source_remove);
    g_autofree char *typed = buffer_text(self), *text = hpb_text_decode(typed, strlen(typed), NULL);
    self->flushing = true;
    hpb_model_edit(self->model, text ? text : typed);
    self->flushing = false;
}

static gboolean on_pause(gpointer self) {
    hpb_editor_flush(self);
    return G_SOURCE_REMOVE;
}

static void on_typed(HpbEditor *self) {
    if (self->syncing)
        return;
    g_clear_handle_id(&self->timer, g_source_remove);
    self->timer = g_timeout_add(PAUSE_MILLISECONDS, on_pause, self);
    /* An Open or an Undo that ended during the pause would overwrite the typing. */
    hpb_model_cancel_proposals(self->model);
}

static void on_run_again(HpbEditor *self) {
    hpb_editor_focus(self); /* the button is about to be hidden */
    hpb_editor_flush(self);
    hpb_model_run_again(self->model);
}

/* Replaces only what differs, so that the cursor and the scroll position stay. */
static void take_text(HpbEditor *self, const char *text) {
    g_autofree char *old = buffer_text(self);
    gsize same = 0;
    while (old[same] && old[same] == text[same])
        same++;
    while (same && (text[same] & 0xc0) == 0x80)
        same--;
    if (!old[same] && !text[same])
        return;
    GtkTextIter from, to;
    g_clear_handle_id(&self->timer, g_source_remove);
    self->syncing = true;
    gtk_text_buffer_begin_irreversible_action(self->buffer);
    gtk_text_buffer_get_iter_at_offset(self->buffer, &from, (int)g_utf8_strlen(old, (gssize)same));
    gtk_text_buffer_get_end_iter(self->buffer, &to);
    gtk_text_buffer_delete(self->buffer, &from, &to);
    gtk_text_buffer_insert(self->buffer, &from, text + same, -1);
    gtk_text_buffer_end_irreversible_action(self->buffer);
    self->syncing = false;
}

static void untag(HpbEditor *self, const char *tag) {
    GtkTextIter start, end;
    gtk_text_buffer_get_bounds(self->buffer, &start, &end);
    gtk_text_buffer_remove_tag_by_name(self->buffer, tag, &start, &end);
}

/* Tags a line from a column on; a mistake at its very end marks the last character. */
static GtkTextIter tag_line(HpbEditor *self, const char *tag, HpbPosition where) {
    GtkTextIter start, end;
    gtk_text_buffer_get_iter_at_line_offset(self->buffer, &start, (int)where.line - 1,
                                            (int)MAX(where.column, 1) - 1);
    end = start;
    if (!gtk_text_iter_ends_line(&end))
        gtk_text_iter_forward_to_line_end(&end);
    else if (!gtk_text_iter_starts_line(&start))
        gtk_text_iter_backward_char(&start);
    gtk_text_buffer_apply_tag_by_name(self->buffer, tag, &start, &end);
    return start;
}

static void mark_mistakes(HpbEditor *self) {
    const GError *error = hpb_model_get_error(self->model);
    const GArray *problems = hpb_timeline_problems(hpb_model_get_timeline(self->model));
    HpbPosition where = error ? hpb_error_position(error) : (HpbPosition){0};
    const char *message = error ? error->message : NULL;
    untag(self, "mistake");
    if (where.line)
        tag_line(self, "mistake", where);
    for (guint i = error ? 0 : problems->len; i-- > 0;) {
        where = (HpbPosition){g_array_index(problems, HpbProblem, i).line, 1};
        message = g_array_index(problems, HpbProblem, i).message;
        tag_line(self, "mistake", where);
    }
    g_autofree char *text =
        where.line ? g_strdup_printf(_("Line %u: %s"), where.line, message) : g_strdup(message);
    hpb_label_show(self->message, text);
}

static void mark_current_line(HpbEditor *self) {
    guint position = hpb_model_get_moment(self->model)->position;
    untag(self, "current");
    if (!position || hpb_model_get_error(self->model))
        return;
    GtkTextIter start = tag_line(
        self, "current",
        (HpbPosition){
            hpb_script_line(hpb_timeline_script(hpb_model_get_timeline(self->model)), position - 1),
            1});
    GtkTextMark *mark = gtk_text_buffer_get_mark(self->buffer, "current");
    gtk_text_buffer_move_mark(self->buffer, mark, &start);
    if (!self->flushing)
        gtk_text_view_scroll_mark_onscreen(self->view, mark);
}

static void on_model_changed(HpbEditor *self, HpbChanged what) {
    const char *text = hpb_model_get_text(self->model);
    bool editable = text && strnlen(text, MOST_BYTES_EDITED) < MOST_BYTES_EDITED;
    if ((what & HPB_CHANGED_TEXT) && !self->flushing &&
        (!self->timer || (what & HPB_CHANGED_DOCUMENT)))
        take_text(self, editable ? text : "");
    gtk_widget_set_sensitive(GTK_WIDGET(self->view), editable);
    bool needs_run = hpb_model_needs_run(self->model);
    gtk_widget_set_visible(self->run_again, needs_run);
    if (needs_run) { /* the run on show says nothing about these lines */
        untag(self, "mistake");
        untag(self, "current");
        hpb_label_show(self->message, hpb_model_get_obstacle(self->model));
        return;
    }
    if (!editable)
        hpb_label_show(self->message, text ? _("The editor takes scenarios of up to 8 MiB.")
                                           : hpb_model_get_obstacle(self->model));
    if (editable && (what & (HPB_CHANGED_TEXT | HPB_CHANGED_RUN)))
        mark_mistakes(self);
    if (editable && (what & (HPB_CHANGED_TEXT | HPB_CHANGED_MOMENT)))
        mark_current_line(self);
}

static gboolean on_tooltip(HpbEditor *self, int x, int y, gboolean keyboard, GtkTooltip *tooltip) {
    const GArray *problems = hpb_timeline_problems(hpb_model_get_timeline(self->model));
    GtkTextIter at;
    gtk_text_view_window_to_buffer_coords(self->view, GTK_TEXT_WINDOW_WIDGET, x, y, &x, &y);
    gtk_text_view_get_line_at_y(self->view, &at, y, NULL);
    for (guint i = 0; i < problems->len && !hpb_model_get_error(self->model); i++) {
        if (g_array_index(problems, HpbProblem, i).line == (guint)gtk_text_iter_get_line(&at) + 1) {
            gtk_tooltip_set_text(tooltip, g_array_index(problems, HpbProblem, i).message);
            return TRUE;
        }
    }
    return FALSE;
}

static void css_changed(GtkWidget *widget, GtkCssStyleChange *change) {
    GTK_WIDGET_CLASS(hpb_editor_parent_class)->css_changed(widget, change);
    if (HPB_EDITOR(widget)->model)
        hpb_source_buffer_follow_theme(HPB_EDITOR(widget)->buffer, widget);
}

HpbEditor *hpb_editor_new(HpbModel *model) {
    HpbEditor *self = g_object_new(HPB_TYPE_EDITOR, "orientation", GTK_ORIENTATION_VERTICAL,
                                   "hexpand", TRUE, NULL);
    self->model = g_object_ref(model);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_TEXT);
    return self;
}

int hpb_editor_get_wanted_width(HpbEditor *self) {
    int columns = LEAST_COLUMNS, ten_digits;
    GtkTextIter start, end;
    gtk_text_buffer_get_start_iter(self->buffer, &end);
    for (int i = 0; i < SAMPLED_LINES && !gtk_text_iter_is_end(&end); i++) {
        start = end;
        gtk_text_iter_forward_line(&end);
        g_autofree char *line = gtk_text_iter_get_text(&start, &end);
        if (!g_str_has_prefix(line, "note ") && !g_str_has_prefix(line, "title "))
            columns = MAX(columns, (int)MIN(strcspn(line, "#\n"), MOST_COLUMNS));
    }
    g_autoptr(PangoLayout) layout = hpb_widget_layout(GTK_WIDGET(self->view));
    pango_layout_set_text(layout, "0000000000", -1);
    pango_layout_get_pixel_size(layout, &ten_digits, NULL);
    return (columns + GUTTER_COLUMNS) * ten_digits / 10;
}

void hpb_editor_focus(HpbEditor *self) { gtk_widget_grab_focus(GTK_WIDGET(self->view)); }

static void dispose(GObject *object) {
    HpbEditor *self = HPB_EDITOR(object);
    g_clear_handle_id(&self->timer, g_source_remove);
    self->syncing = true;
    hpb_let_go(&self->model, GTK_WIDGET(self));
    G_OBJECT_CLASS(hpb_editor_parent_class)->dispose(object);
}

static void hpb_editor_class_init(HpbEditorClass *class) {
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->css_changed = css_changed;
    hpb_source_views_init();
}

static void hpb_editor_init(HpbEditor *self) {
    GtkEventController *focus = gtk_event_controller_focus_new();
    GtkTextIter start;
    self->view = g_object_new(GTK_SOURCE_TYPE_VIEW, "monospace", TRUE, "show-line-numbers", TRUE,
                              "wrap-mode", GTK_WRAP_WORD_CHAR, "accepts-tab", FALSE, "has-tooltip",
                              TRUE, "top-margin", 4, "left-margin", 4, "indent", -16, NULL);
    hpb_source_view_set_up(self->view, "heapboard");
    self->buffer = gtk_text_view_get_buffer(self->view);
    self->message =
        g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0,
                     "width-chars", 14, "accessible-role", GTK_ACCESSIBLE_ROLE_ALERT, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self->message), "notice");
    hpb_widget_name(GTK_WIDGET(self->view), _("Scenario text"));
    gtk_text_buffer_create_tag(self->buffer, "current", "paragraph-background",
                               "rgba(53, 132, 228, 0.16)", NULL);
    gtk_text_buffer_create_tag(self->buffer, "mistake", "underline", PANGO_UNDERLINE_ERROR,
                               "background", "rgba(224, 27, 36, 0.14)", NULL);
    gtk_text_buffer_get_start_iter(self->buffer, &start);
    gtk_text_buffer_create_mark(self->buffer, "current", &start, TRUE);
    gtk_box_append(GTK_BOX(self), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->view,
                                               "vexpand", TRUE, NULL));
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->message));
    gtk_box_append(GTK_BOX(self), self->run_again = gtk_button_new_with_label(_("Run Again")));
    g_signal_connect_swapped(self->run_again, "clicked", G_CALLBACK(on_run_again), self);
    g_signal_connect_object(self->buffer, "changed", G_CALLBACK(on_typed), self, G_CONNECT_SWAPPED);
    g_signal_connect_swapped(self->view, "query-tooltip", G_CALLBACK(on_tooltip), self);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(hpb_editor_flush), self);
    gtk_widget_add_controller(GTK_WIDGET(self->view), focus);
}
