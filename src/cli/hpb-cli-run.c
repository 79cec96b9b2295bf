/* heapboard-cli run and stats. */
#include "hpb-cli.h"

#include "hpb-json.h"
#include "hpb-table.h"
#include "hpb-totals.h"

#include <glib/gi18n.h>
#include <locale.h>
#include <stdio.h>

typedef struct {
    HpbRun run;
    const char *path;
    int64_t printed;
    JsonArray *steps; /* of the operation under way, for --explain --json */
} Runner;

static void complain(HpbRun *run, uint32_t line, const char *message) {
    hpb_cli_complain(((Runner *)run)->path, line, message);
}

static void keep_step(HpbRun *run, const char *sentence) {
    json_array_add_string_element(((Runner *)run)->steps, sentence);
}

/* Operations are printed as they run, so that ten million of them take no memory. */
static void print_json_operation(HpbRun *run, uint32_t line, const HpbOp *op,
                                 const HpbResult *result) {
    Runner *runner = (Runner *)run;
    JsonObject *object = hpb_json_operation(hpb_voice(run->heap, run->names), line, op, result);
    if (run->step) {
        json_object_set_array_member(object, "steps", runner->steps);
        runner->steps = json_array_new();
    }
    g_autofree char *text = hpb_json_text(object, false);
    hpb_cli_print("%s\n  %s", runner->printed++ ? "," : "", text);
}

static void print_json_head(const HpbMachine *machine) {
    g_autoptr(JsonNode) name = json_node_init_string(json_node_alloc(), machine->name);
    g_autofree char *text = json_to_string(name, FALSE);
    hpb_cli_print("{\"format\": %d, \"machine\": %s,\n", HPB_JSON_FORMAT, text);
}

static void print_json_tail(const HpbHeap *heap) {
    HpbMetrics metrics = hpb_heap_metrics(heap);
    g_autofree char *text = hpb_json_text(hpb_json_metrics(&metrics), false);
    hpb_cli_print(" \"metrics\": %s}\n", text);
}

static HpbExit finish(Runner *runner, const HpbScript *script) {
    bool erred = runner->run.erred || runner->run.error_pending;
    g_autofree char *notice = erred ? hpb_guess_notice(script) : NULL;
    if (notice)
        hpb_cli_complain(runner->path, 0, notice);
    hpb_run_clear(&runner->run);
    return hpb_run_passed(&runner->run) ? HPB_EXIT_OK : HPB_EXIT_WRONG;
}

int hpb_cli_run(HpbCommand *command) {
    gboolean json = FALSE, explains = FALSE;
    const GOptionEntry options[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &json, N_("Print JSON")},
        {"explain", 'e', 0, G_OPTION_ARG_NONE, &explains, N_("Print every step")},
        {0}};
    if (!hpb_command_parse(command, options, true, 1, 1))
        return HPB_EXIT_UNUSABLE;
    g_autoptr(HpbScript) script = hpb_command_load(command, NULL);
    if (!script)
        return HPB_EXIT_UNUSABLE;
    Runner runner = {{json ? NULL : hpb_cli_print_output, complain,
                      json ? print_json_operation : NULL,
                      !explains ? NULL
                      : json    ? keep_step
                                : hpb_cli_print_step},
                     command->arguments[0],
                     .steps = json_array_new()};
    if (json) {
        setlocale(LC_MESSAGES, "C"); /* JSON is the same everywhere, its messages included */
        print_json_head(script->machine);
        hpb_cli_print(" \"operations\": [");
    }
    hpb_run_script(&runner.run, script, &script->settings);
    if (json) {
        g_autofree char *state =
            hpb_json_text(hpb_json_state(runner.run.heap, script->names), false);
        hpb_cli_print("],\n \"state\": %s,\n", state);
        print_json_tail(runner.run.heap);
    }
    json_array_unref(runner.steps);
    return finish(&runner, script);
}

static void print_stats(const HpbScript *script, const HpbHeap *heap, bool json) {
    if (json) {
        print_json_head(script->machine);
        print_json_tail(heap);
        return;
    }
    HpbMetrics metrics = hpb_heap_metrics(heap);
    g_autoptr(HpbTable) table = hpb_table_new(2);
    hpb_table_add(table, "machine");
    hpb_table_add(table, "%s", script->machine->name);
    for (const HpbMetricInfo *info = hpb_metric_infos(); info->key; info++) {
        hpb_table_add(table, "%s", info->key);
        g_ptr_array_add(table->cells, hpb_shown_metric(script, &metrics, info));
    }
    g_autofree char *text = hpb_table_columns(table);
    fputs(text, stdout);
}

int hpb_cli_stats(HpbCommand *command) {
    gboolean json = FALSE;
    const GOptionEntry options[] = {{"json", 0, 0, G_OPTION_ARG_NONE, &json, N_("Print JSON")},
                                    {0}};
    if (!hpb_command_parse(command, options, true, 1, 1))
        return HPB_EXIT_UNUSABLE;
    g_autoptr(HpbHeap) streamed = NULL;
    g_autoptr(HpbScript) script = hpb_command_load(command, &streamed);
    if (!script)
        return HPB_EXIT_UNUSABLE;
    Runner runner = {{.complain = complain}, command->arguments[0]};
    if (!streamed)
        hpb_run_script(&runner.run, script, &script->settings);
    const HpbHeap *heap = streamed ? streamed : runner.run.heap;
    HpbMetrics metrics = hpb_heap_metrics(heap);
    g_autofree char *warning = hpb_halt_warning(hpb_heap_settings(heap), &metrics);
    hpb_cli_warn(runner.path, warning);
    print_stats(script, heap, json);
    return finish(&runner, script);
}
