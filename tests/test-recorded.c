/* Every view of a recorded layout, against values worked out by hand. */
#include "hpb-charts.h"
#include "hpb-export.h"
#include "hpb-listing.h"
#include "hpb-trace.h"
#include "support.h"

/* Two regions, of 0x140 and 0x100 bytes. The first four blocks lie 16 bytes apart. */
static const char log_text[] = "+ 0x1000 0x40\n+ 0x1050 0x10\n+ 0x1070 0x80\n+ 0x1100 0x8\n"
                               "+ 0x7f0000000000 0x100\n- 0x1000\n- 0x1070\n"
                               "< 0x1100\n> 0x1120 0x20\n";

static HpbScript *read_log(const char *text) {
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(text, -1, NULL);
    g_autoptr(HpbSource) source = hpb_source_new(stream, NULL, NULL);
    HpbScript *script = hpb_trace_load(source, hpb_trace_detect(source), NULL, NULL);
    g_assert_nonnull(script);
    return script;
}

static void test_zeroed_and_aligned(void) {
    static const char *const logs[] = {
        "calloc(2, 4) = 0x100\nmemalign(32, 8, 0, 0) = 0x200\n_ZnwmSt11align_val_t(8, 64) = "
        "0x300\n",
        "--1-- calloc(2,4) = 0x100\n--1-- memalign(al 32, size 8) = 0x200\n"
        "--1-- _ZnwmSt11align_val_t(size 8, al 64) = 0x300\n"};
    static const int boundaries[] = {0, 5, 6};
    for (guint i = 0; i < G_N_ELEMENTS(logs); i++) {
        g_autoptr(HpbScript) script = read_log(logs[i]);
        for (guint n = 0; n < G_N_ELEMENTS(boundaries); n++) {
            g_assert_cmpint(hpb_script_op(script, n).zeroed, ==, n == 0);
            g_assert_cmpint(hpb_script_op(script, n).boundary, ==, boundaries[n]);
        }
    }
}

static HpbTimeline *recorded_at(const char *text, guint position) {
    g_autoptr(HpbScript) script = read_log(text);
    HpbTimeline *timeline =
        hpb_timeline_new_from(&hpb_recorded_source, script, &script->settings, NULL);
    g_assert_null(hpb_timeline_seek(timeline, position, HPB_WHOLE_OP)->heap);
    return timeline;
}

static void assert_text(char *owned, const char *expected) {
    g_assert_cmpstr(owned, ==, expected);
    g_free(owned);
}

/* Returns a panel's rows as lines, with bars between the columns. */
static char *rows_text(HpbTimeline *timeline, HpbRowsKind kind) {
    HpbListing listing = {kind};
    GString *text = g_string_new(NULL);
    hpb_listing_gather(&listing, timeline);
    for (guint i = 0; i < listing.count; i++) {
        HpbRowContent row = hpb_listing_row(&listing, timeline, i);
        for (int column = 0; column < HPB_ROW_COLUMNS; column++)
            if (row.texts[column])
                g_string_append_printf(text, "%s%s", column ? "|" : "", row.texts[column]);
        hpb_row_content_clear(&row);
        g_string_append_c(text, '\n');
    }
    hpb_listing_clear(&listing);
    return g_string_free(text, FALSE);
}

static char *exported_csv(HpbTimeline *timeline, HpbSubject subject, guint position) {
    g_autoptr(GFile) file = scratch_file("recorded.csv");
    HpbExport request = hpb_export_default();
    char *text;
    request.subject = subject;
    request.to = position;
    g_assert_true(hpb_export(timeline, &request, file, NULL));
    g_assert_true(g_file_load_contents(file, NULL, &text, NULL, NULL, NULL));
    return text;
}

static bool shows_text(const HpbScene *scene, const char *text) {
    for (guint i = 0; i < scene->items->len; i++) {
        PangoLayout *layout = g_array_index(scene->items, HpbItem, i).layout;
        if (layout && g_str_equal(pango_layout_get_text(layout), text))
            return true;
    }
    return false;
}

static void test_metrics(void) {
    g_autoptr(HpbTimeline) timeline = recorded_at(log_text, 7);
    HpbMetrics m = hpb_timeline_moment(timeline)->metrics;
    int64_t found[] = {m.operations, m.live_blocks, m.live_requested, m.peak_requested,
                       m.heap_size,  m.free_blocks, m.free_total,     m.largest_free},
            expected[] = {7,         3, 16 + 8 + 256,  64 + 16 + 128 + 8 + 256,
                          320 + 256, 3, 80 + 160 + 56, 160};
    g_assert_cmpmem(found, sizeof found, expected, sizeof expected);
    g_assert_cmpuint(hpb_timeline_length(timeline), ==, 8);
    g_assert_cmpint(hpb_timeline_metrics(timeline)->live_requested, ==, 16 + 32 + 256);
    hpb_timeline_seek(timeline, 4, HPB_WHOLE_OP);
    assert_text(rows_text(timeline, HPB_ROWS_TOTALS),
                "In use|216\nFree|312\nInternal waste|48\nLargest request that fits|256\n"
                "Fragmentation|18 %\n");
}

static void test_rows(void) {
    g_autoptr(HpbTimeline) timeline = recorded_at(log_text, 7);
    assert_text(rows_text(timeline, HPB_ROWS_HISTORY),
                "Start\nb0 = malloc(64)|→ 0x1000\nb1 = malloc(16)|→ 0x1050\n"
                "b2 = malloc(128)|→ 0x1070\nb3 = malloc(8)|→ 0x1100\n"
                "b4 = malloc(256)|→ 0x7f0000000000\nfree(b0)\nfree(b2)\n"
                "b3 = realloc(b3, 32)|→ 0x1120\n");
    assert_text(rows_text(timeline, HPB_ROWS_POINTERS),
                "b1|0x1050|16\nb3|0x1100|8\nb4|0x7f0000000000|256\n");
    assert_text(rows_text(timeline, HPB_ROWS_FREE_LIST), "0x1000|80\n0x1060|160\n0x1108|56\n");
    assert_text(rows_text(timeline, HPB_ROWS_PINS), "0x1050|16|256\n0x1100|8|224\n");
    g_assert_null(hpb_listing_heading(&(HpbListing){HPB_ROWS_FREE_LIST}, timeline, 2));

    HpbListing pointers = {HPB_ROWS_POINTERS};
    hpb_listing_gather(&pointers, timeline);
    HpbSelection b3 = hpb_selection_at(hpb_timeline_moment(timeline), HPB_REGION_HEAP, 0x104);
    g_assert_cmpuint(hpb_listing_current(&pointers, timeline, b3), ==, 1);
    hpb_listing_clear(&pointers);
}

static void test_sentences(void) {
    g_autoptr(HpbTimeline) timeline = recorded_at(log_text, 0);
    assert_text(hpb_moment_sentence(hpb_timeline_moment(timeline)), "");
    assert_text(hpb_moment_sentence(hpb_timeline_seek(timeline, 8, 0)),
                "b3 = 0x1120, for a request of 32.");
    const HpbMoment *moment = hpb_timeline_seek(timeline, 7, 5);
    g_assert_cmpuint(moment->n_steps, ==, 1);
    g_assert_cmpint(moment->step.address, ==, 0x70);
    g_assert_cmpint(moment->step.size, ==, 128);
    g_autoptr(GPtrArray) sentences = hpb_timeline_sentences(timeline, 10);
    g_assert_cmpuint(sentences->len, ==, 1);
    g_assert_cmpstr(sentences->pdata[0], ==, "The block of 128 at 0x1070 is freed.");
    moment = hpb_timeline_seek(timeline, 5, 0);
    assert_text(hpb_address_text(moment->survey, moment->step.address), "0x7f0000000000");
}

static void test_requests_for_nothing(void) {
    g_autoptr(HpbTimeline) timeline =
        recorded_at("--1-- malloc(0) = 0x40\n--1-- free(0x0)\n--1-- free(0x40)\n", 2);
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    assert_text(hpb_moment_sentence(moment), "Freeing null does nothing.");
    assert_text(hpb_describe(moment, HPB_REGION_HEAP, 0),
                "Block at 0x40, size 1: in use\nb0 = 0x40\nOperation 1 requested 0\n"
                "Internal waste: 1");
    assert_text(hpb_moment_sentence(hpb_timeline_seek(timeline, 3, 0)),
                "The block of 0 at 0x40 is freed.");
}

static void test_descriptions(void) {
    g_autoptr(HpbTimeline) timeline = recorded_at(log_text, 4);
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    const char *b2 = "Block at 0x1070, size 144: in use\nb2 = 0x1070\nOperation 3 requested 128\n"
                     "Internal waste: 16";
    assert_text(hpb_describe(moment, HPB_REGION_HEAP, 0x80), b2);
    assert_text(hpb_describe_plainly(moment, 0x80), b2);
    assert_text(hpb_describe(moment, HPB_REGION_HEAP, 0x110), "Block at 0x1108, size 56: free");
    g_assert_cmpint(hpb_selection_step(moment, HPB_NO_SELECTION, 2).address, ==, 0x50);
}

static void test_tables(void) {
    g_autoptr(HpbTimeline) timeline = recorded_at(log_text, 0);
    assert_text(exported_csv(timeline, HPB_SUBJECT_TIME, 8),
                "operation,live_requested,heap_size,fragmentation\n0,0,576,0.4444\n"
                "1,64,576,0.5000\n2,80,576,0.4667\n3,208,576,0.2381\n4,216,576,0.1795\n"
                "5,472,576,0.0000\n6,408,576,0.4118\n7,280,576,0.4595\n8,304,576,0.2941\n");
    assert_text(exported_csv(timeline, HPB_SUBJECT_HOLES, 7),
                "from,to,holes,total\n32,63,1,56\n64,127,1,80\n128,255,1,160\n");
    assert_text(exported_csv(timeline, HPB_SUBJECT_PINS, 7),
                "address,size,merged,operation\n0x1050,16,256,2\n0x1100,8,224,4\n");
    g_autofree char *blocks = g_strdup_printf(
        "address,size,state,name,requested,next\n0x1000,80,free,,,\n0x1050,16,used,b1,16,\n"
        "0x1060,192,free,,,\n0x1120,32,used,b3,32,\n0x1140,%jd,reserved,,,\n"
        "0x7f0000000000,256,used,b4,256,\n",
        INT64_C(0x7f0000000000) - 0x1140);
    assert_text(exported_csv(timeline, HPB_SUBJECT_HEAP, 8), blocks);

    g_autoptr(GFile) file = scratch_file("words.csv");
    g_autoptr(GError) error = NULL;
    HpbExport request = hpb_export_default();
    request.words = true;
    g_assert_false(hpb_export(timeline, &request, file, &error));
    g_assert_error(error, HPB_INPUT_ERROR, HPB_INPUT_ERROR_INVALID);
}

/* The map starts in a hole and ends in b4, which is full, has a size of 2^8 on a scale from 2^4
 * to 2^12, and has lived for three of eight operations. */
static void test_map(void) {
    static const int shades[] = {
        [HPB_COLOUR_BY_STATE] = 7, [HPB_COLOUR_BY_SIZE] = 4, [HPB_COLOUR_BY_AGE] = 3};
    g_autoptr(HpbTimeline) timeline = recorded_at(log_text, 8);
    HpbView view = hpb_view(800);
    view.compact = true;
    for (view.colouring = 0; view.colouring < G_N_ELEMENTS(shades); view.colouring++) {
        g_autoptr(HpbScene) scene = hpb_layout(hpb_timeline_moment(timeline), &view);
        int first = -1, last = -1;
        for (guint i = 0; i < scene->items->len; i++) {
            const HpbItem *item = &g_array_index(scene->items, HpbItem, i);
            if (item->shape == HPB_SHAPE_SHADES) {
                first = first < 0 ? item->shades[0] : first;
                last = item->shades[item->divisions - 1];
            }
        }
        g_assert_cmpint(first, ==, HPB_INK_FREE);
        g_assert_cmpint(last, ==, HPB_INK_RAMP + shades[view.colouring]);
        g_assert_true(shows_text(scene, "0x1000"));
    }
}

static void test_drawings(void) {
    g_autoptr(HpbTimeline) timeline = recorded_at(log_text, 7);
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    HpbView view = hpb_view(900);
    view.graph = view.hides_garbage = true; /* a log has neither pointers nor garbage */
    g_autoptr(HpbScene) blocks = hpb_layout(moment, &view),
                        holes = hpb_hole_chart(moment->survey, 400),
                        chart = hpb_time_chart(timeline, 7, 600, 200);
    g_assert_true(shows_text(blocks, "160 free") && shows_text(blocks, "0x1060"));
    g_assert_true(shows_text(blocks, "b4 = 0x7f0000000000"));
    g_assert_true(blocks->looks & 1U << HPB_LOOK_CHANGED);
    g_assert_true(shows_text(holes, "≥32") && shows_text(holes, "≥128") &&
                  !shows_text(holes, "≥256"));
    g_assert_true(shows_text(chart, "500 B") && shows_text(chart, "8"));
    HpbPoint point;
    int64_t address;
    g_assert_true(hpb_scene_locate(blocks, 0x58, &point));
    g_assert_nonnull(hpb_scene_hit(blocks, point.x, point.y, &address));
    g_assert_cmpint(hpb_selection_at(moment, HPB_REGION_HEAP, address).address, ==, 0x50);
}

static void test_series(void) {
    g_autoptr(HpbTimeline) timeline = recorded_at(log_text, 0);
    g_autoptr(GFile) series = scratch_file("series.png"), last = scratch_file("series-008.png"),
                     report = scratch_file("report.pdf");
    HpbExport request = hpb_export_default();
    request.kind = HPB_EXPORT_SERIES;
    g_assert_true(hpb_export(timeline, &request, series, NULL) && g_file_query_exists(last, NULL));
    g_assert_true(hpb_export(timeline, &request, report, NULL) &&
                  g_file_query_exists(report, NULL));
    request.kind = HPB_EXPORT_SLIDES;
    g_autoptr(HpbPages) slides = hpb_export_pages(timeline, &request, NULL);
    g_assert_cmpuint(hpb_pages_count(slides), ==, 9);
}

enum { SLOTS = 40, SLOT_SIZE = 256, SLOT_BASE = 0x5000, CALLS = 600 };

/* Fills in the size of the block in each slot after each call, or 0, and returns their log. */
static char *random_log(GRand *random, int sizes[CALLS + 1][SLOTS]) {
    GString *text = g_string_new(NULL);
    for (int i = 1; i <= CALLS; i++) {
        int *now = memcpy(sizes[i], sizes[i - 1], sizeof sizes[i]);
        int from = pick(random, SLOTS), to = pick(random, SLOTS),
            size = 1 + pick(random, SLOT_SIZE);
        bool moves = now[from] && (to == from || !now[to]);
        if (moves)
            g_string_append_printf(text, "< %#x\n> %#x %#x\n", SLOT_BASE + from * SLOT_SIZE,
                                   SLOT_BASE + to * SLOT_SIZE, size);
        else if (now[from])
            g_string_append_printf(text, "- %#x\n", SLOT_BASE + from * SLOT_SIZE);
        else
            g_string_append_printf(text, "+ %#x %#x\n", SLOT_BASE + from * SLOT_SIZE, size);
        now[from] = now[from] ? 0 : size;
        now[to] = moves ? size : now[to];
    }
    return g_string_free(text, FALSE);
}

static void test_seeks_in_any_order(void) {
    static int sizes[CALLS + 1][SLOTS];
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree char *text = random_log(random, sizes);
    g_autoptr(HpbTimeline) timeline = recorded_at(text, 0);
    for (int round = 0, position = 0; round < 500; round++) {
        position = round % 4 ? position + pick(random, 20) : pick(random, CALLS);
        position = MIN(position, CALLS);
        const HpbMoment *moment = hpb_timeline_seek(timeline, (guint)position, HPB_WHOLE_OP);
        const HpbSurvey *survey = moment->survey;
        int found[SLOTS] = {0};
        for (const HpbBlock *block = survey->blocks; block < survey->blocks + survey->n_blocks;
             block++)
            if (block->state == HPB_BLOCK_USED)
                found[(hpb_survey_unfold(survey, block->address) - SLOT_BASE) / SLOT_SIZE] =
                    (int)block->requested;
        g_assert_cmpmem(found, sizeof found, sizes[position], sizeof found);
        g_assert_cmpint(survey->requested + survey->waste + survey->free, ==,
                        moment->metrics.heap_size);
        HpbSample sample = g_array_index(hpb_timeline_samples(timeline), HpbSample, position);
        g_assert_cmpint(sample.live, ==, survey->requested);
        g_assert_cmpfloat(sample.fragmentation, ==, moment->metrics.fragmentation);
    }
}

static void test_cancelled_run(void) {
    g_autoptr(HpbScript) script = read_log(log_text);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_assert_null(hpb_timeline_new_from(&hpb_recorded_source, script, &script->settings,
                                        &(HpbProgress){cancellable}));
}

static void test_numbers(void) {
    g_assert_cmpstr(hpb_in_hex(672).text, ==, "0x2a0");
    g_assert_cmpstr(hpb_in_bytes(672).text, ==, "672 bytes");
    g_assert_cmpstr(hpb_in_bytes(61 << 19).text, ==, "30.5\u00a0MiB");
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_test_add_func("/recorded/metrics", test_metrics);
    g_test_add_func("/recorded/zeroed-and-aligned", test_zeroed_and_aligned);
    g_test_add_func("/recorded/rows", test_rows);
    g_test_add_func("/recorded/sentences", test_sentences);
    g_test_add_func("/recorded/requests-for-nothing", test_requests_for_nothing);
    g_test_add_func("/recorded/descriptions", test_descriptions);
    g_test_add_func("/recorded/tables", test_tables);
    g_test_add_func("/recorded/map", test_map);
    g_test_add_func("/recorded/drawings", test_drawings);
    g_test_add_func("/recorded/series", test_series);
    g_test_add_func("/recorded/seeks-in-any-order", test_seeks_in_any_order);
    g_test_add_func("/recorded/cancelled-run", test_cancelled_run);
    g_test_add_func("/recorded/numbers", test_numbers);
    return g_test_run();
}
