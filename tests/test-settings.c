/* The Settings dialog: its fields, conflicts, block anatomy and Save as Machine. */
#include "hpb-anatomy.h"
#include "hpb-machine-save.h"
#include "hpb-setting-field.h"
#include "hpb-setting-form.h"
#include "hpb-settings-dialog.h"
#include "window-support.h"

static HpbWindow *window;
static GtkWidget *dialog;

static void open_settings(const char *text) {
    window = open_sized_window(text, 1024, 640);
    act(window, "heap.settings", NULL);
    dialog = find_window(HPB_TYPE_SETTINGS_DIALOG);
}

static void turn_to(const char *group) {
    gtk_stack_set_visible_child_name(GTK_STACK(find_id(dialog, "pages")), group);
    settle();
}

/* Returns the last control of a setting's field, if the field is on screen. */
static GtkWidget *find_control(GtkWidget *widget, const char *name) {
    GtkWidget *found = NULL;
    if (HPB_IS_SETTING_FIELD(widget) && g_str_equal(gtk_widget_get_name(widget), name))
        return gtk_widget_get_mapped(widget) ? gtk_widget_get_last_child(widget) : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = find_control(child, name);
    return found;
}

static void type(const char *name, const char *text) {
    gtk_editable_set_text(GTK_EDITABLE(find_control(dialog, name)), text);
    gtk_spin_button_update(GTK_SPIN_BUTTON(find_control(dialog, name)));
    settle();
}

static void select_value(const char *name, const char *label) {
    GtkDropDown *choice = GTK_DROP_DOWN(find_control(dialog, name));
    guint index = 0;
    while (!g_str_equal(
        gtk_string_list_get_string(GTK_STRING_LIST(gtk_drop_down_get_model(choice)), index), label))
        index++;
    gtk_drop_down_set_selected(choice, index);
    settle();
}

static void apply_gives(const char *text) {
    press(dialog, "_Apply");
    g_assert_cmpstr(hpb_model_get_text(window->model), ==, text);
    close_windows();
}

static void test_every_setting_has_words(void) {
    int places[HPB_N_SETTINGS] = {[HPB_SETTING_ENGINE] = 1};
    for (guint i = 0; hpb_setting_group(i); i++)
        for (const HpbSetting *s = hpb_setting_group(i)->settings; *s != HPB_N_SETTINGS; s++)
            places[*s]++;
    for (HpbSetting setting = 0; setting < HPB_N_SETTINGS; setting++) {
        const HpbSettingInfo *info = hpb_setting_info(setting);
        g_assert_cmpint(places[setting], ==, 1);
        g_assert_nonnull(hpb_setting_meaning(setting));
        if (setting == HPB_SETTING_ENGINE || hpb_setting_is_switch(setting))
            continue;
        guint count = info->words ? g_strv_length((char **)info->words) : info->off_word != NULL;
        for (guint i = 0; i < count; i++)
            g_assert_nonnull(hpb_setting_value_label(setting, info->off_value + i));
        if (info->form == HPB_FORM_STEPS)
            g_assert_cmpuint(count, ==, HPB_MAX_RESCUES + 1);
    }
}

static void test_fields_follow_choices(void) {
    open_settings("machine holes\n");
    g_assert_null(find_control(dialog, "grow"));
    press(dialog, "Compact");
    press(dialog, "Grow the heap");
    g_assert_nonnull(find_control(dialog, "grow"));
    press(dialog, "Coalesce");
    press(dialog, "2. Grow the heap");
    assert_shown(dialog, "|2. Coalesce|Collect|1. Compact|Grow the heap|", true);
    turn_to("collector");
    g_assert_null(find_control(dialog, "nursery"));
    select_value("collector", "Generational");
    press(dialog, "A quarter of the heap");
    gtk_spin_button_spin(GTK_SPIN_BUTTON(find_control(dialog, "nursery")), GTK_SPIN_STEP_FORWARD,
                         1);
    turn_to("run");
    gtk_switch_set_active(GTK_SWITCH(find_control(dialog, "halt")), TRUE);
    apply_gives("machine holes\nset rescue compact coalesce\nset collector generational\n"
                "set nursery 251\nset halt yes\n");

    open_settings("machine holes\n");
    turn_to("free-list");
    select_value("allocator", "Quick lists"); /* which only the tests have */
    apply_gives("machine holes\nset allocator quick\n");
}

static void test_numbers(void) {
    open_settings("machine holes\n");
    type("size", "lots");
    assert_shown(dialog, "|Size of the heap: ", true);
    g_assert_false(gtk_widget_is_sensitive(find_id(dialog, "accept")));
    type("size", "9007199254740993"); /* 2^53 + 1 */
    type("base", "2K");
    turn_to("blocks");
    turn_to("heap");
    apply_gives("machine holes\nset size 9007199254740993\nset base 2048\n");
}

static void test_conflicts(void) {
    open_settings("machine headers\n");
    type("size", "1G");
    assert_shown(dialog, "limited to 2^24", true);
    assert_shown(dialog, "|⚠ Size of the heap|First address|", true);
    g_assert_nonnull(strstr(gtk_widget_get_tooltip_text(find_id(dialog, "accept")), "2^24"));
    type("size", "40");
    turn_to("collector");
    select_value("collector", "Mark-compact");
    press(dialog, "_Resolve");
    apply_gives("machine headers\nset size 40\nset movable yes\nset collector mark-compact\n");

    open_settings("machine ostep\nset size 128\n");
    turn_to("free-list");
    select_value("allocator", "Buddy system");
    g_assert_null(find_control(dialog, "coalesce"));
    apply_gives("machine ostep\nset allocator buddy\nset size 128\nset coalesce immediate\n");
}

static void assert_anatomy(const char *machine, int64_t request, const char *expected) {
    g_autofree char *text = hpb_anatomy_text(&hpb_machine_find(machine, NULL)->settings, request);
    g_assert_cmpstr(text, ==, expected);
}

static void test_anatomy(void) {
    assert_anatomy("holes", 13, "A block is just as large as its request.");
    assert_anatomy("csapp", 1,
                   "4 header + 1 payload + 7 padding + 4 footer = 16\nThe smallest block is 16.");
    assert_anatomy("buddy", 100,
                   "100 payload + 28 padding = 128\nThe allocator rounds 100 up to 128.");
    assert_anatomy("headers", 10, "2 header + 10 payload = 12\nThis machine gives its size as 10.");
    open_settings("machine csapp\n");
    assert_shown(
        dialog,
        "4 header + 13 payload + 3 padding + 4 footer = 24\n21 rounds up to 24, a multiple of 8.",
        true);
    turn_to("blocks");
    select_value("footers", "Only free blocks");
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(find_id(dialog, "request")), 12);
    assert_shown(dialog, "|4 header + 12 payload = 16|", true);
    close_windows();
}

static void test_save_as_machine(void) {
    g_autofree char *folder = hpb_machines_folder(), *text = NULL,
                    *path = g_build_filename(folder, "cs-101.machine", NULL);
    open_settings("machine csapp\n");
    type("size", "512");
    gtk_menu_button_popup(GTK_MENU_BUTTON(find_id(dialog, "save")));
    settle();
    gtk_editable_set_text(GTK_EDITABLE(find_id(dialog, "machine_title")), "<b>&; # x\nset size 9");
    enter(dialog, "machine_name", "../up");
    assert_shown(dialog, "starts with a letter", true);
    enter(dialog, "machine_name", "Buddy");
    assert_shown(dialog, "“Buddy” already", true);
    enter(dialog, "machine_name", "cs-101");
    assert_shown(dialog, "“machine cs-101”", true);
    const HpbMachine *saved = hpb_machine_find("cs-101", NULL);
    g_assert_cmpstr(saved->title, ==, "<b>&; # x set size 9");
    g_assert_null(hpb_machine_save("cs-101", "", saved, &saved->basis->settings, NULL));
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_assert_cmpstr(text, ==, "title <b>&; # x set size 9\nmachine csapp\nset size 512\n");
    press(dialog, "_Cancel");
    hpb_model_start(window->model, "machine cs-101\n", NULL, false);
    settle();
    assert_shown(window, "<b>&; # x", true);
    g_assert_cmpint(hpb_model_get_moment(window->model)->survey->settings->size, ==, 512);
    close_windows();
}

static void test_fits_in_german(void) {
    use_language("de");
    open_settings("machine csapp\n");
    for (guint i = 0; hpb_setting_group(i); i++) {
        turn_to(hpb_setting_group(i)->name);
        GtkAdjustment *scroll = gtk_scrolled_window_get_vadjustment(
            GTK_SCROLLED_WINDOW(gtk_stack_get_visible_child(GTK_STACK(find_id(dialog, "pages")))));
        g_assert_cmpfloat(gtk_adjustment_get_upper(scroll), <=,
                          gtk_adjustment_get_page_size(scroll));
        g_assert_cmpint(gtk_widget_get_width(dialog), <=, 1024);
        g_assert_cmpint(gtk_widget_get_height(dialog), <=, 640);
    }
    close_windows();
    use_language("en");
}

int main(int argc, char **argv) {
    init_window_tests(&argc, &argv);
    g_test_add_func("/settings/fits-in-german", test_fits_in_german);
    g_test_add_func("/settings/every-setting-has-words", test_every_setting_has_words);
    g_test_add_func("/settings/fields-follow-choices", test_fields_follow_choices);
    g_test_add_func("/settings/numbers", test_numbers);
    g_test_add_func("/settings/conflicts", test_conflicts);
    g_test_add_func("/settings/anatomy", test_anatomy);
    g_test_add_func("/settings/save-as-machine", test_save_as_machine);
    return g_test_run();
}
