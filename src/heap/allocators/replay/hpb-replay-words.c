/* Says what the words that a user's allocator wrote seem to be. */
#include "hpb-replay.h"

/* Looks no further in a long call for the other tag of a block. */
#define STORES_AHEAD 16

static HpbRealWord raw_word(const HpbHeap *heap, int64_t address, int width, uint64_t value) {
    const HpbTranscript *transcript = heap->settings.transcript;
    bool points = width == transcript->traits.pointer &&
                  value - transcript->base <= (uint64_t)transcript->traits.limit;
    return (HpbRealWord){
        address, width, HPB_WORD_EMPTY,
        true,    value, .target = points ? (int64_t)(value - transcript->base) : HPB_NOWHERE};
}

static HpbRealWord read_word(const HpbHeap *heap, int64_t address, int width, HpbWordRole role) {
    uint64_t value;
    bool written = hpb_image_read(heap->allocator_state->image, address, width, &value);
    HpbRealWord word = raw_word(heap, address, width, value);
    word.written = written;
    word.role = role;
    return word;
}

static HpbRealWord as_tag(const HpbHeap *heap, HpbRealWord word, HpbWordRole role) {
    word.role = role;
    word.size = hpb_tag_size(hpb_replay_layout(heap), word.value);
    word.in_use = hpb_tag_in_use(hpb_replay_layout(heap), word.value);
    word.target = HPB_NOWHERE;
    return word;
}

static HpbRealWord as_link(const HpbHeap *heap, HpbRealWord word, int link) {
    const HpbLinkFormat *format = &hpb_replay_layout(heap)->links[link];
    int64_t target = hpb_link_target(format, word.address - format->place, word.value);
    word.role = HPB_WORD_LINK;
    word.link = link;
    if (word.target == HPB_NOWHERE && word.value && target >= 0 && target < heap->settings.size)
        word.target = target;
    return word;
}

/* Among what the allocator keeps, a word is a tag if it says "in use" and its block fits there. A
 * prologue or an epilogue may have no size at all. */
static bool find_kept_tag(const HpbHeap *heap, const HpbBlock *block, int64_t address,
                          HpbRealWord *word) {
    const HpbLabLayout *layout = hpb_replay_layout(heap);
    int64_t start = address - address % layout->width, after = start + layout->width,
            end = block->address + block->size;
    HpbRealWord raw = read_word(heap, start, layout->width, HPB_WORD_EMPTY);
    bool heads = (start + layout->header) % heap->settings.align == 0;
    *word = as_tag(heap, raw, HPB_WORD_FOOTER);
    if (!raw.written || !word->in_use || raw.target != HPB_NOWHERE || start < block->address ||
        after > end)
        return false;
    uint64_t tag;
    if (word->size > layout->width && after - word->size >= block->address &&
        hpb_replay_tag(heap, after - word->size, &tag) == word->size)
        return true;
    if (!word->size && (!raw.value || raw.value >= (uint64_t)heap->settings.align))
        return false;
    if (heads || (word->size &&
                  hpb_replay_tag(heap, start + word->size - layout->width, &tag) == word->size))
        word->role = HPB_WORD_SIZE;
    return !word->size || (word->role == HPB_WORD_SIZE && word->size <= end - start);
}

/* Finds the header, link or footer of `block` that holds `address`. */
static bool find_decoded(const HpbHeap *heap, const HpbBlock *block, int64_t address,
                         HpbRealWord *word) {
    const HpbLabLayout *layout = hpb_replay_layout(heap);
    int64_t footer = block->address + block->size - layout->width,
            payload = block->address + layout->header;
    if (!layout->header || block->state == HPB_BLOCK_NONE)
        return false;
    if (block->state == HPB_BLOCK_RESERVED)
        return find_kept_tag(heap, block, address, word);
    if (address < block->address + layout->width) {
        *word = read_word(heap, block->address, layout->width, HPB_WORD_HEADER);
        *word = word->written ? as_tag(heap, *word, HPB_WORD_SIZE) : *word;
        return true;
    }
    for (int i = 0; i < layout->n_links && block->state == HPB_BLOCK_FREE; i++) {
        int64_t start = payload + layout->links[i].place, end = start + layout->links[i].width;
        if (address >= start && address < end && end <= block->address + block->size) {
            *word = read_word(heap, start, layout->links[i].width, HPB_WORD_EMPTY);
            *word = word->written ? as_link(heap, *word, i) : *word;
            return true;
        }
    }
    *word = as_tag(heap, read_word(heap, footer, layout->width, HPB_WORD_EMPTY), HPB_WORD_FOOTER);
    return address >= footer && word->written &&
           (block->state == HPB_BLOCK_FREE
                ? word->size == block->size && footer >= payload
                : layout->used_footers && footer >= payload + block->requested);
}

/* Returns the size of the unexplained word at `address`, which is that of the store that wrote it.
 */
static int raw_width(const HpbHeap *heap, const HpbBlock *block, int64_t address) {
    const HpbLabTraits *traits = &heap->settings.transcript->traits;
    int64_t start = address - address % 8;
    HpbRealWord other;
    if (traits->pointer < 8 || !read_word(heap, start, 8, HPB_WORD_EMPTY).written)
        return hpb_real_word_width(traits);
    bool halved = hpb_image_is_halved(heap->allocator_state->image, start) ||
                  find_decoded(heap, block, start, &other) ||
                  find_decoded(heap, block, start + 7, &other);
    return halved ? 4 : 8;
}

static HpbRealWord as_head(const HpbHeap *heap, HpbRealWord word) {
    if (word.target == HPB_NOWHERE)
        word.target = hpb_replay_head_target(heap, word.width, word.value);
    return word;
}

static HpbRealWord word_in(const HpbHeap *heap, const HpbBlock *block, int64_t address) {
    HpbRealWord word;
    if (find_decoded(heap, block, address, &word))
        return word;
    int64_t width = raw_width(heap, block, address),
            start = MAX(address - address % width, block->address),
            end = MIN(address - address % width + width, block->address + block->size),
            index = start - block->address - heap->settings.header;
    if (block->state == HPB_BLOCK_RESERVED)
        return as_head(heap, read_word(heap, start, (int)(end - start), HPB_WORD_EMPTY));
    return read_word(heap, start, (int)(end - start),
                     block->state != HPB_BLOCK_NONE && index < 0 ? HPB_WORD_HEADER
                     : block->state != HPB_BLOCK_USED            ? HPB_WORD_EMPTY
                     : index < block->requested                  ? HPB_WORD_PAYLOAD
                                                                 : HPB_WORD_WASTE);
}

HpbRealWord hpb_real_word(const HpbSurvey *survey, int64_t address) {
    HpbBlock block = hpb_real_block(survey, address);
    return word_in(survey->heap, &block, address);
}

HpbRealWord hpb_real_word_in(const HpbSurvey *survey, const HpbBlock *block, int64_t address) {
    return word_in(survey->heap, block, address);
}

int64_t hpb_real_next_written(const HpbSurvey *survey, int64_t address, int64_t end) {
    return hpb_image_skip(survey->heap->allocator_state->image, address, end);
}

/* A word's value stands at its first byte. The program's own words are the engine's to give. */
HpbWord hpb_replay_word(const HpbHeap *heap, const HpbBlock *block, int64_t address) {
    HpbRealWord real = word_in(heap, block, address);
    HpbWord word = {block, real.role};
    if (real.role == HPB_WORD_PAYLOAD &&
        address - block->address - heap->settings.header >= block->requested)
        word.role = HPB_WORD_WASTE;
    if (address != real.address && (real.role == HPB_WORD_SIZE || real.role == HPB_WORD_LINK))
        word.role = HPB_WORD_HEADER;
    if (address == real.address && real.written)
        word.value = (HpbValue){.number = (int64_t)real.value, .kind = HPB_VALUE_INTEGER};
    return word;
}

/* Returns whether the tag at `address` gives `size`, or is about to. */
static bool tag_gives(const HpbHeap *heap, guint index, int64_t address, int64_t size) {
    const HpbTranscript *transcript = heap->settings.transcript;
    guint end = hpb_transcript_reply(transcript, heap->allocator_state->answered)->stores_end;
    uint64_t tag;
    for (guint i = index + 1; i < MIN(end, index + STORES_AHEAD); i++) {
        const HpbStore *later = &g_array_index(transcript->stores, HpbStore, i);
        if (later->kind == HPB_STORE_WORD && later->address == address &&
            hpb_tag_size(hpb_replay_layout(heap), later->value) == size)
            return true;
    }
    return hpb_replay_tag(heap, address, &tag) == size;
}

/* Returns which link of a block marked free lies at `word`, or -1. */
static int link_at(const HpbHeap *heap, const HpbRealWord *word) {
    const HpbLabLayout *layout = hpb_replay_layout(heap);
    for (int i = 0; i < layout->n_links; i++) {
        int64_t payload = word->address - layout->links[i].place, start = payload - layout->header;
        uint64_t tag;
        int64_t size = hpb_replay_tag(heap, start, &tag);
        if (word->width == layout->links[i].width && payload % heap->settings.align == 0 &&
            size >= word->address + word->width - start && size <= heap->settings.size - start &&
            !hpb_tag_in_use(layout, tag) &&
            raw_word(heap, start, layout->width, tag).target == HPB_NOWHERE)
            return i;
    }
    return -1;
}

/* A link that is no real pointer looks like a size, so its place is asked first. */
HpbRealWord hpb_real_store(const HpbHeap *heap, guint index) {
    const HpbStore *store = &g_array_index(heap->settings.transcript->stores, HpbStore, index);
    const HpbLabLayout *layout = hpb_replay_layout(heap);
    HpbRealWord word = raw_word(heap, store->address, (int)store->size, store->value);
    if (store->kind != HPB_STORE_WORD || !layout->header)
        return word;
    int link = link_at(heap, &word);
    bool by_pointer = link >= 0 && layout->links[link].bias < -HPB_LAB_PAGE;
    if (link >= 0 && (!by_pointer || !word.value || word.target != HPB_NOWHERE))
        return as_link(heap, word, link);
    int64_t size = hpb_tag_size(layout, word.value), after = word.address + word.width;
    if (word.target != HPB_NOWHERE || word.width != layout->width || !word.value ||
        size > heap->settings.size)
        return word;
    bool may_start = (word.address + layout->header) % heap->settings.align == 0,
         ends = size > word.width && tag_gives(heap, index, after - size, size),
         starts =
             size > word.width && tag_gives(heap, index, word.address + size - word.width, size);
    if (ends && !(may_start && starts))
        return as_tag(heap, word, HPB_WORD_FOOTER);
    if (!starts && as_head(heap, word).target != HPB_NOWHERE)
        return as_head(heap, word);
    bool at_an_end = word.address + layout->header >= heap->end || /* as an end mark must be */
                     (word.address + layout->header) % HPB_LAB_PAGE == 0;
    return may_start && !ends && (size || at_an_end) ? as_tag(heap, word, HPB_WORD_SIZE) : word;
}
