/* Infers how an allocator lays out its blocks, from the words that it wrote around them. */
#include "hpb-image.h"
#include "hpb-real-tags.h"

#include <stdlib.h>

#define MOST_BLOCKS 32
#define LONGEST_HEADER 32
#define MOST_UNCOUNTED 48
#define MOST_SHIFT 3
#define FURTHEST_LINK 24

typedef struct {
    int64_t payload, request;
    bool freed;
} Sample;

typedef struct {
    const HpbTranscript *run;
    HpbImage *full, *holed;     /* before the first free, and after the last */
    Sample blocks[MOST_BLOCKS]; /* in address order */
    int count, n_freed;
} Probe;

static int by_payload(const void *a, const void *b) {
    int64_t left = ((const Sample *)a)->payload, right = ((const Sample *)b)->payload;
    return (left > right) - (left < right);
}

/* The call that a mishap ends is left out. */
static void replay(Probe *probe) {
    const HpbTranscript *run = probe->run;
    for (guint number = 0; number + (run->mishap.kind != 0) < run->replies->len; number++) {
        HpbCall call = hpb_transcript_call(run, number);
        const HpbReply *reply = hpb_transcript_reply(run, number);
        if (call.kind == HPB_CALL_FREE && !probe->full)
            probe->full = hpb_image_copy(probe->holed);
        for (guint i = hpb_transcript_first_store(run, number); i < reply->stores_end; i++)
            hpb_image_store(probe->holed, run, i);
        if (call.kind == HPB_CALL_FREE) {
            probe->blocks[call.block].freed = true;
            probe->n_freed++;
        } else if (number) {
            g_assert(call.block == (uint32_t)probe->count && probe->count < MOST_BLOCKS);
            probe->blocks[probe->count++] = (Sample){reply->payload, (int64_t)call.size};
            hpb_image_forget(probe->holed, reply->payload, (int64_t)call.size);
        }
    }
    if (!probe->full)
        probe->full = hpb_image_copy(probe->holed);
    qsort(probe->blocks, probe->count, sizeof(Sample), by_payload);
}

static uint64_t header_of(const HpbImage *image, const HpbLabLayout *layout, const Sample *block) {
    uint64_t tag;
    hpb_image_read(image, block->payload - layout->header, layout->width, &tag);
    return tag;
}

/* Returns how many blocks end where the next begins; 0 if any is too small or too large. */
static int score(const Probe *probe, const HpbLabLayout *layout) {
    int abutting = 0;
    for (int i = 0; i < probe->count; i++) {
        const Sample *block = &probe->blocks[i];
        int64_t size = hpb_tag_size(layout, header_of(probe->full, layout, block)),
                room = i + 1 < probe->count ? block[1].payload - block->payload : INT64_MAX;
        if (size < block->request + layout->header || size > room)
            return 0;
        abutting += size == room;
    }
    return abutting;
}

static int width_stored_at(const HpbTranscript *run, int64_t address) {
    int width = 4;
    for (guint i = 0; i < run->stores->len; i++) {
        const HpbStore *store = &g_array_index(run->stores, HpbStore, i);
        if (store->kind == HPB_STORE_WORD && store->address == address)
            width = store->size == 8 ? 8 : 4;
    }
    return width;
}

/* Flags lie under the alignment, or in bits that no size reaches. */
static HpbLabLayout infer_size(const Probe *probe) {
    HpbLabLayout best = {.flag = -1}, each = best;
    uint64_t grain = CLAMP(probe->run->traits.align, 4, 16);
    int most = MAX(probe->count / 2 - 1, 1);
    for (each.header = 4; each.header <= LONGEST_HEADER; each.header += 4) {
        each.width = width_stored_at(probe->run, probe->blocks[1].payload - each.header);
        each.mask = ((UINT64_C(1) << (each.width == 8 ? 48 : 30)) - 1) & -grain;
        for (each.shift = 0; each.shift <= MOST_SHIFT && each.width <= each.header; each.shift++) {
            for (each.uncounted = 0; each.uncounted <= MOST_UNCOUNTED; each.uncounted += 4) {
                int abutting = score(probe, &each);
                best = abutting > most ? each : best;
                most = MAX(most, abutting);
            }
        }
    }
    return best;
}

static void infer_flag(const Probe *probe, HpbLabLayout *layout) {
    uint64_t changed = probe->n_freed ? ~(layout->mask << layout->shift) : 0, freed = 0;
    for (const Sample *block = probe->blocks; block < probe->blocks + probe->count; block++) {
        if (block->freed) {
            freed = header_of(probe->holed, layout, block);
            changed &= freed ^ header_of(probe->full, layout, block);
        }
    }
    if (changed) {
        layout->flag = __builtin_ctzll(changed);
        layout->flag_means_free = freed >> layout->flag & 1;
    }
}

static bool have_footers(const Probe *probe, const HpbLabLayout *layout) {
    int found = 0;
    for (const Sample *block = probe->blocks; block < probe->blocks + probe->count; block++) {
        int64_t size = hpb_tag_size(layout, header_of(probe->full, layout, block));
        uint64_t tag;
        hpb_image_read(probe->full, block->payload - layout->header + size - layout->width,
                       layout->width, &tag);
        found += hpb_tag_size(layout, tag) == size;
    }
    return found > probe->count / 2;
}

static bool follow(const Probe *probe, const HpbLinkFormat *link, int64_t *payload) {
    uint64_t value;
    if (!hpb_image_read(probe->holed, *payload + link->place, link->width, &value) || !value)
        return false;
    *payload = hpb_link_target(link, *payload, value);
    return *payload >= 0 && *payload < probe->run->traits.limit;
}

/* Returns how many freed blocks another leads to. */
static int count_reached(const Probe *probe, const HpbLinkFormat *link) {
    uint32_t reached = 0;
    for (int i = 0; i < probe->count; i++) {
        int64_t target = probe->blocks[i].payload;
        if (!probe->blocks[i].freed || !follow(probe, link, &target))
            continue;
        for (int j = 0; j < probe->count; j++)
            reached |=
                (uint32_t)(j != i && probe->blocks[j].freed && probe->blocks[j].payload == target)
                << j;
    }
    return __builtin_popcount(reached);
}

/* Tries each bias that would make one freed block lead to another. The blocks lie unevenly, so only
 * the right one suits nearly all. */
static bool infer_bias(const Probe *probe, HpbLinkFormat *link) {
    for (int pair = 0; pair < probe->count * probe->count; pair++) {
        const Sample *from = &probe->blocks[pair / probe->count],
                     *to = &probe->blocks[pair % probe->count];
        uint64_t value;
        if (!from->freed || !to->freed ||
            !hpb_image_read(probe->holed, from->payload + link->place, link->width, &value))
            continue;
        link->bias = 0;
        link->bias = (int64_t)((uint64_t)to->payload -
                               (uint64_t)hpb_link_target(link, from->payload, value));
        if (count_reached(probe, link) >= MAX(probe->n_freed - 2, 3))
            return true;
    }
    return false;
}

static bool infer_link(const Probe *probe, int place, HpbLinkFormat *link) {
    const Sample *freed = probe->blocks;
    while (!freed->freed)
        freed++;
    int width = width_stored_at(probe->run, freed->payload + place);
    *link = (HpbLinkFormat){place, width};
    if (infer_bias(probe, link))
        return true;
    link->relative = true;
    return infer_bias(probe, link);
}

/* Returns whether a variable, or a word under all the blocks, was last seen to lead to the block at
 * which `link` ends. */
static bool end_is_held(const Probe *probe, const HpbLinkFormat *link) {
    const HpbTranscript *run = probe->run;
    int64_t end = 0;
    for (int i = 0; i < probe->count; i++)
        end = probe->blocks[i].freed ? probe->blocks[i].payload : end;
    for (int64_t next = end, hops = 0; follow(probe, link, &next); end = next)
        if (++hops > MOST_BLOCKS)
            return false;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (guint i = run->stores->len; i-- > 0;) {
        HpbStore *store = &g_array_index(run->stores, HpbStore, i);
        bool is_root = store->kind == HPB_STORE_GLOBAL ||
                       (store->kind == HPB_STORE_WORD && store->address < probe->blocks[0].payload);
        if (is_root && g_hash_table_add(seen, &store->address) &&
            (store->value - run->base == (uint64_t)end ||
             (!link->relative && hpb_link_target(link, 0, store->value) == end)))
            return true;
    }
    return false;
}

/* Of two links, the one that ends at the list's head leads back. */
static void infer_links(const Probe *probe, HpbLabLayout *layout) {
    for (int place = layout->width - layout->header;
         probe->n_freed && place <= FURTHEST_LINK && layout->n_links < HPB_MOST_LINKS; place += 4) {
        HpbLinkFormat link;
        if (infer_link(probe, place, &link)) {
            layout->links[layout->n_links++] = link;
            place += link.width - 4;
        }
    }
    layout->first_is_next = layout->n_links == 1;
    if (layout->n_links < 2)
        return;
    HpbLinkFormat first = layout->links[0];
    bool first_leads_back = end_is_held(probe, &first);
    layout->first_is_next = first_leads_back != end_is_held(probe, &layout->links[1]);
    if (layout->first_is_next && first_leads_back) {
        layout->links[0] = layout->links[1];
        layout->links[1] = first;
    }
}

HpbLabLayout hpb_infer_layout(const HpbTranscript *probe) {
    Probe seen = {probe, .holed = hpb_image_new()};
    replay(&seen);
    HpbLabLayout layout = infer_size(&seen);
    if (layout.header) {
        infer_flag(&seen, &layout);
        layout.used_footers = have_footers(&seen, &layout);
        infer_links(&seen, &layout);
    }
    hpb_image_free(seen.full);
    hpb_image_free(seen.holed);
    return layout;
}
