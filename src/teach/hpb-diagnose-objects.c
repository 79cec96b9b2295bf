/* Explains wrong answers about what is reached, kept, grey or counted. */
#include "hpb-wrong-answer.h"

#include "hpb-reach.h"

/* Returns whether `answer` has the block at `pointer` alive. */
static bool keeps(const HpbWrongAnswer *c, const GArray *answer, int64_t pointer) {
    return hpb_answer_holds(answer, pointer) != (c->question->kind == HPB_ASK_GARBAGE);
}

static HpbSlip survivor_slip(const HpbWrongAnswer *c) {
    const HpbSurvey *before = c->before;
    HpbSlip slip = HPB_SLIP_NONE;
    g_autoptr(GArray) kept = g_array_copy((GArray *)c->answer);
    if (c->question->kind == HPB_ASK_GARBAGE)
        g_array_set_size(kept, 0);
    for (guint i = 0; c->question->objects && i < c->question->objects->len; i++) {
        int64_t pointer = g_array_index(c->question->objects, HpbObject, i).pointer;
        if (c->question->kind == HPB_ASK_GARBAGE && keeps(c, c->answer, pointer))
            g_array_append_val(kept, pointer);
        if (hpb_heap_is_collecting(before->heap) && !hpb_survey_at(before, pointer)->reachable &&
            keeps(c, c->question->answer, pointer) && !keeps(c, c->answer, pointer))
            slip = HPB_SLIP_FLOATING;
    }
    for (guint i = 0; i < kept->len; i++) {
        int64_t pointer = g_array_index(kept, int64_t, i);
        const HpbBlock *block = hpb_survey_at(before, pointer);
        if (!block || keeps(c, c->question->answer, pointer))
            continue;
        if (hpb_is_on_dead_cycle(before, block))
            return HPB_SLIP_DEAD_CYCLE;
        if (pointer == block->address && block->reachable && before->settings->header)
            slip = HPB_SLIP_HEADER;
        else if (hpb_block_is_garbage(block) && block->name != HPB_NAME_NONE)
            slip = HPB_SLIP_NAMES_AS_ROOTS;
    }
    return slip;
}

/* Returns the count that `counts` gives the object at `address`, or 0 if it gives none. */
static int64_t count_in(const HpbWrongAnswer *c, const GArray *counts, int64_t address) {
    for (guint i = 0; i < MIN(counts->len, c->question->objects->len); i++)
        if (g_array_index(c->question->objects, HpbObject, i).pointer ==
            address + c->before->settings->header)
            return g_array_index(counts, int64_t, i);
    return 0;
}

/* The student sees that an object dies, but leaves what it pointed to with too high a count. */
static bool counts_dead_pointer(const HpbWrongAnswer *c) {
    const GArray *truth = c->question->answer;
    for (uint32_t i = 0; i < hpb_survey_count(c->before); i++) {
        const HpbBlock *block = &c->before->blocks[i];
        if (block->state != HPB_BLOCK_USED || !block->references ||
            count_in(c, truth, block->address) || count_in(c, c->answer, block->address))
            continue;
        g_autoptr(GPtrArray) targets = hpb_block_targets(c->before, block);
        for (guint j = 0; j < targets->len; j++) {
            int64_t address = ((const HpbBlock *)targets->pdata[j])->address;
            if (count_in(c, c->answer, address) > count_in(c, truth, address))
                return true;
        }
    }
    return false;
}

HpbSlip hpb_object_slip(const HpbWrongAnswer *c) {
    HpbQuestionKind kind = c->question->kind;
    if (kind == HPB_ASK_COUNTS)
        return counts_dead_pointer(c) ? HPB_SLIP_DEAD_POINTER : HPB_SLIP_NONE;
    if (kind == HPB_ASK_ORDER && hpb_is_traversal(c->before, HPB_DEPTH_FIRST, c->answer))
        return HPB_SLIP_DEPTH_FIRST;
    if (kind == HPB_ASK_ORDER && hpb_is_traversal(c->before, HPB_BREADTH_FIRST, c->answer))
        return HPB_SLIP_BREADTH_FIRST;
    if (hpb_heap_is_collecting(c->before->heap) &&
        hpb_follows_from(c, (HpbChange){HPB_SETTING_BARRIER, HPB_BARRIER_NONE}))
        return HPB_SLIP_BARRIER;
    return kind == HPB_ASK_GREY ? HPB_SLIP_NONE : survivor_slip(c);
}

/* Returns how many objects the answer has in the right order before its first mistake. */
static guint right_so_far(const HpbWrongAnswer *c) {
    guint count = 0;
    while (count < MIN(c->answer->len, c->question->answer->len) &&
           g_array_index(c->answer, int64_t, count) ==
               g_array_index(c->question->answer, int64_t, count))
        count++;
    return count;
}

bool hpb_objects_diverge(const HpbWrongAnswer *c, const HpbHeap *heap, const HpbStep *step) {
    const GArray *truth = c->question->answer;
    int64_t pointer =
        (step->kind == HPB_STEP_COPY ? step->from : step->address) + c->before->settings->header;
    bool reaches =
        step->kind == HPB_STEP_ROOT || step->kind == HPB_STEP_GREY || step->kind == HPB_STEP_COPY;
    if (c->question->kind == HPB_ASK_COUNTS)
        return step->size &&
               count_in(c, c->answer, step->address) != count_in(c, truth, step->address);
    if (c->question->kind == HPB_ASK_GREY)
        return step->size &&
               hpb_answer_holds(c->answer, pointer) != hpb_answer_holds(truth, pointer);
    if (reaches)
        return c->question->kind == HPB_ASK_ORDER ? hpb_heap_reached(heap)->len > right_so_far(c)
                                                  : !keeps(c, c->answer, pointer);
    if (step->kind == HPB_STEP_KEEP && hpb_heap_is_collecting(c->before->heap))
        return !keeps(c, c->answer, pointer);
    return step->kind == HPB_STEP_RECLAIM ? keeps(c, c->answer, pointer)
                                          : step->kind == HPB_STEP_DISCARD;
}
