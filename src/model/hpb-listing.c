/* The rows of the Pointers, Free list, Totals and analysis panels. */
#include "hpb-listing.h"

#include "hpb-analysis.h"
#include "hpb-chunks.h"
#include "hpb-listing-history.h"
#include "hpb-totals.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define MOST_FREE_CELLS 100000
#define MOST_DANGLING_ROWS 2
#define MOST_DANGLING_NAMED 40

static char *number(int64_t value) { return g_strdup_printf("%jd", value); }

static char *size_text(const HpbMoment *moment, int64_t size) {
    return g_strdup(hpb_size_text(moment, HPB_MEASURE_BLOCK, size).text);
}

/* Returns the tooltip of a row whose size is rounded, or else NULL. */
static char *exact_bytes(const HpbMoment *moment, int64_t size) {
    return hpb_size_is_rounded(moment->names, size)
               ? g_strdup_printf(HPB_PLURAL("%jd byte", "%jd bytes", size), size)
               : NULL;
}

static bool has_cells(const HpbMoment *moment) {
    return moment->survey->settings->engine == HPB_ENGINE_CELLS;
}

/* A trace has a million names, so its bindings are read off the survey and have no slot. */
static const HpbBlock *bound_block(const HpbMoment *moment, const HpbBinding *binding) {
    if (hpb_names_kind(moment->names) == HPB_NAMES_NUMBERED)
        return hpb_survey_at(moment->survey,
                             binding->value.number - moment->survey->settings->header);
    return hpb_survey_target(moment->survey, binding->value);
}

static GArray *trace_bindings(const HpbSurvey *survey) {
    GArray *bindings =
        g_array_set_size(g_array_new(FALSE, FALSE, sizeof(HpbBinding)), hpb_survey_count(survey));
    guint count = 0;
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++)
        if (block->name != HPB_NAME_NONE)
            g_array_index(bindings, HpbBinding, count++) = (HpbBinding){
                block->name,
                {block->address + survey->settings->header, 0, block->id, HPB_VALUE_POINTER}};
    return g_array_set_size(bindings, count);
}

/* A block's label is added unless a variable spelt alike leads there, and so has a row that says
 * it. */
static char *binding_text(const HpbMoment *moment, const HpbBinding *binding) {
    if (binding->value.kind != HPB_VALUE_POINTER)
        return hpb_value_text(binding->value);
    const HpbBlock *block = bound_block(moment, binding);
    g_autofree char *place = hpb_place_text(moment, binding->value.number),
                    *label = block && hpb_label_tells(moment->survey, block)
                                 ? hpb_block_name(moment, block)
                                 : NULL;
    return label ? g_strdup_printf("%s (%s)", place, label) : g_steal_pointer(&place);
}

static HpbSelection binding_selection(const HpbMoment *moment, const HpbBinding *binding) {
    return has_cells(moment) ? (HpbSelection){0, binding->value.number}
                             : hpb_selection_of(bound_block(moment, binding));
}

static HpbRowContent dangling_content(const HpbListing *self, const HpbMoment *moment) {
    GString *names = g_string_new(NULL);
    guint count = self->n_dangling, first = self->items->len - count;
    for (guint i = 0; i < MIN(count, MOST_DANGLING_NAMED + 1); i++)
        g_string_append_printf(
            names, "%s%s", i ? ", " : "",
            i == MOST_DANGLING_NAMED
                ? "…"
                : hpb_names_text(moment->names,
                                 g_array_index(self->items, HpbBinding, first + i).name));
    return (HpbRowContent){
        {g_strdup_printf(HPB_PLURAL("%u name", "%u names", count), count), g_strdup(_("dangling"))},
        g_string_free(names, FALSE),
        HPB_TONE_FAINT,
        HPB_NO_SELECTION};
}

static HpbRowContent pointer_content(const HpbListing *self, const HpbMoment *moment, guint index) {
    if (self->n_dangling && index + 1 == self->count)
        return dangling_content(self, moment);
    const HpbBinding *binding = &g_array_index(self->items, HpbBinding, index);
    bool dangles = binding->value.kind == HPB_VALUE_DANGLING;
    HpbRowContent content = {{g_strdup(hpb_names_text(moment->names, binding->name)),
                              dangles ? g_strdup(_("dangling")) : binding_text(moment, binding)},
                             .tone = dangles ? HPB_TONE_FAINT : HPB_TONE_PLAIN,
                             .selection = binding_selection(moment, binding)};
    if (has_cells(moment)) {
        content.texts[2] = number(hpb_heap_list_length(moment->heap, binding->name));
    } else if (content.selection.id) {
        int64_t size =
            hpb_settings_shown_size(moment->survey->settings, bound_block(moment, binding)->size);
        content.texts[2] = size_text(moment, size);
        content.tooltip = exact_bytes(moment, size);
    }
    return content;
}

static HpbSelection free_selection(const HpbListing *self, const HpbMoment *moment, guint index) {
    return has_cells(moment)
               ? (HpbSelection){0, g_array_index(self->items, int64_t, index)}
               : hpb_selection_of(&moment->survey->blocks[moment->survey->free_list[index]]);
}

/* Each of several lists is named at its first entry. */
static char *list_heading(const HpbMoment *moment, guint index) {
    const HpbSurvey *survey = moment->survey;
    for (const HpbList *list = survey->lists; list && list < survey->lists + survey->n_lists;
         list++) {
        if (list->first == index)
            return hpb_list_title(hpb_moment_voice(moment), list->name);
    }
    return g_strdup("↳");
}

static HpbRowContent free_content(const HpbListing *self, const HpbMoment *moment, guint index) {
    const HpbSurvey *survey = moment->survey;
    HpbSelection selection = free_selection(self, moment, index);
    if (has_cells(moment)) {
        HpbCell cell = hpb_heap_cell(moment->heap, selection.address);
        return (HpbRowContent){
            {number(selection.address), cell.has_key ? number(cell.key) : NULL, number(cell.next)},
            .selection = selection};
    }
    const HpbBlock *block = &survey->blocks[survey->free_list[index]];
    int64_t shown = hpb_settings_shown_size(survey->settings, block->size);
    char *address = hpb_place_text(moment, block->address), *size = size_text(moment, shown),
         *exact = exact_bytes(moment, shown);
    /* A log does not show how its holes are linked, and numbered holes have no address to link to.
     */
    if (hpb_survey_is_real(survey) || hpb_survey_in_holes(survey))
        return (HpbRowContent){{address, size}, exact, .selection = selection};
    if (!survey->n_lists)
        return (HpbRowContent){
            {address, size,
             block->link == HPB_NOWHERE ? g_strdup("null") : hpb_place_text(moment, block->link)},
            exact,
            .selection = selection};
    return (HpbRowContent){
        {list_heading(moment, index), address, size}, exact, .selection = selection};
}

static HpbRowContent pin_content(const HpbMoment *moment, const HpbPin *pin) {
    return (HpbRowContent){{hpb_place_text(moment, pin->first->address),
                            size_text(moment, pin->size), size_text(moment, pin->merged)},
                           exact_bytes(moment, pin->merged),
                           .selection = hpb_selection_of(pin->first)};
}

void hpb_row_content_clear(HpbRowContent *content) {
    for (int i = 0; i < HPB_ROW_COLUMNS; i++)
        g_clear_pointer(&content->texts[i], g_free);
    g_clear_pointer(&content->tooltip, g_free);
}

HpbRowContent hpb_listing_row(const HpbListing *self, HpbTimeline *timeline, guint index) {
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    switch (self->kind) {
    case HPB_ROWS_HISTORY:
        return hpb_history_row(self, timeline, moment, index);
    case HPB_ROWS_POINTERS:
        return pointer_content(self, moment, index);
    case HPB_ROWS_FREE_LIST:
        return free_content(self, moment, index);
    case HPB_ROWS_PINS:
        return pin_content(moment, &g_array_index(self->items, HpbPin, index));
    case HPB_ROWS_TOTALS: {
        const HpbTotal *total = &g_array_index(self->items, HpbTotal, index);
        g_autofree char *exact = exact_bytes(moment, total->size);
        char *tooltip = g_strjoin("\n", total->meaning, exact, NULL);
        return (HpbRowContent){{g_strdup(total->label), g_strdup(total->value)},
                               tooltip,
                               .selection = HPB_NO_SELECTION};
    }
    }
    g_assert_not_reached();
}

static void prepend_root_set(GArray *bindings, const HpbHeap *heap) {
    g_autoptr(GArray) roots = hpb_heap_root_set(heap);
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(HpbBinding));
    for (guint i = 0; i < roots->len; i++) {
        HpbBinding root = {HPB_NAME_ROOT, g_array_index(roots, HpbValue, i)};
        if (root.value.kind != HPB_VALUE_NULL)
            g_array_append_val(rows, root);
    }
    g_array_prepend_vals(bindings, rows->data, rows->len);
}

/* Moves the dangling names behind the live ones, and returns how many they are. */
static guint put_dangling_last(GArray *bindings) {
    g_autoptr(GArray) dangling = g_array_new(FALSE, FALSE, sizeof(HpbBinding));
    guint live = 0;
    for (guint i = 0; i < bindings->len; i++) {
        HpbBinding binding = g_array_index(bindings, HpbBinding, i);
        if (binding.value.kind == HPB_VALUE_DANGLING && binding.name != HPB_NAME_ROOT)
            g_array_append_val(dangling, binding);
        else
            g_array_index(bindings, HpbBinding, live++) = binding;
    }
    g_array_append_vals(g_array_set_size(bindings, live), dangling->data, dangling->len);
    return dangling->len;
}

/* Returns the number of rows. The history and a list of free blocks need no items. */
static guint gather(HpbListing *self, HpbTimeline *timeline) {
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    g_clear_pointer(&self->items, g_array_unref);
    self->n_dangling = 0;
    if (self->kind == HPB_ROWS_HISTORY)
        return hpb_history_gather(self, timeline);
    if (self->kind == HPB_ROWS_FREE_LIST && !has_cells(moment))
        return moment->survey->n_free + moment->survey->n_cached;
    if (self->kind == HPB_ROWS_TOTALS) {
        self->items = hpb_totals(moment);
    } else if (self->kind == HPB_ROWS_PINS) {
        self->items = hpb_pins(moment->survey);
    } else if (self->kind == HPB_ROWS_FREE_LIST) {
        self->items = g_array_new(FALSE, FALSE, sizeof(int64_t));
        for (int64_t at = moment->survey->head; at > 0 && self->items->len < MOST_FREE_CELLS;
             at = hpb_heap_cell(moment->heap, at).next)
            g_array_append_val(self->items, at);
    } else if (hpb_names_kind(moment->names) == HPB_NAMES_NUMBERED) {
        self->items = trace_bindings(moment->survey);
    } else {
        HpbBinding root = {HPB_NAME_ROOT, hpb_heap_name(moment->heap, HPB_NAME_ROOT)};
        self->items = hpb_heap_bindings(moment->heap, false);
        prepend_root_set(self->items, moment->heap);
        if (!has_cells(moment) && (root.value.kind != HPB_VALUE_NULL ||
                                   moment->survey->settings->roots == HPB_ROOTS_ROOT))
            g_array_prepend_val(self->items, root);
        guint dangling = put_dangling_last(self->items);
        self->n_dangling = dangling > MOST_DANGLING_ROWS ? dangling : 0;
    }
    return self->items->len - self->n_dangling + (self->n_dangling > 0);
}

void hpb_listing_gather(HpbListing *self, HpbTimeline *timeline) {
    self->count = gather(self, timeline);
}

void hpb_listing_clear(HpbListing *self) { g_clear_pointer(&self->items, g_array_unref); }

const char *hpb_listing_heading(const HpbListing *self, HpbTimeline *timeline, int column) {
    typedef const char *const Headings[HPB_ROW_COLUMNS];
    static Headings lists = {N_("List"), N_("Head"), N_("Length")},
                    cells = {N_("Cell"), N_("Key"), N_("Next")};
    static Headings holes = {N_("Address"), N_("Size")}, numbered = {N_("Where"), N_("Size")},
                    placed = {N_("Name"), N_("Where"), N_("Size")},
                    pinning = {N_("Where"), N_("Size"), N_("If freed")};
    static Headings classes = {N_("Class"), N_("Address"), N_("Size")};
    static Headings by_kind[] = {
        [HPB_ROWS_POINTERS] = {N_("Name"), N_("Value"), N_("Size")},
        [HPB_ROWS_FREE_LIST] = {N_("Address"), N_("Size"), N_("Next")},
        [HPB_ROWS_PINS] = {N_("Address"), N_("Size"), N_("If freed")},
    };
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    const char *const *headings = by_kind[self->kind];
    if (self->kind == HPB_ROWS_POINTERS && has_cells(moment))
        headings = lists;
    else if (self->kind == HPB_ROWS_FREE_LIST && has_cells(moment))
        headings = cells;
    else if (self->kind == HPB_ROWS_POINTERS && hpb_survey_in_holes(moment->survey))
        headings = placed;
    else if (self->kind == HPB_ROWS_FREE_LIST && hpb_survey_in_holes(moment->survey))
        headings = numbered;
    else if (self->kind == HPB_ROWS_PINS && hpb_survey_in_holes(moment->survey))
        headings = pinning;
    else if (self->kind == HPB_ROWS_FREE_LIST && hpb_survey_is_real(moment->survey))
        headings = holes;
    else if (self->kind == HPB_ROWS_FREE_LIST &&
             hpb_allocator(moment->survey->settings)->many_lists)
        headings = classes;
    return headings[column] ? _(headings[column]) : NULL;
}

HpbSelection hpb_listing_selection(const HpbListing *self, HpbTimeline *timeline, guint index) {
    HpbRowContent content = hpb_listing_row(self, timeline, index);
    hpb_row_content_clear(&content);
    return content.selection;
}

static bool is_selected(const HpbListing *self, const HpbMoment *moment, guint index,
                        HpbSelection selection) {
    const HpbBinding *binding =
        self->kind == HPB_ROWS_POINTERS ? &g_array_index(self->items, HpbBinding, index) : NULL;
    switch (self->kind) {
    case HPB_ROWS_POINTERS:
        return has_cells(moment) ? binding->value.number == selection.address
                                 : binding->value.kind == HPB_VALUE_POINTER &&
                                       binding->value.block == selection.id;
    case HPB_ROWS_FREE_LIST:
        return free_selection(self, moment, index).address == selection.address;
    case HPB_ROWS_PINS:
        return g_array_index(self->items, HpbPin, index).first->address == selection.address;
    case HPB_ROWS_HISTORY:
    case HPB_ROWS_TOTALS:
        break;
    }
    return false;
}

guint hpb_listing_current(const HpbListing *self, HpbTimeline *timeline, HpbSelection selection) {
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    if (self->kind == HPB_ROWS_HISTORY)
        return moment->position;
    for (guint i = 0; i < self->count && selection.address != HPB_NOWHERE; i++)
        if (is_selected(self, moment, i, selection))
            return i;
    return G_MAXUINT;
}
