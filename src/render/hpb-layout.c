/* Chooses the drawing that suits a heap. */
#include "hpb-layout.h"

#include "hpb-damage.h"
#include "hpb-draw.h"
#include "hpb-row-plan.h"

#include <glib/gi18n.h>

#define MOST_WORDS_DRAWN 320
#define MOST_WORDS_COMPACT 40
#define CLOSE_UP_HEIGHT 200.0
#define PAGE_BLOCKS 48
#define PAGE_BLOCKS_COMPACT 16
#define UNDER_MAP 60.0 /* the gap above the chunks there, and their legend */

/* Of too many holes, a page is drawn under the map of [from, to): the one with the selection, or
 * else with this step. */
static void draw_page_of_holes(HpbDrawing *drawing, int64_t from, int64_t to) {
    const HpbSurvey *survey = drawing->survey;
    HpbView low = *drawing->view;
    HpbDrawing map = *drawing;
    low.compact = true;
    map.view = &low;
    if (!drawing->view->compact)
        hpb_draw_map(&map, from, to);
    int64_t focus = drawing->selected       ? drawing->selected->address
                    : drawing->changed_size ? drawing->changed
                                            : from;
    uint32_t page = drawing->view->compact ? PAGE_BLOCKS_COMPACT : PAGE_BLOCKS,
             index = (uint32_t)(hpb_survey_at(survey, focus >= from && focus < to ? focus : from) -
                                survey->blocks) /
                     page * page;
    const HpbBlock *first = &survey->blocks[index],
                   *last = &survey->blocks[MIN(index + page, survey->n_blocks) - 1];
    first += first->state == HPB_BLOCK_RESERVED && first < last;
    g_autofree char *note =
        hpb_heap_n_holes(survey->heap) == 1
            ? g_strdup_printf(_("Showing %d of %jd blocks"), (int)(last - first + 1),
                              (int64_t)survey->n_blocks)
            : g_strdup_printf(
                  _("Showing %u to %u of %u"), hpb_heap_hole_at(survey->heap, first->address),
                  hpb_heap_hole_at(survey->heap, last->address), hpb_heap_n_holes(survey->heap));
    HpbRect bounds = hpb_scene_bounds(drawing->scene);
    double y = bounds.y + bounds.height + (drawing->view->compact ? 8 : 26);
    hpb_scene_text(drawing->scene, note, HPB_FONT_SMALL, HPB_INK_FAINT, HPB_GUTTER, y, 0);
    hpb_draw_holes(drawing, first, last, y + 16);
}

/* The map leaves what it can of the view's height to the mapped chunks and the bins under it. */
static void draw_map_over_chunks(const HpbDrawing *drawing, int64_t from, int64_t to) {
    g_autoptr(HpbScene) under = hpb_scene_new();
    HpbView low = *drawing->view;
    HpbDrawing part = *drawing;
    if (low.height > 0) {
        part.scene = under;
        under->zooms = drawing->scene->zooms;
        hpb_draw_outside_chunks(&part);
        low.height = MAX(low.height - hpb_scene_bounds(under).height - UNDER_MAP, 1);
    }
    part.scene = drawing->scene;
    part.view = &low;
    hpb_draw_map(&part, from, to);
}

/* The room is left whether or not it is used, so that a click never moves the map. */
static void draw_map_over_close_up(const HpbDrawing *drawing, int64_t from, int64_t to) {
    HpbView low = *drawing->view;
    HpbDrawing part = *drawing;
    low.height = MAX(low.height - CLOSE_UP_HEIGHT, 1);
    part.view = &low;
    hpb_draw_map(&part, from, to);
}

/* The most detail that is still readable: words, else blocks to scale, else the address map.
 * Real addresses need the map's margin where there is little height. */
static void draw_heap(HpbDrawing *drawing) {
    const HpbSurvey *survey = drawing->survey;
    const HpbView *view = drawing->view;
    bool narrowed = view->from < view->to && view->from < survey->end && view->to > survey->start &&
                    survey->n_blocks > HPB_MOST_BLOCKS_DRAWN;
    int64_t from = narrowed ? MAX(view->from, survey->start) : survey->start,
            to = narrowed ? MIN(view->to, survey->end) : survey->end;
    drawing->scene->zooms = survey->n_blocks > HPB_MOST_BLOCKS_DRAWN;
    bool by_state = view->colouring == HPB_COLOUR_BY_STATE; /* only the map has other colours */
    bool chunks = survey->heap && hpb_allocator(survey->settings)->has_chunks && !view->compact;
    if (chunks && by_state && survey->n_blocks &&
        hpb_survey_at(survey, to - 1) - hpb_survey_at(survey, from) < HPB_MOST_BLOCKS_DRAWN) {
        hpb_draw_chunks(drawing, from, to);
        return;
    }
    if (survey->settings->transcript && by_state && hpb_draw_pieces(drawing))
        return;
    if (!survey->n_blocks)
        hpb_scene_paragraph(
            drawing->scene,
            survey->settings->transcript
                ? _("There is no heap yet: your allocator has not asked for memory.")
                : _("There is no heap yet: the first allocation asks the system for one."),
            HPB_FONT_TEXT, HPB_INK_FAINT, (HpbRect){HPB_GUTTER, 0, drawing->width - HPB_GUTTER});
    else if (by_state && hpb_survey_in_holes(survey) && drawing->scene->zooms)
        draw_page_of_holes(drawing, from, to);
    else if (by_state && hpb_survey_in_holes(survey))
        hpb_draw_holes(drawing, survey->blocks, survey->blocks + survey->n_blocks - 1, 0);
    else if (by_state && survey->settings->layout != HPB_LAYOUT_SIDE &&
             to - from <= (view->compact ? MOST_WORDS_COMPACT : MOST_WORDS_DRAWN) && !narrowed)
        hpb_draw_words(drawing);
    else if (by_state &&
             hpb_survey_at(survey, to - 1) - hpb_survey_at(survey, from) < HPB_MOST_BLOCKS_DRAWN &&
             !(view->compact && hpb_survey_is_real(survey)))
        hpb_draw_blocks(drawing, from, to);
    else if (chunks)
        draw_map_over_chunks(drawing, from, to);
    else if (survey->settings->transcript && view->height > 0)
        draw_map_over_close_up(drawing, from, to);
    else
        hpb_draw_map(drawing, from, to);
    if (chunks && hpb_survey_count(survey))
        hpb_draw_outside_chunks(drawing);
    else if (survey->settings->transcript && !view->compact)
        hpb_draw_close_up(drawing);
    else if (!chunks && !view->compact && !drawing->scene->zooms)
        hpb_draw_lists(drawing);
}

/* The heap goes beside the stack if that leaves it room, and otherwise below. */
static void draw_stack_and_heap(HpbDrawing *drawing) {
    HpbScene *whole = drawing->scene;
    hpb_draw_stack(drawing);
    HpbRect stack = hpb_scene_bounds(whole);
    bool beside = drawing->width - stack.width > 260;
    HpbDrawing rest = *drawing;
    rest.scene = hpb_scene_new();
    rest.width -= beside ? stack.width + 10 : 0;
    draw_heap(&rest);
    double x = stack.x + (beside ? stack.width + 10 : 0),
           y = beside ? 0 : stack.y + stack.height + 24;
    hpb_scene_text(whole, _("Heap"), HPB_FONT_BOLD, HPB_INK_TEXT, x + HPB_GUTTER, y + 10, 0);
    hpb_scene_place(whole, rest.scene, x, y + 28);
}

/* Where objects are the subject, their graph comes first, and memory shows where they lie. */
static void draw_graph_and_heap(HpbDrawing *drawing) {
    HpbDrawing part = *drawing;
    part.scene = hpb_scene_new();
    part.width -= HPB_GUTTER;
    hpb_draw_graph(&part);
    hpb_scene_place(drawing->scene, part.scene, HPB_GUTTER, 0);
    HpbRect graph = hpb_scene_bounds(drawing->scene);
    HpbView low = *drawing->view;
    low.compact = true;
    part = *drawing;
    part.scene = hpb_scene_new();
    part.view = &low;
    draw_heap(&part);
    hpb_scene_place(drawing->scene, part.scene, 0, graph.y + graph.height + 24);
}

/* Returns a survey, owned by the caller, in which every block in use counts as reachable. */
static HpbSurvey *survey_without_garbage(const HpbHeap *heap) {
    HpbSurvey *survey = hpb_survey_new(heap);
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++)
        survey->blocks[i].reachable = survey->blocks[i].state == HPB_BLOCK_USED;
    return survey;
}

HpbScene *hpb_layout(const HpbMoment *moment, const HpbView *view) {
    g_autoptr(HpbSurvey) disguised =
        view->hides_garbage && moment->heap ? survey_without_garbage(moment->heap) : NULL;
    const HpbSurvey *survey = disguised ? disguised : moment->survey;
    HpbDrawing drawing =
        hpb_drawing_start(moment, survey, view, MAX(view->width, 320) - 2 * HPB_SCENE_MARGIN - 2);
    if (survey->settings->engine == HPB_ENGINE_CELLS)
        hpb_draw_cells(&drawing);
    else if (view->graph && survey->heap)
        drawing.width = hpb_draw_graph(&drawing); /* so that a legend never widens the scene */
    else if (survey->settings->stack)
        draw_stack_and_heap(&drawing);
    else if (survey->settings->report == HPB_REPORT_OBJECTS && survey->heap && !view->compact &&
             !view->memory_alone)
        draw_graph_and_heap(&drawing);
    else
        draw_heap(&drawing);
    if (!view->graph || !view->no_legend)
        hpb_draw_work_list(&drawing);
    hpb_draw_damage_sentence(&drawing);
    if (!view->no_legend)
        hpb_scene_legend(drawing.scene, drawing.width);
    hpb_scene_crop(drawing.scene, HPB_SCENE_MARGIN);
    return drawing.scene;
}
