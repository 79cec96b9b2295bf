/* Time travel by checkpoints and replay.
 *
 * The first run leaves a copy of the heap whenever replaying from the last would take too long.
 * A step's state is made by applying the operation to a copy, and copying again at that step,
 * so it is always the engine's own state and never a reconstruction. */
#include "hpb-timeline.h"

#define REPLAY_MICROSECONDS 8000
#define CHECKPOINT_BYTES ((size_t)240 << 20)
#define SLOW_MICROSECONDS 100000
#define MOST_PROBLEMS 200
#define MOST_SAMPLES 1000

typedef struct {
    guint position;
    HpbHeap *heap;
} Checkpoint;

struct HpbVisit {
    HpbTimeline *timeline; /* a reference, except in the timeline's own */
    Checkpoint before;     /* the heap before the moment's operation; may be absent */
    HpbHeap *heap;
    HpbSurvey *survey;
    HpbMoment moment;
};

struct HpbTimeline {
    HpbScript *script;
    HpbSettings settings;
    guint length;
    bool halted;
    GByteArray *statuses; /* for each entry: the status, and the value's kind above it */
    GArray *numbers;
    GArray *checkpoints, *problems, *samples;
    HpbMetrics metrics;
    gint64 replay_time; /* at most about this many microseconds lie between checkpoints */
    HpbVisit now;
};

static void checkpoint_clear(gpointer data) { hpb_heap_free(((Checkpoint *)data)->heap); }

static void problem_clear(gpointer data) { g_free(((HpbProblem *)data)->message); }

static void visit_clear(HpbVisit *visit) {
    g_clear_pointer(&visit->survey, hpb_survey_free);
    g_clear_pointer(&visit->heap, hpb_heap_free);
    g_clear_pointer(&visit->before.heap, hpb_heap_free);
}

static void timeline_clear(gpointer data) {
    HpbTimeline *timeline = data;
    visit_clear(&timeline->now);
    g_byte_array_unref(timeline->statuses);
    g_array_unref(timeline->numbers);
    g_array_unref(timeline->checkpoints);
    g_array_unref(timeline->problems);
    g_array_unref(timeline->samples);
    hpb_script_unref(timeline->script);
}

void hpb_timeline_free(HpbTimeline *timeline) {
    if (timeline)
        g_atomic_rc_box_release_full(timeline, timeline_clear);
}

typedef struct {
    HpbRun run;
    HpbTimeline *timeline;
    gint64 interval, last_checkpoint; /* microseconds */
    size_t bytes, budget;
    guint aside;
} Builder;

static void note_problem(HpbRun *run, uint32_t line, const char *message) {
    GArray *problems = ((Builder *)run)->timeline->problems;
    if (problems->len < MOST_PROBLEMS)
        g_array_append_vals(problems, &(HpbProblem){line, g_strdup(message)}, 1);
}

/* Over budget, every other checkpoint goes and they come half as often. */
static void add_checkpoint(Builder *builder, guint position) {
    GArray *checkpoints = builder->timeline->checkpoints;
    size_t bytes = hpb_heap_bytes(builder->run.heap);
    if (builder->bytes + bytes > builder->budget && checkpoints->len > 1) {
        for (guint i = 1; i < checkpoints->len; i++) {
            builder->bytes -= hpb_heap_bytes(g_array_index(checkpoints, Checkpoint, i).heap);
            g_array_remove_index(checkpoints, i);
        }
        builder->interval *= 2;
    }
    g_array_append_vals(checkpoints, &(Checkpoint){position, hpb_heap_copy(builder->run.heap)}, 1);
    builder->bytes += position ? bytes : 0;
    builder->last_checkpoint = g_get_monotonic_time();
}

static void add_sample(HpbTimeline *timeline, const HpbHeap *heap, guint position) {
    timeline->metrics = hpb_heap_metrics(heap);
    const HpbMetrics *m = &timeline->metrics;
    g_array_append_vals(timeline->samples,
                        &(HpbSample){position, m->live_requested, m->heap_size, m->fragmentation},
                        1);
}

/* Checks the expectations at `position`, and returns whether one of them expects an error. */
static bool pass_asides(Builder *builder, guint position) {
    const GArray *asides = builder->timeline->script->asides;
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
    HpbTimeline *timeline = builder->timeline;
    const HpbScript *script = timeline->script;
    const HpbOp *op = hpb_script_op(script, index);
    HpbHeap *heap = builder->run.heap;
    HpbResult result;
    hpb_script_prefetch(script, heap, index);
    hpb_heap_apply(heap, op, NULL, &result);
    timeline->statuses->data[index] = (guint8)(result.status | result.value.kind << 2);
    g_array_index(timeline->numbers, int64_t, index) = result.value.number;
    timeline->halted = hpb_run_halts(heap, op, &result);
    if (op->kind != HPB_OP_SET || result.status == HPB_STATUS_ERROR)
        builder->run.last = result.status;
    if (!pass_asides(builder, index + 1) && result.status == HPB_STATUS_ERROR &&
        timeline->problems->len < MOST_PROBLEMS) {
        g_autofree char *message =
            hpb_result_message((HpbVoice){hpb_heap_settings(heap), script->names}, op, &result);
        note_problem(&builder->run, hpb_script_line(script, index), message);
    }
}

static bool run_all(Builder *builder, HpbProgress *progress) {
    HpbTimeline *timeline = builder->timeline;
    guint total = MIN(timeline->script->ops->len,
                      progress && progress->limit ? progress->limit : G_MAXUINT),
          stride = total / MOST_SAMPLES + 1;
    guint clock_mask = timeline->script->text ? 3 : 255; /* a scenario's operations may be slow */
    pass_asides(builder, 0);
    add_checkpoint(builder, 0);
    for (guint i = 0; i < total && !timeline->halted; timeline->length = ++i) {
        if (i % stride == 0)
            add_sample(timeline, builder->run.heap, i);
        if (i && (i & clock_mask) == 0) {
            if (!hpb_progress_note(progress, i, total, NULL))
                return false;
            if (g_get_monotonic_time() - builder->last_checkpoint > builder->interval)
                add_checkpoint(builder, i);
        }
        run_entry(builder, i);
    }
    add_sample(timeline, builder->run.heap, timeline->length);
    return true;
}

HpbTimeline *hpb_timeline_new(HpbScript *script, const HpbSettings *settings,
                              HpbProgress *progress) {
    g_autoptr(HpbTimeline) timeline = g_atomic_rc_box_new0(HpbTimeline);
    timeline->script = hpb_script_ref(script);
    timeline->settings = *settings;
    timeline->statuses = g_byte_array_set_size(g_byte_array_new(), script->ops->len);
    timeline->numbers =
        g_array_set_size(g_array_new(FALSE, FALSE, sizeof(int64_t)), script->ops->len);
    timeline->checkpoints = g_array_new(FALSE, FALSE, sizeof(Checkpoint));
    timeline->problems = g_array_new(FALSE, FALSE, sizeof(HpbProblem));
    timeline->samples = g_array_new(FALSE, FALSE, sizeof(HpbSample));
    g_array_set_clear_func(timeline->checkpoints, checkpoint_clear);
    g_array_set_clear_func(timeline->problems, problem_clear);
    Builder builder = {.run.complain = note_problem,
                       .timeline = timeline,
                       .interval = REPLAY_MICROSECONDS,
                       .budget = CHECKPOINT_BYTES / (progress ? MAX(progress->sharers, 1) : 1)};
    hpb_run_start(&builder.run, settings, script->names);
    bool finished = run_all(&builder, progress);
    hpb_run_clear(&builder.run);
    timeline->replay_time = builder.interval;
    return finished ? g_steal_pointer(&timeline) : NULL;
}

HpbScript *hpb_timeline_script(const HpbTimeline *timeline) { return timeline->script; }

const HpbSettings *hpb_timeline_settings(const HpbTimeline *timeline) {
    return &timeline->settings;
}

guint hpb_timeline_length(const HpbTimeline *timeline) { return timeline->length; }

bool hpb_timeline_halted(const HpbTimeline *timeline) { return timeline->halted; }

const GArray *hpb_timeline_problems(const HpbTimeline *timeline) { return timeline->problems; }

const GArray *hpb_timeline_samples(const HpbTimeline *timeline) { return timeline->samples; }

const HpbMetrics *hpb_timeline_metrics(const HpbTimeline *timeline) { return &timeline->metrics; }

HpbOutcome hpb_timeline_outcome(const HpbTimeline *timeline, guint index) {
    guint8 packed = timeline->statuses->data[index];
    return (HpbOutcome){packed & 3, packed >> 2, g_array_index(timeline->numbers, int64_t, index)};
}

/* Brings `before` to `position`, from where it is or from the nearest checkpoint. */
static void replay_to(const HpbTimeline *timeline, Checkpoint *before, guint position) {
    const Checkpoint *nearest =
        &g_array_index(timeline->checkpoints, Checkpoint, timeline->checkpoints->len - 1);

    while (nearest->position > position)
        nearest--;
    if (!before->heap || before->position > position || before->position < nearest->position) {
        hpb_heap_free(before->heap);
        *before = (Checkpoint){nearest->position, hpb_heap_copy(nearest->heap)};
    }
    for (HpbResult result; before->position < position; before->position++) {
        hpb_script_prefetch(timeline->script, before->heap, before->position);
        hpb_heap_apply(before->heap, hpb_script_op(timeline->script, before->position), NULL,
                       &result);
    }
}

typedef struct {
    HpbObserver observer;
    HpbMoment *moment;
    guint wanted;
    HpbHeap *caught;
} Catcher;

static void catch_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    Catcher *catcher = (Catcher *)observer;
    HpbMoment *moment = catcher->moment;
    guint index = moment->n_steps++;
    if (catcher->caught || (index != catcher->wanted && step->kind != HPB_STEP_DONE))
        return;
    moment->step = *step;
    moment->step_index = index;
    if (step->kind != HPB_STEP_DONE)
        catcher->caught = hpb_heap_copy(heap);
}

HpbMoment hpb_moment_at(const HpbNames *names, guint position) {
    static gsize serial;
    return (HpbMoment){.names = names,
                       .position = position,
                       .step.kind = HPB_STEP_DONE,
                       .serial = (guint64)g_atomic_pointer_add(&serial, 1) + 1};
}

/* Reads only what the first run left, so it may work in any thread. */
static void make_visit(const HpbTimeline *timeline, HpbVisit *visit, guint position, guint step) {
    HpbMoment *moment = &visit->moment;
    g_clear_pointer(&visit->survey, hpb_survey_free);
    g_clear_pointer(&visit->heap, hpb_heap_free);
    replay_to(timeline, &visit->before, MAX(position, 1) - 1);
    visit->heap = hpb_heap_copy(visit->before.heap);
    *moment = hpb_moment_at(timeline->script->names, position);
    if (position) {
        Catcher catcher = {{catch_step}, moment, step, NULL};
        moment->op = hpb_script_op(timeline->script, position - 1);
        hpb_heap_apply(visit->heap, moment->op, &catcher.observer, &moment->result);
        if (catcher.caught) {
            hpb_heap_free(visit->heap);
            visit->heap = catcher.caught;
        }
    }
    moment->heap = visit->heap;
    moment->survey = visit->survey = hpb_survey_new(visit->heap);
}

static bool is_at(const HpbTimeline *timeline, guint position, guint step) {
    const HpbMoment *moment = &timeline->now.moment;
    return timeline->now.heap && moment->position == MIN(position, timeline->length) &&
           moment->step_index == MIN(step, MAX(moment->n_steps, 1) - 1);
}

const HpbMoment *hpb_timeline_seek(HpbTimeline *timeline, guint position, guint step) {
    if (!is_at(timeline, position, step))
        make_visit(timeline, &timeline->now, MIN(position, timeline->length), step);
    return &timeline->now.moment;
}

const HpbMoment *hpb_timeline_moment(HpbTimeline *timeline) {
    return timeline->now.heap ? &timeline->now.moment
                              : hpb_timeline_seek(timeline, timeline->length, HPB_WHOLE_OP);
}

HpbVisit *hpb_visit_new(HpbTimeline *timeline, guint position, guint step) {
    if (timeline->replay_time < SLOW_MICROSECONDS || is_at(timeline, position, step))
        return NULL;
    HpbVisit *visit = g_new(HpbVisit, 1);
    *visit =
        (HpbVisit){g_atomic_rc_box_acquire(timeline), timeline->now.before,
                   .moment = {.position = MIN(position, timeline->length), .step_index = step}};
    timeline->now.before.heap = NULL;
    return visit;
}

void hpb_visit_make(HpbVisit *visit) {
    make_visit(visit->timeline, visit, visit->moment.position, visit->moment.step_index);
}

void hpb_visit_adopt(HpbVisit *visit) {
    HpbVisit old = visit->timeline->now;
    old.timeline = visit->timeline;
    visit->timeline->now = *visit;
    *visit = old;
}

void hpb_visit_free(HpbVisit *visit) {
    visit_clear(visit);
    hpb_timeline_free(visit->timeline);
    g_free(visit);
}

typedef struct {
    HpbObserver observer;
    const HpbNames *names;
    GPtrArray *sentences;
    guint most;
} Teller;

static void tell_step(HpbObserver *observer, const HpbHeap *heap, const HpbStep *step) {
    Teller *teller = (Teller *)observer;
    if (step->kind == HPB_STEP_DONE || teller->sentences->len > teller->most)
        return;
    bool last = teller->sentences->len == teller->most;
    g_ptr_array_add(
        teller->sentences,
        last ? g_strdup("…")
             : hpb_step_sentence((HpbVoice){hpb_heap_settings(heap), teller->names}, step));
}

GPtrArray *hpb_timeline_sentences(HpbTimeline *timeline, guint most) {
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    Teller teller = {{tell_step}, moment->names, g_ptr_array_new_with_free_func(g_free), most};
    if (moment->op) {
        replay_to(timeline, &timeline->now.before, moment->position - 1);
        g_autoptr(HpbHeap) heap = hpb_heap_copy(timeline->now.before.heap);
        HpbResult result;
        hpb_heap_apply(heap, moment->op, &teller.observer, &result);
        g_ptr_array_add(teller.sentences,
                        hpb_result_message((HpbVoice){hpb_heap_settings(heap), moment->names},
                                           moment->op, &result));
    }
    return teller.sentences;
}

char *hpb_moment_sentence(const HpbMoment *moment) {
    HpbVoice voice = {moment->survey->settings, moment->names};
    if (!moment->op)
        return g_strdup("");
    return moment->step.kind == HPB_STEP_DONE
               ? hpb_result_message(voice, moment->op, &moment->result)
               : hpb_step_sentence(voice, &moment->step);
}
