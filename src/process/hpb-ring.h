/* The memory that the recorder shares with the library that it preloads into a program: a ring of
 * calls, and one question at a time about a return address. It is a System V segment, which takes
 * no descriptor and leaves no file. */
#pragma once

#include <linux/futex.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define HPB_RING_MAGIC UINT64_C(0x31676e6972627068)
#define HPB_RING_LENGTH (UINT32_C(1) << 18)
#define HPB_RING_DEFERRED UINT32_C(4096)

typedef enum {
    HPB_EVENT_START, /* the process has become a new program */
    HPB_EVENT_MALLOC,
    HPB_EVENT_CALLOC,
    HPB_EVENT_ALIGNED,
    HPB_EVENT_REALLOC,
    HPB_EVENT_FREE,
} HpbEventKind;

typedef struct {
    HpbEventKind kind;
    uint32_t site; /* the caller's number, or 0 */
    uint64_t result, size;
    union {
        uint64_t old; /* that is freed or reallocated */
        uint64_t alignment;
    };
} HpbEvent;

typedef enum {
    HPB_FRAME_CALLER,  /* the code that the call is attributed to */
    HPB_FRAME_FROM_SP, /* a wrapper whose frame address counts from the stack pointer */
    HPB_FRAME_FROM_FP, /* likewise from the frame pointer */
    HPB_FRAME_LAST,    /* a wrapper whose caller cannot be found */
} HpbFrameKind;

/* What to do at a return address. The frame address is DWARF's canonical one, the CFA. */
typedef struct {
    HpbFrameKind kind;
    uint32_t site;
    int32_t cfa_offset;
    int32_t fp_offset; /* from the CFA to the saved frame pointer; 0 if that is unchanged */
} HpbFrameRule;

typedef struct {
    /* The two counts lie in different cache lines, as each side writes one. */
    alignas(64) _Atomic uint32_t written;
    _Atomic uint32_t n_deferred;
    pid_t recorder, program;
    _Atomic uint32_t execs; /* begun, and neither failed nor arrived in a recorded program */
    char exec_name[256];    /* of the latest of them */
    uint64_t magic;
    alignas(64) _Atomic uint32_t taken;
    atomic_bool abandoned;   /* the recorder wants no more calls */
    _Atomic uint32_t layout; /* changes whenever code may have been unmapped */
    _Atomic uint32_t bell;   /* changes when the program waits for the recorder */
    _Atomic uint32_t asked, answered;
    uint64_t question;
    pid_t asker; /* the thread */
    HpbFrameRule answer;
    alignas(64) HpbEvent events[HPB_RING_LENGTH];
    HpbEvent deferred[HPB_RING_DEFERRED]; /* a signal handler's calls, which follow the ring's */
} HpbRing;

/* Sleeps while `word` holds `value`, for less than a second. May change errno. */
static inline void hpb_futex_wait(_Atomic uint32_t *word, uint32_t value, long milliseconds) {
    syscall(SYS_futex, word, FUTEX_WAIT, value, &(struct timespec){0, milliseconds * 1000000});
}

/* Wakes whoever sleeps on `word`. */
static inline void hpb_futex_wake(_Atomic uint32_t *word) {
    syscall(SYS_futex, word, FUTEX_WAKE, INT32_MAX);
}
