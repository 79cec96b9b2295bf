/* Sequences of calls of our own, the same each time. Each is an array of HpbCall, owned by the
 * caller. */
#pragma once

#include "hpb-lab.h"

typedef struct {
    const char *name;    /* as reports give it */
    const char *meaning; /* marked for translation */
    bool needs_realloc;
    GArray *(*make)(const HpbLab *lab);
} HpbWorkload;

/* Returns the workloads that test an allocator, ended by one with no name. Together with a block's
 * tags, each asks for less than the smallest course's heap, so waste alone is never a fault. */
const HpbWorkload *hpb_workloads(void);

/* Returns a short one of malloc and free alone. */
GArray *hpb_brief_workload(void);

/* Returns the calls that hpb_infer_layout() needs. */
GArray *hpb_layout_probe(void);

/* Returns `count` calls as such an array. */
GArray *hpb_calls_of(const HpbCall *calls, guint count);
