/* Blocks to scale, with their addresses and sizes, along a strip that wraps into rows. A very
 * large block is cut short behind a break mark, so that the others can be read. */
#include "hpb-damage.h"
#include "hpb-draw.h"
#include "hpb-ruler.h"
#include "hpb-tags.h"

#include <glib/gi18n.h>
#include <math.h>

#define STRIP_HEIGHT 52.0
#define READABLE_BLOCK 32.0
#define READABLE_TAG 26.0
#define TAIL_WIDTH 130.0
#define FOLD_WIDTH 96.0
#define MOST_CUTS 12
#define MOST_ROWS 5
#define LEAST_SHRINK 0.93 /* of the scale, to keep blocks whole without another row */

/* Addresses of one block that share `width` pixels, whatever the scale. */
typedef struct {
    int64_t from, to;
    double width;
} Cut;

typedef struct {
    HpbRuler ruler;
    int rows;
    double starts[MOST_ROWS + 1]; /* how far along the strip each row starts, and the last ends */
    double scale;                 /* pixels a unit */
    Cut cuts[MOST_CUTS];
    int n_cuts;
} Strip;

/* Returns how far along the unbroken strip an address lies. */
static double along(const Strip *strip, int64_t address) {
    int64_t units = address - strip->ruler.from;
    double pixels = 0;
    for (const Cut *cut = strip->cuts; cut < strip->cuts + strip->n_cuts; cut++) {
        int64_t passed = CLAMP(address, cut->from, cut->to) - cut->from;
        units -= passed;
        pixels += cut->width * (double)passed / (double)(cut->to - cut->from);
    }
    return (double)units * strip->scale + pixels;
}

static bool is_cut(const Strip *strip, const HpbBlock *block) {
    for (const Cut *cut = strip->cuts; cut < strip->cuts + strip->n_cuts; cut++)
        if (cut->from >= block->address && cut->from < block->address + block->size)
            return true;
    return false;
}

static double strip_row_end(const HpbRuler *ruler, int row) {
    const Strip *strip = (const Strip *)ruler;
    return MIN(ruler->left + strip->starts[row + 1] - strip->starts[row], ruler->right);
}

static HpbSpot strip_edge(const HpbRuler *ruler, int64_t address, bool ending) {
    const Strip *strip = (const Strip *)ruler;
    double at = along(strip, address);
    int row = 0;
    while (row + 1 < strip->rows && strip->starts[row + 1] <= at + (ending ? -1e-4 : 1e-4))
        row++;
    return (HpbSpot){row, CLAMP(ruler->left + at - strip->starts[row], ruler->left, ruler->right)};
}

/* Returns where the row from `start` ends, `block` being the first that it cannot hold. A small
 * block or a shortened one goes whole to the next row. Any other is cut between two words, clear of
 * its tags and links, and so that neither piece is a sliver. */
static double end_row(const Strip *strip, const HpbSurvey *survey, const HpbBlock *block,
                      double start) {
    const HpbSettings *s = survey->settings;
    double width = strip->ruler.right - strip->ruler.left, word = (double)s->header * strip->scale,
           from = along(strip, MAX(block->address, strip->ruler.from)),
           to = along(strip, MIN(block->address + block->size, strip->ruler.to));
    double cut =
        MIN(start + width, to - MAX(READABLE_BLOCK, (double)s->footer * strip->scale + word));
    if (word > 0)
        cut = from + floor((cut - from) / word + 1e-6) * word;
    bool whole =
        to - from <= (is_cut(strip, block) ? width : width * 2 / 3) ||
        cut - from < MAX(READABLE_BLOCK, word * (hpb_holds_links(survey, block) ? 3 : 2)) - 1e-4;
    cut = whole ? from : cut;
    return cut > start + width / 8 ? cut : start + width;
}

/* Breaks the strip into rows, and returns whether `most` are enough. */
static bool break_rows(Strip *strip, const HpbSurvey *survey, const HpbBlock *block, int most) {
    double width = strip->ruler.right - strip->ruler.left + 1e-4,
           end = along(strip, strip->ruler.to);
    for (strip->rows = 1; end - strip->starts[strip->rows - 1] > width; strip->rows++) {
        double start = strip->starts[strip->rows - 1];
        if (strip->rows == most)
            return false;
        while (along(strip, MIN(block->address + block->size, strip->ruler.to)) - start <= width)
            block++;
        strip->starts[strip->rows] = end_row(strip, survey, block, start);
    }
    strip->starts[strip->rows] = end;
    return true;
}

/* Blocks that are kept whole leave gaps, which a slightly smaller scale makes up for, or else
 * another row. A shortened tail then fills its row. */
static void fit_rows(Strip *strip, const HpbSurvey *survey, const HpbBlock *first, int rows,
                     int most_rows) {
    double scale = strip->scale;
    while (!break_rows(strip, survey, first, rows)) {
        strip->scale *= 0.98;
        if (strip->scale < scale * LEAST_SHRINK && rows < most_rows) {
            strip->scale = scale;
            rows++;
        }
    }
    double *end = &strip->starts[strip->rows],
           spare = strip->ruler.right - strip->ruler.left - (*end - end[-1]);
    for (Cut *cut = strip->cuts; cut < strip->cuts + strip->n_cuts; cut++) {
        if (cut->to + survey->settings->footer >= strip->ruler.to &&
            along(strip, cut->from) >= end[-1]) {
            cut->width += spare;
            *end += spare;
            return;
        }
    }
}

/* Returns the part of `block` that may be shortened: neither its tags and links, nor any waste. */
static Cut cut_of(const Strip *strip, const HpbSurvey *survey, const HpbBlock *block) {
    const HpbSettings *s = survey->settings;
    int64_t from = block->address + s->header * (hpb_holds_links(survey, block) ? 3 : 1),
            to = block->address + block->size - s->footer;
    if (block->state == HPB_BLOCK_USED && to - from < 2 * block->requested)
        to = from + block->requested;
    return (Cut){MAX(from, strip->ruler.from), MIN(to, strip->ruler.to), TAIL_WIDTH};
}

/* Returns the pixels a unit that are left in `rows`. */
static double scale_in(const Strip *strip, int rows) {
    double width = rows * (strip->ruler.right - strip->ruler.left);
    int64_t units = strip->ruler.to - strip->ruler.from;
    for (const Cut *cut = strip->cuts; cut < strip->cuts + strip->n_cuts; cut++) {
        width -= cut->width;
        units -= cut->to - cut->from;
    }
    return width / (double)MAX(units, 1);
}

/* While the smallest blocks would be slivers, cuts short the largest. In a trace that is any block
 * that takes half a row. In a scenario it holds nothing, and takes a third of the drawing. */
static void cut_large_blocks(Strip *strip, const HpbDrawing *drawing, double wanted, int rows) {
    const HpbSurvey *survey = drawing->survey;
    bool trace = hpb_names_kind(drawing->moment->names) == HPB_NAMES_NUMBERED;
    double width = strip->ruler.right - strip->ruler.left,
           least = trace ? width / 2 : rows * width / 3;
    const HpbBlock *first = hpb_survey_at(survey, strip->ruler.from),
                   *last = hpb_survey_at(survey, strip->ruler.to - 1);
    int64_t shortened = 0; /* by the last cut */
    while (first != last && strip->n_cuts < MIN(MOST_CUTS, rows * width / TAIL_WIDTH / 2 - 1)) {
        Cut largest = {0};
        for (const HpbBlock *block = first; block <= last; block++) {
            Cut cut = cut_of(strip, survey, block);
            if ((trace || !hpb_block_is_taken(block)) &&
                cut.to - cut.from > largest.to - largest.from && !is_cut(strip, block))
                largest = cut;
        }
        int64_t units = largest.to - largest.from;
        bool twin = trace && units == shortened; /* left whole, it would look the larger */
        if ((!twin && scale_in(strip, rows) >= wanted * (trace ? 1 : 0.5)) ||
            (double)units * scale_in(strip, rows) < least)
            return;
        shortened = units;
        strip->cuts[strip->n_cuts++] = largest;
    }
}

/* Returns the pixels a unit at which the smallest block, and every tag, is readable. */
static double wanted_scale(const HpbSettings *s, const HpbBlock *first, const HpbBlock *last,
                           bool whole) {
    double wanted = hpb_draws_tags(s) && (first != last || whole)
                        ? READABLE_TAG / (double)MAX(s->header, s->footer)
                        : 0;
    for (const HpbBlock *block = first; block <= last; block++)
        if (block->state != HPB_BLOCK_RESERVED)
            wanted = MAX(wanted, READABLE_BLOCK / (double)block->size);
    return wanted;
}

/* Seeks the wanted scale, in at most `most_rows`. A buddy heap keeps to one row, to line up with
 * its tree. A free tail is cut short when it is most of the heap and would cost more than two rows,
 * or lies behind the objects of a graph. Folds between real regions always are. */
static void choose_scale(Strip *strip, const HpbDrawing *drawing, const HpbBlock *first,
                         const HpbBlock *last, int most_rows) {
    const HpbSurvey *survey = drawing->survey;
    const HpbSettings *s = survey->settings;
    double width = strip->ruler.right - strip->ruler.left,
           units = (double)(strip->ruler.to - strip->ruler.from);
    bool whole = strip->ruler.from == survey->start && strip->ruler.to == survey->end,
         one_row = hpb_allocator(s)->has_buddies && whole;
    double wanted = wanted_scale(s, first, last, whole),
           bearable = s->report == HPB_REPORT_OBJECTS ? 0 : 2.5 * width;
    Cut tail = cut_of(strip, survey, last);
    if (whole && !one_row && last->state == HPB_BLOCK_FREE &&
        (double)(tail.to - tail.from) > units / 2 && (first != last || bearable > 0) &&
        wanted * units > bearable)
        strip->cuts[strip->n_cuts++] = tail;
    for (const HpbBlock *block = first; hpb_survey_is_real(survey) && block <= last; block++)
        if (block->state == HPB_BLOCK_RESERVED && first != last &&
            strip->n_cuts < MIN(MOST_CUTS, width / FOLD_WIDTH) / 2)
            strip->cuts[strip->n_cuts++] =
                (Cut){MAX(block->address, strip->ruler.from),
                      MIN(block->address + block->size, strip->ruler.to), FOLD_WIDTH};
    if (!one_row)
        cut_large_blocks(strip, drawing, wanted, most_rows);
    strip->scale = wanted;
    int rows =
        one_row ? 1 : (int)CLAMP(ceil(along(strip, strip->ruler.to) / width - 0.1), 1, most_rows);
    while (rows < most_rows && scale_in(strip, rows) <= 0)
        rows++;
    strip->scale = scale_in(strip, rows);
    if (strip->n_cuts &&
        s->report == HPB_REPORT_OBJECTS) /* objects keep their size as others come */
        strip->scale = MIN(strip->scale, 2 * wanted);
    else if (strip->n_cuts && (rows > 1 || first == last)) /* what is spare may save a row */
        strip->scale = MIN(strip->scale, wanted);
    fit_rows(strip, survey, first, rows, one_row ? 1 : most_rows);
}

/* Returns the widest of the pieces that [from, to) has in the rows. */
static HpbRect widest_piece(const HpbRuler *ruler, int64_t from, int64_t to) {
    HpbRect widest = {0};
    HPB_FOR_ROWS(ruler, from, to, row)
        if (hpb_ruler_rect(ruler, from, to, row).width > widest.width)
            widest = hpb_ruler_rect(ruler, from, to, row);
    return widest;
}

typedef struct {
    int64_t from, to;
    HpbWordRole role;
} Part;

/* Fills in a block's header, payload, waste and footer, cut to what is shown; some are empty. */
static void list_parts(const HpbDrawing *drawing, const HpbRuler *ruler, const HpbBlock *block,
                       Part parts[4]) {
    const HpbSettings *s = drawing->survey->settings;
    bool used = block->state == HPB_BLOCK_USED;
    bool tagged = block->state != HPB_BLOCK_RESERVED &&
                  block->size >= s->header + hpb_block_footer(s, block) &&
                  (block->state != HPB_BLOCK_FREE || hpb_free_blocks_have_tags(s));
    int64_t end = block->address + block->size, payload = block->address + (tagged ? s->header : 0),
            footer = end - (tagged ? hpb_block_footer(s, block) : 0);
    int64_t edges[] = {block->address, payload,
                       used ? MIN(payload + block->requested, footer) : footer, footer, end};
    static const HpbWordRole roles[] = {HPB_WORD_SIZE, HPB_WORD_PAYLOAD, HPB_WORD_WASTE,
                                        HPB_WORD_FOOTER};
    for (int i = 0; i < 4; i++)
        parts[i] = (Part){MAX(edges[i], ruler->from), MIN(edges[i + 1], ruler->to), roles[i]};
}

static void fill_block(const HpbDrawing *drawing, const HpbRuler *ruler, const HpbBlock *block) {
    Part parts[4];
    list_parts(drawing, ruler, block, parts);
    for (int i = 0; i < 4; i++) {
        if (parts[i].from >= parts[i].to)
            continue;
        HPB_FOR_ROWS(ruler, parts[i].from, parts[i].to, row)
            hpb_scene_box(drawing->scene, hpb_ruler_rect(ruler, parts[i].from, parts[i].to, row),
                          hpb_block_look(drawing->survey, block, parts[i].role))
                ->key = hpb_block_key(block, i + 4 * (last_row - row));
    }
}

/* An address is written where it is: in the header or, if that is too narrow, in the payload. */
static void label_address(const HpbDrawing *drawing, const HpbRuler *ruler, const HpbBlock *block,
                          const Part parts[4]) {
    for (int i = 0; i < 2 && block->address >= ruler->from && block->state != HPB_BLOCK_RESERVED;
         i++) {
        if (parts[i].from >= parts[i].to)
            continue;
        g_autofree char *text = hpb_place_text(drawing->moment, parts[i].from);
        HpbRect first = hpb_ruler_rect(ruler, parts[i].from, parts[i].to,
                                       ruler->edge(ruler, parts[i].from, false).row);
        if (hpb_scene_label(drawing->scene, text, HPB_FONT_TINY,
                            hpb_block_look(drawing->survey, block, parts[i].role),
                            (HpbRect){first.x, first.y + 3,
                                      MIN(first.width, hpb_text_width(text, HPB_FONT_TINY) + 9),
                                      12}))
            return;
    }
}

/* Writes the fullest account of a block's size that fits. */
static HpbItem *label_size(const HpbDrawing *drawing, const HpbBlock *block, bool wastes,
                           HpbLook look, HpbRect room) {
    HpbFont font = room.height < 18 ? HPB_FONT_SMALL : HPB_FONT_TEXT;
    HpbNumberText size = hpb_drawn_size(drawing, hpb_block_shown_size(drawing->survey, block));
    HpbItem *label = NULL;
    if (block->state == HPB_BLOCK_FREE) {
        g_autofree char *worded = g_strdup_printf(_("%s free"), size.text);
        label = hpb_scene_label(drawing->scene, worded, font, look, room);
    } else if (wastes && !drawing->survey->settings->header) {
        HpbNumberText request = hpb_size_text(drawing->moment, HPB_MEASURE_SIZE, block->requested);
        g_autofree char *worded = g_strdup_printf(_("%s of %s"), request.text, size.text),
                        *brief = g_strdup_printf("%s/%s", request.text, size.text);
        label = hpb_scene_label(drawing->scene, worded, font, look, room);
        label = label ? label : hpb_scene_label(drawing->scene, brief, HPB_FONT_SMALL, look, room);
    }
    if (label || (block->state == HPB_BLOCK_RESERVED && room.width <= 60))
        return label;
    label = hpb_scene_label(drawing->scene, size.text, font, look, room);
    return label ? label : hpb_scene_label(drawing->scene, size.text, HPB_FONT_SMALL, look, room);
}

static void label_block(const HpbDrawing *drawing, const HpbRuler *ruler, const HpbBlock *block) {
    const HpbSettings *s = drawing->survey->settings;
    Part parts[4];
    list_parts(drawing, ruler, block, parts);
    for (int i = 0; i < 4 && hpb_draws_tags(s); i += 3)
        if (parts[i].from < parts[i].to)
            hpb_draw_tag(drawing, block, widest_piece(ruler, parts[i].from, parts[i].to));
    label_address(drawing, ruler, block, parts);
    if (hpb_holds_links(drawing->survey, block))
        parts[1].from = MAX(parts[1].from, block->address + 3 * s->header);
    bool wastes = parts[2].from < parts[2].to;
    const Part *body = wastes && parts[2].to - parts[2].from > 2 * (parts[1].to - parts[1].from)
                           ? &parts[2]
                           : &parts[1];
    if (body->from >= body->to)
        return;
    HpbLook look = hpb_block_look(drawing->survey, block, body->role);
    HpbRect room = widest_piece(ruler, body->from, body->to);
    g_autofree char *name = hpb_unflagged_name(drawing, block);
    HpbItem *label = name ? hpb_scene_label(drawing->scene, name, HPB_FONT_CODE, look,
                                            (HpbRect){room.x, room.y + 15, room.width, 17})
                          : NULL;
    if (label)
        label->key = hpb_block_key(block, 1);
    double y = label ? 33 : 22, height = label ? 15 : 18;
    label =
        label_size(drawing, block, wastes, look, (HpbRect){room.x, room.y + y, room.width, height});
    if (!label && wastes && !name &&
        parts[1].from < parts[2].to) { /* across payload and waste, on a plain backing */
        room = widest_piece(ruler, parts[1].from, parts[2].to);
        label = label_size(drawing, block, wastes,
                           hpb_block_look(drawing->survey, block, HPB_WORD_WASTE),
                           (HpbRect){room.x, room.y + y, room.width, height});
    }
    if (label)
        label->key = hpb_block_key(block, 0);
}

static void draw_links(const HpbDrawing *drawing, const HpbRuler *ruler) {
    const HpbSurvey *survey = drawing->survey;
    int64_t word = survey->settings->header;
    for (uint32_t i = 0; i < survey->n_free; i++) {
        const HpbBlock *block = &survey->blocks[survey->free_list[i]];
        int64_t at = block->address + word;
        if (at < ruler->from || at >= ruler->to || !hpb_holds_links(survey, block) ||
            at + 2 * word > ruler->to)
            continue;
        HpbFreeLinks links = hpb_links_of(survey, i);
        HpbRect first = widest_piece(ruler, at, at + word);
        if (first.width < 6)
            continue;
        hpb_draw_link(drawing, first, "pred", links.predecessor);
        hpb_draw_link(drawing, widest_piece(ruler, at + word, at + 2 * word), "succ",
                      links.successor);
    }
}

static void outline_block(const HpbDrawing *drawing, const HpbRuler *ruler, const HpbBlock *block) {
    int64_t from = MAX(block->address, ruler->from),
            to = MIN(block->address + block->size, ruler->to);
    HpbLook look = hpb_block_look(drawing->survey, block, HPB_WORD_PAYLOAD);
    HPB_FOR_ROWS(ruler, from, to, row) {
        HpbRect rect = hpb_ruler_rect(ruler, from, to, row);
        hpb_scene_edge(drawing->scene, rect, look)->key = hpb_block_key(block, last_row - row);
        hpb_scene_region(drawing->scene, HPB_REGION_HEAP, rect, from, to - from);
        hpb_hold_block(drawing, block, rect);
    }
    if (from > ruler->from &&
        drawing->survey->settings->footer) { /* parts a footer from the next header */
        HpbRect rect = hpb_ruler_rect(ruler, from, to, ruler->edge(ruler, from, false).row);
        if (rect.x > ruler->left &&
            hpb_ruler_rect(ruler, from, MIN(from + drawing->survey->settings->footer, to),
                           ruler->edge(ruler, from, false).row)
                    .width > 5)
            hpb_scene_add(drawing->scene,
                          (HpbItem){HPB_SHAPE_BOX,
                                    {rect.x - 0.75, rect.y - 1, 1.5, rect.height + 2},
                                    .fill = HPB_INK_PAPER});
    }
}

void hpb_draw_break(HpbScene *scene, double x, HpbRect rect, HpbInk ink) {
    double top = rect.y - 2, third = (rect.height + 4) / 3, swing = MIN(third / 3, 4);
    for (int i = 0; i < 3; i++) {
        double at = x + (i == 0 ? 0 : i == 1 ? -2.5 : 2.5);
        HpbItem *line = hpb_scene_line(scene,
                                       (HpbPoint[]){{at, top},
                                                    {at - swing, top + third},
                                                    {at + swing, top + 2 * third},
                                                    {at, top + 3 * third}},
                                       4, i ? ink : HPB_INK_PAPER, false);
        line->thickness = i ? 1 : 5;
        line->radius = 0;
    }
}

static void draw_cut(const HpbDrawing *drawing, const Strip *strip, const Cut *cut) {
    HpbSpot end = strip_edge(&strip->ruler, cut->to, true);
    bool is_free = hpb_survey_at(drawing->survey, cut->from)->state == HPB_BLOCK_FREE;
    hpb_draw_break(
        drawing->scene, end.x - (cut->width < TAIL_WIDTH ? 9 : 16),
        (HpbRect){.y = hpb_row_plan_top(strip->ruler.plan, end.row), .height = STRIP_HEIGHT},
        is_free ? HPB_INK_FREE_STRONG : HPB_INK_FAINT);
}

void hpb_draw_blocks(const HpbDrawing *drawing, int64_t from, int64_t to) {
    const HpbSurvey *survey = drawing->survey;
    const HpbBlock *first = hpb_survey_at(survey, from), *last = hpb_survey_at(survey, to - 1);
    Strip strip = {{strip_edge, from, to, HPB_GUTTER, floor(drawing->width - HPB_GUTTER),
                    STRIP_HEIGHT, .row_end = strip_row_end}};
    const HpbRuler *ruler = &strip.ruler;
    choose_scale(&strip, drawing, first, last,
                 drawing->view->compact ? 2 : MOST_ROWS - drawing->scene->zooms);
    g_autoptr(HpbRowPlan) plan = strip.ruler.plan =
        hpb_row_plan_new(strip.rows, ruler->left, ruler->right, STRIP_HEIGHT);
    bool has_tree = !drawing->view->compact && hpb_allocator(survey->settings)->has_buddies &&
                    from == survey->start && to == survey->end;
    hpb_plan_pointers(drawing, ruler, false);
    hpb_row_plan_arrange(plan,
                         has_tree ? hpb_draw_buddy_tree(drawing, ruler->left, ruler->right) : 0);
    for (const HpbBlock *block = first; block <= last; block++)
        fill_block(drawing, ruler, block);
    draw_links(drawing, ruler);
    for (const HpbBlock *block = first; block <= last; block++) {
        outline_block(drawing, ruler, block);
        label_block(drawing, ruler, block);
    }
    for (int i = 0; i < strip.n_cuts; i++)
        draw_cut(drawing, &strip, &strip.cuts[i]);
    hpb_draw_rings(drawing, ruler);
    hpb_ring_span(drawing, ruler, hpb_damage_of(survey).harmed, HPB_LOOK_HARMED);
    hpb_row_plan_draw(plan, drawing->scene);
    if (!drawing->view->no_legend)
        hpb_draw_tag_key(drawing, ruler->left);
}
