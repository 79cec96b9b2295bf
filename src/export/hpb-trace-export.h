/* Exports of a whole trace: the picture of lifetimes and the table of callers. They do not move
 * the timeline, and so may be made in any thread. */
#pragma once

#include "hpb-export.h"

/* Returns whether these functions serve `subject`. */
static inline bool hpb_subject_is_whole_trace(HpbSubject subject) {
    return subject == HPB_SUBJECT_LIFETIMES || subject == HPB_SUBJECT_CALLERS;
}

/* Returns the picture, or one of the reason why there is none. The caller owns it. It marks
 * position `to`, if the run has that. */
HpbScene *hpb_trace_scene(HpbTimeline *timeline, const HpbExport *request);

/* Writes `file` atomically. */
bool hpb_trace_export(HpbTimeline *timeline, const HpbExport *request, HpbFormat format,
                      GFile *file, GError **error);
