/* Usage: bench-model [TRACE]. Times seeks and frames, on a trace or else on scenarios of 10,000
 * operations. A frame is painted in software on 1920 × 1080 pixels. */
#include "hpb-layout.h"
#include "hpb-load.h"
#include "hpb-recorded.h"
#include "support.h"

#define ROUNDS 100

typedef struct {
    double median, worst;
} Times;

static int by_value(gconstpointer a, gconstpointer b, gpointer unused) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static Times sum_up(double *times) {
    g_qsort_with_data(times, ROUNDS, sizeof *times, by_value, NULL);
    return (Times){times[ROUNDS / 2], times[ROUNDS - 1]};
}

static double since(gint64 start) { return (double)(g_get_monotonic_time() - start) / 1000; }

/* A seek includes the layout that follows it. */
static Times time_seeks(HpbTimeline *timeline, GRand *random, const HpbView *view) {
    double times[ROUNDS];
    for (int i = 0; i < ROUNDS; i++) {
        gint64 start = g_get_monotonic_time();
        hpb_scene_free(hpb_layout(
            hpb_timeline_seek(timeline, (guint)pick(random, (int)hpb_timeline_length(timeline)),
                              i % 2 ? 1 : HPB_WHOLE_OP),
            view));
        times[i] = since(start);
    }
    return sum_up(times);
}

/* A scenario's frame is part of an animation. A trace's is laid out anew, at another zoom. */
static Times time_frames(HpbTimeline *timeline, GRand *random, HpbView view) {
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1920, 1080);
    cairo_t *cr = cairo_create(surface);
    guint length = hpb_timeline_length(timeline);
    g_autoptr(HpbScene) before =
        hpb_layout(hpb_timeline_seek(timeline, length - 3, HPB_WHOLE_OP), &view);
    const HpbMoment *moment = hpb_timeline_seek(timeline, length, HPB_WHOLE_OP);
    g_autoptr(HpbScene) after = hpb_layout(moment, &view);
    double times[ROUNDS];
    cairo_scale(cr, 1.6, 1.6);
    for (int i = -1; i < ROUNDS; i++) {
        gint64 start = g_get_monotonic_time();
        hpb_ink_use(cr, HPB_THEME_LIGHT, HPB_INK_PAPER, 1);
        cairo_paint(cr);
        if (after->zooms) {
            hpb_view_magnify(&view, moment->survey, i % 20 ? 2 : 0, view.from + pick(random, 1000));
            g_autoptr(HpbScene) scene = hpb_layout(moment, &view);
            hpb_scene_paint(scene, cr, HPB_THEME_LIGHT);
        } else {
            hpb_scene_paint_between(before, after, MAX(i, 0) / (double)ROUNDS, cr, HPB_THEME_LIGHT);
        }
        times[MAX(i, 0)] = since(start);
    }
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    return sum_up(times);
}

/* The timeline is made ready as the window makes it, and is freed. */
static void measure_timeline(const char *name, HpbTimeline *taken) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(HpbTimeline) timeline = taken;
    hpb_timeline_prepare_seeks(timeline);
    HpbView view = hpb_view(920);
    Times frame = time_frames(timeline, random, view), seek = time_seeks(timeline, random, &view);
    g_print("| %s | %jd | %.1f | %.1f | %.1f | %.1f |\n", name,
            hpb_timeline_metrics(timeline)->live_blocks, seek.median, seek.worst, frame.median,
            frame.worst);
}

static void measure(const char *name, HpbScript *script) {
    measure_timeline(name, hpb_timeline_new(script, &script->settings, NULL));
}

/* A log is shown as recorded and under glibc, and a .rep under first and next fit. */
static void measure_trace(HpbScript *trace) {
    bool real = hpb_script_has_addresses(trace);
    HpbSettings other = real ? hpb_machine_find("glibc", NULL)->settings : trace->settings;
    other.fit = real ? other.fit : HPB_FIT_NEXT;
    for (int second = 0; second < 2; second++) {
        static const char *const policies[2][2] = {{"first fit", "next fit"},
                                                   {"as recorded", "glibc"}};
        g_autofree char *name =
            g_strdup_printf("%u million operations, %s", (trace->ops->len + 500000) / 1000000,
                            policies[real][second]);
        measure_timeline(name, hpb_timeline_new_from(
                                   real && !second ? &hpb_recorded_source : &hpb_simulation_source,
                                   trace, second ? &other : &trace->settings, NULL));
    }
}

/* Each object is pointed at by an earlier one, and half as many pointers again go anywhere. */
static void measure_graph(int objects) {
    g_autoptr(GRand) random = g_rand_new_with_seed(objects);
    g_autoptr(GString) text = g_string_new("set size 4096; set collector copying; root -> n0\n");
    for (int i = 1; i < objects; i++)
        g_string_append_printf(text, "n%d -> n%d\n", pick(random, i), i);
    for (int i = 0; i < objects / 2; i++) {
        int holder = pick(random, objects);
        g_string_append_printf(text, "n%d -> n%d\n", holder, pick(random, objects));
    }
    g_autoptr(HpbScript) script =
        hpb_script_parse(g_string_append(text, "collect")->str, NULL, NULL);
    g_autofree char *name = g_strdup_printf("graph of %d objects", objects);
    measure(name, script);
}

int main(int argc, char **argv) {
    if (argc > 1) {
        g_autoptr(GFile) file = g_file_new_for_path(argv[1]);
        g_autoptr(GInputStream) stream = hpb_open_file(file, NULL);
        g_autoptr(HpbSource) source = hpb_source_new(stream, NULL, NULL);
        g_autoptr(HpbScript) script = hpb_load_script(source, NULL, NULL, NULL);
        measure_trace(script);
        return 0;
    }
    for (guint i = 0; i < hpb_machines()->len; i++) {
        const HpbMachine *machine = hpb_machines()->pdata[i];
        g_autoptr(GRand) random = g_rand_new_with_seed(i);
        g_autofree char *text = random_scenario(random, machine, 10000);
        g_autoptr(HpbScript) script = hpb_script_parse(text, NULL, NULL);
        measure(machine->name, script);
    }
    for (int objects = 8; objects <= 32; objects *= 2)
        measure_graph(objects);
    return 0;
}
