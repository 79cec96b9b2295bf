/* Opening a user's allocator: asking before its code is run, showing its source, and testing it.
 *
 * Every build starts in begin(). What the user has agreed to is held only in memory, so no file or
 * preference can grant it. */
#include "hpb-window-private.h"

#include "hpb-exam-window.h"
#include "hpb-load.h"
#include "hpb-source-pane.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define DRAWING_SHARE 62 /* of the height that it shares with the source, in percent */
#define MOST_STATEMENT_BYTES (1 << 20)

struct HpbWindowAllocator {
    GtkWindow *question;
    GFile *asked;            /* what that question is about */
    HpbWatch *opening;       /* agreed to, but not yet built; or NULL */
    HpbNextDocument to_show; /* on the one asked about, or else on `opening`; may be empty */
    HpbSourcePane *pane;     /* made when first needed */
    GtkWindow *exam;         /* while it is open */
    HpbLab *examined;
};

static GHashTable *agreed_paths(void) {
    static GHashTable *paths;
    return paths = paths ? paths : g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

/* A problem's statements, written as in C, may have been kept under such a name too. */
bool hpb_file_is_allocator(GFile *file) {
    const char *path = g_file_peek_path(file);
    if (!path || !g_str_has_suffix(path, ".c"))
        return false;
    g_autoptr(GFileInfo) info =
        g_file_query_info(file, "standard::type,standard::size", 0, NULL, NULL);
    g_autofree char *text = info && g_file_info_get_file_type(info) == G_FILE_TYPE_REGULAR &&
                                    g_file_info_get_size(info) <= MOST_STATEMENT_BYTES
                                ? hpb_text_load(file, NULL)
                                : NULL;
    g_autoptr(HpbScript) script = text ? hpb_load_text(text, NULL, NULL) : NULL;
    return info && !(script && (script->ops->len || script->names_machine));
}

static HpbWatch *newest_watch(HpbWindow *self) {
    return self->allocator->opening ? self->allocator->opening : hpb_model_get_watch(self->model);
}

bool hpb_window_is_building(HpbWindow *self) {
    HpbWatch *watch = self->allocator ? newest_watch(self) : NULL;
    return watch && hpb_watch_is_busy(watch);
}

/* The divider can only be placed once the height to be shared is known. */
static void place_divider(GtkPaned *paned) {
    int most;
    g_object_get(paned, "max-position", &most, NULL);
    if (most == G_MAXINT || !gtk_widget_get_height(GTK_WIDGET(paned)))
        return;
    g_signal_handlers_disconnect_by_func(paned, place_divider, NULL);
    gtk_paned_set_position(paned, gtk_widget_get_height(GTK_WIDGET(paned)) * DRAWING_SHARE / 100);
}

static void update_pane(HpbWindow *self) {
    HpbWindowAllocator *own = self->allocator;
    HpbWatch *watch = newest_watch(self),
             *failed = watch && hpb_watch_get_error(watch) ? watch : NULL;
    bool wanted = failed || hpb_model_get_lab(self->model);
    if (wanted && !own->pane) {
        own->pane = hpb_source_pane_new(self->model);
        gtk_paned_set_end_child(self->source_paned, GTK_WIDGET(own->pane));
        g_signal_connect(self->source_paned, "notify::max-position", G_CALLBACK(place_divider),
                         NULL);
        place_divider(self->source_paned);
    }
    if (own->pane) {
        gtk_widget_set_visible(GTK_WIDGET(own->pane), wanted);
        hpb_source_pane_show_failure(own->pane, failed);
    }
}

static void update_exam(HpbWindow *self) {
    HpbWindowAllocator *own = self->allocator;
    HpbLab *lab = own->exam ? hpb_model_get_lab(self->model) : NULL;
    if (own->exam && !lab)
        gtk_window_destroy(own->exam);
    if (lab == own->examined)
        return;
    hpb_lab_unref(own->examined);
    own->examined = lab ? hpb_lab_ref(lab) : NULL;
    if (lab)
        hpb_exam_window_test(HPB_EXAM_WINDOW(own->exam), lab);
}

static void update(HpbWindow *self) {
    hpb_action_enable(G_ACTION_MAP(self), "test", hpb_model_get_lab(self->model) != NULL);
    hpb_action_enable(G_ACTION_MAP(self), "rebuild", newest_watch(self) != NULL);
    hpb_window_update_busy(self);
    update_pane(self);
    update_exam(self);
}

static void stop_opening(HpbWindow *self) {
    HpbWindowAllocator *own = self->allocator;
    if (own->opening) {
        g_signal_handlers_disconnect_by_data(own->opening, self);
        hpb_next_document_clear(&own->to_show);
    }
    g_clear_object(&own->opening);
}

void hpb_window_cancel_build(HpbWindow *self) {
    if (self->allocator->opening && !hpb_watch_get_error(self->allocator->opening))
        stop_opening(self);
    else
        hpb_watch_cancel(newest_watch(self));
    update(self);
}

void hpb_window_start_on(HpbWindow *self, HpbWatch *watch) {
    const HpbMachine *machine = hpb_machine_of_code(hpb_watch_get_lab(watch)->traits.file);
    hpb_window_replace(self,
                       (HpbNextDocument){.text = hpb_opening_text(machine, &machine->settings),
                                         .watch = g_object_ref(watch)});
}

static void on_opening_changed(HpbWindow *self) {
    HpbWindowAllocator *own = self->allocator;
    if (hpb_watch_get_lab(own->opening)) {
        g_autoptr(HpbWatch) watch = g_object_ref(own->opening);
        HpbNextDocument next = own->to_show;
        own->to_show = (HpbNextDocument){0};
        stop_opening(self);
        hpb_window_flush(self);
        if (next.file) /* the allocator stays even if that cannot be opened */
            hpb_window_start_on(self, watch);
        if (next.file || next.text) {
            next.watch = g_steal_pointer(&watch);
            hpb_window_replace(self, next);
        } else if (!hpb_model_switch_allocator(self->model, watch)) {
            hpb_window_start_on(self, watch);
        }
    }
    update(self);
}

static void begin(HpbWindow *self, GFile *file) {
    HpbWindowAllocator *own = self->allocator;
    own->opening = hpb_watch_new(g_file_peek_path(file));
    g_signal_connect_swapped(own->opening, "changed", G_CALLBACK(on_opening_changed), self);
    update(self);
}

static void on_answer(HpbWindow *self, int response) {
    HpbWindowAllocator *own = self->allocator;
    g_autoptr(GFile) file = g_steal_pointer(&own->asked);
    g_clear_pointer(&own->question, gtk_window_destroy);
    if (response != GTK_RESPONSE_ACCEPT) {
        hpb_next_document_clear(&own->to_show);
        return;
    }
    g_hash_table_add(agreed_paths(), g_file_get_path(file));
    hpb_window_note_recent(self, file);
    begin(self, file);
}

static void ask(HpbWindow *self, GFile *file) {
    g_autofree char *name = g_filename_display_basename(g_file_peek_path(file)),
                    *path = g_filename_display_name(g_file_peek_path(file));
    GtkWidget *dialog = gtk_message_dialog_new(NULL, GTK_DIALOG_MODAL, GTK_MESSAGE_WARNING,
                                               GTK_BUTTONS_NONE, _("Build and run “%s”?"), name);
    gtk_message_dialog_format_secondary_text(
        GTK_MESSAGE_DIALOG(dialog),
        _("Heapboard will compile %s and run it with your rights, now and whenever it is saved. "
          "This is no sandbox: the code can read, change and delete your files. Run only code that "
          "you wrote or trust."),
        path);
    gtk_dialog_add_buttons(GTK_DIALOG(dialog), _("_Cancel"), GTK_RESPONSE_CANCEL,
                           _("_Build and Run"), GTK_RESPONSE_ACCEPT, NULL);
    gtk_dialog_set_default_response(GTK_DIALOG(dialog), GTK_RESPONSE_CANCEL);
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_answer), self, G_CONNECT_SWAPPED);
    self->allocator->asked = g_object_ref(file);
    hpb_dialog_present(self->allocator->question = GTK_WINDOW(dialog), GTK_WIDGET(self));
}

/* An open question is never reused, so an answer is always about the file that was shown. */
static void withdraw(HpbWindow *self) {
    HpbWindowAllocator *own = self->allocator;
    g_clear_pointer(&own->question, gtk_window_destroy);
    g_clear_object(&own->asked);
    stop_opening(self);
    hpb_next_document_clear(&own->to_show);
}

static void open_allocator(HpbWindow *self, GFile *file, HpbNextDocument to_show, bool is_ours) {
    withdraw(self);
    self->allocator->to_show = to_show;
    if (is_ours || g_hash_table_contains(agreed_paths(), g_file_peek_path(file)))
        begin(self, file);
    else
        ask(self, file);
    update(self);
}

void hpb_window_open_allocator(HpbWindow *self, GFile *allocator, GFile *document) {
    open_allocator(self, allocator, (HpbNextDocument){document ? g_object_ref(document) : NULL},
                   false);
}

void hpb_window_open_allocator_lesson(HpbWindow *self, GFile *allocator, const char *scenario,
                                      const char *name, bool is_ours) {
    open_allocator(self, allocator,
                   (HpbNextDocument){.text = g_strdup(scenario), .name = g_strdup(name)}, is_ours);
}

static void on_fault_chosen(HpbWindow *self, const char *scenario) {
    hpb_window_flush(self);
    hpb_model_rewrite(self->model, scenario);
}

static void forget_exam(HpbWindow *self) {
    g_signal_handlers_disconnect_by_data(self->allocator->exam, self);
    self->allocator->exam = NULL;
    g_clear_pointer(&self->allocator->examined, hpb_lab_unref);
}

static void on_test(GSimpleAction *action, GVariant *parameter, gpointer data) {
    HpbWindow *self = data;
    HpbWindowAllocator *own = self->allocator;
    if (!own->exam) {
        own->exam = hpb_exam_window_new(GTK_WINDOW(self));
        g_signal_connect_swapped(own->exam, "fault-chosen", G_CALLBACK(on_fault_chosen), self);
        g_signal_connect_swapped(own->exam, "unrealize", G_CALLBACK(forget_exam), self);
        hpb_dialog_present(own->exam, GTK_WIDGET(self));
    }
    gtk_window_present(own->exam);
    update_exam(self);
}

static void on_rebuild(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_watch_build(newest_watch(self));
}

static void on_model_changed(HpbWindow *self, HpbChanged what) {
    if (!self->allocator)
        return;
    if (what & HPB_CHANGED_DOCUMENT) /* the user has gone on to something else */
        stop_opening(self);
    if (what & HPB_CHANGED_STATUS)
        update(self);
}

void hpb_window_end_allocator(HpbWindow *self) {
    if (!self->allocator)
        return;
    withdraw(self);
    if (self->allocator->exam)
        forget_exam(self);
    g_clear_pointer(&self->allocator, g_free);
}

void hpb_window_init_allocator(HpbWindow *self) {
    static const GActionEntry actions[] = {{"test", on_test}, {"rebuild", on_rebuild}};
    self->allocator = g_new0(HpbWindowAllocator, 1);
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    g_signal_connect_object(self->model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    update(self);
}
