/* A child process in a session of its own, with no input, whose output is read and mostly dropped.
 */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    GPid process;
    int output;            /* the reading end, or -1 once that has ended */
    GString *first, *last; /* of what it printed */
    uint64_t printed;      /* bytes */
    int status;            /* as waitpid() gives it, once it is cleared */
} HpbChild;

/* How to start one. */
typedef struct {
    const char *const *arguments; /* the first is a path */
    const char *const *environment;
    const char *folder; /* may be NULL */
    int descriptors[2]; /* become 3 and 4, unless they are -1 */
} HpbChildPlan;

/* Starts a child. If that succeeds, hpb_child_end() and hpb_child_clear() must follow. */
bool hpb_child_start(HpbChild *self, const HpbChildPlan *plan, GError **error);

/* Reads its output for up to that long. Returns whether it has ended. */
bool hpb_child_wait(HpbChild *self, int milliseconds);

/* Kills it with its process group, if they are still there, and sets its status. */
void hpb_child_end(HpbChild *self);

/* Frees its output. */
void hpb_child_clear(HpbChild *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HpbChild, hpb_child_clear)
