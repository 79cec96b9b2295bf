/* Draws the picture of lifetimes. A frame draws only the axes and marks, over a plate of bars that
 * another thread has painted. Until the right plate is ready, earlier ones are stretched to fit. */
#include "hpb-life-view-private.h"

#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define MOST_STRETCH 200 /* past this a plate shows nothing of use, and cairo cannot place it */

G_DEFINE_FINAL_TYPE(HpbLifeView, hpb_life_view, GTK_TYPE_DRAWING_AREA)

HpbLifeChart hpb_life_view_get_chart(HpbLifeView *self) {
    guint position = hpb_model_get_moment(self->model)->position;
    HpbLifeChart chart = {self->lifetimes,
                          self->range,
                          gtk_widget_get_width(GTK_WIDGET(self)),
                          gtk_widget_get_height(GTK_WIDGET(self)),
                          hpb_model_get_caller(self->model),
                          position};
    if (self->lifetimes)
        chart.selected = hpb_lifetimes_bar_of(self->lifetimes,
                                              hpb_model_get_selected_block(self->model), position);
    return chart;
}

bool hpb_life_view_is_busy(HpbLifeView *self) { return self->painting || self->searching; }

/* A screen reader speaks the focused widget's name when it changes. */
static void update_words(HpbLifeView *self) {
    HpbLifeChart chart = hpb_life_view_get_chart(self);
    const char *obstacle = hpb_lifetimes_obstacle(hpb_model_get_timeline(self->model));
    g_autofree char *detail = chart.selected.from
                                  ? hpb_lifetimes_describe(self->lifetimes, chart.selected)
                              : self->lifetimes ? hpb_life_chart_summary(&chart)
                                                : g_strdup(obstacle ? obstacle : ""),
                    *name = g_strdup_printf(_("Lifetimes. %s"), detail);
    hpb_widget_name(GTK_WIDGET(self), name);
}

void hpb_life_view_show(HpbLifeView *self, HpbLifeRange range) {
    self->range = hpb_lifetimes_clamp(self->lifetimes, range);
    update_words(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

/* With no lifetimes yet, the job is to find them, and otherwise to paint a plate. */
typedef struct {
    HpbTimeline *timeline;
    HpbLifetimes *lifetimes;
    HpbLifePlate plate;
} Job;

static void plate_clear(HpbLifePlate *plate) {
    g_clear_pointer(&plate->image, cairo_surface_destroy);
}

static void paint_plate(HpbLifePlate *plate, const HpbLifetimes *lifetimes, GCancellable *run) {
    int width = plate->width * plate->scale, height = plate->height * plate->scale;
    g_autoptr(HpbCoverage) coverage =
        hpb_coverage_new(lifetimes, plate->range, width, height, plate->lit, run);
    if (!coverage)
        return;
    g_autoptr(HpbScene) scene = hpb_scene_new();
    hpb_draw_life_bars(scene, lifetimes, coverage, (HpbRect){0, 0, plate->width, plate->height});
    plate->image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    cairo_surface_set_device_scale(plate->image, plate->scale, plate->scale);
    cairo_t *cr = cairo_create(plate->image);
    hpb_ink_use(cr, plate->theme, HPB_INK_PAPER, 1);
    cairo_paint(cr);
    hpb_scene_paint(scene, cr, plate->theme);
    cairo_destroy(cr);
}

static void work(GTask *task, gpointer source, gpointer data, GCancellable *run) {
    Job *job = data;
    if (job->lifetimes)
        paint_plate(&job->plate, job->lifetimes, run);
    else
        job->lifetimes = hpb_lifetimes_new(job->timeline);
    g_task_return_boolean(task, TRUE);
}

static void adopt(HpbLifeView *self, Job *job) {
    if (!self->lifetimes) {
        self->lifetimes = hpb_lifetimes_ref(job->lifetimes);
        hpb_life_view_show(self, (HpbLifeRange){0});
        return;
    }
    plate_clear(&self->plate);
    self->plate = job->plate;
    cairo_surface_reference(self->plate.image);
    if (hpb_life_range_equal(job->plate.range,
                             hpb_lifetimes_clamp(self->lifetimes, (HpbLifeRange){0}))) {
        plate_clear(&self->whole);
        self->whole = job->plate;
        cairo_surface_reference(self->whole.image);
    }
}

/* The task has no source, since a widget must not lose its last reference in another thread. */
static void on_done(GObject *source, GAsyncResult *result, gpointer data) {
    g_autoptr(HpbLifeView) self = data;
    g_autofree Job *job = g_task_get_task_data(G_TASK(result));
    self->painting = false;
    if (!g_task_had_error(G_TASK(result)))
        adopt(self, job);
    plate_clear(&job->plate);
    hpb_lifetimes_unref(job->lifetimes);
    hpb_timeline_free(job->timeline);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

/* One job runs at a time. The frame that follows it asks for what is wanted by then. */
static void start_job(HpbLifeView *self, HpbLifePlate plate) {
    if (self->painting)
        return;
    g_autoptr(GTask) task = g_task_new(NULL, self->run, on_done, g_object_ref(self));
    Job job = {hpb_timeline_ref(hpb_model_get_timeline(self->model)),
               self->lifetimes ? hpb_lifetimes_ref(self->lifetimes) : NULL, plate};
    self->painting = true;
    g_task_set_task_data(task, g_memdup2(&job, sizeof job), NULL);
    g_task_run_in_thread(task, work);
}

static bool plate_serves(const HpbLifePlate *plate, const HpbLifePlate *wanted) {
    return plate->image && hpb_life_range_equal(plate->range, wanted->range) &&
           plate->width == wanted->width && plate->height == wanted->height &&
           plate->scale == wanted->scale && plate->theme == wanted->theme &&
           plate->lit == wanted->lit;
}

static void draw_plate(cairo_t *cr, const HpbLifePlate *plate, HpbLifeRange range, HpbRect plot) {
    HpbRect rect = plate->image ? hpb_life_rect(range, plot, plate->range) : (HpbRect){0};
    double left = MAX(rect.x, plot.x), top = MAX(rect.y, plot.y),
           width = MIN(rect.x + rect.width, plot.x + plot.width) - left,
           height = MIN(rect.y + rect.height, plot.y + plot.height) - top;
    if (width < 2 || height < 2 || rect.width > MOST_STRETCH * plot.width ||
        rect.height > MOST_STRETCH * plot.height)
        return;
    cairo_save(cr);
    cairo_rectangle(cr, (int)(left + 0.5), (int)(top + 0.5), (int)(width + 0.5),
                    (int)(height + 0.5));
    cairo_translate(cr, rect.x, rect.y);
    if (!hpb_life_range_equal(range, plate->range) || plot.width != plate->width ||
        plot.height != plate->height)
        cairo_scale(cr, rect.width / plate->width, rect.height / plate->height);
    cairo_set_source_surface(cr, plate->image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
    cairo_fill(cr);
    cairo_restore(cr);
}

/* Enter goes to the block nearest this cross. */
static void draw_cross(HpbScene *scene, HpbRect plot) {
    double x = plot.x + plot.width / 2, y = plot.y + plot.height / 2;
    hpb_scene_line(scene, (HpbPoint[]){{x - 8, y}, {x + 8, y}}, 2, HPB_INK_TEXT, false);
    hpb_scene_line(scene, (HpbPoint[]){{x, y - 8}, {x, y + 8}}, 2, HPB_INK_TEXT, false);
}

static void draw_chart(HpbLifeView *self, cairo_t *cr, HpbScene *scene, HpbTheme theme) {
    GtkWidget *widget = GTK_WIDGET(self);
    HpbLifeChart chart = hpb_life_view_get_chart(self);
    HpbRect plot = hpb_life_chart_plot(&chart);
    HpbLifePlate wanted = {
        self->range, (int)plot.width, (int)plot.height, gtk_widget_get_scale_factor(widget),
        theme,       chart.lit};
    HpbLifeRange has = self->plate.range;
    if (plate_serves(&self->whole, &wanted)) {
        draw_plate(cr, &self->whole, self->range, plot);
    } else {
        if (has.from > self->range.from || has.to < self->range.to ||
            has.bottom > self->range.bottom || has.top < self->range.top)
            draw_plate(cr, &self->whole, self->range, plot);
        draw_plate(cr, &self->plate, self->range, plot);
        if (!plate_serves(&self->plate, &wanted))
            start_job(self, wanted);
    }
    hpb_draw_life_frame(scene, &chart);
    if (gtk_widget_has_visible_focus(widget))
        draw_cross(scene, plot);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer unused) {
    HpbLifeView *self = HPB_LIFE_VIEW(area);
    HpbTheme theme = hpb_widget_theme(GTK_WIDGET(self));
    g_autoptr(HpbScene) scene = hpb_scene_new();
    const char *obstacle = hpb_lifetimes_obstacle(hpb_model_get_timeline(self->model));
    hpb_ink_use(cr, theme, HPB_INK_PAPER, 1);
    cairo_paint(cr);
    if (self->lifetimes)
        draw_chart(self, cr, scene, theme);
    else
        hpb_scene_paragraph(scene, obstacle ? obstacle : _("Following the blocks…"), HPB_FONT_TEXT,
                            HPB_INK_FAINT, (HpbRect){24, 24, MAX(width - 48, 100)});
    if (!self->lifetimes && !obstacle)
        start_job(self, (HpbLifePlate){0});
    hpb_scene_paint(scene, cr, theme);
}

static void forget_run(HpbLifeView *self) {
    g_cancellable_cancel(self->run);
    g_clear_object(&self->run);
    g_clear_pointer(&self->lifetimes, hpb_lifetimes_unref);
    plate_clear(&self->plate);
    plate_clear(&self->whole);
    self->search.wanted = false;
    self->range = self->hovered = (HpbLifeRange){0};
    self->found = self->awaited = (HpbBar){0};
}

static void on_model_changed(HpbLifeView *self, HpbChanged what) {
    if (what & HPB_CHANGED_RUN) {
        forget_run(self);
        self->run = g_cancellable_new();
    }
    if (what & HPB_CHANGED_MOMENT)
        hpb_life_view_select_awaited(self);
    update_words(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

HpbLifeView *hpb_life_view_new(HpbModel *model) {
    HpbLifeView *self = g_object_new(HPB_TYPE_LIFE_VIEW, "focusable", TRUE, "has-tooltip", TRUE,
                                     "vexpand", TRUE, "content-height", 160, NULL);
    self->model = g_object_ref(model);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_RUN);
    return self;
}

static void dispose(GObject *object) {
    forget_run(HPB_LIFE_VIEW(object));
    hpb_let_go(&HPB_LIFE_VIEW(object)->model, GTK_WIDGET(object));
    G_OBJECT_CLASS(hpb_life_view_parent_class)->dispose(object);
}

static void hpb_life_view_class_init(HpbLifeViewClass *class) {
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "canvas");
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}

static void hpb_life_view_init(HpbLifeView *self) {
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
    gtk_accessible_update_property(
        GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
        _("Each block is a bar from its allocation to its free. The arrows pan, plus and minus "
          "zoom, Home shows the whole, and Enter goes to the block in the middle."),
        -1);
    g_signal_connect(self, "state-flags-changed", G_CALLBACK(gtk_widget_queue_draw), NULL);
    hpb_life_view_init_input(self);
}
