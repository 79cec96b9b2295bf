/* glibc's mtrace log, with the notes that Heapboard's recorder adds on lines that start with "=".
 */
#include "hpb-reader.h"

#include "hpb-message.h"

#include <glib/gi18n.h>
#include <inttypes.h>

typedef struct {
    char sign;
    uint64_t address, size;
    const char *caller;
    gsize caller_length;
} Record;

static bool parse_rest(const char *at, Record *record) {
    record->sign = *at++;
    record->size = 0;
    if (!record->sign || !strchr("+-<>!", record->sign) || hpb_skip_blanks(at) == at ||
        !hpb_take_pointer(&at, &record->address))
        return false;
    return (record->sign == '-' || record->sign == '<' || hpb_take_number(&at, &record->size)) &&
           !*hpb_skip_blanks(at);
}

/* A caller's path may hold spaces, so the record is what parses at the end of the line. */
static bool parse_record(const char *line, Record *record) {
    *record = (Record){.caller = line};
    if (*line != '@')
        return parse_rest(line, record);
    record->caller = hpb_skip_blanks(line + 1);
    for (const char *at = record->caller; *at; at++) {
        if ((*at == ' ' || *at == '\t') && parse_rest(at + 1, record)) {
            record->caller_length = (gsize)(at - record->caller);
            return true;
        }
    }
    return false;
}

bool hpb_is_mtrace(const char *line) {
    Record record;
    line = hpb_skip_blanks(line);
    return g_str_has_prefix(line, "= Start") ||
           (parse_record(line, &record) &&
            (*line == '@' || (record.sign == '+' && strstr(line, " 0x"))));
}

/* Takes "KEY NAME". */
static bool name_caller(HpbReader *reader, const char *text) {
    const char *blank = strchr(text, ' ');
    if (!blank)
        return false;
    if (!reader->mtrace.names)
        reader->mtrace.names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_hash_table_insert(reader->mtrace.names, g_strndup(text, (gsize)(blank - text)),
                        g_strdup(blank + 1));
    return true;
}

/* Puts the recorder's name for the caller, if it gave one, in the place of its key. */
static void look_up_caller(const HpbReader *reader, Record *record) {
    if (!reader->mtrace.names)
        return;
    g_autofree char *key = g_strndup(record->caller, record->caller_length);
    const char *name = g_hash_table_lookup(reader->mtrace.names, key);
    if (name) {
        record->caller = name;
        record->caller_length = strlen(name);
    }
}

static bool take_word(const char **text, const char *word) {
    bool found = g_str_has_prefix(*text, word);
    *text += found ? strlen(word) : 0;
    return found;
}

/* Reads what follows "=". Returns whether it is understood. */
static bool read_note(HpbReader *reader, const char *at) {
    uint64_t signal;
    if (take_word(&at, "Zeroed"))
        return reader->mtrace.next.zeroed = true;
    if (take_word(&at, "Aligned"))
        return hpb_take_number(&at, &reader->mtrace.next.alignment);
    if (take_word(&at, "Caller "))
        return name_caller(reader, at);
    if (take_word(&at, "Double free"))
        return reader->mtrace.frees_twice = true;
    if (!take_word(&at, "Signal"))
        return take_word(&at, "Start") || take_word(&at, "End");
    if (!hpb_take_number(&at, &signal) || signal > INT_MAX)
        return false;
    hpb_say(reader->remarks, _("The program was ended by signal %d."), (int)signal);
    return true;
}

static void report_double_free(HpbReader *reader, Record *record) {
    if (reader->mtrace.double_frees++)
        return;
    look_up_caller(reader, record);
    g_autofree char *block = g_strdup_printf("0x%" PRIx64, record->address);
    g_autofree char *caller = record->caller_length
                                  ? g_utf8_make_valid(record->caller, (gssize)record->caller_length)
                                  : g_strdup("?");
    hpb_say(reader->remarks, _("Double free: %s frees the block at %s, which is free already."),
            caller, block);
}

/* A realloc is a line with "<" and then one with ">". Half of one counts as a damaged line. */
static void drop_open_realloc(HpbReader *reader) {
    if (reader->mtrace.opened && !reader->damaged++)
        reader->first_damaged = reader->mtrace.opened;
    reader->mtrace.opened = 0;
}

static void read_release(HpbReader *reader, Record *record) {
    bool twice = reader->mtrace.frees_twice && !hpb_reader_knows(reader, record->address);
    reader->mtrace.frees_twice = false;
    if (twice)
        report_double_free(reader, record);
    if (record->sign == '<') {
        drop_open_realloc(reader);
        reader->mtrace.next.old = twice ? 0 : record->address;
        reader->mtrace.opened = hpb_source_line_number(reader->source);
    } else if (!twice) {
        hpb_reader_call(reader, (HpbCall){HPB_CALL_FREE, record->address});
    }
}

/* The threads of older glibcs may write other lines between the two of a realloc. */
static void read_request(HpbReader *reader, Record *record) {
    HpbCall *next = &reader->mtrace.next;
    HpbCall call = {HPB_CALL_ALLOCATE, .size = record->size,
                    .result = record->sign == '!' ? 0 : record->address, .zeroed = next->zeroed,
                    .alignment = next->alignment};
    *next = (HpbCall){.old = next->old};
    if (reader->recording) {
        look_up_caller(reader, record);
        call.caller = hpb_reader_caller(reader, record->caller, record->caller_length);
    }
    if (record->sign == '>') {
        reader->unknown += !reader->mtrace.opened; /* the block that it replaces */
        call.kind = HPB_CALL_REALLOCATE;
        call.old = next->old;
        next->old = reader->mtrace.opened = 0;
    }
    hpb_reader_call(reader, call);
}

void hpb_read_mtrace(HpbReader *reader, const char *line) {
    Record record;
    line = hpb_skip_blanks(line);
    if (!*line)
        return;
    if (*line == '=') {
        if (!read_note(reader, hpb_skip_blanks(line + 1)))
            hpb_reader_skip(reader);
    } else if (!parse_record(line, &record)) {
        hpb_reader_refuse(reader, _("an mtrace record, such as “+ 0x55d0 0x20”"));
    } else if (record.sign == '-' || record.sign == '<') {
        read_release(reader, &record);
    } else {
        read_request(reader, &record);
    }
}

void hpb_finish_mtrace(HpbReader *reader) {
    int64_t more = reader->mtrace.double_frees - 1;
    drop_open_realloc(reader);
    if (more > 0)
        hpb_say(reader->remarks,
                HPB_PLURAL("%jd more double free follows.", "%jd more double frees follow.", more),
                more);
}
