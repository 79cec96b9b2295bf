/* Finds where each block of a trace ends, and the regions that the blocks lie in. */
#include "hpb-lifetimes.h"

#include "hpb-algorithm.h"
#include "hpb-units.h"

#include <glib/gi18n.h>
#include <math.h>

#define NEVER UINT32_MAX
#define REGION_GAP (INT64_C(256) << 10)
#define LEAST_OPERATIONS 8.0 /* in a range */
#define LEAST_BYTES 64.0

static bool is_simulated(const HpbTimeline *timeline) {
    return hpb_timeline_source_class(timeline)->simulates;
}

const char *hpb_lifetimes_obstacle(const HpbTimeline *timeline) {
    const HpbSettings *settings = hpb_timeline_settings(timeline);
    const HpbCollector *collector = hpb_collector(settings);
    bool collected = hpb_timeline_metrics(timeline)->collections > 0;
    if (!hpb_timeline_script(timeline)->recording)
        return _("Only a trace has lifetimes and callers to show.");
    if (!is_simulated(timeline))
        return NULL;
    if (hpb_settings_rescues(settings, HPB_RESCUE_COMPACT) || (collector->moves && collected))
        return _("This machine may move blocks, so a block has no one address to be drawn at.");
    if (settings->roots == HPB_ROOTS_ROOT && (collected || collector->counts_references))
        return _("This machine collects blocks that the program has not freed, so the trace does "
                 "not tell how long they live.");
    return NULL;
}

/* Gives the addresses of an operation's block, unless it failed or lies beyond any real memory. */
static bool find_span(const HpbLifetimes *self, guint index, HpbLifeRegion *span) {
    HpbOutcome outcome = hpb_timeline_outcome(self->timeline, index);
    int64_t size = MAX(hpb_script_op(self->trace, index).value, 1);
    if (outcome.kind != HPB_VALUE_POINTER || outcome.number < 0 ||
        outcome.number > HPB_MAX_ADDRESS || size > HPB_MAX_ADDRESS / 4)
        return false;
    *span = (HpbLifeRegion){outcome.number, outcome.number + size};
    return true;
}

/* Returns the last of the first `count` regions that starts at or under `address`, or the first. */
static HpbLifeRegion *region_at(GArray *regions, guint count, int64_t address) {
    HpbLifeRegion *low = (HpbLifeRegion *)regions->data;
    for (guint n = count; n > 1; n -= n / 2)
        low += low[n / 2].start <= address ? n / 2 : 0;
    return low;
}

static int by_start(gconstpointer a, gconstpointer b) {
    int64_t x = ((const HpbLifeRegion *)a)->start, y = ((const HpbLifeRegion *)b)->start;
    return (x > y) - (x < y);
}

static guint join_regions(GArray *regions) {
    HpbLifeRegion *all = (HpbLifeRegion *)regions->data;
    guint count = 0;
    g_array_sort(regions, by_start);
    for (guint i = 0; i < regions->len; i++) {
        if (count && all[i].start < all[count - 1].end + REGION_GAP)
            all[count - 1].end = MAX(all[count - 1].end, all[i].end);
        else
            all[count++] = all[i];
    }
    return g_array_set_size(regions, count)->len;
}

/* The first `*joined` regions are in order. Most blocks lie in or just over one of those. */
static void add_span(GArray *regions, guint *joined, HpbLifeRegion span) {
    HpbLifeRegion *near = *joined ? region_at(regions, *joined, span.start) : NULL;
    if (near && near->start <= span.start && span.start < near->end + REGION_GAP)
        near->end = MAX(near->end, span.end);
    else if (g_array_append_val(regions, span)->len > 2 * *joined)
        *joined = join_regions(regions);
}

/* A realloc that fails leaves the old block. Past the end of a run that halted, the trace still
 * tells which blocks the program would have freed. */
static void follow_blocks(HpbLifetimes *self) {
    g_autoptr(GArray) made_at = g_array_new(FALSE, TRUE, sizeof(uint32_t));
    guint joined = self->regions->len;
    for (guint i = 0; i < self->trace->ops->len; i++) {
        const HpbOp op = hpb_script_op(self->trace, i);
        HpbName name = op.kind == HPB_OP_FREE ? op.place_name : op.target;
        bool allocates = op.kind != HPB_OP_FREE && i < self->length;
        HpbLifeRegion span;
        if (name == HPB_NAME_NULL ||
            (allocates && hpb_timeline_outcome(self->timeline, i).kind != HPB_VALUE_POINTER))
            continue;
        if (name >= made_at->len)
            g_array_set_size(made_at, name + 1);
        uint32_t *position = &g_array_index(made_at, uint32_t, name);
        if (*position) {
            self->ends[*position - 1] = MIN(i, self->length) + 1;
            self->n_never_freed--;
            *position = 0;
        }
        if (allocates && find_span(self, i, &span)) {
            *position = i + 1;
            self->ends[i] = NEVER;
            self->n_bars++;
            self->n_never_freed++;
            add_span(self->regions, &joined, span);
        }
    }
}

/* The folds take at most about a tenth of the height. */
static void stack_regions(HpbLifetimes *self) {
    if (!self->regions->len)
        g_array_append_vals(self->regions, &(HpbLifeRegion){0, 1}, 1);
    guint count = join_regions(self->regions);
    HpbLifeRegion *all = (HpbLifeRegion *)self->regions->data;
    int64_t total = 0;
    for (guint i = 0; i < count; i++)
        total += all[i].end - all[i].start;
    for (guint i = 0; i < count; i++) {
        all[i].bottom = i ? self->height + total / MAX(count, 4) / 10 + 1 : 0;
        self->height = all[i].bottom + all[i].end - all[i].start;
    }
    self->height += total / 50; /* so that the highest block is clear of the frame */
}

/* A log does not tell where the heap ends, only how far up it has been used. */
static void find_reach(HpbLifetimes *self) {
    const HpbLifeRegion *heap = hpb_lifetimes_region(self, 0);
    guint stride = self->length / HPB_MOST_SAMPLES + 1;
    int64_t reach = 0;
    g_array_append_vals(self->extent, &(HpbSample){0}, 1);
    for (guint i = 0; i < self->length; i++) {
        HpbLifeRegion span;
        if (self->ends[i] && find_span(self, i, &span) && span.end <= heap->end)
            reach = MAX(reach, span.end - heap->start);
        if ((i + 1) % stride == 0 || i + 1 == self->length)
            g_array_append_vals(self->extent, &(HpbSample){i + 1, .heap_size = reach}, 1);
    }
}

HpbLifetimes *hpb_lifetimes_new(HpbTimeline *timeline) {
    HpbLifetimes *self = g_atomic_rc_box_new0(HpbLifetimes);
    self->timeline = hpb_timeline_ref(timeline);
    self->trace = hpb_timeline_script(timeline);
    self->length = hpb_timeline_length(timeline);
    self->peak = self->trace->recording->peak.position;
    self->ends = g_new0(uint32_t, self->length);
    self->regions = g_array_new(FALSE, FALSE, sizeof(HpbLifeRegion));
    self->extent = g_array_new(FALSE, FALSE, sizeof(HpbSample));
    if (is_simulated(timeline)) {
        const GArray *samples = hpb_timeline_samples(timeline);
        int64_t base = hpb_timeline_settings(timeline)->base, most = 1;
        g_array_append_vals(self->extent, samples->data, samples->len);
        for (guint i = 0; i < samples->len; i++)
            most = MAX(most, g_array_index(samples, HpbSample, i).heap_size);
        g_array_append_vals(self->regions, &(HpbLifeRegion){base, base + most}, 1);
    }
    follow_blocks(self);
    stack_regions(self);
    if (!is_simulated(timeline))
        find_reach(self);
    return self;
}

HpbLifetimes *hpb_lifetimes_ref(HpbLifetimes *self) { return g_atomic_rc_box_acquire(self); }

static void lifetimes_clear(gpointer data) {
    HpbLifetimes *self = data;
    hpb_timeline_free(self->timeline);
    g_free(self->ends);
    g_array_unref(self->regions);
    g_array_unref(self->extent);
}

void hpb_lifetimes_unref(HpbLifetimes *self) {
    if (self)
        g_atomic_rc_box_release_full(self, lifetimes_clear);
}

HpbBar hpb_lifetimes_bar(const HpbLifetimes *self, guint index) {
    int64_t address = hpb_timeline_outcome(self->timeline, index).number,
            size = hpb_script_op(self->trace, index).value;
    const HpbLifeRegion *region = region_at(self->regions, self->regions->len, address);
    int64_t bottom = region->bottom + (address - region->start);
    return (HpbBar){index + 1,
                    MIN(self->ends[index], self->length + 1),
                    address,
                    size,
                    bottom,
                    bottom + MAX(size, 1),
                    self->ends[index] == NEVER};
}

/* A block that is resized in place keeps its birth, but each size has a bar. */
HpbBar hpb_lifetimes_bar_of(const HpbLifetimes *self, const HpbBlock *block, guint position) {
    guint from = block && block->state == HPB_BLOCK_USED ? block->born : 0;
    while (from && from <= self->length && self->ends[from - 1] <= position)
        from = self->ends[from - 1];
    return from && from <= self->length ? hpb_lifetimes_bar(self, from - 1) : (HpbBar){0};
}

/* Returns how far the middle of a range is from a stretch, in lengths of the range. */
static double distance(double from, double to, double low, double high) {
    double middle = (from + to) / 2;
    return MAX(MAX(low - middle, middle - high), 0) / (to - from);
}

HpbBar hpb_lifetimes_nearest(const HpbLifetimes *self, HpbLifeRange range) {
    HpbBar nearest = {0}, bar;
    double least = INFINITY;
    for (guint i = 0; hpb_lifetimes_next(self, range, &i, &bar);) {
        double up = distance(range.bottom, range.top, (double)bar.bottom, (double)bar.top),
               along = distance(range.from, range.to, bar.from, bar.to);
        if (up < 0.5 && up * up + along * along <= least) {
            least = up * up + along * along;
            nearest = bar;
        }
    }
    return nearest;
}

static void clamp_axis(double *low, double *high, double least, double whole) {
    double span = *high > *low ? MIN(MAX(*high - *low, MAX(least, whole * 1e-12)), whole) : whole;
    *low = CLAMP((*low + *high - span) / 2, 0, whole - span);
    *high = *low + span;
}

HpbLifeRange hpb_lifetimes_clamp(const HpbLifetimes *self, HpbLifeRange range) {
    clamp_axis(&range.from, &range.to, LEAST_OPERATIONS, self->length + 1.0);
    clamp_axis(&range.bottom, &range.top, LEAST_BYTES, (double)self->height);
    return range;
}

char *hpb_lifetimes_describe(const HpbLifetimes *self, HpbBar bar) {
    const char *caller = hpb_caller_text(self->trace, hpb_caller_of(self->trace, bar.from - 1));
    GString *text = g_string_new(NULL);
    g_string_printf(
        text, _("%s: %s at %s"),
        hpb_names_text(self->trace->names, hpb_script_op(self->trace, bar.from - 1).target),
        hpb_in_bytes(bar.size).text, hpb_in_hex(bar.address).text);
    g_string_append_c(text, '\n');
    if (bar.never_freed)
        g_string_append_printf(text, _("From operation %u, never freed"), bar.from);
    else
        g_string_append_printf(text, _("From operation %u to %u"), bar.from,
                               MIN(bar.to, self->length));
    if (caller)
        g_string_append_printf(g_string_append_c(text, '\n'), _("Allocated by %s"), caller);
    return g_string_free(text, FALSE);
}
