/* The moment at which a traced program holds the most. */
#pragma once

#include "hpb-script.h"

typedef struct {
    guint position; /* operations done; 0 if nothing is ever held */
    int64_t bytes;
} HpbPeak;

/* Returns the first position at which the requests of the live blocks add up to the most. The names
 * of `trace` are all below `n_names`. */
HpbPeak hpb_find_peak(const HpbScript *trace, HpbName n_names);
