/* The table of callers. Names are long and the side is narrow, so a row has its figures on a second
 * line. The list's items are blank: a row is filled by its position. */
#include "hpb-caller-panel.h"

#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define BY_NAME HPB_N_CALLER_FIGURES
#define ROWS_WITH_WIDGETS 220
#define ROWS_AT_A_TIME 10

static const struct {
    const char *title, *meaning;
} columns[HPB_N_CALLER_FIGURES + 1] = {
    [HPB_CALLER_AT_PEAK] = {N_("At peak"), N_("Bytes that are live when the program has the most")},
    [HPB_CALLER_CALLS] = {N_("Calls"), N_("Calls that allocated or resized a block")},
    [HPB_CALLER_LEFT_BYTES] = {N_("Never freed"), N_("Bytes that were never freed")},
    [HPB_CALLER_LEFT_BLOCKS] = {N_("in blocks"), N_("Blocks that were never freed")},
    [BY_NAME] = {N_("Caller"),
                 N_("Who asked for the blocks or, if the log does not say, their size")},
};

struct _HpbCallerPanel {
    GtkBox parent_instance;
    HpbModel *model;
    HpbScript *trace; /* that has been counted, or is being; or NULL */
    GArray *callers;  /* HpbCaller; NULL until they are counted */
    GtkStringList *blanks;
    guint adding;     /* the idle source that adds them, or 0 */
    GPtrArray *bound; /* the GtkListItem that show a row */
    GtkSingleSelection *selection;
    GtkWidget *list, *headings[G_N_ELEMENTS(columns)];
    HpbCallerFigure sorted_by;
    bool reversed, counting, updating;
};

G_DEFINE_FINAL_TYPE(HpbCallerPanel, hpb_caller_panel, GTK_TYPE_BOX)

bool hpb_caller_panel_is_busy(HpbCallerPanel *self) { return self->counting || self->adding; }

static guint count_of(const HpbCallerPanel *self) { return self->callers ? self->callers->len : 0; }

static void show_selected(HpbCallerPanel *self) {
    HpbCallerId id = hpb_model_get_caller(self->model);
    guint row = GTK_INVALID_LIST_POSITION;
    for (guint i = 0; id && i < count_of(self); i++)
        row = g_array_index(self->callers, HpbCaller, i).id == id ? i : row;
    if (self->adding || row == gtk_single_selection_get_selected(self->selection))
        return;
    self->updating = true;
    gtk_single_selection_set_selected(self->selection, row);
    self->updating = false;
    if (row != GTK_INVALID_LIST_POSITION)
        gtk_widget_activate_action(self->list, "list.scroll-to-item", "u", row);
}

static void on_selected(HpbCallerPanel *self) {
    guint row = gtk_single_selection_get_selected(self->selection);
    if (self->model && !self->updating)
        hpb_model_select_caller(self->model, row < count_of(self)
                                                 ? g_array_index(self->callers, HpbCaller, row).id
                                                 : HPB_NO_CALLER);
}

/* A list makes widgets for its first 200 rows, which takes too long for one frame. */
static gboolean add_rows(gpointer data) {
    HpbCallerPanel *self = data;
    guint had = g_list_model_get_n_items(G_LIST_MODEL(self->blanks)),
          count = had < ROWS_WITH_WIDGETS ? MIN(count_of(self) - had, ROWS_AT_A_TIME)
                                          : count_of(self) - had;
    g_autofree const char **blanks = g_new0(const char *, count + 1);
    for (guint i = 0; i < count; i++)
        blanks[i] = "";
    gtk_string_list_splice(self->blanks, had, 0, blanks);
    if (had + count < count_of(self))
        return G_SOURCE_CONTINUE;
    self->adding = 0;
    show_selected(self);
    return G_SOURCE_REMOVE;
}

static void remove_rows(HpbCallerPanel *self) {
    g_clear_handle_id(&self->adding, g_source_remove);
    self->updating = true;
    gtk_string_list_splice(self->blanks, 0, g_list_model_get_n_items(G_LIST_MODEL(self->blanks)),
                           NULL);
    self->updating = false;
    g_clear_pointer(&self->callers, g_array_unref);
}

static void fill_row(const HpbCallerPanel *self, GtkListItem *item);

static void show_order(HpbCallerPanel *self) {
    for (guint i = 0; i < self->bound->len; i++)
        fill_row(self, self->bound->pdata[i]);
    for (HpbCallerFigure i = 0; i < G_N_ELEMENTS(columns); i++) {
        bool rises = self->reversed != (i == BY_NAME);
        g_autofree char *title = g_strconcat(_(columns[i].title),
                                             i != self->sorted_by ? NULL
                                             : rises              ? "\u00a0▴"
                                                                  : "\u00a0▾",
                                             NULL);
        gtk_label_set_text(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(self->headings[i]))), title);
    }
    show_selected(self);
}

static void on_heading(HpbCallerPanel *self, GtkWidget *heading) {
    HpbCallerFigure by = 0;
    while (by < BY_NAME && self->headings[by] != heading)
        by++;
    self->reversed = by == self->sorted_by && !self->reversed;
    self->sorted_by = by;
    if (self->callers)
        hpb_callers_sort(self->callers, self->trace, by, self->reversed);
    show_order(self);
}

static void work(GTask *task, gpointer source, gpointer trace, GCancellable *cancellable) {
    g_task_return_pointer(task, hpb_callers(trace), (GDestroyNotify)g_array_unref);
}

static void start_counting(HpbCallerPanel *self);

static void on_counted(GObject *source, GAsyncResult *result, gpointer data) {
    g_autoptr(HpbCallerPanel) self = data;
    g_autoptr(HpbScript) trace = g_task_get_task_data(G_TASK(result));
    g_autoptr(GArray) callers = g_task_propagate_pointer(G_TASK(result), NULL);
    self->counting = false;
    if (trace == self->trace) {
        self->callers = g_steal_pointer(&callers);
        self->sorted_by = HPB_CALLER_AT_PEAK;
        self->reversed = false;
        show_order(self);
        self->adding = g_idle_add(add_rows, self);
    } else {
        start_counting(self);
    }
}

static void start_counting(HpbCallerPanel *self) {
    if (!self->trace || self->callers || self->counting || !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_counted, g_object_ref(self));
    self->counting = true;
    g_task_set_task_data(task, hpb_script_ref(self->trace), NULL);
    g_task_run_in_thread(task, work);
}

static void on_model_changed(HpbCallerPanel *self, HpbChanged what) {
    HpbScript *script = hpb_timeline_script(hpb_model_get_timeline(self->model)),
              *trace = script->recording ? script : NULL;
    if (trace != self->trace) {
        remove_rows(self);
        hpb_script_unref(self->trace);
        self->trace = trace ? hpb_script_ref(trace) : NULL;
        show_order(self);
        start_counting(self);
    } else if (what & (HPB_CHANGED_SELECTION | HPB_CHANGED_RUN)) {
        show_selected(self);
    }
}

static GtkWidget *new_cell(HpbCallerFigure column) {
    bool name = column == BY_NAME;
    GtkWidget *cell =
        g_object_new(GTK_TYPE_INSCRIPTION, "xalign", name ? 0.0 : 1.0, "hexpand", TRUE,
                     "text-overflow", GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_MIDDLE, NULL);
    gtk_widget_add_css_class(cell, name ? "code" : "caller-figure");
    return cell;
}

/* Returns a box with the name's widget over a line of the others. */
static GtkWidget *two_lines(GtkWidget *const *widgets) {
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0),
              *line = g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, "spacing", 6, NULL);
    gtk_box_append(GTK_BOX(box), widgets[BY_NAME]);
    gtk_box_append(GTK_BOX(box), line);
    for (HpbCallerFigure i = 0; i < HPB_N_CALLER_FIGURES; i++)
        gtk_box_append(GTK_BOX(line), widgets[i]);
    return box;
}

static void set_up_row(HpbCallerPanel *self, GtkListItem *item) {
    GtkWidget *cells[G_N_ELEMENTS(columns)];
    for (HpbCallerFigure i = 0; i < G_N_ELEMENTS(columns); i++)
        cells[i] = new_cell(i);
    gtk_list_item_set_child(item, two_lines(cells));
}

/* The tooltip has the whole name and the exact figures, and is what a screen reader hears. */
static void fill_row(const HpbCallerPanel *self, GtkListItem *item) {
    guint row = gtk_list_item_get_position(item);
    if (row >= count_of(self))
        return;
    const HpbCaller *caller = &g_array_index(self->callers, HpbCaller, row);
    GtkWidget *box = gtk_list_item_get_child(item),
              *cell = gtk_widget_get_first_child(gtk_widget_get_last_child(box));
    g_autofree char *label = hpb_caller_label(self->trace, caller->id);
    const char *whole = hpb_caller_text(self->trace, caller->id);
    g_autoptr(GString) told = g_string_new(whole ? whole : label);
    gtk_inscription_set_text(GTK_INSCRIPTION(gtk_widget_get_first_child(box)), label);
    for (HpbCallerFigure i = 0; i < HPB_N_CALLER_FIGURES; i++) {
        gtk_inscription_set_text(GTK_INSCRIPTION(cell), hpb_caller_figure(caller, i).text);
        g_string_append_printf(told, "\n%s: %jd", _(columns[i].meaning), caller->figures[i]);
        cell = gtk_widget_get_next_sibling(cell);
    }
    gtk_widget_set_tooltip_text(box, told->str);
    if (gtk_widget_get_parent(box))
        hpb_widget_name(gtk_widget_get_parent(box), told->str);
}

static void bind_row(HpbCallerPanel *self, GtkListItem *item) {
    g_ptr_array_add(self->bound, item);
    fill_row(self, item);
}

static void unbind_row(HpbCallerPanel *self, GtkListItem *item) {
    g_ptr_array_remove_fast(self->bound, item);
}

static gboolean unselect(GtkWidget *widget, GVariant *arguments, gpointer unused) {
    HpbModel *model = HPB_CALLER_PANEL(widget)->model;
    bool had_one = hpb_model_get_caller(model);
    hpb_model_select_caller(model, HPB_NO_CALLER);
    return had_one;
}

HpbCallerPanel *hpb_caller_panel_new(HpbModel *model) {
    HpbCallerPanel *self = g_object_new(HPB_TYPE_CALLER_PANEL, "orientation",
                                        GTK_ORIENTATION_VERTICAL, "width-request", 290, NULL);
    self->model = g_object_ref(model);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_RUN);
    return self;
}

static void dispose(GObject *object) {
    HpbCallerPanel *self = HPB_CALLER_PANEL(object);
    hpb_let_go(&self->model, GTK_WIDGET(self));
    g_clear_handle_id(&self->adding, g_source_remove);
    g_clear_pointer(&self->callers, g_array_unref);
    g_clear_pointer(&self->trace, hpb_script_unref);
    G_OBJECT_CLASS(hpb_caller_panel_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
    g_ptr_array_unref(HPB_CALLER_PANEL(object)->bound);
    G_OBJECT_CLASS(hpb_caller_panel_parent_class)->finalize(object);
}

static void hpb_caller_panel_class_init(HpbCallerPanelClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_add_binding(GTK_WIDGET_CLASS(class), GDK_KEY_Escape, 0, unselect, NULL);
}

static GtkWidget *new_headings(HpbCallerPanel *self) {
    for (HpbCallerFigure i = 0; i < G_N_ELEMENTS(columns); i++) {
        GtkWidget *label =
            g_object_new(GTK_TYPE_LABEL, "xalign", i == BY_NAME ? 0.0 : 1.0, "wrap", TRUE,
                         "justify", GTK_JUSTIFY_RIGHT, "max-width-chars", 6, NULL);
        self->headings[i] = g_object_new(GTK_TYPE_BUTTON, "child", label, "has-frame", FALSE,
                                         "tooltip-text", _(columns[i].meaning), NULL);
        hpb_widget_name(self->headings[i], _(columns[i].title));
        g_signal_connect_swapped(self->headings[i], "clicked", G_CALLBACK(on_heading), self);
    }
    GtkWidget *box = two_lines(self->headings);
    gtk_widget_add_css_class(box, "caller-headings");
    return box;
}

static void hpb_caller_panel_init(HpbCallerPanel *self) {
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    self->blanks = gtk_string_list_new(NULL);
    self->bound = g_ptr_array_new();
    self->selection = gtk_single_selection_new(G_LIST_MODEL(self->blanks));
    g_object_set(self->selection, "autoselect", FALSE, "can-unselect", TRUE, NULL);
    g_signal_connect_swapped(factory, "setup", G_CALLBACK(set_up_row), self);
    g_signal_connect_swapped(factory, "bind", G_CALLBACK(bind_row), self);
    g_signal_connect_object(factory, "unbind", G_CALLBACK(unbind_row), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->selection, "notify::selected", G_CALLBACK(on_selected), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_after(self, "map", G_CALLBACK(start_counting), NULL);
    self->list = gtk_list_view_new(GTK_SELECTION_MODEL(self->selection), factory);
    hpb_widget_name(self->list, _("Callers"));
    gtk_widget_add_css_class(GTK_WIDGET(self), "panel");
    gtk_box_append(GTK_BOX(self), new_headings(self));
    gtk_box_append(GTK_BOX(self),
                   g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->list, "vexpand", TRUE,
                                "hscrollbar-policy", GTK_POLICY_NEVER, NULL));
}
