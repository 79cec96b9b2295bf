/* Charts of a run, and the tables behind them. The caller owns every result. */
#pragma once

#include "hpb-table.h"

/* Draws live bytes, heap size and fragmentation over the run, with a cursor at `position`. Its
 * region's addresses are positions. */
HpbScene *hpb_time_chart(const HpbTimeline *timeline, guint position, double width, double height);

/* Draws the number of holes in each class of sizes. */
HpbScene *hpb_hole_chart(const HpbSurvey *survey, double width);

/* Returns the time chart's data. */
HpbTable *hpb_time_table(const HpbTimeline *timeline);

/* Returns the hole chart's data. */
HpbTable *hpb_hole_table(const HpbSurvey *survey);

/* Returns at most `most` groups of the blocks that a trace never freed; none for a scenario. */
HpbTable *hpb_leak_table(const HpbScript *script, guint most);

/* Returns the small live blocks that keep the largest holes apart. */
HpbTable *hpb_pin_table(const HpbMoment *moment);
