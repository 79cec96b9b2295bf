/* Lays a moment out as a scene, in the way that its machine's course draws it. */
#pragma once

#include "hpb-scene.h"
#include "hpb-timeline.h"

#define HPB_SCENE_MARGIN 14
#define HPB_EXPORT_WIDTH 920
#define HPB_MOST_BLOCKS_DRAWN 160 /* more become an address map */

typedef enum { HPB_COLOUR_BY_STATE, HPB_COLOUR_BY_SIZE, HPB_COLOUR_BY_AGE } HpbColouring;

typedef struct {
    double width; /* that the scene may take, margins included */
    HpbSelection selection;
    bool graph;           /* the object graph instead of memory */
    bool plain;           /* nothing is marked as this step's */
    bool hides_garbage;   /* garbage looks like any block in use, for a quiz */
    const GArray *picked; /* int64_t addresses whose blocks are ringed; or NULL */
    bool no_legend;
    bool compact;     /* as low as it can be, for one of several drawings */
    int64_t from, to; /* the addresses that an address map shows; equal for all */
    HpbColouring colouring;
} HpbView;

/* Returns a view of everything, `width` wide, with no selection. */
static inline HpbView hpb_view(double width) { return (HpbView){width, HPB_NO_SELECTION}; }

/* Returns the scene, cropped and owned by the caller. Its size depends on what is visible, and
 * never on the size of the heap. */
HpbScene *hpb_layout(const HpbMoment *moment, const HpbView *view);

/* Returns what lies at an address of a region in words, a line for each fact. The caller owns it.
 */
char *hpb_describe(const HpbMoment *moment, HpbRegionKind kind, int64_t address);

/* Likewise for the block or cell at `address`, but without telling whether it is garbage. */
char *hpb_describe_plainly(const HpbMoment *moment, int64_t address);

/* Returns what a click at an address of a region selects. */
HpbSelection hpb_selection_at(const HpbMoment *moment, HpbRegionKind kind, int64_t address);

/* Returns the block or cell that is `way` places on from `selection`, stopping at either end. */
HpbSelection hpb_selection_step(const HpbMoment *moment, HpbSelection selection, int way);

/* Narrows an address map by `factor`, keeping `address` in place (or the middle, if it is not
 * shown). A factor of 0 shows everything. */
void hpb_view_magnify(HpbView *view, const HpbSurvey *survey, double factor, int64_t address);

/* Moves a narrowed address map on by `part` of what it shows. */
void hpb_view_slide(HpbView *view, const HpbSurvey *survey, double part);
