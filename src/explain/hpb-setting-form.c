/* The settings' groups, and plain words for their keywords. */
#include "hpb-setting-form.h"

#include "hpb-algorithm.h"
#include "hpb-message.h"

#include <glib/gi18n.h>

#define SETTINGS(...)                                                                              \
    (const HpbSetting[]) { __VA_ARGS__, HPB_N_SETTINGS }

static const HpbSettingGroup groups[] = {
    {"heap", N_("Heap"),
     SETTINGS(HPB_SETTING_SIZE, HPB_SETTING_BASE, HPB_SETTING_MOVABLE, HPB_SETTING_RESCUE,
              HPB_SETTING_GROW, HPB_SETTING_OVERHEAD, HPB_SETTING_MMAP_THRESHOLD,
              HPB_SETTING_TRIM_THRESHOLD, HPB_SETTING_TOP_PAD)},
    {"blocks", N_("Blocks"),
     SETTINGS(HPB_SETTING_LAYOUT, HPB_SETTING_HEADER, HPB_SETTING_FLAGS, HPB_SETTING_FOOTER,
              HPB_SETTING_FOOTERS, HPB_SETTING_ALIGN, HPB_SETTING_ROUND, HPB_SETTING_MIN_BLOCK)},
    {"free-list", N_("Free list"),
     SETTINGS(HPB_SETTING_ALLOCATOR, HPB_SETTING_FIT, HPB_SETTING_ORDER, HPB_SETTING_LINKS,
              HPB_SETTING_CARVE, HPB_SETTING_COALESCE, HPB_SETTING_TCACHE_COUNT)},
    {"collector", N_("Collector"),
     SETTINGS(HPB_SETTING_COLLECTOR, HPB_SETTING_NURSERY, HPB_SETTING_BARRIER, HPB_SETTING_ROOTS,
              HPB_SETTING_OBJECT)},
    {"stack", N_("Stack"), SETTINGS(HPB_SETTING_STACK, HPB_SETTING_STACK_REQUEST)},
    {"run", N_("Run and output"),
     SETTINGS(HPB_SETTING_REQUESTS, HPB_SETTING_HALT, HPB_SETTING_REPORT)},
};

static const struct {
    HpbSetting setting;
    int64_t value;
    const char *label;
} labels[] = {
    {HPB_SETTING_LAYOUT, HPB_LAYOUT_SIDE, N_("Outside the heap’s words")},
    {HPB_SETTING_LAYOUT, HPB_LAYOUT_SIZE, N_("One-word header: size")},
    {HPB_SETTING_LAYOUT, HPB_LAYOUT_SIZE_NEXT, N_("Two-word header: size, link")},
    {HPB_SETTING_FOOTERS, HPB_FOOTERS_ALL, N_("Every block")},
    {HPB_SETTING_FOOTERS, HPB_FOOTERS_FREE, N_("Only free blocks")},
    {HPB_SETTING_FLAGS, HPB_FLAGS_NONE, N_("No flags")},
    {HPB_SETTING_FLAGS, HPB_FLAGS_USED, N_("In use")},
    {HPB_SETTING_FLAGS, HPB_FLAGS_PREVIOUS, N_("In use, and previous in use")},
    {HPB_SETTING_ROUND, HPB_ROUND_REQUEST, N_("The request")},
    {HPB_SETTING_ROUND, HPB_ROUND_BLOCK, N_("The whole block")},
    {HPB_SETTING_ORDER, HPB_ORDER_ADDRESS, N_("By address")},
    {HPB_SETTING_ORDER, HPB_ORDER_LIFO, N_("Newest first (LIFO)")},
    {HPB_SETTING_ORDER, HPB_ORDER_FIFO, N_("Oldest first (FIFO)")},
    {HPB_SETTING_ORDER, HPB_ORDER_SIZE_UP, N_("Smallest first")},
    {HPB_SETTING_ORDER, HPB_ORDER_SIZE_DOWN, N_("Largest first")},
    {HPB_SETTING_LINKS, HPB_LINKS_EXPLICIT, N_("Explicit, with links")},
    {HPB_SETTING_LINKS, HPB_LINKS_IMPLICIT, N_("Implicit, by sizes")},
    {HPB_SETTING_CARVE, HPB_CARVE_LOW, N_("The low end")},
    {HPB_SETTING_CARVE, HPB_CARVE_HIGH, N_("The high end")},
    {HPB_SETTING_COALESCE, HPB_COALESCE_IMMEDIATE, N_("At every free")},
    {HPB_SETTING_COALESCE, HPB_COALESCE_MANUAL, N_("Only when asked")},
    {HPB_SETTING_COALESCE, HPB_COALESCE_LISTED, N_("If adjacent in the list")},
    {HPB_SETTING_RESCUE, HPB_RESCUE_NONE, N_("Nothing")},
    {HPB_SETTING_RESCUE, HPB_RESCUE_COALESCE, N_("Coalesce")},
    {HPB_SETTING_RESCUE, HPB_RESCUE_COLLECT, N_("Collect")},
    {HPB_SETTING_RESCUE, HPB_RESCUE_COMPACT, N_("Compact")},
    {HPB_SETTING_RESCUE, HPB_RESCUE_GROW, N_("Grow the heap")},
    {HPB_SETTING_ROOTS, HPB_ROOTS_NAMES, N_("Every name")},
    {HPB_SETTING_ROOTS, HPB_ROOTS_ROOT, N_("Only root")},
    {HPB_SETTING_BARRIER, HPB_BARRIER_INSERTION, N_("Insertion (Dijkstra)")},
    {HPB_SETTING_BARRIER, HPB_BARRIER_DELETION, N_("Deletion (Yuasa)")},
    {HPB_SETTING_BARRIER, HPB_BARRIER_NONE, N_("No barrier")},
    {HPB_SETTING_REPORT, HPB_REPORT_BLOCKS, N_("Blocks")},
    {HPB_SETTING_REPORT, HPB_REPORT_WORDS, N_("Words")},
    {HPB_SETTING_REPORT, HPB_REPORT_HEADERS, N_("Headers")},
    {HPB_SETTING_REPORT, HPB_REPORT_BRACKETS, N_("Sizes in brackets")},
    {HPB_SETTING_REPORT, HPB_REPORT_CELLS, N_("Cells")},
    {HPB_SETTING_REPORT, HPB_REPORT_OSTEP, N_("As OSTEP’s malloc.py")},
    {HPB_SETTING_REPORT, HPB_REPORT_OBJECTS, N_("Objects")},
    {HPB_SETTING_NURSERY, 0, N_("A quarter of the heap")},
    {HPB_SETTING_STACK_REQUEST, 0, N_("No such stack")},
    {HPB_SETTING_REQUESTS, 0, N_("No limits")},
    {HPB_SETTING_MMAP_THRESHOLD, HPB_UNSET, N_("128 KiB at first")},
    {HPB_SETTING_TRIM_THRESHOLD, HPB_UNSET, N_("128 KiB at first")},
    {HPB_SETTING_TOP_PAD, HPB_UNSET, N_("128 KiB")},
};

const HpbSettingGroup *hpb_setting_group(guint index) {
    return index < G_N_ELEMENTS(groups) ? &groups[index] : NULL;
}

bool hpb_setting_is_offered(const HpbSettings *s, HpbSetting setting) {
    const HpbAllocator *allocator = hpb_allocator(s);
    bool in_words = s->layout != HPB_LAYOUT_SIDE;
    const bool idle[HPB_N_SETTINGS] = {
        [HPB_SETTING_LAYOUT] = allocator->many_lists && !in_words,
        [HPB_SETTING_HEADER] = in_words,
        [HPB_SETTING_FLAGS] = !s->header,
        [HPB_SETTING_FOOTERS] = !s->footer,
        [HPB_SETTING_ROUND] = s->align == 1,
        [HPB_SETTING_LINKS] = in_words || s->order != HPB_ORDER_ADDRESS,
        [HPB_SETTING_MOVABLE] = allocator->own_layout && !s->movable,
        [HPB_SETTING_OBJECT] = !hpb_settings_are_collected(s),
    };
    return hpb_setting_applies(s, setting) && !idle[setting];
}

bool hpb_setting_is_switch(HpbSetting setting) {
    const HpbSettingInfo *info = hpb_setting_info(setting);
    return info->form == HPB_FORM_WORD &&
           g_strv_equal(info->words, (const char *const[]){"no", "yes", NULL});
}

const char *hpb_setting_value_label(HpbSetting setting, int64_t value) {
    if (setting == HPB_SETTING_FIT || hpb_algorithm(setting, value))
        return hpb_choice_label(setting, value);
    for (guint i = 0; i < G_N_ELEMENTS(labels); i++)
        if (labels[i].setting == setting && labels[i].value == value)
            return _(labels[i].label);
    return NULL;
}
