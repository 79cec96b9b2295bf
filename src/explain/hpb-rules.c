/* States the rules in force, for someone who is to work a heap out by hand. */
#include "hpb-lab-text.h"
#include "hpb-message.h"

#include "hpb-writer.h"

#include <glib/gi18n.h>

const char *hpb_choice_label(HpbSetting setting, int64_t value) {
    static const char *const fits[] = {[HPB_FIT_FIRST] = N_("First fit"),
                                       [HPB_FIT_NEXT] = N_("Next fit"),
                                       [HPB_FIT_BEST] = N_("Best fit"),
                                       [HPB_FIT_WORST] = N_("Worst fit")};
    const HpbAlgorithm *algorithm = hpb_algorithm(setting, value);
    if (algorithm)
        return _(algorithm->label);
    return setting == HPB_SETTING_FIT ? _(fits[value]) : hpb_setting_info(setting)->words[value];
}

const char *hpb_policy_title(HpbSetting setting, int64_t value) {
    static const char *const order_titles[] = {[HPB_ORDER_ADDRESS] = N_("Address order"),
                                               [HPB_ORDER_LIFO] = N_("LIFO order"),
                                               [HPB_ORDER_FIFO] = N_("FIFO order"),
                                               [HPB_ORDER_SIZE_UP] = N_("Smallest first"),
                                               [HPB_ORDER_SIZE_DOWN] = N_("Largest first")};
    static const char *const merge_titles[] = {
        [HPB_COALESCE_IMMEDIATE] = N_("Immediate coalescing"),
        [HPB_COALESCE_MANUAL] = N_("Deferred coalescing"),
        [HPB_COALESCE_LISTED] = N_("Coalescing by list position")};
    if (setting == HPB_SETTING_ORDER)
        return _(order_titles[value]);
    if (setting == HPB_SETTING_COALESCE)
        return _(merge_titles[value]);
    return setting == HPB_SETTING_FIT || hpb_algorithm(setting, value)
               ? hpb_choice_label(setting, value)
               : NULL;
}

static void end_paragraph(GString *text) {
    if (text->len && text->str[text->len - 1] != '\n')
        g_string_append(text, "\n\n");
}

static void say_geometry(GString *text, const HpbSettings *s) {
    if (s->header)
        hpb_say(text, _("A block starts with a header of %jd, and its pointer is just past that."),
                s->header);
    if (s->footer)
        hpb_say(text,
                s->footers == HPB_FOOTERS_ALL
                    ? _("It ends with a footer of %jd.")
                    : _("Only while it is free does it end with a footer of %jd."),
                s->footer);
    if (s->borrowed)
        hpb_say(text,
                _("While it is in use, it also has the first %jd of the next block’s header."),
                s->borrowed);
    if (s->flags && s->header)
        hpb_say(text, "%s",
                s->flags == HPB_FLAGS_USED
                    ? _("A header holds the whole size, plus 1 if the block is in use.")
                    : _("A header holds the whole size, plus 1 if the block is in use, plus 2 "
                        "unless the block before it is free."));
    if (s->layout != HPB_LAYOUT_SIDE)
        hpb_say(text, "%s",
                s->layout == HPB_LAYOUT_SIZE
                    ? _("The header holds the whole size, and a free block’s next word its link.")
                    : _("The header holds the payload’s size and the link."));
    if (s->align > 1)
        hpb_say(text,
                s->round == HPB_ROUND_BLOCK ? _("Whole blocks are rounded up to a multiple of %jd.")
                                            : _("Requests are rounded up to a multiple of %jd."),
                s->align);
    if (s->min_block > 1)
        hpb_say(text,
                _("No block is smaller than %jd in all, so a smaller remainder is not split off."),
                s->min_block);
}

typedef struct {
    HpbFiller filler;
    const HpbSettings *settings;
} SettingFiller;

static bool append_setting(const HpbFiller *filler, const char *name, GString *text) {
    HpbSettings settings = *((const SettingFiller *)filler)->settings;
    settings.nursery = hpb_settings_nursery(&settings);
    for (HpbSetting setting = 0; setting < HPB_N_SETTINGS; setting++) {
        if (g_str_equal(name, hpb_setting_info(setting)->name)) {
            g_autofree char *value = hpb_change_text(hpb_settings_get(&settings, setting));
            g_string_append(text, value);
            return true;
        }
    }
    return false;
}

static void say_rule(GString *text, const HpbSettings *s, const HpbAlgorithm *algorithm) {
    if (!algorithm->rule)
        return;
    g_autofree char *rule =
        hpb_template_fill(_(algorithm->rule), &(SettingFiller){{append_setting}, s}.filler);
    hpb_say(text, "%s", rule);
}

static const char *const fits[] = {
    [HPB_FIT_FIRST] = N_("First fit searches the free list from its head."),
    [HPB_FIT_NEXT] = N_("Next fit goes on from where the last search ended."),
    [HPB_FIT_BEST] = N_("Best fit takes the smallest block that fits, the earliest on a tie."),
    [HPB_FIT_WORST] = N_("Worst fit takes the largest block, the earliest on a tie.")};
static const char *const orders[] = {
    [HPB_ORDER_ADDRESS] = N_("The list is kept in address order."),
    [HPB_ORDER_LIFO] = N_("A freed block goes to the head of the list."),
    [HPB_ORDER_FIFO] = N_("A freed block goes to the end of the list."),
    [HPB_ORDER_SIZE_UP] = N_("Each free sorts the list by size, smallest first."),
    [HPB_ORDER_SIZE_DOWN] = N_("Each free sorts the list by size, largest first.")};
static const char *const merges[] = {
    [HPB_COALESCE_IMMEDIATE] = N_("Free neighbours merge at once."),
    [HPB_COALESCE_MANUAL] =
        N_("A free merges nothing; coalesce merges all neighbours and puts the list in address "
           "order."),
    [HPB_COALESCE_LISTED] =
        N_("After a free, an entry merges with the next entry of the list if they touch.")};

static void say_allocator(GString *text, const HpbSettings *s) {
    say_rule(text, s, &hpb_allocator(s)->algorithm);
    if (hpb_algorithms_use(s, HPB_SETTING_FIT))
        hpb_say(text, "%s", _(fits[s->fit]));
    if (hpb_algorithms_use(s, HPB_SETTING_ORDER))
        hpb_say(text, "%s", _(orders[s->order]));
    if (hpb_algorithms_use(s, HPB_SETTING_CARVE))
        hpb_say(text, "%s",
                s->carve == HPB_CARVE_LOW ? _("A split hands out the low end.")
                                          : _("A split hands out the high end."));
    if (hpb_algorithms_use(s, HPB_SETTING_COALESCE))
        hpb_say(text, "%s", _(merges[s->coalesce]));
}

static void say_roots(GString *text, const HpbSettings *s) {
    hpb_say(text, "%s",
            s->roots == HPB_ROOTS_ROOT ? _("Only root keeps blocks alive.")
                                       : _("Every variable keeps its block alive."));
}

static void say_rescue(GString *text, const HpbSettings *s) {
    static const char *const steps[] = {[HPB_RESCUE_COALESCE] = N_("merging free neighbours"),
                                        [HPB_RESCUE_COLLECT] = N_("collecting garbage"),
                                        [HPB_RESCUE_COMPACT] = N_("compacting"),
                                        [HPB_RESCUE_GROW] = N_("growing")};
    g_autoptr(GString) list = g_string_new(NULL);
    for (guint i = 0; i < G_N_ELEMENTS(s->rescue) && s->rescue[i]; i++)
        g_string_append_printf(list, i ? _(", then %s") : "%s", _(steps[s->rescue[i]]));
    if (list->len)
        hpb_say(text, _("When nothing fits, the allocator tries %s."), list->str);
    else
        hpb_say(text, "%s", _("When nothing fits, the request fails."));
}

void hpb_say_change(GString *text, const HpbSettings *s, HpbSetting setting) {
    g_autofree char *value = hpb_change_text(hpb_settings_get(s, setting));
    hpb_say(text, "%s", _("A new rule holds from here on."));
    if (setting == HPB_SETTING_FIT)
        hpb_say(text, "%s", _(fits[s->fit]));
    else if (setting == HPB_SETTING_ORDER)
        hpb_say(text, "%s", _(orders[s->order]));
    else if (setting == HPB_SETTING_COALESCE)
        hpb_say(text, "%s", _(merges[s->coalesce]));
    else if (setting == HPB_SETTING_RESCUE)
        say_rescue(text, s);
    else if (setting == HPB_SETTING_ROOTS)
        say_roots(text, s);
    else
        hpb_say(text, "%s: %s.", hpb_setting_meaning(setting), value);
}

static void say_collector(GString *text, const HpbSettings *s) {
    say_roots(text, s);
    say_rule(text, s, &hpb_collector(s)->algorithm);
}

char *hpb_rules_text(const HpbSettings *s) {
    if (s->transcript)
        return hpb_layout_text(&s->transcript->traits);
    GString *text = g_string_new(NULL);
    if (s->engine == HPB_ENGINE_CELLS) {
        hpb_say(text, "%s",
                _("An insert takes the head of Free and attaches it at the tail of the list. A "
                  "delete unlinks the first cell with the key, "
                  "and leaves that cell as it is. A collection sweeps from cell 1 upward, pushing "
                  "each unreachable cell on the head of Free."));
    } else {
        say_geometry(text, s);
        end_paragraph(text);
        if (!hpb_collector(s)->only_bumps)
            say_allocator(text, s);
    }
    end_paragraph(text);
    if (hpb_settings_are_collected(s))
        say_collector(text, s);
    if (s->stack)
        hpb_say(text, "%s",
                _("push(n) lowers top by n + 1, saves the old top there and returns top + 1."));
    if (s->stack_request)
        hpb_say(text, _("A request for exactly %jd goes on a stack that grows down from the top."),
                s->stack_request);
    if (s->rescue[0])
        say_rescue(text, s);
    return g_strchomp(g_string_free(text, FALSE));
}
