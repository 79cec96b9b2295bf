/* Chooses between a scenario's units, hexadecimal and rounded bytes. */
#include "hpb-numbers.h"

#include "hpb-algorithm.h"

#define LEAST_ROUNDED (10 << 10)

HpbNumberText hpb_number(HpbVoice voice, HpbMeasure measure, int64_t number) {
    bool of_blocks = measure == HPB_MEASURE_ADDRESS || measure == HPB_MEASURE_BLOCK;
    if (of_blocks && number >= 0 && hpb_allocator(voice.settings)->hexadecimal)
        return hpb_in_hex(number);
    return hpb_units(measure == HPB_MEASURE_COUNT ? NULL : voice.names, number);
}

bool hpb_size_is_rounded(const HpbNames *names, int64_t size) {
    return names && hpb_names_kind(names) == HPB_NAMES_NUMBERED && size >= LEAST_ROUNDED;
}

HpbNumberText hpb_brief_size(HpbVoice voice, HpbMeasure measure, int64_t size) {
    return hpb_size_is_rounded(voice.names, size) ? hpb_in_bytes(size)
                                                  : hpb_number(voice, measure, size);
}
