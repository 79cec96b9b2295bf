/* The main window. */
#pragma once

#include "hpb-export.h"
#include "hpb-model.h"

#include <gtk/gtk.h>

#define HPB_TYPE_WINDOW (hpb_window_get_type())
G_DECLARE_FINAL_TYPE(HpbWindow, hpb_window, HPB, WINDOW, GtkApplicationWindow)

/* Returns a window with an empty heap, owned by GTK. */
HpbWindow *hpb_window_new(GtkApplication *application);

/* Returns the window's model, owned by the window. */
HpbModel *hpb_window_get_model(HpbWindow *self);

/* Opens a file in place of the present document, after asking about unsaved work. One that is an
 * allocator goes to hpb_window_open_allocator(). */
void hpb_window_open(HpbWindow *self, GFile *file);

/* Returns whether `file` would be opened as a user's allocator. Nothing is built or run. */
bool hpb_file_is_allocator(GFile *file);

/* Asks whether the local file `allocator` may be run, unless the user has agreed already. Then
 * builds it, and makes it the machine: for `document` if that is not NULL, for the present document
 * if that is a trace or on another allocator, and otherwise for a new scenario. */
void hpb_window_open_allocator(HpbWindow *self, GFile *allocator, GFile *document);

/* Saves the scenario. A failure is shown in the window. */
bool hpb_window_save_to(HpbWindow *self, GFile *file);

/* Exports the run, in another thread unless it is one moment. The outcome is shown. */
void hpb_window_export(HpbWindow *self, const HpbExport *request, GFile *file);

/* Prints the report through the print dialog or, given a path, straight into a PDF. */
void hpb_window_print(HpbWindow *self, const char *pdf_path);

/* Returns whether a load, a build, a run or an export is going on in another thread. */
bool hpb_window_is_busy(HpbWindow *self);
