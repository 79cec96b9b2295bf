/* Checkpoints. Packing numbers the blocks by address, after which most of a record follows from the
 * one before. What is left of each is packed whole, so that no field can be forgotten. */
#include "hpb-checkpoint.h"

#include "hpb-apply.h"
#include "hpb-packed.h"

#define AHEAD 16 /* rows between a prefetch and its use */

/* Used blocks are kept apart from the others, since their fields are other ones. */
typedef enum { USES, USED, UNUSED, NAMES, ODD_VALUES, BY_KEY, BY_PAIR, N_TABLES } Table;

/* A row of NAMES has these flags, with the slot above them. */
enum { IS_TRACKED = 1, IS_ODD = 2, N_NAME_FLAGS = 2 };

struct HpbCheckpoint {
    HpbHeap *heap; /* if packed, without what the tables hold */
    bool packed;
    HpbPacked tables[N_TABLES];
};

static const struct {
    Table table;
    HpbIndexKind kind;
} indexes[] = {{BY_KEY, HPB_INDEX_BY_KEY}, {BY_PAIR, HPB_INDEX_BY_PAIR}};

static bool can_renumber(const HpbStateClass *state) { return !state->size || state->renumber; }

/* Only blocks without words or labels are packed, since those hold slots in many more places. */
static bool can_pack(const HpbHeap *heap) {
    return heap->side && hpb_side_books_are_settled(heap) && heap->stored->len == 1 &&
           !heap->lives->len && !heap->root_set->len && heap->phase == HPB_PHASE_IDLE &&
           (!heap->allocator->cache || heap->allocator->next_free) &&
           can_renumber(&heap->allocator->state) && can_renumber(&heap->collector->state);
}

static bool has_address_key(const HpbHeap *heap, const HpbRecord *record) {
    return record->listed && !record->list && heap->settings.order == HPB_ORDER_ADDRESS;
}

typedef struct {
    const HpbHeap *heap;
    HpbSlot *old_slot, *new_slot; /* each by the other; 0 for a spare record */
    uint32_t n_blocks;
    HpbPacker *packers;
} Packing;

static void pack_number(const Packing *packing, Table table, uint32_t number) {
    hpb_pack(&packing->packers[table], &number, sizeof number);
}

/* For a block in one of the allocator's own lists. A cache is linked one way only. */
static void renumber_links(HpbRecord *record, const HpbSlot *new_slot) {
    record->next = new_slot[record->next];
    if (!record->listed)
        return;
    record->previous = new_slot[record->previous];
    record->larger = new_slot[record->larger];
    record->smaller = new_slot[record->smaller];
}

static void pack_records(const Packing *packing) {
    const HpbHeap *heap = packing->heap;
    int64_t end = heap->settings.base;
    for (HpbSlot slot = 1; slot <= packing->n_blocks; slot++) {
        HpbRecord rest = *hpb_record(heap, packing->old_slot[slot]);
        bool used = rest.state == HPB_BLOCK_USED;
        if (used) {
            rest.requested = rest.size - rest.requested;
        } else if (rest.list) {
            renumber_links(&rest, packing->new_slot);
        } else if (rest.listed) {
            rest.key -= has_address_key(heap, &rest) ? rest.address : 0;
            rest.leaf = HPB_NO_NODE;
        }
        rest.address -= end;
        end += rest.address + rest.size;
        rest.before = rest.after = HPB_NO_SLOT;
        pack_number(packing, USES, used);
        hpb_pack(&packing->packers[used ? USED : UNUSED], &rest, sizeof rest);
    }
}

static void unpack_records(HpbHeap *heap, HpbUnpacker *unpackers) {
    uint32_t count = unpackers[USES].table->n_rows, used;
    int64_t end = heap->settings.base;
    hpb_table_memory_free(heap->records);
    heap->n_records = heap->records_capacity = count + 1;
    heap->records =
        hpb_table_memory(HPB_TABLE_RECORDS, NULL, 0, heap->n_records * sizeof(HpbRecord));
    heap->records[HPB_NO_SLOT] = (HpbRecord){.before = count, .after = count > 0};
    for (HpbSlot slot = 1; slot <= count; slot++) {
        HpbRecord *record = hpb_record(heap, slot);
        hpb_unpack(&unpackers[USES], &used, sizeof used);
        hpb_unpack(&unpackers[used ? USED : UNUSED], record, sizeof *record);
        record->address += end;
        end = record->address + record->size;
        record->before = slot - 1;
        record->after = slot < count ? slot + 1 : HPB_NO_SLOT;
        if (used)
            record->requested = record->size - record->requested;
        else if (has_address_key(heap, record))
            record->key += record->address;
    }
}

/* A name that holds the pointer to a block is packed as that block. Any other value is odd. */
static void pack_names(const Packing *packing) {
    const HpbHeap *heap = packing->heap;
    HpbName count = heap->n_names;
    while (count > 1 && heap->names[count - 1].kind == HPB_VALUE_UNSET &&
           !g_array_index(heap->tracked, bool, count - 1))
        count--;
    for (HpbName name = 0; name < count; name++) {
        HpbSlot later = heap->names[MIN(name + AHEAD, count - 1)].slot;
        hpb_prefetch(hpb_record(heap, later));
        hpb_prefetch(&packing->new_slot[later]);
        HpbValue value = heap->names[name];
        HpbSlot slot = hpb_target(heap, value);
        bool odd = !slot || value.number != hpb_payload(heap, slot);
        value.slot = packing->new_slot[slot];
        pack_number(packing, NAMES,
                    (odd ? IS_ODD : value.slot << N_NAME_FLAGS) |
                        (g_array_index(heap->tracked, bool, name) ? IS_TRACKED : 0));
        if (odd)
            hpb_pack(&packing->packers[ODD_VALUES], &value, sizeof value);
    }
}

/* Returns all the rows of a table of numbers and AHEAD zeros, owned by the caller. */
static uint32_t *unpack_numbers(HpbUnpacker *unpacker) {
    uint32_t count = unpacker->table->n_rows, *numbers = g_new0(uint32_t, count + AHEAD);
    for (uint32_t i = 0; i < count; i++)
        hpb_unpack(unpacker, &numbers[i], sizeof *numbers);
    return numbers;
}

static void unpack_names(HpbHeap *heap, HpbUnpacker *unpackers) {
    g_autofree uint32_t *rows = unpack_numbers(&unpackers[NAMES]);
    guint n_tracked = 0;
    hpb_table_memory_free(heap->names);
    heap->n_names = unpackers[NAMES].table->n_rows;
    heap->names = hpb_table_memory(HPB_TABLE_NAMES, NULL, 0, heap->n_names * sizeof(HpbValue));
    g_array_set_size(heap->tracked, heap->n_names);
    g_array_set_size(heap->pointers, heap->n_names);
    for (HpbName name = 0; name < heap->n_names; name++) {
        const HpbRecord *later = hpb_record(heap, rows[name + AHEAD] >> N_NAME_FLAGS);
        hpb_prefetch(&later->address);
        hpb_prefetch(&later->id);
        if (rows[name] & IS_ODD)
            hpb_unpack(&unpackers[ODD_VALUES], &heap->names[name], sizeof(HpbValue));
        else
            heap->names[name] = hpb_pointer_to(heap, rows[name] >> N_NAME_FLAGS);
        if ((g_array_index(heap->tracked, bool, name) = rows[name] & IS_TRACKED))
            g_array_index(heap->pointers, HpbName, n_tracked++) = name;
    }
    g_array_set_size(heap->pointers, n_tracked);
}

static void pack_index(const Packing *packing, Table table, const HpbIndex *index) {
    HpbCursor cursor;
    for (bool more = index && hpb_index_nth(index, 0, &cursor); more;
         more = hpb_index_next(index, &cursor))
        pack_number(packing, table, packing->new_slot[hpb_index_get(index, &cursor).item]);
}

/* The records get hints for the first index that there is. */
static HpbIndex *unpack_index(HpbHeap *heap, HpbIndexKind kind, HpbUnpacker *unpacker) {
    g_autofree HpbSlot *slots = unpack_numbers(unpacker);
    HpbIndex *index = hpb_index_new(kind);
    HpbEntry entries[HPB_INDEX_LEAF_FILL];
    for (uint32_t first = 0, count; first < unpacker->table->n_rows; first += count) {
        count = MIN(unpacker->table->n_rows - first, HPB_INDEX_LEAF_FILL);
        for (uint32_t i = 0; i < count; i++) {
            const HpbRecord *record = hpb_record(heap, slots[first + i]);
            hpb_prefetch(&hpb_record(heap, slots[first + i + AHEAD])->size);
            hpb_prefetch(&hpb_record(heap, slots[first + i + AHEAD])->leaf);
            entries[i] = (HpbEntry){record->size, record->key, slots[first + i]};
        }
        HpbNodeId leaf = hpb_index_append(index, entries, (int)count);
        for (uint32_t i = 0; i < count; i++)
            if (!hpb_record(heap, entries[i].item)->leaf)
                hpb_record(heap, entries[i].item)->leaf = leaf;
    }
    return index;
}

/* Copies all but the large tables, and the indexes that can be made again when asked for. */
static HpbHeap *copy_the_rest(const HpbHeap *heap, const HpbSlot *new_slot) {
    g_autoptr(GArray) no_pointers = g_array_new(FALSE, TRUE, sizeof(HpbName)),
                      no_flags = g_array_new(FALSE, TRUE, sizeof(bool));
    HpbHeap thin = *heap;
    thin.n_records = 1;
    thin.n_names = thin.spare_record = 0;
    thin.pointers = no_pointers;
    thin.tracked = no_flags;
    thin.used_by_address = thin.used_by_request = NULL;
    thin.side = hpb_side_books_without_indexes(heap);
    HpbHeap *copy = hpb_heap_copy(&thin);
    g_free(thin.side);
    copy->rover = new_slot[heap->rover];
    copy->bump = new_slot[heap->bump];
    copy->stack_block = new_slot[heap->stack_block];
    if (heap->allocator->state.renumber)
        heap->allocator->state.renumber(copy, new_slot);
    if (heap->collector->state.renumber)
        heap->collector->state.renumber(copy, new_slot);
    return copy;
}

HpbCheckpoint *hpb_checkpoint_new(const HpbHeap *heap, uint32_t packs_from) {
    HpbCheckpoint *self = g_new0(HpbCheckpoint, 1);
    self->packed = heap->n_records >= packs_from && can_pack(heap);
    if (!self->packed) {
        self->heap = hpb_heap_copy(heap);
        return self;
    }
    g_autofree HpbSlot *old_slot = g_new(HpbSlot, heap->n_records),
                       *new_slot = g_new0(HpbSlot, heap->n_records);
    g_autofree HpbPacker *packers = g_new0(HpbPacker, N_TABLES);
    Packing packing = {heap, old_slot, new_slot, 0, packers};
    HPB_FOR_BLOCKS(heap, block)
        old_slot[new_slot[block] = ++packing.n_blocks] = block;
    for (Table table = 0; table < N_TABLES; table++)
        packers[table].table = &self->tables[table];
    pack_records(&packing);
    pack_names(&packing);
    for (guint i = 0; i < G_N_ELEMENTS(indexes); i++)
        pack_index(&packing, indexes[i].table, *hpb_side_books_index(heap, indexes[i].kind));
    for (Table table = 0; table < N_TABLES; table++)
        hpb_packer_finish(&packers[table]);
    self->heap = copy_the_rest(heap, new_slot);
    return self;
}

void hpb_checkpoint_free(HpbCheckpoint *self) {
    for (Table table = 0; table < N_TABLES; table++)
        g_free(self->tables[table].bytes);
    hpb_heap_free(self->heap);
    g_free(self);
}

size_t hpb_checkpoint_bytes(const HpbCheckpoint *self) {
    size_t bytes = hpb_heap_bytes(self->heap);
    for (Table table = 0; table < N_TABLES; table++)
        bytes += self->tables[table].length;
    return bytes;
}

bool hpb_checkpoint_is_packed(const HpbCheckpoint *self) { return self->packed; }

HpbHeap *hpb_checkpoint_restore(const HpbCheckpoint *self) {
    HpbHeap *heap = hpb_heap_copy(self->heap);
    if (!self->packed)
        return heap;
    g_autofree HpbUnpacker *unpackers = g_new0(HpbUnpacker, N_TABLES);
    for (Table table = 0; table < N_TABLES; table++)
        unpackers[table].table = &self->tables[table];
    unpack_records(heap, unpackers);
    unpack_names(heap, unpackers);
    for (guint i = 0; i < G_N_ELEMENTS(indexes); i++)
        if (self->tables[indexes[i].table].n_rows)
            *hpb_side_books_index(heap, indexes[i].kind) =
                unpack_index(heap, indexes[i].kind, &unpackers[indexes[i].table]);
    return heap;
}
