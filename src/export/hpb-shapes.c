/* Writes scenes as SVG elements, as hpb-paint.c paints them. cairo's own SVG has an element for
 * each glyph and each dot, and cannot share anything between pictures. */
#include "hpb-shapes.h"

#include <math.h>

#define HEAD_LENGTH 7.0
#define ROW_DISTANCE 40.0 /* items further apart may move apart, so they share no group */
#define GROUP_ITEMS 12    /* on average */

struct HpbShapes {
    HpbTheme theme;
    GString *definitions;
    GHashTable *numbers; /* of the groups and patterns defined, by their markup */
};

HpbShapes *hpb_shapes_new(HpbTheme theme) {
    return g_memdup2(&(HpbShapes){theme, g_string_new(NULL),
                                  g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)},
                     sizeof(HpbShapes));
}

void hpb_shapes_free(HpbShapes *shapes) {
    g_string_free(shapes->definitions, TRUE);
    g_hash_table_unref(shapes->numbers);
    g_free(shapes);
}

const GString *hpb_shapes_definitions(const HpbShapes *shapes) { return shapes->definitions; }

void hpb_markup_append(GString *markup, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append(markup, text);
}

/* Returns the number in the id of an element, which is defined unless it has been. `rest` runs from
 * its attributes to the end of its content. */
static guint define(HpbShapes *shapes, const char *element, const char *rest) {
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(shapes->numbers, rest));
    if (number)
        return number;
    number = g_hash_table_size(shapes->numbers) + 1;
    g_hash_table_insert(shapes->numbers, g_strdup(rest), GUINT_TO_POINTER(number));
    g_string_append_printf(shapes->definitions, "<%s id=\"s%x\"%s</%s>\n", element, number, rest,
                           element);
    return number;
}

/* Appends `form` with each ? replaced by the next number, to a tenth and alike in every locale. */
static void put(GString *svg, const char *form, const double *numbers) {
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    for (; *form; form++) {
        if (*form == '?')
            g_string_append(
                svg, g_ascii_formatd(digits, sizeof digits, "%.8g", round(*numbers++ * 10) / 10));
        else
            g_string_append_c(svg, *form);
    }
}

#define PUT(svg, form, ...) put(svg, form, (const double[]){__VA_ARGS__})

static void put_ink(const HpbShapes *shapes, GString *svg, const char *attribute, HpbInk ink) {
    g_string_append_printf(svg, " %s=\"#%06x\"", attribute, hpb_ink_colour(shapes->theme, ink));
}

static void put_stroke(const HpbShapes *shapes, GString *svg, const HpbItem *item) {
    put_ink(shapes, svg, "stroke", item->ink);
    PUT(svg, " stroke-width=\"?\"", item->thickness);
    g_string_append(svg, item->dashed ? " stroke-dasharray=\"4 3\"/>" : "/>");
}

static void open_rect(GString *svg, HpbRect r, double radius) {
    PUT(svg, "<rect x=\"?\" y=\"?\" width=\"?\" height=\"?\"", r.x, r.y, MAX(r.width, 0),
        MAX(r.height, 0));
    if (radius > 0)
        PUT(svg, " rx=\"?\"", MIN(radius, MIN(r.width, r.height) / 2));
}

static void fill_rect(const HpbShapes *shapes, GString *svg, HpbRect r, double radius, HpbInk ink) {
    open_rect(svg, r, radius);
    put_ink(shapes, svg, "fill", ink);
    g_string_append(svg, "/>");
}

static guint define_pattern(HpbShapes *shapes, HpbPattern pattern, HpbInk ink) {
    static const struct {
        double side, thickness;
        const char *path;
    } tiles[] = {
        [HPB_PATTERN_HATCH] = {7, 1, "M-1 8l9-9M-1 1l2-2M6 8l2-2"},
        [HPB_PATTERN_DOTS] = {10, 1.5, "M2 3h1.5M7 8h1.5"},
        [HPB_PATTERN_UPRIGHT] = {4, 1, "M2.5 0v4"},
        [HPB_PATTERN_CROSS] = {7, 0.5, "M0 7l7-7M0 0l7 7"},
    };
    g_autoptr(GString) tile = g_string_new(NULL);
    PUT(tile, " width=\"?\" height=\"?\" patternUnits=\"userSpaceOnUse\">", tiles[pattern].side,
        tiles[pattern].side);
    g_string_append_printf(tile, "<path d=\"%s\"", tiles[pattern].path);
    put_stroke(shapes, tile, &(HpbItem){.ink = ink, .thickness = tiles[pattern].thickness});
    return define(shapes, "pattern", tile->str);
}

static void put_box(HpbShapes *shapes, GString *svg, const HpbItem *item) {
    HpbRect r = item->rect;
    if (item->fill)
        fill_rect(shapes, svg, r, item->radius, item->fill);
    if (item->pattern) {
        open_rect(svg, r, 0);
        g_string_append_printf(svg, " fill=\"url(#s%x)\"/>",
                               define_pattern(shapes, item->pattern, item->pattern_ink));
    }
    if (item->divisions > 1) {
        g_string_append(svg, "<path opacity=\".55\" d=\"");
        for (guint i = 1; i < item->divisions; i++)
            PUT(svg, "M? ?v?", r.x + r.width * i / item->divisions, r.y, r.height);
        g_string_append_c(svg, '"');
        put_stroke(shapes, svg, &(HpbItem){.ink = HPB_INK_RULE, .thickness = 0.8});
    }
    if (item->ink) {
        open_rect(svg, r, item->radius);
        put_stroke(shapes, svg, item);
    }
}

/* Returns the point at `distance` from `start` on the way to `end`, and not past it. */
static HpbPoint along(HpbPoint start, HpbPoint end, double distance) {
    double dx = end.x - start.x, dy = end.y - start.y,
           share = distance > 0 ? distance / MAX(hypot(dx, dy), distance) : 0;
    return (HpbPoint){start.x + dx * share, start.y + dy * share};
}

static void put_line(const HpbShapes *shapes, GString *svg, const HpbItem *item) {
    const HpbPoint *points = (const HpbPoint *)item->points->data;
    guint last = item->points->len - 1;
    PUT(svg, "<path d=\"M? ?", points[0].x, points[0].y);
    for (guint i = 1; i < last; i++) {
        HpbPoint at = points[i], before = points[i - 1], after = points[i + 1];
        double radius = MIN(item->radius, MIN(hypot(at.x - before.x, at.y - before.y),
                                              hypot(at.x - after.x, at.y - after.y)) /
                                              2);
        HpbPoint in = along(at, before, radius), out = along(at, after, radius);
        PUT(svg, "L? ?", in.x, in.y);
        if (radius > 0)
            PUT(svg, "C? ? ? ? ? ?", (in.x + at.x) / 2, (in.y + at.y) / 2, (out.x + at.x) / 2,
                (out.y + at.y) / 2, out.x, out.y);
    }
    HpbPoint tip = points[last],
             base = item->arrow ? along(tip, points[last - 1], HEAD_LENGTH) : tip;
    PUT(svg, "L? ?\"", base.x, base.y);
    put_stroke(shapes, svg, item);
    if (!item->arrow)
        return;
    HpbPoint wing = {(tip.y - base.y) / 2, (base.x - tip.x) / 2};
    PUT(svg, "<path d=\"M? ?L? ? ? ?\"", tip.x, tip.y, base.x + wing.x, base.y + wing.y,
        base.x - wing.x, base.y - wing.y);
    put_ink(shapes, svg, "fill", item->ink);
    g_string_append(svg, "/>");
}

static void put_shades(const HpbShapes *shapes, GString *svg, const HpbItem *item) {
    HpbRect r = item->rect;
    double step = r.width / item->divisions;
    g_string_append(svg, "<g shape-rendering=\"crispEdges\">");
    for (guint from = 0, to = 0; from < item->divisions; from = to) {
        while (to < item->divisions && item->shades[to] == item->shades[from])
            to++;
        if (item->shades[from])
            fill_rect(shapes, svg, (HpbRect){r.x + from * step, r.y, (to - from) * step, r.height},
                      0, item->shades[from]);
    }
    g_string_append(svg, "</g>");
}

/* Each line is held to the length that it was laid out with, whatever fonts the reader has. */
static void put_text(const HpbShapes *shapes, GString *svg, const HpbItem *item) {
    HpbRect r = item->rect;
    const PangoFontDescription *font = pango_layout_get_font_description(item->layout);
    const char *class = strstr(pango_font_description_get_family(font), "Mono") ? " class=\"mono\""
                        : pango_font_description_get_weight(font) >= PANGO_WEIGHT_BOLD
                            ? " class=\"bold\""
                            : "";
    if (item->fill)
        fill_rect(shapes, svg, (HpbRect){r.x - 1.5, r.y + 0.5, r.width + 3, r.height - 1}, 0,
                  item->fill);
    g_autoptr(PangoLayoutIter) lines = pango_layout_get_iter(item->layout);
    do {
        const PangoLayoutLine *line = pango_layout_iter_get_line_readonly(lines);
        g_autofree char *text =
            g_strndup(pango_layout_get_text(item->layout) + line->start_index, (gsize)line->length);
        PangoRectangle extents;
        pango_layout_iter_get_line_extents(lines, NULL, &extents);
        PUT(svg, "<text x=\"?\" y=\"?\" textLength=\"?\" font-size=\"?\"",
            r.x + pango_units_to_double(extents.x),
            r.y + pango_units_to_double(pango_layout_iter_get_baseline(lines)),
            pango_units_to_double(extents.width),
            pango_units_to_double(pango_font_description_get_size(font)));
        put_ink(shapes, g_string_append(svg, class), "fill", item->ink);
        hpb_markup_append(svg, ">%s</text>", text);
    } while (pango_layout_iter_next_line(lines));
}

static void put_raised_line(HpbShapes *shapes, GString *svg, HpbItem item, double origin) {
    g_autoptr(GArray) points = item.points = g_array_copy(item.points);
    for (guint i = 0; i < points->len; i++)
        g_array_index(points, HpbPoint, i).y -= origin;
    put_line(shapes, svg, &item);
}

static void put_item(HpbShapes *shapes, GString *svg, HpbItem item, double origin) {
    item.rect.y -= origin;
    switch (item.shape) {
    case HPB_SHAPE_BOX:
        put_box(shapes, svg, &item);
        break;
    case HPB_SHAPE_TEXT:
        put_text(shapes, svg, &item);
        break;
    case HPB_SHAPE_LINE:
        put_raised_line(shapes, svg, item, origin);
        break;
    case HPB_SHAPE_MASK: /* no drawing of a heap has one */
        break;
    case HPB_SHAPE_SHADES:
        put_shades(shapes, svg, &item);
        break;
    }
}

/* An item decides by itself whether it ends a group. So one that a step adds or changes makes one
 * new group, and those after it stay as they were. */
static bool ends_group(const HpbItem *item) {
    guint32 hash = item->layout ? g_str_hash(pango_layout_get_text(item->layout)) : item->ink;
    hash += (guint32)lround(item->rect.x) * 31 + (guint32)lround(item->rect.width);
    return (hash * UINT32_C(0x9e3779b1) >> 16) % GROUP_ITEMS == 0;
}

/* Tells how far down the picture the step's mark is, in per cent. */
static void put_mark(GString *page, const HpbScene *scene) {
    const HpbItem *items = (const HpbItem *)scene->items->data;
    for (guint i = 0; i < scene->items->len && scene->looks & 1U << HPB_LOOK_CHANGED; i++) {
        if (items[i].shape == HPB_SHAPE_BOX && items[i].radius > 0 && !items[i].dashed &&
            items[i].ink == hpb_style(HPB_LOOK_CHANGED)->edge) {
            PUT(page, " data-mark=\"?\"", 100 * items[i].rect.y / scene->height);
            return;
        }
    }
}

/* Heights count from a group's first item, since rows move down when flags appear over them. */
void hpb_shapes_draw(HpbShapes *shapes, const HpbScene *scene, const char *label, GString *page) {
    g_autoptr(GString) group = g_string_new(">");
    PUT(page, "<svg viewBox=\"0 0 ? ?\" width=\"?\" height=\"?\" fill=\"none\"", scene->width,
        scene->height, scene->width, scene->height);
    put_mark(page, scene);
    hpb_markup_append(page, " role=\"img\" aria-label=\"%s\">", label);
    double origin = 0;
    for (guint i = 0; i < scene->items->len; i++) {
        const HpbItem *item = &g_array_index(scene->items, HpbItem, i);
        origin = group->len == 1 ? item->rect.y : origin;
        put_item(shapes, group, *item, origin);
        if (i + 1 < scene->items->len && !ends_group(item) &&
            fabs(item[1].rect.y - item->rect.y) < ROW_DISTANCE)
            continue;
        g_string_append_printf(page, "<use href=\"#s%x\"", define(shapes, "g", group->str));
        PUT(page, " y=\"?\"/>", origin);
        g_string_assign(group, ">");
    }
    g_string_append(page, "</svg>");
}
