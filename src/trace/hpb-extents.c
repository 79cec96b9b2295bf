/* Sorts and merges arrays of extents. */
#include "hpb-extents.h"

#include "hpb-table-memory.h"

#include <string.h>

#define DIGIT_BITS 9
#define DIGITS (1U << DIGIT_BITS)

static void sort_by_digit(const HpbExtent *from, HpbExtent *to, guint count, int shift) {
    guint places[DIGITS] = {0};
    for (guint i = 0; i < count; i++)
        places[(from[i].start >> shift) % DIGITS]++;
    for (guint digit = 0, place = 0; digit < DIGITS; digit++) {
        place += places[digit];
        places[digit] = place - places[digit];
    }
    for (guint i = 0; i < count; i++)
        to[places[(from[i].start >> shift) % DIGITS]++] = from[i];
}

/* A radix sort that passes over the bits in which all agree, as most bits of real addresses do. */
void hpb_extents_sort(GArray *extents) {
    HpbExtent *all = (HpbExtent *)extents->data;
    uint64_t differing = 0;
    for (guint i = 1; i < extents->len; i++)
        differing |= (uint64_t)(all[i].start ^ all[0].start);
    if (!differing)
        return;
    HpbExtent *spare = hpb_table_memory(HPB_TABLE_SCRATCH, NULL, 0, extents->len * sizeof *all),
              *sorted = all;
    while (differing) {
        HpbExtent *other = sorted == all ? spare : all;
        int shift = __builtin_ctzll(differing);
        sort_by_digit(sorted, other, extents->len, shift);
        differing &= ~((uint64_t)(DIGITS - 1) << shift);
        sorted = other;
    }
    if (sorted != all)
        memcpy(all, sorted, extents->len * sizeof *all);
    hpb_table_memory_free(spare);
}

/* Merges from the top down, so that it needs no third array. */
void hpb_extents_merge(GArray *extents, const GArray *added) {
    guint old = extents->len, left = added->len;
    HpbExtent *all = (HpbExtent *)g_array_set_size(extents, old + left)->data;
    for (guint place = extents->len; left > 0;) {
        const HpbExtent *next = &g_array_index(added, HpbExtent, left - 1);
        bool takes_old = old && all[old - 1].start > next->start;
        all[--place] = takes_old ? all[--old] : *next;
        left -= !takes_old;
    }
}
