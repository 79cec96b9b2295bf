/* Opens whatever file the user gives, as a script. */
#pragma once

#include "hpb-script.h"
#include "hpb-source.h"

/* Opens `file` for hpb_source_new(), with an error that does not repeat the file's name. */
GInputStream *hpb_open_file(GFile *file, GError **error);

/* Parses a scenario as hpb_script_parse() does, but its error says so if `text` is a trace or
 * another tool's output. */
HpbScript *hpb_load_text(const char *text, const HpbOverrides *overrides, GError **error);

/* Reads a scenario or a trace. `overrides` may be NULL. The caller owns the result. If a
 * scenario was read but does not parse and `text` is not NULL, the caller gets its text. */
HpbScript *hpb_load_script(HpbSource *source, const HpbOverrides *overrides, char **text,
                           GError **error);
