/* Writes numbers with K, M and G, in hexadecimal, or as bytes. */
#include "hpb-units.h"

#include <glib.h>

HpbNumberText hpb_in_unit(HpbUnit unit, int64_t number) {
    static const char *const suffixes[] = {"", "K", "M", "G"};
    HpbNumberText result;
    guint power = 0;
    for (; power < unit && number && number % 1024 == 0; power++)
        number /= 1024;
    g_snprintf(result.text, sizeof result.text, "%jd%s", number, suffixes[power]);
    return result;
}

HpbNumberText hpb_in_hex(int64_t number) {
    HpbNumberText result;
    g_snprintf(result.text, sizeof result.text, "0x%jx", (uintmax_t)number);
    return result;
}

HpbNumberText hpb_in_bytes(int64_t bytes) {
    g_autofree char *text = g_format_size_full((guint64)MAX(bytes, 0), G_FORMAT_SIZE_IEC_UNITS);
    HpbNumberText result;
    g_strlcpy(result.text, text, sizeof result.text);
    return result;
}
