/* Asks the settings portal, which every large desktop has, and GNOME's own setting besides. */
#include "hpb-dark.h"

#include <gtk/gtk.h>
#include <stdbool.h>

#define PORTAL                                                                                     \
    "org.freedesktop.portal.Desktop", "/org/freedesktop/portal/desktop",                           \
        "org.freedesktop.portal.Settings"
#define APPEARANCE "org.freedesktop.appearance"

/* The numbers are those of the portal and of GNOME's setting alike. Any other is no preference. */
enum { PREFERS_DARK = 1, PREFERS_LIGHT = 2 };

/* GtkInterfaceColorScheme, which the headers of GTK 4.8 lack. */
enum { SCHEME_DARK = 2, SCHEME_LIGHT = 3 };

/* GTK 4.20 adds the scheme and deprecates the switch, which still picks a theme's gtk-dark.css. So
 * each is set if the running GTK has it. With no preference, GTK's own settings hold. */
static void prefer(guint32 preference) {
    bool dark = preference == PREFERS_DARK;
    const struct {
        const char *name;
        int value;
    } properties[] = {
        {"gtk-interface-color-scheme", dark ? SCHEME_DARK : SCHEME_LIGHT},
        {"gtk-application-prefer-dark-theme", dark},
    };
    GtkSettings *settings = gtk_settings_get_default();
    for (size_t i = 0; i < G_N_ELEMENTS(properties); i++) {
        if (!g_object_class_find_property(G_OBJECT_GET_CLASS(settings), properties[i].name))
            continue;
        if (dark || preference == PREFERS_LIGHT)
            g_object_set(settings, properties[i].name, properties[i].value, NULL);
        else
            gtk_settings_reset_property(settings, properties[i].name);
    }
}

static void prefer_variant(GVariant *value) {
    g_autoptr(GVariant) inner =
        g_variant_is_of_type(value, G_VARIANT_TYPE_VARIANT) ? g_variant_get_variant(value) : NULL;
    if (inner)
        prefer_variant(inner);
    else if (g_variant_is_of_type(value, G_VARIANT_TYPE_UINT32))
        prefer(g_variant_get_uint32(value));
}

static void on_read(GObject *bus, GAsyncResult *result, gpointer unused) {
    g_autoptr(GVariant) reply = g_dbus_connection_call_finish(G_DBUS_CONNECTION(bus), result, NULL);
    g_autoptr(GVariant) value = reply ? g_variant_get_child_value(reply, 0) : NULL;
    if (value)
        prefer_variant(value);
}

static void on_signal(GDBusConnection *bus, const char *sender, const char *path,
                      const char *interface, const char *signal, GVariant *parameters,
                      gpointer unused) {
    const char *key = "";
    g_autoptr(GVariant) value = NULL;
    if (g_variant_is_of_type(parameters, G_VARIANT_TYPE("(ssv)")))
        g_variant_get(parameters, "(&s&sv)", NULL, &key, &value);
    if (g_str_equal(key, "color-scheme"))
        prefer_variant(value);
}

static void on_setting(GSettings *settings) {
    prefer((guint32)g_settings_get_enum(settings, "color-scheme"));
}

void hpb_follow_dark_preference(void) {
    static GSettings *gnome;
    GSettingsSchemaSource *source = g_settings_schema_source_get_default();
    g_autoptr(GSettingsSchema) schema =
        source ? g_settings_schema_source_lookup(source, "org.gnome.desktop.interface", TRUE)
               : NULL;
    GDBusConnection *bus = g_application_get_dbus_connection(g_application_get_default());
    if (schema && g_settings_schema_has_key(schema, "color-scheme")) {
        gnome = g_settings_new_full(schema, NULL, NULL);
        g_signal_connect(gnome, "changed::color-scheme", G_CALLBACK(on_setting), NULL);
        on_setting(gnome);
    }
    if (!bus)
        return;
    g_dbus_connection_signal_subscribe(bus, "org.freedesktop.portal.Desktop",
                                       "org.freedesktop.portal.Settings", "SettingChanged", NULL,
                                       APPEARANCE, 0, on_signal, NULL, NULL);
    g_dbus_connection_call(bus, PORTAL, "Read", g_variant_new("(ss)", APPEARANCE, "color-scheme"),
                           G_VARIANT_TYPE("(v)"), 0, -1, NULL, on_read, NULL);
}
