/* Starts the application and opens its windows. */
#include "hpb-application.h"

#include "hpb-dark.h"
#include "hpb-parser.h"
#include "hpb-window.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

struct _HpbApplication {
    GtkApplication parent_instance;
};

G_DEFINE_FINAL_TYPE(HpbApplication, hpb_application, GTK_TYPE_APPLICATION)

/* What --machine and --set ask for. A run in another thread may read it until the process ends. */
static HpbOverrides asked;

static const HpbOverrides *overrides(void) {
    return asked.machine || asked.n_changes ? &asked : NULL;
}

static void on_activate(GApplication *application) {
    const HpbMachine *machine = asked.machine ? asked.machine : hpb_machines()->pdata[0];
    HpbSettings settings = machine->settings;
    for (guint i = 0; i < asked.n_changes; i++)
        hpb_settings_change(&settings, asked.changes[i]);
    HpbWindow *window = hpb_window_new(GTK_APPLICATION(application));
    g_autofree char *text = overrides() ? hpb_opening_text(machine, &settings) : NULL;
    if (text)
        hpb_model_start(hpb_window_get_model(window), text, NULL, false);
    gtk_window_present(GTK_WINDOW(window));
}

/* Each file gets a window, but an allocator shares one with the document named after it. */
static void on_open(GApplication *application, GFile **files, int count, const char *hint) {
    for (int i = 0; i < count; i++) {
        HpbWindow *window = hpb_window_new(GTK_APPLICATION(application));
        GFile *file = files[i];
        bool is_allocator = hpb_file_is_allocator(file);
        if (!is_allocator)
            hpb_model_open_with(hpb_window_get_model(window), file, overrides());
        gtk_window_present(GTK_WINDOW(window));
        if (is_allocator)
            hpb_window_open_allocator(
                window, file,
                i + 1 < count && !hpb_file_is_allocator(files[i + 1]) ? files[++i] : NULL);
    }
}

/* Each window asks about its own unsaved work. */
static void on_quit(GSimpleAction *action, GVariant *parameter, gpointer application) {
    g_autoptr(GList) windows = g_list_copy(gtk_application_get_windows(application));
    for (GList *link = windows; link; link = link->next)
        gtk_window_close(link->data);
}

static void on_startup(GApplication *application) {
    static const GActionEntry actions[] = {{"quit", on_quit}};
    G_APPLICATION_CLASS(hpb_application_parent_class)->startup(application);
    g_action_map_add_action_entries(G_ACTION_MAP(application), actions, G_N_ELEMENTS(actions),
                                    application);
    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();
    gtk_css_provider_load_from_resource(style, HPB_RESOURCE_PATH "/ui/style.css");
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
    gtk_window_set_default_icon_name(HPB_APP_ID);
    hpb_follow_dark_preference();
}

static bool read_overrides(GVariantDict *options, GError **error) {
    const char *machine = NULL;
    g_autofree const char **settings = NULL;
    g_variant_dict_lookup(options, "machine", "&s", &machine);
    g_variant_dict_lookup(options, "set", "^a&s", &settings);
    if (machine && !(asked.machine = hpb_machine_find(machine, error))) {
        g_prefix_error(error, "--machine: ");
        return false;
    }
    asked.n_changes = settings ? g_strv_length((char **)settings) : 0;
    HpbChange *changes = g_new(HpbChange, asked.n_changes);
    asked.changes = changes;
    for (guint i = 0; settings && settings[i]; i++) {
        if (!hpb_parse_change(settings[i], &changes[i], error)) {
            g_prefix_error(error, "--set %s: ", settings[i]);
            return false;
        }
    }
    return true;
}

static int on_local_options(GApplication *application, GVariantDict *options) {
    g_autoptr(GError) error = NULL;
    if (!read_overrides(options, &error)) {
        g_printerr("heapboard: %s\n", error->message);
        return 2;
    }
    if (!g_variant_dict_contains(options, "version"))
        return -1;
    g_print("Heapboard %s\n", HPB_VERSION);
    return 0;
}

static void hpb_application_class_init(HpbApplicationClass *class) {
    G_APPLICATION_CLASS(class)->startup = on_startup;
    G_APPLICATION_CLASS(class)->activate = on_activate;
    G_APPLICATION_CLASS(class)->open = on_open;
    G_APPLICATION_CLASS(class)->handle_local_options = on_local_options;
}

static void hpb_application_init(HpbApplication *self) {
    g_set_application_name("Heapboard");
    g_application_set_option_context_parameter_string(G_APPLICATION(self), _("[FILE…]"));
    g_application_add_main_option(G_APPLICATION(self), "version", 0, 0, G_OPTION_ARG_NONE,
                                  _("Print the version"), NULL);
    g_application_add_main_option(G_APPLICATION(self), "machine", 'm', 0, G_OPTION_ARG_STRING,
                                  _("Use this machine"), _("NAME"));
    g_application_add_main_option(G_APPLICATION(self), "set", 0, 0, G_OPTION_ARG_STRING_ARRAY,
                                  _("Override an opening setting"), _("SETTING=VALUE"));
}

HpbApplication *hpb_application_new(void) {
    return g_object_new(HPB_TYPE_APPLICATION, "application-id", HPB_APP_ID, "flags",
                        G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE, NULL);
}
