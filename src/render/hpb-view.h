/* What is asked of a drawing: its width, the selection, and which part of the heap to show how. */
#pragma once

#include "hpb-lifetimes.h"

#define HPB_MOST_BLOCKS_DRAWN 160 /* more become an address map */

typedef enum { HPB_COLOUR_BY_STATE, HPB_COLOUR_BY_SIZE, HPB_COLOUR_BY_AGE } HpbColouring;

typedef struct {
    double width; /* that the scene may take, margins included */
    HpbSelection selection;
    bool graph;           /* the object graph instead of memory */
    bool memory_alone;    /* without the graph, even where objects are the subject */
    bool plain;           /* nothing is marked as this step's */
    bool hides_garbage;   /* garbage looks like any block in use, for a quiz */
    const GArray *picked; /* int64_t addresses whose blocks are ringed; or NULL */
    bool no_legend;
    bool captioned;   /* something else says what has gone wrong */
    bool compact;     /* as low as it can be, for one of several drawings */
    int64_t from, to; /* the addresses that an address map shows; equal for all */
    HpbColouring colouring;
    HpbLifeRange life_range; /* that the picture of lifetimes shows */
    HpbCallerId caller;      /* whose blocks it lights */
    double height;           /* that an address map should keep within; 0 for any */
} HpbView;

/* Returns a view of everything, `width` wide, with no selection. */
static inline HpbView hpb_view(double width) { return (HpbView){width, HPB_NO_SELECTION}; }
