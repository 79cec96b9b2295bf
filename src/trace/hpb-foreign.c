/* The marks of archives, programs and other tools' output, and what to do about each. */
#include "hpb-foreign.h"

#include <glib/gi18n.h>

#define MARKS_LIE_WITHIN 4096

typedef enum { OUTPUT, ARCHIVE, ZSTD, PROGRAM } Kind;

static const struct {
    const char *name;
    Kind kind;
    const char *pattern;
} files[] = {
    {"zstd", ZSTD, "\\x28\\xb5\\x2f\\xfd"},
    {"xz", ARCHIVE, "\\xfd7zXZ"},
    {"bzip2", ARCHIVE, "BZh[1-9](1AY&SY|\\x17rE8P)"},
    {"lz4", ARCHIVE, "\\x04\\x22\\x4d\\x18"},
    {"zip", ARCHIVE, "PK(\\x03\\x04|\\x05\\x06)"},
    {"7z", ARCHIVE, "7z\\xbc\\xaf"},
    {"gzip", ARCHIVE, "\\x1f\\x8b"}, /* within another gzip */
    {"tar", ARCHIVE, ".{256}\\x00ustar"},
    {NULL, PROGRAM, "\\x7fELF.{12}[\\x02\\x03]|MZ.\\x00|\\xcf\\xfa\\xed\\xfe"},
    {"heaptrack", OUTPUT, "v [0-9a-f]+( [0-9a-f]+)?\\r?\\n[xXI] "},
    {"massif", OUTPUT, "desc:.*\\ncmd:"},
    {"callgrind", OUTPUT, "# callgrind format\\s+version:"},
    {"DHAT", OUTPUT, "\\{\\s*\"dhatFileVersion\""},
    {"perf", OUTPUT, "PERFILE2"},
    {"jemalloc", OUTPUT, "heap_v2/\\d"},
    {"tcmalloc", OUTPUT, "heap profile: +\\d+: "},
    {"memray", OUTPUT, "memray\\x00"},
};

static const struct {
    const char *name, *part;
} lines[] = {
    {"strace", "+++ exited with "},
    {"strace", " vars */) = "},
    {"strace", "brk(NULL) "},
    {"strace", "mmap(NULL, "},
    {"strace", "(AT_FDCWD, "},
    {"strace", " errors syscall"},
    {"AddressSanitizer", "ERROR: AddressSanitizer"},
    {"LeakSanitizer", "ERROR: LeakSanitizer"},
    {"MemorySanitizer", "WARNING: MemorySanitizer"},
    {"ThreadSanitizer", "WARNING: ThreadSanitizer"},
    {"UndefinedBehaviorSanitizer", ": runtime error: "},
    {"heaptrack", "calls to allocation functions"},
    {"ms_print", "Massif arguments:"},
    {"jemalloc", "___ Begin jemalloc statistics ___"},
    {"mtrace(1)", "Memory not freed:"},
    {"mtrace(1)", "No memory leaks."},
};

static char *advice(Kind kind, const char *name) {
    switch (kind) {
    case OUTPUT:
        return g_strdup_printf(
            _("this looks like the output of %s, which cannot be replayed; record the program with "
              "“heapboard-cli record” or “valgrind --trace-malloc=yes”"),
            name);
    case ARCHIVE:
        return g_strdup_printf(_("this file is packed with %s; unpack it first"), name);
    case ZSTD:
        return g_strdup(_("this file is packed with zstd; unpack it first, unless it is a profile "
                          "from heaptrack, which cannot be replayed"));
    case PROGRAM:
        return g_strdup(
            _("this is a program, not a trace; record a run of it with “heapboard-cli record”"));
    }
    g_return_val_if_reached(NULL);
}

static bool refuse(Kind kind, const char *name, GError **error) {
    g_autofree char *message = advice(kind, name);
    hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s", message);
    return true;
}

bool hpb_foreign_file(const char *head, gsize length, GError **error) {
    for (guint i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GRegex) mark =
            g_regex_new(files[i].pattern, G_REGEX_RAW | G_REGEX_DOTALL | G_REGEX_ANCHORED, 0, NULL);
        if (g_regex_match_full(mark, head, (gssize)MIN(length, MARKS_LIE_WITHIN), 0, 0, NULL, NULL))
            return refuse(files[i].kind, files[i].name, error);
    }
    return false;
}

bool hpb_foreign_line(const char *line, GError **error) {
    for (guint i = 0; i < G_N_ELEMENTS(lines); i++)
        if (strstr(line, lines[i].part))
            return refuse(OUTPUT, lines[i].name, error);
    return false;
}
