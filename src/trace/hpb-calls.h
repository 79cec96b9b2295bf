/* What valgrind's and ltrace's logs share: they show calls as C writes them, among other text. */
#pragma once

#include "hpb-reader.h"

/* In `arguments`, each letter is one: p the old pointer, n a factor of the size, a the alignment,
 * s a string to copy, m the most of it to copy, b a buffer to use instead of allocating, _ ignored.
 * A name that ends in * stands for every name with that beginning. */
struct HpbFunction {
    const char *name;
    const char *arguments;
    HpbCallKind kind;
    bool zeroed;
    bool opaque;       /* ltrace does not show the block's address, or not its size */
    const char *label; /* what a warning calls it, if not `name` */
};

/* Returns whether `c` can be part of a C name. */
static inline bool hpb_is_name_char(char c) { return g_ascii_isalnum(c) || c == '_'; }

/* Takes the name of a known function, mangled or not, and returns it; or else NULL. */
const HpbFunction *hpb_take_function(const char **text);

/* Reads the arguments that matter from `text`, which follows the opening parenthesis, and returns
 * what follows them, or NULL if they are damaged. A string must close before `end`. A size that
 * overflows becomes UINT64_MAX, and a call that brings its own buffer HPB_CALL_NONE. */
const char *hpb_read_arguments(const char *text, const char *end, HpbPendingCall *begun);

/* Reads the result that follows an equals sign. Returns false if it is damaged or cut short. */
bool hpb_read_result(HpbReader *reader, const char *text, HpbCall *call);

/* Keeps a call until its result comes. If too many wait, the oldest is given up. */
void hpb_pending_push(HpbReader *reader, HpbPendingCall begun);

/* Removes `pending` from the calls that wait, and returns it. */
HpbPendingCall hpb_pending_take(HpbReader *reader, HpbPendingCall *pending);

/* Frees every block, because the process has become another program. */
void hpb_calls_exec(HpbReader *reader);

/* Notes that this line is skipped, as damaged or as the place where the log breaks off. */
void hpb_calls_skip(HpbReader *reader);

/* Returns whether the line just read is the rest of one that is too long, and so to be passed over.
 * Such a line counts as damaged, and one with no end in sight is an error. */
bool hpb_calls_overlong(HpbReader *reader);

/* Returns `line` without the colour codes and no-break spaces that a terminal or a web page adds,
 * owned by the caller; or NULL if it has none. */
char *hpb_calls_plain(const char *line);

/* Counts a call of `function` in `tally`. */
void hpb_tally_add(HpbTally *tally, const HpbFunction *function);

/* Gives up the calls that still wait, and adds to the remarks what the log left unclear. */
void hpb_calls_finish(HpbReader *reader);
