/* Builds and writes tables. */
#include "hpb-table.h"

#include "hpb-lab-text.h"
#include "hpb-latex.h"

#include <glib/gi18n.h>

#define MOST_WORDS_LISTED 65536
#define LINE_HEIGHT 22.0

HpbTable *hpb_table_new(guint columns) {
    return g_memdup2(&(HpbTable){columns, g_ptr_array_new_with_free_func(g_free)},
                     sizeof(HpbTable));
}

void hpb_table_free(HpbTable *table) {
    while (table) {
        HpbTable *shown = table->shown;
        g_ptr_array_unref(table->cells);
        g_free(table);
        table = shown;
    }
}

static const HpbTable *for_people(const HpbTable *table) {
    return table->shown ? table->shown : table;
}

void hpb_table_add(HpbTable *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(table->cells, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

HpbTable *hpb_table_headed(const char *const *headings) {
    HpbTable *table = hpb_table_new(g_strv_length((char **)headings));
    for (; *headings; headings++)
        hpb_table_add(table, "%s", *headings);
    return table;
}

static void add_number(HpbTable *table, bool present, int64_t number) {
    g_ptr_array_add(table->cells, present ? g_strdup_printf("%jd", number) : g_strdup(""));
}

static const char *state_word(const HpbMoment *moment, const HpbBlock *block) {
    if (block->state == HPB_BLOCK_NONE || hpb_real_is_unmapped(moment->survey, block))
        return block->state == HPB_BLOCK_NONE ? "outside" : "unmapped";
    return hpb_block_is_garbage(block) ? "garbage" : hpb_block_state_word(block);
}

static const char *name_of(const HpbMoment *moment, const HpbBlock *block) {
    return block->name == HPB_NAME_NONE ? "" : hpb_names_text(moment->names, block->name);
}

static HpbTable *cell_table(const HpbMoment *moment) {
    HpbTable *table =
        hpb_table_headed((const char *[]){"cell", "key", "next", "mark", "state", NULL});
    for (int64_t at = 1; at <= hpb_heap_size(moment->heap); at++) {
        HpbCell cell = hpb_heap_cell(moment->heap, at);
        add_number(table, true, at);
        add_number(table, cell.has_key, cell.key);
        add_number(table, true, cell.next);
        add_number(table, true, cell.marked);
        hpb_table_add(table, "%s", cell.garbage ? "garbage" : cell.free ? "free" : "used");
    }
    return table;
}

static const char *const roles[] = {
    [HPB_WORD_SIZE] = "size",       [HPB_WORD_LINK] = "link",       [HPB_WORD_HEADER] = "header",
    [HPB_WORD_FORWARD] = "forward", [HPB_WORD_PAYLOAD] = "payload", [HPB_WORD_WASTE] = "waste",
    [HPB_WORD_FOOTER] = "footer",   [HPB_WORD_EMPTY] = "",
};

static HpbTable *word_table(const HpbMoment *moment) {
    HpbTable *table =
        hpb_table_headed((const char *[]){"address", "content", "role", "state", "name", NULL});
    for (int64_t at = moment->survey->start; at < moment->survey->end; at++) {
        HpbWord word = hpb_survey_word(moment->survey, at);
        add_number(table, true, at);
        g_ptr_array_add(table->cells, hpb_word_text(word));
        hpb_table_add(table, "%s", roles[word.role]);
        hpb_table_add(table, "%s", state_word(moment, word.block));
        hpb_table_add(table, "%s", name_of(moment, word.block));
    }
    return table;
}

/* Adds the word at `at`, or all the unwritten bytes of one role from there. Returns their end. */
static int64_t add_real_row(HpbTable *table, const HpbMoment *moment, const HpbBlock *block,
                            int64_t at) {
    const HpbSurvey *survey = moment->survey;
    HpbRealWord word = hpb_real_word_in(survey, block, at);
    int64_t end = word.address + word.width, payload = block->address + survey->settings->header;
    if (!word.written) {
        int64_t last = block->address + block->size,
                written = hpb_real_next_written(survey, end, last);
        end = written < last ? MAX(hpb_real_word_in(survey, block, written).address, end) : last;
    }
    if (!word.written && block->state == HPB_BLOCK_USED) {
        int64_t waste = payload + block->requested;
        word.role = at < payload ? HPB_WORD_HEADER : at < waste ? HPB_WORD_PAYLOAD : HPB_WORD_WASTE;
        end = MIN(end, at < payload ? payload : at < waste ? waste : end);
    }
    if (end == INT64_MAX) /* nothing more lies past the heap */
        return end;
    bool decoded = word.role == HPB_WORD_SIZE || word.role == HPB_WORD_FOOTER ||
                   word.role == HPB_WORD_LINK || word.target != HPB_NOWHERE;
    add_number(table, true, at);
    add_number(table, true, end - at);
    g_ptr_array_add(table->cells,
                    word.written ? g_strdup_printf("%#jx", word.value) : g_strdup(""));
    hpb_table_add(table, "%s", roles[word.role]);
    hpb_table_add(table, "%s", state_word(moment, block));
    hpb_table_add(table, "%s", name_of(moment, block));
    g_ptr_array_add(table->cells,
                    decoded ? hpb_real_word_text(&survey->settings->transcript->traits, &word)
                            : g_strdup(""));
    return end;
}

/* Returns NULL if the rows are too many. */
static HpbTable *real_word_table(const HpbMoment *moment) {
    g_autoptr(HpbTable) table = hpb_table_headed(
        (const char *[]){"address", "size", "content", "role", "state", "name", "meaning", NULL});
    HpbBlock block = {0};
    for (int64_t at = 0; at < INT64_MAX; at = add_real_row(table, moment, &block, at)) {
        if (table->cells->len / table->columns > MOST_WORDS_LISTED)
            return NULL;
        if (at >= block.address + block.size)
            block = hpb_real_block(moment->survey, at);
    }
    return g_steal_pointer(&table);
}

/* Returns whether any block has a label that its `name` column does not give. */
static bool labels_tell(const HpbMoment *moment) {
    const HpbSurvey *survey = moment->survey;
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++) {
        g_autofree char *label = hpb_block_name(moment, &survey->blocks[i]);
        if (label && !g_str_equal(label, name_of(moment, &survey->blocks[i])))
            return true;
    }
    return false;
}

static void add_size(HpbTable *table, const HpbMoment *moment, bool present, HpbMeasure measure,
                     int64_t size) {
    hpb_table_add(table, "%s",
                  present ? hpb_number(hpb_moment_voice(moment), measure, size).text : "");
}

/* Returns the blocks in the problem's own terms, or NULL if those are the plain ones. */
static HpbTable *shown_block_table(const HpbMoment *moment) {
    const HpbSurvey *survey = moment->survey;
    bool in_holes = hpb_survey_in_holes(survey), labels = labels_tell(moment);
    if (!in_holes && !labels && hpb_names_unit(moment->names) == HPB_UNIT_PLAIN &&
        !hpb_allocator(survey->settings)->hexadecimal)
        return NULL;
    const char *place = !in_holes ? "address" : survey->partitions ? "partition" : "hole";
    const char *headings[8] = {place,  "size",      "state",
                               "name", "requested", in_holes ? NULL : "next"};
    headings[g_strv_length((char **)headings)] = labels ? "label" : NULL;
    HpbTable *table = hpb_table_headed(headings);
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        if (in_holes && block->state == HPB_BLOCK_RESERVED)
            continue;
        if (in_holes)
            add_number(table, true, hpb_heap_hole_at(moment->heap, block->address));
        else
            g_ptr_array_add(table->cells, hpb_place_text(moment, block->address));
        add_size(table, moment, true, HPB_MEASURE_BLOCK, hpb_block_shown_size(survey, block));
        hpb_table_add(table, "%s", state_word(moment, block));
        hpb_table_add(table, "%s", name_of(moment, block));
        add_size(table, moment, block->state == HPB_BLOCK_USED, HPB_MEASURE_SIZE, block->requested);
        if (!in_holes)
            add_size(table, moment, block->listed, HPB_MEASURE_ADDRESS, block->link);
        g_autofree char *label = hpb_block_name(moment, block);
        if (labels)
            hpb_table_add(table, "%s", label ? label : "");
    }
    return table;
}

static HpbTable *block_table(const HpbMoment *moment) {
    const HpbSurvey *survey = moment->survey;
    HpbTable *table = hpb_table_headed(
        (const char *[]){"address", "size", "state", "name", "requested", "next", NULL});
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        g_ptr_array_add(table->cells, hpb_address_text(survey, block->address));
        add_number(table, true, hpb_block_shown_size(survey, block));
        hpb_table_add(table, "%s", state_word(moment, block));
        hpb_table_add(table, "%s", name_of(moment, block));
        add_number(table, block->state == HPB_BLOCK_USED, block->requested);
        add_number(table, block->listed, block->link);
    }
    table->shown = shown_block_table(moment);
    return table;
}

HpbTable *hpb_table_of_heap(const HpbMoment *moment, bool words, GError **error) {
    bool cells = moment->survey->settings->engine == HPB_ENGINE_CELLS;
    if (words && !moment->heap) {
        hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                        _("a log does not tell what the words hold; list the blocks instead"));
        return NULL;
    }
    if (!cells && !words)
        return block_table(moment);
    HpbTable *table = moment->survey->settings->transcript              ? real_word_table(moment)
                      : hpb_heap_size(moment->heap) > MOST_WORDS_LISTED ? NULL
                      : cells                                           ? cell_table(moment)
                                                                        : word_table(moment);
    if (!table)
        hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                        _("a table of words or cells is limited to %d rows"), MOST_WORDS_LISTED);
    return table;
}

static void append_markdown(GString *text, const char *cell) {
    for (; *cell; cell++)
        g_string_append_printf(text, "%s%c", strchr("\\`*_[]<>|&~#", *cell) ? "\\" : "",
                               *cell == '\n' ? ' ' : *cell);
}

static void append_repeated(GString *text, const char *piece, guint count) {
    while (count--)
        g_string_append(text, piece);
}

char *hpb_table_text(const HpbTable *table, HpbFormat format) {
    table = format == HPB_FORMAT_CSV ? table : for_people(table);
    if (format == HPB_FORMAT_LATEX)
        return hpb_latex_table(table->cells, table->columns);
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < table->cells->len; i++) {
        const char *cell = table->cells->pdata[i];
        bool first = i % table->columns == 0, last = (i + 1) % table->columns == 0,
             ends_headings = i + 1 == table->columns;
        if (format == HPB_FORMAT_CSV) {
            hpb_csv_append(text, cell);
            g_string_append(text, last ? "\n" : "");
        } else {
            append_markdown(g_string_append(text, first ? "| " : " | "), cell);
            g_string_append(text, last ? " |\n" : "");
            append_repeated(text, "| ---: ", ends_headings ? table->columns : 0);
            g_string_append(text, ends_headings ? "|\n" : "");
        }
    }
    return g_string_free(text, FALSE);
}

char *hpb_table_columns(const HpbTable *table) {
    table = for_people(table);
    g_autofree glong *widths = g_new0(glong, table->columns);
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < table->cells->len; i++)
        widths[i % table->columns] =
            MAX(widths[i % table->columns], g_utf8_strlen(table->cells->pdata[i], -1));
    for (guint i = 0; i < table->cells->len; i++) {
        const char *cell = table->cells->pdata[i];
        guint column = i % table->columns;
        int padding = (int)(widths[column] - g_utf8_strlen(cell, -1));
        g_string_append_printf(text, "%*s%s%*s%s", column ? padding + 2 : 0, "", cell,
                               column ? 0 : padding, "", column + 1 == table->columns ? "\n" : "");
    }
    return g_string_free(text, FALSE);
}

bool hpb_table_save(const HpbTable *table, HpbFormat format, GFile *file, GError **error) {
    if (format == HPB_FORMAT_HTML)
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                               _("a web page steps through the heap of one run; export this as a "
                                 "picture or a table"));
    g_autofree char *text = hpb_table_text(table, format);
    return hpb_file_save(file, text, strlen(text), error);
}

HpbScene *hpb_table_scene(const HpbTable *table) {
    table = for_people(table);
    HpbScene *scene = hpb_scene_new();
    guint rows = table->cells->len / table->columns;
    double x = 0;
    for (guint column = 0; column < table->columns; column++) {
        double width = 0;
        for (guint row = 0; row < rows; row++)
            width = MAX(width, hpb_text_width(table->cells->pdata[row * table->columns + column],
                                              HPB_FONT_SMALL));
        x += column ? width + 20 : 0;
        for (guint row = 0; row < rows; row++)
            hpb_scene_text(scene, table->cells->pdata[row * table->columns + column],
                           HPB_FONT_SMALL, row ? HPB_INK_TEXT : HPB_INK_FAINT, x,
                           (row + 0.5) * LINE_HEIGHT, column > 0);
        x += column ? 0 : width;
    }
    for (int i = 0; i < 2; i++) {
        double y = (i ? rows : 1) * LINE_HEIGHT;
        hpb_scene_line(scene, (HpbPoint[]){{0, y}, {x, y}}, 2, HPB_INK_RULE, false)->thickness =
            0.8;
    }
    return scene;
}
