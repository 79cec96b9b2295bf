/* The allocators that come with Heapboard as lessons, named in "allocators/index". */
#pragma once

#include "hpb-script.h"

/* Returns the scenario that goes with one, owned by the caller; or NULL. */
HpbScript *hpb_lab_lesson(const char *name);

/* Returns the path of the user's copy of its code, owned by the caller. The copy is made if there
 * is none, and never replaced. `is_ours` gets whether it is still as it came. */
char *hpb_lab_lesson_copy(const char *name, bool *is_ours, GError **error);
