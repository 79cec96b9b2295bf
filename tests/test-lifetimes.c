/* Lifetimes, their coverage and the callers, against plain models of seeded logs. */
#include "hpb-life-chart.h"
#include "hpb-light.h"
#include "hpb-trace-export.h"
#include "support.h"

#include <math.h>

#define SLOTS 300
#define CALLERS 5
#define FAR INT64_C(0x7f0000000000)

/* A block as the log's maker knows it. `to` is 0 if it is never freed. */
typedef struct {
    guint from, to;
    int64_t address, size;
    int caller;
} Block;

static HpbTimeline *run_log(const char *text, const HpbSurveySourceClass *source,
                            const HpbOverrides *overrides) {
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(text, -1, NULL);
    g_autoptr(HpbSource) input = hpb_source_new(stream, NULL, NULL);
    g_autoptr(HpbScript) script = hpb_trace_load(input, hpb_trace_detect(input), overrides, NULL);
    g_assert_nonnull(script);
    return hpb_timeline_new_from(source, script, &script->settings, NULL);
}

/* Allocates, resizes and frees in slots of 512 bytes, a tenth of which lie far away. */
static HpbTimeline *seeded_run(guint32 seed, guint length, const HpbSurveySourceClass *source,
                               GArray *blocks) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) log = g_string_new(NULL);
    guint owner[SLOTS] = {0};
    for (guint position = 1; position <= length; position++) {
        int slot = pick(random, SLOTS), caller = pick(random, CALLERS);
        Block block = {position, 0, (slot % 10 ? 0x1000 : FAR) + (int64_t)slot * 512,
                       1 + pick(random, 500), caller};
        bool resizes = owner[slot] && !pick(random, 4);
        if (owner[slot]) {
            g_array_index(blocks, Block, owner[slot] - 1).to = position;
            g_string_append_printf(log, "%c %#jx\n", resizes ? '<' : '-', block.address);
        }
        if (owner[slot] && !resizes) {
            owner[slot] = 0;
            continue;
        }
        g_string_append_printf(log, "@ p:[0x%d] %c %#jx %#jx\n", caller, resizes ? '>' : '+',
                               block.address, block.size);
        owner[slot] = g_array_append_val(blocks, block)->len;
    }
    return run_log(log->str, source, NULL);
}

static bool is_live(const Block *block, guint position) {
    return block->from <= position && (!block->to || position < block->to);
}

static void test_bars(void) {
    g_autoptr(GArray) blocks = g_array_new(FALSE, FALSE, sizeof(Block));
    g_autoptr(HpbTimeline) timeline = seeded_run(1, 4000, &hpb_recorded_source, blocks);
    g_autoptr(HpbLifetimes) lifetimes = hpb_lifetimes_new(timeline);
    g_assert_cmpuint(lifetimes->n_bars, ==, blocks->len);
    g_assert_cmpuint(lifetimes->regions->len, ==, 2);
    for (guint i = 0; i < blocks->len; i++) {
        const Block *block = &g_array_index(blocks, Block, i);
        HpbBar bar = hpb_lifetimes_bar(lifetimes, block->from - 1);
        g_assert_cmpuint(bar.to, ==, block->to ? block->to : 4001);
        g_assert_cmpint(bar.address, ==, block->address);
        g_assert_cmpint(bar.top - bar.bottom, ==, block->size);
        g_assert_true(bar.never_freed == !block->to);
        HpbLifeRange on = {bar.from, bar.from + 1, (double)bar.bottom, (double)bar.bottom + 1};
        g_assert_cmpuint(hpb_lifetimes_nearest(lifetimes, on).from, ==, block->from);
    }
}

/* Under every machine that is offered, the bars at a position are the engine's blocks there. */
static void test_machines(void) {
    g_autoptr(GArray) blocks = g_array_new(FALSE, FALSE, sizeof(Block));
    g_autoptr(HpbTimeline) first = seeded_run(2, 1500, &hpb_simulation_source, blocks);
    guint offered = 0;
    for (guint m = 0; m < hpb_machines()->len; m++) {
        const HpbSettings *settings = &((const HpbMachine *)hpb_machines()->pdata[m])->settings;
        if (settings->engine != HPB_ENGINE_BLOCKS)
            continue;
        g_autoptr(HpbTimeline) timeline =
            hpb_timeline_new(hpb_timeline_script(first), settings, NULL);
        if (hpb_lifetimes_obstacle(timeline))
            continue;
        g_autoptr(HpbLifetimes) lifetimes = hpb_lifetimes_new(timeline);
        offered++;
        for (guint position = 0; position <= lifetimes->length; position += 100) {
            const HpbMoment *moment = hpb_timeline_seek(timeline, position, HPB_WHOLE_OP);
            int64_t count = 0;
            HpbBar bar;
            for (guint i = 0;
                 hpb_lifetimes_next(lifetimes, (HpbLifeRange){position, position + 1}, &i, &bar);
                 count++) {
                const HpbBlock *block = hpb_survey_at(moment->survey, bar.address);
                g_assert_cmpint(block->requested, ==, bar.size);
                g_assert_cmpuint(hpb_lifetimes_bar_of(lifetimes, block, position).from, ==,
                                 bar.from);
            }
            g_assert_cmpint(count, ==, moment->metrics.live_blocks);
        }
    }
    g_assert_cmpuint(offered, >=, 6);
    HpbSettings sliding = *hpb_timeline_settings(first);
    sliding.rescue[0] = HPB_RESCUE_COMPACT;
    sliding.movable = true;
    g_autoptr(HpbTimeline) moving = hpb_timeline_new(hpb_timeline_script(first), &sliding, NULL);
    g_assert_nonnull(strstr(hpb_lifetimes_obstacle(moving), "move blocks"));
}

static double overlap(double low, double high, double from, double to) {
    return MAX(MIN(high, to) - MAX(low, from), 0) / (to - from);
}

static void check_pixel(const HpbLifetimes *lifetimes, const HpbCoverage *c, int x, int y) {
    double across = (c->range.to - c->range.from) / c->width,
           up = (c->range.top - c->range.bottom) / c->height;
    double from = c->range.from + x * across, bottom = c->range.bottom + y * up,
           shares[HPB_N_LAYERS] = {0};
    double gap = (double)hpb_lifetimes_region(lifetimes, 1)->bottom;
    bool far = bottom + up > gap, over = false, under = !far, touched = false;
    for (guint i = 0; i < lifetimes->length; i++) {
        HpbBar bar = lifetimes->ends[i] ? hpb_lifetimes_bar(lifetimes, i) : (HpbBar){0};
        double part = overlap(bar.from, bar.to, from, from + across);
        bool faded = c->lit && hpb_caller_of(lifetimes->trace, i) != c->lit;
        shares[faded             ? HPB_LAYER_FADED
               : bar.never_freed ? HPB_LAYER_NEVER_FREED
                                 : HPB_LAYER_FREED] +=
            part * overlap((double)bar.bottom, (double)bar.top, bottom, bottom + up);
        over |= part > 0 && far == (bar.address >= FAR) && (double)bar.bottom > bottom;
        under |= part > 0 && far == (bar.address >= FAR) && (double)bar.bottom < bottom;
    }
    for (HpbLayer layer = 0; layer < HPB_N_LAYERS; layer++) {
        guint share = c->shares[layer] ? c->shares[layer][y * c->width + x] : 0;
        g_assert_cmpfloat_with_epsilon(share / 65536.0, shares[layer], 2.0 / 65536);
        g_assert_true((share > 0) == (shares[layer] > 0));
        touched |= share > 0;
    }
    g_assert_true(c->holes[y * c->width + x] == (!touched && over && under));
}

static gpointer cover_all(gpointer lifetimes) {
    return hpb_coverage_new(lifetimes, hpb_lifetimes_clamp(lifetimes, (HpbLifeRange){0}), 32, 64, 2,
                            NULL);
}

/* The first is made in another thread, while this one seeks. */
static void test_coverage(void) {
    g_autoptr(GArray) blocks = g_array_new(FALSE, FALSE, sizeof(Block));
    g_autoptr(HpbTimeline) timeline = seeded_run(3, 1023, &hpb_recorded_source, blocks);
    g_autoptr(HpbLifetimes) lifetimes = hpb_lifetimes_new(timeline);
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    GThread *thread = g_thread_new("coverage", cover_all, lifetimes);
    hpb_timeline_seek(timeline, 500, HPB_WHOLE_OP);
    for (int round = 0; round < 20; round++) {
        double from = g_rand_double(random) * 1000,
               bottom = g_rand_double(random) * (double)lifetimes->height, part = pow(0.75, round);
        HpbLifeRange range = hpb_lifetimes_clamp(
            lifetimes, (HpbLifeRange){from, from + 900 * part, bottom, bottom + 2e5 * part});
        g_autoptr(HpbCoverage) c = round
                                       ? hpb_coverage_new(lifetimes, range, 17, 53, round % 3, NULL)
                                       : g_thread_join(thread);
        for (int pixel = 0; pixel < c->width * c->height; pixel++)
            check_pixel(lifetimes, c, pixel % c->width, pixel / c->width);
    }
}

/* One byte of a terabyte, among too many bars to draw one by one. */
static void test_lone_block(void) {
    g_autoptr(GString) log = g_string_new("+ 0x1000 0x10000000000\n- 0x1000\n+ 0x8100001000 0x1\n");
    for (int i = 0; i < 2 * HPB_MOST_BARS_LISTED; i++)
        g_string_append(log, "+ 0x1000 0x10\n- 0x1000\n");
    g_autoptr(HpbTimeline) timeline = run_log(log->str, &hpb_recorded_source, NULL);
    g_autoptr(HpbLifetimes) lifetimes = hpb_lifetimes_new(timeline);
    HpbLifeChart chart = {lifetimes, hpb_lifetimes_clamp(lifetimes, (HpbLifeRange){0}), 600, 400,
                          .position = G_MAXUINT};
    g_autoptr(HpbScene) scene = hpb_life_chart(&chart, 1);
    HpbRect rect = hpb_life_bar_rect(chart.range, hpb_life_chart_plot(&chart),
                                     hpb_lifetimes_bar(lifetimes, 2));
    HpbSurface output = hpb_surface_open(HPB_FORMAT_PNG, 600, 400);
    hpb_ink_use(output.cr, HPB_THEME_MONO, HPB_INK_PAPER, 1);
    cairo_paint(output.cr);
    hpb_scene_paint(scene, output.cr, HPB_THEME_MONO);
    const uint32_t *row =
        (const uint32_t *)cairo_image_surface_get_data(output.surface) + (ptrdiff_t)rect.y * 600;
    int dark = 0;
    for (int x = 200; x < 480; x++)
        dark += (row[x] & 255) < 80;
    g_assert_cmpint(dark, ==, 200); /* dashes, five pixels in seven */
    g_bytes_unref(hpb_surface_close(&output, NULL));
}

static void test_mappings(void) {
    g_autoptr(HpbTimeline) timeline =
        run_log("a 0 200000\na 1 200000\na 2 200000\nf 1\n", &hpb_simulation_source,
                &(HpbOverrides){hpb_machine_find("glibc", NULL)});
    g_autoptr(HpbLifetimes) lifetimes = hpb_lifetimes_new(timeline);
    g_autoptr(HpbCoverage) c = hpb_coverage_new(
        lifetimes, hpb_lifetimes_clamp(lifetimes, (HpbLifeRange){0}), 5, 100, HPB_NO_CALLER, NULL);
    g_assert_cmpuint(lifetimes->regions->len, ==, 2);
    g_assert_cmpuint(lifetimes->n_never_freed, ==, 2);
    for (int pixel = 0; pixel < 500; pixel++)
        g_assert_false(c->holes[pixel]);
}

static void test_callers(void) {
    g_autoptr(GArray) blocks = g_array_new(FALSE, FALSE, sizeof(Block));
    g_autoptr(HpbTimeline) timeline = seeded_run(4, 3000, &hpb_recorded_source, blocks);
    const HpbScript *trace = hpb_timeline_script(timeline);
    const Block *all = (const Block *)blocks->data;
    int64_t expected[CALLERS][HPB_N_CALLER_FIGURES] = {0}, most = 0;
    guint peak = 0;
    for (guint position = 0; position <= 3000; position++) {
        int64_t live = 0;
        for (guint i = 0; i < blocks->len; i++)
            live += is_live(&all[i], position) ? all[i].size : 0;
        peak = live > most ? position : peak;
        most = MAX(most, live);
    }
    for (guint i = 0; i < blocks->len; i++) {
        int64_t *figures = expected[all[i].caller];
        figures[HPB_CALLER_AT_PEAK] += is_live(&all[i], peak) ? all[i].size : 0;
        figures[HPB_CALLER_CALLS]++;
        figures[HPB_CALLER_LEFT_BYTES] += all[i].to ? 0 : all[i].size;
        figures[HPB_CALLER_LEFT_BLOCKS] += !all[i].to;
    }
    g_autoptr(GArray) callers = hpb_callers(trace);
    const HpbCaller *rows = (const HpbCaller *)callers->data;
    g_assert_cmpuint(trace->recording->peak.position, ==, peak);
    g_assert_cmpuint(callers->len, ==, CALLERS);
    for (HpbCallerFigure by = 0; by < HPB_N_CALLER_FIGURES; by++) {
        hpb_callers_sort(callers, trace, by, false);
        for (int i = 1; i < CALLERS; i++)
            g_assert_cmpint(rows[i - 1].figures[by], >=, rows[i].figures[by]);
    }
    hpb_callers_sort(callers, trace, HPB_N_CALLER_FIGURES, false);
    for (int i = 0; i < CALLERS; i++)
        g_assert_cmpmem(rows[i].figures, sizeof rows[i].figures, expected[i], sizeof expected[i]);
}

static void assert_csv(HpbTimeline *timeline, HpbSubject subject, const char *expected) {
    g_autoptr(GFile) file = scratch_file("trace.csv");
    HpbExport request = hpb_export_default();
    g_autofree char *text = NULL;
    request.subject = subject;
    g_assert_true(hpb_export(timeline, &request, file, NULL));
    g_assert_true(g_file_load_contents(file, NULL, &text, NULL, NULL, NULL));
    g_assert_cmpstr(text, ==, expected);
}

/* 96 bytes are live twice, and the first time is the peak. */
static const char small_log[] = "@ =a,<b>:[0x1] + 0x1000 0x40\n+ 0x1050 0x20\n- 0x1000\n"
                                "+ 0x1000 0x20\n+ 0x1080 0x20\n- 0x1050\n";

static void test_tables(void) {
    g_autoptr(HpbTimeline) timeline = run_log(small_log, &hpb_recorded_source, NULL);
    assert_csv(timeline, HPB_SUBJECT_LIFETIMES,
               "allocated,freed,address,size,caller\n1,3,0x1000,64,\"'=a,<b>:[0x1]\"\n"
               "2,6,0x1050,32,\n4,,0x1000,32,\n5,,0x1080,32,\n");
    assert_csv(timeline, HPB_SUBJECT_CALLERS,
               "caller,size,peak_bytes,calls,never_freed_bytes,never_freed_blocks\n"
               "\"'=a,<b>:[0x1]\",,64,1,0,0\n\"\",32,32,3,64,2\n");
}

static void test_light(void) {
    g_autoptr(HpbTimeline) timeline = run_log(small_log, &hpb_recorded_source, NULL);
    const HpbMoment *moment = hpb_timeline_seek(timeline, 2, HPB_WHOLE_OP);
    g_autoptr(HpbScene) scene = hpb_scene_new();
    hpb_scene_region(scene, HPB_REGION_HEAP, (HpbRect){0, 0, 160, 20}, 0, 160);
    hpb_light_caller(scene, moment, hpb_timeline_script(timeline), -1 - 32);
    g_assert_cmpuint(scene->items->len, ==, 1);
    g_assert_cmpfloat(g_array_index(scene->items, HpbItem, 0).rect.x, ==, 0x50);
    g_assert_cmpfloat(g_array_index(scene->items, HpbItem, 0).rect.width, ==, 0x20);
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_test_add_func("/lifetimes/bars", test_bars);
    g_test_add_func("/lifetimes/machines", test_machines);
    g_test_add_func("/lifetimes/coverage", test_coverage);
    g_test_add_func("/lifetimes/lone-block", test_lone_block);
    g_test_add_func("/lifetimes/mappings", test_mappings);
    g_test_add_func("/lifetimes/callers", test_callers);
    g_test_add_func("/lifetimes/tables", test_tables);
    g_test_add_func("/lifetimes/light", test_light);
    return g_test_run();
}
