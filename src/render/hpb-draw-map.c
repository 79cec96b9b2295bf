/* The address map: blocks too many to draw one by one, summed into columns of pixels.
 *
 * Running totals along the heap are made once for each moment. After that a column costs two
 * look-ups, however many blocks it covers. */
#include "hpb-draw.h"
#include "hpb-layout.h"
#include "hpb-map-plan.h"
#include "hpb-real.h"

#include <glib/gi18n.h>
#include <math.h>

#define ROWS 16
#define ROW_PITCH 25.0
#define LEAST_ROW_PITCH 11.0
#define KEY_HEIGHT 26.0
#define BREAK_PITCH 19.0
#define BREAK_WIDTH 64.0
#define COLUMN_WIDTH 2.0
#define STRIDE 8 /* blocks between stored totals */

/* Over the taken blocks so far: their units, and their units times their shade. */
typedef struct {
    double taken, shaded;
} Sum;

typedef struct {
    guint64 serial;
    HpbColouring colouring;
    uint32_t newest;
    uint32_t large[HPB_MOST_SHORTENED], n_large; /* indices of the blocks to shorten */
    Sum sums[];
} Sums;

/* From 0 to 1: sizes from 2^4 to 2^12 on a logarithmic scale, or ages from young to old. */
static double shade_of(const HpbBlock *block, HpbColouring colouring, uint32_t newest) {
    if (colouring == HPB_COLOUR_BY_SIZE)
        return CLAMP((hpb_size_class(block->size) - 4) / 8.0, 0, 1);
    return 1 - (double)block->born / newest;
}

static inline Sum plus(const Sums *sums, Sum sum, const HpbBlock *block, int64_t units) {
    double taken = (double)(units * hpb_block_is_taken(block));
    sum.taken += taken;
    if (sums->colouring != HPB_COLOUR_BY_STATE)
        sum.shaded += taken * shade_of(block, sums->colouring, sums->newest);
    return sum;
}

/* Compare shows several moments at once, so the last few are kept. */
static const Sums *sums_for(const HpbMoment *moment, HpbColouring colouring) {
    static GPrivate key = G_PRIVATE_INIT((GDestroyNotify)g_ptr_array_unref);
    const HpbSurvey *survey = moment->survey;
    GPtrArray *kept = g_private_get(&key);
    if (!kept)
        g_private_set(&key, kept = g_ptr_array_new_with_free_func(g_free));
    for (guint i = 0; i < kept->len; i++)
        if (((Sums *)kept->pdata[i])->serial == moment->serial &&
            ((Sums *)kept->pdata[i])->colouring == colouring)
            return kept->pdata[i];
    Sums *sums = g_malloc(sizeof(Sums) + (survey->n_blocks / STRIDE + 1) * sizeof(Sum));
    *sums = (Sums){moment->serial, colouring, MAX(moment->position, 1)};
    const HpbBlock *large[HPB_MOST_SHORTENED];
    sums->n_large = hpb_map_large_blocks(moment, large);
    for (guint i = 0; i < sums->n_large; i++)
        sums->large[i] = (uint32_t)(large[i] - survey->blocks);
    Sum sum = {0};
    for (uint32_t i = 0; i < survey->n_blocks; i++) {
        if (i % STRIDE == 0)
            sums->sums[i / STRIDE] = sum;
        sum = plus(sums, sum, &survey->blocks[i], survey->blocks[i].size);
    }
    if (kept->len == 5)
        g_ptr_array_remove_index(kept, 0);
    g_ptr_array_add(kept, sums);
    return sums;
}

/* Returns the totals below `address`, which lies above the heap's start. */
static Sum sum_below(const Sums *sums, const HpbSurvey *survey, int64_t address) {
    const HpbBlock *last = hpb_survey_at(survey, address - 1);
    if (!last)
        return (Sum){0};
    size_t index = (size_t)(last - survey->blocks);
    Sum sum = sums->sums[index / STRIDE];
    for (const HpbBlock *block = last - index % STRIDE; block < last; block++)
        sum = plus(sums, sum, block, block->size);
    return plus(sums, sum, last, address - last->address);
}

/* By state, the least use shows. By size or age, a column needs a quarter in use to be shaded. */
static HpbInk column_ink(const Sums *sums, Sum before, Sum after, int64_t units) {
    double taken = after.taken - before.taken, part = taken / (double)units;
    if (part < (sums->colouring == HPB_COLOUR_BY_STATE ? 1e-9 : 0.25))
        return HPB_INK_FREE;
    if (sums->colouring != HPB_COLOUR_BY_STATE)
        return HPB_INK_RAMP + CLAMP((int)((after.shaded - before.shaded) / taken * HPB_RAMP_STEPS),
                                    0, HPB_RAMP_STEPS - 1);
    /* The last ink is kept for columns with no hole at all. */
    return HPB_INK_RAMP +
           (part > 1 - 1e-9 ? HPB_RAMP_STEPS - 1 : (int)(part * (HPB_RAMP_STEPS - 1)));
}

typedef struct {
    HpbMapPlan plan;
    const Sums *sums;
    double left, cell_width, pitch;
    double bottom; /* of what has been drawn */
} Map;

/* Returns the part of a piece, which is drawn in `rect`, that [from, to) takes. */
static HpbRect part_of(const Map *map, const HpbMapPiece *piece, HpbRect rect, int64_t from,
                       int64_t to) {
    double scale = map->cell_width / (double)map->plan.cell_size;
    return (HpbRect){rect.x + (double)(from - piece->address) * scale, rect.y,
                     (double)(to - from) * scale, rect.height};
}

/* Returns the ink for [from, to), given the totals at both ends. */
static HpbInk ink_of(const HpbSurvey *survey, const Sums *sums, Sum before, Sum after, int64_t from,
                     int64_t to) {
    bool reserved = after.taken == before.taken && !hpb_survey_in_holes(survey) &&
                    hpb_survey_at(survey, from)->state == HPB_BLOCK_RESERVED;
    if (reserved && hpb_real_is_unmapped(survey, hpb_survey_at(survey, from)))
        return HPB_INK_PAPER;
    return reserved ? HPB_INK_GARBAGE_LINE : column_ink(sums, before, after, to - from);
}

/* Unmapped pages are blank, which alone would look too like free memory. */
static void dot_unmapped(const HpbDrawing *drawing, HpbRect rect, const guint8 *shades,
                         guint columns) {
    double step = rect.width / columns;
    for (guint from = 0, to = 1; from < columns; from = to++) {
        while (to < columns && shades[to] == shades[from])
            to++;
        if (shades[from] == HPB_INK_PAPER)
            hpb_scene_box(drawing->scene,
                          (HpbRect){rect.x + from * step, rect.y, (to - from) * step, rect.height},
                          HPB_LOOK_UNMAPPED);
    }
}

static void shade(const HpbDrawing *drawing, const Sums *sums, HpbRect rect, int64_t from,
                  int64_t to) {
    const HpbSurvey *survey = drawing->survey;
    guint columns = (guint)MAX(rect.width / COLUMN_WIDTH, 1);
    guint8 *shades = g_new(guint8, columns);
    Sum before = sum_below(sums, survey, from);
    int64_t at = from;
    for (guint i = 0; i < columns; i++) {
        int64_t next = from + (int64_t)((long double)(to - from) * (i + 1) / columns),
                end = MAX(next, at + 1);
        Sum after = sum_below(sums, survey, end);
        shades[i] = (guint8)ink_of(survey, sums, before, after, at, end);
        before = next > at ? after : before;
        at = next;
    }
    hpb_scene_add(drawing->scene,
                  (HpbItem){HPB_SHAPE_SHADES, rect, .divisions = columns, .shades = shades});
    dot_unmapped(drawing, rect, shades, columns);
    hpb_scene_outline(drawing->scene, rect, HPB_INK_RULE, 0.6);
}

static void ring(const HpbDrawing *drawing, const Map *map, const HpbMapPiece *piece, HpbRect rect,
                 HpbSpan span, HpbLook look) {
    int64_t from = MAX(span.address, piece->from), to = MIN(span.address + span.size, piece->to);
    if (span.size && from < to)
        hpb_scene_ring(drawing->scene, piece->omitted ? rect : part_of(map, piece, rect, from, to),
                       look);
}

static char *row_label(const HpbDrawing *drawing, const HpbMapPiece *piece) {
    if (hpb_survey_is_real(drawing->survey))
        return g_strdup(hpb_in_hex(piece->shown).text);
    return hpb_place_text(drawing->moment,
                          hpb_survey_in_holes(drawing->survey) ? piece->from : piece->shown);
}

static char *break_text(const HpbDrawing *drawing, const HpbBlock *block) {
    HpbNumberText size = hpb_drawn_size(drawing, hpb_block_shown_size(drawing->survey, block));
    if (block->state == HPB_BLOCK_FREE)
        return g_strdup_printf(_("%s free"), size.text);
    if (block->state == HPB_BLOCK_RESERVED && hpb_survey_is_real(drawing->survey))
        return g_strdup_printf(_("%s between regions"), size.text);
    if (hpb_real_is_unmapped(drawing->survey, block))
        return g_strdup_printf(_("%s not mapped"), size.text);
    return g_strdup_printf(_("one block of %s, %s"), size.text, hpb_drawn_state(block));
}

/* A shortened block keeps its colour, under a break mark. A fold is no memory, and has none. */
static void draw_break(const HpbDrawing *drawing, const Map *map, const HpbMapPiece *piece,
                       HpbRect rect) {
    HpbScene *scene = drawing->scene;
    const HpbBlock *block = piece->omitted;
    bool fold = hpb_survey_is_real(drawing->survey) && block->state == HPB_BLOCK_RESERVED;
    if (!piece->n_cells) {
        g_autofree char *text = break_text(drawing, block);
        double y = rect.y + rect.height / 2, x = rect.x + (fold ? 0 : BREAK_WIDTH + 8);
        x += hpb_scene_text(scene, text, HPB_FONT_SMALL, HPB_INK_FAINT, x, y, 0)->rect.width + 8;
        if (x < map->left + map->cell_width * map->plan.cells_a_row) {
            HpbItem *line = hpb_scene_line(
                scene,
                (HpbPoint[]){{x, y}, {map->left + map->cell_width * map->plan.cells_a_row, y}}, 2,
                HPB_INK_RULE, false);
            line->dashed = true;
            line->thickness = 1;
        }
    }
    if (!fold)
        shade(drawing, map->sums, rect, piece->from, piece->to);
    if (!fold || piece->n_cells)
        hpb_draw_break(scene, rect.x + rect.width / 2, rect, HPB_INK_FAINT);
}

static void draw_piece(const HpbDrawing *drawing, Map *map, const HpbMapPiece *piece) {
    double gap = round(map->pitch / 6);
    if (!piece->cell)
        map->bottom += piece->n_cells ? map->pitch : BREAK_PITCH;
    HpbRect rect =
        piece->n_cells
            ? (HpbRect){map->left + piece->cell * map->cell_width, map->bottom - map->pitch,
                        piece->n_cells * map->cell_width, map->pitch - gap}
            : (HpbRect){map->left, map->bottom - BREAK_PITCH, BREAK_WIDTH, BREAK_PITCH - gap};
    HpbRect drawn = piece->omitted ? rect : part_of(map, piece, rect, piece->from, piece->to);
    g_autofree char *label = piece->cell || piece->omitted ? NULL : row_label(drawing, piece);
    if (label)
        hpb_scene_text(drawing->scene, label, HPB_FONT_TINY, HPB_INK_FAINT, map->left - 8,
                       rect.y + rect.height / 2, 1);
    if (piece->omitted)
        draw_break(drawing, map, piece, rect);
    else
        shade(drawing, map->sums, drawn, piece->from, piece->to);
    hpb_scene_region(drawing->scene, HPB_REGION_HEAP, drawn, piece->from, piece->to - piece->from);
    ring(drawing, map, piece, rect, (HpbSpan){drawing->changed, drawing->changed_size},
         HPB_LOOK_CHANGED);
    ring(drawing, map, piece, rect, drawing->survey->damage, HPB_LOOK_HARMED);
    if (drawing->selected)
        ring(drawing, map, piece, rect,
             (HpbSpan){drawing->selected->address, drawing->selected->size}, HPB_LOOK_SELECTED);
}

static void draw_key(const HpbDrawing *drawing, const Map *map) {
    static const char *const ends[][2] = {
        [HPB_COLOUR_BY_STATE] = {N_("mostly free"), N_("full")},
        [HPB_COLOUR_BY_SIZE] = {N_("16 or less"), N_("2048 or more")},
        [HPB_COLOUR_BY_AGE] = {N_("young"), N_("old")},
    };
    HpbScene *scene = drawing->scene;
    double y = map->bottom + 16, x = map->left;
    HpbRect swatch = {x, y - 7, 17, 14};
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX, swatch, .fill = HPB_INK_FREE, .ink = HPB_INK_RULE,
                                   .thickness = 1});
    x += 42 +
         hpb_scene_text(scene, _("free"), HPB_FONT_SMALL, HPB_INK_FAINT, x + 24, y, 0)->rect.width;
    x += 6 + hpb_scene_text(scene, _(ends[drawing->view->colouring][0]), HPB_FONT_SMALL,
                            HPB_INK_FAINT, x, y, 0)
                 ->rect.width;
    for (int i = 0; i < HPB_RAMP_STEPS; i++, x += 10)
        hpb_scene_add(scene,
                      (HpbItem){HPB_SHAPE_BOX, {x, swatch.y, 10, 14}, .fill = HPB_INK_RAMP + i});
    hpb_scene_text(scene, _(ends[drawing->view->colouring][1]), HPB_FONT_SMALL, HPB_INK_FAINT,
                   x + 6, y, 0);
}

/* Rows are lower where that keeps the whole map in sight. */
static double row_pitch(const HpbView *view, const HpbMapPlan *plan) {
    double room = view->height - KEY_HEIGHT - 2 * HPB_SCENE_MARGIN - 4;
    for (guint i = 0; i < plan->pieces->len; i++)
        room -= g_array_index(plan->pieces, HpbMapPiece, i).n_cells ? 0 : BREAK_PITCH;
    return view->height > 0 ? CLAMP(floor(room / MAX(plan->rows, 1)), LEAST_ROW_PITCH, ROW_PITCH)
                            : ROW_PITCH;
}

/* Nothing is shortened in a part that the user has zoomed into. */
void hpb_draw_map(const HpbDrawing *drawing, int64_t from, int64_t to) {
    const HpbSurvey *survey = drawing->survey;
    const Sums *sums = sums_for(drawing->moment, drawing->view->colouring);
    const HpbBlock *large[HPB_MOST_SHORTENED];
    guint n_large = from == survey->start && to == survey->end ? sums->n_large : 0;
    for (guint i = 0; i < n_large; i++)
        large[i] = &survey->blocks[sums->large[i]];
    g_autofree char *widest = hpb_place_text(drawing->moment, survey->end - 1);
    Map map = {hpb_map_plan(drawing->moment, (HpbSpan){from, to - from},
                            drawing->view->compact ? ROWS / 4 : ROWS, large, n_large),
               sums, ceil(hpb_text_width(widest, HPB_FONT_TINY)) + 8};
    g_autoptr(GArray) pieces = map.plan.pieces;
    map.left = drawing->view->compact ? MAX(map.left, 88) : map.left; /* so that several line up */
    map.pitch = row_pitch(drawing->view, &map.plan);
    map.cell_width = (drawing->width - map.left - 6) / map.plan.cells_a_row;
    /* The picture is as wide, and starts where it does, however little of its rows is drawn. */
    hpb_scene_add(drawing->scene, (HpbItem){HPB_SHAPE_BOX, {0, 0, drawing->width - 6, 0}});
    for (guint i = 0; i < pieces->len; i++)
        draw_piece(drawing, &map, &g_array_index(pieces, HpbMapPiece, i));
    drawing->scene->looks &= 1U << HPB_LOOK_UNMAPPED; /* the map has a key to the rest */
    if (!drawing->view->no_legend)
        draw_key(drawing, &map);
}
