/* What the oracle reads and writes, as raw bytes. */
#pragma once

#include <stdint.h>

#define ORACLE_POINTERS (1 << 18)
#define ORACLE_NULL INT64_C(-1)
#define ORACLE_OTHER_VERSION 77 /* its exit status where glibc is not 2.36 */

typedef enum { CALL_MALLOC, CALL_CALLOC, CALL_MEMALIGN, CALL_REALLOC, CALL_FREE } CallKind;

typedef struct {
    int64_t size;
    uint32_t pointer;  /* which of the program's pointers it sets or frees */
    uint16_t kind;     /* a CallKind */
    uint16_t boundary; /* memalign's alignment is 2 to this power */
} Call;

typedef struct {
    int64_t address; /* from the start of the heap or, if mapped, of its page; or ORACLE_NULL */
    int64_t header;  /* the chunk's size and flags, or 0 */
    int64_t end;     /* the break, from the start of the heap */
} Answer;
