/* Writes the report of an exam, for people and as JSON. */
#include "hpb-exam-report.h"

#include "hpb-course.h"
#include "hpb-json.h"
#include "hpb-lab-text.h"
#include "hpb-table.h"

#include <glib/gi18n.h>

#define MOST_STATEMENTS_SHOWN 40
#define MOST_LINES_PRINTED 6
#define LONGEST_LINE 160

char *hpb_speed_text(double speed) {
    return speed >= 1e6   ? g_strdup_printf("%.1f M", speed / 1e6)
           : speed >= 1e3 ? g_strdup_printf("%.0f k", speed / 1e3)
           : speed > 0    ? g_strdup_printf("%.0f", speed)
                          : g_strdup("–");
}

static void add_share(HpbTable *table, double share) {
    hpb_table_add(table, share > 0 ? "%.1f%%" : "–", share * 100);
}

static void append_table(GString *text, const char *title, const HpbTable *table) {
    g_autofree char *columns = hpb_table_columns(table);
    g_string_append_printf(text, "\n%s\n%s", title, columns);
}

static void append_scores(GString *text, const HpbExam *exam) {
    const char *file = exam->lab->traits.file;
    g_autoptr(HpbTable)
        memory = hpb_table_new(2 + HPB_N_RIVALS),
        speed = hpb_table_headed((const char *[]){_("workload"), file, _("system malloc"), NULL});
    hpb_table_add(memory, "%s", _("workload"));
    hpb_table_add(memory, "%s", file);
    for (int i = 0; i < HPB_N_RIVALS; i++)
        hpb_table_add(memory, "%s", hpb_exam_rival(i));
    for (guint i = 0; i < exam->runs->len; i++) {
        const HpbExamRun *run = hpb_exam_at(exam, i);
        hpb_table_add(memory, "%s", run->name);
        add_share(memory, run->metrics.utilisation);
        for (int j = 0; j < HPB_N_RIVALS; j++)
            add_share(memory, run->rivals[j]);
        hpb_table_add(speed, "%s", run->name);
        g_ptr_array_add(speed->cells, hpb_speed_text(run->speed));
        g_ptr_array_add(speed->cells, hpb_speed_text(run->system_speed));
    }
    append_table(text, _("Utilisation (peak requested ÷ heap size), beside Heapboard’s machines"),
                 memory);
    append_table(text, _("Operations a second, built with -O2"), speed);
}

/* The user's text may hold anything, and goes to a terminal. */
static void append_quoted(GString *text, const char *prefix, const char *line) {
    g_string_append(text, prefix);
    for (int count = 0; *line && count <= LONGEST_LINE; line = g_utf8_next_char(line), count++) {
        gunichar c = g_utf8_get_char(line);
        g_string_append_unichar(text, count == LONGEST_LINE  ? 0x2026
                                      : g_unichar_iscntrl(c) ? ' '
                                                             : c);
    }
    g_string_append_c(text, '\n');
}

static void append_source_line(GString *text, const HpbLab *lab, HpbSite site) {
    g_auto(GStrv) lines = g_strsplit(lab->source, "\n", -1);
    g_autofree char *prefix = g_strdup_printf("%7u | ", site.line);
    if (site.file == lab->traits.file && site.line && site.line <= g_strv_length(lines))
        append_quoted(text, prefix, g_strstrip(lines[site.line - 1]));
}

static void append_output(GString *text, const char *output) {
    g_autofree char *trimmed = g_strchomp(g_strdup(output));
    g_auto(GStrv) lines = g_strsplit(trimmed, "\n", -1);
    guint count = g_strv_length(lines);
    g_string_append_printf(text, "%s\n", _("The last that it printed:"));
    for (guint i = count - MIN(count, MOST_LINES_PRINTED); i < count; i++)
        append_quoted(text, "    ", lines[i]);
}

static void append_fault(GString *text, const HpbLab *lab, const HpbFinding *fault) {
    guint count = g_strv_length(fault->shortest);
    g_string_append_printf(text, "\n%s", fault->site.file);
    if (fault->site.line)
        g_string_append_printf(text, ":%u", fault->site.line);
    g_string_append_printf(text, ": %s: %s\n", fault->kind, fault->message);
    append_source_line(text, lab, fault->site);
    if (fault->only_optimised)
        g_string_append_printf(text, "%s\n",
                               _("This happens only with -O2, so the code does something that C "
                                 "leaves undefined."));
    g_string_append_printf(text,
                           HPB_PLURAL("The shortest sequence found has %u operation:\n",
                                      "The shortest sequence found has %u operations:\n", count),
                           count);
    for (guint i = 0; i < count; i++) {
        if (i == MOST_STATEMENTS_SHOWN / 2 && count > MOST_STATEMENTS_SHOWN) {
            g_string_append(text, "    …\n");
            i = count - MOST_STATEMENTS_SHOWN / 2;
        }
        g_string_append_printf(text, "    %s\n", fault->shortest[i]);
    }
    if (fault->output)
        append_output(text, fault->output);
}

static bool is_told_already(const HpbExam *exam, guint index) {
    const HpbFinding *fault = hpb_exam_at(exam, index)->fault;
    for (guint i = 0; i < index; i++) {
        const HpbFinding *other = hpb_exam_at(exam, i)->fault;
        if (other && g_str_equal(other->kind, fault->kind) && other->site.line == fault->site.line)
            return true;
    }
    return false;
}

static void append_verdicts(GString *text, const HpbExam *exam) {
    g_autoptr(HpbTable) table =
        hpb_table_headed((const char *[]){_("workload"), _("operations"), _("result"), NULL});
    for (guint i = 0; i < exam->runs->len; i++) {
        const HpbExamRun *run = hpb_exam_at(exam, i);
        hpb_table_add(table, "%s", run->name);
        hpb_table_add(table, "%jd", run->fault ? run->fault->operation : run->metrics.operations);
        if (run->fault && run->fault->site.line)
            hpb_table_add(table, _("%1$s, line %2$u"), run->fault->kind, run->fault->site.line);
        else
            hpb_table_add(table, "%s", run->fault ? run->fault->kind : "ok");
    }
    g_autofree char *columns = hpb_table_columns(table);
    g_string_append_printf(text, "\n%s", columns);
}

char *hpb_exam_text(const HpbExam *exam) {
    g_autofree char *build = hpb_lab_describe(exam->lab),
                    *layout = hpb_layout_text(&exam->lab->traits);
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, "%s: %s.\n%s\n", exam->lab->traits.file, build, layout);
    append_verdicts(text, exam);
    for (guint i = 0; i < exam->runs->len; i++)
        if (hpb_exam_at(exam, i)->fault && !is_told_already(exam, i))
            append_fault(text, exam->lab, hpb_exam_at(exam, i)->fault);
    if (!hpb_exam_fault(exam))
        append_scores(text, exam);
    for (guint i = 0; i < exam->notes->len; i++) {
        g_string_append(text, i ? "" : "\n");
        g_string_append_printf(text, _("Note: %s\n"), (const char *)exam->notes->pdata[i]);
    }
    if (!hpb_exam_fault(exam))
        g_string_append_printf(text, "\n%s\n", _("No fault was found."));
    return g_string_free(text, FALSE);
}

static JsonArray *json_strings(char *const *strings, guint count) {
    JsonArray *array = json_array_new();
    for (guint i = 0; i < count; i++)
        json_array_add_string_element(array, strings[i]);
    return array;
}

static JsonObject *json_fault(const HpbFinding *fault) {
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "kind", fault->kind);
    json_object_set_int_member(object, "operation", fault->operation);
    json_object_set_string_member(object, "file", fault->site.file);
    if (fault->site.line)
        json_object_set_int_member(object, "line", fault->site.line);
    else
        json_object_set_null_member(object, "line");
    json_object_set_string_member(object, "message", fault->message);
    json_object_set_boolean_member(object, "only_optimised", fault->only_optimised);
    json_object_set_array_member(object, "shortest",
                                 json_strings(fault->shortest, g_strv_length(fault->shortest)));
    return object;
}

static JsonObject *json_run(const HpbExamRun *run) {
    static const char *const on_free_blocks[] = {"free_blocks", "free_total", "largest_free",
                                                 "fragmentation"};
    JsonObject *object = json_object_new(), *metrics = hpb_json_metrics(&run->metrics);
    for (guint i = 0; !run->knows_free && i < G_N_ELEMENTS(on_free_blocks); i++)
        json_object_set_null_member(metrics, on_free_blocks[i]);
    json_object_set_string_member(object, "name", run->name);
    json_object_set_string_member(object, "status", run->fault ? "fault" : "ok");
    json_object_set_object_member(object, "metrics", metrics);
    if (run->fault) {
        json_object_set_object_member(object, "fault", json_fault(run->fault));
        return object;
    }
    JsonObject *rivals = json_object_new();
    for (int i = 0; i < HPB_N_RIVALS; i++)
        json_object_set_double_member(rivals, hpb_exam_rival(i), run->rivals[i]);
    json_object_set_int_member(object, "operations_per_second", (gint64)run->speed);
    json_object_set_int_member(object, "system_operations_per_second", (gint64)run->system_speed);
    json_object_set_object_member(object, "machine_utilisation", rivals);
    return object;
}

char *hpb_exam_json(const HpbExam *exam) {
    const HpbLabTraits *traits = &exam->lab->traits;
    JsonObject *root = json_object_new(), *allocator = json_object_new();
    JsonArray *runs = json_array_new();
    json_object_set_int_member(allocator, "bits", (gint64)traits->pointer * 8);
    json_object_set_int_member(allocator, "align", traits->align);
    json_object_set_int_member(allocator, "heap_limit", traits->limit);
    json_object_set_string_member(allocator, "course", hpb_course_info(exam->lab->course)->key);
    for (guint i = 0; i < exam->runs->len; i++)
        json_array_add_object_element(runs, json_run(hpb_exam_at(exam, i)));
    json_object_set_int_member(root, "format", HPB_JSON_FORMAT);
    json_object_set_object_member(root, "allocator", allocator);
    json_object_set_array_member(root, "runs", runs);
    json_object_set_array_member(root, "notes",
                                 json_strings((char **)exam->notes->pdata, exam->notes->len));
    g_autofree char *text = hpb_json_text(root, true);
    return g_strconcat(text, "\n", NULL);
}
