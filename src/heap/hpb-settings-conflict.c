/* The rules on which combinations of settings can work. Each algorithm adds its own. */
#include "hpb-class.h"

#define TOO_MANY_WORDS                                                                             \
    N_("cells, and words with an in-memory layout, are limited to 2^24 (16777216)")

static const char *cells_conflict(const HpbSettings *s) {
    if (s->size > HPB_MAX_WORDS)
        return TOO_MANY_WORDS;
    HpbSettings plain = hpb_settings_default();
    plain.engine = s->engine;
    plain.report = s->report;
    plain.size = s->size;
    plain.halt = s->halt;
    if (s->rescue[0] == HPB_RESCUE_COLLECT)
        plain.rescue[0] = HPB_RESCUE_COLLECT;
    return hpb_settings_equal(s, &plain)
               ? NULL
               : N_("cells have no blocks, so only size, halt and “rescue collect” apply to them");
}

static const char *geometry_conflict(const HpbSettings *s) {
    if (s->layout != HPB_LAYOUT_SIDE) {
        if (s->size > HPB_MAX_WORDS)
            return TOO_MANY_WORDS;
        if (s->header != hpb_layout_header(s->layout))
            return N_("layout size fixes header at 1, and layout size-next at 2");
        if (s->min_block < 2 + s->footer)
            return N_(
                "with an in-memory layout, min-block must hold a size, a link and any footer");
    }
    if (s->footers == HPB_FOOTERS_FREE && s->min_block < s->header + s->footer)
        return N_("with footers on free blocks only, min-block must hold a header and a footer");
    if (s->size > HPB_MAX_ADDRESS - s->base)
        return N_("addresses are limited to 2^62");
    return s->size < s->min_block
               ? N_("size is less than min-block, so the heap cannot hold one block")
               : NULL;
}

static HpbConflict allocator_conflict(const HpbSettings *s) {
    const HpbAllocatorClass *allocator = hpb_allocator_for(s);
    if (allocator->about.many_lists && s->layout != HPB_LAYOUT_SIDE)
        return hpb_curable(N_("this allocator keeps many lists, so it needs layout side"),
                           HPB_SETTING_LAYOUT, HPB_LAYOUT_SIDE);
    return allocator->conflict ? allocator->conflict(s, hpb_collector(s)) : (HpbConflict){0};
}

static HpbConflict space_conflict(const HpbSettings *s) {
    const HpbCollectorClass *collector = hpb_collector_class(s->collector);
    bool bumps = collector->about.has_nursery || collector->about.only_bumps;
    if (!s->movable && hpb_settings_rescues(s, HPB_RESCUE_COMPACT))
        return (HpbConflict){N_("rescue compact moves blocks, which “movable no” forbids")};
    if (!s->movable && collector->about.moves)
        return hpb_curable(N_("this collector moves blocks, which “movable no” forbids"),
                           HPB_SETTING_MOVABLE, true);
    if (s->stack_request && (bumps || hpb_settings_rescues(s, HPB_RESCUE_GROW)))
        return (HpbConflict){
            N_("a stack at the top of the region rules out growth and bump spaces")};
    if (s->stack_request && s->request_max &&
        (s->stack_request < s->request_min || s->stack_request > s->request_max))
        return (HpbConflict){N_("stack-request lies outside the allowed requests")};
    return collector->conflict ? collector->conflict(s) : (HpbConflict){0};
}

HpbConflict hpb_settings_conflict(const HpbSettings *settings) {
    if ((settings->engine == HPB_ENGINE_CELLS) != (settings->report == HPB_REPORT_CELLS))
        return (HpbConflict){N_("the cells report goes with the cells engine, and with no other")};
    if (settings->engine == HPB_ENGINE_CELLS)
        return (HpbConflict){cells_conflict(settings)};
    HpbConflict conflict = {geometry_conflict(settings)};
    if (!conflict.reason)
        conflict = allocator_conflict(settings);
    return conflict.reason ? conflict : space_conflict(settings);
}
