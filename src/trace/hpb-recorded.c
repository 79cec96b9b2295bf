/* The layout as recorded. A log shows only requests, so what lies between two blocks is taken
 * as a hole, unless it is too small to be more than the real allocator's header and padding. */
#include "hpb-recorded.h"

#include "hpb-extents.h"

#define REGION_GAP (INT64_C(256) << 10)
#define SMALLEST_HOLE 32
#define LEAST_SPACING 256

/* What each name leads to after so many operations. */
typedef struct {
    guint position, last_ended;
    uint32_t *made_by;  /* for each name: the index of an operation plus one, or 0 */
    uint64_t requested; /* may wrap in a damaged log, and comes back as the blocks are freed */
    int64_t peak;
} Bindings;

struct HpbRecorded {
    const HpbScript *script;
    HpbSettings settings;
    GArray *regions; /* HpbExtent */
    int64_t total, fold_width;
    HpbName n_names;
    GArray *checkpoints; /* Bindings, at every multiple of `spacing` */
    guint spacing;
};

bool hpb_script_has_addresses(const HpbScript *script) {
    return script->recording && script->recording->addresses->len;
}

struct HpbLiveBlocks {
    const HpbRecorded *recorded;
    Bindings now;
    GArray *extents; /* HpbExtent, in address order */
};

/* Returns false for a free, and for a block beyond any real address space, which is left out. */
static bool find_extent(const HpbScript *script, guint index, HpbExtent *extent) {
    uint64_t address = g_array_index(script->recording->addresses, uint64_t, index);
    const HpbOp op = hpb_script_op(script, index);
    int64_t size = MAX(op.value, 1);
    if (!address || address >= HPB_MAX_ADDRESS / 4 || size >= HPB_MAX_ADDRESS / 4)
        return false;
    *extent = (HpbExtent){(int64_t)address, (int64_t)address + size, index, op.target};
    return true;
}

static void add_extent(GArray *extents, const HpbScript *script, guint index) {
    HpbExtent extent;
    if (find_extent(script, index, &extent))
        g_array_append_val(extents, extent);
}

static void join_regions(GArray *regions) {
    HpbExtent *all = (HpbExtent *)regions->data;
    guint count = 0;
    hpb_extents_sort(regions);
    for (guint i = 0; i < regions->len; i++) {
        if (count && all[i].start < all[count - 1].end + REGION_GAP)
            all[count - 1].end = MAX(all[count - 1].end, all[i].end);
        else
            all[count++] = all[i];
    }
    g_array_set_size(regions, count);
}

static void follow_names(const HpbRecorded *recorded, Bindings *now, guint position) {
    const HpbScript *script = recorded->script;
    for (; now->position < position; now->position++) {
        const HpbOp op = hpb_script_op(script, now->position);
        HpbName name = op.kind == HPB_OP_FREE ? op.place_name : op.target;
        uint32_t maker = name < recorded->n_names ? now->made_by[name] : 0;
        now->last_ended = maker ? maker - 1 : G_MAXUINT;
        if (name >= recorded->n_names)
            continue; /* a free of null */
        now->requested +=
            (uint64_t)op.value - (maker ? (uint64_t)hpb_script_op(script, maker - 1).value : 0);
        now->made_by[name] = op.kind == HPB_OP_FREE ? 0 : now->position + 1;
        now->peak = MAX(now->peak, (int64_t)MIN(now->requested, INT64_MAX));
    }
}

static Bindings copy_bindings(const HpbRecorded *recorded, Bindings bindings) {
    bindings.made_by = g_memdup2(bindings.made_by, (recorded->n_names + 1) * sizeof(uint32_t));
    return bindings;
}

static void bindings_clear(gpointer bindings) { g_free(((Bindings *)bindings)->made_by); }

/* They lie as many operations apart as there are names, so they take four bytes an operation. */
static void make_checkpoints(HpbRecorded *recorded) {
    Bindings now = {0, G_MAXUINT, g_new0(uint32_t, recorded->n_names + 1)};
    recorded->spacing = MAX(recorded->n_names, LEAST_SPACING);
    recorded->checkpoints = g_array_new(FALSE, FALSE, sizeof(Bindings));
    g_array_set_clear_func(recorded->checkpoints, bindings_clear);
    g_array_append_val(recorded->checkpoints, now);
    while (now.position + recorded->spacing < recorded->script->ops->len) {
        now = copy_bindings(recorded, now);
        follow_names(recorded, &now, now.position + recorded->spacing);
        g_array_append_val(recorded->checkpoints, now);
    }
}

/* Regions are joined whenever their number has doubled, so that they take little memory. The folds
 * between them take at most about a twentieth of the picture. */
HpbRecorded *hpb_recorded_new(const HpbScript *script) {
    HpbRecorded *recorded = g_new(HpbRecorded, 1);
    GArray *regions = hpb_extents_new();
    *recorded = (HpbRecorded){script, hpb_settings_default(), regions};
    for (guint i = 0, joined = 0; i < script->ops->len; i++) {
        add_extent(regions, script, i);
        if (hpb_script_op(script, i).kind != HPB_OP_FREE)
            recorded->n_names = MAX(recorded->n_names, hpb_script_op(script, i).target + 1);
        if (regions->len > 2 * joined + 4096 || i + 1 == script->ops->len) {
            join_regions(regions);
            joined = regions->len;
        }
    }
    if (!regions->len)
        g_array_append_vals(regions, &(HpbExtent){0, 1}, 1);
    for (guint i = 0; i < regions->len; i++)
        recorded->total +=
            g_array_index(regions, HpbExtent, i).end - g_array_index(regions, HpbExtent, i).start;
    recorded->fold_width = recorded->total / 200 / MAX(regions->len / 8, 1) + 1;
    make_checkpoints(recorded);
    return recorded;
}

void hpb_recorded_free(HpbRecorded *recorded) {
    if (!recorded)
        return;
    g_array_unref(recorded->regions);
    g_array_unref(recorded->checkpoints);
    g_free(recorded);
}

guint hpb_recorded_most_blocks(const HpbRecorded *recorded) { return recorded->n_names; }

HpbSpan hpb_recorded_span(const HpbRecorded *recorded, guint index) {
    HpbExtent extent;
    if (!find_extent(recorded->script, index, &extent))
        return (HpbSpan){0};
    const HpbExtent *region = (const HpbExtent *)recorded->regions->data;
    int64_t below = 0;
    for (; region->end <= extent.start; region++)
        below += region->end - region->start + recorded->fold_width;
    return (HpbSpan){below + extent.start - region->start, extent.end - extent.start};
}

HpbLiveBlocks *hpb_live_blocks_new(const HpbRecorded *recorded) {
    Bindings start = copy_bindings(recorded, g_array_index(recorded->checkpoints, Bindings, 0));
    return g_memdup2(&(HpbLiveBlocks){recorded, start, hpb_extents_new()}, sizeof(HpbLiveBlocks));
}

void hpb_live_blocks_free(HpbLiveBlocks *live) {
    if (!live)
        return;
    bindings_clear(&live->now);
    g_array_unref(live->extents);
    g_free(live);
}

/* Only what has changed is sorted, which makes a short seek cheap. */
static void renew_extents(HpbLiveBlocks *live) {
    const HpbRecorded *recorded = live->recorded;
    g_autofree uint32_t *missing = copy_bindings(recorded, live->now).made_by;
    g_autoptr(GArray) added = hpb_extents_new();
    HpbExtent *extents = (HpbExtent *)live->extents->data;
    guint kept = 0, count = 0, found = 0;
    for (guint i = 0; i < live->extents->len; i++) {
        if (missing[extents[i].name] == extents[i].index + 1) {
            missing[extents[i].name] = 0;
            extents[kept++] = extents[i];
        }
    }
    for (HpbName name = 0; name < recorded->n_names; name++) {
        missing[count] = missing[name];
        count += missing[name] != 0;
    }
    g_array_set_size(added, count);
    for (guint i = 0; i < count; i++)
        found +=
            find_extent(recorded->script, missing[i] - 1, &g_array_index(added, HpbExtent, found));
    hpb_extents_sort(g_array_set_size(added, found));
    hpb_extents_merge(g_array_set_size(live->extents, kept), added);
}

void hpb_live_blocks_seek(HpbLiveBlocks *live, guint position) {
    const HpbRecorded *recorded = live->recorded;
    Bindings nearest =
        g_array_index(recorded->checkpoints, Bindings,
                      MIN(position / recorded->spacing, recorded->checkpoints->len - 1));
    if (position < live->now.position || live->now.position < nearest.position) {
        bindings_clear(&live->now);
        live->now = copy_bindings(recorded, nearest);
    }
    follow_names(recorded, &live->now, position);
    renew_extents(live);
}

guint hpb_live_blocks_last_ended(const HpbLiveBlocks *live) { return live->now.last_ended; }

/* One walk up the addresses gives the metrics, and the blocks too if there is a survey. */
typedef struct {
    HpbSurvey *survey; /* may be NULL */
    HpbMetrics metrics;
    int64_t end;     /* folded */
    bool after_used; /* the last block is in use */
} Walk;

static void append(Walk *walk, HpbBlock block) {
    block.address = walk->end;
    block.parent = HPB_NO_BLOCK;
    block.reachable = true;
    if (walk->survey)
        walk->survey->blocks[walk->survey->n_blocks++] = block;
    walk->end += block.size;
    walk->after_used = block.state == HPB_BLOCK_USED;
}

static void append_unused(Walk *walk, HpbBlockState state, int64_t size) {
    append(walk,
           (HpbBlock){.size = size, .link = HPB_NOWHERE, .name = HPB_NAME_NONE, .state = state});
}

static void append_gap(Walk *walk, int64_t size) {
    HpbSurvey *survey = walk->survey;
    if (size < SMALLEST_HOLE && walk->after_used) {
        walk->end += size;
        if (survey)
            survey->blocks[survey->n_blocks - 1].size += size;
    } else if (size > 0) {
        if (survey)
            survey->free_list[survey->n_free++] = survey->n_blocks;
        append_unused(walk, HPB_BLOCK_FREE, size);
        walk->metrics.free_blocks++;
        walk->metrics.free_total += size;
        walk->metrics.largest_free = MAX(walk->metrics.largest_free, size);
    }
}

static HpbMetrics walk_blocks(const HpbLiveBlocks *live, HpbSurvey *survey) {
    const GArray *extents = live->extents, *regions = live->recorded->regions;
    Walk walk = {survey,
                 {.operations = live->now.position,
                  .live_blocks = extents->len,
                  .live_requested = (int64_t)MIN(live->now.requested, INT64_MAX),
                  .peak_requested = live->now.peak,
                  .heap_size = live->recorded->total}};
    for (guint r = 0, i = 0; r < regions->len; r++) {
        HpbExtent region = g_array_index(regions, HpbExtent, r);
        if (r)
            append_unused(&walk, HPB_BLOCK_RESERVED, live->recorded->fold_width);
        int64_t offset = region.start - walk.end;
        if (survey)
            survey->folds[r] = (HpbFold){walk.end, offset};
        for (; i < extents->len && g_array_index(extents, HpbExtent, i).start < region.end; i++) {
            HpbExtent extent = g_array_index(extents, HpbExtent, i);
            append_gap(&walk, MAX(extent.start - offset - walk.end, 0));
            int64_t size = extent.end - offset - walk.end;
            if (size > 0) /* a damaged log's blocks may overlap */
                append(&walk, (HpbBlock){.size = size,
                                         .requested = size,
                                         .id = extent.index + 1,
                                         .born = extent.index + 1,
                                         .name = extent.name,
                                         .state = HPB_BLOCK_USED});
        }
        append_gap(&walk, region.end - offset - walk.end);
    }
    HpbMetrics *m = &walk.metrics;
    m->utilisation = (double)m->peak_requested / (double)m->heap_size;
    m->fragmentation = m->free_total ? 1 - (double)m->largest_free / (double)m->free_total : 0;
    return *m;
}

HpbMetrics hpb_live_blocks_metrics(const HpbLiveBlocks *live) { return walk_blocks(live, NULL); }

/* The folds are no memory, so they count towards none of the survey's totals. */
HpbSurvey *hpb_live_blocks_survey(const HpbLiveBlocks *live, HpbMetrics *metrics) {
    const HpbRecorded *recorded = live->recorded;
    gsize most_holes = (gsize)live->extents->len + recorded->regions->len;
    HpbSurvey *survey = g_new(HpbSurvey, 1);
    *survey = (HpbSurvey){.settings = &recorded->settings,
                          .folds = g_new(HpbFold, recorded->regions->len),
                          .n_folds = recorded->regions->len,
                          .blocks = hpb_survey_blocks_new(2 * most_holes),
                          .free_list = g_new(uint32_t, most_holes),
                          .head = HPB_NOWHERE,
                          .rover = HPB_NOWHERE,
                          .bump = HPB_NOWHERE,
                          .scan = HPB_NOWHERE};
    *metrics = walk_blocks(live, survey);
    for (HpbBlock *block = survey->blocks; block < survey->blocks + survey->n_blocks; block++) {
        survey->end += block->size;
        if (block->state != HPB_BLOCK_USED)
            continue;
        if (block->requested == 1) /* a request for nothing was given one unit, to be seen */
            block->requested = MIN(hpb_script_op(recorded->script, block->born - 1).value, 1);
        survey->requested += block->requested;
        survey->waste += block->size - block->requested;
    }
    survey->free = metrics->free_total;
    return survey;
}
