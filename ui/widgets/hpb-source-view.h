/* What the views of source text have in common. */
#pragma once

#include <gtk/gtk.h>

/* Readies GtkSourceView and our own language; call it in a class_init. */
void hpb_source_views_init(void);

/* Has `view`, a GtkSourceView, show code in `language`. */
void hpb_source_view_set_up(GtkTextView *view, const char *language);

/* Gives a GtkSourceBuffer the colours that suit `widget`. */
void hpb_source_buffer_follow_theme(GtkTextBuffer *buffer, GtkWidget *widget);

/* Scrolls the line at `start` to the middle of the view, unless it is well in sight. */
void hpb_source_view_reveal(GtkTextView *view, const GtkTextIter *start);
