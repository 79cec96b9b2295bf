/* The real main window: its buttons, panels, prompt, files, timeline and editor. */
#include "hpb-compare-window.h"
#include "hpb-exercise-dialog.h"
#include "hpb-export-dialog.h"
#include "hpb-help-window.h"
#include "window-support.h"

static void test_first_start(void) {
    HpbWindow *w = open_window();
    assert_shown(w->view, "Press Allocate", true);
    assert_shown(w->free_list, "|0|98|null|", true);
    g_assert_null(find_button(w, "Compact"));
    g_assert_null(find_button(w, "Insert"));
    close_windows();
}

static void test_buttons_and_policy(void) {
    HpbWindow *w = open_window();
    enter(w, "size", "20");
    enter(w, "size", "5");
    enter(w, "size", "8");
    press(w, "Allocate");
    assert_shown(w->pointers, "|p1|2|20|p2|24|5|p3|31|8|p4|41|8|", true);
    click_address(hpb_heap_view_get_canvas(w->view), 33);
    press(w, "Free p3");
    gtk_single_selection_set_selected(
        GTK_SINGLE_SELECTION(gtk_list_view_get_model(GTK_LIST_VIEW(gtk_scrolled_window_get_child(
            GTK_SCROLLED_WINDOW(gtk_widget_get_last_child(GTK_WIDGET(w->pointers))))))),
        0);
    settle();
    press(w, "Free p1");
    assert_shown(w->free_list, "|0|20|29|29|8|49|49|49|null|", true);
    assert_shown(w->totals, "|In use|13|Free|77|Headers|10|", true);
    choose(w, "fit", "Best fit");
    enter(w, "name", "mine");
    assert_shown(w->history, "|set fit best||mine = malloc(8)|→ 31|", true);
    press(w, "Undo");
    assert_shown(w->pointers, "mine", false);
    press(w, "Redo");
    assert_shown(w->pointers, "|mine|31|8|", true);
    enter(w, "name", "x; collect");
    assert_shown(w->notice, "A name is made of", true);
    close_windows();
}

static void test_other_machines(void) {
    HpbWindow *w = open_window();
    choose(w, "machine", "Linked cells");
    enter(w, "key", "7");
    enter(w, "key", "9");
    click_address(hpb_heap_view_get_canvas(w->view), 1);
    press(w, "Delete");
    assert_shown(w->totals, "|Garbage|1|", true);
    press(w, "Collect");
    assert_shown(w->pointers, "|L1|2|1|L2|-1|0|Free|1|9|", true);

    choose(w, "machine", "Stack and heap");
    press(find_window(GTK_TYPE_MESSAGE_DIALOG), "_Cancel");
    assert_shown(w->machine, "Linked cells", true);
    choose(w, "machine", "Stack and heap");
    press(find_window(GTK_TYPE_MESSAGE_DIALOG), "_Discard");
    press(w, "Push");
    assert_shown(w->view, "top = 5", true);
    press(w, "Pop");
    g_assert_false(gtk_widget_is_sensitive(find_button(w, "Pop")));
    close_windows();
}

static void test_collected_heap(void) {
    HpbWindow *w = open_window();
    choose(w, "machine", "Managed heap");
    press(w, "Allocate");
    press(w, "Set Root");
    press(w, "Allocate");
    press(w, "Allocate");
    act(w, "heap.write", NULL);
    gtk_editable_set_text(GTK_EDITABLE(find_id(w, "write_name")), "p1");
    enter(w, "write_value", "nobody");
    assert_shown(w->toolbar, "Unknown name nobody", true);
    enter(w, "write_value", "p3");
    press(w, "Collect");
    assert_shown(w->pointers, "|root|30|3|p1|30|3|p3|24|3|p2|dangling|", true);
    choose(w, "collector", "Copying");
    assert_shown(w->pointers, "|root|17|3|p1|17|3|p3|20|3|p2|dangling|", true);
    press(w, "Graph");
    click_address(HPB_CANVAS(find_id(w->view, "graph")), 20);
    g_assert_nonnull(find_button(w, "Free p3"));
    close_windows();
}

static void test_prompt(void) {
    HpbWindow *w = open_window();
    enter(w, "prompt", "a = malloc(10); free(a); status");
    assert_shown(w->console, "Free memory track: head=0, 0(10 units)->12(86 units)->null.", true);
    enter(w, "prompt", "free(a)");
    assert_shown(w->console, "Double free", true);
    enter(w, "prompt", "colect");
    assert_shown(w->console, "did you mean “collect”", true);
    g_assert_cmpstr(hpb_model_get_text(w->model), ==, "machine headers\na = malloc(10)\nfree(a)\n");
    enter(w, "prompt", "note <b>&amp;");
    assert_shown(w->lesson, "<b>&amp;", true);
    enter(w, "prompt", "./malloc.py -n 10 -H 0 -p BEST -s 0");
    press(find_window(GTK_TYPE_MESSAGE_DIALOG), "_Discard");
    assert_shown(w->pointers, "|ptr5|1008|7|", true);
    close_windows();
}

static void test_files(void) {
    HpbWindow *w = open_window();
    g_autoptr(GFile) homework =
        file_with("home_work.heap", "p1=m.allocate(4);\r\np2=m.allocate(2);\r\n");
    g_autoptr(GFile) broken = file_with("broken.heap", "a = malloc(1)\nfre(a)\n"),
                     nowhere = scratch_file("no/such/folder.heap");
    hpb_window_open(w, homework);
    settle();
    assert_shown(w->machine, "Stack and heap", true);
    assert_shown(w->pointers, "|p1|1|5|p2|6|3|", true);
    g_assert_cmpint(g_menu_model_get_n_items(G_MENU_MODEL(w->recent_menu)), ==, 1);
    hpb_window_open(w, broken);
    settle();
    assert_shown(w->notice, "broken.heap:2:1: ", true);
    assert_shown(w->pointers, "|p2|6|3|", true);
    press(w, "Free p2");
    g_assert_false(hpb_window_save_to(w, nowhere));
    assert_shown(w->notice, "Could not write", true);
    gtk_window_close(GTK_WINDOW(w));
    settle();
    press(find_window(GTK_TYPE_MESSAGE_DIALOG), "_Save");
    g_assert_null(find_window(HPB_TYPE_WINDOW));
    g_autofree char *text = hpb_text_load(homework, NULL);
    g_assert_cmpstr(text, ==, "machine stack-heap\np1 = malloc(4)\np2 = malloc(2)\nfree(p2)\n");
}

static void assert_starts(GFile *file, const char *magic) {
    g_autofree char *bytes = NULL;
    g_assert_true(g_file_load_contents(file, NULL, &bytes, NULL, NULL, NULL));
    g_assert_true(g_str_has_prefix(bytes, magic));
}

static void test_export(void) {
    static const char *const files[][2] = {
        {"a.png", "\x89PNG"}, {"a.svg", "<?xml"}, {"a.pdf", "%PDF"}, {"a.csv", "address,size"}};
    HpbWindow *w = open_window();
    HpbExport request = hpb_export_default();
    act(w, "win.example", "headers-list-order");
    for (guint i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GFile) file = scratch_file(files[i][0]);
        hpb_window_export(w, &request, file);
        assert_starts(file, files[i][1]);
    }
    g_autoptr(GFile) slides = scratch_file("slides.pdf"), printed = scratch_file("printed.pdf");
    request.kind = HPB_EXPORT_SLIDES;
    hpb_window_export(w, &request, slides);
    settle();
    assert_shown(w->notice, "Exported to", true);
    assert_starts(slides, "%PDF");
    hpb_window_print(w, g_file_peek_path(printed));
    assert_starts(printed, "%PDF");
    act(w, "win.copy-image", NULL);
    g_assert_true(gdk_content_formats_contain_gtype(
        gdk_clipboard_get_formats(gtk_widget_get_clipboard(GTK_WIDGET(w))), GDK_TYPE_TEXTURE));
    press(w, "Export");
    choose(find_window(HPB_TYPE_EXPORT_DIALOG), "what", "Table of memory words");
    assert_shown(find_window(HPB_TYPE_EXPORT_DIALOG), "Markdown", true);
    choose(find_window(HPB_TYPE_EXPORT_DIALOG), "what", "Web page that steps through the run");
    assert_shown(find_window(HPB_TYPE_EXPORT_DIALOG), "HTML", true);
    g_autoptr(GFile) web_page = scratch_file("run.html");
    HpbExport series = request;
    series.kind = HPB_EXPORT_SERIES;
    hpb_window_export(w, &series, web_page);
    settle();
    assert_starts(web_page, "<!DOCTYPE html>");
    g_autoptr(GFile) chosen = scratch_file("chosen.pdf");
    g_signal_emit_by_name(find_window(HPB_TYPE_EXPORT_DIALOG), "chosen", &request, chosen);
    settle();
    assert_starts(chosen, "%PDF");
    close_windows();
}

static void test_steps_through_a_collection(void) {
    HpbWindow *w = open_window();
    enter(w, "prompt", "machine managed; a = malloc(2); root = a; b = malloc(2); collect");
    press(w, "Previous operation");
    static const char *const sentences[] = {"starts from 1 root",
                                            "root leads to a, which turns grey",
                                            "turns black",
                                            "free list is emptied",
                                            "reaches 0: this block is free already",
                                            "reaches b: it is unmarked, so its 3 at 26",
                                            "merge into one free block of 29",
                                            "enters the list",
                                            "now leads to 0",
                                            "reaches a: it is marked",
                                            "b is now dangling"};
    for (guint i = 0; i < G_N_ELEMENTS(sentences); i++) {
        press(w, "Next step");
        assert_shown(w->view, sentences[i], true);
        assert_shown(w->totals, "|Garbage|3|", i < 5);
    }
    assert_shown(w->player, "4 of 4 · step 11 of 11", true);
    choose(w, "speed", "8×");
    press(w, "Why?");
    while (find_button(w, "Pause"))
        g_main_context_iteration(NULL, TRUE);
    assert_shown(w->player, "step 11 of 11", true);
    act(w, "win.present", NULL);
    assert_shown(w, "Pointers", false);
    assert_shown(w, "b is now dangling", true);
    close_windows();
}

static void test_animation_follows_the_desktop(void) {
    HpbWindow *w = open_window();
    for (int wanted = 0; wanted < 2; wanted++) {
        bool animated = false;
        g_object_set(gtk_settings_get_default(), "gtk-enable-animations", wanted, NULL);
        gtk_widget_activate_action(GTK_WIDGET(w), "heap.allocate", NULL);
        wait_for(w->model);
        gtk_widget_allocate(GTK_WIDGET(hpb_heap_view_get_canvas(w->view)),
                            gtk_widget_get_width(GTK_WIDGET(hpb_heap_view_get_canvas(w->view))),
                            gtk_widget_get_height(GTK_WIDGET(hpb_heap_view_get_canvas(w->view))),
                            -1, NULL);
        animated = hpb_canvas_is_animating(hpb_heap_view_get_canvas(w->view));
        g_assert_cmpint(animated, ==, wanted);
        settle();
    }
    close_windows();
}

static GtkTextBuffer *editor_buffer(HpbWindow *w) {
    return gtk_text_view_get_buffer(GTK_TEXT_VIEW(gtk_scrolled_window_get_child(
        GTK_SCROLLED_WINDOW(gtk_widget_get_first_child(GTK_WIDGET(w->editor))))));
}

static void test_cancel_keeps_typing(void) {
    HpbWindow *w = open_window();
    act(w, "win.editor", NULL);
    hpb_model_set_patience(w->model, 0);
    gtk_widget_activate_action(GTK_WIDGET(w), "win.example", "s", "managed-cycle");
    g_assert_true(hpb_window_is_busy(w));
    gtk_text_buffer_set_text(editor_buffer(w), "typed = malloc(3)\n", -1);
    g_assert_false(hpb_window_is_busy(w));
    hpb_editor_flush(w->editor);
    act(w, "win.cancel", NULL);
    assert_shown(w->editor, "|typed = malloc(3)\n|The text’s run was cancelled.", true);
    assert_shown(w->pointers, "typed", false);
    press(w, "Run Again");
    assert_shown(w->editor, "cancelled", false);
    assert_shown(w->pointers, "|typed|2|3|", true);
    g_assert_null(find_button(w, "Run Again"));
    close_windows();
}

static void test_editor(void) {
    HpbWindow *w = open_window();
    act(w, "win.editor", NULL);
    press(w, "Allocate");
    assert_shown(w->editor, "machine headers\np1 = malloc(10)\n", true);
    GtkTextBuffer *buffer = editor_buffer(w);
    gtk_text_buffer_set_text(buffer, "Shell$ insert (L1, 3);\r\nShell$ insert (L2, –4);", -1);
    hpb_editor_flush(w->editor);
    settle();
    assert_shown(w->pointers, "|L1|1|1|L2|2|1|", true);
    gtk_text_buffer_insert_at_cursor(buffer, "\ninsrt(L1, 5)", -1);
    hpb_editor_flush(w->editor);
    settle();
    assert_shown(w->editor, "Line 3: “insrt” is not a command", true);
    assert_shown(w->pointers, "|L1|1|1|L2|2|1|", true);
    close_windows();
}

static void test_compare(void) {
    HpbWindow *w = open_window();
    g_autoptr(GFile) figure = scratch_file("comparison.svg");
    act(w, "win.example", "holes-only-best-fit");
    press(w, "Compare");
    GtkWidget *compare = find_window(HPB_TYPE_COMPARE_WINDOW);
    assert_shown(compare, "|Failed|1|0|1|", true);
    press(compare, "First _Difference");
    assert_shown(compare, "|2 of 5|", true);
    hpb_compare_window_export(HPB_COMPARE_WINDOW(compare), figure);
    assert_starts(figure, "<?xml");
    press(compare, "First fit");
    press(compare, "Worst fit");
    assert_shown(compare, "Choose two to four", true);
    act(w, "win.example", "managed-cycle");
    choose(compare, "dimension", "Collector");
    assert_shown(compare, "|Words copied|0|", true);
    close_windows();
}

/* The tests' table of algorithms has one more of each kind than the application's. */
static void test_choosers_follow_the_table(void) {
    HpbWindow *w = open_window();
    act(w, "win.example", "managed-cycle");
    choose(w, "collector", "Lazy sweep");
    g_assert_nonnull(strstr(hpb_model_get_text(w->model), "set collector lazy"));
    press(w, "Compare");
    GtkWidget *compare = find_window(HPB_TYPE_COMPARE_WINDOW);
    press(compare, "Lazy sweep");
    assert_shown(compare, "|Live blocks|3|3|2|3|", true);
    choose(compare, "dimension", "Allocator");
    press(compare, "Buddy system");
    press(compare, "Quick lists");
    assert_shown(compare, "|(a)|(b)|(c)|Failed|", true);
    close_windows();
}

static void test_colouring_of_a_long_scenario(void) {
    HpbWindow *w = open_window();
    hpb_model_start(w->model, "ostep -n 400 -S 5000", NULL, false);
    settle();
    gtk_stack_set_visible_child_name(GTK_STACK(w->right_stack), "analysis");
    settle();
    choose(w, "colouring", "Colour by age");
    act(w, "time.previous-operation", NULL);
    g_assert_cmpint(hpb_heap_view_get_view(w->view).colouring, ==, HPB_COLOUR_BY_AGE);
    act(w, "win.new", NULL);
    g_assert_cmpint(hpb_heap_view_get_view(w->view).colouring, ==, HPB_COLOUR_BY_STATE);
    close_windows();
}

static void test_trace(void) {
    HpbWindow *w = open_window();
    g_autoptr(GString) log = g_string_new("= Start\n- 0x10\n");
    for (int i = 0; i < 400; i++)
        g_string_append_printf(log, "@ ./my<prog>:[0x%d] + %#x %#x\n", i % 2, 0x5000 + i * 0x200,
                               i % 2 ? 8 : 400);
    for (int i = 0; i < 400; i += 2)
        g_string_append_printf(log, "- %#x\n", 0x5000 + i * 0x200);
    g_autoptr(GFile) file = file_with("program.log", log->str);
    hpb_window_open(w, file);
    settle();
    assert_shown(w->notice, "Skipped 1 free of an unknown block.", true);
    assert_shown(w->right, "|Address|Size|If freed|", true);
    g_assert_null(find_button(w, "Allocate"));
    assert_shown(w, "peak: 79.7\u00a0KiB in 400 blocks.", true); /* 200 × (400 + 8) bytes */
    g_assert_false(gtk_widget_is_sensitive(find_id(w, "settings")));
    choose(w, "colouring", "Colour by age");
    for (int i = 0; i < 4; i++)
        press(w, "Zoom in");
    HpbView view = hpb_heap_view_get_view(w->view);
    g_assert_cmpint(view.to - view.from, <, hpb_model_get_moment(w->model)->survey->end / 10);
    click_address(HPB_CANVAS(find_id(w, "chart")), 123);
    assert_shown(w->player, "123 of 600", true);
    choose(w, "placement", "glibc malloc");
    assert_shown(w->player, "123 of 600", true);
    press(w, "Peak");
    assert_shown(w->player, "400 of 600", true);
    choose(w, "machine", "Segregated lists");
    g_assert_cmpstr(hpb_allocator(hpb_model_get_moment(w->model)->survey->settings)->algorithm.name,
                    ==, "segregated");
    press(w, "Compare");
    assert_shown(find_window(HPB_TYPE_COMPARE_WINDOW), "|Live blocks|400|400|400|400|", true);
    close_windows();
}

static void test_practice(void) {
    HpbWindow *w = open_window();
    act(w, "win.example", "headers-list-order");
    act(w, "time.last", NULL);
    press(w, "Practice");
    assert_shown(w, "|a = malloc(8)|Which address is returned?|", true);
    assert_shown(w, "→", false);
    click_address(HPB_CANVAS(find_id(w, "canvas")), 5);
    enter(w, "answer", "0x2");
    assert_shown(w, "|Right.|", true);
    press(w, "_Next");
    enter(w, "answer", "10");
    assert_shown(w, "Likely slip: forgot the header.", true);
    assert_shown(w, "score 1 of 2", true);
    press(w, "_Try Again");
    assert_shown(w, "b = 12", false);
    enter(w, "answer", "12");
    assert_shown(w, "score 1 of 2", true);
    press(w, "Another _Exercise");
    assert_shown(w, "Question 1 of 12 · score 0 of 0", true);
    press(w, "_Leave Practice");
    assert_shown(w->pointers, "|e|12|10|", true);

    enter(w, "prompt", "machine managed; a = malloc(1); root = a; b = malloc(1); gc");
    press(w, "Practice");
    for (int i = 0; i < 2; i++) {
        enter(w, "answer", i ? "29" : "31");
        press(w, "_Next");
    }
    click_address(HPB_CANVAS(find_id(w, "canvas")), 30);
    press(w, "_Check");
    press(w, "_Next");
    assert_shown(w, "Finished, with 3 of 3", true);
    close_windows();
}

static void test_practice_takes_clicks_as_holes_and_labels(void) {
    HpbWindow *w = open_window();
    enter(w, "prompt", "machine holes; holes 10K 30K; a = malloc(20K)");
    press(w, "Practice");
    click_address(HPB_CANVAS(find_id(w, "canvas")), 20000);
    press(w, "_Check");
    assert_shown(w, "|Right.|", true);
    press(w, "_Leave Practice");

    enter(w, "prompt", "machine objects; objects A B C; root -> B, A; collect");
    press(w, "Practice");
    assert_shown(w, "root -> B, A", true);
    click_address(HPB_CANVAS(find_id(w, "canvas")), 8);
    click_address(HPB_CANVAS(find_id(w, "canvas")), 0);
    press(w, "_Check");
    assert_shown(w, "|Right.|", true);
    assert_shown(w, "reclaim", false); /* the next question asks that */
    press(w, "_Next");
    enter(w, "answer", "c");
    assert_shown(w, "score 2 of 2", true);
    close_windows();
}

static void test_exercises(void) {
    HpbWindow *w = open_window();
    g_autoptr(GFile) folder = scratch_file("class"), marks = scratch_file("class/marks.csv");
    act(w, "win.exercises", NULL);
    GtkWidget *dialog = find_window(HPB_TYPE_EXERCISE_DIALOG);
    enter(dialog, "count", "2");
    for (int marking = 0; marking < 2; marking++) {
        hpb_exercise_dialog_run(HPB_EXERCISE_DIALOG(dialog), folder, marking);
        settle();
        assert_shown(dialog, marking ? "002/answers.txt: 0/12" : "The exercises are in", true);
    }
    assert_starts(marks, "name,sheet,marks");
    close_windows();
}

static guint count_files(GFile *folder) {
    g_auto(GStrv) paths = hpb_folder_paths(g_file_peek_path(folder));
    return g_strv_length(paths);
}

/* A job holds its window until it has ended. */
static void destroy_and_wait(gpointer window) {
    g_object_add_weak_pointer(window, &window);
    gtk_window_destroy(window);
    while (window)
        g_main_context_iteration(NULL, TRUE);
}

static void test_unfinished_export_leaves_no_files(void) {
    HpbWindow *w = open_window();
    g_autoptr(GFile) folder = scratch_file("series"), file = scratch_file("series/a.svg"),
                     in_the_way = scratch_file("series/a-002.svg");
    HpbExport request = hpb_export_default();
    request.kind = HPB_EXPORT_SERIES;
    enter(w, "prompt", "a = malloc(1); b = malloc(2); c = malloc(3)");
    g_autofree char *before = document_state(w->model);
    g_assert_true(g_file_make_directory_with_parents(in_the_way, NULL, NULL));
    hpb_window_export(w, &request, file);
    settle();
    assert_shown(w->notice, "a-002.svg", true);
    g_assert_true(g_file_delete(in_the_way, NULL, NULL));
    g_assert_cmpuint(count_files(folder), ==, 0);

    g_autoptr(GFile) other = scratch_file("series/b.svg");
    hpb_window_export(w, &request, other);
    settle();
    g_assert_cmpuint(count_files(folder), ==, 4);
    hpb_window_export(w, &request, file);
    act(w, "win.cancel", NULL);
    g_autoptr(GFile) web_page = scratch_file("series/run.html");
    hpb_window_export(w, &request, web_page);
    act(w, "win.cancel", NULL);
    assert_document(w->model, before);
    hpb_recovery_forget(w->recovery);
    destroy_and_wait(w);
    g_assert_cmpuint(count_files(folder), ==, 4);
}

static void test_unfinished_exercises_leave_no_files(void) {
    HpbWindow *w = open_window();
    g_autoptr(GFile) folder = scratch_file("set"), second = scratch_file("set/002");
    g_assert_true(g_file_make_directory_with_parents(second, NULL, NULL));
    g_autoptr(GFile) sheet = file_with("set/002/answers.txt", "Name: Ada\n1: 12\n");
    act(w, "win.exercises", NULL);
    GtkWidget *dialog = find_window(HPB_TYPE_EXERCISE_DIALOG);
    enter(dialog, "count", "2");
    hpb_exercise_dialog_run(HPB_EXERCISE_DIALOG(dialog), folder, false);
    settle();
    assert_shown(dialog, "has been filled in", true);
    assert_starts(sheet, "Name: Ada");
    g_assert_cmpuint(count_files(folder), ==, 1);

    enter(dialog, "count", "1");
    hpb_exercise_dialog_run(HPB_EXERCISE_DIALOG(dialog), folder, false);
    destroy_and_wait(dialog);
    g_assert_cmpuint(count_files(folder), ==, 1);
    close_windows();
}

static void test_help_and_about(void) {
    HpbWindow *w = open_window();
    act(w, "win.help", NULL);
    assert_shown(find_window(HPB_TYPE_HELP_WINDOW), "Allocate", true);
    assert_shown(find_window(HPB_TYPE_HELP_WINDOW), "`", false);
    act(w, "win.shortcuts", NULL);
    GListModel *windows = gtk_window_get_toplevels();
    g_autoptr(GtkWindow) newest =
        g_list_model_get_item(windows, g_list_model_get_n_items(windows) - 1);
    assert_shown(newest, "|Ctrl|+|M|Allocate or insert|", true);
    act(w, "win.about", NULL);
    assert_shown(find_window(GTK_TYPE_ABOUT_DIALOG), HPB_VERSION, true);
    close_windows();
}

static void test_preferences_are_kept(void) {
    HpbWindow *w = open_window();
    choose(w, "speed", "4×");
    close_windows();
    g_settings_set_int(hpb_preferences(), "width", 1100);
    w = open_window();
    int width, height;
    gtk_window_get_default_size(GTK_WINDOW(w), &width, &height);
    g_assert_cmpint(width, ==, 1100);
    assert_shown(find_id(w, "speed"), "4×", true);
    close_windows();
}

static void assert_named(GtkWidget *widget) {
    bool control = GTK_IS_BUTTON(widget) || GTK_IS_ENTRY(widget) || GTK_IS_SPIN_BUTTON(widget) ||
                   GTK_IS_RANGE(widget) || GTK_IS_DROP_DOWN(widget) || GTK_IS_TEXT_VIEW(widget) ||
                   GTK_IS_LIST_VIEW(widget) || HPB_IS_CANVAS(widget);
    if (!gtk_widget_get_mapped(widget) || GTK_IS_WINDOW_CONTROLS(widget) ||
        GTK_IS_SCROLLBAR(widget) || GTK_IS_STACK_SWITCHER(widget))
        return;
    if (control &&
        !gtk_test_accessible_has_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL) &&
        !(GTK_IS_BUTTON(widget) && gtk_button_get_label(GTK_BUTTON(widget))))
        g_error("a %s (%s) has no accessible name", G_OBJECT_TYPE_NAME(widget),
                gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)));
    for (GtkWidget *child = gtk_widget_get_first_child(widget);
         child && !GTK_IS_SPIN_BUTTON(widget); child = gtk_widget_get_next_sibling(child))
        assert_named(child);
}

static void test_every_example_fits_and_is_named(void) {
    HpbWindow *w = open_window();
    g_auto(GStrv) names = hpb_resource_list("scenarios/index");
    for (char **name = names; *name; name++) {
        int width, height;
        act(w, "win.example", *name);
        assert_named(GTK_WIDGET(w));
        g_assert_false(gtk_widget_get_visible(w->notice));
        gtk_widget_measure(GTK_WIDGET(w), GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
        gtk_widget_measure(GTK_WIDGET(w), GTK_ORIENTATION_VERTICAL, 1024, &height, NULL, NULL,
                           NULL);
        g_assert_cmpint(width, <=, 1024);
        g_assert_cmpint(height, <=, 640);
    }
    close_windows();
}

int main(int argc, char **argv) {
    init_window_tests(&argc, &argv);
    g_test_add_func("/window/first-start", test_first_start);
    g_test_add_func("/window/buttons-and-policy", test_buttons_and_policy);
    g_test_add_func("/window/other-machines", test_other_machines);
    g_test_add_func("/window/collected-heap", test_collected_heap);
    g_test_add_func("/window/prompt", test_prompt);
    g_test_add_func("/window/files", test_files);
    g_test_add_func("/window/export", test_export);
    g_test_add_func("/window/steps-through-a-collection", test_steps_through_a_collection);
    g_test_add_func("/window/animation-follows-the-desktop", test_animation_follows_the_desktop);
    g_test_add_func("/window/compare", test_compare);
    g_test_add_func("/window/choosers-follow-the-table", test_choosers_follow_the_table);
    g_test_add_func("/window/trace", test_trace);
    g_test_add_func("/window/colouring-of-a-long-scenario", test_colouring_of_a_long_scenario);
    g_test_add_func("/window/practice", test_practice);
    g_test_add_func("/window/practice-clicks", test_practice_takes_clicks_as_holes_and_labels);
    g_test_add_func("/window/exercises", test_exercises);
    g_test_add_func("/window/unfinished-export", test_unfinished_export_leaves_no_files);
    g_test_add_func("/window/unfinished-exercises", test_unfinished_exercises_leave_no_files);
    g_test_add_func("/window/help-and-about", test_help_and_about);
    g_test_add_func("/window/preferences-are-kept", test_preferences_are_kept);
    g_test_add_func("/window/editor", test_editor);
    g_test_add_func("/window/cancel-keeps-typing", test_cancel_keeps_typing);
    g_test_add_func("/window/every-example-fits-and-is-named",
                    test_every_example_fits_and_is_named);
    return g_test_run();
}
