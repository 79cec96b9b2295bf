/* The driver, which is compiled with a user's allocator each time that is built. It makes the calls
 * that Heapboard has listed, and stops at the first thing that goes wrong.
 *
 * The allocator's variables lie beside the driver's, where an index that is too large would reach
 * them. So the driver has only one, which it makes read-only; all else is in a region of its own.
 */
#pragma once

#include "hpb-protocol.h"

#include <stdbool.h>
#include <stddef.h>

#define HPB_LARGEST_PAGE 65536
#define HPB_CALLERS_KEPT 64

typedef struct {
    unsigned char *payload; /* NULL unless it is live */
    size_t size;
} HpbLive;

typedef struct {
    size_t size, live_requested; /* `size` is the break, or the bytes mapped */
    size_t lowest_vacancy;       /* no page under it is free */
    uint64_t refused;            /* what this call asked for in vain */
    uint32_t refused_at;
    const void *resized;     /* the payload that this call was given, if it is a realloc */
    uintptr_t stack_floor;   /* from here up the stack is the driver's */
    uintptr_t watched_frame; /* of the outermost function seen to run in an endless loop */
    uint32_t steps, depth, watched;
    uint32_t callers[HPB_CALLERS_KEPT]; /* by depth */
    HpbStore pending;                   /* announced, and read once it has been made */
    uint32_t pieces;                    /* of `pending` */
} HpbDriverState;

typedef struct {
    _Alignas(HPB_LARGEST_PAGE) HpbOrders orders;
    volatile HpbExchange *exchange;
    const HpbCall *calls;
    HpbReply *replies;
    HpbStore *stores;
    unsigned char *data;
    HpbDriverState *state;
    HpbLive *blocks;
    unsigned char *in_payload; /* a bit for each byte of the heap */
    unsigned char *is_mapped;  /* a byte for each page */
    unsigned char *heap;
    uintptr_t region;
    size_t region_size;
} HpbDriver;

extern HpbDriver hpb_driver;

/* The address of the call to the function that uses this. The program is not relocated, so that
 * fits in 32 bits. */
#define HPB_CALL_SITE ((uint32_t)(uintptr_t)__builtin_return_address(0) - 1)

/* hpb-guard.c */

/* Sets the limits and the handlers of signals, and forbids other processes. */
void hpb_guard(void *signal_stack, size_t size);
/* Notes a mishap, with the stack, unless one has been noted. */
void hpb_note(HpbMishap mishap);
/* Notes a mishap likewise, and ends the process. */
_Noreturn void hpb_stop(HpbMishap mishap);

/* hpb-payloads.c */

/* Returns where `pointer` lies, counted from the heap's start. */
static inline int64_t hpb_offset(const volatile void *pointer) {
    return (int64_t)((uint64_t)(uintptr_t)pointer - (uintptr_t)hpb_driver.heap);
}
/* Returns whether any byte of that stretch of the heap is in a live payload. */
bool hpb_hits_payload(size_t offset, size_t size);
/* Returns the lowest live block that has such a byte. */
uint32_t hpb_block_hit(size_t offset, size_t size);
/* Stops unless `payload` is one that a request for `size` may be given. */
void hpb_check_placement(const unsigned char *payload, uint64_t size);
/* Stops with `kind` unless the first `size` bytes are zero or, if not `zero`, those of `block`. */
void hpb_check_contents(const unsigned char *payload, size_t size, uint32_t block, bool zero,
                        HpbMishapKind kind);
/* Makes a block live, and fills it with bytes of its own. */
void hpb_take_payload(uint32_t block, unsigned char *payload, size_t size);
/* Checks a block's bytes, and ends its life. Returns what it was. */
HpbLive hpb_give_up_payload(uint32_t block);

/* hpb-hooks.c */

/* Logs the store that was last announced. It must have been made. */
void hpb_flush_store(void);
/* Logs a change that is no store, made by the code at `site`. */
void hpb_log_supply(HpbStoreKind kind, size_t offset, size_t size, uint32_t site);

/* hpb-memlib.c */

/* Takes back all that the allocator was given. */
void hpb_empty_heap(void);
/* Returns whether that stretch, which lies under the limit, is the allocator's to use. */
bool hpb_is_supplied(size_t offset, size_t size);
