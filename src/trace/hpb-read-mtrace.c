/* glibc's mtrace log. */
#include "hpb-reader.h"

#include <glib/gi18n.h>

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

void hpb_read_mtrace(HpbReader *reader, const char *line) {
    Record record;
    line = hpb_skip_blanks(line);
    if (!*line || *line == '=')
        return;
    if (!parse_record(line, &record)) {
        hpb_reader_refuse(reader, _("an mtrace record, such as “+ 0x55d0 0x20”"));
        return;
    }
    HpbCall call = {HPB_CALL_ALLOCATE, 0, record.size, record.sign == '!' ? 0 : record.address};
    if (record.sign == '<') {
        reader->pending[0].call.old = record.address;
        return;
    }
    if (record.sign == '-')
        call = (HpbCall){HPB_CALL_FREE, record.address};
    else
        call.caller = hpb_reader_caller(reader, record.caller, record.caller_length);
    if (record.sign == '>') {
        call.kind = HPB_CALL_REALLOCATE;
        call.old = reader->pending[0].call.old;
        reader->pending[0].call.old = 0;
    }
    hpb_reader_call(reader, call);
}
