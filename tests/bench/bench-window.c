/* Usage: bench-window [TRACE [--lifetimes] | --drag | --allocator FILE.c]. With no trace, ends as
 * soon as the window has drawn its first frame. With one, opens it, seeks once, and prints the
 * longest that the main loop was held up, in ms. With --drag, drags an arrow over a full heap, and
 * prints the median and the longest frame. With --lifetimes, zooms into those and out again, and
 * prints the same and the hold-up. With --allocator, presses Allocate on that code, and prints the
 * median and the longest time to the first frame that shows the block. */
#include "hpb-application.h"
#include "hpb-window-private.h"

#include <stdlib.h>

static gint64 last_beat, longest;

static gboolean beat(gpointer unused) {
    gint64 now = g_get_monotonic_time();
    longest = last_beat ? MAX(longest, now - last_beat) : 0;
    last_beat = now;
    return G_SOURCE_CONTINUE;
}

static void count(int *frames) { ++*frames; }

static void await_frame(HpbWindow *window) {
    static int frames;
    GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
    gulong handler = g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(count), &frames);
    gtk_widget_queue_draw(GTK_WIDGET(window));
    for (frames = 0; !frames;)
        g_main_context_iteration(NULL, TRUE);
    g_signal_handler_disconnect(clock, handler);
}

static gint64 frame_began;

static void begin_frame(void) { frame_began = g_get_monotonic_time(); }

static void end_frame(GArray *times) {
    double time = (double)(g_get_monotonic_time() - frame_began) / 1000;
    if (frame_began) /* it may have begun before anyone watched */
        g_array_append_val(times, time);
}

static int compare_times(gconstpointer a, gconstpointer b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void print_times(GArray *times) {
    g_array_sort(times, compare_times);
    g_print("%.1f %.1f\n", g_array_index(times, double, times->len / 2),
            g_array_index(times, double, times->len - 1));
}

static void move_pointer(HpbWindow *window, HpbPoint at, const char *then) {
    double left, top;
    gtk_native_get_surface_transform(GTK_NATIVE(window), &left, &top);
    gtk_widget_translate_coordinates(GTK_WIDGET(hpb_heap_view_get_canvas(window->view)),
                                     GTK_WIDGET(window), at.x + left, at.y + top, &at.x, &at.y);
    g_autofree char *command = g_strdup_printf(
        "xdotool getactivewindow mousemove --window %%1 %d %d %s", (int)at.x, (int)at.y, then);
    g_spawn_command_line_sync(command, NULL, NULL, NULL, NULL);
    gdk_display_sync(gdk_display_get_default());
    await_frame(window);
}

static void drag(HpbWindow *window) {
    g_autoptr(GString) text = g_string_new("machine headers\nset size 320\np0 = malloc(6)\n");
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    for (int i = 1; i < 40; i++)
        g_string_append_printf(text, "p%d = malloc(6)\np%d[0] = p%d\n", i, i - 1, i);
    hpb_model_start(window->model, text->str, NULL, false);
    while (hpb_window_is_busy(window) || !gtk_window_is_active(GTK_WINDOW(window)))
        g_main_context_iteration(NULL, TRUE);
    await_frame(window);
    HpbPoint at;
    hpb_canvas_locate(hpb_heap_view_get_canvas(window->view), 3, &at);
    move_pointer(window, at, "mousedown 1");
    GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
    g_signal_connect(clock, "flush-events", begin_frame, NULL);
    g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(end_frame), times);
    for (int i = 1; i <= 60; i++)
        move_pointer(window, (HpbPoint){at.x + 7 * i, at.y + 4 * i}, "");
    g_signal_handlers_disconnect_by_data(clock, times);
    move_pointer(window, at, "mouseup 1");
    print_times(times);
}

static void await_picture(HpbWindow *window) {
    for (await_frame(window); hpb_life_view_is_busy(hpb_heap_view_get_lifetimes(window->view));
         await_frame(window))
        while (hpb_life_view_is_busy(hpb_heap_view_get_lifetimes(window->view)))
            g_main_context_iteration(NULL, TRUE);
}

/* Most frames stretch an earlier picture, and every tenth waits for its own. */
static void zoom_lifetimes(HpbWindow *window) {
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
    longest = last_beat = 0;
    g_action_group_activate_action(G_ACTION_GROUP(window), "lifetimes", NULL);
    await_picture(window);
    g_signal_connect(clock, "before-paint", begin_frame, NULL);
    g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(end_frame), times);
    for (int i = 1; i <= 120; i++) {
        hpb_life_view_zoom(hpb_heap_view_get_lifetimes(window->view), i <= 60 ? 1.2 : 1 / 1.2);
        (i % 10 ? await_frame : await_picture)(window);
    }
    g_signal_handlers_disconnect_by_data(clock, times);
    print_times(times);
}

static void allocate(HpbWindow *window, const char *path) {
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GFile) file = g_file_new_for_path(path);
    hpb_window_open_allocator_lesson(window, file, "machine csapp\n", NULL, true);
    while (hpb_window_is_busy(window))
        g_main_context_iteration(NULL, TRUE);
    g_assert_nonnull(hpb_model_get_lab(window->model));
    await_frame(window);
    for (guint i = 1; i <= 100; i++) {
        begin_frame();
        gtk_widget_activate_action(GTK_WIDGET(window), "heap.allocate", NULL);
        while (hpb_window_is_busy(window))
            g_main_context_iteration(NULL, TRUE);
        await_frame(window);
        end_frame(times);
        g_assert_cmpint(hpb_model_get_moment(window->model)->metrics.live_blocks, ==, i);
    }
    print_times(times);
}

int main(int argc, char **argv) {
    hpb_program_init(argv[0]);
    HpbApplication *application = hpb_application_new();
    g_application_register(G_APPLICATION(application), NULL, NULL);
    HpbWindow *window = hpb_window_new(GTK_APPLICATION(application));
    gtk_window_present(GTK_WINDOW(window));
    await_frame(window);
    if (argc > 1 && g_str_equal(argv[1], "--drag")) {
        drag(window);
    } else if (argc > 2 && g_str_equal(argv[1], "--allocator")) {
        allocate(window, argv[2]);
    } else if (argc > 1) {
        g_timeout_add(5, beat, NULL);
        beat(NULL);
        hpb_window_open(window, g_file_new_for_path(argv[1]));
        while (hpb_window_is_busy(window))
            g_main_context_iteration(NULL, TRUE);
        HpbModel *model = hpb_window_get_model(window);
        guint third = hpb_model_get_moment(model)->position / 3;
        await_frame(window);
        hpb_model_seek(model, 2 * third, HPB_WHOLE_OP);
        while (hpb_model_get_moment(model)->position != 2 * third)
            g_main_context_iteration(NULL, TRUE);
        await_frame(window);
        if (argc > 2)
            zoom_lifetimes(window);
        beat(NULL);
        g_print("%.0f\n", (double)longest / 1000);
    }
    fflush(stdout);
    _Exit(0);
}
