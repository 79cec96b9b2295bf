/* The toolbar's part for a trace: who places its blocks, and the way back to its peak. */
#include "hpb-toolbar-private.h"

#include <glib/gi18n.h>

static void on_placement(HpbToolbar *self) {
    guint current, chosen = gtk_drop_down_get_selected(self->placement);
    g_autoptr(GArray) placements =
        self->syncing || !self->model ? NULL : hpb_model_get_placements(self->model, &current);
    if (placements && chosen < placements->len && chosen != current)
        hpb_model_place(self->model, &g_array_index(placements, HpbPlacement, chosen));
}

/* The list is replaced only when it differs, since it may be in the middle of a choice. */
static void fill_placements(HpbToolbar *self, const GArray *placements) {
    GListModel *shown = gtk_drop_down_get_model(self->placement);
    g_autofree const char **labels = g_new(const char *, placements->len);
    bool same = shown && g_list_model_get_n_items(shown) == placements->len;
    for (guint i = 0; i < placements->len; i++) {
        labels[i] = g_array_index(placements, HpbPlacement, i).label;
        same =
            same && g_str_equal(labels[i], gtk_string_list_get_string(GTK_STRING_LIST(shown), i));
    }
    if (!same)
        hpb_drop_down_fill(self->placement, labels, placements->len);
}

void hpb_toolbar_update_trace(HpbToolbar *self) {
    guint current;
    g_autoptr(GArray) placements = hpb_model_get_placements(self->model, &current);
    bool recorded = hpb_model_is_recorded(self->model);
    gtk_widget_set_visible(self->trace_inputs, placements != NULL);
    gtk_widget_set_visible(self->answer_button, !recorded);
    hpb_action_enable(G_ACTION_MAP(self->actions), "settings",
                      !recorded && !hpb_model_get_lab(self->model));
    gtk_widget_set_tooltip_text(
        self->settings,
        recorded ? _("A recorded layout has no settings. Choose a simulated allocator first.")
                 : _("The heap’s size and its other rules"));
    if (!placements)
        return;
    self->syncing = true;
    fill_placements(self, placements);
    gtk_drop_down_set_selected(self->placement, current);
    self->syncing = false;
}

void hpb_toolbar_init_trace(HpbToolbar *self) {
    hpb_widget_name(GTK_WIDGET(self->placement), _("Allocator"));
    g_signal_connect_swapped(self->placement, "notify::selected", G_CALLBACK(on_placement), self);
}
