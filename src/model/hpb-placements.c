/* Lists a trace's placements from the tables of machines, fits and allocators. */
#include "hpb-placements.h"

#include "hpb-recorded.h"

#include <glib/gi18n.h>

#define MOST_CURES 6

typedef struct {
    GArray *all;
    guint current;
} Offer;

/* The first that matches is the current one. */
static void offer(Offer *offered, HpbPlacement placement, bool matches) {
    if (matches && offered->current == G_MAXUINT)
        offered->current = offered->all->len;
    g_array_append_val(offered->all, placement);
}

/* Returns `base` under `change`, and whatever else that needs in order to work. */
static HpbPlacement changed(HpbPlacement base, HpbChange change) {
    base.label = hpb_policy_title(change.setting, change.value);
    hpb_settings_change(&base.settings, change);
    for (int i = 0; i < MOST_CURES && hpb_settings_conflict(&base.settings).curable; i++)
        hpb_settings_change(&base.settings, hpb_settings_conflict(&base.settings).cure);
    return base;
}

static bool same_allocator(const HpbSettings *a, const HpbSettings *b) {
    return hpb_settings_agree(a, b, HPB_SETTING_ALLOCATOR);
}

static bool has_allocator(const GArray *placements, const HpbSettings *settings) {
    for (guint i = 0; i < placements->len; i++) {
        const HpbPlacement *placement = &g_array_index(placements, HpbPlacement, i);
        if (!placement->recorded && same_allocator(&placement->settings, settings))
            return true;
    }
    return false;
}

GArray *hpb_placements(const HpbScript *trace, const HpbPlacement *present, guint *current) {
    Offer offered = {g_array_new(FALSE, FALSE, sizeof(HpbPlacement)), G_MAXUINT};
    const HpbSettings *now = &present->settings;
    HpbPlacement base = {0};
    base.machine = hpb_trace_machine(NULL, &base.settings, NULL);
    bool plain = same_allocator(now, &base.settings);
    if (plain)
        base = (HpbPlacement){.machine = present->machine, .settings = *now};
    if (hpb_script_has_addresses(trace))
        offer(&offered,
              (HpbPlacement){_(hpb_recorded_source.label), true, base.machine, base.settings},
              present->recorded);
    for (guint i = 0; i < hpb_machines()->len; i++) {
        const HpbMachine *machine = hpb_machines()->pdata[i];
        const HpbSettings *its = &machine->settings;
        if (machine->for_traces && !machine->problem && its->engine == HPB_ENGINE_BLOCKS)
            offer(&offered, (HpbPlacement){machine->title, false, machine, *its},
                  plain ? machine == present->machine && hpb_settings_equal(its, now)
                        : same_allocator(its, now));
    }
    for (int64_t fit = 0; hpb_setting_info(HPB_SETTING_FIT)->words[fit]; fit++)
        offer(&offered, changed(base, (HpbChange){HPB_SETTING_FIT, fit}), plain && now->fit == fit);
    for (int64_t i = 0; hpb_algorithm(HPB_SETTING_ALLOCATOR, i); i++) {
        HpbPlacement placement = changed(base, (HpbChange){HPB_SETTING_ALLOCATOR, i});
        bool matches = same_allocator(now, &placement.settings);
        if (!has_allocator(offered.all, &placement.settings) ||
            (matches && offered.current == G_MAXUINT))
            offer(&offered, placement, matches);
    }
    *current = offered.current;
    return offered.all;
}
