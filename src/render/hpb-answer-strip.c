/* Draws a stage: blocks with their names, sizes and addresses, or cells with keys and links. */
#include "hpb-answer-strip.h"

#include "hpb-drawing.h"

#include <glib/gi18n.h>
#include <math.h>

#define HEIGHT HPB_ANSWER_STRIP_HEIGHT
#define ADDRESS_HEIGHT 12.0
#define NARROWEST_WITH_PARTS 18.0
#define CELL_LINE 18.0
#define CELL_HEADING 36.0

static HpbRect slice(HpbRect rect, double from, double to) {
    return (HpbRect){rect.x + from, rect.y, to - from, rect.height};
}

/* Fills a block's parts, and returns the room that its payload has. */
static HpbRect fill_block(const HpbStrips *strips, const HpbStage *stage, const HpbBlock *block,
                          HpbRect rect) {
    const HpbSettings *s = &stage->settings;
    double unit = strips->scale.unit;
    bool tagged = block->state == HPB_BLOCK_USED ||
                  (block->state == HPB_BLOCK_FREE && hpb_free_blocks_have_tags(s));
    double header = tagged ? MIN((double)s->header * unit, rect.width) : 0,
           footer = tagged ? (double)hpb_block_footer(s, block) * unit : 0;
    if (block->state == HPB_BLOCK_FREE && header + footer > rect.width / 2 &&
        (double)block->size * unit > rect.width + 1) { /* cut short: leave room for the size */
        header = MIN(header, rect.width / 8);
        footer = MIN(footer, rect.width / 8);
    }
    double end = MAX(header, rect.width - footer);
    double waste =
        block->state == HPB_BLOCK_USED ? MIN(header + (double)block->requested * unit, end) : end;
    const double edges[] = {0, header, waste, end, rect.width};
    static const HpbWordRole roles[] = {HPB_WORD_SIZE, HPB_WORD_PAYLOAD, HPB_WORD_WASTE,
                                        HPB_WORD_FOOTER};
    for (guint i = 0; i < G_N_ELEMENTS(roles); i++)
        if (edges[i + 1] - edges[i] > 0.2)
            hpb_scene_box(strips->scene, slice(rect, edges[i], edges[i + 1]),
                          hpb_block_look(stage->survey, block, roles[i]));
    return slice(rect, header, end);
}

/* Writes one line in the largest type that fits, on a backing where `backed`. */
static bool put_line(HpbScene *scene, const char *text, HpbLook look, HpbRect room, bool backed) {
    HpbItem *item = hpb_scene_label(scene, text, HPB_FONT_SMALL, look, room);
    if (!item)
        item = hpb_scene_label(scene, text, HPB_FONT_TINY, look, room);
    if (item)
        item->ink = hpb_style(look)->text;
    if (item && backed)
        item->fill = hpb_style(look)->fill;
    return item != NULL;
}

/* A boundary tag holds its value as the table gives it. */
static void label_header(const HpbStrips *strips, const HpbStage *stage, const HpbBlock *block,
                         HpbRect room) {
    g_autofree char *text =
        g_strdup_printf("%#jx", hpb_block_header_value(&stage->settings, block));
    put_line(strips->scene, text, hpb_block_look(stage->survey, block, HPB_WORD_SIZE), room, false);
}

/* Returns what is written under a block's name, owned by the caller. */
static char *size_text(const HpbStrips *strips, const HpbStage *stage, const HpbBlock *block,
                       double width) {
    const HpbSettings *s = &stage->settings;
    HpbNumberText size = hpb_number((HpbVoice){s, strips->names}, HPB_MEASURE_BLOCK,
                                    hpb_block_shown_size(stage->survey, block));
    bool used = block->state == HPB_BLOCK_USED;
    g_autofree char *full =
        used && hpb_collector(s)->counts_references
            ? g_strdup_printf(_("%s, count %u"), size.text, block->references)
        : used && !s->header && block->requested < block->size
            ? g_strdup_printf(_("%s of %s"), hpb_units(strips->names, block->requested).text,
                              size.text)
            : NULL;
    return full && hpb_text_width(full, HPB_FONT_SMALL) + 6 <= width ? g_steal_pointer(&full)
                                                                     : g_strdup(size.text);
}

/* The words go in the payload if they can; else over the waste too, and at last over the tags. */
static void label_block(const HpbStrips *strips, const HpbStage *stage, const HpbBlock *block,
                        HpbRect rect, HpbRect room) {
    HpbLook look = hpb_block_look(stage->survey, block, HPB_WORD_PAYLOAD);
    g_autofree char *name = hpb_stage_block_name(stage, strips->names, block),
                    *size = size_text(strips, stage, block, room.width);
    double payload = block->state == HPB_BLOCK_USED
                         ? MIN((double)block->requested * strips->scale.unit, room.width)
                         : room.width;
    bool backed = payload < room.width - 0.5;
    if (MAX(hpb_text_width(name, HPB_FONT_SMALL), hpb_text_width(size, HPB_FONT_SMALL)) + 4 <=
        payload) {
        room.width = payload;
        backed = false;
    }
    if (MAX(hpb_text_width(name, HPB_FONT_TINY), hpb_text_width(size, HPB_FONT_TINY)) + 3 >
        room.width) {
        room = rect;
        backed = true;
    } else if (stage->settings.flags != HPB_FLAGS_NONE) {
        label_header(strips, stage, block, slice(rect, 0, room.x - rect.x));
    }
    HpbRect line = {room.x, room.y + 1.5, room.width, (room.height - 3) / 2};
    if (put_line(strips->scene, name, look, line, backed)) {
        line.y += line.height;
        room = line;
    }
    put_line(strips->scene, size, look, room, backed);
}

static void draw_break(HpbScene *scene, double x, double top) {
    for (int side = -1; side <= 1; side++) {
        double at = x + (side < 0 ? 0 : side ? 2 : -2);
        HpbPoint ends[] = {{at + 3, top - 2}, {at - 3, top + HEIGHT + 2}};
        hpb_scene_line(scene, ends, 2, side < 0 ? HPB_INK_PAPER : HPB_INK_FAINT, false)->thickness =
            side < 0 ? 4 : 1;
    }
}

/* Writes the blocks' addresses under their edges, leaving out those that would collide. */
static void draw_addresses(const HpbStrips *strips, const HpbStage *stage, double y) {
    const HpbSurvey *survey = stage->survey;
    double clear = -G_MAXDOUBLE;
    for (uint32_t i = 0; i <= survey->n_blocks; i++) {
        int64_t address = i < survey->n_blocks ? survey->blocks[i].address : survey->end;
        HpbNumberText text =
            hpb_number((HpbVoice){&stage->settings, strips->names}, HPB_MEASURE_ADDRESS, address);
        double x = hpb_answer_x(&strips->scale, stage, address);
        if (x < clear)
            continue;
        double width = hpb_text_width(text.text, HPB_FONT_TINY),
               left = CLAMP(x - width / 2, strips->scale.left, strips->right - width);
        if (left < clear)
            continue;
        hpb_scene_text(strips->scene, text.text, HPB_FONT_TINY, HPB_INK_FAINT, left, y, 0);
        clear = left + width + 5;
    }
}

static void draw_block(const HpbStrips *strips, const HpbStage *stage, const HpbBlock *block,
                       double top) {
    const HpbAnswerScale *scale = &strips->scale;
    int64_t end = block->address + block->size;
    double x = hpb_answer_x(scale, stage, block->address);
    HpbRect rect = {x, top, hpb_answer_x(scale, stage, end) - x, HEIGHT};
    bool detailed = rect.width >= NARROWEST_WITH_PARTS;
    HpbRect room = detailed ? fill_block(strips, stage, block, rect) : rect;
    if (!detailed)
        hpb_scene_box(strips->scene, rect, hpb_block_look(stage->survey, block, HPB_WORD_PAYLOAD));
    bool given =
        !strips->plain && block->state == HPB_BLOCK_USED && block == hpb_stage_block(stage);
    hpb_scene_edge(strips->scene, rect, hpb_block_look(stage->survey, block, HPB_WORD_PAYLOAD))
        ->thickness = given ? 2.4 : 1;
    /* A white line parts a footer from the next header. */
    if (detailed && stage->settings.footer && block > stage->survey->blocks)
        hpb_scene_add(strips->scene,
                      (HpbItem){HPB_SHAPE_BOX, slice(rect, -0.75, 0.75), .fill = HPB_INK_PAPER});
    /* The words keep to the left of the first break mark. */
    double limit = room.x + room.width;
    for (const HpbSpan *cut = scale->breaks; cut < scale->breaks + scale->n_breaks; cut++) {
        if (cut->address < block->address || cut->address >= end)
            continue;
        double at = MIN(hpb_answer_x(scale, stage, cut->address + cut->size), limit) - 8;
        draw_break(strips->scene, at, top);
        room.width = MIN(room.width, at - 5 - room.x);
        rect.width = MIN(rect.width, at - 5 - rect.x);
    }
    if (rect.width > 8)
        label_block(strips, stage, block, rect, room);
}

static double draw_blocks(const HpbStrips *strips, const HpbStage *stage, double top) {
    const HpbSurvey *survey = stage->survey;
    for (uint32_t i = 0; i < survey->n_blocks; i++)
        if (survey->blocks[i].state != HPB_BLOCK_RESERVED || !stage->holes->len)
            draw_block(strips, stage, &survey->blocks[i], top);
    if (stage->holes->len)
        return top + HEIGHT;
    draw_addresses(strips, stage, top + HEIGHT + ADDRESS_HEIGHT / 2 + 2);
    return top + HEIGHT + ADDRESS_HEIGHT;
}

static void draw_cell(HpbScene *scene, HpbCell cell, guint number, HpbRect rect) {
    HpbLook look = cell.garbage ? HPB_LOOK_GARBAGE : cell.free ? HPB_LOOK_FREE : HPB_LOOK_USED;
    const int64_t values[] = {cell.key, cell.next};
    hpb_scene_text(scene, hpb_in_unit(HPB_UNIT_PLAIN, number).text, HPB_FONT_TINY, HPB_INK_FAINT,
                   rect.x + rect.width / 2, rect.y + 2 * CELL_LINE + ADDRESS_HEIGHT / 2 + 1, 0.5);
    for (guint line = 0; line < G_N_ELEMENTS(values); line++, rect.y += CELL_LINE) {
        hpb_scene_box(scene, rect, look);
        hpb_scene_outline(scene, rect, HPB_INK_RULE, 1);
        if ((line || cell.has_key) &&
            !put_line(scene, hpb_in_unit(HPB_UNIT_PLAIN, values[line]).text, look, rect, false))
            put_line(scene, "…", look, rect, false);
    }
}

static double draw_cells(const HpbStrips *strips, const HpbStage *stage, double top) {
    double left = strips->scale.left + CELL_HEADING, room = strips->right - left;
    double pitch = floor(CLAMP(room / stage->cells->len, 30, 56)), bottom = top;
    guint columns = MAX(1, (guint)(room / pitch));
    for (guint i = 0; i < stage->cells->len; i++) {
        if (i % columns == 0) {
            top = bottom + (i ? 4 : 0);
            bottom = top + 2 * CELL_LINE + ADDRESS_HEIGHT;
            for (int line = 0; line < 2; line++)
                hpb_scene_text(strips->scene, line ? "next" : "key", HPB_FONT_SMALL, HPB_INK_FAINT,
                               left - 6, top + (line + 0.5) * CELL_LINE, 1);
        }
        draw_cell(strips->scene, g_array_index(stage->cells, HpbCell, i), i + 1,
                  (HpbRect){left + i % columns * pitch, top, pitch, CELL_LINE});
    }
    return bottom;
}

double hpb_draw_stage(const HpbStrips *strips, const HpbStage *stage, double top) {
    return stage->cells->len ? draw_cells(strips, stage, top) : draw_blocks(strips, stage, top);
}

void hpb_draw_hole_numbers(const HpbStrips *strips, const HpbStage *stage, double top) {
    for (guint i = 0; i < stage->holes->len; i++) {
        HpbSpan hole = g_array_index(stage->holes, HpbSpan, i);
        double x = hpb_answer_x(&strips->scale, stage, hole.address),
               width = hpb_answer_x(&strips->scale, stage, hole.address + hole.size) - x;
        g_autofree char *full =
            g_strdup_printf(stage->survey->partitions ? _("partition %u") : _("hole %u"), i + 1);
        g_autofree char *brief = g_strdup_printf("%u", i + 1);
        double room = width + strips->scale.gap - 2;
        const char *text = hpb_text_width(full, HPB_FONT_SMALL) <= room ? full : brief;
        if (hpb_text_width(text, HPB_FONT_SMALL) <= room)
            hpb_scene_text(strips->scene, text, HPB_FONT_SMALL, HPB_INK_FAINT, x + width / 2,
                           top - 10, 0.5);
    }
}
