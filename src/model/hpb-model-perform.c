/* How clicks, prompt lines and settings become changes to the scenario's text. Statements are
 * first tried on a copy of the heap, so that only those that worked are written down. */
#include "hpb-model-private.h"

#include "hpb-real.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

typedef struct {
    HpbRun run;
    GString *output;
    GError *error;
    GString *added;      /* statements to append */
    guint entries;       /* operations among them */
    HpbSettings opening; /* the scenario's, with any changes */
} DryRun;

static bool check_ready(HpbModel *self, GError **error) {
    const char *obstacle = hpb_model_get_obstacle(self);
    return !obstacle ||
           hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s", obstacle);
}

static void collect_output(HpbRun *run, const char *text) {
    g_string_append(((DryRun *)run)->output, text);
}

static void keep_error(HpbRun *run, uint32_t line, const char *message) {
    g_clear_error(&((DryRun *)run)->error);
    hpb_input_error(&((DryRun *)run)->error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s",
                    message);
}

static bool is_set(const HpbStatement *statement) {
    return statement->kind == HPB_STATEMENT_OPERATION && statement->op.kind == HPB_OP_SET;
}

/* Returns whether only a user's allocator can tell how things really go on from this heap. */
static bool is_guessing(const HpbHeap *heap) {
    return hpb_heap_settings(heap)->transcript && hpb_heap_replayed(heap).unanswered->len;
}

/* Runs a statement, and writes it down unless it failed or only looked. An error that the next
 * statement expects is part of the scenario, and is written down. So is the fault of a user's
 * allocator, and an error that may only come of guessing its addresses. */
static void try_statement(DryRun *dry, const HpbStatement *statement, bool error_expected) {
    bool is_op = statement->kind == HPB_STATEMENT_OPERATION;
    bool guessing = is_guessing(dry->run.heap), stopped = hpb_heap_is_stopped(dry->run.heap);
    hpb_run_statement(&dry->run, statement, 0);
    if ((is_op && error_expected) || guessing || stopped != hpb_heap_is_stopped(dry->run.heap))
        g_clear_error(&dry->error);
    if (dry->error || statement->kind == HPB_STATEMENT_HELP ||
        (is_op && hpb_op_only_looks(&statement->op) && !error_expected))
        return;
    g_autofree char *text = hpb_statement_text(statement, dry->run.names);
    g_string_append_printf(dry->added, "%s\n", text);
    dry->entries += is_op;
    /* What the user does after a failure must run too when the file is opened again. */
    if (is_op && hpb_heap_settings(dry->run.heap)->halt && dry->run.last == HPB_STATUS_FAILED &&
        statement->op.kind != HPB_OP_PUSH)
        dry->opening.halt = false;
}

/* Returns the text with its first `count` entries, then `added`, under the `opening` settings. */
static char *extended_text(HpbModel *self, guint count, const char *added,
                           const HpbSettings *opening) {
    const HpbScript *script = hpb_timeline_script(self->timeline);
    g_autofree char *kept = hpb_script_text_until(script, count);
    g_autofree char *text = g_strconcat(kept, added, NULL);
    g_autoptr(HpbScript) whole =
        hpb_settings_equal(opening, &script->settings) ? NULL : hpb_script_parse(text, NULL, NULL);
    return whole ? hpb_script_text_with(whole, opening) : g_steal_pointer(&text);
}

/* Acting at the point where a run halted turns `halt` off, or the new lines would never run. */
static void propose_added(HpbModel *self, guint position, const char *added, bool runs,
                          HpbSettings opening) {
    bool after_halt = runs && hpb_timeline_halted(self->timeline) &&
                      position == hpb_timeline_length(self->timeline);
    opening.halt &= !after_halt;
    hpb_model_propose(
        self, (HpbRevision){extended_text(self, position, added, &opening), .position = G_MAXUINT});
}

void hpb_prompt_clear(HpbPrompt *prompt) {
    g_clear_pointer(&prompt->typed, g_free);
    g_clear_pointer(&prompt->statements, g_array_unref);
    g_clear_pointer(&prompt->names, hpb_names_free);
}

static void collect_complaint(HpbRun *run, uint32_t line, const char *message) {
    g_string_append_printf(((DryRun *)run)->output, "%s\n", message);
}

char *hpb_prompt_answer(const HpbPrompt *prompt, HpbTimeline *timeline) {
    guint position = hpb_timeline_moment(timeline)->position;
    const HpbMoment *before = hpb_timeline_seek(timeline, prompt->position, HPB_WHOLE_OP);
    DryRun again = {{collect_output, collect_complaint, .heap = hpb_heap_copy(before->heap),
                     .names = prompt->names, .last = before->result.status},
                    g_string_new(NULL)};
    for (guint i = 0; i < prompt->count && !hpb_heap_is_stopped(again.run.heap); i++)
        hpb_run_statement(&again.run, &g_array_index(prompt->statements, HpbStatement, i), 0);
    hpb_run_clear(&again.run);
    hpb_timeline_seek(timeline, position, HPB_WHOLE_OP);
    return g_string_free(again.output, FALSE);
}

/* What the dry run printed is taken back, since it made up the addresses. */
static void propose_on_lab(HpbModel *self, const DryRun *dry, gsize printed, HpbPrompt prompt) {
    g_autofree char *kept =
        hpb_script_text_until(hpb_timeline_script(self->timeline), prompt.position);
    if (dry->output)
        g_string_truncate(dry->output, printed);
    else
        hpb_prompt_clear(&prompt);
    hpb_model_propose_asking(
        self, (HpbRevision){g_strconcat(kept, dry->added->str, NULL), .position = G_MAXUINT},
        prompt);
}

static HpbPerformance try_and_propose(HpbModel *self, const char *text, GArray *statements,
                                      const HpbNames *names, GString *output, GError **error) {
    guint position = hpb_model_get_moment(self)->position,
          step = hpb_model_get_moment(self)->step_index;
    hpb_model_seek(self, position, HPB_WHOLE_OP);
    const HpbMoment *moment = hpb_model_get_moment(self);
    g_autoptr(GString) added = g_string_new(NULL);
    DryRun dry = {{output ? collect_output : NULL, keep_error, .heap = hpb_heap_copy(moment->heap),
                   .names = names, .last = moment->result.status},
                  output,
                  .added = added,
                  .opening = *hpb_timeline_settings(self->timeline)};
    const HpbStatement *all = (const HpbStatement *)statements->data;
    gsize printed = output ? output->len : 0;
    guint i = 0;
    for (; i < statements->len && !dry.error && all[i].kind != HPB_STATEMENT_EXIT; i++)
        try_statement(&dry, &all[i],
                      i + 1 < statements->len && all[i + 1].expectation &&
                          hpb_expectation_is_error(all[i + 1].expectation));
    hpb_run_clear(&dry.run);
    if (added->len && self->shown_lab)
        propose_on_lab(self, &dry, printed,
                       (HpbPrompt){g_strdup(text), g_array_ref(statements), hpb_names_copy(names),
                                   position, i - (dry.error != NULL)});
    else if (added->len)
        propose_added(self, position, added->str, dry.entries > 0, dry.opening);
    if (hpb_model_is_busy(self)) /* a mere proposal does not move the user off their step */
        hpb_model_seek(self, position, step);
    if (dry.error) {
        g_propagate_error(error, dry.error);
        return HPB_REFUSED;
    }
    return i < statements->len ? HPB_WANTS_EXIT : HPB_PERFORMED;
}

HpbPerformance hpb_model_perform(HpbModel *self, const char *text, GString *output,
                                 GError **error) {
    const HpbMoment *moment = hpb_model_get_moment(self);
    g_autoptr(HpbNames) names = hpb_names_copy(moment->names);
    g_autoptr(GArray) statements = hpb_parse_prompt(text, names, moment->survey->settings, error);
    g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(HpbChange));
    if (!statements)
        return HPB_REFUSED;
    for (guint i = 0; i < statements->len; i++) {
        const HpbStatement *statement = &g_array_index(statements, HpbStatement, i);
        if (statement->kind == HPB_STATEMENT_MACHINE || statement->kind == HPB_STATEMENT_OSTEP) {
            g_autoptr(HpbScript) script = hpb_script_parse(text, NULL, error);
            return script ? HPB_WANTS_NEW : HPB_REFUSED;
        }
        HpbChange change = hpb_change_of_op(&statement->op);
        if (is_set(statement))
            g_array_append_val(changes, change);
    }
    if (changes->len && changes->len == statements->len)
        return hpb_model_configure(self, (const HpbChange *)changes->data, changes->len, error)
                   ? HPB_PERFORMED
                   : HPB_REFUSED;
    if (!check_ready(self, error))
        return HPB_REFUSED;
    return try_and_propose(self, text, statements, names, output, error);
}

/* Adds `set` lines at the present position. A fit that nothing has used yet is replaced. */
static void append_changes(HpbModel *self, const HpbChange *changes, guint count) {
    const HpbMoment *moment = hpb_model_get_moment(self);
    g_autoptr(GString) added = g_string_new(NULL);
    bool replaces = count == 1 && changes[0].setting == HPB_SETTING_FIT &&
                    moment->op->kind == HPB_OP_SET && moment->op->setting == HPB_SETTING_FIT;
    for (guint i = 0; i < count; i++) {
        HpbOp op = hpb_op_for_change(changes[i]);
        g_autofree char *text = hpb_op_text(&op, moment->names);
        g_string_append_printf(added, "%s\n", text);
    }
    propose_added(self, moment->position - replaces, added->str, true,
                  *hpb_timeline_settings(self->timeline));
}

/* The end stays the end, even if the run now halts elsewhere. */
static guint kept_position(HpbModel *self) {
    guint position = hpb_model_get_moment(self)->position;
    return position == hpb_timeline_length(self->timeline) ? G_MAXUINT : position;
}

bool hpb_model_configure(HpbModel *self, const HpbChange *changes, guint count, GError **error) {
    const HpbMoment *moment = hpb_model_get_moment(self);
    /* A trace may be configured while it runs, and the new settings add to those proposed. */
    const HpbRevision *latest = hpb_model_latest_revision(self);
    HpbScript *trace = latest->trace;
    if (self->shown_lab)
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s",
                               hpb_refusal_message(HPB_CAUSE_NOT_A_CALL));
    if (!trace && !check_ready(self, error))
        return false;
    /* Only settings that may change in mid-run become `set` lines, and only after something has
     * run. Otherwise the opening settings change, and everything runs again. */
    bool live = moment->position > 0 && !trace;
    for (guint i = 0; i < count; i++)
        live &= hpb_setting_info(changes[i].setting)->live;
    HpbSettings old = trace  ? latest->settings
                      : live ? *moment->survey->settings
                             : *hpb_timeline_settings(self->timeline);
    HpbSettings settings = old;
    if (!hpb_overrides_apply(&(HpbOverrides){NULL, changes, count}, &settings, (HpbPosition){0},
                             error))
        return false;
    if (hpb_settings_equal(&settings, &old) && !latest->recorded)
        return true;
    guint position = kept_position(self);
    if (live)
        append_changes(self, changes, count);
    else if (trace)
        hpb_model_propose(
            self, (HpbRevision){NULL, hpb_script_ref(trace), latest->machine, settings, position});
    else
        hpb_model_propose(self, (HpbRevision){hpb_script_text_with(
                                                  hpb_timeline_script(self->timeline), &settings),
                                              .position = position});
    return true;
}

GArray *hpb_model_get_placements(HpbModel *self, guint *current) {
    const HpbRevision *latest = hpb_model_latest_revision(self);
    if (!latest->trace)
        return NULL;
    bool own = latest->machine->is_code;
    GArray *placements = hpb_placements(
        latest->trace,
        &(HpbPlacement){NULL, latest->recorded, own ? latest->trace->machine : latest->machine,
                        latest->settings},
        current);
    if (self->watch) {
        HpbPlacement placement = hpb_model_own_placement(self);
        g_array_prepend_val(placements, placement);
        *current = own ? 0 : *current + (*current != G_MAXUINT);
    }
    return placements;
}

void hpb_model_place(HpbModel *self, const HpbPlacement *placement) {
    g_return_if_fail(self->revision.trace && placement->settings.engine == HPB_ENGINE_BLOCKS);
    hpb_model_propose(self,
                      (HpbRevision){NULL, hpb_script_ref(self->revision.trace), placement->machine,
                                    placement->settings, kept_position(self), placement->recorded});
}

void hpb_model_set_trace_machine(HpbModel *self, const HpbMachine *machine) {
    hpb_model_place(self, &(HpbPlacement){.machine = machine, .settings = machine->settings});
}
