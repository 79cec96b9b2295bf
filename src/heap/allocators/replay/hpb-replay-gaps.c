/* Reads what lies between the blocks in use: free blocks, and what the allocator keeps. */
#include "hpb-replay.h"

#define UNMAPPED (HPB_NOWHERE - 1) /* as the link of a reserved block */

typedef struct {
    const HpbHeap *heap;
    GArray *blocks; /* HpbBlock; NULL if they are only counted */
    HpbMetrics *metrics;
} Reader;

static void add(Reader *reader, int64_t address, int64_t size, HpbBlockState state) {
    if (size <= 0)
        return;
    if (state == HPB_BLOCK_FREE) {
        reader->metrics->free_blocks++;
        reader->metrics->free_total += size;
        reader->metrics->largest_free = MAX(reader->metrics->largest_free, size);
    }
    if (!reader->blocks)
        return;
    HpbBlock block = {address,
                      size,
                      .link = HPB_NOWHERE,
                      .name = HPB_NAME_NONE,
                      .parent = HPB_NO_BLOCK,
                      .state = state,
                      .listed = state == HPB_BLOCK_FREE};
    if (state == HPB_BLOCK_USED) {
        const HpbBlock *subject = &reader->heap->allocator_state->subject;
        block.id = subject->id;
        block.requested =
            CLAMP(size - hpb_settings_used_tags(&reader->heap->settings), 0, subject->requested);
        block.reachable = true;
    }
    g_array_append_val(reader->blocks, block);
}

/* Returns the size of the block whose header is at `at`, or 0 if no block can be there. Only in a
 * segment may one reach past the heap's end. */
static int64_t size_at(const HpbHeap *heap, int64_t at, int64_t end, uint64_t *tag) {
    int64_t size = hpb_replay_tag(heap, at, tag);
    bool open = end >= heap->end && heap->settings.transcript->traits.supply == HPB_SUPPLY_SEGMENT;
    return size >= heap->settings.header && size <= (open ? heap->settings.size : end) - at
               ? MIN(size, end - at)
               : 0;
}

/* A call that goes wrong has no reply, but its fault may say what it returned. */
static int64_t subject_address(const HpbHeap *heap) {
    const HpbAllocatorState *self = heap->allocator_state;
    const HpbTranscript *transcript = heap->settings.transcript;
    HpbSpan returned = hpb_mishap_payload(&transcript->mishap);
    if (!self->subject.id)
        return HPB_NOWHERE;
    return returned.size && returned.address >= 0 &&
                   self->answered == hpb_transcript_last(transcript)
               ? returned.address - heap->settings.header
               : self->subject.address;
}

int64_t hpb_replay_head_target(const HpbHeap *heap, int width, uint64_t value) {
    const HpbLabLayout *layout = hpb_replay_layout(heap);
    if (!layout->n_links || layout->links->relative || width != layout->links->width || !value)
        return HPB_NOWHERE;
    int64_t payload = hpb_link_target(layout->links, 0, value);
    uint64_t tag;
    bool leads =
        payload >= layout->header && payload < heap->end && payload % heap->settings.align == 0 &&
        hpb_replay_tag(heap, payload - layout->header, &tag) && !hpb_tag_in_use(layout, tag);
    return leads ? payload : HPB_NOWHERE;
}

/* Before the first block, an offset that heads a list looks like a header without a footer. */
static bool is_head(const HpbHeap *heap, int64_t at, int64_t size, uint64_t tag) {
    int width = hpb_replay_layout(heap)->width;
    uint64_t footer;
    return hpb_replay_head_target(heap, width, tag) != HPB_NOWHERE &&
           hpb_replay_tag(heap, at + size - width, &footer) != size;
}

/* Headers are followed from the gap's start. Where one makes no sense, the next that does is
 * sought, and what is passed over counts as the allocator's own. */
static void read_mapped(Reader *reader, int64_t start, int64_t end) {
    const HpbHeap *heap = reader->heap;
    const HpbAllocatorState *self = heap->allocator_state;
    const HpbSettings *s = &heap->settings;
    const HpbLabLayout *layout = hpb_replay_layout(heap);
    for (int64_t at = start; s->header && at < end;) {
        uint64_t tag;
        int64_t size = size_at(heap, at, end, &tag);
        bool aligned = (at + s->header) % s->align == 0 || at == start,
             in_use = hpb_tag_in_use(layout, tag),
             is_subject = in_use && subject_address(heap) == at;
        if (!size || !aligned || (!start && is_head(heap, at, size, tag))) {
            int64_t written = hpb_image_skip(self->image, at + 1, end);
            at = hpb_settings_aligned(s, written + s->header) - s->header;
            continue;
        }
        if (is_subject || (!in_use && size > s->header + s->footer)) {
            add(reader, start, at - start, HPB_BLOCK_RESERVED);
            add(reader, at, size, is_subject ? HPB_BLOCK_USED : HPB_BLOCK_FREE);
            start = at + size;
        }
        at += size;
    }
    add(reader, start, end - start, s->header ? HPB_BLOCK_RESERVED : HPB_BLOCK_FREE);
}

static void read_gap(Reader *reader, int64_t start, int64_t end) {
    const HpbImage *image = reader->heap->allocator_state->image;
    bool paged = reader->heap->settings.transcript->traits.supply == HPB_SUPPLY_MAP;
    while (start < end) {
        int64_t next = paged ? hpb_image_mapping_end(image, start, end) : end;
        if (!paged || hpb_image_is_mapped(image, start))
            read_mapped(reader, start, next);
        else if (reader->blocks)
            g_array_append_vals(reader->blocks,
                                &(HpbBlock){start, next - start, .link = UNMAPPED,
                                            .name = HPB_NAME_NONE, .parent = HPB_NO_BLOCK,
                                            .state = HPB_BLOCK_RESERVED},
                                1);
        start = next;
    }
}

bool hpb_real_is_unmapped(const HpbSurvey *survey, const HpbBlock *block) {
    return survey->settings->transcript && block->state == HPB_BLOCK_RESERVED &&
           block->link == UNMAPPED;
}

/* The survey cuts a segment's last block off at the heap's end, so that one is read again. */
HpbBlock hpb_real_block(const HpbSurvey *survey, int64_t address) {
    const HpbHeap *heap = survey->heap;
    const HpbBlock *block = hpb_survey_at(survey, address),
                   *last = hpb_survey_at(survey, survey->end - 1);
    bool cut = last && (last->state != HPB_BLOCK_USED || last->address == subject_address(heap));
    int64_t start = cut ? last->address : survey->end;
    bool segment = heap->settings.transcript->traits.supply == HPB_SUPPLY_SEGMENT;
    int64_t end = segment ? heap->settings.size : survey->end;
    if (!segment || address < start || address >= end)
        return block ? *block : (HpbBlock){end, INT64_MAX - end, .name = HPB_NAME_NONE};
    g_autoptr(GArray) rest = g_array_new(FALSE, FALSE, sizeof(HpbBlock));
    read_gap(&(Reader){heap, rest, &(HpbMetrics){0}}, start, end);
    const HpbBlock *found = (const HpbBlock *)rest->data;
    while (found->address + found->size <= address)
        found++;
    return *found;
}

void hpb_replay_measure(const HpbHeap *heap, HpbMetrics *metrics) {
    Reader reader = {heap, NULL, metrics};
    int64_t at = 0;
    metrics->free_blocks = metrics->free_total = metrics->largest_free = 0;
    metrics->heap_size = heap->allocator_state->footprint;
    HPB_FOR_BLOCKS(heap, block) {
        if (at < hpb_address(heap, block))
            read_gap(&reader, at, hpb_address(heap, block));
        at = hpb_end(heap, block);
    }
    read_gap(&reader, at, heap->end);
}

static void fill_gaps(HpbSurvey *survey) {
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(HpbBlock));
    g_autofree uint32_t *index_of = g_new(uint32_t, survey->n_blocks + 1);
    Reader reader = {survey->heap, all, &(HpbMetrics){0}};
    int64_t at = 0;
    for (uint32_t i = 0; i < survey->n_blocks; i++) {
        read_gap(&reader, at, survey->blocks[i].address);
        index_of[i] = all->len;
        g_array_append_val(all, survey->blocks[i]);
        at = survey->blocks[i].address + survey->blocks[i].size;
    }
    read_gap(&reader, at, survey->end);
    hpb_table_memory_free(survey->blocks);
    survey->blocks = hpb_survey_blocks_new(all->len + 1);
    survey->blocks[0] = (HpbBlock){0};
    survey->n_blocks = all->len;
    for (uint32_t i = 0; i < all->len; i++) {
        HpbBlock *block = &survey->blocks[i];
        *block = g_array_index(all, HpbBlock, i);
        block->after_free = i && block[-1].state == HPB_BLOCK_FREE;
        if (block->state == HPB_BLOCK_USED) /* it may run on over the next header */
            block->requested = MIN(block->requested, block->size - survey->settings->header);
        if (block->parent != HPB_NO_BLOCK)
            block->parent = index_of[block->parent];
    }
}

static const HpbBlock *next_in_list(const HpbSurvey *survey, const HpbBlock *block) {
    const HpbLabLayout *layout = hpb_replay_layout(survey->heap);
    int64_t payload = block->address + layout->header;
    uint64_t value;
    if (!layout->n_links ||
        !hpb_image_read(survey->heap->allocator_state->image, payload + layout->links[0].place,
                        layout->links[0].width, &value) ||
        !value)
        return NULL;
    int64_t target = hpb_link_target(layout->links, payload, value);
    const HpbBlock *next = target >= 0 ? hpb_survey_at(survey, target - layout->header) : NULL;
    return next && next->listed && next->address + layout->header == target ? next : NULL;
}

/* Chains that nothing leads into come first, then rings. Without links, that is address order. */
static void order_free_blocks(HpbSurvey *survey) {
    g_autofree bool *entered = g_new0(bool, survey->n_blocks + 1),
                    *taken = g_new0(bool, survey->n_blocks + 1);
    g_free(survey->free_list);
    survey->free_list = g_new0(uint32_t, survey->n_blocks + 1);
    for (HpbBlock *block = survey->blocks; block < survey->blocks + survey->n_blocks; block++) {
        const HpbBlock *next = block->listed ? next_in_list(survey, block) : NULL;
        if (next) {
            block->link = next->address;
            entered[next - survey->blocks] = true;
        }
    }
    for (int rings = 0; rings < 2; rings++) {
        for (uint32_t i = 0; i < survey->n_blocks; i++) {
            const HpbBlock *block = rings || !entered[i] ? &survey->blocks[i] : NULL;
            for (; block && block->listed && !taken[block - survey->blocks];
                 block = hpb_survey_at(survey, block->link)) {
                taken[block - survey->blocks] = true;
                survey->free_list[survey->n_free++] = block - survey->blocks;
            }
        }
    }
}

/* A payload that is wrongly placed is shown whole, and anything else as far as it is known. */
static HpbSpan damage_of(const HpbSurvey *survey) {
    const HpbMishap *mishap = &survey->settings->transcript->mishap;
    bool is_byte = mishap->kind == HPB_MISHAP_CHANGED || mishap->kind == HPB_MISHAP_LOST ||
                   mishap->kind == HPB_MISHAP_NOT_ZERO;
    if (mishap->kind > HPB_MISHAP_NOT_ZERO || mishap->address < 0 || mishap->address >= survey->end)
        return (HpbSpan){0};
    return (HpbSpan){mishap->address,
                     is_byte ? 1 : CLAMP(mishap->size, 1, survey->end - mishap->address)};
}

void hpb_replay_survey(HpbSurvey *survey) {
    fill_gaps(survey);
    order_free_blocks(survey);
    if (survey->n_free)
        survey->head = survey->blocks[survey->free_list[0]].address;
    if (survey->heap->stopped)
        survey->damage = damage_of(survey);
}
