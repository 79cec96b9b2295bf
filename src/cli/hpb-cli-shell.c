/* heapboard-cli shell: the prompt. A mistake is reported, and the session goes on. */
#include "hpb-cli.h"

#include "hpb-stdio.h"

#include <glib/gi18n.h>
#include <stdio.h>

typedef struct {
    HpbRun run;
    HpbScript *script;  /* how the session on this machine began; owns the names */
    HpbSettings blank;  /* the settings that the holes or the starting heap were laid out under */
    GArray *layout;     /* HpbOp, borrowed: those operations, and any `set` among them */
    GPtrArray *lenders; /* the statements that own them, unless the script does */
    bool interactive, expecting, disproved;
} Shell;

static void complain(HpbRun *run, uint32_t line, const char *message) {
    Shell *shell = (Shell *)run;
    shell->disproved |= shell->expecting;
    if (shell->interactive)
        fprintf(stderr, "%s\n", message);
    else
        hpb_cli_complain("-", line, message);
}

static void report(const Shell *shell, uint32_t line, const GError *error) {
    g_autofree char *place =
        g_strdup_printf("%s:%u:%u", "<stdin>", line, MAX(hpb_error_position(error).column, 1));
    if (shell->interactive)
        fprintf(stderr, "%s\n", error->message);
    else
        hpb_cli_complain(place, 0, error->message);
}

/* Lays the heap out anew with `set` before it all, as in a file. A setting that does not work with
 * the layout is refused, and changes nothing. */
static void set_before_layout(Shell *shell, const HpbOp *set, uint32_t line) {
    g_autoptr(HpbHeap) heap = hpb_heap_new(&shell->blank);
    HpbResult result;
    const HpbOp *op = set;
    hpb_heap_apply(heap, op, NULL, &result);
    HpbSettings blank = *hpb_heap_settings(heap);
    for (guint i = 0; result.status != HPB_STATUS_ERROR && i < shell->layout->len; i++)
        hpb_heap_apply(heap, op = &g_array_index(shell->layout, HpbOp, i), NULL, &result);
    if (result.status == HPB_STATUS_ERROR) {
        g_autofree char *message =
            hpb_result_message(hpb_voice(heap, shell->run.names), op, &result);
        complain(&shell->run, line, message);
        shell->run.last = HPB_STATUS_ERROR;
        return;
    }
    shell->blank = blank;
    hpb_heap_free(shell->run.heap);
    shell->run.heap = g_steal_pointer(&heap);
}

/* Returns whether `op` is now part of the layout, and must be kept. */
static bool run_op(Shell *shell, const HpbOp *op, uint32_t line) {
    GArray *layout = shell->layout;
    if (!hpb_heap_is_as_given(shell->run.heap)) {
        g_array_set_size(layout, 0);
        shell->blank = *hpb_heap_settings(shell->run.heap);
    } else if (op->kind == HPB_OP_SET) {
        HpbOpening opening = {layout->len, g_array_index(layout, HpbOp, 0).kind == HPB_OP_START};
        if (hpb_opening_takes(&opening, layout->len, op)) {
            set_before_layout(shell, op, line);
            return false;
        }
    }
    HpbStatus before = shell->run.last;
    shell->run.last = HPB_STATUS_OK; /* which a `set` that works leaves alone */
    hpb_run_op(&shell->run, op, line);
    bool works = shell->run.last != HPB_STATUS_ERROR;
    if (works && op->kind == HPB_OP_SET)
        shell->run.last = before;
    bool kept = works && hpb_heap_is_as_given(shell->run.heap) &&
                (op->kind == HPB_OP_SET || hpb_op_lays_out(op->kind));
    if (kept)
        g_array_append_vals(layout, op, 1);
    return kept;
}

/* Begins again with `text`, which names a machine. */
static bool restart(Shell *shell, const char *text, const HpbOverrides *overrides, uint32_t line,
                    GError **error) {
    HpbScript *script = hpb_script_parse(text, overrides, error);
    if (!script)
        return false;
    hpb_script_unref(shell->script);
    shell->script = script;
    hpb_run_start(&shell->run, &script->settings, script->names);
    for (guint i = 0, aside = 0; i <= script->ops->len; i++) {
        shell->expecting = true;
        for (; aside < hpb_script_first_aside(script, i + 1); aside++)
            hpb_run_aside(&shell->run, &g_array_index(script->asides, HpbAside, aside));
        shell->expecting = false;
        if (i < script->ops->len)
            run_op(shell, hpb_scenario_ops(script) + i, line);
    }
    return true;
}

/* Returns false at `exit`. */
static bool run_line(Shell *shell, const char *text, uint32_t line, GError **error) {
    g_autoptr(GArray) statements =
        hpb_parse_prompt(text, shell->script->names, hpb_heap_settings(shell->run.heap), error);
    for (guint i = 0; statements && i < statements->len; i++) {
        const HpbStatement *statement = &g_array_index(statements, HpbStatement, i);
        if (statement->kind == HPB_STATEMENT_EXIT)
            return false;
        shell->expecting = statement->kind == HPB_STATEMENT_EXPECT;
        if (statement->kind == HPB_STATEMENT_MACHINE || statement->kind == HPB_STATEMENT_OSTEP)
            return !restart(shell, statement->start, NULL, line, error) || !shell->script->exits;
        if (statement->kind != HPB_STATEMENT_OPERATION)
            hpb_run_statement(&shell->run, statement, line);
        else if (run_op(shell, &statement->op, line))
            g_ptr_array_add(shell->lenders, g_array_ref(statements));
    }
    return true;
}

/* Returns false at the end of the input, or once a line is past the limit. */
static bool read_line(GString *line) {
    int c;
    g_string_truncate(line, 0);
    while ((c = getchar()) != EOF && c != '\n' && line->len <= HPB_MAX_SCENARIO_BYTES)
        g_string_append_c(line, (char)c);
    return (c != EOF || line->len) && line->len <= HPB_MAX_SCENARIO_BYTES;
}

static HpbExit converse(Shell *shell) {
    g_autoptr(GString) bytes = g_string_new(NULL);
    bool more = true;
    for (uint32_t line = 1; more; line++) {
        g_autoptr(GError) error = NULL;
        if (shell->interactive)
            hpb_cli_print("%s> ", shell->script->machine->name);
        fflush(stdout);
        if (!read_line(bytes)) {
            hpb_cli_print("%s", shell->interactive ? "\n" : "");
            if (bytes->len && !hpb_text_too_long(&error))
                return hpb_cli_fail("-", error);
            break;
        }
        g_autofree char *text = hpb_text_decode(bytes->str, bytes->len, &error);
        more = !text || run_line(shell, text, line, &error);
        if (error)
            report(shell, line, error);
    }
    return shell->disproved ? HPB_EXIT_WRONG : HPB_EXIT_OK;
}

int hpb_cli_shell(HpbCommand *command) {
    gboolean explains = FALSE;
    const GOptionEntry options[] = {
        {"explain", 'e', 0, G_OPTION_ARG_NONE, &explains, N_("Print every step")}, {0}};
    if (!hpb_command_parse(command, options, true, 0, 0))
        return HPB_EXIT_UNUSABLE;
    g_autoptr(GArray) layout = g_array_new(FALSE, FALSE, sizeof(HpbOp));
    g_autoptr(GPtrArray) lenders = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    Shell shell = {{hpb_cli_print_output, complain, .step = explains ? hpb_cli_print_step : NULL},
                   .layout = layout,
                   .lenders = lenders,
                   .interactive = hpb_is_terminal(HPB_STDIN)};
    g_autoptr(GError) error = NULL;
    if (!restart(&shell, "", &command->overrides, 0, &error))
        return hpb_cli_fail(NULL, error);
    if (shell.interactive)
        hpb_cli_print("%s\n", _("Type “help” for this machine’s commands, and “exit” to leave."));
    HpbExit status = converse(&shell);
    hpb_run_clear(&shell.run);
    hpb_script_unref(shell.script);
    return status;
}
