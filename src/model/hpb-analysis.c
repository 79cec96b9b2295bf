/* The histogram of holes, and the search for the blocks that pin them. */
#include "hpb-analysis.h"

#define MOST_PINS 30
#define MOST_BLOCKS_IN_A_PIN 4

HpbHistogram hpb_histogram(const HpbSurvey *survey) {
    HpbHistogram histogram = {.first = HPB_SIZE_CLASSES};
    for (uint32_t i = 0; i < survey->n_free; i++) {
        int64_t size = survey->blocks[survey->free_list[i]].size;
        int class = hpb_size_class(size);
        histogram.holes[class]++;
        histogram.units[class] += size;
        histogram.first = MIN(histogram.first, class);
        histogram.last = MAX(histogram.last, class);
    }
    return histogram;
}

static void rank(GArray *pins, HpbPin pin) {
    guint place = pins->len;
    while (place > 0 && g_array_index(pins, HpbPin, place - 1).merged < pin.merged)
        place--;
    if (place < MOST_PINS)
        g_array_insert_val(pins, place, pin);
    if (pins->len > MOST_PINS)
        g_array_set_size(pins, MOST_PINS);
}

/* Blocks count as small if they take no more room than either hole. */
GArray *hpb_pins(const HpbSurvey *survey) {
    GArray *pins = g_array_new(FALSE, FALSE, sizeof(HpbPin));
    const HpbBlock *hole = NULL;
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        if (hpb_block_is_taken(block))
            continue;
        int64_t between = hole ? block->address - hole->address - hole->size : 0;
        if (between && block->state == HPB_BLOCK_FREE && block - hole <= MOST_BLOCKS_IN_A_PIN + 1 &&
            between <= MIN(hole->size, block->size))
            rank(pins, (HpbPin){hole + 1, between, hole->size + between + block->size});
        hole = block->state == HPB_BLOCK_FREE ? block : NULL;
    }
    return pins;
}
