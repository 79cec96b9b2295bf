/* Opening and saving, examples and recent files, and asking before unsaved work is lost. */
#include "hpb-window-private.h"

#include "hpb-writer.h"

#include <glib/gi18n.h>

#define MOST_RECENT 8

void hpb_next_document_clear(HpbNextDocument *replacement) {
    g_clear_object(&replacement->file);
    g_clear_object(&replacement->watch);
    g_free(replacement->text);
    g_free(replacement->name);
    *replacement = (HpbNextDocument){0};
}

static void carry_out(HpbWindow *self) {
    HpbNextDocument replacement = self->pending;
    self->pending = (HpbNextDocument){0};
    if (replacement.watch)
        hpb_model_start_on(self->model, replacement.watch, replacement.file, replacement.text,
                           replacement.name);
    else if (replacement.file)
        hpb_model_open(self->model, replacement.file);
    else if (replacement.text)
        hpb_model_start(self->model, replacement.text, replacement.name, replacement.unsaved);
    self->may_close = replacement.closes;
    hpb_next_document_clear(&replacement);
    if (self->may_close)
        gtk_window_close(GTK_WINDOW(self));
}

/* Underscores in a menu's label would become mnemonics. */
static void add_menu_item(GMenu *menu, const char *label, const char *action, const char *target) {
    g_autoptr(GString) plain = g_string_new(label);
    g_string_replace(plain, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(plain->str, NULL);
    g_menu_item_set_action_and_target(item, action, "s", target);
    g_menu_append_item(menu, item);
}

static void fill_recent(HpbWindow *self) {
    g_auto(GStrv) uris =
        hpb_preferences() ? g_settings_get_strv(hpb_preferences(), "recent") : NULL;
    g_menu_remove_all(self->recent_menu);
    for (int i = 0; uris && uris[i]; i++) {
        g_autoptr(GFile) file = g_file_new_for_uri(uris[i]);
        g_autofree char *base = g_file_get_basename(file),
                        *name = g_filename_display_name(base ? base : uris[i]);
        add_menu_item(self->recent_menu, name, "win.open-uri", uris[i]);
    }
}

void hpb_window_note_recent(HpbWindow *self, GFile *file) {
    if (!file || !hpb_preferences() || hpb_window_is_temporary(self, file))
        return;
    g_autofree char *uri = g_file_get_uri(file);
    g_auto(GStrv) old = g_settings_get_strv(hpb_preferences(), "recent");
    const char *uris[MOST_RECENT + 1] = {uri};
    for (int i = 0, count = 1; old[i] && count < MOST_RECENT; i++)
        if (!g_str_equal(old[i], uri))
            uris[count++] = old[i];
    g_settings_set_strv(hpb_preferences(), "recent", uris);
    fill_recent(self);
}

bool hpb_window_save_to(HpbWindow *self, GFile *file) {
    g_autoptr(GError) error = NULL;
    hpb_window_flush(self);
    if (!hpb_model_get_text(self->model))
        return false;
    if (!hpb_model_save(self->model, file, &error)) {
        g_autofree char *message = g_strdup_printf(
            _("%s. Nothing was saved, and any earlier file is unchanged."), error->message);
        hpb_window_tell(self, message, true);
        return false;
    }
    hpb_window_dismiss(self);
    hpb_window_note_recent(self, file);
    return true;
}

/* Saves, and then carries out whatever was waiting for that. */
static void save_and_go_on(GtkWidget *owner, GFile *file) {
    HpbWindow *self = HPB_WINDOW(owner);
    if (file && hpb_window_save_to(self, file))
        carry_out(self);
    else
        hpb_next_document_clear(&self->pending);
}

/* A file of integers is someone's input, and is not overwritten with statements unasked. */
static void save(HpbWindow *self, bool ask) {
    g_autoptr(GFile) file =
        hpb_model_get_file(self->model) ? g_object_ref(hpb_model_get_file(self->model)) : NULL;
    g_autofree char *stem = hpb_file_stem(hpb_model_get_name(self->model));
    if (file && !ask && g_str_has_suffix(hpb_model_get_name(self->model), ".heap"))
        save_and_go_on(GTK_WIDGET(self), file);
    else
        hpb_choose_file(GTK_WIDGET(self), GTK_FILE_CHOOSER_ACTION_SAVE, _("Save Scenario"), stem,
                        ".heap", save_and_go_on);
}

static void on_answer(HpbWindow *self, int response) {
    g_clear_pointer(&self->question, gtk_window_destroy);
    if (response == GTK_RESPONSE_ACCEPT)
        save(self, false);
    else if (response == GTK_RESPONSE_REJECT)
        carry_out(self);
    else
        hpb_next_document_clear(&self->pending);
}

void hpb_window_replace(HpbWindow *self, HpbNextDocument replacement) {
    hpb_window_flush(self);
    hpb_next_document_clear(&self->pending);
    self->pending = replacement;
    if (self->question)
        return;
    if (!hpb_model_is_modified(self->model)) {
        carry_out(self);
        return;
    }
    GtkWidget *dialog =
        gtk_message_dialog_new(NULL, GTK_DIALOG_MODAL, GTK_MESSAGE_QUESTION, GTK_BUTTONS_NONE,
                               _("Save the changes to “%s”?"), hpb_model_get_name(self->model));
    gtk_message_dialog_format_secondary_text(GTK_MESSAGE_DIALOG(dialog), "%s",
                                             _("Changes that are not saved will be lost."));
    gtk_dialog_add_buttons(GTK_DIALOG(dialog), _("_Cancel"), GTK_RESPONSE_CANCEL, _("_Discard"),
                           GTK_RESPONSE_REJECT, _("_Save"), GTK_RESPONSE_ACCEPT, NULL);
    gtk_dialog_set_default_response(GTK_DIALOG(dialog), GTK_RESPONSE_ACCEPT);
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_answer), self, G_CONNECT_SWAPPED);
    hpb_dialog_present(self->question = GTK_WINDOW(dialog), GTK_WIDGET(self));
}

void hpb_window_open(HpbWindow *self, GFile *file) {
    if (hpb_file_is_allocator(file))
        hpb_window_open_allocator(self, file, NULL);
    else
        hpb_window_replace(self, (HpbNextDocument){g_object_ref(file)});
}

static void open_chosen(GtkWidget *owner, GFile *file) {
    if (file)
        hpb_window_open(HPB_WINDOW(owner), file);
}

static void on_open(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_choose_file(self, GTK_FILE_CHOOSER_ACTION_OPEN, _("Open a Scenario, Trace or Allocator"),
                    NULL, NULL, open_chosen);
}

static void on_open_uri(GSimpleAction *action, GVariant *uri, gpointer self) {
    g_autoptr(GFile) file = g_file_new_for_uri(g_variant_get_string(uri, NULL));
    hpb_window_open(self, file);
}

static void on_new(GSimpleAction *action, GVariant *parameter, gpointer self) {
    const HpbMachine *machine = hpb_model_get_machine(HPB_WINDOW(self)->model);
    HpbWatch *watch = hpb_model_get_watch(HPB_WINDOW(self)->model);
    if (watch)
        hpb_window_start_on(self, watch);
    else
        hpb_window_replace(
            self, (HpbNextDocument){.text = hpb_opening_text(machine, &machine->settings)});
}

static void on_save(GSimpleAction *action, GVariant *parameter, gpointer self) {
    save(self, g_str_equal(g_action_get_name(G_ACTION(action)), "save-as"));
}

static void on_example(GSimpleAction *action, GVariant *name, gpointer self) {
    g_autoptr(HpbScript) script = hpb_example(g_variant_get_string(name, NULL));
    if (script)
        hpb_window_replace(self, (HpbNextDocument){.text = g_strdup(script->text),
                                                   .name = g_strdup(_(script->title))});
}

static void on_popup(GSimpleAction *action, GVariant *parameter, gpointer self) {
    gtk_menu_button_popup(GTK_MENU_BUTTON(HPB_WINDOW(self)->examples_button));
}

/* The menu is made when it is first opened, which keeps the start quick. */
static void fill_examples(GtkMenuButton *button, gpointer self) {
    if (gtk_menu_button_get_menu_model(button))
        return;
    g_autoptr(GMenu) menu = g_menu_new();
    g_auto(GStrv) names = hpb_resource_list("scenarios/index");
    g_autoptr(GHashTable) submenus = g_hash_table_new_full(NULL, NULL, NULL, g_object_unref);
    for (char **name = names; *name; name++) {
        g_autoptr(HpbScript) script = hpb_example(*name);
        GMenu *submenu = g_hash_table_lookup(submenus, script->machine);
        if (!submenu) {
            g_hash_table_insert(submenus, (gpointer)script->machine, submenu = g_menu_new());
            g_menu_append_submenu(menu, script->machine->title, G_MENU_MODEL(submenu));
        }
        add_menu_item(submenu, _(script->title), "win.example", *name);
    }
    hpb_window_add_allocator_lessons(self, menu);
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static gboolean on_drop(HpbWindow *self, const GValue *value) {
    GFile *file = g_value_get_object(value);
    open_chosen(GTK_WIDGET(self), file);
    return file != NULL;
}

static void on_open_failed(HpbWindow *self, const char *message, const char *text) {
    hpb_window_tell(self, message, true);
    HpbWatch *watch = hpb_model_get_watch(self->model);
    if (text)
        hpb_window_offer(
            self, _("Mend in the Editor"),
            (HpbNextDocument){.text = g_strdup(text), .watch = watch ? g_object_ref(watch) : NULL});
}

static void on_model_changed(HpbWindow *self, HpbChanged what) {
    if (what & HPB_CHANGED_DOCUMENT)
        hpb_window_note_recent(self, hpb_model_get_file(self->model));
}

void hpb_window_init_files(HpbWindow *self) {
    static const GActionEntry actions[] = {
        {"open", on_open},      {"open-uri", on_open_uri, "s"}, {"new", on_new},
        {"save", on_save},      {"save-as", on_save},           {"example", on_example, "s"},
        {"examples", on_popup},
    };
    GtkDropTarget *target = gtk_drop_target_new(G_TYPE_FILE, GDK_ACTION_COPY);
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(self->examples_button), fill_examples,
                                          self, NULL);
    g_signal_connect_swapped(target, "drop", G_CALLBACK(on_drop), self);
    gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(target), GTK_PHASE_CAPTURE);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(target));
    g_signal_connect_object(self->model, "open-failed", G_CALLBACK(on_open_failed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    fill_recent(self);
}
