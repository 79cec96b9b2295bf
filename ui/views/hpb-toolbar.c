/* Puts the toolbar together, and keeps its fields and choosers up to date. */
#include "hpb-toolbar-private.h"

#include "hpb-handout.h"

#include <glib/gi18n.h>

G_DEFINE_FINAL_TYPE(HpbToolbar, hpb_toolbar, GTK_TYPE_BOX)

static guint refused_signal;

static int on_size_input(HpbToolbar *self, double *value) {
    int64_t size;
    HpbUnit unit;
    self->keeps_size_text =
        !hpb_handout_size(gtk_editable_get_text(GTK_EDITABLE(self->size)), &size, &unit, NULL);
    *value = self->keeps_size_text ? gtk_spin_button_get_value(self->size) : (double)size;
    if (!self->keeps_size_text)
        self->size_unit = MAX(self->size_unit, unit);
    return TRUE;
}

static gboolean on_size_output(HpbToolbar *self) {
    HpbNumberText size =
        hpb_in_unit(self->size_unit, (int64_t)gtk_spin_button_get_value(self->size));
    if (!self->keeps_size_text &&
        !g_str_equal(size.text, gtk_editable_get_text(GTK_EDITABLE(self->size))))
        gtk_editable_set_text(GTK_EDITABLE(self->size), size.text);
    self->keeps_size_text = false;
    int digits = MAX((int)strlen(size.text) + 1, 4);
    g_object_set(self->size, "width-chars", digits, "max-width-chars", digits, NULL);
    return TRUE;
}

static void on_enter(HpbToolbar *self) {
    g_action_group_activate_action(G_ACTION_GROUP(self->actions),
                                   hpb_model_has_cells(self->model) ? "insert" : "allocate", NULL);
}

static void sync_choosers(HpbToolbar *self) {
    const HpbSettings *s = settings_of(self);

    gtk_drop_down_set_selected(self->fit, s->fit);
    gtk_drop_down_set_selected(self->collector, s->collector);

    gtk_widget_set_visible(GTK_WIDGET(self->fit), hpb_model_get_text(self->model) &&
                                                      !s->transcript &&
                                                      hpb_setting_applies(s, HPB_SETTING_FIT));
    gtk_widget_set_visible(GTK_WIDGET(self->collector), hpb_settings_are_collected(s));
}

static void on_chosen(HpbToolbar *self, GParamSpec *spec, GtkDropDown *chooser) {
    HpbChange change = {chooser == self->fit ? HPB_SETTING_FIT : HPB_SETTING_COLLECTOR,
                        gtk_drop_down_get_selected(chooser)};
    g_autoptr(GError) error = NULL;
    if (change.value == hpb_settings_get(settings_of(self), change.setting).value ||
        hpb_model_configure(self->model, &change, 1, &error))
        return;
    sync_choosers(self);
    g_signal_emit(self, refused_signal, 0, error->message);
}

/* Selecting a cell readies Delete for it. */
static void follow_cell(HpbToolbar *self) {
    const HpbMoment *moment = moment_of(self);
    int64_t selected = hpb_model_get_selection(self->model).address;
    g_autoptr(GArray) lists = hpb_heap_bindings(moment->heap, false);
    for (guint i = 0; i < lists->len && selected > 0; i++) {
        const HpbBinding *list = &g_array_index(lists, HpbBinding, i);
        int64_t at = list->name == HPB_NAME_FREE ? -1 : list->value.number;
        while (at > 0 && at != selected)
            at = hpb_heap_cell(moment->heap, at).next;
        if (at > 0) {
            gtk_editable_set_text(self->list, hpb_names_text(moment->names, list->name));
            gtk_spin_button_set_value(self->key, (double)hpb_heap_cell(moment->heap, at).key);
        }
    }
}

/* Returns the greatest of 1, 2, 5, 10, 20, 50 and so on that is at most `limit`, or 1. */
static int64_t round_number(int64_t limit) {
    int64_t power = 1;
    while (power <= limit / 10)
        power *= 10;
    return power * (limit / power >= 5 ? 5 : limit / power >= 2 ? 2 : 1);
}

/* A size that shows something at once: a round one, of which the heap holds ten or more. */
static int64_t first_size(HpbToolbar *self, HpbUnit unit) {
    const HpbSettings *s = settings_of(self);
    if (makes_objects(self))
        return s->object;
    if (s->transcript)
        return 24;
    int64_t tenth =
                MIN(s->size / 10,
                    (int64_t)gtk_adjustment_get_upper(gtk_spin_button_get_adjustment(self->size))),
            multiple = 1;
    for (HpbUnit used = HPB_UNIT_PLAIN; used < unit && tenth / multiple >= 1024; used++)
        multiple *= 1024;
    int64_t size = s->size <= 32 ? 2
                   : (s->footer || s->borrowed) && s->size > 240
                       ? 24
                       : round_number(tenth / multiple) * multiple;
    if (size == s->stack_request) /* Push asks for that */
        size = round_number(size - 1);
    return s->request_max ? CLAMP(size, s->request_min, s->request_max) : size;
}

static void sync_size(HpbToolbar *self, bool afresh) {
    HpbUnit unit = hpb_names_unit(moment_of(self)->names);
    double step = unit && settings_of(self)->size >= 10240 ? 1024 : 1;
    self->size_unit = afresh ? unit : MAX(self->size_unit, unit);
    gtk_spin_button_set_increments(self->size, step, step * 10);
    if (afresh)
        gtk_spin_button_set_value(self->size, (double)first_size(self, unit));
}

static void on_model_changed(HpbToolbar *self, HpbChanged what) {
    if (what & (HPB_CHANGED_DOCUMENT | HPB_CHANGED_RUN))
        sync_size(self, what & HPB_CHANGED_DOCUMENT);
    if ((what & HPB_CHANGED_SELECTION) && hpb_model_has_cells(self->model))
        follow_cell(self);
    hpb_toolbar_update_trace(self);
    hpb_toolbar_update_offers(self);
    sync_choosers(self);
}

GActionGroup *hpb_toolbar_get_actions(HpbToolbar *self) { return G_ACTION_GROUP(self->actions); }

void hpb_toolbar_set_model(HpbToolbar *self, HpbModel *model) {
    self->model = g_object_ref(model);

    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_DOCUMENT);
}

static void dispose(GObject *object) {
    HpbToolbar *self = HPB_TOOLBAR(object);
    hpb_let_go(&self->model, GTK_WIDGET(self));
    g_clear_object(&self->actions);
    G_OBJECT_CLASS(hpb_toolbar_parent_class)->dispose(object);
}

static void hpb_toolbar_class_init(HpbToolbarClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    refused_signal = g_signal_new("refused", HPB_TYPE_TOOLBAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
    g_type_ensure(HPB_TYPE_WRAP_BOX);

    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-toolbar.ui");
    HPB_BIND(HpbToolbar, block_inputs, cell_inputs, stack_buttons, tidy_buttons, allocate, free,
             insert);
    HPB_BIND(HpbToolbar, delete, collect, collect_minor, push, pop, set_root, write, forget);
    HPB_BIND(HpbToolbar, coalesce, compact, write_popover, name, list, write_name, write_value);
    HPB_BIND(HpbToolbar, size, key, write_index, write_error, fit, collector, graph, compare);
    HPB_BIND(HpbToolbar, pause_buttons, collect_start, collect_step, collect_finish, test);
    HPB_BIND(HpbToolbar, row, more, menu, answer_button, settings, placement, trace_inputs);
    gtk_widget_class_bind_template_callback(widget_class, on_enter);
    gtk_widget_class_bind_template_callback(widget_class, hpb_toolbar_write);
}

static void init_chooser(HpbToolbar *self, GtkDropDown *chooser, HpbSetting setting,
                         const char *name) {
    hpb_drop_down_fill_setting(chooser, setting);
    hpb_widget_name(GTK_WIDGET(chooser), name);
    g_signal_connect_swapped(chooser, "notify::selected", G_CALLBACK(on_chosen), self);
}

/* The items are buttons, since those of a menu model can have no tooltip to say why they are
 * disabled. */
static void init_menu(HpbToolbar *self) {
    GtkWidget *first_to_go[] = {self->tidy_buttons,  self->settings,     self->compare,
                                self->answer_button, self->set_root,     self->collect_minor,
                                self->graph,         self->stack_buttons};
    for (guint i = 0; i < G_N_ELEMENTS(first_to_go); i++)
        hpb_wrap_box_make_optional(self->row, first_to_go[i]);
    for (GtkWidget *item = gtk_widget_get_first_child(self->menu); item;
         item = gtk_widget_get_next_sibling(item)) {
        gtk_button_set_has_frame(GTK_BUTTON(item), FALSE);
        gtk_label_set_xalign(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(item))), 0);
        g_signal_connect_swapped(item, "clicked", G_CALLBACK(gtk_menu_button_popdown), self->more);
    }
    hpb_widget_name(self->more, gtk_widget_get_tooltip_text(self->more));
}

static void hpb_toolbar_init(HpbToolbar *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    hpb_toolbar_init_actions(self);
    hpb_toolbar_init_trace(self);
    init_menu(self);
    gtk_widget_set_parent(self->write_popover, GTK_WIDGET(self));
    gtk_entry_set_placeholder_text(GTK_ENTRY(self->name), _("name"));
    gtk_spin_button_set_value(self->key, 1);
    g_signal_connect_swapped(self->size, "input", G_CALLBACK(on_size_input), self);
    g_signal_connect_swapped(self->size, "output", G_CALLBACK(on_size_output), self);

    init_chooser(self, self->fit, HPB_SETTING_FIT, _("Fit policy"));
    init_chooser(self, self->collector, HPB_SETTING_COLLECTOR, _("Collector"));
    GtkSpinButton *spins[] = {self->size, self->key};
    for (int i = 0; i < 2; i++)
        g_signal_connect_object(gtk_editable_get_delegate(GTK_EDITABLE(spins[i])), "activate",
                                G_CALLBACK(on_enter), self, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}
