/* A trace's callers as a table that sorts by any column and shares the model's selected caller. */
#pragma once

#include "hpb-model.h"

#include <gtk/gtk.h>

#define HPB_TYPE_CALLER_PANEL (hpb_caller_panel_get_type())
G_DECLARE_FINAL_TYPE(HpbCallerPanel, hpb_caller_panel, HPB, CALLER_PANEL, GtkBox)

/* Returns a panel that follows `model`, with a floating reference. It counts in another thread,
 * once it is on screen. */
HpbCallerPanel *hpb_caller_panel_new(HpbModel *model);

/* Returns whether it is counting. */
bool hpb_caller_panel_is_busy(HpbCallerPanel *self);
