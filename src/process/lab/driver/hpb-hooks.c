/* What the compiler makes the allocator call: before each store, on entering and leaving each
 * function, and at each basic block.
 *
 * The first two are ThreadSanitizer's hooks, without its library. AddressSanitizer's would not do,
 * since it leaves out a second store through the same pointer. */
#include "hpb-driver.h"

#include <string.h>

#define DRIVER_STACK (64 << 10)
#define MOST_WORDS_APART 4 /* a loop that stores more in a row makes one entry of the log */
#define BLOCKS_WATCHED 2000000

extern char __data_start[], _end[]; /* the linker's bounds of all variables */

static void append(HpbStore store) {
    volatile HpbExchange *exchange = hpb_driver.exchange;
    if (exchange->n_stores >= hpb_driver.orders.most_stores)
        exchange->log_is_full = true;
    else if (!exchange->log_is_full)
        hpb_driver.stores[exchange->n_stores++] = store;
}

static void append_words(HpbStore store, const unsigned char *bytes, uint32_t word) {
    for (uint32_t at = 0; at < store.size; at += word) {
        HpbStore piece = store;
        piece.address += at;
        piece.size = store.size - at < word ? store.size - at : word;
        memcpy(&piece.value, bytes + at, piece.size);
        append(piece);
    }
}

void hpb_flush_store(void) {
    volatile HpbExchange *exchange = hpb_driver.exchange;
    HpbDriverState *state = hpb_driver.state;
    HpbStore store = state->pending;
    if (!store.size)
        return;
    state->pending.size = 0;
    bool global = store.kind == HPB_STORE_GLOBAL;
    const unsigned char *bytes =
        global ? (const unsigned char *)(uintptr_t)store.address : hpb_driver.heap + store.address;
    uint32_t word = store.size / state->pieces > 8 ? sizeof(void *) : store.size / state->pieces;
    if (store.kind == HPB_STORE_COPY) {
        append(store);
    } else if (global || store.size <= MOST_WORDS_APART * word) {
        if (store.size <= HPB_MOST_BYTES_KEPT)
            append_words(store, bytes, word);
    } else {
        store.kind = HPB_STORE_BYTES;
        store.value = exchange->n_data;
        if (store.size <= HPB_MOST_BYTES_KEPT &&
            !(exchange->log_is_full |= store.value + store.size > hpb_driver.orders.most_data)) {
            memcpy(hpb_driver.data + store.value, bytes, store.size);
            exchange->n_data += store.size;
        }
        append(store);
    }
}

static HpbStore store_from(HpbStoreKind kind, int64_t address, size_t size, uint32_t site) {
    const HpbDriverState *state = hpb_driver.state;
    uint32_t caller = state->callers[state->depth % HPB_CALLERS_KEPT];
    return (HpbStore){0, address, (uint32_t)size, kind, site, caller};
}

void hpb_log_supply(HpbStoreKind kind, size_t offset, size_t size, uint32_t site) {
    hpb_flush_store();
    if (hpb_driver.orders.most_stores)
        append(store_from(kind, (int64_t)offset, size, site));
}

static void log_store(HpbStore store) {
    HpbDriverState *state = hpb_driver.state;
    HpbStore *pending = &state->pending;
    if (pending->size && pending->site == store.site && store.kind == HPB_STORE_WORD &&
        pending->kind == store.kind && pending->caller == store.caller &&
        pending->size == state->pieces * store.size &&
        pending->address + pending->size == store.address) {
        pending->size += store.size;
        state->pieces++;
        return;
    }
    hpb_flush_store();
    *pending = store;
    state->pieces = 1;
}

/* A store into a payload goes ahead, so that the picture can show its value, and the next hook
 * stops the run. */
static void announce(const void *pointer, size_t size, uint32_t site) {
    volatile HpbExchange *exchange = hpb_driver.exchange;
    const HpbOrders *orders = &hpb_driver.orders;
    uintptr_t address = (uintptr_t)pointer;
    int64_t offset = hpb_offset(pointer);
    if (exchange->mishap.kind)
        hpb_stop(exchange->mishap);
    if ((uint64_t)offset < orders->limit && size) {
        size = size < orders->limit - offset ? size : orders->limit - offset;
        if (hpb_hits_payload(offset, size)) {
            hpb_note((HpbMishap){HPB_MISHAP_CLOBBERED, hpb_block_hit(offset, size), offset,
                                 (int64_t)size});
            hpb_flush_store();
            exchange->budget = 0;
        }
        if (orders->supply == HPB_SUPPLY_SBRK && !hpb_is_supplied(offset, size) &&
            !exchange->beyond)
            exchange->beyond = site;
        if (orders->most_stores)
            log_store(store_from(HPB_STORE_WORD, offset, size, site));
    } else if (address >= (uintptr_t)__data_start && address < (uintptr_t)_end) {
        if (orders->most_stores && size <= (uintptr_t)_end - address)
            log_store(store_from(HPB_STORE_GLOBAL, (int64_t)address, size, site));
    } else if (address - hpb_driver.region < hpb_driver.region_size ||
               address - hpb_driver.state->stack_floor < DRIVER_STACK) {
        hpb_stop((HpbMishap){HPB_MISHAP_STRAY_STORE, .number = (int64_t)address});
    } else if (offset < 0 && offset >= -HPB_LARGEST_PAGE && !exchange->beyond) {
        exchange->beyond = site;
    }
}

static void *copy(void *to, const void *from, size_t size, uint32_t site) {
    HpbDriverState *state = hpb_driver.state;
    HpbStore *pending = &state->pending;
    bool moves = size > 8 || from == state->resized; /* or else it stores one word */
    if (moves)
        hpb_flush_store();
    announce(to, size, site);
    if (moves && pending->size && pending->kind == HPB_STORE_WORD &&
        (uint64_t)hpb_offset(from) < hpb_driver.orders.limit) {
        pending->kind = HPB_STORE_COPY;
        pending->value = (uint64_t)hpb_offset(from);
    }
    return memmove(to, from, size);
}

static void *fill(void *to, int byte, size_t size, uint32_t site) {
    announce(to, size, site);
    return memset(to, byte, size);
}

/* The endless loop is in the outermost function that still runs any code. Its blocks are noted, and
 * the run stops on coming round to one of them, so that the stack ends in that function. Functions
 * are told by the height of the stack, since a first block is announced before its function is. */
static void watch(uint32_t site, uintptr_t frame) {
    volatile HpbExchange *exchange = hpb_driver.exchange;
    HpbDriverState *state = hpb_driver.state;
    if (exchange->mishap.kind)
        hpb_stop(exchange->mishap);
    if (!state->watched++ || frame > state->watched_frame) {
        state->watched_frame = frame;
        exchange->n_looped = 0;
    }
    uint32_t enough = state->steps / 4 < BLOCKS_WATCHED ? state->steps / 4 : BLOCKS_WATCHED, i = 0;
    if (state->watched > (frame == state->watched_frame ? enough : 2 * enough))
        hpb_stop((HpbMishap){HPB_MISHAP_LOOPS});
    if (frame != state->watched_frame)
        return;
    while (i < exchange->n_looped && exchange->looped[i] != site)
        i++;
    if (i == exchange->n_looped && i < HPB_MOST_FRAMES)
        exchange->looped[exchange->n_looped++] = site;
}

void __sanitizer_cov_trace_pc(void);
void __sanitizer_cov_trace_pc(void) {
    hpb_driver.exchange->last_code = HPB_CALL_SITE;
    if (++hpb_driver.state->steps > hpb_driver.exchange->budget)
        watch(HPB_CALL_SITE, (uintptr_t)__builtin_frame_address(0));
}

/* Declares a function before it defines it, since only compiled code calls these. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a signature is no expression */
#define HOOK(signature, body)                                                                      \
    signature;                                                                                     \
    signature { body; }
/* NOLINTEND(bugprone-macro-parentheses) */

/* The allocator's calls of the C library's come here, and so do those of the courses' own. */
#define COPIER(name)                                                                               \
    HOOK(void *name(void *to, const void *from, size_t size),                                      \
         return copy(to, from, size, HPB_CALL_SITE))
#define FILLER(name)                                                                               \
    HOOK(void *name(void *to, int byte, size_t size), return fill(to, byte, size, HPB_CALL_SITE))
#define ACCESSES(prefix, size)                                                                     \
    HOOK(void prefix##write##size(void *at), announce(at, size, HPB_CALL_SITE))                    \
    HOOK(void prefix##read##size(void *at), )

/* clang-format off */
COPIER(hpb_memcpy) COPIER(hpb_memmove) COPIER(mem_memcpy) COPIER(mm_memcpy)
FILLER(hpb_memset) FILLER(mem_memset) FILLER(mm_memset)
HOOK(void hpb_bzero(void *to, size_t size), fill(to, 0, size, HPB_CALL_SITE))
HOOK(void mem_write(void *to, uint64_t value, size_t size),
     copy(to, &value, size < 8 ? size : 8, HPB_CALL_SITE))

ACCESSES(__tsan_, 1) ACCESSES(__tsan_, 2) ACCESSES(__tsan_, 4) ACCESSES(__tsan_, 8)
ACCESSES(__tsan_, 16) ACCESSES(__tsan_unaligned_, 2) ACCESSES(__tsan_unaligned_, 4)
ACCESSES(__tsan_unaligned_, 8) ACCESSES(__tsan_unaligned_, 16)
HOOK(void __tsan_write_range(void *at, size_t size), announce(at, size, HPB_CALL_SITE))
HOOK(void __tsan_read_range(void *at, size_t size), )
HOOK(void __tsan_init(void), )
HOOK(void __tsan_func_entry(void *from),
     hpb_driver.state->callers[++hpb_driver.state->depth % HPB_CALLERS_KEPT] =
         (uint32_t)(uintptr_t)from - 1)
HOOK(void __tsan_func_exit(void), hpb_driver.state->depth--)
    /* clang-format on */
