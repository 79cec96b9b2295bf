/* Puts the main window together, and keeps its title and notices up to date. */
#include "hpb-window-private.h"

#include "hpb-caller-panel.h"
#include "hpb-shortcuts.h"
#include "hpb-trace-panel.h"
#include "hpb-trace.h"

#include <glib/gi18n.h>

G_DEFINE_FINAL_TYPE(HpbWindow, hpb_window, GTK_TYPE_APPLICATION_WINDOW)

HpbWindow *hpb_window_new(GtkApplication *application) {
    return g_object_new(HPB_TYPE_WINDOW, "application", application, NULL);
}

HpbModel *hpb_window_get_model(HpbWindow *self) { return self->model; }

bool hpb_window_is_busy(HpbWindow *self) {
    return hpb_model_is_busy(self->model) || self->export || hpb_window_is_building(self);
}

void hpb_window_dismiss(HpbWindow *self) {
    gtk_widget_set_visible(self->notice, FALSE);
    gtk_widget_set_visible(self->notice_button, FALSE);
    hpb_next_document_clear(&self->offered);
}

void hpb_window_tell(HpbWindow *self, const char *message, bool is_error) {
    hpb_window_dismiss(self);
    hpb_label_show(self->notice_text, message);
    hpb_widget_style(self->notice, "calm", !is_error);
    gtk_widget_set_visible(self->notice, TRUE);
}

void hpb_window_offer(HpbWindow *self, const char *label, HpbNextDocument replacement) {
    self->offered = replacement;
    gtk_button_set_label(GTK_BUTTON(self->notice_button), label);
    gtk_widget_set_visible(self->notice_button, TRUE);
}

static void on_notice_button(HpbWindow *self) {
    HpbNextDocument replacement = self->offered;
    self->offered = (HpbNextDocument){0};
    hpb_window_dismiss(self);
    hpb_window_replace(self, replacement);
}

static void on_refused(HpbWindow *self, const char *message) {
    hpb_window_tell(self, message, true);
}

static gboolean show_progress(gpointer data) {
    HpbWindow *self = data;
    if (!self->export && hpb_window_is_building(self))
        gtk_progress_bar_pulse(GTK_PROGRESS_BAR(self->progress));
    else
        gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress),
                                      self->export ? hpb_window_export_progress(self)
                                                   : hpb_model_get_progress(self->model));
    return G_SOURCE_CONTINUE;
}

void hpb_window_update_busy(HpbWindow *self) {
    bool busy = hpb_window_is_busy(self);
    gtk_widget_set_visible(self->busy, busy);
    hpb_action_enable(G_ACTION_MAP(self), "cancel", busy);
    g_clear_handle_id(&self->progress_timer, g_source_remove);
    if (busy && show_progress(self))
        self->progress_timer = g_timeout_add(80, show_progress, self);
}

void hpb_window_flush(HpbWindow *self) {
    if (self->editor)
        hpb_editor_flush(self->editor);
}

static void tell_problems(HpbWindow *self) {
    const GArray *problems = hpb_timeline_problems(hpb_model_get_timeline(self->model));
    const HpbRecording *recording =
        hpb_timeline_script(hpb_model_get_timeline(self->model))->recording;
    g_autofree char *misaligned =
        hpb_settings_warning(hpb_timeline_settings(hpb_model_get_timeline(self->model)));
    if (recording && recording->warning)
        hpb_window_tell(self, recording->warning, false);
    else if (misaligned)
        hpb_window_tell(self, misaligned, false);
    if (!problems->len)
        return;
    const HpbProblem *first = &g_array_index(problems, HpbProblem, 0);
    g_autofree char *message = g_strdup_printf(_("Line %u: %s"), first->line, first->message);
    hpb_window_tell(self, message, true);
}

/* Only a trace has the page of callers. It comes forward with the lifetimes, which it lights. */
static void update_callers(HpbWindow *self, bool forward) {
    GtkStack *stack = GTK_STACK(self->right_stack);
    GtkWidget *panel = gtk_stack_get_child_by_name(stack, "callers");
    bool wanted = hpb_timeline_script(hpb_model_get_timeline(self->model))->recording;
    if (wanted && !panel)
        gtk_stack_add_titled(stack, panel = GTK_WIDGET(hpb_caller_panel_new(self->model)),
                             "callers", _("Callers"));
    if (panel)
        gtk_widget_set_visible(panel, wanted);
    if (forward && hpb_heap_view_get_lifetimes(self->view))
        gtk_stack_set_visible_child(stack, panel);
}

static void on_lifetimes(HpbWindow *self) { update_callers(self, true); }

/* The analysis is made when a run first calls for it. */
static void update_analysis(HpbWindow *self, HpbChanged what) {
    bool wanted =
        hpb_model_is_large(self->model) && hpb_model_get_moment(self->model)->survey->n_blocks;
    if (wanted && !gtk_widget_get_first_child(self->analysis_slot)) {
        HpbTracePanel *panel = hpb_trace_panel_new(self->model);
        g_signal_connect_object(panel, "colouring", G_CALLBACK(hpb_heap_view_set_colouring),
                                self->view, G_CONNECT_SWAPPED);
        gtk_box_append(GTK_BOX(self->analysis_slot), GTK_WIDGET(panel));
    }
    gtk_widget_set_visible(self->right_switcher, wanted);
    if (!wanted || (what & HPB_CHANGED_DOCUMENT))
        gtk_stack_set_visible_child_name(GTK_STACK(self->right_stack),
                                         hpb_model_get_text(self->model) || !wanted ? "heap"
                                                                                    : "analysis");
}

static void on_model_changed(HpbWindow *self, HpbChanged what) {
    if (what & HPB_CHANGED_MOMENT)
        hpb_window_dismiss(self);
    if (self->practice && ((what & HPB_CHANGED_DOCUMENT) || hpb_model_get_lab(self->model)))
        g_action_group_activate_action(G_ACTION_GROUP(self), "practice", NULL);
    if (!(what & HPB_CHANGED_STATUS))
        return;
    GActionMap *map = G_ACTION_MAP(self);
    g_autofree char *title = g_strconcat(hpb_model_is_modified(self->model) ? "• " : "",
                                         hpb_model_get_name(self->model), NULL);
    gtk_window_set_title(GTK_WINDOW(self), title);
    hpb_action_enable(map, "undo", hpb_model_can_undo(self->model));
    hpb_action_enable(map, "redo", hpb_model_can_redo(self->model));
    hpb_action_enable(map, "save", hpb_model_get_text(self->model) != NULL);
    hpb_action_enable(map, "save-as", hpb_model_get_text(self->model) != NULL);
    bool blocks = hpb_model_get_moment(self->model)->survey->settings->engine == HPB_ENGINE_BLOCKS;
    hpb_action_enable(map, "compare", blocks);
    hpb_action_enable(map, "practice", !hpb_model_get_lab(self->model));
    hpb_action_enable(map, "exercises", !hpb_model_get_lab(self->model));
    hpb_window_update_busy(self);
    update_analysis(self, what);
    update_callers(self, what & HPB_CHANGED_DOCUMENT);
    if ((what & HPB_CHANGED_DOCUMENT) && hpb_model_get_error(self->model))
        gtk_stack_set_visible_child_name(GTK_STACK(self->left_stack), "editor");
    else if (what & HPB_CHANGED_DOCUMENT)
        tell_problems(self);
}

static void on_left_page(HpbWindow *self) {
    if (!self->model)
        return;
    bool edits = gtk_stack_get_visible_child(GTK_STACK(self->left_stack)) == self->editor_slot;
    if (edits && !self->editor)
        gtk_box_append(GTK_BOX(self->editor_slot),
                       GTK_WIDGET(self->editor = hpb_editor_new(self->model)));
    hpb_window_fit_panes(self);
    g_simple_action_set_state(
        G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), "editor")),
        g_variant_new_boolean(edits));
}

static void on_new_scenario(HpbWindow *self, const char *text) {
    hpb_window_replace(self, (HpbNextDocument){.text = g_strconcat(text, "\n", NULL)});
}

static void on_restore(HpbWindow *self, const char *text) {
    hpb_window_replace(self, (HpbNextDocument){.text = g_strdup(text), .unsaved = true});
}

static gboolean close_request(GtkWindow *window) {
    HpbWindow *self = HPB_WINDOW(window);
    hpb_window_flush(self);
    if (self->may_close || !hpb_model_is_modified(self->model)) {
        hpb_recovery_forget(self->recovery);
        return GTK_WINDOW_CLASS(hpb_window_parent_class)->close_request(window);
    }
    hpb_window_replace(self, (HpbNextDocument){.closes = true});
    return TRUE;
}

static void dispose(GObject *object) {
    HpbWindow *self = HPB_WINDOW(object);
    g_autoptr(HpbModel) model = self->model ? g_object_ref(self->model) : NULL;
    hpb_window_cancel_export(self);
    hpb_window_end_allocator(self);
    hpb_let_go(&self->model, GTK_WIDGET(self));
    while (model && hpb_model_is_busy(model))
        hpb_model_cancel(model);
    g_clear_handle_id(&self->progress_timer, g_source_remove);
    hpb_next_document_clear(&self->pending);
    hpb_next_document_clear(&self->offered);
    G_OBJECT_CLASS(hpb_window_parent_class)->dispose(object);
}

static void hpb_window_class_init(HpbWindowClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    const GType children[] = {HPB_TYPE_TOOLBAR,   HPB_TYPE_HEAP_VIEW, HPB_TYPE_PANEL,
                              HPB_TYPE_PLAYER,    HPB_TYPE_CONSOLE,   HPB_TYPE_RECOVERY,
                              HPB_TYPE_LESSON_BAR};
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WINDOW_CLASS(class)->close_request = close_request;
    for (guint i = 0; i < G_N_ELEMENTS(children); i++)
        g_type_ensure(children[i]);
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-window.ui");
    HPB_BIND(HpbWindow, toolbar, view, history, pointers, free_list, totals, player, console);
    HPB_BIND(HpbWindow, machine, open_button, examples_button, menu_button, left, right, left_paned,
             left_stack);
    HPB_BIND(HpbWindow, editor_slot, notice, notice_button, busy, progress, notice_text,
             recent_menu);
    HPB_BIND(HpbWindow, right_switcher, right_stack, analysis_slot, header, content, workspace,
             recovery);
    HPB_BIND(HpbWindow, machine_title, lesson, source_paned);
    gtk_widget_class_bind_template_callback(widget_class, on_notice_button);
    gtk_widget_class_bind_template_callback(widget_class, hpb_window_dismiss);
    hpb_shortcuts_bind(widget_class, NULL);
}

/* GTK 4.8 leaves the focus in a submenu that has closed, where no shortcut is heard. */
static void on_menu_closed(HpbWindow *self, GtkWidget *menu) {
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self));
    if (focus && gtk_widget_is_ancestor(focus, menu) &&
        !gtk_widget_grab_focus(hpb_heap_view_get_picture(self->view)))
        gtk_window_set_focus(GTK_WINDOW(self), NULL);
}

static void on_focus(HpbWindow *self) {
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self)),
              *menu = focus ? gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER_MENU) : NULL;
    if (menu && !g_signal_handler_find(menu, G_SIGNAL_MATCH_FUNC, 0, 0, NULL, on_menu_closed, NULL))
        g_signal_connect_object(menu, "closed", G_CALLBACK(on_menu_closed), self,
                                G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}

static void hpb_window_init(HpbWindow *self) {
    GtkWidget *widget = GTK_WIDGET(self);
    HpbModel *model = self->model = hpb_model_new();
    gtk_widget_init_template(widget);
    hpb_window_init_actions(self);
    hpb_window_init_files(self);
    hpb_window_init_machines(self);
    hpb_window_init_problems(self);
    hpb_window_init_record(self);
    hpb_window_init_export(self);
    hpb_window_init_allocator(self);
    hpb_window_init_panes(self);
    hpb_panel_set_model(self->history, model, HPB_ROWS_HISTORY, _("History"), NULL);
    hpb_panel_set_model(self->pointers, model, HPB_ROWS_POINTERS, _("Pointers"), _("None yet"));
    hpb_panel_set_model(self->free_list, model, HPB_ROWS_FREE_LIST, _("Free list"), _("Empty"));
    hpb_panel_set_model(self->totals, model, HPB_ROWS_TOTALS, _("Totals"), NULL);
    gtk_widget_insert_action_group(widget, "heap", hpb_toolbar_get_actions(self->toolbar));
    hpb_toolbar_set_model(self->toolbar, model);
    hpb_heap_view_set_model(self->view, model);
    gtk_widget_insert_action_group(widget, "time", hpb_player_get_actions(self->player));
    hpb_player_set_model(self->player, model);
    gtk_widget_insert_action_group(widget, "lesson", hpb_lesson_bar_get_actions(self->lesson));
    hpb_lesson_bar_set_model(self->lesson, model);
    hpb_console_set_model(self->console, model);
    hpb_recovery_set_model(self->recovery, model);
    hpb_widget_name(self->open_button, _("Open"));
    hpb_widget_name(self->examples_button, _("Examples"));
    hpb_widget_name(self->menu_button, _("Main menu"));
    hpb_remember("width", G_OBJECT(self), "default-width");
    hpb_remember("height", G_OBJECT(self), "default-height");
    hpb_remember("maximized", G_OBJECT(self), "maximized");
    g_signal_connect_swapped(self->left_stack, "notify::visible-child", G_CALLBACK(on_left_page),
                             self);
    g_signal_connect(self, "notify::focus-widget", G_CALLBACK(on_focus), NULL);
    g_signal_connect_swapped(self->view, "notify::lifetimes", G_CALLBACK(on_lifetimes), self);
    g_signal_connect_swapped(self->recovery, "restore", G_CALLBACK(on_restore), self);
    g_signal_connect_swapped(self->toolbar, "refused", G_CALLBACK(on_refused), self);
    g_signal_connect_swapped(self->console, "new-scenario", G_CALLBACK(on_new_scenario), self);
    g_signal_connect_swapped(self->console, "exit", G_CALLBACK(gtk_window_close), self);
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_STATUS | HPB_CHANGED_MOMENT);
    gtk_window_set_focus(GTK_WINDOW(self), GTK_WIDGET(hpb_heap_view_get_canvas(self->view)));
}
