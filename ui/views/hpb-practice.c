/* Asks the questions, takes answers by click or by key, and explains the wrong ones. */
#include "hpb-practice.h"

#include "hpb-call-text.h"
#include "hpb-canvas.h"
#include "hpb-exercise.h"
#include "hpb-layout.h"
#include "hpb-question.h"
#include "hpb-reach.h"
#include "hpb-widgets.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

typedef enum { ASKING, RIGHT, WRONG, FINISHED } Stage;

struct _HpbPractice {
    GtkBox parent_instance;
    HpbCanvas *canvas;
    GtkLabel *score, *rules, *statement, *question, *help, *verdict, *explanation;
    GtkEditable *answer;
    GtkWidget *check, *again, *next;
    const HpbMachine *machine;
    bool stands_in; /* for a recorded layout, which has no rules */
    HpbTimeline *timeline;
    GArray *questions;
    guint index, right, answered;
    Stage stage;
    HpbSelection cursor;
    int64_t chosen; /* the free block picked for an allocation */
};

G_DEFINE_FINAL_TYPE(HpbPractice, hpb_practice, GTK_TYPE_BOX)

static const HpbQuestion *question_of(HpbPractice *self) {
    return &g_array_index(self->questions, HpbQuestion, self->index);
}

/* Returns whether the next question is on the same operation, whose outcome must then stay hidden.
 */
static bool has_sequel(HpbPractice *self) {
    return self->index + 1 < self->questions->len &&
           question_of(self)[1].position == question_of(self)->position;
}

static const HpbMoment *moment_of(HpbPractice *self) { return hpb_timeline_moment(self->timeline); }

static GArray *typed_answer(HpbPractice *self, GError **error) {
    return hpb_answer_parse(question_of(self), gtk_editable_get_text(self->answer), moment_of(self),
                            error);
}

static HpbScene *lay_out(GtkWidget *owner, double width) {
    HpbPractice *self = HPB_PRACTICE(owner);
    HpbView view = hpb_view(width);
    bool asking = self->stage == ASKING;
    g_autoptr(GArray) picked =
        asking && hpb_asks_for_objects(question_of(self)->kind) ? typed_answer(self, NULL) : NULL;
    view.graph = self->questions->len && question_of(self)->on_graph;
    view.plain = asking || (self->stage == RIGHT && has_sequel(self));
    view.hides_garbage = asking || has_sequel(self);
    view.selection = asking ? self->cursor : HPB_NO_SELECTION;
    view.picked = picked;
    return hpb_layout(moment_of(self), &view);
}

static void toggle_number(HpbPractice *self, int64_t number) {
    g_autoptr(GArray) typed = typed_answer(self, NULL);
    g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(int64_t));
    for (guint i = 0; typed && i < typed->len; i++)
        if (g_array_index(typed, int64_t, i) != number)
            g_array_append_val(numbers, g_array_index(typed, int64_t, i));
    if (!typed || !hpb_answer_holds(typed, number))
        g_array_append_val(numbers, number);
    g_autofree char *text = hpb_answer_text(question_of(self), numbers);
    gtk_editable_set_text(self->answer, numbers->len ? text : "");
}

/* Takes the block or cell under the cursor as part of the answer. */
static void pick_cursor(HpbPractice *self) {
    const HpbBlock *block = hpb_survey_at(moment_of(self)->survey, self->cursor.address);
    HpbQuestionKind kind = question_of(self)->kind;
    uint32_t hole = block ? hpb_heap_hole_at(moment_of(self)->heap, block->address) : 0;
    g_autofree char *cell = g_strdup_printf("%jd", self->cursor.address),
                    *hole_text = g_strdup_printf("%s %u", _("Hole"), hole);
    if (kind == HPB_ASK_POINTER)
        self->chosen = self->cursor.address;
    else if (kind == HPB_ASK_CELL && self->cursor.address > 0)
        gtk_editable_set_text(self->answer, cell);
    else if (kind == HPB_ASK_HOLE && hole)
        gtk_editable_set_text(self->answer, hole_text);
    else if (kind == HPB_ASK_FREE_LIST && block)
        toggle_number(self, block->address);
    else if (hpb_asks_for_objects(kind) && block && block->state == HPB_BLOCK_USED)
        toggle_number(self, block->address + moment_of(self)->survey->settings->header);
    hpb_canvas_redraw(self->canvas, HPB_REDRAW);
}

static void pick(GtkWidget *owner, const HpbRegion *region, int64_t address) {
    HpbPractice *self = HPB_PRACTICE(owner);
    if (self->stage != ASKING)
        return;
    self->cursor =
        region ? hpb_selection_at(moment_of(self), region->kind, address) : HPB_NO_SELECTION;
    pick_cursor(self);
    hpb_practice_focus(self);
}

/* A screen reader is told what the picture shows of a block, and no more. */
static void name_cursor(HpbPractice *self) {
    const HpbMoment *moment = moment_of(self);
    g_autofree char *words = self->cursor.address < 0
                                 ? g_strdup("")
                                 : hpb_describe_plainly(moment, self->cursor.address);
    g_autofree char *name = g_strdup_printf(_("Heap drawing. %s"), words);
    hpb_widget_name(GTK_WIDGET(self->canvas), name);
}

static gboolean on_canvas_key(HpbPractice *self, guint key, guint code, GdkModifierType state) {
    if (self->stage != ASKING ||
        (!hpb_key_distance(key) && key != GDK_KEY_space && key != GDK_KEY_Return))
        return FALSE;
    if (hpb_key_distance(key))
        self->cursor = hpb_selection_step(moment_of(self), self->cursor, hpb_key_distance(key));
    else
        pick_cursor(self);
    name_cursor(self);
    hpb_canvas_redraw(self->canvas, HPB_REDRAW);
    return TRUE;
}

/* The main window's shortcuts would act on the hidden document, or show its answers. */
static gboolean on_key(GtkEventControllerKey *controller, guint key, guint code,
                       GdkModifierType state) {
    bool passes = key == GDK_KEY_q || key == GDK_KEY_w || key == GDK_KEY_F1 || key == GDK_KEY_F3;
    return !passes && ((state & GDK_CONTROL_MASK) || (key >= GDK_KEY_F1 && key <= GDK_KEY_F12));
}

void hpb_practice_focus(HpbPractice *self) {
    if (!gtk_widget_get_root(GTK_WIDGET(self)))
        return;
    if (self->stage == ASKING) {
        gtk_entry_grab_focus_without_selecting(GTK_ENTRY(self->answer));
        gtk_editable_set_position(self->answer, -1);
    } else {
        gtk_widget_grab_focus(self->stage == RIGHT ? self->next : self->again);
    }
}

static void enter_stage(HpbPractice *self, Stage stage, const char *verdict,
                        const char *explanation) {
    g_autofree char *score = g_strdup_printf(_("Question %u of %u · score %u of %u"),
                                             MIN(self->index + 1, self->questions->len),
                                             self->questions->len, self->right, self->answered);
    self->stage = stage;
    gtk_label_set_text(self->score, score);
    hpb_label_show(self->verdict, verdict);
    hpb_label_show(self->explanation, explanation);
    hpb_widget_style(GTK_WIDGET(self->verdict), "error-text", stage == WRONG || stage == ASKING);
    gtk_widget_set_visible(GTK_WIDGET(self->help), stage == ASKING);
    gtk_widget_set_visible(self->again, stage == WRONG || stage == FINISHED);
    gtk_widget_set_visible(self->next, stage == WRONG || stage == RIGHT);
    gtk_widget_set_sensitive(GTK_WIDGET(self->answer), TRUE);
    hpb_practice_focus(self);
    gtk_widget_set_sensitive(GTK_WIDGET(self->answer), stage == ASKING);
    gtk_widget_set_visible(self->check, stage == ASKING);
    gtk_accessible_update_property(GTK_ACCESSIBLE(stage == RIGHT ? self->next : self->again),
                                   GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, verdict ? verdict : "", -1);
    hpb_canvas_redraw(self->canvas, HPB_REDRAW_ANIMATED);
}

static void show_rules(HpbPractice *self, const char *rules) {
    g_autofree char *caveat = g_strdup_printf(
        _("A recorded layout has no rules to ask about, so these questions are on “%s”."),
        self->machine->title);
    g_autofree char *both = g_strjoin(" ", caveat, rules, NULL);
    gtk_label_set_text(self->rules, self->stands_in ? both : rules);
}

static void ask(HpbPractice *self) {
    static const char *const helps[] = {
        [HPB_ASK_POINTER] =
            N_("Click the block that will be chosen and type the address, or null."),
        [HPB_ASK_CELL] = N_("Click the cell or type its number, or null."),
        [HPB_ASK_TOP] = N_("Type the address."),
        [HPB_ASK_FREE_LIST] = N_("Click the blocks in order or type their addresses, or none."),
        [HPB_ASK_NEXT_ROW] = N_("Change the row to what it will be."),
        [HPB_ASK_SURVIVORS] = N_("Click the objects or type their labels, or none."),
        [HPB_ASK_GARBAGE] = N_("Click the objects or type their labels, or none."),
        [HPB_ASK_GREY] = N_("Click the objects or type their labels, or none."),
        [HPB_ASK_ORDER] = N_("Click the objects in order or type their labels."),
        [HPB_ASK_COUNTS] = N_("Change the row to what it will be."),
        [HPB_ASK_HOLES_FREE] = N_("Change the row to what it will be."),
        [HPB_ASK_HOLE] = N_("Click the hole or type its number, or wait."),
        [HPB_ASK_BLOCK_SIZE] = N_("Type the size."),
        [HPB_ASK_HEADER] = N_("Type the value, starting with 0x."),
    };
    const HpbQuestion *question = question_of(self);
    const HpbMoment *before =
        hpb_timeline_seek(self->timeline, question->position - 1, HPB_WHOLE_OP);
    HpbOp op = hpb_script_op(hpb_timeline_script(self->timeline), question->position - 1);
    g_autofree char *statement = hpb_call_text(&op, before->names);
    g_autofree char *rules = hpb_quiz_rules(self->questions, before->survey->settings),
                    *spoken = g_strjoin(" ", statement, _(hpb_question_text(question)), NULL);
    g_autoptr(GArray) row =
        question->kind == HPB_ASK_NEXT_ROW || question->kind == HPB_ASK_HOLES_FREE ||
                question->kind == HPB_ASK_COUNTS
            ? hpb_answer_from(question->kind, before->survey, before->heap, NULL)
            : NULL;
    g_autofree char *order = question->kind == HPB_ASK_ORDER || question->kind == HPB_ASK_GREY
                                 ? hpb_edge_order_text(before->survey, before->names)
                                 : NULL;
    g_autofree char *help = g_strjoin("\n", _(helps[question->kind]), order, NULL);
    g_autofree char *start = row ? hpb_answer_text(question, row) : NULL;
    self->cursor = HPB_NO_SELECTION;
    self->chosen = HPB_NOWHERE;
    show_rules(self, rules);
    hpb_label_show(self->statement, statement);
    gtk_label_set_text(self->question, _(hpb_question_text(question)));
    gtk_label_set_text(self->help, help);
    gtk_editable_set_text(self->answer, start ? start : "");
    hpb_widget_name(GTK_WIDGET(self->answer), spoken);
    name_cursor(self);
    enter_stage(self, ASKING, NULL, NULL);
}

static void on_check(HpbPractice *self) {
    if (self->stage != ASKING)
        return;
    const HpbQuestion *question = question_of(self);
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) answer = typed_answer(self, &error);
    if (!answer) {
        enter_stage(self, ASKING, error->message, NULL);
        return;
    }
    bool right_block = self->chosen == HPB_NOWHERE || question->block == HPB_NOWHERE ||
                       self->chosen == question->block;
    bool right = right_block && hpb_answer_is_right(question, answer);
    HpbDiagnosis diagnosis = right ? (HpbDiagnosis){HPB_WHOLE_OP}
                                   : hpb_diagnose(self->timeline, question, answer, self->chosen);
    g_autofree char *sentence = right && has_sequel(self)
                                    ? NULL
                                    : hpb_moment_sentence(hpb_timeline_seek(
                                          self->timeline, question->position, diagnosis.step));
    g_autoptr(GString) verdict = g_string_new(
        /* Translators: the answer is correct. */
        right ? _("Right.")
              : _("Not quite. This is the step where your answer parts from the machine."));
    if (diagnosis.slip)
        hpb_say(verdict, _("Likely slip: %s."), _(hpb_slip_name(diagnosis.slip)));
    if (self->answered == self->index) { /* only the first try counts */
        self->answered++;
        self->right += right;
    }
    enter_stage(self, right ? RIGHT : WRONG, verdict->str, sentence);
}

static void begin(HpbPractice *self) {
    self->index = self->right = self->answered = 0;
    hpb_canvas_redraw(self->canvas, HPB_REDRAW_AFRESH);
    if (self->questions->len)
        ask(self);
    else
        enter_stage(self, FINISHED, _("With these settings there is nothing to ask."), NULL);
}

static void on_again(HpbPractice *self) { (self->stage == FINISHED ? begin : ask)(self); }

static void on_next(HpbPractice *self) {
    g_autofree char *result = g_strdup_printf(_("Finished, with %u of %u right at the first try."),
                                              self->right, self->answered);
    if (self->index + 1 < self->questions->len) {
        self->index++;
        ask(self);
    } else {
        hpb_timeline_seek(self->timeline, question_of(self)->position, HPB_WHOLE_OP);
        enter_stage(self, FINISHED, result, NULL);
    }
}

static void take_run(HpbPractice *self, HpbScript *script, HpbSettings settings) {
    g_clear_pointer(&self->questions, g_array_unref);
    hpb_timeline_free(self->timeline);
    self->questions = hpb_questions(script, &settings, HPB_QUIZ_PRACTICE);
    self->timeline = hpb_timeline_new(
        script, &settings,
        &(HpbProgress){
            .limit =
                self->questions->len
                    ? g_array_index(self->questions, HpbQuestion, self->questions->len - 1).position
                    : 1});
}

static void on_another(HpbPractice *self) {
    g_autofree char *text = hpb_exercise_text(self->machine, hpb_timeline_settings(self->timeline),
                                              g_random_int(), 0, NULL);
    g_autoptr(HpbScript) script = hpb_script_parse(text, NULL, NULL);
    take_run(self, script, script->settings);
    begin(self);
}

static void on_typed(HpbPractice *self) { hpb_canvas_redraw(self->canvas, HPB_REDRAW); }

HpbPractice *hpb_practice_new(HpbModel *model) {
    static const HpbCanvasSource source = {lay_out, pick};
    HpbPractice *self = g_object_new(HPB_TYPE_PRACTICE, NULL);
    self->machine = hpb_model_get_machine(model);
    self->stands_in = hpb_model_is_recorded(model);
    take_run(self, hpb_timeline_script(hpb_model_get_timeline(model)),
             *hpb_timeline_settings(hpb_model_get_timeline(model)));
    (self->questions->len ? begin : on_another)(self);
    hpb_canvas_set_source(self->canvas, &source, GTK_WIDGET(self));
    return self;
}

static void finalize(GObject *object) {
    hpb_timeline_free(HPB_PRACTICE(object)->timeline);
    g_array_unref(HPB_PRACTICE(object)->questions);
    G_OBJECT_CLASS(hpb_practice_parent_class)->finalize(object);
}

static void hpb_practice_class_init(HpbPracticeClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-practice.ui");
    HPB_BIND(HpbPractice, canvas, score, rules, statement, question, help, verdict, explanation);
    HPB_BIND(HpbPractice, answer, check, again, next);
    gtk_widget_class_bind_template_callback(widget_class, on_check);
    gtk_widget_class_bind_template_callback(widget_class, on_again);
    gtk_widget_class_bind_template_callback(widget_class, on_next);
    gtk_widget_class_bind_template_callback(widget_class, on_another);
    gtk_widget_class_bind_template_callback(widget_class, on_typed);
}

static void hpb_practice_init(HpbPractice *self) {
    GtkEventController *canvas_keys = gtk_event_controller_key_new(),
                       *keys = gtk_event_controller_key_new();
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_swapped(canvas_keys, "key-pressed", G_CALLBACK(on_canvas_key), self);
    g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), NULL);
    gtk_widget_add_controller(GTK_WIDGET(self->canvas), canvas_keys);
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
}
