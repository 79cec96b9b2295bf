/* Addresses spread along rows, and the flags, arrows and rings that point at them. */
#pragma once

#include "hpb-drawing.h"
#include "hpb-row-plan.h"

/* Rows that addresses are spread along. */
typedef struct HpbRuler HpbRuler;
struct HpbRuler {
    /* Returns the left edge of `address`; with `ending`, the right edge of the one before. */
    HpbSpot (*edge)(const HpbRuler *self, int64_t address, bool ending);
    int64_t from, to;
    double left, right, height;
    HpbRowPlan *plan;
    /* Returns where a row ends, which is short of `right` if the next block was kept whole. */
    double (*row_end)(const HpbRuler *self, int row);
};

/* Returns the part of row `row` that [from, to) covers, once the plan is arranged. */
HpbRect hpb_ruler_rect(const HpbRuler *ruler, int64_t from, int64_t to, int row);

/* Runs over the rows that the addresses [from, to) touch. */
#define HPB_FOR_ROWS(ruler, from, to, each)                                                        \
    for (int each = (ruler)->edge(ruler, from, false).row, /* NOLINT: a declared name */           \
         last_row = (ruler)->edge(ruler, to, true).row;                                            \
         (each) <= last_row; (each)++)

/* Plans the flags, arrows and brackets of a block heap. With `words`, they point at the middle
 * of a word, and every free block's link is drawn. */
void hpb_plan_pointers(const HpbDrawing *drawing, const HpbRuler *ruler, bool words);

/* Rings as much of `span` as the rows show. */
void hpb_ring_span(const HpbDrawing *drawing, const HpbRuler *ruler, HpbSpan span, HpbLook look);

/* Draws the rings of this step, of the selection, and around what a faulty call returned or wrote.
 */
void hpb_draw_rings(const HpbDrawing *drawing, const HpbRuler *ruler);
