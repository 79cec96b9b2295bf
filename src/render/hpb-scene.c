/* Builds and measures scenes. */
#include "hpb-scene.h"

#include <glib/gi18n.h>
#include <math.h>

#define MOST_CACHED_LINES 8192

static const HpbStyle styles[HPB_N_LOOKS] = {
    [HPB_LOOK_HEADER] = {HPB_INK_USED_STRONG, HPB_INK_USED_STRONG, HPB_INK_ON_STRONG,
                         HPB_INK_ON_STRONG, .label = N_("header")},
    [HPB_LOOK_USED] = {HPB_INK_USED, HPB_INK_USED_STRONG, HPB_INK_TEXT, HPB_INK_FAINT,
                       .label = N_("in use")},
    [HPB_LOOK_STACKED] = {HPB_INK_USED_STRONG, HPB_INK_PAPER, HPB_INK_ON_STRONG, HPB_INK_ON_STRONG,
                          .label = N_("stack")},
    [HPB_LOOK_WASTE] = {HPB_INK_WASTE, HPB_INK_USED_STRONG, HPB_INK_TEXT, HPB_INK_FAINT,
                        HPB_INK_WASTE_LINE, HPB_PATTERN_UPRIGHT, N_("internal waste")},
    [HPB_LOOK_FREE_HEADER] = {HPB_INK_FREE_TAG, HPB_INK_FREE_STRONG, HPB_INK_ON_FREE_TAG,
                              HPB_INK_ON_FREE_TAG, .label = N_("free header")},
    [HPB_LOOK_FREE] = {HPB_INK_FREE, HPB_INK_FREE_STRONG, HPB_INK_FREE_STRONG, HPB_INK_FAINT,
                       HPB_INK_FREE_LINE, HPB_PATTERN_HATCH, N_("free")},
    [HPB_LOOK_CACHED] = {HPB_INK_WASTE, HPB_INK_FREE_STRONG, HPB_INK_TEXT, HPB_INK_FAINT,
                         .label = N_("cached: freed, but not merged")},
    [HPB_LOOK_UNREACHED_HEADER] = {HPB_INK_USED, HPB_INK_USED_STRONG, HPB_INK_TEXT, HPB_INK_FAINT,
                                   .dashed = true},
    [HPB_LOOK_UNREACHED] = {HPB_INK_PAPER, HPB_INK_USED_STRONG, HPB_INK_TEXT, HPB_INK_FAINT,
                            .label = N_("no root reaches it yet"), .dashed = true},
    [HPB_LOOK_GARBAGE_HEADER] = {HPB_INK_GARBAGE_STRONG, HPB_INK_GARBAGE_STRONG, HPB_INK_ON_STRONG,
                                 HPB_INK_ON_STRONG},
    [HPB_LOOK_GARBAGE] = {HPB_INK_GARBAGE, HPB_INK_GARBAGE_STRONG, HPB_INK_TEXT, HPB_INK_FAINT,
                          HPB_INK_GARBAGE_LINE, HPB_PATTERN_DOTS, N_("garbage")},
    [HPB_LOOK_FLOATING] = {HPB_INK_GARBAGE, HPB_INK_ACCENT, HPB_INK_TEXT, HPB_INK_FAINT,
                           HPB_INK_WASTE_LINE, HPB_PATTERN_CROSS, N_("floating garbage")},
    [HPB_LOOK_RESERVED] = {HPB_INK_PAPER, HPB_INK_RULE, HPB_INK_FAINT, HPB_INK_FAINT,
                           HPB_INK_GARBAGE_LINE, HPB_PATTERN_CROSS, N_("reserved")},
    [HPB_LOOK_FOLD] = {HPB_INK_PAPER, HPB_INK_RULE, HPB_INK_FAINT, HPB_INK_FAINT,
                       HPB_INK_GARBAGE_LINE, HPB_PATTERN_CROSS, N_("between regions")},
    [HPB_LOOK_TAG] = {HPB_INK_USED_STRONG, HPB_INK_USED_STRONG, HPB_INK_ON_STRONG,
                      HPB_INK_ON_STRONG, .label = N_("header or footer")},
    [HPB_LOOK_FREE_TAG] = {HPB_INK_FREE_TAG, HPB_INK_FREE_STRONG, HPB_INK_ON_FREE_TAG,
                           HPB_INK_ON_FREE_TAG, .label = N_("free header, footer or link")},
    [HPB_LOOK_RAW] = {HPB_INK_PAPER, HPB_INK_FAINT, HPB_INK_TEXT, HPB_INK_FAINT,
                      .label = N_("other word that it wrote")},
    [HPB_LOOK_KEPT] = {HPB_INK_GARBAGE, HPB_INK_RULE, HPB_INK_FAINT, HPB_INK_FAINT,
                       .label = N_("neither in use nor free")},
    [HPB_LOOK_UNMAPPED] = {HPB_INK_PAPER, HPB_INK_RULE, HPB_INK_FAINT, HPB_INK_FAINT,
                           HPB_INK_GARBAGE_LINE, HPB_PATTERN_DOTS, N_("not the allocator’s memory"),
                           true},
    [HPB_LOOK_HARMED] = {HPB_INK_HARM, HPB_INK_HARM_STRONG, HPB_INK_HARM_STRONG,
                         HPB_INK_HARM_STRONG, HPB_INK_HARM_LINE, HPB_PATTERN_CROSS,
                         N_("the fault")},
    [HPB_LOOK_RETURNED] = {.edge = HPB_INK_HARM_STRONG, .label = N_("the payload returned")},
    [HPB_LOOK_WRITTEN] = {.edge = HPB_INK_HARM_STRONG, .label = N_("the bytes written")},
    [HPB_LOOK_FORWARDED] = {HPB_INK_WASTE, HPB_INK_ACCENT, HPB_INK_TEXT, HPB_INK_FAINT,
                            .label = N_("forwarded")},
    [HPB_LOOK_WHITE] = {HPB_INK_WHITE, HPB_INK_RULE, HPB_INK_ON_WHITE, HPB_INK_ON_WHITE,
                        .label = N_("white: not reached")},
    [HPB_LOOK_GREY] = {HPB_INK_GREY, HPB_INK_RULE, HPB_INK_ON_WHITE, HPB_INK_ON_WHITE,
                       .label = N_("grey: on the work list")},
    [HPB_LOOK_BLACK] = {HPB_INK_BLACK, HPB_INK_RULE, HPB_INK_ON_BLACK, HPB_INK_ON_BLACK,
                        .label = N_("black: marked")},
    [HPB_LOOK_PICKED] = {.edge = HPB_INK_ACCENT, .label = N_("your answer")},
    [HPB_LOOK_CHANGED] = {.edge = HPB_INK_ACCENT, .label = N_("this step")},
    [HPB_LOOK_SELECTED] = {.edge = HPB_INK_TEXT, .label = N_("selected")},
    [HPB_LOOK_REMEMBERED] = {.edge = HPB_INK_ACCENT, .label = N_("remembered word")},
};

const HpbStyle *hpb_style(HpbLook look) { return &styles[look]; }

/* Pango's objects belong to one thread. Metrics are unhinted, so geometry is the same at every
 * scale and in every format. */
typedef struct {
    PangoContext *context;
    GHashTable *lines[HPB_N_FONTS]; /* text -> PangoLayout */
} Typesetter;

static void typesetter_free(gpointer data) {
    Typesetter *typesetter = data;
    for (int i = 0; i < HPB_N_FONTS; i++)
        g_hash_table_unref(typesetter->lines[i]);
    g_object_unref(typesetter->context);
    g_free(typesetter);
}

static Typesetter *get_typesetter(void) {
    static GPrivate key = G_PRIVATE_INIT(typesetter_free);
    Typesetter *typesetter = g_private_get(&key);
    if (typesetter)
        return typesetter;
    g_private_set(&key, typesetter = g_new(Typesetter, 1));
    typesetter->context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(typesetter->context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(typesetter->context, FALSE);
    for (int i = 0; i < HPB_N_FONTS; i++)
        typesetter->lines[i] =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    return typesetter;
}

PangoLayout *hpb_typeset(const char *text, HpbFont font, double width) {
    static const char *const fonts[HPB_N_FONTS] = {
        [HPB_FONT_TINY] = "DejaVu Sans Mono,Monospace 9px",
        [HPB_FONT_ADDRESS] = "DejaVu Sans Mono,Monospace 10px",
        [HPB_FONT_CODE] = "DejaVu Sans Mono,Monospace 14px",
        [HPB_FONT_CODE_SMALL] = "DejaVu Sans Mono,Monospace 12px",
        [HPB_FONT_TEXT] = "Cantarell,Sans 14px",
        [HPB_FONT_SMALL] = "Cantarell,Sans 12px",
        [HPB_FONT_BOLD] = "Cantarell,Sans Bold 14px",
        [HPB_FONT_TITLE] = "Cantarell,Sans Bold 21px",
    };
    Typesetter *typesetter = get_typesetter();
    GHashTable *cache = width > 0 ? NULL : typesetter->lines[font];
    PangoLayout *layout = cache ? g_hash_table_lookup(cache, text) : NULL;
    if (layout)
        return g_object_ref(layout);
    layout = pango_layout_new(typesetter->context);
    PangoFontDescription *description = pango_font_description_from_string(fonts[font]);
    pango_layout_set_font_description(layout, description);
    pango_font_description_free(description);
    /* Without ligatures, "first fit" can be searched for in a PDF. */
    PangoAttrList *attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));
    pango_layout_set_attributes(layout, attributes);
    pango_attr_list_unref(attributes);
    pango_layout_set_text(layout, text, -1);
    if (!cache) {
        pango_layout_set_width(layout, pango_units_from_double(width));
        pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
        return layout;
    }
    if (g_hash_table_size(cache) == MOST_CACHED_LINES)
        g_hash_table_remove_all(cache);
    g_hash_table_insert(cache, g_strdup(text), g_object_ref(layout));
    return layout;
}

static HpbRect extents(PangoLayout *layout) {
    int width, height;
    pango_layout_get_size(layout, &width, &height);
    return (HpbRect){0, 0, pango_units_to_double(width), pango_units_to_double(height)};
}

double hpb_text_width(const char *text, HpbFont font) {
    g_autoptr(PangoLayout) layout = hpb_typeset(text, font, 0);
    return extents(layout).width;
}

static void item_clear(gpointer data) {
    HpbItem *item = data;
    g_clear_object(&item->layout);
    g_clear_pointer(&item->points, g_array_unref);
    g_free(item->shades);
}

HpbScene *hpb_scene_new(void) {
    HpbScene *scene = g_new0(HpbScene, 1);
    scene->items = g_array_new(FALSE, FALSE, sizeof(HpbItem));
    scene->regions = g_array_new(FALSE, FALSE, sizeof(HpbRegion));
    scene->handles = g_array_new(FALSE, FALSE, sizeof(HpbHandle));
    g_array_set_clear_func(scene->items, item_clear);
    return scene;
}

void hpb_scene_free(HpbScene *scene) {
    if (!scene)
        return;
    g_array_unref(scene->items);
    g_array_unref(scene->regions);
    g_array_unref(scene->handles);

    g_free(scene);
}

HpbItem *hpb_scene_add(HpbScene *scene, HpbItem item) {
    g_array_append_val(scene->items, item);
    return &g_array_index(scene->items, HpbItem, scene->items->len - 1);
}

HpbItem *hpb_scene_box(HpbScene *scene, HpbRect rect, HpbLook look) {
    const HpbStyle *style = &styles[look];
    scene->looks |= 1U << (look == HPB_LOOK_GARBAGE_HEADER     ? HPB_LOOK_GARBAGE
                           : look == HPB_LOOK_UNREACHED_HEADER ? HPB_LOOK_UNREACHED
                                                               : look);
    return hpb_scene_add(scene,
                         (HpbItem){HPB_SHAPE_BOX, rect, .fill = style->fill,
                                   .pattern_ink = style->pattern_ink, .pattern = style->pattern});
}

HpbItem *hpb_scene_outline(HpbScene *scene, HpbRect rect, HpbInk ink, double thickness) {
    return hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX, rect, .ink = ink, .thickness = thickness});
}

HpbItem *hpb_scene_edge(HpbScene *scene, HpbRect rect, HpbLook look) {
    HpbItem *edge = hpb_scene_outline(scene, rect, styles[look].edge, 1.2);
    edge->dashed = styles[look].dashed;
    return edge;
}

/* These rings are thin and dashed, outside a solid ring or inside, so that several can lie on one
 * block. */
static bool is_dashed(HpbLook look) {
    return look == HPB_LOOK_SELECTED || look == HPB_LOOK_REMEMBERED || look == HPB_LOOK_RETURNED ||
           look == HPB_LOOK_WRITTEN;
}

void hpb_scene_ring(HpbScene *scene, HpbRect rect, HpbLook look) {
    double out = !is_dashed(look)              ? 1
                 : look == HPB_LOOK_SELECTED   ? 4
                 : look == HPB_LOOK_REMEMBERED ? -1.5
                                               : 2.5;
    HpbItem *ring = hpb_scene_outline(
        scene, (HpbRect){rect.x - out, rect.y - out, rect.width + 2 * out, rect.height + 2 * out},
        styles[look].edge, is_dashed(look) ? 2 : 3);
    ring->radius = MAX(out, 0) + 1;
    ring->dashed = is_dashed(look);
    scene->looks |= 1U << look;
}

HpbItem *hpb_scene_text(HpbScene *scene, const char *text, HpbFont font, HpbInk ink, double x,
                        double y, double align) {
    PangoLayout *layout = hpb_typeset(text, font, 0);
    HpbRect rect = extents(layout);
    rect.x = x - rect.width * align;
    rect.y = y - rect.height / 2;
    return hpb_scene_add(scene, (HpbItem){HPB_SHAPE_TEXT, rect, .ink = ink, .layout = layout});
}

HpbItem *hpb_scene_label(HpbScene *scene, const char *text, HpbFont font, HpbLook look,
                         HpbRect room) {
    const HpbStyle *style = &styles[look];
    if (!*text || room.width < 6 || hpb_text_width(text, font) + 3 > room.width)
        return NULL;
    HpbItem *item = hpb_scene_text(scene, text, font,
                                   font == HPB_FONT_TINY || font == HPB_FONT_ADDRESS ? style->faint
                                                                                     : style->text,
                                   room.x + room.width / 2, room.y + room.height / 2, 0.5);
    item->fill = style->pattern ? style->fill : HPB_INK_NONE;
    return item;
}

double hpb_scene_paragraph(HpbScene *scene, const char *text, HpbFont font, HpbInk ink,
                           HpbRect room) {
    PangoLayout *layout = hpb_typeset(text, font, room.width);
    HpbRect size = extents(layout);
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_TEXT,
                                   {room.x, room.y, size.width, size.height},
                                   .ink = ink,
                                   .layout = layout});
    return size.height;
}

static HpbRect united(HpbRect a, HpbRect b) {
    double x = MIN(a.x, b.x), y = MIN(a.y, b.y);
    return (HpbRect){x, y, MAX(a.x + a.width, b.x + b.width) - x,
                     MAX(a.y + a.height, b.y + b.height) - y};
}

HpbItem *hpb_scene_line(HpbScene *scene, const HpbPoint *points, guint count, HpbInk ink,
                        bool arrow) {
    HpbItem item = {HPB_SHAPE_LINE, {points[0].x, points[0].y}, .ink = ink,
                    .radius = 6,    .thickness = 1.5,           .arrow = arrow};
    item.points = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(HpbPoint)), points, count);
    for (guint i = 1; i < count; i++)
        item.rect = united(item.rect, (HpbRect){points[i].x, points[i].y});
    return hpb_scene_add(scene, item);
}

void hpb_scene_region(HpbScene *scene, HpbRegionKind kind, HpbRect rect, int64_t address,
                      int64_t size) {
    g_array_append_vals(scene->regions, &(HpbRegion){kind, rect, address, size}, 1);
}

void hpb_scene_handle(HpbScene *scene, HpbHandle handle) {
    g_array_append_val(scene->handles, handle);
}

const HpbHandle *hpb_scene_handle_at(const HpbScene *scene, double x, double y) {
    const HpbHandle *found = NULL;
    for (guint i = 0; i < scene->handles->len; i++) {
        const HpbHandle *handle = &g_array_index(scene->handles, HpbHandle, i);
        HpbRect r = handle->rect;
        if (x >= r.x && x < r.x + r.width && y >= r.y && y < r.y + r.height &&
            (!found || r.width * r.height <= found->rect.width * found->rect.height))
            found = handle;
    }
    return found;
}

HpbRect hpb_scene_bounds(const HpbScene *scene) {
    HpbRect bounds =
        scene->items->len ? g_array_index(scene->items, HpbItem, 0).rect : (HpbRect){0};
    for (guint i = 1; i < scene->items->len; i++)
        bounds = united(bounds, g_array_index(scene->items, HpbItem, i).rect);
    return bounds;
}

void hpb_scene_legend(HpbScene *scene, double width) {
    HpbRect bounds = hpb_scene_bounds(scene);
    double left = width, y = bounds.y + bounds.height + 22;
    for (guint i = 0; i < scene->regions->len; i++)
        left = MIN(left, g_array_index(scene->regions, HpbRegion, i).rect.x);
    left = left < width / 8 ? left : MAX(bounds.x, 0);
    double x = left;
    if (scene->looks & 1U << HPB_LOOK_TAG) /* of two that look alike, the wider meaning is given */
        scene->looks &= ~(1U << HPB_LOOK_HEADER);
    if (scene->looks & 1U << HPB_LOOK_FREE_TAG)
        scene->looks &= ~(1U << HPB_LOOK_FREE_HEADER);
    for (HpbLook look = 0; look < HPB_N_LOOKS; look++) {
        if (!(scene->looks & (1U << look)) || !styles[look].label)
            continue;
        const char *label = _(styles[look].label);
        double needed = 24 + hpb_text_width(label, HPB_FONT_SMALL);
        if (x > left && x + needed > width) {
            x = left;
            y += 24;
        }
        HpbRect swatch = {x, y - 7, 17, 14};
        if (styles[look].fill)
            hpb_scene_box(scene, swatch, look);
        hpb_scene_outline(scene, swatch, styles[look].edge,
                          styles[look].fill ? 1
                          : is_dashed(look) ? 2
                                            : 3)
            ->dashed = is_dashed(look) || styles[look].dashed;
        hpb_scene_text(scene, label, HPB_FONT_SMALL, HPB_INK_FAINT, x + 24, y, 0);
        x += needed + 18;
    }
}

static void shift(HpbScene *scene, double x, double y) {
    for (guint i = 0; i < scene->items->len; i++) {
        HpbItem *item = &g_array_index(scene->items, HpbItem, i);
        item->rect.x += x;
        item->rect.y += y;
        for (guint j = 0; item->points && j < item->points->len; j++) {
            g_array_index(item->points, HpbPoint, j).x += x;
            g_array_index(item->points, HpbPoint, j).y += y;
        }
    }
    for (guint i = 0; i < scene->regions->len; i++) {
        g_array_index(scene->regions, HpbRegion, i).rect.x += x;
        g_array_index(scene->regions, HpbRegion, i).rect.y += y;
    }
    for (guint i = 0; i < scene->handles->len; i++) {
        g_array_index(scene->handles, HpbHandle, i).rect.x += x;
        g_array_index(scene->handles, HpbHandle, i).rect.y += y;
    }
}

void hpb_scene_place(HpbScene *scene, HpbScene *part, double x, double y) {
    shift(part, x, y);
    g_array_append_vals(scene->items, part->items->data, part->items->len);
    g_array_append_vals(scene->regions, part->regions->data, part->regions->len);
    g_array_append_vals(scene->handles, part->handles->data, part->handles->len);
    scene->looks |= part->looks;
    scene->zooms |= part->zooms;
    g_array_set_clear_func(part->items, NULL);
    hpb_scene_free(part);
}

void hpb_scene_crop(HpbScene *scene, double margin) {
    HpbRect bounds = hpb_scene_bounds(scene);
    shift(scene, margin - floor(bounds.x), margin - floor(bounds.y));
    scene->width = ceil(bounds.x + bounds.width) - floor(bounds.x) + 2 * margin;
    scene->height = ceil(bounds.y + bounds.height) - floor(bounds.y) + 2 * margin;
}

const HpbRegion *hpb_scene_hit(const HpbScene *scene, double x, double y, int64_t *address) {
    for (guint i = 0; i < scene->regions->len; i++) {
        const HpbRegion *region = &g_array_index(scene->regions, HpbRegion, i);
        HpbRect r = region->rect;
        if (x >= r.x && x < r.x + r.width && y >= r.y && y < r.y + r.height) {
            *address = region->address +
                       MIN((int64_t)((x - r.x) / r.width * (double)region->size), region->size - 1);
            return region;
        }
    }
    return NULL;
}

bool hpb_scene_locate(const HpbScene *scene, int64_t address, HpbPoint *point) {
    for (guint i = 0; i < scene->regions->len; i++) {
        const HpbRegion *region = &g_array_index(scene->regions, HpbRegion, i);
        if (region->kind != HPB_REGION_STACK && address >= region->address &&
            address - region->address < region->size) {
            *point = (HpbPoint){region->rect.x + ((double)(address - region->address) + 0.5) /
                                                     (double)region->size * region->rect.width,
                                region->rect.y + region->rect.height / 2};
            return true;
        }
    }
    return false;
}
