/* Turns coverage into a scene's masks, or a few bars into its boxes. */
#include "hpb-life-bars.h"

#include "hpb-units.h"

#define LEAST_SHADE 64
#define LONE_SHADE 220
#define LONE_GAP 4 /* empty pixels under a line that stands alone */
#define FADED 0.45
#define STRIPE_PITCH 7
#define LEAST_BOX 4 /* pixels; a thinner bar has no room for an edge */

HpbInk hpb_life_ink(HpbLayer layer) {
    static const HpbInk inks[HPB_N_LAYERS] = {[HPB_LAYER_FREED] = HPB_INK_USED_STRONG,
                                              [HPB_LAYER_NEVER_FREED] = HPB_INK_ACCENT,
                                              [HPB_LAYER_FADED] = HPB_INK_GARBAGE_LINE};
    return inks[layer];
}

guint8 hpb_life_shade(guint share) {
    return share ? (guint8)(LEAST_SHADE + (255 - LEAST_SHADE) * MIN(share, HPB_WHOLLY_COVERED) /
                                              HPB_WHOLLY_COVERED)
                 : 0;
}

HpbRect hpb_life_rect(HpbLifeRange range, HpbRect plot, HpbLifeRange part) {
    double across = plot.width / (range.to - range.from),
           up = plot.height / (range.top - range.bottom);
    return (HpbRect){plot.x + (part.from - range.from) * across,
                     plot.y + (range.top - part.top) * up, (part.to - part.from) * across,
                     (part.top - part.bottom) * up};
}

HpbRect hpb_life_bar_rect(HpbLifeRange range, HpbRect plot, HpbBar bar) {
    HpbRect rect = hpb_life_rect(range, plot,
                                 (HpbLifeRange){MAX(bar.from, range.from), MIN(bar.to, range.to),
                                                MAX((double)bar.bottom, range.bottom),
                                                MIN((double)bar.top, range.top)});
    return (HpbRect){rect.x, rect.y, MAX(rect.width, 1), MAX(rect.height, 1)};
}

HpbItem hpb_life_box(HpbRect rect, HpbLayer layer) {
    HpbInk ink = hpb_life_ink(layer);
    if (rect.height < LEAST_BOX && layer == HPB_LAYER_NEVER_FREED) {
        rect = (HpbRect){rect.x, rect.y + rect.height / 2, rect.width, rect.height};
        HpbPoint ends[] = {{rect.x, rect.y}, {rect.x + rect.width, rect.y}};
        return (HpbItem){
            HPB_SHAPE_LINE,
            {rect.x, rect.y, rect.width, 0},
            .ink = ink,
            .thickness = rect.height,
            .dashed = true,
            .points = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(HpbPoint)), ends, 2)};
    }
    if (layer == HPB_LAYER_FADED)
        return (HpbItem){HPB_SHAPE_BOX, rect, .fill = HPB_INK_GARBAGE, .ink = ink,
                         .thickness = 0.3};
    if (MIN(rect.width, rect.height) < LEAST_BOX)
        return (HpbItem){HPB_SHAPE_BOX, rect, .fill = ink};
    return (HpbItem){HPB_SHAPE_BOX,
                     rect,
                     .fill = ink,
                     .ink = HPB_INK_PAPER,
                     .pattern_ink = HPB_INK_PAPER,
                     .pattern =
                         layer == HPB_LAYER_NEVER_FREED ? HPB_PATTERN_HATCH : HPB_PATTERN_NONE,
                     .thickness = 0.6};
}

static void draw_bar(HpbScene *scene, const HpbLifetimes *lifetimes, const HpbCoverage *coverage,
                     HpbRect plot, HpbBar bar) {
    HpbLayer layer = hpb_bar_layer(lifetimes, bar, coverage->lit);
    HpbRect rect = hpb_life_bar_rect(coverage->range, plot, bar);
    HpbInk fill = hpb_scene_add(scene, hpb_life_box(rect, layer))->fill;
    if (rect.height < 18 || rect.width < 50)
        return;
    HpbCallerId id = hpb_caller_of(lifetimes->trace, bar.from - 1);
    g_autofree char *size = g_strdup(hpb_in_bytes(bar.size).text),
                    *caller = id > 0 ? hpb_caller_label(lifetimes->trace, id) : NULL,
                    *both = g_strjoin(" · ", size, caller, NULL);
    const char *label = hpb_text_width(both, HPB_FONT_SMALL) + 10 < rect.width ? both : size;
    if (hpb_text_width(label, HPB_FONT_SMALL) + 10 < rect.width)
        hpb_scene_text(scene, label, HPB_FONT_SMALL,
                       layer == HPB_LAYER_FADED ? HPB_INK_FAINT : HPB_INK_ON_STRONG, rect.x + 5,
                       rect.y + rect.height / 2, 0)
            ->fill = fill;
}

/* Returns the pixels of a new mask, the top row first. */
static guint8 *add_mask(HpbScene *scene, const HpbCoverage *c, HpbRect plot, HpbInk ink) {
    return hpb_scene_add(scene,
                         (HpbItem){HPB_SHAPE_MASK, plot, .ink = ink, .divisions = (guint)c->width,
                                   .rows = (guint)c->height,
                                   .shades = g_new(guint8, (gsize)c->width * (gsize)c->height)})
        ->shades;
}

static guint share_at(const HpbCoverage *c, HpbLayer layer, int pixel) {
    return c->shares[layer] ? c->shares[layer][pixel] : 0;
}

/* Returns whether a pixel is of a line, one or two thick, that has room under it. Such a line is
 * what pins a hole, so it is drawn strongly however little of the pixel it covers. */
static bool is_lone(const HpbCoverage *c, int pixel, int dots) {
    int end = c->width * c->height, under = pixel - c->width, over = pixel + c->width;
    if (under >= 0 && !c->holes[under])
        under -= c->width;
    else if (over < end && hpb_coverage_touches(c, (size_t)over))
        over += c->width;
    for (int i = 0; i < LONE_GAP * dots; i++, under -= c->width)
        if (under < 0 || !c->holes[under])
            return false;
    return over >= end || !hpb_coverage_touches(c, (size_t)over);
}

/* What is lit is stronger than anything faded, so that the smallest caller can be found. */
static guint8 shade_at(const HpbCoverage *c, int pixel, guint share, int dots) {
    guint8 shade = hpb_life_shade(share);
    if (!share || shade >= LONE_SHADE)
        return shade;
    return is_lone(c, pixel, dots) ? LONE_SHADE : c->lit ? (guint8)(128 + shade / 2) : shade;
}

/* Freed blocks and others may share a pixel. Its shade is then that of both together, and its ink
 * is mixed in proportion: the second mask is painted over the first. Stripes tell what is never
 * freed without colour. */
static void draw_shades(HpbScene *scene, const HpbCoverage *c, HpbRect plot) {
    guint8 *freed = add_mask(scene, c, plot, hpb_life_ink(HPB_LAYER_FREED)),
           *left = add_mask(scene, c, plot, hpb_life_ink(HPB_LAYER_NEVER_FREED));
    int dots = MAX((int)(c->width / plot.width + 0.5), 1);
    for (int y = 0, out = 0; y < c->height; y++) {
        for (int x = 0, in = (c->height - 1 - y) * c->width; x < c->width; x++, in++, out++) {
            guint never = share_at(c, HPB_LAYER_NEVER_FREED, in),
                  both = never + share_at(c, HPB_LAYER_FREED, in);
            double shade = shade_at(c, in, both, dots), over = never ? shade * never / both : 0;
            freed[out] = (guint8)(!never       ? shade
                                  : over < 255 ? (shade - over) * 255 / (255 - over)
                                               : 0);
            left[out] = (guint8)(never && (x + y) / dots % STRIPE_PITCH < 2 ? over * 0.4 : over);
        }
    }
}

static void draw_faded(HpbScene *scene, const HpbCoverage *c, HpbRect plot) {
    guint8 *faded = add_mask(scene, c, plot, hpb_life_ink(HPB_LAYER_FADED));
    for (int y = c->height; y-- > 0;)
        for (int x = 0; x < c->width; x++)
            *faded++ =
                (guint8)(hpb_life_shade(share_at(c, HPB_LAYER_FADED, y * c->width + x)) * FADED);
}

void hpb_draw_life_bars(HpbScene *scene, const HpbLifetimes *lifetimes, const HpbCoverage *c,
                        HpbRect plot) {
    guint8 *holes = add_mask(scene, c, plot, HPB_INK_FREE_TAG);
    for (int y = c->height; y-- > 0;)
        for (int x = 0; x < c->width; x++)
            *holes++ = c->holes[y * c->width + x] ? (guint8)(255 * HPB_HOLE_OPACITY) : 0;
    if (!c->bars && c->shares[HPB_LAYER_FADED])
        draw_faded(scene, c, plot);
    if (!c->bars)
        draw_shades(scene, c, plot);
    /* Thin bars overlap, and a faded one must not hide another. */
    for (int faded = 1; c->bars && faded >= 0; faded--) {
        for (guint i = 0; i < c->bars->len; i++) {
            HpbBar bar = g_array_index(c->bars, HpbBar, i);
            if ((hpb_bar_layer(lifetimes, bar, c->lit) == HPB_LAYER_FADED) == faded)
                draw_bar(scene, lifetimes, c, plot, bar);
        }
    }
}
