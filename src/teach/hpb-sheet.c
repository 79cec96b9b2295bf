/* A sheet's line is a question's number, anything at all, a colon and the answer. With no colon,
 * the answer follows the number directly. Other lines are passed over. */
#include "hpb-sheet.h"

#include "hpb-writer.h"

#include <glib/gi18n.h>

#define LONGEST_LINE 4096

static bool asks_for_holes(const GArray *questions) {
    for (guint i = 0; i < questions->len; i++) {
        HpbQuestionKind kind = g_array_index(questions, HpbQuestion, i).kind;
        if (kind == HPB_ASK_HOLE || kind == HPB_ASK_HOLES_FREE)
            return true;
    }
    return false;
}

HpbMarker *hpb_marker_new(HpbScript *script, GError **error) {
    g_autoptr(GArray) questions = hpb_questions(script, &script->settings, HPB_QUIZ_SHEET);
    if (!questions->len || !script->text) {
        hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                        _("this is no exercise: it has no operation to ask about"));
        return NULL;
    }
    GArray *by_address = asks_for_holes(questions)
                             ? hpb_questions(script, &script->settings, HPB_QUIZ_ADDRESS_SHEET)
                             : NULL;
    return g_memdup2(&(HpbMarker){hpb_timeline_new(script, &script->settings, NULL),
                                  g_steal_pointer(&questions), by_address},
                     sizeof(HpbMarker));
}

void hpb_marker_free(HpbMarker *marker) {
    hpb_timeline_free(marker->timeline);
    g_array_unref(marker->questions);
    g_clear_pointer(&marker->by_address, g_array_unref);
    g_free(marker);
}

char *hpb_sheet_statement(const HpbScript *script, guint *index, guint end) {
    if (!hpb_scenario_ops(script))
        return hpb_script_op_text(script, (*index)++);
    const HpbOp *first = hpb_scenario_ops(script) + *index;
    uint32_t line = hpb_script_line(script, *index);
    guint count = 1;
    while (++*index < end && hpb_script_line(script, *index) == line &&
           (first->labels ? first[count].labels
                          : first->kind == HPB_OP_LINK && first[count].kind == HPB_OP_LINK))
        count++;
    return hpb_ops_text(first, count, script->names);
}

static const char *instructions_for(const HpbMarker *marker) {
    if (marker->by_address)
        return "Write hole 2 or must wait, and list what is free from hole 1 on.";
    return g_array_index(marker->questions, HpbQuestion, 0).objects
               ? "Write objects as A B C or none, and counts as A=1 B=0."
               : "For no address write null, and for no blocks none.";
}

char *hpb_sheet_text(const HpbMarker *marker, bool filled) {
    const HpbScript *script = hpb_timeline_script(marker->timeline);
    GString *text = g_string_new(NULL);
    g_string_printf(text, "# %s, machine %s\n# Write each answer after its colon. %s\n\nName:\n\n",
                    script->title ? script->title : "Exercise", script->machine->name,
                    instructions_for(marker));
    for (guint number = 0, index = 0; number < marker->questions->len; number++) {
        const HpbQuestion *question = &g_array_index(marker->questions, HpbQuestion, number);
        while (index + 1 < question->position) {
            g_autofree char *unasked = hpb_sheet_statement(script, &index, question->position - 1);
            g_string_append_printf(text, "#   %s\n", unasked);
        }
        index = question->position;
        g_autofree char *statement = hpb_script_op_text(script, index - 1),
                        *answer = hpb_answer_text(question, question->answer);
        g_string_append_printf(text, "%2u. %-18s %s Answer: %s\n", number + 1, statement,
                               hpb_question_text(question), filled ? answer : "");
    }
    return g_string_free(text, FALSE);
}

typedef struct {
    char *student;
    char *answers[HPB_MAX_QUESTIONS]; /* NULL for a question that has no line */
    guint lines, written;
    bool asks_addresses; /* as its questions are worded */
} Sheet;

static void sheet_clear(Sheet *sheet) {
    g_free(sheet->student);
    for (guint i = 0; i < HPB_MAX_QUESTIONS; i++)
        g_free(sheet->answers[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sheet, sheet_clear)

static char *rest_of(HpbScanner *scanner) {
    const char *rest = hpb_scan_peek(scanner);
    return g_strchomp(g_strdup(rest + strspn(rest, "_ ")));
}

/* Takes "3", "Q3" or "question 3", and what marks the number off. */
static guint take_question_number(HpbScanner *scanner) {
    hpb_scan_symbol(scanner, "\"");
    if (!hpb_scan_keyword(scanner, "question") && !hpb_scan_symbol(scanner, "Q"))
        hpb_scan_symbol(scanner, "q");
    const char *start = hpb_scan_peek(scanner);
    char *end = NULL;
    guint64 number = g_ascii_isdigit(*start)
                         ? g_ascii_strtoull(start, &end, g_ascii_tolower(start[1]) == 'x' ? 16 : 10)
                         : 0;
    if (!number || number > HPB_MAX_QUESTIONS)
        return 0;
    scanner->at = end;
    return hpb_scan_symbol(scanner, ".") || hpb_scan_symbol(scanner, ")") ||
                   hpb_scan_symbol(scanner, "=") || hpb_scan_symbol(scanner, ",") ||
                   *scanner->at == ':' || scanner->at > end
               ? (guint)number
               : 0;
}

/* Returns the number of a question that the line leaves open, so that the next may answer it. */
static guint read_line(Sheet *sheet, char *line, guint open) {
    HpbScanner scanner = hpb_scanner(line);
    if (hpb_scan_at_line_end(&scanner))
        return *scanner.at ? 0 : open;
    if (hpb_scan_keyword(&scanner, "name") && hpb_scan_symbol(&scanner, ":")) {
        g_free(sheet->student);
        sheet->student = rest_of(&scanner);
        return 0;
    }
    line[strcspn(line, "#")] = '\0';
    const char *colon = strrchr(line, ':');
    scanner = hpb_scanner(line);
    guint number = take_question_number(&scanner);
    if (open && !colon && (!number || !strpbrk(line, ".)=") || strstr(line, ".."))) {
        number = open;
        scanner.at = line;
    }
    if (!number)
        return 0;
    scanner.at = colon ? colon + 1 : scanner.at;
    g_autofree char *answer = rest_of(&scanner), *old = sheet->answers[number - 1];
    bool blank = !*answer;
    sheet->answers[number - 1] = blank && old ? g_steal_pointer(&old) : g_steal_pointer(&answer);
    sheet->asks_addresses |=
        strstr(line, hpb_question_text(&(HpbQuestion){HPB_ASK_POINTER})) != NULL;
    sheet->lines++;
    sheet->written += !blank;
    return blank ? number : 0;
}

static void read_sheet(Sheet *sheet, const char *text) {
    guint open = 0;
    for (gsize length; *text; text += length + (text[length] != '\0')) {
        length = strcspn(text, "\n");
        g_autofree char *line = g_utf8_make_valid(text, (gssize)MIN(length, LONGEST_LINE));
        open = read_line(sheet, line, open);
    }
}

bool hpb_sheet_is_filled(const char *text) {
    g_auto(Sheet) sheet = {0};
    read_sheet(&sheet, text);
    return sheet.written || (sheet.student && *sheet.student);
}

/* `answer` is NULL where `error` says why it cannot be read. */
static void explain(HpbMarker *marker, const HpbQuestion *question, guint index,
                    const GArray *answer, const GError *error, HpbMarks *marks) {
    HpbDiagnosis diagnosis = answer ? hpb_diagnose(marker->timeline, question, answer, HPB_NOWHERE)
                                    : (HpbDiagnosis){HPB_WHOLE_OP};
    const HpbMoment *moment =
        hpb_timeline_seek(marker->timeline, question->position, diagnosis.step);
    g_autofree char *statement = hpb_op_text(moment->op, moment->names),
                    *right = hpb_answer_text(question, question->answer);
    g_autofree char *given = answer ? hpb_answer_text(question, answer) : NULL,
                    *sentence = hpb_moment_sentence(moment);
    GString *text = g_string_new(NULL);
    if (answer)
        hpb_say(text, _("Question %u, %s: the answer is %s, not %s."), index + 1, statement, right,
                given);
    else
        hpb_say(text, _("Question %u, %s: %s. The answer is %s."), index + 1, statement,
                error->message, right);
    hpb_say(text, "%s", sentence);
    if ((marks->slip = diagnosis.slip))
        hpb_say(text, _("Likely slip: %s."), _(hpb_slip_name(diagnosis.slip)));
    marks->comment = g_string_free(text, FALSE);
}

static HpbMarks unreadable(const HpbMarker *marker, const char *reason) {
    return (HpbMarks){g_strdup(""),
                      0,
                      marker->questions->len,
                      g_string_new(NULL),
                      .comment = g_strdup(reason),
                      .unreadable = true};
}

/* Returns the seed after `prefix` at the start of `text`, owned by the caller, or NULL. */
static char *seed_after(const char *prefix, const char *text) {
    const char *rest = text && g_str_has_prefix(text, prefix) ? text + strlen(prefix) : "";
    return g_ascii_isdigit(*rest) ? g_strndup(rest, MIN(strspn(rest, "0123456789"), 20)) : NULL;
}

static HpbMarks marks_for(HpbMarker *marker, const GArray *questions, const Sheet *sheet) {
    HpbMarks marks = {g_strdup(sheet->student ? sheet->student : ""), 0, questions->len,
                      g_string_new(NULL)};
    for (guint i = 0; i < marks.total; i++) {
        const HpbQuestion *question = &g_array_index(questions, HpbQuestion, i);
        g_autoptr(GError) error = NULL;
        g_autoptr(GArray) answer = hpb_answer_parse(
            question, sheet->answers[i] ? sheet->answers[i] : "",
            hpb_timeline_seek(marker->timeline, question->position - 1, HPB_WHOLE_OP), &error);
        if (answer && hpb_answer_is_right(question, answer)) {
            marks.marks++;
            continue;
        }
        if (!marks.wrong->len)
            explain(marker, question, i, answer, error, &marks);
        hpb_say(marks.wrong, "%u", i + 1);
    }
    return marks;
}

HpbMarks hpb_mark_text(HpbMarker *marker, const char *text) {
    g_auto(Sheet) sheet = {0};
    read_sheet(&sheet, text);
    if (!sheet.lines)
        return unreadable(marker,
                          _("this is no answer sheet: no line starts with a question’s number"));
    g_autofree char *theirs = seed_after("# Exercise ", text),
                    *ours = seed_after("Exercise ", hpb_timeline_script(marker->timeline)->title);
    if (theirs && ours && !g_str_equal(theirs, ours)) {
        g_autofree char *reason = g_strdup_printf(
            _("its first line says that this sheet is for exercise %s, not %s"), theirs, ours);
        return unreadable(marker, reason);
    }
    if (!marker->by_address || sheet.asks_addresses)
        return marks_for(marker, marker->by_address ? marker->by_address : marker->questions,
                         &sheet);
    /* A bare number may be a hole or an address. The whole sheet is read one way, so that a wrong
     * address earns nothing for being the right hole's number, nor the other way round. */
    HpbMarks holes = marks_for(marker, marker->questions, &sheet),
             addresses = marks_for(marker, marker->by_address, &sheet);
    bool gives_addresses = addresses.marks > holes.marks;
    hpb_marks_clear(gives_addresses ? &holes : &addresses);
    return gives_addresses ? addresses : holes;
}

HpbMarks hpb_mark_file(HpbMarker *marker, GFile *file) {
    g_autoptr(GError) error = NULL;
    g_autofree char *text = hpb_text_load(file, &error);
    return text ? hpb_mark_text(marker, text) : unreadable(marker, error->message);
}

void hpb_marks_clear(HpbMarks *marks) {
    g_free(marks->student);
    g_string_free(marks->wrong, TRUE);
    g_free(marks->comment);
}

void hpb_marks_append(const HpbMarks *marks, const char *path, GString *report, GString *csv) {
    g_autofree char *shown = g_utf8_make_valid(path, -1),
                    *earned = g_strdup_printf("%u", marks->marks),
                    *total = g_strdup_printf("%u", marks->total);
    const char *fields[] = {marks->student,
                            shown,
                            marks->unreadable ? "" : earned,
                            total,
                            marks->unreadable ? "unreadable" : "marked",
                            marks->wrong->str,
                            marks->slip ? hpb_slip_name(marks->slip) : ""};
    if (!csv->len)
        g_string_append(csv, "name,sheet,marks,total,status,wrong,first_slip\n");
    for (guint i = 0; i < G_N_ELEMENTS(fields); i++)
        hpb_csv_append(csv, fields[i]);
    g_string_append_c(csv, '\n');
    if (marks->unreadable) {
        g_string_append_printf(report, "%s: %s\n", shown, marks->comment);
        return;
    }
    g_string_append_printf(report, "%s: %u/%u%s%s\n", shown, marks->marks, marks->total,
                           *marks->student ? "  " : "", marks->student);
    if (marks->comment)
        g_string_append_printf(report, "    %s\n", marks->comment);
}

/* `skipped` is the length of the path's beginning that reports leave out. */
static void mark_beside_exercise(const char *folder, gsize skipped, GString *report, GString *csv) {
    g_autoptr(GFile) exercise = g_file_new_build_filename(folder, "exercise.heap", NULL);
    g_autoptr(GError) error = NULL;
    g_autofree char *text =
        g_file_query_exists(exercise, NULL) ? hpb_text_load(exercise, &error) : NULL;
    g_autoptr(HpbScript) script = text ? hpb_script_parse(text, NULL, &error) : NULL;
    g_autoptr(HpbMarker) marker = script ? hpb_marker_new(script, &error) : NULL;
    g_auto(GStrv) paths = marker ? hpb_folder_paths(folder) : NULL;
    g_autofree char *name = g_file_get_parse_name(exercise),
                    *problem = error ? hpb_error_describe(error, name) : NULL;
    if (problem)
        g_string_append_printf(report, "%s\n", problem);
    for (char **path = paths; path && *path; path++) {
        if (!g_str_has_suffix(*path, ".txt") || g_str_has_suffix(*path, "/key.txt"))
            continue;
        g_autoptr(GFile) file = g_file_new_for_path(*path);
        g_auto(HpbMarks) marks = hpb_mark_file(marker, file);
        hpb_marks_append(&marks, *path + skipped, report, csv);
    }
}

bool hpb_mark_folder(GFile *folder, GString *report, GError **error) {
    const char *top = g_file_peek_path(folder);
    g_autoptr(GString) csv = g_string_new(NULL);
    g_autoptr(GFile) file = g_file_get_child(folder, "marks.csv");
    g_auto(GStrv) paths = top ? hpb_folder_paths(top) : NULL;
    if (top)
        mark_beside_exercise(top, strlen(top) + 1, report, csv);
    for (char **path = paths; path && *path; path++)
        mark_beside_exercise(*path, strlen(top) + 1, report, csv);
    if (!csv->len)
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                               _("No .txt sheet lies beside an exercise.heap in that folder."));
    return hpb_file_save(file, csv->str, csv->len, error);
}
