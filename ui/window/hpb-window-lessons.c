/* The lessons that are allocators in C, in the menu of examples. */
#include "hpb-lab-lessons.h"
#include "hpb-window-private.h"

#include <glib/gi18n.h>

static void on_lesson(GSimpleAction *action, GVariant *parameter, gpointer self) {
    const char *name = g_variant_get_string(parameter, NULL);
    g_autoptr(HpbScript) script = hpb_lab_lesson(name);
    g_autoptr(GError) error = NULL;
    bool is_ours;
    g_autofree char *path = script ? hpb_lab_lesson_copy(name, &is_ours, &error) : NULL;
    g_autoptr(GFile) file = path ? g_file_new_for_path(path) : NULL;
    if (file)
        hpb_window_open_allocator_lesson(self, file, script->text, _(script->title), is_ours);
    else if (error)
        hpb_window_tell(self, error->message, true);
}

void hpb_window_add_allocator_lessons(HpbWindow *self, GMenu *examples) {
    static const GActionEntry action = {"allocator-lesson", on_lesson, "s"};
    g_autoptr(GMenu) menu = g_menu_new();
    g_auto(GStrv) names = hpb_resource_list("allocators/index");
    g_action_map_add_action_entries(G_ACTION_MAP(self), &action, 1, self);
    for (char **name = names; *name; name++) {
        g_autoptr(HpbScript) script = hpb_lab_lesson(*name);
        g_autoptr(GMenuItem) item = g_menu_item_new(_(script->title), NULL);
        g_menu_item_set_action_and_target(item, "win.allocator-lesson", "s", *name);
        g_menu_append_item(menu, item);
    }
    g_menu_append_submenu(examples, _("Allocators in C"), G_MENU_MODEL(menu));
}
