/* Memory from the system: the break, which ends the heap, and the mappings far above it. */
#include "hpb-glibc.h"

#define ADDRESS_SPACE (INT64_C(1) << 47)
#define MAPPINGS_END (INT64_C(1) << 53) /* so that JSON's numbers hold any address */
#define MOST_MAPPINGS 65536
#define THRESHOLD_LIMIT (32 << 20) /* the mmap threshold moves only to less than this */

static int64_t whole_pages(int64_t size) { return (size + PAGE - 1) & -PAGE; }

/* A mapped chunk has no next chunk to borrow a word from. */
static int64_t mapping_for(int64_t need) { return whole_pages(need + HPB_CHUNK_WORD); }

static int64_t footprint(const HpbHeap *heap) {
    return heap->end - heap->settings.base + heap->allocator_state->mapped_bytes;
}

/* `leaving` is what the operation is about to give back. */
static void note_footprint(HpbHeap *heap, int64_t leaving) {
    heap->peak_footprint = MAX(heap->peak_footprint, footprint(heap) - leaving);
}

static void move_break(HpbHeap *heap, int64_t distance) {
    HpbSlot top = hpb_top_chunk(heap);
    if (top)
        hpb_stretch(heap, top, distance);
    else
        hpb_bin_set_top(heap, hpb_insert(heap, heap->end, distance, hpb_after(heap, HPB_NO_SLOT)));
    heap->end += distance;
}

bool hpb_glibc_grow(HpbHeap *heap, int64_t need) {
    int64_t pad = heap->allocator_state->top_pad, had = hpb_chunk_size(heap, hpb_top_chunk(heap));
    int64_t distance = whole_pages(need + pad + MIN_CHUNK - had);
    if (distance > MIN(HPB_MAPPINGS_START - heap->end, ADDRESS_SPACE - footprint(heap)))
        return hpb_fail(heap, HPB_CAUSE_GROWTH_LIMIT, 0, ADDRESS_SPACE);
    move_break(heap, distance);
    note_footprint(heap, 0);
    heap->result->grown += distance;
    HPB_STEP(heap, HPB_STEP_GROW, .address = heap->end - distance, .size = distance,
             .to = heap->end, .need = need, .units = pad, .largest = had,
             .wording = had ? (HpbWording)HPB_WORDING(
                                  "The top chunk has only {largest}, so the break moves up by "
                                  "{size} to {to}: enough for {need} and the top pad of {units}, "
                                  "in whole pages.")
                            : (HpbWording)HPB_WORDING(
                                  "There is no heap yet, so the break moves up by {size}: enough "
                                  "for {need} and the top pad of {units}, in whole pages."));
    return true;
}

void hpb_glibc_trim(HpbHeap *heap) {
    const HpbAllocatorState *self = heap->allocator_state;
    HpbSlot top = hpb_top_chunk(heap);
    int64_t size = hpb_chunk_size(heap, top);
    int64_t spare = MAX(size - MIN_CHUNK - 1 - self->top_pad, 0) & -PAGE;
    if (size < self->trim_threshold) {
        HPB_OWN_STEP(heap,
                     "Only the top chunk can go back to the system, and its {size} is under the "
                     "trim threshold of {units}.",
                     HPB_SPAN(heap, top), .units = self->trim_threshold);
    } else if (!spare) {
        HPB_OWN_STEP(heap,
                     "The top chunk of {size} has no whole page beyond the top pad of {units}, so "
                     "nothing goes back to the system.",
                     HPB_SPAN(heap, top), .units = self->top_pad);
    } else {
        move_break(heap, -spare);
        heap->result->trimmed += spare;
        HPB_OWN_STEP(heap,
                     "The top chunk has reached the trim threshold of {need}, so the break moves "
                     "down by {units} to {to}, which leaves it {size}.",
                     HPB_SPAN(heap, top), .need = self->trim_threshold, .units = spare,
                     .to = heap->end);
    }
}

/* How far a mapped chunk lies from the start of its mapping. */
static int64_t lead_of(const HpbHeap *heap, HpbSlot chunk) {
    return hpb_address(heap, chunk) % PAGE;
}

/* Returns where the room that starts after `chunk`, which is mapped or the top chunk, ends. */
static int64_t room_end(const HpbHeap *heap, HpbSlot chunk) {
    HpbSlot above = hpb_after(heap, chunk);
    return above ? hpb_address(heap, above) - lead_of(heap, above) : MAPPINGS_END;
}

static int64_t room_start(const HpbHeap *heap, HpbSlot chunk) {
    return hpb_record(heap, chunk)->mapped ? hpb_end(heap, chunk) : HPB_MAPPINGS_START;
}

/* Where the kernel puts a mapping differs from run to run, so any place will do: the first gap, if
 * it is wide enough, or else the last that is. */
static HpbSlot add_mapping(HpbHeap *heap, int64_t size, int64_t lead) {
    HpbAllocatorState *self = heap->allocator_state;
    if (size > ADDRESS_SPACE - footprint(heap))
        return HPB_NO_SLOT;
    HpbSlot below = hpb_top_chunk(heap);
    if (room_end(heap, below) - HPB_MAPPINGS_START < size)
        below = hpb_record(heap, HPB_NO_SLOT)->before;
    while (room_end(heap, below) - room_start(heap, below) < size) {
        if (!hpb_record(heap, below)->mapped)
            return HPB_NO_SLOT;
        below = hpb_record(heap, below)->before;
    }
    HpbSlot chunk =
        hpb_insert(heap, room_start(heap, below) + lead, size - lead, hpb_after(heap, below));
    hpb_record(heap, chunk)->mapped = true;
    self->n_mappings++;
    self->mapped_bytes += size;
    return chunk;
}

HpbSlot hpb_glibc_map(HpbHeap *heap, int64_t need) {
    const HpbAllocatorState *self = heap->allocator_state;
    if (need < self->mmap_threshold)
        return HPB_NO_SLOT;
    if (self->n_mappings >= MOST_MAPPINGS) {
        HPB_OWN_STEP(heap, "The limit of {count} mappings is reached, so the heap has to grow.",
                     .count = MOST_MAPPINGS);
        return HPB_NO_SLOT;
    }
    HpbSlot chunk = add_mapping(heap, mapping_for(need), 0);
    if (!chunk)
        return HPB_NO_SLOT;
    note_footprint(heap, 0);
    heap->result->outcome = N_("It has a mapping of its own, outside the heap.");
    HPB_OWN_STEP(heap,
                 "Nothing in the heap serves {need}, which reaches the mmap threshold of {units}, "
                 "so it gets a mapping of its own: {size} at {address}.",
                 HPB_SPAN(heap, chunk), .need = need, .units = self->mmap_threshold);
    return chunk;
}

/* The pages that the chunk leaves wholly behind are counted as given back, since how many they
 * are depends on where the kernel put the mapping. */
void hpb_glibc_skip_lead(HpbHeap *heap, HpbSlot chunk, int64_t lead) {
    hpb_stretch(heap, chunk, -lead);
    hpb_record(heap, chunk)->address += lead;
    heap->allocator_state->mapped_bytes -= lead & -PAGE;
}

HpbSlot hpb_glibc_remap(HpbHeap *heap, HpbSlot chunk, int64_t need) {
    int64_t lead = lead_of(heap, chunk), old = lead + hpb_chunk_size(heap, chunk);
    int64_t size = mapping_for(lead + need);
    heap->result->outcome = N_("It has a mapping of its own, outside the heap.");
    if (size - old <=
        MIN(room_end(heap, chunk) - hpb_end(heap, chunk), ADDRESS_SPACE - footprint(heap))) {
        hpb_stretch(heap, chunk, size - old);
        heap->allocator_state->mapped_bytes += size - old;
        note_footprint(heap, 0);
    } else if ((chunk = add_mapping(heap, size, lead))) {
        note_footprint(heap, old);
    } else {
        return HPB_NO_SLOT;
    }
    HPB_OWN_STEP(heap,
                 "A mapped chunk stays mapped, whatever its size: it is remapped as {size} at "
                 "{address}.",
                 HPB_SPAN(heap, chunk));
    return chunk;
}

static bool threshold_moves(const HpbHeap *heap, int64_t size) {
    const HpbSettings *s = &heap->settings;
    return s->mmap_threshold == HPB_UNSET && s->trim_threshold == HPB_UNSET &&
           s->top_pad == HPB_UNSET && !hpb_is_moving(heap) &&
           size >= heap->allocator_state->mmap_threshold && size < THRESHOLD_LIMIT;
}

void hpb_glibc_unmap(HpbHeap *heap, HpbSlot chunk) {
    HpbAllocatorState *self = heap->allocator_state;
    int64_t size = hpb_chunk_size(heap, chunk), address = hpb_address(heap, chunk);
    self->n_mappings--;
    self->mapped_bytes -= lead_of(heap, chunk) + size;
    hpb_remove(heap, chunk);
    hpb_note_fate(heap, N_("Its mapping goes back to the system."));
    HPB_OWN_STEP(heap, "The chunk at {from} was mapped, so its {units} goes back to the system.",
                 .from = address, .units = size);
    if (!threshold_moves(heap, size))
        return;
    self->mmap_threshold = size;
    self->trim_threshold = 2 * size;
    HPB_OWN_STEP(heap,
                 "Chunks of this size come and go, so the mmap threshold moves up to {units}, and "
                 "the trim threshold to twice that: {need}.",
                 .units = size, .need = self->trim_threshold);
}
