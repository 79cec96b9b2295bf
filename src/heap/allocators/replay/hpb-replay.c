/* The allocator that answers each call as a user's allocator once did, store by store. */
#include "hpb-replay.h"

#define LARGEST_GUESS (INT64_C(1) << 40)

HpbReplayed hpb_heap_replayed(const HpbHeap *heap) {
    const HpbAllocatorState *self = heap->allocator_state;
    return (HpbReplayed){self->answered, self->unanswered, self->footers_misfit,
                         self->headers_misfit};
}

static HpbLineage *lineage(const HpbHeap *heap, HpbSlot block) {
    GArray *lineages = heap->allocator_state->lineages;
    if (block >= lineages->len)
        g_array_set_size(lineages, block + 1);
    return &g_array_index(lineages, HpbLineage, block);
}

static void note_footprint(HpbHeap *heap, int64_t change, int64_t end) {
    heap->allocator_state->footprint += change;
    heap->peak_footprint = MAX(heap->peak_footprint, heap->allocator_state->footprint);
    heap->end = MAX(heap->end, end);
}

/* A segment is all there from the start, so the heap is as much of it as has been handed out. */
static void reach_up_to(HpbHeap *heap, int64_t end) {
    if (heap->settings.transcript->traits.supply == HPB_SUPPLY_SEGMENT && end > heap->end)
        note_footprint(heap, end - heap->end, end);
}

static void make_stores(HpbHeap *heap, guint call) {
    const HpbTranscript *transcript = heap->settings.transcript;
    for (guint i = hpb_transcript_first_store(transcript, call);
         i < hpb_transcript_reply(transcript, call)->stores_end; i++) {
        const HpbStore *store = &g_array_index(transcript->stores, HpbStore, i);
        hpb_image_store(heap->allocator_state->image, transcript, i);
        if (store->kind == HPB_STORE_GROW) {
            note_footprint(heap, store->size, store->address + store->size);
            if (heap->result)
                heap->result->grown += store->size;
        } else if (store->kind == HPB_STORE_UNMAP) {
            note_footprint(heap, -(int64_t)store->size, 0);
        }
        bool shown = store->kind != HPB_STORE_GLOBAL && store->address >= 0 &&
                     store->address + store->size <= heap->end;
        HPB_STEP(heap, HPB_STEP_STORE, .address = shown ? store->address : 0,
                 .size = shown ? store->size : 0, .key = i);
    }
}

static void init(HpbHeap *heap) {
    HpbAllocatorState *self = heap->allocator_state;
    self->image = hpb_image_new();
    self->lineages = g_array_new(FALSE, TRUE, sizeof(HpbLineage));
    self->unanswered = g_array_new(FALSE, FALSE, sizeof(HpbCall));
    if (hpb_transcript_ref(heap->settings.transcript)->replies->len)
        make_stores(heap, 0);
}

static void unshare_state(HpbHeap *copy) {
    HpbAllocatorState *self = copy->allocator_state;
    hpb_transcript_ref(copy->settings.transcript);
    self->image = hpb_image_copy(self->image);
    self->lineages = g_array_copy(self->lineages);
    self->unanswered = g_array_copy(self->unanswered);
}

static void clear(HpbHeap *heap) {
    hpb_image_free(heap->allocator_state->image);
    g_array_unref(heap->allocator_state->lineages);
    g_array_unref(heap->allocator_state->unanswered);
    hpb_transcript_unref(heap->settings.transcript);
}

static size_t bytes(const HpbHeap *heap) {
    const HpbAllocatorState *self = heap->allocator_state;
    return hpb_image_bytes(self->image) + self->lineages->len * sizeof(HpbLineage) +
           self->unanswered->len * sizeof(HpbCall);
}

static HpbSlot harmed_block(const HpbHeap *heap, const HpbMishap *mishap) {
    if (!hpb_mishap_harms_block(mishap->kind))
        return HPB_NO_SLOT;
    HPB_FOR_BLOCKS(heap, block)
        if (lineage(heap, block)->number == mishap->block)
            return block;
    return HPB_NO_SLOT;
}

static void stop(HpbHeap *heap) {
    const HpbMishap *mishap = &heap->settings.transcript->mishap;
    HpbSlot harmed = harmed_block(heap, mishap);
    HpbName name = HPB_NAME_NONE;
    for (HpbName each = heap->n_names; harmed && each-- > HPB_NAME_ROOT + 1;)
        name = hpb_target(heap, heap->names[each]) == harmed ? each : name;
    heap->stopped = true;
    hpb_refuse(heap, HPB_CAUSE_MISHAP, name, 0, 0);
}

/* A request that goes wrong returns nothing, but may have marked a block for itself. */
static int64_t block_marked_by(HpbHeap *heap, guint call, int64_t request) {
    const HpbTranscript *transcript = heap->settings.transcript;
    const HpbLabLayout *layout = hpb_replay_layout(heap);
    for (guint i = hpb_transcript_first_store(transcript, call);
         i < hpb_transcript_reply(transcript, call)->stores_end; i++) {
        const HpbStore *store = &g_array_index(transcript->stores, HpbStore, i);
        int64_t size = hpb_tag_size(layout, store->value);
        if (store->kind == HPB_STORE_WORD && store->size == (uint32_t)layout->width &&
            (store->address + layout->header) % heap->settings.align == 0 &&
            hpb_tag_in_use(layout, store->value) && size >= request + layout->header &&
            !hpb_used_at(heap, store->address))
            return store->address;
    }
    return HPB_NOWHERE;
}

/* Replays `call` and returns its reply. Returns NULL if the transcript does not have it, or if it
 * goes wrong, which stops the heap. */
static const HpbReply *ask(HpbHeap *heap, HpbCall call) {
    HpbAllocatorState *self = heap->allocator_state;
    const HpbTranscript *transcript = heap->settings.transcript;
    guint last = hpb_transcript_last(transcript), number = self->answered + 1;
    if (transcript->mishap.kind && !last) {
        stop(heap);
        return NULL;
    }
    if (self->unanswered->len || number > last ||
        memcmp(&call, &g_array_index(transcript->calls, HpbCall, number - 1), sizeof call) != 0) {
        g_array_append_val(self->unanswered, call);
        return NULL;
    }
    const HpbReply *reply = hpb_transcript_reply(transcript, ++self->answered);
    if (reply->payload >= 0) {
        self->subject.address = reply->payload - heap->settings.header;
        reach_up_to(heap, reply->payload + (int64_t)(call.count * call.size));
    } else if (call.kind != HPB_CALL_FREE) {
        self->subject.address = block_marked_by(heap, number, self->subject.requested);
    }
    make_stores(heap, number);
    if (transcript->mishap.kind && number == last)
        stop(heap);
    return heap->stopped ? NULL : reply;
}

/* Courses differ on requests for nothing, which only traces make, so one byte is asked instead. */
static HpbCall call_for(HpbHeap *heap, HpbSlot old) {
    const HpbOp *op = heap->op;
    uint64_t size = (uint64_t)MAX(heap->result->request, 1);
    if (old)
        return (HpbCall){HPB_CALL_REALLOC, lineage(heap, old)->number, 1, size};
    HpbCall call = {HPB_CALL_MALLOC, heap->allocator_state->n_numbers++, 1, size};
    if (op->kind == HPB_OP_CALLOC || op->zeroed)
        call.kind = HPB_CALL_CALLOC;
    if (op->kind == HPB_OP_CALLOC && !op->has_paths && op->place_name == HPB_NAME_NONE &&
        op->place > 0 && size % op->place == 0) {
        call.count = op->place;
        call.size = size / op->place;
    }
    return call;
}

/* A header is believed only so far as it keeps a block off its neighbours. A payload that runs over
 * a real header is the allocator's mistake, and is cut short there. Where no header was written,
 * the mistake is in the layout. */
static int64_t fitted_size(HpbHeap *heap, HpbSpan block, int64_t request, int64_t end,
                           bool has_header) {
    HpbAllocatorState *self = heap->allocator_state;
    int64_t least = heap->settings.header + MAX(request, 1), room = end - block.address,
            size = MAX(MIN(block.size, room), least);
    if (has_header && room > heap->settings.header)
        size = MIN(size, room);
    self->headers_misfit |= block.address < 0 || size > room;
    self->footers_misfit |= size < least + heap->settings.footer;
    return size;
}

/* Makes the record of a block that the allocator has returned, or reshapes `old` if it is that. */
static HpbSlot place(HpbHeap *heap, int64_t address, int64_t request, HpbSlot old) {
    HpbSlot under = hpb_used_up_to(heap, address), above = hpb_after(heap, under);
    HpbSlot low = under && under == old ? hpb_record(heap, old)->before : under,
            high = above && above == old ? hpb_after(heap, old) : above;
    uint64_t tag;
    int64_t size = heap->settings.header ? hpb_replay_tag(heap, address, &tag) : 0;
    bool has_header = size && size <= heap->settings.size - address;
    if (has_header)
        reach_up_to(heap, address + size);
    if (low && hpb_end(heap, low) > address) {
        HpbSpan span = {HPB_SPAN(heap, low)};
        hpb_stretch(heap, low,
                    fitted_size(heap, span, hpb_record(heap, low)->requested, address, has_header) -
                        span.size);
    }
    size = fitted_size(heap, (HpbSpan){address, size}, request,
                       high ? hpb_address(heap, high) : heap->end, has_header);
    if (!old || hpb_address(heap, old) != address)
        return hpb_insert(heap, address, size, above);
    hpb_stretch(heap, old, size - hpb_size(heap, old));
    return old;
}

static HpbSlot take(HpbHeap *heap, int64_t need, int64_t *searched) {
    HpbAllocatorState *self = heap->allocator_state;
    HpbSlot old = hpb_target(heap, heap->pins[HPB_PIN_OLD]), block;
    HpbCall call = call_for(heap, old);
    int64_t request = heap->result->request;
    self->subject = (HpbBlock){HPB_NOWHERE, .requested = request, .id = heap->last_id};
    const HpbReply *reply = ask(heap, call);
    if (heap->stopped)
        return HPB_NO_SLOT;
    if (reply) {
        hpb_image_forget(self->image, reply->payload, MAX(request, 1));
        block = place(heap, reply->payload - heap->settings.header, request, old);
    } else {
        block = hpb_append(heap, heap->end, MIN(need + 1, LARGEST_GUESS), HPB_BLOCK_FREE);
    }
    if (block != old) {
        *lineage(heap, block) = (HpbLineage){call.block, heap->last_id};
        self->moved = old;
    }
    self->subject.id = 0;
    return block;
}

/* A payload that was cut short at a header shows whole once that block has gone. */
static void uncut(HpbHeap *heap, HpbSlot block) {
    HpbSlot above = hpb_after(heap, block);
    int64_t end = MIN(hpb_payload(heap, block) + hpb_record(heap, block)->requested,
                      above ? hpb_address(heap, above) : heap->end);
    if (end > hpb_end(heap, block))
        hpb_stretch(heap, block, end - hpb_end(heap, block));
}

static void give_back(HpbHeap *heap, HpbSlot block) {
    HpbAllocatorState *self = heap->allocator_state;
    HpbLineage freed = *lineage(heap, block);
    int64_t address = hpb_address(heap, block);
    HpbSlot below = hpb_record(heap, block)->before;
    hpb_remove(heap, block);
    if (below)
        uncut(heap, below);
    if (block != self->moved) {
        self->subject = (HpbBlock){address, .requested = heap->result->request, .id = freed.id};
        ask(heap, (HpbCall){HPB_CALL_FREE, freed.number, 1, 0});
    }
    if (!heap->stopped)
        self->subject.id = 0;
    self->moved = HPB_NO_SLOT;
}

static HpbSlot next_free(const HpbHeap *heap, HpbSlot block) { return HPB_NO_SLOT; }

static int64_t largest(const HpbHeap *heap) {
    HpbMetrics metrics = {0};
    hpb_replay_measure(heap, &metrics);
    return metrics.largest_free;
}

const HpbAllocatorClass hpb_replay_allocator = {
    .about.algorithm = {.name = "own", .label = N_("Your allocator"), .ignores = ~UINT64_C(0)},
    .about.own_layout = true,
    .state = {sizeof(HpbAllocatorState), init, unshare_state, clear, bytes},
    .take = take,
    .give_back = give_back,
    .next_free = next_free,
    .largest = largest,
    .survey = hpb_replay_survey,
    .measure = hpb_replay_measure,
    .word = hpb_replay_word,
};
