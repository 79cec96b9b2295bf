/* The printed questions and key, and the blank diagrams to fill in. */
#include "hpb-worksheet.h"

#include "hpb-export.h"
#include "hpb-sheet.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define DIAGRAM_WIDTH 800.0
#define LABEL_WIDTH 50.0
#define MOST_BOXES 120
#define TICKS 20

/* Draws `count` numbered columns of empty boxes, a box for each label. Returns where it ends. */
static double blank_boxes(HpbScene *scene, double y, int64_t first, int64_t count,
                          const char *const *labels) {
    int64_t columns = count <= 32 ? count : 25;
    double pitch = MIN(DIAGRAM_WIDTH / (double)columns, 44),
           height = 16 + 28.0 * g_strv_length((char **)labels);
    for (int64_t i = 0; i < count; i++) {
        g_autofree char *number = g_strdup_printf("%jd", first + i);
        int64_t row = i / columns;
        double x = LABEL_WIDTH + (double)(i % columns) * pitch, top = y + (double)row * height;
        hpb_scene_label(scene, number, HPB_FONT_TINY, HPB_LOOK_USED,
                        (HpbRect){x, top + 2, pitch, 12});
        for (int line = 0; labels[line]; line++) {
            hpb_scene_outline(scene, (HpbRect){x, top + 15 + 28 * line, pitch, 28}, HPB_INK_RULE,
                              1);
            if (i % columns == 0)
                hpb_scene_text(scene, labels[line], HPB_FONT_SMALL, HPB_INK_FAINT, LABEL_WIDTH - 8,
                               top + 29 + 28 * line, 1);
        }
    }
    int64_t rows = (count + columns - 1) / columns;
    return y + (double)rows * height + 6;
}

/* Draws an empty strip over a scale of round numbers that reaches `span`. */
static void blank_strip(HpbScene *scene, double y, int64_t base, int64_t span, bool binary) {
    int64_t step = 1;
    for (int i = 0; step < (span + TICKS - 1) / TICKS; i++)
        step = binary || i % 3 != 1 ? step * 2 : step / 2 * 5;
    int64_t ticks = (span + step - 1) / step;
    hpb_scene_outline(scene, (HpbRect){LABEL_WIDTH, y, DIAGRAM_WIDTH, 46}, HPB_INK_RULE, 1);
    for (int64_t i = 0; i <= ticks; i++) {
        g_autofree char *number = g_strdup_printf("%jd", base + i * step);
        double x = LABEL_WIDTH + DIAGRAM_WIDTH * (double)i / (double)ticks;
        hpb_scene_line(scene, (HpbPoint[]){{x, y + 41}, {x, y + 51}}, 2, HPB_INK_RULE, false)
            ->thickness = 1;
        if (hpb_text_width(number, HPB_FONT_TINY) < 36 || i % 4 == 0)
            hpb_scene_text(scene, number, HPB_FONT_TINY, HPB_INK_FAINT, x, y + 59, 0.5);
    }
}

/* Draws an empty box for each hole, apart from the others, under its number and its size. */
static void blank_holes(HpbScene *scene, const HpbMoment *moment) {
    const double gap = 16, height = 70;
    uint32_t count = hpb_heap_n_holes(moment->heap), columns = MIN(count, 6);
    double pitch = (DIAGRAM_WIDTH + gap) / MAX(columns, 1);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t row = i / columns;
        double x = LABEL_WIDTH + pitch * (i % columns), y = height * row;
        g_autofree char *title =
            g_strdup_printf("%s %u: %s", _("Hole"), i + 1,
                            hpb_units(moment->names, hpb_heap_hole(moment->heap, i + 1).size).text);
        hpb_scene_text(scene, title, HPB_FONT_SMALL, HPB_INK_FAINT, x, y + 8, 0);
        hpb_scene_outline(scene, (HpbRect){x, y + 18, pitch - gap, 40}, HPB_INK_RULE, 1);
    }
}

static HpbScene *blank_diagram(const HpbQuestion *question, const HpbMoment *moment, int64_t span) {
    const HpbSettings *s = moment->survey->settings;
    HpbScene *scene = hpb_scene_new();
    if (s->engine == HPB_ENGINE_CELLS)
        blank_boxes(scene, 0, 1, MIN(s->size, MOST_BOXES), (const char *[]){"key", "next", NULL});
    else if (moment->op->kind == HPB_OP_PUSH || question->kind == HPB_ASK_TOP)
        blank_boxes(scene, 0, MAX(s->stack - 32, 0), MIN(s->stack, 32),
                    (const char *[]){_("Stack"), NULL});
    else if (hpb_heap_hides_addresses(moment->heap))
        blank_holes(scene, moment);
    else if (s->layout != HPB_LAYOUT_SIDE && span <= MOST_BOXES)
        blank_boxes(scene, 0, s->base, span, (const char *[]){"", NULL});
    else
        blank_strip(scene, 0, s->base, span, hpb_allocator(s)->has_buddies);
    hpb_scene_crop(scene, 6);
    return scene;
}

/* A large heap is drawn only as far as the run uses it. */
static int64_t span_of(HpbTimeline *timeline) {
    int64_t highest = 0;
    for (guint position = 1; position <= hpb_timeline_length(timeline); position++) {
        const HpbSurvey *survey = hpb_timeline_seek(timeline, position, HPB_WHOLE_OP)->survey;
        const HpbBlock *last = survey->n_blocks ? &survey->blocks[survey->n_blocks - 1] : NULL;
        highest =
            MAX(highest, (last && last->state == HPB_BLOCK_FREE ? last->address : survey->end) -
                             survey->start);
    }
    int64_t size = hpb_heap_size(hpb_timeline_moment(timeline)->heap);
    return size > 2000 && highest < size / 2 ? highest + highest / 4 + 1 : size;
}

/* The heap starts from its holes or its graph, if it has any. Returns that position. */
static guint starting_position(const HpbScript *script) {
    guint start = 0;
    for (const HpbOp *op = hpb_scenario_ops(script);
         op && start < script->ops->len &&
         (hpb_op_lays_out(op->kind) || op->labels || op->kind == HPB_OP_LINK);
         op++)
        start++;
    return start;
}

static void add_statements(HpbPages *pages, const HpbScript *script, guint from, guint to) {
    while (from < to) {
        g_autofree char *statement = hpb_sheet_statement(script, &from, to);
        hpb_pages_text(pages, "", statement, HPB_FONT_CODE, HPB_INK_TEXT);
    }
}

/* A graph's edges are also written out, since their order counts. Returns the starting position. */
static guint add_opening(HpbPages *pages, const HpbMarker *marker, const char *title, HpbView view,
                         bool for_student) {
    HpbTimeline *timeline = marker->timeline;
    const HpbScript *script = hpb_timeline_script(timeline);
    guint start = starting_position(script);
    g_autofree char *rules = hpb_quiz_rules(marker->questions, &script->settings);
    view.plain = true;
    view.hides_garbage = for_student;
    hpb_pages_text(pages, NULL, title, HPB_FONT_TITLE, HPB_INK_TEXT);
    hpb_pages_skip(pages, 8);
    if (for_student)
        hpb_pages_text(pages, NULL, _("Name: ________________________________"), HPB_FONT_TEXT,
                       HPB_INK_TEXT);
    hpb_pages_skip(pages, 8);
    hpb_pages_text(pages, NULL, _("Rules"), HPB_FONT_BOLD, HPB_INK_TEXT);
    hpb_pages_text(pages, NULL, rules, HPB_FONT_TEXT, HPB_INK_TEXT);
    hpb_pages_skip(pages, 8);
    hpb_pages_text(pages, NULL, _("At the start"), HPB_FONT_BOLD, HPB_INK_TEXT);
    const HpbMoment *moment = hpb_timeline_seek(timeline, start, HPB_WHOLE_OP);
    if (for_student) {
        hpb_pages_picture(pages, hpb_layout(moment, &view));
    } else { /* the key is a report, with a legend for each page */
        g_auto(HpbFigure) figure = hpb_figure(moment, &view);
        hpb_pages_figure(pages, &figure);
    }
    if (view.graph)
        add_statements(pages, script, 0, start);
    return start;
}

/* These two add the `count` questions on one operation, of which the first has `number`. */
static void add_answers(HpbPages *pages, HpbTimeline *timeline, const HpbQuestion *questions,
                        guint count, guint number, const HpbView *view) {
    const HpbScript *script = hpb_timeline_script(timeline);
    g_autofree char *statement = hpb_script_op_text(script, questions->position - 1);
    g_autoptr(GString) heading = g_string_new(NULL);
    if (count == 1)
        g_string_printf(heading, "%u.  ", number);
    g_string_append_printf(heading, "%s   →", statement);
    for (guint i = 0; i < count; i++) {
        g_autofree char *answer = hpb_answer_text(&questions[i], questions[i].answer);
        if (count > 1)
            g_string_append_printf(heading, "   (%u) %s", number + i, answer);
        else
            g_string_append_printf(heading, "   %s", answer);
    }
    hpb_pages_add_operation(pages, timeline, questions->position, 0, heading->str, view);
}

/* A graph is worked on where it is drawn, and needs no blank diagram. */
static void add_questions(HpbPages *pages, const HpbMoment *moment, const HpbQuestion *questions,
                          guint count, guint number, int64_t span) {
    g_autofree char *statement = hpb_op_text(moment->op, moment->names);
    HpbScene *diagram =
        questions->on_graph ? hpb_scene_new() : blank_diagram(questions, moment, span);
    hpb_pages_skip(pages, 12);
    hpb_pages_reserve(pages, diagram, 40 + 20.0 * count);
    for (guint i = 0; i < count; i++) {
        g_autofree char *label = g_strdup_printf("%u.", number + i),
                        *asked = g_strconcat(_(hpb_question_text(&questions[i])),
                                             "  ____________________", NULL);
        if (!i)
            hpb_pages_text(pages, count == 1 ? label : "", statement, HPB_FONT_CODE, HPB_INK_TEXT);
        hpb_pages_text(pages, count == 1 ? "" : label, asked, HPB_FONT_TEXT, HPB_INK_TEXT);
    }
    if (questions->on_graph) {
        hpb_scene_free(diagram);
        hpb_pages_skip(pages, 8);
    } else {
        hpb_pages_picture(pages, diagram);
    }
}

static GBytes *pdf_of(const HpbMarker *marker, uint64_t seed, bool is_key, GError **error) {
    HpbTimeline *timeline = marker->timeline;
    const HpbScript *script = hpb_timeline_script(timeline);
    g_autofree char *title =
        g_strdup_printf(is_key ? _("Key to exercise %ju: %s") : _("Exercise %ju: %s"), seed,
                        script->machine->title);
    g_autoptr(HpbPages) pages = hpb_pages_new(HPB_PAPER_A4, HPB_THEME_LIGHT, title);
    HpbView view = hpb_view(HPB_EXPORT_WIDTH);
    int64_t span = span_of(timeline);
    const HpbQuestion *questions = &g_array_index(marker->questions, HpbQuestion, 0);
    view.graph = questions->on_graph;
    guint done = add_opening(pages, marker, title, view, !is_key);
    for (guint first = 0, next = 0; first < marker->questions->len; first = next) {
        add_statements(pages, script, done, questions[first].position - 1);
        done = questions[first].position;
        while (next < marker->questions->len && questions[next].position == done)
            next++;
        if (is_key)
            add_answers(pages, timeline, questions + first, next - first, first + 1, &view);
        else
            add_questions(pages, hpb_timeline_seek(timeline, done, HPB_WHOLE_OP), questions + first,
                          next - first, first + 1, span);
    }
    return hpb_pages_pdf(pages, error);
}

static bool save_in(GFile *folder, const char *name, GBytes *bytes, GError **error) {
    g_autoptr(GFile) file = g_file_get_child(folder, name);
    return hpb_bytes_save(bytes, file, error);
}

static GBytes *bytes_of(char *text) { return g_bytes_new_take(text, strlen(text)); }

static bool make_room(GFile *folder, GError **error) {
    g_autoptr(GFile) sheet = g_file_get_child(folder, "answers.txt");
    g_autofree char *old = hpb_text_load(sheet, NULL), *name = g_file_get_parse_name(sheet);
    if (old && hpb_sheet_is_filled(old))
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                               _("%s has been filled in; choose another folder"), name);
    return g_file_query_exists(folder, NULL) ||
           g_file_make_directory_with_parents(folder, NULL, error);
}

static bool write_one(const HpbWorksheets *request, uint64_t seed, GFile *folder,
                      HpbLesson *missing, GError **error) {
    HpbLesson lacking;
    g_autofree char *text = hpb_exercise_text(request->machine, &request->settings, seed,
                                              request->operations, &lacking);
    g_autoptr(HpbScript) script = hpb_script_parse(text, NULL, error);
    g_autoptr(HpbMarker) marker = script ? hpb_marker_new(script, error) : NULL;
    *missing |= lacking;
    return marker && make_room(folder, error) &&
           save_in(folder, "exercise.heap", bytes_of(g_strdup(text)), error) &&
           save_in(folder, "answers.txt", bytes_of(hpb_sheet_text(marker, false)), error) &&
           save_in(folder, "key.txt", bytes_of(hpb_sheet_text(marker, true)), error) &&
           save_in(folder, "questions.pdf", pdf_of(marker, seed, false, error), error) &&
           save_in(folder, "key.pdf", pdf_of(marker, seed, true, error), error);
}

/* Far enough apart that this year's set and next year's share no exercise. */
#define SEED_STRIDE UINT64_C(1000000)

bool hpb_worksheets_write(const HpbWorksheets *request, GFile *folder, HpbProgress *progress,
                          HpbLesson *missing, GError **error) {
    *missing = 0;
    if (!request->count)
        return write_one(request, request->seed, folder, missing, error);
    for (guint i = 0; i < request->count; i++) {
        g_autofree char *name = g_strdup_printf("%03u", i + 1);
        g_autoptr(GFile) numbered = g_file_get_child(folder, name);
        if (!hpb_progress_note(progress, i, request->count, error) ||
            !write_one(request, request->seed + i * SEED_STRIDE, numbered, missing, error))
            return false;
    }
    return true;
}
