/* A trace's blocks as bars in a plane of time and addresses.
 *
 * Position p takes the time from p to p + 1. Heights are addresses, but for the gaps between
 * far-apart regions, which are folded. A bar covers the bytes that were requested, and at least
 * one.
 */
#pragma once

#include "hpb-callers.h"
#include "hpb-timeline.h"

/* A part of the plane. All zeros stand for the whole. */
typedef struct {
    double from, to;    /* time */
    double bottom, top; /* heights */
} HpbLifeRange;

/* Addresses that are drawn without a break. */
typedef struct {
    int64_t start, end;
    int64_t bottom; /* the height of `start` */
} HpbLifeRegion;

typedef struct {
    guint from, to; /* live at these positions, but for `to`; operation `from` allocated it */
    int64_t address, size;
    int64_t bottom, top;
    bool never_freed;
} HpbBar;

/* Returns whether `bar`, whose `from` is 0 if there is none, reaches into `range`. */
static inline bool hpb_bar_meets(HpbBar bar, HpbLifeRange range) {
    return bar.from && bar.from < range.to && bar.to > range.from &&
           (double)bar.bottom < range.top && (double)bar.top > range.bottom;
}

/* Shared by reference and never changed, so that any thread may read it. */
typedef struct {
    HpbTimeline *timeline;
    const HpbScript *trace;
    guint length, peak; /* positions */
    uint32_t *ends;     /* for each operation, its bar's `to`; 0 if it has none */
    guint n_bars, n_never_freed;
    GArray *regions; /* HpbLifeRegion, the lowest first; never empty */
    int64_t height;
    GArray *extent; /* HpbSample: the lowest region's `heap_size`, or how far it has been used */
} HpbLifetimes;

/* Returns why a run has no such picture, translated and not owned; or NULL. */
const char *hpb_lifetimes_obstacle(const HpbTimeline *timeline);

/* Follows every block of a run that has no obstacle, in any thread. The caller owns the result,
 * which holds a reference to the timeline and takes 4 bytes an operation. */
HpbLifetimes *hpb_lifetimes_new(HpbTimeline *timeline);

/* Adds a reference. */
HpbLifetimes *hpb_lifetimes_ref(HpbLifetimes *self);

/* Drops a reference; `self` may be NULL. */
void hpb_lifetimes_unref(HpbLifetimes *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbLifetimes, hpb_lifetimes_unref)

/* Returns the bar of operation `index`, which must have one. */
HpbBar hpb_lifetimes_bar(const HpbLifetimes *self, guint index);

/* Finds the next bar, from operation `*index` on, that is live in the time of `range`, and moves
 * `*index` past it. */
static inline bool hpb_lifetimes_next(const HpbLifetimes *self, HpbLifeRange range, guint *index,
                                      HpbBar *bar) {
    guint after = (guint)MAX(range.from, 0);
    while (*index < self->length && self->ends[*index] <= after)
        ++*index;
    if (*index >= self->length || *index + 1 >= range.to)
        return false;
    *bar = hpb_lifetimes_bar(self, (*index)++);
    return true;
}

/* Returns the bar of a block that is in use at `position`; its `from` is 0 if there is none. */
HpbBar hpb_lifetimes_bar_of(const HpbLifetimes *self, const HpbBlock *block, guint position);

/* Returns the bar nearest the middle of `range`, of those that meet it; `from` is 0 if none does.
 * Distances count as parts of the range. Takes time proportional to the trace. */
HpbBar hpb_lifetimes_nearest(const HpbLifetimes *self, HpbLifeRange range);

/* Returns `range` moved and cut to lie in the plane, and no smaller than a few units. */
HpbLifeRange hpb_lifetimes_clamp(const HpbLifetimes *self, HpbLifeRange range);

/* Returns a bar's name, size, address, life and caller as lines of plain text, owned by the caller.
 */
char *hpb_lifetimes_describe(const HpbLifetimes *self, HpbBar bar);

static inline const HpbLifeRegion *hpb_lifetimes_region(const HpbLifetimes *self, guint index) {
    return &g_array_index(self->regions, HpbLifeRegion, index);
}
