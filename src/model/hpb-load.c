/* Opens files. */
#include "hpb-load.h"

GInputStream *hpb_open_file(GFile *file, GError **error) {
    g_autoptr(GError) failure = NULL;
    GFileInputStream *stream = g_file_read(file, NULL, &failure);
    if (!stream) {
        const char *reason = g_strrstr(failure->message, ": ");
        g_set_error_literal(error, failure->domain, failure->code,
                            reason ? reason + 2 : failure->message);
    }
    return G_INPUT_STREAM(stream);
}

HpbScript *hpb_load_stream(GInputStream *stream, const HpbOverrides *overrides,
                           HpbProgress *progress, char **text, GError **error) {
    g_autofree char *decoded =
        hpb_text_read(stream, progress ? progress->cancellable : NULL, error);
    HpbScript *script = decoded ? hpb_script_parse(decoded, overrides, error) : NULL;
    if (!script && text)
        *text = g_steal_pointer(&decoded);
    return script;
}
