/* Replays a run, and keeps the stages that its kind of answer shows. */
#include "hpb-answer.h"

#include "hpb-call-text.h"

#include <glib/gi18n.h>

static void stage_free(HpbStage *stage) {
    hpb_survey_free(stage->survey);
    g_free(stage->labels);
    g_array_unref(stage->holes);
    g_array_unref(stage->reached);
    g_array_unref(stage->cells);
    g_array_unref(stage->heads);
    g_free(stage);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbStage, stage_free)

/* A copy of the heap would take its words along, so the stage keeps only what is shown. */
static HpbStage *stage_new(const HpbHeap *heap, guint position, guint most, GError **error) {
    bool cells = hpb_heap_settings(heap)->engine == HPB_ENGINE_CELLS;
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    if ((cells ? hpb_heap_size(heap) : hpb_survey_count(survey)) > most) {
        hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                        _("a worked answer is limited to a heap of %u blocks or cells"), most);
        return NULL;
    }
    HpbStage *stage = g_new(HpbStage, 1);
    *stage = (HpbStage){.position = position,
                        .settings = *hpb_heap_settings(heap),
                        .labels = g_new(HpbLabel, hpb_survey_count(survey)),
                        .holes = g_array_new(FALSE, FALSE, sizeof(HpbSpan)),
                        .reached = g_array_copy((GArray *)hpb_heap_reached(heap)),
                        .cells = g_array_new(FALSE, FALSE, sizeof(HpbCell)),
                        .heads = cells ? hpb_heap_bindings(heap, false)
                                       : g_array_new(FALSE, FALSE, sizeof(HpbBinding))};
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++)
        stage->labels[i] = hpb_block_is_taken(&survey->blocks[i])
                               ? hpb_survey_label(survey, &survey->blocks[i])
                               : HPB_NO_LABEL;
    for (uint32_t i = 1; hpb_heap_hides_addresses(heap) && i <= hpb_heap_n_holes(heap); i++) {
        HpbSpan hole = hpb_heap_hole(heap, i);
        g_array_append_val(stage->holes, hole);
    }
    for (int64_t at = 1; cells && at <= hpb_heap_size(heap); at++) {
        HpbCell cell = hpb_heap_cell(heap, at);
        g_array_append_val(stage->cells, cell);
    }
    survey->heap = NULL;
    survey->settings = &stage->settings;
    stage->survey = g_steal_pointer(&survey);
    return stage;
}

/* Returns whether an entry only prepares the problem, or asks about it. */
static bool is_aside(HpbOp op) {
    return op.kind == HPB_OP_SET || hpb_op_lays_out(op.kind) || hpb_op_only_looks(&op);
}

static bool is_under_way(const HpbScript *script, guint position) {
    while (position && is_aside(hpb_script_op(script, position - 1)))
        position--;
    return position > 0;
}

HpbAnswerKind hpb_answer_kind(const HpbTimeline *timeline) {
    const HpbSettings *settings = hpb_timeline_settings(timeline);
    const HpbScript *script = hpb_timeline_script(timeline);
    if (settings->engine == HPB_ENGINE_CELLS)
        return HPB_ANSWER_CELLS;
    for (guint i = 0; i < hpb_timeline_length(timeline) && is_aside(hpb_script_op(script, i)); i++)
        if (hpb_script_op(script, i).kind == HPB_OP_HOLES &&
            hpb_timeline_outcome(timeline, i).status == HPB_STATUS_OK)
            return HPB_ANSWER_HOLES;
    if (hpb_timeline_metrics(timeline)->collections || settings->report == HPB_REPORT_OBJECTS ||
        hpb_collector(settings)->counts_references)
        return HPB_ANSWER_COLLECTION;
    if (hpb_allocator(settings)->has_buddies)
        return HPB_ANSWER_BUDDY;
    return settings->footer || (settings->header && settings->flags != HPB_FLAGS_NONE)
               ? HPB_ANSWER_TAGS
               : HPB_ANSWER_LISTS;
}

static bool stores_pointer(const HpbOp *op) {
    return op->kind == HPB_OP_LINK || hpb_op_target(op).depth ||
           (op->kind == HPB_OP_WRITE && hpb_op_value(op).start.name != HPB_NAME_NONE);
}

bool hpb_answer_suits(const HpbTimeline *timeline) {
    const HpbSettings *settings = hpb_timeline_settings(timeline);
    bool works = false;
    for (guint i = 0; i < hpb_timeline_length(timeline); i++) {
        const HpbOp op = hpb_script_op(hpb_timeline_script(timeline), i);
        if (stores_pointer(&op))
            return false;
        works |= !is_aside(op);
    }
    return works && hpb_timeline_source_class(timeline)->simulates &&
           settings->engine == HPB_ENGINE_BLOCKS && !settings->stack &&
           settings->report != HPB_REPORT_OBJECTS;
}

/* The operations that build a graph are the question, and only these are its answer. */
static bool concerns_collector(const HpbStage *stage) {
    HpbOpKind kind = stage->op->kind;
    return stage->result.collected || stage->result.reclaimed_blocks ||
           stage->result.status != HPB_STATUS_OK || kind == HPB_OP_COLLECT_START ||
           kind == HPB_OP_COLLECT_STEP ||
           (kind == HPB_OP_CUT && hpb_collector(&stage->settings)->counts_references);
}

static void add_unnamed(GPtrArray *stages, HpbStage *stage, HpbStageKind kind) {
    stage->kind = kind;
    stage->op = NULL;
    stage->result = (HpbResult){0};
    g_ptr_array_add(stages, stage);
}

static bool work_through(HpbWorking *working, const HpbTimeline *timeline, HpbAnswerKind kind,
                         HpbAnswerRange range, GError **error) {
    if (!hpb_timeline_source_class(timeline)->simulates)
        return hpb_input_error(
            error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
            _("a recorded layout has no worked answer; choose a simulated allocator"));
    g_autoptr(HpbHeap) heap = hpb_heap_new(hpb_timeline_settings(timeline));
    guint to = MIN(range.to, hpb_timeline_length(timeline)), done = 0;
    bool collects = kind == HPB_ANSWER_COLLECTION;
    HpbResult result;
    for (; done < to && (done + 1 < range.from || is_aside(hpb_script_op(working->script, done)));
         done++)
        hpb_script_apply(working->script, done, heap, &result);
    if (to - done > HPB_ANSWER_MOST_OPERATIONS)
        return hpb_input_error(
            error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
            _("a worked answer is limited to %d operations; choose a range of operations"),
            HPB_ANSWER_MOST_OPERATIONS);
    /* The latest stage, for as long as it has not been added. */
    g_autoptr(HpbStage) held = stage_new(heap, done, range.most_blocks, error);
    if (!held)
        return false;
    if (!collects)
        add_unnamed(working->stages, g_steal_pointer(&held),
                    is_under_way(working->script, done) ? HPB_STAGE_BEFORE : HPB_STAGE_START);
    for (; done < to; done++) {
        const HpbOp op = hpb_script_op(working->script, done);
        hpb_heap_apply(heap, &op, NULL, &result);
        if (is_aside(op))
            continue;
        HpbStage *stage = stage_new(heap, done + 1, range.most_blocks, error);
        if (!stage)
            return false;
        stage->kind = HPB_STAGE_AFTER;
        stage->own_op = op;
        stage->op = &stage->own_op;
        stage->result = result;
        if (collects && !concerns_collector(stage)) {
            g_clear_pointer(&held, stage_free);
            held = stage;
            continue;
        }
        if (held)
            add_unnamed(working->stages, g_steal_pointer(&held), HPB_STAGE_BEFORE);
        g_ptr_array_add(working->stages, stage);
    }
    if (held)
        add_unnamed(working->stages, g_steal_pointer(&held), HPB_STAGE_END);
    return true;
}

/* Variants that are different kinds of problem still have their free lists in common. */
HpbAnswer *hpb_answer_new(const HpbAnswerRun *runs, guint count, HpbAnswerRange range,
                          GError **error) {
    g_autoptr(HpbAnswer) answer = g_malloc0(sizeof(HpbAnswer) + count * sizeof(HpbWorking));
    answer->kind = hpb_answer_kind(runs[0].timeline);
    for (guint i = 1; i < count; i++)
        if (hpb_answer_kind(runs[i].timeline) != answer->kind)
            answer->kind = HPB_ANSWER_LISTS;
    for (guint i = 0; i < count; i++) {
        answer->workings[answer->n_workings++] =
            (HpbWorking){g_strdup(runs[i].title), g_strdup(runs[i].key),
                         hpb_script_ref(hpb_timeline_script(runs[i].timeline)),
                         g_ptr_array_new_with_free_func((GDestroyNotify)stage_free)};
        if (!work_through(&answer->workings[i], runs[i].timeline, answer->kind, range, error))
            return NULL;
    }
    return g_steal_pointer(&answer);
}

void hpb_answer_free(HpbAnswer *answer) {
    for (guint i = 0; answer && i < answer->n_workings; i++) {
        g_free(answer->workings[i].title);
        g_free(answer->workings[i].key);
        g_ptr_array_unref(answer->workings[i].stages);
        hpb_script_unref(answer->workings[i].script);
    }
    g_free(answer);
}

const HpbBlock *hpb_stage_block(const HpbStage *stage) {
    const HpbOp *op = stage->op;
    return op && stage->result.status == HPB_STATUS_OK && stage->result.size &&
                   (hpb_op_allocates(op->kind) || op->kind == HPB_OP_FREE ||
                    op->kind == HPB_OP_FREE_SIZE)
               ? hpb_survey_at(stage->survey, stage->result.block)
               : NULL;
}

char *hpb_stage_block_name(const HpbStage *stage, const HpbNames *names, const HpbBlock *block) {
    char *label = hpb_label_text(names, stage->labels[block - stage->survey->blocks]);
    bool named = block->state == HPB_BLOCK_USED && block->name != HPB_NAME_NONE;
    return label ? label : g_strdup(named ? hpb_names_text(names, block->name) : "");
}

char *hpb_stage_request(const HpbStage *stage, const HpbNames *names, HpbAnswerKind kind) {
    const HpbOp *op = stage->op;
    switch (stage->kind) {
    case HPB_STAGE_START:
        return g_strdup(_("At the start"));
    case HPB_STAGE_BEFORE:
        return g_strdup(_("Before"));
    case HPB_STAGE_END:
        return g_strdup(_("At the end"));
    case HPB_STAGE_AFTER:
        break;
    }
    /* Courses on operating systems speak of requests, and not of calls. */
    bool worded = (kind == HPB_ANSWER_HOLES || kind == HPB_ANSWER_BUDDY) && !op->has_paths;
    if (worded && op->kind == HPB_OP_ALLOCATE && op->target != HPB_NAME_NONE &&
        op->value_name == HPB_NAME_NONE && !op->default_size)
        return g_strdup_printf(_("%s requests %s"), hpb_names_text(names, op->target),
                               hpb_units(names, op->value).text);
    if (worded && op->kind == HPB_OP_FREE && op->place_name != HPB_NAME_NONE && !op->place)
        return g_strdup_printf(_("Release %s"), hpb_names_text(names, op->place_name));
    return hpb_call_text(op, names);
}

const char *hpb_stage_failure(const HpbStage *stage) {
    switch (stage->result.status) {
    case HPB_STATUS_OK:
        break;
    case HPB_STATUS_FAILED:
        return stage->holes->len ? _("must wait") : _("fails: no room");
    case HPB_STATUS_ERROR:
        return _("error");
    }
    return NULL;
}
