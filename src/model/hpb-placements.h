/* The ways of placing a trace's blocks that are one click away. */
#pragma once

#include "hpb-timeline.h"

typedef struct {
    const char *label; /* translated, not owned */
    bool recorded;     /* where the program had them; the rest then serves Compare and Practice */
    const HpbMachine *machine;
    HpbSettings settings;
} HpbPlacement;

/* Returns the HpbPlacement for `trace`, owned by the caller: as recorded if it has addresses, the
 * machines that are meant for traces, the fits, and the other allocators. Fits and allocators keep
 * the other settings of `present` where those are of a plain free list. Sets `*current` to the
 * index of the one that `present` is. */
GArray *hpb_placements(const HpbScript *trace, const HpbPlacement *present, guint *current);
