/* What the toolbar's files share. */
#pragma once

#include "hpb-toolbar.h"
#include "hpb-widgets.h"
#include "hpb-wrap-box.h"

struct _HpbToolbar {
    GtkBox parent_instance;
    HpbModel *model;
    GSimpleActionGroup *actions;
    GtkWidget *block_inputs, *cell_inputs, *stack_buttons, *tidy_buttons;
    HpbWrapBox *row;
    GtkWidget *more, *menu, *answer_button, *settings;
    GtkWidget *allocate, *free, *insert, *delete, *collect, *collect_minor, *push, *pop, *test;
    GtkWidget *set_root, *write, *forget, *coalesce, *compact, *graph, *compare, *write_popover;
    GtkWidget *pause_buttons, *collect_start, *collect_step, *collect_finish;
    GtkEditable *name, *list, *write_name, *write_value;
    GtkSpinButton *size, *key, *write_index;
    GtkLabel *write_error;
    GtkDropDown *fit, *collector, *placement;
    GtkWidget *trace_inputs;
    bool syncing;         /* `placement` is being set, and not chosen */
    HpbUnit size_unit;    /* the scenario's, or a larger one that was typed */
    bool keeps_size_text; /* it is no size, and stays for the user to mend */
};

static inline const HpbMoment *moment_of(HpbToolbar *self) {
    return hpb_model_get_moment(self->model);
}

static inline const HpbSettings *settings_of(HpbToolbar *self) {
    return moment_of(self)->survey->settings;
}

static inline bool makes_objects(HpbToolbar *self) {
    return settings_of(self)->report == HPB_REPORT_OBJECTS;
}

/* Returns the selected block, or with no selection the newest; NULL unless it is in use. */
const HpbBlock *hpb_toolbar_target(HpbToolbar *self);

/* Returns a name that holds the block's own pointer, or NULL. Not owned. */
const char *hpb_toolbar_name_of(HpbToolbar *self, const HpbBlock *block);

/* Returns what `word` stands for in a statement. */
HpbValue hpb_toolbar_meaning_of(HpbToolbar *self, const char *word);

/* Returns such a name, or else the block's label unless a variable hides it; or NULL. The caller
 * owns it. */
char *hpb_toolbar_word_for(HpbToolbar *self, const HpbBlock *block);

/* Returns that word, or else the block's pointer as a number. The caller owns it. */
char *hpb_toolbar_pointer_text(HpbToolbar *self, const HpbBlock *block);

/* Returns whether an entry of the root set leads to `block`. */
bool hpb_toolbar_is_in_root_set(HpbToolbar *self, const HpbBlock *block);

/* Connects the controls for a trace. */
void hpb_toolbar_init_trace(HpbToolbar *self);

/* Shows them for a trace, and turns off what a recorded layout lacks. */
void hpb_toolbar_update_trace(HpbToolbar *self);

/* Makes `actions`. */
void hpb_toolbar_init_actions(HpbToolbar *self);

/* Performs the write that the popover's fields describe. */
void hpb_toolbar_write(HpbToolbar *self);

/* Shows, hides, enables and disables the buttons for the present moment. */
void hpb_toolbar_update_offers(HpbToolbar *self);
