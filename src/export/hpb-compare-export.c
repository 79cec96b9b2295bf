/* Tabulates the variants' metrics, and writes a comparison to a file. */
#include "hpb-compare-export.h"

#include "hpb-totals.h"

#include <glib/gi18n.h>

/* Counts that no variant has anything in, and those that are the same by nature, say little. */
static bool tells(const HpbMetricInfo *info, const HpbMetrics *metrics, guint count) {
    bool any = info->offset < offsetof(HpbMetrics, collections) || info->is_ratio;
    for (guint i = 0; i < count && !any; i++)
        any = G_STRUCT_MEMBER(int64_t, &metrics[i], info->offset) != 0;
    return any &&
           !g_strv_contains(
               (const char *[]){"operations", "live_requested", "peak_requested", NULL}, info->key);
}

static const HpbScript *terms_of(const HpbComparison *comparison, guint variant) {
    return hpb_comparison_variant(comparison, variant)->settings.transcript ? comparison->own
                                                                            : comparison->script;
}

static HpbTable *variant_table(const HpbComparison *comparison, bool brief, bool shown) {
    guint count = comparison->variants->len;
    g_autofree HpbMetrics *metrics = g_new(HpbMetrics, count);
    HpbTable *table = hpb_table_new(0);
    for (guint i = 0; i < count; i++)
        metrics[i] = hpb_comparison_variant(comparison, i)->metrics;
    for (guint row = 0; row <= count; row++) {
        hpb_table_add(table, "%s",
                      row ? hpb_comparison_variant(comparison, row - 1)->label : "variant");
        for (const HpbMetricInfo *info = hpb_metric_infos(); info->key; info++)
            if (!brief || tells(info, metrics, count))
                g_ptr_array_add(table->cells, !row ? g_strdup(info->key)
                                              : shown
                                                  ? hpb_shown_metric(terms_of(comparison, row - 1),
                                                                     &metrics[row - 1], info)
                                                  : hpb_metric_text(&metrics[row - 1], info));
        table->columns = row ? table->columns : table->cells->len;
    }
    return table;
}

HpbTable *hpb_compare_table(const HpbComparison *comparison, bool brief) {
    HpbTable *table = variant_table(comparison, brief, false);
    table->shown = variant_table(comparison, brief, true);
    return table;
}

HpbTable *hpb_compare_metrics(HpbComparison *comparison, guint position) {
    guint count = comparison->variants->len;
    g_autofree HpbMetrics *metrics = g_new(HpbMetrics, count);
    HpbTable *table = hpb_table_new(count + 1);
    hpb_table_add(table, "%s", "");
    for (guint i = 0; i < count; i++) {
        metrics[i] = hpb_variant_moment(hpb_comparison_variant(comparison, i), position)->metrics;
        hpb_table_add(table, "(%c)", 'a' + i % 26);
    }
    for (const HpbMetricInfo *info = hpb_metric_infos(); info->key; info++) {
        if (!tells(info, metrics, count))
            continue;
        hpb_table_add(table, "%s", _(info->label));
        for (guint i = 0; i < count; i++)
            g_ptr_array_add(
                table->cells,
                info->is_ratio
                    ? g_strdup_printf("%.1f %%",
                                      100 * G_STRUCT_MEMBER(double, &metrics[i], info->offset))
                    : hpb_brief_metric(terms_of(comparison, i), &metrics[i], info));
    }
    return table;
}

bool hpb_compare_export(HpbComparison *comparison, guint position, HpbTheme theme, double scale,
                        GFile *file, GError **error) {
    HpbFormat format;
    if (!hpb_format_of(file, &format, error))
        return false;
    if (!hpb_format_is_picture(format)) {
        g_autoptr(HpbTable) table = hpb_compare_table(comparison, false);
        return hpb_table_save(table, format, file, error);
    }
    HpbView view = hpb_view(HPB_EXPORT_WIDTH);
    position = MIN(position, comparison->length);
    g_autoptr(HpbTable) metrics = hpb_compare_metrics(comparison, position);
    g_autoptr(HpbScene) figure =
        hpb_compare_figure(comparison, position, &view, hpb_table_scene(metrics));
    return hpb_bytes_save(hpb_picture(figure, format, theme, scale, error), file, error);
}
