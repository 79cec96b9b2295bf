/* The inside of HpbLifeView, for the files that make it up. */
#pragma once

#include "hpb-life-view.h"

/* The bars of one range, painted. */
typedef struct {
    HpbLifeRange range;
    int width, height, scale;
    HpbTheme theme;
    HpbCallerId lit;
    cairo_surface_t *image; /* or NULL */
} HpbLifePlate;

/* A search for the block near a point. */
typedef struct {
    HpbLifeRange around;
    bool wanted, goes; /* it has yet to start; it is a click's, not a tooltip's */
} HpbLifeSearch;

struct _HpbLifeView {
    GtkDrawingArea parent_instance;
    HpbModel *model;
    GCancellable *run;       /* cancelled when the model's run is replaced */
    HpbLifetimes *lifetimes; /* or NULL */
    HpbLifeRange range;
    HpbLifePlate plate, whole; /* the latest, and the latest of everything */
    bool painting, searching;

    HpbLifeSearch search;   /* the next */
    HpbLifeRange hovered;   /* where the last search for a tooltip was */
    HpbBar found, awaited;  /* what that found; and what to select once the model is there */
    HpbPoint pointer;       /* last seen */
    HpbLifeRange drag_from; /* the range when the drag began */
    bool dragged;
};

/* Shows `range`, as far as it lies in the plane. The lifetimes must be known. */
void hpb_life_view_show(HpbLifeView *self, HpbLifeRange range);

/* Adds the pointer's and the keyboard's controllers, and the tooltip. */
void hpb_life_view_init_input(HpbLifeView *self);

/* Selects the awaited block, if the model has reached its allocation. */
void hpb_life_view_select_awaited(HpbLifeView *self);

/* Returns whether two ranges are the same. */
static inline bool hpb_life_range_equal(HpbLifeRange a, HpbLifeRange b) {
    return a.from == b.from && a.to == b.to && a.bottom == b.bottom && a.top == b.top;
}
