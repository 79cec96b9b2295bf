/* Prints holes and object graphs. */
#include "hpb-report-labels.h"

#include "hpb-report.h"

#include <glib/gi18n.h>

static void append_label(GString *text, const HpbSurvey *survey, const HpbNames *names,
                         HpbBlockId block) {
    g_autofree char *label = hpb_label_text(names, hpb_heap_label(survey->heap, block));
    g_string_append(text, label ? label : "?");
}

static void append_piece(GString *text, const HpbSurvey *survey, const HpbNames *names,
                         const HpbBlock *block) {
    if (block->state != HPB_BLOCK_USED) {
        g_string_append_printf(text, "%s %s", hpb_units(names, block->size).text,
                               hpb_block_state_text(block));
        return;
    }
    append_label(text, survey, names, block->id);
    g_string_append_printf(text, " %s", hpb_units(names, block->requested).text);
    if (block->size > block->requested)
        g_string_append_printf(text, _(", %s wasted"),
                               hpb_units(names, block->size - block->requested).text);
}

void hpb_append_holes(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    const HpbBlock *block = survey->blocks, *end = block + survey->n_blocks;
    for (uint32_t number = 1; number <= hpb_heap_n_holes(survey->heap); number++) {
        HpbSpan hole = hpb_heap_hole(survey->heap, number);
        g_string_append_printf(text, survey->partitions ? _("partition %u") : _("hole %u"), number);
        g_string_append_printf(text, " (%s)", hpb_units(names, hole.size).text);
        for (; block < end && block->address < hole.address + hole.size; block++)
            if (block->state != HPB_BLOCK_RESERVED)
                append_piece(g_string_append(text, block->address == hole.address ? ": " : ", "),
                             survey, names, block);
        g_string_append_c(text, '\n');
    }
}

/* Appends the arrow before a source's first target, and a comma before any other. */
static void append_target(GString *text, const HpbSurvey *survey, const HpbNames *names,
                          HpbValue value, guint *count) {
    if (value.kind != HPB_VALUE_POINTER && value.kind != HPB_VALUE_DANGLING)
        return;
    append_label(g_string_append(text, (*count)++ ? ", " : " -> "), survey, names, value.block);
    if (value.kind == HPB_VALUE_DANGLING)
        g_string_append_printf(text, " (%s)", _("dangling"));
}

void hpb_append_roots(GString *text, const HpbSurvey *survey, const HpbNames *names,
                      bool with_root) {
    g_autoptr(GArray) set = hpb_heap_root_set(survey->heap);
    g_autoptr(GString) targets = g_string_new(NULL);
    guint count = 0;
    if (with_root)
        append_target(targets, survey, names, hpb_heap_name(survey->heap, HPB_NAME_ROOT), &count);
    for (guint i = 0; i < set->len; i++)
        append_target(targets, survey, names, g_array_index(set, HpbValue, i), &count);
    if (count)
        g_string_append_printf(text, "root%s\n", targets->str);
}

/* A variable that holds the block labelled after it is only named. */
static void append_variables(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    g_autoptr(GArray) bindings = hpb_heap_bindings(survey->heap, true);
    for (guint i = 0; i < bindings->len; i++) {
        const HpbBinding *binding = &g_array_index(bindings, HpbBinding, i);
        HpbLabel label = hpb_heap_label(survey->heap, binding->value.block);
        g_string_append_printf(text, "%s %s", i ? "," : _("variables:"),
                               hpb_names_text(names, binding->name));
        if (label.name != binding->name || label.ordinal != 1)
            append_label(g_string_append(text, " = "), survey, names, binding->value.block);
    }
    g_string_append(text, bindings->len ? "\n" : "");
}

static const char *mark_text(HpbMark mark) {
    switch (mark) {
    case HPB_MARK_WHITE:
        break;
    case HPB_MARK_GREY:
        return C_("mark", "grey");
    case HPB_MARK_BLACK:
        return C_("mark", "black");
    }
    return C_("mark", "white");
}

void hpb_append_objects(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    hpb_append_roots(text, survey, names, true);
    append_variables(text, survey, names);
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        if (block->state != HPB_BLOCK_USED)
            continue;
        g_autoptr(GArray) fields = hpb_heap_fields(survey->heap, block->id, 0, G_MAXUINT);
        guint count = 0;
        g_string_append_printf(text, "%8s  ", hpb_units(names, block->address).text);
        append_label(text, survey, names, block->id);
        for (guint i = 0; i < fields->len; i++)
            append_target(text, survey, names, g_array_index(fields, HpbField, i).value, &count);
        if (survey->phase != HPB_PHASE_IDLE)
            g_string_append_printf(text, "  [%s]", mark_text(block->mark));
        else if (!block->reachable)
            g_string_append_printf(text, "  [%s]", hpb_block_state_text(block));
        g_string_append_c(text, '\n');
    }
}

void hpb_append_counts(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    guint count = 0;
    for (uint32_t i = 0;
         i < hpb_survey_count(survey) && hpb_collector(survey->settings)->counts_references; i++) {
        const HpbBlock *block = &survey->blocks[i];
        if (block->state != HPB_BLOCK_USED || !hpb_survey_label(survey, block).ordinal)
            continue;
        append_label(g_string_append(text, count++ ? ", count(" : "count("), survey, names,
                     block->id);
        g_string_append_printf(text, ") = %u", block->references);
    }
    g_string_append(text, count ? "\n" : "");
}
