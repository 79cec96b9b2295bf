/* The memory that Heapboard shares with the driver: an HpbExchange, and after it the calls, the
 * replies, the stores and their data. It is the same in 32 and 64 bits. */
#pragma once

#include "hpb-lab-events.h"

#define HPB_EXCHANGE_DESCRIPTOR 3
#define HPB_EXCHANGE_MAGIC UINT64_C(0x6865617062726421)
#define HPB_MOST_FRAMES 32
#define HPB_NO_BUDGET UINT32_MAX

typedef enum {
    HPB_TASK_CHECK,
    HPB_TASK_TIME,        /* nothing is checked */
    HPB_TASK_TIME_SYSTEM, /* likewise, with the system's malloc */
} HpbTask;

/* What the driver is to do. Places are distances from the start of the shared memory. */
typedef struct {
    uint64_t limit, warm; /* the heap's most bytes, and how many to touch before timing */
    uint64_t calls_at, replies_at, stores_at, data_at, end;
    uint32_t task, supply; /* HpbTask, HpbSupply */
    uint32_t align, parent;
    uint32_t init_is_bool, sbrk_takes_int;
    uint32_t lacks_realloc, lacks_calloc; /* which are then made of malloc and free */
    uint32_t n_calls, n_blocks;
    uint32_t most_stores, most_data; /* 0: stores are not logged */
} HpbOrders;

typedef enum { HPB_DRIVER_STARTING, HPB_DRIVER_RUNNING, HPB_DRIVER_DONE } HpbDriverPhase;

/* Whatever the driver writes may have been damaged, so Heapboard checks it all. */
typedef struct {
    uint64_t magic;
    HpbOrders orders;
    uint64_t base; /* the real address of the heap */
    uint64_t peak_requested, footprint, nanoseconds;
    HpbMishap mishap;
    uint32_t phase; /* HpbDriverPhase */
    uint32_t setup_errno;
    uint32_t call;      /* under way, from 1; 0 is the first init */
    uint32_t last_code; /* an address in the basic block last begun */
    /* A call that runs more basic blocks than `budget` hangs. Heapboard may lower it at any time.
     */
    uint32_t budget, most_steps;
    uint32_t n_stores, n_data, log_is_full;
    uint32_t beyond;             /* code that wrote just outside the heap, or 0 */
    uint32_t n_frames, n_looped; /* the stack at the mishap, and the blocks of an endless loop */
    uint32_t frames[HPB_MOST_FRAMES], looped[HPB_MOST_FRAMES];
    uint64_t last_magic;
} HpbExchange;

_Static_assert(sizeof(HpbExchange) == 488, "the exchange must have no padding");
