/* Reads the answer to each kind of question off a heap. */
#include "hpb-question.h"

#include "hpb-reach.h"

static void add(GArray *answer, int64_t number) { g_array_append_val(answer, number); }

static void add_free_list(GArray *answer, const HpbHeap *after) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(after);
    for (uint32_t i = 0; i < survey->n_free; i++)
        add(answer, survey->blocks[survey->free_list[i]].address);
}

static void add_free_in_holes(GArray *answer, const HpbHeap *after) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(after);
    for (uint32_t i = 0; i < hpb_heap_n_holes(after); i++)
        add(answer, 0);
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++) {
        uint32_t hole = hpb_heap_hole_at(after, survey->blocks[i].address);
        if (hole && survey->blocks[i].state == HPB_BLOCK_FREE)
            g_array_index(answer, int64_t, hole - 1) += survey->blocks[i].size;
    }
}

static int64_t size_or_header(HpbQuestionKind kind, const HpbHeap *after, const HpbResult *result) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(after);
    const HpbBlock *block = result->status ? NULL : hpb_survey_target(survey, result->value);
    if (!block)
        return HPB_NOWHERE;
    return kind == HPB_ASK_HEADER ? hpb_block_header_value(survey->settings, block) : block->size;
}

static void add_objects(GArray *answer, HpbQuestionKind kind, const HpbSurvey *before,
                        const HpbHeap *after) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(after);
    for (uint32_t i = 0; i < hpb_survey_count(before); i++) {
        if (before->blocks[i].state != HPB_BLOCK_USED)
            continue;
        const HpbBlock *now = hpb_survey_find(survey, before->blocks[i].id);
        if (kind == HPB_ASK_COUNTS)
            add(answer, now ? now->references : 0);
        else if (kind == HPB_ASK_GARBAGE
                     ? !now || !now->reachable
                     : now && (kind != HPB_ASK_GREY || now->mark == HPB_MARK_GREY))
            add(answer, hpb_block_pointer(before, &before->blocks[i]));
    }
}

static void add_reached(GArray *answer, const HpbSurvey *before, const GArray *reached) {
    for (guint i = 0; i < reached->len; i++) {
        const HpbBlock *block = hpb_survey_find(before, g_array_index(reached, HpbBlockId, i));
        if (block)
            add(answer, hpb_block_pointer(before, block));
    }
}

GArray *hpb_answer_from(HpbQuestionKind kind, const HpbSurvey *before, const HpbHeap *after,
                        const HpbResult *result) {
    GArray *answer = g_array_new(FALSE, FALSE, sizeof(int64_t));
    switch (kind) {
    case HPB_ASK_POINTER:
    case HPB_ASK_CELL:
        add(answer, result->status == HPB_STATUS_OK ? result->value.number : HPB_NOWHERE);
        break;
    case HPB_ASK_HOLE:
        add(answer, result->status == HPB_STATUS_OK && result->hole ? result->hole : HPB_NOWHERE);
        break;
    case HPB_ASK_BLOCK_SIZE:
    case HPB_ASK_HEADER:
        add(answer, size_or_header(kind, after, result));
        break;
    case HPB_ASK_TOP:
        add(answer, hpb_heap_top(after));
        break;
    case HPB_ASK_NEXT_ROW:
        for (int64_t at = 1; at <= hpb_heap_size(after); at++)
            add(answer, hpb_heap_cell(after, at).next);
        break;
    case HPB_ASK_FREE_LIST:
        add_free_list(answer, after);
        break;
    case HPB_ASK_HOLES_FREE:
        add_free_in_holes(answer, after);
        break;
    case HPB_ASK_ORDER:
        add_reached(answer, before, hpb_heap_reached(after));
        break;
    case HPB_ASK_SURVIVORS:
    case HPB_ASK_GARBAGE:
    case HPB_ASK_GREY:
    case HPB_ASK_COUNTS:
        add_objects(answer, kind, before, after);
    }
    return answer;
}
