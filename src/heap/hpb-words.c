/* Names and payload words: storing and finding values.
 * Only written words take room, so a payload may be as large as the address space. */
#include "hpb-cells.h"
#include "hpb-engine.h"

static HpbStoredWord *stored_at(const HpbHeap *heap, uint32_t entry) {
    return &g_array_index(heap->stored, HpbStoredWord, entry);
}

/* Finds the first written word of block `id` from `index` up. */
static bool seek_word(const HpbHeap *heap, HpbBlockId id, int64_t index, HpbCursor *cursor) {
    return hpb_index_seek(heap->words, id, index, cursor) &&
           hpb_index_get(heap->words, cursor).size == id;
}

HpbStoredWord *hpb_word_from(const HpbHeap *heap, HpbSlot block, int64_t *index) {
    const HpbRecord *record = hpb_record(heap, block);
    HpbCursor cursor;
    if (!record->has_words || !seek_word(heap, record->id, *index, &cursor))
        return NULL;
    HpbEntry entry = hpb_index_get(heap->words, &cursor);
    *index = entry.key;
    return stored_at(heap, entry.item);
}

static HpbStoredWord *word_at(const HpbHeap *heap, HpbPlace place) {
    int64_t index = place.index;
    HpbStoredWord *word = hpb_word_from(heap, place.block, &index);
    return index == place.index ? word : NULL;
}

static HpbStoredWord *word_new(HpbHeap *heap, HpbPlace place) {
    uint32_t entry = heap->spare_word;
    if (entry)
        heap->spare_word = stored_at(heap, entry)->value.slot;
    else
        g_array_set_size(heap->stored, (entry = heap->stored->len) + 1);
    hpb_record(heap, place.block)->has_words = true;
    hpb_index_insert(heap->words,
                     (HpbEntry){hpb_record(heap, place.block)->id, place.index, entry});
    return stored_at(heap, entry);
}

void hpb_index_edge(HpbHeap *heap, HpbPlace place, HpbValue value, bool present) {
    if (value.kind == HPB_VALUE_INTEGER || value.kind == HPB_VALUE_FRAME)
        return;
    int64_t pair = hpb_edge_pair(hpb_record(heap, place.block)->id, value.block);
    if (present)
        hpb_index_insert(heap->edges, (HpbEntry){pair, place.index});
    else
        hpb_index_delete(heap->edges, pair, place.index);
}

void hpb_drop_words(HpbHeap *heap, HpbSlot block) {
    HpbCursor cursor;
    while (seek_word(heap, hpb_record(heap, block)->id, 0, &cursor)) {
        uint32_t entry = hpb_index_get(heap->words, &cursor).item;
        const HpbStoredWord *word = stored_at(heap, entry);
        if (heap->edges)
            hpb_index_edge(heap, hpb_word_of(block, hpb_index_get(heap->words, &cursor).key),
                           word->value, false);
        if (word->field)
            hpb_index_delete(heap->fields, hpb_record(heap, block)->id, word->field);
        *stored_at(heap, entry) = (HpbStoredWord){.value.slot = heap->spare_word};
        heap->spare_word = entry;
        hpb_index_remove(heap->words, &cursor);
    }
}

HpbValue hpb_load(const HpbHeap *heap, HpbPlace place) {
    if (place.name < heap->n_names)
        return heap->names[place.name];
    if (place.name == HPB_NAME_PINNED)
        return heap->pins[place.index];
    if (place.name == HPB_NAME_ROOT_SET && place.index < heap->root_set->len)
        return g_array_index(heap->root_set, HpbValue, place.index);
    const HpbStoredWord *word = place.name == HPB_NAME_NONE ? word_at(heap, place) : NULL;
    return word ? word->value : (HpbValue){0};
}

/* Stores in a word or an entry of the root set, making it if need be. */
static void put_indexed(HpbHeap *heap, HpbPlace place, HpbValue value) {
    HpbValue *held;
    if (place.name == HPB_NAME_NONE) {
        HpbStoredWord *word = word_at(heap, place);
        held = &(word ? word : word_new(heap, place))->value;
    } else {
        g_array_set_size(heap->root_set, MAX(heap->root_set->len, (guint)place.index + 1));
        held = &g_array_index(heap->root_set, HpbValue, place.index);
    }
    if (heap->edges) {
        hpb_index_edge(heap, place, *held, false);
        hpb_index_edge(heap, place, value, true);
    }
    *held = value;
}

void hpb_name_word(HpbHeap *heap, HpbPlace word, HpbName field) {
    if (!word_at(heap, word))
        put_indexed(heap, word, (HpbValue){0});
    if (word_at(heap, word)->field)
        return;
    word_at(heap, word)->field = field;
    hpb_index_insert(heap->fields,
                     (HpbEntry){hpb_record(heap, word.block)->id, field, (uint32_t)word.index});
}

static HpbName field_of(const HpbStoredWord *word) {
    return word && word->field ? word->field : HPB_NAME_NONE;
}

HpbWordName hpb_word_name(const HpbHeap *heap, HpbPlace place) {
    if (place.name != HPB_NAME_NONE)
        return (HpbWordName){place.name, HPB_NAME_NONE};
    return (HpbWordName){HPB_NAME_NONE, field_of(word_at(heap, place)),
                         hpb_label(heap, place.block), place.index};
}

void hpb_put(HpbHeap *heap, HpbPlace place, HpbValue value) {
    if (place.name == HPB_NAME_NONE || place.name == HPB_NAME_ROOT_SET) {
        put_indexed(heap, place, value);
        return;
    }
    if (place.name == HPB_NAME_PINNED) {
        heap->pins[place.index] = value;
        return;
    }
    if (place.name >= heap->n_names) {
        HpbName length = place.name + place.name / 2 + 1;
        heap->names =
            hpb_table_memory_grow(HPB_TABLE_NAMES, heap->names, heap->n_names * sizeof(HpbValue),
                                  length * sizeof(HpbValue), TRUE);
        g_array_set_size(heap->tracked, heap->n_names = length);
    }
    bool is_tracked = heap->names[place.name].kind == HPB_VALUE_POINTER && !heap->untracked_any;
    heap->names[place.name] = value;
    if (value.kind == HPB_VALUE_POINTER && !is_tracked &&
        !g_array_index(heap->tracked, bool, place.name)) {
        g_array_index(heap->tracked, bool, place.name) = true;
        g_array_append_val(heap->pointers, place.name);
    }
}

static HpbStep step_at(const HpbHeap *heap, HpbStepKind kind, HpbPlace place) {
    HpbStep step = {kind, place.name, .word = hpb_word_name(heap, place)};
    if (place.name == HPB_NAME_NONE) {
        step.address = hpb_payload(heap, place.block) + place.index;
        step.size = 1;
    }
    return step;
}

/* Notes that a root has led to `block`, and so to all that it leads to. Each block is noted once in
 * its life, so a run pays no more than one visit to each word. */
static void note_reached(HpbHeap *heap, HpbSlot block) {
    g_autoptr(GArray) pending = g_array_new(FALSE, FALSE, sizeof(HpbSlot));
    hpb_record(heap, block)->unreached = false;
    g_array_append_val(pending, block);
    for (guint i = 0; i < pending->len; i++) {
        HpbSlot holder = g_array_index(pending, HpbSlot, i);
        HPB_FOR_WORDS(heap, holder, index) {
            HpbSlot target = hpb_target(heap, hpb_load(heap, hpb_word_of(holder, index)));
            if (target && hpb_record(heap, target)->unreached) {
                hpb_record(heap, target)->unreached = false;
                g_array_append_val(pending, target);
            }
        }
    }
}

void hpb_store(HpbHeap *heap, HpbPlace place, HpbValue value) {
    HpbValue old = hpb_load(heap, place);
    heap->may_have_garbage |= heap->settings.roots == HPB_ROOTS_ROOT || hpb_target(heap, old);
    hpb_put(heap, place, value);
    HpbSlot target = heap->settings.roots == HPB_ROOTS_ROOT ? hpb_target(heap, value) : HPB_NO_SLOT;
    if (target && hpb_record(heap, target)->unreached &&
        (place.name == HPB_NAME_NONE ? !hpb_record(heap, place.block)->unreached
                                     : hpb_is_root(heap, place)))
        note_reached(heap, target);
    if (heap->collector->stored)
        heap->collector->stored(heap, place, old, value);
}

void hpb_redirect(HpbHeap *heap, HpbPlace place, HpbSlot block, int64_t distance) {
    HpbValue value = hpb_load(heap, place);
    value.slot = block;
    value.number += distance;
    hpb_put(heap, place, value);
    if (heap->observer && place.name != HPB_NAME_PINNED) {
        HpbStep step = step_at(heap, HPB_STEP_UPDATE, place);
        step.from = value.number - distance;
        step.to = value.number;
        heap->observer->step(heap->observer, heap, &step);
    }
}

bool hpb_was_collected(const HpbHeap *heap, HpbValue value) {
    return value.block < heap->collected->len && g_array_index(heap->collected, bool, value.block);
}

static int compare_names(gconstpointer a, gconstpointer b) {
    HpbName x = *(const HpbName *)a, y = *(const HpbName *)b;
    return (x > y) - (x < y);
}

void hpb_refresh_pointers(HpbHeap *heap) {
    HpbName *names = (HpbName *)heap->pointers->data;
    HpbResult *result = heap->result;
    guint kept = 0;
    for (guint i = 1; i < heap->pointers->len; i++) {
        if (names[i - 1] > names[i]) {
            g_array_sort(heap->pointers, compare_names);
            break;
        }
    }
    for (guint i = 0; i < heap->pointers->len; i++) {
        HpbValue value = hpb_load(heap, hpb_named(names[i]));
        if (hpb_target(heap, value)) {
            names[kept++] = names[i];
            continue;
        }
        g_array_index(heap->tracked, bool, names[i]) = false;
        heap->untracked_any = true;
        if (result->collected && value.kind == HPB_VALUE_POINTER &&
            hpb_was_collected(heap, value) && result->n_lost++ < HPB_MAX_LOST_NAMES)
            result->lost[result->n_lost - 1] = names[i];
    }
    g_array_set_size(heap->pointers, kept);
}

static void add_if_pointer(const HpbHeap *heap, GArray *places, HpbPlace place) {
    if (hpb_target(heap, hpb_load(heap, place)))
        g_array_append_val(places, place);
}

GArray *hpb_outside_places(const HpbHeap *heap) {
    GArray *places = g_array_new(FALSE, FALSE, sizeof(HpbPlace));
    add_if_pointer(heap, places, hpb_named(HPB_NAME_ROOT));
    for (guint i = 0; i < heap->root_set->len; i++)
        add_if_pointer(heap, places, hpb_root_entry(i));
    for (guint i = 0; i < heap->pointers->len; i++)
        if (g_array_index(heap->pointers, HpbName, i) != HPB_NAME_ROOT)
            add_if_pointer(heap, places, hpb_named(g_array_index(heap->pointers, HpbName, i)));
    for (HpbPinned pin = 0; pin < HPB_N_PINS; pin++)
        add_if_pointer(heap, places, hpb_pin(pin));
    return places;
}

uint32_t *hpb_count_references(const HpbHeap *heap) {
    uint32_t *counts = g_new0(uint32_t, heap->n_records);
    g_autoptr(GArray) places = hpb_outside_places(heap);
    for (guint i = 0; i < places->len; i++) {
        HpbPlace place = g_array_index(places, HpbPlace, i);
        counts[hpb_target(heap, hpb_load(heap, place))] +=
            hpb_is_root(heap, place) && place.name != HPB_NAME_PINNED;
    }
    HPB_FOR_BLOCKS(heap, block)
        HPB_FOR_WORDS(heap, block, index)
            counts[hpb_target(heap, hpb_load(heap, hpb_word_of(block, index)))]++;
    return counts;
}

int64_t hpb_heap_references(const HpbHeap *heap, HpbValue pointer) {
    if (heap->collector->about.counts_references)
        return hpb_record(heap, pointer.slot)->references;
    g_autofree uint32_t *counts = hpb_count_references(heap);
    return counts[pointer.slot];
}

HpbValue hpb_published(const HpbHeap *heap, HpbValue value) {
    if (value.kind == HPB_VALUE_POINTER && !hpb_target(heap, value))
        value.kind = HPB_VALUE_DANGLING;
    return value;
}

HpbValue hpb_heap_name(const HpbHeap *heap, HpbName name) {
    if (heap->cells)
        return hpb_cells_head(heap->cells, name);
    return name < heap->n_names ? hpb_published(heap, hpb_load(heap, hpb_named(name)))
                                : (HpbValue){0};
}

GArray *hpb_heap_root_set(const HpbHeap *heap) {
    GArray *values = g_array_copy(heap->root_set);
    for (guint i = 0; i < values->len; i++)
        g_array_index(values, HpbValue, i) =
            hpb_published(heap, g_array_index(values, HpbValue, i));
    return values;
}

HpbValue hpb_heap_root_entry(const HpbHeap *heap, int64_t index) {
    return hpb_published(heap, hpb_load(heap, hpb_root_entry(index)));
}

GArray *hpb_heap_bindings(const HpbHeap *heap, bool live_only) {
    GArray *bindings = g_array_new(FALSE, FALSE, sizeof(HpbBinding));
    guint count = heap->cells ? hpb_cells_n_lists(heap->cells) : heap->n_names;
    for (HpbName name = 1; name < count; name++) {
        HpbBinding binding = {name, hpb_heap_name(heap, name)};
        if (live_only ? binding.value.kind == HPB_VALUE_POINTER
                      : binding.value.kind != HPB_VALUE_UNSET)
            g_array_append_val(bindings, binding);
    }
    return bindings;
}

GArray *hpb_heap_fields(const HpbHeap *heap, HpbBlockId block, int64_t from, guint most) {
    GArray *fields = g_array_new(FALSE, FALSE, sizeof(HpbField));
    HpbCursor cursor;
    for (; fields->len < most && seek_word(heap, block, from, &cursor); from++) {
        HpbEntry entry = hpb_index_get(heap->words, &cursor);
        const HpbStoredWord *word = stored_at(heap, entry.item);
        HpbField field = {from = entry.key, field_of(word), hpb_published(heap, word->value),
                          false};
        field.remembered = word->remembered && field.value.kind == HPB_VALUE_POINTER &&
                           hpb_in_bump(heap, field.value.number);
        g_array_append_val(fields, field);
    }
    return fields;
}
