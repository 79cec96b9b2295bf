/* Chooses variants, runs them in other threads, and shows their heaps and metrics. */
#include "hpb-compare-window.h"

#include "hpb-canvas.h"
#include "hpb-compare-export.h"
#include "hpb-json.h"
#include "hpb-shortcuts.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define MOST_CHOSEN 4
#define FIRST_CHOSEN 3

static const struct {
    const char *label;
    HpbSetting setting;
} dimensions[] = {
    {N_("Fit"), HPB_SETTING_FIT},
    {N_("List order"), HPB_SETTING_ORDER},
    {N_("Coalescing"), HPB_SETTING_COALESCE},
    {N_("Allocator"), HPB_SETTING_ALLOCATOR},
    {N_("Collector"), HPB_SETTING_COLLECTOR},
};

struct _HpbCompareWindow {
    GtkWindow parent_instance;
    HpbModel *model;
    GtkDropDown *dimension;
    GtkWidget *values, *progress, *difference, *export, *recorded;

    GtkLabel *message, *where;
    GtkGrid *metrics;
    GtkAdjustment *position;
    HpbCanvas *canvas;
    HpbComparison *comparison;
    GCancellable *running;
    guint tick;
};

G_DEFINE_FINAL_TYPE(HpbCompareWindow, hpb_compare_window, GTK_TYPE_WINDOW)

static guint position_of(HpbCompareWindow *self) {
    return (guint)(gtk_adjustment_get_value(self->position) + 0.5);
}

static HpbScene *lay_out(GtkWidget *owner, double width) {
    HpbCompareWindow *self = HPB_COMPARE_WINDOW(owner);
    HpbView view = hpb_view(MAX(width, 400));
    HpbScene *scene = self->comparison
                          ? hpb_compare_figure(self->comparison, position_of(self), &view, NULL)
                          : hpb_scene_new();
    hpb_scene_crop(scene, HPB_SCENE_MARGIN);
    return scene;
}

static void explain_metrics(GtkGrid *grid) {
    GtkWidget *heading;
    for (int row = 1; (heading = gtk_grid_get_child_at(grid, 0, row)); row++)
        for (const HpbMetricInfo *info = hpb_metric_infos(); info->key; info++)
            if (g_str_equal(gtk_label_get_text(GTK_LABEL(heading)), _(info->label)))
                gtk_widget_set_tooltip_text(heading, _(info->meaning));
}

static gboolean show_position(GtkWidget *widget, GdkFrameClock *clock, gpointer unused) {
    HpbCompareWindow *self = HPB_COMPARE_WINDOW(widget);
    g_autoptr(HpbTable) table =
        self->comparison ? hpb_compare_metrics(self->comparison, position_of(self)) : NULL;
    g_autofree char *where =
        table ? g_strdup_printf(_("%u of %u"), position_of(self), self->comparison->length) : NULL;
    self->tick = 0;
    hpb_grid_fill(self->metrics, table);
    explain_metrics(self->metrics);
    hpb_label_show(self->where, where);
    hpb_canvas_redraw(self->canvas, HPB_REDRAW);
    return G_SOURCE_REMOVE;
}

static void on_position(HpbCompareWindow *self) {
    if (!self->tick && self->model)
        self->tick = gtk_widget_add_tick_callback(GTK_WIDGET(self), show_position, NULL, NULL);
}

/* Consumes `comparison`, which may be NULL. */
static void show_comparison(HpbCompareWindow *self, HpbComparison *comparison,
                            const char *message) {
    bool differs = comparison && comparison->difference;
    hpb_comparison_free(self->comparison);
    self->comparison = comparison;
    hpb_label_show(self->message, message);
    gtk_widget_set_visible(self->progress, self->running != NULL);
    gtk_widget_set_sensitive(self->export, comparison != NULL);
    gtk_widget_set_sensitive(self->difference, differs);
    gtk_widget_set_tooltip_text(
        self->difference, differs ? _("Go to the first operation after which the heaps differ")
                                  : _("These variants do not differ."));
    /* By its end a real program has freed all that there was to compare. */
    if (comparison)
        gtk_adjustment_configure(self->position,
                                 comparison->script->recording
                                     ? comparison->script->recording->peak.position
                                     : comparison->length,
                                 0, comparison->length, 1, MAX(comparison->length / 20, 1), 0);
    on_position(self);
    hpb_canvas_redraw(self->canvas, HPB_REDRAW_AFRESH);
}

static void work(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    g_autoptr(HpbComparison) comparison = data;
    GError *error = NULL;
    if (hpb_comparison_prepare(comparison, NULL, &error))
        hpb_comparison_run(comparison, true, &(HpbProgress){cancellable});
    if (error)
        g_task_return_error(task, error);
    else
        g_task_return_pointer(task, g_steal_pointer(&comparison),
                              (GDestroyNotify)hpb_comparison_free);
}

static void on_done(GObject *source, GAsyncResult *result, gpointer window) {
    g_autoptr(HpbCompareWindow) self = window;
    g_autoptr(GError) error = NULL;
    if (g_task_get_cancellable(G_TASK(result)) != self->running)
        return;
    HpbComparison *comparison = g_task_propagate_pointer(G_TASK(result), &error);
    g_autofree char *warning = NULL;
    for (guint i = 0; comparison && i < comparison->variants->len && !warning; i++)
        warning = hpb_variant_warning(hpb_comparison_variant(comparison, i));
    g_clear_object(&self->running);
    show_comparison(self, comparison, error ? error->message : warning);
}

static void stop(HpbCompareWindow *self) {
    g_cancellable_cancel(self->running);
    g_clear_object(&self->running);
}

static void start(HpbCompareWindow *self) {
    const HpbSettingInfo *info =
        hpb_setting_info(dimensions[gtk_drop_down_get_selected(self->dimension)].setting);
    HpbTimeline *timeline = hpb_model_get_timeline(self->model);
    g_autoptr(HpbComparison) comparison =
        hpb_comparison_new(hpb_timeline_script(timeline), hpb_model_get_machine(self->model),
                           hpb_timeline_settings(timeline));
    g_autoptr(GString) text = g_string_new(info->name);
    int count = 0;
    GtkWidget *check = gtk_widget_get_first_child(self->values);
    for (int i = 0; check; i++, check = gtk_widget_get_next_sibling(check))
        if (gtk_check_button_get_active(GTK_CHECK_BUTTON(check)))
            g_string_append_printf(text, "%c%s", count++ ? ',' : '=', info->words[i]);
    stop(self);
    if (count)
        hpb_comparison_vary(comparison, text->str, NULL);
    gtk_widget_set_visible(self->recorded, hpb_script_has_addresses(comparison->script));
    if (gtk_widget_get_visible(self->recorded) &&
        gtk_check_button_get_active(GTK_CHECK_BUTTON(self->recorded)))
        hpb_comparison_add_recorded(comparison);
    hpb_comparison_accommodate(comparison);
    if (comparison->variants->len < 2 || comparison->variants->len > MOST_CHOSEN) {
        show_comparison(self, NULL, _("Choose two to four variants."));
        return;
    }
    self->running = g_cancellable_new();
    show_comparison(self, NULL, NULL);
    g_autoptr(GTask) task = g_task_new(NULL, self->running, on_done, g_object_ref(self));
    g_task_set_task_data(task, g_steal_pointer(&comparison), NULL);
    g_task_run_in_thread(task, work);
}

static void on_dimension(HpbCompareWindow *self) {
    HpbSetting setting = dimensions[gtk_drop_down_get_selected(self->dimension)].setting;
    for (GtkWidget *old; (old = gtk_widget_get_first_child(self->values));)
        gtk_box_remove(GTK_BOX(self->values), old);
    for (guint i = 0; hpb_setting_info(setting)->words[i]; i++) {
        GtkWidget *check = gtk_check_button_new_with_label(hpb_policy_title(setting, i));
        gtk_check_button_set_active(GTK_CHECK_BUTTON(check), setting == HPB_SETTING_FIT
                                                                 ? i != HPB_FIT_NEXT
                                                                 : i < FIRST_CHOSEN);
        g_signal_connect_swapped(check, "toggled", G_CALLBACK(start), self);
        gtk_box_append(GTK_BOX(self->values), check);
    }
    start(self);
}

static void on_model_changed(HpbCompareWindow *self, HpbChanged what) {
    if (what & HPB_CHANGED_RUN)
        start(self);
}

static void on_difference(HpbCompareWindow *self) {
    if (self->comparison)
        gtk_adjustment_set_value(self->position, self->comparison->difference);
}

/* The actions are time.first, time.last, time.previous-operation and time.next-operation. Those
 * without a hyphen go as far as the adjustment lets them. */
static void on_move(GtkWidget *widget, const char *action, GVariant *parameter) {
    HpbCompareWindow *self = HPB_COMPARE_WINDOW(widget);
    double direction = strstr(action, "next") || strstr(action, "last") ? 1 : -1;
    gtk_adjustment_set_value(self->position,
                             position_of(self) + direction * (strchr(action, '-') ? 1 : G_MAXUINT));
}

void hpb_compare_window_export(HpbCompareWindow *self, GFile *file) {
    g_autoptr(GError) error = NULL;
    if (self->comparison && file)
        hpb_compare_export(self->comparison, position_of(self), HPB_THEME_LIGHT,
                           hpb_export_scale(file), file, &error);
    hpb_label_show(self->message, error ? error->message : NULL);
}

static void export_chosen(GtkWidget *owner, GFile *file) {
    if (file)
        hpb_compare_window_export(HPB_COMPARE_WINDOW(owner), file);
}

static void on_export(HpbCompareWindow *self) {
    hpb_choose_file(GTK_WIDGET(self), GTK_FILE_CHOOSER_ACTION_SAVE,
                    _("Export as .png, .svg, .pdf or .csv"), _("comparison"), ".png",
                    export_chosen);
}

static HpbSetting likeliest_setting(const HpbSettings *settings) {
    if (hpb_settings_are_collected(settings))
        return HPB_SETTING_COLLECTOR;
    return hpb_setting_applies(settings, HPB_SETTING_FIT) ? HPB_SETTING_FIT : HPB_SETTING_ALLOCATOR;
}

HpbCompareWindow *hpb_compare_window_new(HpbModel *model) {
    static const HpbCanvasSource source = {lay_out};
    HpbCompareWindow *self = g_object_new(HPB_TYPE_COMPARE_WINDOW, NULL);
    const HpbSettings *settings = hpb_timeline_settings(hpb_model_get_timeline(model));

    self->model = g_object_ref(model);
    for (guint i = 0; i < G_N_ELEMENTS(dimensions); i++)
        if (dimensions[i].setting == likeliest_setting(settings))
            gtk_drop_down_set_selected(self->dimension, i);
    g_signal_connect_swapped(self->dimension, "notify::selected", G_CALLBACK(on_dimension), self);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    hpb_canvas_set_source(self->canvas, &source, GTK_WIDGET(self));
    on_dimension(self);
    return self;
}

/* A run holds the window, so it is stopped here and not in dispose. */
static void unrealize(GtkWidget *widget) {
    stop(HPB_COMPARE_WINDOW(widget));
    hpb_let_go(&HPB_COMPARE_WINDOW(widget)->model, widget);
    GTK_WIDGET_CLASS(hpb_compare_window_parent_class)->unrealize(widget);
}

static void finalize(GObject *object) {
    hpb_comparison_free(HPB_COMPARE_WINDOW(object)->comparison);
    G_OBJECT_CLASS(hpb_compare_window_parent_class)->finalize(object);
}

static void hpb_compare_window_class_init(HpbCompareWindowClass *class) {
    static const char *const moves[] = {"time.first", "time.last", "time.previous-operation",
                                        "time.next-operation"};
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget_class->unrealize = unrealize;
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-compare-window.ui");
    HPB_BIND(HpbCompareWindow, dimension, values, progress, difference, export, recorded, message,
             where);
    HPB_BIND(HpbCompareWindow, metrics, position, canvas);
    gtk_widget_class_bind_template_callback(widget_class, on_difference);
    gtk_widget_class_bind_template_callback(widget_class, on_export);
    for (guint i = 0; i < G_N_ELEMENTS(moves); i++) {
        gtk_widget_class_install_action(widget_class, moves[i], NULL, on_move);
        hpb_shortcuts_bind(widget_class, moves[i]);
    }
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void hpb_compare_window_init(HpbCompareWindow *self) {
    const char *labels[G_N_ELEMENTS(dimensions)];
    gtk_widget_init_template(GTK_WIDGET(self));
    for (guint i = 0; i < G_N_ELEMENTS(dimensions); i++)
        labels[i] = _(dimensions[i].label);
    hpb_drop_down_fill(self->dimension, labels, G_N_ELEMENTS(labels));
    hpb_widget_name(GTK_WIDGET(self->dimension), _("What to vary"));
    g_signal_connect_swapped(self->recorded, "toggled", G_CALLBACK(start), self);
    g_signal_connect_object(self->position, "value-changed", G_CALLBACK(on_position), self,
                            G_CONNECT_SWAPPED);
}
