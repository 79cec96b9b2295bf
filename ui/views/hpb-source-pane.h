/* The source of a user's allocator, with the line of the present store lit, and the line of a fault
 * or of the compiler's complaint marked. */
#pragma once

#include "hpb-model.h"

#include <gtk/gtk.h>

#define HPB_TYPE_SOURCE_PANE (hpb_source_pane_get_type())
G_DECLARE_FINAL_TYPE(HpbSourcePane, hpb_source_pane, HPB, SOURCE_PANE, GtkBox)

/* Returns a floating pane that follows `model`. */
HpbSourcePane *hpb_source_pane_new(HpbModel *model);

/* Shows why the last build of `watch` failed, in place of the model's allocator; NULL ends that. */
void hpb_source_pane_show_failure(HpbSourcePane *self, HpbWatch *watch);
