/* Stacks the variants' drawings. */
#include "hpb-compare-figure.h"

#include "hpb-call-text.h"

#include <glib/gi18n.h>

#define INDENT 40.0

/* Returns what the variant made of the operation, owned by the caller. */
static char *outcome_text(const HpbMoment *moment, guint position) {
    if (moment->position < position)
        return g_strdup_printf(_("stopped at operation %u"), moment->position);
    if (!moment->op)
        return g_strdup("");
    g_autofree char *statement = hpb_call_text(moment->op, moment->names),
                    *value = hpb_survey_in_holes(moment->survey) &&
                                     moment->result.status == HPB_STATUS_FAILED
                                 ? g_strdup(_("must wait"))
                                 : hpb_returned_text(moment, moment->result.value);
    bool is_error = moment->result.status == HPB_STATUS_ERROR;
    return is_error || hpb_op_allocates(moment->op->kind)
               ? g_strdup_printf("%s → %s", statement, is_error ? _("error") : value)
               : g_steal_pointer(&statement);
}

HpbScene *hpb_compare_figure(HpbComparison *comparison, guint position, const HpbView *view,
                             HpbScene *below) {
    HpbScene *figure = hpb_scene_new();
    HpbView part = *view;
    double y = 0, width = view->width - 2 * HPB_SCENE_MARGIN - 2;
    part.width = width;
    part.compact = true;
    for (guint i = 0; i < comparison->variants->len; i++) {
        HpbVariant *variant = hpb_comparison_variant(comparison, i);
        const HpbMoment *moment = hpb_variant_moment(variant, position);
        /* What is compared is each policy's answer to the operation; a log is their backdrop. */
        bool answers = variant->source->simulates;
        g_autofree char *title = g_strdup_printf("(%c)  %s", 'a' + i % 26, variant->title),
                        *outcome = answers ? outcome_text(moment, position) : g_strdup("");
        part.plain = view->plain || !answers;
        bool is_map = (moment->survey->n_blocks > HPB_MOST_BLOCKS_DRAWN &&
                       !hpb_survey_in_holes(moment->survey)) ||
                      !moment->heap;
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
    if (below) {
        HpbRect bounds = hpb_scene_bounds(figure);
        hpb_scene_place(figure, below, INDENT, bounds.y + bounds.height + 20);
    }
    figure->zooms = false;
    hpb_scene_crop(figure, HPB_SCENE_MARGIN);
    return figure;
}
