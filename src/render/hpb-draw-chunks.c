/* Chunks as a debugger lists them: one under another, each with its address and size word. Heights
 * only hint at sizes, so that the top chunk squeezes nothing. Mapped chunks stand apart below. */
#include "hpb-chunks.h"
#include "hpb-draw.h"
#include "hpb-row-plan.h"

#include <glib/gi18n.h>
#include <math.h>

#define ROW_HEIGHT 22.0
#define HEADING_HEIGHT 18.0
#define LEAST_BODY 150.0
#define MOST_BODY 270.0
#define LEAST_BINS 185.0
#define COLUMN_GAP 22.0
#define PADDING 6.0
#define MOST_MAPPED 12
#define MOST_FIELDS 64

typedef struct {
    const HpbDrawing *drawing;
    double size_left, body_left, right; /* addresses end just before the first */
    GArray *bindings;                   /* HpbBinding; NULL if only first names are shown */
} Table;

static double height_of(const HpbBlock *chunk) {
    if (chunk->state == HPB_BLOCK_RESERVED)
        return ROW_HEIGHT;
    return ROW_HEIGHT + (chunk->size >= 0x400 ? 6 : 0) + (chunk->size >= 0x10000 ? 10 : 0);
}

static HpbNumberText size_word(const HpbDrawing *drawing, const HpbBlock *chunk) {
    return hpb_in_hex(hpb_block_header_value(drawing->survey->settings, chunk));
}

/* The columns have room for five digits from the start, so that they seldom move. */
static Table measure(const HpbDrawing *drawing, const HpbBlock *first, const HpbBlock *end) {
    int64_t address = MAX(drawing->survey->end, 0xfffff), size = 0xfffff;
    for (const HpbBlock *chunk = first; chunk < end; chunk++) {
        address = MAX(address, chunk->address);
        size = MAX(size, chunk->size);
    }
    Table table = {drawing};
    table.size_left = ceil(hpb_text_width(hpb_in_hex(address).text, HPB_FONT_CODE_SMALL)) + 14;
    table.body_left =
        table.size_left + ceil(hpb_text_width(hpb_in_hex(size).text, HPB_FONT_CODE_SMALL)) + 14;
    double room = drawing->width - table.body_left;
    table.right = table.body_left + floor(MIN(room, CLAMP(room * 0.42, LEAST_BODY, MOST_BODY)));
    return table;
}

/* Draws a variable's flag at the left of `room`, which it then takes from it. */
static void draw_name(const Table *table, HpbName name, HpbRect *room) {
    const HpbDrawing *drawing = table->drawing;
    g_autofree char *brief = hpb_short_name(drawing->moment->names, name);
    g_autofree char *full = g_strdup_printf(
        "%s = %s", brief, hpb_in_hex(hpb_heap_name(drawing->survey->heap, name).number).text);
    const char *text = hpb_flag_width(full) <= room->width ? full : brief;
    double width = hpb_flag_width(text), middle = room->y + room->height / 2;
    if (width > room->width)
        return;
    hpb_draw_flag(drawing->scene, text, HPB_INK_USED_STRONG, room->x, middle);
    hpb_scene_handle(drawing->scene,
                     (HpbHandle){HPB_HOLDER_NAME, {room->x, middle - 8, width, 16}, .index = name});
    room->x += width + PADDING;
    room->width -= width + PADDING;
}

/* Likewise draws text, if it fits, and returns where. */
static HpbRect draw_words(const Table *table, const char *text, HpbFont font, HpbLook look,
                          HpbRect *room) {
    HpbRect rect = {room->x - 2, room->y, hpb_text_width(text, font) + 6, room->height};
    if (rect.width > room->width + 4 ||
        !hpb_scene_label(table->drawing->scene, text, font, look, rect))
        return (HpbRect){0};
    room->x += rect.width + PADDING - 4;
    room->width -= rect.width + PADDING - 4;
    return rect;
}

static void draw_fields(const Table *table, const HpbBlock *chunk, HpbLook look, HpbRect *room) {
    const HpbMoment *moment = table->drawing->moment;
    g_autoptr(GArray) fields = hpb_heap_fields(moment->heap, chunk->id, 0, MOST_FIELDS);
    for (guint i = 0; i < fields->len; i++) {
        const HpbField *field = &g_array_index(fields, HpbField, i);
        if (field->value.kind != HPB_VALUE_POINTER)
            continue;
        g_autofree char *target = hpb_target_text(moment, field->value);
        g_autofree char *text = g_strconcat("→", target, NULL);
        HpbRect rect = draw_words(table, text, HPB_FONT_CODE_SMALL, look, room);
        if (rect.width > 0)
            hpb_scene_handle(
                table->drawing->scene,
                (HpbHandle){HPB_HOLDER_WORD, rect, chunk->address, field->index, .head = true});
    }
}

static void label_used(const Table *table, const HpbBlock *chunk, HpbLook look, HpbRect room) {
    const HpbDrawing *drawing = table->drawing;
    const HpbSurvey *survey = drawing->survey;
    g_autofree char *label = hpb_unflagged_name(drawing, chunk);
    if (label)
        draw_words(table, label, HPB_FONT_CODE_SMALL, look, &room);
    if (hpb_survey_target(survey, hpb_heap_name(survey->heap, HPB_NAME_ROOT)) == chunk)
        draw_name(table, HPB_NAME_ROOT, &room);
    if (!table->bindings && chunk->name != HPB_NAME_NONE)
        draw_name(table, chunk->name, &room);
    for (guint i = 0; table->bindings && i < table->bindings->len; i++) {
        const HpbBinding *binding = &g_array_index(table->bindings, HpbBinding, i);
        if (binding->value.block == chunk->id)
            draw_name(table, binding->name, &room);
    }
    if (chunk->has_words)
        draw_fields(table, chunk, look, &room);
    g_autofree char *request = g_strdup_printf(
        _("%s requested"), hpb_size_text(drawing->moment, HPB_MEASURE_SIZE, chunk->requested).text);
    room.x += MAX(room.width - hpb_text_width(request, HPB_FONT_SMALL) - 2, 0);
    draw_words(table, request, HPB_FONT_SMALL, look, &room);
}

static void draw_address(const Table *table, int64_t address, double y) {
    hpb_scene_text(table->drawing->scene, hpb_in_hex(address).text, HPB_FONT_CODE_SMALL,
                   HPB_INK_FAINT, table->size_left - 8, y, 1);
}

static HpbRect draw_chunk(const Table *table, const HpbBlock *chunk, double y) {
    const HpbDrawing *drawing = table->drawing;
    HpbScene *scene = drawing->scene;
    HpbRect rect = {table->size_left, y, table->right - table->size_left, height_of(chunk)},
            tag = {rect.x, y, table->body_left - rect.x, rect.height},
            body = {table->body_left, y, table->right - table->body_left, rect.height},
            room = {body.x + PADDING, y, body.width - 2 * PADDING, rect.height};
    HpbLook look = hpb_block_look(drawing->survey, chunk, HPB_WORD_PAYLOAD),
            tag_look = chunk->state == HPB_BLOCK_RESERVED
                           ? HPB_LOOK_HEADER
                           : hpb_block_look(drawing->survey, chunk, HPB_WORD_SIZE);
    guint first = scene->items->len;
    hpb_scene_box(scene, tag, tag_look);
    hpb_scene_box(scene, body, look);
    hpb_scene_edge(scene, rect, look);
    hpb_scene_label(scene, size_word(drawing, chunk).text, HPB_FONT_CODE_SMALL, tag_look, tag);
    draw_address(table, chunk->address, y + ROW_HEIGHT / 2);
    for (guint i = first; i < scene->items->len; i++)
        g_array_index(scene->items, HpbItem, i).key = hpb_block_key(chunk, i - first);
    hpb_scene_region(scene, HPB_REGION_HEAP, rect, chunk->address, chunk->size);
    hpb_hold_block(drawing, chunk, rect);
    if (chunk->state == HPB_BLOCK_USED) {
        label_used(table, chunk, look, room);
    } else {
        g_autofree char *role =
            hpb_chunk_role(hpb_moment_voice(drawing->moment), drawing->survey, chunk);
        draw_words(table, role, HPB_FONT_SMALL, look, &room);
    }
    return rect;
}

/* Rings come last, so that no neighbour covers one. Returns where the rows end. */
static double draw_rows(const Table *table, const HpbBlock *first, const HpbBlock *end, double y) {
    g_autofree HpbRect *rects = g_new0(HpbRect, (gsize)(end - first));
    for (const HpbBlock *chunk = first; chunk < end; chunk++) {
        rects[chunk - first] = draw_chunk(table, chunk, y);
        y += height_of(chunk) + 2;
    }
    for (const HpbBlock *chunk = first; chunk < end; chunk++)
        hpb_ring_block(table->drawing, chunk, rects[chunk - first]);
    return y;
}

static double draw_heading(const Table *table, const char *title, double y) {
    HpbScene *scene = table->drawing->scene;
    hpb_scene_text(scene, title, HPB_FONT_SMALL, HPB_INK_FAINT, table->size_left - 8, y + 7, 1);
    hpb_scene_text(scene, _("size word"), HPB_FONT_SMALL, HPB_INK_FAINT,
                   (table->size_left + table->body_left) / 2, y + 7, 0.5);
    return y + HEADING_HEIGHT;
}

/* Of many, the page with the selection or this step is drawn. */
static void draw_mapped(const HpbDrawing *drawing, GArray *bindings, double y) {
    const HpbSurvey *survey = drawing->survey;
    if (!survey->n_mapped)
        return;
    const HpbBlock *first = survey->blocks + survey->n_blocks, *end = first + survey->n_mapped;
    const HpbBlock *focus =
        drawing->selected ? drawing->selected : hpb_survey_at(survey, drawing->changed);
    if (focus && focus->mapped)
        first += (focus - first) / MOST_MAPPED * MOST_MAPPED;
    end = first + MIN(end - first, MOST_MAPPED);
    Table table = measure(drawing, first, end);
    table.bindings = bindings;
    g_autofree char *title = end - first < survey->n_mapped
                                 ? g_strdup_printf(_("Mapped, outside the heap: %d of %u"),
                                                   (int)(end - first), survey->n_mapped)
                                 : g_strdup(_("Mapped, outside the heap"));
    hpb_scene_text(drawing->scene, title, HPB_FONT_SMALL, HPB_INK_FAINT, 6, y + 7, 0);
    table.right = MIN(table.body_left + MOST_BODY + 40, drawing->width);
    draw_rows(&table, first, end, y + HEADING_HEIGHT + 3);
}

static double bottom_of(const HpbScene *scene) {
    HpbRect bounds = hpb_scene_bounds(scene);
    return ceil(bounds.y + bounds.height);
}

void hpb_draw_outside_chunks(const HpbDrawing *drawing) {
    draw_mapped(drawing, NULL, bottom_of(drawing->scene) + 12);
    hpb_draw_bins(drawing, (HpbRect){HPB_GUTTER, bottom_of(drawing->scene) + 12,
                                     drawing->width - HPB_GUTTER});
}

void hpb_draw_chunks(const HpbDrawing *drawing, int64_t from, int64_t to) {
    const HpbSurvey *survey = drawing->survey;
    const HpbBlock *first = hpb_survey_at(survey, from), *end = hpb_survey_at(survey, to - 1) + 1;
    bool every_name =
        !drawing->scene->zooms && hpb_names_kind(drawing->moment->names) != HPB_NAMES_NUMBERED;
    g_autoptr(GArray) bindings = every_name ? hpb_heap_bindings(survey->heap, true) : NULL;
    Table table = measure(drawing, first, end);
    table.bindings = bindings;
    double y = draw_rows(&table, first, end, draw_heading(&table, _("chunk"), 0));
    if (end == survey->blocks + survey->n_blocks) {
        draw_address(&table, survey->end, y + 8);
        hpb_scene_text(drawing->scene, _("the break, where the heap ends"), HPB_FONT_SMALL,
                       HPB_INK_FAINT, table.size_left, y + 8, 0);
    }
    double left = table.right + COLUMN_GAP;
    bool beside = drawing->width - left >= LEAST_BINS;
    if (beside)
        hpb_draw_bins(drawing, (HpbRect){left, 0, drawing->width - left});
    draw_mapped(drawing, bindings, bottom_of(drawing->scene) + 12);
    if (!beside)
        hpb_draw_bins(drawing, (HpbRect){6, bottom_of(drawing->scene) + 12, drawing->width - 6});
    if (!drawing->view->no_legend)
        hpb_scene_paragraph(drawing->scene,
                            survey->n_mapped
                                ? _("A size word is the size, plus 1 (PREV_INUSE) unless the chunk "
                                    "before is free, or plus 2 (IS_MMAPPED).")
                                : _("A size word is the size, plus 1 (PREV_INUSE) unless the chunk "
                                    "before is free."),
                            HPB_FONT_SMALL, HPB_INK_FAINT,
                            (HpbRect){6, bottom_of(drawing->scene) + 10, drawing->width - 6});
}
