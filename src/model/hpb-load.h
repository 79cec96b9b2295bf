/* Opens whatever file the user gives, as a script. */
#pragma once

#include "hpb-timeline.h"

/* Reads and parses a stream. `overrides` and `progress` may be NULL. The caller owns the result.
 * If the text was read but does not parse and `text` is not NULL, the caller gets the text. */
HpbScript *hpb_load_stream(GInputStream *stream, const HpbOverrides *overrides,
                           HpbProgress *progress, char **text, GError **error);

/* Opens `file` for hpb_load_stream(), with an error that does not repeat the file's name. */
GInputStream *hpb_open_file(GFile *file, GError **error);
