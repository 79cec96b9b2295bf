/* The malloc lab's .rep format: four header numbers, then a, r and f lines. Stanford's CS107
 * scripts are the same without the header. */
#include "hpb-reader.h"

#include "hpb-message.h"

#include <glib/gi18n.h>

/* Up to this many ids, a block's name shows its id. */
#define MOST_FIXED_NAMES (1 << 16)
#define LINES_AT_ONCE 64
#define LONGEST_PLAIN_LINE 32 /* with the eight bytes that are read at once */

bool hpb_is_rep(const char *line) {
    line = hpb_skip_blanks(line);
    return *line && strchr("arf", *line) && hpb_skip_blanks(line + 1) > line + 1 &&
           (g_ascii_isdigit(*hpb_skip_blanks(line + 1)) ||
            g_str_has_prefix(hpb_skip_blanks(line + 1), "-1"));
}

static void read_header(HpbReader *reader, const char *at) {
    for (uint64_t number; *at; at = hpb_skip_blanks(at)) {
        if (reader->header_seen == 4 || !hpb_take_number(&at, &number)) {
            hpb_reader_refuse(reader, _("the four numbers of a .rep header"));
            return;
        }
        if (++reader->header_seen == 2)
            reader->n_fixed = number <= MOST_FIXED_NAMES ? (HpbName)number : 0;
        else if (reader->header_seen == 3 && number > HPB_MAX_TRACE_OPS)
            hpb_reader_too_long(reader);
        else if (reader->header_seen == 3)
            reader->promised = (int64_t)number;
    }
}

/* Fills in a call that starts as zeros. */
static inline void make_call(const HpbReader *reader, char letter, uint64_t id, HpbCall *call) {
    bool live = letter == 'r' && hpb_reader_knows(reader, id + 1);
    bool frees = letter == 'f' || (letter == 'r' && !reader->last_size);
    call->kind = frees ? HPB_CALL_FREE : live ? HPB_CALL_REALLOCATE : HPB_CALL_ALLOCATE;
    call->old = letter == 'f' || live ? id + 1 : 0;
    call->size = frees ? 0 : reader->last_size;
    call->result = frees ? 0 : id + 1;
}

static bool parse_operation(HpbReader *reader, const char *at, HpbCall *call) {
    char letter = *at++;
    uint64_t id;
    if (letter != 'a' && letter != 'f' && letter != 'r')
        return false;
    if (letter == 'f' && g_str_has_prefix(hpb_skip_blanks(at), "-1")) {
        *call = (HpbCall){HPB_CALL_FREE};
        return !*hpb_skip_blanks(hpb_skip_blanks(at) + 2);
    }
    if (!hpb_take_number(&at, &id) || id == UINT64_MAX ||
        (letter != 'f' && *hpb_skip_blanks(at) && !hpb_take_number(&at, &reader->last_size)))
        return false;
    make_call(reader, letter, id, call);
    return !*hpb_skip_blanks(at);
}

void hpb_read_rep(HpbReader *reader, const char *line) {
    HpbCall call = {0};
    line = hpb_skip_blanks(line);
    if (!*line || *line == '#')
        return;
    if (!reader->header_seen && hpb_is_rep(line)) {
        reader->header_seen = 4;
        reader->promised = -1;
        reader->n_fixed = MOST_FIXED_NAMES;
    }
    if (reader->header_seen < 4) {
        read_header(reader, line);
    } else if (reader->seen == reader->promised) {
        hpb_say(reader->remarks,
                _("The header promises %jd operations, so the rest, from line %u, is skipped."),
                reader->promised, hpb_source_line_number(reader->source));
        reader->finished = true;
    } else if (parse_operation(reader, line, &call)) {
        reader->seen++;
        hpb_reader_call(reader, call);
    } else {
        hpb_reader_refuse(reader, _("“a ID SIZE”, “r ID SIZE” or “f ID”"));
    }
}

typedef struct {
    uint32_t id, size;
    char letter;
    uint8_t length;
} PlainLine;

/* Takes a space and one to eight digits, with no branch: the processor could not guess how many
 * there are, nor whether there are any. */
static inline bool take_short_number(const char **at, uint32_t *number) {
    const uint64_t each = UINT64_MAX / 255;
    uint64_t bytes;
    memcpy(&bytes, *at + 1, sizeof bytes);
    bytes = GUINT64_FROM_LE(bytes) ^ each * '0';
    uint64_t no_digits = (bytes | ((bytes & each * 0x7f) + each * (0x80 - 10))) & each * 0x80;
    int length = no_digits ? __builtin_ctzll(no_digits) / 8 : 8;
    bool found = (**at == ' ') & (length > 0);
    bytes <<= (64 - 8 * length) % 64;
    /* Neighbours join: digits into pairs, those into fours, and those into one. */
    bytes = (bytes * 10 + (bytes >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    bytes = (bytes * 100 + (bytes >> 16)) & UINT64_C(0x0000ffff0000ffff);
    *number = (uint32_t)(bytes * 10000 + (bytes >> 32));
    *at += (1 + length) & -(int)found;
    return found;
}

static inline bool parse_plain(const char *start, PlainLine *line) {
    const char *at = start + 1;
    line->letter = *start;
    bool has_id = take_short_number(&at, &line->id), has_size = take_short_number(&at, &line->size);
    at += *at == '\r';
    line->length = (uint8_t)(at + 1 - start);
    return has_id & (*at == '\n') &
           (((*start == 'f') & !has_size) | (((*start == 'a') | (*start == 'r')) & has_size));
}

/* All the lines are parsed before any is acted on, so that their blocks are looked up meanwhile. */
bool hpb_read_plain_rep(HpbReader *reader) {
    PlainLine lines[LINES_AT_ONCE];
    gsize length;
    const char *at = hpb_source_unread(reader->source, &length), *end = at + length;
    int64_t most = reader->header_seen < 4 ? 0
                   : reader->promised < 0  ? LINES_AT_ONCE
                                           : MIN(reader->promised - reader->seen, LINES_AT_ONCE);
    int count = 0;
    for (; count < most && end - at >= LONGEST_PLAIN_LINE && parse_plain(at, &lines[count]);
         at += lines[count++].length)
        hpb_reader_expect(reader, lines[count].id + 1);
    for (const PlainLine *line = lines; line < lines + count; line++) {
        hpb_source_pass_line(reader->source, line->length);
        if (line->letter != 'f')
            reader->last_size = line->size;
        HpbCall call = {0};
        make_call(reader, line->letter, line->id, &call);
        hpb_reader_take(reader, &call);
    }
    reader->seen += count;
    return count > 0;
}
