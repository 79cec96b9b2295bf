/* Zooming, panning, tooltips and clicks in the picture of lifetimes. */
#include "hpb-life-view-private.h"

#include "hpb-canvas.h"

#include <math.h>

#define WHEEL_FACTOR 1.4
#define KEY_FACTOR 2.0
#define KEY_STEP 0.125    /* of what is in sight */
#define PIXELS_A_NOTCH 30 /* on a touchpad */

static HpbRect plot_of(HpbLifeView *self) {
    HpbLifeChart chart = hpb_life_view_get_chart(self);
    return hpb_life_chart_plot(&chart);
}

static HpbPoint middle_of(HpbRect rect) {
    return (HpbPoint){rect.x + rect.width / 2, rect.y + rect.height / 2};
}

/* Returns what lies in a rectangle of the widget. */
static HpbLifeRange range_in(HpbLifeView *self, HpbRect rect) {
    HpbRect plot = plot_of(self);
    HpbLifeRange all = self->range;
    double across = (all.to - all.from) / plot.width, up = (all.top - all.bottom) / plot.height,
           from = all.from + (rect.x - plot.x) * across, top = all.top - (rect.y - plot.y) * up;
    return (HpbLifeRange){from, from + rect.width * across, top - rect.height * up, top};
}

/* What is at `at` stays there, also when an axis can be magnified no further. */
static void magnify(HpbLifeView *self, HpbPoint at, double time, double addresses) {
    HpbRect plot = plot_of(self);
    HpbLifeRange size = hpb_lifetimes_clamp(
        self->lifetimes,
        range_in(self, (HpbRect){0, 0, plot.width / time, plot.height / addresses}));
    double width = plot.width * (size.to - size.from) / (self->range.to - self->range.from),
           height = plot.height * (size.top - size.bottom) / (self->range.top - self->range.bottom);
    at = (HpbPoint){CLAMP(at.x, plot.x, plot.x + plot.width),
                    CLAMP(at.y, plot.y, plot.y + plot.height)};
    hpb_life_view_show(self, range_in(self, (HpbRect){at.x - (at.x - plot.x) * width / plot.width,
                                                      at.y - (at.y - plot.y) * height / plot.height,
                                                      width, height}));
}

static void pan(HpbLifeView *self, HpbLifeRange from, double right, double up) {
    double time = right * (from.to - from.from), height = up * (from.top - from.bottom);
    hpb_life_view_show(self, (HpbLifeRange){from.from + time, from.to + time, from.bottom + height,
                                            from.top + height});
}

void hpb_life_view_zoom(HpbLifeView *self, double factor) {
    if (!self->lifetimes)
        return;
    HpbBar bar = hpb_life_view_get_chart(self).selected;
    HpbRect plot = plot_of(self), rect = hpb_life_bar_rect(self->range, plot, bar);
    if (factor <= 0)
        hpb_life_view_show(self, (HpbLifeRange){0});
    else if (hpb_bar_meets(bar, self->range))
        magnify(self, (HpbPoint){rect.x, middle_of(rect).y}, factor, factor);
    else
        magnify(self, middle_of(plot), factor, factor);
}

void hpb_life_view_select_awaited(HpbLifeView *self) {
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    HpbBar bar = self->awaited;
    if (!bar.from || moment->position != bar.from || moment->step.kind != HPB_STEP_DONE)
        return;
    self->awaited.from = 0;
    hpb_model_select(self->model,
                     hpb_selection_of(hpb_survey_at(
                         moment->survey, moment->heap ? bar.address : moment->step.address)));
}

static void go_to(HpbLifeView *self, HpbBar bar) {
    self->awaited = bar;
    hpb_model_select(self->model, HPB_NO_SELECTION);
    hpb_model_select_caller(self->model, bar.from
                                             ? hpb_caller_of(self->lifetimes->trace, bar.from - 1)
                                             : HPB_NO_CALLER);
    if (bar.from)
        hpb_model_seek(self->model, bar.from, HPB_WHOLE_OP);
    hpb_life_view_select_awaited(self);
}

typedef struct {
    HpbLifetimes *lifetimes;
    HpbLifeSearch search;
    HpbBar bar;
} Job;

static void work(GTask *task, gpointer source, gpointer data, GCancellable *run) {
    Job *job = data;
    job->bar = hpb_lifetimes_nearest(job->lifetimes, job->search.around);
    g_task_return_boolean(task, TRUE);
}

static void start_search(HpbLifeView *self);

static void on_found(GObject *source, GAsyncResult *result, gpointer data) {
    g_autoptr(HpbLifeView) self = data;
    g_autofree Job *job = g_task_get_task_data(G_TASK(result));
    bool stands = !g_task_had_error(G_TASK(result));
    hpb_lifetimes_unref(job->lifetimes);
    self->searching = false;
    if (stands && job->search.goes) {
        go_to(self, job->bar);
    } else if (stands) {
        self->hovered = job->search.around;
        self->found = job->bar;
        gtk_widget_trigger_tooltip_query(GTK_WIDGET(self));
    }
    start_search(self);
}

static void start_search(HpbLifeView *self) {
    if (self->searching || !self->search.wanted)
        return;
    g_autoptr(GTask) task = g_task_new(NULL, self->run, on_found, g_object_ref(self));
    Job job = {hpb_lifetimes_ref(self->lifetimes), self->search};
    self->searching = true;
    self->search.wanted = false;
    g_task_set_task_data(task, g_memdup2(&job, sizeof job), NULL);
    g_task_run_in_thread(task, work);
}

/* The latest wish is next, but a tooltip never takes a click's place. */
static void search(HpbLifeView *self, HpbLifeRange around, bool goes) {
    if (goes || !self->search.wanted || !self->search.goes)
        self->search = (HpbLifeSearch){around, true, goes};
    start_search(self);
}

/* Gives what is within reach of a point, unless that is outside the plot. */
static bool find_reach(HpbLifeView *self, HpbPoint at, HpbLifeRange *around) {
    HpbRect plot = self->lifetimes ? plot_of(self) : (HpbRect){0};
    if (at.x < plot.x || at.x >= plot.x + plot.width || at.y < plot.y ||
        at.y >= plot.y + plot.height || !self->lifetimes)
        return false;
    *around = range_in(self, (HpbRect){at.x - HPB_CLICK_SLACK, at.y - HPB_CLICK_SLACK,
                                       2 * HPB_CLICK_SLACK, 2 * HPB_CLICK_SLACK});
    return true;
}

void hpb_life_view_click(HpbLifeView *self, HpbPoint at) {
    HpbLifeRange around;
    if (find_reach(self, at, &around))
        search(self, around, true);
}

/* While a search is under way, the last block's tooltip stays if the pointer is still near. */
static gboolean on_tooltip(HpbLifeView *self, int x, int y, gboolean keyboard,
                           GtkTooltip *tooltip) {
    HpbLifeRange around;
    if (keyboard || !find_reach(self, self->pointer, &around))
        return FALSE;
    if (!hpb_life_range_equal(around, self->hovered))
        search(self, around, false);
    if (!hpb_bar_meets(self->found, around))
        return FALSE;
    g_autofree char *text = hpb_lifetimes_describe(self->lifetimes, self->found);
    gtk_tooltip_set_text(tooltip, text);
    return TRUE;
}

static void on_motion(HpbLifeView *self, double x, double y) { self->pointer = (HpbPoint){x, y}; }

/* Over an axis, only that axis zooms. */
static gboolean on_scroll(GtkEventControllerScroll *controller, double dx, double dy,
                          HpbLifeView *self) {
    if (!self->lifetimes)
        return FALSE;
    HpbRect plot = plot_of(self);
    bool shift = gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(controller)) &
                 GDK_SHIFT_MASK;
    double notch = gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_WHEEL
                       ? 1
                       : PIXELS_A_NOTCH;
    double factor = pow(WHEEL_FACTOR, CLAMP(-dy / notch, -8, 8));
    if (fabs(dx) > fabs(dy))
        pan(self, self->range, dx / notch * KEY_STEP, 0);
    else
        magnify(self, self->pointer, self->pointer.x < plot.x ? 1 : factor,
                shift || self->pointer.y > plot.y + plot.height ? 1 : factor);
    return TRUE;
}

static void on_drag_begin(HpbLifeView *self) {
    self->drag_from = self->range;
    self->dragged = false;
    gtk_widget_grab_focus(GTK_WIDGET(self));
}

static void on_drag_update(HpbLifeView *self, double dx, double dy) {
    self->dragged |= hypot(dx, dy) > HPB_CLICK_SLACK;
    if (self->dragged && self->lifetimes)
        pan(self, self->drag_from, -dx / plot_of(self).width, dy / plot_of(self).height);
}

static void on_drag_end(HpbLifeView *self, double dx, double dy, GtkGestureDrag *drag) {
    HpbPoint at;
    if (!self->dragged && gtk_gesture_drag_get_start_point(drag, &at.x, &at.y))
        hpb_life_view_click(self, at);
}

/* With Shift an arrow zooms its own axis: Right and Up in, Left and Down out. */
static gboolean on_key(HpbLifeView *self, guint key, guint code, GdkModifierType state) {
    int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left),
        up = (key == GDK_KEY_Up) - (key == GDK_KEY_Down);
    if (!self->lifetimes || (state & (GDK_CONTROL_MASK | GDK_ALT_MASK)))
        return FALSE;
    if ((right || up) && (state & GDK_SHIFT_MASK))
        magnify(self, middle_of(plot_of(self)), pow(KEY_FACTOR, right), pow(KEY_FACTOR, up));
    else if (right || up)
        pan(self, self->range, right * KEY_STEP, up * KEY_STEP);
    else if (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add)
        hpb_life_view_zoom(self, KEY_FACTOR);
    else if (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract)
        hpb_life_view_zoom(self, 1 / KEY_FACTOR);
    else if (key == GDK_KEY_Home)
        hpb_life_view_zoom(self, 0);
    else if (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter)
        search(self, self->range, true);
    else if (key == GDK_KEY_Escape && hpb_model_get_caller(self->model))
        go_to(self, (HpbBar){0});
    else
        return FALSE;
    return TRUE;
}

void hpb_life_view_init_input(HpbLifeView *self) {
    GtkEventController *motion = gtk_event_controller_motion_new(),
                       *scroll =
                           gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES),
                       *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new()),
                       *keys = gtk_event_controller_key_new();
    g_signal_connect_swapped(motion, "enter", G_CALLBACK(on_motion), self);
    g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
    g_signal_connect(scroll, "scroll", G_CALLBACK(on_scroll), self);
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
    g_signal_connect(self, "query-tooltip", G_CALLBACK(on_tooltip), NULL);
    gtk_widget_add_controller(GTK_WIDGET(self), motion);
    gtk_widget_add_controller(GTK_WIDGET(self), scroll);
    gtk_widget_add_controller(GTK_WIDGET(self), drag);
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
}
