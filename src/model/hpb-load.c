/* Opens files, and hands them to the trace readers or to the scenario parser. */
#include "hpb-load.h"

#include "hpb-foreign.h"
#include "hpb-trace.h"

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

HpbScript *hpb_load_text(const char *text, const HpbOverrides *overrides, GError **error) {
    if (hpb_trace_refuse_text(text, error))
        return NULL;
    HpbScript *script = hpb_script_parse(text, overrides, error);
    if (!script)
        hpb_trace_explain(text, error);
    return script;
}

HpbScript *hpb_load_script(HpbSource *source, const HpbOverrides *overrides, char **text,
                           GError **error) {
    HpbTraceFormat format = hpb_trace_detect(source);
    if (format)
        return hpb_trace_load(source, format, overrides, error);
    gsize length;
    const char *head = hpb_source_head(source, &length);
    if (hpb_foreign_file(head, length, error))
        return NULL;
    g_autofree char *beginning = g_strndup(head, length), *decoded = hpb_source_text(source, error);
    if (!decoded)
        hpb_trace_explain(beginning, error);
    HpbScript *script = decoded ? hpb_load_text(decoded, overrides, error) : NULL;
    if (!script && text)
        *text = g_steal_pointer(&decoded);
    return script;
}
