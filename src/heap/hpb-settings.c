/* The table of settings, and access to each by its number. */
#include "hpb-class.h"

/* Leaves room to add any few overheads to an address without overflow. */
#define MAX_OVERHEAD (INT64_C(1) << 40)

#define WORDS(...)                                                                                 \
    .words = (const char *const[]) { __VA_ARGS__, NULL }

#define TUNABLE HPB_FORM_NUMBER, .most = MAX_OVERHEAD, .off_word = "default", .off_value = HPB_UNSET

/* The words of `allocator` and `collector` are filled in from the table of algorithms. */
static HpbSettingInfo infos[HPB_N_SETTINGS] = {
    [HPB_SETTING_ENGINE] = {"engine", HPB_FORM_WORD, WORDS("blocks", "cells")},
    [HPB_SETTING_ALLOCATOR] = {"allocator", HPB_FORM_WORD},
    [HPB_SETTING_SIZE] = {"size", HPB_FORM_NUMBER, .least = 1, .most = HPB_MAX_ADDRESS},
    [HPB_SETTING_BASE] = {"base", HPB_FORM_NUMBER, .most = HPB_MAX_ADDRESS},
    [HPB_SETTING_LAYOUT] = {"layout", HPB_FORM_WORD, WORDS("side", "size", "size-next")},
    [HPB_SETTING_HEADER] = {"header", HPB_FORM_NUMBER, .most = MAX_OVERHEAD},
    [HPB_SETTING_FOOTER] = {"footer", HPB_FORM_NUMBER, .most = MAX_OVERHEAD},
    [HPB_SETTING_FOOTERS] = {"footers", HPB_FORM_WORD, WORDS("all", "free")},
    [HPB_SETTING_FLAGS] = {"flags", HPB_FORM_WORD, WORDS("none", "used", "previous")},
    [HPB_SETTING_ROUND] = {"round", HPB_FORM_WORD, WORDS("request", "block")},
    [HPB_SETTING_LINKS] = {"links", HPB_FORM_WORD, WORDS("explicit", "implicit")},
    [HPB_SETTING_ALIGN] = {"align", HPB_FORM_NUMBER, .least = 1, .most = MAX_OVERHEAD},
    [HPB_SETTING_MIN_BLOCK] = {"min-block", HPB_FORM_NUMBER, .least = 1, .most = MAX_OVERHEAD},
    [HPB_SETTING_FIT] = {"fit", HPB_FORM_WORD, WORDS("first", "next", "best", "worst"),
                         .live = true},
    [HPB_SETTING_ORDER] = {"order", HPB_FORM_WORD,
                           WORDS("address", "lifo", "fifo", "size-up", "size-down"), .live = true},
    [HPB_SETTING_CARVE] = {"carve", HPB_FORM_WORD, WORDS("low", "high")},
    [HPB_SETTING_COALESCE] = {"coalesce", HPB_FORM_WORD, WORDS("immediate", "manual", "listed"),
                              .live = true},
    [HPB_SETTING_RESCUE] = {"rescue", HPB_FORM_STEPS,
                            WORDS("none", "coalesce", "collect", "compact", "grow"), .live = true},
    [HPB_SETTING_GROW] = {"grow", HPB_FORM_NUMBER, .least = 1, .most = HPB_MAX_ADDRESS},
    [HPB_SETTING_OVERHEAD] = {"overhead", HPB_FORM_NUMBER, .most = MAX_OVERHEAD},
    [HPB_SETTING_MOVABLE] = {"movable", HPB_FORM_WORD, WORDS("no", "yes")},
    [HPB_SETTING_COLLECTOR] = {"collector", HPB_FORM_WORD},
    [HPB_SETTING_ROOTS] = {"roots", HPB_FORM_WORD, WORDS("names", "root"), .live = true},
    [HPB_SETTING_NURSERY] = {"nursery", HPB_FORM_NUMBER, .least = 1, .most = HPB_MAX_ADDRESS,
                             .off_word = "quarter"},
    [HPB_SETTING_BARRIER] = {"barrier", HPB_FORM_WORD, WORDS("insertion", "deletion", "none")},
    [HPB_SETTING_OBJECT] = {"object", HPB_FORM_NUMBER, .least = 1, .most = HPB_MAX_ADDRESS},
    [HPB_SETTING_STACK] = {"stack", HPB_FORM_NUMBER, .most = HPB_MAX_WORDS},
    [HPB_SETTING_STACK_REQUEST] = {"stack-request", HPB_FORM_NUMBER, .most = HPB_MAX_ADDRESS,
                                   .off_word = "off"},
    [HPB_SETTING_REQUESTS] = {"requests", HPB_FORM_RANGE, .least = 1, .most = HPB_MAX_ADDRESS,
                              .off_word = "off"},
    [HPB_SETTING_HALT] = {"halt", HPB_FORM_WORD, WORDS("no", "yes")},
    [HPB_SETTING_REPORT] = {"report", HPB_FORM_WORD,
                            WORDS("blocks", "words", "headers", "private", "cells", "ostep",
                                  "objects")},
    [HPB_SETTING_TCACHE_COUNT] = {"tcache-count", HPB_FORM_NUMBER, .most = UINT16_MAX},
    [HPB_SETTING_MMAP_THRESHOLD] = {"mmap-threshold", TUNABLE},
    [HPB_SETTING_TRIM_THRESHOLD] = {"trim-threshold", TUNABLE},
    [HPB_SETTING_TOP_PAD] = {"top-pad", TUNABLE},
};

/* Every setting that is one field, with the field's type. */
#define PLAIN_SETTINGS(X)                                                                          \
    X(ENGINE, engine, HpbEngine)                                                                   \
    X(ALLOCATOR, allocator, uint32_t)                                                              \
    X(SIZE, size, int64_t)                                                                         \
    X(BASE, base, int64_t)                                                                         \
    X(LAYOUT, layout, HpbLayout)                                                                   \
    X(HEADER, header, int64_t)                                                                     \
    X(FOOTER, footer, int64_t)                                                                     \
    X(FOOTERS, footers, HpbFooters)                                                                \
    X(FLAGS, flags, HpbFlags)                                                                      \
    X(ROUND, round, HpbRound)                                                                      \
    X(LINKS, links, HpbLinks)                                                                      \
    X(ALIGN, align, int64_t)                                                                       \
    X(MIN_BLOCK, min_block, int64_t)                                                               \
    X(FIT, fit, HpbFit)                                                                            \
    X(ORDER, order, HpbOrder)                                                                      \
    X(CARVE, carve, HpbCarve)                                                                      \
    X(COALESCE, coalesce, HpbCoalesce)                                                             \
    X(GROW, grow, int64_t)                                                                         \
    X(OVERHEAD, overhead, int64_t)                                                                 \
    X(MOVABLE, movable, bool)                                                                      \
    X(COLLECTOR, collector, uint32_t)                                                              \
    X(ROOTS, roots, HpbRoots)                                                                      \
    X(NURSERY, nursery, int64_t)                                                                   \
    X(BARRIER, barrier, HpbBarrier)                                                                \
    X(OBJECT, object, int64_t)                                                                     \
    X(STACK, stack, int64_t)                                                                       \
    X(STACK_REQUEST, stack_request, int64_t)                                                       \
    X(HALT, halt, bool)                                                                            \
    X(REPORT, report, HpbReport)                                                                   \
    X(TCACHE_COUNT, tcache_count, int64_t)                                                         \
    X(MMAP_THRESHOLD, mmap_threshold, int64_t)                                                     \
    X(TRIM_THRESHOLD, trim_threshold, int64_t)                                                     \
    X(TOP_PAD, top_pad, int64_t)

HpbSettings hpb_settings_default(void) {
    return (HpbSettings){.size = 100,
                         .align = 1,
                         .min_block = 1,
                         .grow = 4096,
                         .object = 8,
                         .movable = true,
                         .tcache_count = 7,
                         .mmap_threshold = HPB_UNSET,
                         .trim_threshold = HPB_UNSET,
                         .top_pad = HPB_UNSET};
}

const HpbSettingInfo *hpb_setting_info(HpbSetting setting) {
    static gsize ready;
    if (g_once_init_enter(&ready)) {
        infos[HPB_SETTING_ALLOCATOR].words = hpb_algorithm_names(HPB_SETTING_ALLOCATOR);
        infos[HPB_SETTING_COLLECTOR].words = hpb_algorithm_names(HPB_SETTING_COLLECTOR);
        g_once_init_leave(&ready, 1);
    }
    return &infos[setting];
}

static void store_implied(HpbSettings *s, HpbSetting changed) {
    if (changed == HPB_SETTING_LAYOUT && s->layout != HPB_LAYOUT_SIDE)
        s->header = hpb_layout_header(s->layout);
    if (changed == HPB_SETTING_ALLOCATOR)
        s->borrowed = hpb_allocator(s)->has_chunks ? HPB_CHUNK_WORD : 0;
    if (changed == HPB_SETTING_ALLOCATOR && hpb_allocator_class(s->allocator)->imply)
        hpb_allocator_class(s->allocator)->imply(s);
    if (changed == HPB_SETTING_ENGINE &&
        (s->engine == HPB_ENGINE_CELLS) != (s->report == HPB_REPORT_CELLS))
        s->report = s->engine == HPB_ENGINE_CELLS ? HPB_REPORT_CELLS : HPB_REPORT_BLOCKS;
}

void hpb_settings_change(HpbSettings *settings, HpbChange change) {
    switch (change.setting) {
#define STORE(key, field, type)                                                                    \
    case HPB_SETTING_##key:                                                                        \
        settings->field = (type)change.value;                                                      \
        break;
        PLAIN_SETTINGS(STORE)
    case HPB_SETTING_RESCUE:
        for (int i = 0; i < HPB_MAX_RESCUES; i++)
            settings->rescue[i] = (HpbRescue)((change.value >> (4 * i)) & 15);
        break;
    case HPB_SETTING_REQUESTS:
        settings->request_min = change.value;
        settings->request_max = change.second;
        break;
    case HPB_N_SETTINGS:
        g_assert_not_reached();
    }
    store_implied(settings, change.setting);
}

HpbChange hpb_settings_get(const HpbSettings *settings, HpbSetting setting) {
    HpbChange change = {.setting = setting};
    switch (setting) {
#define LOAD(key, field, type)                                                                     \
    case HPB_SETTING_##key:                                                                        \
        change.value = settings->field;                                                            \
        break;
        PLAIN_SETTINGS(LOAD)
    case HPB_SETTING_RESCUE:
        for (int i = 0; i < HPB_MAX_RESCUES; i++)
            change.value |= (int64_t)settings->rescue[i] << (4 * i);
        break;
    case HPB_SETTING_REQUESTS:
        change.value = settings->request_min;
        change.second = settings->request_max;
        break;
    case HPB_N_SETTINGS:
        g_assert_not_reached();
    }
    return change;
}

bool hpb_settings_agree(const HpbSettings *a, const HpbSettings *b, HpbSetting setting) {
    HpbChange x = hpb_settings_get(a, setting), y = hpb_settings_get(b, setting);
    return x.value == y.value && x.second == y.second;
}

bool hpb_settings_equal(const HpbSettings *a, const HpbSettings *b) {
    for (HpbSetting setting = 0; setting < HPB_N_SETTINGS; setting++)
        if (!hpb_settings_agree(a, b, setting))
            return false;
    return a->transcript == b->transcript;
}

bool hpb_setting_is_programs(HpbSetting setting) {
    return setting == HPB_SETTING_OBJECT || setting == HPB_SETTING_STACK ||
           setting == HPB_SETTING_ROOTS;
}

void hpb_settings_take_programs(HpbSettings *settings, const HpbSettings *from) {
    for (HpbSetting setting = 0; setting < HPB_N_SETTINGS; setting++)
        if (hpb_setting_is_programs(setting))
            hpb_settings_change(settings, hpb_settings_get(from, setting));
}

bool hpb_settings_are_collected(const HpbSettings *s) {
    return s->engine == HPB_ENGINE_BLOCKS &&
           (s->roots == HPB_ROOTS_ROOT || s->report == HPB_REPORT_OBJECTS ||
            s->collector != hpb_settings_default().collector ||
            hpb_settings_rescues(s, HPB_RESCUE_COLLECT));
}
