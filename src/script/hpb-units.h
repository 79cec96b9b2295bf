/* Sizes and addresses in the units that the user wrote. */
#pragma once

#include <stdint.h>

/* The largest multiple in use, as its power of 1024. */
typedef enum { HPB_UNIT_PLAIN, HPB_UNIT_K, HPB_UNIT_M, HPB_UNIT_G } HpbUnit;

typedef struct {
    char text[32];
} HpbNumberText;

/* Writes `number` in the largest multiple up to `unit` that is exact: 212K, 1M or 1000. The result
 * may be passed on as `hpb_in_unit(unit, n).text`, and lasts to the end of that expression. */
HpbNumberText hpb_in_unit(HpbUnit unit, int64_t number);

/* Writes `number`, which is not negative, likewise as 0x2a0. */
HpbNumberText hpb_in_hex(int64_t number);

/* Writes a count of bytes likewise, rounded and in the user's language: 672 bytes or 30.5 MiB. */
HpbNumberText hpb_in_bytes(int64_t bytes);
