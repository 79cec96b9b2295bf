/* Spawns without forking, which would take long in a window that holds a large trace. */
#include "hpb-child.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#define FIRST_BYTES_KEPT 8192
#define LAST_BYTES_KEPT 2048
#define SPARE_DESCRIPTORS 10 /* from here up, none is in the way of those that the child gets */

static int spawn(GPid *process, const HpbChildPlan *plan, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t all, none;
    int given[] = {output, output, plan->descriptors[0], plan->descriptors[1]};
    sigfillset(&all);
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawn_file_actions_init(&actions);
    for (guint i = 0; i < G_N_ELEMENTS(given); i++) {
        if ((given[i] = fcntl(given[i], F_DUPFD_CLOEXEC, SPARE_DESCRIPTORS)) >= 0)
            posix_spawn_file_actions_adddup2(&actions, given[i], STDOUT_FILENO + (int)i);
        else
            posix_spawn_file_actions_addclose(&actions, STDOUT_FILENO + (int)i);
    }
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addclosefrom_np(&actions, STDOUT_FILENO + G_N_ELEMENTS(given));
    if (plan->folder && g_file_test(plan->folder, G_FILE_TEST_IS_DIR))
        posix_spawn_file_actions_addchdir_np(&actions, plan->folder);
    int cause = posix_spawn(process, plan->arguments[0], &actions, &attributes,
                            (char *const *)plan->arguments, (char *const *)plan->environment);
    for (guint i = 0; i < G_N_ELEMENTS(given); i++)
        if (given[i] >= 0)
            close(given[i]);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return cause;
}

bool hpb_child_start(HpbChild *self, const HpbChildPlan *plan, GError **error) {
    int ends[2], cause = pipe2(ends, O_CLOEXEC) == 0 ? 0 : errno;
    *self = (HpbChild){0};
    if (!cause) {
        cause = spawn(&self->process, plan, ends[1]);
        close(ends[1]);
        if (cause)
            close(ends[0]);
    }
    if (cause) {
        g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), _("Could not run %s: %s"),
                    plan->arguments[0], g_strerror(cause));
        return false;
    }
    fcntl(self->output = ends[0], F_SETFL, O_NONBLOCK);
    self->first = g_string_new(NULL);
    self->last = g_string_new(NULL);
    return true;
}

/* Returns whether anything was read. */
static bool read_some(HpbChild *self) {
    char bytes[1 << 16];
    ssize_t length = self->output < 0 ? -1 : read(self->output, bytes, sizeof bytes);
    if (length == 0)
        close(g_steal_fd(&self->output));
    if (length <= 0)
        return false;
    gsize tail = MIN((gsize)length, LAST_BYTES_KEPT);
    self->printed += (uint64_t)length;
    g_string_append_len(self->first, bytes,
                        MIN(length, FIRST_BYTES_KEPT - (gssize)self->first->len));
    g_string_append_len(self->last, bytes + length - tail, (gssize)tail);
    g_string_erase(self->last, 0, MAX((gssize)self->last->len - LAST_BYTES_KEPT, 0));
    return true;
}

/* It is left unreaped, so that its number stays that of its group. */
static bool has_ended(const HpbChild *self) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)self->process, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid;
}

/* A process has most often ended a moment after its output, but it may have closed that itself. */
bool hpb_child_wait(HpbChild *self, int milliseconds) {
    gint64 left = milliseconds * G_TIME_SPAN_MILLISECOND, end = g_get_monotonic_time() + left;
    for (gint64 pause = 20; left > 0; left = end - g_get_monotonic_time()) {
        if (self->output >= 0) {
            poll(&(struct pollfd){self->output, POLLIN}, 1, (int)(left + 999) / 1000);
            read_some(self);
        } else if (has_ended(self)) {
            return true;
        } else {
            g_usleep((gulong)MIN(pause, left));
            pause *= 2;
        }
    }
    return has_ended(self);
}

void hpb_child_end(HpbChild *self) {
    kill(-self->process, SIGKILL);
    TEMP_FAILURE_RETRY(waitpid(self->process, &self->status, 0));
    for (int i = 0; i < 32 && read_some(self); i++)
        ;
    if (self->output >= 0)
        close(g_steal_fd(&self->output));
}

void hpb_child_clear(HpbChild *self) {
    if (!self->first)
        return;
    g_string_free(self->first, TRUE);
    g_string_free(self->last, TRUE);
    *self = (HpbChild){0};
}
