/* Reads a real program's allocations as operations, in any of four formats. */
#pragma once

#include "hpb-peak.h"
#include "hpb-source.h"

#define HPB_MAX_TRACE_OPS 200000000

typedef enum {
    HPB_TRACE_NONE, /* not a trace */
    HPB_TRACE_REP,
    HPB_TRACE_MTRACE,
    HPB_TRACE_VALGRIND,
    HPB_TRACE_LTRACE,
} HpbTraceFormat;

/* Blocks that the program never freed: those of one caller or, with no callers, of one size. */
typedef struct {
    const char *caller; /* owned by the recording; or NULL */
    int64_t size, blocks, bytes;
    uint32_t first; /* the index of the operation that allocated the first of them */
} HpbLeak;

struct HpbRecording {
    GArray *addresses;  /* uint64_t for each operation, 0 for a free; empty for a .rep */
    GArray *caller_of;  /* uint32_t for each operation: an index of `callers`; may be shorter */
    GPtrArray *callers; /* the first is NULL */
    GArray *leaks;      /* HpbLeak, the most bytes first */
    char *warning;      /* what was skipped, or NULL */
    HpbPeak peak;
};

/* Tells a trace's format from the beginning of `source`. */
HpbTraceFormat hpb_trace_detect(const HpbSource *source);

/* If `text` opens with a line of a trace, sets `error` and returns true. Some such texts would
 * parse as a scenario, with another meaning. */
bool hpb_trace_refuse_text(const char *text, GError **error);

/* `text` has failed to parse as a scenario, with `*error`. If it is a trace or another tool's
 * output, puts an error that says so in its place. */
void hpb_trace_explain(const char *text, GError **error);

/* Returns the machine and settings for a trace under `overrides`, which may be NULL. */
const HpbMachine *hpb_trace_machine(const HpbOverrides *overrides, HpbSettings *settings,
                                    GError **error);

/* Reads a whole trace into a script with a recording, owned by the caller. */
HpbScript *hpb_trace_load(HpbSource *source, HpbTraceFormat format, const HpbOverrides *overrides,
                          GError **error);

/* Applies a trace to `heap` as it is read, in constant memory besides the heap's. `warning`
 * gets what was skipped, or NULL, and the caller owns it. */
bool hpb_trace_stream(HpbSource *source, HpbTraceFormat format, HpbHeap *heap, char **warning,
                      GError **error);
