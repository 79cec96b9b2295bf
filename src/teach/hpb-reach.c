/* Walks a surveyed heap in the ways that a student might, rightly or not. */
#include "hpb-reach.h"

#include "hpb-question.h"

#define MOST_FIELDS 60

static void add_target(GPtrArray *blocks, const HpbSurvey *survey, HpbValue value) {
    const HpbBlock *target = hpb_survey_target(survey, value);
    if (target)
        g_ptr_array_add(blocks, (gpointer)target);
}

GPtrArray *hpb_block_targets(const HpbSurvey *survey, const HpbBlock *block) {
    GPtrArray *targets = g_ptr_array_new();
    g_autoptr(GArray) fields = hpb_heap_fields(survey->heap, block->id, 0, MOST_FIELDS);
    for (guint i = 0; i < fields->len; i++)
        add_target(targets, survey, g_array_index(fields, HpbField, i).value);
    return targets;
}

static GPtrArray *rooted_blocks(const HpbSurvey *survey) {
    GPtrArray *blocks = g_ptr_array_new();
    g_autoptr(GArray) set = hpb_heap_root_set(survey->heap);
    g_autoptr(GArray) names = hpb_heap_bindings(survey->heap, true);
    add_target(blocks, survey, hpb_heap_name(survey->heap, HPB_NAME_ROOT));
    for (guint i = 0; i < set->len; i++)
        add_target(blocks, survey, g_array_index(set, HpbValue, i));
    for (guint i = 0; i < names->len && survey->settings->roots == HPB_ROOTS_NAMES; i++)
        add_target(blocks, survey, g_array_index(names, HpbBinding, i).value);
    return blocks;
}

GArray *hpb_traverse(const HpbSurvey *survey, HpbTraversal traversal) {
    GArray *order = g_array_new(FALSE, FALSE, sizeof(int64_t));
    g_autoptr(GPtrArray) pending = rooted_blocks(survey);
    g_autofree bool *met = g_new0(bool, hpb_survey_count(survey));
    for (guint next = 0; next < pending->len; next++) {
        const HpbBlock *block = pending->pdata[next];
        if (met[block - survey->blocks])
            continue;
        met[block - survey->blocks] = true;
        g_array_append_vals(order, &(int64_t){hpb_block_pointer(survey, block)}, 1);
        g_autoptr(GPtrArray) targets = hpb_block_targets(survey, block);
        for (guint i = 0; i < targets->len; i++)
            g_ptr_array_insert(pending, traversal == HPB_DEPTH_FIRST ? (int)(next + 1 + i) : -1,
                               targets->pdata[i]);
    }
    return order;
}

static void append_edges(GString *text, const HpbSurvey *survey, const HpbNames *names,
                         const char *source, const GPtrArray *targets) {
    g_string_append_printf(text, "%s%s ->", text->len ? "; " : "", source);
    for (guint i = 0; i < targets->len; i++) {
        g_autofree char *label = hpb_label_text(names, hpb_survey_label(survey, targets->pdata[i]));
        g_string_append_printf(text, "%s %s", i ? "," : "", label ? label : "?");
    }
}

char *hpb_edge_order_text(const HpbSurvey *survey, const HpbNames *names) {
    GString *text = g_string_new(NULL);
    g_autoptr(GPtrArray) roots = rooted_blocks(survey);
    if (roots->len)
        append_edges(text, survey, names, "root", roots);
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        if (block->state != HPB_BLOCK_USED)
            continue;
        g_autofree char *label = hpb_label_text(names, hpb_survey_label(survey, block));
        g_autoptr(GPtrArray) targets = hpb_block_targets(survey, block);
        if (label && targets->len > 1)
            append_edges(text, survey, names, label, targets);
    }
    return g_string_free(text, FALSE);
}

bool hpb_is_traversal(const HpbSurvey *survey, HpbTraversal traversal, const GArray *order) {
    g_autoptr(GArray) met = hpb_traverse(survey, traversal);
    return hpb_answers_agree(met, order);
}

bool hpb_is_on_dead_cycle(const HpbSurvey *survey, const HpbBlock *block) {
    g_autoptr(GPtrArray) met = g_ptr_array_new();
    g_ptr_array_add(met, (gpointer)block);
    for (guint i = 0; i < met->len && hpb_block_is_garbage(block); i++) {
        g_autoptr(GPtrArray) targets = hpb_block_targets(survey, met->pdata[i]);
        for (guint j = 0; j < targets->len; j++) {
            if (targets->pdata[j] == block && i > 0)
                return true;
            if (!g_ptr_array_find(met, targets->pdata[j], NULL))
                g_ptr_array_add(met, targets->pdata[j]);
        }
    }
    return false;
}
