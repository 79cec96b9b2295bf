/* heapboard-cli record. */
#include "hpb-cli.h"

#include <glib/gi18n.h>

#ifdef HAVE_RECORDER
#include "hpb-recorder.h"

#include <signal.h>
#include <unistd.h>

static HpbRecorder *_Atomic running;

/* The terminal sends its signals to the program as well, except the hang-up that a session's
 * leader gets. What the program sends to its parent or its group does not go back to it. */
static void forward(int number, siginfo_t *info, void *context) {
    if (!running)
        return;
    if (info->si_code == SI_KERNEL ? number == SIGHUP && getsid(0) == getpid()
                                   : !running->process || info->si_pid != running->process)
        running->signal = number;
}

static void do_nothing(int number) {}

/* The program decides what a signal means, and its log is kept. Exec resets a handler but keeps a
 * signal ignored, so the program starts as it would unrecorded. */
static void catch_signals(void) {
    static const int forwarded[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    struct sigaction old;
    for (guint i = 0; i < G_N_ELEMENTS(forwarded); i++)
        if (sigaction(forwarded[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(
                forwarded[i],
                &(struct sigaction){.sa_sigaction = forward, .sa_flags = SA_SIGINFO | SA_RESTART},
                NULL);
    const struct sigaction wake = {.sa_handler = do_nothing, .sa_flags = SA_RESTART};
    sigaction(SIGCHLD, &wake, NULL);
    if (sigaction(SIGXFSZ, NULL, &old) == 0 && old.sa_handler != SIG_IGN)
        sigaction(SIGXFSZ, &wake, NULL); /* a log that is too large is an error to report */
}

static int record(char **program, const char *output) {
    g_autoptr(GError) error = NULL;
    g_auto(HpbRecorder) recorder = {g_strdupv(program), g_strdup(output)};
    running = &recorder;
    catch_signals();
    bool recorded = hpb_recorder_run(&recorder, &error);
    running = NULL;
    if (!recorded)
        return hpb_cli_fail(NULL, error);
    hpb_cli_warn(output, recorder.double_free);
    hpb_cli_warn(output, recorder.ending);
    if (!recorder.calls)
        hpb_cli_warn(output, _("the program allocated nothing through glibc’s malloc"));
    return recorder.status;
}
#else
static int record(char **program, const char *output) {
    return hpb_cli_misuse("%s", _("this build cannot record, which needs Linux with glibc; it "
                                  "still reads logs recorded elsewhere"));
}
#endif

int hpb_cli_record(HpbCommand *command) {
    g_autofree char *output = NULL;
    const GOptionEntry options[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("The log to write"), N_("OUT")}, {0}};
    command->runs_program = true;
    if (!hpb_command_parse(command, options, false, 1, G_MAXUINT))
        return HPB_EXIT_UNUSABLE;
    if (!output)
        return hpb_cli_misuse("%s", _("name the file to write with -o"));
    return record(command->arguments, output);
}
