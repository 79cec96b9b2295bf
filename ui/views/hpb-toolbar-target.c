/* The block that the buttons act on, and what a statement can call it. */
#include "hpb-toolbar-private.h"

const HpbBlock *hpb_toolbar_target(HpbToolbar *self) {
    const HpbSurvey *survey = moment_of(self)->survey;
    const HpbBlock *target = hpb_model_get_selected_block(self->model);
    if (hpb_model_get_obstacle(self->model))
        return NULL;
    if (target)
        return target->state == HPB_BLOCK_USED ? target : NULL;
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++)
        if (block->state == HPB_BLOCK_USED && (!target || block->id > target->id))
            target = block;
    return target;
}

const char *hpb_toolbar_name_of(HpbToolbar *self, const HpbBlock *block) {
    const HpbMoment *moment = moment_of(self);
    HpbName names[] = {block ? block->name : HPB_NAME_NONE, HPB_NAME_ROOT};
    for (int i = 0; block && i < 2; i++) {
        HpbValue value = hpb_heap_name(moment->heap, names[i]);
        if (value.kind == HPB_VALUE_POINTER &&
            value.number == block->address + settings_of(self)->header)
            return hpb_names_text(moment->names, names[i]);
    }
    return NULL;
}

HpbValue hpb_toolbar_meaning_of(HpbToolbar *self, const char *word) {
    const HpbMoment *moment = moment_of(self);
    return hpb_heap_lookup(moment->heap, hpb_names_find_reference(moment->names, word));
}

char *hpb_toolbar_word_for(HpbToolbar *self, const HpbBlock *block) {
    const HpbMoment *moment = moment_of(self);
    if (!block || hpb_toolbar_name_of(self, block))
        return g_strdup(hpb_toolbar_name_of(self, block));
    g_autofree char *label = hpb_label_text(moment->names, hpb_survey_label(moment->survey, block));
    HpbValue value = label ? hpb_toolbar_meaning_of(self, label) : (HpbValue){HPB_VALUE_UNSET};
    return value.kind == HPB_VALUE_POINTER &&
                   value.number == block->address + settings_of(self)->header
               ? g_steal_pointer(&label)
               : NULL;
}

char *hpb_toolbar_pointer_text(HpbToolbar *self, const HpbBlock *block) {
    char *word = hpb_toolbar_word_for(self, block);
    return word ? word
                : g_strdup(
                      hpb_units(moment_of(self)->names, block->address + settings_of(self)->header)
                          .text);
}

bool hpb_toolbar_is_in_root_set(HpbToolbar *self, const HpbBlock *block) {
    g_autoptr(GArray) roots = hpb_heap_root_set(moment_of(self)->heap);
    for (guint i = 0; i < roots->len; i++)
        if (hpb_survey_target(moment_of(self)->survey, g_array_index(roots, HpbValue, i)) == block)
            return true;
    return false;
}
