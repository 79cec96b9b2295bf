/* The ways in which a problem comes in without a file: the form, the clipboard and dropped text. */
#include "hpb-window-private.h"

#include "hpb-load.h"
#include "hpb-problem-dialog.h"
#include "hpb-problem.h"

#include <glib/gi18n.h>

static void open_problem(HpbWindow *self, const char *text) {
    hpb_window_replace(self, (HpbNextDocument){.text = g_strdup(text), .unsaved = true});
}

static void on_new_problem(GSimpleAction *action, GVariant *parameter, gpointer self) {
    HpbProblemDialog *dialog = hpb_problem_dialog_new();
    g_signal_connect_object(dialog, "written", G_CALLBACK(open_problem), self, G_CONNECT_SWAPPED);
    hpb_dialog_present(GTK_WINDOW(dialog), self);
}

static void take_text(HpbWindow *self, const char *pasted) {
    if (strlen(pasted) > HPB_MOST_BYTES_PASTED) {
        hpb_window_tell(self, _("Up to 8 MiB can be pasted. Open a longer text as a file."), true);
        return;
    }
    g_autoptr(GError) error = NULL;
    g_autofree char *text = hpb_text_decode(pasted, strlen(pasted), &error);
    if (text && hpb_is_whole_problem(text)) {
        open_problem(self, text);
        return;
    }
    g_autoptr(HpbScript) script = text ? hpb_load_text(text, NULL, &error) : NULL;
    if (script) {
        hpb_window_tell(self,
                        _("This is not a whole problem. Paste single statements into the prompt."),
                        false);
        return;
    }
    uint32_t line = hpb_error_position(error).line;
    g_autofree char *message =
        line ? g_strdup_printf(_("Line %u: %s"), line, error->message) : g_strdup(error->message);
    hpb_window_tell(self, message, true);
    if (text)
        hpb_window_offer(self, _("Mend in the Editor"),
                         (HpbNextDocument){.text = g_steal_pointer(&text), .unsaved = true});
}

static void on_clipboard_read(GObject *clipboard, GAsyncResult *result, gpointer data) {
    g_autoptr(HpbWindow) self = data;
    g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
    if (!gtk_widget_get_realized(GTK_WIDGET(self)))
        return;
    if (text)
        take_text(self, text);
    else
        hpb_window_tell(self, _("The clipboard holds no text."), false);
}

static void on_paste(GSimpleAction *action, GVariant *parameter, gpointer self) {
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(self), NULL, on_clipboard_read,
                                  g_object_ref(self));
}

static gboolean on_drop(HpbWindow *self, const GValue *value) {
    const char *text = g_value_get_string(value);
    if (text)
        take_text(self, text);
    return text != NULL;
}

void hpb_window_init_problems(HpbWindow *self) {
    static const GActionEntry actions[] = {{"new-problem", on_new_problem}, {"paste", on_paste}};
    /* Unlike a file, text goes to the editor or a field first, as the key for pasting does. */
    GtkDropTarget *target = gtk_drop_target_new(G_TYPE_STRING, GDK_ACTION_COPY);
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    g_signal_connect_swapped(target, "drop", G_CALLBACK(on_drop), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(target));
    g_signal_connect_swapped(self->console, "problem", G_CALLBACK(open_problem), self);
}
