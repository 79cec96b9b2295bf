/* Names the files that are neither scenarios nor traces, but are easily taken for them. */
#pragma once

#include "hpb-error.h"

/* If the first `length` bytes of a file, at `head`, mark it as an archive, a program or a profile,
 * sets `error` to say so and returns true. `error` may be NULL. */
bool hpb_foreign_file(const char *head, gsize length, GError **error);

/* Does the same for a line that only another tool prints. A scenario may quote one, so ask only
 * about text that does not parse. */
bool hpb_foreign_line(const char *line, GError **error);
