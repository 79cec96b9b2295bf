/* What every drawing gives alike: the mark of a step, and the looks, keys and names of blocks. */
#include "hpb-drawing.h"

#include "hpb-real.h"

#include <glib/gi18n.h>

#define LONGEST_NAME 16

/* A step marks its own extent, but for three cases. A link kept in memory is the block's second
 * word. The list's head and a name lie outside the heap, so what they now lead to is marked. */
HpbDrawing hpb_drawing_start(const HpbMoment *moment, const HpbSurvey *survey, const HpbView *view,
                             double width) {
    const HpbStep *step = &moment->step;
    HpbDrawing drawing = {hpb_scene_new(), moment,
                          survey,          view,
                          width,           hpb_survey_at(survey, view->selection.address),
                          step->address,   view->plain || step->in_stack ? 0 : step->size};
    if (step->kind == HPB_STEP_LINK && drawing.changed_size &&
        survey->settings->layout != HPB_LAYOUT_SIDE) {
        drawing.changed++;
        drawing.changed_size = 1;
    } else if (step->kind == HPB_STEP_LINK && !view->plain && step->address == HPB_NOWHERE &&
               step->to != HPB_NOWHERE) {
        drawing.changed = step->to;
        drawing.changed_size =
            survey->settings->layout == HPB_LAYOUT_SIDE ? hpb_survey_at(survey, step->to)->size : 1;
    } else if (step->kind == HPB_STEP_UPDATE && !step->size && !view->plain) {
        drawing.changed = step->to;
        drawing.changed_size = 1;
    }
    return drawing;
}

static char *shortened(const char *text) {
    if (g_utf8_strlen(text, -1) <= LONGEST_NAME)
        return g_strdup(text);
    g_autofree char *start = g_utf8_substring(text, 0, LONGEST_NAME - 1);
    return g_strconcat(start, "…", NULL);
}

char *hpb_short_name(const HpbNames *names, HpbName name) {
    return shortened(hpb_names_text(names, name));
}

char *hpb_short_block_name(const HpbDrawing *drawing, const HpbBlock *block) {
    g_autofree char *name = hpb_block_name(drawing->moment, block);
    return name ? shortened(name) : NULL;
}

char *hpb_unflagged_name(const HpbDrawing *drawing, const HpbBlock *block) {
    bool wanted = drawing->survey->settings->report == HPB_REPORT_OBJECTS ||
                  hpb_label_tells(drawing->survey, block);
    return wanted ? hpb_short_block_name(drawing, block) : NULL;
}

bool hpb_is_picked(const HpbDrawing *drawing, const HpbBlock *block) {
    const GArray *picked = drawing->view->picked;
    for (guint i = 0; picked && i < picked->len; i++)
        if (hpb_survey_at(drawing->survey, g_array_index(picked, int64_t, i)) == block)
            return true;
    return false;
}

bool hpb_is_changed(const HpbDrawing *drawing, const HpbBlock *block) {
    return drawing->changed_size && drawing->changed < block->address + block->size &&
           block->address < drawing->changed + drawing->changed_size;
}

void hpb_ring_block(const HpbDrawing *drawing, const HpbBlock *block, HpbRect rect) {
    if (hpb_is_changed(drawing, block))
        hpb_scene_ring(drawing->scene, rect, HPB_LOOK_CHANGED);
    if (hpb_is_picked(drawing, block))
        hpb_scene_ring(drawing->scene, rect, HPB_LOOK_PICKED);
    if (block == drawing->selected)
        hpb_scene_ring(drawing->scene, rect, HPB_LOOK_SELECTED);
}

void hpb_hold_block(const HpbDrawing *drawing, const HpbBlock *block, HpbRect rect) {
    if (block->state == HPB_BLOCK_USED && drawing->survey->heap)
        hpb_scene_handle(drawing->scene, (HpbHandle){HPB_HOLDER_BLOCK, rect, block->address});
}

static HpbLook mark_look(HpbMark mark) {
    switch (mark) {
    case HPB_MARK_WHITE:
        return HPB_LOOK_WHITE;
    case HPB_MARK_GREY:
        return HPB_LOOK_GREY;
    case HPB_MARK_BLACK:
        return HPB_LOOK_BLACK;
    }
    g_assert_not_reached();
}

HpbLook hpb_block_look(const HpbSurvey *survey, const HpbBlock *block, HpbWordRole role) {
    bool tag = role != HPB_WORD_PAYLOAD && role != HPB_WORD_WASTE && role != HPB_WORD_EMPTY;
    if (block->state == HPB_BLOCK_FREE)
        return tag ? HPB_LOOK_FREE_HEADER : HPB_LOOK_FREE;
    if (block->state == HPB_BLOCK_CACHED) /* its header still says that it is in use */
        return tag ? HPB_LOOK_HEADER : HPB_LOOK_CACHED;
    if (block->state == HPB_BLOCK_NONE || hpb_real_is_unmapped(survey, block))
        return HPB_LOOK_UNMAPPED;
    if (block->state == HPB_BLOCK_RESERVED && survey->settings->transcript)
        return HPB_LOOK_KEPT;
    if (block->state == HPB_BLOCK_RESERVED)
        return hpb_survey_is_real(survey) ? HPB_LOOK_FOLD : HPB_LOOK_RESERVED;
    if (block->state == HPB_BLOCK_FORWARDED)
        return HPB_LOOK_FORWARDED;
    if (block->mark != HPB_MARK_WHITE || survey->phase == HPB_PHASE_MARK)
        return mark_look(block->mark);
    if (hpb_block_is_unreached(block))
        return tag ? HPB_LOOK_UNREACHED_HEADER : HPB_LOOK_UNREACHED;
    if (!block->reachable && block->floating)
        return HPB_LOOK_FLOATING;
    if (!block->reachable)
        return tag ? HPB_LOOK_GARBAGE_HEADER : HPB_LOOK_GARBAGE;
    return tag                      ? HPB_LOOK_HEADER
           : role == HPB_WORD_WASTE ? HPB_LOOK_WASTE
           : block->stacked         ? HPB_LOOK_STACKED
                                    : HPB_LOOK_USED;
}

const char *hpb_drawn_state(const HpbBlock *block) {
    return hpb_block_is_unreached(block) ? C_("block", "not reached yet")
                                         : hpb_block_state_text(block);
}

/* A split or a merge from below leaves a free block's end where it was. */
guint64 hpb_block_key(const HpbBlock *block, int64_t part) {
    guint64 who = block->id && block->state == HPB_BLOCK_USED
                      ? (guint64)block->id * 2
                      : (guint64)(block->address + block->size) * 2 + 1;
    return who * UINT64_C(1000003) + (guint64)part + 1;
}
