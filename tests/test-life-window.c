/* A trace's lifetimes and callers in the real window. */
#include "hpb-caller-panel.h"
#include "window-support.h"

static const char log_text[] = "@ /bin/<b>&p:[0x1] + 0x1000 0x400\n@ /bin/q:[0x2] + 0x1410 0x100\n"
                               "@ /bin/q:[0x2] + 0x1520 0x100\n- 0x1000\n- 0x1410\n";

static HpbCallerPanel *callers_of(HpbWindow *window) {
    return HPB_CALLER_PANEL(gtk_stack_get_child_by_name(GTK_STACK(window->right_stack), "callers"));
}

static HpbLifeView *await_picture(HpbWindow *window) {
    HpbLifeView *view = hpb_heap_view_get_lifetimes(window->view);
    do
        settle();
    while (hpb_life_view_is_busy(view) || hpb_caller_panel_is_busy(callers_of(window)));
    return view;
}

static HpbWindow *open_lifetimes(void) {
    HpbWindow *window = open_window();
    g_autoptr(GFile) file = scratch_file("life.log");
    assert_shown(window, "Lifetimes", false);
    g_assert_true(hpb_file_save(file, log_text, strlen(log_text), NULL));
    hpb_window_open(window, file);
    settle();
    press(window, "Lifetimes");
    await_picture(window);
    return window;
}

static GtkSingleSelection *rows_of(HpbWindow *window) {
    GtkWidget *scroller = gtk_widget_get_last_child(GTK_WIDGET(callers_of(window)));
    return GTK_SINGLE_SELECTION(gtk_list_view_get_model(
        GTK_LIST_VIEW(gtk_scrolled_window_get_child(GTK_SCROLLED_WINDOW(scroller)))));
}

static char *selected_caller(HpbWindow *window) {
    return hpb_caller_label(hpb_timeline_script(hpb_model_get_timeline(window->model)),
                            hpb_model_get_caller(window->model));
}

static void test_click(void) {
    HpbWindow *window = open_lifetimes();
    HpbLifeView *view = await_picture(window);
    HpbLifeChart chart = hpb_life_view_get_chart(view);
    HpbRect rect = hpb_life_bar_rect(chart.range, hpb_life_chart_plot(&chart),
                                     hpb_lifetimes_bar(chart.lifetimes, 1));
    hpb_life_view_click(view, (HpbPoint){rect.x + rect.width / 2, rect.y + rect.height / 2});
    await_picture(window);
    g_autofree char *caller = selected_caller(window);
    g_assert_cmpuint(hpb_model_get_moment(window->model)->position, ==, 2);
    g_assert_cmpint(hpb_model_get_selected_block(window->model)->requested, ==, 0x100);
    g_assert_cmpstr(caller, ==, "q:[0x2]");
    g_assert_cmpuint(gtk_single_selection_get_selected(rows_of(window)), ==, 1);
    act(window, "win.zoom-in", NULL);
    g_assert_cmpfloat(hpb_life_view_get_chart(view).range.bottom, >, 0);
    press(window, "Show All");
    g_assert_cmpfloat(hpb_life_view_get_chart(view).range.bottom, ==, 0);
    close_windows();
}

static void test_table(void) {
    HpbWindow *window = open_lifetimes();
    assert_shown(window->right, "|<b>&p:[0x1]|1.0\u00a0KiB|1|0|0|q:[0x2]|512 bytes|2|256 bytes|1|",
                 true);
    gtk_single_selection_set_selected(rows_of(window), 0);
    g_autofree char *caller = selected_caller(window);
    g_assert_cmpstr(caller, ==, "<b>&p:[0x1]");
    press(window, "Calls that allocated or resized a block");
    g_assert_cmpuint(gtk_single_selection_get_selected(rows_of(window)), ==, 1);
    assert_shown(window->right, "|in blocks|q:[0x2]|512 bytes|", true);
    press(window, "Calls that allocated or resized a block");
    g_assert_cmpuint(gtk_single_selection_get_selected(rows_of(window)), ==, 0);
    hpb_model_start(window->model, "a = malloc(4)\n", NULL, false);
    settle();
    g_assert_cmpint(hpb_model_get_caller(window->model), ==, HPB_NO_CALLER);
    assert_shown(window, "Lifetimes", false);
    assert_shown(window, "Callers", false);
    close_windows();
}

int main(int argc, char **argv) {
    init_window_tests(&argc, &argv);
    g_test_add_func("/life-window/click", test_click);
    g_test_add_func("/life-window/table", test_table);
    return g_test_run();
}
