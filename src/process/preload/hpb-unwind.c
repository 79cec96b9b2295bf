/* Walks out of wrappers to the code that wanted the memory. The recorder is asked about each return
 * address once; from then on, a frame costs a look into a table and two loads. */
#include "hpb-preload.h"

#include <link.h>
#include <string.h>

#define TABLE_BITS 15
#define TABLE_LENGTH (1U << TABLE_BITS)
#define DEEPEST 256
#define LARGEST_FRAME (1 << 20)

static struct {
    uintptr_t pc;
    HpbFrameRule rule;
} table[TABLE_LENGTH];
static uint32_t n_known;
static bool unloading;

static void forget_all(void) {
    memset(table, 0, sizeof table);
    n_known = 0;
}

static const HpbFrameRule *rule_for(HpbRing *ring, uintptr_t pc) {
    uint32_t home = (uint32_t)(pc * UINT64_C(0x9e3779b97f4a7c15) >> (64 - TABLE_BITS)), at = home;
    for (; table[at].pc; at = (at + 1) % TABLE_LENGTH)
        if (table[at].pc == pc)
            return &table[at].rule;
    if (++n_known > TABLE_LENGTH / 4 * 3) {
        forget_all();
        at = home;
    }
    table[at].rule = hpb_channel_ask(ring, pc);
    table[at].pc = pc;
    return &table[at].rule;
}

/* Other code may come to lie where an unloaded library was. The loader frees its own notes on each
 * library while it tells debuggers that it is deleting, so no unloading goes unseen here. */
static void notice_unloading(HpbRing *ring) {
    bool was_unloading = unloading;
    unloading = _r_debug.r_state == RT_DELETE;
    if (was_unloading && !unloading) {
        forget_all();
        ring->layout++;
    }
}

uint32_t hpb_find_site(HpbRing *ring, HpbFrame frame) {
    notice_unloading(ring);
    const HpbFrameRule *rule = rule_for(ring, frame.pc);
    uint32_t innermost = rule->site;
    for (int depth = 0; rule->kind != HPB_FRAME_CALLER; depth++) {
        if (rule->kind == HPB_FRAME_LAST || depth == DEEPEST)
            return innermost;
        const char *cfa =
            (rule->kind == HPB_FRAME_FROM_SP ? frame.sp : frame.fp) + rule->cfa_offset;
        if ((uintptr_t)cfa - (uintptr_t)frame.sp - 1 >= LARGEST_FRAME)
            return innermost;
        if (rule->fp_offset)
            memcpy(&frame.fp, cfa + rule->fp_offset, sizeof frame.fp);
        memcpy(&frame.pc, cfa - sizeof frame.pc, sizeof frame.pc);
        frame.sp = cfa;
        if (!frame.pc)
            return innermost;
        rule = rule_for(ring, frame.pc);
    }
    return rule->site;
}
