/* The canvas. Its scale is the product of a fit, chosen so that the scene is all in sight, and
 * the user's zoom. The fit only shrinks as the heap changes, so the picture does not jump, and it
 * stops where the type would be too small to read. */
#include "hpb-canvas.h"

#include "hpb-widgets.h"

#include <math.h>

#define ANIMATION_MICROSECONDS 260000
#define SMALLEST_FIT 0.68
#define SMALLEST_TYPE 9.0 /* pixels */
#define ROOM_TO_GROW 0.85 /* the part of the room that an enlarged scene takes */
#define COMFORTABLE_WIDTH 740.0

struct _HpbCanvas {
    GtkDrawingArea parent_instance;
    const HpbCanvasSource *source;
    GtkWidget *owner;
    GtkAdjustment *adjustments[2];
    HpbScene *scene, *earlier, *overlay;
    cairo_surface_t *backdrop; /* the scene as painted under the overlay, or NULL; and how: */
    HpbRect backdrop_place;
    HpbTheme backdrop_theme;
    bool stale, refits, animates, held;
    double fit, zoom, largest, top;
    int fitted_width, fitted_height;
    guint tick;
    gint64 started;
    double progress;
    HpbPoint pointer, drag_start;
    double slid;
    int64_t followed; /* the address to keep in sight, or -1 */
    int followed_at;  /* the height at which it was last revealed, or 0 */
};

enum { PROP_HADJUSTMENT = 1, PROP_VADJUSTMENT, PROP_HSCROLL_POLICY, PROP_VSCROLL_POLICY };

G_DEFINE_FINAL_TYPE_WITH_CODE(HpbCanvas, hpb_canvas, GTK_TYPE_DRAWING_AREA,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_SCROLLABLE, NULL))

static double scale_of(const HpbCanvas *self) { return self->fit * self->zoom; }

static double scrolled(const HpbCanvas *self, int axis) {
    return self->adjustments[axis] ? gtk_adjustment_get_value(self->adjustments[axis]) : 0;
}

/* Where the scene's corner is in the widget. */
static HpbPoint origin(HpbCanvas *self) {
    double spare_x = gtk_widget_get_width(GTK_WIDGET(self)) - self->scene->width * scale_of(self);
    double spare_y = gtk_widget_get_height(GTK_WIDGET(self)) - self->scene->height * scale_of(self);
    return (HpbPoint){round(spare_x > 0 ? spare_x / 2 : -scrolled(self, 0)),
                      round(spare_y > 0 ? MIN(self->top, spare_y) : -scrolled(self, 1))};
}

static void stop_animation(HpbCanvas *self) {
    if (self->tick)
        gtk_widget_remove_tick_callback(GTK_WIDGET(self), self->tick);
    self->tick = 0;
    g_clear_pointer(&self->earlier, hpb_scene_free);
}

static gboolean on_tick(GtkWidget *widget, GdkFrameClock *clock, gpointer unused) {
    HpbCanvas *self = HPB_CANVAS(widget);
    gint64 now = gdk_frame_clock_get_frame_time(clock);
    self->started = self->started ? self->started : now;
    double part = (double)(now - self->started) / ANIMATION_MICROSECONDS;
    self->progress = part * part * (3 - 2 * part);
    if (part >= 1)
        stop_animation(self);
    gtk_widget_queue_draw(widget);
    return G_SOURCE_CONTINUE;
}

static double text_scale(GtkWidget *widget) {
    int dpi = 0;
    g_object_get(gtk_widget_get_settings(widget), "gtk-xft-dpi", &dpi, NULL);
    return dpi > 0 ? CLAMP(dpi / 1024.0 / 96, 0.75, 3) : 1;
}

/* A small change of height, as when the caption gains a line, keeps the fit. */
static bool was_resized(const HpbCanvas *self, int width, int height) {
    return width != self->fitted_width || abs(height - self->fitted_height) > 90;
}

double hpb_readable_scale(const HpbScene *scene) {
    double scale = SMALLEST_FIT;
    for (guint i = 0; i < scene->items->len; i++) {
        PangoLayout *text = g_array_index(scene->items, HpbItem, i).layout;
        const PangoFontDescription *font = text ? pango_layout_get_font_description(text) : NULL;
        if (font)
            scale = MAX(scale, SMALLEST_TYPE * PANGO_SCALE / pango_font_description_get_size(font));
    }
    return scale;
}

/* A canvas that cannot scroll has to show everything, however small. */
static double smallest_fit(HpbCanvas *self) {
    return (self->adjustments[1] ? hpb_readable_scale(self->scene) : SMALLEST_FIT) *
           text_scale(GTK_WIDGET(self));
}

/* Lays the scene out at `fit`, and returns the scale at which it would just be in sight. */
static double try_fit(HpbCanvas *self, double fit, int width, int height) {
    hpb_scene_free(g_steal_pointer(&self->scene));
    self->fit = fit;
    self->scene = self->source->lay_out(self->owner, width / fit);
    return MIN(width / self->scene->width, height / self->scene->height);
}

static void lay_out(HpbCanvas *self, int width, int height) {
    GtkWidget *widget = GTK_WIDGET(self);
    bool refits = self->refits || was_resized(self, width, height);
    double old_fit = self->fit, text = text_scale(widget);
    g_autoptr(HpbScene) old = g_steal_pointer(&self->scene);
    if (refits) {
        self->fit = MAX(text, MIN(floor(width / COMFORTABLE_WIDTH * 10) / 10, self->largest) +
                                  (self->largest > 2 ? 0.2 : 0));
        self->fitted_width = width;
        self->fitted_height = height;
    }
    double room = try_fit(self, self->fit, width, height);
    double larger = MAX(smallest_fit(self), refits ? MIN(room * ROOM_TO_GROW, self->largest) : 0);
    if (larger > self->fit)
        room = try_fit(self, larger, width, height);
    while (room < self->fit - 0.005 && self->fit > smallest_fit(self))
        room = try_fit(self, MAX(smallest_fit(self), MAX(room, self->fit * 0.9) - 0.01), width,
                       height);
    if (refits)
        self->top = MAX(0, (height - self->scene->height * self->fit) * 0.35);
    gboolean wanted = FALSE;
    g_object_get(gtk_widget_get_settings(widget), "gtk-enable-animations", &wanted, NULL);
    stop_animation(self);
    if (wanted && self->animates && old && old_fit == self->fit && !refits && !self->scene->zooms) {
        self->earlier = g_steal_pointer(&old);
        self->started = 0;
        self->progress = 0;
        self->tick = gtk_widget_add_tick_callback(widget, on_tick, NULL, NULL);
    }
    self->stale = self->refits = self->animates = false;
}

static double page_size(HpbCanvas *self, int axis) {
    return gtk_widget_get_size(GTK_WIDGET(self),
                               axis ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL);
}

static double extent(HpbCanvas *self, int axis) {
    double size = axis ? self->scene->height : self->scene->width;
    return MAX(page_size(self, axis), floor(size * scale_of(self)) - 4);
}

static void configure_scrolling(HpbCanvas *self) {
    for (int axis = 0; axis < 2; axis++) {
        double page = page_size(self, axis);
        if (self->adjustments[axis])
            gtk_adjustment_configure(self->adjustments[axis], scrolled(self, axis), 0,
                                     extent(self, axis), page / 10, page * 0.9, page);
    }
    int height = gtk_widget_get_height(GTK_WIDGET(self));
    if (self->followed >= 0 && !self->stale && height != self->followed_at) {
        hpb_canvas_reveal(self, self->followed);
        self->followed_at = height;
    }
}

static gboolean configure_later(GtkWidget *widget, GdkFrameClock *clock, gpointer unused) {
    configure_scrolling(HPB_CANVAS(widget));
    return G_SOURCE_REMOVE;
}

/* While it allocates, a scrolled window guesses that it has no bar, so a bar that stays in a page
 * of another size counts as coming. */
static bool toggles_scroll_bar(HpbCanvas *self, int axis) {
    GtkAdjustment *adjustment = self->adjustments[axis];
    if (!adjustment)
        return false;
    double page = gtk_adjustment_get_page_size(adjustment);
    bool had = gtk_adjustment_get_upper(adjustment) > page,
         has = extent(self, axis) > page_size(self, axis);
    return had != has || (has && page != page_size(self, axis));
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline) {
    HpbCanvas *self = HPB_CANVAS(widget);
    GTK_WIDGET_CLASS(hpb_canvas_parent_class)->size_allocate(widget, width, height, baseline);
    g_clear_pointer(&self->backdrop, cairo_surface_destroy);
    if (!self->source || width < 1 || height < 1)
        return;
    bool cramped = self->scene && self->scene->height * self->fit > height + 4 &&
                   self->fit > smallest_fit(self);
    if (!self->scene || self->stale || cramped || was_resized(self, width, height))
        lay_out(self, width, height);
    /* A scroll bar that comes or goes asks for a new size. While a divider moves, GTK would miss
     * that request, and leave the view out of a frame. */
    if (toggles_scroll_bar(self, 0) || toggles_scroll_bar(self, 1))
        gtk_widget_add_tick_callback(widget, configure_later, NULL, NULL);
    else
        configure_scrolling(self);
}

/* An overlay follows the pointer, so the scene under it is painted once and then copied. */
static void paint_backdrop(HpbCanvas *self, cairo_t *cr, int width, int height, HpbTheme theme) {
    HpbRect place = hpb_canvas_from_scene(self, (HpbRect){0, 0, 1, 1}), old = self->backdrop_place;
    if (place.x != old.x || place.y != old.y || place.width != old.width ||
        theme != self->backdrop_theme)
        g_clear_pointer(&self->backdrop, cairo_surface_destroy);
    if (!self->backdrop) {
        int density = gtk_widget_get_scale_factor(GTK_WIDGET(self));
        self->backdrop =
            cairo_image_surface_create(CAIRO_FORMAT_RGB24, width * density, height * density);
        self->backdrop_place = place;
        self->backdrop_theme = theme;
        cairo_surface_set_device_scale(self->backdrop, density, density);
        cairo_t *painter = cairo_create(self->backdrop);
        hpb_ink_use(painter, theme, HPB_INK_PAPER, 1);
        cairo_paint(painter);
        cairo_translate(painter, place.x, place.y);
        cairo_scale(painter, place.width, place.height);
        hpb_scene_paint(self->scene, painter, theme);
        cairo_destroy(painter);
    }
    cairo_set_source_surface(cr, self->backdrop, 0, 0);
    cairo_paint(cr);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer unused) {
    HpbCanvas *self = HPB_CANVAS(area);
    HpbTheme theme = hpb_widget_theme(GTK_WIDGET(self));
    hpb_ink_use(cr, theme, HPB_INK_PAPER, 1);
    cairo_paint(cr);
    if (!self->scene)
        return;
    if (self->overlay)
        paint_backdrop(self, cr, width, height, theme);
    HpbPoint corner = origin(self);
    cairo_translate(cr, corner.x, corner.y);
    cairo_scale(cr, scale_of(self), scale_of(self));
    if (self->overlay)
        hpb_scene_paint(self->overlay, cr, theme);
    else if (self->earlier)
        hpb_scene_paint_between(self->earlier, self->scene, self->progress, cr, theme);
    else
        hpb_scene_paint(self->scene, cr, theme);
}

const HpbScene *hpb_canvas_get_scene(HpbCanvas *self) { return self->scene; }

HpbPoint hpb_canvas_to_scene(HpbCanvas *self, HpbPoint at) {
    HpbPoint corner = origin(self);
    return (HpbPoint){(at.x - corner.x) / scale_of(self), (at.y - corner.y) / scale_of(self)};
}

HpbRect hpb_canvas_from_scene(HpbCanvas *self, HpbRect rect) {
    HpbPoint corner = origin(self);
    double scale = scale_of(self);
    return (HpbRect){corner.x + rect.x * scale, corner.y + rect.y * scale, rect.width * scale,
                     rect.height * scale};
}

void hpb_canvas_set_overlay(HpbCanvas *self, HpbScene *overlay) {
    if (overlay || self->overlay)
        gtk_widget_queue_draw(GTK_WIDGET(self));
    hpb_scene_free(self->overlay);
    self->overlay = overlay;
    if (!overlay)
        g_clear_pointer(&self->backdrop, cairo_surface_destroy);
}

void hpb_canvas_hold(HpbCanvas *self) { self->held = true; }

/* A stale scene shows a heap that is gone, so nothing in it can be hit. */
static const HpbRegion *hit(HpbCanvas *self, HpbPoint at, int64_t *address) {
    *address = -1;
    if (!self->scene || !self->source || (self->stale && !self->source->scrubs))
        return NULL;
    at = hpb_canvas_to_scene(self, at);
    return hpb_scene_hit(self->scene, at.x, at.y, address);
}

static bool narrows(const HpbCanvas *self) {
    return self->scene && self->scene->zooms && self->source && self->source->magnify;
}

static void scroll_to(HpbCanvas *self, HpbPoint to) {
    for (int axis = 0; axis < 2; axis++)
        if (self->adjustments[axis])
            gtk_adjustment_set_value(self->adjustments[axis], axis ? to.y : to.x);
}

static void zoom_at(HpbCanvas *self, double factor, HpbPoint at, bool pointed) {
    int64_t address = -1;
    if (narrows(self) && pointed)
        hit(self, at, &address);
    if (narrows(self))
        self->source->magnify(self->owner, factor, address);
    if (factor == 0 || !self->scene) {
        hpb_canvas_redraw(self, HPB_REDRAW_AFRESH);
    } else if (!narrows(self)) {
        HpbPoint corner = origin(self);
        factor = CLAMP(self->zoom * factor, 0.4, 6) / self->zoom;
        self->zoom *= factor;
        configure_scrolling(self);
        scroll_to(self,
                  (HpbPoint){(at.x - corner.x) * factor - at.x, (at.y - corner.y) * factor - at.y});
        gtk_widget_queue_draw(GTK_WIDGET(self));
    }
}

void hpb_canvas_zoom(HpbCanvas *self, double factor) {
    zoom_at(self, factor,
            (HpbPoint){gtk_widget_get_width(GTK_WIDGET(self)) / 2.0,
                       gtk_widget_get_height(GTK_WIDGET(self)) / 2.0},
            false);
}

static gboolean on_scroll(GtkEventControllerScroll *controller, double dx, double dy,
                          HpbCanvas *self) {
    if (gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(controller)) &
        GDK_CONTROL_MASK)
        zoom_at(self, pow(1.2, -CLAMP(dy, -3, 3)), self->pointer, true);
    else if (narrows(self))
        self->source->slide(self->owner, CLAMP(dy, -3, 3) / 16);
    else
        return FALSE;
    return TRUE;
}

static void on_motion(HpbCanvas *self, double x, double y) { self->pointer = (HpbPoint){x, y}; }

static void on_drag_begin(HpbCanvas *self) {
    self->drag_start = (HpbPoint){scrolled(self, 0), scrolled(self, 1)};
    self->slid = 0;
    gtk_widget_grab_focus(GTK_WIDGET(self));
}

static void on_drag_update(HpbCanvas *self, double dx, double dy) {
    if (self->held)
        return;
    if (self->source && self->source->scrubs) {
        if (!self->stale)
            hpb_canvas_click(
                self, (HpbPoint){self->pointer.x, gtk_widget_get_height(GTK_WIDGET(self)) / 2.0});
        return;
    }
    if (!narrows(self)) {
        scroll_to(self, (HpbPoint){self->drag_start.x - dx, self->drag_start.y - dy});
        return;
    }
    double part = -round(dy / (self->scene->height * scale_of(self)) * 16) / 16;
    self->source->slide(self->owner, part - self->slid);
    self->slid = part;
}

void hpb_canvas_click(HpbCanvas *self, HpbPoint at) {
    int64_t address;
    const HpbRegion *region = hit(self, at, &address);
    if (self->source && self->source->pick)
        self->source->pick(self->owner, region, address);
}

static void on_drag_end(HpbCanvas *self, double dx, double dy, GtkGestureDrag *gesture) {
    HpbPoint at;
    self->held = false;
    if ((hypot(dx, dy) <= HPB_CLICK_SLACK || (self->source && self->source->scrubs)) &&
        gtk_gesture_drag_get_start_point(gesture, &at.x, &at.y))
        hpb_canvas_click(self, (HpbPoint){at.x + dx, at.y});
}

static gboolean query_tooltip(GtkWidget *widget, int x, int y, gboolean keyboard,
                              GtkTooltip *tooltip) {
    HpbCanvas *self = HPB_CANVAS(widget);
    int64_t address;
    const HpbRegion *region = hit(self, (HpbPoint){x, y}, &address);
    g_autofree char *text = region && self->source->describe
                                ? self->source->describe(self->owner, region, address)
                                : NULL;
    const char *hint = self->source && self->source->hint
                           ? self->source->hint(self->owner, widget, (HpbPoint){x, y})
                           : NULL;
    g_autofree char *both = g_strjoin(text && *text ? "\n" : "", text ? text : "", hint, NULL);
    gtk_tooltip_set_text(tooltip, both);
    return *both && !self->held;
}

void hpb_canvas_set_source(HpbCanvas *self, const HpbCanvasSource *source, GtkWidget *owner) {
    self->source = source;
    self->owner = owner;
    hpb_canvas_redraw(self, HPB_REDRAW_AFRESH);
}

void hpb_canvas_redraw(HpbCanvas *self, HpbRedraw how) {
    self->stale = true;
    self->animates |= how == HPB_REDRAW_ANIMATED;
    self->refits |= how == HPB_REDRAW_AFRESH;
    self->zoom = how == HPB_REDRAW_AFRESH ? 1 : self->zoom;
    gtk_widget_queue_resize(GTK_WIDGET(self));
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void hpb_canvas_set_largest_scale(HpbCanvas *self, double scale) {
    self->largest = scale;
    hpb_canvas_redraw(self, HPB_REDRAW_AFRESH);
}

bool hpb_canvas_locate(HpbCanvas *self, int64_t address, HpbPoint *point) {
    if (!self->scene || !hpb_scene_locate(self->scene, address, point))
        return false;
    HpbRect place = hpb_canvas_from_scene(self, (HpbRect){point->x, point->y});
    *point = (HpbPoint){place.x, place.y};
    return true;
}

void hpb_canvas_reveal(HpbCanvas *self, int64_t address) {
    HpbPoint at;
    if (!hpb_canvas_locate(self, address, &at))
        return;
    for (int axis = 0; axis < 2; axis++) {
        double place = scrolled(self, axis) + (axis ? at.y : at.x);
        if (self->adjustments[axis])
            gtk_adjustment_clamp_page(self->adjustments[axis], place - 60, place + 60);
    }
}

void hpb_canvas_follow(HpbCanvas *self, int64_t address) {
    self->followed = address;
    self->followed_at = 0;
}

bool hpb_canvas_is_animating(HpbCanvas *self) { return self->earlier != NULL; }

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
    HpbCanvas *self = HPB_CANVAS(object);
    if (id <= PROP_VADJUSTMENT &&
        g_set_object(&self->adjustments[id - PROP_HADJUSTMENT], g_value_get_object(value)) &&
        g_value_get_object(value))
        g_signal_connect_object(g_value_get_object(value), "value-changed",
                                G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
    if (id <= PROP_VADJUSTMENT)
        g_value_set_object(value, HPB_CANVAS(object)->adjustments[id - PROP_HADJUSTMENT]);
    else
        g_value_set_enum(value, GTK_SCROLL_MINIMUM);
}

static void system_setting_changed(GtkWidget *widget, GtkSystemSetting setting) {
    GTK_WIDGET_CLASS(hpb_canvas_parent_class)->system_setting_changed(widget, setting);
    hpb_canvas_redraw(HPB_CANVAS(widget), HPB_REDRAW_AFRESH);
}

static void dispose(GObject *object) {
    HpbCanvas *self = HPB_CANVAS(object);
    stop_animation(self);
    self->source = NULL;
    g_clear_pointer(&self->scene, hpb_scene_free);
    hpb_canvas_set_overlay(self, NULL);
    g_clear_object(&self->adjustments[0]);
    g_clear_object(&self->adjustments[1]);
    G_OBJECT_CLASS(hpb_canvas_parent_class)->dispose(object);
}

static void hpb_canvas_class_init(HpbCanvasClass *class) {
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->set_property = set_property;
    object_class->get_property = get_property;
    object_class->dispose = dispose;
    widget_class->size_allocate = size_allocate;
    widget_class->query_tooltip = query_tooltip;
    widget_class->system_setting_changed = system_setting_changed;
    gtk_widget_class_set_css_name(widget_class, "canvas");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
    g_object_class_override_property(object_class, PROP_HADJUSTMENT, "hadjustment");
    g_object_class_override_property(object_class, PROP_VADJUSTMENT, "vadjustment");
    g_object_class_override_property(object_class, PROP_HSCROLL_POLICY, "hscroll-policy");
    g_object_class_override_property(object_class, PROP_VSCROLL_POLICY, "vscroll-policy");
}

static void hpb_canvas_init(HpbCanvas *self) {
    self->followed = -1;
    GtkWidget *widget = GTK_WIDGET(self);
    GtkEventController *scroll =
        gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
    GtkEventController *motion = gtk_event_controller_motion_new();
    GtkGesture *drag = gtk_gesture_drag_new();
    self->fit = self->zoom = 1;
    self->largest = 1.6;
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
    gtk_widget_set_focusable(widget, TRUE);
    gtk_widget_set_has_tooltip(widget, TRUE);
    g_signal_connect(scroll, "scroll", G_CALLBACK(on_scroll), self);
    g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);
    gtk_widget_add_controller(widget, scroll);
    gtk_widget_add_controller(widget, motion);
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(drag));
}
