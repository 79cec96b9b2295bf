/* The header bar's machine button, the gallery that it opens, and changing the machine. */
#include "hpb-window-private.h"

#include "hpb-gallery.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

static void choose_machine(HpbWindow *self, const char *name) {
    g_autoptr(GError) error = NULL;
    const HpbMachine *machine = hpb_machine_find(name, &error);
    if (machine == hpb_model_get_machine(self->model) && !hpb_model_is_recorded(self->model))
        return;
    if (!machine)
        hpb_window_tell(self, error->message, true);
    else if (!hpb_model_get_text(self->model) && machine->settings.engine == HPB_ENGINE_BLOCKS)
        hpb_model_set_trace_machine(self->model, machine);
    else
        hpb_window_replace(
            self, (HpbNextDocument){.text = hpb_opening_text(machine, &machine->settings)});
}

static void on_machine(GSimpleAction *action, GVariant *name, gpointer self) {
    choose_machine(self, g_variant_get_string(name, NULL));
}

static void choose_example(HpbWindow *self, const char *name) {
    gtk_widget_activate_action(GTK_WIDGET(self), "win.example", "s", name);
}

static void on_gallery(GSimpleAction *action, GVariant *parameter, gpointer self) {
    HpbGallery *gallery = hpb_gallery_new(hpb_model_get_machine(HPB_WINDOW(self)->model));
    g_signal_connect_object(gallery, "machine-chosen", G_CALLBACK(choose_machine), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(gallery, "example-chosen", G_CALLBACK(choose_example), self,
                            G_CONNECT_SWAPPED);
    hpb_dialog_present(GTK_WINDOW(gallery), self);
}

static void on_model_changed(HpbWindow *self, HpbChanged what) {
    if (!(what & HPB_CHANGED_STATUS))
        return;
    hpb_label_show(self->machine_title, hpb_model_is_recorded(self->model)
                                            ? _(hpb_recorded_source.label)
                                            : hpb_model_get_machine(self->model)->title);
    g_autofree char *name =
        g_strdup_printf(_("Machine: %s"), gtk_label_get_text(self->machine_title));
    hpb_widget_name(self->machine, name);
}

void hpb_window_init_machines(HpbWindow *self) {
    static const GActionEntry actions[] = {{"gallery", on_gallery}, {"machine", on_machine, "s"}};
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    g_signal_connect_object(self->model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    on_model_changed(self, HPB_CHANGED_STATUS);
}
