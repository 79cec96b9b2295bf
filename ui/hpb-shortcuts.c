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
    {N_("Timeline")},
    {N_("Next step"), "<Alt>Right", "time.next-step"},
    {N_("Previous step"), "<Alt>Left", "time.previous-step"},
    {N_("Next operation"), "<Alt>Down", "time.next-operation"},
    {N_("Previous operation"), "<Alt>Up", "time.previous-operation"},
    {N_("Go to the start"), "<Alt>Home", "time.first"},
    {N_("Go to the end"), "<Alt>End", "time.last"},
    {N_("Play or pause"), "<Control>space", "time.play"},
    {N_("Play this operation step by step"), "<Control>y", "time.why"},
    {N_("Undo"), "<Control>z", "win.undo"},
    {N_("Redo"), "<Control><Shift>z", "win.redo"},
    {N_("View")},
    {N_("Go to the drawing"), "<Control>h", "win.drawing"},
    {N_("Move from block to block in it"), "Left Right", NULL},
    {N_("Go to the prompt"), "<Control>l", "win.prompt"},
    {N_("Editor"), "<Control>e", "win.editor"},
    {N_("Object graph"), "F4", "win.graph"},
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
    {N_("Open"), "<Control>o", "win.open"},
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

/* In GTK 4.8 a shortcuts window can be filled only by a builder. */
GtkWindow *hpb_shortcuts_window_new(void) {
    g_autoptr(GString) xml = g_string_new(
        "<interface><object class='GtkShortcutsWindow' id='window'><property "
        "name='modal'>1</property>"
        "<child><object class='GtkShortcutsSection'><property name='max-height'>13</property>");
    for (guint i = 0; i < G_N_ELEMENTS(shortcuts); i++) {
        if (!shortcuts[i].title)
            continue;
        g_autofree char *part =
            shortcuts[i].keys
                ? g_markup_printf_escaped(
                      "<child><object class='GtkShortcutsShortcut'><property "
                      "name='title'>%s</property>"
                      "<property name='accelerator'>%s</property></object></child>",
                      _(shortcuts[i].title), shortcuts[i].keys)
                : g_markup_printf_escaped("<child><object class='GtkShortcutsGroup'><property "
                                          "name='title'>%s</property>",
                                          _(shortcuts[i].title));
        g_string_append_printf(xml, "%s%s", i && !shortcuts[i].keys ? "</object></child>" : "",
                               part);
    }
    g_string_append(xml, "</object></child></object></child></object></interface>");
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(xml->str, (gssize)xml->len);
    return GTK_WINDOW(gtk_builder_get_object(builder, "window"));
}
