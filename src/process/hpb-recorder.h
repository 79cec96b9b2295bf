/* Records another program's allocations. */
#pragma once

#include <glib.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct {
    /* What to do. The strings are the recorder's own. */
    char **program;
    char *output;
    char *folder;  /* to run it in, or NULL */
    bool detached; /* it gets no input, and whatever it has started ends with it */

    /* For other threads and signal handlers, while it runs. */
    _Atomic int64_t calls; /* so far */
    _Atomic pid_t process; /* once it has started */
    atomic_int signal;     /* set it to have that signal sent to the program */

    /* The outcome. */
    int status;        /* as a shell gives it */
    char *ending;      /* says which signal killed the program, or is NULL */
    char *double_free; /* tells of the first, or is NULL */
    char *printed;     /* the last that a detached program printed, in UTF-8 */
} HpbRecorder;

/* Runs the program to its end, and writes the log of the last program that its process became. On
 * failure an earlier file at `output` stays whole. Any thread may call this; SIGCHLD must not be
 * ignored. */
bool hpb_recorder_run(HpbRecorder *self, GError **error);

/* Frees what `self` holds. */
void hpb_recorder_clear(HpbRecorder *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HpbRecorder, hpb_recorder_clear)
