/* Tests a user's allocator, and lists the workloads with what came of each.
 *
 * Signals:
 *   "fault-chosen" (const char *scenario): the shortest sequence that shows a fault */
#pragma once

#include "hpb-lab.h"

#include <gtk/gtk.h>

#define HPB_TYPE_EXAM_WINDOW (hpb_exam_window_get_type())
G_DECLARE_FINAL_TYPE(HpbExamWindow, hpb_exam_window, HPB, EXAM_WINDOW, GtkWindow)

/* Returns a window with no results yet, which ends with `parent` and is still to be presented. GTK
 * owns it. */
GtkWindow *hpb_exam_window_new(GtkWindow *parent);

/* Tests `lab` in a thread, in place of any test under way. */
void hpb_exam_window_test(HpbExamWindow *self, HpbLab *lab);

/* Returns whether a test is under way. */
bool hpb_exam_window_is_busy(HpbExamWindow *self);
