/* Moves the model through time. */
#include "hpb-player.h"

#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define STEP_MILLISECONDS 1600
#define FRAMES_OF_A_TRACE 400

struct _HpbPlayer {
    GtkBox parent_instance;
    HpbModel *model;
    GSimpleActionGroup *actions;
    GtkWidget *play, *scale;
    GtkAdjustment *position;
    GtkLabel *where;
    GtkDropDown *speed;
    guint timer, scrub_tick;
    bool syncing, advancing, one_operation;
};

G_DEFINE_FINAL_TYPE(HpbPlayer, hpb_player, GTK_TYPE_BOX)

static guint length_of(HpbPlayer *self) {
    return hpb_timeline_length(hpb_model_get_timeline(self->model));
}

static bool at_end(HpbPlayer *self) {
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    return moment->position == length_of(self) && moment->step.kind == HPB_STEP_DONE;
}

/* A long trace is played as a film, not step by step. */
static bool is_film(HpbPlayer *self) {
    return !hpb_model_get_text(self->model) && length_of(self) > FRAMES_OF_A_TRACE &&
           !self->one_operation;
}

static void set_playing(HpbPlayer *self, bool playing);

static gboolean on_timer(gpointer data) {
    HpbPlayer *self = data;
    self->advancing = true;
    if (is_film(self))
        hpb_model_seek(self->model,
                       hpb_model_get_moment(self->model)->position +
                           length_of(self) / FRAMES_OF_A_TRACE,
                       HPB_WHOLE_OP);
    else
        hpb_model_move(self->model, 1, true);
    self->advancing = false;
    if (at_end(self) ||
        (self->one_operation && hpb_model_get_moment(self->model)->step.kind == HPB_STEP_DONE))
        set_playing(self, false);
    return G_SOURCE_CONTINUE;
}

static void set_playing(HpbPlayer *self, bool playing) {
    guint interval = (STEP_MILLISECONDS * 2) >> gtk_drop_down_get_selected(self->speed);
    g_clear_handle_id(&self->timer, g_source_remove);
    if (playing)
        self->timer =
            g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, is_film(self) ? interval / 32 : interval,
                               on_timer, self, NULL);
    gtk_button_set_icon_name(GTK_BUTTON(self->play), playing ? "media-playback-pause-symbolic"
                                                             : "media-playback-start-symbolic");
    gtk_widget_set_tooltip_text(self->play, playing ? _("Pause") : _("Play"));
    hpb_widget_name(self->play, playing ? _("Pause") : _("Play"));
}

static void on_play(GSimpleAction *action, GVariant *parameter, gpointer data) {
    HpbPlayer *self = data;
    bool starts = !self->timer;
    self->one_operation = false;
    if (starts && at_end(self))
        hpb_model_seek(self->model, 0, HPB_WHOLE_OP);
    set_playing(self, starts);
}

static void on_why(GSimpleAction *action, GVariant *parameter, gpointer data) {
    HpbPlayer *self = data;
    hpb_model_seek(self->model, hpb_model_get_moment(self->model)->position, 0);
    self->one_operation = true;
    set_playing(self, true);
}

static void on_move(GSimpleAction *action, GVariant *parameter, gpointer data) {
    HpbPlayer *self = data;
    const char *name = g_action_get_name(G_ACTION(action));
    if (!strchr(name, '-'))
        hpb_model_seek(self->model, g_str_equal(name, "first") ? 0 : G_MAXUINT, HPB_WHOLE_OP);
    else
        hpb_model_move(self->model, g_str_has_prefix(name, "next") ? 1 : -1,
                       g_str_has_suffix(name, "step"));
}

static void on_peak(GSimpleAction *action, GVariant *parameter, gpointer data) {
    HpbPlayer *self = data;
    set_playing(self, false);
    hpb_model_seek(self->model, hpb_model_get_peak(self->model), HPB_WHOLE_OP);
}

static void on_speed(HpbPlayer *self) {
    if (self->timer)
        set_playing(self, true);
}

static gboolean seek_to_scale(GtkWidget *widget, GdkFrameClock *clock, gpointer unused) {
    HpbPlayer *self = HPB_PLAYER(widget);
    self->scrub_tick = 0;
    hpb_model_seek(self->model, (guint)(gtk_adjustment_get_value(self->position) + 0.5),
                   HPB_WHOLE_OP);
    return G_SOURCE_REMOVE;
}

/* However fast the scale is dragged, there is one seek a frame. */
static void on_scrub(HpbPlayer *self) {
    if (!self->syncing && !self->scrub_tick)
        self->scrub_tick =
            gtk_widget_add_tick_callback(GTK_WIDGET(self), seek_to_scale, NULL, NULL);
}

static void on_model_changed(HpbPlayer *self, HpbChanged what) {
    if (!(what & HPB_CHANGED_MOMENT))
        return;
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    GActionMap *map = G_ACTION_MAP(self->actions);
    guint length = length_of(self);
    if (self->timer && !self->advancing && (!is_film(self) || (what & HPB_CHANGED_RUN)))
        set_playing(self, false);
    self->syncing = true;
    bool held = gtk_widget_has_css_class(self->scale, "dragging");
    gtk_adjustment_configure(self->position,
                             held ? gtk_adjustment_get_value(self->position) : moment->position, 0,
                             length, 1, MAX(length / 20, 1), 0);
    self->syncing = false;
    g_autofree char *where = moment->n_steps > 1
                                 ? g_strdup_printf(_("%u of %u · step %u of %u"), moment->position,
                                                   length, moment->step_index + 1, moment->n_steps)
                                 : g_strdup_printf(_("%u of %u"), moment->position, length);
    gtk_label_set_text(self->where, where);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                   where, -1);
    static const char *const back[] = {"first", "previous-operation", "previous-step"},
                             *const on[] = {"last", "next-operation", "next-step"};
    for (int i = 0; i < 3; i++) {
        hpb_action_enable(map, back[i], moment->position > 0);
        hpb_action_enable(map, on[i], !at_end(self));
    }
    hpb_action_enable(map, "peak", hpb_model_get_peak(self->model) > 0);
    hpb_action_enable(map, "play", length > 0);
    hpb_action_enable(map, "why", moment->n_steps > 1);
    gtk_widget_set_sensitive(self->scale, length > 0);
}

GActionGroup *hpb_player_get_actions(HpbPlayer *self) { return G_ACTION_GROUP(self->actions); }

void hpb_player_set_model(HpbPlayer *self, HpbModel *model) {
    self->model = g_object_ref(model);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_MOMENT);
}

static void dispose(GObject *object) {
    HpbPlayer *self = HPB_PLAYER(object);
    g_clear_handle_id(&self->timer, g_source_remove);
    hpb_let_go(&self->model, GTK_WIDGET(self));
    g_clear_object(&self->actions);
    G_OBJECT_CLASS(hpb_player_parent_class)->dispose(object);
}

static void hpb_player_class_init(HpbPlayerClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-player.ui");
    HPB_BIND(HpbPlayer, play, scale, position, where, speed);
}

static void hpb_player_init(HpbPlayer *self) {
    static const GActionEntry actions[] = {
        {"play", on_play},           {"why", on_why},
        {"peak", on_peak},           {"first", on_move},
        {"last", on_move},           {"previous-operation", on_move},
        {"next-operation", on_move}, {"previous-step", on_move},
        {"next-step", on_move},
    };
    gtk_widget_init_template(GTK_WIDGET(self));
    self->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), actions, G_N_ELEMENTS(actions),
                                    self);
    hpb_drop_down_fill(self->speed, (const char *[]){"½×", "1×", "2×", "4×", "8×"}, 5);
    hpb_widget_name(GTK_WIDGET(self->speed), _("Speed of play"));
    gtk_drop_down_set_selected(self->speed, 1);
    hpb_remember("speed", G_OBJECT(self->speed), "selected");
    g_signal_connect_swapped(self->speed, "notify::selected", G_CALLBACK(on_speed), self);
    g_signal_connect_object(self->position, "value-changed", G_CALLBACK(on_scrub), self,
                            G_CONNECT_SWAPPED);
}
