/* The main window's actions for undoing, for the view, and for opening the other windows. */
#include "hpb-window-private.h"

#include "hpb-compare-window.h"
#include "hpb-exercise-dialog.h"
#include "hpb-help-window.h"
#include "hpb-practice.h"
#include "hpb-shortcuts.h"

#include <glib/gi18n.h>

static void on_undo(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_window_flush(self);
    hpb_model_undo(HPB_WINDOW(self)->model);
}

static void on_redo(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_model_redo(HPB_WINDOW(self)->model);
}

/* Stops only what the progress bar shows. */
static void on_cancel(GSimpleAction *action, GVariant *parameter, gpointer self) {
    if (HPB_WINDOW(self)->export)
        hpb_window_cancel_export(self);
    else if (hpb_window_is_building(self))
        hpb_window_cancel_build(self);
    else
        hpb_model_cancel(HPB_WINDOW(self)->model);
    hpb_window_update_busy(self);
}

static void on_status(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_console_run(HPB_WINDOW(self)->console, "status");
}

static void on_prompt(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_console_focus(HPB_WINDOW(self)->console);
}

static void on_drawing(GSimpleAction *action, GVariant *parameter, gpointer self) {
    gtk_widget_grab_focus(hpb_heap_view_get_picture(HPB_WINDOW(self)->view));
    gtk_window_set_focus_visible(self, TRUE);
}

static void on_zoom(GSimpleAction *action, GVariant *parameter, gpointer self) {
    const char *name = g_action_get_name(G_ACTION(action));
    HpbHeapView *view = HPB_WINDOW(self)->view;
    double factor = g_str_equal(name, "zoom-fit")  ? 0
                    : g_str_equal(name, "zoom-in") ? 1.41
                                                   : 1 / 1.41;
    if (hpb_heap_view_get_lifetimes(view))
        hpb_life_view_zoom(hpb_heap_view_get_lifetimes(view), factor);
    else
        hpb_canvas_zoom(hpb_heap_view_get_canvas(view), factor);
}

static void on_compare(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_window_flush(self);
    hpb_dialog_present(GTK_WINDOW(hpb_compare_window_new(HPB_WINDOW(self)->model)), self);
}

static void on_exercises(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_window_flush(self);
    hpb_dialog_present(GTK_WINDOW(hpb_exercise_dialog_new(HPB_WINDOW(self)->model)), self);
}

static void on_help(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_dialog_present(GTK_WINDOW(hpb_help_window_new()), self);
}

static void on_shortcuts(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_dialog_present(hpb_shortcuts_window_new(), self);
}

static void on_about(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_dialog_present(g_object_new(GTK_TYPE_ABOUT_DIALOG, "program-name", "Heapboard", "version",
                                    HPB_VERSION, "logo-icon-name", HPB_APP_ID, "modal", TRUE,
                                    "comments",
                                    _("See how memory allocators and garbage collectors work"),
                                    "translator-credits", _("translator-credits"), NULL),
                       self);
}

static void show_header_controls(GtkWidget *widget, bool shown) {
    if (GTK_IS_BUTTON(widget) || GTK_IS_MENU_BUTTON(widget) || GTK_IS_DROP_DOWN(widget)) {
        gtk_widget_set_visible(widget, shown);
        return;
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget);
         child && !GTK_IS_WINDOW_CONTROLS(widget); child = gtk_widget_get_next_sibling(child))
        show_header_controls(child, shown);
}

/* Everything that could give an answer away is hidden or closed. */
static void on_practice(GSimpleAction *action, GVariant *parameter, gpointer data) {
    HpbWindow *self = data;
    bool begins = !self->practice;
    g_autoptr(GList) windows = begins ? gtk_window_list_toplevels() : NULL;
    for (GList *link = windows; link; link = link->next)
        if (HPB_IS_COMPARE_WINDOW(link->data) &&
            gtk_window_get_transient_for(link->data) == GTK_WINDOW(self))
            gtk_window_destroy(link->data);
    hpb_window_flush(self);
    g_action_group_change_action_state(G_ACTION_GROUP(self), "present",
                                       g_variant_new_boolean(FALSE));
    show_header_controls(self->header, !begins);
    gtk_widget_set_visible(self->workspace, !begins);
    if (begins) {
        gtk_box_append(GTK_BOX(self->content),
                       self->practice = GTK_WIDGET(hpb_practice_new(self->model)));
        hpb_practice_focus(HPB_PRACTICE(self->practice));
    } else {
        gtk_widget_grab_focus(hpb_heap_view_get_picture(self->view));
        gtk_box_remove(GTK_BOX(self->content), g_steal_pointer(&self->practice));
    }
}

static void on_editor(GSimpleAction *action, GVariant *state, gpointer data) {
    HpbWindow *self = data;
    gtk_stack_set_visible_child_name(GTK_STACK(self->left_stack),
                                     g_variant_get_boolean(state) ? "editor" : "history");
    if (g_variant_get_boolean(state))
        hpb_editor_focus(self->editor);
}

static void on_present(GSimpleAction *action, GVariant *state, gpointer data) {
    HpbWindow *self = data;
    bool presenting = g_variant_get_boolean(state);
    GtkWidget *hidden[] = {GTK_WIDGET(self->toolbar), self->left, self->right,
                           GTK_WIDGET(self->player), GTK_WIDGET(self->console)};
    g_autoptr(GVariant) old = g_action_get_state(G_ACTION(action));
    if (g_variant_equal(old, state))
        return;
    g_simple_action_set_state(action, state);
    hpb_window_dismiss(self);
    hpb_heap_view_present(self->view, presenting);
    hpb_lesson_bar_present(self->lesson, presenting);
    for (guint i = 0; i < G_N_ELEMENTS(hidden); i++)
        gtk_widget_set_visible(hidden[i], !presenting);
    (presenting ? gtk_window_fullscreen : gtk_window_unfullscreen)(GTK_WINDOW(self));
    if (presenting)
        hpb_window_tell(self,
                        _("Left and Right move by step, Up and Down by operation. Escape leaves "
                          "the presentation."),
                        false);
}

/* While presenting, the keys that a remote control sends move through the steps. */
static gboolean on_key(HpbWindow *self, guint key, guint code, GdkModifierType modifiers) {
    static const struct {
        guint key;
        const char *action;
    } keys[] = {
        {GDK_KEY_Right, "time.next-step"},
        {GDK_KEY_space, "time.next-step"},
        {GDK_KEY_Page_Down, "time.next-step"},
        {GDK_KEY_Left, "time.previous-step"},
        {GDK_KEY_BackSpace, "time.previous-step"},
        {GDK_KEY_Page_Up, "time.previous-step"},
        {GDK_KEY_Down, "time.next-operation"},
        {GDK_KEY_Up, "time.previous-operation"},
        {GDK_KEY_n, "lesson.next"},
        {GDK_KEY_b, "lesson.back"},
        {GDK_KEY_Home, "time.first"},
        {GDK_KEY_End, "time.last"},
        {GDK_KEY_Escape, "win.present"},
    };
    g_autoptr(GVariant) presenting =
        g_action_group_get_action_state(G_ACTION_GROUP(self), "present");
    for (guint i = 0; i < G_N_ELEMENTS(keys) && g_variant_get_boolean(presenting) &&
                      !(modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK));
         i++)
        if (keys[i].key == key)
            return gtk_widget_activate_action(GTK_WIDGET(self), keys[i].action, NULL);
    return FALSE;
}

void hpb_window_init_actions(HpbWindow *self) {
    static const GActionEntry actions[] = {
        {"help", on_help},
        {"shortcuts", on_shortcuts},
        {"about", on_about},
        {"practice", on_practice},
        {"exercises", on_exercises},
        {"compare", on_compare},
        {"undo", on_undo},
        {"redo", on_redo},
        {"cancel", on_cancel},
        {"status", on_status},
        {"prompt", on_prompt},
        {"drawing", on_drawing},
        {"zoom-in", on_zoom},
        {"zoom-out", on_zoom},
        {"zoom-fit", on_zoom},
        {"editor", NULL, NULL, "false", on_editor},
        {"present", NULL, NULL, "false", on_present},
    };
    GtkEventController *keys = gtk_event_controller_key_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    for (const char *const *name = (const char *[]){"graph", "answer", "lifetimes", NULL}; *name;
         name++) {
        g_autoptr(GPropertyAction) action = g_property_action_new(*name, self->view, *name);
        g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
    }
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
}
