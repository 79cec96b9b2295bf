/* Shares the window's width between the drawing and the sides, and a side's height between its
 * panels. */
#include "hpb-window-private.h"

/* The most of the window's width that each may take, in percent. */
#define HISTORY_SHARE 21
#define TRACE_SHARE 26 /* for a history with real addresses */
#define EDITOR_SHARE 38
#define RIGHT_SHARE 27

static bool is_editing(HpbWindow *self) {
    return self->editor &&
           gtk_stack_get_visible_child(GTK_STACK(self->left_stack)) == self->editor_slot;
}

void hpb_window_fit_panes(HpbWindow *self) {
    GdkSurface *surface = gtk_native_get_surface(GTK_NATIVE(self));
    double shadow, top;
    if (!surface || !self->model)
        return;
    gtk_native_get_surface_transform(GTK_NATIVE(self), &shadow, &top);
    int width = MAX(gdk_surface_get_width(surface) - 2 * (int)shadow, 800);
    int right = MAX(hpb_panel_get_wanted_width(self->totals),
                    MAX(hpb_panel_get_wanted_width(self->pointers),
                        hpb_panel_get_wanted_width(self->free_list)));
    gtk_widget_set_size_request(self->right, MIN(right, width * RIGHT_SHARE / 100), -1);
    int history = hpb_panel_get_wanted_width(self->history);
    /* A trace's history gets more only if that keeps its rows on one line. */
    bool unwraps = !hpb_model_get_text(self->model) && history <= width * TRACE_SHARE / 100;
    int left = is_editing(self)
                   ? MIN(hpb_editor_get_wanted_width(self->editor), width * EDITOR_SHARE / 100)
               : unwraps ? history
                         : MIN(history, width * HISTORY_SHARE / 100);
    int dragged = self->dragged_widths[is_editing(self)];
    gtk_paned_set_position(GTK_PANED(self->left_paned),
                           self->left_width = dragged ? dragged : left);
}

/* GTK also moves the divider, to keep it within its limits; any other move is the user's. */
static void on_divider_moved(HpbWindow *self) {
    int position, least, most;
    g_object_get(self->left_paned, "position", &position, "min-position", &least, "max-position",
                 &most, NULL);
    if (self->model && position != self->left_width && position > least && position < most)
        self->dragged_widths[is_editing(self)] = position;
}

static void on_realize(HpbWindow *self) {
    g_signal_connect_object(gtk_native_get_surface(GTK_NATIVE(self)), "notify::width",
                            G_CALLBACK(hpb_window_fit_panes), self, G_CONNECT_SWAPPED);
}

enum { POINTERS, FREE_LIST, TOTALS, N_PANELS };

static void measure_panels(GtkWidget *box, GtkOrientation orientation, int for_size, int *minimum,
                           int *natural, int *minimum_baseline, int *natural_baseline) {
    *minimum = 0;
    for (GtkWidget *panel = gtk_widget_get_first_child(box); panel;
         panel = gtk_widget_get_next_sibling(panel)) {
        int least;
        gtk_widget_measure(panel, orientation, -1, &least, NULL, NULL, NULL);
        *minimum =
            orientation == GTK_ORIENTATION_VERTICAL ? *minimum + least : MAX(*minimum, least);
    }
    *natural = *minimum;
}

/* The totals get their whole height unless that starves the lists. The lists get half of the rest
 * each, so that they hold still, until one needs more and the other can spare it. */
static void allocate_panels(GtkWidget *box, int width, int height, int baseline) {
    GtkWidget *panels[N_PANELS];
    int least[N_PANELS], wanted[N_PANELS], given[N_PANELS];
    for (int i = 0; i < N_PANELS; i++) {
        panels[i] =
            i ? gtk_widget_get_next_sibling(panels[i - 1]) : gtk_widget_get_first_child(box);
        gtk_widget_measure(panels[i], GTK_ORIENTATION_VERTICAL, -1, &least[i], &wanted[i], NULL,
                           NULL);
    }
    int for_lists = MAX(MIN(wanted[POINTERS] + wanted[FREE_LIST], height / 2),
                        least[POINTERS] + least[FREE_LIST]);
    given[TOTALS] = MAX(MIN(wanted[TOTALS], height - for_lists), least[TOTALS]);
    int rest = height - given[TOTALS], half = rest / 2;
    int first = wanted[POINTERS] > half
                    ? MIN(wanted[POINTERS], MAX(half, rest - wanted[FREE_LIST]))
                    : MAX(wanted[POINTERS], MIN(half, rest - wanted[FREE_LIST]));
    given[POINTERS] = MAX(MIN(first, rest - least[FREE_LIST]), least[POINTERS]);
    given[FREE_LIST] = MAX(rest - given[POINTERS], least[FREE_LIST]);
    for (int i = 0, y = 0; i < N_PANELS; y += given[i++])
        gtk_widget_size_allocate(panels[i], &(GtkAllocation){0, y, width, given[i]}, -1);
}

void hpb_window_init_panes(HpbWindow *self) {
    HpbPanel *panels[] = {self->history, self->pointers, self->free_list, self->totals};
    for (guint i = 0; i < G_N_ELEMENTS(panels); i++)
        g_signal_connect_object(panels[i], "measured", G_CALLBACK(hpb_window_fit_panes), self,
                                G_CONNECT_SWAPPED);
    gtk_widget_set_layout_manager(gtk_widget_get_parent(GTK_WIDGET(self->totals)),
                                  gtk_custom_layout_new(NULL, measure_panels, allocate_panels));
    g_signal_connect_object(self->left_paned, "notify::position", G_CALLBACK(on_divider_moved),
                            self, G_CONNECT_SWAPPED);
    g_signal_connect_after(self, "realize", G_CALLBACK(on_realize), NULL);
}
