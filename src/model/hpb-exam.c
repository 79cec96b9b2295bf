/* Holds an exam: checks each run, shrinks its fault, and else times it beside our own policies. */
#include "hpb-exam.h"

#include "hpb-lab-text.h"
#include "hpb-shrink.h"
#include "hpb-survey-source.h"
#include "hpb-workloads.h"

#include <glib/gi18n.h>

#define TIMINGS 5
#define KNOWN_HANG_MILLISECONDS 100
#define ENOUGH_NANOSECONDS 200000000

typedef struct {
    HpbExam *exam;
    GCancellable *cancellable;
    GThread *compiler; /* makes the next two while the first run is checked */
    HpbBinary *optimised;
    GError *compiler_error;
} Examiner;

static void run_clear(gpointer data) {
    HpbExamRun *run = data;
    g_free(run->name);
    hpb_script_unref(run->script);
    if (run->fault) {
        g_strfreev(run->fault->shortest);
        g_free(run->fault->message);
        g_free(run->fault->output);
    }
    g_free(run->fault);
}

HpbExam *hpb_exam_new(HpbLab *lab) {
    HpbExam *exam = g_new(HpbExam, 1);
    *exam = (HpbExam){hpb_lab_ref(lab), g_array_new(FALSE, FALSE, sizeof(HpbExamRun)),
                      g_ptr_array_new_with_free_func(g_free)};
    g_array_set_clear_func(exam->runs, run_clear);
    return exam;
}

void hpb_exam_free(HpbExam *exam) {
    if (!exam)
        return;
    hpb_lab_unref(exam->lab);
    g_array_unref(exam->runs);
    g_ptr_array_unref(exam->notes);
    g_free(exam);
}

void hpb_exam_add(HpbExam *exam, const char *name, HpbScript *script) {
    g_array_append_vals(
        exam->runs, &(HpbExamRun){g_utf8_make_valid(name, -1), NULL, hpb_script_ref(script)}, 1);
}

const HpbFinding *hpb_exam_fault(const HpbExam *exam) {
    for (guint i = 0; i < exam->runs->len; i++)
        if (hpb_exam_at(exam, i)->fault)
            return hpb_exam_at(exam, i)->fault;
    return NULL;
}

const char *hpb_exam_rival(int index) {
    static const char *const rivals[HPB_N_RIVALS] = {"csapp", "explicit", "segregated", "glibc"};
    return rivals[index];
}

char *hpb_finding_scenario(const HpbFinding *fault) {
    g_autofree char *statements = g_strjoinv("\n", fault->shortest);
    return g_strconcat("machine csapp\n", statements, "\n", NULL);
}

static void add_workloads(HpbExam *exam) {
    for (const HpbWorkload *workload = hpb_workloads(); workload->name; workload++) {
        if (workload->needs_realloc && exam->lab->traits.lacks_realloc)
            continue;
        g_autoptr(GArray) calls = workload->make(exam->lab);
        g_autoptr(HpbScript) script = hpb_trace_of_calls(calls);
        hpb_exam_add(exam, workload->name, script);
        hpb_exam_at(exam, exam->runs->len - 1)->meaning = workload->meaning;
    }
}

static gpointer optimise(gpointer data) {
    Examiner *self = data;
    self->optimised = hpb_lab_optimise(self->exam->lab, self->cancellable, &self->compiler_error);
    return NULL;
}

static bool await_compiler(Examiner *self, GError **error) {
    g_clear_pointer(&self->compiler, g_thread_join);
    if (self->compiler_error)
        g_propagate_error(error, g_steal_pointer(&self->compiler_error));
    return self->optimised != NULL;
}

static HpbTranscript *try(const Examiner *self, GArray *calls, HpbTrial trial, GError **error) {
    trial.progress = &(HpbProgress){self->cancellable};
    return hpb_lab_run(self->exam->lab, calls, &trial, error);
}

/* An init that goes wrong needs no call, but a scenario needs one to show it. */
static char **statements_of(const HpbTranscript *run) {
    guint count = hpb_transcript_last(run);
    char **statements = g_new0(char *, count + 2);
    for (guint i = 0; i < MAX(count, 1); i++) {
        HpbCall call =
            count ? hpb_transcript_call(run, i + 1) : (HpbCall){HPB_CALL_MALLOC, 0, 1, 8};
        statements[i] = hpb_call_statement(&call);
    }
    return statements;
}

/* Returns what an earlier run has found of that kind and at that line, or NULL. */
static const HpbFinding *found_before(const Examiner *self, const HpbTranscript *failed,
                                      bool optimised) {
    const HpbSite *site = hpb_transcript_site(failed, failed->blamed[0]);
    for (guint i = 0; site && i < self->exam->runs->len; i++) {
        const HpbFinding *fault = hpb_exam_at(self->exam, i)->fault;
        if (fault && g_str_equal(fault->kind, hpb_mishap_word(failed->mishap.kind)) &&
            fault->site.file == site->file && fault->site.line == site->line &&
            fault->only_optimised == optimised)
            return fault;
    }
    return NULL;
}

static HpbFinding *found_again(const HpbFinding *known, int64_t operation) {
    HpbFinding *fault = g_memdup2(known, sizeof *known);
    fault->operation = operation;
    fault->shortest = g_strdupv(known->shortest);
    fault->message = g_strdup(known->message);
    fault->output = g_strdup(known->output);
    return fault;
}

static char *account_of(const HpbTranscript *run) {
    g_autofree char *harmed = hpb_call_block_name(run->mishap.block),
                    *what = hpb_mishap_text(run, harmed), *clue = hpb_lab_clue(run);
    return g_strjoin(" ", what, clue, NULL);
}

/* The account is of the shortest sequence, so that its names and addresses are those printed. */
static HpbFinding *investigate(const Examiner *self, HpbTranscript *failed, const HpbBinary *binary,
                               int64_t operation) {
    const HpbFinding *known = found_before(self, failed, binary);
    operation = hpb_transcript_last(failed) ? operation : 0;
    if (known && g_strv_length(known->shortest) <= HPB_SHORT_ENOUGH)
        return found_again(known, operation);
    g_autoptr(HpbTranscript) shortest =
        hpb_shrink(self->exam->lab, binary, failed, self->cancellable);
    const HpbSite *site = hpb_transcript_site(shortest, shortest->blamed[0]);
    HpbFinding *fault = g_new(HpbFinding, 1);
    *fault = (HpbFinding){hpb_mishap_word(failed->mishap.kind),
                          operation,
                          site ? *site : (HpbSite){self->exam->lab->traits.file},
                          statements_of(shortest),
                          account_of(shortest),
                          g_strdup(shortest->output),
                          binary != NULL};
    return fault;
}

/* A run that is too long to follow store by store is still checked. */
static HpbTranscript *check_unlogged(const Examiner *self, HpbExamRun *run, int milliseconds,
                                     GError **error) {
    HpbMetrics *m = &run->metrics;
    g_autoptr(GArray) calls = hpb_script_calls(self->exam->lab, run->script, m);
    HpbTranscript *transcript =
        try(self, calls, (HpbTrial){HPB_TRIAL_CHECK, .milliseconds = milliseconds}, error);
    if (transcript) {
        m->operations = transcript->mishap.kind ? hpb_transcript_last(transcript) : m->operations;
        m->peak_requested = transcript->peak_requested;
        m->heap_size = transcript->footprint;
        m->utilisation = (double)m->peak_requested / (double)MAX(m->heap_size, 1);
    }
    return transcript;
}

/* A loop that has been given its full time once is not waited for again. */
static HpbTranscript *hang_as_before(const Examiner *self, HpbExamRun *run) {
    const HpbFinding *first = hpb_exam_fault(self->exam);
    if (!first || !g_str_equal(first->kind, "hang"))
        return NULL;
    g_autoptr(HpbTranscript) hasty = check_unlogged(self, run, KNOWN_HANG_MILLISECONDS, NULL);
    return hasty && hasty->mishap.kind && found_before(self, hasty, false) == first
               ? g_steal_pointer(&hasty)
               : NULL;
}

static HpbTranscript *check(const Examiner *self, HpbExamRun *run, GError **error) {
    HpbTranscript *hung = hang_as_before(self, run);
    if (hung)
        return hung;
    g_autoptr(GError) failure = NULL;
    g_autoptr(HpbScript) bound =
        hpb_lab_bind(self->exam->lab, run->script, &(HpbProgress){self->cancellable}, &failure);
    if (g_error_matches(failure, HPB_INPUT_ERROR, HPB_INPUT_ERROR_LIMIT))
        return check_unlogged(self, run, 0, error);
    if (!bound) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return NULL;
    }
    run->metrics = hpb_simulation_source.measure(bound, &bound->settings);
    run->knows_free = true;
    return hpb_transcript_ref(bound->settings.transcript);
}

/* The best of several, in the processor's time. Returns 0 if a run goes wrong. */
static double speed_of(const Examiner *self, const HpbTranscript *checked, HpbTrialKind kind) {
    int64_t best = INT64_MAX, spent = 0;
    for (int i = 0; i < TIMINGS && spent < ENOUGH_NANOSECONDS; i++) {
        g_autoptr(HpbTranscript) timed =
            try(self, checked->calls, (HpbTrial){kind, self->optimised, .warm = checked->footprint},
                NULL);
        if (!timed || timed->mishap.kind)
            return 0;
        best = MIN(best, timed->nanoseconds);
        spent += timed->nanoseconds;
    }
    return checked->calls->len * 1e9 / (double)MAX(best, 1);
}

static void run_rivals(HpbExamRun *run, const GArray *calls) {
    g_autoptr(HpbScript) trace = hpb_trace_of_calls(calls);
    for (int i = 0; i < HPB_N_RIVALS; i++) {
        HpbMetrics metrics = hpb_simulation_source.measure(
            trace, &hpb_machine_find(hpb_exam_rival(i), NULL)->settings);
        run->rivals[i] = metrics.failed ? 0 : metrics.utilisation;
    }
}

static bool examine(Examiner *self, HpbExamRun *run, GError **error) {
    g_autoptr(HpbTranscript) checked = check(self, run, error);
    if (!checked)
        return false;
    if (checked->beyond && !self->exam->notes->len) {
        g_autofree char *line =
            hpb_site_text(checked, hpb_transcript_site(checked, checked->beyond));
        g_ptr_array_add(self->exam->notes,
                        /* Translators: %s is "Line 12" or the like */
                        g_strdup_printf(_("%s writes just outside the heap. The courses’ drivers "
                                          "do not notice, but the memory is not yours."),
                                        line));
    }
    if (checked->mishap.kind) {
        run->fault = investigate(self, checked, NULL, run->metrics.operations);
        return true;
    }
    if (!await_compiler(self, error))
        return false;
    g_autoptr(HpbTranscript) optimised =
        try(self, checked->calls, (HpbTrial){HPB_TRIAL_CHECK, self->optimised}, error);
    if (optimised && optimised->mishap.kind) {
        run->fault = investigate(self, optimised, self->optimised, hpb_transcript_last(optimised));
    } else if (optimised) {
        run->speed = speed_of(self, checked, HPB_TRIAL_TIME);
        run->system_speed = speed_of(self, checked, HPB_TRIAL_TIME_SYSTEM);
        run_rivals(run, checked->calls);
    }
    return optimised != NULL;
}

bool hpb_exam_run(HpbExam *exam, HpbProgress *progress, GError **error) {
    Examiner self = {exam, progress ? progress->cancellable : NULL};
    self.compiler = g_thread_new("compiler", optimise, &self);
    if (!exam->runs->len)
        add_workloads(exam);
    bool held = true;
    for (guint i = 0; held && i < exam->runs->len; i++)
        held = examine(&self, hpb_exam_at(exam, i), error) &&
               hpb_progress_note(progress, i + 1, exam->runs->len + 1, error);
    if (held)
        hpb_lab_take_notes(exam->lab, !hpb_exam_fault(exam), exam->notes, self.cancellable);
    await_compiler(&self, NULL);
    hpb_binary_free(self.optimised);
    return held && hpb_progress_note(progress, 1, 1, error);
}
