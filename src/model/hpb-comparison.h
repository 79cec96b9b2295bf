/* One script run under several variants. */
#pragma once

#include "hpb-recorded.h"
#include "hpb-timeline.h"

typedef struct {
    const HpbMachine *machine; /* NULL for the script's own */
    HpbChange changes[HPB_N_SETTINGS];
    guint n_changes;
    const HpbSurveySourceClass *source;
    /* Filled in by hpb_comparison_prepare(): */
    char *label, *title; /* "fit best" for scripts, and "Best fit" for people */
    HpbScript *script;
    HpbSettings settings;
    /* Filled in by hpb_comparison_run(): */
    HpbMetrics metrics;
    HpbTimeline *timeline;
} HpbVariant;

typedef struct {
    HpbScript *script;
    const HpbMachine *machine; /* what the variants depart from */
    HpbSettings settings;
    HpbScript *own;   /* the script on a user's allocator, or NULL */
    GArray *variants; /* HpbVariant */
    guint length;     /* of the longest run, once run with timelines */
    guint difference; /* likewise: the first position at which the heaps differ, or 0 for none */
} HpbComparison;

/* Returns a comparison with no variants yet, owned by the caller. If the script is on a user's
 * allocator, that will come before them, and they depart from its basis. */
HpbComparison *hpb_comparison_new(HpbScript *script, const HpbMachine *machine,
                                  const HpbSettings *settings);

/* Frees `comparison`, which may be NULL. */
void hpb_comparison_free(HpbComparison *comparison);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbComparison, hpb_comparison_free)

static inline HpbVariant *hpb_comparison_variant(const HpbComparison *comparison, guint index) {
    return &g_array_index(comparison->variants, HpbVariant, index);
}

/* Multiplies the variants by the values in "SETTING=A,B,…" or "machine=A,B,…". */
bool hpb_comparison_vary(HpbComparison *comparison, const char *text, GError **error);

/* Puts the layout as recorded before the other variants. The script must have addresses. */
void hpb_comparison_add_recorded(HpbComparison *comparison);

/* Gives each variant the further changes that it needs in order to work, where that is clear:
 * a moving collector needs `movable yes`, for example. They show in its label. */
void hpb_comparison_accommodate(HpbComparison *comparison);

/* Works out each variant's script and settings. `overrides` are those that the script was
 * loaded with, and may be NULL. Returns false if a variant cannot work. */
bool hpb_comparison_prepare(HpbComparison *comparison, const HpbOverrides *overrides,
                            GError **error);

/* Runs the variants on all cores, keeping their `timelines` if asked. `progress` may be NULL.
 * Returns false if cancelled. */
bool hpb_comparison_run(HpbComparison *comparison, bool timelines, HpbProgress *progress);

/* Returns the name of a variant's own machine or source, or NULL if it only changes settings. */
const char *hpb_variant_origin(const HpbVariant *variant);

/* Returns why a variant that has run cannot be compared fairly, owned by the caller, or NULL. */
char *hpb_variant_warning(const HpbVariant *variant);

/* Returns a variant's heap after `position` entries, which lasts until it is next asked for. */
const HpbMoment *hpb_variant_moment(HpbVariant *variant, guint position);
