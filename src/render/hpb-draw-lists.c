/* Free lists as lists: a table of heads, one for each class of sizes, and the chain from each. */
#include "hpb-chunks.h"
#include "hpb-draw.h"
#include "hpb-row-plan.h"
#include "hpb-tags.h"

#include <glib/gi18n.h>
#include <math.h>

#define CHAIN_HEIGHT 30.0
#define EMPTY_HEIGHT 17.0
#define NODE_HEIGHT 20.0
#define SLOT_WIDTH 22.0
#define LINK_LENGTH 24.0
#define LONGEST_EMPTY_RUN 3
#define NODE_PART 1000 /* keys a node apart from the parts of its block in memory */

/* A line of the table. */
typedef struct {
    HpbListName name;
    const uint32_t *entries; /* indexes of the survey's blocks */
    uint32_t count;
    bool omission; /* stands for several empty classes */
} Chain;

typedef struct {
    const HpbDrawing *drawing;
    double slot;                      /* the left edge of the heads */
    double address_width, size_width; /* the two parts of every node */
    bool doubly;
} Table;

/* A bump space's free block leads the survey's list, but is on none. */
static void add_chain(GArray *chains, const HpbSurvey *survey, HpbList list) {
    bool bump = list.first == 0 && list.count && survey->bump != HPB_NOWHERE;
    Chain chain = {list.name, list.count ? survey->free_list + list.first + bump : NULL,
                   list.count - bump};
    if (chain.count || !hpb_allocator(survey->settings)->many_lists)
        g_array_append_val(chains, chain);
}

static int compare_chains(gconstpointer a, gconstpointer b) {
    int64_t x = ((const Chain *)a)->name.least, y = ((const Chain *)b)->name.least;
    return (x > y) - (x < y);
}

static bool has_class(const GArray *chains, int64_t least) {
    for (guint i = 0; i < chains->len; i++)
        if (g_array_index(chains, Chain, i).name.least == least)
            return true;
    return false;
}

/* Buddies have orders from the smallest block so far up to the whole heap; other classes run from
 * the smallest block allowed to the largest there is. */
static void add_empty_classes(GArray *chains, const HpbSurvey *survey) {
    bool buddies = hpb_allocator(survey->settings)->has_buddies;
    int64_t smallest = buddies ? INT64_MAX : MAX(survey->settings->min_block, 1),
            largest = buddies ? survey->end - survey->start : 1;
    for (uint32_t i = 0; i < survey->n_blocks; i++) {
        smallest = MIN(smallest, survey->blocks[i].size);
        largest = MAX(largest, survey->blocks[i].size);
    }
    for (int order = 0; order < 63 && INT64_C(1) << order <= largest; order++) {
        int64_t least = INT64_C(1) << order, most = least - 1 + least;
        if (most >= smallest && !has_class(chains, least))
            g_array_append_vals(chains, &(Chain){{NULL, least, buddies ? least : most}}, 1);
    }
    g_array_sort(chains, compare_chains);
}

/* Of a long run of empty classes, the first and the last remain. */
static void shorten_empty_runs(GArray *chains) {
    for (guint first = 0; first < chains->len; first++) {
        guint end = first;
        while (end < chains->len && !g_array_index(chains, Chain, end).count)
            end++;
        if (end - first <= LONGEST_EMPTY_RUN)
            continue;
        g_array_index(chains, Chain, first + 1).omission = true;
        g_array_remove_range(chains, first + 2, end - first - 3);
    }
}

static GArray *list_chains(const HpbSurvey *survey) {
    const HpbAllocator *allocator = hpb_allocator(survey->settings);
    GArray *chains = g_array_new(FALSE, FALSE, sizeof(Chain));
    if (!allocator->many_lists)
        add_chain(chains, survey, (HpbList){.count = survey->n_free});
    for (uint32_t i = 0; i < survey->n_lists; i++)
        add_chain(chains, survey, survey->lists[i]);
    if (allocator->classes_double)
        add_empty_classes(chains, survey);
    shorten_empty_runs(chains);
    return chains;
}

static char *chain_title(const HpbDrawing *drawing, const Chain *chain) {
    HpbListName name = chain->name;
    if (chain->omission || (!name.title && !name.least))
        return g_strdup(chain->omission ? "⋮" : "head");
    return hpb_list_title(hpb_moment_voice(drawing->moment), name);
}

static const HpbBlock *block_of(const Table *table, const Chain *chain, uint32_t entry) {
    return &table->drawing->survey->blocks[chain->entries[entry]];
}

static HpbNumberText size_of(const HpbDrawing *drawing, const HpbBlock *block) {
    return hpb_drawn_size(drawing, hpb_block_shown_size(drawing->survey, block));
}

static void measure(Table *table, const Chain *chain) {
    g_autofree char *title = chain_title(table->drawing, chain);
    table->slot =
        MAX(table->slot, ceil(HPB_GUTTER + hpb_text_width(title, HPB_FONT_CODE_SMALL)) + 8);
    for (uint32_t i = 0; i < chain->count; i++) {
        const HpbBlock *block = block_of(table, chain, i);
        g_autofree char *place = hpb_place_text(table->drawing->moment, block->address);
        table->address_width =
            MAX(table->address_width, ceil(hpb_text_width(place, HPB_FONT_ADDRESS)) + 8);
        table->size_width =
            MAX(table->size_width,
                ceil(hpb_text_width(size_of(table->drawing, block).text, HPB_FONT_SMALL)) + 14);
    }
}

static void draw_node(const Table *table, const HpbBlock *block, HpbRect rect) {
    const HpbDrawing *drawing = table->drawing;
    HpbScene *scene = drawing->scene;
    HpbRect address = {rect.x, rect.y, table->address_width, rect.height},
            size = {rect.x + address.width, rect.y, table->size_width, rect.height};
    HpbLook look = hpb_block_look(drawing->survey, block, HPB_WORD_PAYLOAD);
    g_autofree char *place = hpb_place_text(drawing->moment, block->address);
    guint first = scene->items->len;
    hpb_scene_add(scene,
                  (HpbItem){HPB_SHAPE_BOX, address, .fill = hpb_style(HPB_LOOK_FREE_HEADER)->fill});
    hpb_scene_box(scene, size, look);
    hpb_scene_edge(scene, rect, look);
    hpb_scene_label(scene, place, HPB_FONT_ADDRESS, HPB_LOOK_FREE_HEADER, address);
    hpb_scene_label(scene, size_of(drawing, block).text, HPB_FONT_SMALL, look, size);
    for (guint i = first; i < scene->items->len; i++)
        g_array_index(scene->items, HpbItem, i).key = hpb_block_key(block, NODE_PART + i - first);
    hpb_scene_region(scene, HPB_REGION_HEAP, rect, block->address, 1);
    hpb_ring_block(drawing, block, rect);
}

static void draw_link(const Table *table, double from, double to, double y) {
    hpb_scene_line(table->drawing->scene, (HpbPoint[]){{from, y}, {to, y}}, 2, HPB_INK_FREE_STRONG,
                   true)
        ->thickness = 1.2;
}

/* Draws the links that leave `x`, both ways if `between` two blocks, and returns where they end. */
static double draw_links(const Table *table, double x, double y, bool between) {
    bool both = between && table->doubly;
    draw_link(table, x, x + LINK_LENGTH - 1, both ? y - 4 : y);
    if (both)
        draw_link(table, x + LINK_LENGTH, x + 1, y + 4);
    return x + LINK_LENGTH;
}

/* Writes how many blocks are left out, or with none the list's end. Returns the right edge. */
static double draw_rest(const Table *table, uint32_t count, double x, double y) {
    g_autofree char *text = count ? g_strdup_printf("+%u", count) : g_strdup("null");
    return x + 8 +
           hpb_scene_text(table->drawing->scene, text, HPB_FONT_ADDRESS, HPB_INK_FAINT, x + 4, y, 0)
               ->rect.width;
}

/* Returns the entry that must be in sight: the selected one, or else this step's. */
static uint32_t focus_of(const Table *table, const Chain *chain) {
    uint32_t focus = 0;
    for (uint32_t i = chain->count; i-- > 0;) {
        if (block_of(table, chain, i) == table->drawing->selected)
            return i;
        focus = hpb_is_changed(table->drawing, block_of(table, chain, i)) ? i : focus;
    }
    return focus;
}

static void draw_nodes(const Table *table, const Chain *chain, double y) {
    double width = table->address_width + table->size_width, pitch = width + LINK_LENGTH,
           rest = LINK_LENGTH + hpb_text_width("null", HPB_FONT_ADDRESS) + 8,
           x = table->slot + SLOT_WIDTH, room = table->drawing->width - x - rest;
    uint32_t shown = (uint32_t)MAX(room / pitch, 1), first = 0, focus = focus_of(table, chain);
    if (focus >= shown) {
        shown = (uint32_t)MAX((room - rest) / pitch, 1);
        first = MIN(focus - shown / 2, chain->count - shown);
    }
    uint32_t end = MIN(first + shown, chain->count);
    draw_link(table, x - SLOT_WIDTH / 2, x + LINK_LENGTH - 1, y);
    x += LINK_LENGTH;
    if (first)
        x = draw_links(table, draw_rest(table, first, x, y), y, true);
    for (uint32_t i = first; i < end; i++) {
        draw_node(table, block_of(table, chain, i),
                  (HpbRect){x, y - NODE_HEIGHT / 2, width, NODE_HEIGHT});
        x = draw_links(table, x + width, y, i + 1 < chain->count);
    }
    draw_rest(table, chain->count - end, x, y);
}

/* An empty list's head is struck through, as a null pointer is in the books. Returns the height. */
static double draw_chain(const Table *table, const Chain *chain, double top) {
    HpbScene *scene = table->drawing->scene;
    HpbRect slot = {table->slot, top, SLOT_WIDTH, chain->count ? CHAIN_HEIGHT : EMPTY_HEIGHT};
    double y = top + slot.height / 2;
    g_autofree char *title = chain_title(table->drawing, chain);
    hpb_scene_text(scene, title, HPB_FONT_CODE_SMALL, chain->count ? HPB_INK_TEXT : HPB_INK_FAINT,
                   slot.x - 8, y, 1);
    hpb_scene_outline(scene, slot, HPB_INK_RULE, 1);
    if (!chain->count) {
        hpb_scene_line(scene, (HpbPoint[]){{slot.x, top + slot.height}, {slot.x + slot.width, top}},
                       2, HPB_INK_RULE, false)
            ->thickness = 1;
        return slot.height;
    }
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX,
                                   {slot.x + SLOT_WIDTH / 2 - 2.5, y - 2.5, 5, 5},
                                   .fill = HPB_INK_FREE_STRONG,
                                   .radius = 2.5});
    draw_nodes(table, chain, y);
    return slot.height;
}

void hpb_draw_lists(const HpbDrawing *drawing) {
    const HpbSurvey *survey = drawing->survey;
    bool many = hpb_allocator(survey->settings)->many_lists;
    if (!survey->heap || hpb_collector(survey->settings)->only_bumps ||
        !(many || hpb_draws_links(survey)))
        return;
    g_autoptr(GArray) chains = list_chains(survey);
    Table table = {drawing, .doubly = hpb_draws_links(survey)};
    for (guint i = 0; i < chains->len; i++)
        measure(&table, &g_array_index(chains, Chain, i));
    HpbRect bounds = hpb_scene_bounds(drawing->scene);
    double y = ceil(bounds.y + bounds.height) + 12;
    y += 5 +
         ceil(hpb_scene_paragraph(
             drawing->scene,
             many ? _("Free lists by size, with each block’s address and size")
                  : _("The free list in order, with each block’s address and size"),
             HPB_FONT_SMALL, HPB_INK_FAINT, (HpbRect){HPB_GUTTER, y, drawing->width - HPB_GUTTER}));
    for (guint i = 0; i < chains->len; i++)
        y += draw_chain(&table, &g_array_index(chains, Chain, i), y);
}
