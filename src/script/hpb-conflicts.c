/* Says why settings cannot work together. */
#include "hpb-conflicts.h"

#include <glib/gi18n.h>

bool hpb_settings_work(const HpbSettings *settings, HpbPosition where, GError **error) {
    const char *reason = hpb_settings_conflict(settings).reason;
    return !reason || hpb_input_error(error, HPB_INPUT_ERROR_INVALID, where,
                                      _("these settings cannot work: %s"), _(reason));
}

char *hpb_settings_warning(const HpbSettings *settings) {
    int64_t base = hpb_settings_aligned_base(settings);
    if (base == settings->base || settings->transcript)
        return NULL;
    return g_strdup_printf(_("the first pointer is %jd, so pointers are not multiples of %jd; “set "
                             "base %jd” aligns them"),
                           settings->base + settings->header, settings->align, base);
}
