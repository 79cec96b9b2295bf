/* Seeded properties of the engine, with the checker run after every operation. */
#include "hpb-engine.h"
#include "hpb-lab-text.h"
#include "hpb-writer.h"
#include "support.h"

#define SEEDS 400
#define OPERATIONS 150

typedef struct {
    HpbObserver observer;
    const HpbNames *names;
} Watcher;

/* At every step the heap can be surveyed, its blocks tile it, and the step has a sentence. */
static void watch_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    int64_t at = survey->start;
    for (uint32_t i = 0; i < survey->n_blocks; at += survey->blocks[i++].size)
        g_assert_cmpint(survey->blocks[i].address, ==, at);
    g_assert_true(!survey->n_blocks || at == survey->end);
    if (step->kind == HPB_STEP_DONE)
        return;
    g_autofree char *sentence =
        hpb_step_sentence(hpb_voice(heap, ((Watcher *)observer)->names), step);
    g_assert_true(g_str_has_suffix(sentence, "."));
    g_assert_null(strchr(sentence, '{'));
}

static void assert_words_agree(HpbHeap *heap) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    HpbValue alone;
    for (int64_t at = survey->start;
         survey->n_blocks && at < MIN(survey->end, survey->start + 5000); at++) {
        HpbValue surveyed = hpb_survey_word(survey, at).value;
        g_assert_true(hpb_heap_word(heap, at, &alone));
        g_assert_cmpint(alone.kind, ==, surveyed.kind);
        g_assert_cmpint(alone.number, ==, surveyed.number);
    }
    g_assert_false(survey->n_blocks && hpb_heap_word(heap, survey->end, &alone));
}

/* Runs the same statements on two heaps, the second watched, which must stay the same. */
static void run_twins(GRand *random, const HpbSettings *first, const HpbSettings *second,
                      bool watched) {
    g_autoptr(HpbHeap) a = hpb_heap_new(first), b = hpb_heap_new(second);
    g_autoptr(HpbNames) names = names_for(first);
    g_autofree char *before = NULL;
    Watcher watcher = {{watch_step}, names};
    for (int i = 0; i < OPERATIONS; i++) {
        g_autofree char *statement = random_statement(random, first);
        HpbResult x = apply_text(a, names, statement, NULL),
                  y = apply_text(b, names, statement, watched ? &watcher.observer : NULL);
        g_autofree char *state = digest(a, names), *twin = digest(b, names);
        g_assert_cmpint(hpb_heap_check(a), ==, HPB_FAULT_NONE);
        g_assert_cmpint(hpb_heap_check(b), ==, HPB_FAULT_NONE);
        g_assert_cmpstr(state, ==, twin);
        g_assert_cmpint(x.status, ==, y.status);
        g_assert_cmpint(x.cause, ==, y.cause);
        g_assert_cmpint(x.searched, ==, y.searched);
        if (x.status == HPB_STATUS_ERROR && before)
            g_assert_cmpstr(state, ==, before);
        g_free(before);
        before = g_steal_pointer(&state);
        if (i % 64 == 40)
            assert_words_agree(a);
        if (i % 16 == 0) { /* a copy carries on as the original would */
            g_autoptr(HpbHeap) original = b;
            b = hpb_heap_copy(original);
        }
    }
}

static void test_any_settings(void) {
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        HpbSettings settings = random_settings(random);
        run_twins(random, &settings, &settings, true);
    }
}

static void test_every_machine(void) {
    for (guint32 seed = 0; seed < 100; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        const HpbMachine *machine = hpb_machines()->pdata[seed % hpb_machines()->len];
        run_twins(random, &machine->settings, &machine->settings, true);
    }
}

static void test_bookkeepings_agree(void) {
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        HpbSettings memory, side;
        do
            memory = side = random_settings(random);
        while (memory.layout == HPB_LAYOUT_SIDE);
        side.layout = HPB_LAYOUT_SIDE;
        run_twins(random, &memory, &side, false);
    }
}

/* Lists long enough for an index of several levels, under every fit, order and merging. */
static void test_index_against_walk(void) {
    for (guint32 seed = 0; seed < 60; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        HpbSettings side = hpb_machine_find("stack-heap", NULL)->settings;
        side.size = 60000;
        side.fit = seed % 4;
        side.order = seed / 4 % 5;
        side.coalesce = seed / 20;
        g_autoptr(HpbHeap) walked = hpb_heap_new(&side);
        side.layout = HPB_LAYOUT_SIDE;
        g_autoptr(HpbHeap) indexed = hpb_heap_new(&side);
        for (int i = 0; i < 7000; i++) {
            HpbOp op = hpb_op(HPB_OP_ALLOCATE);
            HpbName name = 1 + (HpbName)(i < 3000 ? i : pick(random, 3000));
            HpbResult x, y;
            op.value = 1 + pick(random, 24);
            if (hpb_heap_name(walked, name).kind == HPB_VALUE_POINTER)
                op = (HpbOp){HPB_OP_FREE, .target = HPB_NAME_NONE, .place_name = name};
            else
                op.target = name;
            hpb_heap_apply(walked, &op, NULL, &x);
            hpb_heap_apply(indexed, &op, NULL, &y);
            g_assert_cmpint(x.value.number, ==, y.value.number);
            g_assert_cmpint(x.searched, ==, y.searched);
        }
        g_assert_cmpint(hpb_heap_check(indexed), ==, HPB_FAULT_NONE);
    }
}

/* Writes out what a value leads to with no address in it, numbering blocks as they are met. */
static void write_graph(GString *text, const HpbSurvey *survey, HpbValue start, GArray *met) {
    g_autoptr(GArray) pending =
        g_array_append_val(g_array_new(FALSE, FALSE, sizeof(HpbValue)), start);
    for (guint next = 0; next < pending->len; next++) {
        HpbValue value = g_array_index(pending, HpbValue, next);
        const HpbBlock *block = hpb_survey_target(survey, value);
        guint number = 0;
        while (block && number < met->len && g_array_index(met, HpbBlockId, number) != block->id)
            number++;
        g_string_append_printf(text, " %d:%u+%jd", value.kind, number,
                               block                             ? value.number - block->address
                               : value.kind == HPB_VALUE_INTEGER ? value.number
                                                                 : 0);
        if (!block || number < met->len)
            continue;
        g_array_append_val(met, block->id);
        g_autoptr(GArray) fields = hpb_heap_fields(survey->heap, block->id, 0, G_MAXUINT);
        for (guint i = 0; i < fields->len; i++) {
            g_string_append_printf(text, "[%jd]", g_array_index(fields, HpbField, i).index);
            g_array_append_val(pending, g_array_index(fields, HpbField, i).value);
        }
    }
}

static char *reachable_graph(const HpbHeap *heap, int64_t *count) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    g_autoptr(GArray) met = g_array_new(FALSE, FALSE, sizeof(HpbBlockId)),
                      bindings = hpb_heap_bindings(heap, true);
    GString *text = g_string_new(NULL);
    g_autoptr(GArray) set = hpb_heap_root_set(heap);
    write_graph(text, survey, hpb_heap_name(heap, HPB_NAME_ROOT), met);
    for (guint i = 0; i < set->len; i++)
        write_graph(text, survey, g_array_index(set, HpbValue, i), met);
    for (guint i = 0; i < bindings->len && survey->settings->roots == HPB_ROOTS_NAMES; i++)
        write_graph(text, survey, g_array_index(bindings, HpbBinding, i).value, met);
    *count = met->len;
    return g_string_free(text, FALSE);
}

static char *collect_and_compare(HpbHeap *heap, HpbNames *names) {
    int64_t reachable, kept;
    if (hpb_heap_is_collecting(heap))
        apply_text(heap, names, "collect finish", NULL); /* which need not be exact */
    g_autofree char *before = reachable_graph(heap, &reachable);
    g_assert_cmpint(apply_text(heap, names, "collect", NULL).status, ==, HPB_STATUS_OK);
    g_autofree char *after = reachable_graph(heap, &kept);
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    g_assert_cmpstr(before, ==, after);
    g_assert_cmpint(hpb_heap_metrics(heap).live_blocks, ==, reachable);
    g_assert_cmpint(survey->garbage, ==, 0);
    g_assert_cmpint(hpb_heap_check(heap), ==, HPB_FAULT_NONE);
    return g_steal_pointer(&after);
}

static void test_collection_is_exact(void) {
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        HpbSettings settings = random_settings(random);
        settings.stack_request = 0; /* stacked blocks are roots that no name shows */
        g_autoptr(HpbHeap) heap = hpb_heap_new(&settings);
        g_autoptr(HpbNames) names = names_for(&settings);
        for (int i = 1; i <= OPERATIONS; i++) {
            g_autofree char *statement = random_statement(random, &settings);
            apply_text(heap, names, statement, NULL);
            if (i % 30 == 0)
                g_free(collect_and_compare(heap, names));
        }
    }
}

static char *build_and_collect(guint32 seed, uint32_t collector) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    HpbSettings settings = hpb_machine_find("managed", NULL)->settings;
    settings.size = 400;
    settings.nursery = 24;
    settings.roots = HPB_ROOTS_NAMES;
    settings.collector = collector;
    g_autoptr(HpbHeap) heap = hpb_heap_new(&settings);
    g_autoptr(HpbNames) names = names_for(&settings);
    for (int i = 0; i < 160; i++) {
        int a = i < 8 ? i : pick(random, 8), b = pick(random, 8),
            choice = i < 8 ? 0 : pick(random, 5);
        g_autofree char *statement =
            choice == 0   ? g_strdup_printf("n%d = malloc(3)", a)
            : choice == 1 ? g_strdup_printf("n%d[%d] = %d", a, b % 3, i)
                          : g_strdup_printf("n%d[%d] = n%d + %d", a, choice - 2, b, i % 2);
        g_assert_cmpint(apply_text(heap, names, statement, NULL).status, ==, HPB_STATUS_OK);
        g_assert_cmpint(hpb_heap_check(heap), ==, HPB_FAULT_NONE);
    }
    return collect_and_compare(heap, names);
}

static void test_collectors_keep_one_graph(void) {
    for (guint32 seed = 0; seed < 100; seed++) {
        g_autofree char *expected = build_and_collect(seed, 0);
        for (uint32_t collector = 1; hpb_collector_class(collector); collector++) {
            g_autofree char *graph = build_and_collect(seed, collector);
            g_assert_cmpstr(graph, ==, expected);
        }
    }
}

static void test_cells_collection_is_exact(void) {
    const HpbSettings *settings = &hpb_machine_find("cells", NULL)->settings;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(HpbHeap) heap = hpb_heap_new(settings);
    g_autoptr(HpbNames) names = names_for(settings);
    int64_t deleted = 0;
    for (int i = 0; i < 3000; i++) {
        g_autofree char *statement = random_statement(random, settings);
        HpbResult result = apply_text(heap, names, statement, NULL);
        if (result.cause == HPB_CAUSE_NO_CELL)
            g_assert_cmpint(result.number, ==, deleted);
        if (result.collected)
            g_assert_cmpint(result.reclaimed_blocks, ==, deleted);
        deleted =
            result.collected ? 0 : deleted + (*statement == 'd' && result.status == HPB_STATUS_OK);
        g_assert_cmpint(hpb_heap_check(heap), ==, HPB_FAULT_NONE);
    }
}

static void test_long_chain(void) {
    const int length = 300000;
    for (uint32_t collector = 0; hpb_collector_class(collector); collector++) {
        HpbSettings settings = hpb_machine_find("managed", NULL)->settings;
        settings.size = 2000000;
        settings.collector = collector;
        g_autoptr(HpbHeap) heap = hpb_heap_new(&settings);
        g_autoptr(HpbNames) names = names_for(&settings);
        g_autoptr(GArray) link =
            hpb_parse_prompt("p = malloc(1); p[0] = root; root = p", names, &settings, NULL);
        HpbResult result;
        for (int i = 0; i < 3 * length; i++)
            hpb_heap_apply(heap, &g_array_index(link, HpbStatement, i % 3).op, NULL, &result);
        g_assert_cmpint(apply_text(heap, names, "collect", NULL).reclaimed_blocks, ==, 0);
        g_assert_cmpint(hpb_heap_metrics(heap).live_blocks, ==, length);
        apply_text(heap, names, "root = null", NULL);
        apply_text(heap, names, "collect", NULL);
        g_assert_cmpint(hpb_heap_metrics(heap).live_blocks, ==, 0);
    }
}

static void test_every_step_has_a_sentence(void) {
    HpbSettings settings = hpb_settings_default();
    g_autoptr(HpbNames) names = names_for(&settings);
    for (HpbStepKind kind = 0; kind <= HPB_STEP_DONE; kind++) {
        if (kind == HPB_STEP_OWN || kind == HPB_STEP_STORE || kind == HPB_STEP_DONE)
            continue; /* these have their words from elsewhere */
        g_autofree char *sentence =
            hpb_step_sentence((HpbVoice){&settings, names}, &(HpbStep){kind, .count = 2});
        g_assert_true(g_str_has_suffix(sentence, "."));
        g_assert_null(strchr(sentence, '{'));
    }
}

static void test_every_cause_has_a_sentence(void) {
    HpbSettings settings = hpb_settings_default();
    g_autoptr(HpbNames) names = names_for(&settings);
    HpbOp op = hpb_op(HPB_OP_STATUS);
    for (HpbCause cause = HPB_CAUSE_NONE + 1; cause < HPB_N_CAUSES; cause++) {
        if (cause == HPB_CAUSE_MISHAP) /* which has a test of its own */
            continue;
        g_autofree char *sentence = hpb_cause_message(
            (HpbVoice){&settings, names}, &op,
            &(HpbResult){.cause = cause, .reason = "why", .label = {HPB_NAME_NONE, 1}});
        g_assert_true(g_str_has_suffix(sentence, "."));
        g_assert_null(strchr(sentence, '{'));
    }
}

static void test_every_mishap_has_a_sentence(void) {
    g_autoptr(HpbTranscript) transcript =
        hpb_transcript_new(&(HpbLabTraits){"mm.c", "mm_", .pointer = 8, .align = 8});
    for (HpbMishapKind kind = HPB_MISHAP_NONE + 1; kind < HPB_N_MISHAP_KINDS; kind++) {
        transcript->mishap.kind = kind;
        g_autofree char *sentence = hpb_mishap_text(transcript, "b");
        g_assert_true(g_str_has_suffix(sentence, "."));
        g_assert_null(strchr(sentence, '{'));
        g_assert_nonnull(hpb_mishap_word(kind));
    }
}

static void test_counters_saturate(void) {
    for (uint32_t collector = 0; hpb_collector_class(collector); collector++) {
        HpbSettings settings = hpb_settings_default();
        settings.size = HPB_MAX_ADDRESS;
        settings.collector = collector;
        g_autoptr(HpbHeap) heap = hpb_heap_new(&settings);
        g_autoptr(HpbNames) names = names_for(&settings);
        HpbMetrics before = {0};
        apply_text(heap, names, "a = malloc(0x1000000000000000)", NULL);
        for (int i = 0; i < 20; i++) {
            apply_text(heap, names, "collect", NULL);
            HpbMetrics after = hpb_heap_metrics(heap);
            g_assert_cmpint(after.words_marked, >=, before.words_marked);
            g_assert_cmpint(after.words_swept, >=, before.words_swept);
            g_assert_cmpint(after.words_copied, >=, before.words_copied);
            before = after;
        }
        /* Each collection has marked or copied 2^60. */
        g_assert_cmpint(MAX(before.words_marked, before.words_copied), ==, INT64_MAX);
    }
}

static void test_new_layout_remembers_errors(void) {
    static const char *const layouts[] = {"holes 10 20", "set size 50", "set fit best"};
    for (guint i = 0; i < G_N_ELEMENTS(layouts); i++) {
        HpbSettings settings = hpb_settings_default();
        g_autoptr(HpbHeap) heap = hpb_heap_new(&settings);
        g_autoptr(HpbNames) names = names_for(&settings);
        apply_text(heap, names, "status", NULL);
        apply_text(heap, names, "free(x)", NULL);
        g_assert_cmpint(apply_text(heap, names, layouts[i], NULL).status, ==, HPB_STATUS_OK);
        g_assert_cmpint(hpb_heap_metrics(heap).errors, ==, 1);
        g_assert_cmpint(hpb_heap_metrics(heap).first_error, ==, 2);
    }
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_test_add_func("/engine/any-settings", test_any_settings);
    g_test_add_func("/engine/every-machine", test_every_machine);
    g_test_add_func("/engine/bookkeepings-agree", test_bookkeepings_agree);
    g_test_add_func("/engine/index-against-walk", test_index_against_walk);
    g_test_add_func("/engine/collection-is-exact", test_collection_is_exact);
    g_test_add_func("/engine/collectors-keep-one-graph", test_collectors_keep_one_graph);
    g_test_add_func("/engine/cells-collection-is-exact", test_cells_collection_is_exact);
    g_test_add_func("/engine/long-chain", test_long_chain);
    g_test_add_func("/engine/counters-saturate", test_counters_saturate);
    g_test_add_func("/engine/new-layout-remembers-errors", test_new_layout_remembers_errors);
    g_test_add_func("/engine/every-step-has-a-sentence", test_every_step_has_a_sentence);
    g_test_add_func("/engine/every-cause-has-a-sentence", test_every_cause_has_a_sentence);
    g_test_add_func("/engine/every-mishap-has-a-sentence", test_every_mishap_has_a_sentence);
    return g_test_run();
}
