/* The `ostep` statement: the flags of OSTEP's malloc.py, and the operations that they stand for. */
#pragma once

#include "hpb-scanner.h"

typedef struct {
    GArray *changes; /* HpbChange: the settings that flags gave */
    GArray *listed;  /* int64_t from -A: a size, or -1 - n to free allocation n */
    int64_t seed, count, range, percent;
    char *flags; /* as they would be typed */
} HpbOstep;

/* Parses the flags. The caller owns the result; NULL means an error. */
HpbOstep *hpb_ostep_parse(HpbScanner *scanner);

/* Frees `ostep`, which may be NULL. */
void hpb_ostep_free(HpbOstep *ostep);

/* Returns at most how many operations the flags make. */
int64_t hpb_ostep_count(const HpbOstep *ostep);

/* Appends the operations (HpbOp) that malloc.py makes on a heap with `settings`. */
void hpb_ostep_generate(const HpbOstep *ostep, const HpbSettings *settings, HpbNames *names,
                        GArray *ops);
