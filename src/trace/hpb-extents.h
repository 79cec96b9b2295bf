/* Arrays of the stretches of memory that a log's blocks took, in address order. */
#pragma once

#include "hpb-op.h"

typedef struct {
    int64_t start, end;
    uint32_t index; /* of the operation */
    HpbName name;
} HpbExtent;

/* Returns an empty array of them, owned by the caller. */
static inline GArray *hpb_extents_new(void) { return g_array_new(FALSE, FALSE, sizeof(HpbExtent)); }

/* Sorts them stably by where they start, which is not negative, in linear time. */
void hpb_extents_sort(GArray *extents);

/* Puts `added` in. Both are sorted. */
void hpb_extents_merge(GArray *extents, const GArray *added);
