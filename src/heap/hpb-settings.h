/* The settings that make a machine, their keywords, and which combinations can work. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define HPB_MAX_WORDS (INT64_C(1) << 24)
#define HPB_MAX_ADDRESS (INT64_C(1) << 62)
#define HPB_MAX_RESCUES 4
#define HPB_UNSET INT64_C(-1) /* a tunable that is left to the allocator */

typedef enum { HPB_ENGINE_BLOCKS, HPB_ENGINE_CELLS } HpbEngine;
typedef enum { HPB_LAYOUT_SIDE, HPB_LAYOUT_SIZE, HPB_LAYOUT_SIZE_NEXT } HpbLayout;
typedef enum { HPB_FIT_FIRST, HPB_FIT_NEXT, HPB_FIT_BEST, HPB_FIT_WORST } HpbFit;
typedef enum { HPB_CARVE_LOW, HPB_CARVE_HIGH } HpbCarve;
typedef enum { HPB_COALESCE_IMMEDIATE, HPB_COALESCE_MANUAL, HPB_COALESCE_LISTED } HpbCoalesce;
typedef enum { HPB_ROUND_REQUEST, HPB_ROUND_BLOCK } HpbRound;
typedef enum { HPB_FLAGS_NONE, HPB_FLAGS_USED, HPB_FLAGS_PREVIOUS } HpbFlags;
typedef enum { HPB_FOOTERS_ALL, HPB_FOOTERS_FREE } HpbFooters;
typedef enum { HPB_LINKS_EXPLICIT, HPB_LINKS_IMPLICIT } HpbLinks;
typedef enum { HPB_BARRIER_INSERTION, HPB_BARRIER_DELETION, HPB_BARRIER_NONE } HpbBarrier;
typedef enum { HPB_ROOTS_NAMES, HPB_ROOTS_ROOT } HpbRoots;

typedef enum {
    HPB_ORDER_ADDRESS,
    HPB_ORDER_LIFO,
    HPB_ORDER_FIFO,
    HPB_ORDER_SIZE_UP,
    HPB_ORDER_SIZE_DOWN,
} HpbOrder;

typedef enum {
    HPB_RESCUE_NONE,
    HPB_RESCUE_COALESCE,
    HPB_RESCUE_COLLECT,
    HPB_RESCUE_COMPACT,
    HPB_RESCUE_GROW,
} HpbRescue;

typedef enum {
    HPB_REPORT_BLOCKS,
    HPB_REPORT_WORDS,
    HPB_REPORT_HEADERS,
    HPB_REPORT_BRACKETS,
    HPB_REPORT_CELLS,
    HPB_REPORT_OSTEP,
    HPB_REPORT_OBJECTS,
} HpbReport;

typedef struct {
    HpbEngine engine;
    uint32_t allocator, collector; /* places in the table of algorithms */
    HpbLayout layout;
    HpbRound round;
    HpbFlags flags;
    HpbFooters footers;
    HpbLinks links;
    HpbFit fit;
    HpbOrder order;
    HpbCarve carve;
    HpbCoalesce coalesce;

    HpbRoots roots;
    HpbBarrier barrier;
    HpbReport report;
    HpbRescue rescue[HPB_MAX_RESCUES]; /* padded with HPB_RESCUE_NONE */
    bool movable, halt;
    int64_t size, base, header, footer, align, min_block, grow, overhead, stack;
    int64_t object;                   /* the request for an object whose size is not given */
    int64_t nursery;                  /* 0: a quarter of the heap */
    int64_t stack_request;            /* 0: off */
    int64_t request_min, request_max; /* 0, 0: off */
    int64_t tcache_count;
    int64_t mmap_threshold, trim_threshold, top_pad; /* or HPB_UNSET */
    /* No setting, but the allocator's: what a used block takes of the next block's header. */
    int64_t borrowed;
    /* Nor is this: a run of a user's allocator, which then takes the place of `allocator`.
     * Borrowed; a heap or script with these settings holds a reference. */
    struct HpbTranscript *transcript;
} HpbSettings;

typedef enum {
    HPB_SETTING_ENGINE,
    HPB_SETTING_ALLOCATOR,
    HPB_SETTING_SIZE,
    HPB_SETTING_BASE,
    HPB_SETTING_LAYOUT,
    HPB_SETTING_HEADER,
    HPB_SETTING_FOOTER,
    HPB_SETTING_FOOTERS,
    HPB_SETTING_FLAGS,
    HPB_SETTING_ALIGN,
    HPB_SETTING_ROUND,
    HPB_SETTING_MIN_BLOCK,
    HPB_SETTING_FIT,
    HPB_SETTING_ORDER,
    HPB_SETTING_LINKS,
    HPB_SETTING_CARVE,
    HPB_SETTING_COALESCE,
    HPB_SETTING_RESCUE,
    HPB_SETTING_GROW,
    HPB_SETTING_OVERHEAD,
    HPB_SETTING_MOVABLE,
    HPB_SETTING_COLLECTOR,
    HPB_SETTING_ROOTS,
    HPB_SETTING_NURSERY,
    HPB_SETTING_BARRIER,
    HPB_SETTING_OBJECT,
    HPB_SETTING_STACK,
    HPB_SETTING_STACK_REQUEST,
    HPB_SETTING_REQUESTS,
    HPB_SETTING_HALT,
    HPB_SETTING_REPORT,
    HPB_SETTING_TCACHE_COUNT,
    HPB_SETTING_MMAP_THRESHOLD,
    HPB_SETTING_TRIM_THRESHOLD,
    HPB_SETTING_TOP_PAD,
    HPB_N_SETTINGS,
} HpbSetting;

typedef enum {
    HPB_FORM_NUMBER, /* one number */
    HPB_FORM_WORD,   /* the index of one word */
    HPB_FORM_STEPS,  /* rescue steps, four bits each, the first lowest */
    HPB_FORM_RANGE,  /* two numbers */
} HpbSettingForm;

typedef struct {
    const char *name;
    HpbSettingForm form;
    bool live;                /* may change between operations */
    const char *const *words; /* NULL-terminated; for the word and steps forms */
    int64_t least, most;      /* for the number and range forms */
    const char *off_word;     /* the word for `off_value`, or NULL */
    int64_t off_value;
} HpbSettingInfo;

/* One setting with a value. Only a range uses `second`. */
typedef struct {
    HpbSetting setting;
    int64_t value, second;
} HpbChange;

/* Why a combination of settings cannot work. */
typedef struct {
    const char *reason; /* marked for translation; NULL if the settings can work */
    bool curable;       /* there is one clear way out: */
    HpbChange cure;
} HpbConflict;

/* Returns a conflict that is cured by giving `setting` this value. */
static inline HpbConflict hpb_curable(const char *reason, HpbSetting setting, int64_t value) {
    return (HpbConflict){reason, true, {setting, value, 0}};
}

/* Returns the settings of a machine that sets nothing. */
HpbSettings hpb_settings_default(void);

/* Returns the static description of `setting`. */
const HpbSettingInfo *hpb_setting_info(HpbSetting setting);

/* Stores one value, and what it fixes: a layout its header, an allocator its fit and order. */
void hpb_settings_change(HpbSettings *settings, HpbChange change);

/* Returns the value of one setting, in the form that hpb_settings_change() takes. */
HpbChange hpb_settings_get(const HpbSettings *settings, HpbSetting setting);

/* Returns whether two sets of settings agree on `setting`. */
bool hpb_settings_agree(const HpbSettings *a, const HpbSettings *b, HpbSetting setting);

/* Returns whether two sets of settings agree on everything. */
bool hpb_settings_equal(const HpbSettings *a, const HpbSettings *b);

/* Copies the settings that describe the program and not its allocator: `object`, `stack` and
 * `roots`. */
void hpb_settings_take_programs(HpbSettings *settings, const HpbSettings *from);

/* Returns whether `setting` is one of those. */
bool hpb_setting_is_programs(HpbSetting setting);

/* Returns the first reason why `settings` cannot work, if there is one. */
HpbConflict hpb_settings_conflict(const HpbSettings *settings);

/* Returns whether a failed search tries `step`. */
bool hpb_settings_rescues(const HpbSettings *settings, HpbRescue step);

/* Returns whether this is a heap of blocks that relies on its collector, not on free. */
bool hpb_settings_are_collected(const HpbSettings *s);

/* Returns the nursery's size in units. */
int64_t hpb_settings_nursery(const HpbSettings *settings);

/* Returns `size` rounded up to the alignment. Saturates above HPB_MAX_ADDRESS. */
int64_t hpb_settings_aligned(const HpbSettings *settings, int64_t size);

/* Returns the footer that a block has while it is in use. */
static inline int64_t hpb_settings_used_footer(const HpbSettings *settings) {
    return settings->footers == HPB_FOOTERS_ALL ? settings->footer : 0;
}

/* Returns what a block in use pays for its header and footer. */
static inline int64_t hpb_settings_used_tags(const HpbSettings *settings) {
    return settings->header - settings->borrowed + hpb_settings_used_footer(settings);
}

/* Returns `request` with its tags and, where it is the request that is rounded, its padding.
 * Saturates likewise. */
int64_t hpb_settings_sum(const HpbSettings *settings, int64_t request);

/* Returns the largest request that a block of `size` serves, or 0. */
int64_t hpb_settings_room(const HpbSettings *settings, int64_t size);

/* Returns the lowest base from the present one up at which pointers would be aligned. */
int64_t hpb_settings_aligned_base(const HpbSettings *settings);

/* Returns the whole size of a block for `request`, before any rounding of the allocator's own.
 * Saturates likewise. */
int64_t hpb_settings_block_size(const HpbSettings *settings, int64_t request);

/* Returns whether this machine's course leaves header and footer out when it says "size". */
bool hpb_settings_sizes_are_net(const HpbSettings *settings);

/* Returns a whole size as this machine's course would state it. */
int64_t hpb_settings_shown_size(const HpbSettings *settings, int64_t whole);

/* Returns the header that an in-memory layout has. */
static inline int64_t hpb_layout_header(HpbLayout layout) {
    return layout == HPB_LAYOUT_SIZE ? 1 : 2;
}

/* Adds `amount`, which is not negative, to a counter, which stops at its greatest value. */
static inline void hpb_count_up(int64_t *counter, int64_t amount) {
    if (G_UNLIKELY(__builtin_add_overflow(*counter, amount, counter)))
        *counter = INT64_MAX;
}

/* Returns the units that the headers and footers of so many blocks take. Saturates. */
static inline int64_t hpb_settings_tags(const HpbSettings *settings, int64_t blocks) {
    int64_t units;
    return __builtin_mul_overflow(hpb_settings_used_tags(settings), blocks, &units) ? INT64_MAX
                                                                                    : units;
}

/* Returns k such that 2^k <= size < 2^(k+1). `size` must be positive. */
static inline int hpb_size_class(int64_t size) { return 63 - __builtin_clzll((uint64_t)size); }
