/* HpbModel: the scenario, its history, the position in it and the selection. Views watch the
 * model and never each other.
 *
 * The scenario's text is the only state that is edited. Every change to it is parsed and run
 * afresh, so the window shows what the command line would.
 *
 * A run that takes long goes on in another thread. The change or the new document that it is for
 * is only a proposal until then, and if it is cancelled or fails, nothing has changed.
 *
 * Signals, emitted once the state is whole:
 *   "changed" (HpbChanged what)
 *   "open-failed" (const char *message, const char *text): `text` is NULL unless it was read
 *   "answered" (const char *typed, const char *answer): see hpb_model_perform() */
#pragma once

#include "hpb-callers.h"
#include "hpb-placements.h"
#include "hpb-timeline.h"
#include "hpb-watch.h"

typedef enum {
    HPB_CHANGED_DOCUMENT = 1 << 0, /* another file or machine altogether */
    HPB_CHANGED_TEXT = 1 << 1,
    HPB_CHANGED_RUN = 1 << 2, /* the timeline was replaced */
    HPB_CHANGED_MOMENT = 1 << 3,
    HPB_CHANGED_SELECTION = 1 << 4,
    HPB_CHANGED_STATUS = 1 << 5, /* file, saved, busy */
} HpbChanged;

/* What a prompt's text came to. */
typedef enum {
    HPB_PERFORMED,
    HPB_REFUSED,
    HPB_WANTS_NEW, /* it names a machine, so it is a scenario of its own; nothing was done */
    HPB_WANTS_EXIT,
} HpbPerformance;

/* A run that ends within this many microseconds is waited for, so that most changes are complete
 * on return. */
#define HPB_MODEL_PATIENCE 80000

#define HPB_TYPE_MODEL (hpb_model_get_type())
G_DECLARE_FINAL_TYPE(HpbModel, hpb_model, HPB, MODEL, GObject)

/* Returns a model with an empty heap of the first machine. */
HpbModel *hpb_model_new(void);

/* Replaces the document with `text`, and forgets the history. `name` is shown until it is saved,
 * and may be NULL. With `unsaved`, it counts as the user's work from the start. */
void hpb_model_start(HpbModel *self, const char *text, const char *name, bool unsaved);

/* Replaces the document with a file. On failure, the present one stays. A user's allocator stays
 * the machine, unless the file is a scenario for another. */
void hpb_model_open(HpbModel *self, GFile *file);

/* Replaces the document with `file` or, if that is NULL, with `text` under `name`, on the allocator
 * of `watch`, which must have been built. The run then follows each new build. */
void hpb_model_start_on(HpbModel *self, HpbWatch *watch, GFile *file, const char *text,
                        const char *name);

/* Runs the present document on the allocator of `watch`, which must have been built, if it is a
 * trace or on a user's allocator already. Returns whether it is. */
bool hpb_model_switch_allocator(HpbModel *self, HpbWatch *watch);

/* Returns the build of a user's allocator that the run on show is of, or NULL. Owned by the model.
 */
HpbLab *hpb_model_get_lab(HpbModel *self);

/* Returns the watch on that allocator's file, or NULL. Owned by the model. */
HpbWatch *hpb_model_get_watch(HpbModel *self);

/* Puts the scenario `text` in the document's place, at its end, as a change that can be undone. */
void hpb_model_rewrite(HpbModel *self, const char *text);

/* Saves atomically. Text that does not parse is saved as it stands. A proposed change is saved
 * too, and from then on counts as typed text does. */
bool hpb_model_save(HpbModel *self, GFile *file, GError **error);

/* Takes the editor's text at once, and gives up any proposal. If it does not parse, or its run is
 * cancelled, the last good run stays. Edits in a row are undone together. */
void hpb_model_edit(HpbModel *self, const char *text);

/* Runs statements at the present position. Those that change anything replace the future; an
 * error changes nothing and ends them. Answers are appended to `output`, which may be NULL. Those
 * that only a user's allocator can give come by "answered" instead, once it has run; whatever it
 * does wrong is kept in the scenario. */
HpbPerformance hpb_model_perform(HpbModel *self, const char *text, GString *output, GError **error);

/* Changes settings: from the next operation on where all of them allow that, and otherwise by
 * running the scenario again. */
bool hpb_model_configure(HpbModel *self, const HpbChange *changes, guint count, GError **error);

/* Opens `file` as hpb_model_open() does, under `overrides`, which are NULL or are never freed. */
void hpb_model_open_with(HpbModel *self, GFile *file, const HpbOverrides *overrides);

/* Returns whether the run on show is a log at its own addresses, and so has no heap. */
bool hpb_model_is_recorded(HpbModel *self);

/* Returns the position of the open trace's peak, or 0 if there is none or it is not reached. */
guint hpb_model_get_peak(HpbModel *self);

/* Returns hpb_placements() for the trace as last proposed, or NULL for a scenario. */
GArray *hpb_model_get_placements(HpbModel *self, guint *current);

/* Runs the open trace again under `placement`, and keeps the position. */
void hpb_model_place(HpbModel *self, const HpbPlacement *placement);

/* Does the same on another machine. */
void hpb_model_set_trace_machine(HpbModel *self, const HpbMachine *machine);

/* Returns whether hpb_model_undo() would do anything. */
bool hpb_model_can_undo(HpbModel *self);

/* Returns whether hpb_model_redo() would do anything. */
bool hpb_model_can_redo(HpbModel *self);

/* Takes back the last change, or gives it up if it is still a proposal. */
void hpb_model_undo(HpbModel *self);

/* Makes the change last taken back again. */
void hpb_model_redo(HpbModel *self);

/* Returns whether a run that takes long is going on in another thread. Meanwhile the model
 * shows the one before. */
bool hpb_model_is_busy(HpbModel *self);

/* Returns how far that run is, from 0 to 1. */
double hpb_model_get_progress(HpbModel *self);

/* Gives up the newest such run, and what it proposed. An earlier one may still be going on. */
void hpb_model_cancel(HpbModel *self);

/* Gives up every proposal, so that nothing will replace the text. */
void hpb_model_cancel_proposals(HpbModel *self);

/* Returns whether the text's run was cancelled, so that the run on show is of an earlier text. */
bool hpb_model_needs_run(HpbModel *self);

/* Starts that run again, if there is one. */
void hpb_model_run_again(HpbModel *self);

/* Sets how long a run is waited for. With 0, every run is under way until the main loop turns. */
void hpb_model_set_patience(HpbModel *self, gint64 microseconds);

/* Returns the scenario's text, or NULL for a trace. Owned by the model. */
const char *hpb_model_get_text(HpbModel *self);

/* Returns why the text does not parse, or NULL. Owned by the model. */
const GError *hpb_model_get_error(HpbModel *self);

/* Returns why nothing can be performed now, or NULL. Not owned. */
const char *hpb_model_get_obstacle(HpbModel *self);

/* Returns the file last opened or saved, or NULL. Owned by the model. */
GFile *hpb_model_get_file(HpbModel *self);

/* Returns the document's name, owned by the model. */
const char *hpb_model_get_name(HpbModel *self);

/* Returns whether there is work that closing would lose, a proposed change included. */
bool hpb_model_is_modified(HpbModel *self);

/* Returns the machine, which is static. */
const HpbMachine *hpb_model_get_machine(HpbModel *self);

/* Returns whether the heap on show is made of cells, and not of blocks. */
bool hpb_model_has_cells(HpbModel *self);

/* Returns whether the run is a trace, or long enough to be worth charting like one. */
bool hpb_model_is_large(HpbModel *self);

/* Returns the run, owned by the model. Whoever seeks it must then call hpb_model_seek(). */
HpbTimeline *hpb_model_get_timeline(HpbModel *self);

/* Returns the present moment, which lasts until the next HPB_CHANGED_MOMENT. */
const HpbMoment *hpb_model_get_moment(HpbModel *self);

/* Goes to a step of the operation that ends at `position`. In a trace so long that this takes a
 * while, it happens later. */
void hpb_model_seek(HpbModel *self, guint position, guint step);

/* Moves one step or one operation forward (1) or back (-1). Returns false at either end. */
bool hpb_model_move(HpbModel *self, int direction, bool by_step);

/* Returns the selection. Its address follows the block. */
HpbSelection hpb_model_get_selection(HpbModel *self);

/* Selects a block or cell, or nothing. */
void hpb_model_select(HpbModel *self, HpbSelection selection);

/* Returns the caller in a trace whose blocks are lit, or HPB_NO_CALLER. */
HpbCallerId hpb_model_get_caller(HpbModel *self);

/* Selects a caller of the open trace, or none. Another document starts with none. */
void hpb_model_select_caller(HpbModel *self, HpbCallerId caller);

/* Returns the selected block, or NULL. It lasts as long as the moment. */
const HpbBlock *hpb_model_get_selected_block(HpbModel *self);
