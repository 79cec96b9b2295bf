/* Helpers for the window tests. */
#include "window-support.h"

#include "hpb-application.h"

#include <glib/gi18n.h>
#include <locale.h>

static HpbApplication *application;

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
/* GLib abandons the table of quarks that it makes while it is loaded, so leaks count only from
 * main() on. */
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = __lsan_disable;
#define COUNT_LEAKS() __lsan_enable()
#else
#define COUNT_LEAKS()
#endif

/* Warnings are fatal, except one that GTK 4.8's text views cause by themselves now and then: they
 * resize their scroll bar while it is being drawn. */
static GLogWriterOutput write_log(GLogLevelFlags level, const GLogField *fields, gsize count,
                                  gpointer unused) {
    for (gsize i = 0; i < count; i++)
        if (g_str_equal(fields[i].key, "MESSAGE") &&
            g_str_has_prefix(fields[i].value, "Trying to snapshot GtkGizmo"))
            return G_LOG_WRITER_HANDLED;
    return g_log_writer_default(level, fields, count, NULL);
}

void init_window_tests(int *argc, char ***argv) {
    COUNT_LEAKS();
    init_tests(argc, argv);
    g_log_set_writer_func(write_log, NULL, NULL);
    application = hpb_application_new();
    g_assert_true(g_application_register(G_APPLICATION(application), NULL, NULL));
}

static bool any_is_busy(void) {
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        GtkWidget *bar = find_id(window, "progress");
        if ((HPB_IS_WINDOW(window) && hpb_window_is_busy(HPB_WINDOW(window))) || bar ||
            (gtk_widget_get_visible(window) && gtk_widget_get_width(window) == 0))
            return true;
    }
    return false;
}

void spin(gint64 deadline) {
    g_assert_cmpint(g_get_monotonic_time(), <, deadline);
    if (!g_main_context_iteration(NULL, FALSE))
        g_usleep(2000);
}

static void count_frame(int *frames) { ++*frames; }

static void await_frames(GtkWidget *window) {
    g_autoptr(GdkFrameClock) clock = g_object_ref(gtk_widget_get_frame_clock(window));
    int frames = 0;
    g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(count_frame), &frames);
    while (frames < 2 && gtk_widget_get_mapped(window)) {
        gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
        g_main_context_iteration(NULL, TRUE);
    }
    g_signal_handlers_disconnect_by_data(clock, &frames);
}

void settle(void) {
    while (any_is_busy())
        g_main_context_iteration(NULL, TRUE);
    await_all_frames();
}

void await_all_frames(void) {
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        if (gtk_widget_get_mapped(window))
            await_frames(window);
    }
}

HpbWindow *open_window(void) {
    HpbWindow *window = hpb_window_new(GTK_APPLICATION(application));
    gtk_window_present(GTK_WINDOW(window));
    settle();
    return window;
}

HpbWindow *open_sized_window(const char *text, int width, int height) {
    HpbWindow *window = hpb_window_new(GTK_APPLICATION(application));
    gtk_window_set_default_size(GTK_WINDOW(window), width, height);
    hpb_model_start(window->model, text, NULL, false);
    gtk_window_present(GTK_WINDOW(window));
    settle();
    return window;
}

void use_language(const char *language) {
    g_autofree char *folder = hpb_beside_program("po");
    g_setenv("LANGUAGE", language, TRUE);
    setlocale(LC_MESSAGES, "C"); /* a change of locale empties gettext's cache */
    setlocale(LC_MESSAGES, "C.UTF-8");
    bindtextdomain(GETTEXT_PACKAGE, folder);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
    g_assert_cmpint(g_str_equal(_("Allocate"), "Allocate"), ==, g_str_equal(language, "en"));
}

void close_windows(void) {
    for (GtkWindow *window; (window = g_list_model_get_item(gtk_window_get_toplevels(), 0));
         g_object_unref(window)) {
        if (HPB_IS_WINDOW(window))
            hpb_recovery_forget(HPB_WINDOW(window)->recovery);
        gtk_window_destroy(window);
    }
}

GtkWidget *find_window(GType type) {
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        if (G_TYPE_CHECK_INSTANCE_TYPE(window, type))
            return window;
    }
    return NULL;
}

typedef bool (*Matcher)(GtkWidget *widget, const char *text);

static GtkWidget *find(GtkWidget *widget, Matcher matches, const char *text) {
    GtkWidget *found = gtk_widget_get_mapped(widget) && matches(widget, text) ? widget : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget);
         child && !found && gtk_widget_get_mapped(widget);
         child = gtk_widget_get_next_sibling(child))
        found = find(child, matches, text);
    return found;
}

static bool has_id(GtkWidget *widget, const char *id) {
    return g_strcmp0(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), id) == 0;
}

static bool is_button(GtkWidget *widget, const char *label) {
    if (GTK_IS_CHECK_BUTTON(widget))
        return g_strcmp0(gtk_check_button_get_label(GTK_CHECK_BUTTON(widget)), label) == 0;
    return GTK_IS_BUTTON(widget) && (!g_strcmp0(gtk_button_get_label(GTK_BUTTON(widget)), label) ||
                                     !g_strcmp0(gtk_widget_get_tooltip_text(widget), label));
}

GtkWidget *find_id(gpointer root, const char *id) { return find(root, has_id, id); }

static bool is_label(GtkWidget *widget, const char *text) {
    return GTK_IS_LABEL(widget) && g_str_equal(gtk_label_get_text(GTK_LABEL(widget)), text);
}

GtkWidget *find_button(gpointer root, const char *label) { return find(root, is_button, label); }

void press(gpointer root, const char *label) {
    GtkWidget *button = find_button(root, label);
    if (!button || !gtk_widget_is_sensitive(button))
        g_error("there is no button “%s” to press", label);
    g_signal_emit_by_name(button, GTK_IS_BUTTON(button) ? "clicked" : "activate");
    settle();
}

void press_in_gallery(const char *title) {
    GtkWidget *label = find(find_window(HPB_TYPE_GALLERY), is_label, title);
    g_signal_emit_by_name(gtk_widget_get_ancestor(label, GTK_TYPE_BUTTON), "clicked");
    settle();
}

void choose(gpointer root, const char *id, const char *label) {
    if (HPB_IS_WINDOW(root) && g_str_equal(id, "machine")) {
        press(root, "Choose a machine");
        press_in_gallery(label);
        return;
    }
    GtkDropDown *drop_down = GTK_DROP_DOWN(find_id(root, id));
    GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(drop_down));
    guint index = 0;
    while (!g_str_equal(gtk_string_list_get_string(list, index), label))
        index++;
    gtk_drop_down_set_selected(drop_down, index);
    settle();
}

void enter(gpointer root, const char *id, const char *text) {
    GtkEditable *entry = GTK_EDITABLE(find_id(root, id));
    gtk_editable_set_text(entry, text);
    g_signal_emit_by_name(gtk_editable_get_delegate(entry), "activate");
    settle();
}

void act(gpointer widget, const char *action, const char *parameter) {
    g_assert_true(gtk_widget_activate_action(widget, action, parameter ? "s" : NULL, parameter));
    settle();
}

void click_address(HpbCanvas *canvas, int64_t address) {
    HpbPoint point;
    g_assert_true(hpb_canvas_locate(canvas, address, &point));
    hpb_canvas_click(canvas, point);
    settle();
}

static void gather(GtkWidget *widget, GString *text) {
    if (!gtk_widget_get_mapped(widget))
        return;
    g_autofree char *content = NULL;
    if (GTK_IS_TEXT_VIEW(widget))
        g_object_get(gtk_text_view_get_buffer(GTK_TEXT_VIEW(widget)), "text", &content, NULL);
    if (GTK_IS_INSCRIPTION(widget))
        g_object_get(widget, "text", &content, NULL);
    if (content || GTK_IS_LABEL(widget))
        g_string_append_printf(text, "%s|",
                               content ? content : gtk_label_get_text(GTK_LABEL(widget)));
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        gather(child, text);
}

char *shown_text(gpointer root) {
    GString *text = g_string_new("|");
    gather(root, text);
    return g_string_free(text, FALSE);
}

void assert_shown(gpointer root, const char *part, bool shown) {
    g_autofree char *text = shown_text(root);
    if ((strstr(text, part) != NULL) != shown)
        g_error("“%s” should %sbe in: %s", part, shown ? "" : "not ", text);
}
