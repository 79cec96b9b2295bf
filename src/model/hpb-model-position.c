/* HpbModel's position in the run, and its selection. */
#include "hpb-model-private.h"

/* A used block is followed by its identity, since it may have moved. A free block has none, and
 * stays selected only while a free block starts at its address. */
void hpb_model_follow_selection(HpbModel *self) {
    const HpbMoment *moment = hpb_model_get_moment(self);
    HpbSelection old = self->selection;
    if (hpb_model_has_cells(self)) {
        self->selection = old.address <= hpb_heap_size(moment->heap) ? old : HPB_NO_SELECTION;
        return;
    }
    const HpbBlock *block = hpb_survey_at(moment->survey, old.address);
    if (old.id && (!block || block->id != old.id || block->state != HPB_BLOCK_USED))
        block = hpb_survey_find(moment->survey, old.id);
    self->selection = hpb_selection_of(
        block && block->id == old.id && (old.id || block->address == old.address) ? block : NULL);
}

static void visit_work(GTask *task, gpointer source, gpointer visit, GCancellable *cancellable) {
    hpb_visit_make(visit);
    g_task_return_boolean(task, TRUE);
}

static void on_visit_done(GObject *source, GAsyncResult *result, gpointer unused) {
    HpbModel *self = HPB_MODEL(source);
    HpbVisit *visit = g_task_get_task_data(G_TASK(result));
    self->visiting = false;
    if (self->wanted.since == self->announced) {
        hpb_visit_adopt(visit);
        hpb_model_announce(self, HPB_CHANGED_MOMENT);
        hpb_visit_free(g_steal_pointer(&visit));
        hpb_model_seek(self, self->wanted.position, self->wanted.step);
    } else {
        hpb_visit_free(visit); /* the run has been replaced meanwhile */
    }
}

/* In a very long trace one seek at a time runs in another thread, and the latest wish is next. */
void hpb_model_seek(HpbModel *self, guint position, guint step) {
    self->wanted.position = position;
    self->wanted.step = step;
    if (self->visiting && self->wanted.since == self->announced)
        return;
    HpbVisit *visit = self->revision.trace && !self->visiting
                          ? hpb_visit_new(self->timeline, position, step)
                          : NULL;
    if (visit) {
        g_autoptr(GTask) task = g_task_new(self, NULL, on_visit_done, NULL);
        self->visiting = true;

        self->wanted.since = self->announced;
        g_task_set_task_data(task, visit, NULL);
        g_task_run_in_thread(task, visit_work);
    } else if (hpb_timeline_seek(self->timeline, position, step)->serial != self->announced) {
        hpb_model_announce(self, HPB_CHANGED_MOMENT);
    }
}

bool hpb_model_move(HpbModel *self, int direction, bool by_step) {
    const HpbMoment *moment = hpb_model_get_moment(self);
    guint position = moment->position, step = moment->step_index;
    bool within = moment->step.kind != HPB_STEP_DONE;
    if (direction > 0 ? !within && position == hpb_timeline_length(self->timeline) : position == 0)
        return false;
    if (direction > 0)
        hpb_model_seek(self, position + !within, !by_step ? HPB_WHOLE_OP : within ? step + 1 : 0);
    else if (by_step && step > 0)
        hpb_model_seek(self, position, step - 1);
    else
        hpb_model_seek(self, position - 1, HPB_WHOLE_OP);
    return true;
}

HpbSelection hpb_model_get_selection(HpbModel *self) { return self->selection; }

void hpb_model_select(HpbModel *self, HpbSelection selection) {
    if (selection.id == self->selection.id && selection.address == self->selection.address)
        return;
    self->selection = selection;
    hpb_model_follow_selection(self);
    hpb_model_announce(self, HPB_CHANGED_SELECTION);
}

HpbCallerId hpb_model_get_caller(HpbModel *self) { return self->caller; }

void hpb_model_select_caller(HpbModel *self, HpbCallerId caller) {
    if (caller == self->caller || !hpb_timeline_script(self->timeline)->recording)
        return;
    self->caller = caller;
    hpb_model_announce(self, HPB_CHANGED_SELECTION);
}

const HpbBlock *hpb_model_get_selected_block(HpbModel *self) {
    return hpb_survey_at(hpb_model_get_moment(self)->survey, self->selection.address);
}
