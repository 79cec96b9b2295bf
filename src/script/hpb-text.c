/* Decodes and saves users' files, and makes the errors that point into them. */
#include "hpb-text.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

typedef HpbPosition HpbInputErrorPrivate;

static void hpb_input_error_private_init(HpbPosition *where) { *where = (HpbPosition){0}; }
static void hpb_input_error_private_copy(const HpbPosition *from, HpbPosition *to) { *to = *from; }
static void hpb_input_error_private_clear(HpbPosition *where) {}

G_DEFINE_EXTENDED_ERROR(HpbInputError, hpb_input_error)

bool hpb_input_error(GError **error, HpbInputError code, HpbPosition where, const char *format,
                     ...) {
    if (!error)
        return false;
    va_list arguments;
    va_start(arguments, format);
    *error = g_error_new_valist(HPB_INPUT_ERROR, (int)code, format, arguments);
    va_end(arguments);
    *hpb_input_error_get_private(*error) = where;
    return false;
}

HpbPosition hpb_error_position(const GError *error) {
    return error->domain == HPB_INPUT_ERROR ? *hpb_input_error_get_private(error)
                                            : (HpbPosition){0};
}

char *hpb_error_describe(const GError *error, const char *file) {
    HpbPosition where = hpb_error_position(error);
    GString *text = g_string_new(NULL);
    if (file)
        g_string_append_printf(text, "%s:", file);
    if (where.line)
        g_string_append_printf(text, "%u:", where.line);
    if (where.line && where.column)
        g_string_append_printf(text, "%u:", where.column);
    g_string_append_printf(text, "%s%s", text->len ? " " : "", error->message);
    return g_string_free(text, FALSE);
}

const char *hpb_text_wide_charset(const char *bytes, gsize length) {
    if (length >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (length >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (length >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0))
        return bytes[0] == '\xff' ? "UTF-16LE" : "UTF-16BE";
    /* With no mark, mostly Latin text still has a zero in every other byte. */
    gsize sample = MIN(length, 512), zeros[2] = {0, 0};
    for (gsize i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (MAX(zeros[0], zeros[1]) * 4 <= sample || MIN(zeros[0], zeros[1]) * 16 > sample)
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/* Drops byte-order marks, a terminal's colour codes and a DOS end-of-file mark, and makes every
 * line end LF, in place. */
static void tidy(char *text) {
    char *to = text;
    for (const char *from = text; *from; from++) {
        if (*from == '\xef' && g_str_has_prefix(from, "\xef\xbb\xbf"))
            from += 2;
        else if (*from == '\r')
            *to++ = '\n', from += from[1] == '\n';
        else if (*from == '\x1b' && from[1] == '[' &&
                 from[2 + strspn(from + 2, "0123456789;")] == 'm')
            from += 2 + strspn(from + 2, "0123456789;");
        else if (*from != '\x1a')
            *to++ = *from;
    }
    *to = '\0';
}

/* Returns whether there are at least as many UTF-8 characters beyond ASCII as stray bytes. */
static bool is_mostly_utf8(const char *bytes, gsize length) {
    int64_t lead = 0;
    for (const char *at = bytes, *end = bytes + length; at < end;) {
        bool stray = g_utf8_get_char_validated(at, end - at) >= (gunichar)-2;
        lead += stray ? -1 : (*at & 0x80) != 0;
        at = stray ? at + 1 : g_utf8_next_char(at);
    }
    return lead >= 0 && !memchr(bytes, 0, length);
}

char *hpb_text_decode(const char *bytes, gsize length, GError **error) {
    const char *charset = hpb_text_wide_charset(bytes, length);
    if (!charset && length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0) {
        bytes += 3;
        length -= 3;
    }
    gsize written = length;
    g_autofree char *text = NULL;
    if (!charset && g_utf8_validate_len(bytes, length, NULL))
        text = g_strndup(length ? bytes : "", length);
    else if (!charset && is_mostly_utf8(bytes, length))
        written = strlen(text = g_utf8_make_valid(bytes, (gssize)length));
    else
        text = g_convert(bytes, (gssize)length, "UTF-8", charset ? charset : "WINDOWS-1252", NULL,
                         &written, NULL);
    if (!text || strlen(text) != written) {
        hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                        _("this is not text in UTF-8, UTF-16 or Windows-1252"));
        return NULL;
    }
    tidy(text);
    return g_steal_pointer(&text);
}

bool hpb_text_too_long(GError **error) {
    return hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                           _("a scenario is limited to 256 MiB"));
}

static char *read_text(GInputStream *stream, GError **error) {
    g_autofree char *bytes = NULL;
    gsize length = 0;
    for (gsize capacity = 1 << 16;; capacity = MIN(capacity * 2, HPB_MAX_SCENARIO_BYTES + 1)) {
        gsize got;
        bytes = g_realloc(bytes, capacity);
        if (!g_input_stream_read_all(stream, bytes + length, capacity - length, &got, NULL, error))
            return NULL;
        length += got;
        if (length > HPB_MAX_SCENARIO_BYTES) {
            hpb_text_too_long(error);
            return NULL;
        }
        if (length < capacity)
            return hpb_text_decode(bytes, length, error);
    }
}

char *hpb_text_load(GFile *file, GError **error) {
    g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, error);
    return stream ? read_text(G_INPUT_STREAM(stream), error) : NULL;
}

/* g_file_replace() overwrites in place where it cannot make a temporary file, or where the file
 * has several links, so a regular local file is written with a rename of our own choosing. */
bool hpb_file_save(GFile *file, const char *bytes, gsize length, GError **error) {
    const char *path = g_file_peek_path(file);
    GStatBuf old;
    bool exists = path && g_stat(path, &old) == 0;
    if (!path || (exists && !S_ISREG(old.st_mode)))
        return g_file_replace_contents(file, bytes, length, NULL, FALSE, G_FILE_CREATE_NONE, NULL,
                                       NULL, error);
    g_autofree char *real = exists ? realpath(path, NULL) : NULL;
    g_autoptr(GError) failure = NULL;
    errno = 0;
    if ((!exists || g_access(path, W_OK) == 0) &&
        g_file_set_contents_full(real ? real : path, bytes, (gssize)length,
                                 G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
                                 exists ? (int)(old.st_mode & 0777) : 0666, &failure))
        return true;
    /* GLib's own message names the temporary file; only the reason at its end helps the user. */
    const char *reason = failure ? g_strrstr(failure->message, ": ") : NULL;
    g_autofree char *name = g_file_get_parse_name(file);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Could not write %s: %s"), name,
                reason    ? reason + 2
                : failure ? failure->message
                          : g_strerror(errno));
    return false;
}

static int compare_paths(gconstpointer a, gconstpointer b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

char **hpb_folder_paths(const char *folder) {
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    GPtrArray *paths = g_ptr_array_new();
    for (const char *name; dir && (name = g_dir_read_name(dir));)
        g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(paths, compare_paths);
    g_ptr_array_add(paths, NULL);
    return (char **)g_ptr_array_free(paths, FALSE);
}

bool hpb_progress_note(HpbProgress *progress, guint done, guint total, GError **error) {
    if (!progress)
        return true;
    g_atomic_int_set(&progress->permille, (int)((guint64)done * 1000 / total));
    return !g_cancellable_set_error_if_cancelled(progress->cancellable, error);
}

#define LONGEST_SLIP 32

static char folded(char c) { return c == '_' || c == ' ' ? '-' : g_ascii_tolower(c); }

/* Counts insertions, deletions, changes and swaps. Both words are at most LONGEST_SLIP long. */
static int distance(const char *a, int m, const char *b, int n) {
    int d[LONGEST_SLIP + 1][LONGEST_SLIP + 1];
    for (int i = 0; i <= m; i++) {
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = MIN(MIN(d[i - 1][j], d[i][j - 1]) + 1,
                          d[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
            if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
                folded(a[i - 2]) == folded(b[j - 1]))
                d[i][j] = MIN(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[m][n];
}

const char *hpb_nearest_word(const char *typed, const char *const *words) {
    int length = (int)strnlen(typed, LONGEST_SLIP + 1), best = length < 3 ? 1 : length < 5 ? 2 : 3;
    const char *nearest = NULL;
    for (; *words && length <= LONGEST_SLIP; words++) {
        int slips = distance(typed, length, *words, (int)strnlen(*words, LONGEST_SLIP));
        if (slips < best) {
            best = slips;
            nearest = *words;
        }
    }
    return nearest;
}

void hpb_csv_append(GString *row, const char *field) {
    if (row->len && row->str[row->len - 1] != '\n')
        g_string_append_c(row, ',');
    bool is_number =
        *field == '-' && field[1] && field[1 + strspn(field + 1, "0123456789.")] == '\0';
    bool is_formula = *field && strchr("=+-@\t\r", *field) && !is_number;
    /* An empty first field is quoted so that the row is seen to have begun. */
    bool quoted = is_formula || strpbrk(field, ",;\"\n\r") ||
                  (!*field && (!row->len || row->str[row->len - 1] == '\n'));
    g_string_append(row, is_formula ? "\"'" : quoted ? "\"" : "");
    for (; *field; field++)
        g_string_append_len(row, *field == '"' ? "\"\"" : field, *field == '"' ? 2 : 1);
    g_string_append(row, quoted ? "\"" : "");
}

char *hpb_beside_program(const char *name) {
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = program ? g_path_get_dirname(program) : NULL;
    g_autofree char *path = folder ? g_build_filename(folder, name, NULL) : NULL;
    return path && g_file_test(path, G_FILE_TEST_EXISTS) ? g_steal_pointer(&path) : NULL;
}

void hpb_locale_init(void) {
    g_autofree char *built = hpb_beside_program("po");
    setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, built ? built : HPB_LOCALE_DIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
}
