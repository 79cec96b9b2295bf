/* The bars of the picture of lifetimes, and the holes between them. */
#pragma once

#include "hpb-coverage.h"
#include "hpb-scene.h"

#define HPB_HOLE_OPACITY 0.5 /* of HPB_INK_FREE_TAG */

/* Draws `coverage` over `plot`: as shades or, where the bars are few, one by one. */
void hpb_draw_life_bars(HpbScene *scene, const HpbLifetimes *lifetimes, const HpbCoverage *coverage,
                        HpbRect plot);

/* Returns the box of one bar of `layer`. */
HpbItem hpb_life_box(HpbRect rect, HpbLayer layer);

/* Returns the ink of a layer's shades. */
HpbInk hpb_life_ink(HpbLayer layer);

/* Returns how much of that ink a pixel gets for its share, from 0 to 255. Any share at all can be
 * seen, and the rest is in proportion. */
guint8 hpb_life_shade(guint share);

/* Returns where `part` is, if `plot` shows `range`. */
HpbRect hpb_life_rect(HpbLifeRange range, HpbRect plot, HpbLifeRange part);

/* Returns where a bar is likewise, cut to the plot and at least a pixel each way. */
HpbRect hpb_life_bar_rect(HpbLifeRange range, HpbRect plot, HpbBar bar);
