/* The picture of lifetimes: its axes, marks and key, around the bars. */
#pragma once

#include "hpb-life-bars.h"

typedef struct {
    const HpbLifetimes *lifetimes;
    HpbLifeRange range; /* clamped */
    double width, height;
    HpbCallerId lit;
    guint position;  /* the present one, or G_MAXUINT */
    HpbBar selected; /* its `from` is 0 for none */
} HpbLifeChart;

/* Returns where the bars go, in whole pixels. It depends only on the lifetimes and the size. */
HpbRect hpb_life_chart_plot(const HpbLifeChart *chart);

/* Draws all but the bars, in a time that does not grow with the trace. */
void hpb_draw_life_frame(HpbScene *scene, const HpbLifeChart *chart);

/* Returns the whole picture, owned by the caller, with `density` pixels of shades to a unit. */
HpbScene *hpb_life_chart(const HpbLifeChart *chart, double density);

/* Returns what the picture shows in words, for a screen reader. The caller owns it. */
char *hpb_life_chart_summary(const HpbLifeChart *chart);
