/* Where an address map's rows start, and what it leaves out between them. */
#pragma once

#include "hpb-moment.h"

#define HPB_MOST_SHORTENED 4 /* blocks in one map */

/* A row is a whole number of cells, and a cell a round number of addresses. */
typedef struct {
    guint row, cell, n_cells; /* where it lies; a break between two rows has no cells */
    int64_t address;          /* of the survey, at its left edge; it may lie below `from` */
    int64_t from, to;         /* the addresses of the survey that are drawn in it */
    int64_t shown;            /* `address` as people know it */
    const HpbBlock *omitted;  /* for a break: the fold or the shortened block */
} HpbMapPiece;

typedef struct {
    GArray *pieces; /* HpbMapPiece, by address */
    guint rows, cells_a_row;
    int64_t cell_size;
} HpbMapPlan;

/* Fills `large` with the blocks that would squeeze the others to slivers, and returns how many they
 * are. Only a trace's may be in use. */
guint hpb_map_large_blocks(const HpbMoment *moment, const HpbBlock *large[HPB_MOST_SHORTENED]);

/* Plans [from, to) in at most about `rows`, with breaks at folds and in the `large` blocks. The
 * caller frees `pieces`. */
HpbMapPlan hpb_map_plan(const HpbMoment *moment, HpbSpan range, guint rows,
                        const HpbBlock *const *large, guint n_large);
