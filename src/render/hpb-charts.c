/* The time chart and the histogram of holes. */
#include "hpb-charts.h"

#include "hpb-analysis.h"
#include "hpb-totals.h"
#include "hpb-trace.h"

#include <glib/gi18n.h>
#include <math.h>

#define BAR_PITCH 17.0

/* Returns a count in few characters, such as 1.5M, where K is 1024. */
static char *short_size(double value) {
    static const char *const suffixes[] = {"", "K", "M", "G", "T", "P", "E"};
    int power = 0;
    for (; value >= 1024; power++)
        value /= 1024;
    return g_strdup_printf(value >= 100 || value == floor(value) ? "%.0f%s" : "%.1f%s", value,
                           suffixes[power]);
}

typedef enum { SERIES_HEAP, SERIES_LIVE, SERIES_FRAGMENTATION, N_SERIES } Series;

/* Sizes are above, and fragmentation, which leaps about, has a band of its own below. */
typedef struct {
    HpbScene *scene;
    const HpbScript *script;
    HpbRect sizes, band;
    double most, length; /* at the top of `sizes`, and at its right */
    HpbPeak peak;        /* at position 0 if it is not marked */
} Chart;

static double x_of(const Chart *chart, double position) {
    return chart->sizes.x + chart->sizes.width * position / chart->length;
}

static HpbPoint size_point(const Chart *chart, guint position, double size) {
    return (HpbPoint){x_of(chart, position),
                      chart->sizes.y + chart->sizes.height * (1 - size / chart->most)};
}

static void add_line(HpbScene *scene, const HpbPoint *points, guint count, Series series) {
    static const HpbInk inks[] = {
        [SERIES_HEAP] = HPB_INK_FAINT,
        [SERIES_LIVE] = HPB_INK_USED_STRONG,
        [SERIES_FRAGMENTATION] = HPB_INK_ACCENT,
    };
    HpbItem *line = hpb_scene_line(scene, points, count, inks[series], false);
    line->thickness = series == SERIES_LIVE ? 2 : 1;
    line->dashed = series == SERIES_HEAP;
    line->radius = 0;
}

/* The peak may lie between two samples, and the line goes through it even so. */
static void draw_series(const Chart *chart, const GArray *samples, Series series) {
    g_autofree HpbPoint *points = g_new(HpbPoint, samples->len + 1);
    guint count = 0;
    for (guint i = 0; i < samples->len; i++) {
        const HpbSample *sample = &g_array_index(samples, HpbSample, i);
        int64_t size = series == SERIES_LIVE
                           ? sample->live
                           : hpb_shown_heap_size(chart->script, sample->heap_size);
        if (series == SERIES_LIVE && i && sample[-1].position < chart->peak.position &&
            chart->peak.position < sample->position)
            points[count++] = size_point(chart, chart->peak.position, (double)chart->peak.bytes);
        points[count++] =
            series == SERIES_FRAGMENTATION
                ? (HpbPoint){x_of(chart, sample->position),
                             chart->band.y + chart->band.height * (1 - sample->fragmentation)}
                : size_point(chart, sample->position, (double)size);
    }
    if (count == 1)
        points[count++] = points[0];
    add_line(chart->scene, points, count, series);
}

/* Returns the least of 1, 2, 5, 10, 20 and so on that is at least `least`. */
static double round_step(double least) {
    double power = pow(10, floor(log10(MAX(least, 1))));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static void draw_level(const Chart *chart, double y, const char *label, HpbInk ink, bool base) {
    HpbRect plot = chart->sizes;
    hpb_scene_line(chart->scene, (HpbPoint[]){{plot.x, y}, {plot.x + plot.width, y}}, 2,
                   HPB_INK_RULE, false)
        ->thickness = base ? 1 : 0.4;
    hpb_scene_text(chart->scene, label, HPB_FONT_TINY, ink, plot.x - 6, y, 1);
}

/* The levels are round numbers of one unit, which for a trace is named in full. */
static void draw_levels(const Chart *chart) {
    static const char *const bytes[] = {" B", " KiB", " MiB", " GiB", " TiB", " PiB", " EiB"},
                             *const plain[] = {"", "K", "M", "G", "T", "P", "E"};
    double least = chart->most / CLAMP(chart->sizes.height / 15, 3, 6);
    int power = 0;
    for (; chart->most >= ldexp(1024, 10 * power) && power + 1 < (int)G_N_ELEMENTS(plain); power++)
        least /= 1024;
    double step = power && least <= 0.5 ? 0.5 : round_step(least), unit = ldexp(step, 10 * power);
    for (int i = 0; i * unit <= chart->most; i++) {
        g_autofree char *label = g_strdup_printf(
            "%g%s", i * step, i ? (chart->script->recording ? bytes : plain)[power] : "");
        draw_level(chart, size_point(chart, 0, i * unit).y, label, HPB_INK_FAINT, !i);
    }
    draw_level(chart, chart->band.y, "100 %", HPB_INK_ACCENT, false);
    draw_level(chart, chart->band.y + chart->band.height, "0 %", HPB_INK_ACCENT, true);
}

static void draw_positions(const Chart *chart) {
    double step = round_step(chart->length / (chart->band.width / 80)),
           y = chart->band.y + chart->band.height;
    for (int i = 0; i * step <= chart->length; i++) {
        g_autofree char *label = g_strdup_printf("%.0f", i * step);
        double x = x_of(chart, i * step);
        hpb_scene_line(chart->scene, (HpbPoint[]){{x, y}, {x, y + 3}}, 2, HPB_INK_RULE, false)
            ->thickness = 1;
        hpb_scene_text(chart->scene, label, HPB_FONT_TINY, HPB_INK_FAINT, x, y + 10, 0.5);
    }
}

static void draw_dot(HpbScene *scene, HpbPoint at) {
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX,
                                   {at.x - 4, at.y - 4, 8, 8},
                                   .fill = HPB_INK_USED_STRONG,
                                   .ink = HPB_INK_PAPER,
                                   .radius = 4,
                                   .thickness = 1});
}

/* Live bytes count mapped blocks too, and so may rise above the heap's size. */
static const char *heap_line_name(const HpbTimeline *timeline) {
    if (!hpb_timeline_source_class(timeline)->simulates)
        return _("Addresses ever used");
    return hpb_allocator(hpb_timeline_settings(timeline))->has_chunks ? _("Heap without mappings")
                                                                      : _("Heap size");
}

/* An entry that has no room goes on a line above. */
static void draw_key(const Chart *chart, const char *heap_line) {
    g_autofree char *peak =
        chart->peak.position ? g_strdup_printf(_("Peak: %s"), hpb_in_bytes(chart->peak.bytes).text)
                             : NULL;
    const char *names[] = {
        [SERIES_HEAP] = heap_line,
        [SERIES_LIVE] = _("Live requested"),
        [SERIES_FRAGMENTATION] = _("Fragmentation"),
        [N_SERIES] = peak,
    };
    HpbPoint at = {0, 4};
    for (guint i = 0; i < G_N_ELEMENTS(names) && names[i]; i++) {
        double mark = i == N_SERIES ? 13 : 21,
               width = mark + hpb_text_width(names[i], HPB_FONT_SMALL);
        if (i && at.x + width > chart->sizes.x + chart->sizes.width + 20)
            at = (HpbPoint){0, at.y - 15};
        if (i == N_SERIES)
            draw_dot(chart->scene, (HpbPoint){at.x + 4, at.y});
        else
            add_line(chart->scene, (HpbPoint[]){at, {at.x + 16, at.y}}, 2, i);
        hpb_scene_text(chart->scene, names[i], HPB_FONT_SMALL, HPB_INK_FAINT, at.x + mark, at.y, 0);
        at.x += width + 14;
    }
}

/* A run in which requests failed may never hold what the program did, and has no peak marked. */
HpbScene *hpb_time_chart(const HpbTimeline *timeline, guint position, double width, double height) {
    const GArray *samples = hpb_timeline_samples(timeline);
    const HpbScript *script = hpb_timeline_script(timeline);
    guint length = hpb_timeline_length(timeline);
    double plots = height - 62, band = floor(plots / 4);
    Chart chart = {hpb_scene_new(),
                   script,
                   {52, 20, MAX(width, 300) - 92, plots - band},
                   .most = 1,
                   .length = MAX(length, 1)};
    chart.band =
        (HpbRect){chart.sizes.x, chart.sizes.y + chart.sizes.height + 13, chart.sizes.width, band};
    if (script->recording && script->recording->peak.position <= length &&
        !hpb_timeline_metrics(timeline)->failed)
        chart.peak = script->recording->peak;
    chart.most = MAX(chart.most, (double)chart.peak.bytes);
    for (guint i = 0; i < samples->len; i++) {
        const HpbSample *sample = &g_array_index(samples, HpbSample, i);
        chart.most = MAX(chart.most,
                         (double)MAX(hpb_shown_heap_size(script, sample->heap_size), sample->live));
    }
    draw_levels(&chart);
    draw_positions(&chart);
    for (Series series = 0; series < N_SERIES; series++)
        draw_series(&chart, samples, series);
    draw_key(&chart, heap_line_name(timeline));
    HpbRect both = chart.sizes;
    both.height = chart.band.y + band - both.y;
    double x = x_of(&chart, position);
    hpb_scene_line(chart.scene, (HpbPoint[]){{x, both.y - 3}, {x, both.y + both.height + 3}}, 2,
                   HPB_INK_TEXT, false)
        ->thickness = 1;
    if (chart.peak.position)
        draw_dot(chart.scene, size_point(&chart, chart.peak.position, (double)chart.peak.bytes));
    hpb_scene_region(chart.scene, HPB_REGION_TIME, both, 0, (int64_t)length + 1);
    hpb_scene_crop(chart.scene, 6);
    return chart.scene;
}

HpbScene *hpb_hole_chart(const HpbSurvey *survey, double width) {
    HpbHistogram histogram = hpb_histogram(survey);
    HpbScene *scene = hpb_scene_new();
    int64_t most = 1;
    for (int class = histogram.first; class <= histogram.last; class ++)
        most = MAX(most, histogram.holes[class]);
    hpb_scene_text(scene, survey->n_free ? _("Number of holes, by size") : _("There are no holes."),
                   HPB_FONT_SMALL, HPB_INK_FAINT, 0, -BAR_PITCH - 2, 0);
    for (int class = histogram.first; class <= histogram.last; class ++) {
        double y = (class - histogram.first) * BAR_PITCH,
               length = (width - 130) * (double)histogram.holes[class] / (double)most;
        g_autofree char *size = short_size(ldexp(1, class)), *label = g_strconcat("≥", size, NULL);
        g_autofree char *count = g_strdup_printf("%jd", histogram.holes[class]);
        length = histogram.holes[class] ? MAX(length, 1) : 0;
        hpb_scene_text(scene, label, HPB_FONT_CODE_SMALL, HPB_INK_FAINT, 40, y, 1);
        if (length > 0)
            hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX,
                                           {46, y - 6, length, 12},
                                           .fill = HPB_INK_FREE_TAG,
                                           .ink = HPB_INK_FREE_STRONG,
                                           .thickness = 1});
        hpb_scene_text(scene, count, HPB_FONT_CODE_SMALL, HPB_INK_TEXT, 51 + length, y, 0);
    }
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX, {0, 0, width - 20, 0}});
    hpb_scene_crop(scene, 8);
    return scene;
}
