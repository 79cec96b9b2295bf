/* Ranges of addresses that do not overlap, in an array that is sorted and then searched. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* The first member of each element. */
typedef struct {
    uint64_t start, end;
} HpbSpan;

static inline int hpb_span_compare(gconstpointer a, gconstpointer b) {
    const HpbSpan *left = a, *right = b;
    return (left->start > right->start) - (left->start < right->start);
}

/* Returns the element of the sorted `spans` that holds `address`, or NULL. */
static inline gpointer hpb_spans_find(GArray *spans, uint64_t address) {
    gsize size = g_array_get_element_size(spans), low = 0, high = spans->len;
    while (low < high) {
        gsize middle = (low + high) / 2;
        if (((const HpbSpan *)(spans->data + middle * size))->start <= address)
            low = middle + 1;
        else
            high = middle;
    }
    HpbSpan *found = low ? (HpbSpan *)(spans->data + (low - 1) * size) : NULL;
    return found && address < found->end ? found : NULL;
}
