/* The shortcuts, from which both the bindings and their window are made. */
#include "hpb-shortcuts.h"

#include <glib/gi18n.h>

/* A row with only a title starts a group. One with no action describes a widget's own keys. */
static const struct {
    const char *title, *keys, *action;
} shortcuts[] = {
    {N_("Operations")},
    {N_("Allocate or insert"), "<Control>m", "heap.allocate"},
    {NULL, "<Control>m", "heap.insert"},
    {N_("Free or delete"), "<Control>d", "heap.free"},
    {NULL, "<Control>d", "heap.delete"},
    {N_("Collect"), "<Control>g", "heap.collect"},
    {N_("Collect only the nursery"), "<Control><Shift>g", "heap.collect-minor"},
    {N_("Coalesce"), "<Control>j", "heap.coalesce"},
    {N_("Compact"), "<Control>k", "heap.compact"},
    {N_("Push"), "<Control>b", "heap.push"},
    {N_("Pop"), "<Control><Shift>b", "heap.pop"},
    {N_("Set Root"), "<Control>r", "heap.set-root"},
    {N_("Write"), "<Control>t", "heap.write"},
    {N_("Forget"), "<Control><Shift>d", "heap.forget"},
    {N_("Print the status"), "<Control>i", "win.status"},
    {N_("Test your allocator"), "<Control><Shift>t", "win.test"},
    {N_("Build your allocator again"), "<Control><Shift>r", "win.rebuild"},
    {N_("Timeline")},
    {N_("Next step"), "<Alt>Right", "time.next-step"},
    {N_("Previous step"), "<Alt>Left", "time.previous-step"},
    {N_("Next operation"), "<Alt>Down", "time.next-operation"},
    {N_("Previous operation"), "<Alt>Up", "time.previous-operation"},
    {N_("Next note"), "<Alt>Page_Down", "lesson.next"},
    {N_("Previous note"), "<Alt>Page_Up", "lesson.back"},
    {N_("Go to the start"), "<Alt>Home", "time.first"},
    {N_("Go to the end"), "<Alt>End", "time.last"},
    {N_("Go to a trace’s peak"), "<Alt>k", "time.peak"},
    {N_("Play or pause"), "<Control>space", "time.play"},
    {N_("Play this operation step by step"), "<Control>y", "time.why"},
    {N_("Undo"), "<Control>z", "win.undo"},
    {N_("Redo"), "<Control><Shift>z", "win.redo"},
    {N_("View")},
    {N_("Go to the prompt"), "<Control>l", "win.prompt"},
    {N_("Editor"), "<Control>e", "win.editor"},
    {N_("Object graph"), "F4", "win.graph"},
    {N_("Worked answer"), "F2", "win.answer"},
    {N_("Lifetimes of a trace"), "F12", "win.lifetimes"},
    {N_("Presentation"), "F5", "win.present"},
    {N_("Compare"), "F7", "win.compare"},
    {N_("Practice"), "F3", "win.practice"},
    {N_("Zoom in"), "<Control>plus", "win.zoom-in"},
    {NULL, "<Control>equal", "win.zoom-in"},
    {N_("Zoom out"), "<Control>minus", "win.zoom-out"},
    {N_("Fit to window"), "<Control>0", "win.zoom-fit"},
    {N_("Settings"), "<Control>comma", "heap.settings"},
    {N_("Files")},
    {N_("New Scenario"), "<Control>n", "win.new"},
    {N_("New Problem"), "<Control><Shift>n", "win.new-problem"},
    {N_("Paste a problem"), "<Control>v", "win.paste"},
    {N_("Open"), "<Control>o", "win.open"},
    {N_("Choose a machine"), "<Control><Shift>m", "win.gallery"},
    {N_("Examples"), "<Control><Shift>o", "win.examples"},
    {N_("Save"), "<Control>s", "win.save"},
    {N_("Save as"), "<Control><Shift>s", "win.save-as"},
    {N_("Export"), "<Control><Shift>e", "win.export"},
    {N_("Copy the image"), "<Control><Shift>c", "win.copy-image"},
    {N_("Print"), "<Control>p", "win.print"},
    {N_("Exercises"), "F9", "win.exercises"},
    {N_("Cancel a long run"), "Escape", "win.cancel"},
    {N_("Help"), "F1", "win.help"},
    {N_("Keyboard shortcuts"), "<Control>question", "win.shortcuts"},
    {N_("Close the window"), "<Control>w", "window.close"},
    {N_("Quit"), "<Control>q", "app.quit"},
    {N_("Drawing")},
    {N_("Go to the drawing"), "<Control>h", "win.drawing"},
    {N_("Move from block to block in it"), "Left Right", NULL},
    {N_("Pick a word of the block"), "<Shift>Left <Shift>Right", NULL},
    {N_("Edit the word"), "Return", NULL},
    {N_("Point to the block that you pick next"), "p", NULL},
    {N_("Free the block, or cut the word’s pointer"), "Delete", NULL},
    {N_("New object in the graph"), "Insert", NULL},
    {N_("Show what can be done"), "<Shift>F10 Menu", NULL},
};

void hpb_shortcuts_bind(GtkWidgetClass *widget_class, const char *prefix) {
    for (guint i = 0; i < G_N_ELEMENTS(shortcuts); i++) {
        if (!shortcuts[i].action || (prefix && !g_str_has_prefix(shortcuts[i].action, prefix)))
            continue;
        g_autoptr(GtkShortcut) shortcut =
            gtk_shortcut_new(gtk_shortcut_trigger_parse_string(shortcuts[i].keys),
                             gtk_named_action_new(shortcuts[i].action));
        gtk_widget_class_add_shortcut(widget_class, shortcut);
    }
}

/* A GtkShortcutsWindow cannot scroll on a small screen, and in GTK 4.8 it reverses its pages. */
GtkWindow *hpb_shortcuts_window_new(void) {
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 14, "row-spacing", 6, NULL);
    int rows[2] = {0}, groups = 0, side = 0;
    for (guint i = 0; i < G_N_ELEMENTS(shortcuts); i++) {
        if (!shortcuts[i].title)
            continue;
        GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", _(shortcuts[i].title), "xalign",
                                        0.0, "hexpand", TRUE, NULL);
        if (shortcuts[i].keys) {
            gtk_grid_attach(grid, gtk_shortcut_label_new(shortcuts[i].keys), 2 * side, rows[side],
                            1, 1);
            gtk_grid_attach(grid, label, 2 * side + 1, rows[side]++, 1, 1);
            continue;
        }
        side = groups++ % 2;
        if (!side)
            rows[0] = rows[1] = MAX(rows[0], rows[1]);
        gtk_widget_add_css_class(label, "heading");
        gtk_widget_set_margin_top(label, rows[side] ? 14 : 0);
        gtk_grid_attach(grid, label, 2 * side, rows[side]++, 2, 1);
    }
    gtk_widget_add_css_class(GTK_WIDGET(grid), "form");
    GtkWidget *pane = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", grid,
                                   "propagate-natural-width", TRUE, NULL),
              *window = g_object_new(GTK_TYPE_WINDOW, "title", _("Keyboard shortcuts"),
                                     "default-height", 600, "child", pane, NULL);
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0),
                                                          gtk_named_action_new("window.close")));
    gtk_widget_add_controller(window, keys);
    return GTK_WINDOW(window);
}
