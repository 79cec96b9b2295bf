/* The live payloads: where they may lie, and the bytes that they must keep. */
#include "hpb-driver.h"

#include <string.h>

static void mark(size_t offset, size_t size, bool live) {
    unsigned char *bits = hpb_driver.in_payload;
    for (size_t at = offset, end = offset + size; at < end;) {
        size_t whole = at % 8 ? 0 : (end - at) / 8;
        if (whole)
            memset(&bits[at / 8], live ? 0xff : 0, whole);
        else
            bits[at / 8] = live ? bits[at / 8] | 1 << at % 8 : bits[at / 8] & ~(1 << at % 8);
        at += whole ? whole * 8 : 1;
    }
}

bool hpb_hits_payload(size_t offset, size_t size) {
    const unsigned char *bits = hpb_driver.in_payload;
    for (size_t at = offset; at < offset + size; at += bits[at / 8] ? 1 : 8 - at % 8)
        if (bits[at / 8] >> at % 8 & 1)
            return true;
    return false;
}

uint32_t hpb_block_hit(size_t offset, size_t size) {
    const HpbLive *blocks = hpb_driver.blocks, *lowest = NULL;
    const unsigned char *start = hpb_driver.heap + offset;
    for (const HpbLive *live = blocks; live < blocks + hpb_driver.orders.n_blocks; live++)
        if (live->payload && live->payload < start + size && start < live->payload + live->size &&
            (!lowest || live->payload < lowest->payload))
            lowest = live;
    return lowest ? (uint32_t)(lowest - blocks) : 0;
}

void hpb_check_placement(const unsigned char *payload, uint64_t size) {
    int64_t offset = hpb_offset(payload);
    uint64_t limit = hpb_driver.orders.limit;
    HpbMishap mishap = {.address = offset, .size = (int64_t)size};
    if (size > limit || (uint64_t)offset > limit - size || !hpb_is_supplied(offset, size)) {
        mishap.kind = HPB_MISHAP_OUTSIDE;
        mishap.number = (int64_t)hpb_driver.state->size;
    } else if (offset % hpb_driver.orders.align) {
        mishap.kind = HPB_MISHAP_MISALIGNED;
    } else if (hpb_hits_payload(offset, size)) {
        mishap.kind = HPB_MISHAP_OVERLAP;
        mishap.block = hpb_block_hit(offset, size);
    }
    if (mishap.kind)
        hpb_stop(mishap);
}

/* No byte is zero, and a word differs from its neighbours and from those of other blocks. Read as
 * a pointer it leads nowhere, and as a size it is far too large. */
static uint64_t pattern(uint32_t block, size_t word) {
    return (((uint64_t)block << 32) + word + 1) * UINT64_C(0x9e3779b97f4a7c15) |
           UINT64_C(0xa080808080808080) | UINT64_C(0x70000000);
}

void hpb_check_contents(const unsigned char *payload, size_t size, uint32_t block, bool zero,
                        HpbMishapKind kind) {
    for (size_t at = 0; at < size; at += 8) {
        uint64_t right = zero ? 0 : pattern(block, at / 8);
        if (size - at >= 8 && memcmp(payload + at, &right, 8) == 0)
            continue;
        for (size_t i = 0; i < 8 && at + i < size; i++)
            if (payload[at + i] != ((const unsigned char *)&right)[i])
                hpb_stop((HpbMishap){kind, block, hpb_offset(payload + at + i), (int64_t)size,
                                     hpb_offset(payload)});
    }
}

void hpb_take_payload(uint32_t block, unsigned char *payload, size_t size) {
    volatile HpbExchange *exchange = hpb_driver.exchange;
    HpbDriverState *state = hpb_driver.state;
    size_t offset = hpb_offset(payload), at = 0;
    hpb_driver.blocks[block] = (HpbLive){payload, size};
    mark(offset, size, true);
    for (; size - at >= 8; at += 8)
        memcpy(payload + at, &(uint64_t){pattern(block, at / 8)}, 8);
    memcpy(payload + at, &(uint64_t){pattern(block, at / 8)}, size - at);
    if ((state->live_requested += size) > exchange->peak_requested)
        exchange->peak_requested = state->live_requested;
    if (hpb_driver.orders.supply == HPB_SUPPLY_SEGMENT && offset + size > exchange->footprint)
        exchange->footprint = offset + size;
}

HpbLive hpb_give_up_payload(uint32_t block) {
    HpbLive live = hpb_driver.blocks[block];
    if (!live.payload)
        return live;
    hpb_check_contents(live.payload, live.size, block, false, HPB_MISHAP_CHANGED);
    mark(hpb_offset(live.payload), live.size, false);
    hpb_driver.state->live_requested -= live.size;
    hpb_driver.blocks[block] = (HpbLive){0};
    return live;
}
