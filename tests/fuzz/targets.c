/* Each target reads its input, and then uses the result as the product would, with the checker on.
 */
#include "targets.h"

#include "hpb-analysis-tables.h"
#include "hpb-compare-export.h"
#include "hpb-exercise.h"
#include "hpb-export.h"
#include "hpb-json.h"
#include "hpb-lifetimes.h"
#include "hpb-load.h"
#include "hpb-sheet.h"
#include "hpb-writer.h"
#include "support.h"

/* Larger runs are valid, but would leave the fuzzer no time to search. */
#define MOST_OPERATIONS 300
#define MOST_WORDS 3000

static void take_text(HpbRun *run, const char *text) {
    g_assert_true(g_utf8_validate(text, -1, NULL));
}

static void take_complaint(HpbRun *run, uint32_t line, const char *message) {
    take_text(run, message);
}

static void check_operation(HpbRun *run, uint32_t line, const HpbOp *op, const HpbResult *result) {
    g_assert_cmpint(hpb_heap_check(run->heap), ==, HPB_FAULT_NONE);
    g_free(hpb_json_text(hpb_json_operation(hpb_voice(run->heap, run->names), line, op, result),
                         false));
}

static bool is_small(const char *text) {
    g_autoptr(HpbNames) names = hpb_names_new(HPB_NAMES_EXACT);
    g_auto(HpbParser) parser = hpb_parser(text, names);
    parser.checking = true;
    for (const HpbStatement *statement; (statement = hpb_parser_next(&parser));)
        if (statement->ostep && hpb_ostep_count(statement->ostep) > MOST_OPERATIONS &&
            hpb_ostep_count(statement->ostep) <= HPB_MAX_SCENARIO_OPS)
            return false;
    return true;
}

static char *end_state(const HpbScript *script, bool aloud) {
    HpbRun run = {aloud ? take_text : NULL, take_complaint, check_operation,
                  aloud ? take_text : NULL};
    hpb_run_script(&run, script, &script->settings);
    char *state = digest(run.heap, script->names);
    hpb_run_clear(&run);
    return state;
}

static void draw(HpbScript *script, guint choice) {
    g_autoptr(HpbTimeline) timeline = hpb_timeline_new(script, &script->settings, NULL);
    const HpbMoment *moment =
        hpb_timeline_seek(timeline, hpb_timeline_length(timeline) - choice % 2, choice % 11);
    HpbView view = hpb_view(700);
    view.graph = choice % 3 == 0;
    view.selection = hpb_selection_step(moment, HPB_NO_SELECTION, 1 + (int)(choice % 5));
    hpb_scene_free(hpb_layout(moment, &view));
    g_free(hpb_describe(moment, moment->survey->n_blocks ? HPB_REGION_WORDS : HPB_REGION_CELL,
                        view.selection.address));
}

/* Whatever runs must run the same once saved, and still parse once cut or reconfigured. */
static void fuzz_scenario(const uint8_t *data, size_t size) {
    g_autofree char *text = hpb_text_decode((const char *)data, size, NULL);
    g_autoptr(HpbScript) script =
        text && is_small(text) ? hpb_script_parse(text, NULL, NULL) : NULL;
    if (!script || script->settings.stack > MOST_WORDS ||
        (script->settings.size > MOST_WORDS && (script->settings.layout != HPB_LAYOUT_SIDE ||
                                                script->settings.engine == HPB_ENGINE_CELLS)))
        return;
    guint cut = (guint)size % (script->ops->len + 1);
    g_autofree char *state = end_state(script, true), *saved = hpb_script_saved_text(script),
                    *shorter = hpb_script_text_until(script, cut);
    g_autofree char *rewritten = hpb_script_text_with(script, &script->settings);
    const char *same[] = {saved, rewritten};
    for (int i = 0; i < 2; i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(HpbScript) again = hpb_script_parse(same[i], NULL, &error);
        g_assert_no_error(error);
        g_autofree char *state_again = end_state(again, false);
        g_assert_cmpstr(state, ==, state_again);
    }
    g_autoptr(HpbScript) start = hpb_script_parse(shorter, NULL, NULL);
    g_assert_nonnull(start);
    g_assert_cmpuint(start->ops->len, ==, cut);
    g_array_unref(hpb_questions(script, &script->settings, HPB_QUIZ_PRACTICE));
    draw(script, (guint)size);
}

/* Follows the blocks as recorded or, with no such timeline, under glibc. */
static void analyse(HpbScript *trace, HpbTimeline *recorded) {
    const HpbSettings *glibc = &hpb_machine_find("glibc", NULL)->settings;
    g_autoptr(HpbTimeline) simulated = recorded ? NULL : hpb_timeline_new(trace, glibc, NULL);
    HpbTimeline *timeline = recorded ? recorded : simulated;
    const HpbMoment *peak =
        hpb_timeline_seek(timeline, trace->recording->peak.position, HPB_WHOLE_OP);
    if (peak->heap)
        g_assert_cmpint(hpb_heap_check(peak->heap), ==, HPB_FAULT_NONE);
    HpbExport request = hpb_export_default();
    hpb_scene_free(hpb_export_scene(timeline, &request));
    request.subject = hpb_lifetimes_obstacle(timeline) || trace->ops->len % 2
                          ? HPB_SUBJECT_CALLERS
                          : HPB_SUBJECT_LIFETIMES;
    hpb_scene_free(hpb_export_scene(timeline, &request));
}

static void fuzz_trace(HpbTraceFormat format, const uint8_t *data, size_t size) {
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(data, (gssize)size, NULL);
    g_autoptr(HpbSource) source = hpb_source_new(stream, NULL, NULL);
    if (source)
        hpb_trace_detect(source);
    g_autoptr(HpbScript) script = source ? hpb_trace_load(source, format, NULL, NULL) : NULL;
    if (!script || script->ops->len > MOST_OPERATIONS)
        return;
    g_free(end_state(script, false));
    g_autoptr(HpbTable) leaks = hpb_leak_table(script, G_MAXUINT);
    g_autofree char *csv = hpb_table_text(leaks, HPB_FORMAT_CSV);
    take_text(NULL, csv);
    g_autoptr(HpbTimeline) recorded =
        hpb_script_has_addresses(script)
            ? hpb_timeline_new_from(&hpb_recorded_source, script, &script->settings, NULL)
            : NULL;
    const HpbMoment *moment = recorded ? hpb_timeline_moment(recorded) : NULL;
    HpbView view = hpb_view(400);
    view.compact = size % 16 == 0;
    if (moment && size % 8 == 0)
        hpb_scene_free(hpb_layout(moment, &view));
    if (size % 8 == 1)
        draw(script, (guint)size / 8);
    if (size % 4 == 2)
        analyse(script, size % 8 == 2 ? recorded : NULL);
}

static void fuzz_sheet(const uint8_t *data, size_t size) {
    static HpbMarker *markers[5];
    guint which = size % G_N_ELEMENTS(markers);
    if (!markers[which]) {
        const HpbMachine *machine = hpb_machines()->pdata[which];
        g_autofree char *exercise = hpb_exercise_text(machine, &machine->settings, 1, 0, NULL);
        g_autoptr(HpbScript) script = hpb_script_parse(exercise, NULL, NULL);
        markers[which] = hpb_marker_new(script, NULL);
    }
    g_autofree char *text = hpb_text_decode((const char *)data, size, NULL);
    g_auto(HpbMarks) marks = hpb_mark_text(markers[which], text ? text : "");
    g_autoptr(GString) report = g_string_new(NULL), csv = g_string_new(NULL);
    hpb_marks_append(&marks, "sheet", report, csv);
    take_text(NULL, report->str);
    take_text(NULL, csv->str);
}

void fuzz(const char *target, const uint8_t *data, size_t size) {
    static const char *const formats[] = {"scenario", "rep", "mtrace", "valgrind", "ltrace"};
    for (HpbTraceFormat format = HPB_TRACE_REP; format <= HPB_TRACE_LTRACE; format++)
        if (g_str_equal(target, formats[format]))
            fuzz_trace(format, data, size);
    if (g_str_equal(target, formats[0]))
        fuzz_scenario(data, size);
    else if (g_str_equal(target, "sheet"))
        fuzz_sheet(data, size);
}
