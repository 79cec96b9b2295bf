/* What all drawings of a heap share: their context, and how a block looks. */
#pragma once

#include "hpb-scene.h"
#include "hpb-view.h"

/* A drawing in the making. Each draws from (0, 0), at most `width` wide. */
typedef struct {
    HpbScene *scene;
    const HpbMoment *moment;
    const HpbSurvey *survey;
    const HpbView *view;
    double width;
    const HpbBlock *selected;      /* or NULL */
    int64_t changed, changed_size; /* the extent of this step in the heap; size 0 for none */
} HpbDrawing;

/* Returns a drawing of `survey` with an empty scene, which the caller owns. */
HpbDrawing hpb_drawing_start(const HpbMoment *moment, const HpbSurvey *survey, const HpbView *view,
                             double width);

/* Returns how a part of a block looks. */
HpbLook hpb_block_look(const HpbSurvey *survey, const HpbBlock *block, HpbWordRole role);

/* Returns the same in a word or two, translated. */
const char *hpb_drawn_state(const HpbBlock *block);

/* Returns the key that follows one part of a block from scene to scene. */
guint64 hpb_block_key(const HpbBlock *block, int64_t part);

/* Returns a name cut short enough for a label, owned by the caller. */
char *hpb_short_name(const HpbNames *names, HpbName name);

/* Returns what people call a block, cut likewise and owned by the caller; or NULL. */
char *hpb_short_block_name(const HpbDrawing *drawing, const HpbBlock *block);

/* Returns the same for a block's label, unless the flag of a variable spelt alike points there.
 * Where objects are the subject, each has its label all the same. */
char *hpb_unflagged_name(const HpbDrawing *drawing, const HpbBlock *block);

/* Returns whether a block is among those that the view has picked. */
bool hpb_is_picked(const HpbDrawing *drawing, const HpbBlock *block);

/* Returns whether this step concerns any part of a block. */
bool hpb_is_changed(const HpbDrawing *drawing, const HpbBlock *block);

/* Rings `rect` if the block that it stands for is this step's, picked or selected. */
void hpb_ring_block(const HpbDrawing *drawing, const HpbBlock *block, HpbRect rect);

/* Lets `rect` stand for a block as the holder of a pointer, if it is one that the program has. */
void hpb_hold_block(const HpbDrawing *drawing, const HpbBlock *block, HpbRect rect);

/* Writes the size of a block, as hpb_size_text() does. */
static inline HpbNumberText hpb_drawn_size(const HpbDrawing *drawing, int64_t size) {
    return hpb_size_text(drawing->moment, HPB_MEASURE_BLOCK, size);
}
