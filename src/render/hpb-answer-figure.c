/* Stacks the strips of a worked answer, with each request and its outcome at the left. */
#include "hpb-answer-figure.h"

#include "hpb-answer-strip.h"
#include "hpb-layout.h"

#include <glib/gi18n.h>
#include <math.h>

#define COLUMN_GAP 16.0
#define STRIP_GAP 9.0
#define NUMBERS_HEIGHT 18.0
#define TITLE_HEIGHT 24.0
#define LONGEST_TEXT 200

char *hpb_answer_shorten(const char *text, HpbFont font, double width) {
    glong length = g_utf8_strlen(text, -1), kept = MIN(length, LONGEST_TEXT);
    for (;;) {
        g_autofree char *start = g_utf8_substring(text, 0, kept),
                        *shown = g_strconcat(start, kept < length ? "…" : "", NULL);
        double needed = hpb_text_width(shown, font);
        if (needed <= width || kept <= 1)
            return g_steal_pointer(&shown);
        kept = CLAMP((glong)((double)kept * width / needed), 1, kept - 1);
    }
}

static char *heads_text(const HpbStage *stage, const HpbNames *names) {
    GString *text = g_string_new(hpb_stage_failure(stage));
    for (guint i = 0; i < stage->heads->len; i++) {
        const HpbBinding *head = &g_array_index(stage->heads, HpbBinding, i);
        g_string_append_printf(text, "%s%s = %jd", text->len ? ", " : "",
                               hpb_names_text(names, head->name), head->value.number);
    }
    return g_string_free(text, FALSE);
}

/* Returns what came of a stage's operation in a few words, owned by the caller. */
static char *outcome_text(const HpbStage *stage, const HpbNames *names) {
    const HpbResult *result = &stage->result;
    if (stage->cells->len)
        return heads_text(stage, names);
    if (!stage->op || hpb_stage_failure(stage))
        return g_strdup(stage->op ? hpb_stage_failure(stage) : "");
    if (result->collected || result->reclaimed_blocks)
        return g_strdup_printf(_("reclaimed: %jd"), result->reclaimed_blocks);
    if (stage->holes->len && result->hole && hpb_op_allocates(stage->op->kind))
        return stage->survey->partitions
                   ? g_strdup_printf(_("partition %u"), result->hole)
                   : g_strdup_printf(_("hole %s, %s left"),
                                     hpb_in_unit(HPB_UNIT_PLAIN, result->hole).text,
                                     hpb_units(names, result->remainder).text);
    if ((hpb_op_allocates(stage->op->kind) && result->value.kind == HPB_VALUE_POINTER) ||
        stage->op->kind == HPB_OP_PUSH)
        return g_strdup_printf("→ %s", hpb_number((HpbVoice){&stage->settings, names},
                                                  HPB_MEASURE_ADDRESS, result->value.number)
                                           .text);
    return g_strdup("");
}

static double widest_request(const HpbAnswer *answer) {
    double widest = 0;
    for (const HpbWorking *w = answer->workings; w < answer->workings + answer->n_workings; w++) {
        for (guint i = 0; i < w->stages->len; i++) {
            const HpbStage *stage = w->stages->pdata[i];
            g_autofree char *request = hpb_stage_request(stage, w->script->names, answer->kind),
                            *outcome = outcome_text(stage, w->script->names);
            widest = MAX(widest, MAX(hpb_text_width(request, HPB_FONT_TEXT),
                                     hpb_text_width(outcome, HPB_FONT_SMALL)));
        }
    }
    return ceil(widest);
}

static void draw_request(const HpbStrips *strips, const HpbStage *stage, HpbAnswerKind kind,
                         double top) {
    double room = strips->scale.left - COLUMN_GAP, middle = top + HPB_ANSWER_STRIP_HEIGHT / 2;
    g_autofree char *request = hpb_stage_request(stage, strips->names, kind),
                    *outcome = outcome_text(stage, strips->names),
                    *first = hpb_answer_shorten(request, HPB_FONT_TEXT, room),
                    *second = hpb_answer_shorten(outcome, HPB_FONT_SMALL, room);
    hpb_scene_text(strips->scene, first, HPB_FONT_TEXT, stage->op ? HPB_INK_TEXT : HPB_INK_FAINT, 0,
                   middle - (*outcome ? 8 : 0), 0);
    if (*outcome)
        hpb_scene_text(strips->scene, second, HPB_FONT_SMALL,
                       hpb_stage_failure(stage) ? HPB_INK_ACCENT : HPB_INK_FAINT, 0, middle + 9, 0);
}

/* Returns where the stack ends. Holes are numbered at its top, and again once compacted. */
static double draw_stack(const HpbStrips *strips, const HpbWorking *working, HpbAnswerKind kind,
                         double y) {
    guint numbered = 0;
    if (working->title) {
        g_autofree char *title = hpb_answer_shorten(working->title, HPB_FONT_BOLD, strips->right);
        hpb_scene_text(strips->scene, title, HPB_FONT_BOLD, HPB_INK_TEXT, 0, y + 10, 0);
        y += TITLE_HEIGHT;
    }
    for (guint i = 0; i < working->stages->len; i++) {
        const HpbStage *stage = working->stages->pdata[i];
        if (stage->holes->len != numbered) {
            numbered = stage->holes->len;
            y += NUMBERS_HEIGHT;
            hpb_draw_hole_numbers(strips, stage, y);
        }
        draw_request(strips, stage, kind, y);
        double bottom = hpb_draw_stage(strips, stage, y) + STRIP_GAP;
        hpb_scene_region(strips->scene, HPB_REGION_TIME,
                         (HpbRect){0, y - STRIP_GAP / 2, strips->right, bottom - y},
                         stage->position, 1);
        y = bottom;
    }
    return y;
}

/* An operation with no stage of its own leads up to the next one that has no operation; a setting
 * or a question leaves the stage before it as it is. */
guint hpb_answer_stage_position(const HpbAnswer *answer, guint position) {
    const GPtrArray *stages = answer->workings[0].stages;
    const HpbStage *found = stages->pdata[0];
    for (guint i = 1; i < stages->len && found->position < position; i++) {
        const HpbStage *stage = stages->pdata[i];
        if (stage->position <= position || !stage->op)
            found = stage;
        else
            break;
    }
    return found->position;
}

HpbScene *hpb_answer_figure(const HpbAnswer *answer, const HpbView *view) {
    HpbScene *scene = hpb_scene_new();
    double right = floor(MAX(view->width, 320) - 2 * HPB_SCENE_MARGIN - 2), y = 0;
    double left = MIN(widest_request(answer), floor(right / 3)) + COLUMN_GAP;
    HpbStrips strips = {scene, NULL, hpb_answer_scale(answer, left, right), right, view->plain};
    for (guint i = 0; i < answer->n_workings; i++) {
        strips.names = answer->workings[i].script->names;
        y = draw_stack(&strips, &answer->workings[i], answer->kind, y) + STRIP_GAP;
    }
    HpbScene *legend = hpb_scene_new();
    legend->looks = scene->looks;
    hpb_scene_legend(legend, right - left);
    hpb_scene_place(scene, legend, left, y - hpb_scene_bounds(legend).y - STRIP_GAP / 2);
    hpb_scene_crop(scene, HPB_SCENE_MARGIN);
    return scene;
}

HpbScene *hpb_answer_excerpt(const HpbScene *figure, double top, double bottom, guint marked) {
    HpbScene *part = hpb_scene_new();
    part->width = figure->width;
    part->height = figure->height;
    g_array_append_vals(part->regions, figure->regions->data, figure->regions->len);
    for (guint i = 0; i < figure->items->len; i++) {
        HpbItem item = g_array_index(figure->items, HpbItem, i);
        if (item.rect.y > bottom || item.rect.y + item.rect.height < top)
            continue;
        item.layout = item.layout ? g_object_ref(item.layout) : NULL;
        item.points = item.points ? g_array_copy(item.points) : NULL;
        hpb_scene_add(part, item);
    }
    for (guint i = 0; i < figure->regions->len; i++) {
        const HpbRegion *strip = &g_array_index(figure->regions, HpbRegion, i);
        if (strip->address == marked) /* a bar in the margin */
            hpb_scene_add(part, (HpbItem){HPB_SHAPE_BOX,
                                          {strip->rect.x - 10, strip->rect.y + STRIP_GAP / 2, 4,
                                           HPB_ANSWER_STRIP_HEIGHT},
                                          .fill = HPB_INK_ACCENT});
    }
    return part;
}
