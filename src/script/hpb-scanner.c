/* The scanner under the scenario parser. */
#include "hpb-scanner.h"

#include <glib/gi18n.h>

HpbScanner hpb_scanner(const char *text) { return (HpbScanner){text, text, 1, NULL}; }

static bool is_space(gunichar c) {
    if (c < 0x80)
        return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\r';
    return g_unichar_isspace(c) || g_unichar_type(c) == G_UNICODE_FORMAT;
}

static bool is_dash(gunichar c) {
    return c == '-' ||
           (c >= 0x80 && (c == 0x2212 || g_unichar_type(c) == G_UNICODE_DASH_PUNCTUATION));
}

static bool is_word_part(gunichar c) {
    return c < 0x80 ? g_ascii_isalnum((char)c) || c == '_'
                    : g_unichar_isalnum(c) || g_unichar_ismark(c);
}

static inline gunichar char_at(const char *at) {
    return (guchar)*at < 0x80 ? (gunichar)*at : g_utf8_get_char(at);
}

const char *hpb_scan_peek(HpbScanner *scanner) {
    while (is_space(char_at(scanner->at)))
        scanner->at = g_utf8_next_char(scanner->at);
    return scanner->at;
}

bool hpb_scan_at_line_end(HpbScanner *scanner) {
    const char *at = hpb_scan_peek(scanner);
    return !*at || *at == '\n' || *at == '#' || (at[0] == '/' && at[1] == '/');
}

bool hpb_scan_at_end(HpbScanner *scanner) {
    if (hpb_scan_at_line_end(scanner))
        return true;
    const char *at = scanner->at;
    return *at == ';' ||
           (*at == '.' && (!at[1] || strchr("\n;#", at[1]) || (at[1] == '/' && at[2] == '/') ||
                           is_space(char_at(at + 1))));
}

bool hpb_scan_next_line(HpbScanner *scanner) {
    while (*scanner->at && *scanner->at != '\n')
        scanner->at++;
    if (!*scanner->at)
        return false;
    scanner->line_start = ++scanner->at;
    scanner->line++;
    return true;
}

bool hpb_scan_fail(HpbScanner *scanner, const char *where, const char *format, ...) {
    if (scanner->error)
        return false;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    HpbPosition position = {scanner->line,
                            (uint32_t)g_utf8_pointer_to_offset(scanner->line_start, where) + 1};
    return hpb_input_error(&scanner->error, HPB_INPUT_ERROR_INVALID, position, "%s", message);
}

bool hpb_scan_expected(HpbScanner *scanner, const char *wanted) {
    if (hpb_scan_at_end(scanner))
        return hpb_scan_fail(scanner, scanner->at, _("expected %s, but the statement ends here"),
                             wanted);
    const char *end = g_utf8_next_char(scanner->at);
    while (is_word_part(char_at(scanner->at)) && is_word_part(char_at(end)) &&
           end - scanner->at < 40)
        end = g_utf8_next_char(end);
    g_autofree char *found = g_unichar_isgraph(char_at(scanner->at))
                                 ? g_strndup(scanner->at, (gsize)(end - scanner->at))
                                 : g_strdup_printf("U+%04X", char_at(scanner->at));
    return hpb_scan_fail(scanner, scanner->at, _("expected %s, but found “%s”"), wanted, found);
}

bool hpb_scan_unknown(HpbScanner *scanner, const char *where, const char *typed, const char *what,
                      const char *const *words) {
    const char *nearest = hpb_nearest_word(typed, words);
    if (nearest)
        return hpb_scan_fail(scanner, where, _("“%s” is not %s; did you mean “%s”?"), typed, what,
                             nearest);
    g_autofree char *choices = g_strjoinv(", ", (char **)words);
    return hpb_scan_fail(scanner, where, _("“%s” is not %s; choose from: %s"), typed, what,
                         choices);
}

bool hpb_scan_symbol(HpbScanner *scanner, const char *symbol) {
    const char *at = hpb_scan_peek(scanner);
    for (; *symbol; symbol++, at++)
        if (*at != *symbol)
            return false;
    scanner->at = at;
    return true;
}

bool hpb_scan_require(HpbScanner *scanner, const char *symbol) {
    if (hpb_scan_symbol(scanner, symbol))
        return true;
    g_autofree char *quoted = g_strdup_printf(_("“%s”"), symbol);
    return hpb_scan_expected(scanner, quoted);
}

bool hpb_scan_minus(HpbScanner *scanner) {
    if (!is_dash(char_at(hpb_scan_peek(scanner))))
        return false;
    scanner->at = g_utf8_next_char(scanner->at);
    return true;
}

bool hpb_scan_keyword(HpbScanner *scanner, const char *keyword) {
    const char *at = hpb_scan_peek(scanner);
    for (; *keyword; keyword++) {
        if (*keyword != '-') {
            if ((g_ascii_isupper(*at) ? *at | 0x20 : *at) != *keyword)
                return false;
            at++;
        } else if (*at == '_' || is_dash(char_at(at))) {
            at = g_utf8_next_char(at);
        } else {
            while (is_space(char_at(at)))
                at = g_utf8_next_char(at);
        }
    }
    if (is_word_part(char_at(at)))
        return false;
    scanner->at = at;
    return true;
}

static bool take_run(HpbScanner *scanner, HpbWordText word, bool dashes) {
    const char *at = scanner->at;
    char *to = word;
    for (int length = 0; is_word_part(char_at(at)) || (dashes && length && is_dash(char_at(at)));
         length++) {
        if (length == HPB_MAX_NAME_LENGTH)
            return hpb_scan_fail(scanner, scanner->at, _("a name is limited to 256 characters"));
        to += g_unichar_to_utf8(is_dash(char_at(at)) ? '-' : char_at(at), to);
        at = g_utf8_next_char(at);
    }
    *to = '\0';
    scanner->at = at;
    return to != word;
}

bool hpb_scan_word(HpbScanner *scanner, HpbWordText word) {
    return !g_ascii_isdigit(*hpb_scan_peek(scanner)) && take_run(scanner, word, false);
}

bool hpb_scan_dashed_word(HpbScanner *scanner, HpbWordText word) {
    hpb_scan_peek(scanner);
    return take_run(scanner, word, true);
}

bool hpb_scan_at_number(HpbScanner *scanner) {
    HpbScanner ahead = *scanner;
    if (!hpb_scan_minus(&ahead))
        hpb_scan_symbol(&ahead, "+");
    return g_ascii_isdigit(*hpb_scan_peek(&ahead));
}

bool hpb_scan_at_integer(HpbScanner *scanner) {
    HpbScanner ahead = *scanner;
    hpb_scan_symbol(&ahead, "\"");
    return hpb_scan_at_number(&ahead);
}

static uint64_t take_multiplier(HpbScanner *scanner) {
    static const char *const suffixes[][3] = {
        {"k", "kb", "kib"}, {"m", "mb", "mib"}, {"g", "gb", "gib"}};
    for (int i = 0; i < 9 && g_ascii_isalpha(*scanner->at); i++)
        if (hpb_scan_keyword(scanner, suffixes[i / 3][i % 3]))
            return UINT64_C(1024) << (10 * (i / 3));
    return 1;
}

bool hpb_scan_number(HpbScanner *scanner, int64_t *number) {
    if (!hpb_scan_at_number(scanner))
        return hpb_scan_expected(scanner, _("a number"));
    const char *start = hpb_scan_peek(scanner);
    bool negative = hpb_scan_minus(scanner), overflow = false;
    if (!negative)
        hpb_scan_symbol(scanner, "+");
    const char *at = hpb_scan_peek(scanner);
    bool hex = at[0] == '0' && g_ascii_tolower(at[1]) == 'x' && g_ascii_isxdigit(at[2]);
    uint64_t value = 0;
    for (at += hex ? 2 : 0; hex ? g_ascii_isxdigit(*at) : g_ascii_isdigit(*at); at++)
        overflow |= __builtin_mul_overflow(value, hex ? 16 : 10, &value) ||
                    __builtin_add_overflow(value, g_ascii_xdigit_value(*at), &value);
    scanner->at = at;
    if (overflow || __builtin_mul_overflow(value, take_multiplier(scanner), &value) ||
        value > INT64_MAX)
        return hpb_scan_fail(scanner, start,
                             _("this number is too large: numbers are limited to 2^63 - 1"));
    at = scanner->at;
    if (is_word_part(char_at(at)) || (at[0] == '.' && g_ascii_isdigit(at[1])))
        return hpb_scan_fail(scanner, start, _("this is not a whole number"));
    if (at[0] == ',' && at[1] == '0' && g_ascii_isdigit(at[2]))
        return hpb_scan_fail(scanner, at, _("write numbers without a thousands separator"));
    *number = negative ? -(int64_t)value : (int64_t)value;
    return true;
}
