/* Operations as people read them, which for a real program's are the calls that it made. */
#pragma once

#include "hpb-script.h"

/* Returns the statement for `op`, owned by the caller. A trace's calloc or aligned request is named
 * as such, so the result may not parse; hpb_op_text() gives what is saved and reported. */
char *hpb_call_text(const HpbOp *op, const HpbNames *names);
