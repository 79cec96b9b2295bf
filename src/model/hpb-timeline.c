/* The present moment of a run from any source, and seeks in this thread or another. */
#include "hpb-timeline.h"

#include "hpb-run-graph.h"
#include "hpb-table-memory.h"

#define SLOW_MICROSECONDS 100000

struct HpbVisit {
    HpbTimeline *timeline; /* a reference, except in the timeline's own */
    HpbReplay *replay;     /* may be NULL */
    HpbSnapshot snapshot;
};

struct HpbTimeline {
    const HpbSurveySourceClass *class;
    HpbSurveySource *source;
    HpbRunGraph *graph;
    HpbVisit now;
    gint64 slow_seek_time; /* microseconds */
    bool keeps_pages;
};

static void problem_clear(gpointer data) { g_free(((HpbProblem *)data)->message); }

static void snapshot_clear(HpbSnapshot *snapshot) {
    g_clear_pointer(&snapshot->survey, hpb_survey_free);
    g_clear_pointer(&snapshot->heap, hpb_heap_free);
    g_clear_pointer(&snapshot->op, g_free);
}

static void visit_clear(const HpbTimeline *timeline, HpbVisit *visit) {
    snapshot_clear(&visit->snapshot);
    if (visit->replay)
        timeline->class->clear_replay(visit->replay);
    g_free(visit->replay);
}

static void timeline_clear(gpointer data) {
    HpbTimeline *timeline = data;
    visit_clear(timeline, &timeline->now);
    hpb_run_graph_free(timeline->graph);
    timeline->class->clear(timeline->source);
    g_array_unref(timeline->source->problems);
    g_array_unref(timeline->source->samples);
    hpb_script_unref(timeline->source->script);
    g_free(timeline->source);
    if (timeline->keeps_pages)
        hpb_table_memory_keep(FALSE);
}

HpbTimeline *hpb_timeline_ref(HpbTimeline *timeline) { return g_atomic_rc_box_acquire(timeline); }

void hpb_timeline_free(HpbTimeline *timeline) {
    if (timeline)
        g_atomic_rc_box_release_full(timeline, timeline_clear);
}

HpbTimeline *hpb_timeline_new_from(const HpbSurveySourceClass *class, HpbScript *script,
                                   const HpbSettings *settings, HpbProgress *progress) {
    g_autoptr(HpbTimeline) timeline = g_atomic_rc_box_new0(HpbTimeline);
    HpbSurveySource *source = timeline->source = g_malloc0(class->size);
    timeline->class = class;
    timeline->graph = hpb_run_graph_new(source);
    timeline->slow_seek_time = SLOW_MICROSECONDS;
    source->script = hpb_script_ref(script);
    source->settings = *settings;
    source->problems = g_array_new(FALSE, FALSE, sizeof(HpbProblem));
    source->samples = g_array_new(FALSE, FALSE, sizeof(HpbSample));
    g_array_set_clear_func(source->problems, problem_clear);
    return class->run(source, progress) ? g_steal_pointer(&timeline) : NULL;
}

HpbTimeline *hpb_timeline_new(HpbScript *script, const HpbSettings *settings,
                              HpbProgress *progress) {
    return hpb_timeline_new_from(&hpb_simulation_source, script, settings, progress);
}

void hpb_timeline_follow(HpbTimeline *timeline, HpbTimeline *earlier) {
    hpb_run_graph_follow(timeline->graph, earlier->graph);
}

const HpbSurveySourceClass *hpb_timeline_source_class(const HpbTimeline *timeline) {
    return timeline->class;
}

HpbScript *hpb_timeline_script(const HpbTimeline *timeline) { return timeline->source->script; }

const HpbSettings *hpb_timeline_settings(const HpbTimeline *timeline) {
    return &timeline->source->settings;
}

guint hpb_timeline_length(const HpbTimeline *timeline) { return timeline->source->length; }

bool hpb_timeline_halted(const HpbTimeline *timeline) { return timeline->source->halted; }

const GArray *hpb_timeline_problems(const HpbTimeline *timeline) {
    return timeline->source->problems;
}

const GArray *hpb_timeline_samples(const HpbTimeline *timeline) {
    return timeline->source->samples;
}

const HpbMetrics *hpb_timeline_metrics(const HpbTimeline *timeline) {
    return &timeline->source->metrics;
}

HpbOutcome hpb_timeline_outcome(const HpbTimeline *timeline, guint index) {
    return timeline->class->outcome(timeline->source, index);
}

static HpbReplay *replay_of(const HpbTimeline *timeline, HpbVisit *visit) {
    if (!visit->replay)
        visit->replay = g_malloc0(timeline->class->replay_size);
    return visit->replay;
}

/* Reads only what the first run left, so it may work in any thread. */
static void make_visit(const HpbTimeline *timeline, HpbVisit *visit, guint position, guint step) {
    static gsize serial;
    const HpbScript *script = timeline->source->script;
    HpbSnapshot *snapshot = &visit->snapshot;
    snapshot_clear(snapshot);
    if (position)
        *(snapshot->op = g_new(HpbOp, 1)) = hpb_script_op(script, position - 1);
    snapshot->moment = (HpbMoment){.names = script->names,
                                   .graph = timeline->graph,
                                   .position = position,
                                   .op = snapshot->op,
                                   .step.kind = HPB_STEP_DONE,
                                   .serial = (guint64)g_atomic_pointer_add(&serial, 1) + 1};
    timeline->class->seek(timeline->source, replay_of(timeline, visit), step, snapshot);
    snapshot->moment.heap = snapshot->heap;
    snapshot->moment.survey = snapshot->survey;
}

static bool is_at(const HpbTimeline *timeline, guint position, guint step) {
    const HpbMoment *moment = &timeline->now.snapshot.moment;
    return timeline->now.snapshot.survey &&
           moment->position == MIN(position, timeline->source->length) &&
           moment->step_index == MIN(step, MAX(moment->n_steps, 1) - 1);
}

const HpbMoment *hpb_timeline_seek(HpbTimeline *timeline, guint position, guint step) {
    if (!is_at(timeline, position, step))
        make_visit(timeline, &timeline->now, MIN(position, timeline->source->length), step);
    return &timeline->now.snapshot.moment;
}

const HpbMoment *hpb_timeline_moment(HpbTimeline *timeline) {
    return timeline->now.snapshot.survey
               ? &timeline->now.snapshot.moment
               : hpb_timeline_seek(timeline, timeline->source->length, HPB_WHOLE_OP);
}

/* A seek to an operation's first step, with another moment in use, needs the most at once. */
void hpb_timeline_prepare_seeks(HpbTimeline *timeline) {
    if (timeline->source->seek_time < SLOW_MICROSECONDS / 2 || timeline->source->script->text ||
        timeline->keeps_pages)
        return;
    timeline->keeps_pages = true;
    hpb_table_memory_keep(TRUE);
    guint position = hpb_timeline_moment(timeline)->position;
    HpbVisit trial = {.replay = timeline->now.replay};
    make_visit(timeline, &trial, position, 0);
    snapshot_clear(&trial.snapshot);
}

void hpb_timeline_set_slow_seek_time(HpbTimeline *timeline, gint64 microseconds) {
    timeline->slow_seek_time = microseconds;
}

/* The visit takes the replay with it, since the next moment is most often a near one. */
HpbVisit *hpb_visit_new(HpbTimeline *timeline, guint position, guint step) {
    if (timeline->source->seek_time < timeline->slow_seek_time || is_at(timeline, position, step))
        return NULL;
    HpbVisit *visit = g_new(HpbVisit, 1);
    *visit = (HpbVisit){
        g_atomic_rc_box_acquire(timeline),
        g_steal_pointer(&timeline->now.replay),
        {.moment = {.position = MIN(position, timeline->source->length), .step_index = step}}};
    return visit;
}

void hpb_visit_make(HpbVisit *visit) {
    make_visit(visit->timeline, visit, visit->snapshot.moment.position,
               visit->snapshot.moment.step_index);
}

void hpb_visit_adopt(HpbVisit *visit) {
    HpbVisit old = visit->timeline->now;
    old.timeline = visit->timeline;
    visit->timeline->now = *visit;
    *visit = old;
}

void hpb_visit_free(HpbVisit *visit) {
    visit_clear(visit->timeline, visit);
    hpb_timeline_free(visit->timeline);
    g_free(visit);
}

GPtrArray *hpb_timeline_sentences(HpbTimeline *timeline, guint most) {
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    GPtrArray *sentences = g_ptr_array_new_with_free_func(g_free);
    if (moment->op && timeline->class->explain)
        timeline->class->explain(timeline->source, replay_of(timeline, &timeline->now),
                                 moment->position, most, sentences);
    else if (moment->op)
        g_ptr_array_add(sentences, hpb_moment_sentence(moment));
    return sentences;
}
