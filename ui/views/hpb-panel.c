/* The History, Pointers, Free list and Totals panels. */
#include "hpb-panel.h"

#include "hpb-table-line.h"
#include "hpb-widgets.h"

#define PADDING 26       /* around a row's texts, by the style sheet */
#define LEAST_DIGITS 20  /* of a panel's width */
#define MOST_DIGITS 44   /* of one text's width */
#define SAMPLED_ROWS 100 /* at each end of a long list, and spread over it */

struct _HpbPanel {
    GtkBox parent_instance;
    HpbRows *rows;
    GtkSingleSelection *selection;
    GtkWidget *list, *heading, *placeholder, *scroller;
    HpbModel *model; /* which `rows` keep alive */
    HpbRowsKind kind;
    HpbColumns columns;
    int wanted_width;
    HpbChanged unmeasured; /* what has changed since the rows were measured */
    bool syncing;
    guint reveal_tick;
};

G_DEFINE_FINAL_TYPE(HpbPanel, hpb_panel, GTK_TYPE_BOX)

static guint measured_signal;

static void show_row(HpbRow *row, GtkWidget *line) {
    static const char *const tones[] = {[HPB_TONE_FAINT] = "faint-text",
                                        [HPB_TONE_WARNING] = "warning-text",
                                        [HPB_TONE_ERROR] = "error-text"};
    g_autoptr(GString) whole = g_string_new(NULL);
    int column = 0;
    for (GtkWidget *label = gtk_widget_get_first_child(line); label;
         label = gtk_widget_get_next_sibling(label), column++) {
        gtk_label_set_text(GTK_LABEL(label), row->texts[column]);
        g_string_append_printf(whole, "%s%s", column ? "  " : "", row->texts[column]);
    }
    for (HpbTone tone = 0; tone < G_N_ELEMENTS(tones); tone++)
        if (tones[tone])
            hpb_widget_style(line, tones[tone], row->tone == tone);
    g_object_set_data_full(G_OBJECT(line), "explanation", g_strdup(row->tooltip), g_free);
    if (gtk_widget_get_parent(line))
        hpb_widget_name(gtk_widget_get_parent(line), whole->str);
}

/* A tooltip explains its row, or else gives whatever the row is too narrow for. */
static gboolean on_tooltip(GtkWidget *line, int x, int y, gboolean keyboard, GtkTooltip *tooltip) {
    const char *explanation = g_object_get_data(G_OBJECT(line), "explanation");
    if (explanation) {
        gtk_tooltip_set_text(tooltip, explanation);
        return TRUE;
    }
    for (GtkWidget *label = gtk_widget_get_first_child(line); label;
         label = gtk_widget_get_next_sibling(label)) {
        if (pango_layout_is_ellipsized(gtk_label_get_layout(GTK_LABEL(label)))) {
            gtk_tooltip_set_text(tooltip, gtk_label_get_text(GTK_LABEL(label)));
            return TRUE;
        }
    }
    return FALSE;
}

static void on_setup(HpbPanel *self, GtkListItem *item) {
    GtkWidget *line = hpb_table_line_new(&self->columns);
    gtk_widget_set_has_tooltip(line, TRUE);
    g_signal_connect(line, "query-tooltip", G_CALLBACK(on_tooltip), NULL);
    gtk_list_item_set_child(item, line);
    gtk_list_item_set_activatable(item, FALSE);
}

static void on_bind(HpbPanel *self, GtkListItem *item) {
    g_signal_connect_object(gtk_list_item_get_item(item), "changed", G_CALLBACK(show_row),
                            gtk_list_item_get_child(item), 0);
    show_row(gtk_list_item_get_item(item), gtk_list_item_get_child(item));
}

static void on_unbind(GtkSignalListItemFactory *factory, GtkListItem *item) {
    if (gtk_list_item_get_item(item))
        g_signal_handlers_disconnect_by_data(gtk_list_item_get_item(item),
                                             gtk_list_item_get_child(item));
}

static void on_selected(HpbPanel *self) {
    if (!self->syncing && self->rows)
        hpb_rows_choose(self->rows, gtk_single_selection_get_selected(self->selection));
}

static int width_of(PangoLayout *layout, const char *text) {
    int width;
    pango_layout_set_text(layout, text ? text : "", -1);
    pango_layout_get_pixel_size(layout, &width, NULL);
    return width;
}

/* A trace's ends are its shortest rows, with the first names and the last frees. */
static guint sampled_row(guint sample, guint count) {
    if (count <= 3 * SAMPLED_ROWS || sample < SAMPLED_ROWS)
        return sample;
    return sample < 2 * SAMPLED_ROWS ? count / SAMPLED_ROWS * (sample - SAMPLED_ROWS)
                                     : count - (3 * SAMPLED_ROWS - sample);
}

/* Widens the columns for the rows on show, and returns the width that those need. All but the
 * totals are in a fixed-width font, so their characters are only counted. */
static int measure_rows(HpbPanel *self) {
    g_autoptr(PangoLayout) layout = hpb_widget_layout(self->list),
                           small = hpb_widget_layout(self->heading);
    double digit = width_of(layout, "0000000000") / 10.0;
    int *needs = self->columns.needs, widest = (int)(LEAST_DIGITS * digit);
    guint count = g_list_model_get_n_items(G_LIST_MODEL(self->rows));
    for (int i = 0; i < self->columns.count; i++)
        needs[i] = MAX(needs[i], width_of(small, hpb_rows_get_heading(self->rows, i)));
    for (guint sample = 0; sample < MIN(count, 3 * SAMPLED_ROWS); sample++) {
        g_autoptr(HpbRow) row =
            g_list_model_get_item(G_LIST_MODEL(self->rows), sampled_row(sample, count));
        int across = HPB_COLUMN_GAP;
        for (int i = 0; i < self->columns.count; i++) {
            glong length =
                MIN(g_utf8_strlen(row->texts[i], -1) + (i == 1 ? row->withheld : 0), MOST_DIGITS);
            int width = self->kind == HPB_ROWS_TOTALS ? width_of(layout, row->texts[i])
                        : length                      ? (int)((double)length * digit) + 2
                                                      : 0;
            needs[i] = MAX(needs[i], width);
            across += width;
        }
        widest = MAX(widest, across);
    }
    if (self->kind == HPB_ROWS_TOTALS) { /* any total may come to be as long as the heap's size */
        g_autofree char *size =
            g_strdup_printf("%jd", hpb_model_get_moment(self->model)->survey->settings->size);
        bool plain = !hpb_names_unit(hpb_model_get_moment(self->model)->names);
        return needs[0] + HPB_COLUMN_GAP + MAX(needs[1], width_of(layout, plain ? size : "0000K"));
    }
    return self->columns.count == 2
               ? widest
               : MAX(widest, needs[0] + needs[1] + needs[2] + 2 * HPB_COLUMN_GAP);
}

/* Within a document, columns and widths only grow. */
static void measure_changes(HpbPanel *self) {
    HpbChanged what = self->unmeasured;
    self->unmeasured = 0;
    if (!(what & (HPB_CHANGED_DOCUMENT | HPB_CHANGED_RUN)) &&
        (!(what & HPB_CHANGED_MOMENT) || self->columns.count == 2))
        return;
    HpbColumns old = self->columns;
    if (what & HPB_CHANGED_DOCUMENT) {
        memset(self->columns.needs, 0, sizeof self->columns.needs);
        self->wanted_width = 0;
    }
    int width = measure_rows(self) + PADDING;
    if (memcmp(old.needs, self->columns.needs, sizeof old.needs) != 0 && old.count > 2) {
        gtk_widget_queue_resize(self->heading);
        for (GtkWidget *row = gtk_widget_get_first_child(self->list); row;
             row = gtk_widget_get_next_sibling(row))
            if (gtk_widget_get_first_child(row))
                gtk_widget_queue_resize(gtk_widget_get_first_child(row));
    }
    if (what & (HPB_CHANGED_DOCUMENT | HPB_CHANGED_RUN)) {
        self->wanted_width = MAX(self->wanted_width, width);
        g_signal_emit(self, measured_signal, 0);
    }
}

int hpb_panel_get_wanted_width(HpbPanel *self) { return self->wanted_width; }

/* New rows have no height until a frame has been laid out, so this waits for one. */
static gboolean reveal_current(GtkWidget *widget, GdkFrameClock *clock, gpointer waited) {
    HpbPanel *self = HPB_PANEL(widget);
    measure_changes(self);
    guint current = gtk_single_selection_get_selected(self->selection);
    self->reveal_tick =
        waited ? 0 : gtk_widget_add_tick_callback(widget, reveal_current, self, NULL);
    if (waited && current != GTK_INVALID_LIST_POSITION)
        gtk_widget_activate_action(self->list, "list.scroll-to-item", "u", current);
    return G_SOURCE_REMOVE;
}

static void before_rows_change(HpbPanel *self) { self->syncing = true; }

static void on_model_changed(HpbPanel *self, HpbChanged what) {
    if (self->rows && (what & (HPB_CHANGED_MOMENT | HPB_CHANGED_SELECTION | HPB_CHANGED_RUN))) {
        self->unmeasured |= what;
        bool empty = g_list_model_get_n_items(G_LIST_MODEL(self->rows)) == 0;
        int column = 0;
        for (GtkWidget *label = gtk_widget_get_first_child(self->heading); label;
             label = gtk_widget_get_next_sibling(label))
            gtk_label_set_text(GTK_LABEL(label), hpb_rows_get_heading(self->rows, column++));
        gtk_widget_set_visible(self->heading, hpb_rows_get_heading(self->rows, 0) && !empty);
        gtk_widget_set_visible(self->placeholder, empty);
        gtk_single_selection_set_selected(self->selection, hpb_rows_get_current(self->rows));
        if (!self->reveal_tick)
            self->reveal_tick =
                gtk_widget_add_tick_callback(GTK_WIDGET(self), reveal_current, NULL, NULL);
    }
    self->syncing = false;
}

static GtkWidget *add_label(HpbPanel *self, const char *text, const char *style) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "visible", text != NULL, NULL);
    gtk_widget_add_css_class(label, style);
    gtk_box_append(GTK_BOX(self), label);
    return label;
}

void hpb_panel_set_model(HpbPanel *self, HpbModel *model, HpbRowsKind kind, const char *title,
                         const char *placeholder) {
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect_object(model, "changed", G_CALLBACK(before_rows_change), self,
                            G_CONNECT_SWAPPED);
    self->rows = hpb_rows_new(model, kind);
    self->model = model;
    self->kind = kind;
    self->columns.count = hpb_rows_get_heading(self->rows, 2) ? 3 : 2;
    self->selection = g_object_new(GTK_TYPE_SINGLE_SELECTION, "autoselect", FALSE, "can-unselect",
                                   TRUE, "model", self->rows, NULL);
    g_signal_connect_object(factory, "setup", G_CALLBACK(on_setup), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(factory, "bind", G_CALLBACK(on_bind), self, G_CONNECT_SWAPPED);
    g_signal_connect(factory, "unbind", G_CALLBACK(on_unbind), NULL);
    self->list = gtk_list_view_new(
        kind == HPB_ROWS_TOTALS
            ? GTK_SELECTION_MODEL(gtk_no_selection_new(g_object_ref(G_LIST_MODEL(self->rows))))
            : g_object_ref(GTK_SELECTION_MODEL(self->selection)),
        factory);
    hpb_widget_name(self->list, title);
    hpb_widget_style(self->list, "code", kind != HPB_ROWS_TOTALS);
    add_label(self, kind == HPB_ROWS_HISTORY ? NULL : title, "panel-title");
    gtk_box_append(GTK_BOX(self), self->heading = hpb_table_line_new(&self->columns));
    gtk_widget_add_css_class(self->heading, "panel-heading");
    self->placeholder = add_label(self, placeholder, "panel-heading");
    self->scroller = g_object_new(
        GTK_TYPE_SCROLLED_WINDOW, "child", self->list, "hscrollbar-policy", GTK_POLICY_NEVER,
        "vexpand", kind != HPB_ROWS_TOTALS, "propagate-natural-height",
        kind == HPB_ROWS_TOTALS || kind == HPB_ROWS_POINTERS || kind == HPB_ROWS_FREE_LIST, NULL);
    gtk_box_append(GTK_BOX(self), self->scroller);
    g_signal_connect_object(self->selection, "notify::selected", G_CALLBACK(on_selected), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    self->syncing = true;
    on_model_changed(self, HPB_CHANGED_DOCUMENT | HPB_CHANGED_MOMENT);
}

/* The font or the text's scale may be another now. */
static void system_setting_changed(GtkWidget *widget, GtkSystemSetting setting) {
    GTK_WIDGET_CLASS(hpb_panel_parent_class)->system_setting_changed(widget, setting);
    HPB_PANEL(widget)->syncing = true;
    on_model_changed(HPB_PANEL(widget), HPB_CHANGED_DOCUMENT | HPB_CHANGED_MOMENT);
}

static void dispose(GObject *object) {
    g_clear_object(&HPB_PANEL(object)->rows);
    g_clear_object(&HPB_PANEL(object)->selection);
    G_OBJECT_CLASS(hpb_panel_parent_class)->dispose(object);
}

static void hpb_panel_class_init(HpbPanelClass *class) {
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->system_setting_changed = system_setting_changed;
    measured_signal = g_signal_new("measured", HPB_TYPE_PANEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                   NULL, G_TYPE_NONE, 0);
}

static void hpb_panel_init(HpbPanel *self) {
    gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
    gtk_widget_add_css_class(GTK_WIDGET(self), "panel");
}
