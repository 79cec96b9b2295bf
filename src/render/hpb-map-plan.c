/* Cuts a heap into stretches at its folds and its very large blocks, and lays those out in rows at
 * the finest round scale that fits. */
#include "hpb-map-plan.h"

#include "hpb-algorithm.h"

#define SLIVER 32      /* a block is one beside another that is so many times larger */
#define ROWS_A_BREAK 3 /* with more breaks than this allows, they lie within the rows */

static bool is_fold(const HpbSurvey *survey, const HpbBlock *block) {
    return hpb_survey_is_real(survey) && block->state == HPB_BLOCK_RESERVED;
}

/* A block is too large if, the larger ones being gone, it outweighs all the others together and
 * makes a sliver of their mean. */
guint hpb_map_large_blocks(const HpbMoment *moment, const HpbBlock *large[HPB_MOST_SHORTENED]) {
    const HpbSurvey *survey = moment->survey;
    bool any = hpb_names_kind(moment->names) == HPB_NAMES_NUMBERED;
    int64_t rest = survey->end - survey->start;
    guint count = 0, chosen = 0;
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + survey->n_blocks;
         block++) {
        if ((count == HPB_MOST_SHORTENED && block->size <= large[count - 1]->size) ||
            (hpb_block_is_taken(block) && !any) || is_fold(survey, block))
            continue;
        count = MIN(count + 1, HPB_MOST_SHORTENED);
        guint at = count - 1;
        for (; at > 0 && large[at - 1]->size < block->size; at--)
            large[at] = large[at - 1];
        large[at] = block;
    }
    for (guint i = 0; i < count && !hpb_survey_in_holes(survey); i++) {
        rest -= large[i]->size;
        int64_t mean = rest / MAX(survey->n_blocks - i - 1, 1);
        if (rest > 0 && large[i]->size > rest && large[i]->size / SLIVER > mean)
            chosen = i + 1;
    }
    return chosen;
}

static int by_address(gconstpointer a, gconstpointer b) {
    const HpbBlock *x = *(const HpbBlock *const *)a, *y = *(const HpbBlock *const *)b;
    return (x > y) - (x < y);
}

static int widest_first(gconstpointer a, gconstpointer b, gpointer survey) {
    int64_t x = hpb_block_shown_size(survey, *(const HpbBlock *const *)a),
            y = hpb_block_shown_size(survey, *(const HpbBlock *const *)b);
    return (x < y) - (x > y);
}

/* Of more than `most` folds, the narrower ones stay in their stretches, as grey stripes. */
static GPtrArray *find_breaks(const HpbSurvey *survey, HpbSpan range, guint most) {
    GPtrArray *breaks = g_ptr_array_new();
    for (uint32_t i = 1; i < survey->n_folds; i++) {
        const HpbBlock *fold = hpb_survey_at(survey, survey->folds[i].address - 1);
        if (fold->address + fold->size > range.address &&
            fold->address < range.address + range.size)
            g_ptr_array_add(breaks, (gpointer)fold);
    }
    if (breaks->len > most) {
        g_ptr_array_sort_with_data(breaks, widest_first, (gpointer)survey);
        g_ptr_array_set_size(breaks, (int)most);
    }
    return breaks;
}

typedef struct {
    const HpbSurvey *survey;
    HpbMapPlan plan;
    bool between_rows; /* breaks lie there, and so every stretch has whole rows */
    guint cells;       /* used so far */
} Planner;

static void add_piece(Planner *p, HpbMapPiece piece) {
    piece.row = p->cells / p->plan.cells_a_row;
    piece.cell = p->cells % p->plan.cells_a_row;
    p->cells += piece.n_cells;
    g_array_append_val(p->plan.pieces, piece);
}

/* Adds [from, to), widened to round addresses. What that adds is drawn as far as `least` and
 * `most`. Returns false if the cells would be more than `limit`. */
static bool add_stretch(Planner *p, int64_t from, int64_t to, int64_t least, int64_t most,
                        guint limit) {
    int64_t size = p->plan.cell_size, step = size * (p->between_rows ? p->plan.cells_a_row : 1),
            offset = hpb_survey_unfold(p->survey, from) - from, at = from - (from + offset) % step,
            end = to + (step - (to + offset) % step) % step;
    if (p->cells + (end - at) / size > limit)
        return false;
    while (at < end) {
        int64_t count =
                    MIN((end - at) / size, p->plan.cells_a_row - p->cells % p->plan.cells_a_row),
                next = at + count * size;
        add_piece(
            p, (HpbMapPiece){.n_cells = (guint)count,
                             .address = at,
                             .from = MAX(at, least),
                             .to = MIN(next, most),
                             .shown = at < from ? at + offset : hpb_survey_unfold(p->survey, at)});
        at = next;
    }
    return true;
}

/* A stretch reaches into a shortened block beside it, at most to the middle, but not into a fold.
 */
static bool lay_out(Planner *p, HpbSpan range, const GPtrArray *breaks, guint limit) {
    int64_t from = range.address, least = from, end = range.address + range.size;
    g_array_set_size(p->plan.pieces, 0);
    p->cells = 0;
    for (guint i = 0; i <= breaks->len; i++) {
        const HpbBlock *block = i < breaks->len ? breaks->pdata[i] : NULL;
        int64_t to = block ? block->address : end,
                reach = block && !is_fold(p->survey, block) ? block->size / 2 : 0;
        if (from < to && !add_stretch(p, from, to, least, to + reach, limit))
            return false;
        if (!block)
            break;
        from = block->address + block->size;
        least = from - reach;
        add_piece(p, (HpbMapPiece){.n_cells = !p->between_rows,
                                   .from = block->address,
                                   .to = from,
                                   .omitted = block});
    }
    return true;
}

/* Returns the next round size: twice as much in binary; 4, 5, 8, 10, 15, 20 in decimal. */
static int64_t next_size(int64_t size, bool binary) {
    if (binary)
        return 2 * size;
    int64_t power = 1;
    while (power * 10 <= size)
        power *= 10;
    if (size < 2 * power)
        return size + MAX(power / 2, 1);
    return size < 5 * power ? size + power : size < 8 * power ? 8 * power : 10 * power;
}

HpbMapPlan hpb_map_plan(const HpbMoment *moment, HpbSpan range, guint rows,
                        const HpbBlock *const *large, guint n_large) {
    const HpbSurvey *survey = moment->survey;
    bool binary = hpb_survey_is_real(survey) || hpb_allocator(survey->settings)->hexadecimal ||
                  hpb_names_unit(moment->names) != HPB_UNIT_PLAIN;
    g_autoptr(GPtrArray) breaks = find_breaks(survey, range, rows * 2);
    for (guint i = 0; i < n_large; i++)
        g_ptr_array_add(breaks, (gpointer)large[i]);
    g_ptr_array_sort(breaks, by_address);
    Planner p = {survey,
                 {g_array_new(FALSE, FALSE, sizeof(HpbMapPiece)), 0, binary ? 16 : 10, 1},
                 breaks->len * ROWS_A_BREAK < rows};
    /* However coarse the scale, a stretch may take two steps, so the limit allows for that. */
    guint limit = p.between_rows
                      ? MAX(rows - breaks->len * 2 / 3, 2 * breaks->len + 2) * p.plan.cells_a_row
                      : MAX(rows * p.plan.cells_a_row, 3 * breaks->len + 2);
    while (!lay_out(&p, range, breaks, limit))
        p.plan.cell_size = next_size(p.plan.cell_size, binary);
    p.plan.rows = (p.cells + p.plan.cells_a_row - 1) / p.plan.cells_a_row;
    return p.plan;
}
