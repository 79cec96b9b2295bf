/* A trace's blocks where the real allocator put them. */
#pragma once

#include "hpb-survey.h"
#include "hpb-trace.h"

typedef struct HpbRecorded HpbRecorded;

/* Returns whether `script` is a trace with real addresses. */
bool hpb_script_has_addresses(const HpbScript *script);

/* Finds the regions that such a trace ever uses. `script` must outlive the result, which the
 * caller owns. */
HpbRecorded *hpb_recorded_new(const HpbScript *script);

/* Frees `recorded`, which may be NULL. */
void hpb_recorded_free(HpbRecorded *recorded);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbRecorded, hpb_recorded_free)

/* Returns the most blocks that are ever live at once, or a few more. */
guint hpb_recorded_most_blocks(const HpbRecorded *recorded);

/* Returns the part of a survey that operation `index` was given, which is empty for a free. */
HpbSpan hpb_recorded_span(const HpbRecorded *recorded, guint index);

/* The blocks that are live at one position of the trace. */
typedef struct HpbLiveBlocks HpbLiveBlocks;

/* Returns those at the start, owned by the caller. `recorded` must outlive them. */
HpbLiveBlocks *hpb_live_blocks_new(const HpbRecorded *recorded);

/* Frees `live`, which may be NULL. */
void hpb_live_blocks_free(HpbLiveBlocks *live);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbLiveBlocks, hpb_live_blocks_free)

/* Goes to after `position` operations. It takes time in proportion to the most blocks that are ever
 * live. */
void hpb_live_blocks_seek(HpbLiveBlocks *live, guint position);

/* Returns the index of the operation whose block the last one freed or moved, or G_MAXUINT. */
guint hpb_live_blocks_last_ended(const HpbLiveBlocks *live);

/* Returns the metrics, in time proportional to the blocks. */
HpbMetrics hpb_live_blocks_metrics(const HpbLiveBlocks *live);

/* Returns the layout, with the gaps between regions folded, and fills `metrics`. The caller owns
 * the survey, which has no heap. Its free list is the holes by address, with no links. */
HpbSurvey *hpb_live_blocks_survey(const HpbLiveBlocks *live, HpbMetrics *metrics);
