/* What the commands of heapboard-cli share. */
#pragma once

#include "hpb-export.h"

typedef enum { HPB_EXIT_OK, HPB_EXIT_WRONG, HPB_EXIT_UNUSABLE } HpbExit;

/* What a numeric option holds until it is given. */
#define HPB_NOT_GIVEN G_MININT64

/* What the options say of a user's allocator. The texts are owned, and NULL until given. */
typedef struct {
    char *path, *heap_limit, *flags;
    gint64 bits, align, seconds;
} HpbLabWishes;

typedef enum { HPB_RUNS_NO_CODE, HPB_RUNS_CODE_ON_OPTION, HPB_RUNS_CODE } HpbRunsCode;

/* One command's arguments. */
typedef struct {
    const char *name, *parameters, *summary; /* the last two translated */
    char **arguments;                        /* owned; once parsed, the operands alone */
    GArray *changes;                         /* HpbChange, from --set */
    HpbOverrides overrides;
    bool runs_program; /* options end at the first operand */
    HpbRunsCode runs_code;
    HpbLabWishes lab;
} HpbCommand;

/* Parses the command's own options, and --machine and --set if it `takes_machine`. Then there
 * must be from `least` to `most` operands. On wrong usage, says so and returns false. */
bool hpb_command_parse(HpbCommand *command, const GOptionEntry *options, bool takes_machine,
                       guint least, guint most);

/* Shows the progress of long work on standard error, if that is a terminal. */
typedef struct {
    HpbProgress progress;
    const char *label;
    GThread *thread;
    GAsyncQueue *stop;
} HpbMeter;

/* Starts a meter, owned by the caller. It appears only once the work has taken a while. */
HpbMeter *hpb_meter_start(const char *label);

/* Wipes the meter off the terminal, and frees it. */
void hpb_meter_stop(HpbMeter *meter);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbMeter, hpb_meter_stop)

/* Prints `warning` about `path`, unless it is NULL. */
void hpb_cli_warn(const char *path, const char *warning);

/* Loads the scenario or trace at `path`, or standard input for "-". On failure, says why and
 * returns NULL. With `streamed`, a trace is not kept but run as it is read: the caller then gets
 * the heap there, and a script with no operations. */
HpbScript *hpb_cli_load(const char *path, const HpbOverrides *overrides, HpbHeap **streamed);

/* Loads the command's first operand likewise, and runs it on the allocator that the options name,
 * if any. Nothing is streamed then. */
HpbScript *hpb_command_load(const HpbCommand *command, HpbHeap **streamed);

/* Adds the options that fill in `wishes`; --allocator only `with_file`. */
void hpb_lab_wishes_offer(HpbLabWishes *wishes, GOptionContext *context, bool with_file);

/* Frees the texts of `wishes`. */
void hpb_lab_wishes_clear(HpbLabWishes *wishes);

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
int hpb_cli_test(HpbCommand *command);
int hpb_cli_record(HpbCommand *command);
int hpb_cli_exercise(HpbCommand *command);
int hpb_cli_grade(HpbCommand *command);

/* Returns whether `script` can be shown as recorded, and otherwise says why not. */
bool hpb_cli_has_addresses(const HpbScript *script);
