/* Finds the bytes that a fault has harmed, and puts it into words. */
#include "hpb-damage.h"

#include "hpb-lab-text.h"
#include "hpb-row-plan.h"

#include <glib/gi18n.h>

static HpbSpan between(int64_t from, int64_t to) {
    return from < to ? (HpbSpan){from, to - from} : (HpbSpan){0};
}

static HpbSpan shared(HpbSpan a, HpbSpan b) {
    return between(MAX(a.address, b.address), MIN(a.address + a.size, b.address + b.size));
}

static HpbSpan payload_of(const HpbSurvey *survey, const HpbBlock *block) {
    return (HpbSpan){block->address + survey->settings->header, block->requested};
}

/* Returns the first block whose payload the program holds and `span` meets, or NULL. */
static const HpbBlock *first_live(const HpbSurvey *survey, HpbSpan span) {
    for (const HpbBlock *block = hpb_survey_at(survey, span.address);
         block && block < survey->blocks + survey->n_blocks &&
         block->address < span.address + span.size;
         block++)
        if (block->state == HPB_BLOCK_USED && block->born &&
            shared(span, payload_of(survey, block)).size)
            return block;
    return NULL;
}

static HpbSpan live_part(const HpbSurvey *survey, HpbSpan span) {
    const HpbBlock *block = first_live(survey, span);
    return block ? shared(span, payload_of(survey, block)) : span;
}

static HpbSpan part_outside(const HpbSurvey *survey, HpbSpan span) {
    for (int64_t at = span.address; at < span.address + span.size;) {
        HpbBlock block = hpb_real_block(survey, at);
        if (block.state == HPB_BLOCK_NONE || hpb_real_is_unmapped(survey, &block))
            return shared(span, (HpbSpan){block.address, block.size});
        at = block.address + block.size;
    }
    return span;
}

static HpbSpan word_around(const HpbSurvey *survey, int64_t address) {
    HpbRealWord word = hpb_real_word(survey, address);
    return (HpbSpan){word.address, word.width};
}

/* An address that is nowhere near the heap has no place in its drawing. */
static HpbSpan near_heap(const HpbSurvey *survey, HpbSpan span) {
    int64_t limit = survey->settings->size;
    return span.address >= 0 && span.address <= limit
               ? (HpbSpan){span.address, CLAMP(span.size, 0, 4 * limit)}
               : (HpbSpan){0};
}

HpbDamage hpb_damage_of(const HpbSurvey *survey) {
    if (!survey->settings->transcript || !hpb_heap_is_stopped(survey->heap))
        return (HpbDamage){0};
    const HpbMishap *mishap = &survey->settings->transcript->mishap;
    HpbDamage damage = {mishap->kind, .returned = near_heap(survey, hpb_mishap_payload(mishap))};
    HpbSpan span = near_heap(survey, (HpbSpan){mishap->address, MAX(mishap->size, 1)});
    if (!span.size || damage.kind > HPB_MISHAP_NOT_ZERO)
        return damage;
    if (damage.kind == HPB_MISHAP_OUTSIDE)
        damage.harmed = part_outside(survey, span);
    else if (damage.kind == HPB_MISHAP_MISALIGNED) /* up to where it could have begun */
        damage.harmed = shared(
            span, between(span.address, hpb_settings_aligned(survey->settings, span.address)));
    else if (damage.kind == HPB_MISHAP_CLOBBERED && span.size <= (int64_t)sizeof(uint64_t))
        damage.harmed = span;
    else if (damage.kind == HPB_MISHAP_CHANGED)
        damage.harmed = live_part(survey, word_around(survey, span.address));
    else if (hpb_mishap_harms_block(damage.kind))
        damage.harmed = live_part(survey, span);
    else
        damage.harmed = shared(word_around(survey, span.address), damage.returned);
    if (damage.kind == HPB_MISHAP_CLOBBERED && damage.harmed.size < span.size)
        damage.written = span;
    return damage;
}

char *hpb_damage_label(const HpbSurvey *survey, const HpbDamage *damage) {
    const HpbTranscript *transcript = survey->settings->transcript;
    const HpbSite *site = hpb_transcript_site(transcript, transcript->blamed[0]);
    if (damage->kind == HPB_MISHAP_CLOBBERED && site && site->file == transcript->traits.file)
        return g_strdup_printf(_("overwritten by line %u"), site->line);
    if (damage->kind == HPB_MISHAP_MISALIGNED)
        return g_strdup_printf(_("%1$jd is not a multiple of %2$d"), damage->returned.address,
                               transcript->traits.align);
    return g_strdup(damage->kind == HPB_MISHAP_OUTSIDE    ? _("outside the heap")
                    : damage->kind == HPB_MISHAP_OVERLAP  ? _("handed out twice")
                    : damage->kind == HPB_MISHAP_UNMAPPED ? _("unmapped while in use")
                    : damage->kind == HPB_MISHAP_LOST     ? _("contents lost")
                    : damage->kind == HPB_MISHAP_NOT_ZERO ? _("not zero")
                                                          : _("overwritten"));
}

char *hpb_damage_sentence(const HpbMoment *moment) {
    if (moment->result.cause == HPB_CAUSE_MISHAP && moment->result.name != HPB_NAME_NONE)
        return hpb_mishap_text(moment->survey->settings->transcript,
                               hpb_names_text(moment->names, moment->result.name));
    HpbDamage damage = hpb_damage_of(moment->survey);
    const HpbBlock *block =
        hpb_mishap_harms_block(damage.kind) ? first_live(moment->survey, damage.harmed) : NULL;
    g_autofree char *name = !block ? NULL
                            : block->name == HPB_NAME_NONE
                                ? hpb_block_name(moment, block)
                                : g_strdup(hpb_names_text(moment->names, block->name));
    return hpb_mishap_text(moment->survey->settings->transcript, name);
}

void hpb_draw_damage_sentence(const HpbDrawing *drawing) {
    if (!hpb_damage_of(drawing->survey).kind || drawing->view->no_legend ||
        drawing->view->captioned)
        return;
    g_autofree char *text = hpb_damage_sentence(drawing->moment);
    HpbRect bounds = hpb_scene_bounds(drawing->scene);
    hpb_scene_paragraph(
        drawing->scene, text, HPB_FONT_TEXT, HPB_INK_HARM_STRONG,
        (HpbRect){HPB_GUTTER, bounds.y + bounds.height + 14, drawing->width - HPB_GUTTER});
}
