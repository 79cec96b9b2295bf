/* A comparison as a picture and as tables. */
#pragma once

#include "hpb-comparison.h"
#include "hpb-layout.h"
#include "hpb-table.h"

/* Returns the variants' heaps after `position` entries, one above another, with one legend and,
 * if asked, their metrics at that point. The caller owns the scene. */
HpbScene *hpb_compare_figure(HpbComparison *comparison, guint position, const HpbView *view,
                             bool with_metrics);

/* Returns a row for each variant with its metrics at the end, the same in every locale. The
 * caller owns the table. */
HpbTable *hpb_compare_table(const HpbComparison *comparison, bool brief);

/* Returns a column for each variant with the metrics after `position` entries that tell
 * something, translated. The caller owns the table. */
HpbTable *hpb_compare_metrics(HpbComparison *comparison, guint position);

/* Writes the figure or, for a text format, the table at the end, by the ending of `file`. */
bool hpb_compare_export(HpbComparison *comparison, guint position, HpbTheme theme, double scale,
                        GFile *file, GError **error);
