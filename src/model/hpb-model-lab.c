/* HpbModel on a user's allocator. The allocator belongs to the document and not to its history,
 * so whatever Undo brings back runs on the file as it was last built. */
#include "hpb-model-private.h"

HpbWatch *hpb_model_get_watch(HpbModel *self) { return self->shown_lab ? self->watch : NULL; }

HpbLab *hpb_model_get_lab(HpbModel *self) { return self->shown_lab; }

bool hpb_model_is_outdated(HpbModel *self) {
    return self->shown_lab && self->watch && self->shown_lab != hpb_watch_get_lab(self->watch);
}

static void on_watch_changed(HpbModel *self) {
    if (hpb_model_is_outdated(self) && !hpb_watch_is_busy(self->watch) &&
        !hpb_watch_get_error(self->watch))
        hpb_model_run_on_new_build(self);
    else
        hpb_model_announce(self, HPB_CHANGED_STATUS);
}

void hpb_model_take_watch(HpbModel *self, HpbWatch *watch) {
    if (self->watch)
        g_signal_handlers_disconnect_by_data(self->watch, self);
    g_set_object(&self->watch, watch);
    if (watch)
        g_signal_connect_swapped(watch, "changed", G_CALLBACK(on_watch_changed), self);
}

HpbPlacement hpb_model_own_placement(HpbModel *self) {
    const HpbMachine *machine = hpb_machine_of_code(hpb_watch_get_lab(self->watch)->traits.file);
    return (HpbPlacement){machine->title, false, machine,
                          hpb_model_latest_revision(self)->trace->settings};
}

bool hpb_model_switch_allocator(HpbModel *self, HpbWatch *watch) {
    if (!self->shown_lab && !self->revision.trace)
        return false;
    hpb_model_cancel_proposals(self);
    hpb_model_take_watch(self, watch);
    if (self->shown_lab) {
        hpb_model_run_on_new_build(self);
    } else {
        HpbPlacement placement = hpb_model_own_placement(self);
        hpb_model_place(self, &placement);
    }
    return true;
}

void hpb_model_rewrite(HpbModel *self, const char *text) {
    hpb_model_propose(self, (HpbRevision){g_strdup(text), .position = G_MAXUINT});
}
