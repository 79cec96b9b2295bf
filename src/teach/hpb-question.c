/* Finds the questions in a run. */
#include "hpb-question.h"

#include "hpb-reach.h"

#include <glib/gi18n.h>

#define MOST_BLOCKS 60
#define MOST_IN_A_LIST 16
#define MOST_CELLS 30

/* Returns false for an operation that raises no question. */
static bool kind_of(const HpbOp *op, const HpbHeap *heap, bool small, HpbQuestionKind *kind) {
    const HpbSettings *s = hpb_heap_settings(heap);
    bool collects = op->kind == HPB_OP_COLLECT || op->kind == HPB_OP_COLLECT_MINOR;
    bool tidies = op->kind == HPB_OP_FREE || op->kind == HPB_OP_FREE_SIZE ||
                  op->kind == HPB_OP_COALESCE || op->kind == HPB_OP_COMPACT;
    if (s->engine == HPB_ENGINE_CELLS) {
        *kind = op->kind == HPB_OP_INSERT ? HPB_ASK_CELL : HPB_ASK_NEXT_ROW;
        return op->kind == HPB_OP_INSERT ||
               ((collects || op->kind == HPB_OP_DELETE) && s->size <= MOST_CELLS);
    }
    *kind = collects                 ? HPB_ASK_SURVIVORS
            : tidies                 ? HPB_ASK_FREE_LIST
            : op->kind == HPB_OP_POP ? HPB_ASK_TOP
                                     : HPB_ASK_POINTER;
    return collects || tidies
               ? small
               : hpb_op_allocates(op->kind) || op->kind == HPB_OP_PUSH || op->kind == HPB_OP_POP;
}

bool hpb_exercises_are_graphs(const HpbSettings *settings) {
    return hpb_settings_are_collected(settings) &&
           (settings->report == HPB_REPORT_OBJECTS || hpb_collector(settings)->pauses);
}

static bool builds_graph(const HpbOp *op) {
    return op->labels || op->default_size || op->kind == HPB_OP_LINK || op->kind == HPB_OP_CUT;
}

typedef struct {
    HpbQuiz quiz;
    const HpbScript *script;
    GArray *questions;
    bool graph;
    /* The operation in hand: */
    const HpbOp *op;
    guint position;
    const HpbSurvey *before; /* NULL if the heap is too large to work by hand */
    const HpbHeap *after;
    HpbResult result;
} Examiner;

static void object_clear(gpointer object) { g_free(((HpbObject *)object)->label); }

static void question_clear(gpointer data) {
    HpbQuestion *question = data;
    g_array_unref(question->answer);
    g_clear_pointer(&question->objects, g_array_unref);
}

/* A block with no label goes by its pointer. */
static GArray *objects_of(const HpbSurvey *survey, const HpbNames *names) {
    GArray *objects = g_array_new(FALSE, FALSE, sizeof(HpbObject));
    g_array_set_clear_func(objects, object_clear);
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        if (block->state != HPB_BLOCK_USED)
            continue;
        HpbObject object = {hpb_block_pointer(survey, block),
                            hpb_label_text(names, hpb_survey_label(survey, block))};
        if (!object.label)
            object.label = g_strdup_printf("%jd", object.pointer);
        g_array_append_val(objects, object);
    }
    return objects;
}

/* Among holes a question takes the place of the one about addresses, so that the numbering is the
 * same either way. */
static void ask(const Examiner *e, HpbQuestionKind kind) {
    const HpbResult *result = &e->result;
    HpbQuestion question = {kind, e->position, hpb_answer_from(kind, e->before, e->after, result),
                            HPB_NOWHERE, .unit = hpb_names_unit(e->script->names)};
    bool in_holes = hpb_heap_hides_addresses(e->after) && e->quiz != HPB_QUIZ_ADDRESS_SHEET,
         plain = !result->status && !result->collected && !result->compacted && !result->grown &&
                 !(result->merges && e->op->kind != HPB_OP_REALLOC),
         allocates = kind == HPB_ASK_POINTER && hpb_op_allocates(e->op->kind);
    if ((question.answer->len > MOST_IN_A_LIST && kind != HPB_ASK_NEXT_ROW) ||
        e->questions->len == HPB_MAX_QUESTIONS) {
        question_clear(&question);
        return;
    }
    if (e->before && plain && allocates)
        question.block = hpb_survey_at(e->before, result->block)->address;
    if (in_holes && (allocates || kind == HPB_ASK_FREE_LIST)) {
        question.kind = allocates ? HPB_ASK_HOLE : HPB_ASK_HOLES_FREE;
        g_array_unref(question.answer);
        question.answer = hpb_answer_from(question.kind, e->before, e->after, result);
    }
    if (e->before && (hpb_asks_for_objects(kind) || kind == HPB_ASK_COUNTS) &&
        (e->graph || in_holes || e->quiz == HPB_QUIZ_PRACTICE)) {
        question.objects = objects_of(e->before, e->script->names);
        question.on_graph = e->graph;
    }
    if (kind == HPB_ASK_ORDER) {
        question.depth_first = hpb_is_traversal(e->before, HPB_DEPTH_FIRST, question.answer);
        question.breadth_first = hpb_is_traversal(e->before, HPB_BREADTH_FIRST, question.answer);
    }
    g_array_append_val(e->questions, question);
}

/* Segregated lists have explicit links too, but their sheets never asked about tags, even when told
 * to keep one list. */
static bool is_explicit_list(const Examiner *e, const HpbSettings *s) {
    return s->links == HPB_LINKS_EXPLICIT && !hpb_allocator(s)->many_lists &&
           !hpb_allocator(&e->script->machine->settings)->many_lists;
}

/* The size comes first and the pointer last, as they are worked out. */
static void ask_about_block(const Examiner *e) {
    const HpbSettings *s = hpb_heap_settings(e->after);
    bool practice = e->quiz == HPB_QUIZ_PRACTICE,
         tags = s->header && s->flags &&
                (practice || s->flags == HPB_FLAGS_PREVIOUS || s->footers == HPB_FOOTERS_FREE ||
                 is_explicit_list(e, s));
    if (!e->before || !hpb_op_allocates(e->op->kind) || e->result.status ||
        e->result.value.kind != HPB_VALUE_POINTER)
        return;
    if (tags || (practice && hpb_allocator(s)->has_buddies))
        ask(e, HPB_ASK_BLOCK_SIZE);
    if (tags)
        ask(e, HPB_ASK_HEADER);
}

static bool lowers_a_count(const Examiner *e) {
    g_autoptr(HpbSurvey) after = hpb_survey_new(e->after);
    for (uint32_t i = 0; i < hpb_survey_count(e->before); i++) {
        const HpbBlock *old = &e->before->blocks[i],
                       *now = old->state == HPB_BLOCK_USED ? hpb_survey_find(after, old->id) : old;
        if (!now || now->references < old->references)
            return true;
    }
    return false;
}

/* An order is asked for only where a rule that can be stated gives it. */
static bool has_plain_order(const Examiner *e) {
    g_autoptr(GArray) order = hpb_answer_from(HPB_ASK_ORDER, e->before, e->after, &e->result);
    return order->len > 1 && (hpb_is_traversal(e->before, HPB_DEPTH_FIRST, order) ||
                              hpb_is_traversal(e->before, HPB_BREADTH_FIRST, order));
}

static bool stores(const HpbOp *op) {
    return op->kind == HPB_OP_LINK || op->kind == HPB_OP_CUT || op->kind == HPB_OP_WRITE ||
           op->kind == HPB_OP_ASSIGN || op->default_size ||
           (op->kind == HPB_OP_READ && !hpb_op_only_looks(op));
}

/* Returns false to leave the operation to the questions about addresses. A graph that ends with
 * nothing asked is asked what is garbage. */
static bool ask_about_objects(const Examiner *e, bool is_last) {
    const HpbCollector *collector = hpb_collector(e->before->settings);
    HpbOpKind kind = e->op->kind;
    bool marks = kind == HPB_OP_COLLECT_START || kind == HPB_OP_COLLECT_STEP;
    if (e->graph && kind == HPB_OP_COLLECT && !hpb_heap_is_collecting(e->before->heap)) {
        if (!collector->counts_references && has_plain_order(e))
            ask(e, HPB_ASK_ORDER);
        ask(e, HPB_ASK_GARBAGE);
    } else if (marks || (stores(e->op) && hpb_heap_is_collecting(e->after))) {
        ask(e, HPB_ASK_GREY);
    } else if (stores(e->op) && collector->counts_references && lowers_a_count(e)) {
        ask(e, HPB_ASK_COUNTS);
    } else if (e->graph && is_last && stores(e->op) &&
               hpb_heap_allocations(e->after) == hpb_heap_allocations(e->before->heap)) {
        ask(e, HPB_ASK_GARBAGE);
    } else {
        return e->graph && hpb_op_allocates(kind) &&
               (builds_graph(e->op) || e->before->settings->report == HPB_REPORT_OBJECTS);
    }
    return true;
}

GArray *hpb_questions(const HpbScript *script, const HpbSettings *settings, HpbQuiz quiz) {
    g_autoptr(HpbHeap) heap = hpb_heap_new(settings);
    Examiner e = {quiz, script, g_array_new(FALSE, FALSE, sizeof(HpbQuestion)),
                  hpb_exercises_are_graphs(settings), .after = heap};
    guint length = MIN(script->ops->len, 20 * HPB_MAX_QUESTIONS);
    g_array_set_clear_func(e.questions, question_clear);
    for (guint i = 0; i < length && hpb_settings_are_collected(settings); i++) {
        HpbOp op = hpb_script_op(script, i);
        e.graph |= builds_graph(&op);
    }
    bool on_objects =
        e.graph || (quiz == HPB_QUIZ_PRACTICE && hpb_settings_are_collected(settings));
    for (bool halted = false;
         e.position < length && !halted && e.questions->len < HPB_MAX_QUESTIONS;) {
        HpbOp op = hpb_script_op(script, e.position++);
        e.op = &op;
        HpbMetrics metrics = hpb_heap_metrics(heap);
        HpbQuestionKind kind;
        bool small = metrics.live_blocks + metrics.free_blocks <= MOST_BLOCKS,
             asks = kind_of(e.op, heap, small, &kind);
        g_autoptr(HpbHeap) old = (asks || on_objects) && small ? hpb_heap_copy(heap) : NULL;
        g_autoptr(HpbSurvey) before = old ? hpb_survey_new(old) : NULL;
        e.before = before;
        hpb_heap_apply(heap, e.op, NULL, &e.result);
        halted = hpb_run_halts(heap, e.op, &e.result);
        if (e.result.status == HPB_STATUS_ERROR ||
            (on_objects && before && ask_about_objects(&e, e.position == length)) || !asks ||
            (e.graph && !before))
            continue;
        ask_about_block(&e);
        ask(&e, kind);
    }
    return e.questions;
}

char *hpb_quiz_rules(const GArray *questions, const HpbSettings *settings) {
    GString *text = g_string_new(NULL);
    g_autofree char *rules = hpb_rules_text(settings);
    bool on_graph = false, depth_first = true, breadth_first = true;
    for (guint i = 0; i < questions->len; i++) {
        const HpbQuestion *question = &g_array_index(questions, HpbQuestion, i);
        on_graph |= question->on_graph;
        depth_first &= question->kind != HPB_ASK_ORDER || question->depth_first;
        breadth_first &= question->kind != HPB_ASK_ORDER || question->breadth_first;
    }
    g_string_append(text, rules);
    if (on_graph)
        hpb_say(text, "%s",
                _("An object’s label keeps nothing alive. Roots and fields are taken in order, and "
                  "a new edge takes the first field that is empty."));
    if (depth_first != breadth_first)
        hpb_say(text, "%s",
                depth_first ? _("The search is depth first.") : _("The search is breadth first."));
    return g_string_free(text, FALSE);
}

const char *hpb_question_text(const HpbQuestion *question) {
    static const char *const texts[] = {
        [HPB_ASK_POINTER] = N_("Which address is returned?"),
        [HPB_ASK_CELL] = N_("Which cell is taken?"),
        [HPB_ASK_TOP] = N_("What is top afterwards?"),
        [HPB_ASK_FREE_LIST] = N_("Where do the free blocks start afterwards, in list order?"),
        [HPB_ASK_NEXT_ROW] = N_("What does the row “next” hold afterwards?"),
        [HPB_ASK_SURVIVORS] = N_("Which blocks survive? Give their pointers as they were before."),
        [HPB_ASK_HOLE] = N_("Which hole does it go in, or must it wait?"),
        [HPB_ASK_HOLES_FREE] = N_("How much is free in each hole afterwards?"),
        [HPB_ASK_BLOCK_SIZE] = N_("How large is the whole block?"),
        [HPB_ASK_HEADER] = N_("What does its header hold, in hexadecimal?"),
        [HPB_ASK_ORDER] = N_("In which order are the objects first reached?"),
        [HPB_ASK_GARBAGE] = N_("Which objects turn out to be garbage?"),
        [HPB_ASK_GREY] = N_("Which objects are grey afterwards?"),
        [HPB_ASK_COUNTS] = N_("What is each object’s count afterwards, with 0 if it is reclaimed?"),
    };
    return question->kind == HPB_ASK_SURVIVORS && question->objects ? N_("Which objects survive?")
                                                                    : texts[question->kind];
}
