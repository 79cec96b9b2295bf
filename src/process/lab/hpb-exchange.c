/* The allocator could write anywhere in the shared memory, so nothing is believed unchecked. */
#include "hpb-exchange.h"

#include "hpb-error.h"

#include <glib/gi18n.h>

#define FAILED_CALL_STORES 200 /* an endless loop may have made millions */

static const char *at(const HpbRemains *r, uint64_t place) {
    return (const char *)r->exchange + place;
}

static bool head_is_whole(const HpbRemains *r) {
    const HpbExchange *e = r->exchange;
    return e->magic == HPB_EXCHANGE_MAGIC && e->last_magic == HPB_EXCHANGE_MAGIC &&
           memcmp(&e->orders, &r->orders, sizeof r->orders) == 0 && e->call <= r->orders.n_calls &&
           e->phase <= HPB_DRIVER_DONE && e->mishap.kind < HPB_N_MISHAP_KINDS &&
           e->mishap.block <= r->orders.n_blocks && e->n_stores <= r->orders.most_stores &&
           e->n_data <= r->orders.most_data && e->n_frames <= HPB_MOST_FRAMES &&
           e->n_looped <= HPB_MOST_FRAMES && e->footprint <= r->orders.limit &&
           e->peak_requested <= r->orders.limit;
}

static bool fits(const HpbRemains *r, uint64_t address, uint64_t size) {
    return size <= r->orders.limit && address <= r->orders.limit - size;
}

static bool store_is_whole(const HpbRemains *r, const HpbStore *store) {
    bool in_heap = store->size && fits(r, (uint64_t)store->address, store->size);
    switch ((HpbStoreKind)MIN(store->kind, HPB_N_STORE_KINDS)) {
    case HPB_STORE_WORD:
        return in_heap && store->size <= 8;
    case HPB_STORE_GLOBAL:
        return store->size && store->size <= 8;
    case HPB_STORE_BYTES:
        return in_heap && (store->size > HPB_MOST_BYTES_KEPT ||
                           (store->size <= r->exchange->n_data &&
                            store->value <= r->exchange->n_data - store->size));
    case HPB_STORE_COPY:
        return in_heap && store->value < r->orders.limit;
    case HPB_STORE_GROW:
    case HPB_STORE_UNMAP:
        return in_heap;
    case HPB_N_STORE_KINDS:
        break;
    }
    return false;
}

/* Adds the reply to the next call, with its stores. Returns false if they make no sense. */
static bool add_reply(HpbTranscript *t, const HpbRemains *r, HpbReply reply, uint32_t first) {
    const HpbStore *stores = (const HpbStore *)at(r, r->orders.stores_at);
    HpbCall call = hpb_transcript_call(t, t->replies->len);
    if (reply.stores_end < first || reply.stores_end > r->exchange->n_stores ||
        (reply.payload != -1 && !fits(r, (uint64_t)reply.payload, call.count * call.size)))
        return false;
    for (uint32_t i = first; i < reply.stores_end; i++) {
        HpbStore store = stores[i];
        if (!store_is_whole(r, &store))
            return false;
        store.site = hpb_binary_site(r->binary, store.site);
        store.caller = hpb_binary_site(r->binary, store.caller);
        if (store.kind != HPB_STORE_GLOBAL || hpb_transcript_global(t, (uint64_t)store.address))
            g_array_append_val(t->stores, store);
    }
    reply.stores_end = t->stores->len;
    g_array_append_val(t->replies, reply);
    return true;
}

/* Of a failed call's stores, the last are kept only if they are few, or one of them is to blame. */
static bool add_replies(HpbTranscript *t, const HpbRemains *r) {
    const HpbReply *replies = (const HpbReply *)at(r, r->orders.replies_at);
    const HpbExchange *e = r->exchange;
    bool checked = r->orders.task == HPB_TASK_CHECK;
    uint32_t first = 0;
    for (uint32_t i = 0; i <= e->call; i++) {
        HpbCall call = hpb_transcript_call(t, i);
        HpbReply reply = checked ? replies[i] : (HpbReply){-1};
        if (i == e->call && t->mishap.kind)
            reply = (HpbReply){-1, t->mishap.kind == HPB_MISHAP_CLOBBERED
                                       ? e->n_stores
                                       : MIN(e->n_stores, first + FAILED_CALL_STORES)};
        else if (checked && reply.payload == -1 && call.count && call.size)
            return false;
        if (!add_reply(t, r, reply, first))
            return false;
        first = reply.stores_end;
    }
    g_byte_array_append(t->data, (const guint8 *)at(r, r->orders.data_at), e->n_data);
    return true;
}

/* Of an endless loop, the first line is blamed, and of an endless recursion the call. */
static void blame_frames(HpbTranscript *t, const HpbRemains *r) {
    const HpbExchange *e = r->exchange;
    uint32_t sites[HPB_MOST_FRAMES], count = 0, first = 0;
    for (uint32_t i = 0; i < e->n_frames; i++)
        if ((sites[count] = hpb_binary_site(r->binary, e->frames[i])))
            count++;
    if (t->mishap.kind == HPB_MISHAP_RECURSION && count) {
        for (uint32_t i = first = count - 1; i > count / 2; i--)
            first = sites[i] < sites[first] ? i : first;
        count = first + 1;
    }
    for (uint32_t i = first; i < count && i - first < HPB_MOST_BLAMED; i++)
        t->blamed[i - first] = sites[i];
    const char *word = hpb_mishap_word(t->mishap.kind);
    bool hangs = g_str_equal(word, "hang");
    for (uint32_t i = 0; hangs && i < e->n_looped; i++) {
        uint32_t site = hpb_binary_site(r->binary, e->looped[i]);
        const HpbSite *line = hpb_transcript_site(t, site),
                      *known = hpb_transcript_site(t, t->blamed[0]);
        if (line && (!known || (line->function == known->function && line->line < known->line)))
            t->blamed[0] = site;
    }
    if (!t->blamed[0] && (hangs || g_str_equal(word, "crash") || g_str_equal(word, "exit")))
        t->blamed[0] = hpb_binary_site(r->binary, e->last_code);
}

static bool covers(const HpbStore *store, int64_t address) {
    return store->kind != HPB_STORE_GLOBAL && store->kind != HPB_STORE_GROW &&
           (uint64_t)(address - store->address) < store->size;
}

/* Follows a wrong byte of realloc's or calloc's result back through the call's stores. To blame is
 * the one that put it there; or the copy, if that fetched it from the wrong place or stopped short.
 */
static void blame_contents(HpbTranscript *t) {
    guint last = hpb_transcript_last(t);
    int64_t address = t->mishap.address, payload = t->mishap.number;
    const HpbStore *blamed = NULL;
    for (guint i = t->stores->len; i-- > hpb_transcript_first_store(t, last);) {
        const HpbStore *store = &g_array_index(t->stores, HpbStore, i);
        if (covers(store, address)) {
            blamed = store;
            if (store->kind != HPB_STORE_COPY)
                break;
            address += (int64_t)store->value - store->address;
        } else if (!blamed && covers(store, payload)) {
            blamed = store;
        }
    }
    if (blamed) {
        t->blamed[0] = blamed->site;
        t->blamed[1] = blamed->caller;
    }
}

static HpbMishap mishap_of(const HpbRemains *r) {
    const HpbExchange *e = r->exchange;
    if (e->mishap.kind && (e->mishap.kind != HPB_MISHAP_LOOPS || !r->verdict.kind))
        return e->mishap;
    return e->phase == HPB_DRIVER_DONE ? (HpbMishap){0} : r->verdict.kind ? r->verdict : r->ending;
}

/* Nothing that the run left can be believed, not even how far it came. */
static void note_wreck(HpbTranscript *t) {
    t->mishap = (HpbMishap){HPB_MISHAP_WRECKS};
    g_array_set_size(t->stores, 0);
    g_array_append_vals(g_array_set_size(t->replies, 0), &(HpbReply){-1}, 1);
}

/* An endless loop may fill the log, which matters only if that was done before. */
static bool log_fell_short(const HpbTranscript *t, const HpbRemains *r) {
    const HpbExchange *e = r->exchange;
    const HpbReply *replies = (const HpbReply *)at(r, r->orders.replies_at);
    return e->log_is_full &&
           (!t->mishap.kind || (e->call && replies[e->call - 1].stores_end == e->n_stores));
}

HpbTranscript *hpb_exchange_read(const HpbLab *lab, GArray *calls, const HpbRemains *remains,
                                 GError **error) {
    const HpbExchange *e = remains->exchange;
    g_autoptr(HpbTranscript) t = hpb_transcript_new(&lab->traits);
    g_array_unref(t->calls);
    t->calls = g_array_ref(calls);
    t->source = g_ref_string_acquire(lab->source);
    t->sites = g_array_ref(remains->binary->sites);
    t->globals = g_array_ref(remains->binary->globals);
    t->output = g_strdup(remains->output);
    t->base = e->base;
    t->mishap = mishap_of(remains);
    if (!head_is_whole(remains) || !add_replies(t, remains)) {
        note_wreck(t);
        return g_steal_pointer(&t);
    }
    if (log_fell_short(t, remains)) {
        hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                        _("%s makes too many stores to be shown; “test” has no such limit"),
                        lab->traits.file);
        return NULL;
    }
    t->beyond = hpb_binary_site(remains->binary, e->beyond);
    t->peak_requested = (int64_t)e->peak_requested;
    t->footprint = (int64_t)e->footprint;
    t->nanoseconds = (int64_t)MIN(e->nanoseconds, INT64_MAX);
    t->most_steps = e->most_steps;
    if (t->mishap.kind == HPB_MISHAP_LOST || t->mishap.kind == HPB_MISHAP_NOT_ZERO)
        blame_contents(t);
    else if (t->mishap.kind && t->mishap.kind != HPB_MISHAP_CRAWLS)
        blame_frames(t, remains);
    return g_steal_pointer(&t);
}
