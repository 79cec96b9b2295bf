/* Attends to a running program: drains its calls into the log, and answers its questions. */
#include "hpb-recorder.h"

#include "hpb-launch.h"
#include "hpb-log.h"

#include <errno.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <inttypes.h>
#include <signal.h>
#include <sys/wait.h>

#define BATCH 512           /* events between looks for a question */
#define ROUND (16 * 1024)   /* events between reports of room, and looks for a signal */
#define LONGEST_SLEEP_MS 16 /* about the time in which a program can fill the ring */
#define MOST_PRINTED 2000

typedef struct {
    HpbRecorder *recorder;
    HpbLaunch launch;
    HpbLog *log;
    HpbSites *sites;
    GString *printed;
    uint32_t taken;
    bool failed;
} Session;

static void answer(Session *session) {
    HpbRing *ring = session->launch.ring;
    uint32_t asked = ring->asked;
    if (asked == ring->answered)
        return;
    ring->answer = hpb_sites_learn(session->sites, ring->asker, ring->question, ring->layout);
    ring->answered = asked;
    hpb_futex_wake(&ring->answered);
}

/* Logs up to a round of events, and returns how many. A wild pointer in the program may have
 * written anything into the ring, so nothing in it is used as an index unchecked. */
static uint32_t drain(Session *session) {
    HpbRing *ring = session->launch.ring;
    uint32_t waiting = ring->written - session->taken;
    uint32_t count = waiting > HPB_RING_LENGTH ? 0 : MIN(waiting, ROUND);
    for (uint32_t i = 0; i < count && !session->failed; i++) {
        if (i % BATCH == 0)
            answer(session);
        session->failed = !hpb_log_add(
            session->log, ring->events[(session->taken + i) % HPB_RING_LENGTH], session->sites);
    }
    if (session->failed || waiting > HPB_RING_LENGTH) {
        ring->abandoned = true;
        return 0;
    }
    if (count) {
        ring->taken = session->taken += count;
        hpb_futex_wake(&ring->taken);
        session->recorder->calls = hpb_log_totals(session->log)->calls;
    }
    return count;
}

/* Keeps the tail of what a detached program prints. Returns whether there was more. */
static bool read_output(Session *session) {
    char bytes[1 << 16];
    GString *printed = session->printed;
    ssize_t length =
        session->launch.output < 0 ? 0 : read(session->launch.output, bytes, sizeof bytes);
    if (length <= 0)
        return false;
    g_string_append_len(printed, bytes, length);
    g_string_erase(printed, 0, (gssize)(printed->len - MIN(printed->len, MOST_PRINTED)));
    return true;
}

/* The process is left to be reaped, so that its number is not yet anyone else's. */
static bool has_ended(pid_t process) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)process, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
}

/* An editor or a shell may suspend itself alone. The user's shell waits for the recorder, and takes
 * the terminal back only if that stops too. */
static void share_suspension(pid_t process) {
    siginfo_t info = {0};
    if (waitid(P_PID, (id_t)process, &info, WSTOPPED | WNOHANG) != 0 || !info.si_pid ||
        info.si_status != SIGTSTP)
        return;
    raise(SIGTSTP);
    kill(process, SIGCONT);
}

/* Returns the program's wait status. */
static int attend(Session *session) {
    HpbRing *ring = session->launch.ring;
    pid_t process = session->launch.process;
    bool detached = session->recorder->detached;
    for (long sleep = 1; !has_ended(process);) {
        uint32_t bell = ring->bell;
        int signal = atomic_exchange(&session->recorder->signal, 0);
        if (signal)
            kill(detached ? -process : process, signal);
        answer(session);
        uint32_t count = drain(session);
        sleep = count ? 1 : MIN(2 * sleep, LONGEST_SLEEP_MS);
        if (!detached && sleep == LONGEST_SLEEP_MS)
            share_suspension(process);
        if (!read_output(session) && count < ROUND)
            hpb_futex_wait(&ring->bell, bell, sleep);
    }
    if (detached)
        kill(-process, SIGKILL);
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(process, &status, 0));
    while (drain(session))
        ;
    for (uint32_t i = 0; i < MIN(ring->n_deferred, HPB_RING_DEFERRED) && !session->failed; i++)
        session->failed = !hpb_log_add(session->log, ring->deferred[i], session->sites);
    read_output(session);
    return status;
}

static char *describe_double_free(const HpbLogTotals *totals) {
    g_autofree char *block = g_strdup_printf("0x%" PRIx64, totals->freed_twice);
    g_autofree char *caller =
        g_utf8_make_valid(totals->freed_again ? totals->freed_again->name : "?", -1);
    return g_strdup_printf(_("Double free: %s frees the block at %s, which is free already."),
                           caller, block);
}

static bool conclude(Session *session, int status, GError **error) {
    HpbRecorder *self = session->recorder;
    const HpbRing *ring = session->launch.ring;
    const HpbLogTotals *totals = hpb_log_totals(session->log);
    int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    self->status = signal ? 128 + signal : WEXITSTATUS(status);
    self->printed = g_utf8_make_valid(session->printed->str, (gssize)session->printed->len);
    if (!session->failed && (!totals->started || ring->execs)) {
        g_autofree char *last = g_strndup(ring->exec_name, sizeof ring->exec_name);
        g_autofree char *name = g_filename_display_name(ring->execs ? last : self->program[0]);
        g_set_error(
            error, G_IO_ERROR, G_IO_ERROR_FAILED,
            _("%s cannot be recorded. It ran and ended with status %d, but did not load the "
              "recorder: it may be statically linked, set-user-ID, or built for another C "
              "library or processor."),
            name, self->status);
        return false;
    }
    if (!session->failed && ring->abandoned) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED,
                            _("The program overwrote the recorder’s memory, so there is no log."));
        return false;
    }
    if (totals->double_frees)
        self->double_free = describe_double_free(totals);
    if (signal)
        self->ending = g_strdup_printf(
            _("The program was ended by signal %d (%s). The log holds every call until then."),
            signal, g_strsignal(signal));
    return hpb_log_commit(session->log, signal, error);
}

bool hpb_recorder_run(HpbRecorder *self, GError **error) {
    g_autoptr(HpbLog) log = hpb_log_new(self->output, error);
    if (!log)
        return false;
    g_autoptr(GString) printed = g_string_new(NULL);
    Session session = {self, .log = log, .printed = printed};
    bool done = hpb_launch(&session.launch, self->program, self->folder, self->detached, error);
    if (done) {
        self->process = session.launch.process;
        g_autoptr(HpbSites) sites = session.sites = hpb_sites_new();
        done = conclude(&session, attend(&session), error);
    }
    hpb_launch_clear(&session.launch);
    return done;
}

void hpb_recorder_clear(HpbRecorder *self) {
    g_strfreev(self->program);
    g_free(self->output);
    g_free(self->folder);
    g_free(self->ending);
    g_free(self->double_free);
    g_free(self->printed);
}
