/* Axes, folds, the heap's extent, marks and the key of the picture of lifetimes. */
#include "hpb-life-chart.h"

#include "hpb-units.h"

#include <glib/gi18n.h>
#include <math.h>

#define TOP 24.0
#define RIGHT 16.0
#define AXIS_HEIGHT 26.0
#define KEY_PITCH 19.0
#define KEY_LEFT 12.0
#define SWATCH 24.0
#define LEAST_TICK_ROOM 36.0
#define LABEL_HEIGHT 13.0
#define LONGEST_CALLER 28
#define WIDEST_SAMPLE 12.0 /* pixels between two; past that the extent would be guesswork */

typedef enum { KEY_BLOCK, KEY_NEVER_FREED, KEY_HOLE, KEY_EXTENT, N_KEYS } Key;

static const char *key_label(const HpbLifeChart *chart, Key key) {
    static const char *const labels[N_KEYS] = {
        [KEY_BLOCK] = N_("block, from allocation to free"),
        [KEY_NEVER_FREED] = N_("never freed"),
        [KEY_HOLE] = N_("hole under a live block"),
        [KEY_EXTENT] = N_("end of the heap"),
    };
    bool recorded = !hpb_timeline_source_class(chart->lifetimes->timeline)->simulates;
    return key == KEY_EXTENT && recorded ? _("highest address so far") : _(labels[key]);
}

/* Returns where an entry of the key starts, from the key's first line. */
static HpbPoint key_place(const HpbLifeChart *chart, Key key) {
    HpbPoint at = {KEY_LEFT, 0};
    for (Key i = 0;; i++) {
        double width = SWATCH + 6 + hpb_text_width(key_label(chart, i), HPB_FONT_SMALL);
        if (i && at.x + width > chart->width - 4)
            at = (HpbPoint){KEY_LEFT, at.y + KEY_PITCH};
        if (i == key)
            return at;
        at.x += width + 16;
    }
}

HpbRect hpb_life_chart_plot(const HpbLifeChart *chart) {
    const HpbLifetimes *lifetimes = chart->lifetimes;
    int64_t highest = hpb_lifetimes_region(lifetimes, lifetimes->regions->len - 1)->end;
    double left = ceil(hpb_text_width(hpb_in_hex(highest).text, HPB_FONT_ADDRESS)) + 16,
           below = AXIS_HEIGHT + key_place(chart, N_KEYS - 1).y + KEY_PITCH + 4;
    return (HpbRect){left, TOP, MAX(floor(chart->width - left - RIGHT), 16),
                     MAX(floor(chart->height - TOP - below), 16)};
}

typedef struct {
    HpbScene *scene;
    const HpbLifeChart *chart;
    HpbRect plot;
} Frame;

static HpbPoint point_at(const Frame *f, double time, double height) {
    HpbRect rect =
        hpb_life_rect(f->chart->range, f->plot, (HpbLifeRange){time, time, height, height});
    return (HpbPoint){rect.x, rect.y};
}

static HpbItem *rule(const Frame *f, HpbPoint from, HpbPoint to, HpbInk ink, double thickness) {
    HpbItem *line = hpb_scene_line(f->scene, (HpbPoint[]){from, to}, 2, ink, false);
    line->thickness = thickness;
    return line;
}

static void shade(const Frame *f, HpbRect rect, HpbInk ink, const guint8 *shades, guint count) {
    hpb_scene_add(f->scene, (HpbItem){HPB_SHAPE_MASK, rect, .ink = ink, .divisions = count,
                                      .rows = 1, .shades = g_memdup2(shades, count)});
}

static void draw_key(const Frame *f) {
    const guint8 shades[] = {hpb_life_shade(1), hpb_life_shade(HPB_WHOLLY_COVERED / 2),
                             hpb_life_shade(HPB_WHOLLY_COVERED)},
                 hole = (guint8)(255 * HPB_HOLE_OPACITY);
    for (Key key = 0; key < N_KEYS; key++) {
        HpbPoint at = key_place(f->chart, key);
        at.y += f->plot.y + f->plot.height + AXIS_HEIGHT + KEY_PITCH / 2;
        HpbRect swatch = {at.x, at.y - 6, SWATCH, 12};
        if (key == KEY_BLOCK)
            shade(f, swatch, hpb_life_ink(HPB_LAYER_FREED), shades, G_N_ELEMENTS(shades));
        else if (key == KEY_NEVER_FREED)
            hpb_scene_add(f->scene, hpb_life_box(swatch, HPB_LAYER_NEVER_FREED));
        else if (key == KEY_HOLE)
            shade(f, swatch, HPB_INK_FREE_TAG, &hole, 1);
        else
            rule(f, at, (HpbPoint){at.x + SWATCH, at.y}, HPB_INK_FAINT, 1.2);
        hpb_scene_text(f->scene, key_label(f->chart, key), HPB_FONT_SMALL, HPB_INK_FAINT,
                       at.x + SWATCH + 6, at.y, 0);
    }
}

/* Steps are 1, 2 or 5 times a power of ten. The axis's title ends it. */
static void draw_time_axis(const Frame *f) {
    HpbLifeRange range = f->chart->range;
    g_autofree char *last = g_strdup_printf("%.0f", range.to);
    double room = MAX(hpb_text_width(last, HPB_FONT_ADDRESS) + 24, 60),
           y = f->plot.y + f->plot.height;
    double title = hpb_scene_text(f->scene, _("operation"), HPB_FONT_SMALL, HPB_INK_FAINT,
                                  f->plot.x + f->plot.width, y + 13, 1)
                       ->rect.x;
    int64_t step = 1;
    for (int i = 0; (double)step * f->plot.width < room * (range.to - range.from); i++)
        step = i % 3 == 1 ? step / 2 * 5 : step * 2;
    for (int64_t tick = (int64_t)ceil(range.from / (double)step) * step; (double)tick < range.to;
         tick += step) {
        g_autofree char *label = g_strdup_printf("%jd", tick);
        double x = floor(point_at(f, (double)tick, 0).x) + 0.5;
        rule(f, (HpbPoint){x, y}, (HpbPoint){x, y + 4}, HPB_INK_RULE, 1);
        if (x + hpb_text_width(label, HPB_FONT_ADDRESS) / 2 + 8 < title)
            hpb_scene_text(f->scene, label, HPB_FONT_ADDRESS, HPB_INK_FAINT, x, y + 13, 0.5);
    }
}

/* A region too low for a round address has its start instead. `free_under` is the lowest place
 * where a label would still be clear of the last. */
static void draw_addresses(const Frame *f, const HpbLifeRegion *region, double *free_under) {
    HpbLifeRange range = f->chart->range;
    int64_t step = 16, offset = region->start - region->bottom;
    while ((double)step * f->plot.height < LEAST_TICK_ROOM * (range.top - range.bottom) &&
           step < HPB_MAX_ADDRESS / 4)
        step *= 2;
    int64_t first = MAX(region->start, (int64_t)ceil(range.bottom) + offset),
            last = MIN(region->end, (int64_t)range.top + offset),
            tick = (first + step - 1) / step * step;
    for (tick = tick > last && first == region->start ? first : tick; tick <= last; tick += step) {
        double y = floor(point_at(f, 0, (double)(tick - offset)).y) + 0.5;
        if (y > *free_under)
            continue;
        *free_under = y - LABEL_HEIGHT;
        rule(f, (HpbPoint){f->plot.x - 4, y}, (HpbPoint){f->plot.x, y}, HPB_INK_RULE, 1);
        hpb_scene_text(f->scene, hpb_in_hex(tick).text, HPB_FONT_ADDRESS, HPB_INK_FAINT,
                       f->plot.x - 7, y, 1);
    }
}

/* A fold is a grey band, with the two slashes of a broken axis at each end. */
static void draw_fold(const Frame *f, double top, double bottom) {
    HpbRect plot = f->plot;
    hpb_scene_add(
        f->scene,
        (HpbItem){HPB_SHAPE_BOX, {plot.x, top, plot.width, bottom - top}, .fill = HPB_INK_GARBAGE});
    for (int i = 0; i < 4 && bottom - top >= 3; i++) {
        double x = i < 2 ? plot.x : plot.x + plot.width, y = (top + bottom) / 2 + (i % 2 ? 2 : -2);
        rule(f, (HpbPoint){x - 5, y + 2}, (HpbPoint){x + 5, y - 2}, HPB_INK_TEXT, 1);
    }
}

static void draw_regions(const Frame *f) {
    const HpbLifetimes *lifetimes = f->chart->lifetimes;
    double free_under = INFINITY, foot = f->plot.y + f->plot.height;
    for (guint i = 0; i < lifetimes->regions->len; i++) {
        const HpbLifeRegion *region = hpb_lifetimes_region(lifetimes, i);
        draw_addresses(f, region, &free_under);
        if (i + 1 == lifetimes->regions->len)
            break;
        double top = MAX(point_at(f, 0, (double)region[1].bottom).y, f->plot.y),
               bottom = MIN(
                   point_at(f, 0, (double)(region->bottom + region->end - region->start)).y, foot);
        if (bottom - top >= 0.25)
            draw_fold(f, top, bottom);
    }
}

static void end_line(const Frame *f, GArray *points) {
    if (points->len > 1) {
        HpbItem *line = hpb_scene_line(f->scene, (const HpbPoint *)points->data, points->len,
                                       HPB_INK_FAINT, false);
        line->thickness = 1.2;
        line->radius = 0;
    }
    g_array_set_size(points, 0);
}

/* Where every position has a sample, the line is a staircase. It stops at the plot's edges. */
static void draw_extent(const Frame *f) {
    const HpbLifetimes *lifetimes = f->chart->lifetimes;
    const HpbSample *samples = (const HpbSample *)lifetimes->extent->data;
    HpbLifeRange range = f->chart->range;
    guint stride = lifetimes->extent->len > 1 ? samples[1].position : 1;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(HpbPoint));
    if (stride > 1 && stride * f->plot.width > WIDEST_SAMPLE * (range.to - range.from))
        return;
    for (guint i = 0; i < lifetimes->extent->len; i++) {
        double time = samples[i].position, height = (double)samples[i].heap_size;
        if (time + 1 <= range.from || time >= range.to || height < range.bottom ||
            height > range.top) {
            end_line(f, points);
            continue;
        }
        HpbPoint ends[] = {point_at(f, MAX(time, range.from), height),
                           point_at(f, MIN(time + 1, range.to), height)};
        const HpbPoint *last =
            points->len > 1 ? &g_array_index(points, HpbPoint, points->len - 1) : NULL;
        if (last && last->y == ends[0].y && last[-1].y == ends[0].y)
            g_array_index(points, HpbPoint, points->len - 1) = ends[1];
        else
            g_array_append_vals(points, ends, stride > 1 ? 1 : 2);
    }
    end_line(f, points);
}

/* Returns where the middle of a position is, or NAN out of sight. */
static double position_x(const Frame *f, guint position) {
    double time = position + 0.5;
    return time < f->chart->range.from || time > f->chart->range.to
               ? NAN
               : floor(point_at(f, time, 0).x) + 0.5;
}

/* The line has a rim of paper, to be seen over any bar. */
static void draw_upright(const Frame *f, double x, bool dashed) {
    HpbPoint top = {x, f->plot.y - 4}, bottom = {x, f->plot.y + f->plot.height};
    rule(f, top, bottom, HPB_INK_PAPER, dashed ? 1 : 3);
    rule(f, top, bottom, HPB_INK_TEXT, 1)->dashed = dashed;
}

/* Where the two labels would meet, they stand back to back. */
static void draw_marks(const Frame *f) {
    const char *labels[] = {_("peak"), _("now")};
    double x[] = {position_x(f, f->chart->lifetimes->peak), position_x(f, f->chart->position)},
           widths[] = {hpb_text_width(labels[0], HPB_FONT_SMALL),
                       hpb_text_width(labels[1], HPB_FONT_SMALL)},
           both = widths[0] + widths[1] + 10;
    bool meet = fabs(x[0] - x[1]) < both;
    double start = MIN((x[0] + x[1] - both) / 2, f->chart->width - both - 2);
    for (int i = 0; i < 2; i++) {
        if (isnan(x[i]))
            continue;
        bool first = i == (x[1] < x[0]);
        double left = !meet   ? MIN(x[i] - widths[i] / 2, f->chart->width - widths[i] - 2)
                      : first ? start
                              : start + both - widths[i];
        draw_upright(f, x[i], i == 0);
        hpb_scene_text(f->scene, labels[i], HPB_FONT_SMALL, HPB_INK_TEXT, left, TOP / 2 - 1, 0);
    }
}

/* The lit caller is named in the top left corner, which a growing heap leaves empty. */
static void draw_lit_key(const Frame *f) {
    g_autofree char *whole = hpb_caller_label(f->chart->lifetimes->trace, f->chart->lit),
                    *start =
                        g_utf8_substring(whole, 0, MIN(g_utf8_strlen(whole, -1), LONGEST_CALLER)),
                    *label = g_strconcat(start, g_str_equal(start, whole) ? "" : "…", NULL);
    HpbRect box = {f->plot.x + 6, f->plot.y + 6,
                   SWATCH + 18 + hpb_text_width(label, HPB_FONT_SMALL), 22};
    hpb_scene_add(f->scene, (HpbItem){HPB_SHAPE_BOX, box, .fill = HPB_INK_PAPER,
                                      .ink = HPB_INK_RULE, .radius = 3, .thickness = 0.6});
    hpb_scene_add(f->scene,
                  hpb_life_box((HpbRect){box.x + 6, box.y + 5, SWATCH, 12}, HPB_LAYER_FREED));
    hpb_scene_text(f->scene, label, HPB_FONT_SMALL, HPB_INK_TEXT, box.x + SWATCH + 12, box.y + 11,
                   0);
}

void hpb_draw_life_frame(HpbScene *scene, const HpbLifeChart *chart) {
    Frame f = {scene, chart, hpb_life_chart_plot(chart)};
    HpbLifeRange range = chart->range;
    HpbBar bar = chart->selected;
    hpb_scene_outline(
        scene, (HpbRect){f.plot.x - 0.5, f.plot.y - 0.5, f.plot.width + 1, f.plot.height + 1},
        HPB_INK_RULE, 1);
    hpb_scene_text(scene, _("address"), HPB_FONT_SMALL, HPB_INK_FAINT, 6, TOP / 2 - 2, 0);
    draw_regions(&f);
    draw_time_axis(&f);
    draw_extent(&f);
    draw_marks(&f);
    draw_key(&f);
    if (chart->lit)
        draw_lit_key(&f);
    if (hpb_bar_meets(bar, range))
        hpb_scene_ring(scene, hpb_life_bar_rect(range, f.plot, bar), HPB_LOOK_SELECTED);
}

HpbScene *hpb_life_chart(const HpbLifeChart *chart, double density) {
    HpbScene *scene = hpb_scene_new();
    HpbRect plot = hpb_life_chart_plot(chart);
    g_autoptr(HpbCoverage) coverage =
        hpb_coverage_new(chart->lifetimes, chart->range, (int)ceil(plot.width * density),
                         (int)ceil(plot.height * density), chart->lit, NULL);
    hpb_draw_life_bars(scene, chart->lifetimes, coverage, plot);
    hpb_draw_life_frame(scene, chart);
    scene->width = chart->width;
    scene->height = chart->height;
    return scene;
}

char *hpb_life_chart_summary(const HpbLifeChart *chart) {
    const HpbLifetimes *lifetimes = chart->lifetimes;
    return g_strdup_printf(
        _("Addresses against time, from operation %u to %u. Blocks in the whole trace: %u. Never "
          "freed: %u. The peak is at operation %u."),
        (guint)chart->range.from, MIN((guint)chart->range.to, lifetimes->length), lifetimes->n_bars,
        lifetimes->n_never_freed, lifetimes->peak);
}
