/* Joins the canvases to the model: scenes, clicks, tooltips, keys and words for a screen reader. */
#include "hpb-heap-view.h"

#include "hpb-answer-view.h"
#include "hpb-answer.h"
#include "hpb-charts.h"
#include "hpb-gestures.h"
#include "hpb-light.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define STRIP_HEIGHT 136 /* one row of memory, with its flags and arrows */
#define LOW_VIEW 490     /* under this height, a leading graph needs the strip's room too */

struct _HpbHeapView {
    GtkBox parent_instance;
    HpbModel *model;
    HpbCanvas *memory, *graph, *chart;
    HpbGestures *memory_gestures, *graph_gestures;
    HpbAnswerView *answer;
    HpbLifeView *life;
    GtkWidget *pictures, *whole_button;
    GtkToggleButton *memory_button, *life_button;
    GtkWidget *paned, *memory_pane, *graph_pane, *why;
    GtkLabel *notes, *sentence;
    HpbView view;
    HpbColouring colouring; /* as chosen; only a large run is drawn by it */
    HpbSettings shown_settings;
    bool shows_recorded;
    bool low, presenting, wants_graph, wants_answer;
    bool graph_leads; /* on this machine the graph is the main picture, and memory the second */
};

enum { PROP_GRAPH = 1, PROP_ANSWER, PROP_LIFETIMES };

G_DEFINE_FINAL_TYPE(HpbHeapView, hpb_heap_view, GTK_TYPE_BOX)

static const HpbMoment *moment_of(GtkWidget *owner) {
    return hpb_model_get_moment(HPB_HEAP_VIEW(owner)->model);
}

static bool leads_with_graph(const HpbHeapView *self) {
    return self->wants_graph && self->graph_leads && !hpb_model_has_cells(self->model);
}

static HpbGestures *gestures_of(const HpbHeapView *self, bool graph) {
    return graph ? self->graph_gestures : self->memory_gestures;
}

static const char *gesture_hint(GtkWidget *owner, GtkWidget *canvas, HpbPoint at) {
    const HpbHeapView *self = HPB_HEAP_VIEW(owner);
    return hpb_gestures_hint(gestures_of(self, canvas == GTK_WIDGET(self->graph)), at);
}

static HpbScene *lay_out(GtkWidget *owner, double width, bool graph) {
    HpbView view = HPB_HEAP_VIEW(owner)->view;
    GtkWidget *canvas = GTK_WIDGET(HPB_HEAP_VIEW(owner)->memory);
    view.width = width;
    view.height = width * gtk_widget_get_height(canvas) / MAX(gtk_widget_get_width(canvas), 1);
    view.graph = graph;
    view.no_legend = graph != leads_with_graph(HPB_HEAP_VIEW(owner));
    view.compact = !graph && view.no_legend;
    view.captioned = true;
    view.selection = hpb_model_get_selection(HPB_HEAP_VIEW(owner)->model);
    hpb_gestures_note_layout(gestures_of(HPB_HEAP_VIEW(owner), graph));
    HpbModel *model = HPB_HEAP_VIEW(owner)->model;
    HpbScene *scene = hpb_layout(moment_of(owner), &view);
    hpb_light_caller(scene, moment_of(owner), hpb_timeline_script(hpb_model_get_timeline(model)),
                     hpb_model_get_caller(model));
    return scene;
}

static HpbScene *lay_out_memory(GtkWidget *owner, double width) {
    return lay_out(owner, width, false);
}

static HpbScene *lay_out_graph(GtkWidget *owner, double width) {
    return lay_out(owner, width, true);
}

static void pick(GtkWidget *owner, const HpbRegion *region, int64_t address) {
    hpb_model_select(HPB_HEAP_VIEW(owner)->model,
                     region ? hpb_selection_at(moment_of(owner), region->kind, address)
                            : HPB_NO_SELECTION);
}

static char *describe(GtkWidget *owner, const HpbRegion *region, int64_t address) {
    return hpb_describe(moment_of(owner), region->kind, address);
}

static void magnify(GtkWidget *owner, double factor, int64_t address) {
    HpbHeapView *self = HPB_HEAP_VIEW(owner);
    hpb_view_magnify(&self->view, moment_of(owner)->survey, factor * factor,
                     address < 0 ? hpb_model_get_selection(self->model).address : address);
    hpb_canvas_redraw(self->memory, HPB_REDRAW);
}

static void slide(GtkWidget *owner, double part) {
    hpb_view_slide(&HPB_HEAP_VIEW(owner)->view, moment_of(owner)->survey, part);
    hpb_canvas_redraw(HPB_HEAP_VIEW(owner)->memory, HPB_REDRAW);
}

static HpbScene *lay_out_chart(GtkWidget *owner, double width) {
    return hpb_time_chart(hpb_model_get_timeline(HPB_HEAP_VIEW(owner)->model),
                          moment_of(owner)->position, width, 132);
}

static void scrub(GtkWidget *owner, const HpbRegion *region, int64_t position) {
    if (region)
        hpb_model_seek(HPB_HEAP_VIEW(owner)->model, (guint)position, HPB_WHOLE_OP);
}

static char *hint(HpbHeapView *self) {
    if (hpb_timeline_length(hpb_model_get_timeline(self->model)))
        return g_strdup(
            _("This is the heap at the start. Play, or step forward, to see what happens."));
    if (hpb_model_get_lab(self->model))
        return g_strdup(_("Press Allocate to call it, or Test to look for faults."));
    return g_strdup(
        hpb_model_has_cells(self->model)
            ? _("Every cell is on Free. Press Insert to take one, or open an example.")
            : _("The heap is empty. Press Allocate to take a block, or open an example."));
}

/* Returns what is said at a trace's peak, owned by the caller; elsewhere NULL. */
static char *peak_sentence(HpbHeapView *self) {
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    int64_t blocks = moment->metrics.live_blocks;
    if (!moment->op || moment->position != hpb_model_get_peak(self->model) ||
        moment->step.kind != HPB_STEP_DONE)
        return NULL;
    return g_strdup_printf(HPB_PLURAL("This is the program’s peak: %s in %jd block.",
                                      "This is the program’s peak: %s in %jd blocks.", blocks),
                           hpb_in_bytes(moment->metrics.live_requested).text, blocks);
}

static void update_why(HpbHeapView *self) {
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    bool recorded = moment->op && hpb_model_is_recorded(self->model);
    gtk_widget_set_visible(self->why, (moment->n_steps > 1 || recorded) && !self->presenting);
    gtk_widget_set_tooltip_text(
        self->why,
        recorded ? _("A log does not tell why. Choose a simulated allocator to see its steps.")
                 : _("Play this operation step by step"));
}

static void update_words(HpbHeapView *self) {
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    HpbTimeline *timeline = hpb_model_get_timeline(self->model);
    g_autofree char *told = moment->op ? hpb_moment_sentence(moment) : hint(self);
    bool done = moment->step.kind == HPB_STEP_DONE, empty = hpb_timeline_length(timeline) == 0;
    bool stops =
        done && hpb_timeline_halted(timeline) && moment->position == hpb_timeline_length(timeline);
    g_autofree char *peak = peak_sentence(self),
                    *sentence = g_strconcat(peak ? peak : "", peak ? " " : "", told,
                                            stops ? " " : NULL, _("The run stops here."), NULL);
    const char *about = hpb_model_get_machine(self->model)->note;
    hpb_label_show(self->sentence, sentence);
    hpb_label_show(self->notes, empty && *about ? about : NULL);
    hpb_widget_style(GTK_WIDGET(self->sentence), "warning-text",
                     done && moment->result.status == HPB_STATUS_FAILED);
    hpb_widget_style(GTK_WIDGET(self->sentence), "error-text",
                     done && moment->result.status == HPB_STATUS_ERROR);
    update_why(self);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->memory),
                                   GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, sentence, -1);
}

/* A screen reader speaks the focused widget's name when it changes. */
static void update_name(HpbHeapView *self, bool stepped) {
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    int64_t address = hpb_model_get_selection(self->model).address;
    g_autofree char *selected =
        address < 0
            ? NULL
            : hpb_describe(moment,
                           hpb_model_has_cells(self->model) ? HPB_REGION_CELL : HPB_REGION_HEAP,
                           address);
    g_autofree char *detail = g_strjoin(
        " ", stepped || !selected ? gtk_label_get_text(self->sentence) : "", selected, NULL);
    g_autofree char *name = g_strdup_printf(_("Heap drawing. %s"), g_strchug(detail));
    g_autofree char *graph_name = g_strdup_printf(_("Object graph. %s"), detail);
    hpb_widget_name(GTK_WIDGET(self->memory), name);
    hpb_widget_name(GTK_WIDGET(self->graph), graph_name);
    g_autofree char *answer_name =
        g_strdup_printf(_("Worked answer. %s"), gtk_label_get_text(self->sentence));
    hpb_widget_name(GTK_WIDGET(hpb_answer_view_get_canvas(self->answer)), answer_name);
}

static bool is_trace(const HpbHeapView *self) {
    return hpb_timeline_script(hpb_model_get_timeline(self->model))->recording;
}

HpbLifeView *hpb_heap_view_get_lifetimes(HpbHeapView *self) {
    return gtk_toggle_button_get_active(self->life_button) && is_trace(self) ? self->life : NULL;
}

GtkWidget *hpb_heap_view_get_picture(HpbHeapView *self) {
    return hpb_heap_view_get_lifetimes(self) ? GTK_WIDGET(self->life)
                                             : GTK_WIDGET(hpb_heap_view_get_canvas(self));
}

bool hpb_heap_view_shows_answer(HpbHeapView *self) {
    return self->wants_answer && !hpb_heap_view_get_lifetimes(self) && !self->presenting &&
           hpb_model_get_moment(self->model)->step.kind == HPB_STEP_DONE;
}

/* The leading picture gets the larger part. Memory under a graph is a strip; a graph goes beside
 * memory if the window is wide or low. This waits for a frame in which the view has a size. */
static gboolean place_divider(GtkWidget *paned, GdkFrameClock *clock, gpointer data) {
    HpbHeapView *self = data;
    int width = gtk_widget_get_width(paned), height = gtk_widget_get_height(paned);
    if (!self->model || width == 0)
        return self->model != NULL;
    bool beside = !self->graph_leads && (width > 1100 || height < 480);
    GtkOrientation orientation = beside ? GTK_ORIENTATION_HORIZONTAL : GTK_ORIENTATION_VERTICAL;
    if (orientation != gtk_orientable_get_orientation(GTK_ORIENTABLE(paned))) {
        /* GTK would scale a position that is set now from the old side's length to the new. */
        gtk_orientable_set_orientation(GTK_ORIENTABLE(paned), orientation);
        return G_SOURCE_CONTINUE;
    }
    gtk_paned_set_shrink_end_child(GTK_PANED(paned), self->graph_leads);
    gtk_paned_set_resize_end_child(GTK_PANED(paned), !self->graph_leads);
    gtk_paned_set_position(GTK_PANED(paned),
                           !self->graph_leads ? (beside ? width * 55 : height * 62) / 100
                           : self->low        ? height
                                              : height - MAX(STRIP_HEIGHT, height * 26 / 100));
    return G_SOURCE_REMOVE;
}

static void on_panes_resized(HpbHeapView *self) {
    bool low = gtk_widget_get_height(GTK_WIDGET(self)) < LOW_VIEW;
    if (low != self->low && self->graph_leads)
        gtk_widget_add_tick_callback(self->paned, place_divider, self, NULL);
    self->low = low;
}

/* Puts the leading picture first. */
static void order_panes(HpbHeapView *self) {
    GtkPaned *paned = GTK_PANED(self->paned);
    g_autoptr(GtkWidget) first =
        g_object_ref(self->graph_leads ? self->graph_pane : self->memory_pane);
    g_autoptr(GtkWidget) second =
        g_object_ref(self->graph_leads ? self->memory_pane : self->graph_pane);
    GtkRoot *root = gtk_widget_get_root(self->paned);
    bool focused = root && gtk_widget_get_focus_child(self->paned);
    if (focused)
        gtk_root_set_focus(root, NULL);
    gtk_paned_set_start_child(paned, NULL);
    gtk_paned_set_end_child(paned, second);
    gtk_paned_set_start_child(paned, first);
    if (focused)
        gtk_widget_grab_focus(GTK_WIDGET(self->memory));
    gtk_widget_add_tick_callback(self->paned, place_divider, self, NULL);
}

/* The keyboard's focus goes from one main picture to the next. */
static void update_panes(HpbHeapView *self) {
    GtkWidget *focused = gtk_widget_get_focus_child(GTK_WIDGET(self));
    bool answers = hpb_heap_view_shows_answer(self);
    bool graph = self->wants_graph && !hpb_model_has_cells(self->model) &&
                 !hpb_model_is_recorded(self->model);
    bool toggles = graph != gtk_widget_get_visible(self->graph_pane);
    bool lifetimes = hpb_heap_view_get_lifetimes(self);
    bool moves = focused == (answers ? self->paned : GTK_WIDGET(self->answer)) ||
                 focused == (lifetimes ? self->paned : GTK_WIDGET(self->life)) ||
                 (toggles && focused == self->paned);
    if (toggles) {
        gtk_widget_add_tick_callback(self->paned, place_divider, self, NULL);
        hpb_canvas_redraw(self->memory, HPB_REDRAW_AFRESH);
    }
    gtk_widget_set_visible(self->graph_pane, graph);
    gtk_widget_set_visible(self->paned, !answers && !lifetimes);
    gtk_widget_set_visible(GTK_WIDGET(self->life), lifetimes);
    gtk_widget_set_visible(self->whole_button, lifetimes);
    gtk_widget_set_visible(self->pictures, is_trace(self) && !self->presenting);
    gtk_widget_set_visible(GTK_WIDGET(self->chart), hpb_model_is_large(self->model) && !lifetimes);
    gtk_widget_set_visible(GTK_WIDGET(self->answer), answers);
    if (moves)
        gtk_widget_grab_focus(hpb_heap_view_get_picture(self));
}

static void on_life_button(HpbHeapView *self) {
    update_panes(self);
    g_object_notify(G_OBJECT(self), "lifetimes");
}

static void want(HpbHeapView *self, bool graph, bool answer) {
    self->wants_graph = graph;
    self->wants_answer = answer;
    update_panes(self);
    g_object_notify(G_OBJECT(self), "graph");
    g_object_notify(G_OBJECT(self), "answer");
}

/* A graph that the user asked for stays; one that came with a machine leaves with it. */
static void choose_opening_view(HpbHeapView *self, bool graph_led) {
    bool answer = !hpb_model_is_large(self->model) && !hpb_model_get_lab(self->model) &&
                  !hpb_timeline_script(hpb_model_get_timeline(self->model))->has_notes &&
                  hpb_answer_suits(hpb_model_get_timeline(self->model)) &&
                  hpb_answer_view_has_answer(self->answer);
    want(self, !answer && (self->graph_leads || (self->wants_graph && !graph_led)), answer);
}

static void on_model_changed(HpbHeapView *self, HpbChanged what) {
    if (!(what & (HPB_CHANGED_MOMENT | HPB_CHANGED_SELECTION)))
        return;
    HpbSettings settings = *hpb_timeline_settings(hpb_model_get_timeline(self->model));
    settings.transcript = NULL; /* each run of a user's allocator has its own */
    bool afresh = (what & HPB_CHANGED_DOCUMENT) ||
                  !hpb_settings_equal(&settings, &self->shown_settings) ||
                  self->shows_recorded != hpb_model_is_recorded(self->model);
    HpbRedraw how = afresh                      ? HPB_REDRAW_AFRESH
                    : what & HPB_CHANGED_MOMENT ? HPB_REDRAW_ANIMATED
                                                : HPB_REDRAW;
    int64_t selected = hpb_model_get_selection(self->model).address;
    self->shown_settings = settings;
    self->shows_recorded = hpb_model_is_recorded(self->model);
    self->view.colouring = hpb_model_is_large(self->model) ? self->colouring : HPB_COLOUR_BY_STATE;
    if (afresh)
        self->view.from = self->view.to = 0;
    if ((what & HPB_CHANGED_SELECTION) && selected >= 0 && self->view.from < self->view.to) {
        const HpbBlock *block = hpb_model_get_selected_block(self->model);
        int64_t span = self->view.to - self->view.from;
        if (block &&
            (block->address + block->size <= self->view.from || block->address >= self->view.to))
            slide(GTK_WIDGET(self), (double)(selected - self->view.from) / (double)span - 0.5);
    }
    if (what & HPB_CHANGED_MOMENT)
        update_words(self);
    update_name(self, what & HPB_CHANGED_MOMENT);
    bool graph_led = self->graph_leads;
    self->graph_leads =
        settings.report == HPB_REPORT_OBJECTS && !hpb_model_is_recorded(self->model);
    if (self->graph_leads != graph_led)
        order_panes(self);
    if (what & HPB_CHANGED_DOCUMENT)
        choose_opening_view(self, graph_led);
    else
        update_panes(self);
    const HpbStep *step = &hpb_model_get_moment(self->model)->step;
    bool follows = (what & HPB_CHANGED_MOMENT) && is_trace(self) && step->size;
    hpb_canvas_follow(self->memory, follows ? step->address : -1);
    hpb_canvas_redraw(self->memory, how);
    hpb_canvas_redraw(self->graph, how);
    hpb_canvas_redraw(self->chart, HPB_REDRAW);
}

static gboolean on_key(GtkEventControllerKey *controller, guint key, guint code,
                       GdkModifierType state, HpbHeapView *self) {
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    HpbSelection selection = hpb_model_get_selection(self->model);
    int distance = hpb_key_distance(key);
    bool in_graph = gtk_widget_is_focus(GTK_WIDGET(self->graph));
    if (self->presenting || (state & (GDK_CONTROL_MASK | GDK_ALT_MASK)) ||
        gtk_widget_is_focus(self->paned)) /* the divider has keys of its own */
        return FALSE;
    if (hpb_gestures_press_key(gestures_of(self, in_graph), key, state))
        return TRUE;
    if (!distance && (key != GDK_KEY_Escape || selection.address < 0))
        return FALSE;
    selection = distance ? hpb_selection_step(moment, selection, distance) : HPB_NO_SELECTION;
    hpb_canvas_reveal(self->memory, selection.address);
    hpb_canvas_reveal(self->graph, selection.address);
    hpb_model_select(self->model, selection);
    return TRUE;
}

void hpb_heap_view_set_model(HpbHeapView *self, HpbModel *model) {
    static const HpbCanvasSource memory = {lay_out_memory, pick,  describe,
                                           magnify,        slide, .hint = gesture_hint},
                                 graph = {lay_out_graph, pick, describe, .hint = gesture_hint},
                                 chart = {lay_out_chart, scrub, .scrubs = true};
    self->model = g_object_ref(model);
    self->answer = hpb_answer_view_new(model); /* first, so that it hears of a change first */
    self->life = hpb_life_view_new(model);
    gtk_box_insert_child_after(GTK_BOX(self), GTK_WIDGET(self->answer), self->pictures);
    gtk_box_insert_child_after(GTK_BOX(self), GTK_WIDGET(self->life), self->pictures);
    g_signal_connect_swapped(self->life_button, "toggled", G_CALLBACK(on_life_button), self);
    self->memory_gestures = hpb_gestures_new(GTK_WIDGET(self), self->memory, model, false);
    self->graph_gestures = hpb_gestures_new(GTK_WIDGET(self), self->graph, model, true);
    hpb_canvas_set_source(self->memory, &memory, GTK_WIDGET(self));
    hpb_canvas_set_source(self->chart, &chart, GTK_WIDGET(self));
    hpb_canvas_set_largest_scale(self->chart, 1);
    hpb_canvas_set_source(self->graph, &graph, GTK_WIDGET(self));
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_DOCUMENT | HPB_CHANGED_MOMENT);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
    HpbHeapView *self = HPB_HEAP_VIEW(object);
    bool wanted = g_value_get_boolean(value);
    if (id == PROP_LIFETIMES || wanted)
        gtk_toggle_button_set_active(
            id == PROP_LIFETIMES && wanted ? self->life_button : self->memory_button, TRUE);
    if (id == PROP_GRAPH)
        want(self, wanted, self->wants_answer && !wanted);
    else if (id == PROP_ANSWER)
        want(self, wanted ? false : self->wants_graph || self->graph_leads, wanted);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
    const HpbHeapView *self = HPB_HEAP_VIEW(object);
    g_value_set_boolean(value, id == PROP_LIFETIMES
                                   ? gtk_toggle_button_get_active(self->life_button)
                               : id == PROP_GRAPH ? self->wants_graph
                                                  : self->wants_answer);
}

void hpb_heap_view_set_colouring(HpbHeapView *self, HpbColouring colouring) {
    self->view.colouring = self->colouring = colouring;
    hpb_canvas_redraw(self->memory, HPB_REDRAW_AFRESH);
}

void hpb_heap_view_present(HpbHeapView *self, bool presenting) {
    self->presenting = presenting;
    hpb_gestures_enable(self->memory_gestures, !presenting);
    hpb_gestures_enable(self->graph_gestures, !presenting);
    hpb_widget_style(GTK_WIDGET(self), "presenting", presenting);
    /* GTK may measure the window before it sees the new style, and mix old sizes with new. */
    gtk_widget_queue_resize(GTK_WIDGET(self->notes));
    gtk_widget_queue_resize(GTK_WIDGET(self->sentence));
    hpb_canvas_set_largest_scale(self->memory, presenting ? 2.6 : 1.6);
    hpb_canvas_set_largest_scale(self->graph, presenting ? 2.6 : 1.6);
    update_words(self);
    update_panes(self);
    gtk_widget_grab_focus(hpb_heap_view_get_picture(self));
}

HpbView hpb_heap_view_get_view(HpbHeapView *self) {
    HpbView view = self->view;
    view.graph = leads_with_graph(self) && !hpb_heap_view_get_lifetimes(self);
    view.life_range = hpb_life_view_get_chart(self->life).range;
    view.caller = hpb_model_get_caller(self->model);
    return view;
}

HpbCanvas *hpb_heap_view_get_canvas(HpbHeapView *self) {
    return hpb_heap_view_shows_answer(self) ? hpb_answer_view_get_canvas(self->answer)
           : leads_with_graph(self)         ? self->graph
                                            : self->memory;
}

static void dispose(GObject *object) {
    g_clear_pointer(&HPB_HEAP_VIEW(object)->memory_gestures, hpb_gestures_free);
    g_clear_pointer(&HPB_HEAP_VIEW(object)->graph_gestures, hpb_gestures_free);
    hpb_let_go(&HPB_HEAP_VIEW(object)->model, GTK_WIDGET(object));
    G_OBJECT_CLASS(hpb_heap_view_parent_class)->dispose(object);
}

static void hpb_heap_view_class_init(HpbHeapViewClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    G_OBJECT_CLASS(class)->set_property = set_property;
    G_OBJECT_CLASS(class)->get_property = get_property;
    g_object_class_install_property(
        G_OBJECT_CLASS(class), PROP_GRAPH,
        g_param_spec_boolean("graph", NULL, NULL, FALSE, G_PARAM_READWRITE));
    g_object_class_install_property(
        G_OBJECT_CLASS(class), PROP_ANSWER,
        g_param_spec_boolean("answer", NULL, NULL, FALSE, G_PARAM_READWRITE));
    g_object_class_install_property(
        G_OBJECT_CLASS(class), PROP_LIFETIMES,
        g_param_spec_boolean("lifetimes", NULL, NULL, FALSE, G_PARAM_READWRITE));
    g_type_ensure(HPB_TYPE_CANVAS);
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-heap-view.ui");
    HPB_BIND(HpbHeapView, memory_pane, pictures, whole_button, memory_button, life_button);
    HPB_BIND(HpbHeapView, memory, graph, paned, graph_pane, why, notes, sentence, chart);
}

static void hpb_heap_view_init(HpbHeapView *self) {
    GtkEventController *keys = gtk_event_controller_key_new();
    self->view = hpb_view(HPB_EXPORT_WIDTH);
    self->view.memory_alone = true;
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), self);
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    gtk_widget_add_controller(self->paned, keys);
    g_signal_connect_object(self->paned, "notify::max-position", G_CALLBACK(on_panes_resized), self,
                            G_CONNECT_SWAPPED);
}
