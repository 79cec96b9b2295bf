/* Keeps the calls that wait for their results, and counts by name those that stay unclear. */
#include "hpb-calls.h"

#include "hpb-message.h"

#include <glib/gi18n.h>

#define MOST_PIECES 256 /* of a line; the source gives a mebibyte at a time */

void hpb_tally_add(HpbTally *tally, const HpbFunction *function) {
    const char *name = function->label ? function->label : function->name;
    gsize length = MIN(strcspn(name, "*"), sizeof tally->names[0] - 1);
    tally->count++;
    for (guint i = 0; i < tally->n_names; i++)
        if (!strncmp(tally->names[i], name, length) && !tally->names[i][length])
            return;
    if (tally->n_names < G_N_ELEMENTS(tally->names))
        g_strlcpy(tally->names[tally->n_names++], name, length + 1);
    else
        tally->more = true;
}

/* A last line with no end may be whole, as in a pasted log. An address that has lost digits gives
 * itself away by lying far below all the others. */
bool hpb_read_result(HpbReader *reader, const char *text, HpbCall *call) {
    if (!hpb_take_pointer(&text, &call->result))
        return false;
    if (!*text && hpb_source_was_cut(reader->source) && g_ascii_isxdigit(text[-1]) &&
        call->result <= reader->lowest / 8 && call->size)
        return false;
    if (call->result && (!reader->lowest || call->result < reader->lowest))
        reader->lowest = call->result;
    return true;
}

HpbPendingCall hpb_pending_take(HpbReader *reader, HpbPendingCall *pending) {
    HpbPendingCall taken = *pending;
    memmove(pending, pending + 1,
            (size_t)(reader->pending + --reader->n_pending - pending) * sizeof *pending);
    return taken;
}

static void give_up_oldest(HpbReader *reader) {
    HpbPendingCall oldest = hpb_pending_take(reader, reader->pending);
    if (oldest.call.kind == HPB_CALL_ALLOCATE || oldest.call.kind == HPB_CALL_REALLOCATE)
        hpb_tally_add(&reader->unreturned, oldest.function);
}

void hpb_pending_push(HpbReader *reader, HpbPendingCall begun) {
    if (reader->n_pending == HPB_MOST_PENDING)
        give_up_oldest(reader);
    reader->pending[reader->n_pending++] = begun;
}

void hpb_calls_exec(HpbReader *reader) {
    while (reader->n_pending)
        give_up_oldest(reader);
    if (hpb_reader_free_all(reader))
        reader->exec_line = hpb_source_line_number(reader->source);
}

void hpb_calls_skip(HpbReader *reader) {
    if (hpb_source_was_cut(reader->source))
        reader->cut_line = hpb_source_line_number(reader->source);
    else
        hpb_reader_skip(reader);
}

bool hpb_calls_overlong(HpbReader *reader) {
    uint32_t line = hpb_source_line_number(reader->source);
    reader->pieces = line == reader->last_line ? reader->pieces + 1 : 0;
    reader->last_line = line;
    if (reader->pieces == 1)
        hpb_reader_skip(reader);
    if (reader->pieces == MOST_PIECES)
        hpb_input_error(&reader->error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){line},
                        _("a line of a log is limited to 256 MiB"));
    return reader->pieces > 0;
}

char *hpb_calls_plain(const char *line) {
    if (!strpbrk(line, "\x1b\xc2"))
        return NULL;
    GString *plain = g_string_new(NULL);
    while (*line) {
        if (g_str_has_prefix(line, "\x1b[")) {
            line += 2 + strspn(line + 2, "0123456789;");
            line += *line != '\0';
        } else if (g_str_has_prefix(line, "\xc2\xa0")) {
            g_string_append_c(plain, ' ');
            line += 2;
        } else {
            g_string_append_c(plain, *line++);
        }
    }
    return g_string_free(plain, FALSE);
}

static void remark(GString *text, const HpbTally *tally, const char *format) {
    if (!tally->count)
        return;
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < tally->n_names; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "", tally->names[i]);
    g_string_append(names, tally->more ? ", …" : "");
    hpb_say(text, format, tally->count, names->str);
}

void hpb_calls_finish(HpbReader *r) {
    while (r->n_pending)
        give_up_oldest(r);
    if (r->exec_line)
        hpb_say(r->remarks,
                _("At line %u the process became another program, so the blocks from before count "
                  "as freed."),
                r->exec_line);
    if (r->mixed)
        hpb_say(r->remarks, "%s",
                _("A child process seems to be mixed in; run ltrace without -f to leave it out."));
    remark(r->remarks, &r->opaque,
           HPB_PLURAL("Skipped %jd call for which the log shows no address or no size (%s).",
                      "Skipped %jd calls for which the log shows no address or no size (%s).",
                      r->opaque.count));
    remark(r->remarks, &r->guessed,
           HPB_PLURAL("Guessed the size of %jd string that the log does not show in full (%s).",
                      "Guessed the sizes of %jd strings that the log does not show in full (%s).",
                      r->guessed.count));
    remark(r->remarks, &r->unreturned,
           HPB_PLURAL("Skipped %jd call with no result in the log (%s).",
                      "Skipped %jd calls with no result in the log (%s).", r->unreturned.count));
    remark(r->remarks, &r->strange,
           HPB_PLURAL("Skipped %jd call of an unknown function (%s).",
                      "Skipped %jd calls of unknown functions (%s).", r->strange.count));
    if (r->cut_line)
        hpb_say(r->remarks, _("The log is cut short in line %u."), r->cut_line);
}
