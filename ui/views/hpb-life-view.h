/* The picture of a trace's lifetimes, to zoom, pan and click in. All work that grows with the trace
 * is done in other threads, and only once the view is on screen. */
#pragma once

#include "hpb-life-chart.h"
#include "hpb-model.h"

#include <gtk/gtk.h>

#define HPB_TYPE_LIFE_VIEW (hpb_life_view_get_type())
G_DECLARE_FINAL_TYPE(HpbLifeView, hpb_life_view, HPB, LIFE_VIEW, GtkDrawingArea)

/* Returns a view that follows `model`, with a floating reference. */
HpbLifeView *hpb_life_view_new(HpbModel *model);

/* Magnifies by `factor` around the selected block or the middle, or shows the whole for 0. */
void hpb_life_view_zoom(HpbLifeView *self, double factor);

/* Goes to the allocation of the block at or near a point of the widget, and selects it and its
 * caller, once it has been found. */
void hpb_life_view_click(HpbLifeView *self, HpbPoint at);

/* Returns what is on show. Its `lifetimes` are NULL until they are known, and last as long as the
 * model's run. */
HpbLifeChart hpb_life_view_get_chart(HpbLifeView *self);

/* Returns whether another thread is working for the view. */
bool hpb_life_view_is_busy(HpbLifeView *self);
