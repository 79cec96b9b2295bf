/* What a heap's holes look like, and what keeps them apart. */
#pragma once

#include "hpb-survey.h"

#define HPB_SIZE_CLASSES 63

/* Entry k counts the holes of 2^k to 2^(k+1) - 1 units. */
typedef struct {
    int64_t holes[HPB_SIZE_CLASSES], units[HPB_SIZE_CLASSES];
    int first, last; /* the classes in use; `first` is greater if there are none */
} HpbHistogram;

/* A few small live blocks in a row, between two holes. */
typedef struct {
    const HpbBlock *first; /* in the survey */
    int64_t size;          /* of these blocks */
    int64_t merged;        /* of the hole that freeing them would make */
} HpbPin;

/* Counts the holes by size. */
HpbHistogram hpb_histogram(const HpbSurvey *survey);

/* Returns the HpbPin that keep the largest holes apart, the largest first. The caller owns it. */
GArray *hpb_pins(const HpbSurvey *survey);
