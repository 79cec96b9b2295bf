/* Sets up, colours and scrolls GtkSourceViews. */
#include "hpb-source-view.h"

#include "hpb-widgets.h"

#include <gtksourceview/gtksource.h>

void hpb_source_views_init(void) {
    static bool done;
    if (done)
        return;
    done = true;
    gtk_source_init();
    g_type_ensure(GTK_SOURCE_TYPE_VIEW);
    gtk_source_language_manager_append_search_path(gtk_source_language_manager_get_default(),
                                                   "resource://" HPB_UI_PATH "editor/");
}

void hpb_source_view_set_up(GtkTextView *view, const char *language) {
    GtkSourceBuffer *buffer = GTK_SOURCE_BUFFER(gtk_text_view_get_buffer(view));
    gtk_widget_add_css_class(GTK_WIDGET(view), "code");
    hpb_text_view_guard(view);
    gtk_source_buffer_set_language(
        buffer, gtk_source_language_manager_get_language(gtk_source_language_manager_get_default(),
                                                         language));
    gtk_source_buffer_set_highlight_matching_brackets(buffer, FALSE);
}

void hpb_source_buffer_follow_theme(GtkTextBuffer *buffer, GtkWidget *widget) {
    const char *name = hpb_widget_theme(widget) == HPB_THEME_DARK ? "Adwaita-dark" : "Adwaita";
    gtk_source_buffer_set_style_scheme(GTK_SOURCE_BUFFER(buffer),
                                       gtk_source_style_scheme_manager_get_scheme(
                                           gtk_source_style_scheme_manager_get_default(), name));
}

void hpb_source_view_reveal(GtkTextView *view, const GtkTextIter *start) {
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(view);
    GdkRectangle shown;
    int y, height;
    gtk_text_view_get_visible_rect(view, &shown);
    gtk_text_view_get_line_yrange(view, start, &y, &height);
    if (height && y - height >= shown.y && y + 2 * height <= shown.y + shown.height)
        return;
    GtkTextMark *mark = gtk_text_buffer_create_mark(buffer, "revealed", start, TRUE);
    gtk_text_view_scroll_to_mark(view, mark, 0, TRUE, 1, 0.5);
}
