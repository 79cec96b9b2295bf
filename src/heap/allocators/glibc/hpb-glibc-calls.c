/* What malloc, calloc, memalign, realloc and free each do around the work that they share. */
#include "hpb-glibc.h"

#define TCACHE_CHUNK 0x290

/* Most calls begin with this, until it has succeeded once. */
static void make_tcache(HpbHeap *heap) {
    int64_t searched = 0;
    HPB_OWN_STEP(heap, "First the tcache needs a chunk of {need} for its own counts and heads.",
                 .need = TCACHE_CHUNK);
    HpbSlot chunk = hpb_glibc_search(heap, TCACHE_CHUNK, &searched);
    if (!chunk)
        return;
    hpb_set_state(heap, chunk, HPB_BLOCK_RESERVED);
    heap->allocator_state->has_tcache = true;
}

bool hpb_glibc_cache(HpbHeap *heap, HpbSlot chunk) {
    if (hpb_record(heap, chunk)->mapped)
        return false;
    if (G_UNLIKELY(!heap->allocator_state->has_tcache))
        make_tcache(heap);
    return hpb_glibc_try_caches(heap, chunk);
}

/* Cuts a chunk down to `need`, and frees the rest. */
static void free_tail(HpbHeap *heap, HpbSlot chunk, int64_t need) {
    HpbSlot tail = hpb_cut(heap, chunk, hpb_chunk_size(heap, chunk) - need, HPB_CARVE_HIGH);
    HPB_STEP(heap, HPB_STEP_SPLIT, HPB_SPAN(heap, chunk), .remainder = {HPB_SPAN(heap, tail)},
             .wording = HPB_WORDING("The chunk keeps {size}, and the {remainder.size} after that "
                                    "is freed."));
    hpb_glibc_free_spare(heap, tail);
}

/* Returns whether the request, with its size word and `extra`, passes 2^63. A search for that is
 * refused at once, without the consolidation that it would start with. */
static bool overflows(const HpbHeap *heap, int64_t extra) {
    return heap->result->request > INT64_MAX - extra - HPB_CHUNK_WORD + 1;
}

/* Asks for so much that an aligned chunk lies within it, with room for a chunk before that. */
static HpbSlot take_aligned(HpbHeap *heap, int64_t need, int64_t alignment, int64_t *searched) {
    int64_t padded = need + alignment + MIN_CHUNK + GRAIN;
    if (overflows(heap, padded - need))
        return HPB_NO_SLOT;
    HPB_OWN_STEP(heap, "To be sure of a pointer that {units} divides, the search is for {need}.",
                 .units = alignment, .need = padded);
    HpbSlot chunk = hpb_glibc_search(heap, padded, searched);
    if (!chunk)
        return HPB_NO_SLOT;
    int64_t lead = -hpb_payload(heap, chunk) & (alignment - 1);
    lead += lead && lead < MIN_CHUNK ? alignment : 0;
    if (hpb_record(heap, chunk)->mapped) {
        hpb_glibc_skip_lead(heap, chunk, lead);
        return chunk;
    }
    if (lead) {
        HpbSlot front = hpb_cut(heap, chunk, lead, HPB_CARVE_LOW);
        HPB_OWN_STEP(heap, "The {size} before the aligned chunk is freed.", HPB_SPAN(heap, front));
        hpb_glibc_free_spare(heap, front);
    }
    if (hpb_chunk_size(heap, chunk) > need + MIN_CHUNK)
        free_tail(heap, chunk, need);
    return chunk;
}

static void extend(HpbHeap *heap, HpbSlot chunk, HpbSlot above) {
    int64_t gained = hpb_chunk_size(heap, above);
    hpb_absorb(heap, chunk, above);
    HPB_OWN_STEP(heap,
                 "The chunk at {address} takes in the {units} that is free directly after it.",
                 HPB_EXTENT(heap, chunk), .units = gained);
}

/* Returns `chunk` if it can hold `need` where it is, or else one to move to, or none. */
static HpbSlot reallocate(HpbHeap *heap, HpbSlot chunk, int64_t need, int64_t *searched) {
    HpbSlot above = hpb_after(heap, chunk);
    int64_t lack = need - hpb_chunk_size(heap, chunk), room = hpb_chunk_size(heap, above);
    bool at_top = above == hpb_top_chunk(heap);
    if (lack > 0 && at_top && room >= lack + MIN_CHUNK) {
        hpb_stretch(heap, above, -lack);
        hpb_record(heap, above)->address += lack;
        hpb_stretch(heap, chunk, lack);
        HPB_OWN_STEP(heap, "The chunk at {address} borders the top chunk, and takes {units} of it.",
                     HPB_EXTENT(heap, chunk), .units = lack);
    } else if (lack > 0 && !at_top && hpb_record(heap, above)->listed && room >= lack) {
        hpb_bin_remove(heap, above);
        extend(heap, chunk, above);
    } else if (lack > 0) {
        HPB_OWN_STEP(heap,
                     "Too little is free after the chunk at {address}, so realloc searches for "
                     "{need}, passing the tcache by.",
                     HPB_EXTENT(heap, chunk), .need = need);
        HpbSlot found = overflows(heap, 0) ? HPB_NO_SLOT : hpb_glibc_search(heap, need, searched);
        if (!found || found != hpb_after(heap, chunk))
            return found;
        extend(heap, chunk, found);
    }
    if (hpb_chunk_size(heap, chunk) >= need + MIN_CHUNK)
        free_tail(heap, chunk, need);
    heap->result->outcome = N_("It stays where it was.");
    return chunk;
}

HpbSlot hpb_glibc_take(HpbHeap *heap, int64_t need, int64_t *searched) {
    const HpbOp *op = heap->op;
    HpbSlot old = hpb_target(heap, heap->pins[HPB_PIN_OLD]);
    need = MIN(need, HPB_MAX_ADDRESS / 2); /* fails as surely, and leaves room to add to it */
    if (old && hpb_record(heap, old)->mapped) {
        HpbSlot chunk = hpb_glibc_remap(heap, old, need);
        if (chunk)
            return chunk;
        old = HPB_NO_SLOT;
    }
    if (G_UNLIKELY(INT64_C(1) << op->boundary > GRAIN))
        return take_aligned(heap, need, INT64_C(1) << MIN(op->boundary, 60), searched);
    if (G_UNLIKELY(!heap->allocator_state->has_tcache))
        make_tcache(heap);
    if (old)
        return reallocate(heap, old, need, searched);
    if (need <= LARGEST_TCACHED && hpb_bin(heap, hpb_tcache_bin(need))->first) {
        if (!op->zeroed && op->kind != HPB_OP_CALLOC) {
            ++*searched;
            return hpb_glibc_take_tcached(heap, need);
        }
        HPB_OWN_STEP(heap, "The tcache holds a chunk of {need}, but calloc never looks there.",
                     .need = need);
    }
    return hpb_glibc_search(heap, need, searched);
}
