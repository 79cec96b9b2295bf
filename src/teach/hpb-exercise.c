/* Draws operations at random while running them, and draws again until the run holds every lesson
 * that the machine has to teach.
 *
 * Teachers rely on a seed giving the same exercise for ever. So the random numbers are our own
 * and use integers only, no expression draws twice (C leaves the order open), and nothing in this
 * file may change what is drawn. */
#include "hpb-exercise.h"

#include "hpb-generator.h"
#include "hpb-question.h"
#include "hpb-reach.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define OPERATIONS_TRIED 400000
#define LESSONS_BOUND 16 /* more than an exercise can be asked to show */

typedef struct {
    HpbObserver observer;
    const HpbSettings *settings;
    uint64_t state;
    bool has_holes, has_pointers;
    guint total;
    /* One draft: */
    HpbHeap *heap;
    HpbNames *names;
    GString *text;
    GArray *live;  /* HpbBinding */
    GArray *freed; /* int64_t pairs: where a block has been */
    HpbLesson shown;
    guint done, named, failures;
    HpbOp last;
} Generator;

static int64_t random_below(Generator *g, int64_t count) {
    return hpb_random_below(&g->state, count);
}

static HpbName new_name(Generator *g) {
    char text[16] = {(char)('a' + g->named % 26)};
    if (g->named >= 26)
        g_snprintf(text + 1, sizeof text - 1, "%u", g->named / 26 + 1);
    return hpb_names_add(g->names, text);
}

static const HpbBinding *any_live(Generator *g) {
    return &g_array_index(g->live, HpbBinding, random_below(g, g->live->len));
}

/* A draft opens by filling the heap a little. */
static bool is_opening(const Generator *g) { return g->done < MIN(g->total / 3, 5); }

/* Sizes lie between a 25th and a sixth of the heap, or of a heap small enough to work by hand, so
 * that a dozen operations fill it. Large ones are round, unless the allocator rounds them. */
static HpbOp allocation(Generator *g) {
    const HpbSettings *s = g->settings;
    int64_t size = hpb_heap_size(g->heap) ? hpb_heap_size(g->heap) : s->size;
    int64_t room = MIN(size, s->footer ? 400 : 2000), least = MAX(room / 25, 1),
            most = MAX(room / 6, 3);
    HpbOp op = hpb_op(HPB_OP_ALLOCATE);
    if (g->has_pointers)
        least = 1, most = 3;
    op.target = new_name(g);
    op.value = least + random_below(g, most - least + 1);
    if (room >= 500 && !hpb_allocator(s)->many_lists)
        op.value -= op.value % 5;
    if (s->request_max)
        op.value = s->request_min + op.value % (s->request_max - s->request_min + 1);
    if (s->stack_request && random_below(g, 4) == 0)
        op.value = s->stack_request;
    return op;
}

/* Three in ten insert, two collect if the last operation made garbage, and five delete. */
static HpbOp propose_for_cells(Generator *g) {
    HpbOp op = hpb_op(HPB_OP_INSERT);
    op.target = HPB_NAME_L1 + (HpbName)random_below(g, 2);
    op.value = 1 + random_below(g, 20);
    int64_t length = hpb_heap_list_length(g->heap, op.target), choice = random_below(g, 10);
    if (is_opening(g) || choice < 3)
        return op;
    if (choice < 5 || !length)
        return g->last.kind == HPB_OP_DELETE ? hpb_op(HPB_OP_COLLECT) : op;
    int64_t at = hpb_heap_name(g->heap, op.target).number;
    for (int64_t skipped = random_below(g, length); skipped > 0; skipped--)
        at = hpb_heap_cell(g->heap, at).next;
    op.kind = HPB_OP_DELETE;
    op.value = hpb_heap_cell(g->heap, at).key;
    return op;
}

/* A link is often answered by one back, which makes a cycle. */
static HpbOp propose_link(Generator *g) {
    HpbOp op = hpb_op(HPB_OP_WRITE);
    bool back =
        g->last.kind == HPB_OP_WRITE && !(g->shown & HPB_LESSON_CYCLE) && random_below(g, 2);
    op.place_name = back ? g->last.value_name : any_live(g)->name;
    op.value_name = back ? g->last.place_name : any_live(g)->name;
    op.place = random_below(g, 2);
    return op.place_name == op.value_name ? hpb_op(HPB_OP_STATUS) : op;
}

#define LONGEST_ROUND 18
#define AFTER_COLLECTION 2 /* operations that end a round, by allocating in what was reclaimed */
#define ROOT_PLACE 1       /* root is set as soon as there is a block */
#define MINOR_PLACE 2      /* an early promotion gives later stores an old block to go into */

/* In each round blocks are made, linked and dropped; then comes a collection, and then more blocks.
 * Where names are roots, they are dropped only from two operations before the round's last third,
 * so that there are links for the garbage to have. */
static HpbOp propose_for_pointers(Generator *g) {
    bool by_root = g->settings->roots == HPB_ROOTS_ROOT;
    guint round = MIN(g->total, LONGEST_ROUND), place = g->done % round;
    /* These wrap round in a very short exercise, which then neither collects nor drops names. */
    guint collection_place = round - AFTER_COLLECTION - 1;
    bool drops_names = !by_root && place * 3 > round * 2 - 2 * 3;
    bool fills = place < round / 3 && place != ROOT_PLACE;
    HpbOp op = hpb_op(HPB_OP_ASSIGN);
    if (place == MINOR_PLACE && hpb_collector(g->settings)->has_nursery)
        return hpb_op(HPB_OP_COLLECT_MINOR);
    if (place == collection_place)
        return hpb_op(HPB_OP_COLLECT);
    if (!g->live->len || place > collection_place || fills)
        return allocation(g);
    int64_t tenth = random_below(g, 10);
    if (by_root && (place == ROOT_PLACE || tenth == 0)) {
        op.target = HPB_NAME_ROOT;
        op.value_name = any_live(g)->name;
    } else if (tenth < 2) {
        op = allocation(g);
    } else if (drops_names && tenth < 8) {
        op.target = any_live(g)->name;
        op.value_name = HPB_NAME_NULL;
    } else {
        op = propose_link(g);
    }
    return op;
}

/* Out of twenty: three use the stack if there is one, six may coalesce after a free, seven
 * allocate, and the rest free. A heap that is nearly full turns half its allocations into frees. */
static HpbOp propose_for_blocks(Generator *g) {
    const HpbSettings *s = g->settings;
    int64_t choice = random_below(g, 20);
    HpbOp op = hpb_op(HPB_OP_FREE);
    if (s->stack && choice < 3) {
        op = hpb_op(hpb_heap_top(g->heap) < s->stack && choice ? HPB_OP_POP : HPB_OP_PUSH);
        op.value = op.kind == HPB_OP_PUSH ? 1 + random_below(g, 3) : 0;
    } else if (s->coalesce == HPB_COALESCE_MANUAL && choice < 6 && g->last.kind == HPB_OP_FREE) {
        op = hpb_op(HPB_OP_COALESCE);
    } else if (!g->live->len || is_opening(g) || choice >= 13) {
        op = allocation(g);
        if (g->live->len && hpb_heap_metrics(g->heap).largest_free < 2 * s->min_block && choice % 2)
            op = (HpbOp){HPB_OP_FREE, .target = HPB_NAME_NONE, .place_name = any_live(g)->name,
                         .value_name = HPB_NAME_NONE};
    } else {
        op.place_name = any_live(g)->name;
    }
    return op;
}

static bool was_freed(const Generator *g, int64_t address) {
    const int64_t *extents = (const int64_t *)g->freed->data;
    for (guint i = 0; i < g->freed->len; i += 2)
        if (address >= extents[i] && address < extents[i] + extents[i + 1])
            return true;
    return false;
}

static void watch_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    Generator *g = (Generator *)observer;
    HpbStepKind kind = step->kind;
    if (kind == HPB_STEP_RELEASE || kind == HPB_STEP_RECLAIM || kind == HPB_STEP_CELL_RECLAIM)
        g_array_append_vals(g->freed, (int64_t[]){step->address, step->size}, 2);
    g->shown |= kind == HPB_STEP_SPLIT                                      ? HPB_LESSON_SPLIT
                : kind == HPB_STEP_MERGE                                    ? HPB_LESSON_MERGE
                : kind == HPB_STEP_READ_TOP || kind == HPB_STEP_UNDER_STACK ? HPB_LESSON_STACK
                                                                            : step->lesson;
}

static int64_t address_under(const Generator *g, const HpbOp *op, HpbFit fit) {
    g_autoptr(HpbHeap) heap = hpb_heap_copy(g->heap);
    HpbOp set = hpb_op_for_change((HpbChange){HPB_SETTING_FIT, fit});
    HpbResult result;
    hpb_heap_apply(heap, &set, NULL, &result);
    hpb_heap_apply(heap, op, NULL, &result);
    return result.value.number;
}

/* Returns what the heap as it stands makes of `op`. */
static HpbLesson lessons_shown_by(const Generator *g, const HpbOp *op) {
    if (op->kind == HPB_OP_ALLOCATE && !(g->shown & HPB_LESSON_FITS) &&
        hpb_heap_metrics(g->heap).free_blocks > 1)
        return address_under(g, op, HPB_FIT_FIRST) != address_under(g, op, HPB_FIT_BEST)
                   ? HPB_LESSON_FITS
                   : 0;
    if (op->kind != HPB_OP_COLLECT)
        return 0;
    g_autoptr(HpbSurvey) survey = hpb_survey_new(g->heap);
    int cyclic = 0, kept = 0;
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++) {
        cyclic += hpb_is_on_dead_cycle(survey, &survey->blocks[i]);
        kept += survey->blocks[i].reachable;
    }
    return cyclic && kept >= 2 ? HPB_LESSON_CYCLE : 0;
}

/* An operation is worth having if it does something. One failure is worth having too. */
static bool is_worthwhile(const Generator *g, const HpbOp *op) {
    g_autoptr(HpbHeap) trial = hpb_heap_copy(g->heap);
    HpbResult result;
    HpbValue old;
    if (op->kind == HPB_OP_WRITE &&
        hpb_heap_peek(trial, hpb_heap_name(trial, op->place_name), op->place, &old) &&
        old.block == hpb_heap_name(trial, op->value_name).block)
        return false;
    hpb_heap_apply(trial, op, NULL, &result);
    if (result.status == HPB_STATUS_FAILED)
        return !g->settings->halt && !g->failures && g->done * 2 > g->total &&
               op->kind != HPB_OP_COLLECT_MINOR;
    return result.status == HPB_STATUS_OK && op->kind != HPB_OP_STATUS &&
           (op->kind != HPB_OP_COALESCE || result.merges);
}

static void take(Generator *g, const HpbOp *op) {
    g_autofree char *statement = hpb_op_text(op, g->names);
    HpbResult result;
    g->shown |= lessons_shown_by(g, op);
    hpb_heap_apply(g->heap, op, &g->observer, &result);
    if ((op->kind == HPB_OP_ALLOCATE || op->kind == HPB_OP_INSERT) && !result.status &&
        was_freed(g, result.block))
        g->shown |= HPB_LESSON_REUSE;
    g->shown |= result.moved >= 2 || (result.moved && result.compacted) ? HPB_LESSON_MOVE : 0;
    g->shown |= result.collected          ? (result.reclaimed_blocks >= 2 ? HPB_LESSON_GARBAGE : 0)
                : result.reclaimed_blocks ? HPB_LESSON_COUNT
                                          : 0;
    g->failures += result.status == HPB_STATUS_FAILED;
    g->named += op->kind == HPB_OP_ALLOCATE;
    g->done++;
    g->last = *op;
    g_string_append_printf(g->text, "%s\n", statement);
}

static void take_holes(Generator *g) {
    uint32_t count = 4 + (uint32_t)random_below(g, 2);
    g_autofree HpbNumbers *holes = g_malloc0(sizeof(HpbNumbers) + count * sizeof(int64_t));
    HpbOp op = hpb_op(HPB_OP_HOLES);
    for (; holes->count < count; holes->count++)
        holes->numbers[holes->count] =
            MAX(g->settings->size / 20, g->settings->min_block) * (2 + random_below(g, 8));
    op.numbers = holes;
    if (is_worthwhile(g, &op))
        take(g, &op);
}

/* Draws one draft into `g->text`. It ends early if nothing more can be done. */
static void generate_draft(Generator *g) {
    bool cells = g->settings->engine == HPB_ENGINE_CELLS;
    g_autoptr(HpbHeap) heap = g->heap = hpb_heap_new(g->settings);
    g_autoptr(HpbNames) names = g->names = hpb_names_new(cells ? HPB_NAMES_LISTS : HPB_NAMES_EXACT);
    g_autoptr(GArray) freed = g->freed = g_array_new(FALSE, FALSE, sizeof(int64_t));
    g->shown = g->done = g->named = g->failures = 0;
    g->last = hpb_op(HPB_OP_STATUS);
    g_string_truncate(g->text, 0);
    if (g->has_holes && g->total > 1)
        take_holes(g);
    /* A collected heap that has no use for twenty proposals in a row may need a plain free. */
    for (int refused = 0; g->done < g->total && refused < 40;) {
        g_autoptr(GArray) live = g->live = hpb_heap_bindings(heap, true);
        HpbOp op = cells                             ? propose_for_cells(g)
                   : g->has_pointers && refused < 20 ? propose_for_pointers(g)
                                                     : propose_for_blocks(g);
        refused = is_worthwhile(g, &op) ? 0 : refused + 1;
        if (!refused)
            take(g, &op);
    }
}

static HpbLesson lessons_of(const Generator *g) {
    const HpbSettings *s = g->settings;
    const HpbCollector *collector = hpb_collector(s);
    HpbLesson allocating = hpb_allocator(s)->algorithm.lessons;
    if (s->engine == HPB_ENGINE_CELLS)
        return HPB_LESSON_GARBAGE | HPB_LESSON_REUSE;
    if (!g->has_pointers)
        return allocating | (s->stack || s->stack_request ? HPB_LESSON_STACK : 0);
    return collector->algorithm.lessons | (collector->shows_allocator ? allocating : 0);
}

guint hpb_exercise_length(const HpbSettings *settings) {
    return hpb_exercises_are_graphs(settings) ? 24 : hpb_settings_are_collected(settings) ? 16 : 12;
}

static char *statements_for(const HpbSettings *s, uint64_t seed, guint operations,
                            HpbLesson *missing) {
    g_autoptr(GString) draft = g_string_new(NULL);
    char *best = NULL;
    Generator g = {{watch_step}, s, seed, .text = draft};
    g.has_pointers = hpb_settings_are_collected(s);
    g.has_holes = s->report == HPB_REPORT_BLOCKS && !g.has_pointers && !s->rescue[0] &&
                  !hpb_allocator(s)->many_lists;
    g.total = operations;
    HpbLesson wanted = lessons_of(&g), lacking = wanted;
    /* A draft of full length beats any shorter one, and then more lessons win. Each draft is
     * charged a little more than its length, so that very short ones end too. */
    int best_score = -1;
    for (guint tried = 0;
         tried < OPERATIONS_TRIED && (lacking || best_score < (int)g.total * LESSONS_BOUND);
         tried += g.total + 8) {
        generate_draft(&g);
        int score = (int)g.done * LESSONS_BOUND + __builtin_popcount(g.shown & wanted);
        if (score > best_score) {
            best_score = score;
            lacking = wanted & ~g.shown;
            g_free(best);
            best = g_strdup(draft->str);
        }
    }
    *missing = lacking;
    return best;
}

char *hpb_exercise_text(const HpbMachine *machine, const HpbSettings *s, uint64_t seed,
                        guint operations, HpbLesson *missing) {
    HpbLesson lacking;
    /* The answers must not depend on a file that only the teacher has. */
    g_autofree char *opening = hpb_opening_text(machine->basis ? machine->basis : machine, s);
    g_autofree char *statements = (hpb_exercises_are_graphs(s) ? hpb_graph_exercise
                                                               : statements_for)(
        s, seed, operations ? operations : hpb_exercise_length(s), missing ? missing : &lacking);
    return g_strdup_printf("title Exercise %ju\n%s%s", seed, opening, statements);
}

char *hpb_lessons_warning(HpbLesson missing) {
    static const char *const names[] = {N_("a split"),
                                        N_("a reused hole"),
                                        N_("a merge"),
                                        N_("a choice on which the fits disagree"),
                                        N_("garbage"),
                                        N_("a dead cycle"),
                                        N_("the stack"),
                                        N_("a moved block"),
                                        N_("a count that falls to zero"),
                                        N_("a remembered word"),
                                        N_("a store that the barrier must catch")};
    g_autoptr(GString) list = g_string_new(NULL);
    for (guint i = 0; i < G_N_ELEMENTS(names); i++)
        if (missing & (1U << i))
            g_string_append_printf(list, "%s%s", list->len ? ", " : "", _(names[i]));
    return missing ? g_strdup_printf(
                         _("With these settings and this many operations, an exercise lacks: %s."),
                         list->str)
                   : NULL;
}
