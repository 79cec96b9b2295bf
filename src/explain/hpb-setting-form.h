/* How a form presents the settings: their groups, which to show, and their values in words. */
#pragma once

#include "hpb-settings.h"

typedef struct {
    const char *name;           /* never translated */
    const char *title;          /* marked for translation */
    const HpbSetting *settings; /* ended by HPB_N_SETTINGS */
} HpbSettingGroup;

/* Returns a static group, or NULL past the last. Every setting but the engine is in one. */
const HpbSettingGroup *hpb_setting_group(guint index);

/* Returns whether a form should offer `setting`: it applies, and the others leave it a choice. */
bool hpb_setting_is_offered(const HpbSettings *settings, HpbSetting setting);

/* Returns whether `setting` is only on or off. */
bool hpb_setting_is_switch(HpbSetting setting);

/* Returns the translated words for one of a setting's keywords, or for a number's `off_word` with
 * its `off_value`. Returns NULL if there are none, as for a switch. */
const char *hpb_setting_value_label(HpbSetting setting, int64_t value);
