/* A parsed scenario: a machine, its opening settings, and the operations to run on it. */
#pragma once

#include "hpb-machines.h"
#include "hpb-parser.h"

#define HPB_MAX_SCENARIO_OPS 10000000

/* A note, an expectation or a `help`, which stands after `position` entries of `ops`. */
typedef struct {
    HpbStatementKind kind;
    uint32_t position, line;
    char *text;
    HpbExpectation *expectation;
} HpbAside;

/* What the command line puts in place of a scenario's opening. */
typedef struct {
    const HpbMachine *machine; /* or NULL */
    const HpbChange *changes;
    guint n_changes;
} HpbOverrides;

typedef struct HpbRecording HpbRecording;

typedef enum {
    HPB_BRIEF_ALLOCATE,
    HPB_BRIEF_REALLOC,
    HPB_BRIEF_FREE,
    HPB_BRIEF_UNUSUAL
} HpbBriefKind;

/* An operation of a trace, in a quarter of the room. */
typedef struct {
    uint32_t size;     /* of an unusual one, its place in the script's `unusual` */
    HpbName name : 29; /* root for null */
    HpbBriefKind kind : 2;
    bool zeroed : 1;
} HpbBriefOp;

/* Shared by reference, and never changed once made. */
typedef struct HpbScript {
    char *text; /* NULL for a trace */
    char
        *translation; /* `text` in ordinary statements, line for line; NULL if it is that already */
    char *title;      /* or NULL */
    const HpbMachine *machine;
    HpbSettings settings; /* before the first operation */
    HpbNames *names;
    GArray *ops; /* HpbOp, later `set` statements among them; HpbBriefOp if there is `unusual` */
    GArray *unusual; /* HpbOp: those of a trace that cannot be brief; NULL for a scenario */
    GArray *lines;   /* uint32_t for each of `ops` */
    GArray *asides;
    bool names_machine; /* the text has a `machine` line */
    bool guessed;       /* the machine was taken from how the text is written */
    bool fixed_form;    /* `text` is in a notation that added lines might upset */
    bool late_opening;  /* some opening settings follow the holes or the starting heap */
    bool has_notes;     /* which makes it a lesson */
    bool exits;         /* an `exit` ends it */
    bool generated;     /* some operations are not spelt out in the text, or stand as integers */
    const char *title_line;  /* in the statements: a first line of words before integers, or NULL */
    bool sized_by_integer;   /* the first integer is the heap's size */
    HpbRecording *recording; /* what else a trace knows, or NULL */
    GDestroyNotify free_recording;
    struct HpbScript *basis; /* see hpb_script_on(); or NULL */
} HpbScript;

/* Follows a text's operations for as long as they only say how the heap starts. It starts as zeros.
 */
typedef struct {
    guint entries;
    bool has_start;
} HpbOpening;

/* Returns whether `op`, which follows so many entries of `ops`, is an opening setting and so no
 * entry itself. Call it for each operation of the text in turn. */
bool hpb_opening_takes(HpbOpening *opening, guint entries, const HpbOp *op);

/* Returns an empty script for the caller to fill in and own. */
HpbScript *hpb_script_new(const HpbMachine *machine, HpbNamesKind names);

/* Parses decoded text, in any notation. `overrides` may be NULL. The caller owns the result. */
HpbScript *hpb_script_parse(const char *text, const HpbOverrides *overrides, GError **error);

/* Returns a built-in example, named in "scenarios/index", owned by the caller; or NULL. */
HpbScript *hpb_example(const char *name);

/* Returns a script that shares all of `basis` but its machine and its settings, which have a
 * transcript. The caller owns it. */
HpbScript *hpb_script_on(HpbScript *basis, const HpbMachine *machine, const HpbSettings *settings);

/* Adds a reference. */
HpbScript *hpb_script_ref(HpbScript *script);

/* Drops a reference; `script` may be NULL. */
void hpb_script_unref(HpbScript *script);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbScript, hpb_script_unref)

/* Applies the changes of `overrides`, which may be NULL, and checks that the settings work. */
bool hpb_overrides_apply(const HpbOverrides *overrides, HpbSettings *settings, HpbPosition where,
                         GError **error);

/* Returns a parser for the script's text or its translation, past any first line of words. */
HpbParser hpb_script_parser(const HpbScript *script, HpbNames *names);

/* Returns how many entries of `ops` it takes to make `count` operations, not counting `set`, or
 * -1 if there are fewer. */
int64_t hpb_script_position_after(const HpbScript *script, int64_t count);

/* Returns the index of the first aside that stands at or after `position`. */
guint hpb_script_first_aside(const HpbScript *script, guint position);

/* Returns the notes that introduce the entry of `ops` before `position` (at 0, the opening
 * notes), or NULL. The caller owns the text. */
char *hpb_script_notes(const HpbScript *script, guint position);

/* Adds an operation to a trace, whose names must be HPB_NAMES_NUMBERED. */
void hpb_script_add_traced(HpbScript *trace, const HpbOp *op);

/* Returns the entries of `ops` as an array, or NULL for a trace. */
static inline const HpbOp *hpb_scenario_ops(const HpbScript *script) {
    return script->unusual ? NULL : (const HpbOp *)script->ops->data;
}

/* Returns an entry of `ops`. What its pointers lead to is the script's. */
static inline HpbOp hpb_script_op(const HpbScript *script, guint index) {
    if (!script->unusual)
        return g_array_index(script->ops, HpbOp, index);
    HpbBriefOp brief = g_array_index(script->ops, HpbBriefOp, index);
    if (G_UNLIKELY(brief.kind == HPB_BRIEF_UNUSUAL))
        return g_array_index(script->unusual, HpbOp, brief.size);
    HpbName name = brief.name == HPB_NAME_ROOT ? HPB_NAME_NULL : brief.name;
    bool frees = brief.kind == HPB_BRIEF_FREE, allocates = brief.kind == HPB_BRIEF_ALLOCATE;
    return (HpbOp){frees       ? HPB_OP_FREE
                   : allocates ? HPB_OP_ALLOCATE
                               : HPB_OP_REALLOC,
                   .traced = true,
                   .zeroed = brief.zeroed,
                   .target = frees ? HPB_NAME_NONE : name,
                   .place_name = allocates ? HPB_NAME_NONE : name,
                   .value_name = HPB_NAME_NONE,
                   .value = brief.size};
}

static inline uint32_t hpb_script_line(const HpbScript *script, guint index) {
    return g_array_index(script->lines, uint32_t, index);
}

/* Returns an entry of `ops` as a statement, owned by the caller. */
char *hpb_script_op_text(const HpbScript *script, guint index);

/* Warms the cache for the entries of `ops` that come soon after `index`. */
void hpb_script_prefetch(const HpbScript *script, const HpbHeap *heap, guint index);

/* Applies an entry of `ops` to `heap`, with no observer, as one of a run. */
void hpb_script_apply(const HpbScript *script, guint index, HpbHeap *heap, HpbResult *result);
