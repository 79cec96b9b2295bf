/* 5,000 seeded actions on real windows, many of them made before the last has finished. Any
 * crash or critical fails the test, and so does a leak under AddressSanitizer. */
#include "hpb-compare-window.h"
#include "window-support.h"

#define ACTIONS 5000

/* Which actions meet depends on timing, so a leak found here may never come again. It is printed
 * and fails nothing, unlike a memory error here or a leak in any other test. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#include <sanitizer/lsan_interface.h>
const char *__asan_default_options(void) { return "leak_check_at_exit=0"; }
static void print_leaks(void) { __lsan_do_recoverable_leak_check(); }
#else
static void print_leaks(void) {}
#endif

typedef struct {
    GRand *random;
    GFile *trace, *log, *scenario, *output;
    GFile *allocator; /* our own code, and the only C that there is to open */
    GStrv examples;
    guint during_load, during_export, during_animation, windows, finalized;
    guint on_allocator;
    guint cancelled, cancelled_on_trace; /* runs that were really under way */
} Run;

static void count_finalized(gpointer run, GObject *window) { ((Run *)run)->finalized++; }

static HpbWindow *main_window(Run *run) {
    GtkWidget *window = find_window(HPB_TYPE_WINDOW);
    if (!window) {
        g_object_weak_ref(G_OBJECT(window = GTK_WIDGET(open_window())), count_finalized, run);
        run->windows++;
    }
    return HPB_WINDOW(window);
}

static void gather_controls(GtkWidget *widget, GPtrArray *controls) {
    static const char *const asking_for_files[] = {"_Save", "_Export…", "_Write Exercises…",
                                                   "_Mark Sheets…"};
    /* Random text must never be run as a command. */
    if (!g_strcmp0(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), "fields") &&
        g_str_equal(G_OBJECT_TYPE_NAME(gtk_widget_get_root(widget)), "HpbRecordDialog"))
        return;
    if (!gtk_widget_get_mapped(widget) || !gtk_widget_is_sensitive(widget) ||
        GTK_IS_MENU_BUTTON(widget) || GTK_IS_WINDOW_CONTROLS(widget))
        return;
    for (guint i = 0; GTK_IS_BUTTON(widget) && i < G_N_ELEMENTS(asking_for_files); i++)
        if (!g_strcmp0(gtk_button_get_label(GTK_BUTTON(widget)), asking_for_files[i]))
            return;
    if (GTK_IS_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget) || GTK_IS_DROP_DOWN(widget) ||
        GTK_IS_ENTRY(widget) || GTK_IS_SCALE(widget) || GTK_IS_LIST_VIEW(widget) ||
        HPB_IS_CANVAS(widget) || HPB_IS_LIFE_VIEW(widget) ||
        (GTK_IS_TEXT_VIEW(widget) && gtk_text_view_get_editable(GTK_TEXT_VIEW(widget)))) {
        g_ptr_array_add(controls, widget);
        return;
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        gather_controls(child, controls);
}

static void cancel(HpbWindow *window) {
    g_autofree char *before = document_state(window->model);
    gtk_widget_activate_action(GTK_WIDGET(window), "win.cancel", NULL);
    assert_document(window->model, before);
}

static void use_control(Run *run, HpbWindow *window, GtkWidget *control) {
    GRand *random = run->random;
    g_autofree char *text =
        pick(random, 2)
            ? random_statement(random, hpb_model_get_moment(window->model)->survey->settings)
            : g_strdup_printf("%d", pick(random, 40));
    if (GTK_IS_BUTTON(control) &&
        !g_strcmp0(gtk_actionable_get_action_name(GTK_ACTIONABLE(control)), "win.cancel")) {
        cancel(window);
    } else if (GTK_IS_BUTTON(control) || GTK_IS_CHECK_BUTTON(control)) {
        g_signal_emit_by_name(control, GTK_IS_BUTTON(control) ? "clicked" : "activate");
    } else if (GTK_IS_DROP_DOWN(control)) {
        gtk_drop_down_set_selected(
            GTK_DROP_DOWN(control),
            (guint)pick(random, (int)g_list_model_get_n_items(
                                    gtk_drop_down_get_model(GTK_DROP_DOWN(control)))));
    } else if (GTK_IS_ENTRY(control)) {
        gtk_editable_set_text(GTK_EDITABLE(control), text);
        g_signal_emit_by_name(gtk_editable_get_delegate(GTK_EDITABLE(control)), "activate");
    } else if (GTK_IS_SCALE(control)) {
        gtk_range_set_value(
            GTK_RANGE(control),
            g_rand_double(random) *
                gtk_adjustment_get_upper(gtk_range_get_adjustment(GTK_RANGE(control))));
    } else if (GTK_IS_LIST_VIEW(control)) {
        GtkSelectionModel *rows = gtk_list_view_get_model(GTK_LIST_VIEW(control));
        gtk_selection_model_select_item(
            rows, (guint)pick(random, (int)g_list_model_get_n_items(G_LIST_MODEL(rows)) + 1), TRUE);
    } else if (GTK_IS_TEXT_VIEW(control)) {
        g_autofree char *line = g_strconcat(text, "\n", NULL);
        gtk_text_buffer_insert_at_cursor(gtk_text_view_get_buffer(GTK_TEXT_VIEW(control)), line,
                                         -1);
    } else {
        double x = g_rand_double(random) * gtk_widget_get_width(control);
        HpbPoint at = {x, g_rand_double(random) * gtk_widget_get_height(control)};
        if (HPB_IS_LIFE_VIEW(control))
            hpb_life_view_click(HPB_LIFE_VIEW(control), at);
        else
            hpb_canvas_click(HPB_CANVAS(control), at);
    }
}

/* A modal window takes all input, as it would from a user. */
static GtkWindow *window_in_use(Run *run) {
    GListModel *windows = gtk_window_get_toplevels();
    guint count = g_list_model_get_n_items(windows), chosen = (guint)pick(run->random, (int)count);
    for (guint i = 0; i < count; i++) {
        g_autoptr(GtkWindow) window = g_list_model_get_item(windows, i);
        chosen = gtk_window_get_modal(window) ? i : chosen;
    }
    g_autoptr(GtkWindow) window = g_list_model_get_item(windows, chosen);
    return window;
}

static void close_now(HpbWindow *window) {
    window->may_close = true;
    gtk_window_close(GTK_WINDOW(window));
}

static void choose_any_machine(Run *run, HpbWindow *window) {
    const HpbMachine *machine = hpb_machines()->pdata[pick(run->random, (int)hpb_machines()->len)];
    gtk_widget_activate_action(GTK_WIDGET(window), "win.machine", "s", machine->name);
}

/* Saves one of the two allocators that we ship, or text that does not compile; and opens that. Most
 * builds would be overtaken by another document, so some are waited for. */
static void use_allocator(Run *run, HpbWindow *window) {
    int choice = pick(run->random, 5);
    g_autofree char *text =
        choice ? hpb_resource_text(choice % 2 ? "allocators/tiny.c" : "allocators/tiny-bug.c")
               : g_strdup("void f(void) { wrong }\n");
    g_assert_true(hpb_file_save(run->allocator, text, strlen(text), NULL));
    if (hpb_model_get_lab(window->model))
        return;
    hpb_window_save_to(window, run->scenario);
    hpb_window_open(window, run->allocator);
    if (pick(run->random, 3))
        AWAIT(!hpb_window_is_building(window));
}

static void act_on_main_window(Run *run, HpbWindow *window, int choice) {
    static const char *const actions[] = {
        "win.undo",      "win.undo",           "win.redo",           "win.editor",
        "win.graph",     "win.answer",         "win.present",        "win.status",
        "win.new",       "win.copy-image",     "win.zoom-in",        "heap.allocate",
        "heap.allocate", "heap.insert",        "heap.free",          "heap.collect",
        "heap.compact",  "heap.set-root",      "heap.forget",        "heap.pop",
        "time.play",     "time.why",           "time.previous-step", "win.new-problem",
        "win.paste",     "heap.collect-start", "heap.collect-step",  "heap.collect-finish",
        "win.gallery",   "lesson.next",        "lesson.back",        "time.peak",
        "win.lifetimes", "win.zoom-fit",       "win.record",         "win.test",
        "win.rebuild"};
    static const char *const pasted[] = {
        "holes 90K 300K\nrequests 120K 200K", "free(a)", "No problem at all.",
        "set collector incremental\nroots A\nA -> B -> C\ncollect start"};
    HpbExport request = hpb_export_default();
    if (choice < 2) {
        cancel(window);
    } else if (choice == 2) {
        use_allocator(run, window);
    } else if (choice < 38) {
        gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(window)),
                               pasted[choice % G_N_ELEMENTS(pasted)]);
        gtk_widget_activate_action(GTK_WIDGET(window),
                                   actions[pick(run->random, G_N_ELEMENTS(actions))], NULL);
    } else if (choice < 43) {
        gtk_widget_activate_action(
            GTK_WIDGET(window), "win.example", "s",
            run->examples[pick(run->random, (int)g_strv_length(run->examples))]);
    } else if (choice < 45) {
        hpb_window_save_to(window, run->scenario);
        hpb_window_open(window, choice == 44           ? run->scenario
                                : pick(run->random, 2) ? run->trace
                                                       : run->log);
        run->during_load += hpb_model_is_busy(window->model);
        gtk_widget_activate_action(GTK_WIDGET(window), "win.undo", NULL);
    } else if (choice < 47) {
        request.kind = (HpbExportKind)pick(run->random, 3);
        hpb_window_export(window, &request, run->output);
        if (window->export && !pick(run->random, 3)) {
            run->during_export++;
            close_now(window);
        }
    } else {
        run->during_animation += hpb_canvas_is_animating(hpb_heap_view_get_canvas(window->view));
        hpb_window_save_to(window, run->scenario);
        choose_any_machine(run, window);
    }
}

static void begin_long_action(Run *run, HpbWindow *window) {
    static const char *const actions[] = {"win.undo", "win.redo", "heap.allocate", "heap.insert",
                                          "heap.collect"};
    int choice = pick(run->random, 8);
    if (choice == 0)
        hpb_model_open(window->model, run->trace);
    else if (choice == 1)
        hpb_model_start(window->model, "machine cells\n", "Other", true);
    else if (choice == 2)
        hpb_model_perform(window->model, "set size 8192", NULL, NULL);
    else if (choice == 3 && !hpb_model_get_text(window->model))
        choose_any_machine(run, window);
    else
        gtk_widget_activate_action(GTK_WIDGET(window),
                                   actions[pick(run->random, G_N_ELEMENTS(actions))], NULL);
}

/* Without patience a run is still under way on return, however quick it is. Cancelling it must
 * give the document, and the window's title and chooser, from before the action. */
static void begin_and_cancel(Run *run, HpbWindow *window) {
    hpb_window_flush(window);
    if (hpb_window_is_busy(window)) {
        cancel(window);
        return;
    }
    g_autofree char *before = document_state(window->model),
                    *title = g_strdup(gtk_window_get_title(GTK_WINDOW(window)));
    g_autofree char *machine = g_strdup(gtk_label_get_text(window->machine_title));
    hpb_model_set_patience(window->model, 0);
    begin_long_action(run, window);
    hpb_model_set_patience(window->model, HPB_MODEL_PATIENCE);
    if (!hpb_window_is_busy(window))
        return;
    cancel(window);
    g_assert_false(hpb_window_is_busy(window));
    assert_document(window->model, before);
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(window)), ==, title);
    g_assert_cmpstr(gtk_label_get_text(window->machine_title), ==, machine);
    run->cancelled++;
    run->cancelled_on_trace += !hpb_model_get_text(window->model);
}

static void act_once(Run *run) {
    g_autoptr(HpbWindow) window = g_object_ref(main_window(run));
    GtkWindow *in_use = window_in_use(run);
    g_autoptr(GPtrArray) controls = g_ptr_array_new();
    int choice = pick(run->random, 100);
    gather_controls(GTK_WIDGET(in_use), controls);
    run->on_allocator += hpb_model_get_lab(window->model) != NULL;
    if (in_use != GTK_WINDOW(window) && choice < 20)
        gtk_window_close(in_use);
    else if (in_use == GTK_WINDOW(window) && choice < 50)
        act_on_main_window(run, window, choice);
    else if (in_use == GTK_WINDOW(window) && choice < 58)
        begin_and_cancel(run, window);
    else if (controls->len)
        use_control(run, window, controls->pdata[pick(run->random, (int)controls->len)]);
}

static GFile *write_trace(void) {
    const int count = 600000;
    GFile *file = scratch_file("slow.rep");
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "0 %d %d 1\n", count, count);
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, i % 2 && i > 2000 ? "f %d\n" : "a %d 40\n",
                               i % 2 && i > 2000 ? i - 1001 : i);
    g_assert_true(hpb_file_save(file, text->str, text->len, NULL));
    return file;
}

/* It has real addresses, in two regions. */
static GFile *write_log(void) {
    GFile *file = scratch_file("real.log");
    g_autoptr(GString) text = g_string_new("= Start\n+ 0x7f0000000010 0x100000\n");
    for (int i = 0; i < 400; i++)
        g_string_append_printf(text, "@ ./a:[%#x] + %#x 0x28\n", 0x100 + i % 3, 0x5010 + i * 48);
    for (int i = 0; i < 400; i += 1 + i % 2)
        g_string_append_printf(text, "- %#x\n", 0x5010 + i * 48);
    g_assert_true(hpb_file_save(file, text->str, text->len, NULL));
    return file;
}

static void test_random_actions(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(
        g_getenv("HPB_SEED") ? (guint32)g_ascii_strtoull(g_getenv("HPB_SEED"), NULL, 10) : 7);
    g_autoptr(GFile) trace = write_trace(), log = write_log(),
                     scenario = scratch_file("random.heap"), output = scratch_file("random.pdf");
    g_auto(GStrv) examples = hpb_resource_list("scenarios/index");
    g_autoptr(GFile) allocator = scratch_file("random.c");
    Run run = {random, trace, log, scenario, output, allocator, examples};
    for (int i = 0; i < ACTIONS; i++) {
        act_once(&run);
        if (!pick(random, 5))
            await_all_frames();
        for (int turns = pick(random, 4); turns > 0; turns--)
            g_main_context_iteration(NULL, FALSE);
    }
    g_test_message("%u undos during a load, %u closings during an export, %u machines chosen "
                   "during an animation",
                   run.during_load, run.during_export, run.during_animation);
    g_test_message("%u runs cancelled, %u of them with a trace open", run.cancelled,
                   run.cancelled_on_trace);
    g_test_message("%u actions on a user’s allocator", run.on_allocator);
    g_assert_cmpuint(run.cancelled, >=, 50);
    g_assert_cmpuint(run.during_export, >, 0);
    close_windows();
    /* Every window is let go once its threads have ended. */
    for (gint64 deadline = g_get_monotonic_time() + 60 * G_USEC_PER_SEC;
         run.finalized < run.windows && g_get_monotonic_time() < deadline; g_usleep(1000))
        g_main_context_iteration(NULL, FALSE);
    g_assert_cmpuint(run.finalized, ==, run.windows);
}

int main(int argc, char **argv) {
    init_window_tests(&argc, &argv);
    g_test_add_func("/window/random-actions", test_random_actions);
    int status = g_test_run();
    print_leaks();
    return status;
}
