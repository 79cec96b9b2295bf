/* A user's own allocator in the window. Addresses and lines are worked out by hand from SOURCE. */
#include "window-support.h"

#include "hpb-exam-window.h"
#include "hpb-file.h"

#include <glib/gstdio.h>

/* Blocks have a header of 8 bytes, and are never used again. It leaves a file behind when it runs,
 * crashes on a request for 13 bytes, and never returns from one for 17. */
#define SOURCE                                                                                     \
    "#include <stdio.h>\n"                                                                         \
    "void *mem_sbrk(long bytes);\n"                                                                \
    "int mm_init(void) { return fclose(fopen(\"%s\", \"w\")); }\n"                                 \
    "static void tag(size_t *at, size_t word) {\n"                                                 \
    "    *at = word;\n" /* 5 */                                                                    \
    "}\n"                                                                                          \
    "void *mm_malloc(size_t request) {\n"                                                          \
    "    size_t size = (request + 15) / 8 * 8 + %s;\n"                                             \
    "    size_t *at = mem_sbrk(size);\n"                                                           \
    "    tag(at, size | 1);\n"                         /* 10 */                                    \
    "    if (request == 13) *(volatile int *)8 = 1;\n" /* 11 */                                    \
    "    while (request == 17) size++;\n"                                                          \
    "    return at + 1;\n"                                                                         \
    "}\n"                                                                                          \
    "void mm_free(void *payload) { ((size_t *)payload)[-1] &= ~1; }\n"
#define TWO_BLOCKS "machine csapp\na = malloc(8)\nb = malloc(8)\n"

static char *footprint(void) {
    g_autoptr(GFile) file = scratch_file("it-ran");
    return g_file_get_path(file);
}

static bool has_run(void) {
    g_autofree char *path = footprint();
    return g_unlink(path) == 0;
}

/* `extra` is the C for what each block has beyond its header and payload. */
static char *source_with(const char *extra) {
    g_autofree char *path = footprint();
    return g_strdup_printf(SOURCE, path, extra);
}

/* Saves by renaming. The Makefile keeps a faulty file from being tried in 32 bits. */
static GFile *allocator(const char *name, const char *extra) {
    g_autofree char *text = source_with(extra);
    g_object_unref(file_with("Makefile", "CFLAGS = -m64\n"));
    return file_with(name, text);
}

static void answer(const char *label) { press(find_window(GTK_TYPE_MESSAGE_DIALOG), label); }

static void open_and_agree(HpbWindow *window, GFile *file) {
    hpb_window_open(window, file);
    settle();
    answer("_Build and Run");
}

static HpbWindow *window_on(const char *name) {
    g_autoptr(GFile) file = allocator(name, "0");
    HpbWindow *window = open_window();
    open_and_agree(window, file);
    g_assert_cmpstr(gtk_label_get_text(window->machine_title), ==, name);
    return window;
}

static int64_t value_of(HpbWindow *window, const char *name) {
    const HpbMoment *moment = hpb_model_get_moment(window->model);
    return hpb_heap_lookup(moment->heap, hpb_names_find_reference(moment->names, name)).number;
}

static guint position_of(HpbWindow *window) {
    return hpb_model_get_moment(window->model)->position;
}

static GtkWidget *pane_of(HpbWindow *window) {
    GtkWidget *pane = gtk_paned_get_end_child(window->source_paned);
    return pane && gtk_widget_get_mapped(pane) ? pane : NULL;
}

/* Returns the first line of the source that has the tag `name`, or 0. */
static int marked_line(HpbWindow *window, const char *name) {
    GtkTextView *view = GTK_TEXT_VIEW(find_id(pane_of(window), "view"));
    GtkTextBuffer *buffer = gtk_text_view_get_buffer(view);
    GtkTextTag *tag = gtk_text_tag_table_lookup(gtk_text_buffer_get_tag_table(buffer), name);
    GtkTextIter at;
    gtk_text_buffer_get_start_iter(buffer, &at);
    g_assert_false(gtk_text_view_get_editable(view));
    return gtk_text_iter_has_tag(&at, tag) || gtk_text_iter_forward_to_tag_toggle(&at, tag)
               ? gtk_text_iter_get_line(&at) + 1
               : 0;
}

static bool is_enabled(HpbWindow *window, const char *action) {
    return g_action_group_get_action_enabled(G_ACTION_GROUP(window), action);
}

static void await_build(HpbWindow *window) {
    AWAIT(hpb_window_is_building(window));
    settle();
}

static void test_operations(void) {
    HpbWindow *window = window_on("operations.c");
    enter(window->toolbar, "name", "a");
    enter(window->console, "prompt", "b = malloc(1); b = realloc(b, 40)");
    g_assert_cmpint(value_of(window, "a"), ==, 8);
    g_assert_cmpint(value_of(window, "b"), ==, 32 + 16 + 8);
    assert_shown(window->console, "56", true);
    press(window, "Free b");
    g_assert_cmpstr(hpb_model_get_text(window->model), ==,
                    "machine csapp\na = malloc(24)\nb = malloc(1)\nb = realloc(b, 40)\nfree(b)\n");
    press(window, "Undo");
    g_assert_cmpint(hpb_model_get_moment(window->model)->metrics.live_blocks, ==, 2);
    hpb_model_edit(window->model, TWO_BLOCKS);
    settle();
    g_assert_cmpint(value_of(window, "b"), ==, 24);

    g_assert_true(find_button(window, "Test") && !find_button(window, "Collect") &&
                  !find_button(window, "Settings") && !find_id(window, "fit"));
    g_assert_false(is_enabled(window, "practice") || is_enabled(window, "exercises"));
    enter(window->console, "prompt", "set fit best");
    assert_shown(window->console, "by its own rules", true);
    g_assert_cmpstr(hpb_model_get_text(window->model), ==, TWO_BLOCKS);
    close_windows();
}

static void test_leaving(void) {
    HpbWindow *window = open_window();
    g_assert_true(!pane_of(window) && !find_button(window, "Test"));
    close_windows();
    window = window_on("leaving.c");
    g_autoptr(GFile) ours = file_with("ours.heap", TWO_BLOCKS),
                     other = file_with("other.heap", "machine buddy\na = malloc(8)\n");
    act(window, "win.new", NULL);
    g_assert_nonnull(pane_of(window));
    hpb_window_open(window, ours);
    settle();
    g_assert_cmpint(value_of(window, "b"), ==, 24);
    hpb_window_open(window, other);
    settle();
    g_assert_cmpstr(hpb_model_get_machine(window->model)->name, ==, "buddy");

    g_autoptr(GFile) file = scratch_file("leaving.c");
    hpb_window_open_allocator(window, file, other);
    settle();
    g_assert_cmpstr(hpb_model_get_text(window->model), ==, "machine csapp\na = malloc(8)\n");
    g_assert_true(hpb_model_get_machine(window->model)->is_code);
    act(window, "win.machine", "csapp");
    g_assert_true(!pane_of(window) && !find_button(window, "Test") &&
                  !is_enabled(window, "rebuild"));
    g_assert_true(is_enabled(window, "practice") && find_button(window, "Settings"));
    close_windows();
}

static void test_mending_a_scenario(void) {
    g_autoptr(GFile) file = allocator("mending.c", "0"),
                     scenario = file_with("wrong.heap", "machine csapp\na = malloc(\n");
    HpbWindow *window = open_window();
    hpb_model_set_patience(window->model, G_TIME_SPAN_MINUTE);
    hpb_window_open_allocator(window, file, scenario);
    settle();
    answer("_Build and Run");
    press(window, "Mend in the Editor");
    hpb_model_edit(window->model, TWO_BLOCKS);
    g_assert_cmpint(value_of(window, "b"), ==, 24);
    hpb_model_edit(window->model, "machine buddy\n");
    g_assert_null(hpb_model_get_lab(window->model));
    hpb_model_edit(window->model, TWO_BLOCKS);
    g_assert_nonnull(hpb_model_get_lab(window->model));
    close_windows();
}

static HpbWindow *window_on_both(GFile *file, const char *text) {
    g_autoptr(GFile) scenario = file_with("both.heap", text);
    HpbWindow *window = open_window();
    hpb_window_open_allocator(window, file, scenario);
    settle();
    answer("_Build and Run");
    return window;
}

static void test_a_scenario_keeps_its_stack(void) {
    g_autoptr(GFile) file = allocator("stack.c", "0");
    HpbWindow *window = window_on_both(file, "machine stack-heap\nf = push(3)\na = malloc(8)\n");
    g_assert_cmpstr(hpb_model_get_text(window->model), ==,
                    "machine csapp\nset stack 8\nf = push(3)\na = malloc(8)\n");
    g_assert_cmpint(hpb_model_get_moment(window->model)->metrics.errors, ==, 0);
    g_assert_cmpint(value_of(window, "a"), ==, 8);
    close_windows();
}

static bool is_in_sight(HpbWindow *window, int line) {
    GtkTextView *view = GTK_TEXT_VIEW(find_id(pane_of(window), "view"));
    GtkTextIter at;
    GdkRectangle shown, place;
    gtk_text_buffer_get_iter_at_line(gtk_text_view_get_buffer(view), &at, line - 1);
    gtk_text_view_get_iter_location(view, &at, &place);
    gtk_text_view_get_visible_rect(view, &shown);
    return place.y >= shown.y && place.y + place.height <= shown.y + shown.height;
}

static void test_a_fault_opens_in_sight(void) {
    static const int blank_lines[] = {5, 200};
    for (guint i = 0; i < G_N_ELEMENTS(blank_lines); i++) {
        g_autofree char *blank = g_strnfill(blank_lines[i], '\n'),
                        *extra = g_strconcat(blank, "0", NULL),
                        *name = g_strdup_printf("sight-%u.c", i);
        g_autoptr(GFile) file = allocator(name, extra);
        HpbWindow *window = window_on_both(file, "a = malloc(13)\n");
        g_assert_cmpint(marked_line(window, "fault"), ==, 11 + blank_lines[i]);
        AWAIT(is_in_sight(window, 11 + blank_lines[i]));
        close_windows();
    }
}

static void test_traces(void) {
    HpbWindow *window = window_on("traces.c");
    g_autoptr(GFile) trace = file_with("short.rep", "0 2 3 1\na 0 100\na 1 8\nf 0\n"),
                     wider = allocator("wider.c", "8");
    hpb_window_open(window, trace);
    settle();
    g_assert_cmpint(hpb_model_get_moment(window->model)->metrics.heap_size, ==, 112 + 16);
    choose(window, "placement", "Best fit");
    g_assert_null(pane_of(window));
    press(window, "Undo");
    g_assert_nonnull(pane_of(window));
    choose(window, "placement", "Best fit");
    open_and_agree(window, wider);
    g_assert_cmpstr(gtk_label_get_text(window->machine_title), ==, "wider.c");
    g_assert_cmpint(hpb_model_get_moment(window->model)->metrics.heap_size, ==, 120 + 24);
    hpb_model_rewrite(window->model, TWO_BLOCKS);
    settle();
    g_assert_cmpint(value_of(window, "b"), ==, 32);
    press(window, "Undo");
    g_assert_null(hpb_model_get_text(window->model));
    close_windows();
}

static void test_stores_light_their_lines(void) {
    HpbWindow *window = window_on("stores.c");
    press(window, "Allocate");
    g_assert_cmpint(marked_line(window, "store"), ==, 0);
    hpb_model_seek(window->model, 1, 0);
    g_assert_cmpint(marked_line(window, "store"), ==, 9);
    act(window, "time.next-step", NULL);
    g_assert_cmpint(marked_line(window, "store"), ==, 5);
    g_assert_cmpint(marked_line(window, "caller"), ==, 10);
    assert_shown(pane_of(window), "stores.c:5 in tag, called from mm_malloc on line 10", true);
    close_windows();
}

static void test_crash(void) {
    HpbWindow *window = window_on("crash.c");
    for (int i = 0; i < 2; i++) { /* the second time, the outcome is known beforehand */
        hpb_model_seek(window->model, 0, HPB_WHOLE_OP);
        enter(window->console, "prompt", i ? "a = malloc(13)" : "b = malloc(13)");
        g_assert_true(g_str_has_suffix(hpb_model_get_text(window->model),
                                       i ? "a = malloc(13)\n" : "b = malloc(13)\n"));
        g_assert_cmpint(marked_line(window, "fault"), ==, 11);
        assert_shown(window->view, "Line 11", true);
    }
    GtkWidget *allocate = find_button(window, "Allocate");
    g_assert_false(gtk_widget_is_sensitive(allocate));
    g_assert_nonnull(strstr(gtk_widget_get_tooltip_text(allocate), "has gone wrong"));
    press(window, "Undo");
    press(window, "Undo");
    g_assert_cmpint(marked_line(window, "fault"), ==, 0);
    press(window, "Allocate");
    close_windows();
}

static void test_endless_loop(void) {
    HpbWindow *window = window_on("loop.c");
    g_autofree char *before = document_state(window->model);
    hpb_console_run(window->console, "a = malloc(17)");
    await_all_frames();
    g_assert_true(hpb_window_is_busy(window));
    act(window, "win.cancel", NULL);
    assert_document(window->model, before);
    enter(window->console, "prompt", "a = malloc(17)");
    g_assert_cmpint(marked_line(window, "fault"), ==, 12);
    close_windows();
}

static void test_saving_builds_again(void) {
    HpbWindow *window = window_on("saved.c");
    enter(window->console, "prompt", "a = malloc(8); b = malloc(8); free(a)");
    act(window, "time.previous-operation", NULL);
    g_autofree char *text = g_strdup(hpb_model_get_text(window->model));
    g_autoptr(GFile) file = allocator("saved.c", "8");
    await_build(window);
    g_assert_cmpint(value_of(window, "b"), ==, 32);

    g_object_unref(allocator("saved.c", "undeclared"));
    await_build(window);
    g_assert_cmpint(marked_line(window, "fault"), ==, 8);
    assert_shown(pane_of(window), "|saved.c: In function", true);
    g_assert_cmpint(value_of(window, "b"), ==, 32);

    g_autofree char *mended = source_with("16");
    FILE *in_place = g_fopen(g_file_peek_path(file), "w");
    g_assert_true(in_place && fputs(mended, in_place) >= 0 && fclose(in_place) == 0);
    await_build(window);
    g_assert_cmpint(value_of(window, "b"), ==, 40);
    g_assert_cmpint(marked_line(window, "fault"), ==, 0);
    assert_shown(pane_of(window), mended, true);
    g_assert_cmpuint(position_of(window), ==, 2);
    g_assert_cmpstr(hpb_model_get_text(window->model), ==, text);

    press(window, "Undo");
    press(window, "Redo");
    g_assert_cmpint(value_of(window, "b"), ==, 40);
    close_windows();
}

/* The new build arrives while the old one is still in its loop, and gets the operation instead. */
static void test_saving_during_a_run(void) {
    HpbWindow *window = window_on("overtaken.c");
    g_autoptr(GString) mended = g_string_new(NULL);
    g_autofree char *source = source_with("0");
    g_string_replace(g_string_append(mended, source), "== 17", "== 19", 0);
    hpb_console_run(window->console, "a = malloc(17)");
    g_object_unref(file_with("overtaken.c", mended->str));
    await_build(window);
    g_assert_cmpint(value_of(window, "a"), ==, 8);
    g_assert_null(hpb_model_get_obstacle(window->model));
    close_windows();
}

static void test_first_build_fails(void) {
    HpbWindow *window = open_sized_window("machine headers\nkept = malloc(3)\n", 1000, 700);
    g_autofree char *before = document_state(window->model);
    g_autoptr(GFile) file = allocator("broken.c", "undeclared");
    open_and_agree(window, file);
    assert_shown(pane_of(window), "broken.c:8 does not compile", true);
    assert_document(window->model, before);
    g_object_unref(allocator("broken.c", "0"));
    await_build(window);
    g_assert_cmpstr(gtk_label_get_text(window->machine_title), ==, "broken.c");
    close_windows();
}

static void test_cancelled_build(void) {
    HpbWindow *window = window_on("cancelled.c");
    HpbLab *lab = hpb_model_get_lab(window->model);
    gtk_widget_activate_action(GTK_WIDGET(window), "win.rebuild", NULL);
    act(window, "win.cancel", NULL);
    g_assert_true(hpb_model_get_lab(window->model) == lab);
    g_autoptr(GFile) file = scratch_file("cancelled.c");
    act(window, "win.machine", "buddy");
    hpb_window_open(window, file);
    act(window, "win.cancel", NULL);
    g_assert_false(is_enabled(window, "rebuild"));
    hpb_window_open(window, file);
    close_windows(); /* in the middle of the build */
}

static void assert_nothing_ran(HpbWindow *window) {
    settle();
    g_assert_false(is_enabled(window, "rebuild") || has_run());
}

static void test_trust(void) {
    g_autoptr(GFile) file = allocator("stranger.c", "0");
    g_autofree char *uri = g_file_get_uri(file), *source = source_with("0");
    HpbWindow *window = open_window();
    has_run();
    for (int way = 0; way < 3; way++) {
        if (way == 0)
            hpb_window_open(window, file);
        else if (way == 1) /* as from the recent files */
            act(window, "win.open-uri", uri);
        else
            hpb_window_open_allocator_lesson(window, file, TWO_BLOCKS, NULL, false);
        assert_nothing_ran(window);
        assert_shown(find_window(GTK_TYPE_MESSAGE_DIALOG), "no sandbox", true);
        answer("_Cancel");
        assert_nothing_ran(window);
    }

    /* An answer is for the file that was asked about, and no other. */
    g_autoptr(GFile) friend = allocator("friend.c", "0");
    hpb_window_open(window, file);
    open_and_agree(window, friend);
    g_assert_true(has_run());
    g_assert_cmpstr(gtk_label_get_text(window->machine_title), ==, "friend.c");
    hpb_window_open(window, friend);
    settle();
    g_assert_null(find_window(GTK_TYPE_MESSAGE_DIALOG));
    hpb_window_open(window, file);
    settle();
    answer("_Cancel");

    /* Not even a file that has been agreed to is reached by what names it. */
    g_autoptr(GFile) saved = scratch_file("saved.heap");
    press(window, "Allocate");
    g_assert_true(hpb_window_save_to(window, saved));
    close_windows();
    has_run();
    window = open_window();
    assert_nothing_ran(window);
    g_autofree char *naming = g_strdup_printf("machine %s\nmalloc(8)\n", g_file_peek_path(friend));
    const char *texts[] = {naming, "machine friend.c\nmalloc(8)\n", source};
    for (guint i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(GFile) scenario = file_with("naming.heap", texts[i]);
        hpb_window_open(window, scenario);
        assert_nothing_ran(window);
        g_signal_emit_by_name(window->recovery, "restore", texts[i]);
        assert_nothing_ran(window);
        hpb_model_start(window->model, "machine csapp\n", NULL, false);
    }
    act(window, "win.machine", "friend.c");
    hpb_window_open(window, saved);
    assert_nothing_ran(window);
    g_assert_cmpstr(hpb_model_get_machine(window->model)->name, ==, "csapp");
    close_windows();
}

/* What an earlier run of Heapboard can leave behind. */
static void test_stored_state_runs_nothing(void) {
    g_autoptr(GFile) file = allocator("recent.c", "0");
    g_autofree char *uri = g_file_get_uri(file), *source = source_with("0"),
                    *folder =
                        g_build_filename(g_get_user_state_dir(), "heapboard", "unsaved", NULL),
                    *copy = g_build_filename(folder, "left.heap", NULL);
    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    g_assert_true(g_file_set_contents(copy, source, -1, NULL));
    g_settings_set_strv(hpb_preferences(), "recent", (const char *[]){uri, NULL});
    has_run();
    HpbWindow *window = open_window();
    g_assert_cmpint(g_menu_model_get_n_items(G_MENU_MODEL(window->recent_menu)), ==, 1);
    assert_nothing_ran(window);
    press(window->recovery, "_Restore");
    g_assert_cmpstr(hpb_model_get_text(window->model), ==, source);
    assert_nothing_ran(window);
    g_assert_null(find_window(GTK_TYPE_MESSAGE_DIALOG));
    close_windows();
}

static void test_command_line_through_a_link(void) {
    g_object_unref(allocator("target.c", "0"));
    g_autoptr(GFile) link = scratch_file("link.c"), scenario = file_with("named.heap", TWO_BLOCKS);
    g_assert_true(g_file_make_symbolic_link(link, "target.c", NULL, NULL));
    has_run();
    g_application_open(g_application_get_default(), (GFile *[]){link, scenario}, 2, "");
    HpbWindow *window = HPB_WINDOW(find_window(HPB_TYPE_WINDOW));
    assert_nothing_ran(window);
    answer("_Build and Run");
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(window)), ==, "named.heap");
    g_assert_cmpint(value_of(window, "b"), ==, 24);
    g_object_unref(allocator("target.c", "8"));
    await_build(window);
    g_assert_cmpint(value_of(window, "b"), ==, 32);
    close_windows();
}

static void test_statements_in_a_c_file(void) {
    g_autoptr(GFile) file = file_with("problem.c", "int *p = malloc(8);\nfree(p);\n");
    HpbWindow *window = open_window();
    hpb_window_open(window, file);
    settle();
    g_assert_cmpuint(position_of(window), ==, 2);
    close_windows();
}

static void test_lesson(void) {
    g_autoptr(GFile) file = allocator("lesson.c", "0");
    HpbWindow *window = open_window();
    hpb_window_open_allocator_lesson(window, file, "note First this.\na = malloc(8)\n", "A lesson",
                                     true);
    settle();
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(window)), ==, "A lesson");
    g_assert_nonnull(pane_of(window));
    assert_shown(window->lesson, "First this.", true);
    close_windows();
}

/* A copy that the user has changed is kept, and is asked about like any file of theirs. */
static void test_shipped_lessons(void) {
    HpbWindow *window = open_window();
    gtk_menu_button_popup(GTK_MENU_BUTTON(window->examples_button));
    gtk_menu_button_popdown(GTK_MENU_BUTTON(window->examples_button));
    act(window, "win.allocator-lesson", "tiny-bug");
    g_assert_null(find_window(GTK_TYPE_MESSAGE_DIALOG));
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(window)), ==, "Find the bug");
    g_assert_true(
        g_str_has_suffix(gtk_link_button_get_uri(GTK_LINK_BUTTON(find_id(pane_of(window), "edit"))),
                         "/heapboard/lessons/tiny-bug.c"));
    close_windows();

    g_autofree char *path = g_build_filename(g_get_user_data_dir(), "heapboard", "lessons",
                                             "tiny.c", NULL),
                    *code = source_with("0"), *kept = NULL;
    g_assert_true(g_file_set_contents(path, code, -1, NULL));
    has_run();
    window = open_window();
    gtk_menu_button_popup(GTK_MENU_BUTTON(window->examples_button));
    gtk_menu_button_popdown(GTK_MENU_BUTTON(window->examples_button));
    act(window, "win.allocator-lesson", "tiny");
    g_assert_false(has_run());
    answer("_Build and Run");
    g_assert_true(has_run());
    g_assert_true(g_file_get_contents(path, &kept, NULL, NULL));
    g_assert_cmpstr(kept, ==, code);
    close_windows();
}

static void test_exam(void) {
    HpbWindow *window = window_on("exam.c");
    press(window, "Allocate");
    g_autofree char *before = g_strdup(hpb_model_get_text(window->model));
    gtk_widget_activate_action(GTK_WIDGET(window), "win.test", NULL);
    HpbExamWindow *exam = HPB_EXAM_WINDOW(find_window(HPB_TYPE_EXAM_WINDOW));
    g_assert_true(hpb_exam_window_is_busy(exam));
    g_signal_emit_by_name(exam, "fault-chosen", TWO_BLOCKS "c = malloc(13)\n");
    AWAIT(position_of(window) == 3 && !hpb_exam_window_is_busy(exam));
    g_assert_cmpint(marked_line(window, "fault"), ==, 11);
    act(window, "win.undo", NULL);
    g_assert_cmpstr(hpb_model_get_text(window->model), ==, before);
    g_object_unref(allocator("exam.c", "8"));
    AWAIT(hpb_exam_window_is_busy(exam));
    hpb_model_start(window->model, "machine buddy\n", NULL, false);
    settle();
    g_assert_null(find_window(HPB_TYPE_EXAM_WINDOW));
    close_windows();
}

int main(int argc, char **argv) {
    init_window_tests(&argc, &argv);
    g_test_add_func("/allocator/operations", test_operations);
    g_test_add_func("/allocator/leaving", test_leaving);
    g_test_add_func("/allocator/mending", test_mending_a_scenario);
    g_test_add_func("/allocator/stack", test_a_scenario_keeps_its_stack);
    g_test_add_func("/allocator/in-sight", test_a_fault_opens_in_sight);
    g_test_add_func("/allocator/traces", test_traces);
    g_test_add_func("/allocator/stores", test_stores_light_their_lines);
    g_test_add_func("/allocator/crash", test_crash);
    g_test_add_func("/allocator/loop", test_endless_loop);
    g_test_add_func("/allocator/saving", test_saving_builds_again);
    g_test_add_func("/allocator/overtaken", test_saving_during_a_run);
    g_test_add_func("/allocator/first-build-fails", test_first_build_fails);
    g_test_add_func("/allocator/cancelled-build", test_cancelled_build);
    g_test_add_func("/allocator/trust", test_trust);
    g_test_add_func("/allocator/stored-state", test_stored_state_runs_nothing);
    g_test_add_func("/allocator/command-line", test_command_line_through_a_link);
    g_test_add_func("/allocator/statements", test_statements_in_a_c_file);
    g_test_add_func("/allocator/lesson", test_lesson);
    g_test_add_func("/allocator/shipped-lessons", test_shipped_lessons);
    g_test_add_func("/allocator/exam", test_exam);
    return g_test_run();
}
