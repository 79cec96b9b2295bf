/* The window is dark when the desktop prefers it, and its drawings suit the colours in force. */
#include "window-support.h"

#define PORTAL_NAME "org.freedesktop.portal.Desktop"
#define PORTAL_PATH "/org/freedesktop/portal/desktop"
#define PORTAL_SETTINGS "org.freedesktop.portal.Settings"

/* Whether most of what a widget last painted is dark. */
static bool looks_dark(gpointer widget) {
    int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(widget);
    GtkSnapshot *snapshot = gtk_snapshot_new();
    gdk_paintable_snapshot(paintable, snapshot, width, height);
    g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    cairo_t *cr = cairo_create(image);
    gsk_render_node_draw(node, cr);
    cairo_destroy(cr);
    cairo_surface_flush(image);
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(image);
    int dark = 0, light = 0;
    for (int i = 0; i < width * height; i++)
        if (pixels[i] >> 24 == 255)
            ++*((pixels[i] >> 8 & 255) < 128 ? &dark : &light);
    cairo_surface_destroy(image);
    g_assert_cmpint(dark + light, >, width * height / 2);
    return dark > light;
}

static void assert_dark(HpbWindow *w, bool dark) {
    settle();
    g_assert_cmpint(looks_dark(gtk_window_get_titlebar(GTK_WINDOW(w))), ==, dark);
    g_assert_cmpint(looks_dark(w->view), ==, dark);
}

/* Only GTK 4.20 and later have a scheme to check. */
static void assert_scheme(const char *nick) {
    GtkSettings *settings = gtk_settings_get_default();
    GParamSpec *property =
        g_object_class_find_property(G_OBJECT_GET_CLASS(settings), "gtk-interface-color-scheme");
    if (!property)
        return;
    int scheme;
    g_object_get(settings, property->name, &scheme, NULL);
    g_assert_cmpstr(g_enum_get_value(G_PARAM_SPEC_ENUM(property)->enum_class, scheme)->value_nick,
                    ==, nick);
}

static void prefer_in_gnome(const char *scheme) {
    g_autoptr(GSettings) desktop = g_settings_new("org.gnome.desktop.interface");
    g_settings_set_string(desktop, "color-scheme", scheme);
}

static void test_gnome(void) {
    HpbWindow *w = open_window();
    assert_dark(w, false);
    prefer_in_gnome("prefer-dark");
    assert_dark(w, true);
    assert_scheme("dark");
    prefer_in_gnome("prefer-light");
    assert_dark(w, false);
    assert_scheme("light");
    prefer_in_gnome("prefer-dark");
    assert_dark(w, true);
    prefer_in_gnome("default");
    assert_dark(w, false);
    close_windows();
}

/* The bus keeps order, so whatever was sent before this call has come back by its end. */
static void call_bus(GDBusConnection *bus, const char *method, GVariant *arguments) {
    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        bus, "org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus", method,
        arguments, NULL, 0, -1, NULL, NULL);
    g_assert_nonnull(reply);
}

static void announce(GDBusConnection *bus, const char *key, GVariant *value) {
    g_dbus_connection_emit_signal(bus, NULL, PORTAL_PATH, PORTAL_SETTINGS, "SettingChanged",
                                  g_variant_new("(ssv)", "org.freedesktop.appearance", key, value),
                                  NULL);
    call_bus(bus, "GetId", NULL);
}

/* The test plays the portal, on the bus that with-display made for it. */
static void test_portal(void) {
    GDBusConnection *bus = g_application_get_dbus_connection(g_application_get_default());
    HpbWindow *w = open_window();
    call_bus(bus, "RequestName",
             g_variant_new("(su)", PORTAL_NAME, G_BUS_NAME_OWNER_FLAGS_REPLACE));
    const guint32 others[] = {0, 2, 99}; /* no preference, light, and one yet to be defined */
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        announce(bus, "color-scheme", g_variant_new_uint32(1));
        assert_dark(w, true);
        announce(bus, "color-scheme", g_variant_new_uint32(others[i]));
        assert_dark(w, false);
    }
    announce(bus, "contrast", g_variant_new_uint32(1));
    announce(bus, "color-scheme", g_variant_new_string("dark"));
    assert_dark(w, false);
    call_bus(bus, "ReleaseName", g_variant_new("(s)", PORTAL_NAME));
    close_windows();
}

/* A theme may have only one look, whatever is preferred. */
static void test_theme_overrules_preference(void) {
    HpbWindow *w = open_window();
    g_autoptr(GtkCssProvider) theme = gtk_css_provider_new();
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(theme),
                                               GTK_STYLE_PROVIDER_PRIORITY_USER);
    for (int dark = 0; dark <= 1; dark++) {
        g_autofree char *css = g_strdup_printf("@define-color theme_bg_color %s; * { color: %s; }"
                                               "headerbar { background: @theme_bg_color; }",
                                               dark ? "black" : "white", dark ? "white" : "black");
        prefer_in_gnome(dark ? "prefer-light" : "prefer-dark");
        gtk_css_provider_load_from_data(theme, css, -1);
        assert_dark(w, dark);
    }
    gtk_style_context_remove_provider_for_display(gdk_display_get_default(),
                                                  GTK_STYLE_PROVIDER(theme));
    prefer_in_gnome("default");
    close_windows();
}

int main(int argc, char **argv) {
    init_window_tests(&argc, &argv);
    g_test_add_func("/dark/gnome", test_gnome);
    g_test_add_func("/dark/portal", test_portal);
    g_test_add_func("/dark/theme-overrules-preference", test_theme_overrules_preference);
    return g_test_run();
}
