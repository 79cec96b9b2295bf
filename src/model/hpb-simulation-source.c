/* The simulation as a source of surveys, by checkpoints and replay.
 *
 * The first run leaves a checkpoint whenever replaying from the last would take too long.
 * A step's state is made by applying the operation to a copy, and copying again at that step,
 * so it is always the engine's own state and never a reconstruction. */
#include "hpb-checkpoint.h"
#include "hpb-survey-source.h"

#define REPLAY_MICROSECONDS 8000
#define CHECKPOINT_BYTES ((size_t)420 << 20)
#define MOST_TRACE_CHECKPOINTS 52
#define FEWEST_BLOCKS_PACKED 20000
#define MOST_PROBLEMS 200

typedef struct {
    guint position;
    HpbCheckpoint *heap;
} Checkpoint;

typedef struct {
    HpbSurveySource source;
    GByteArray *statuses; /* for each entry: the status, and the value's kind above it */
    GArray *numbers;
    GArray *holes; /* uint32_t for each entry, up to the last that went in a hole */

    GArray *checkpoints;
} Simulation;

typedef struct {
    HpbReplay replay;
    HpbHeap *heap; /* at that position; NULL before the first seek */
} Replay;

static void checkpoint_clear(gpointer data) { hpb_checkpoint_free(((Checkpoint *)data)->heap); }

typedef struct {
    HpbRun run;
    Simulation *simulation;
    gint64 last_checkpoint, cost; /* when it was made, and the microseconds that that took */
    double packing;               /* its bytes for each of the heap's */
    size_t bytes, budget;
    guint aside;
    bool erred;
} Builder;

static void note_problem(HpbRun *run, uint32_t line, const char *message) {
    GArray *problems = ((Builder *)run)->simulation->source.problems;
    if (problems->len < MOST_PROBLEMS)
        g_array_append_vals(problems, &(HpbProblem){line, g_strdup(message)}, 1);
}

/* What is left of the budget is spread over what is left of the run. A trace's heap tends to grow,
 * so it gets no more checkpoints at its start than it could afford all along. */
static bool checkpoint_is_due(const Builder *builder, guint position, guint total) {
    const GArray *checkpoints = builder->simulation->checkpoints;
    guint gap = position - g_array_index(checkpoints, Checkpoint, checkpoints->len - 1).position;
    double bytes = builder->packing * (double)hpb_heap_bytes(builder->run.heap);
    double left = (double)builder->budget - (double)builder->bytes;
    return g_get_monotonic_time() - builder->last_checkpoint > REPLAY_MICROSECONDS &&
           (builder->simulation->source.script->text || gap >= total / MOST_TRACE_CHECKPOINTS) &&
           bytes * (total - position + gap) <= left * gap;
}

static void note_seek_time(Builder *builder, gint64 now) {
    HpbSurveySource *source = &builder->simulation->source;
    source->seek_time = MAX(source->seek_time, now - builder->last_checkpoint + builder->cost);
}

static void add_checkpoint(Builder *builder, guint position) {
    gint64 start = g_get_monotonic_time();
    HpbCheckpoint *kept = hpb_checkpoint_new(builder->run.heap, FEWEST_BLOCKS_PACKED);
    g_array_append_vals(builder->simulation->checkpoints, &(Checkpoint){position, kept}, 1);
    builder->packing =
        (double)hpb_checkpoint_bytes(kept) / (double)hpb_heap_bytes(builder->run.heap);
    if (hpb_checkpoint_is_packed(kept)) {
        hpb_heap_free(builder->run.heap);
        builder->run.heap = hpb_checkpoint_restore(kept);
    }
    if (position) {
        builder->bytes += hpb_checkpoint_bytes(kept);
        note_seek_time(builder, start);
    }
    builder->last_checkpoint = g_get_monotonic_time();
    builder->cost = builder->last_checkpoint - start;
}

/* Checks the expectations at `position`, and returns whether one of them expects an error. */
static bool pass_asides(Builder *builder, guint position) {
    const GArray *asides = builder->simulation->source.script->asides;
    bool expects_error = false;
    for (; builder->aside < asides->len &&
           g_array_index(asides, HpbAside, builder->aside).position == position;
         builder->aside++) {
        const HpbAside *aside = &g_array_index(asides, HpbAside, builder->aside);
        hpb_run_aside(&builder->run, aside);
        expects_error |= aside->expectation && hpb_expectation_is_error(aside->expectation);
    }
    return expects_error;
}

static void run_entry(Builder *builder, guint index) {
    HpbSurveySource *source = &builder->simulation->source;
    const HpbScript *script = source->script;
    const HpbOp op = hpb_script_op(script, index);
    HpbHeap *heap = builder->run.heap;
    HpbResult result;
    hpb_script_prefetch(script, heap, index);
    hpb_heap_apply(heap, &op, NULL, &result);
    builder->simulation->statuses->data[index] = (guint8)(result.status | result.value.kind << 2);
    g_array_index(builder->simulation->numbers, int64_t, index) = result.value.number;
    if (result.hole)
        g_array_append_val(g_array_set_size(builder->simulation->holes, index), result.hole);
    source->halted = hpb_run_halts(heap, &op, &result);
    if (op.kind != HPB_OP_SET || result.status == HPB_STATUS_ERROR)
        builder->run.last = result.status;
    if (!pass_asides(builder, index + 1) && result.status == HPB_STATUS_ERROR &&
        source->problems->len < MOST_PROBLEMS) {
        g_autofree char *message = hpb_result_message(hpb_voice(heap, script->names), &op, &result);
        g_autofree char *notice = builder->erred ? NULL : hpb_guess_notice(script),
                        *both = g_strjoin(" ", message, notice, NULL);
        builder->erred = true;
        note_problem(&builder->run, hpb_script_line(script, index), both);
    }
}

static bool run_all(Builder *builder, HpbProgress *progress) {
    HpbSurveySource *source = &builder->simulation->source;
    guint total = MIN(source->script->ops->len,
                      progress && progress->limit ? progress->limit : G_MAXUINT),
          stride = total / HPB_MOST_SAMPLES + 1;
    guint clock_mask = source->script->text ? 3 : 255; /* a scenario's operations may be slow */
    pass_asides(builder, 0);
    add_checkpoint(builder, 0);
    for (guint i = 0; i < total && !source->halted; source->length = ++i) {
        if (i % stride == 0)
            hpb_survey_source_sample(source, i, hpb_heap_metrics(builder->run.heap));
        if (i && (i & clock_mask) == 0) {
            if (!hpb_progress_note(progress, i, total, NULL))
                return false;
            if (checkpoint_is_due(builder, i, total))
                add_checkpoint(builder, i);
        }
        run_entry(builder, i);
    }
    hpb_survey_source_sample(source, source->length, hpb_heap_metrics(builder->run.heap));
    return true;
}

static bool simulation_run(HpbSurveySource *source, HpbProgress *progress) {
    Simulation *self = (Simulation *)source;
    guint count = source->script->ops->len;
    self->statuses = g_byte_array_set_size(g_byte_array_new(), count);
    self->numbers = g_array_set_size(g_array_new(FALSE, FALSE, sizeof(int64_t)), count);
    self->holes = g_array_new(FALSE, TRUE, sizeof(uint32_t));
    self->checkpoints = g_array_new(FALSE, FALSE, sizeof(Checkpoint));
    g_array_set_clear_func(self->checkpoints, checkpoint_clear);
    Builder builder = {.run.complain = note_problem,
                       .simulation = self,
                       .budget = CHECKPOINT_BYTES / (progress ? MAX(progress->sharers, 1) : 1)};
    hpb_run_start(&builder.run, &source->settings, source->script->names);
    bool finished = run_all(&builder, progress);
    hpb_run_clear(&builder.run);
    note_seek_time(&builder, g_get_monotonic_time());
    return finished;
}

static void simulation_clear(HpbSurveySource *source) {
    Simulation *self = (Simulation *)source;
    g_byte_array_unref(self->statuses);
    g_array_unref(self->numbers);
    g_array_unref(self->holes);

    g_array_unref(self->checkpoints);
}

static HpbMetrics simulation_measure(const HpbScript *script, const HpbSettings *settings) {
    HpbRun run = {0};
    hpb_run_script(&run, script, settings);
    HpbMetrics metrics = hpb_heap_metrics(run.heap);
    hpb_run_clear(&run);
    return metrics;
}

static HpbOutcome simulation_outcome(const HpbSurveySource *source, guint index) {
    const Simulation *self = (const Simulation *)source;
    guint8 packed = self->statuses->data[index];
    return (HpbOutcome){packed & 3, packed >> 2, g_array_index(self->numbers, int64_t, index),
                        index < self->holes->len ? g_array_index(self->holes, uint32_t, index) : 0};
}

/* Brings `replay` to `position`, from where it is or from the nearest checkpoint. Returns a copy
 * of the heap there, owned by the caller. */
static HpbHeap *heap_at(const HpbSurveySource *source, HpbReplay *replay, guint position) {
    const GArray *checkpoints = ((const Simulation *)source)->checkpoints;
    const Checkpoint *nearest = &g_array_index(checkpoints, Checkpoint, checkpoints->len - 1);
    Replay *own = (Replay *)replay;
    while (nearest->position > position)
        nearest--;
    if (!own->heap || replay->position > position || replay->position < nearest->position) {
        hpb_heap_free(own->heap);
        *own = (Replay){{nearest->position}, hpb_checkpoint_restore(nearest->heap)};
    }
    for (HpbResult result; replay->position < position; replay->position++) {
        hpb_script_apply(source->script, replay->position, own->heap, &result);
    }
    return hpb_heap_copy(own->heap);
}

static void simulation_clear_replay(HpbReplay *replay) { hpb_heap_free(((Replay *)replay)->heap); }

typedef struct {
    HpbObserver observer;
    HpbMoment *moment;
    guint wanted;
    HpbHeap *found; /* a copy at the wanted step, unless that is the last */
} StepFinder;

static void find_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    StepFinder *finder = (StepFinder *)observer;
    HpbMoment *moment = finder->moment;
    guint index = moment->n_steps++;
    if (finder->found || (index != finder->wanted && step->kind != HPB_STEP_DONE))
        return;
    moment->step = *step;
    moment->step_index = index;
    if (step->kind != HPB_STEP_DONE)
        finder->found = hpb_heap_copy(heap);
}

/* The replay stays before the operation, so that its other steps cost one operation each. */
static void simulation_seek(const HpbSurveySource *source, HpbReplay *replay, guint step,
                            HpbSnapshot *snapshot) {
    HpbMoment *moment = &snapshot->moment;
    snapshot->heap = heap_at(source, replay, MAX(moment->position, 1) - 1);
    if (moment->op) {
        StepFinder finder = {{find_step}, moment, step, NULL};
        hpb_heap_apply(snapshot->heap, moment->op, &finder.observer, &moment->result);
        if (finder.found) {
            hpb_heap_free(snapshot->heap);
            snapshot->heap = finder.found;
        }
    }
    snapshot->survey = hpb_survey_new(snapshot->heap);
    moment->metrics = hpb_heap_metrics(snapshot->heap);
}

typedef struct {
    HpbObserver observer;
    const HpbNames *names;
    GPtrArray *sentences;
    guint most;
} Explainer;

static void explain_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    Explainer *explainer = (Explainer *)observer;
    if (step->kind == HPB_STEP_DONE || explainer->sentences->len > explainer->most)
        return;
    bool last = explainer->sentences->len == explainer->most;
    g_ptr_array_add(explainer->sentences,
                    last ? g_strdup("…")
                         : hpb_step_sentence(hpb_voice(heap, explainer->names), step));
}

static void simulation_explain(const HpbSurveySource *source, HpbReplay *replay, guint position,
                               guint most, GPtrArray *sentences) {
    const HpbNames *names = source->script->names;
    const HpbOp op = hpb_script_op(source->script, position - 1);
    Explainer explainer = {{explain_step}, names, sentences, most};
    g_autoptr(HpbHeap) heap = heap_at(source, replay, position - 1);
    HpbResult result;
    hpb_heap_apply(heap, &op, &explainer.observer, &result);
    g_ptr_array_add(sentences, hpb_result_message(hpb_voice(heap, names), &op, &result));
}

const HpbSurveySourceClass hpb_simulation_source = {
    .simulates = true,
    .size = sizeof(Simulation),
    .replay_size = sizeof(Replay),
    .run = simulation_run,
    .clear = simulation_clear,
    .measure = simulation_measure,
    .outcome = simulation_outcome,
    .seek = simulation_seek,
    .explain = simulation_explain,
    .clear_replay = simulation_clear_replay,
};
