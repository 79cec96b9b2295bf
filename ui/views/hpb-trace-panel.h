/* What is worth knowing of a large heap: its holes, and what pins them.
 *
 * Signal: "colouring" (guint colouring), when the user picks what the map's colours mean. */
#pragma once

#include "hpb-model.h"

#include <gtk/gtk.h>

#define HPB_TYPE_TRACE_PANEL (hpb_trace_panel_get_type())
G_DECLARE_FINAL_TYPE(HpbTracePanel, hpb_trace_panel, HPB, TRACE_PANEL, GtkBox)

/* Returns a panel that follows `model`, with a floating reference. */
HpbTracePanel *hpb_trace_panel_new(HpbModel *model);
