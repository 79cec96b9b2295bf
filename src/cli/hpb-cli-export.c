/* heapboard-cli export. */
#include "hpb-cli.h"

#include "hpb-answer-export.h"
#include "hpb-comparison.h"

#include <glib/gi18n.h>

#define MOST_VARIANTS 8

typedef struct {
    char *output, *theme, *view, *colouring;
    char **varied;
    gint64 at, from, to, step;
    gboolean all, steps, slides, words, recorded;
    int width;
    double scale;
} Options;

static void options_clear(Options *options) {
    g_free(options->output);
    g_free(options->theme);
    g_free(options->view);
    g_free(options->colouring);
    g_strfreev(options->varied);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static bool read_word(const char *option, const char *value, const char *const *words,
                      guint *choice) {
    for (*choice = 0; value && words[*choice]; ++*choice)
        if (g_str_equal(value, words[*choice]))
            return true;
    g_autofree char *choices = g_strjoinv(", ", (char **)words);
    return !value || !hpb_cli_misuse(_("%s must be one of: %s"), option, choices);
}

static bool read_look(const Options *o, HpbExport *request) {
    guint view, colouring;
    if (!o->output)
        return !hpb_cli_misuse("%s", _("name the file to write with -o"));
    if (!(o->scale >= 0.05 && o->scale <= 1e6))
        return !hpb_cli_misuse(
            "%s",
            _("--scale must be a number from 0.05 up; a PNG’s side is limited to 16384 pixels"));
    if (o->width < 320 || o->width > 8000)
        return !hpb_cli_misuse("%s", _("--width must be from 320 to 8000"));
    if (!read_word("--view", o->view,
                   (const char *[]){"memory", "chart", "holes", "leaks", "pins", "answer",
                                    "lifetimes", "callers", "graph", NULL},
                   &view) ||
        !read_word("--colour", o->colouring, (const char *[]){"state", "size", "age", NULL},
                   &colouring))
        return false;
    request->scale = o->scale;
    request->words = o->words;
    request->steps = o->steps;
    request->view.width = o->width;
    request->view.graph = !g_strcmp0(o->view, "graph");
    request->view.memory_alone = !g_strcmp0(o->view, "memory");
    request->subject = request->view.graph ? HPB_SUBJECT_HEAP : view;
    request->view.colouring = colouring;
    if (o->varied && request->subject != HPB_SUBJECT_ANSWER)
        return !hpb_cli_misuse("%s", _("--vary goes with --view answer"));
    if (o->recorded && request->subject == HPB_SUBJECT_ANSWER)
        return !hpb_cli_misuse("%s", _("--recorded cannot go with --view answer"));
    if (request->subject == HPB_SUBJECT_ANSWER &&
        (o->steps || o->slides || o->words || o->step != HPB_NOT_GIVEN))
        return !hpb_cli_misuse("%s", _("the answer shows whole operations, so it cannot go with "
                                       "--step, --steps, --slides or --words"));
    return hpb_cli_theme(o->theme, &request->theme);
}

static bool find_position(const HpbTimeline *timeline, gint64 operation, guint *position) {
    if (operation == HPB_NOT_GIVEN)
        return true;
    int64_t found = hpb_script_position_after(hpb_timeline_script(timeline), operation);
    *position = (guint)found;
    return (found >= 0 && found <= hpb_timeline_length(timeline)) ||
           !hpb_cli_misuse(_("there is no operation %jd: the run has %jd"), operation,
                           hpb_timeline_metrics(timeline)->operations);
}

static bool read_range(const Options *o, HpbTimeline *timeline, HpbFormat format,
                       HpbExport *request) {
    bool web_page = format == HPB_FORMAT_HTML && request->subject == HPB_SUBJECT_HEAP && !o->words;
    if (web_page && o->step != HPB_NOT_GIVEN)
        return !hpb_cli_misuse("%s", _("a web page has every step, so it cannot go with --step; "
                                       "a link that ends in #op-3.2 opens step 2 of operation 3"));
    bool series =
        web_page || o->all || o->steps || o->from != HPB_NOT_GIVEN || o->to != HPB_NOT_GIVEN;
    request->kind = o->slides || (o->steps && format == HPB_FORMAT_PDF) ? HPB_EXPORT_SLIDES
                    : series                                            ? HPB_EXPORT_SERIES
                                                                        : HPB_EXPORT_MOMENT;
    request->from = format != HPB_FORMAT_PDF && !web_page && hpb_timeline_length(timeline) > 0;
    if (o->at != HPB_NOT_GIVEN && (o->all || o->from != HPB_NOT_GIVEN || o->to != HPB_NOT_GIVEN))
        return !hpb_cli_misuse(
            "%s", _("--at names one operation, so it cannot go with --all, --from or --to"));
    if (!find_position(timeline, o->from, &request->from) ||
        !find_position(timeline, o->to, &request->to) ||
        !find_position(timeline, o->at, &request->from) ||
        !find_position(timeline, o->at, &request->to))
        return false;
    if (request->from > request->to)
        return !hpb_cli_misuse("%s", _("--from must not come after --to"));
    if (o->step == HPB_NOT_GIVEN)
        return true;
    guint steps = hpb_timeline_seek(timeline, request->to, HPB_WHOLE_OP)->n_steps;
    request->step = (guint)(o->step - 1);
    return (o->step >= 1 && o->step <= steps) ||
           !hpb_cli_misuse(_("there is no step %jd: the operation has %u"), o->step, steps);
}

/* Returns the run, owned by the caller, or NULL once it has said why there is none. */
static HpbTimeline *run_script(HpbScript *script, bool recorded) {
    if (recorded && !hpb_cli_has_addresses(script))
        return NULL;
    g_autoptr(HpbMeter) meter = hpb_meter_start(_("Running"));
    return hpb_timeline_new_from(recorded ? &hpb_recorded_source : &hpb_simulation_source, script,
                                 &script->settings, &meter->progress);
}

/* Returns the variants that `varied` names, run and owned by the caller, or NULL once it has said
 * why there are none. */
static HpbComparison *run_variants(const HpbCommand *command, HpbScript *script, char **varied) {
    g_autoptr(HpbComparison) variants =
        hpb_comparison_new(script, script->machine, &script->settings);
    g_autoptr(GError) error = NULL;
    for (; *varied; varied++) {
        if (!hpb_comparison_vary(variants, *varied, &error)) {
            hpb_cli_misuse("--vary %s: %s", *varied, error->message);
            return NULL;
        }
    }
    if (variants->variants->len > MOST_VARIANTS) {
        hpb_cli_misuse(_("a worked answer is limited to %d variants"), MOST_VARIANTS);
        return NULL;
    }
    if (!hpb_comparison_prepare(variants, &command->overrides, &error)) {
        hpb_cli_fail(command->arguments[0], error);
        return NULL;
    }
    hpb_comparison_run(variants, true, NULL);
    return g_steal_pointer(&variants);
}

/* Expectations hold for one variant at most, so as in `compare` they are ignored. */
static HpbExit export_variants(const HpbCommand *command, HpbScript *script, const Options *o,
                               HpbFormat format, HpbExport *request, GFile *file) {
    g_autoptr(HpbComparison) variants = run_variants(command, script, o->varied);
    if (!variants)
        return HPB_EXIT_UNUSABLE;
    HpbAnswerRun runs[MOST_VARIANTS];
    HpbTimeline *longest = hpb_comparison_variant(variants, 0)->timeline;
    for (guint i = 0; i < variants->variants->len; i++) {
        const HpbVariant *variant = hpb_comparison_variant(variants, i);
        g_autofree char *warning = hpb_variant_warning(variant);
        hpb_cli_warn(NULL, warning);
        runs[i] = (HpbAnswerRun){variant->timeline, variant->title, variant->label};
        if (hpb_timeline_length(variant->timeline) > hpb_timeline_length(longest))
            longest = variant->timeline;
    }
    g_autoptr(GError) error = NULL;
    if (!read_range(o, longest, format, request))
        return HPB_EXIT_UNUSABLE;
    return hpb_answer_export(runs, variants->variants->len, request, file, &error)
               ? HPB_EXIT_OK
               : hpb_cli_fail(NULL, error);
}

int hpb_cli_export(HpbCommand *command) {
    g_auto(Options) o = {.at = HPB_NOT_GIVEN,
                         .from = HPB_NOT_GIVEN,
                         .to = HPB_NOT_GIVEN,
                         .step = HPB_NOT_GIVEN,
                         .width = HPB_EXPORT_WIDTH,
                         .scale = 1};
    const GOptionEntry options[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &o.output,
         N_("The file to write: .png, .svg, .pdf, .md, .tex, .csv or .html"), N_("OUT")},
        {"at", 0, 0, G_OPTION_ARG_INT64, &o.at, N_("Show the heap after operation N"), "N"},
        {"step", 0, 0, G_OPTION_ARG_INT64, &o.step, N_("Show step N of that operation"), "N"},
        {"all", 0, 0, G_OPTION_ARG_NONE, &o.all,
         N_("Every operation: a PDF report, or numbered pictures")},
        {"from", 0, 0, G_OPTION_ARG_INT64, &o.from, N_("The same, from operation N"), "N"},
        {"to", 0, 0, G_OPTION_ARG_INT64, &o.to, N_("The same, up to operation N"), "N"},
        {"steps", 0, 0, G_OPTION_ARG_NONE, &o.steps, N_("A picture for every step")},
        {"slides", 0, 0, G_OPTION_ARG_NONE, &o.slides, N_("A PDF with one step on each page")},
        {"words", 0, 0, G_OPTION_ARG_NONE, &o.words,
         N_("A table lists every word, not the blocks")},
        {"view", 0, 0, G_OPTION_ARG_FILENAME, &o.view, N_("What to draw"),
         "memory|graph|answer|chart|holes|leaks|pins|lifetimes|callers"},
        {"recorded", 0, 0, G_OPTION_ARG_NONE, &o.recorded,
         N_("Show the layout as the trace recorded it")},
        {"vary", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &o.varied,
         N_("Answer for each value of a setting, or machine"), "SETTING=A,B,…"},
        {"colour", 0, 0, G_OPTION_ARG_FILENAME, &o.colouring,
         N_("What an address map’s colours mean"), "state|size|age"},
        {"theme", 0, 0, G_OPTION_ARG_FILENAME, &o.theme, N_("The colours"), "light|dark|mono"},
        {"scale", 0, 0, G_OPTION_ARG_DOUBLE, &o.scale, N_("Enlarge the picture by this factor"),
         "X"},
        {"width", 0, 0, G_OPTION_ARG_INT, &o.width, N_("Wrap the drawing at this width"), "N"},
        {0}};
    HpbExport request = hpb_export_default();
    HpbFormat format;
    if (!hpb_command_parse(command, options, true, 1, 1) || !read_look(&o, &request))
        return HPB_EXIT_UNUSABLE;
    const char *path = command->arguments[0];
    g_autoptr(GFile) file = g_file_new_for_path(o.output);
    g_autoptr(GError) error = NULL;
    if (!hpb_format_of(file, &format, &error))
        return hpb_cli_fail(o.output, error);
    g_autoptr(HpbScript) script = hpb_command_load(command, NULL);
    if (script && o.varied)
        return export_variants(command, script, &o, format, &request, file);
    g_autoptr(HpbTimeline) timeline = script ? run_script(script, o.recorded) : NULL;
    if (!timeline || !read_range(&o, timeline, format, &request))
        return HPB_EXIT_UNUSABLE;
    if (!hpb_export(timeline, &request, file, &error))
        return hpb_cli_fail(NULL, error);
    const GArray *problems = hpb_timeline_problems(timeline);
    for (guint i = 0; i < problems->len; i++)
        hpb_cli_complain(path, g_array_index(problems, HpbProblem, i).line,
                         g_array_index(problems, HpbProblem, i).message);
    return problems->len ? HPB_EXIT_WRONG : HPB_EXIT_OK;
}
