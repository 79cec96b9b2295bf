/* Stacks the variants' drawings, and tabulates their metrics. */
#include "hpb-compare-figure.h"

#include "hpb-json.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define INDENT 40.0

/* Counts that no variant has anything in, and those that are the same by nature, say little. */
static bool tells(const HpbMetricInfo *info, const HpbMetrics *metrics, guint count) {
    bool any = info->offset < offsetof(HpbMetrics, collections) || info->is_ratio;
    for (guint i = 0; i < count && !any; i++)
        any = G_STRUCT_MEMBER(int64_t, &metrics[i], info->offset) != 0;
    return any &&
           !g_strv_contains(
               (const char *[]){"operations", "live_requested", "peak_requested", NULL}, info->key);
}

HpbTable *hpb_compare_table(const HpbComparison *comparison, bool brief) {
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
                g_ptr_array_add(table->cells, row ? hpb_metric_text(&metrics[row - 1], info)
                                                  : g_strdup(info->key));
        table->columns = row ? table->columns : table->cells->len;
    }
    return table;
}

HpbTable *hpb_compare_metrics(HpbComparison *comparison, guint position) {
    guint count = comparison->variants->len;
    g_autofree HpbMetrics *metrics = g_new(HpbMetrics, count);
    HpbTable *table = hpb_table_new(count + 1);
    hpb_table_add(table, "%s", "");
    for (guint i = 0; i < count; i++) {
        metrics[i] = hpb_variant_metrics(hpb_comparison_variant(comparison, i), position);
        hpb_table_add(table, "%c", 'A' + i % 26);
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
                    : hpb_metric_text(&metrics[i], info));
    }
    return table;
}

/* Returns what the variant made of the operation, owned by the caller. */
static char *outcome_text(const HpbMoment *moment, guint position) {
    if (moment->position < position)
        return g_strdup_printf(_("stopped at operation %u"), moment->position);
    if (!moment->op)
        return g_strdup("");
    g_autofree char *statement = hpb_op_text(moment->op, moment->names),
                    *value = hpb_value_text(moment->result.value);
    bool is_error = moment->result.status == HPB_STATUS_ERROR;
    return is_error || hpb_op_allocates(moment->op->kind)
               ? g_strdup_printf("%s → %s", statement, is_error ? _("error") : value)
               : g_steal_pointer(&statement);
}

HpbScene *hpb_compare_figure(HpbComparison *comparison, guint position, const HpbView *view,
                             bool with_metrics) {
    HpbScene *figure = hpb_scene_new();
    HpbView part = *view;
    double y = 0, width = view->width - 2 * HPB_SCENE_MARGIN - 2;
    part.width = width;
    part.compact = true;
    for (guint i = 0; i < comparison->variants->len; i++) {
        HpbVariant *variant = hpb_comparison_variant(comparison, i);
        const HpbMoment *moment = hpb_variant_moment(variant, position);
        g_autofree char *title = g_strdup_printf("%c   %s", 'A' + i % 26,
                                                 variant->as_recorded ? _("As recorded")
                                                                      : variant->label),
                        *outcome = outcome_text(moment, position);
        bool is_map = moment->survey->n_blocks > HPB_MOST_BLOCKS_DRAWN || !moment->heap;
        part.no_legend = !is_map || i + 1 < comparison->variants->len;
        HpbScene *drawing = hpb_layout(moment, &part);
        double height = hpb_scene_paragraph(figure, title, HPB_FONT_BOLD, HPB_INK_TEXT,
                                            (HpbRect){INDENT, y, width - 2 * INDENT});
        if (hpb_text_width(title, HPB_FONT_BOLD) + hpb_text_width(outcome, HPB_FONT_CODE_SMALL) +
                2 * INDENT + 20 <
            width)
            hpb_scene_text(figure, outcome, HPB_FONT_CODE_SMALL,
                           moment->result.status ? HPB_INK_ACCENT : HPB_INK_FAINT, width - INDENT,
                           y + height / 2, 1);
        y += height - 6;
        height = drawing->height;
        hpb_scene_place(figure, drawing, 0, y);
        y += height + 2;
    }
    hpb_scene_legend(figure, width);
    if (with_metrics) {
        g_autoptr(HpbTable) metrics = hpb_compare_metrics(comparison, position);
        HpbRect bounds = hpb_scene_bounds(figure);
        hpb_scene_place(figure, hpb_table_scene(metrics), INDENT, bounds.y + bounds.height + 20);
    }
    figure->zooms = false;
    hpb_scene_crop(figure, HPB_SCENE_MARGIN);
    return figure;
}

bool hpb_compare_export(HpbComparison *comparison, guint position, HpbTheme theme, double scale,
                        GFile *file, GError **error) {
    HpbFormat format;
    if (!hpb_format_of(file, &format, error))
        return false;
    if (format > HPB_FORMAT_PDF) {
        g_autoptr(HpbTable) table = hpb_compare_table(comparison, false);
        return hpb_table_save(table, format, file, error);
    }
    HpbView view = hpb_view(HPB_EXPORT_WIDTH);
    g_autoptr(HpbScene) figure =
        hpb_compare_figure(comparison, MIN(position, comparison->length), &view, true);
    return hpb_bytes_save(hpb_picture(figure, format, theme, scale, error), file, error);
}
