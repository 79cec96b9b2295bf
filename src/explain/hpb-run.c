/* Runs scenarios. */
#include "hpb-run.h"

#include "hpb-writer.h"

#include <glib/gi18n.h>

void hpb_run_start(HpbRun *run, const HpbSettings *settings, const HpbNames *names) {
    hpb_heap_free(run->heap);
    run->heap = hpb_heap_new(settings);
    run->names = names;
    run->last = HPB_STATUS_OK;
}

void hpb_run_clear(HpbRun *run) { g_clear_pointer(&run->heap, hpb_heap_free); }

bool hpb_run_passed(const HpbRun *run) { return !run->wrong && !run->error_pending; }

bool hpb_run_halts(const HpbHeap *heap, const HpbOp *op, const HpbResult *result) {
    return result->cause == HPB_CAUSE_MISHAP ||
           (result->status == HPB_STATUS_FAILED && hpb_heap_settings(heap)->halt &&
            hpb_op_requests(op->kind));
}

char *hpb_halt_warning(const HpbSettings *settings, const HpbMetrics *metrics) {
    if (!settings->halt || !metrics->first_unserved)
        return NULL;
    return g_strdup_printf(
        _("the run stops at operation %jd, whose request fails, because “halt” is set"),
        metrics->first_unserved);
}

char *hpb_guess_notice(const HpbScript *script) {
    if (!script->guessed)
        return NULL;
    return g_strdup_printf(_("The machine “%s” was guessed from the text. To choose another, begin "
                             "with a line such as “machine headers”."),
                           script->machine->name);
}

static void print_line(HpbRun *run, const char *prefix, const char *text) {
    g_autofree char *line = g_strconcat(prefix, text, "\n", NULL);
    run->print(run, line);
}

typedef struct {
    HpbObserver observer;
    HpbRun *run;
} Explainer;

static void explain_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    HpbRun *run = ((Explainer *)observer)->run;
    if (step->kind == HPB_STEP_DONE)
        return;
    g_autofree char *sentence = hpb_step_sentence(hpb_voice(heap, run->names), step);
    run->step(run, sentence);
}

static void apply(HpbRun *run, const HpbOp *op, uint32_t line, HpbResult *result) {
    bool explains = run->step && run->print;
    int64_t before = run->print ? hpb_report_before(run->heap) : 0;
    if (explains) {
        g_autofree char *statement = hpb_op_text(op, run->names);
        print_line(run, "> ", statement);
    }
    hpb_heap_apply(run->heap, op,
                   run->step && (explains || op->kind != HPB_OP_SET)
                       ? &(Explainer){{explain_step}, run}.observer
                       : NULL,
                   result);
    bool is_error = result->status == HPB_STATUS_ERROR;
    if (op->kind != HPB_OP_SET || is_error) {
        run->wrong |= run->error_pending;
        run->erred |= run->error_pending;
        run->error_pending = is_error;
        run->last = result->status;
    }
    g_autofree char *message =
        explains || (is_error && run->complain)
            ? hpb_result_message(hpb_voice(run->heap, run->names), op, result)
            : NULL;
    g_autofree char *text = run->print && !is_error
                                ? hpb_report_operation(run->heap, run->names, op, result, before)
                                : NULL;
    if (explains && run->step)
        run->step(run, message);
    if (text && !(explains && g_str_has_prefix(text, message)))
        run->print(run, text);
    if (is_error && run->complain)
        run->complain(run, line, message);
    if (run->operation && op->kind != HPB_OP_SET)
        run->operation(run, line, op, result);
}

void hpb_run_op(HpbRun *run, const HpbOp *op, uint32_t line) {
    HpbResult result;
    apply(run, op, line, &result);
}

void hpb_run_aside(HpbRun *run, const HpbAside *aside) {
    if (aside->kind == HPB_STATEMENT_EXPECT) {
        g_autofree char *complaint =
            hpb_expectation_check(aside->expectation, run->heap, run->names, run->last);
        run->wrong |= complaint != NULL;
        run->error_pending &= !hpb_expectation_is_error(aside->expectation);
        if (complaint && run->complain)
            run->complain(run, aside->line, complaint);
    } else if (aside->kind == HPB_STATEMENT_HELP && run->print) {
        g_autofree char *help = hpb_help_text(run->heap);
        run->print(run, help);
    } else if (aside->kind == HPB_STATEMENT_NOTE && run->print && run->step) {
        print_line(run, "# ", aside->text);
    }
}

void hpb_run_statement(HpbRun *run, const HpbStatement *statement, uint32_t line) {
    if (statement->kind == HPB_STATEMENT_OPERATION)
        hpb_run_op(run, &statement->op, line);
    else
        hpb_run_aside(
            run, &(HpbAside){statement->kind, 0, line, statement->text, statement->expectation});
}

/* The course that writes brackets always ends on them, and two print all that is needed as they
 * go. The others end on the state unless the scenario asks for it itself. */
static bool ends_on_state(HpbReport report, bool asked) {
    return report == HPB_REPORT_BRACKETS ||
           (!asked && report != HPB_REPORT_HEADERS && report != HPB_REPORT_OSTEP);
}

void hpb_run_script(HpbRun *run, const HpbScript *script, const HpbSettings *settings) {
    bool halted = false, asked = false;
    guint aside = 0, position = 0;
    hpb_run_start(run, settings, script->names);
    for (;; position++) {
        for (; aside < script->asides->len &&
               g_array_index(script->asides, HpbAside, aside).position == position;
             aside++)
            hpb_run_aside(run, &g_array_index(script->asides, HpbAside, aside));
        if (halted || position == script->ops->len)
            break;
        const HpbOp op = hpb_script_op(script, position);
        HpbResult result;
        hpb_script_prefetch(script, run->heap, position);
        apply(run, &op, hpb_script_line(script, position), &result);
        halted = hpb_run_halts(run->heap, &op, &result);
        asked |= op.kind == HPB_OP_STATUS;
    }
    if (!run->print)
        return;
    if (halted) {
        g_autofree char *text = g_strdup_printf(_("The run stops at operation %jd, on line %u."),
                                                hpb_heap_metrics(run->heap).operations,
                                                hpb_script_line(script, position - 1));
        print_line(run, "", text);
    }
    if (ends_on_state(hpb_heap_settings(run->heap)->report, asked)) {
        g_autofree char *state = hpb_report_state(run->heap, run->names);
        run->print(run, state);
    }
}
