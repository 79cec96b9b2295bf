/* The class of glibc's malloc: the settings that it fixes, and its words. */
#include "hpb-glibc.h"

#define DEFAULT_TUNABLE 0x20000 /* of both thresholds, and of the top pad */
#define FIRST_HEAP 0x21000

/* Each setting that it fixes, with its field and value. */
#define FIXED_SETTINGS(X)                                                                          \
    X(SIZE, size, FIRST_HEAP)                                                                      \
    X(LAYOUT, layout, HPB_LAYOUT_SIDE)                                                             \
    X(HEADER, header, GRAIN)                                                                       \
    X(FOOTER, footer, 0)                                                                           \
    X(FOOTERS, footers, HPB_FOOTERS_ALL)                                                           \
    X(FLAGS, flags, HPB_FLAGS_NONE)                                                                \
    X(ALIGN, align, GRAIN)                                                                         \
    X(ROUND, round, HPB_ROUND_BLOCK)                                                               \
    X(MIN_BLOCK, min_block, MIN_CHUNK)                                                             \
    X(FIT, fit, HPB_FIT_FIRST)                                                                     \
    X(ORDER, order, HPB_ORDER_ADDRESS)                                                             \
    X(LINKS, links, HPB_LINKS_EXPLICIT)                                                            \
    X(CARVE, carve, HPB_CARVE_LOW)                                                                 \
    X(COALESCE, coalesce, HPB_COALESCE_IMMEDIATE)                                                  \
    X(RESCUE, rescue[0], HPB_RESCUE_NONE)                                                          \
    X(OVERHEAD, overhead, 0)                                                                       \
    X(MOVABLE, movable, false)                                                                     \
    X(STACK_REQUEST, stack_request, 0)

static void imply(HpbSettings *s) {
#define FIX(setting, field, value) s->field = value;
    FIXED_SETTINGS(FIX)
    memset(s->rescue, 0, sizeof s->rescue);
    s->base &= -PAGE;
}

static HpbConflict conflict(const HpbSettings *s, const HpbCollector *collector) {
    const char *rules = N_("glibc has its own chunks, fit, merging and growth; tune it with "
                           "tcache-count, mmap-threshold, trim-threshold and top-pad");
    if (collector->moves)
        return hpb_curable(N_("glibc’s chunks cannot move"), HPB_SETTING_COLLECTOR, 0);
    if (s->base % PAGE || s->base > HPB_MAPPINGS_START - FIRST_HEAP)
        return hpb_curable(N_("glibc’s heap starts at a multiple of 4096, below its mappings"),
                           HPB_SETTING_BASE, 0);
#define REQUIRE(setting, field, value)                                                             \
    if (s->field != (value))                                                                       \
        return hpb_curable(rules, HPB_SETTING_##setting, value);
    FIXED_SETTINGS(REQUIRE)
    return (HpbConflict){0};
}

static int64_t tunable(int64_t setting) { return setting == HPB_UNSET ? DEFAULT_TUNABLE : setting; }

static void init(HpbHeap *heap) {
    HpbAllocatorState *self = heap->allocator_state;
    self->last_remainder = HPB_NOWHERE;
    self->mmap_threshold = tunable(heap->settings.mmap_threshold);
    self->trim_threshold = tunable(heap->settings.trim_threshold);
    self->top_pad = tunable(heap->settings.top_pad);
}

static void renumber(HpbHeap *copy, const HpbSlot *new_slot) {
    for (HpbBin *bin = hpb_bin(copy, 0); bin < hpb_bin(copy, 0) + N_LISTS; bin++) {
        bin->first = new_slot[bin->first];
        bin->last = new_slot[bin->last];
    }
}

static const HpbRewording rewordings[] = {
    {HPB_STEP_MERGE,
     HPB_WORDING("The free chunks at {address} and {seam} merge into one of {size}.")},
    {0},
};

#define IN_SET(setting, field, value) HPB_ONLY(setting) |

const HpbAllocatorClass hpb_glibc_allocator = {
    .about.algorithm =
        {
            .name = "glibc",
            .label = N_("glibc malloc"),
            .rule = N_(
                "The heap starts with the tcache’s own chunk of 0x290. A freed chunk of up to "
                "0x410 goes to the tcache, which holds {tcache-count} of each size, or else, up to "
                "0x80, to a fast bin; both hand out their newest first. Any other merges with its "
                "free neighbours, and joins the top chunk or the unsorted bin. A request tries the "
                "tcache, its fast bin and its small bin; sorts the unsorted bin, where an exact "
                "fit or a lone last remainder serves it; and then splits the smallest chunk that "
                "fits, or else the top chunk."),
            .ignores = FIXED_SETTINGS(IN_SET) HPB_ONLY(GROW),
            .owns = HPB_ONLY(TCACHE_COUNT) | HPB_ONLY(MMAP_THRESHOLD) | HPB_ONLY(TRIM_THRESHOLD) |
                    HPB_ONLY(TOP_PAD),
            .lessons = HPB_LESSON_SPLIT | HPB_LESSON_REUSE,
            .rewordings = rewordings,
        },
    .about.many_lists = true,
    .about.own_layout = true,
    .about.hexadecimal = true,
    .about.has_chunks = true,
    .about.own_chunk = N_("the tcache itself"),
    .about.takes_zero = true,
    .state = {sizeof(HpbAllocatorState), .init = init, .renumber = renumber},
    .imply = imply,
    .conflict = conflict,
    .take = hpb_glibc_take,
    .give_back = hpb_glibc_give_back,
    .list_of = hpb_glibc_list_of,
    .next_free = hpb_glibc_next_free,
    .largest = hpb_glibc_largest,
    .cache = hpb_glibc_cache,
    .next_cached = hpb_glibc_next_cached,
    .flush = hpb_glibc_flush,
    .check = hpb_glibc_check,
};
