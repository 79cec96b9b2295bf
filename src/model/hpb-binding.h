/* Runs a script on a user's allocator. */
#pragma once

#include "hpb-lab.h"
#include "hpb-script.h"

/* Makes the calls of `script` in the lab, and returns the same script on a machine that replays
 * them, owned by the caller. Whatever the allocator does wrong is an error of that operation when
 * the result is run. `progress` may be NULL. */
HpbScript *hpb_lab_bind(const HpbLab *lab, HpbScript *script, HpbProgress *progress,
                        GError **error);

/* Returns the calls that `script` makes if none depends on an address, as HpbCall, without running
 * any code. `metrics` gets those counts that no allocator could change. The caller owns the array.
 */
GArray *hpb_script_calls(const HpbLab *lab, const HpbScript *script, HpbMetrics *metrics);

/* Returns a trace that makes `calls`, none of which is an init, owned by the caller. */
HpbScript *hpb_trace_of_calls(const GArray *calls);

/* Returns the name that hpb_call_statement() gives a block, owned by the caller. */
char *hpb_call_block_name(uint32_t block);

/* Returns a call other than an init as a scenario's statement, owned by the caller. */
char *hpb_call_statement(const HpbCall *call);
