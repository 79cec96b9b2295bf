/* Draws an object graph at random, and then what the program and the collector do to it.
 *
 * A seed gives the same exercise for ever: no expression draws twice, and nothing in this file may
 * change what is drawn. */
#include "hpb-generator.h"

#include "hpb-question.h"
#include "hpb-reach.h"
#include "hpb-writer.h"

#define OPERATIONS_TRIED 12000
#define MOST_OBJECTS 7 /* in the given graph */
#define MOST_ALIVE 10
#define ROUND 6
#define GRAPH_LESSONS                                                                              \
    (HPB_LESSON_GARBAGE | HPB_LESSON_CYCLE | HPB_LESSON_COUNT | HPB_LESSON_REMEMBER |              \
     HPB_LESSON_BARRIER)

typedef enum {
    CUT,
    LINK,
    NEW,    /* links a new object */
    HIDE,   /* links a white object from a black one */
    UNHOOK, /* cuts the way by which marking would have found it */
    START,
    STEP,
    MINOR,
    COLLECT,
} Move;

typedef struct {
    HpbObserver observer;
    const HpbSettings *settings;
    uint64_t state;
    /* One draft: */
    HpbHeap *heap;
    HpbNames *names;
    GString *text;
    guint done, named;
    HpbName last_target;
    HpbLesson shown;
    bool orders_differ; /* depth first and breadth first did, at some collection */
    bool dull;          /* a move could not be made, or a collection kept next to nothing */
} Generator;

static guint random_below(Generator *g, guint count) {
    return (guint)hpb_random_below(&g->state, count);
}

static HpbName new_label(Generator *g) {
    char text[16] = {(char)('A' + g->named % 26)};
    if (g->named >= 26)
        g_snprintf(text + 1, sizeof text - 1, "%u", g->named / 26 + 1);
    g->named++;
    return hpb_names_add(g->names, text);
}

static HpbOp edge(HpbOpKind kind, HpbName from, HpbName to) {
    HpbOp op = hpb_op(kind);
    op.place_name = from;
    op.value_name = to;
    return op;
}

static void watch_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    ((Generator *)observer)->shown |= step->lesson;
}

static void judge_collection(Generator *g) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(g->heap);
    g_autoptr(GArray) deep = hpb_traverse(survey, HPB_DEPTH_FIRST);
    g_autoptr(GArray) broad = hpb_traverse(survey, HPB_BREADTH_FIRST);
    g->orders_differ |= !hpb_answers_agree(deep, broad);
    g->dull |= deep->len < 3;
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++)
        g->shown |= hpb_is_on_dead_cycle(survey, &survey->blocks[i]) ? HPB_LESSON_CYCLE : 0;
}

/* Applies `op` only if it succeeds. */
static bool attempt(Generator *g, const HpbOp *op) {
    g_autoptr(HpbHeap) trial = hpb_heap_copy(g->heap);
    HpbResult result;
    hpb_heap_apply(trial, op, NULL, &result);
    if (result.status != HPB_STATUS_OK)
        return false;
    if (op->kind == HPB_OP_COLLECT)
        judge_collection(g);
    hpb_heap_apply(g->heap, op, &g->observer, &result);
    g->shown |= result.collected          ? (result.reclaimed_blocks >= 2 ? HPB_LESSON_GARBAGE : 0)
                : result.reclaimed_blocks ? HPB_LESSON_COUNT
                                          : 0;
    g->done++;
    return true;
}

/* Writes those of `ops` that succeed as one statement, and returns how many they are. */
static guint take(Generator *g, HpbOp *ops, guint count) {
    guint taken = 0;
    for (guint i = 0; i < count; i++)
        if (attempt(g, &ops[i]))
            ops[taken++] = ops[i];
    if (taken) {
        g_autofree char *statement = hpb_ops_text(ops, taken, g->names);
        g_string_append_printf(g->text, "%s\n", statement);
    }
    return taken;
}

/* Where objects of the usual size would crowd the heap, they get two words each. */
static guint take_objects(Generator *g, guint count, HpbName labels[]) {
    const HpbSettings *s = g->settings;
    HpbOp ops[MOST_OBJECTS];
    for (guint i = 0; i < count; i++) {
        ops[i] = hpb_op(HPB_OP_ALLOCATE);
        ops[i].target = new_label(g);
        ops[i].labels = true;
        ops[i].default_size = hpb_settings_block_size(s, s->object) <= s->size / 2 / MOST_OBJECTS;
        ops[i].value = ops[i].default_size ? 0 : 2;
    }
    count = take(g, ops, count);
    for (guint i = 0; i < count; i++)
        labels[i] = ops[i].target;
    return count;
}

/* The graph is a tree under a root, a cycle of two beside it, and a few edges more. It takes at
 * most `budget` operations. */
static void take_graph(Generator *g, guint budget) {
    HpbName labels[MOST_OBJECTS];
    guint count = take_objects(g, CLAMP(budget * 2 / 5, 1, MOST_OBJECTS), labels),
          place[MOST_OBJECTS] = {0}, tree = count >= 4 ? count - 2 : count;
    bool joined[MOST_OBJECTS][MOST_OBJECTS] = {{false}};
    if (!count)
        return;
    for (guint i = 1; i < count; i++) {
        guint other = random_below(g, i + 1);
        place[i] = place[other];
        place[other] = i;
    }
    for (guint i = 1; i < tree; i++)
        joined[place[random_below(g, i)]][place[i]] = true;
    if (tree < count)
        joined[place[tree]][place[tree + 1]] = joined[place[tree + 1]][place[tree]] = true;
    HpbOp ops[MOST_OBJECTS] = {edge(HPB_OP_LINK, HPB_NAME_ROOT, labels[place[0]]),
                               edge(HPB_OP_LINK, HPB_NAME_ROOT, labels[place[tree - 1]])};
    guint roots = take(g, ops, count == MOST_OBJECTS && random_below(g, 3) == 0 ? 2 : 1);
    /* The tree and the cycle have one edge fewer than there are objects. */
    for (guint edges = count - 1;
         count >= 4 && edges < count + count / 2 && count + roots + edges < budget;) {
        guint from = random_below(g, count), to = random_below(g, count);
        if (from != to && !joined[from][to]) {
            joined[from][to] = true;
            edges++;
        }
    }
    for (guint from = 0; from < count; from++) {
        guint edges = 0;
        for (guint to = 0; to < count; to++)
            if (joined[from][to])
                ops[edges++] = edge(HPB_OP_LINK, labels[from], labels[to]);
        take(g, ops, edges);
    }
}

static guint count_live_parents(const HpbSurvey *survey, const HpbBlock *block) {
    guint count = 0;
    for (const HpbBlock *from = survey->blocks; from < survey->blocks + hpb_survey_count(survey);
         from++) {
        g_autoptr(GPtrArray) targets = from->reachable ? hpb_block_targets(survey, from) : NULL;
        count += targets && g_ptr_array_find(targets, block, NULL);
    }
    return count;
}

/* What is hidden has only one other way to it, so that without a barrier it is lost. */
static bool suits(const Generator *g, const HpbSurvey *survey, Move move, const HpbBlock *from,
                  const HpbBlock *to, bool joined) {
    if (move == HIDE)
        return !joined && from->mark == HPB_MARK_BLACK && to->mark == HPB_MARK_WHITE &&
               count_live_parents(survey, to) == 1;
    if (move == UNHOOK)
        return joined && from->mark != HPB_MARK_BLACK &&
               hpb_heap_label(g->heap, to->id).name == g->last_target;
    return move == NEW ? from == to : from != to && joined == (move == CUT);
}

/* A program can store only what it can reach. */
static bool change_an_edge(Generator *g, Move move) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(g->heap);
    g_autoptr(GArray) choices = g_array_new(FALSE, FALSE, sizeof(HpbOp));
    const HpbBlock *end = survey->blocks + hpb_survey_count(survey);
    for (const HpbBlock *from = survey->blocks; from < end; from++) {
        g_autoptr(GPtrArray) targets = from->reachable ? hpb_block_targets(survey, from) : NULL;
        for (const HpbBlock *to = survey->blocks; targets && to < end; to++) {
            HpbOp op = edge(move == CUT || move == UNHOOK ? HPB_OP_CUT : HPB_OP_LINK,
                            hpb_survey_label(survey, from).name, hpb_survey_label(survey, to).name);
            if (to->reachable &&
                suits(g, survey, move, from, to, g_ptr_array_find(targets, to, NULL)))
                g_array_append_val(choices, op);
        }
    }
    if (!choices->len || (move == NEW && choices->len >= MOST_ALIVE))
        return false;
    HpbOp op = g_array_index(choices, HpbOp, random_below(g, choices->len));
    g->last_target = op.value_name = move == NEW ? new_label(g) : op.value_name;
    return take(g, &op, 1);
}

static bool make_move(Generator *g, Move move) {
    HpbOp op = hpb_op(HPB_OP_COLLECT);
    switch (move) {
    case CUT:
    case LINK:
    case NEW:
    case HIDE:
    case UNHOOK:
        return change_an_edge(g, move);
    case START:
        op.kind = HPB_OP_COLLECT_START;
        break;
    case STEP:
        op.kind = HPB_OP_COLLECT_STEP;
        op.value = 1;
        break;
    case MINOR:
        op.kind = HPB_OP_COLLECT_MINOR;
        break;
    case COLLECT:
        op.finishes = hpb_heap_is_collecting(g->heap);
    }
    return take(g, &op, 1);
}

static const Move *round_for(const HpbCollector *collector) {
    static const Move pausing[ROUND] = {START, STEP, HIDE, UNHOOK, STEP, COLLECT},
                      generations[ROUND] = {MINOR, NEW, CUT, MINOR, CUT, COLLECT},
                      counting[ROUND] = {CUT, CUT, NEW, CUT, CUT, COLLECT},
                      tracing[ROUND] = {COLLECT, NEW, LINK, CUT, CUT, COLLECT};
    return collector->pauses              ? pausing
           : collector->has_nursery       ? generations
           : collector->counts_references ? counting
                                          : tracing;
}

/* A draft ends with a collection. Moves that do not fill a round change the graph beforehand. */
static void generate_draft(Generator *g, guint total) {
    g_autoptr(HpbHeap) heap = g->heap = hpb_heap_new(g->settings);
    g_autoptr(HpbNames) names = g->names = hpb_names_new(HPB_NAMES_EXACT);
    const Move *round = round_for(hpb_collector(g->settings));
    g->shown = g->done = g->named = 0;
    g->orders_differ = g->dull = false;
    g_string_truncate(g->text, 0);
    take_graph(g, total - CLAMP(total / 4, 1, ROUND));
    guint left = total - MIN(g->done, total - 1), spare = left % ROUND;
    for (guint i = 0; i < left; i++) {
        Move move = i + 1 == left ? COLLECT
                    : i < spare   ? (i % 2 ? NEW : CUT)
                                  : round[(i - spare) % ROUND];
        if (make_move(g, move))
            continue;
        g->dull = true;
        if (!make_move(g, NEW) && !make_move(g, CUT))
            make_move(g, COLLECT);
    }
}

char *hpb_graph_exercise(const HpbSettings *settings, uint64_t seed, guint operations,
                         HpbLesson *missing) {
    g_autoptr(GString) draft = g_string_new(NULL);
    Generator g = {{watch_step}, settings, seed, .text = draft};
    HpbLesson wanted = hpb_collector(settings)->algorithm.lessons & GRAPH_LESSONS;
    char *best = NULL;
    /* A lesson counts for more than the two other merits together. */
    int best_score = -1, perfect = 3 * __builtin_popcount(wanted) + 2;
    for (guint tried = 0; tried < OPERATIONS_TRIED && best_score < perfect;
         tried += operations + 8) {
        generate_draft(&g, MAX(operations, 3));
        int score = 3 * __builtin_popcount(g.shown & wanted) + g.orders_differ + !g.dull;
        if (score > best_score) {
            best_score = score;
            *missing = wanted & ~g.shown;
            g_free(best);
            best = g_strdup(draft->str);
        }
    }
    return best;
}
