/* Chooses the words of a user's allocator that are worth showing. Those are the tags and links at
 * either end of a block, what it keeps outside its blocks, and what the call under way has written.
 * Words that are merely left over inside a block are passed over. */
#include "hpb-pieces.h"

#define MOST_FRESH 24     /* stores of this call that are kept in sight */
#define MOST_IN_BLOCK 40  /* pieces, after which a block's middle is passed over */
#define LONGEST_LEAD 4096 /* bytes */
#define EDGE_WORDS 4

typedef struct {
    const HpbSurvey *survey;
    HpbDamage damage;
    HpbSpan step;
    HpbRealWord fresh[MOST_FRESH];
    int n_fresh;
    GArray *pieces;
} Cutter;

const HpbStore *hpb_step_store(const HpbMoment *moment) {
    return moment->step.kind == HPB_STEP_STORE
               ? &g_array_index(moment->survey->settings->transcript->stores, HpbStore,
                                moment->step.key)
               : NULL;
}

HpbSpan hpb_step_span(const HpbMoment *moment) {
    const HpbStore *store = hpb_step_store(moment);
    return store && store->kind != HPB_STORE_GLOBAL && store->address >= 0
               ? (HpbSpan){store->address, store->size}
               : (HpbSpan){0};
}

guint hpb_stores_made(const HpbMoment *moment) {
    const HpbTranscript *transcript = moment->survey->settings->transcript;
    if (hpb_step_store(moment))
        return (guint)moment->step.key + 1;
    return transcript->replies->len
               ? hpb_transcript_reply(transcript, hpb_heap_replayed(moment->heap).answered)
                     ->stores_end
               : 0;
}

/* Where a payload lies wrongly, what it holds is beside the point. */
static bool is_misplaced(const HpbDamage *damage, int64_t address) {
    return (damage->kind == HPB_MISHAP_MISALIGNED || damage->kind == HPB_MISHAP_OUTSIDE ||
            damage->kind == HPB_MISHAP_OVERLAP) &&
           hpb_span_meets(damage->returned, address, address + 1);
}

/* Notes the words that this call has written, and not written over since. */
static void note_fresh(Cutter *cutter, const HpbMoment *moment) {
    const HpbTranscript *transcript = moment->survey->settings->transcript;
    const HpbStore *stores = (const HpbStore *)transcript->stores->data;
    guint end = hpb_stores_made(moment),
          first = hpb_transcript_first_store(transcript, hpb_heap_replayed(moment->heap).answered);
    for (guint i = end; i-- > first && end - i <= MOST_FRESH;) {
        bool stands = stores[i].kind == HPB_STORE_WORD && stores[i].address >= 0 &&
                      !is_misplaced(&cutter->damage, stores[i].address);
        for (guint later = i + 1; later < end && stands; later++)
            stands = stores[later].kind == HPB_STORE_GLOBAL ||
                     stores[later].kind == HPB_STORE_GROW ||
                     !hpb_span_meets((HpbSpan){stores[later].address, stores[later].size},
                                     stores[i].address, stores[i].address + stores[i].size);
        if (stands)
            cutter->fresh[cutter->n_fresh++] = hpb_real_store(moment->heap, i);
    }
}

static const HpbRealWord *fresh_at(const Cutter *cutter, int64_t address) {
    for (const HpbRealWord *word = cutter->fresh; word < cutter->fresh + cutter->n_fresh; word++)
        if (address >= word->address && address < word->address + word->width)
            return word;
    return NULL;
}

/* Returns the nearer of `next` and whichever end of a span first lies above `at`. */
static int64_t nearer(int64_t next, int64_t at, HpbSpan span) {
    int64_t edge = span.address > at ? span.address : span.address + span.size;
    return span.size && edge > at ? MIN(next, edge) : next;
}

/* Returns the first address above `at` that no piece may run across. */
static int64_t next_cut(const Cutter *cutter, const HpbBlock *block, int64_t at) {
    int64_t next = block->address + block->size;
    next = nearer(next, at, cutter->damage.harmed);
    next = nearer(next, at, cutter->damage.returned);
    next = nearer(next, at, cutter->damage.written);
    next = nearer(next, at, cutter->step);
    for (int i = 0; i < cutter->n_fresh; i++)
        next = nearer(next, at, (HpbSpan){cutter->fresh[i].address, cutter->fresh[i].width});
    return next;
}

static bool is_decoded(const HpbRealWord *word) {
    return word->role == HPB_WORD_SIZE || word->role == HPB_WORD_FOOTER ||
           word->role == HPB_WORD_LINK;
}

/* Returns the middle of a block, where no word is looked for. */
static HpbSpan middle_of(const Cutter *cutter, const HpbBlock *block) {
    const HpbLabTraits *traits = &cutter->survey->settings->transcript->traits;
    int64_t lead = traits->layout.header, trail = traits->layout.width,
            edge = (int64_t)EDGE_WORDS * traits->pointer;
    if (block->state == HPB_BLOCK_FREE && lead) {
        lead += edge;
    } else if (block->state != HPB_BLOCK_USED) {
        lead = lead && block->address % HPB_LAB_PAGE ? edge : LONGEST_LEAD;
        trail = block->state == HPB_BLOCK_NONE ? 0 : edge;
    }
    return (HpbSpan){block->address + lead, MAX(block->size - lead - trail, 0)};
}

/* In a free block, a pointer that is no known link may still be one. */
static bool matters(const Cutter *cutter, const HpbBlock *block, const HpbRealWord *word) {
    if (hpb_real_next_written(cutter->survey, word->address, word->address + 1) > word->address)
        return false; /* at most its end is left, and the rest has been a payload */
    if (is_decoded(word))
        return true;
    if (block->state == HPB_BLOCK_USED)
        return word->role == HPB_WORD_HEADER;
    const HpbLabLayout *layout = &cutter->survey->settings->transcript->traits.layout;
    int64_t index = word->address - block->address - layout->header;
    return block->state != HPB_BLOCK_FREE || !layout->header || index < 0 ||
           (word->target != HPB_NOWHERE && !layout->n_links);
}

static HpbPiece stretch_at(const Cutter *cutter, HpbPiece piece, HpbSpan middle) {
    const HpbBlock *block = &piece.block;
    int64_t at = piece.address, end = at + piece.size,
            payload = block->address + cutter->survey->settings->header;
    piece.kind = HPB_PIECE_STRETCH;
    if (block->state == HPB_BLOCK_USED) {
        end = nearer(end, at, (HpbSpan){payload, block->requested});
        piece.word.role = at < payload                      ? HPB_WORD_HEADER
                          : at < payload + block->requested ? HPB_WORD_PAYLOAD
                                                            : HPB_WORD_WASTE;
    } else {
        piece.word.role =
            hpb_span_meets(cutter->damage.returned, at, at + 1) ? HPB_WORD_PAYLOAD : HPB_WORD_EMPTY;
    }
    int64_t next = MIN(piece.word.address + piece.word.width, end);
    if (hpb_span_meets(middle, at, at + 1))
        next = MIN(middle.address + middle.size, end);
    else
        next = hpb_real_next_written(cutter->survey, next, end);
    piece.size = next - at;
    return piece;
}

static HpbPiece piece_at(const Cutter *cutter, const HpbBlock *block, int64_t at, HpbSpan middle) {
    HpbPiece piece = {HPB_PIECE_WORD,
                      at,
                      next_cut(cutter, block, at) - at,
                      *block,
                      hpb_real_word_in(cutter->survey, block, at),
                      .harmed = hpb_span_meets(cutter->damage.harmed, at, at + 1)};
    if (is_misplaced(&cutter->damage, at) && !is_decoded(&piece.word))
        return stretch_at(cutter, piece, middle);
    const HpbRealWord *fresh = fresh_at(cutter, at);
    bool agrees = fresh && is_decoded(&piece.word) && fresh->address == piece.word.address &&
                  fresh->width == piece.word.width;
    if (fresh && !agrees) {
        piece.word = *fresh;
        piece.loose = true;
    }
    bool wrong =
        piece.harmed && piece.word.written && cutter->damage.harmed.size <= piece.word.width;
    if (!fresh && !wrong &&
        (hpb_span_meets(middle, at, at + 1) || !matters(cutter, block, &piece.word)))
        return stretch_at(cutter, piece, middle);
    piece.size = MIN(piece.size, piece.word.address + piece.word.width - at);
    return piece;
}

static bool is_plain_zero(const HpbPiece *piece) {
    return piece->kind != HPB_PIECE_STRETCH && !piece->loose && !is_decoded(&piece->word) &&
           !piece->word.value;
}

static void add_piece(const Cutter *cutter, HpbPiece piece) {
    GArray *pieces = cutter->pieces;
    HpbPiece *last = piece.address > piece.block.address
                         ? &g_array_index(pieces, HpbPiece, pieces->len - 1)
                         : NULL;
    bool joins = last && next_cut(cutter, &piece.block, last->address) > piece.address;
    if (joins && last->kind == HPB_PIECE_STRETCH && piece.kind == HPB_PIECE_STRETCH &&
        last->word.role == piece.word.role) {
        last->size += piece.size;
    } else if (joins && is_plain_zero(last) && is_plain_zero(&piece)) {
        last->kind = HPB_PIECE_ZEROS;
        last->size += piece.size;
    } else {
        g_array_append_val(pieces, piece);
    }
}

static void cut_block(const Cutter *cutter, const HpbBlock *block) {
    HpbSpan middle = middle_of(cutter, block);
    guint first = cutter->pieces->len;
    int64_t end = block->address + block->size,
            trail = (int64_t)EDGE_WORDS * cutter->survey->settings->transcript->traits.pointer;
    for (int64_t at = block->address; at < end;) {
        if (cutter->pieces->len - first == MOST_IN_BLOCK)
            middle = (HpbSpan){at, MAX(end - trail - at, 0)};
        HpbPiece piece = piece_at(cutter, block, at, middle);
        add_piece(cutter, piece);
        at += piece.size;
    }
}

static Cutter cutter_of(const HpbMoment *moment) {
    Cutter cutter = {moment->survey, hpb_damage_of(moment->survey), hpb_step_span(moment),
                     .pieces = g_array_new(FALSE, FALSE, sizeof(HpbPiece))};
    if (cutter.damage.kind || hpb_step_store(moment))
        note_fresh(&cutter, moment);
    return cutter;
}

GArray *hpb_pieces(const HpbMoment *moment, int64_t from, int64_t to, guint most) {
    Cutter cutter = cutter_of(moment);
    g_autoptr(GArray) pieces = cutter.pieces;
    while (from < to && pieces->len <= most) {
        HpbBlock block = hpb_real_block(moment->survey, from);
        cut_block(&cutter, &block);
        if (block.state == HPB_BLOCK_NONE) /* its last stretch has no end */
            g_array_set_size(pieces, pieces->len - 1);
        from = block.address + block.size;
    }
    return pieces->len <= most ? g_steal_pointer(&pieces) : NULL;
}

HpbPiece hpb_piece_at(const HpbMoment *moment, int64_t address) {
    Cutter cutter = cutter_of(moment);
    g_autoptr(GArray) pieces = cutter.pieces;
    HpbBlock block = hpb_real_block(moment->survey, address);
    cut_block(&cutter, &block);
    guint index = pieces->len - 1;
    while (index && g_array_index(pieces, HpbPiece, index).address > address)
        index--;
    return g_array_index(pieces, HpbPiece, index);
}
