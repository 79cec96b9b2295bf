/* A script that has been run once, so that any step of any operation can be visited. */
#pragma once

#include "hpb-survey-source.h"

typedef struct HpbTimeline HpbTimeline;

/* Simulates `script` under `settings`, to its end or to where it halts. `progress` may be NULL.
 * Returns NULL if cancelled. The caller owns the timeline, which holds a reference. */
HpbTimeline *hpb_timeline_new(HpbScript *script, const HpbSettings *settings,
                              HpbProgress *progress);

/* Likewise, but the surveys come from a source of `class`. */
HpbTimeline *hpb_timeline_new_from(const HpbSurveySourceClass *class, HpbScript *script,
                                   const HpbSettings *settings, HpbProgress *progress);

/* Adds a reference, with which any thread may read the script, settings, samples and outcomes. */
HpbTimeline *hpb_timeline_ref(HpbTimeline *timeline);

/* Drops a reference; `timeline` may be NULL. */
void hpb_timeline_free(HpbTimeline *timeline);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbTimeline, hpb_timeline_free)

/* Says that `timeline` takes the place of `earlier`, so that its graph may keep that one's places.
 */
void hpb_timeline_follow(HpbTimeline *timeline, HpbTimeline *earlier);

/* Returns the class of the timeline's source. */
const HpbSurveySourceClass *hpb_timeline_source_class(const HpbTimeline *timeline);

/* Returns the script, owned by the timeline. */
HpbScript *hpb_timeline_script(const HpbTimeline *timeline);

/* Returns the opening settings, owned by the timeline. */
const HpbSettings *hpb_timeline_settings(const HpbTimeline *timeline);

/* Returns the last position. */
guint hpb_timeline_length(const HpbTimeline *timeline);

/* Returns whether the run ended at a failure under `halt`. */
bool hpb_timeline_halted(const HpbTimeline *timeline);

/* Returns how entry `index` of the script ended. */
HpbOutcome hpb_timeline_outcome(const HpbTimeline *timeline, guint index);

/* Returns the first problems, as HpbProblem, owned by the timeline. */
const GArray *hpb_timeline_problems(const HpbTimeline *timeline);

/* Returns evenly spaced HpbSample from start to end, owned by the timeline. */
const GArray *hpb_timeline_samples(const HpbTimeline *timeline);

/* Returns the metrics at the end, owned by the timeline. */
const HpbMetrics *hpb_timeline_metrics(const HpbTimeline *timeline);

/* Goes to a step of the operation that ends at `position`. Both are clamped. */
const HpbMoment *hpb_timeline_seek(HpbTimeline *timeline, guint position, guint step);

/* Returns the moment last sought, or else the end. */
const HpbMoment *hpb_timeline_moment(HpbTimeline *timeline);

/* In a long trace, sets aside the memory that seeks around the present moment will need, since the
 * first would otherwise wait for the system to hand it out. */
void hpb_timeline_prepare_seeks(HpbTimeline *timeline);

/* A seek that is made in another thread, while the present moment stays in use. */
typedef struct HpbVisit HpbVisit;

/* Sets how long seeks must be expected to take to be worth another thread. With 0, all are. */
void hpb_timeline_set_slow_seek_time(HpbTimeline *timeline, gint64 microseconds);

/* Returns such a seek, owned by the caller, or NULL where seeking is quick anyway. */
HpbVisit *hpb_visit_new(HpbTimeline *timeline, guint position, guint step);

/* Does the work of the seek, in any thread. */
void hpb_visit_make(HpbVisit *visit);

/* Makes the visit the timeline's present moment. It takes over the old one. */
void hpb_visit_adopt(HpbVisit *visit);

/* Frees `visit`. */
void hpb_visit_free(HpbVisit *visit);

/* Returns the sentences of the present operation's steps, at most `most` and the last, owned by
 * the caller. */
GPtrArray *hpb_timeline_sentences(HpbTimeline *timeline, guint most);
