/* The object graph at one moment, drawn into the plan of its run: the roots and each object as a
 * record, with an arrow from each cell that holds a pointer. */
#include "hpb-draw.h"
#include "hpb-graph-plan.h"
#include "hpb-run-graph.h"

#include <glib/gi18n.h>

#define LEAST_FRAME 440.0 /* leaves the legend room */
#define DOT_RADIUS 2.75
#define HEAD_HANDLE 14.0

typedef struct {
    const HpbDrawing *drawing;
    const HpbObjectGraph *graph;
    const HpbGraphPlan *plan;
    const HpbBlock *blocks[HPB_GRAPH_MOST_OBJECTS + 1]; /* NULL for an object that is not there */
    bool on_path[HPB_GRAPH_MOST_OBJECTS + 1];           /* from a root to the selection */
    int count;
} Picture;

/* One row of a record. */
typedef struct {
    int node;
    HpbGraphCell cell;
    HpbField field;
    HpbRect rect, value_rect;
    HpbInk ink;
} Row;

static void find_blocks(Picture *picture) {
    const HpbDrawing *drawing = picture->drawing;
    const HpbSurvey *survey = drawing->survey;
    HpbBlockId least = G_MAXUINT32, most = 0;
    for (int i = 1; i < picture->graph->n_nodes; i++) {
        least = MIN(least, picture->graph->nodes[i].id);
        most = MAX(most, picture->graph->nodes[i].id);
    }
    for (uint32_t i = 0; i < hpb_survey_count(survey) && picture->count < HPB_GRAPH_MOST_OBJECTS;
         i++) {
        const HpbBlock *block = &survey->blocks[i];
        int node = block->state == HPB_BLOCK_USED && block->id >= least && block->id <= most
                       ? hpb_object_graph_find(picture->graph, block->id)
                       : -1;
        if (node >= 0) {
            picture->blocks[node] = block;
            picture->count++;
        }
    }
    for (const HpbBlock *block = drawing->view->hides_garbage ? NULL : drawing->selected;
         block && block->reachable;
         block = block->parent == HPB_NO_BLOCK ? NULL : &survey->blocks[block->parent]) {
        int node = hpb_object_graph_find(picture->graph, block->id);
        if (node < 0)
            break;
        picture->on_path[node] = true;
    }
}

static HpbRect rect_of(HpbGridBox box) {
    return (HpbRect){box.x * HPB_GRAPH_UNIT, box.y * HPB_GRAPH_UNIT, box.width * HPB_GRAPH_UNIT,
                     box.height * HPB_GRAPH_UNIT};
}

static HpbPoint middle_of(HpbRect rect) {
    return (HpbPoint){rect.x + rect.width / 2, rect.y + rect.height / 2};
}

/* Returns `text`, owned by the caller, cut short with an ellipsis if it is wider than `width`. */
static char *fitted(const char *text, HpbFont font, double width) {
    char *shown = g_strdup(text);
    for (glong length = MIN(g_utf8_strlen(text, -1), 24) - 1;
         length >= 0 && hpb_text_width(shown, font) + 3 > width; length--) {
        g_autofree char *start = g_utf8_substring(text, 0, length);
        g_free(shown);
        shown = g_strconcat(start, "…", NULL);
    }
    return shown;
}

static void write_in(HpbScene *scene, const char *text, HpbFont font, HpbInk ink, HpbRect room) {
    g_autofree char *shown = fitted(text, font, room.width);
    hpb_scene_text(scene, shown, font, ink, middle_of(room).x, middle_of(room).y, 0.5);
}

static void add_handle(const Picture *picture, const Row *row, HpbRect rect, bool head) {
    HpbHandle handle = {HPB_HOLDER_NAME, rect, 0, row->cell.name, head};
    if (row->node)
        handle = (HpbHandle){HPB_HOLDER_WORD, rect, picture->blocks[row->node]->address,
                             row->cell.index, head};
    else if (row->cell.name == HPB_NAME_ROOT_SET)
        handle = (HpbHandle){HPB_HOLDER_ROOT_SET, rect, 0, row->cell.index, head};
    hpb_scene_handle(picture->drawing->scene, handle);
}

/* Draws a line from a dot in the row's value through `points`, of which it fills in the first. */
static HpbItem *draw_pointer(const Picture *picture, const Row *row, HpbPoint *points, guint count,
                             HpbInk ink) {
    HpbScene *scene = picture->drawing->scene;
    HpbPoint dot = points[0] = middle_of(row->value_rect), tip = points[count - 1];
    hpb_scene_add(
        scene, (HpbItem){HPB_SHAPE_BOX,
                         {dot.x - DOT_RADIUS, dot.y - DOT_RADIUS, 2 * DOT_RADIUS, 2 * DOT_RADIUS},
                         .fill = ink,
                         .radius = DOT_RADIUS});
    HpbPoint before = points[count - 2];
    double x = tip.x - CLAMP(tip.x - before.x, -1, 1) * HEAD_HANDLE / 2,
           y = tip.y - CLAMP(tip.y - before.y, -1, 1) * HEAD_HANDLE / 2;
    add_handle(picture, row,
               (HpbRect){x - HEAD_HANDLE / 2, y - HEAD_HANDLE / 2, HEAD_HANDLE, HEAD_HANDLE}, true);
    return hpb_scene_line(scene, points, count, ink, false);
}

/* A pointer that dangles ends in a cross, short of where arrows may run. */
static void draw_dangling(const Picture *picture, const Row *row) {
    double x = row->rect.x + row->rect.width + 11, y = middle_of(row->rect).y;
    draw_pointer(picture, row, (HpbPoint[]){{0}, {x, y}}, 2, HPB_INK_ACCENT)->dashed = true;
    for (int way = -4; way <= 4; way += 8)
        hpb_scene_line(picture->drawing->scene, (HpbPoint[]){{x - 4, y - way}, {x + 4, y + way}}, 2,
                       HPB_INK_ACCENT, false);
}

/* Where the target is not drawn, or no way leads there, the cell names it. */
static void draw_arrow(const Picture *picture, const Row *row, const HpbBlock *target) {
    const HpbDrawing *drawing = picture->drawing;
    int to = hpb_object_graph_find(picture->graph, target->id),
        arrow = hpb_object_graph_arrow(picture->graph, row->node, row->cell, to);
    const GArray *way = arrow < 0 ? NULL : picture->plan->ways[arrow];
    const HpbBlock *parent =
        target->parent == HPB_NO_BLOCK ? NULL : &drawing->survey->blocks[target->parent];
    bool on_path = to >= 0 && picture->on_path[to] && parent == picture->blocks[row->node];
    HpbInk ink = on_path ? HPB_INK_ACCENT : row->ink;
    if (!way) {
        g_autofree char *name = hpb_target_text(drawing->moment, row->field.value);
        write_in(drawing->scene, name, HPB_FONT_CODE_SMALL, ink, row->value_rect);
        return;
    }
    g_autofree HpbPoint *points = g_new0(HpbPoint, way->len);
    for (guint i = 0; i < way->len; i++) {
        HpbGridPoint p = g_array_index(way, HpbGridPoint, i);
        points[i] = (HpbPoint){p.x * HPB_GRAPH_UNIT, p.y * HPB_GRAPH_UNIT};
    }
    HpbItem *line = draw_pointer(picture, row, points, way->len, ink);
    line->arrow = true;
    line->radius = HPB_GRAPH_UNIT;
    line->thickness = on_path ? 3 : 1.5;
}

static void draw_value(const Picture *picture, const Row *row) {
    HpbScene *scene = picture->drawing->scene;
    HpbValue value = row->field.value;
    HpbRect r = row->value_rect;
    const HpbBlock *target = hpb_graph_target(picture->drawing->survey, value);
    if (target) {
        draw_arrow(picture, row, target);
    } else if (value.kind == HPB_VALUE_DANGLING || value.kind == HPB_VALUE_POINTER) {
        draw_dangling(picture, row);
    } else if (value.kind == HPB_VALUE_NULL) {
        hpb_scene_line(scene, (HpbPoint[]){{r.x, r.y + r.height}, {r.x + r.width, r.y}}, 2,
                       row->ink, false)
            ->thickness = 1;
    } else if (value.kind != HPB_VALUE_UNSET) {
        g_autofree char *number = g_strdup_printf("%jd", value.number);
        write_in(scene, number, HPB_FONT_CODE_SMALL, HPB_INK_TEXT, r);
    }
}

/* A cell that the run has yet to use is blank. */
static void draw_row(const Picture *picture, const Row *row) {
    HpbScene *scene = picture->drawing->scene;
    bool blank = row->field.value.kind == HPB_VALUE_UNSET && row->field.name == HPB_NAME_NONE;
    HpbRect key = row->rect;
    key.width -= row->value_rect.width;
    hpb_scene_outline(scene, key, row->ink, 0.6);
    hpb_scene_outline(scene, row->value_rect, row->ink, 0.6);
    g_autofree char *name =
        hpb_graph_cell_name(picture->drawing->moment->names, row->cell, row->field.name);
    if (!blank || row->cell.name == HPB_NAME_ROOT)
        write_in(scene, name, HPB_FONT_CODE_SMALL, row->node ? HPB_INK_FAINT : HPB_INK_TEXT, key);
    if (!blank || row->node || row->cell.name == HPB_NAME_ROOT)
        add_handle(picture, row, row->rect, false);
    if (row->field.remembered)
        hpb_scene_ring(scene, row->value_rect, HPB_LOOK_REMEMBERED);
    draw_value(picture, row);
}

static void draw_rows(const Picture *picture, int index, HpbInk ink) {
    const HpbGraphNode *node = &picture->graph->nodes[index];
    HpbGridBox box = picture->plan->boxes[index];
    int width = index ? picture->plan->value_width : picture->plan->root_value_width;
    box.y += box.heading;
    box.height = HPB_GRAPH_CELL;
    for (int i = 0; i < node->n_cells; i++, box.y += HPB_GRAPH_CELL) {
        Row row = {index,
                   node->cells[i],
                   hpb_graph_cell_read(picture->drawing->survey->heap, node, node->cells[i]),
                   rect_of(box),
                   rect_of((HpbGridBox){box.x + box.width - width, box.y, width, box.height}),
                   ink};
        draw_row(picture, &row);
    }
    if (node->has_more)
        write_in(picture->drawing->scene, "…", HPB_FONT_CODE_SMALL, HPB_INK_FAINT, rect_of(box));
}

static HpbRect heading_of(const Picture *picture, int index) {
    HpbGridBox box = picture->plan->boxes[index];
    box.height = box.heading;
    return rect_of(box);
}

static void draw_roots(const Picture *picture) {
    HpbScene *scene = picture->drawing->scene;
    HpbRect heading = heading_of(picture, 0);
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX, heading, .fill = HPB_INK_USED_STRONG});
    write_in(scene, _("Roots"), HPB_FONT_SMALL, HPB_INK_ON_STRONG, heading);
    hpb_scene_outline(scene, rect_of(picture->plan->boxes[0]), HPB_INK_USED_STRONG, 1.2);
    hpb_scene_handle(scene, (HpbHandle){HPB_HOLDER_ROOT_SET, heading, .index = -1});
    draw_rows(picture, 0, HPB_INK_USED_STRONG);
}

static void draw_heading(const HpbDrawing *drawing, const HpbBlock *block, HpbLook look,
                         HpbRect r) {
    const HpbSurvey *survey = drawing->survey;
    g_autofree char *label = hpb_block_name(drawing->moment, block),
                    *name = label ? fitted(label, HPB_FONT_CODE, r.width) : NULL,
                    *place =
                        hpb_place_text(drawing->moment, block->address + survey->settings->header),
                    *count = hpb_collector(survey->settings)->counts_references
                                 ? g_strdup_printf(" ×%u", block->references)
                                 : g_strdup(""),
                    *caption =
                        g_strconcat(hpb_survey_in_holes(survey) ? "" : "@", place, count, NULL);
    HpbRect lower = name ? (HpbRect){r.x, r.y + 21, r.width, 13} : r;
    hpb_scene_box(drawing->scene, r, look);
    if (name)
        hpb_scene_label(drawing->scene, name, HPB_FONT_CODE, look,
                        (HpbRect){r.x, r.y + 2, r.width, 19});
    if (!hpb_scene_label(drawing->scene, caption, HPB_FONT_TINY, look, lower))
        hpb_scene_label(drawing->scene, count, HPB_FONT_TINY, look, lower);
}

static void draw_object(const Picture *picture, int index) {
    const HpbDrawing *drawing = picture->drawing;
    const HpbBlock *block = picture->blocks[index];
    HpbScene *scene = drawing->scene;
    HpbRect rect = rect_of(picture->plan->boxes[index]);
    HpbLook look = hpb_block_look(drawing->survey, block, HPB_WORD_PAYLOAD);
    HpbInk ink = block->reachable || hpb_block_is_unreached(block) ? HPB_INK_USED_STRONG
                                                                   : HPB_INK_GARBAGE_STRONG;
    draw_heading(drawing, block, look, heading_of(picture, index));
    hpb_scene_edge(scene, rect, look);
    hpb_scene_region(scene, HPB_REGION_HEAP, rect, block->address, block->size);
    hpb_hold_block(drawing, block, rect);
    draw_rows(picture, index, ink);
    if (drawing->changed_size && hpb_survey_at(drawing->survey, drawing->changed) == block)
        hpb_scene_ring(scene, rect, HPB_LOOK_CHANGED);
    if (hpb_is_picked(drawing, block))
        hpb_scene_ring(scene, rect, HPB_LOOK_PICKED);
    if (drawing->selected == block)
        hpb_scene_ring(scene, rect, HPB_LOOK_SELECTED);
}

double hpb_draw_graph(const HpbDrawing *drawing) {
    g_autofree HpbObjectGraph *graph =
        hpb_run_graph_at(drawing->moment, drawing->survey, drawing->selected);
    Picture picture = {drawing, graph,
                       hpb_graph_plan(graph, drawing->width,
                                      hpb_collector(drawing->survey->settings)->counts_references)};
    /* A frame without ink keeps the scene's corner and width, whatever is in it. */
    HpbRect frame = {0, 0,
                     MIN(drawing->width, MAX(picture.plan->width * HPB_GRAPH_UNIT, LEAST_FRAME)),
                     picture.plan->height * HPB_GRAPH_UNIT};
    hpb_scene_add(drawing->scene, (HpbItem){HPB_SHAPE_BOX, frame});
    find_blocks(&picture);
    draw_roots(&picture);
    for (int i = 1; i < graph->n_nodes; i++)
        if (picture.blocks[i])
            draw_object(&picture, i);
    int64_t live = drawing->moment->metrics.live_blocks;
    g_autofree char *note =
        !picture.count ? g_strdup(_("No block is in use."))
                       : g_strdup_printf(_("Showing %d of %jd blocks"), picture.count, live);
    if (!picture.count || live > picture.count)
        hpb_scene_text(drawing->scene, note, HPB_FONT_SMALL, HPB_INK_FAINT,
                       picture.plan->boxes[0].x * HPB_GRAPH_UNIT, frame.height + 12, 0);
    return frame.width;
}
