/* Options, files and diagnostics for every command. */
#include "hpb-cli.h"

#include "hpb-load.h"
#include "hpb-stdio.h"
#include "hpb-trace.h"

#include <glib/gi18n.h>
#include <stdio.h>

void hpb_cli_print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stdout, format, arguments);
    va_end(arguments);
}

void hpb_cli_print_output(HpbRun *run, const char *text) { fputs(text, stdout); }

void hpb_cli_print_step(HpbRun *run, const char *sentence) { hpb_cli_print("    %s\n", sentence); }

static const char *shown_name(const char *path) {
    return !path ? "heapboard-cli" : g_str_equal(path, "-") ? "<stdin>" : path;
}

void hpb_cli_complain(const char *path, uint32_t line, const char *message) {
    fflush(stdout);
    if (line)
        fprintf(stderr, "%s:%u: %s\n", shown_name(path), line, message);
    else
        fprintf(stderr, "%s: %s\n", shown_name(path), message);
}

HpbExit hpb_cli_fail(const char *path, const GError *error) {
    g_autofree char *text = hpb_error_describe(error, shown_name(path));
    fflush(stdout);
    fprintf(stderr, "%s\n", text);
    return HPB_EXIT_UNUSABLE;
}

HpbExit hpb_cli_misuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    hpb_cli_complain(NULL, 0, message);
    return HPB_EXIT_UNUSABLE;
}

static bool read_overrides(HpbCommand *command, const char *machine, char **settings) {
    g_autoptr(GError) error = NULL;
    g_autofree char *name = machine ? g_utf8_make_valid(machine, -1) : NULL;
    if (name && !(command->overrides.machine = hpb_machine_find(name, &error)))
        return !hpb_cli_misuse("--machine: %s", error->message);
    for (; settings && *settings; settings++) {
        HpbChange change;
        if (!hpb_parse_change(*settings, &change, &error))
            return !hpb_cli_misuse("--set %s: %s", *settings, error->message);
        g_array_append_val(command->changes, change);
    }
    command->overrides.changes = (const HpbChange *)command->changes->data;
    command->overrides.n_changes = command->changes->len;
    return true;
}

bool hpb_command_parse(HpbCommand *command, const GOptionEntry *options, bool takes_machine,
                       guint least, guint most) {
    g_autofree char *machine = NULL, *program = g_strconcat("heapboard-cli ", command->name, NULL);
    g_auto(GStrv) settings = NULL;
    char **operands = NULL;
    const GOptionEntry machine_options[] = {
        {"machine", 'm', 0, G_OPTION_ARG_FILENAME, &machine, N_("Use this machine"), N_("NAME")},
        {"set", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &settings, N_("Override an opening setting"),
         N_("SETTING=VALUE")},
        {0}};
    const GOptionEntry rest[] = {{G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &operands},
                                 {0}};
    g_autoptr(GOptionContext) context = g_option_context_new(command->parameters);
    g_autoptr(GError) error = NULL;
    g_set_prgname(program);
    g_option_context_set_summary(context, command->summary);
    if (options)
        g_option_context_add_main_entries(context, options, GETTEXT_PACKAGE);
    if (takes_machine)
        g_option_context_add_main_entries(context, machine_options, GETTEXT_PACKAGE);
    if (command->runs_code)
        hpb_lab_wishes_offer(&command->lab, context, command->runs_code == HPB_RUNS_CODE_ON_OPTION);
    g_option_context_add_main_entries(context, rest, GETTEXT_PACKAGE);
    g_option_context_set_strict_posix(context, command->runs_program);
    if (!g_option_context_parse_strv(context, &command->arguments, &error))
        return !hpb_cli_misuse("%s", error->message);
    g_strfreev(command->arguments);
    command->arguments = operands ? operands : g_new0(char *, 1);
    guint count = g_strv_length(command->arguments);
    if (count < least || count > most)
        return !hpb_cli_misuse(_("usage: %s %s"), program, command->parameters);
    return read_overrides(command, machine, settings);
}

static gpointer show_meter(gpointer data) {
    HpbMeter *meter = data;
    bool shown = false;
    while (!g_async_queue_timeout_pop(meter->stop, 200000))
        shown = fprintf(stderr, "\r%s… %d%%", meter->label,
                        g_atomic_int_get(&meter->progress.permille) / 10) > 0;
    fputs(shown ? "\r\033[K" : "", stderr);
    return NULL;
}

HpbMeter *hpb_meter_start(const char *label) {
    HpbMeter *meter = g_new(HpbMeter, 1);
    *meter = (HpbMeter){.label = label, .stop = g_async_queue_new()};
    meter->thread = hpb_is_terminal(HPB_STDERR) ? g_thread_new("meter", show_meter, meter) : NULL;
    return meter;
}

void hpb_meter_stop(HpbMeter *meter) {
    g_async_queue_push(meter->stop, meter);
    if (meter->thread)
        g_thread_join(meter->thread);
    g_async_queue_unref(meter->stop);
    g_free(meter);
}

static HpbSource *open_source(const char *path, HpbProgress *progress, GError **error) {
    g_autoptr(GFile) file = g_str_equal(path, "-") ? NULL : g_file_new_for_path(path);
    g_autoptr(GInputStream) stream = file ? hpb_open_file(file, error) : hpb_stdin_stream_new();
    return stream ? hpb_source_new(stream, progress, error) : NULL;
}

void hpb_cli_warn(const char *path, const char *warning) {
    g_autofree char *text = warning ? g_strdup_printf(_("warning: %s"), warning) : NULL;
    if (text)
        hpb_cli_complain(path, 0, text);
}

HpbScript *hpb_cli_load(const char *path, const HpbOverrides *overrides, HpbHeap **streamed) {
    g_autoptr(GError) error = NULL;
    g_autofree char *warning = NULL;
    /* Standard input has no length to measure against, and may be someone typing. */
    HpbMeter *meter = g_str_equal(path, "-") ? NULL : hpb_meter_start(_("Reading"));
    g_autoptr(HpbSource) source = open_source(path, meter ? &meter->progress : NULL, &error);
    HpbTraceFormat format = source && streamed ? hpb_trace_detect(source) : HPB_TRACE_NONE;
    g_autoptr(HpbScript) script =
        source && !format ? hpb_load_script(source, overrides, NULL, &error) : NULL;
    HpbSettings settings;
    const HpbMachine *machine = format ? hpb_trace_machine(overrides, &settings, &error) : NULL;
    if (machine &&
        hpb_trace_stream(source, format, *streamed = hpb_heap_new(&settings), &warning, &error))
        script = hpb_script_new(machine, HPB_NAMES_NUMBERED);
    g_clear_pointer(&meter, hpb_meter_stop);
    if (!script)
        hpb_cli_fail(path, error);
    else if (script->text && !script->ops->len && !script->asides->len)
        hpb_cli_warn(path, _("this file holds no operations"));
    else
        hpb_cli_warn(path, script->recording ? script->recording->warning : warning);
    g_autofree char *misaligned =
        !script ? NULL : hpb_settings_warning(machine ? &settings : &script->settings);
    hpb_cli_warn(path, misaligned);
    return g_steal_pointer(&script);
}

bool hpb_cli_theme(const char *name, HpbTheme *theme) {
    return !name || hpb_theme_parse(name, theme) ||
           !hpb_cli_misuse(_("--theme must be light, dark or mono, not “%s”"), name);
}
