/* Marks a caller's blocks by a scene's regions, and so in the address map and the drawings alike.
 */
#include "hpb-light.h"

#define THICKNESS 6.0
#define LEAST_WIDTH 4.0

/* A block that is resized in place keeps its birth, so it stays with its first caller here. */
static bool is_lit(const HpbBlock *block, const HpbScript *trace, HpbCallerId caller) {
    return block->state == HPB_BLOCK_USED && block->born && block->born <= trace->ops->len &&
           hpb_caller_of(trace, block->born - 1) == caller;
}

static void underline(HpbScene *scene, HpbRect rect, double from, double to) {
    if (to > from)
        hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX,
                                       {rect.x + from, rect.y + rect.height - THICKNESS / 2,
                                        to - from, THICKNESS},
                                       .fill = HPB_INK_ACCENT,
                                       .ink = HPB_INK_PAPER,
                                       .thickness = 0.6});
}

/* Marks that touch are one, and a block that lies under a mark already is not looked up. */
static void light_region(HpbScene *scene, HpbRegion region, const HpbSurvey *survey,
                         const HpbScript *trace, HpbCallerId caller) {
    double scale = region.rect.width / (double)region.size, from = 0, to = 0;
    for (const HpbBlock *block = hpb_survey_at(survey, region.address);
         block && block < survey->blocks + hpb_survey_count(survey) &&
         block->address - region.address < region.size;
         block++) {
        double left = MAX((double)(block->address - region.address) * scale, 0),
               right = (double)(block->address + block->size - region.address) * scale;
        if (right <= to || !is_lit(block, trace, caller))
            continue;
        if (left > to) {
            underline(scene, region.rect, from, to);
            from = left;
        }
        to = MIN(MAX(right, left + LEAST_WIDTH), region.rect.width);
    }
    underline(scene, region.rect, from, to);
}

void hpb_light_caller(HpbScene *scene, const HpbMoment *moment, const HpbScript *trace,
                      HpbCallerId caller) {
    for (guint i = 0; caller && i < scene->regions->len; i++) {
        HpbRegion region = g_array_index(scene->regions, HpbRegion, i);
        if (region.size > 0 && (region.kind == HPB_REGION_HEAP || region.kind == HPB_REGION_WORDS))
            light_region(scene, region, moment->survey, trace, caller);
    }
}
