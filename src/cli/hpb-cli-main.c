/* heapboard-cli: picks the command. */
#include "hpb-cli.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdio.h>

static const struct {
    const char *name, *parameters, *summary;
    int (*run)(HpbCommand *command);
    HpbRunsCode runs_code;
} commands[] = {
    {"shell", "", N_("Type statements at a prompt (the default)"), hpb_cli_shell},
    {"run", N_("FILE"), N_("Run a scenario; “-” is standard input"), hpb_cli_run,
     HPB_RUNS_CODE_ON_OPTION},
    {"stats", N_("FILE"), N_("Print the metrics of a scenario or trace"), hpb_cli_stats,
     HPB_RUNS_CODE_ON_OPTION},
    {"export", N_("FILE -o OUT"), N_("Write a picture, a report, slides or a table"),
     hpb_cli_export, HPB_RUNS_CODE_ON_OPTION},
    {"compare", N_("FILE --vary SETTING=A,B"), N_("Run under several variants, side by side"),
     hpb_cli_compare, HPB_RUNS_CODE_ON_OPTION},
    {"test", N_("FILE.c [TRACE…]"), N_("Build your own allocator, and find its faults"),
     hpb_cli_test, HPB_RUNS_CODE},
    {"record", N_("-o OUT -- PROGRAM…"), N_("Record a program’s allocations"), hpb_cli_record},
    {"exercise", N_("--machine NAME --seed N -o DIR"), N_("Write exercises with their keys"),
     hpb_cli_exercise},
    {"grade", N_("EXERCISE SHEET…"), N_("Mark answer sheets"), hpb_cli_grade},
};

static int print_help(void) {
    const GPtrArray *machines = hpb_machines();
    hpb_cli_print("%s\n\n", _("Usage: heapboard-cli COMMAND [OPTION…]\nShows how memory allocators "
                              "and garbage collectors work."));
    for (guint i = 0; i < G_N_ELEMENTS(commands); i++)
        hpb_cli_print("  %-10s %s\n", commands[i].name, _(commands[i].summary));
    hpb_cli_print("\n%s\n", _("Machines:"));
    for (guint i = 0; i < machines->len; i++)
        hpb_cli_print("  %-10s %s\n", ((HpbMachine *)machines->pdata[i])->name,
                      ((HpbMachine *)machines->pdata[i])->title);
    hpb_cli_print("\n%s\n", _("“heapboard-cli COMMAND --help” lists a command’s options."));
    return HPB_EXIT_OK;
}

static int dispatch(char **argv) {
    const char *first = argv[1] ? argv[1] : "shell", *names[G_N_ELEMENTS(commands) + 1] = {0};
    if (g_strv_contains((const char *[]){"--help", "-h", "help", NULL}, first))
        return print_help();
    if (g_str_equal(first, "--version")) {
        hpb_cli_print("Heapboard %s\n", HPB_VERSION);
        return HPB_EXIT_OK;
    }
    /* Options may come before the command too, and the command may be left out. */
    int at = 1;
    while (argv[at] && argv[at][0] == '-')
        at += argv[at + 1] && g_strv_contains(
                                  (const char *[]){"--machine", "-m", "--set", "--allocator", NULL},
                                  argv[at])
                  ? 2
                  : 1;
    const char *name = argv[at] ? argv[at] : "shell";
    for (guint i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (!g_str_equal(names[i] = commands[i].name, name))
            continue;
        g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(HpbChange));
        g_autoptr(GStrvBuilder) arguments = g_strv_builder_new();
        for (int j = 0; argv[j]; j++)
            if (j != at)
                g_strv_builder_add(arguments, argv[j]);
        HpbCommand command = {name,
                              *commands[i].parameters ? _(commands[i].parameters) : "",
                              _(commands[i].summary),
                              g_strv_builder_end(arguments),
                              changes,
                              .runs_code = commands[i].runs_code};
        int status = commands[i].run(&command);
        g_strfreev(command.arguments);
        hpb_lab_wishes_clear(&command.lab);
        return status;
    }
    const char *nearest = hpb_nearest_word(name, names);
    if (nearest)
        return hpb_cli_misuse(_("“%s” is not %s; did you mean “%s”?"), name, _("a command"),
                              nearest);
    return hpb_cli_misuse(_("“%s” is not a command; “help” lists them"), name);
}

int main(int argc, char **argv) {
    hpb_program_init(argv[0]);
    int status = argc > 0 ? dispatch(argv) : HPB_EXIT_UNUSABLE;
    if (fflush(stdout) != 0 || ferror(stdout))
        return hpb_cli_misuse(_("the output could not be written: %s"), g_strerror(errno));
    return status;
}
