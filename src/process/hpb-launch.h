/* Starts a program with the recorder's library preloaded. */
#pragma once

#include "hpb-ring.h"

#include <glib.h>

typedef struct {
    HpbRing *ring;
    pid_t process;
    int library; /* a descriptor by which the program reaches the library, or -1 */
    int output;  /* the reading end of what a detached program prints, or -1 */
} HpbLaunch;

/* Starts `program` in `folder`, which may be NULL. It inherits everything from this process, unless
 * it is `detached`: then it has a session of its own and no input, and dies with this thread.
 * Call hpb_launch_clear() whatever the outcome. */
bool hpb_launch(HpbLaunch *self, char *const *program, const char *folder, bool detached,
                GError **error);

/* Releases the shared memory and the descriptors. The process is the caller's to wait for. */
void hpb_launch_clear(HpbLaunch *self);
