/* Keeps a run's object graph: of the whole run if that is small, and else of the latest moment. */
#include "hpb-run-graph.h"

#define MOST_OPERATIONS 1000
#define MOST_BLOCKS_SURVEYED 200000

struct HpbRunGraph {
    const HpbSurveySource *source;
    GMutex lock;
    HpbObjectGraph *graph; /* may be NULL; until `begun`, it is an earlier run's */
    bool begun, whole;
};

HpbRunGraph *hpb_run_graph_new(const HpbSurveySource *source) {
    HpbRunGraph *self = g_new0(HpbRunGraph, 1);
    self->source = source;
    g_mutex_init(&self->lock);
    return self;
}

void hpb_run_graph_free(HpbRunGraph *self) {
    if (!self)
        return;
    g_mutex_clear(&self->lock);
    g_free(self->graph);
    g_free(self);
}

static HpbObjectGraph *graph_new(void) {
    HpbObjectGraph *graph = g_new0(HpbObjectGraph, 1);
    graph->n_nodes = 1;
    return graph;
}

static HpbObjectGraph *graph_copy(const HpbObjectGraph *graph) {
    return g_memdup2(graph, sizeof *graph);
}

void hpb_run_graph_follow(HpbRunGraph *self, HpbRunGraph *earlier) {
    const char *text = self->source->script->text, *old = earlier->source->script->text;
    if (!text || !old || !(g_str_has_prefix(text, old) || g_str_has_prefix(old, text)))
        return;
    g_mutex_lock(&earlier->lock);
    g_autofree HpbObjectGraph *graph = earlier->graph ? graph_copy(earlier->graph) : NULL;
    g_mutex_unlock(&earlier->lock);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    if (!self->graph)
        self->graph = g_steal_pointer(&graph);
}

/* Runs the script again, and returns all that it ever holds; or NULL if that is too much. */
static HpbObjectGraph *gather_run(const HpbSurveySource *source) {
    if (source->length > MOST_OPERATIONS)
        return NULL;
    g_autofree HpbObjectGraph *graph = graph_new();
    g_autoptr(HpbHeap) heap = hpb_heap_new(&source->settings);
    for (guint position = 0, surveyed = 0;; position++) {
        g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
        hpb_object_graph_add(graph, survey, source->script->names, NULL);
        surveyed += survey->n_blocks;
        if (graph->overflows || graph->nodes[0].has_more || surveyed > MOST_BLOCKS_SURVEYED)
            return NULL;
        if (position == source->length)
            return g_steal_pointer(&graph);
        HpbResult result;
        hpb_script_apply(source->script, position, heap, &result);
    }
}

/* Takes `graph`. */
static void adopt(HpbRunGraph *self, HpbObjectGraph *graph) {
    hpb_object_graph_arrange(graph, self->graph);
    g_free(self->graph);
    self->graph = graph;
}

static bool has_objects_of(const HpbObjectGraph *graph, const HpbObjectGraph *other) {
    for (int i = 1; i < other->n_nodes; i++)
        if (hpb_object_graph_find(graph, other->nodes[i].id) < 0)
            return false;
    return true;
}

/* Even the whole run's graph may lack something, if it exists only within one operation. */
static void update(HpbRunGraph *self, const HpbSurvey *survey, const HpbBlock *selected) {
    const HpbNames *names = self->source->script->names;
    g_autofree HpbObjectGraph *wider = self->begun ? graph_copy(self->graph) : NULL;
    bool lacking = !wider || hpb_object_graph_add(wider, survey, names, selected);
    if (self->whole && wider && !wider->overflows) {
        if (lacking)
            adopt(self, g_steal_pointer(&wider));
        return;
    }
    self->whole = false;
    g_autofree HpbObjectGraph *present = graph_new();
    hpb_object_graph_add(present, survey, names, selected);
    if (lacking || present->n_arrows > self->graph->n_arrows ||
        (wider->overflows && !present->overflows) || !has_objects_of(self->graph, present))
        adopt(self, g_steal_pointer(&present));
}

HpbObjectGraph *hpb_run_graph_at(const HpbMoment *moment, const HpbSurvey *survey,
                                 const HpbBlock *selected) {
    HpbRunGraph *self = moment->graph;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    HpbObjectGraph *all = self->begun ? NULL : gather_run(self->source);
    if (all) {
        adopt(self, all);
        self->begun = self->whole = true;
    }
    update(self, survey, selected);
    self->begun = true;
    return graph_copy(self->graph);
}
