/* The tiling of the heap: making, cutting, joining and finding blocks, and the totals. */
#include "hpb-engine.h"

static HpbSlot record_new(HpbHeap *heap, int64_t address, HpbBlockState state) {
    HpbSlot block = heap->spare_record;
    if (block) {
        heap->spare_record = hpb_record(heap, block)->after;
        hpb_prefetch(hpb_record(heap, heap->spare_record));
    } else {
        if (heap->n_records == heap->records_capacity) {
            heap->records_capacity += heap->records_capacity / 2 + 8;
            heap->records = hpb_table_memory_grow(
                HPB_TABLE_RECORDS, heap->records, heap->n_records * sizeof(HpbRecord),
                heap->records_capacity * sizeof(HpbRecord), FALSE);
        }
        block = heap->n_records++;
    }
    *hpb_record(heap, block) = (HpbRecord){.address = address, .state = state};
    return block;
}

static void count_free(HpbHeap *heap, int64_t blocks, int64_t units) {
    heap->totals.free_blocks += blocks;
    heap->totals.free_total += units;
}

HpbSlot hpb_append(HpbHeap *heap, int64_t address, int64_t size, HpbBlockState state) {
    HpbSlot block = record_new(heap, address, state);
    heap->end = address + size;
    heap->books->place(heap, block, size, HPB_NO_SLOT, HPB_CARVE_LOW);
    if (state == HPB_BLOCK_FREE)
        count_free(heap, 1, size);
    return block;
}

HpbSlot hpb_insert(HpbHeap *heap, int64_t address, int64_t size, HpbSlot above) {
    HpbSlot block = record_new(heap, address, HPB_BLOCK_FREE);
    heap->books->place(heap, block, size, above, HPB_CARVE_LOW);
    count_free(heap, 1, size);
    return block;
}

void hpb_stretch(HpbHeap *heap, HpbSlot block, int64_t units) {
    heap->books->reshape(heap, block, hpb_address(heap, block), hpb_size(heap, block) + units);
    count_free(heap, 0, hpb_is(heap, block, HPB_BLOCK_FREE) ? units : 0);
}

HpbSlot hpb_cut(HpbHeap *heap, HpbSlot block, int64_t size, HpbCarve side) {
    int64_t address = hpb_address(heap, block), rest = hpb_size(heap, block) - size;
    bool low = side == HPB_CARVE_LOW;
    heap->last_remainder = rest;
    heap->books->reshape(heap, block, low ? address + size : address, rest);
    HpbSlot piece = record_new(heap, low ? address : address + rest, HPB_BLOCK_FREE);
    heap->books->place(heap, piece, size, block, side);
    count_free(heap, 1, hpb_is(heap, block, HPB_BLOCK_FREE) ? 0 : size);
    return piece;
}

static void record_free(HpbHeap *heap, HpbSlot block) {
    heap->books->vacate(heap, block);
    *hpb_record(heap, block) = (HpbRecord){.after = heap->spare_record};
    heap->spare_record = block;
}

void hpb_remove(HpbHeap *heap, HpbSlot block) {
    if (hpb_is(heap, block, HPB_BLOCK_FREE))
        count_free(heap, -1, -hpb_size(heap, block));
    record_free(heap, block);
}

void hpb_absorb(HpbHeap *heap, HpbSlot block, HpbSlot neighbour) {
    int64_t address = MIN(hpb_address(heap, block), hpb_address(heap, neighbour));
    int64_t gained = hpb_size(heap, neighbour), size = hpb_size(heap, block) + gained;
    record_free(heap, neighbour);
    heap->books->reshape(heap, block, address, size);
    count_free(heap, -1, hpb_is(heap, block, HPB_BLOCK_FREE) ? 0 : -gained);
}

static HpbEntry used_entry(const HpbHeap *heap, const HpbIndex *index, HpbSlot block) {
    const HpbRecord *record = hpb_record(heap, block);
    return (HpbEntry){index == heap->used_by_request ? record->requested : 0, record->address,
                      block};
}

static void index_one(const HpbHeap *heap, HpbIndex *index, HpbSlot block, bool present) {
    HpbEntry entry = used_entry(heap, index, block);
    if (present)
        hpb_index_insert(index, entry);
    else
        hpb_index_delete(index, entry.size, entry.key);
}

/* Enters a used block in, or removes it from, the indexes that have been made. */
static inline void index_used(HpbHeap *heap, HpbSlot block, bool present) {
    if (G_UNLIKELY(heap->used_by_address))
        index_one(heap, heap->used_by_address, block, present);
    if (G_UNLIKELY(heap->used_by_request))
        index_one(heap, heap->used_by_request, block, present);
}

void hpb_move(HpbHeap *heap, HpbSlot block, int64_t address) {
    index_used(heap, block, false);
    heap->books->reshape(heap, block, address, hpb_size(heap, block));
    index_used(heap, block, true);
}

void hpb_slide(HpbHeap *heap, HpbSlot gap, HpbSlot block) {
    int64_t address = hpb_address(heap, gap), gap_size = hpb_size(heap, gap);
    heap->books->vacate(heap, gap);
    hpb_move(heap, block, address);
    hpb_record(heap, gap)->address = hpb_end(heap, block);
    heap->books->place(heap, gap, gap_size, block, HPB_CARVE_HIGH);
}

void hpb_set_state(HpbHeap *heap, HpbSlot block, HpbBlockState state) {
    HpbRecord *record = hpb_record(heap, block);
    HpbBlockState old = record->state;
    int64_t size = hpb_size(heap, block);
    int change = (state == HPB_BLOCK_FREE) - (old == HPB_BLOCK_FREE);
    count_free(heap, change, change * size);
    if (old == HPB_BLOCK_USED || state == HPB_BLOCK_USED)
        index_used(heap, block, state == HPB_BLOCK_USED);
    record->state = state;
    if (old == HPB_BLOCK_RESERVED || state == HPB_BLOCK_RESERVED)
        heap->books->reshape(heap, block, record->address, size); /* the header comes or goes */
    if (state != HPB_BLOCK_USED && state != HPB_BLOCK_FORWARDED) {
        record->id = record->born = 0;
        record->references = 0;
        record->mark = HPB_MARK_WHITE;
        record->stacked = record->has_words = record->shrunk = record->floating = false;
    }
}

void hpb_hand_out(HpbHeap *heap, HpbSlot block, HpbBlockId id, int64_t request) {
    HpbRecord *record = hpb_record(heap, block);
    record->id = id;
    record->born = (uint32_t)heap->totals.operations;
    record->requested = request;
    record->unreached = heap->settings.roots == HPB_ROOTS_ROOT;
    hpb_set_state(heap, block, HPB_BLOCK_USED);
    heap->totals.live_blocks++;
    heap->totals.live_requested += request;
}

void hpb_set_request(HpbHeap *heap, HpbSlot block, int64_t request) {
    HpbRecord *record = hpb_record(heap, block);
    index_used(heap, block, false);
    heap->totals.live_requested += request - record->requested;
    record->shrunk |= request < record->requested;
    record->requested = request;
    index_used(heap, block, true);
}

void hpb_kill(HpbHeap *heap, HpbSlot block, bool collected) {
    const HpbRecord *record = hpb_record(heap, block);
    heap->may_have_garbage |= record->has_words;
    if (record->has_words)
        hpb_drop_words(heap, block);
    if (collected) {
        if (record->id >= heap->collected->len)
            g_array_set_size(heap->collected, record->id + 1);
        g_array_index(heap->collected, bool, record->id) = true;
        HpbLabel label = hpb_label(heap, block);
        if (label.ordinal)
            g_array_append_val(heap->reclaimed, label);
        heap->result->reclaimed_blocks++;
        hpb_count_up(&heap->result->reclaimed_units, hpb_size(heap, block));
    }
    heap->totals.live_blocks--;
    heap->totals.live_requested -= record->requested;
    hpb_set_state(heap, block, HPB_BLOCK_ABANDONED);
}

static const HpbIndex *ensure_used_index(HpbHeap *heap, HpbIndex **index) {
    if (!*index) {
        *index = hpb_index_new(HPB_INDEX_BY_PAIR);
        HPB_FOR_BLOCKS(heap, block)
            if (hpb_is(heap, block, HPB_BLOCK_USED))
                hpb_index_insert(*index, used_entry(heap, *index, block));
    }
    return *index;
}

HpbSlot hpb_used_up_to(HpbHeap *heap, int64_t address) {
    const HpbIndex *index = ensure_used_index(heap, &heap->used_by_address);
    HpbCursor cursor;
    hpb_index_seek(index, 0, address + 1, &cursor);
    return hpb_index_previous(index, &cursor) ? hpb_index_get(index, &cursor).item : HPB_NO_SLOT;
}

HpbSlot hpb_used_at(HpbHeap *heap, int64_t address) {
    HpbSlot block = address < HPB_MAX_ADDRESS ? hpb_used_up_to(heap, address) : HPB_NO_SLOT;
    return block && address < hpb_end(heap, block) ? block : HPB_NO_SLOT;
}

HpbSlot hpb_block_at(HpbHeap *heap, int64_t address) {
    if (address < heap->settings.base || address >= heap->end)
        return HPB_NO_SLOT;
    HpbSlot block = hpb_used_up_to(heap, address);
    while (!block || hpb_end(heap, block) <= address)
        block = hpb_after(heap, block);
    return block;
}

HpbSlot hpb_used_with_request(HpbHeap *heap, int64_t request) {
    const HpbIndex *index = ensure_used_index(heap, &heap->used_by_request);
    HpbCursor cursor;
    if (!hpb_index_seek(index, request, INT64_MIN, &cursor))
        return HPB_NO_SLOT;
    HpbEntry entry = hpb_index_get(index, &cursor);
    return entry.size == request ? entry.item : HPB_NO_SLOT;
}
