/* Makes a transcript of what a driver that has ended left in the shared memory. */
#pragma once

#include "driver/hpb-protocol.h"
#include "hpb-binary.h"

/* What is left of a run. */
typedef struct {
    HpbOrders orders; /* as they were given */
    HpbExchange *exchange;
    const HpbBinary *binary;
    HpbMishap verdict; /* why Heapboard stopped it, if it did */
    HpbMishap ending;  /* the process's signal or status */
    char *output;      /* may be NULL */
} HpbRemains;

/* Returns the transcript, owned by the caller. An error means that the log of stores was full. */
HpbTranscript *hpb_exchange_read(const HpbLab *lab, GArray *calls, const HpbRemains *remains,
                                 GError **error);
