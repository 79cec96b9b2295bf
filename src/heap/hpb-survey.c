/* Takes the survey: every block with its name, its link and whether a root reaches it. */
#include "hpb-engine.h"

#define AHEAD 16

typedef struct {
    HpbSurvey *survey;
    uint32_t *index_of; /* by slot */
    HpbSlot *queue;
    uint32_t queued;
    GArray *lists; /* HpbList */
} Surveyor;

/* It is filled in where it lies, since copying it would have to wait for each narrow store. */
static inline void describe(const HpbHeap *heap, HpbSlot slot, bool after_free, HpbBlock *block) {
    const HpbRecord r = *hpb_record(heap, slot);
    bool taken = r.state == HPB_BLOCK_USED || r.state == HPB_BLOCK_ABANDONED;
    int64_t size = hpb_size(heap, slot),
            link = r.state == HPB_BLOCK_FORWARDED ? hpb_address(heap, r.forward) : HPB_NOWHERE;
    bool unreached =
        r.unreached && heap->phase == HPB_PHASE_IDLE && heap->settings.roots == HPB_ROOTS_ROOT;
    *block = (HpbBlock){.address = r.address,
                        .size = size,
                        .link = taken ? r.requested : link,
                        .id = r.id,
                        .born = r.listed ? 0 : r.born,
                        .name = HPB_NAME_NONE,
                        .references = taken ? r.references : 0,
                        .parent = HPB_NO_BLOCK,
                        .state = r.state,
                        .mark = r.mark,
                        .mapped = r.mapped,
                        .listed = r.listed,
                        .stacked = r.stacked,
                        .floating = r.floating,
                        .unreached = unreached,
                        .after_free = after_free,
                        .has_words = r.has_words};
}

static void list_blocks(Surveyor *surveyor) {
    HpbSurvey *survey = surveyor->survey;
    bool after_free = false;
    HPB_FOR_BLOCKS(survey->heap, slot) {
        surveyor->index_of[slot] = hpb_survey_count(survey);
        HpbBlock *block = &survey->blocks[surveyor->index_of[slot]];
        describe(survey->heap, slot, after_free, block);
        after_free = hpb_is(survey->heap, slot, HPB_BLOCK_FREE);
        ++*(hpb_record(survey->heap, slot)->mapped ? &survey->n_mapped : &survey->n_blocks);
    }
}

/* Notes which of the allocator's lists holds `slot`, the block at `entry` of the free list. */
static void name_list(Surveyor *surveyor, HpbSlot slot, uint32_t entry) {
    const HpbHeap *heap = surveyor->survey->heap;
    if (!heap->allocator->list_of)
        return;
    GArray *lists = surveyor->lists;
    HpbListName name = heap->allocator->list_of(heap, slot);
    HpbList *last = lists->len ? &g_array_index(lists, HpbList, lists->len - 1) : NULL;
    if (last && last->name.title == name.title && last->name.least == name.least &&
        last->name.most == name.most)
        last->count++;
    else
        g_array_append_vals(lists, &(HpbList){name, entry, 1}, 1);
    surveyor->survey->blocks[surveyor->index_of[slot]].list =
        lists->len <= UINT8_MAX ? lists->len : 0;
}

static void list_free(Surveyor *surveyor) {
    HpbSurvey *survey = surveyor->survey;
    const HpbHeap *heap = survey->heap;
    HpbBlock *previous = NULL;
    if (heap->bump) {
        name_list(surveyor, heap->bump, 0);
        survey->free_list[survey->n_free++] = surveyor->index_of[heap->bump];
        survey->bump = hpb_address(heap, heap->bump);
    }
    bool by_address = heap->settings.order == HPB_ORDER_ADDRESS;
    HPB_FOR_LISTED(heap, slot) {
        name_list(surveyor, slot, survey->n_free);
        HpbBlock *block =
            &survey->blocks[survey->free_list[survey->n_free++] = surveyor->index_of[slot]];
        if (previous)
            previous->link = block->address;
        previous = block;
        if (heap->settings.fit == HPB_FIT_NEXT && survey->rover == HPB_NOWHERE &&
            (by_address ? block->address + block->size > heap->rover_address : slot == heap->rover))
            survey->rover = block->address;
    }
    if (heap->pending_link.active && heap->pending_link.holder)
        survey->blocks[surveyor->index_of[heap->pending_link.holder]].link =
            heap->pending_link.target;
}

static void list_cached(Surveyor *surveyor) {
    HpbSurvey *survey = surveyor->survey;
    const HpbHeap *heap = survey->heap;
    for (HpbSlot slot = HPB_NO_SLOT; (slot = heap->allocator->next_cached(heap, slot));) {
        survey->free_list[survey->n_free + survey->n_cached] = surveyor->index_of[slot];
        name_list(surveyor, slot, survey->n_free + survey->n_cached++);
    }
}

static void reach(Surveyor *surveyor, HpbSlot slot, uint32_t parent) {
    const HpbHeap *heap = surveyor->survey->heap;
    HpbBlock *block = &surveyor->survey->blocks[surveyor->index_of[slot]];
    if (!slot || block->reachable)
        return;
    block->reachable = true;
    block->parent = parent;
    if (block->state == HPB_BLOCK_FORWARDED)
        reach(surveyor, hpb_record(heap, slot)->forward, parent);
    else if (block->has_words)
        surveyor->queue[surveyor->queued++] = slot;
}

/* Names lead all over the heap, so each one's index and then its block are fetched ahead. */
static void follow_names(Surveyor *surveyor) {
    HpbBlock *blocks = surveyor->survey->blocks;
    const HpbHeap *heap = surveyor->survey->heap;
    const HpbName *names = (const HpbName *)heap->pointers->data;
    for (guint i = 0; i < heap->pointers->len; i++) {
        if (i + 2 * AHEAD < heap->pointers->len) {
            hpb_prefetch(&surveyor->index_of[heap->names[names[i + 2 * AHEAD]].slot]);
            const HpbBlock *later = &blocks[surveyor->index_of[heap->names[names[i + AHEAD]].slot]];
            hpb_prefetch(&later->id);
            hpb_prefetch((const char *)(later + 1) - 1);
        }
        HpbValue value = heap->names[names[i]];
        HpbBlock *block = &blocks[surveyor->index_of[value.slot]];
        /* A spare record's index is 0, where a copy of its block may lie. */
        if (value.kind != HPB_VALUE_POINTER || block->id != value.block ||
            (block == blocks && !hpb_target(heap, value)))
            continue;
        if (names[i] != HPB_NAME_ROOT)
            block->name = MIN(block->name, names[i]);
        if (names[i] == HPB_NAME_ROOT || heap->settings.roots == HPB_ROOTS_NAMES)
            reach(surveyor, value.slot, HPB_NO_BLOCK);
    }
}

static void trace(Surveyor *surveyor) {
    const HpbHeap *heap = surveyor->survey->heap;
    follow_names(surveyor);
    for (guint i = 0; i < heap->root_set->len; i++)
        reach(surveyor, hpb_target(heap, hpb_load(heap, hpb_root_entry(i))), HPB_NO_BLOCK);
    for (HpbPinned pin = 0; pin < HPB_N_PINS; pin++)
        reach(surveyor, hpb_target(heap, heap->pins[pin]), HPB_NO_BLOCK);
    for (HpbSlot slot = heap->stack_block; slot; slot = hpb_after(heap, slot))
        reach(surveyor, slot, HPB_NO_BLOCK);
    for (uint32_t i = 0; i < surveyor->queued; i++) {
        HpbSlot slot = surveyor->queue[i];
        HPB_FOR_WORDS(heap, slot, index)
            reach(surveyor, hpb_target(heap, hpb_load(heap, hpb_word_of(slot, index))),
                  surveyor->index_of[slot]);
    }
}

static void add_up(HpbSurvey *survey) {
    int64_t tags = hpb_settings_used_tags(survey->settings);
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++) {
        const HpbBlock *block = &survey->blocks[i];
        if (block->state == HPB_BLOCK_FREE) {
            survey->free += block->size;
        } else if (block->state == HPB_BLOCK_CACHED) {
            survey->cached += block->size;
        } else if (block->state == HPB_BLOCK_RESERVED) {
            survey->reserved += block->size;
        } else if (block->state == HPB_BLOCK_USED && block->reachable) {
            survey->requested += block->requested;
            survey->tags += tags;
            survey->waste += block->size - tags - block->requested;
        } else {
            survey->garbage += block->size;
        }
    }
}

HpbSurvey *hpb_survey_new(const HpbHeap *heap) {
    HpbSurvey *survey = g_new(HpbSurvey, 1);
    *survey = (HpbSurvey){.heap = heap,
                          .settings = &heap->settings,
                          .start = heap->settings.base,
                          .end = heap->end,
                          .head = hpb_heap_head(heap),
                          .rover = HPB_NOWHERE,

                          .bump = HPB_NOWHERE,
                          .scan = heap->scan,
                          .phase = heap->phase,
                          .partitions = heap->partitioned};
    survey->blocks = hpb_survey_blocks_new(heap->n_records); /* never NULL, even for cells */
    survey->blocks[0] = (HpbBlock){0};
    if (heap->cells)
        return survey;
    g_autofree uint32_t *index_of = g_new0(uint32_t, heap->n_records);
    g_autofree HpbSlot *queue = g_new(HpbSlot, heap->n_records);
    Surveyor surveyor = {survey, index_of, queue, 0, g_array_new(FALSE, FALSE, sizeof(HpbList))};

    survey->free_list =
        g_new(uint32_t, heap->allocator->cache ? heap->n_records : heap->totals.free_blocks);
    survey->work = g_new(uint32_t, heap->work->len);
    list_blocks(&surveyor);
    list_free(&surveyor);
    if (heap->allocator->cache)
        list_cached(&surveyor);
    survey->n_lists = surveyor.lists->len;
    survey->lists = (HpbList *)g_array_free(surveyor.lists, FALSE);
    if (heap->collector->name_spaces)
        heap->collector->name_spaces(heap, survey->spaces);
    trace(&surveyor);
    if (heap->allocator->survey)
        heap->allocator->survey(survey);
    add_up(survey);
    for (guint i = heap->work_done; i < heap->work->len; i++) {
        HpbSlot slot = g_array_index(heap->work, HpbWork, i).block;
        if (hpb_record(heap, slot)->mark == HPB_MARK_GREY) /* unless the program has freed it */
            survey->work[survey->n_work++] = index_of[slot];
    }
    return survey;
}

HpbBlock *hpb_survey_blocks_new(size_t count) {
    return hpb_table_memory(HPB_TABLE_BLOCKS, NULL, 0, count * sizeof(HpbBlock));
}

void hpb_survey_free(HpbSurvey *survey) {
    if (!survey)
        return;
    hpb_table_memory_free(survey->blocks);
    g_free(survey->folds);
    g_free(survey->free_list);
    g_free(survey->lists);
    g_free(survey->work);
    g_free(survey);
}

const HpbBlock *hpb_survey_at(const HpbSurvey *survey, int64_t address) {
    uint32_t low = 0, count = hpb_survey_count(survey);
    if (!count || address < survey->blocks[0].address)
        return NULL;
    for (uint32_t n = count; n > 1; n -= n / 2)
        low += survey->blocks[low + n / 2].address <= address ? n / 2 : 0;
    const HpbBlock *block = &survey->blocks[low];
    return address - block->address < block->size ? block : NULL;
}

int64_t hpb_survey_unfold(const HpbSurvey *survey, int64_t address) {
    uint32_t i = survey->n_folds;
    while (i > 0 && survey->folds[i - 1].address > address)
        i--;
    return address + (i ? survey->folds[i - 1].offset : 0);
}

const HpbBlock *hpb_survey_target(const HpbSurvey *survey, HpbValue value) {
    HpbSlot slot = hpb_target(survey->heap, value);
    return slot ? hpb_survey_at(survey, hpb_address(survey->heap, slot)) : NULL;
}

const HpbBlock *hpb_survey_find(const HpbSurvey *survey, HpbBlockId id) {
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++)
        if (survey->blocks[i].id == id && survey->blocks[i].state == HPB_BLOCK_USED)
            return &survey->blocks[i];
    return NULL;
}

/* To the allocator's neighbours, a cached block is in use. */
static int64_t with_flags(const HpbSettings *s, const HpbBlock *block, int64_t size) {
    if (s->borrowed) /* a chunk */
        return size | (block->mapped       ? HPB_CHUNK_IS_MMAPPED
                       : block->after_free ? 0
                                           : HPB_CHUNK_PREV_INUSE);
    bool used = s->flags != HPB_FLAGS_NONE && block->state != HPB_BLOCK_FREE;
    bool previous_used = s->flags == HPB_FLAGS_PREVIOUS && !block->after_free;
    return size | used | previous_used << 1;
}

int64_t hpb_block_header_value(const HpbSettings *settings, const HpbBlock *block) {
    bool net = settings->layout == HPB_LAYOUT_SIZE_NEXT;
    return with_flags(settings, block,
                      net ? hpb_settings_shown_size(settings, block->size) : block->size);
}

static HpbWord integer_word(const HpbBlock *block, HpbWordRole role, int64_t number) {
    return (HpbWord){block, role, {.number = number, .kind = HPB_VALUE_INTEGER}, false};
}

static HpbWord program_word(const HpbHeap *heap, const HpbBlock *block, int64_t index) {
    HpbWord word = {block, index < block->requested ? HPB_WORD_PAYLOAD : HPB_WORD_WASTE};
    if (block->has_words) {
        g_autoptr(GArray) fields = hpb_heap_fields(heap, block->id, index, 1);
        if (fields->len && g_array_index(fields, HpbField, 0).index == index) {
            word.value = g_array_index(fields, HpbField, 0).value;
            word.remembered = g_array_index(fields, HpbField, 0).remembered;
        }
    }
    return word;
}

static HpbWord word_of(const HpbHeap *heap, const HpbBlock *block, int64_t address) {
    const HpbSettings *s = &heap->settings;
    int64_t offset = address - block->address, index = offset - s->header;
    bool is_free = block->state == HPB_BLOCK_FREE || block->state == HPB_BLOCK_CACHED,
         in_memory = s->layout != HPB_LAYOUT_SIDE;
    if (heap->allocator->word) {
        HpbWord word = heap->allocator->word(heap, block, address);
        return word.role == HPB_WORD_PAYLOAD ? program_word(heap, block, index) : word;
    }
    if (block->state == HPB_BLOCK_RESERVED || (is_free && !hpb_free_blocks_have_tags(s)))
        return (HpbWord){block, HPB_WORD_EMPTY};
    if (offset == s->borrowed && s->header)
        return integer_word(
            block, HPB_WORD_SIZE,
            with_flags(s, block, in_memory ? *hpb_memory_word(heap, address) : block->size));
    if (block->state == HPB_BLOCK_FORWARDED && offset == MIN(s->header, 1))
        return integer_word(block, HPB_WORD_FORWARD, block->link);
    if (offset == 1 && in_memory && (is_free || s->header == 2))
        return integer_word(block, HPB_WORD_LINK,
                            is_free ? block->link : *hpb_memory_word(heap, address));
    if (index < 0)
        return (HpbWord){block, HPB_WORD_HEADER};
    if (offset >= block->size - hpb_block_footer(s, block))
        return integer_word(block, HPB_WORD_FOOTER,
                            s->flags ? hpb_block_header_value(s, block)
                                     : hpb_settings_shown_size(s, block->size));
    if (block->state != HPB_BLOCK_USED)
        return (HpbWord){block, is_free ? HPB_WORD_EMPTY : HPB_WORD_PAYLOAD};
    return program_word(heap, block, index);
}

HpbWord hpb_survey_word(const HpbSurvey *survey, int64_t address) {
    return word_of(survey->heap, hpb_survey_at(survey, address), address);
}

bool hpb_heap_word(HpbHeap *heap, int64_t address, HpbValue *value) {
    if (heap->allocator->survey) {
        g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
        const HpbBlock *block = hpb_survey_at(survey, address);
        *value = block ? word_of(heap, block, address).value : (HpbValue){0};
        return block != NULL;
    }
    HpbSlot slot = hpb_block_at(heap, address);
    if (!slot)
        return false;
    HpbBlock block;
    describe(heap, slot, false, &block);
    block.after_free =
        (heap->settings.flags == HPB_FLAGS_PREVIOUS || heap->allocator->about.has_chunks) &&
        (heap->books->listed_before(heap, slot) ||
         (heap->bump && hpb_end(heap, heap->bump) == block.address));
    if (block.listed && heap->memory && hpb_next(heap, slot))
        block.link = hpb_address(heap, hpb_next(heap, slot));
    *value = word_of(heap, &block, address).value;
    return true;
}
