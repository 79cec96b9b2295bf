/* How a real program's run is shown: its numbers, its peak, its map and its chart. */
#include "hpb-layout.h"
#include "hpb-listing.h"
#include "hpb-load.h"
#include "hpb-totals.h"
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

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/programs/large-sizes", test_large_sizes);
    g_test_add_func("/programs/scenarios-stay-exact", test_scenarios_stay_exact);
    return g_test_run();
}
