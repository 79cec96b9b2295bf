/* The one way in which addresses and sizes are written for people. */
#pragma once

#include "hpb-heap.h"
#include "hpb-names.h"

/* What words need in order to speak as the machine's course does. */
typedef struct {
    const HpbSettings *settings;
    const HpbNames *names;
    const HpbHeap *heap; /* at the step spoken of, or after the operation; may be NULL */
} HpbVoice;

typedef enum {
    HPB_MEASURE_SIZE,  /* a request, or a total */
    HPB_MEASURE_BLOCK, /* the size of one block */
    HPB_MEASURE_ADDRESS,
    HPB_MEASURE_COUNT,
} HpbMeasure;

/* Writes `number` exactly: in the scenario's units, but addresses and the sizes of blocks in
 * hexadecimal where the allocator's users read them so. Only those two need the settings. */
HpbNumberText hpb_number(HpbVoice voice, HpbMeasure measure, int64_t number);

/* Returns whether a size is rounded where it is only to be read: a large one in a trace, whose unit
 * is the byte. */
bool hpb_size_is_rounded(const HpbNames *names, int64_t size);

/* Writes a size to be read at a glance: as 30.5 MiB if it is rounded, and otherwise exactly. */
HpbNumberText hpb_brief_size(HpbVoice voice, HpbMeasure measure, int64_t size);
