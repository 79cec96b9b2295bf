/* What the layouts share: looks of blocks, and rows with flags above and arrows below.
 *
 * Text lies only in the rows and flags. Arrows run in lanes under a row, and from row to row in
 * the gutters on either side, so they can never cover text. */
#pragma once

#include "hpb-layout.h"

#define HPB_GUTTER 26.0

/* A layout in the making. Each draws from (0, 0), at most `width` wide. */
typedef struct {
    HpbScene *scene;
    const HpbMoment *moment;
    const HpbSurvey *survey;
    const HpbView *view;
    double width;
    const HpbBlock *selected; /* or NULL */
    int64_t lit, lit_size;    /* the extent of this step in the heap; size 0 for none */
} HpbDrawing;

typedef struct {
    int row;
    double x;
} HpbSpot;

typedef struct HpbRowPlan HpbRowPlan;

/* Returns a plan for `count` rows that run from `left` to `right`. The caller owns it. */
HpbRowPlan *hpb_row_plan_new(int count, double left, double right, double height);

/* Frees `plan`. */
void hpb_row_plan_free(HpbRowPlan *plan);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbRowPlan, hpb_row_plan_free)

/* Adds a flag that points down at `spot`, reading "name = value", or the name alone where room
 * is short or `value` is NULL. Flags of one ink on one spot become one. */
void hpb_row_plan_flag(HpbRowPlan *plan, HpbSpot spot, const char *name, const char *value,
                       HpbInk ink);

/* Adds an arrow. Where there are many, only the `wanted` are drawn. */
void hpb_row_plan_arrow(HpbRowPlan *plan, HpbSpot from, HpbSpot to, HpbInk ink, bool wanted);

/* Adds a titled bracket over a stretch of the rows. */
void hpb_row_plan_space(HpbRowPlan *plan, HpbSpot from, HpbSpot to, const char *title);

/* Fixes the rows' places, from `top` down, once all is added. Returns where they end. */
double hpb_row_plan_settle(HpbRowPlan *plan, double top);

/* Returns the top of a row, once settled. */
double hpb_row_plan_top(const HpbRowPlan *plan, int row);

/* Draws the flags, arrows and brackets, once settled. */
void hpb_row_plan_draw(const HpbRowPlan *plan, HpbScene *scene);

/* Draws a flag's rounded label with its left edge at `x`. */
void hpb_draw_flag(HpbScene *scene, const char *text, HpbInk ink, double x, double middle);

/* Returns the width of that label. */
double hpb_flag_width(const char *text);

/* Rows that addresses are spread along. */
typedef struct HpbRuler HpbRuler;
struct HpbRuler {
    /* Returns the left edge of `address`; with `ending`, the right edge of the one before. */
    HpbSpot (*edge)(const HpbRuler *self, int64_t address, bool ending);
    int64_t from, to;
    double left, right, height;
    HpbRowPlan *plan;
};

/* Returns the part of row `row` that [from, to) covers, once the plan is settled. */
HpbRect hpb_ruler_rect(const HpbRuler *ruler, int64_t from, int64_t to, int row);

/* Runs over the rows that the addresses [from, to) touch. */
#define HPB_FOR_ROWS(ruler, from, to, each)                                                        \
    for (int each = (ruler)->edge(ruler, from, false).row, /* NOLINT: a declared name */           \
         last_row = (ruler)->edge(ruler, to, true).row;                                            \
         (each) <= last_row; (each)++)

/* Plans the flags, arrows and brackets of a block heap. With `words`, they point at the middle
 * of a word, and every free block's link is drawn. */
void hpb_plan_pointers(const HpbDrawing *drawing, const HpbRuler *ruler, bool words);

/* Draws the rings of this step and of the selection. */
void hpb_draw_rings(const HpbDrawing *drawing, const HpbRuler *ruler);

/* Returns how a part of a block looks. */
HpbLook hpb_block_look(const HpbSurvey *survey, const HpbBlock *block, HpbWordRole role);

/* Returns the key that follows one part of a block from scene to scene. */
guint64 hpb_block_key(const HpbBlock *block, int64_t part);

/* Returns a name cut short enough for a label, owned by the caller. */
char *hpb_short_name(const HpbNames *names, HpbName name);

/* Draws the table of cells and the lists. */
void hpb_draw_cells(const HpbDrawing *drawing);
/* Draws every word of the heap. */
void hpb_draw_words(const HpbDrawing *drawing);
/* Draws the blocks of [from, to) to scale. */
void hpb_draw_blocks(const HpbDrawing *drawing, int64_t from, int64_t to);
/* Draws [from, to) with its blocks summed into pixels. */
void hpb_draw_map(const HpbDrawing *drawing, int64_t from, int64_t to);
/* Draws the separate stack. */
void hpb_draw_stack(const HpbDrawing *drawing);
/* Draws the buddy system's tree over the span from `left` to `right`, and returns its height. */
double hpb_draw_buddy_tree(const HpbDrawing *drawing, double left, double right);
/* Draws roots, blocks and pointers as a graph. */
void hpb_draw_graph(const HpbDrawing *drawing);
