/* What the commands of heapboard-cli share. */
#pragma once

#include "hpb-export.h"

typedef enum { HPB_EXIT_OK, HPB_EXIT_WRONG, HPB_EXIT_UNUSABLE } HpbExit;

/* One command's arguments. */
typedef struct {
    const char *name, *parameters, *summary; /* the last two translated */
    char **arguments;                        /* owned; once parsed, the operands alone */
    GArray *changes;                         /* HpbChange, from --set */
    HpbOverrides overrides;
} HpbCommand;

/* Parses the command's own options, and --machine and --set if it `takes_machine`. Then there
 * must be from `least` to `most` operands. On wrong usage, says so and returns false. */
bool hpb_command_parse(HpbCommand *command, const GOptionEntry *options, bool takes_machine,
                       guint least, guint most);

/* Opens a file, or standard input for "-". On failure, says why and returns NULL. */
GInputStream *hpb_cli_open(const char *path);

/* Loads the scenario or trace at `path`. On failure, says why and returns NULL. */
HpbScript *hpb_cli_load(const char *path, const HpbOverrides *overrides);

/* Prints a diagnostic about a line of `path` (0 for none) on standard error. */
void hpb_cli_complain(const char *path, uint32_t line, const char *message);

/* Prints `error` about `path`, which may be NULL. Returns HPB_EXIT_UNUSABLE. */
HpbExit hpb_cli_fail(const char *path, const GError *error);

/* Prints a complaint about the arguments. Returns HPB_EXIT_UNUSABLE. */
HpbExit hpb_cli_misuse(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Prints UTF-8 on standard output, whatever the locale. */
void hpb_cli_print(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Prints a run's output; for HpbRun. */
void hpb_cli_print_output(HpbRun *run, const char *text);

/* Prints a step's sentence, indented; for HpbRun. */
void hpb_cli_print_step(HpbRun *run, const char *sentence);

/* Reads --theme, which may be NULL. On wrong usage, says so and returns false. */
bool hpb_cli_theme(const char *name, HpbTheme *theme);

/* The commands. Each returns the process's exit status. */
int hpb_cli_shell(HpbCommand *command);
int hpb_cli_run(HpbCommand *command);
int hpb_cli_stats(HpbCommand *command);
int hpb_cli_export(HpbCommand *command);
int hpb_cli_compare(HpbCommand *command);
