/* Reads a word as an inferred layout would. */
#pragma once

#include "hpb-transcript.h"

/* Returns the whole size that a header or footer gives, or 0 for an end mark. */
static inline int64_t hpb_tag_size(const HpbLabLayout *layout, uint64_t tag) {
    int64_t size = (int64_t)(tag >> layout->shift & layout->mask);
    return size ? size + layout->uncounted : 0;
}

/* Returns whether it says "in use", which without a flag it never does. */
static inline bool hpb_tag_in_use(const HpbLabLayout *layout, uint64_t tag) {
    return layout->flag >= 0 && (tag >> layout->flag & 1) != layout->flag_means_free;
}

/* Returns the payload that a link of the block with `payload` leads to, if it is not null. */
static inline int64_t hpb_link_target(const HpbLinkFormat *link, int64_t payload, uint64_t value) {
    if (link->relative)
        value = (link->width == 4 ? (uint64_t)(int32_t)value : value) + (uint64_t)payload;
    return (int64_t)(value + (uint64_t)link->bias);
}
