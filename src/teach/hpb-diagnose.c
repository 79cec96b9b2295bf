/* Explains a wrong answer. A slip is recognised by making it: the run is tried under the mistaken
 * rule, to see whether that gives the student's answer. */
#include "hpb-wrong-answer.h"

#include <glib/gi18n.h>

const char *hpb_slip_name(HpbSlip slip) {
    static const char *const names[] = {
        [HPB_SLIP_HEADER] = N_("forgot the header"),
        [HPB_SLIP_FIRST_FIT] = N_("used another fit (first fit)"),
        [HPB_SLIP_NEXT_FIT] = N_("used another fit (next fit)"),
        [HPB_SLIP_BEST_FIT] = N_("used another fit (best fit)"),
        [HPB_SLIP_WORST_FIT] = N_("used another fit (worst fit)"),
        [HPB_SLIP_ADDRESS_ORDER] = N_("took list order for address order"),
        [HPB_SLIP_OTHER_END] = N_("carved from the other end"),
        [HPB_SLIP_ROUNDING] = N_("forgot to round the request up"),
        [HPB_SLIP_MERGED] = N_("merged too early"),
        [HPB_SLIP_NOT_MERGED] = N_("forgot to merge"),
        [HPB_SLIP_DEAD_CYCLE] = N_("kept a dead cycle"),
        [HPB_SLIP_NAMES_AS_ROOTS] = N_("took names for roots"),
        [HPB_SLIP_DELETED_CELL] = N_("changed the deleted cell"),
        [HPB_SLIP_USED_BIT] = N_("forgot the used bit"),
        [HPB_SLIP_PREVIOUS_BIT] = N_("got the bit for the block before wrong"),
        [HPB_SLIP_DEPTH_FIRST] = N_("went depth first instead of breadth first"),
        [HPB_SLIP_BREADTH_FIRST] = N_("went breadth first instead of depth first"),
        [HPB_SLIP_DEAD_POINTER] = N_("counted a dead object’s pointer"),
        [HPB_SLIP_BARRIER] = N_("forgot the barrier"),
        [HPB_SLIP_FLOATING] = N_("reclaimed garbage that floats"),
    };
    return names[slip];
}

static int64_t first_number(const GArray *answer) {
    return answer->len ? g_array_index(answer, int64_t, 0) : HPB_NOWHERE;
}

static bool gives_answer(const HpbWrongAnswer *c, HpbHeap *heap) {
    HpbResult result;
    hpb_heap_apply(heap, c->op, NULL, &result);
    g_autoptr(GArray) mistaken = hpb_answer_from(c->question->kind, c->before, heap, &result);
    return result.status != HPB_STATUS_ERROR && hpb_answers_agree(mistaken, c->answer);
}

/* The slip may be made just now, by one who sees the true heap, or all along, on paper. */
bool hpb_follows_from(const HpbWrongAnswer *c, HpbChange change) {
    const HpbScript *script = hpb_timeline_script(c->timeline);
    HpbSettings settings = *hpb_timeline_settings(c->timeline);
    HpbOp set = hpb_op_for_change(change);
    HpbResult result;
    g_autoptr(HpbHeap) now = hpb_heap_copy(c->before->heap);
    hpb_heap_apply(now, &set, NULL, &result);
    if (hpb_setting_info(change.setting)->live && result.status == HPB_STATUS_OK &&
        gives_answer(c, now))
        return true;
    if (change.setting == HPB_SETTING_HEADER)
        settings.layout = HPB_LAYOUT_SIDE, settings.footer = 0, settings.min_block = 1;
    hpb_settings_change(&settings, change);
    if (hpb_settings_conflict(&settings).reason)
        return false;
    g_autoptr(HpbHeap) all_along = hpb_heap_new(&settings);
    for (guint i = 0; i + 1 < c->question->position; i++)
        hpb_script_apply(script, i, all_along, &result);
    return gives_answer(c, all_along);
}

/* The student may also have looked for room for the request alone. */
static bool forgot_header(const HpbWrongAnswer *c) {
    const HpbSettings *s = c->before->settings;
    int64_t truth = first_number(c->question->answer),
            header = c->op->kind == HPB_OP_PUSH ? 1 : s->header;
    if (c->question->kind == HPB_ASK_POINTER && header && truth >= 0 &&
        first_number(c->answer) == truth - header)
        return true;
    if (!s->header)
        return false;
    HpbOp smaller = *c->op;
    HpbWrongAnswer trial = *c;
    g_autoptr(HpbHeap) heap = hpb_heap_copy(c->before->heap);
    smaller.value = MAX(MAX(smaller.value, 1) - hpb_settings_used_tags(s), 1);
    trial.op = &smaller;
    return (c->op->kind == HPB_OP_ALLOCATE && s->carve == HPB_CARVE_LOW &&
            gives_answer(&trial, heap)) ||
           hpb_follows_from(c, (HpbChange){HPB_SETTING_HEADER, 0});
}

static HpbSlip block_slip(const HpbWrongAnswer *c) {
    const HpbSettings *s = c->before->settings;
    bool is_pointer = c->question->kind != HPB_ASK_FREE_LIST,
         merges = s->coalesce == HPB_COALESCE_IMMEDIATE;
    if (is_pointer && first_number(c->answer) == first_number(c->question->answer) - s->header &&
        forgot_header(c))
        return HPB_SLIP_HEADER;
    if (!is_pointer && s->order != HPB_ORDER_ADDRESS &&
        hpb_follows_from(c, (HpbChange){HPB_SETTING_ORDER, HPB_ORDER_ADDRESS}))
        return HPB_SLIP_ADDRESS_ORDER;
    if (!is_pointer &&
        hpb_follows_from(c, (HpbChange){HPB_SETTING_COALESCE,
                                        merges ? HPB_COALESCE_MANUAL : HPB_COALESCE_IMMEDIATE}))
        return merges ? HPB_SLIP_NOT_MERGED : HPB_SLIP_MERGED;
    /* Where several fits give the answer, the likeliest slip is named. */
    static const struct {
        HpbFit fit;
        HpbSlip slip;
    } fits[] = {{HPB_FIT_FIRST, HPB_SLIP_FIRST_FIT},
                {HPB_FIT_BEST, HPB_SLIP_BEST_FIT},
                {HPB_FIT_WORST, HPB_SLIP_WORST_FIT},
                {HPB_FIT_NEXT, HPB_SLIP_NEXT_FIT}};
    for (guint i = 0; i < G_N_ELEMENTS(fits); i++)
        if (fits[i].fit != s->fit && hpb_follows_from(c, (HpbChange){HPB_SETTING_FIT, fits[i].fit}))
            return fits[i].slip;
    if (s->order != HPB_ORDER_ADDRESS &&
        hpb_follows_from(c, (HpbChange){HPB_SETTING_ORDER, HPB_ORDER_ADDRESS}))
        return HPB_SLIP_ADDRESS_ORDER;
    if (forgot_header(c))
        return HPB_SLIP_HEADER;
    if (hpb_follows_from(c, (HpbChange){HPB_SETTING_CARVE, s->carve == HPB_CARVE_LOW}))
        return HPB_SLIP_OTHER_END;
    return s->align > 1 && hpb_follows_from(c, (HpbChange){HPB_SETTING_ALIGN, 1})
               ? HPB_SLIP_ROUNDING
               : HPB_SLIP_NONE;
}

/* `size` is the whole size that the student seems to have worked out. */
static HpbSlip size_slip(const HpbWrongAnswer *c, int64_t size) {
    HpbSettings bare = *c->before->settings;
    int64_t tags = hpb_settings_used_tags(&bare), request = c->op->value;
    bare.header = bare.footer = 0;
    if (c->op->kind == HPB_OP_CALLOC || c->op->value_name != HPB_NAME_NONE)
        return HPB_SLIP_NONE;
    if (size == request + tags)
        return HPB_SLIP_ROUNDING;
    return tags && (size == request || size == hpb_settings_aligned(&bare, request) ||
                    size == hpb_settings_block_size(&bare, request))
               ? HPB_SLIP_HEADER
               : HPB_SLIP_NONE;
}

static HpbSlip header_slip(const HpbWrongAnswer *c) {
    const int64_t used = 1, previous = c->before->settings->flags == HPB_FLAGS_PREVIOUS ? 2 : 0;
    int64_t given = first_number(c->answer), wrong = given ^ first_number(c->question->answer);
    if (wrong & ~(used | previous))
        return size_slip(c, given & ~(used | previous));
    return wrong & used ? HPB_SLIP_USED_BIT : wrong ? HPB_SLIP_PREVIOUS_BIT : HPB_SLIP_NONE;
}

static bool has_cell_wrong(const HpbWrongAnswer *c, int64_t cell) {
    return cell > 0 &&
           (cell > c->answer->len || g_array_index(c->answer, int64_t, cell - 1) !=
                                         g_array_index(c->question->answer, int64_t, cell - 1));
}

/* The answer parts from the machine where their block is rejected or overtaken, where another is
 * taken, or else where the right block is cut at another place. */
static bool pointer_diverges(HpbWrongAnswer *c, const HpbStep *step) {
    HpbStepKind kind = step->kind;
    bool theirs = step->address == c->block;
    if (kind == HPB_STEP_TOO_SMALL || kind == HPB_STEP_TRAILS)
        return theirs;
    if (kind == HPB_STEP_LEADS) {
        c->led |= theirs;
        return c->led && !theirs;
    }
    if (kind == HPB_STEP_FITS || kind == HPB_STEP_CHOSEN || kind == HPB_STEP_UNDER_STACK)
        return !theirs;
    if (kind == HPB_STEP_SPLIT || kind == HPB_STEP_BUMP)
        return first_number(c->answer) != step->address;
    return kind == HPB_STEP_LOWER_TOP || (kind == HPB_STEP_NO_ROOM && c->block != HPB_NOWHERE);
}

static bool list_diverges(const HpbWrongAnswer *c, const HpbStep *step) {
    if (step->kind == HPB_STEP_MERGE)
        return hpb_answer_holds(c->answer, step->seam);
    if (step->kind != HPB_STEP_ENTER || !hpb_answer_holds(c->question->answer, step->address))
        return step->kind == HPB_STEP_SORT && c->answer->len == c->question->answer->len;
    guint place = 0;
    while (g_array_index(c->question->answer, int64_t, place) != step->address)
        place++;
    return place >= c->answer->len || g_array_index(c->answer, int64_t, place) != step->address;
}

static bool diverges(HpbWrongAnswer *c, const HpbHeap *heap, const HpbStep *step) {
    switch (c->question->kind) {
    case HPB_ASK_BLOCK_SIZE:
        return step->kind == HPB_STEP_WHOLE ||
               (step->kind == HPB_STEP_REQUEST && step->need != first_number(c->answer));
    case HPB_ASK_HEADER: /* the bits are set only when the block is handed out */
        return step->kind == HPB_STEP_DONE;
    case HPB_ASK_HOLES_FREE:
        return step->kind == HPB_STEP_RELEASE || step->kind == HPB_STEP_GATHER;
    case HPB_ASK_HOLE:
    case HPB_ASK_POINTER:
        return pointer_diverges(c, step);
    case HPB_ASK_FREE_LIST:
        return list_diverges(c, step);
    case HPB_ASK_SURVIVORS:
    case HPB_ASK_ORDER:
    case HPB_ASK_GARBAGE:
    case HPB_ASK_GREY:
    case HPB_ASK_COUNTS:
        return hpb_objects_diverge(c, heap, step);
    case HPB_ASK_NEXT_ROW:
        return (step->kind == HPB_STEP_CELL_LINK || step->kind == HPB_STEP_CELL_KEEP ||
                step->kind == HPB_STEP_CELL_RECLAIM) &&
               has_cell_wrong(c, step->address);
    case HPB_ASK_CELL:
        return step->kind == HPB_STEP_CELL_TAKE;
    case HPB_ASK_TOP:
        break;
    }
    return step->kind == HPB_STEP_READ_TOP;
}

static void watch_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    HpbWrongAnswer *c = (HpbWrongAnswer *)observer;
    if (c->divergence == HPB_WHOLE_OP && diverges(c, heap, step))
        c->divergence = c->steps;
    c->steps++;
}

/* Returns the block that an answer points at. Of a hole, that is its largest free one. */
static const HpbBlock *implied_block(const HpbQuestion *question, const HpbSurvey *before,
                                     int64_t number) {
    const HpbBlock *largest = NULL;
    if (question->kind != HPB_ASK_HOLE)
        return hpb_survey_at(before, number);
    for (const HpbBlock *block = before->blocks; block < before->blocks + hpb_survey_count(before);
         block++)
        if (block->state == HPB_BLOCK_FREE &&
            hpb_heap_hole_at(before->heap, block->address) == number &&
            (!largest || block->size > largest->size))
            largest = block;
    return largest;
}

HpbDiagnosis hpb_diagnose(HpbTimeline *timeline, const HpbQuestion *question, const GArray *answer,
                          int64_t block) {
    const HpbSurvey *before =
        hpb_timeline_seek(timeline, question->position - 1, HPB_WHOLE_OP)->survey;
    const HpbBlock *implied = implied_block(question, before, first_number(answer));
    HpbOp op = hpb_script_op(hpb_timeline_script(timeline), question->position - 1);
    HpbWrongAnswer c = {{watch_step},
                        timeline,
                        question,
                        answer,
                        before,
                        &op,
                        block != HPB_NOWHERE || !implied ? block : implied->address,
                        .divergence = HPB_WHOLE_OP};
    g_autoptr(HpbHeap) heap = hpb_heap_copy(before->heap);
    HpbResult result;
    hpb_heap_apply(heap, c.op, &c.observer, &result);
    HpbDiagnosis diagnosis = {c.divergence, HPB_SLIP_NONE};
    if (hpb_asks_for_objects(question->kind) || question->kind == HPB_ASK_COUNTS)
        diagnosis.slip = hpb_object_slip(&c);
    else if (question->kind == HPB_ASK_BLOCK_SIZE)
        diagnosis.slip = size_slip(&c, first_number(answer));
    else if (question->kind == HPB_ASK_HEADER)
        diagnosis.slip = header_slip(&c);
    else if (c.op->kind == HPB_OP_DELETE && answer->len == question->answer->len &&
             has_cell_wrong(&c, result.block))
        diagnosis.slip = HPB_SLIP_DELETED_CELL;
    else if (c.op->kind == HPB_OP_PUSH && first_number(answer) == result.block && !result.status)
        diagnosis.slip = HPB_SLIP_HEADER;
    else if (before->n_blocks && c.op->kind != HPB_OP_PUSH && c.op->kind != HPB_OP_POP &&
             question->kind != HPB_ASK_HOLES_FREE && !hpb_answer_is_right(question, answer))
        diagnosis.slip = block_slip(&c);
    return diagnosis;
}
