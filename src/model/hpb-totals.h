/* Totals and metrics as people read them. */
#pragma once

#include "hpb-json.h"
#include "hpb-moment.h"

typedef struct {
    const char *label, *meaning; /* translated, not owned */
    char value[32];
    int64_t size; /* that `value` states, or 0 if it is no size */
} HpbTotal;

/* Returns the totals that mean something on this machine, as HpbTotal. The caller owns them. */
GArray *hpb_totals(const HpbMoment *moment);

/* Returns the statement that gives a script's holes, or NULL if it has none. */
const HpbOp *hpb_given_holes(const HpbScript *script);

/* Returns a size that the heap of `script` had, without the units that keep its holes apart. */
int64_t hpb_shown_heap_size(const HpbScript *script, int64_t size);

/* Returns a metric of a run of `script` in the script's own terms, owned by the caller. */
char *hpb_shown_metric(const HpbScript *script, const HpbMetrics *metrics,
                       const HpbMetricInfo *info);

/* Returns the same to be read at a glance, and so with a trace's large sizes rounded. */
char *hpb_brief_metric(const HpbScript *script, const HpbMetrics *metrics,
                       const HpbMetricInfo *info);
