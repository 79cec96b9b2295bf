/* Cuts a sequence of calls that ends in a mishap down to a short one. */
#pragma once

#include "hpb-lab.h"

#define HPB_SHORT_ENOUGH 9 /* calls */

/* Returns the run of the fewest calls found that ends in the same kind of fault as `failed` did
 * under `binary`, and at the same line if a short enough one does. It gives up looking after some
 * seconds, or if cancelled. The caller owns the run, whose stores are logged if they can be. */
HpbTranscript *hpb_shrink(const HpbLab *lab, const HpbBinary *binary, HpbTranscript *failed,
                          GCancellable *cancellable);
