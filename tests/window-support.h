/* Drives real windows as a user would, and reads what they show. */
#pragma once

#include "hpb-gallery.h"
#include "hpb-window-private.h"
#include "model-state.h"
#include "support.h"

/* Starts GTest, GTK and the application. Criticals and warnings are fatal. */
void init_window_tests(int *argc, char ***argv);

/* Returns a new main window, on screen. */
HpbWindow *open_window(void);

/* Returns a new main window of this size that shows the scenario `text`. */
HpbWindow *open_sized_window(const char *text, int width, int height);

/* Has widgets that are made from now on speak "de", "es" or "en". */
void use_language(const char *language);

/* Destroys every window. */
void close_windows(void);

/* Runs the main loop until every window is idle and has drawn what it has to. */
void settle(void);

/* Runs the main loop until every window has drawn, whether or not it is busy. */
void await_all_frames(void);

/* Turns the main loop once, and fails once `deadline` has passed. */
void spin(gint64 deadline);

/* Runs the main loop until `condition` holds. */
#define AWAIT(condition)                                                                           \
    for (gint64 deadline = g_get_monotonic_time() + 120 * G_TIME_SPAN_SECOND; !(condition);)       \
    spin(deadline)

/* Returns the one other window of `type`, or NULL. */
GtkWidget *find_window(GType type);

/* Returns the first widget under `root` that is on screen with this id in its template. */
GtkWidget *find_id(gpointer root, const char *id);

/* Returns the button on screen whose label or tooltip is `label`. */
GtkWidget *find_button(gpointer root, const char *label);

/* Presses that button, which must be sensitive. */
void press(gpointer root, const char *label);

/* Presses the machine or example with this title in the open gallery. */
void press_in_gallery(const char *title);

/* Picks the entry of a drop-down, or the machine in the gallery, that reads `label`. */
void choose(gpointer root, const char *id, const char *label);

/* Types into an entry and presses Enter. */
void enter(gpointer root, const char *id, const char *text);

/* Activates an action with an optional string. */
void act(gpointer widget, const char *action, const char *parameter);

/* Clicks on an address in a canvas. */
void click_address(HpbCanvas *canvas, int64_t address);

/* Returns the text of every label on screen under `root`, joined by |. The caller owns it. */
char *shown_text(gpointer root);

/* Asserts whether that text holds `part`. */
void assert_shown(gpointer root, const char *part, bool shown);
