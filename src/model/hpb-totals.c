/* Adds up a heap in its machine's own meaning of size. */
#include "hpb-totals.h"

#include <glib/gi18n.h>

/* A count has no `units`. The meaning is translated here. */
static void add(GArray *totals, const HpbNames *units, const char *label, const char *meaning,
                int64_t value) {
    HpbTotal total = {label, _(meaning), .size = units ? value : 0};
    g_strlcpy(total.value, hpb_brief_size((HpbVoice){.names = units}, HPB_MEASURE_SIZE, value).text,
              sizeof total.value);
    g_array_append_val(totals, total);
}

static void add_any(GArray *totals, const HpbNames *units, const char *label, const char *meaning,
                    int64_t value) {
    if (value > 0)
        add(totals, units, label, meaning, value);
}

static void add_cells(GArray *totals, const HpbHeap *heap) {
    g_autoptr(GArray) lists = hpb_heap_bindings(heap, false);
    int64_t listed = 0, free_cells = hpb_heap_list_length(heap, HPB_NAME_FREE);
    for (guint i = 0; i < lists->len; i++)
        listed += hpb_heap_list_length(heap, g_array_index(lists, HpbBinding, i).name);
    add(totals, NULL, _("In lists"), N_("Cells on any list but Free."), listed - free_cells);
    add(totals, NULL, C_("total", "Free"), N_("Cells on Free, which an insert can take."),
        free_cells);
    add(totals, NULL, _("Garbage"), N_("Cells on no list. A collection returns them to Free."),
        hpb_heap_size(heap) - listed);
}

/* These add up to the heap. Where sizes are net, the tags of free blocks count with the headers
 * and not as free. */
static void add_parts(GArray *totals, const HpbMoment *moment) {
    const HpbSurvey *survey = moment->survey;
    const HpbSettings *s = survey->settings;
    const HpbNames *names = moment->names;
    bool net = hpb_settings_sizes_are_net(s);
    int64_t free_tags = net ? hpb_settings_tags(s, moment->metrics.free_blocks) : 0;
    add(totals, names, _("In use"),
        N_("What was requested for the blocks in use, without headers, padding or garbage."),
        survey->requested);
    add(totals, names, C_("total", "Free"),
        net ? N_("All free blocks together, without their headers.")
            : N_("The whole size of all free blocks together."),
        survey->free - free_tags);
    add_any(
        totals, names, _("Cached"),
        N_("Freed blocks that the allocator keeps aside, unmerged, for requests of their size."),
        survey->cached);
    if (hpb_settings_used_tags(s))
        add(totals, names, hpb_settings_used_footer(s) ? _("Headers and footers") : _("Headers"),
            net ? N_("What the allocator keeps for itself in every block, used or free.")
                : N_("What the allocator keeps for itself in the blocks in use."),
            survey->tags + free_tags);
    add_any(totals, names, _("Internal waste"),
            N_("Internal fragmentation: what the blocks in use hold beyond their requests, headers "
               "and footers."),
            survey->waste);
    add_any(
        totals, names, _("Garbage"),
        N_("The whole size of the blocks that no root reaches. A collection would reclaim them."),
        survey->garbage);
    if (!hpb_survey_in_holes(survey))
        add_any(totals, names, _("Reserved"),
                N_("Memory that no request can have now, such as the idle half of a copying heap."),
                survey->reserved);
}

/* Within an operation, free blocks may be off the list by which the metrics find the largest. */
static double fragmentation_at(const HpbMoment *moment) {
    const HpbSurvey *survey = moment->survey;
    if (moment->step.kind == HPB_STEP_DONE || !survey->free)
        return moment->metrics.fragmentation;
    int64_t largest = 0;
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++)
        if (survey->blocks[i].state == HPB_BLOCK_FREE)
            largest = MAX(largest, survey->blocks[i].size);
    return 1 - (double)largest / (double)survey->free;
}

GArray *hpb_totals(const HpbMoment *moment) {
    const HpbSettings *s = moment->survey->settings;
    GArray *totals = g_array_new(FALSE, FALSE, sizeof(HpbTotal));
    if (s->engine == HPB_ENGINE_CELLS) {
        add_cells(totals, moment->heap);
        return totals;
    }
    HpbMetrics m = moment->metrics;
    const HpbNames *names = moment->names;
    int64_t largest = hpb_settings_room(s, m.largest_free);
    add_parts(totals, moment);
    if (hpb_survey_in_holes(moment->survey))
        add_any(totals, NULL, _("Requests that must wait"),
                N_("Requests so far for which no hole was large enough."), m.failed);
    add(totals, names, _("Largest request that fits"),
        N_("The most that can be requested without merging, collecting, compacting or growing."),
        s->request_max ? MIN(largest, s->request_max) : largest);
    HpbTotal fragmentation = {_("Fragmentation"), _(hpb_metric_info("fragmentation")->meaning)};
    g_snprintf(fragmentation.value, sizeof fragmentation.value, "%.0f %%",
               fragmentation_at(moment) * 100);
    g_array_append_val(totals, fragmentation);
    add_any(totals, names, _("Marked so far"), hpb_metric_info("words_marked")->meaning,
            m.words_marked);
    add_any(totals, names, _("Swept so far"), hpb_metric_info("words_swept")->meaning,
            m.words_swept);
    add_any(totals, names, _("Moved so far"), hpb_metric_info("words_copied")->meaning,
            m.words_copied);
    return totals;
}

/* Holes come before any request, so a long script is not read to its end. */
const HpbOp *hpb_given_holes(const HpbScript *script) {
    for (guint i = 0; i < script->ops->len && !hpb_op_allocates(hpb_script_op(script, i).kind); i++)
        if (hpb_script_op(script, i).kind == HPB_OP_HOLES)
            return hpb_scenario_ops(script) + i;
    return NULL;
}

/* Gathering the holes takes those units out of the heap. */
int64_t hpb_shown_heap_size(const HpbScript *script, int64_t size) {
    const HpbOp *holes = hpb_given_holes(script);
    if (!holes)
        return size;
    int64_t apart = holes->numbers->count - 1, rest = size - apart;
    for (uint32_t i = 0; i < holes->numbers->count && rest >= 0; i++)
        rest -= holes->numbers->numbers[i];
    return rest >= 0 ? size - apart : size;
}

static bool is_size(const HpbMetricInfo *info) {
    static const char *const sizes[] = {"live_requested", "peak_requested", "heap_size",
                                        "free_total",     "largest_free",   "words_marked",
                                        "words_swept",    "words_copied",   NULL};
    return g_strv_contains(sizes, info->key);
}

char *hpb_brief_metric(const HpbScript *script, const HpbMetrics *metrics,
                       const HpbMetricInfo *info) {
    int64_t size = is_size(info) ? G_STRUCT_MEMBER(int64_t, metrics, info->offset) : 0;
    return hpb_size_is_rounded(script->names, size) ? g_strdup(hpb_in_bytes(size).text)
                                                    : hpb_shown_metric(script, metrics, info);
}

char *hpb_shown_metric(const HpbScript *script, const HpbMetrics *metrics,
                       const HpbMetricInfo *info) {
    if (script->settings.transcript && info->offset == offsetof(HpbMetrics, searched))
        return g_strdup("–"); /* the searches of a user's allocator are not seen */
    if (!is_size(info))
        return hpb_metric_text(metrics, info);
    int64_t size = info->offset == offsetof(HpbMetrics, heap_size)
                       ? hpb_shown_heap_size(script, metrics->heap_size)
                       : G_STRUCT_MEMBER(int64_t, metrics, info->offset);
    return g_strdup(hpb_units(script->names, size).text);
}
