/* Record a Program, in the window. */
#include "window-support.h"

#include "hpb-file.h"
#include "hpb-record-dialog.h"

#include <glib/gstdio.h>
#include <signal.h>

static char *scratch; /* the working folder, and the folder for temporary files */

static bool shows(gpointer root, const char *part) {
    g_autofree char *text = shown_text(root);
    return strstr(text, part) != NULL;
}

static guint count_files(void) {
    g_auto(GStrv) paths = hpb_folder_paths(scratch);
    guint count = 0;
    for (char **path = paths; *path; path++)
        count += g_str_has_prefix(*path + strlen(scratch), "/heapboard-");
    return count;
}

static GtkWidget *open_dialog(HpbWindow *window) {
    act(window, "win.record", NULL);
    GtkWidget *dialog = find_window(HPB_TYPE_RECORD_DIALOG);
    g_assert_false(gtk_widget_is_sensitive(find_button(dialog, "_Record")));
    gtk_editable_set_text(GTK_EDITABLE(find_id(dialog, "folder")), scratch);
    return dialog;
}

static void start(GtkWidget *dialog, const char *command) {
    gtk_editable_set_text(GTK_EDITABLE(find_id(dialog, "command")), command);
    g_signal_emit_by_name(find_button(dialog, "_Record"), "clicked");
}

static bool can_save(HpbWindow *window) {
    return g_action_group_get_action_enabled(G_ACTION_GROUP(window), "save-log");
}

static void test_record_and_keep(void) {
    HpbWindow *window = open_window();
    g_assert_false(can_save(window));
    start(open_dialog(window), "perl -e '@a = map { [$_] } 1..500; print qq(<b>\\n); exit 3'");
    AWAIT(shows(window, "ended with status 3. It last printed “<b>”."));
    g_assert_cmpstr(hpb_model_get_name(window->model), ==, "perl.log");
    g_assert_cmpuint(hpb_timeline_length(hpb_model_get_timeline(window->model)), >, 500);
    g_assert_cmpuint(count_files(), ==, 0);
    g_assert_cmpint(g_menu_model_get_n_items(G_MENU_MODEL(window->recent_menu)), ==, 0);
    g_assert_true(can_save(window));

    g_autoptr(GFile) kept = g_file_new_build_filename(scratch, "kept.log", NULL);
    g_autofree char *text = NULL;
    hpb_window_save_log(GTK_WIDGET(window), kept);
    AWAIT(shows(window, "The log is saved"));
    g_assert_true(g_file_load_contents(kept, NULL, &text, NULL, NULL, NULL));
    g_assert_true(g_str_has_prefix(text, "= Start\n") && g_str_has_suffix(text, "= End\n"));
    g_file_delete(kept, NULL, NULL);
    act(window, "win.new", NULL);
    g_assert_false(can_save(window));
    close_windows();
}

static void test_errors_stay_in_the_dialog(void) {
    GtkWidget *dialog = open_dialog(open_window());
    start(dialog, "./missing");
    AWAIT(shows(dialog, "Could not run ./missing"));
    start(dialog, "ls 'open");
    AWAIT(shows(dialog, "matching quote"));
    gtk_editable_set_text(GTK_EDITABLE(find_id(dialog, "folder")), "/no/such");
    start(dialog, "ls");
    AWAIT(shows(dialog, "There is no folder “/no/such”."));
    g_assert_cmpuint(count_files(), ==, 0);
    close_windows();
}

/* An orphan stays a zombie where nothing reaps it. */
static bool is_gone(const char *process) {
    g_autofree char *path = g_strdup_printf("/proc/%s/stat", process), *text = NULL;
    return !g_file_get_contents(path, &text, NULL, NULL) || strstr(text, ") Z ");
}

static void test_cancel_leaves_nothing(gconstpointer closes_window) {
    g_autofree char *path = g_build_filename(scratch, "pids", NULL), *text = NULL;
    HpbWindow *window = open_window();
    GtkWidget *dialog = open_dialog(window);
    start(dialog, "sh -c 'trap \"\" TERM; sleep 600 & printf \"$$ $!\" >new; mv new pids; wait'");
    AWAIT(g_file_get_contents(path, &text, NULL, NULL));
    AWAIT(shows(dialog, "calls so far") && !shows(dialog, "|0 calls"));
    g_auto(GStrv) processes = g_strsplit(text, " ", 2);
    g_assert_false(is_gone(processes[0]) || is_gone(processes[1]));
    if (closes_window)
        gtk_window_destroy(GTK_WINDOW(window));
    else
        press(dialog, "_Cancel");
    AWAIT(is_gone(processes[0]) && is_gone(processes[1]) && !count_files());
    g_unlink(path);
    close_windows();
}

static void test_stop_and_open(void) {
    struct sigaction before, after;
    HpbWindow *window = open_window();
    GtkWidget *dialog = open_dialog(window);
    sigaction(SIGINT, NULL, &before);
    start(dialog, "perl -e 'print q(x) x 1000000; sleep'");
    AWAIT(shows(dialog, "calls so far") && !shows(dialog, "|0 calls"));
    g_signal_emit_by_name(find_button(dialog, "_Stop and Open"), "clicked");
    AWAIT(shows(window, "ended by signal 15"));
    sigaction(SIGINT, NULL, &after);
    g_assert_true(before.sa_handler == after.sa_handler);
    close_windows();
}

int main(int argc, char **argv) {
    char folder[] = "/tmp/hpb-record-XXXXXX";
    g_setenv("TMPDIR", scratch = g_mkdtemp(folder), TRUE);
    init_window_tests(&argc, &argv);
    g_test_add_func("/record/keep", test_record_and_keep);
    g_test_add_func("/record/errors", test_errors_stay_in_the_dialog);
    g_test_add_data_func("/record/cancel", NULL, test_cancel_leaves_nothing);
    g_test_add_data_func("/record/close", "", test_cancel_leaves_nothing);
    g_test_add_func("/record/stop", test_stop_and_open);
    int status = g_test_run();
    g_rmdir(scratch);
    return status;
}
