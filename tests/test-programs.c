/* How a real program's run is shown: its numbers, its peak, its map and its chart. */
#include "hpb-analysis-tables.h"
#include "hpb-charts.h"
#include "hpb-layout.h"
#include "hpb-listing.h"
#include "hpb-load.h"
#include "hpb-trace.h"
#include "support.h"

#define NBSP "\u00a0" /* GLib puts it before a unit */

static HpbScript *load(const char *log) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GInputStream) stream =
        g_memory_input_stream_new_from_data(log, (gssize)strlen(log), NULL);
    g_autoptr(HpbSource) source = hpb_source_new(stream, NULL, &error);
    HpbScript *script = hpb_load_script(source, NULL, NULL, &error);
    g_assert_no_error(error);
    return script;
}

static HpbTimeline *run(const HpbSurveySourceClass *source, const char *log) {
    g_autoptr(HpbScript) script = load(log);
    return hpb_timeline_new_from(source, script, &script->settings, NULL);
}

/* 0x1e80000 is 30.5 × 2^20, or 31981568. */
static void test_large_sizes(void) {
    g_autoptr(HpbTimeline) timeline = run(&hpb_recorded_source, "= Start\n+ 0x10000 0x1e80000\n");
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    g_assert_cmpstr(hpb_size_text(moment, HPB_MEASURE_BLOCK, 10239).text, ==, "10239");
    g_assert_cmpstr(hpb_size_text(moment, HPB_MEASURE_BLOCK, 10240).text, ==, "10.0" NBSP "KiB");
    g_autofree char *tooltip = hpb_describe(moment, HPB_REGION_HEAP, 0);
    g_assert_true(g_str_has_prefix(tooltip, "Block at 0x10000, size 31981568 (30.5" NBSP "MiB)"));
    HpbListing totals = {HPB_ROWS_TOTALS};
    hpb_listing_gather(&totals, timeline);
    HpbRowContent row = hpb_listing_row(&totals, timeline, 0);
    g_assert_cmpstr(row.texts[1], ==, "30.5" NBSP "MiB");
    g_assert_true(g_str_has_suffix(row.tooltip, "\n31981568 bytes"));
    hpb_row_content_clear(&row);
    hpb_listing_clear(&totals);
}

static void test_scenarios_stay_exact(void) {
    g_autoptr(HpbTimeline) timeline = run(&hpb_simulation_source, "machine csapp\nmalloc(8)\n");
    g_assert_cmpstr(hpb_size_text(hpb_timeline_moment(timeline), HPB_MEASURE_BLOCK, 31981568).text,
                    ==, "31981568");
}

/* glibc's first chunk of 0x20 follows the tcache's own, of 0x290. */
static void test_hexadecimal(void) {
    g_autoptr(HpbTimeline) timeline = run(&hpb_simulation_source, "machine glibc; a = malloc(24)");
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    g_autofree char *sentence = hpb_moment_sentence(moment),
                    *tooltip = hpb_describe(moment, HPB_REGION_HEAP, 0x2a0);
    g_assert_nonnull(strstr(sentence, "a = 0x2a0: a block of 0x20 at 0x290."));
    g_assert_nonnull(strstr(tooltip, "size 0x20"));
    g_assert_nonnull(strstr(tooltip, "requested 24"));
}

static guint peak_of(const char *log) {
    g_autoptr(HpbScript) script = load(log);
    return script->recording->peak.position;
}

/* Live bytes go 100, 150, 50, 150, 0; then 10, 30, 80, 70; and then stay 0. */
static void test_peak(void) {
    g_assert_cmpuint(peak_of("a 0 100\na 1 50\nf 0\nr 1 150\nf 1\n"), ==, 2);
    g_assert_cmpuint(peak_of("a 0 10\na 1 20\nr 1 70\nf 0\n"), ==, 3);
    g_assert_cmpuint(peak_of("a 0 0\nf 0\n"), ==, 0);
}

static void place(HpbModel *model, const char *label) {
    guint current;
    g_autoptr(GArray) placements = hpb_model_get_placements(model, &current);
    for (guint i = 0; i < placements->len; i++)
        if (g_str_equal(g_array_index(placements, HpbPlacement, i).label, label))
            hpb_model_place(model, &g_array_index(placements, HpbPlacement, i));
    wait_for(model);
    g_autoptr(GArray) after = hpb_model_get_placements(model, &current);
    g_assert_cmpstr(g_array_index(after, HpbPlacement, current).label, ==, label);
}

static HpbModel *opened(const char *text, const HpbOverrides *overrides) {
    g_autoptr(GFile) file = scratch_file("program");
    HpbModel *model = hpb_model_new();
    g_assert_true(hpb_file_save(file, text, strlen(text), NULL));
    hpb_model_open_with(model, file, overrides);
    wait_for(model);
    return model;
}

static const char small_log[] = "= Start\n+ 0x1000 0x40\n+ 0x1050 0x10\n- 0x1000\n- 0x1050\n";

static void test_opening(void) {
    g_autoptr(HpbModel) model = opened(small_log, NULL);
    g_assert_true(hpb_model_is_recorded(model));
    g_assert_cmpuint(hpb_model_get_moment(model)->position, ==, 2);
    hpb_model_seek(model, 3, HPB_WHOLE_OP);
    guint current;
    g_autoptr(GArray) placements = hpb_model_get_placements(model, &current);
    for (guint i = 1; i < placements->len; i++) {
        place(model, g_array_index(placements, HpbPlacement, i).label);
        g_assert_nonnull(hpb_model_get_moment(model)->heap);
        g_assert_cmpuint(hpb_model_get_moment(model)->position, ==, 3);
        g_assert_cmpint(hpb_model_get_moment(model)->metrics.live_requested, ==, 0x10);
    }
    place(model, "As recorded");
    g_assert_cmpint(hpb_model_perform(model, "malloc(1)", NULL, NULL), ==, HPB_REFUSED);
    g_assert_cmpint(hpb_model_perform(model, "set fit first", NULL, NULL), ==, HPB_PERFORMED);
    wait_for(model);
    g_assert_false(hpb_model_is_recorded(model));
    hpb_model_undo(model);
    wait_for(model);
    g_assert_true(hpb_model_is_recorded(model));
}

static void test_overrides(void) {
    static const HpbChange best = {HPB_SETTING_FIT, HPB_FIT_BEST};
    static HpbOverrides overrides = {NULL, &best, 1};
    overrides.machine = hpb_machine_find("explicit", NULL);
    for (const char *const *text = (const char *[]){small_log, "machine csapp\nmalloc(8)\n", NULL};
         *text; text++) {
        g_autoptr(HpbModel) model = opened(*text, &overrides);
        g_assert_false(hpb_model_is_recorded(model));
        g_assert_cmpstr(hpb_model_get_machine(model)->name, ==, "explicit");
        g_assert_cmpint(hpb_model_get_moment(model)->survey->settings->fit, ==, HPB_FIT_BEST);
    }
}

/* Returns the scene's texts, each between bars. */
static char *texts_of(const HpbScene *scene) {
    GString *text = g_string_new("|");
    for (guint i = 0; i < scene->items->len; i++)
        if (g_array_index(scene->items, HpbItem, i).layout)
            g_string_append_printf(
                text, "%s|", pango_layout_get_text(g_array_index(scene->items, HpbItem, i).layout));
    return g_string_free(text, FALSE);
}

static HpbScene *drawn(HpbTimeline *timeline, bool compact) {
    HpbView view = hpb_view(800);
    view.compact = compact;
    return hpb_layout(hpb_timeline_moment(timeline), &view);
}

/* 200 blocks fill 0x102a0..0x1caa0. Rows of 0x1000 take 13, and the far block one more. */
static void test_map_rows(void) {
    g_autoptr(GString) log = g_string_new("= Start\n+ 0x4001caa0 0x100\n");
    for (int i = 0; i < 200; i++)
        g_string_append_printf(log, "+ %#x 0x100\n", 0x102a0 + i * 0x100);
    g_autoptr(HpbTimeline) timeline = run(&hpb_recorded_source, log->str);
    g_autoptr(HpbScene) scene = drawn(timeline, false);
    g_autofree char *texts = texts_of(scene);
    g_assert_true(g_str_has_prefix(texts, "|0x10000|0x11000|0x12000|"));
    g_assert_nonnull(strstr(texts, "|0x1c000|1.0" NBSP "GiB between regions|0x4001c000|"));
}

/* However many regions and large blocks there are, every block can be pointed at. */
static void test_nothing_is_lost(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 60; round++) {
        g_autoptr(GString) log = g_string_new("= Start\n");
        int64_t at = 0x1010;
        for (int i = 1 + pick(random, 300); i > 0; i--) {
            int size = pick(random, 60) ? 1 + pick(random, 200) : 1 << (12 + pick(random, 16));
            g_string_append_printf(log, "+ %#jx %#x\n", at, size);
            at += size + (pick(random, 2 + round * 2) ? pick(random, 64)
                                                      : INT64_C(1) << (16 + pick(random, 20)));
        }
        g_autoptr(HpbTimeline) timeline =
            run(round % 5 == 4 ? &hpb_simulation_source : &hpb_recorded_source, log->str);
        g_autoptr(HpbScene) scene = drawn(timeline, round % 2);
        const HpbSurvey *survey = hpb_timeline_moment(timeline)->survey;
        g_assert_cmpfloat(scene->width, <=, 800);
        for (uint32_t i = 0; i < survey->n_blocks; i++)
            g_assert_true(hpb_scene_locate(scene, survey->blocks[i].address, &(HpbPoint){0}));
    }
}

static double narrowest_region(const HpbScene *scene) {
    double least = G_MAXDOUBLE;
    for (guint i = 0; i < scene->regions->len; i++)
        least = MIN(least, g_array_index(scene->regions, HpbRegion, i).rect.width);
    return least;
}

static void test_no_slivers(void) {
    static const char *const runs[] = {"a 0 24\na 1 1000000\na 2 24\nf 1\n",
                                       "a 0 24\na 1 1000000\na 2 24\n",
                                       "machine csapp; set size 100000; a = malloc(24); b = "
                                       "malloc(90000); c = malloc(24); free(b)",
                                       "machine managed; set size 100000; set collector copying; a "
                                       "= malloc(4); root = a; collect"};
    for (guint i = 0; i < G_N_ELEMENTS(runs); i++) {
        g_autoptr(HpbTimeline) timeline = run(&hpb_simulation_source, runs[i]);
        g_autoptr(HpbScene) scene = drawn(timeline, false);
        g_assert_cmpfloat(narrowest_region(scene), >=, 25);
    }
}

/* The peak is one operation of 6,001, and so between the chart's samples. */
static void test_chart(void) {
    g_autoptr(GString) log = g_string_new("a 0 8\na 1 31981560\nf 1\n");
    for (int i = 0; i < 2999; i++)
        g_string_append(log, "a 1 8\nf 1\n");
    g_autoptr(HpbTimeline) timeline = run(&hpb_simulation_source, log->str);
    g_autoptr(HpbScene) scene = hpb_time_chart(timeline, 0, 600, 132);
    g_autofree char *texts = texts_of(scene);
    g_assert_true(g_str_has_prefix(texts, "|0|10 MiB|20 MiB|30 MiB|100 %|0 %|0|1000|2000|"));
    g_assert_true(g_str_has_suffix(texts, "|Peak: 30.5" NBSP "MiB|"));
    g_autoptr(HpbTable) table = hpb_time_table(timeline);
    g_autofree char *csv = hpb_table_text(table, HPB_FORMAT_CSV),
                    *words = hpb_table_text(table, HPB_FORMAT_MARKDOWN);
    g_assert_true(g_str_has_prefix(csv, "operation,live_requested,heap_size,fragmentation\n"));
    g_assert_true(g_str_has_prefix(words, "| Operation | Live requested | Heap size |"));
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_test_add_func("/programs/large-sizes", test_large_sizes);
    g_test_add_func("/programs/scenarios-stay-exact", test_scenarios_stay_exact);
    g_test_add_func("/programs/hexadecimal", test_hexadecimal);
    g_test_add_func("/programs/peak", test_peak);
    g_test_add_func("/programs/opening", test_opening);
    g_test_add_func("/programs/overrides", test_overrides);
    g_test_add_func("/programs/map-rows", test_map_rows);
    g_test_add_func("/programs/nothing-is-lost", test_nothing_is_lost);
    g_test_add_func("/programs/no-slivers", test_no_slivers);
    g_test_add_func("/programs/chart", test_chart);
    return g_test_run();
}
