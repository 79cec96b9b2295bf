/* Shows an allocator's source, and finds the lines that belong to the present moment. */
#include "hpb-source-pane.h"

#include "hpb-exam.h"
#include "hpb-source-view.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define MOST_LINE_BYTES 4000 /* a text view lays out a whole line at once */

struct _HpbSourcePane {
    GtkBox parent_instance;
    HpbModel *model;
    GtkTextView *view;
    GtkTextBuffer *buffer;
    GtkLabel *place, *build, *complaint;
    GtkLinkButton *edit;
    GtkWidget *complaint_box;
    char *text; /* in the buffer, as a GRefString; or NULL */
    bool shows_failure;
    uint32_t revealed; /* the marked line that is kept in sight; or 0 */
    guint revealer;
};

G_DEFINE_FINAL_TYPE(HpbSourcePane, hpb_source_pane, GTK_TYPE_BOX)

static const char *const tags[] = {"caller", "store", "fault"};

/* Returns `text` with the compiler's lines: a text view would also end one at U+2029. */
static char *shown_lines(const char *text) {
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    GString *shown = g_string_new(NULL);
    for (char **line = lines; *line; line++) {
        bool is_long = strlen(*line) > MOST_LINE_BYTES;
        if (is_long)
            *g_utf8_find_prev_char(*line, *line + MOST_LINE_BYTES) = '\0';
        g_string_append_printf(shown, "%s%s%s", g_strdelimit(*line, "\r", ' '), is_long ? "…" : "",
                               line[1] ? "\n" : "");
    }
    g_string_replace(shown, "\u2029", " ", 0);
    return g_string_free(shown, FALSE);
}

/* Only the lines that differ are replaced, so that the scroll position stays. */
static void take_text(HpbSourcePane *self, char *text) {
    if (text == self->text)
        return;
    g_clear_pointer(&self->text, g_ref_string_release);
    self->text = g_ref_string_acquire(text);
    g_autofree char *new = shown_lines(text), *old = NULL;
    g_object_get(self->buffer, "text", &old, NULL);
    const char *start = new, *old_start = old, *end = strchr(new, 0), *old_end = strchr(old, 0);
    for (; *start && g_utf8_get_char(start) == g_utf8_get_char(old_start);
         start = g_utf8_next_char(start))
        old_start = g_utf8_next_char(old_start);
    while (end > start && old_end > old_start &&
           g_utf8_get_char(g_utf8_prev_char(end)) == g_utf8_get_char(g_utf8_prev_char(old_end))) {
        end = g_utf8_prev_char(end);
        old_end = g_utf8_prev_char(old_end);
    }
    GtkTextIter from, to;
    gtk_text_buffer_get_iter_at_offset(self->buffer, &from,
                                       (int)g_utf8_pointer_to_offset(old, old_start));
    gtk_text_buffer_get_iter_at_offset(self->buffer, &to,
                                       (int)g_utf8_pointer_to_offset(old, old_end));
    gtk_text_buffer_delete(self->buffer, &from, &to);
    gtk_text_buffer_insert(self->buffer, &from, start, (int)(end - start));
}

static void unmark(HpbSourcePane *self) {
    GtkTextIter start, end;
    self->revealed = 0;
    gtk_text_buffer_get_bounds(self->buffer, &start, &end);
    for (guint i = 0; i < G_N_ELEMENTS(tags); i++)
        gtk_text_buffer_remove_tag_by_name(self->buffer, tags[i], &start, &end);
}

static void mark(HpbSourcePane *self, const char *tag, uint32_t line, bool scrolls) {
    GtkTextIter start, end;
    if (!line || line > G_MAXINT ||
        !gtk_text_buffer_get_iter_at_line(self->buffer, &start, (int)line - 1))
        return;
    end = start;
    gtk_text_iter_forward_line(&end);
    gtk_text_buffer_apply_tag_by_name(self->buffer, tag, &start, &end);
    if (scrolls) {
        self->revealed = line;
        hpb_source_view_reveal(self->view, &start);
    }
}

static gboolean reveal_again(gpointer data) {
    HpbSourcePane *self = data;
    GtkTextIter start;
    self->revealer = 0;
    if (self->revealed &&
        gtk_text_buffer_get_iter_at_line(self->buffer, &start, (int)self->revealed - 1))
        hpb_source_view_reveal(self->view, &start);
    return G_SOURCE_REMOVE;
}

/* A new pane is marked before it has its height. The view is still being laid out here. */
static void on_height_changed(HpbSourcePane *self) {
    if (self->model && !self->revealer)
        self->revealer = g_idle_add(reveal_again, self);
}

static void say_place(HpbSourcePane *self, const char *text, bool is_fault) {
    gtk_label_set_text(self->place, text);
    hpb_widget_style(GTK_WIDGET(self->place), "error-text", is_fault);
}

/* `sites` are a line and then its callers. The first of them that is in the file gets `tag`. */
static void mark_sites(HpbSourcePane *self, const HpbTranscript *transcript, const uint32_t *sites,
                       guint count, const char *tag) {
    const HpbSite *first = hpb_transcript_site(transcript, sites[0]),
                  *caller = hpb_transcript_site(transcript, sites[1]);
    bool found = false;
    for (guint i = 0; i < count && sites[i]; i++) {
        const HpbSite *site = hpb_transcript_site(transcript, sites[i]);
        if (site->file == transcript->traits.file) {
            mark(self, found ? "caller" : tag, site->line, !found);
            found = true;
        }
    }
    /* Translators: a file, a line and a function; then the calling function and its line */
    g_autofree char *place =
        !first ? g_strdup(transcript->traits.file)
        : caller
            ? g_strdup_printf(_("%1$s:%2$u in %3$s, called from %4$s on line %5$u"), first->file,
                              first->line, first->function, caller->function, caller->line)
            : g_strdup_printf(_("%1$s:%2$u in %3$s"), first->file, first->line, first->function);
    say_place(self, place, first && g_str_equal(tag, "fault"));
}

static void mark_moment(HpbSourcePane *self) {
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    const HpbTranscript *transcript = moment->survey->settings->transcript;
    unmark(self);
    if (moment->step.kind == HPB_STEP_STORE) {
        const HpbStore *store = &g_array_index(transcript->stores, HpbStore, moment->step.key);
        mark_sites(self, transcript, (uint32_t[]){store->site, store->caller}, 2, "store");
    } else if (moment->step.kind == HPB_STEP_DONE && hpb_heap_is_stopped(moment->heap)) {
        mark_sites(self, transcript, transcript->blamed, HPB_MOST_BLAMED, "fault");
    } else {
        say_place(self, transcript->traits.file, false);
    }
}

static void lead_to(HpbSourcePane *self, const char *path) {
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *uri = g_file_get_uri(file), *shown = g_file_get_parse_name(file);
    gtk_link_button_set_uri(self->edit, uri);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->edit), shown);
}

static void show_lab(HpbSourcePane *self) {
    HpbLab *lab = hpb_model_get_lab(self->model);
    if (!lab || self->shows_failure)
        return;
    g_autofree char *description = hpb_lab_describe(lab);
    gtk_label_set_text(self->build, description);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->build), description);
    lead_to(self, lab->path);
    take_text(self, lab->source);
    mark_moment(self);
}

static void on_model_changed(HpbSourcePane *self, HpbChanged what) {
    if (what & HPB_CHANGED_MOMENT)
        show_lab(self);
}

/* The compiler names the file by its whole path, which would crowd out the message. */
static char *complaint_of(HpbWatch *watch) {
    g_autofree char *folder = g_path_get_dirname(hpb_watch_get_path(watch)),
                    *name = g_filename_display_basename(hpb_watch_get_path(watch)),
                    *prefix = g_strconcat(folder, "/", NULL);
    GString *text = g_string_new(hpb_watch_get_error(watch)->message);
    if (strlen(folder) > 1)
        g_string_replace(text, prefix, "", 0);
    const char *compilers = strchr(text->str, '\n');
    if (compilers && hpb_error_position(hpb_watch_get_error(watch)).line)
        g_string_erase(text, 0, compilers + 1 - text->str);
    else
        g_string_prepend(g_string_prepend(text, ": "), name);
    return g_string_free(text, FALSE);
}

static void show_failure(HpbSourcePane *self, HpbWatch *watch) {
    const char *failed = hpb_watch_get_failed_text(watch);
    uint32_t line = hpb_error_position(hpb_watch_get_error(watch)).line;
    g_autoptr(GRefString) text = g_ref_string_new(failed ? failed : "");
    g_autofree char *name = g_filename_display_basename(hpb_watch_get_path(watch)),
                    *place = line ? g_strdup_printf(_("%1$s:%2$u does not compile"), name, line)
                                  : g_strdup_printf(_("%s cannot be built"), name),
                    *complaint = complaint_of(watch);
    lead_to(self, hpb_watch_get_path(watch));
    say_place(self, place, true);
    gtk_label_set_text(self->complaint, complaint);
    gtk_label_set_text(self->build, hpb_watch_get_lab(watch)
                                        ? _("The last build stays in use until it is saved again.")
                                        : _("It is tried again when it is saved."));
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->build), NULL);
    if (failed || !hpb_watch_get_lab(watch))
        take_text(self, text);
    unmark(self);
    mark(self, "fault", line, true);
}

void hpb_source_pane_show_failure(HpbSourcePane *self, HpbWatch *watch) {
    bool showed = self->shows_failure;
    self->shows_failure = watch != NULL;
    gtk_widget_set_visible(self->complaint_box, self->shows_failure);
    if (watch)
        show_failure(self, watch);
    else if (showed)
        show_lab(self);
}

HpbSourcePane *hpb_source_pane_new(HpbModel *model) {
    HpbSourcePane *self = g_object_new(HPB_TYPE_SOURCE_PANE, NULL);
    self->model = g_object_ref(model);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    show_lab(self);
    return self;
}

static void css_changed(GtkWidget *widget, GtkCssStyleChange *change) {
    GTK_WIDGET_CLASS(hpb_source_pane_parent_class)->css_changed(widget, change);
    if (HPB_SOURCE_PANE(widget)->model)
        hpb_source_buffer_follow_theme(HPB_SOURCE_PANE(widget)->buffer, widget);
}

static void dispose(GObject *object) {
    HpbSourcePane *self = HPB_SOURCE_PANE(object);
    g_clear_handle_id(&self->revealer, g_source_remove);
    hpb_let_go(&self->model, GTK_WIDGET(self));
    g_clear_pointer(&self->text, g_ref_string_release);
    G_OBJECT_CLASS(hpb_source_pane_parent_class)->dispose(object);
}

static void hpb_source_pane_class_init(HpbSourcePaneClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    widget_class->css_changed = css_changed;
    hpb_source_views_init();
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-source-pane.ui");
    HPB_BIND(HpbSourcePane, view, edit, place, build, complaint, complaint_box);
}

static void hpb_source_pane_init(HpbSourcePane *self) {
    static const char *const colours[] = {"rgba(53, 132, 228, 0.09)", "rgba(53, 132, 228, 0.28)",
                                          "rgba(224, 27, 36, 0.24)"};
    gtk_widget_init_template(GTK_WIDGET(self));
    self->buffer = gtk_text_view_get_buffer(self->view);
    hpb_source_view_set_up(self->view, "c");
    gtk_text_buffer_set_enable_undo(self->buffer, FALSE);
    g_signal_connect_object(gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(self->view)),
                            "notify::page-size", G_CALLBACK(on_height_changed), self,
                            G_CONNECT_SWAPPED);
    for (guint i = 0; i < G_N_ELEMENTS(tags); i++)
        gtk_text_buffer_create_tag(self->buffer, tags[i], "paragraph-background", colours[i], NULL);
}
