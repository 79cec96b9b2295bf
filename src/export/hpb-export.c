/* Pictures, numbered series, reports, slides and web pages of a run. */
#include "hpb-export.h"

#include "hpb-analysis-tables.h"
#include "hpb-answer-export.h"
#include "hpb-charts.h"
#include "hpb-trace-export.h"
#include "hpb-web-page.h"

#include <glib/gi18n.h>

#define MOST_SENTENCES 300
#define MOST_ROWS_DRAWN 40

HpbExport hpb_export_default(void) {
    return (HpbExport){
        .to = G_MAXUINT, .step = HPB_WHOLE_OP, .scale = 1, .view = hpb_view(HPB_EXPORT_WIDTH)};
}

static bool refuse(GError **error, const char *message) {
    return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s", message);
}

static char *heading_of(const HpbMoment *moment) {
    g_autofree char *statement = hpb_series_statement(moment);
    return hpb_series_is_numbered(moment)
               ? g_strdup_printf("%jd.  %s", moment->metrics.operations, statement)
               : g_steal_pointer(&statement);
}

static void add_notes(HpbPages *pages, const char *notes) {
    if (notes)
        hpb_pages_text(pages, NULL, notes, HPB_FONT_TEXT, HPB_INK_USED_STRONG);
}

/* Sentences that run on to another page have their heading again. */
static void add_sentences(HpbPages *pages, const GPtrArray *sentences, const char *heading) {
    g_autofree char *start = g_utf8_substring(heading, 0, MIN(g_utf8_strlen(heading, -1), 200)),
                    *again = g_strdup_printf(_("%s (continued)"), start);
    for (guint i = 0; i < sentences->len; i++) {
        const char *label = i + 1 < sentences->len ? "·" : "→", *text = sentences->pdata[i];
        if (hpb_pages_reserve(pages, NULL, hpb_pages_measure(pages, label, text, HPB_FONT_TEXT)))
            hpb_pages_text(pages, NULL, again, HPB_FONT_BOLD, HPB_INK_FAINT);
        hpb_pages_text(pages, label, text, HPB_FONT_TEXT, HPB_INK_TEXT);
    }
}

/* An operation that fits on a page is kept on one. Of a longer one the picture comes before the
 * sentences, and if need be before the notes, so that it is still under its heading. */
void hpb_pages_add_operation(HpbPages *pages, HpbTimeline *timeline, guint position, guint from,
                             const char *heading, const HpbView *view) {
    const HpbMoment *moment = hpb_timeline_seek(timeline, position, HPB_WHOLE_OP);
    g_autoptr(GPtrArray) sentences = hpb_timeline_sentences(timeline, MOST_SENTENCES);
    g_autofree char *notes = hpb_series_notes(timeline, position, from);
    bool unchanged =
        moment->op && (hpb_op_only_looks(moment->op) || moment->result.status == HPB_STATUS_ERROR);
    g_auto(HpbFigure) figure = unchanged ? (HpbFigure){0} : hpb_figure(moment, view);
    double head = hpb_pages_measure(pages, NULL, heading, HPB_FONT_BOLD),
           noted = head + (notes ? hpb_pages_measure(pages, NULL, notes, HPB_FONT_TEXT) : 0),
           whole = noted;
    for (guint i = 0; i < sentences->len; i++)
        whole += hpb_pages_measure(pages, "", sentences->pdata[i], HPB_FONT_TEXT);
    bool whole_fits = hpb_pages_can_hold(pages, figure.keyed, whole),
         notes_fit = hpb_pages_can_hold(pages, figure.keyed, noted);
    hpb_pages_skip(pages, 16);
    hpb_pages_reserve(pages, figure.keyed, whole_fits ? whole : notes_fit ? noted : head);
    hpb_pages_text(pages, NULL, heading, HPB_FONT_BOLD, HPB_INK_TEXT);
    add_notes(pages, notes_fit ? notes : NULL);
    if (whole_fits)
        add_sentences(pages, sentences, heading);
    if (figure.keyed)
        hpb_pages_figure(pages, &figure);
    add_notes(pages, notes_fit ? NULL : notes);
    if (!whole_fits)
        add_sentences(pages, sentences, heading);
}

static void add_slide(HpbPages *pages, HpbTimeline *timeline, HpbStop stop, const HpbView *view) {
    const HpbMoment *moment = hpb_timeline_seek(timeline, stop.position, stop.step);
    g_autofree char *heading = heading_of(moment), *sentence = hpb_moment_sentence(moment);
    hpb_pages_break(pages);
    hpb_pages_text(pages, NULL, heading, HPB_FONT_TITLE, HPB_INK_TEXT);
    g_autofree char *notes = hpb_script_notes(hpb_timeline_script(timeline), stop.position);
    add_notes(pages, notes);
    hpb_pages_text(pages, NULL, sentence, HPB_FONT_TEXT, HPB_INK_TEXT);
    hpb_pages_skip(pages, 12);
    hpb_pages_picture(pages, hpb_layout(moment, view));
}

HpbPages *hpb_export_pages(HpbTimeline *timeline, const HpbExport *request, GError **error) {
    bool slides = request->kind == HPB_EXPORT_SLIDES;
    const char *title = hpb_series_title(timeline);
    g_autofree char *opening = slides ? NULL : hpb_series_opening(timeline);
    g_autoptr(GArray) stops = hpb_series_stops(timeline, request->from, request->to, slides, error);
    g_autoptr(HpbPages) pages =
        hpb_pages_new(slides ? HPB_PAPER_SLIDE : HPB_PAPER_A4, request->theme, title);
    if (!stops)
        return NULL;
    if (!slides)
        hpb_pages_text(pages, NULL, title, HPB_FONT_TITLE, HPB_INK_TEXT);
    if (opening)
        hpb_pages_text(pages, NULL, opening, HPB_FONT_CODE_SMALL, HPB_INK_FAINT);
    for (guint i = 0; i < stops->len; i++) {
        HpbStop stop = g_array_index(stops, HpbStop, i);
        if (!hpb_progress_note(request->progress, i, stops->len, error))
            return NULL;
        g_autofree char *heading =
            slides ? NULL : heading_of(hpb_timeline_seek(timeline, stop.position, stop.step));
        if (slides)
            add_slide(pages, timeline, stop, &request->view);
        else
            hpb_pages_add_operation(pages, timeline, stop.position, request->from, heading,
                                    &request->view);
    }
    return g_steal_pointer(&pages);
}

static HpbTable *table_of(HpbTimeline *timeline, const HpbExport *request, guint most,
                          GError **error) {
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    switch (request->subject) {
    case HPB_SUBJECT_TIME:
        return hpb_time_table(timeline);
    case HPB_SUBJECT_HOLES:
        return hpb_hole_table(moment->survey);
    case HPB_SUBJECT_LEAKS:
        return hpb_leak_table(hpb_timeline_script(timeline), most);
    case HPB_SUBJECT_PINS:
        return hpb_pin_table(moment);
    case HPB_SUBJECT_HEAP:
        return hpb_table_of_heap(moment, request->words, error);
    case HPB_SUBJECT_ANSWER:
    case HPB_SUBJECT_LIFETIMES:
    case HPB_SUBJECT_CALLERS:
        break;
    }
    g_assert_not_reached();
}

static HpbScene *answer_scene(const HpbTimeline *timeline, guint position, const HpbView *view) {
    g_autoptr(GError) error = NULL;
    g_autoptr(HpbAnswer) answer =
        hpb_answer_of_page(timeline, hpb_answer_page(timeline, position), &error);
    return answer ? hpb_answer_figure(answer, view) : hpb_answer_refusal(error, view->width);
}

HpbScene *hpb_export_scene(HpbTimeline *timeline, const HpbExport *request) {
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    if (hpb_subject_is_whole_trace(request->subject)) {
        HpbExport now = *request;
        now.to = moment->position;
        return hpb_trace_scene(timeline, &now);
    }
    if (request->subject == HPB_SUBJECT_HEAP)
        return hpb_layout(moment, &request->view);
    if (request->subject == HPB_SUBJECT_ANSWER)
        return answer_scene(timeline, moment->position, &request->view);
    if (request->subject == HPB_SUBJECT_TIME)
        return hpb_time_chart(timeline, moment->position, request->view.width, 320);
    if (request->subject == HPB_SUBJECT_HOLES)
        return hpb_hole_chart(moment->survey, request->view.width / 2 + 100);
    g_autoptr(HpbTable) table = table_of(timeline, request, MOST_ROWS_DRAWN, NULL);
    HpbScene *scene = hpb_table_scene(table);
    hpb_scene_text(
        scene, request->subject == HPB_SUBJECT_LEAKS ? _("Never freed") : _("Between large holes"),
        HPB_FONT_BOLD, HPB_INK_TEXT, 0, -14, 0);
    if (table->cells->len == table->columns)
        hpb_scene_text(scene, _("None"), HPB_FONT_SMALL, HPB_INK_TEXT, 0, 34, 0);
    hpb_scene_crop(scene, HPB_SCENE_MARGIN);
    return scene;
}

static bool save_picture(HpbTimeline *timeline, const HpbExport *request, HpbFormat format,
                         GFile *file, GError **error) {
    const HpbMoment *moment = hpb_timeline_moment(timeline);
    g_autoptr(HpbScene) scene = hpb_export_scene(timeline, request);
    if (request->kind == HPB_EXPORT_SERIES && request->steps &&
        moment->op) { /* a step means little without its sentence */
        g_autofree char *sentence = hpb_moment_sentence(moment);
        hpb_scene_paragraph(scene, sentence, HPB_FONT_TEXT, HPB_INK_TEXT,
                            (HpbRect){HPB_SCENE_MARGIN, scene->height,
                                      MAX(scene->width - 2 * HPB_SCENE_MARGIN, 400)});
        hpb_scene_crop(scene, HPB_SCENE_MARGIN);
    }
    return hpb_bytes_save(hpb_picture(scene, format, request->theme, request->scale, error), file,
                          error);
}

/* NAME.png becomes NAME-007.png after operation 7, and NAME-007-002.png at its second step. */
static bool save_series(HpbTimeline *timeline, const HpbExport *request, HpbFormat format,
                        GFile *file, GError **error) {
    g_autoptr(GArray) stops =
        hpb_series_stops(timeline, request->from, request->to, request->steps, error);
    g_autoptr(GFile) folder = g_file_get_parent(file);
    g_autofree char *stem = g_file_get_basename(file);
    *strrchr(stem, '.') = '\0';
    for (guint i = 0; stops && i < stops->len; i++) {
        HpbStop stop = g_array_index(stops, HpbStop, i);
        const HpbMoment *moment = hpb_timeline_seek(timeline, stop.position, stop.step);
        if (moment->op && moment->op->kind == HPB_OP_SET)
            continue;
        g_autofree char *step =
            request->steps ? g_strdup_printf("-%03u", moment->step_index + 1) : g_strdup("");
        g_autofree char *name = g_strdup_printf("%s-%03jd%s%s", stem, moment->metrics.operations,
                                                step, hpb_format_ending(format));
        g_autoptr(GFile) numbered = g_file_get_child(folder, name);
        if (!hpb_progress_note(request->progress, i, stops->len, error) ||
            !save_picture(timeline, request, format, numbered, error))
            return false;
    }
    return stops != NULL;
}

bool hpb_export(HpbTimeline *timeline, const HpbExport *request, GFile *file, GError **error) {
    HpbFormat format;
    if (!hpb_format_of(file, &format, error))
        return false;
    if (request->subject == HPB_SUBJECT_ANSWER)
        return hpb_answer_export(&(HpbAnswerRun){timeline}, 1, request, file, error);
    if (hpb_subject_is_whole_trace(request->subject))
        return hpb_trace_export(timeline, request, format, file, error);
    bool is_web_page =
        format == HPB_FORMAT_HTML && request->subject == HPB_SUBJECT_HEAP && !request->words;
    if (is_web_page && request->kind == HPB_EXPORT_SERIES)
        return hpb_bytes_save(hpb_web_page(timeline, request, error), file, error);
    if (request->kind == HPB_EXPORT_MOMENT) {
        hpb_timeline_seek(timeline, request->to, request->step);
        if (hpb_format_is_picture(format))
            return save_picture(timeline, request, format, file, error);
        g_autoptr(HpbTable) table = table_of(timeline, request, G_MAXUINT, error);
        return table && hpb_table_save(table, format, file, error);
    }
    if (format == HPB_FORMAT_PDF) {
        g_autoptr(HpbPages) pages = hpb_export_pages(timeline, request, error);
        return pages && hpb_bytes_save(hpb_pages_pdf(pages, error), file, error);
    }
    if (request->kind == HPB_EXPORT_SLIDES)
        return refuse(error, _("slides are a PDF, so the file’s name must end in .pdf"));
    if (!hpb_format_is_picture(format))
        return refuse(error, _("a table shows one moment, so it cannot cover several operations"));
    return save_series(timeline, request, format, file, error);
}
