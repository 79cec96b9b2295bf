/* Names lists and chunks, and writes them out as a debugger would. */
#include "hpb-chunks.h"

#include "hpb-report.h"

#include <glib/gi18n.h>

char *hpb_list_title(HpbVoice voice, HpbListName name) {
    GString *text = g_string_new(name.title ? _(name.title) : NULL);
    if (name.least)
        hpb_say(text, "%s", hpb_brief_size(voice, HPB_MEASURE_BLOCK, name.least).text);
    if (name.most > name.least)
        g_string_append_printf(text, "–%s",
                               name.most == INT64_MAX
                                   ? "∞"
                                   : hpb_brief_size(voice, HPB_MEASURE_BLOCK, name.most).text);
    return g_string_free(text, FALSE);
}

char *hpb_chunk_role(HpbVoice voice, const HpbSurvey *survey, const HpbBlock *chunk) {
    if (chunk->list)
        return hpb_list_title(voice, survey->lists[chunk->list - 1].name);
    return g_strdup(chunk->state == HPB_BLOCK_RESERVED
                        ? _(hpb_allocator(survey->settings)->own_chunk)
                        : hpb_block_state_text(chunk));
}

GPtrArray *hpb_bins_in_order(const HpbSurvey *survey) {
    GPtrArray *bins = g_ptr_array_new();
    for (int cached = 1; cached >= 0; cached--) {
        for (uint32_t i = 0; i < survey->n_lists; i++) {
            HpbList *list = &survey->lists[i];
            if ((list->first >= survey->n_free) == cached &&
                survey->free_list[list->first] + 1 != survey->n_blocks)
                g_ptr_array_add(bins, list);
        }
    }
    return bins;
}

void hpb_append_chunks(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    HpbVoice voice = {survey->settings, names, survey->heap};
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++) {
        const HpbBlock *chunk = &survey->blocks[i];
        g_autofree char *role = hpb_chunk_role(voice, survey, chunk),
                        *label = hpb_label_text(names, hpb_survey_label(survey, chunk));
        g_string_append_printf(text, "%14s %9s  %s", hpb_in_hex(chunk->address).text,
                               hpb_in_hex(hpb_block_header_value(survey->settings, chunk)).text,
                               role);
        if (label || chunk->name != HPB_NAME_NONE)
            g_string_append_printf(text, "  %s",
                                   label ? label : hpb_names_text(names, chunk->name));
        if (chunk->mapped)
            g_string_append_printf(text, "  (%s)", _("mapped"));
        g_string_append_c(text, '\n');
    }
}

void hpb_append_bins(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    g_autoptr(GPtrArray) bins = hpb_bins_in_order(survey);
    for (guint i = 0; i < bins->len; i++) {
        const HpbList *bin = bins->pdata[i];
        g_autofree char *title = hpb_list_title((HpbVoice){survey->settings, names}, bin->name);
        g_string_append(text, title);
        for (uint32_t entry = bin->first; entry < bin->first + bin->count; entry++)
            g_string_append_printf(
                text, "%s %s", entry == bin->first ? ":" : " ->",
                hpb_in_hex(survey->blocks[survey->free_list[entry]].address).text);
        g_string_append_c(text, '\n');
    }
}
