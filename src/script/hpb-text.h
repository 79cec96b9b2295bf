/* Users' text: errors that say where, decoding, and reading and writing whole files. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>
#include <stdint.h>

#define HPB_MAX_SCENARIO_BYTES ((gsize)256 << 20)

#define HPB_INPUT_ERROR (hpb_input_error_quark())
typedef enum { HPB_INPUT_ERROR_INVALID, HPB_INPUT_ERROR_LIMIT } HpbInputError;

/* Lines and columns count from 1, columns in characters; 0 means unknown. */
typedef struct {
    uint32_t line, column;
} HpbPosition;

/* Lets another thread watch and cancel long work. */
typedef struct {
    GCancellable *cancellable; /* may be NULL */
    int permille;              /* atomic */
    guint sharers;             /* runs that share the memory for checkpoints; 0 counts as 1 */
    guint limit;               /* a run stops after this many entries; 0 for no limit */
} HpbProgress;

/* Returns the domain of errors in input. */
GQuark hpb_input_error_quark(void);

/* Sets an error in input. Returns false. */
bool hpb_input_error(GError **error, HpbInputError code, HpbPosition where, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Returns where an error of any domain lies. */
HpbPosition hpb_error_position(const GError *error);

/* Returns "FILE:LINE:COLUMN: message" with the parts that are known, owned by the caller.
 * `file` may be NULL. */
char *hpb_error_describe(const GError *error, const char *file);

/* Returns the charset of UTF-16 or UTF-32 text, told by its first bytes, or NULL for other text. */
const char *hpb_text_wide_charset(const char *bytes, gsize length);

/* Decodes UTF-8, UTF-16 or Windows-1252 to UTF-8 with LF line ends and no byte-order mark.
 * The caller owns the result. Returns NULL for what is not text. */
char *hpb_text_decode(const char *bytes, gsize length, GError **error);

/* Reads and decodes a whole file of at most HPB_MAX_SCENARIO_BYTES. The caller owns the text. */
char *hpb_text_load(GFile *file, GError **error);

/* Refuses a scenario as too long. Returns false. */
bool hpb_text_too_long(GError **error);

/* Writes a file atomically: on any failure, what was there stays whole. */
bool hpb_file_save(GFile *file, const char *bytes, gsize length, GError **error);

/* Returns the paths of what is in `folder`, in order, owned by the caller. */
char **hpb_folder_paths(const char *folder);

/* Notes that `done` of `total` are done. Returns false, with an error, if the work is cancelled.
 * `progress` may be NULL. */
bool hpb_progress_note(HpbProgress *progress, guint done, guint total, GError **error);

/* Returns the entry of the NULL-terminated `words` that `typed` is a slip for, or NULL. */
const char *hpb_nearest_word(const char *typed, const char *const *words);

/* Appends a field to a CSV row, quoted where needed and never as a spreadsheet's formula. */
void hpb_csv_append(GString *row, const char *field);

/* Returns the path of `name` beside the running program, owned by the caller, or NULL if it is
 * not there. This is how a program in its build folder finds what would be installed. */
char *hpb_beside_program(const char *name);

/* Sets the locale and binds the translations. Call first thing in main(). */
void hpb_locale_init(void);
