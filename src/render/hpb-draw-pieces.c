/* The heap of a user's allocator: its real words in rows, each as wide as its text needs, with the
 * stretches between them cut short. */
#include "hpb-draw.h"
#include "hpb-lab-text.h"
#include "hpb-pieces.h"
#include "hpb-ruler.h"

#include <glib/gi18n.h>
#include <math.h>

#define CELL_HEIGHT 60.0
#define NARROWEST_CELL 30.0
#define LONGEST_WHOLE 64 /* bytes of a stretch that has no break mark */
#define BREAK_WIDTH 20.0
#define MARK_INSET 4.0
#define MARK_FRAME 8.0
#define MOST_PIECES 140
#define MOST_PIECES_COMPACT 28
#define NEIGHBOURS 2                /* blocks on either side in a close-up */
#define MOST_STORES_SEARCHED 200000 /* for the values of its variables */
#define MOST_VARIABLES 24

typedef struct {
    HpbPiece piece;
    HpbPieceText text;
    char *name; /* of its block, or NULL */
    HpbSpot spot;
    double width;
} Cell;

typedef struct {
    HpbRuler ruler;
    Cell *cells;
    guint count;
} Rows;

static int64_t end_of(const Cell *cell) { return cell->piece.address + cell->piece.size; }

static const Cell *cell_at(const Rows *rows, int64_t address) {
    const Cell *cell = rows->cells;
    while (cell + 1 < rows->cells + rows->count && end_of(cell) <= address)
        cell++;
    return cell;
}

static HpbSpot rows_edge(const HpbRuler *ruler, int64_t address, bool ending) {
    const Cell *cell = cell_at((const Rows *)ruler, address - ending);
    double part = (double)(address - cell->piece.address) / (double)cell->piece.size;
    return (HpbSpot){cell->spot.row, cell->spot.x + cell->width * CLAMP(part, 0, 1)};
}

static double rows_end(const HpbRuler *ruler, int row) {
    const Rows *rows = (const Rows *)ruler;
    const Cell *cell = rows->cells + rows->count - 1;
    while (cell->spot.row > row)
        cell--;
    return cell->spot.x + cell->width;
}

static bool is_broken(const HpbPiece *piece) {
    return piece->kind == HPB_PIECE_STRETCH && piece->size > LONGEST_WHOLE && !piece->harmed;
}

static HpbFont content_font(const HpbPiece *piece) {
    return piece->harmed ? HPB_FONT_BOLD : HPB_FONT_SMALL;
}

/* The bytes of a pointer would make its cell twice as wide, so they are left to the tooltip. */
static const char *footnote(const Cell *cell) {
    if (cell->name)
        return cell->name;
    return cell->piece.word.target != HPB_NOWHERE ? "" : cell->text.raw;
}

static double width_of(const Cell *cell) {
    const HpbPiece *piece = &cell->piece;
    g_autofree char *address = g_strdup_printf("%jd", piece->address);
    double text = MAX(hpb_text_width(cell->text.content, content_font(piece)),
                      MAX(hpb_text_width(cell->text.role, HPB_FONT_TINY),
                          MAX(hpb_text_width(address, HPB_FONT_TINY),
                              hpb_text_width(footnote(cell), HPB_FONT_TINY)))),
           least = piece->kind == HPB_PIECE_STRETCH
                       ? NARROWEST_CELL + (double)MIN(piece->size, LONGEST_WHOLE)
                       : NARROWEST_CELL;
    return ceil(MAX(text + (piece->harmed ? 2 * (MARK_INSET + MARK_FRAME) + 10 : 11), least) +
                (is_broken(piece) ? BREAK_WIDTH : 0));
}

/* Returns the width of the block that starts with `cell`, with any end mark after it; or else 0. */
static double block_width(const Rows *rows, const Cell *cell) {
    const Cell *last = rows->cells + rows->count - 1, *same = cell;
    double width = 0;
    for (; same <= last && same->piece.block.address == cell->piece.address; same++)
        width += same->width;
    return width > 0 && same == last && last->piece.block.state == HPB_BLOCK_RESERVED
               ? width + last->width
               : width;
}

/* A block that fits in a row is kept whole. Returns the number of rows. */
static int break_rows(Rows *rows) {
    const HpbRuler *ruler = &rows->ruler;
    HpbSpot spot = {0, ruler->left};
    for (Cell *cell = rows->cells; cell < rows->cells + rows->count; cell++) {
        double block = block_width(rows, cell),
               needed = block <= ruler->right - ruler->left ? MAX(block, cell->width) : cell->width;
        if (spot.x > ruler->left && spot.x + needed > ruler->right)
            spot = (HpbSpot){spot.row + 1, ruler->left};
        cell->spot = spot;
        spot.x += cell->width;
    }
    return spot.row + 1;
}

static bool shows(const Rows *rows, int64_t address) {
    return address >= rows->ruler.from && address < rows->ruler.to;
}

/* Returns the place just inside the byte at `address`, where an arrow to it ends. */
static HpbSpot tip_at(const Rows *rows, int64_t address) {
    const Cell *cell = cell_at(rows, address);
    HpbSpot spot = rows_edge(&rows->ruler, address, false);
    return (HpbSpot){spot.row, MIN(spot.x + 7, cell->spot.x + cell->width - 2)};
}

static bool is_forward(const HpbPiece *piece) {
    return piece->kind == HPB_PIECE_WORD && piece->word.role == HPB_WORD_LINK && !piece->word.link;
}

static bool concerns(const HpbDrawing *drawing, const HpbBlock *block) {
    return hpb_is_changed(drawing, block) ||
           (drawing->selected && drawing->selected->address == block->address);
}

/* Returns whether a link leads back to the block whose forward link leads to its own. */
static bool mirrors(const Rows *rows, const Cell *back) {
    int64_t other = cell_at(rows, back->piece.word.target)->piece.block.address;
    for (const Cell *cell = cell_at(rows, other);
         cell < rows->cells + rows->count && cell->piece.block.address == other; cell++)
        if (is_forward(&cell->piece) && shows(rows, cell->piece.word.target))
            return cell_at(rows, cell->piece.word.target)->piece.block.address ==
                   back->piece.block.address;
    return false;
}

/* From row to row, an arrow that only retraces another is left out. */
static void plan_links(const HpbDrawing *drawing, const Rows *rows) {
    for (const Cell *cell = rows->cells; cell < rows->cells + rows->count; cell++) {
        const HpbRealWord *word = &cell->piece.word;
        if (cell->piece.kind != HPB_PIECE_WORD || word->address != cell->piece.address ||
            !shows(rows, word->target))
            continue;
        bool forward = is_forward(&cell->piece);
        if (word->role == HPB_WORD_LINK && !forward && !cell->piece.harmed &&
            tip_at(rows, word->target).row != cell->spot.row && mirrors(rows, cell))
            continue;
        hpb_row_plan_arrow(rows->ruler.plan,
                           (HpbSpot){cell->spot.row, cell->spot.x + cell->width * 0.6},
                           tip_at(rows, word->target),
                           cell->piece.harmed ? HPB_INK_HARM_STRONG
                           : forward          ? HPB_INK_FREE_STRONG
                                              : HPB_INK_RULE,
                           cell->piece.harmed || concerns(drawing, &cell->piece.block) ||
                               concerns(drawing, &cell_at(rows, word->target)->piece.block),
                           NULL);
    }
}

/* Flags what the allocator's own variables point to. The last store to each gives its value. */
static void plan_variables(const HpbDrawing *drawing, const Rows *rows) {
    const HpbTranscript *transcript = drawing->survey->settings->transcript;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_int64_hash, g_int64_equal);
    guint made = hpb_stores_made(drawing->moment), flagged = 0;
    for (guint i = made; i-- > 0 && made - i <= MOST_STORES_SEARCHED && flagged < MOST_VARIABLES;) {
        HpbStore *store = &g_array_index(transcript->stores, HpbStore, i);
        if (store->kind != HPB_STORE_GLOBAL || !g_hash_table_add(seen, &store->address))
            continue;
        const HpbGlobal *global = hpb_transcript_global(transcript, (uint64_t)store->address);
        int64_t target = (int64_t)(store->value - transcript->base);
        if (!global || (int)store->size != transcript->traits.pointer || !shows(rows, target))
            continue;
        g_autofree char *name =
            global->size == store->size
                ? g_strdup(global->name)
                : g_strdup_printf("%s[%ju]", global->name,
                                  ((uint64_t)store->address - global->address) / store->size);
        bool lit = store == hpb_step_store(drawing->moment) && !drawing->view->plain;
        hpb_row_plan_flag(rows->ruler.plan, tip_at(rows, target), name, NULL,
                          lit ? HPB_INK_ACCENT : HPB_INK_FREE_STRONG, NULL);
        flagged++;
    }
}

/* A tag looks as it says, even where its block is something else. */
static HpbLook look_of(const HpbSurvey *survey, const HpbPiece *piece) {
    const HpbRealWord *word = &piece->word;
    if (piece->kind == HPB_PIECE_STRETCH && word->role == HPB_WORD_PAYLOAD &&
        piece->block.state == HPB_BLOCK_RESERVED && !hpb_real_is_unmapped(survey, &piece->block))
        return HPB_LOOK_USED;
    if (piece->harmed) /* what lies under the mark */
        return hpb_block_look(survey, &piece->block, HPB_WORD_PAYLOAD);
    if (piece->kind == HPB_PIECE_STRETCH)
        return hpb_block_look(survey, &piece->block, word->role);
    if (piece->loose || word->role == HPB_WORD_EMPTY || word->role == HPB_WORD_PAYLOAD ||
        word->role == HPB_WORD_WASTE)
        return HPB_LOOK_RAW;
    bool says =
             word->role != HPB_WORD_HEADER && survey->settings->transcript->traits.layout.flag >= 0,
         used = says ? word->in_use : piece->block.state == HPB_BLOCK_USED;
    return used ? HPB_LOOK_TAG : HPB_LOOK_FREE_TAG;
}

static HpbRect rect_of(const Rows *rows, const Cell *cell) {
    return (HpbRect){cell->spot.x, hpb_row_plan_top(rows->ruler.plan, cell->spot.row), cell->width,
                     CELL_HEIGHT};
}

/* The mark lies on the cell like a stamp, so that what it has hit still shows around it. */
static void draw_mark(HpbScene *scene, HpbRect cell) {
    HpbRect mark = {cell.x + MARK_INSET, cell.y + 14, cell.width - 2 * MARK_INSET,
                    cell.height - 16};
    hpb_scene_box(scene, mark, HPB_LOOK_HARMED);
    hpb_scene_add(scene,
                  (HpbItem){HPB_SHAPE_BOX,
                            {mark.x + MARK_FRAME, mark.y, mark.width - 2 * MARK_FRAME, mark.height},
                            .fill = HPB_INK_HARM});
    hpb_scene_outline(scene, mark, HPB_INK_HARM_STRONG, 2.5);
}

static void draw_cell(const HpbDrawing *drawing, const Rows *rows, const Cell *cell) {
    HpbScene *scene = drawing->scene;
    const HpbPiece *piece = &cell->piece;
    HpbRect rect = rect_of(rows, cell);
    HpbLook look = look_of(drawing->survey, piece);
    g_autofree char *address = g_strdup_printf("%jd", piece->address);
    double width = rect.width - (is_broken(piece) ? BREAK_WIDTH : 0);
    guint first = scene->items->len;
    hpb_scene_box(scene, rect, look);
    if (piece->address > piece->block.address)
        hpb_scene_add(
            scene,
            (HpbItem){HPB_SHAPE_BOX, {rect.x - 0.5, rect.y, 1, rect.height}, .fill = HPB_INK_RULE});
    hpb_scene_label(
        scene, address, HPB_FONT_TINY, look,
        (HpbRect){rect.x + 1, rect.y + 1.5, hpb_text_width(address, HPB_FONT_TINY) + 6, 12});
    if (piece->harmed) {
        draw_mark(scene, rect);
        look = HPB_LOOK_HARMED;
    }
    hpb_scene_label(scene, cell->text.role, HPB_FONT_TINY, look,
                    (HpbRect){rect.x, rect.y + 16, width, 11});
    hpb_scene_label(scene, cell->text.content, content_font(piece), look,
                    (HpbRect){rect.x, rect.y + 27.5, width, 17});
    hpb_scene_label(scene, footnote(cell), HPB_FONT_TINY, look,
                    (HpbRect){rect.x, rect.y + 45, width, 11});
    for (guint i = first; i < scene->items->len; i++)
        g_array_index(scene->items, HpbItem, i).key = (guint64)piece->address * 16 + i - first + 1;
    hpb_scene_region(scene, HPB_REGION_WORDS, rect, piece->address, piece->size);
}

/* Paper parts one block from the next, whose tags may be of one colour. */
static void outline_block(const HpbDrawing *drawing, const Rows *rows, const HpbBlock *block) {
    int64_t end = MIN(block->address + block->size, rows->ruler.to);
    HPB_FOR_ROWS(&rows->ruler, block->address, end, row) {
        HpbRect rect = hpb_ruler_rect(&rows->ruler, block->address, end, row);
        hpb_scene_edge(drawing->scene, rect,
                       hpb_block_look(drawing->survey, block, HPB_WORD_PAYLOAD));
        if (rect.x > rows->ruler.left)
            hpb_scene_add(drawing->scene,
                          (HpbItem){HPB_SHAPE_BOX,
                                    {rect.x - 0.75, rect.y - 1, 1.5, rect.height + 2},
                                    .fill = HPB_INK_PAPER});
    }
}

static void draw_cells(const HpbDrawing *drawing, const Rows *rows) {
    const Cell *end = rows->cells + rows->count;
    for (const Cell *cell = rows->cells; cell < end; cell++)
        draw_cell(drawing, rows, cell);
    for (const Cell *cell = rows->cells; cell < end; cell++)
        if (cell->piece.address == cell->piece.block.address)
            outline_block(drawing, rows, &cell->piece.block);
    for (const Cell *cell = rows->cells; cell < end; cell++)
        if (is_broken(&cell->piece))
            hpb_draw_break(drawing->scene, cell->spot.x + cell->width - BREAK_WIDTH * 0.7,
                           rect_of(rows, cell),
                           hpb_style(look_of(drawing->survey, &cell->piece))->edge);
}

/* A fault's flag may crowd out those of the variables, so then every payload is named. */
static char *name_in(const HpbDrawing *drawing, const HpbPiece *piece) {
    if (piece->kind != HPB_PIECE_STRETCH || piece->word.role != HPB_WORD_PAYLOAD ||
        !piece->block.born)
        return NULL;
    const HpbBlock *block = hpb_survey_at(drawing->survey, piece->block.address);
    return hpb_heap_is_stopped(drawing->survey->heap) ? hpb_short_block_name(drawing, block)
                                                      : hpb_unflagged_name(drawing, block);
}

static void draw_rows(const HpbDrawing *whole, const GArray *pieces, double top) {
    HpbDrawing drawing = *whole;
    HpbBlock selected;
    if (drawing.selected && drawing.selected->state != HPB_BLOCK_USED) {
        selected = hpb_real_block(drawing.survey, drawing.selected->address);
        drawing.selected = &selected;
    }
    g_autofree Cell *cells = g_new(Cell, pieces->len);
    for (guint i = 0; i < pieces->len; i++) {
        const HpbPiece *piece = &g_array_index(pieces, HpbPiece, i);
        cells[i] = (Cell){*piece, hpb_piece_text(drawing.moment, piece)};
        cells[i].name = name_in(&drawing, piece);
        cells[i].width = width_of(&cells[i]);
    }
    if (hpb_step_store(drawing.moment) && !drawing.view->plain) {
        drawing.changed = hpb_step_span(drawing.moment).address;
        drawing.changed_size = hpb_step_span(drawing.moment).size;
    }
    Rows rows = {{rows_edge, cells[0].piece.address, end_of(&cells[pieces->len - 1]), HPB_GUTTER,
                  floor(drawing.width - HPB_GUTTER), CELL_HEIGHT, .row_end = rows_end},
                 cells,
                 pieces->len};
    g_autoptr(HpbRowPlan) plan = rows.ruler.plan =
        hpb_row_plan_new(break_rows(&rows), rows.ruler.left, rows.ruler.right, CELL_HEIGHT);
    hpb_plan_pointers(&drawing, &rows.ruler, false);
    plan_variables(&drawing, &rows);
    plan_links(&drawing, &rows);
    hpb_row_plan_arrange(plan, top);
    draw_cells(&drawing, &rows);
    hpb_draw_rings(&drawing, &rows.ruler);
    hpb_row_plan_draw(plan, drawing.scene);
    for (guint i = 0; i < pieces->len; i++) {
        hpb_piece_text_clear(&cells[i].text);
        g_free(cells[i].name);
    }
}

bool hpb_draw_pieces(const HpbDrawing *drawing) {
    g_autoptr(GArray) pieces = hpb_pieces(
        drawing->moment, 0, INT64_MAX, drawing->view->compact ? MOST_PIECES_COMPACT : MOST_PIECES);
    if (!pieces || !pieces->len)
        return false;
    draw_rows(drawing, pieces, 0);
    const HpbLabTraits *traits = &drawing->survey->settings->transcript->traits;
    if (!traits->layout.header && !drawing->view->no_legend) {
        g_autofree char *note = hpb_layout_text(traits);
        HpbRect bounds = hpb_scene_bounds(drawing->scene);
        hpb_scene_paragraph(
            drawing->scene, note, HPB_FONT_SMALL, HPB_INK_FAINT,
            (HpbRect){HPB_GUTTER, bounds.y + bounds.height + 14, drawing->width - HPB_GUTTER});
    }
    return true;
}

static int64_t focus_of(const HpbDrawing *drawing) {
    HpbDamage damage = hpb_damage_of(drawing->survey);
    HpbSpan step = hpb_step_span(drawing->moment);
    return drawing->selected    ? drawing->selected->address
           : damage.harmed.size ? damage.harmed.address
           : step.size          ? step.address
                                : HPB_NOWHERE;
}

void hpb_draw_close_up(const HpbDrawing *drawing) {
    const HpbSurvey *survey = drawing->survey;
    int64_t focus = focus_of(drawing);
    if (focus == HPB_NOWHERE || !survey->n_blocks)
        return;
    int64_t index = hpb_survey_at(survey, MIN(focus, survey->end - 1)) - survey->blocks,
            after = index + NEIGHBOURS + 1;
    g_autoptr(GArray) pieces = hpb_pieces(
        drawing->moment, survey->blocks[MAX(index - NEIGHBOURS, 0)].address,
        after < survey->n_blocks ? survey->blocks[after].address : INT64_MAX, MOST_PIECES);
    if (!pieces)
        return;
    g_autofree char *title = g_strdup_printf(_("The words around address %jd"), focus);
    HpbRect bounds = hpb_scene_bounds(drawing->scene);
    double y = ceil(bounds.y + bounds.height) + 22;
    hpb_scene_text(drawing->scene, title, HPB_FONT_SMALL, HPB_INK_FAINT, HPB_GUTTER, y, 0);
    draw_rows(drawing, pieces, y + 14);
}
