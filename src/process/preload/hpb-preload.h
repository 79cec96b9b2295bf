/* The inside of the library that is preloaded into a recorded program. So that the program's heap
 * is as it would be unrecorded, the library never allocates, needs only the C library, and has no
 * thread-local variable, which would enlarge a block that each new thread allocates. */
#pragma once

#include "hpb-ring.h"

#include <dlfcn.h>

#define HPB_EXPORT __attribute__((visibility("default")))

/* Sets the member `name` of `table` to the function of that name that ours hides. */
#define HPB_FIND_NEXT(table, name) ((table).name = (__typeof__(name) *)dlsym(RTLD_NEXT, #name))

/* The registers of a function at the place where it makes a call. */
typedef struct {
    uintptr_t pc;
    const char *sp, *fp;
} HpbFrame;

/* Joins the recorder if this process is the one that it started. Call it once. */
void hpb_channel_open(void);

/* Returns the ring, or NULL if calls are not being recorded. */
HpbRing *hpb_channel_ring(void);

/* Returns whether the recorder still listens to the very process that asks: unlike a child of
 * vfork, which has the same memory. Gives what is needed to join it again after an exec. */
bool hpb_channel_describe(const char **library, int *segment);

/* How a thread came to have the ring to itself. */
typedef enum { HPB_TURN_ALONE, HPB_TURN_LOCKED, HPB_TURN_NESTED } HpbTurn;

/* Keeps other threads from the ring until hpb_channel_leave(). */
HpbTurn hpb_channel_enter(void);

/* Ends a turn. */
void hpb_channel_leave(HpbTurn turn);

/* During a turn: appends `event`, after waiting for room. Keeps errno. */
void hpb_channel_write(HpbRing *ring, const HpbEvent *event);

/* During a turn: asks the recorder about a return address. Keeps errno. */
HpbFrameRule hpb_channel_ask(HpbRing *ring, uintptr_t pc);

/* During a turn: returns the number of the first call site from `frame` outwards that is not in a
 * wrapper, or else that of `frame` itself. */
uint32_t hpb_find_site(HpbRing *ring, HpbFrame frame);

/* Looks up the C library's exec functions, unless that is done. */
void hpb_exec_prepare(void);
