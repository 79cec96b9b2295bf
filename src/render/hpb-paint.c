/* Paints scenes with cairo, in vectors but for masks, and the animation between two of them. */
#include "hpb-scene.h"

#include <math.h>

#define PATTERN_PITCH 7.0
#define HEAD_LENGTH 7.0

typedef struct {
    cairo_t *cr;
    HpbTheme theme;
    HpbRect clip;
} Painter;

static void box_path(cairo_t *cr, HpbRect r, double radius) {
    if (radius <= 0) {
        cairo_rectangle(cr, r.x, r.y, r.width, r.height);
        return;
    }
    radius = MIN(radius, MIN(r.width, r.height) / 2);
    cairo_new_sub_path(cr);
    cairo_arc(cr, r.x + r.width - radius, r.y + radius, radius, -G_PI_2, 0);
    cairo_arc(cr, r.x + r.width - radius, r.y + r.height - radius, radius, 0, G_PI_2);
    cairo_arc(cr, r.x + radius, r.y + r.height - radius, radius, G_PI_2, G_PI);
    cairo_arc(cr, r.x + radius, r.y + radius, radius, G_PI, 3 * G_PI_2);
    cairo_close_path(cr);
}

/* Diagonals are cut to the box by hand, which is much faster than a clip. */
static void diagonals(cairo_t *cr, HpbRect r, bool falling) {
    for (int i = (int)ceil((r.x - r.height) / PATTERN_PITCH); i * PATTERN_PITCH < r.x + r.width;
         i++) {
        double x = i * PATTERN_PITCH, from = MAX(0, r.x - x), to = MIN(r.height, r.x + r.width - x);
        cairo_move_to(cr, x + from, r.y + (falling ? from : r.height - from));
        cairo_line_to(cr, x + to, r.y + (falling ? to : r.height - to));
    }
}

static void paint_pattern(cairo_t *cr, HpbRect r, HpbPattern pattern) {
    cairo_set_line_width(cr, pattern == HPB_PATTERN_CROSS ? 0.5 : 1);
    if (pattern == HPB_PATTERN_DOTS) {

        /* Unsmoothed squares take cairo's fastest path. */
        cairo_set_antialias(cr, CAIRO_ANTIALIAS_NONE);
        for (int row = 0; row * 5 + 4 < r.height; row++)
            for (int column = 0; column * 10 + row % 2 * 5 + 4 < r.width; column++)
                cairo_rectangle(cr, r.x + 2 + column * 10 + row % 2 * 5, r.y + 2 + row * 5, 1.5,
                                1.5);
        cairo_fill(cr);
        return;
    }
    for (int i = 0; pattern == HPB_PATTERN_UPRIGHT && i * 4 + 3 < r.width; i++) {
        cairo_move_to(cr, r.x + 2.5 + i * 4, r.y);
        cairo_rel_line_to(cr, 0, r.height);
    }
    if (pattern != HPB_PATTERN_UPRIGHT)
        diagonals(cr, r, false);
    if (pattern == HPB_PATTERN_CROSS)
        diagonals(cr, r, true);
    cairo_stroke(cr);
}

static void paint_box(const Painter *p, const HpbItem *item, HpbRect r, double opacity) {
    cairo_t *cr = p->cr;
    if (item->fill) {
        hpb_ink_use(cr, p->theme, item->fill, opacity);
        box_path(cr, r, item->radius);
        cairo_fill(cr);
    }
    if (item->pattern) {
        hpb_ink_use(cr, p->theme, item->pattern_ink, opacity);
        cairo_set_antialias(cr, CAIRO_ANTIALIAS_FAST);
        paint_pattern(cr, r, item->pattern);
        cairo_set_antialias(cr, CAIRO_ANTIALIAS_DEFAULT);
    }
    if (item->divisions > 1) {
        hpb_ink_use(cr, p->theme, HPB_INK_RULE, opacity * 0.55);
        for (guint i = 1; i < item->divisions; i++)
            cairo_rectangle(cr, r.x + r.width * i / item->divisions - 0.4, r.y, 0.8, r.height);
        cairo_fill(cr);
    }
    if (item->ink) {
        hpb_ink_use(cr, p->theme, item->ink, opacity);
        cairo_set_line_width(cr, item->thickness);
        box_path(cr, r, item->radius);
        cairo_stroke(cr);
    }
}

static HpbPoint toward(HpbPoint from, HpbPoint to, double distance) {
    double length = hypot(to.x - from.x, to.y - from.y),
           part = length > 0 ? MIN(distance / length, 1) : 0;
    return (HpbPoint){from.x + (to.x - from.x) * part, from.y + (to.y - from.y) * part};
}

static double half_distance(HpbPoint a, HpbPoint b) { return hypot(a.x - b.x, a.y - b.y) / 2; }

static void paint_line(const Painter *p, const HpbItem *item, double opacity) {
    cairo_t *cr = p->cr;
    const HpbPoint *points = (const HpbPoint *)item->points->data;
    guint last = item->points->len - 1;
    hpb_ink_use(cr, p->theme, item->ink, opacity);
    cairo_set_line_width(cr, item->thickness);
    cairo_move_to(cr, points[0].x, points[0].y);
    for (guint i = 1; i < last; i++) {
        HpbPoint at = points[i];
        double radius = MIN(
            item->radius, MIN(half_distance(at, points[i - 1]), half_distance(at, points[i + 1])));
        HpbPoint in = toward(at, points[i - 1], radius), out = toward(at, points[i + 1], radius);
        cairo_line_to(cr, in.x, in.y);
        if (radius > 0)
            cairo_curve_to(cr, (in.x + at.x) / 2, (in.y + at.y) / 2, (out.x + at.x) / 2,
                           (out.y + at.y) / 2, out.x, out.y);
    }
    HpbPoint tip = points[last],
             base = item->arrow ? toward(tip, points[last - 1], HEAD_LENGTH) : tip;
    cairo_line_to(cr, base.x, base.y);
    cairo_stroke(cr);
    if (!item->arrow)
        return;
    double across_x = (tip.y - base.y) / 2, across_y = (base.x - tip.x) / 2;
    cairo_move_to(cr, tip.x, tip.y);
    cairo_line_to(cr, base.x + across_x, base.y + across_y);
    cairo_line_to(cr, base.x - across_x, base.y - across_y);
    cairo_fill(cr);
}

/* One fill for each ink, however many columns have it. */
static void paint_shades(const Painter *p, const HpbItem *item, HpbRect r, double opacity) {
    double step = r.width / item->divisions;
    guint64 inks = 0;
    for (guint i = 0; i < item->divisions; i++)
        inks |= UINT64_C(1) << item->shades[i];
    cairo_set_antialias(p->cr, CAIRO_ANTIALIAS_NONE);
    for (HpbInk ink = HPB_INK_PAPER; ink < HPB_N_INKS; ink++) {
        if (!(inks >> ink & 1))
            continue;
        for (guint from = 0, to = 1; from < item->divisions; from = to++) {
            while (to < item->divisions && item->shades[to] == item->shades[from])
                to++;
            if (item->shades[from] == ink)
                cairo_rectangle(p->cr, r.x + from * step, r.y, (to - from) * step, r.height);
        }
        hpb_ink_use(p->cr, p->theme, ink, opacity);
        cairo_fill(p->cr);
    }
    cairo_set_antialias(p->cr, CAIRO_ANTIALIAS_DEFAULT);
}

/* The ink goes into an image of its own, since SVG viewers differ over masks. */
static void paint_mask(const Painter *p, const HpbItem *item, HpbRect r, double opacity) {
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)item->divisions, (int)item->rows);
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(image),
             colour = hpb_ink_colour(p->theme, item->ink), tints[256];
    for (uint32_t a = 0; a < G_N_ELEMENTS(tints); a++)
        tints[a] = a << 24 | (colour >> 16) * a / 255 << 16 | (colour >> 8 & 255) * a / 255 << 8 |
                   (colour & 255) * a / 255;
    for (gsize i = 0; pixels && i < (gsize)item->divisions * item->rows; i++)
        pixels[i] = tints[item->shades[i]];
    cairo_surface_mark_dirty(image);
    cairo_save(p->cr);
    cairo_translate(p->cr, r.x, r.y);
    cairo_scale(p->cr, r.width / item->divisions, r.height / item->rows);
    cairo_set_source_surface(p->cr, image, 0, 0);
    if (item->divisions <= r.width) /* smoothing is only for shrinking */
        cairo_pattern_set_filter(cairo_get_source(p->cr), CAIRO_FILTER_NEAREST);
    cairo_paint_with_alpha(p->cr, opacity);
    cairo_restore(p->cr);
    cairo_surface_destroy(image);
}

static void paint_item(const Painter *p, const HpbItem *item, HpbRect r, double opacity) {
    cairo_t *cr = p->cr;
    if (r.x > p->clip.x + p->clip.width || r.y > p->clip.y + p->clip.height ||
        r.x + r.width < p->clip.x || r.y + r.height < p->clip.y)
        return;
    if (item->dashed)
        cairo_set_dash(cr, (double[]){4, 3}, 2, 0);
    if (item->shape == HPB_SHAPE_BOX) {
        paint_box(p, item, r, opacity);
    } else if (item->shape == HPB_SHAPE_LINE) {
        paint_line(p, item, opacity);
    } else if (item->shape == HPB_SHAPE_SHADES) {
        paint_shades(p, item, r, opacity);
    } else if (item->shape == HPB_SHAPE_MASK) {
        paint_mask(p, item, r, opacity);
    } else {
        if (item->fill)
            paint_box(p, &(HpbItem){.fill = item->fill},
                      (HpbRect){r.x - 1.5, r.y + 0.5, r.width + 3, r.height - 1}, opacity);
        hpb_ink_use(cr, p->theme, item->ink, opacity);
        cairo_move_to(cr, r.x, r.y);
        pango_cairo_show_layout(cr, item->layout);
        cairo_new_path(cr);
    }
    if (item->dashed)
        cairo_set_dash(cr, NULL, 0, 0);
}

static Painter painter_for(cairo_t *cr, HpbTheme theme) {
    double left, top, right, bottom;
    cairo_clip_extents(cr, &left, &top, &right, &bottom);
    return (Painter){cr, theme, {left - 8, top - 8, right - left + 16, bottom - top + 16}};
}

void hpb_scene_paint(const HpbScene *scene, cairo_t *cr, HpbTheme theme) {
    Painter painter = painter_for(cr, theme);
    for (guint i = 0; i < scene->items->len; i++) {
        const HpbItem *item = &g_array_index(scene->items, HpbItem, i);
        paint_item(&painter, item, item->rect, 1);
    }
}

/* An item with no key of its own is known by what and where it is. */
static guint64 identity(const HpbItem *item) {
    guint64 parts[] = {item->shape,
                       item->fill,
                       item->ink,
                       GPOINTER_TO_SIZE(item->layout),
                       (guint64)(gint64)item->rect.x,
                       (guint64)(gint64)item->rect.y,
                       (guint64)item->rect.width,
                       (guint64)item->rect.height};
    guint64 hash = item->key;
    for (guint i = 0; i < (item->key ? 4 : G_N_ELEMENTS(parts)); i++)
        hash = (hash ^ parts[i]) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    return hash;
}

static double mix(double from, double to, double progress) { return from + (to - from) * progress; }

void hpb_scene_paint_between(const HpbScene *from, const HpbScene *to, double progress, cairo_t *cr,
                             HpbTheme theme) {
    Painter painter = painter_for(cr, theme);
    g_autoptr(GHashTable) unmatched = g_hash_table_new(g_int64_hash, g_int64_equal);
    g_autofree guint64 *identities = g_new(guint64, from->items->len);
    g_autofree const HpbItem **earlier = g_new0(const HpbItem *, to->items->len);
    for (guint i = 0; i < from->items->len; i++) {
        identities[i] = identity(&g_array_index(from->items, HpbItem, i));
        g_hash_table_insert(unmatched, &identities[i], &g_array_index(from->items, HpbItem, i));
    }
    for (guint i = 0; i < to->items->len; i++) {
        guint64 key = identity(&g_array_index(to->items, HpbItem, i));
        earlier[i] = g_hash_table_lookup(unmatched, &key);
        g_hash_table_remove(unmatched, &key);
    }
    for (guint i = 0; i < from->items->len; i++) {
        const HpbItem *item = &g_array_index(from->items, HpbItem, i);
        if (g_hash_table_contains(unmatched, &identities[i]))
            paint_item(&painter, item, item->rect, 1 - progress);
    }
    for (guint i = 0; i < to->items->len; i++) {
        const HpbItem *item = &g_array_index(to->items, HpbItem, i);
        HpbRect a = earlier[i] ? earlier[i]->rect : item->rect, b = item->rect;
        paint_item(&painter, item,
                   (HpbRect){mix(a.x, b.x, progress), mix(a.y, b.y, progress),
                             mix(a.width, b.width, progress), mix(a.height, b.height, progress)},
                   earlier[i] ? 1 : progress);
    }
}
