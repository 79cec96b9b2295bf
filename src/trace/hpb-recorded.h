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

/* Returns the layout after `position` operations, with the gaps between regions folded, and
 * fills `metrics`. The caller owns the survey, which has no heap. */
HpbSurvey *hpb_recorded_survey(const HpbRecorded *recorded, guint position, HpbMetrics *metrics);
