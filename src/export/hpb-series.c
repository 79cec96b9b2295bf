/* Lists and names the moments of reports, slides, numbered pictures and web pages. */
#include "hpb-series.h"

#include "hpb-call-text.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

GArray *hpb_series_stops(HpbTimeline *timeline, guint from, guint to, bool steps, GError **error) {
    g_autoptr(GArray) stops = g_array_new(FALSE, FALSE, sizeof(HpbStop));
    to = MIN(to, hpb_timeline_length(timeline));
    bool too_many = to >= from && to - from >= HPB_MAX_PICTURES;
    for (guint position = from; position <= to && !too_many; position++) {
        guint count =
            steps ? MAX(hpb_timeline_seek(timeline, position, HPB_WHOLE_OP)->n_steps, 1) : 1;
        too_many = stops->len + count > HPB_MAX_PICTURES;
        for (guint step = 0; step < count && !too_many; step++)
            g_array_append_vals(stops, &(HpbStop){position, steps ? step : HPB_WHOLE_OP}, 1);
    }
    if (too_many)
        hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                        _("an export is limited to %d pictures; choose a range of operations"),
                        HPB_MAX_PICTURES);
    return too_many ? NULL : g_steal_pointer(&stops);
}

const char *hpb_series_title(const HpbTimeline *timeline) {
    const HpbScript *script = hpb_timeline_script(timeline);
    const char *label = hpb_timeline_source_class(timeline)->label; /* in place of the machine */
    return script->title && *script->title ? _(script->title)
           : label                         ? _(label)
                                           : script->machine->title;
}

char *hpb_series_opening(const HpbTimeline *timeline) {
    if (hpb_timeline_source_class(timeline)->label || hpb_timeline_script(timeline)->basis)
        return NULL;
    return g_strchomp(
        hpb_opening_text(hpb_timeline_script(timeline)->machine, hpb_timeline_settings(timeline)));
}

char *hpb_series_statement(const HpbMoment *moment) {
    return moment->op ? hpb_call_text(moment->op, moment->names) : g_strdup(_("At the start"));
}

char *hpb_series_notes(const HpbTimeline *timeline, guint position, guint from) {
    const HpbScript *script = hpb_timeline_script(timeline);
    g_autofree char *notes = hpb_script_notes(script, position),
                    *opening = position == 1 && from == 0 ? hpb_script_notes(script, 0) : NULL;
    if (!notes || !opening || !g_str_has_prefix(notes, opening))
        return g_steal_pointer(&notes);
    const char *closing = notes + strlen(opening); /* of a run of one operation */
    return *closing ? g_strchug(g_strdup(closing)) : NULL;
}
