/* Seeded runs of calls that reach every path of a malloc. */
#pragma once

#include "oracle.h"

#include <glib.h>

/* Each appends about `count` of Call to `calls`. */
typedef void Workload(GArray *calls, GRand *random, guint count);

/* Small sizes, in bursts that overflow the tcache and the unsorted bin's pass. */
Workload workload_tiny;
/* Sizes at the ends of bins and at the thresholds. */
Workload workload_edges;
/* Sizes of the large bins, many of them equal. */
Workload workload_large;
/* Every size up to tens of megabytes, and some that no system has. */
Workload workload_all_sizes;
/* Mostly realloc, by small and large amounts. */
Workload workload_realloc;
/* Phases that fill the heap and empty it again. */
Workload workload_phases;
/* Alignments of up to 64 KiB, from the very first call. Nothing may be mapped. */
Workload workload_aligned;
/* More blocks of over a page than can be mapped. */
Workload workload_many_mappings;
/* Mapped blocks that come and go, each about as large as the last. */
Workload workload_rising;
