/* heapboard-cli compare. */
#include "hpb-cli.h"

#include "hpb-compare-export.h"
#include "hpb-json.h"
#include "hpb-recorded.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define MOST_DRAWN 8

static JsonObject *json_settings(const HpbVariant *variant) {
    JsonObject *settings = json_object_new();
    if (hpb_variant_origin(variant))
        json_object_set_string_member(settings, "machine", hpb_variant_origin(variant));
    for (guint i = 0; i < variant->n_changes; i++) {
        const HpbSettingInfo *info = hpb_setting_info(variant->changes[i].setting);
        g_autofree char *text = hpb_change_text(variant->changes[i]);
        if (info->form == HPB_FORM_NUMBER)
            json_object_set_int_member(settings, info->name, variant->changes[i].value);
        else
            json_object_set_string_member(settings, info->name, text);
    }
    return settings;
}

static char *json_text(const HpbComparison *comparison) {
    JsonObject *root = json_object_new();
    JsonArray *variants = json_array_new();
    json_object_set_int_member(root, "format", HPB_JSON_FORMAT);
    json_object_set_array_member(root, "variants", variants);
    for (guint i = 0; i < comparison->variants->len; i++) {
        const HpbVariant *variant = hpb_comparison_variant(comparison, i);
        JsonObject *object = json_object_new();
        json_object_set_object_member(object, "settings", json_settings(variant));
        json_object_set_object_member(object, "metrics", hpb_json_metrics(&variant->metrics));
        json_array_add_object_element(variants, object);
    }
    g_autofree char *text = hpb_json_text(root, true);
    return g_strconcat(text, "\n", NULL);
}

static void run_variants(HpbComparison *comparison, bool timelines) {
    HpbMeter *meter = hpb_meter_start(_("Running"));
    hpb_comparison_run(comparison, timelines, &meter->progress);
    hpb_meter_stop(meter);
    for (guint i = 0; i < comparison->variants->len; i++) {
        g_autofree char *warning = hpb_variant_warning(hpb_comparison_variant(comparison, i));
        hpb_cli_warn(NULL, warning);
    }
}

static HpbExit write_output(HpbComparison *comparison, const char *output, gint64 at,
                            HpbTheme theme) {
    g_autoptr(GFile) file = g_file_new_for_path(output);
    g_autoptr(GError) error = NULL;
    HpbFormat format;
    int64_t position = at < 0 ? G_MAXUINT : hpb_script_position_after(comparison->script, at);
    if (!hpb_format_of(file, &format, &error))
        return hpb_cli_fail(output, error);
    if (position < 0)
        return hpb_cli_misuse(_("there is no operation %jd"), at);
    if (hpb_format_is_picture(format) && comparison->variants->len > MOST_DRAWN)
        return hpb_cli_misuse(_("a figure is limited to %d variants"), MOST_DRAWN);
    run_variants(comparison, hpb_format_is_picture(format));
    return hpb_compare_export(comparison, (guint)position, theme, 1, file, &error)
               ? HPB_EXIT_OK
               : hpb_cli_fail(NULL, error);
}

bool hpb_cli_has_addresses(const HpbScript *script) {
    return hpb_script_has_addresses(script) ||
           !hpb_cli_misuse(
               "%s",
               _("--recorded needs a log with real addresses, from mtrace, valgrind or ltrace"));
}

int hpb_cli_compare(HpbCommand *command) {
    g_auto(GStrv) varied = NULL;
    g_autofree char *output = NULL, *theme_name = NULL;
    gboolean json = FALSE, csv = FALSE, recorded = FALSE;
    gint64 at = -1;
    HpbTheme theme = HPB_THEME_LIGHT;
    const GOptionEntry options[] = {
        {"vary", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &varied,
         N_("A setting, or machine, and its values"), "SETTING=A,B,…"},
        {"recorded", 0, 0, G_OPTION_ARG_NONE, &recorded,
         N_("Add the layout as the trace recorded it")},
        {"json", 0, 0, G_OPTION_ARG_NONE, &json, N_("Print JSON")},
        {"csv", 0, 0, G_OPTION_ARG_NONE, &csv, N_("Print CSV")},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output,
         N_("The file to write: .png, .svg, .pdf, .md, .tex or .csv"), N_("OUT")},
        {"at", 0, 0, G_OPTION_ARG_INT64, &at, N_("Show the heap after operation N"), "N"},
        {"theme", 0, 0, G_OPTION_ARG_FILENAME, &theme_name, N_("The colours"), "light|dark|mono"},
        {0}};
    if (!hpb_command_parse(command, options, true, 1, 1) || !hpb_cli_theme(theme_name, &theme))
        return HPB_EXIT_UNUSABLE;
    if (!varied && !recorded && !command->lab.path)
        return hpb_cli_misuse("--vary: %s",
                              _("write a setting and its values, such as fit=first,best"));
    g_autoptr(HpbScript) script = hpb_command_load(command, NULL);
    if (!script)
        return HPB_EXIT_UNUSABLE;
    g_autoptr(HpbComparison) comparison =
        hpb_comparison_new(script, script->machine, &script->settings);
    g_autoptr(GError) error = NULL;
    for (char **text = varied; text && *text; text++)
        if (!hpb_comparison_vary(comparison, *text, &error))
            return hpb_cli_misuse("--vary %s: %s", *text, error->message);
    if (recorded && !hpb_cli_has_addresses(script))
        return HPB_EXIT_UNUSABLE;
    if (recorded)
        hpb_comparison_add_recorded(comparison);
    if (!hpb_comparison_prepare(comparison, &command->overrides, &error))
        return hpb_cli_fail(command->arguments[0], error);
    if (output)
        return write_output(comparison, output, at, theme);
    run_variants(comparison, false);
    g_autoptr(HpbTable) table = hpb_compare_table(comparison, !csv);
    g_autofree char *text = json  ? json_text(comparison)
                            : csv ? hpb_table_text(table, HPB_FORMAT_CSV)
                                  : hpb_table_columns(table);
    hpb_cli_print("%s", text);
    return HPB_EXIT_OK;
}
