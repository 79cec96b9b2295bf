/* The report styles. */
#include "hpb-report.h"

#include "hpb-chunks.h"
#include "hpb-report-labels.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define WORDS_PER_ROW 16
#define MOST_WORDS_PRINTED 4096
#define CELLS_PER_ROW 30

/* Rows of text in columns that are each as wide as their widest entry. */
typedef struct {
    GString *rows[4];
    int n_rows;
} Grid;

static Grid grid_new(const char *const *labels) {
    Grid grid = {0};
    for (; labels[grid.n_rows]; grid.n_rows++) {
        grid.rows[grid.n_rows] = g_string_new(NULL);
        g_string_printf(grid.rows[grid.n_rows], "%-7s", labels[grid.n_rows]);
    }
    return grid;
}

/* Takes ownership of the entries. */
static void grid_add(Grid *grid, char **entries) {
    int width = 3;
    for (int i = 0; i < grid->n_rows; i++)
        width = MAX(width, (int)strlen(entries[i]));
    for (int i = 0; i < grid->n_rows; i++) {
        g_string_append_printf(grid->rows[i], " %*s", width, *entries[i] ? entries[i] : "_");
        g_free(entries[i]);
    }
}

static void grid_finish(Grid *grid, GString *text) {
    for (int i = 0; i < grid->n_rows; i++) {
        g_string_append_printf(text, "%s\n", grid->rows[i]->str);
        g_string_free(grid->rows[i], TRUE);
    }
}

static char *number(int64_t value) { return g_strdup_printf("%jd", value); }

static void append_binding(GString *text, HpbVoice voice, HpbBinding binding) {
    g_autofree char *value = hpb_shown_value(voice, binding.value);
    bool first = !text->len || text->str[text->len - 1] == '\n';
    g_string_append_printf(text, "%s%s = %s", first ? "" : ", ",
                           hpb_names_text(voice.names, binding.name), value);
}

static void append_names(GString *text, const HpbHeap *heap, const HpbNames *names) {
    g_autoptr(GArray) bindings = hpb_heap_bindings(heap, false);
    bool cells = hpb_heap_settings(heap)->engine == HPB_ENGINE_CELLS;
    HpbValue root = hpb_heap_name(heap, HPB_NAME_ROOT);
    gsize start = text->len;
    if (!cells && (root.kind != HPB_VALUE_NULL || hpb_heap_settings(heap)->roots == HPB_ROOTS_ROOT))
        append_binding(text, (HpbVoice){hpb_heap_settings(heap), names},
                       (HpbBinding){HPB_NAME_ROOT, root});
    for (guint i = 0; i < bindings->len; i++)
        if (!cells || g_array_index(bindings, HpbBinding, i).name != HPB_NAME_FREE)
            append_binding(text, (HpbVoice){hpb_heap_settings(heap), names},
                           g_array_index(bindings, HpbBinding, i));
    if (cells)
        append_binding(text, (HpbVoice){hpb_heap_settings(heap), names},
                       (HpbBinding){HPB_NAME_FREE, hpb_heap_name(heap, HPB_NAME_FREE)});
    g_string_append(text, text->len > start ? "\n" : "");
}

static void append_cells(GString *text, const HpbHeap *heap) {
    for (int64_t first = 1; first <= hpb_heap_size(heap); first += CELLS_PER_ROW) {
        Grid grid = grid_new((const char *[]){"cell", "key", "next", "mark", NULL});
        for (int64_t at = first; at < first + CELLS_PER_ROW && at <= hpb_heap_size(heap); at++) {
            HpbCell cell = hpb_heap_cell(heap, at);
            grid_add(&grid, (char *[]){number(at), cell.has_key ? number(cell.key) : g_strdup(""),
                                       number(cell.next), number(cell.marked)});
        }
        grid_finish(&grid, text);
    }
}

static void append_stack(GString *text, const HpbHeap *heap) {
    int64_t length = hpb_heap_settings(heap)->stack, top = hpb_heap_top(heap);
    for (int64_t first = length > MOST_WORDS_PRINTED ? top : 0;
         first < MIN(length, top + MOST_WORDS_PRINTED); first += WORDS_PER_ROW) {
        Grid grid = grid_new((const char *[]){"address", "stack", NULL});
        for (int64_t at = first; at < MIN(first + WORDS_PER_ROW, length); at++)
            grid_add(&grid, (char *[]){number(at),
                                       at < top ? g_strdup("")
                                                : hpb_word_text((HpbWord){
                                                      .value = hpb_heap_stack_word(heap, at)})});
        grid_finish(&grid, text);
    }
    if (length)
        g_string_append_printf(text, "top = %jd\n", top);
}

static void append_words(GString *text, const HpbSurvey *survey) {
    for (int64_t first = survey->start; first < survey->end; first += WORDS_PER_ROW) {
        Grid grid = grid_new((const char *[]){"address", "heap", NULL});
        for (int64_t at = first; at < MIN(first + WORDS_PER_ROW, survey->end); at++)
            grid_add(&grid, (char *[]){number(at), hpb_word_text(hpb_survey_word(survey, at))});
        grid_finish(&grid, text);
    }
}

/* An extent in K is given by its two edges, since its last address is no whole number of K. */
static char *extent_text(const HpbNames *names, const HpbBlock *block) {
    int64_t end = block->address + block->size;
    if (hpb_names_unit(names) && block->address % 1024 == 0 && end % 1024 == 0)
        return g_strdup_printf("%s–%s", hpb_units(names, block->address).text,
                               hpb_units(names, end).text);
    return g_strdup_printf("%jd..%jd", block->address, end - 1);
}

static void append_blocks(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++) {
        const HpbBlock *block = &survey->blocks[i];
        g_autofree char *extent = extent_text(names, block),
                        *label = hpb_label_text(names, hpb_survey_label(survey, block));
        g_string_append_printf(
            text, "%*s%s %8s  %s", (int)MAX(14 - g_utf8_strlen(extent, -1), 0), "", extent,
            hpb_units(names, hpb_settings_shown_size(survey->settings, block->size)).text,
            hpb_block_state_text(block));
        if (label || block->name != HPB_NAME_NONE)
            g_string_append_printf(text, "  %s",
                                   label ? label : hpb_names_text(names, block->name));
        g_string_append_c(text, '\n');
    }
}

static void append_free_list(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    g_string_append(text, survey->n_free ? "free-list =" : "free-list = empty");
    for (uint32_t i = 0; i < survey->n_free; i++) {
        const HpbBlock *block = &survey->blocks[survey->free_list[i]];
        g_autofree char *extent = extent_text(names, block);
        g_string_append_printf(text, " %s", extent);
    }
    g_string_append_c(text, '\n');
}

static void append_brackets(GString *text, const HpbSurvey *survey) {
    const char *separator = "";
    g_string_append_c(text, '(');
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++) {
        const HpbBlock *block = &survey->blocks[i];
        if (block->state == HPB_BLOCK_RESERVED)
            continue;
        g_string_append_printf(text, "%s(%+jd)", separator,
                               hpb_block_is_taken(block) ? -block->size : block->size);
        separator = " ";
    }
    g_string_append(text, ")\n");
}

static void append_ostep_list(GString *text, const HpbSurvey *survey) {
    g_string_append_printf(text, "Free List [ Size %u ]: ", survey->n_free);
    for (uint32_t i = 0; i < survey->n_free; i++) {
        const HpbBlock *block = &survey->blocks[survey->free_list[i]];
        g_string_append_printf(text, "[ addr:%jd sz:%jd ]", block->address, block->size);
    }
    g_string_append_c(text, '\n');
}

static void append_head(GString *text, int64_t head) {
    if (head == HPB_NOWHERE)
        g_string_append(text, "head=null");
    else
        g_string_append_printf(text, "head=%jd", head);
}

/* The course puts "=" before the total in a status, and ":" after coalescing. */
static void append_track(GString *text, const HpbSurvey *survey, const char *before_total) {
    int64_t total = 0;
    g_string_append(text, "Free memory track: ");
    append_head(text, survey->head);
    g_string_append(text, ", ");
    for (uint32_t i = 0; i < survey->n_free; i++) {
        const HpbBlock *block = &survey->blocks[survey->free_list[i]];
        int64_t size = hpb_settings_shown_size(survey->settings, block->size);
        g_string_append_printf(text, "%jd(%jd units)->", block->address, size);
        total += size;
    }
    g_string_append_printf(text, "null.\nTotal free memory%s %jd units.\n", before_total, total);
}

static int compare_addresses(gconstpointer a, gconstpointer b) {
    int64_t x = ((const HpbBinding *)a)->value.number, y = ((const HpbBinding *)b)->value.number;
    return (x > y) - (x < y);
}

static void append_user_pointers(GString *text, const HpbSurvey *survey, const HpbNames *names) {
    g_autoptr(GArray) bindings = hpb_heap_bindings(survey->heap, true);
    HpbBinding root = {HPB_NAME_ROOT, hpb_heap_name(survey->heap, HPB_NAME_ROOT)};
    const HpbBlock *rooted = hpb_survey_target(survey, root.value);
    if (rooted)
        g_array_append_val(bindings, root);
    g_array_sort(bindings, compare_addresses);
    for (guint i = 0; i < bindings->len; i++) {
        const HpbBinding *binding = &g_array_index(bindings, HpbBinding, i);
        g_string_append_printf(
            text, "%s%s=%jd(%jd units)",
            i ? ", " : "User pointers: ", hpb_names_text(names, binding->name),
            binding->value.number,
            hpb_settings_shown_size(survey->settings,
                                    hpb_survey_target(survey, binding->value)->size));
    }
    g_string_append(text, bindings->len ? ".\n" : "No user pointers at the moment.\n");
    int leaked = 0;
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++)
        if (block->state == HPB_BLOCK_USED && block->name == HPB_NAME_NONE && block != rooted)
            g_string_append_printf(text, "%s%jd(%jd units)", leaked++ ? ", " : "Leaked: ",
                                   block->address + survey->settings->header,
                                   hpb_settings_shown_size(survey->settings, block->size));
    g_string_append(text, leaked ? ".\n" : "");
}

static void append_state(GString *text, const HpbHeap *heap, const HpbNames *names) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    HpbReport report = survey->settings->report;
    bool chunks = hpb_allocator(survey->settings)->has_chunks;
    append_stack(text, heap);
    if (report == HPB_REPORT_CELLS) {
        append_cells(text, heap);
        append_names(text, heap, names);
    } else if (report == HPB_REPORT_BRACKETS) {
        append_brackets(text, survey);
    } else if (report == HPB_REPORT_OSTEP) {
        append_ostep_list(text, survey);
    } else if (report == HPB_REPORT_HEADERS) {
        append_track(text, survey, " =");
        append_user_pointers(text, survey, names);
    } else if (hpb_heap_hides_addresses(heap)) {
        hpb_append_holes(text, survey, names);
    } else if (report == HPB_REPORT_OBJECTS) {
        hpb_append_objects(text, survey, names);
    } else {
        if (report == HPB_REPORT_WORDS && hpb_heap_size(heap) <= MOST_WORDS_PRINTED)
            append_words(text, survey);
        else if (chunks)
            hpb_append_chunks(text, survey, names);
        else
            append_blocks(text, survey, names);
        append_names(text, heap, names);
        hpb_append_roots(text, survey, names, false);
        (chunks ? hpb_append_bins : append_free_list)(text, survey, names);
    }
    hpb_append_counts(text, survey, names);
}

char *hpb_report_state(const HpbHeap *heap, const HpbNames *names) {
    GString *text = g_string_new(NULL);
    append_state(text, heap, names);
    return g_string_free(text, FALSE);
}

int64_t hpb_report_before(const HpbHeap *heap) {
    return hpb_heap_settings(heap)->report == HPB_REPORT_HEADERS ? hpb_heap_head(heap) : 0;
}

/* Returns false for an operation that the course has no words for. */
static bool append_headers_line(GString *text, const HpbHeap *heap, const HpbNames *names,
                                const HpbOp *op, const HpbResult *r, int64_t old_head) {
    const HpbSettings *s = hpb_heap_settings(heap);
    int64_t head = hpb_heap_head(heap);
    if (op->kind == HPB_OP_COALESCE && r->merges) {
        g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
        g_string_append_printf(text, "Memory coalesced successfully, %jd units of memory saved.\n",
                               hpb_settings_tags(s, r->merges));
        append_track(text, survey, ":");
        return true;
    }
    if (op->kind == HPB_OP_COALESCE) {
        g_string_append(text, "Memory not coalesced, no adjacent free memory chunks found.\n");
        return true;
    }
    if (hpb_op_allocates(op->kind) && op->target != HPB_NAME_NONE) {
        const char *name = hpb_names_text(names, op->target);
        g_string_append_printf(
            text, "%jd units of memory is allocated pointed by %s. Changed pointers: %s=%jd%s",
            r->request, name, name, r->value.number, head != old_head ? ", " : "");
    } else if ((op->kind == HPB_OP_FREE || op->kind == HPB_OP_FREE_SIZE) && r->size &&
               !hpb_op_place(op).depth) {
        g_autofree char *address = number(r->block + s->header);
        g_string_append_printf(
            text, "Memory pointed by %s (%jd units) is freed%s",
            op->place_name == HPB_NAME_NONE ? address : hpb_names_text(names, op->place_name),
            hpb_settings_shown_size(s, r->size), head != old_head ? ". Changed pointers: " : "");
    } else {
        return false;
    }
    if (head != old_head)
        append_head(text, head);
    g_string_append(text, ".\n");
    return true;
}

static void append_ostep_name(GString *text, const char *name) {
    if (g_str_has_prefix(name, "ptr") && g_ascii_isdigit(name[3]))
        g_string_append_printf(text, "ptr[%s]", name + 3);
    else
        g_string_append(text, name);
}

static bool append_ostep_lines(GString *text, const HpbHeap *heap, const HpbNames *names,
                               const HpbOp *op, const HpbResult *r) {
    if (op->kind == HPB_OP_ALLOCATE && op->target != HPB_NAME_NONE) {
        append_ostep_name(text, hpb_names_text(names, op->target));
        g_string_append_printf(
            text, " = Alloc(%jd) returned %jd (searched %jd elements)\n", r->request,
            r->status == HPB_STATUS_OK ? r->value.number : HPB_NOWHERE, r->searched);
    } else if (op->kind == HPB_OP_FREE && op->place_name != HPB_NAME_NONE &&
               !hpb_op_place(op).depth) {
        g_string_append(text, "Free(");
        append_ostep_name(text, hpb_names_text(names, op->place_name));
        g_string_append(text, ")\nreturned 0\n");
    } else {
        return false;
    }
    append_state(text, heap, names);
    g_string_append_c(text, '\n');
    return true;
}

char *hpb_report_operation(const HpbHeap *heap, const HpbNames *names, const HpbOp *op,
                           const HpbResult *result, int64_t before) {
    const HpbSettings *settings = hpb_heap_settings(heap);
    GString *text = g_string_new(NULL);
    bool ok = result->status == HPB_STATUS_OK,
         plain = ok && !result->collected && !result->compacted;
    bool answers = op->kind == HPB_OP_PRINT || op->kind == HPB_OP_READ || op->kind == HPB_OP_CHECK;
    bool said = op->kind == HPB_OP_SET;
    if (op->kind == HPB_OP_STATUS) {
        append_state(text, heap, names);
        said = true;
    } else if (settings->report == HPB_REPORT_BRACKETS && ok && !answers) {
        if (hpb_op_allocates(op->kind) && hpb_heap_allocations(heap) % 10 == 0)
            append_state(text, heap, names);
        said = true;
    } else if (settings->report == HPB_REPORT_HEADERS && plain) {
        said |= append_headers_line(text, heap, names, op, result, before);
    } else if (settings->report == HPB_REPORT_OSTEP) {
        said |= append_ostep_lines(text, heap, names, op, result);
    }
    if (!said) {
        g_autofree char *message = hpb_result_message(hpb_voice(heap, names), op, result);
        g_string_append_printf(text, "%s\n", message);
    }
    return g_string_free(text, FALSE);
}
