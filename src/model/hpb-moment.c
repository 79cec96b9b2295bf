/* A moment and its addresses in words. */
#include "hpb-moment.h"

#include "hpb-writer.h"

#include <glib/gi18n.h>

char *hpb_address_text(const HpbSurvey *survey, int64_t address) {
    return hpb_survey_is_real(survey) ? g_strdup_printf("%#jx", hpb_survey_unfold(survey, address))
                                      : g_strdup_printf("%jd", address);
}

const HpbBlock *hpb_block_shown_at(const HpbSurvey *survey, int64_t address) {
    const HpbBlock *block = hpb_survey_at(survey, address);
    return block && block > survey->blocks && block->state == HPB_BLOCK_RESERVED &&
                   hpb_survey_in_holes(survey)
               ? block - 1
               : block;
}

int64_t hpb_block_shown_size(const HpbSurvey *survey, const HpbBlock *block) {
    return hpb_settings_shown_size(survey->settings,
                                   hpb_survey_unfold(survey, block->address + block->size) -
                                       hpb_survey_unfold(survey, block->address));
}

HpbNumberText hpb_size_text(const HpbMoment *moment, HpbMeasure measure, int64_t size) {
    return hpb_brief_size(hpb_moment_voice(moment), measure, size);
}

char *hpb_exact_size_text(const HpbMoment *moment, HpbMeasure measure, int64_t size) {
    HpbNumberText exact = hpb_number(hpb_moment_voice(moment), measure, size);
    return hpb_size_is_rounded(moment->names, size)
               ? g_strdup_printf("%s (%s)", exact.text, hpb_in_bytes(size).text)
               : g_strdup(exact.text);
}

char *hpb_place_text(const HpbMoment *moment, int64_t address) {
    return hpb_survey_is_real(moment->survey)
               ? hpb_address_text(moment->survey, address)
               : hpb_shown_value(hpb_moment_voice(moment),
                                 (HpbValue){.number = address, .kind = HPB_VALUE_POINTER});
}

char *hpb_block_name(const HpbMoment *moment, const HpbBlock *block) {
    if (block->state != HPB_BLOCK_USED && block->state != HPB_BLOCK_FORWARDED)
        return NULL;
    if (block->state == HPB_BLOCK_FORWARDED)
        block = hpb_survey_at(moment->survey, block->link);
    char *label = hpb_label_text(moment->names, hpb_survey_label(moment->survey, block));
    return label || block->name == HPB_NAME_NONE
               ? label
               : g_strdup(hpb_names_text(moment->names, block->name));
}

char *hpb_target_text(const HpbMoment *moment, HpbValue value) {
    const HpbBlock *block = hpb_survey_target(moment->survey, value);
    char *name = block ? hpb_block_name(moment, block) : NULL;
    return name ? name : hpb_place_text(moment, value.number);
}

char *hpb_returned_text(const HpbMoment *moment, HpbValue value) {
    return hpb_survey_is_real(moment->survey) && value.kind == HPB_VALUE_POINTER
               ? g_strdup_printf("%#jx", value.number)
               : hpb_shown_value(hpb_moment_voice(moment), value);
}

/* Of a real call, only the request and the address are known. */
static char *real_call_sentence(const HpbMoment *moment) {
    const HpbResult *result = &moment->result;
    if (moment->op->kind == HPB_OP_FREE)
        return g_strdup_printf(_("The block of %jd at %#jx is freed."), result->request,
                               result->block);
    return g_strdup_printf(_("%s = %#jx, for a request of %jd."),
                           hpb_names_text(moment->names, moment->op->target), result->block,
                           result->request);
}

char *hpb_moment_sentence(const HpbMoment *moment) {
    HpbVoice voice = hpb_moment_voice(moment);
    if (!moment->op)
        return g_strdup("");
    if (hpb_survey_is_real(moment->survey) && moment->result.size)
        return real_call_sentence(moment);
    return moment->step.kind == HPB_STEP_DONE
               ? hpb_result_message(voice, moment->op, &moment->result)
               : hpb_step_sentence(voice, &moment->step);
}
