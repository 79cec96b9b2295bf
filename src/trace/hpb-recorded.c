/* The layout as recorded. A log shows only requests, so what lies between two blocks is taken
 * as a hole, unless it is too small to be more than the real allocator's header and padding. */
#include "hpb-recorded.h"

#define REGION_GAP (INT64_C(256) << 10)
#define SMALLEST_HOLE 32

typedef struct {
    int64_t start, end;
    uint32_t index; /* of the operation */
} Extent;

struct HpbRecorded {
    const HpbScript *script;
    HpbSettings settings;
    GArray *regions; /* Extent */
    int64_t total, fold_width;
    HpbName n_names;
};

bool hpb_script_has_addresses(const HpbScript *script) {
    return script->recording && script->recording->addresses->len;
}

static int by_start(gconstpointer a, gconstpointer b) {
    return (((const Extent *)a)->start > ((const Extent *)b)->start) -
           (((const Extent *)a)->start < ((const Extent *)b)->start);
}

/* A block beyond any real address space is left out. */
static void add_extent(GArray *extents, const HpbScript *script, guint index) {
    uint64_t address = g_array_index(script->recording->addresses, uint64_t, index);
    int64_t size = MAX(hpb_script_op(script, index)->value, 1);
    if (address && address < HPB_MAX_ADDRESS / 4 && size < HPB_MAX_ADDRESS / 4)
        g_array_append_vals(extents, &(Extent){(int64_t)address, (int64_t)address + size, index},
                            1);
}

static void join_regions(GArray *regions) {
    Extent *all = (Extent *)regions->data;
    guint count = 0;
    g_array_sort(regions, by_start);
    for (guint i = 0; i < regions->len; i++) {
        if (count && all[i].start < all[count - 1].end + REGION_GAP)
            all[count - 1].end = MAX(all[count - 1].end, all[i].end);
        else
            all[count++] = all[i];
    }
    g_array_set_size(regions, count);
}

HpbRecorded *hpb_recorded_new(const HpbScript *script) {
    HpbRecorded *recorded = g_new(HpbRecorded, 1);
    GArray *regions = g_array_new(FALSE, FALSE, sizeof(Extent));
    *recorded = (HpbRecorded){script, hpb_settings_default(), regions};
    for (guint i = 0, joined = 0; i < script->ops->len; i++) {
        add_extent(regions, script, i);
        if (hpb_script_op(script, i)->kind != HPB_OP_FREE)
            recorded->n_names = MAX(recorded->n_names, hpb_script_op(script, i)->target + 1);
        if (regions->len > 2 * joined + 4096 || i + 1 == script->ops->len) {
            join_regions(regions);
            joined = regions->len;
        }
    }
    if (!regions->len)
        g_array_append_vals(regions, &(Extent){0, 1}, 1);
    for (guint i = 0; i < regions->len; i++)
        recorded->total +=
            g_array_index(regions, Extent, i).end - g_array_index(regions, Extent, i).start;
    recorded->fold_width = recorded->total / 200 / MAX(regions->len / 8, 1) + 1;
    return recorded;
}

void hpb_recorded_free(HpbRecorded *recorded) {
    if (recorded)
        g_array_unref(recorded->regions);
    g_free(recorded);
}

/* Returns the blocks live at `position` as Extent, in address order, and counts them. */
static GArray *live_extents(const HpbRecorded *recorded, guint position, HpbMetrics *m) {
    const HpbScript *script = recorded->script;
    g_autofree uint32_t *made_by = g_new0(uint32_t, recorded->n_names); /* an index plus one */
    GArray *extents = g_array_new(FALSE, FALSE, sizeof(Extent));
    uint64_t live = 0;
    for (guint i = 0; i < position; i++) {
        const HpbOp *op = hpb_script_op(script, i);
        HpbName name = op->kind == HPB_OP_FREE ? op->place_name : op->target;
        if (name >= recorded->n_names)
            continue;
        live += (uint64_t)op->value -
                (made_by[name] ? (uint64_t)hpb_script_op(script, made_by[name] - 1)->value : 0);
        made_by[name] = op->kind == HPB_OP_FREE ? 0 : i + 1;
        m->live_requested = (int64_t)MIN(live, INT64_MAX);
        m->peak_requested = MAX(m->peak_requested, m->live_requested);
    }
    for (HpbName name = 0; name < recorded->n_names; name++)
        if (made_by[name])
            add_extent(extents, script, made_by[name] - 1);
    m->live_blocks = extents->len;
    g_array_sort(extents, by_start);
    return extents;
}

static HpbBlock *append(HpbSurvey *survey, HpbBlockState state, int64_t size) {
    HpbBlock *block = &survey->blocks[survey->n_blocks++];
    *block = (HpbBlock){survey->end,           size,
                        .name = HPB_NAME_NONE, .parent = HPB_NO_BLOCK,
                        .state = state,        .reachable = true};
    survey->end += size;
    return block;
}

static void append_gap(HpbSurvey *survey, int64_t size, HpbMetrics *m) {
    HpbBlock *last = survey->n_blocks ? &survey->blocks[survey->n_blocks - 1] : NULL;
    if (size < SMALLEST_HOLE && last && last->state == HPB_BLOCK_USED) {
        last->size += size;
        survey->end += size;
    } else if (size > 0) {
        append(survey, HPB_BLOCK_FREE, size);
        m->free_blocks++;
        m->free_total += size;
        m->largest_free = MAX(m->largest_free, size);
    }
}

HpbSurvey *hpb_recorded_survey(const HpbRecorded *recorded, guint position, HpbMetrics *m) {
    *m = (HpbMetrics){.operations = position, .heap_size = recorded->total};
    g_autoptr(GArray) extents = live_extents(recorded, position, m);
    const GArray *regions = recorded->regions;
    HpbSurvey *survey = g_new(HpbSurvey, 1);
    *survey = (HpbSurvey){.settings = &recorded->settings,
                          .folds = g_new(HpbFold, regions->len),
                          .n_folds = regions->len,
                          .blocks = g_new(HpbBlock, 2 * ((gsize)extents->len + regions->len))};
    for (guint r = 0, i = 0; r < regions->len; r++) {
        Extent region = g_array_index(regions, Extent, r);
        if (r)
            append(survey, HPB_BLOCK_RESERVED, recorded->fold_width);
        int64_t offset = region.start - survey->end;
        survey->folds[r] = (HpbFold){survey->end, offset};
        for (; i < extents->len && g_array_index(extents, Extent, i).start < region.end; i++) {
            Extent extent = g_array_index(extents, Extent, i);
            append_gap(survey, MAX(extent.start - offset - survey->end, 0), m);
            if (extent.end - offset <= survey->end)
                continue; /* a damaged log's blocks may overlap */
            HpbBlock *block = append(survey, HPB_BLOCK_USED, extent.end - offset - survey->end);
            block->requested = block->size;
            block->id = extent.index + 1;
        }
        append_gap(survey, region.end - offset - survey->end, m);
    }
    m->utilisation = (double)m->peak_requested / (double)m->heap_size;
    m->fragmentation = m->free_total ? 1 - (double)m->largest_free / (double)m->free_total : 0;
    return survey;
}
