/* Finds spots in a scene, and draws the arrow that is being made. */
#include "hpb-gesture.h"

HpbSpot hpb_spot_at(const HpbScene *scene, guint64 serial, HpbPoint at) {
    int64_t address = HPB_NOWHERE;
    const HpbRegion *region = hpb_scene_hit(scene, at.x, at.y, &address);
    const HpbHandle *handle = hpb_scene_handle_at(scene, at.x, at.y);
    bool on_stack = region && region->kind == HPB_REGION_STACK;
    return (HpbSpot){serial, region && !on_stack ? address : HPB_NOWHERE, on_stack, handle != NULL,
                     handle ? *handle : (HpbHandle){0}};
}

HpbRect hpb_spot_rect(const HpbScene *scene, const HpbSpot *spot) {
    const HpbHandle *wanted = &spot->holder;
    if (spot->holds && !wanted->head && wanted->rect.width > 0)
        return wanted->rect;
    for (guint i = 0; spot->holds && i < scene->handles->len; i++) {
        const HpbHandle *handle = &g_array_index(scene->handles, HpbHandle, i);
        if (!handle->head && handle->kind == wanted->kind && handle->block == wanted->block &&
            (handle->index == wanted->index || handle->kind == HPB_HOLDER_BLOCK))
            return handle->rect;
    }
    bool in_block =
        spot->holds && (wanted->kind == HPB_HOLDER_WORD || wanted->kind == HPB_HOLDER_BLOCK);
    HpbPoint at;
    if (hpb_scene_locate(scene, in_block ? wanted->block : spot->address, &at))
        return (HpbRect){at.x, at.y};
    return spot->holds ? wanted->rect : (HpbRect){scene->width / 2, scene->height / 2};
}

/* Rings a block's part of every row that it lies in. */
static void light(HpbScene *marks, const HpbScene *scene, const HpbBlock *block) {
    for (guint i = 0; i < scene->regions->len; i++) {
        const HpbRegion *region = &g_array_index(scene->regions, HpbRegion, i);
        int64_t from = MAX(region->address, block->address),
                to = MIN(region->address + region->size, block->address + block->size);
        if (from >= to || (region->kind != HPB_REGION_HEAP && region->kind != HPB_REGION_WORDS))
            continue;
        HpbRect rect = region->rect;
        double unit = rect.width / (double)region->size;
        rect.x += unit * (double)(from - region->address);
        rect.width = unit * (double)(to - from);
        hpb_scene_outline(marks, rect, HPB_INK_ACCENT, 3);
    }
}

HpbScene *hpb_gesture_arrow(const HpbScene *scene, const HpbSpot *from, HpbPoint head,
                            const HpbBlock *target) {
    HpbScene *marks = hpb_scene_new();
    HpbRect tail = hpb_spot_rect(scene, from);
    HpbPoint ends[] = {{tail.x + tail.width / 2, tail.y + tail.height / 2}, head};
    if (target)
        light(marks, scene, target);
    if (ends[0].x != head.x || ends[0].y != head.y) {
        HpbItem *line = hpb_scene_line(marks, ends, G_N_ELEMENTS(ends), HPB_INK_ACCENT, true);
        line->thickness = 2;
        line->dashed = !target;
    }
    return marks;
}

const HpbBlock *hpb_used_block_step(const HpbSurvey *survey, const HpbBlock *block, int way) {
    const HpbBlock *found = block;
    int unit = way > 0 ? 1 : -1, left = abs(way);
    int64_t start = block     ? block - survey->blocks
                    : way > 0 ? -1
                              : (int64_t)hpb_survey_count(survey);
    for (int64_t i = start + unit; left > 0 && i >= 0 && i < hpb_survey_count(survey); i += unit)
        if (survey->blocks[i].state == HPB_BLOCK_USED) {
            found = &survey->blocks[i];
            left--;
        }
    return found;
}
