/* What machine glibc says, refuses and draws, and that anything may be done to it. */
#include "hpb-exercise.h"
#include "hpb-json.h"
#include "hpb-layout.h"
#include "hpb-report.h"
#include "support.h"

#define FULL_TCACHE                                                                                \
    "machine glibc; set tcache-count 2\n"                                                          \
    "a = malloc(24); b = malloc(24); c = malloc(24); d = malloc(2000); e = malloc(0)\n"            \
    "m = malloc(200000); free(d); free(a); free(b); free(c)\n"

static HpbModel *model_of(const char *text) {
    HpbModel *model = hpb_model_new();
    hpb_model_start(model, text, NULL, false);
    wait_for(model);
    return model;
}

static bool shows(const HpbScene *scene, const char *text) {
    for (guint i = 0; i < scene->items->len; i++) {
        PangoLayout *layout = g_array_index(scene->items, HpbItem, i).layout;
        if (layout && g_str_equal(pango_layout_get_text(layout), text))
            return true;
    }
    return false;
}

static void test_report(void) {
    g_autoptr(HpbModel) model = model_of(FULL_TCACHE);
    const HpbMoment *moment = hpb_model_get_moment(model);
    g_autofree char *report = hpb_report_state(moment->heap, moment->names);
    static const char *const lines[] = {
        "0x0     0x291  the tcache itself\n", "0x2d0      0x21  fast bin 0x20\n",
        "0xad0      0x20  in use  e\n", "0x31002  in use  m  (mapped)\n",
        "tcache 0x20: 0x2b0 -> 0x290\nfast bin 0x20: 0x2d0\nunsorted bin: 0x2f0\n"};
    for (guint i = 0; i < G_N_ELEMENTS(lines); i++)
        g_assert_nonnull(strstr(report, lines[i]));
    g_autofree char *json = hpb_json_text(hpb_json_state(moment->heap, moment->names), false);
    g_assert_nonnull(strstr(json, "\"mapped\":true"));
}

static void test_drawing(void) {
    static const char *const texts[] = {"0x291",     "0x7e1",       "0x31002",  "the tcache itself",
                                        "top chunk", "tcache 0x20", "2 chunks", "e = 0xae0",
                                        "0x21000"};
    g_autoptr(HpbModel) model = model_of(FULL_TCACHE);
    const HpbMoment *moment = hpb_model_get_moment(model);
    for (int width = 360; width < 1400; width += 170) {
        HpbView view = hpb_view(width);
        g_autoptr(HpbScene) scene = hpb_layout(moment, &view);
        g_assert_cmpfloat(scene->width, <=, width);
        for (guint i = 0; i < G_N_ELEMENTS(texts); i++)
            g_assert_true(shows(scene, texts[i]));
    }
    g_autofree char *tooltip = hpb_describe(moment, HPB_REGION_HEAP, 0xad0);
    g_assert_nonnull(strstr(tooltip, "Size word 0x20: PREV_INUSE is clear"));
}

typedef struct {
    HpbObserver observer;
    const HpbNames *names;
    GString *said;
} Listener;

/* At every step the heap can be drawn, and the step has a sentence. */
static void hear(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    Listener *self = (Listener *)observer;
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    HpbView view = hpb_view(700);
    view.compact = self->said->len % 4 == 0;
    hpb_scene_free(
        hpb_layout(&(HpbMoment){heap, survey, .names = self->names, .step = *step}, &view));
    if (step->kind == HPB_STEP_DONE)
        return;
    g_autofree char *sentence = hpb_step_sentence(hpb_voice(heap, self->names), step);
    g_assert_null(strchr(sentence, '{'));
    g_string_append(self->said, sentence);
}

static char *any_statement(GRand *random, const HpbSettings *settings) {
    static const int sizes[] = {0,    24,   24,    24,     200,    200,   1100,
                                1100, 9000, 70000, 120000, 140000, 900000};
    int size = sizes[pick(random, G_N_ELEMENTS(sizes))], name = 'a' + pick(random, 10);
    switch (pick(random, 9)) {
    case 0:
        return random_statement(random, settings);
    case 1:
        return g_strdup_printf("%c = realloc(%c, %d)", name, name, size);
    case 2:
        return g_strdup_printf("%c = calloc(1, %d)", name, size);
    case 3:
    case 4:
    case 5:
        return g_strdup_printf("free(%c)", name);
    default:
        return g_strdup_printf("%c = malloc(%d)", name, size);
    }
}

static void test_anything_may_happen(void) {
    static const char *const reasons[] = {"holds 1 already, so the chunk goes to a fast bin",
                                          "hands out its newest",
                                          "moves there",
                                          "consolidates",
                                          "sorted into its small bin",
                                          "fits exactly",
                                          "is the last remainder",
                                          "the best fit",
                                          "cut from the top",
                                          "break moves up",
                                          "break moves down",
                                          "mapping of its own",
                                          "threshold moves up",
                                          "remapped"};
    g_autoptr(GString) said = g_string_new(NULL);
    for (guint32 seed = 0; seed < 24; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        HpbSettings settings = hpb_machine_find("glibc", NULL)->settings;
        settings.tcache_count = seed % 4 ? 1 : 0;
        settings.mmap_threshold = seed % 11 == 5 ? 0 : HPB_UNSET;
        settings.collector = seed % 8;
        if (!hpb_algorithm(HPB_SETTING_COLLECTOR, settings.collector) ||
            hpb_settings_conflict(&settings).reason)
            settings.collector = 0;
        g_autoptr(HpbHeap) heap = hpb_heap_new(&settings);
        g_autoptr(HpbNames) names = names_for(&settings);
        Listener listener = {{hear}, names, said};
        for (int i = 0; i < 120; i++) {
            g_autofree char *statement = any_statement(random, &settings);
            apply_text(heap, names, statement, &listener.observer);
            if (hpb_heap_check(heap))
                g_error("seed %u, statement %d: %s", seed, i, statement);
        }
    }
    for (guint i = 0; i < G_N_ELEMENTS(reasons); i++)
        if (!strstr(said->str, reasons[i]))
            g_test_fail_printf("no step says “%s”", reasons[i]);
}

static void test_refusals(void) {
    static const char *const refused[] = {
        "set fit best", "set size 1000",   "set header 8",
        "set base 8",   "set rescue grow", "set collector copying",
        "compact",      "holes 100 200",   "a = malloc(-1)"};
    const HpbSettings *settings = &hpb_machine_find("glibc", NULL)->settings;
    g_autoptr(HpbHeap) heap = hpb_heap_new(settings);
    g_autoptr(HpbNames) names = names_for(settings);
    for (guint i = 0; i < G_N_ELEMENTS(refused); i++)
        g_assert_cmpint(apply_text(heap, names, refused[i], NULL).status, ==, HPB_STATUS_ERROR);
    g_assert_cmpint(hpb_heap_metrics(heap).heap_size, ==, 0);
    g_assert_cmpint(apply_text(heap, names, "a = malloc(24)", NULL).value.number, ==, 672);
    g_assert_cmpint(hpb_heap_metrics(heap).heap_size, ==, 135168);
    g_assert_cmpint(apply_text(heap, names, "a = realloc(a, 0)", NULL).value.kind, ==,
                    HPB_VALUE_NULL);
    g_assert_cmpint(hpb_heap_metrics(heap).live_blocks, ==, 0);
}

static void test_exercises(void) {
    const HpbMachine *machine = hpb_machine_find("glibc", NULL);
    for (uint64_t seed = 1; seed <= 5; seed++) {
        HpbLesson missing;
        g_free(hpb_exercise_text(machine, &machine->settings, seed, 0, &missing));
        g_assert_cmpint(missing, ==, 0);
    }
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_test_add_func("/glibc/report", test_report);
    g_test_add_func("/glibc/drawing", test_drawing);
    g_test_add_func("/glibc/refusals", test_refusals);
    g_test_add_func("/glibc/exercises", test_exercises);
    g_test_add_func("/glibc/anything-may-happen", test_anything_may_happen);
    return g_test_run();
}
