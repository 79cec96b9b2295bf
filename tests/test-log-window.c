/* A real program's log in the window: what is said of it, what is in sight, and what comes out. */
#include "hpb-charts.h"
#include "hpb-exercise-dialog.h"
#include "window-support.h"

/* So many callocs and an aligned request, and at the peak a mapped block far above them. */
static HpbWindow *open_log(int callocs, int width, int height) {
    HpbWindow *window = open_sized_window("", width, height);
    g_autoptr(GFile) file = scratch_file("program.log");
    g_autoptr(GString) text = g_string_new("= Start\n");
    for (int i = 0; i < callocs; i++)
        g_string_append_printf(text, "= Zeroed\n@ p:[0x1] + %#jx 0x3e8\n",
                               INT64_C(0x555555550010) + i * INT64_C(0x3f0));
    g_string_append(text, "= Aligned 0x40\n@ p:[0x2] + 0x555555650040 0x64\n"
                          "@ p:[0x3] + 0x7f0000000010 0x100000\n- 0x7f0000000010\n");
    g_assert_true(hpb_file_save(file, text->str, text->len, NULL));
    hpb_window_open(window, file);
    settle();
    g_assert_true(hpb_model_is_recorded(window->model));
    return window;
}

static bool scene_says(const HpbScene *scene, const char *text) {
    for (guint i = 0; i < scene->items->len; i++) {
        PangoLayout *layout = g_array_index(scene->items, HpbItem, i).layout;
        if (layout && g_str_equal(pango_layout_get_text(layout), text))
            return true;
    }
    return false;
}

static void assert_step_in_sight(HpbWindow *window) {
    HpbCanvas *canvas = hpb_heap_view_get_canvas(window->view);
    HpbPoint at;
    g_assert_true(
        hpb_canvas_locate(canvas, hpb_model_get_moment(window->model)->step.address, &at));
    g_assert_cmpfloat(at.y, >, 10);
    g_assert_cmpfloat(at.y, <, gtk_widget_get_height(GTK_WIDGET(canvas)) - 10);
}

static void test_calls(void) {
    HpbWindow *window = open_log(2, 1366, 768);
    assert_shown(window->history, " = calloc(1000)|→ 0x555555550010|", true);
    assert_shown(window->history, " = memalign(64, 100)|→ 0x555555650040|", true);
    assert_shown(window->history, " = malloc(1048576)|", true);
    close_windows();
}

static void test_fold(void) {
    HpbWindow *window = open_log(2, 1366, 768);
    const HpbScene *scene = hpb_canvas_get_scene(hpb_heap_view_get_canvas(window->view));
    g_assert_true(scene_says(scene, "between regions"));
    g_assert_false(scene_says(scene, "reserved"));
    close_windows();
}

static void test_equal_blocks(void) {
    static const char text[] = "a 0 512\na 1 128\nr 0 640\na 2 128\nf 1\nf 0\nf 2\n";
    HpbWindow *window = open_sized_window("", 1024, 640);
    g_autoptr(GFile) file = scratch_file("equal.rep");
    g_assert_true(hpb_file_save(file, text, strlen(text), NULL));
    hpb_window_open(window, file);
    settle();
    const HpbScene *scene = hpb_canvas_get_scene(hpb_heap_view_get_canvas(window->view));
    const HpbSurvey *survey = hpb_model_get_moment(window->model)->survey;
    double widths[2] = {0};
    for (guint i = 0; i < scene->regions->len; i++) {
        const HpbRegion *region = &g_array_index(scene->regions, HpbRegion, i);
        const HpbBlock *block = hpb_survey_at(survey, region->address);
        if (block && block->requested == 128)
            widths[block != survey->blocks] += region->rect.width;
    }
    g_assert_cmpfloat(widths[0], >, 0);
    g_assert_cmpfloat_with_epsilon(widths[0], widths[1], 1);
    close_windows();
}

static void test_in_sight(void) {
    assert_step_in_sight(open_log(150, 1024, 640));
    close_windows();
}

static void test_mappings(void) {
    HpbWindow *window = open_log(400, 1366, 768);
    hpb_model_set_trace_machine(window->model, hpb_machine_find("glibc", NULL));
    settle();
    g_assert_true(hpb_model_get_moment(window->model)->result.mapped);
    assert_step_in_sight(window);
    g_autoptr(HpbScene) chart = hpb_time_chart(hpb_model_get_timeline(window->model), 0, 600, 132);
    g_assert_true(scene_says(chart, "Heap without mappings"));
    close_windows();
}

static void test_questions(void) {
    HpbWindow *window = open_log(2, 1366, 768);
    act(window, "win.exercises", NULL);
    assert_shown(find_window(HPB_TYPE_EXERCISE_DIALOG), "A recorded layout has no rules", true);
    gtk_window_destroy(GTK_WINDOW(find_window(HPB_TYPE_EXERCISE_DIALOG)));
    act(window, "win.practice", NULL);
    assert_shown(window->practice, "A recorded layout has no rules", true);
    assert_shown(window->practice, " = calloc(1000)", true);
    close_windows();
}

static void test_copy(void) {
    HpbWindow *window = open_log(2, 1366, 768);
    GdkClipboard *clipboard = gtk_widget_get_clipboard(GTK_WIDGET(window));
    for (int i = 0; i < 2; i++) {
        gdk_clipboard_set_text(clipboard, "");
        press(window, i ? "Lifetimes" : "Memory");
        act(window, "win.copy-image", NULL);
        while (!gdk_content_formats_contain_gtype(gdk_clipboard_get_formats(clipboard),
                                                  GDK_TYPE_TEXTURE))
            g_main_context_iteration(NULL, TRUE);
        assert_shown(window, "The picture is on the clipboard.", true);
    }
    close_windows();
}

static void test_print(void) {
    HpbWindow *window = open_log(2, 1366, 768);
    g_autoptr(GFile) file = scratch_file("printed.pdf");
    g_autofree char *printed = NULL;
    hpb_window_print(window, g_file_peek_path(file));
    g_assert_true(g_file_load_contents(file, NULL, &printed, NULL, NULL, NULL));
    g_assert_true(g_str_has_prefix(printed, "%PDF"));
    g_assert_true(hpb_model_is_recorded(window->model));
    g_assert_cmpuint(hpb_model_get_moment(window->model)->position, ==, 4);
    close_windows();
}

/* Each is made by a job of its own, which must not fall back on a simulation. */
static void test_export(void) {
    const struct {
        const char *name, *part;
        HpbSubject subject;
        HpbExportKind kind;
    } cases[] = {
        {"bars.csv", "4,5,0x7f0000000010,1048576,", HPB_SUBJECT_LIFETIMES, HPB_EXPORT_MOMENT},
        {"blocks.csv", "0x555555650040", HPB_SUBJECT_HEAP, HPB_EXPORT_MOMENT},
        {"run.html", "0x555555650040", HPB_SUBJECT_HEAP, HPB_EXPORT_SERIES},
        {"run.html", "memalign(64, 100)", HPB_SUBJECT_HEAP, HPB_EXPORT_SERIES},
    };
    HpbWindow *window = open_log(2, 1366, 768);
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GFile) file = scratch_file(cases[i].name);
        g_autofree char *written = NULL;
        HpbExport request = hpb_export_default();
        request.subject = cases[i].subject;
        request.kind = cases[i].kind;
        hpb_window_export(window, &request, file);
        settle();
        g_assert_true(g_file_load_contents(file, NULL, &written, NULL, NULL, NULL));
        g_assert_nonnull(strstr(written, cases[i].part));
    }
    close_windows();
}

int main(int argc, char **argv) {
    init_window_tests(&argc, &argv);
    g_test_add_func("/log-window/calls", test_calls);
    g_test_add_func("/log-window/fold", test_fold);
    g_test_add_func("/log-window/equal-blocks", test_equal_blocks);
    g_test_add_func("/log-window/in-sight", test_in_sight);
    g_test_add_func("/log-window/mappings", test_mappings);
    g_test_add_func("/log-window/questions", test_questions);
    g_test_add_func("/log-window/copy", test_copy);
    g_test_add_func("/log-window/print", test_print);
    g_test_add_func("/log-window/export", test_export);
    return g_test_run();
}
