/* What each caller in a trace asked for. These are the program's own figures, whatever the machine.
 */
#pragma once

#include "hpb-trace.h"
#include "hpb-units.h"

/* Who asked for a block: the number of a caller in the recording or, where the log names none, all
 * who asked for one size, as -1 - size. */
typedef int64_t HpbCallerId;
#define HPB_NO_CALLER ((HpbCallerId)0)

typedef enum {
    HPB_CALLER_AT_PEAK, /* requested bytes that are live at the peak */
    HPB_CALLER_CALLS,   /* that allocated or reallocated */
    HPB_CALLER_LEFT_BYTES,
    HPB_CALLER_LEFT_BLOCKS, /* never freed */
    HPB_N_CALLER_FIGURES,
} HpbCallerFigure;

typedef struct {
    HpbCallerId id;
    int64_t figures[HPB_N_CALLER_FIGURES];
} HpbCaller;

/* Returns who asked for the block of operation `index` of a trace. */
static inline HpbCallerId hpb_caller_of(const HpbScript *trace, guint index) {
    const GArray *numbers = trace->recording->caller_of;
    uint32_t number = index < numbers->len ? g_array_index(numbers, uint32_t, index) : 0;
    return number ? number : -1 - hpb_script_op(trace, index).value;
}

/* Returns a caller as the log has it, owned by the trace; or NULL for a size. */
const char *hpb_caller_text(const HpbScript *trace, HpbCallerId id);

/* Returns a caller without its folder, or a size in words. The caller owns the plain text. */
char *hpb_caller_label(const HpbScript *trace, HpbCallerId id);

/* Writes a figure as a count or as rounded bytes. */
HpbNumberText hpb_caller_figure(const HpbCaller *caller, HpbCallerFigure figure);

/* Returns an HpbCaller for each, the most bytes at the peak first, owned by the caller. Works in
 * any thread, in time proportional to the trace. */
GArray *hpb_callers(const HpbScript *trace);

/* Sorts by a figure, the greatest first, or by label for HPB_N_CALLER_FIGURES. Sizes come after
 * names, the least first. */
void hpb_callers_sort(GArray *callers, const HpbScript *trace, HpbCallerFigure by, bool reversed);
