/* Finds what points at the addresses along a ruler, and hands it to the row plan. */
#include "hpb-ruler.h"

#include "hpb-damage.h"
#include "hpb-tags.h"

#include <glib/gi18n.h>

#define MOST_NAMES_FLAGGED 400
#define MOST_FIELDS_FOLLOWED 64
#define FEW_BLOCKS 40

HpbRect hpb_ruler_rect(const HpbRuler *ruler, int64_t from, int64_t to, int row) {
    HpbSpot start = ruler->edge(ruler, from, false), end = ruler->edge(ruler, to, true);
    double left = start.row == row ? start.x : ruler->left,
           right = end.row == row ? end.x : ruler->row_end(ruler, row);
    return (HpbRect){left, hpb_row_plan_top(ruler->plan, row), right - left, ruler->height};
}

void hpb_ring_span(const HpbDrawing *drawing, const HpbRuler *ruler, HpbSpan span, HpbLook look) {
    int64_t from = MAX(span.address, ruler->from), to = MIN(span.address + span.size, ruler->to);
    if (from >= to)
        return;
    HPB_FOR_ROWS(ruler, from, to, row)
        hpb_scene_ring(drawing->scene, hpb_ruler_rect(ruler, from, to, row), look);
}

void hpb_draw_rings(const HpbDrawing *drawing, const HpbRuler *ruler) {
    hpb_ring_span(drawing, ruler, (HpbSpan){drawing->changed, drawing->changed_size},
                  HPB_LOOK_CHANGED);
    for (guint i = 0; drawing->view->picked && i < drawing->view->picked->len; i++) {
        const HpbBlock *block =
            hpb_survey_at(drawing->survey, g_array_index(drawing->view->picked, int64_t, i));
        if (block)
            hpb_ring_span(drawing, ruler, (HpbSpan){block->address, block->size}, HPB_LOOK_PICKED);
    }
    HpbDamage damage = hpb_damage_of(drawing->survey);
    hpb_ring_span(drawing, ruler, damage.returned, HPB_LOOK_RETURNED);
    hpb_ring_span(drawing, ruler, damage.written, HPB_LOOK_WRITTEN);
    if (drawing->selected)
        hpb_ring_span(drawing, ruler,
                      (HpbSpan){drawing->selected->address, drawing->selected->size},
                      HPB_LOOK_SELECTED);
}

typedef struct {
    const HpbDrawing *drawing;
    const HpbRuler *ruler;
    bool words;
} Planner;

static bool shows(const Planner *p, int64_t address) {
    return address >= p->ruler->from && address < p->ruler->to;
}

/* `part` is how far across the unit at `address` to point. To scale, it is at most a few pixels. */
static HpbSpot spot_in(const Planner *p, int64_t address, double part) {
    HpbSpot spot = p->ruler->edge(p->ruler, address, false),
            end = p->ruler->edge(p->ruler, address + 1, true);
    double width = end.row == spot.row ? end.x - spot.x : 0;
    spot.x = MIN(spot.x + (p->words ? width : CLAMP(width, 8, 20)) * part, p->ruler->right);
    return spot;
}

static void flag(const Planner *p, int64_t address, const char *name, HpbInk ink,
                 const HpbHandle *holder) {
    g_autofree char *value = hpb_place_text(p->drawing->moment, address);
    if (shows(p, address))
        hpb_row_plan_flag(p->ruler->plan, spot_in(p, address, 0.5), name, value, ink, holder);
}

/* Returns whether `address` lies in the selected block or in the one that this step changed. */
static bool concerns(const HpbDrawing *drawing, int64_t address) {
    const HpbBlock *block = hpb_survey_at(drawing->survey, address);
    return block == drawing->selected ||
           (drawing->changed_size && block == hpb_survey_at(drawing->survey, drawing->changed));
}

/* An arrow leaves right of a word's middle and arrives left of it, so that the two never meet. */
static void arrow(const Planner *p, int64_t from, int64_t to, HpbInk ink, const HpbHandle *holder) {
    if (shows(p, from) && shows(p, to))
        hpb_row_plan_arrow(p->ruler->plan, spot_in(p, from, p->words ? 0.68 : 1),
                           spot_in(p, to, 0.32), ink,
                           concerns(p->drawing, from) || concerns(p->drawing, to), holder);
}

static bool is_lost(const HpbBlock *block) {
    return !block->reachable && !hpb_block_is_unreached(block);
}

static void plan_name(const Planner *p, HpbName name) {
    const HpbMoment *moment = p->drawing->moment;
    HpbValue value = hpb_heap_name(moment->heap, name);
    g_autofree char *text = hpb_short_name(moment->names, name);
    const HpbBlock *block = hpb_survey_target(p->drawing->survey, value);
    bool weak = block && block->state == HPB_BLOCK_USED && is_lost(block);
    if (value.kind == HPB_VALUE_POINTER)
        flag(p, value.number, text, weak ? HPB_INK_GARBAGE_STRONG : HPB_INK_USED_STRONG,
             &(HpbHandle){HPB_HOLDER_NAME, .index = name});
}

/* Where only root keeps blocks alive, it is in sight even while it leads nowhere. */
static void plan_idle_root(const Planner *p) {
    const HpbSurvey *survey = p->drawing->survey;
    HpbValue root = hpb_heap_name(survey->heap, HPB_NAME_ROOT);
    g_autoptr(GArray) roots = hpb_heap_root_set(survey->heap);
    bool matters = survey->settings->roots == HPB_ROOTS_ROOT ||
                   hpb_settings_rescues(survey->settings, HPB_RESCUE_COLLECT);
    if (matters && root.kind != HPB_VALUE_POINTER && !roots->len && !p->drawing->view->compact)
        hpb_row_plan_idle_flag(p->ruler->plan, root.kind == HPB_VALUE_NULL ? "root = null" : "root",
                               HPB_INK_USED_STRONG,
                               (HpbHandle){HPB_HOLDER_NAME, .index = HPB_NAME_ROOT});
}

static void plan_root_set(const Planner *p) {
    g_autoptr(GArray) roots = hpb_heap_root_set(p->drawing->survey->heap);
    for (guint i = 0; i < MIN(roots->len, MOST_NAMES_FLAGGED); i++) {
        HpbValue root = g_array_index(roots, HpbValue, i);
        if (root.kind == HPB_VALUE_POINTER && shows(p, root.number))
            hpb_row_plan_flag(p->ruler->plan, spot_in(p, root.number, 0.5), "root", NULL,
                              HPB_INK_USED_STRONG, &(HpbHandle){HPB_HOLDER_ROOT_SET, .index = i});
    }
}

/* Arrows run from each free block's successor word, and each of several lists has a head. */
static void plan_explicit_lists(const Planner *p) {
    const HpbSurvey *survey = p->drawing->survey;
    int64_t word = survey->settings->header;
    for (uint32_t i = 0; i < survey->n_free; i++) {
        const HpbBlock *block = &survey->blocks[survey->free_list[i]];
        if (!shows(p, block->address))
            continue;
        int64_t successor = hpb_links_of(survey, i).successor, from = block->address + 2 * word;
        if (shows(p, successor))
            arrow(p, hpb_holds_links(survey, block) ? from : block->address, successor,
                  HPB_INK_FREE_STRONG, NULL);
    }
    for (const HpbList *list = survey->lists; list && list < survey->lists + survey->n_lists;
         list++) {
        g_autofree char *name =
            list->name.most > list->name.least
                ? g_strdup_printf("%s–%s", hpb_drawn_size(p->drawing, list->name.least).text,
                                  hpb_drawn_size(p->drawing, list->name.most).text)
                : g_strdup("head");
        int64_t head = survey->blocks[survey->free_list[list->first]].address;
        if (shows(p, head))
            hpb_row_plan_flag(p->ruler->plan, spot_in(p, head, 0.5), name, NULL,
                              HPB_INK_FREE_STRONG, NULL);
    }
}

/* With no heap to ask, a name is known only as that of a block, and leads to its start. */
static void plan_block_name(const Planner *p, const HpbBlock *block) {
    if (p->drawing->moment->heap) {
        plan_name(p, block->name);
        return;
    }
    g_autofree char *text = hpb_short_name(p->drawing->moment->names, block->name);
    flag(p, block->address, text, HPB_INK_USED_STRONG, NULL);
}

/* Words leave no room for a label inside. It shares a flag with the block's count, if it has one.
 */
static void plan_title(const Planner *p, const HpbBlock *block) {
    g_autofree char *label = p->words ? hpb_unflagged_name(p->drawing, block) : NULL;
    bool counted = hpb_collector(p->drawing->survey->settings)->counts_references;
    g_autofree char *text = counted ? g_strdup_printf("%s%s×%u", label ? label : "",
                                                      label ? " " : "", block->references)
                                    : g_strdup(label);
    if (text)
        hpb_row_plan_flag(p->ruler->plan, spot_in(p, block->address, 0.5), text, NULL,
                          counted ? HPB_INK_TEXT : HPB_INK_NONE, NULL);
}

static void plan_block(const Planner *p, const HpbBlock *block, bool links) {
    const HpbSurvey *survey = p->drawing->survey;
    int64_t second = block->address + MIN(survey->settings->header, 1) * (block->size > 1);
    if (block->state == HPB_BLOCK_FORWARDED)
        arrow(p, second, block->link, HPB_INK_ACCENT, NULL);
    else if (block->listed && links)
        arrow(p, p->words ? block->address + 1 : block->address + block->size / 2, block->link,
              HPB_INK_FREE_STRONG, NULL);
    if (block->state != HPB_BLOCK_USED)
        return;
    if (shows(p, block->address))
        plan_title(p, block);
    g_autoptr(GArray) fields =
        block->has_words ? hpb_heap_fields(survey->heap, block->id, 0, MOST_FIELDS_FOLLOWED) : NULL;
    for (guint i = 0; fields && i < fields->len; i++) {
        const HpbField *field = &g_array_index(fields, HpbField, i);
        if (field->value.kind == HPB_VALUE_POINTER)
            arrow(p, block->address + survey->settings->header + field->index, field->value.number,
                  is_lost(block) ? HPB_INK_GARBAGE_STRONG : HPB_INK_USED_STRONG,
                  &(HpbHandle){HPB_HOLDER_WORD, .block = block->address, .index = field->index});
    }
}

static void plan_damage(const Planner *p) {
    HpbDamage damage = hpb_damage_of(p->drawing->survey);
    int64_t from = damage.harmed.address, to = MIN(from + damage.harmed.size, p->ruler->to);
    if (from >= to || !shows(p, from))
        return;
    HpbSpot spot = p->ruler->edge(p->ruler, from, false), end = p->ruler->edge(p->ruler, to, true);
    g_autofree char *label = hpb_damage_label(p->drawing->survey, &damage),
                    *text = g_strconcat("✕ ", label, NULL);
    spot.x = (spot.x + (end.row == spot.row ? end.x : p->ruler->row_end(p->ruler, spot.row))) / 2;
    hpb_row_plan_flag(p->ruler->plan, spot, text, NULL, HPB_INK_HARM_STRONG, NULL);
}

static void plan_spaces(const Planner *p) {
    for (int i = 0; i < HPB_N_SPACES; i++) {
        const HpbSpace *space = &p->drawing->survey->spaces[i];
        int64_t from = MAX(space->start, p->ruler->from), to = MIN(space->end, p->ruler->to);
        if (space->title && from < to)
            hpb_row_plan_space(p->ruler->plan, p->ruler->edge(p->ruler, from, false),
                               p->ruler->edge(p->ruler, to, true), _(space->title));
    }
}

/* To scale, a list in address order needs no arrows: they would only lead to the next hole. In a
 * large heap or a trace, only a block's first name is flagged, and among many only where wanted. */
void hpb_plan_pointers(const HpbDrawing *drawing, const HpbRuler *ruler, bool words) {
    const HpbSurvey *survey = drawing->survey;
    const HpbSettings *s = survey->settings;
    const Planner planner = {drawing, ruler, words}, *p = &planner;
    bool links = !s->transcript &&
                 (words || (!hpb_allocator(s)->many_lists && s->order != HPB_ORDER_ADDRESS));
    bool every_name = survey->heap && survey->n_blocks <= HPB_MOST_BLOCKS_DRAWN &&
                      hpb_names_kind(drawing->moment->names) != HPB_NAMES_NUMBERED;
    g_autoptr(GArray) bindings = every_name ? hpb_heap_bindings(survey->heap, true) : NULL;
    bool explicit = !words && hpb_draws_links(survey);
    if (survey->heap) {
        plan_name(p, HPB_NAME_ROOT);
        plan_root_set(p);
        plan_idle_root(p);
    }
    if (explicit)
        plan_explicit_lists(p);
    for (guint i = 0; bindings && i < MIN(bindings->len, MOST_NAMES_FLAGGED); i++)
        plan_name(p, g_array_index(bindings, HpbBinding, i).name);
    for (const HpbBlock *block = hpb_survey_at(survey, ruler->from);
         block && block < survey->blocks + survey->n_blocks && block->address < ruler->to;
         block++) {
        if (!bindings && block->name != HPB_NAME_NONE &&
            (survey->n_blocks <= FEW_BLOCKS || concerns(drawing, block->address)))
            plan_block_name(p, block);
        plan_block(p, block, links && !explicit);
    }
    if ((links || (explicit && !survey->n_lists)) && !hpb_collector(s)->only_bumps)
        flag(p, survey->head, "head", HPB_INK_FREE_STRONG, NULL);
    flag(p, survey->rover, _("rover"), HPB_INK_FREE_STRONG, NULL);
    flag(p, survey->bump, C_("pointer", "free"), HPB_INK_FREE_STRONG, NULL);
    flag(p, survey->scan, survey->phase == HPB_PHASE_COPY ? _("scan") : _("sweep"), HPB_INK_ACCENT,
         NULL);
    plan_damage(p);
    plan_spaces(p);
}
