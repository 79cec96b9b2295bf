/* Which code allocates only on behalf of its caller. */
#pragma once

#include <stdbool.h>

/* Returns whether the file called `name` is the loader, or the C or C++ runtime library. */
bool hpb_is_runtime_library(const char *name);

/* Returns whether a function is a wrapper, by its symbol (mangled, in C++) and the path of its
 * source. Either may be NULL. */
bool hpb_is_wrapper(const char *symbol, const char *source, bool in_runtime_library);
