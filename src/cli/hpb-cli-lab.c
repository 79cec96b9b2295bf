/* heapboard-cli test, and --allocator on the other commands. */
#include "hpb-cli.h"
#include "hpb-exam-report.h"
#include "hpb-file.h"

#include <glib/gi18n.h>
#include <locale.h>

#define LEAST_HEAP 4096
#define MOST_SECONDS 3600

static bool read_limit(const char *text, int64_t *limit) {
    static const char units[] = "KMG";
    char *end;
    guint64 number = g_ascii_strtoull(text, &end, 10);
    const char *unit = *end ? strchr(units, g_ascii_toupper(*end)) : NULL;
    int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    end += unit != NULL;
    bool ends = !*end || !g_ascii_strcasecmp(end, "B") || (unit && !g_ascii_strcasecmp(end, "iB"));
    if (!ends || !g_ascii_isdigit(*text) || number > (guint64)HPB_MOST_HEAP >> shift)
        return false;
    *limit = (int64_t)number << shift;
    return *limit >= LEAST_HEAP;
}

static bool read_options(const HpbLabWishes *wishes, HpbLabOptions *options) {
    g_autoptr(GError) error = NULL;
    gint64 align = wishes->align;
    if (wishes->bits != HPB_NOT_GIVEN && wishes->bits != 32 && wishes->bits != 64)
        return !hpb_cli_misuse("%s", _("--bits must be 32 or 64"));
    if (align != HPB_NOT_GIVEN && (align < 1 || align > HPB_LAB_PAGE || align & (align - 1)))
        return !hpb_cli_misuse(_("--align must be a power of two up to %d"), HPB_LAB_PAGE);
    if (wishes->heap_limit && !read_limit(wishes->heap_limit, &options->heap_limit))
        return !hpb_cli_misuse("%s", _("--heap-limit must be a size from 4K to 4G, such as 100M"));
    if (wishes->seconds != HPB_NOT_GIVEN && (wishes->seconds < 1 || wishes->seconds > MOST_SECONDS))
        return !hpb_cli_misuse(_("--time-limit must be from 1 to %d seconds"), MOST_SECONDS);
    if (wishes->flags && *g_strstrip(wishes->flags) &&
        !g_shell_parse_argv(wishes->flags, NULL, &options->flags, &error))
        return !hpb_cli_misuse("--cflags: %s", error->message);
    options->bits = (int)MAX(wishes->bits, 0);
    options->align = (int)MAX(align, 0);
    options->milliseconds = (int)MAX(wishes->seconds, 0) * 1000;
    return true;
}

static HpbLab *open_lab(const HpbLabWishes *wishes, const char *path) {
    HpbLabOptions options = {0};
    g_autoptr(GError) error = NULL;
    HpbLab *lab = read_options(wishes, &options) ? hpb_lab_new(path, &options, NULL, &error) : NULL;
    if (error)
        hpb_cli_fail(path, error);
    g_strfreev(options.flags);
    return lab;
}

void hpb_lab_wishes_offer(HpbLabWishes *wishes, GOptionContext *context, bool with_file) {
    const GOptionEntry options[] = {{"allocator", 0, 0, G_OPTION_ARG_FILENAME, &wishes->path,
                                     N_("Build and run your own allocator"), N_("FILE.c")},
                                    {"bits", 0, 0, G_OPTION_ARG_INT64, &wishes->bits,
                                     N_("Build it for this word size"), "32|64"},
                                    {"align", 0, 0, G_OPTION_ARG_INT64, &wishes->align,
                                     N_("The alignment that it must keep"), "N"},
                                    {"heap-limit", 0, 0, G_OPTION_ARG_FILENAME, &wishes->heap_limit,
                                     N_("The most memory that it may take"), N_("SIZE")},
                                    {"time-limit", 0, 0, G_OPTION_ARG_INT64, &wishes->seconds,
                                     N_("How long one of its calls may take"), N_("SECONDS")},
                                    {"cflags", 0, 0, G_OPTION_ARG_FILENAME, &wishes->flags,
                                     N_("More flags for its compiler"), N_("FLAGS")},
                                    {0}};
    wishes->bits = wishes->align = wishes->seconds = HPB_NOT_GIVEN;
    g_option_context_add_main_entries(context, options + !with_file, GETTEXT_PACKAGE);
}

void hpb_lab_wishes_clear(HpbLabWishes *wishes) {
    g_free(wishes->path);
    g_free(wishes->heap_limit);
    g_free(wishes->flags);
}

static void warn_of_settings(const HpbOverrides *overrides) {
    for (guint i = 0; i < overrides->n_changes; i++) {
        HpbSetting setting = overrides->changes[i].setting;
        g_autofree char *warning = g_strdup_printf(_("“%s” has no bearing on your allocator"),
                                                   hpb_setting_info(setting)->name);
        if (!hpb_setting_is_programs(setting))
            hpb_cli_warn(NULL, warning);
    }
}

HpbScript *hpb_command_load(const HpbCommand *command, HpbHeap **streamed) {
    const HpbLabWishes *wishes = &command->lab;
    const char *path = command->arguments[0];
    if (!wishes->path &&
        (wishes->bits != HPB_NOT_GIVEN || wishes->align != HPB_NOT_GIVEN ||
         wishes->seconds != HPB_NOT_GIVEN || wishes->heap_limit || wishes->flags)) {
        hpb_cli_misuse("%s", _("--bits, --align, --heap-limit, --time-limit and --cflags need "
                               "--allocator"));
        return NULL;
    }
    if (!wishes->path)
        return hpb_cli_load(path, &command->overrides, streamed);
    g_autoptr(HpbScript) script = hpb_cli_load(path, &command->overrides, NULL);
    g_autoptr(HpbLab) lab = script ? open_lab(wishes, wishes->path) : NULL;
    if (!lab)
        return NULL;
    g_autoptr(GError) error = NULL;
    HpbMeter *meter = hpb_meter_start(_("Running"));
    HpbScript *bound = hpb_lab_bind(lab, script, &meter->progress, &error);
    hpb_meter_stop(meter);
    warn_of_settings(&command->overrides);
    if (!bound)
        hpb_cli_fail(path, error);
    return bound;
}

static bool save_shortest(const HpbFinding *fault, const char *path) {
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *text = hpb_finding_scenario(fault);
    g_autoptr(GError) error = NULL;
    return hpb_file_save(file, text, strlen(text), &error) || !hpb_cli_fail(NULL, error);
}

static void warn_of_errors(const HpbExam *exam) {
    for (guint i = 0; i < exam->runs->len; i++) {
        const HpbExamRun *run = hpb_exam_at(exam, i);
        if (!run->metrics.errors ||
            (run->fault && run->metrics.first_error >= run->fault->operation))
            continue;
        g_autofree char *warning = g_strdup_printf(
            _("operation %jd is an error in the scenario itself, and no such call is made"),
            run->metrics.first_error);
        hpb_cli_warn(run->name, warning);
    }
}

int hpb_cli_test(HpbCommand *command) {
    gboolean json = FALSE;
    g_autofree char *shortest = NULL;
    const GOptionEntry options[] = {{"json", 0, 0, G_OPTION_ARG_NONE, &json, N_("Print JSON")},
                                    {"shortest", 0, 0, G_OPTION_ARG_FILENAME, &shortest,
                                     N_("Save the shortest sequence that shows the first fault"),
                                     N_("OUT.heap")},
                                    {0}};
    if (!hpb_command_parse(command, options, false, 1, G_MAXUINT))
        return HPB_EXIT_UNUSABLE;
    if (shortest && g_str_has_suffix(shortest, ".c"))
        return hpb_cli_misuse(_("--shortest writes a scenario, and would overwrite “%s”"),
                              shortest);
    g_autoptr(HpbLab) lab = open_lab(&command->lab, command->arguments[0]);
    if (!lab)
        return HPB_EXIT_UNUSABLE;
    g_autoptr(HpbExam) exam = hpb_exam_new(lab);
    for (char **path = command->arguments + 1; *path; path++) {
        g_autoptr(HpbScript) script = hpb_cli_load(*path, NULL, NULL);
        if (!script)
            return HPB_EXIT_UNUSABLE;
        hpb_exam_add(exam, *path, script);
    }
    g_autoptr(GError) error = NULL;
    HpbMeter *meter = hpb_meter_start(_("Running"));
    if (json)
        setlocale(LC_MESSAGES, "C");
    bool held = hpb_exam_run(exam, &meter->progress, &error);
    hpb_meter_stop(meter);
    if (!held)
        return hpb_cli_fail(lab->path, error);
    warn_of_errors(exam);
    g_autofree char *report = json ? hpb_exam_json(exam) : hpb_exam_text(exam);
    hpb_cli_print("%s", report);
    const HpbFinding *fault = hpb_exam_fault(exam);
    if (fault && shortest && !save_shortest(fault, shortest))
        return HPB_EXIT_UNUSABLE;
    return fault ? HPB_EXIT_WRONG : HPB_EXIT_OK;
}
