/* heapboard-cli record: runs a program with glibc's mtrace switched on. */
#include "hpb-cli.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#define LIBRARY "libheapboard-record.so"

/* LD_PRELOAD cannot hold a path with a space or a colon, so such a one goes by descriptor. */
static char *preloadable(const char *path) {
    int descriptor = strpbrk(path, " :") ? open(path, O_RDONLY) : -1;
    return descriptor < 0 ? g_strdup(path) : g_strdup_printf("/proc/self/fd/%d", descriptor);
}

static char **recording_environment(const char *library_path, const char *log) {
    const char *old = g_getenv("LD_PRELOAD");
    g_autofree char *library = preloadable(library_path), *self = g_strdup_printf("%d", getpid());
    g_autofree char *preload = g_strjoin(":", "libc_malloc_debug.so.0", library, old, NULL);
    char **environment = g_environ_setenv(g_get_environ(), "MALLOC_TRACE", log, TRUE);
    environment = old ? g_environ_setenv(environment, "HEAPBOARD_PRELOAD", old, TRUE) : environment;
    return g_environ_setenv(g_environ_setenv(environment, "HEAPBOARD_RECORDER", self, TRUE),
                            "LD_PRELOAD", preload, TRUE);
}

/* Returns the program's exit status as a shell gives it, or -1 if it could not be started. */
static int run_program(char **program, const char *library, const char *log, GError **error) {
    g_auto(GStrv) environment = recording_environment(library, log);
    GPid child;
    int status = 0;
    if (!g_spawn_async(NULL, program, environment,
                       G_SPAWN_SEARCH_PATH | G_SPAWN_CHILD_INHERITS_STDIN |
                           G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_LEAVE_DESCRIPTORS_OPEN,
                       NULL, NULL, &child, error))
        return -1;
    signal(SIGINT, SIG_IGN); /* the program decides what Ctrl+C means, and its log is kept */
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        ;
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

int hpb_cli_record(HpbCommand *command) {
    g_autofree char *output = NULL;
    const GOptionEntry options[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_("The log to write"), N_("OUT")}, {0}};
    command->runs_program = true;
    if (!hpb_command_parse(command, options, false, 1, G_MAXUINT))
        return HPB_EXIT_UNUSABLE;
    if (!output)
        return hpb_cli_misuse("%s", _("name the file to write with -o"));
    if (g_file_test(output, G_FILE_TEST_EXISTS) && !g_file_test(output, G_FILE_TEST_IS_REGULAR))
        return hpb_cli_misuse(_("Could not write %s: %s"), output, _("it is not a regular file"));
    g_autofree char *built = hpb_beside_program(LIBRARY);
    const char *library = built ? built : HPB_LIBRARY_DIR "/" LIBRARY;
    if (!g_file_test(library, G_FILE_TEST_EXISTS))
        return hpb_cli_misuse(_("%s is missing; install Heapboard again"), library);
    /* The log is written beside its place, so that a failure leaves an earlier one whole. */
    g_autofree char *whole = g_canonicalize_filename(output, NULL),
                    *log = g_strconcat(whole, ".XXXXXX", NULL);
    int descriptor = g_mkstemp_full(log, O_RDONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return hpb_cli_misuse(_("Could not write %s: %s"), output, g_strerror(errno));
    g_autoptr(GError) error = NULL;
    int status = run_program(command->arguments, library, log, &error);
    char start[64] = "";
    bool recorded = read(descriptor, start, sizeof start - 1) > 0;
    close(descriptor);
    if (recorded && g_rename(log, whole) != 0)
        return hpb_cli_misuse(_("Could not write %s: %s"), output, g_strerror(errno));
    if (recorded) {
        if (!strpbrk(start, "@+"))
            hpb_cli_warn(output, _("the program allocated nothing through glibc’s malloc"));
        return status;
    }
    g_unlink(log);
    if (error)
        return hpb_cli_fail(NULL, error);
    return hpb_cli_misuse(_("%s cannot be recorded. It ran and ended with status %d, but left no "
                            "log: it may be statically linked or "
                            "set-user-ID, or it replaced itself with another program or ended "
                            "abruptly before any log was written."),
                          command->arguments[0], status);
}
