/* A drawing area that shows a scene: fitted, zoomed, panned and animated. It knows nothing of
 * heaps; its owner supplies the scene. Put it in a GtkScrolledWindow. */
#pragma once

#include "hpb-scene.h"

#include <gtk/gtk.h>

/* How the owner takes part. Only `lay_out` is required. */
typedef struct {
    /* Returns a scene at most about `width` wide, which the canvas then owns. */
    HpbScene *(*lay_out)(GtkWidget *owner, double width);
    /* A click; `region` is NULL on the background. */
    void (*pick)(GtkWidget *owner, const HpbRegion *region, int64_t address);
    /* Returns a tooltip, owned by the caller. */
    char *(*describe)(GtkWidget *owner, const HpbRegion *region, int64_t address);
    /* For a scene that `zooms`: magnifies around `address` (negative for the middle), or shows
     * everything for a factor of 0. */
    void (*magnify)(GtkWidget *owner, double factor, int64_t address);
    /* For such a scene too: moves on by this part of what is shown. */
    void (*slide)(GtkWidget *owner, double part);
    bool scrubs; /* dragging picks, once a frame, instead of panning */
    /* Returns a line to add to the tooltip at a point of the canvas, or NULL. Not owned. */
    const char *(*hint)(GtkWidget *owner, GtkWidget *canvas, HpbPoint at);
} HpbCanvasSource;

#define HPB_CLICK_SLACK 5 /* pixels that the pointer may move during a click */

typedef enum { HPB_REDRAW, HPB_REDRAW_ANIMATED, HPB_REDRAW_AFRESH } HpbRedraw;

#define HPB_TYPE_CANVAS (hpb_canvas_get_type())
G_DECLARE_FINAL_TYPE(HpbCanvas, hpb_canvas, HPB, CANVAS, GtkDrawingArea)

/* Sets who supplies the scene. `source` is static, and `owner` is an ancestor. */
void hpb_canvas_set_source(HpbCanvas *self, const HpbCanvasSource *source, GtkWidget *owner);

/* Asks the owner for a new scene before the next frame. Afresh, it is also fitted again. */
void hpb_canvas_redraw(HpbCanvas *self, HpbRedraw how);

/* Magnifies by `factor` around the middle, or fits the scene to the window for 0. */
void hpb_canvas_zoom(HpbCanvas *self, double factor);

/* Sets how large the scene may be drawn when there is room. */
void hpb_canvas_set_largest_scale(HpbCanvas *self, double scale);

/* Returns the least scale at which all of a scene's type can be read. */
double hpb_readable_scale(const HpbScene *scene);

/* Scrolls until `address` is in sight. */
void hpb_canvas_reveal(HpbCanvas *self, int64_t address);

/* Likewise in the scene that a redraw is about to bring, and again whenever the height changes.
 * An address of -1 ends that. */
void hpb_canvas_follow(HpbCanvas *self, int64_t address);

/* Does what a click at a point of the widget does. */
void hpb_canvas_click(HpbCanvas *self, HpbPoint at);

/* Finds where `address` is in the widget. */
bool hpb_canvas_locate(HpbCanvas *self, int64_t address, HpbPoint *point);

/* Returns the scene last laid out, or NULL. It lasts until the next frame. */
const HpbScene *hpb_canvas_get_scene(HpbCanvas *self);

/* Returns where a point of the widget is in that scene, which must exist. */
HpbPoint hpb_canvas_to_scene(HpbCanvas *self, HpbPoint at);

/* Returns where a rectangle of that scene is in the widget. */
HpbRect hpb_canvas_from_scene(HpbCanvas *self, HpbRect rect);

/* Paints `overlay`, which the canvas then owns, over the scene without laying that out again. NULL
 * takes it away. */
void hpb_canvas_set_overlay(HpbCanvas *self, HpbScene *overlay);

/* Keeps the drag that is beginning from panning. */
void hpb_canvas_hold(HpbCanvas *self);

/* Returns whether an animation is playing. */
bool hpb_canvas_is_animating(HpbCanvas *self);
