/* Tells traces from scenarios, and says what a text is that is neither. */
#include "hpb-calls.h"
#include "hpb-foreign.h"

#include <glib/gi18n.h>

#define LONGEST_TELLING_LINE 4096
#define LONGEST_HEAD ((gsize)1 << 20)
/* So many calls of any function make a log ltrace's, though its allocations come later. */
#define TELLING_CALLS 20

/* Copies the beginning of the line at `*at`, and moves on to the next. */
static bool next_line(const char **at, const char *end, char line[LONGEST_TELLING_LINE]) {
    if (*at >= end)
        return false;
    gsize span = strcspn(*at, "\r\n"), kept = MIN(span, LONGEST_TELLING_LINE - 1);
    memcpy(line, *at, kept);
    line[kept] = '\0';
    *at += MIN(span + 1, (gsize)(end - *at));
    return true;
}

static bool is_comment(const char *line) {
    line = hpb_skip_blanks(line);
    return !*line || *line == '#' || g_str_has_prefix(line, "//");
}

static HpbTraceFormat detect(const char *at, gsize length) {
    char line[LONGEST_TELLING_LINE];
    bool only_numbers = true, strace = false;
    int calls = 0;
    for (const char *end = at + length; next_line(&at, end, line);) {
        if (only_numbers && hpb_is_rep(line))
            return HPB_TRACE_REP;
        if (hpb_is_mtrace(line))
            return HPB_TRACE_MTRACE;
        g_autofree char *plain = hpb_calls_plain(line);
        if (hpb_is_valgrind(plain ? plain : line))
            return HPB_TRACE_VALGRIND;
        if (hpb_is_ltrace(plain ? plain : line))
            return HPB_TRACE_LTRACE;
        if (hpb_is_traced_call(line)) {
            calls++;
            strace |= hpb_foreign_line(line, NULL);
        }
        const char *first = hpb_skip_blanks(line);
        only_numbers &= !*first || *first == '#' || g_ascii_isdigit(*first);
    }
    return calls >= TELLING_CALLS && !strace ? HPB_TRACE_LTRACE : HPB_TRACE_NONE;
}

HpbTraceFormat hpb_trace_detect(const HpbSource *source) {
    gsize length;
    const char *head = hpb_source_head(source, &length);
    /* A profile's strings, or the files in an archive, may look like calls. */
    return hpb_foreign_file(head, length, NULL) ? HPB_TRACE_NONE : detect(head, length);
}

/* Returns whether the error lies before anything that a scenario's parser has understood. */
static bool failed_at_once(const char *text, const GError *error) {
    char line[LONGEST_TELLING_LINE];
    const char *end = text + strlen(text);
    for (uint32_t n = 1; n < hpb_error_position(error).line && next_line(&text, end, line); n++)
        if (!is_comment(line) && !g_ascii_isdigit(*hpb_skip_blanks(line)))
            return false;
    return true;
}

static void refuse_trace(uint32_t line, GError **error) {
    hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){line},
                    _("this is a trace, not a scenario; save it as a file, and open that file"));
}

bool hpb_trace_refuse_text(const char *text, GError **error) {
    char line[LONGEST_TELLING_LINE];
    text += strspn(text, "\r\n");
    if (!next_line(&text, text + strlen(text), line) || !detect(line, strlen(line)))
        return false;
    refuse_trace(1, error);
    return true;
}

void hpb_trace_explain(const char *text, GError **error) {
    if (!error || !*error)
        return;
    g_autoptr(GError) better = NULL;
    char line[LONGEST_TELLING_LINE];
    gsize length = MIN(strlen(text), LONGEST_HEAD);
    if (!hpb_foreign_file(text, length, &better) && failed_at_once(text, *error) &&
        detect(text, length))
        refuse_trace(hpb_error_position(*error).line, &better);
    for (const char *at = text; !better && next_line(&at, text + length, line);)
        if (!is_comment(line) && !g_str_has_prefix(line, "title ") &&
            !g_str_has_prefix(line, "note "))
            hpb_foreign_line(line, &better);
    if (better) {
        g_error_free(*error);
        *error = g_steal_pointer(&better);
    }
}
