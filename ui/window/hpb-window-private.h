/* The inside of the main window, for the files that make it up. */
#pragma once

#include "hpb-console.h"
#include "hpb-editor.h"
#include "hpb-heap-view.h"
#include "hpb-lesson-bar.h"
#include "hpb-panel.h"
#include "hpb-player.h"
#include "hpb-recovery.h"
#include "hpb-toolbar.h"
#include "hpb-widgets.h"
#include "hpb-window.h"

/* What is to replace the document once unsaved work has been dealt with. */
typedef struct {
    GFile *file;
    char *text, *name;
    bool unsaved, closes;
    HpbWatch *watch; /* the user's allocator, if it is to run on one */
} HpbNextDocument;

typedef struct HpbExportJob HpbExportJob;
typedef struct HpbWindowAllocator HpbWindowAllocator;
typedef struct HpbWindowLog HpbWindowLog;

struct _HpbWindow {
    GtkApplicationWindow parent_instance;
    HpbModel *model;
    HpbToolbar *toolbar;
    HpbHeapView *view;
    HpbPanel *history, *pointers, *free_list, *totals;
    HpbPlayer *player;
    HpbLessonBar *lesson;
    HpbConsole *console;
    HpbRecovery *recovery;
    HpbEditor *editor; /* made when first shown */
    GtkLabel *machine_title;
    GtkWidget *machine, *open_button, *examples_button, *menu_button;
    GtkWidget *left, *right, *left_paned, *left_stack, *editor_slot;
    int left_width;        /* as last fitted */
    int dragged_widths[2]; /* that the user gave the history and the editor, or 0 */
    GtkWidget *right_switcher, *right_stack, *analysis_slot;
    GtkWidget *header, *content, *workspace;
    GtkWidget *practice; /* shown in place of the workspace; or NULL */
    GtkWidget *notice, *notice_button, *busy, *progress;
    GtkLabel *notice_text;
    GMenu *recent_menu;
    HpbNextDocument pending, offered; /* the second: by the notice's button */
    HpbExportJob *export;
    HpbWindowLog *log; /* NULL in a build that cannot record */
    HpbWindowAllocator *allocator;
    GtkPaned *source_paned;
    GtkWindow *question;
    guint progress_timer;
    bool may_close;
};

/* Shows a message under the toolbar until it is dismissed or the heap changes. */
void hpb_window_tell(HpbWindow *self, const char *message, bool is_error);

/* Adds a button to that message, which puts `replacement` (consumed) in the document's place. */
void hpb_window_offer(HpbWindow *self, const char *label, HpbNextDocument replacement);

/* Hides that message. */
void hpb_window_dismiss(HpbWindow *self);

/* Shows or hides the progress bar as needed. */
void hpb_window_update_busy(HpbWindow *self);

/* Hands the model any typing in the editor that it has not yet seen. */
void hpb_window_flush(HpbWindow *self);

/* Consumes `replacement` and carries it out, after asking about unsaved work. */
void hpb_window_replace(HpbWindow *self, HpbNextDocument replacement);

/* Frees what a replacement holds. */
void hpb_next_document_clear(HpbNextDocument *replacement);

/* Adds the actions, menus and drop target that deal with files. */
void hpb_window_init_files(HpbWindow *self);

/* Puts `file`, which may be NULL, at the top of the recent files. */
void hpb_window_note_recent(HpbWindow *self, GFile *file);

/* Adds the actions for a user's allocator, and keeps its source pane up to date. */
void hpb_window_init_allocator(HpbWindow *self);

/* Undoes that, and gives up any allocator that is being opened. */
void hpb_window_end_allocator(HpbWindow *self);

/* Opens `allocator` as hpb_window_open_allocator() does, for the text `scenario` under `name`. With
 * `is_ours` nothing is asked, so that must be a file that Heapboard has just written itself. */
void hpb_window_open_allocator_lesson(HpbWindow *self, GFile *allocator, const char *scenario,
                                      const char *name, bool is_ours);

/* Adds the lessons that are allocators to a menu, and their action to the window. */
void hpb_window_add_allocator_lessons(HpbWindow *self, GMenu *examples);

/* Starts an empty scenario on the allocator of `watch`, after asking about unsaved work. */
void hpb_window_start_on(HpbWindow *self, HpbWatch *watch);

/* Returns whether a user's allocator is being built. */
bool hpb_window_is_building(HpbWindow *self);

/* Gives up that build, which there must be. */
void hpb_window_cancel_build(HpbWindow *self);

/* Adds the actions that choose a machine, and keeps its button up to date. */
void hpb_window_init_machines(HpbWindow *self);

/* Adds the actions and the drop target for new and pasted problems. */
void hpb_window_init_problems(HpbWindow *self);

/* Adds the actions that record a program and save its log, in a build that can record. */
void hpb_window_init_record(HpbWindow *self);

/* Returns whether `file` is the temporary log of a recording. */
bool hpb_window_is_temporary(HpbWindow *self, GFile *file);

/* Saves the log of the recording on show to `file`, which may be NULL, in the background. */
void hpb_window_save_log(GtkWidget *window, GFile *file);

/* Adds the actions for exporting, copying and printing. */
void hpb_window_init_export(HpbWindow *self);

/* Returns how far the export is, from 0 to 1. */
double hpb_window_export_progress(HpbWindow *self);

/* Gives up the export, if there is one and its files are not yet being copied. */
void hpb_window_cancel_export(HpbWindow *self);

/* Adds the remaining actions. */
void hpb_window_init_actions(HpbWindow *self);

/* Has the sides follow their content and the window's size. */
void hpb_window_init_panes(HpbWindow *self);

/* Gives each side the width that it wants, as far as the drawing can spare it. */
void hpb_window_fit_panes(HpbWindow *self);
