/* Each bin that is not empty, as a chain of its chunks' addresses that wraps like text. */
#include "hpb-chunks.h"
#include "hpb-draw.h"

#include <glib/gi18n.h>
#include <math.h>

#define TITLE_HEIGHT 18.0
#define NODE_HEIGHT 20.0
#define LINE_PITCH 27.0
#define LINK_LENGTH 20.0
#define BIN_GAP 7.0
#define MOST_LINES 3
#define BINS_UNDER_MAP 3 /* besides those of this step and of the selection */
#define NODE_PART 1000   /* keys a node apart from the parts of its chunk */

typedef struct {
    const HpbDrawing *drawing;
    const HpbList *bin;
    double address_width, size_width; /* the second is 0 where the bin has one size */
    bool doubly;
} Chain;

static const HpbBlock *chunk_at(const Chain *chain, uint32_t entry) {
    const HpbSurvey *survey = chain->drawing->survey;
    return &survey->blocks[survey->free_list[chain->bin->first + entry]];
}

/* A long chain is measured by the largest numbers that it could hold. */
static Chain measure(const HpbDrawing *drawing, const HpbList *bin) {
    Chain chain = {drawing, bin, .doubly = bin->first < drawing->survey->n_free};
    bool is_long = bin->count > HPB_MOST_BLOCKS_DRAWN;
    int64_t address = is_long ? drawing->survey->end : 0, size = !is_long ? 0
                                                                 : bin->name.most
                                                                     ? MIN(bin->name.most, address)
                                                                     : address;
    for (uint32_t i = 0; !is_long && i < bin->count; i++) {
        address = MAX(address, chunk_at(&chain, i)->address);
        size = MAX(size, chunk_at(&chain, i)->size);
    }
    chain.address_width = ceil(hpb_text_width(hpb_in_hex(address).text, HPB_FONT_CODE_SMALL)) + 10;
    if (!bin->name.least || bin->name.most > bin->name.least)
        chain.size_width = ceil(hpb_text_width(hpb_in_hex(size).text, HPB_FONT_ADDRESS)) + 12;
    return chain;
}

static void draw_node(const Chain *chain, const HpbBlock *chunk, double x, double y) {
    HpbScene *scene = chain->drawing->scene;
    HpbRect rect = {x, y - NODE_HEIGHT / 2, chain->address_width + chain->size_width, NODE_HEIGHT},
            address = {x, rect.y, chain->address_width, NODE_HEIGHT},
            size = {x + address.width, rect.y, chain->size_width, NODE_HEIGHT};
    guint first = scene->items->len;
    hpb_scene_add(
        scene, (HpbItem){HPB_SHAPE_BOX, address,
                         .fill = chain->doubly ? HPB_INK_FREE : hpb_style(HPB_LOOK_CACHED)->fill});
    hpb_scene_edge(scene, rect, HPB_LOOK_FREE);
    hpb_scene_text(scene, hpb_in_hex(chunk->address).text, HPB_FONT_CODE_SMALL, HPB_INK_TEXT,
                   x + address.width / 2, y, 0.5);
    if (size.width > 0) {
        hpb_scene_edge(scene, size, HPB_LOOK_FREE);
        hpb_scene_text(scene, hpb_in_hex(chunk->size).text, HPB_FONT_ADDRESS, HPB_INK_FAINT,
                       size.x + size.width / 2, y, 0.5);
    }
    for (guint i = first; i < scene->items->len; i++)
        g_array_index(scene->items, HpbItem, i).key = hpb_block_key(chunk, NODE_PART + i - first);
    hpb_scene_region(scene, HPB_REGION_HEAP, rect, chunk->address, 1);
    hpb_ring_block(chain->drawing, chunk, rect);
}

static void draw_arrow(const Chain *chain, double from, double to, double y) {
    hpb_scene_line(chain->drawing->scene, (HpbPoint[]){{from, y}, {to, y}}, 2, HPB_INK_FREE_STRONG,
                   true)
        ->thickness = 1.2;
}

/* Draws the link that leads to whatever starts at `x`. */
static void draw_link(const Chain *chain, double x, double y) {
    draw_arrow(chain, x - LINK_LENGTH + 1, x - 1, chain->doubly ? y - 4 : y);
    if (chain->doubly)
        draw_arrow(chain, x - 1, x - LINK_LENGTH + 1, y + 4);
}

/* Returns the height. The last place of a chain that is too long says how many are left out. */
static double draw_bin(const HpbDrawing *drawing, const HpbList *bin, HpbRect room,
                       uint32_t lines) {
    Chain chain = measure(drawing, bin);
    g_autofree char *title = hpb_list_title(hpb_moment_voice(drawing->moment), bin->name);
    g_autofree char *count =
        g_strdup_printf(HPB_PLURAL("%u chunk", "%u chunks", bin->count), bin->count);
    double width =
        hpb_scene_text(drawing->scene, title, HPB_FONT_BOLD, HPB_INK_TEXT, room.x, room.y + 7, 0)
            ->rect.width;
    if (width + 8 + hpb_text_width(count, HPB_FONT_SMALL) <= room.width)
        hpb_scene_text(drawing->scene, count, HPB_FONT_SMALL, HPB_INK_FAINT, room.x + width + 8,
                       room.y + 8, 0);
    double pitch = LINK_LENGTH + chain.address_width + chain.size_width, y = 0;
    uint32_t across = (uint32_t)MAX((room.width - 4) / pitch, 1),
             places = MIN(bin->count, across * lines);
    for (uint32_t i = 0, line = 0; i < places; line = ++i / across) {
        double x = room.x + LINK_LENGTH + (i % across) * pitch;
        y = room.y + TITLE_HEIGHT + NODE_HEIGHT / 2 + line * LINE_PITCH;
        draw_link(&chain, x, y);
        if (i + 1 < places || places == bin->count) {
            draw_node(&chain, chunk_at(&chain, i), x, y);
            continue;
        }
        g_autofree char *rest = g_strdup_printf("+%u", bin->count - i);
        hpb_scene_text(drawing->scene, rest, HPB_FONT_CODE_SMALL, HPB_INK_FAINT, x + 4, y, 0);
    }
    return y - room.y + LINE_PITCH / 2 + BIN_GAP;
}

void hpb_draw_bins(const HpbDrawing *drawing, HpbRect room) {
    g_autoptr(GPtrArray) bins = hpb_bins_in_order(drawing->survey);
    guint shown = 0;
    for (guint i = 0; i < bins->len; i++) {
        const HpbList *bin = bins->pdata[i];
        const HpbBlock *changed =
            drawing->changed_size ? hpb_survey_at(drawing->survey, drawing->changed) : NULL;
        ptrdiff_t number = bin - drawing->survey->lists + 1;
        if (drawing->scene->zooms && i >= BINS_UNDER_MAP && !(changed && changed->list == number) &&
            !(drawing->selected && drawing->selected->list == number))
            continue;
        room.y += draw_bin(drawing, bin, room, drawing->scene->zooms ? 1 : MOST_LINES);
        shown++;
    }
    guint rest = bins->len - shown;
    g_autofree char *note = g_strdup_printf(HPB_PLURAL("%u more bin", "%u more bins", rest), rest);
    if (rest || !shown)
        hpb_scene_text(drawing->scene, rest ? note : _("Every bin is empty."), HPB_FONT_SMALL,
                       HPB_INK_FAINT, room.x, room.y + 7, 0);
}
