/* Forks and executes by hand: GLib's spawning would reset signals that the program should inherit
 * as ignored, as under nohup. */
#include "hpb-launch.h"

#include "hpb-environment.h"
#include "hpb-program.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/shm.h>
#include <sys/wait.h>

#define LIBRARY "libheapboard-record.so"

static bool fail(const char *name, int cause, GError **error) {
    g_autofree char *shown = g_filename_display_name(name);
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), _("Could not run %s: %s"), shown,
                g_strerror(cause));
    return false;
}

/* LD_PRELOAD cannot hold a path with a space or a colon, so such a one goes by a descriptor of this
 * process. */
static char *find_library(HpbLaunch *self, GError **error) {
    g_autofree char *built = hpb_beside_program(LIBRARY);
    const char *path = built ? built : HPB_LIBRARY_DIR "/" LIBRARY;
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                    _("%s is missing; install Heapboard again"), path);
        return NULL;
    }
    self->library = strpbrk(path, " :$") ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    return self->library < 0 ? g_strdup(path)
                             : g_strdup_printf("/proc/%d/fd/%d", getpid(), self->library);
}

/* The segment is removed at once. Linux lets it be attached for as long as anyone has it. */
static int share_ring(HpbLaunch *self) {
    int segment = shmget(IPC_PRIVATE, sizeof(HpbRing), 0600);
    if (segment < 0)
        return -1;
    HpbRing *ring = shmat(segment, NULL, 0);
    shmctl(segment, IPC_RMID, NULL);
    if ((intptr_t)ring == -1)
        return -1;
    ring->magic = HPB_RING_MAGIC;
    ring->recorder = getpid();
    self->ring = ring;
    return segment;
}

/* In the child: leaves behind what the window has set up for itself. */
static void detach(int output) {
    sigset_t none;
    setsid();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

/* Returns 0 once the program runs, or else why it does not. `output` is -1 unless it is detached.
 */
static int spawn(HpbLaunch *self, char *const *program, char *const *environment,
                 const char *folder, int output) {
    int report[2], cause = 0;
    if (pipe2(report, O_CLOEXEC) != 0)
        return errno;
    self->process = fork();
    if (self->process == 0) {
        self->ring->program = getpid();
        if (output >= 0)
            detach(output);
        if (!folder || chdir(folder) == 0)
            execvpe(program[0], program, environment);
        cause = errno;
        _exit(write(report[1], &cause, sizeof cause) < 0 ? 126 : 127);
    }
    cause = self->process < 0 ? errno : 0;
    close(report[1]);
    if (TEMP_FAILURE_RETRY(read(report[0], &cause, sizeof cause)) > 0)
        TEMP_FAILURE_RETRY(waitpid(self->process, NULL, 0));
    close(report[0]);
    return cause;
}

bool hpb_launch(HpbLaunch *self, char *const *program, const char *folder, bool detached,
                GError **error) {
    *self = (HpbLaunch){.library = -1, .output = -1};
    g_autofree char *library = find_library(self, error);
    if (!library)
        return false;
    int segment = share_ring(self), output[2] = {-1, -1};
    if (segment < 0 || (detached && pipe2(output, O_CLOEXEC) != 0))
        return fail(program[0], errno, error);
    g_auto(GStrv) plain = g_get_environ();
    if (folder)
        plain = g_environ_setenv(plain, "PWD", folder, TRUE);
    g_autofree char **environment = g_new(char *, hpb_environment_room(plain, library));
    hpb_environment_add(environment, plain, library, segment);
    int cause = spawn(self, program, environment, folder, output[1]);
    if (detached) {
        close(output[1]);
        fcntl(self->output = output[0], F_SETFL, O_NONBLOCK);
    }
    return !cause || fail(program[0], cause, error);
}

void hpb_launch_clear(HpbLaunch *self) {
    g_clear_pointer(&self->ring, shmdt);
    if (self->library >= 0)
        close(g_steal_fd(&self->library));
    if (self->output >= 0)
        close(g_steal_fd(&self->output));
}
