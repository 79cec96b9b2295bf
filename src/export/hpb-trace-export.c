/* The lifetimes and the callers of a trace as pictures and tables. */
#include "hpb-trace-export.h"

#include "hpb-life-chart.h"
#include "hpb-table.h"
#include "hpb-units.h"

#include <glib/gi18n.h>

#define MOST_CALLERS_DRAWN 40
#define MOST_PIXELS_ACROSS 2400.0
#define PIECE (1 << 16) /* bytes written at a time */

static const char *obstacle_of(const HpbTimeline *timeline, HpbSubject subject) {
    return subject == HPB_SUBJECT_CALLERS && hpb_timeline_script(timeline)->recording
               ? NULL
               : hpb_lifetimes_obstacle(timeline);
}

static HpbTable *caller_table(const HpbScript *trace, guint most) {
    g_autoptr(GArray) callers = hpb_callers(trace);
    HpbTable *table = hpb_table_headed((const char *[]){
        "caller", "size", "peak_bytes", "calls", "never_freed_bytes", "never_freed_blocks", NULL});
    table->shown = hpb_table_headed((const char *[]){_("Caller"), _("At peak"), _("Calls"),
                                                     _("Never freed"), _("in blocks"), NULL});
    for (guint i = 0; i < MIN(callers->len, most); i++) {
        const HpbCaller *caller = &g_array_index(callers, HpbCaller, i);
        const char *text = hpb_caller_text(trace, caller->id);
        hpb_table_add(table, "%s", text ? text : "");
        g_ptr_array_add(table->cells,
                        text ? g_strdup("") : g_strdup_printf("%jd", -1 - caller->id));
        g_ptr_array_add(table->shown->cells, hpb_caller_label(trace, caller->id));
        for (HpbCallerFigure figure = 0; figure < HPB_N_CALLER_FIGURES; figure++) {
            hpb_table_add(table, "%jd", caller->figures[figure]);
            hpb_table_add(table->shown, "%s", hpb_caller_figure(caller, figure).text);
        }
    }
    return table;
}

static HpbScene *lifetime_scene(HpbTimeline *timeline, const HpbExport *request) {
    g_autoptr(HpbLifetimes) lifetimes = hpb_lifetimes_new(timeline);
    const HpbView *view = &request->view;
    HpbLifeChart chart = {lifetimes,    hpb_lifetimes_clamp(lifetimes, view->life_range),
                          view->width,  MAX((int)(view->width * 0.6), 300),
                          view->caller, view->plain ? G_MAXUINT : request->to};
    return hpb_life_chart(
        &chart, MIN(request->scale > 0 ? request->scale : 2, MOST_PIXELS_ACROSS / view->width));
}

HpbScene *hpb_trace_scene(HpbTimeline *timeline, const HpbExport *request) {
    const char *obstacle = obstacle_of(timeline, request->subject);
    if (!obstacle && request->subject == HPB_SUBJECT_LIFETIMES)
        return lifetime_scene(timeline, request);
    g_autoptr(HpbTable) table =
        obstacle ? NULL : caller_table(hpb_timeline_script(timeline), MOST_CALLERS_DRAWN);
    HpbScene *scene = table ? hpb_table_scene(table) : hpb_scene_new();
    if (table)
        hpb_scene_text(scene, _("Callers"), HPB_FONT_BOLD, HPB_INK_TEXT, 0, -14, 0);
    else
        hpb_scene_paragraph(scene, obstacle, HPB_FONT_TEXT, HPB_INK_TEXT, (HpbRect){0, 0, 400});
    hpb_scene_crop(scene, HPB_SCENE_MARGIN);
    return scene;
}

static void append_bar(GString *text, const HpbLifetimes *lifetimes, HpbBar bar) {
    const char *caller =
        hpb_caller_text(lifetimes->trace, hpb_caller_of(lifetimes->trace, bar.from - 1));
    char freed[16] = "", row[96];
    if (bar.to <= lifetimes->length)
        g_snprintf(freed, sizeof freed, "%u", bar.to);
    g_snprintf(row, sizeof row, "%u,%s,%s,%jd", bar.from, freed, hpb_in_hex(bar.address).text,
               bar.size);
    hpb_csv_append(g_string_append(text, row), caller ? caller : "");
    g_string_append_c(text, '\n');
}

/* There may be millions of rows, so a local file is written piece by piece. */
static bool save_bars(HpbTimeline *timeline, const HpbExport *request, GFile *file,
                      GError **error) {
    const char *path = g_file_peek_path(file);
    g_autoptr(HpbTempFile) output = path ? hpb_temp_file_new(path, HPB_FILE_ORDINARY, error) : NULL;
    if (path && !output)
        return false;
    g_autoptr(HpbLifetimes) lifetimes = hpb_lifetimes_new(timeline);
    g_autoptr(GString) text = g_string_new("allocated,freed,address,size,caller\n");
    HpbLifeRange range = hpb_lifetimes_clamp(lifetimes, request->view.life_range);
    HpbBar bar;
    for (guint i = 0; hpb_lifetimes_next(lifetimes, range, &i, &bar);) {
        if (hpb_bar_meets(bar, range))
            append_bar(text, lifetimes, bar);
        if (!output || text->len < PIECE)
            continue;
        if (!hpb_progress_note(request->progress, i, lifetimes->length, error) ||
            !hpb_temp_file_write(output, text->str, text->len, error))
            return false;
        g_string_truncate(text, 0);
    }
    return output ? hpb_temp_file_write(output, text->str, text->len, error) &&
                        hpb_temp_file_commit(output, error)
                  : hpb_file_save(file, text->str, text->len, error);
}

bool hpb_trace_export(HpbTimeline *timeline, const HpbExport *request, HpbFormat format,
                      GFile *file, GError **error) {
    const char *obstacle = obstacle_of(timeline, request->subject);
    bool bars = request->subject == HPB_SUBJECT_LIFETIMES;
    if (!obstacle && request->kind != HPB_EXPORT_MOMENT)
        obstacle = _("this view is of the whole trace, so it makes no series");
    if (!obstacle && bars && !hpb_format_is_picture(format) && format != HPB_FORMAT_CSV)
        obstacle = _("lifetimes are exported as PNG, SVG, PDF or CSV");
    if (obstacle)
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s", obstacle);
    if (hpb_format_is_picture(format)) {
        HpbExport sharp = *request; /* a page may be printed or enlarged */
        sharp.scale = format == HPB_FORMAT_PNG ? request->scale : 2;
        g_autoptr(HpbScene) scene = hpb_trace_scene(timeline, &sharp);
        return hpb_bytes_save(hpb_picture(scene, format, request->theme, request->scale, error),
                              file, error);
    }
    if (bars)
        return save_bars(timeline, request, file, error);
    g_autoptr(HpbTable) table = caller_table(hpb_timeline_script(timeline), G_MAXUINT);
    return hpb_table_save(table, format, file, error);
}
