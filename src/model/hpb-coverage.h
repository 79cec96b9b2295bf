/* How much of each pixel a trace's bars cover. */
#pragma once

#include "hpb-lifetimes.h"

#define HPB_WHOLLY_COVERED UINT16_MAX
#define HPB_MOST_BARS_LISTED 1500

/* Each bar is in one layer. While a caller is lit, the bars of all others are faded. */
typedef enum { HPB_LAYER_FREED, HPB_LAYER_NEVER_FREED, HPB_LAYER_FADED, HPB_N_LAYERS } HpbLayer;

/* Pixels go row by row, the lowest addresses first. */
typedef struct {
    HpbLifeRange range;
    int width, height;
    HpbCallerId lit;
    uint16_t *shares[HPB_N_LAYERS]; /* rounded up, so that 0 means untouched; NULL if all are 0 */
    bool *holes;  /* untouched, under a live block of its region, and over one or in the lowest */
    GArray *bars; /* the HpbBar in range, or NULL if they are too many to list */
} HpbCoverage;

/* Measures a clamped range, in any thread and in time proportional to bars plus pixels. The caller
 * owns the result, which is NULL if cancelled. `cancellable` may be NULL. */
HpbCoverage *hpb_coverage_new(const HpbLifetimes *lifetimes, HpbLifeRange range, int width,
                              int height, HpbCallerId lit, GCancellable *cancellable);

/* Frees `self`, which may be NULL. */
void hpb_coverage_free(HpbCoverage *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbCoverage, hpb_coverage_free)

/* Returns whether any bar reaches into a pixel. */
static inline bool hpb_coverage_touches(const HpbCoverage *self, size_t pixel) {
    for (HpbLayer layer = 0; layer < HPB_N_LAYERS; layer++)
        if (self->shares[layer] && self->shares[layer][pixel])
            return true;
    return false;
}

/* Returns the layer of a bar while the blocks of `lit` are lit. */
static inline HpbLayer hpb_bar_layer(const HpbLifetimes *lifetimes, HpbBar bar, HpbCallerId lit) {
    return lit && hpb_caller_of(lifetimes->trace, bar.from - 1) != lit ? HPB_LAYER_FADED
           : bar.never_freed                                           ? HPB_LAYER_NEVER_FREED
                                                                       : HPB_LAYER_FREED;
}
