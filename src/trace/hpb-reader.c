/* Turns a program's calls into operations, and keeps count of what is skipped. */
#include "hpb-reader.h"

#include "hpb-calls.h"
#include "hpb-message.h"
#include "hpb-table-memory.h"

#include <glib/gi18n.h>

#define LONGEST_CALLER 300
#define OPS_AT_ONCE 1024

HpbReader *hpb_reader_new(HpbSource *source, HpbTraceFormat format, HpbRecording *recording) {
    HpbReader *reader = g_new0(HpbReader, 1);
    reader->source = source;
    reader->format = format;
    reader->recording = recording;
    reader->ops = g_array_new(FALSE, FALSE, sizeof(HpbOp));
    reader->lines = g_array_new(FALSE, FALSE, sizeof(uint32_t));

    reader->sparse = hpb_index_new(HPB_INDEX_BY_PAIR);
    reader->spare = g_array_new(FALSE, FALSE, sizeof(HpbName));
    reader->caller_numbers = g_hash_table_new(g_str_hash, g_str_equal);
    reader->processes = g_hash_table_new(NULL, NULL);
    reader->remarks = g_string_new(NULL);
    return reader;
}

void hpb_reader_free(HpbReader *reader) {
    g_clear_error(&reader->error);
    g_array_unref(reader->ops);
    g_array_unref(reader->lines);
    hpb_table_memory_free(reader->dense);
    hpb_index_free(reader->sparse);
    g_array_unref(reader->spare);
    g_hash_table_unref(reader->caller_numbers);
    g_clear_pointer(&reader->mtrace.names, g_hash_table_unref);
    g_hash_table_unref(reader->processes);
    g_string_free(reader->remarks, TRUE);
    g_free(reader);
}

bool hpb_take_pointer(const char **text, uint64_t *pointer) {
    static const char *const nulls[] = {"(nil)", "nil", "NULL"};
    const char *at = hpb_skip_blanks(*text);
    for (guint i = 0; i < G_N_ELEMENTS(nulls) && *at != '0'; i++) {
        if (g_str_has_prefix(at, nulls[i])) {
            *text = at + strlen(nulls[i]);
            *pointer = 0;
            return true;
        }
    }
    return hpb_take_number(text, pointer);
}

static HpbEntry entry_for(uint64_t key, HpbName name) {
    return (HpbEntry){(int64_t)(key >> 32), (int64_t)(key & UINT32_MAX), name};
}

/* Returns the name of `key`, or 0. If it is in the sparse index, `cursor` stands on it. */
static HpbName look_up(const HpbReader *reader, uint64_t key, HpbCursor *cursor) {
    HpbName name = key < reader->n_dense ? reader->dense[key] : 0;
    HpbEntry wanted = entry_for(key, 0);
    if (name || !reader->has_sparse ||
        !hpb_index_seek(reader->sparse, wanted.size, wanted.key, cursor))
        return name;
    HpbEntry found = hpb_index_get(reader->sparse, cursor);
    return found.size == wanted.size && found.key == wanted.key ? found.item : 0;
}

bool hpb_reader_knows(const HpbReader *reader, uint64_t key) {
    HpbCursor cursor;
    return look_up(reader, key, &cursor) != 0;
}

static inline HpbName unbind(HpbReader *reader, uint64_t key) {
    HpbCursor cursor;
    HpbName name = key < reader->n_dense ? reader->dense[key] : 0;
    if (name)
        reader->dense[key] = 0;
    else if (reader->has_sparse && (name = look_up(reader, key, &cursor)))
        hpb_index_remove(reader->sparse, &cursor);
    return name;
}

/* Ids count up, so an array serves them; it never grows much past the operations read. */
static void bind(HpbReader *reader, uint64_t key, HpbName name) {
    if (key >= reader->n_dense && reader->format == HPB_TRACE_REP &&
        key < (uint64_t)reader->n_ops + (1 << 20)) {
        size_t length = key + key / 2 + 1;
        reader->dense = hpb_table_memory_grow(HPB_TABLE_SCRATCH, reader->dense,
                                              reader->n_dense * sizeof(HpbName),
                                              length * sizeof(HpbName), TRUE);
        reader->n_dense = length;
    }
    if (key < reader->n_dense) {
        reader->dense[key] = name;
    } else {
        hpb_index_insert(reader->sparse, entry_for(key, name));
        reader->has_sparse = true;
    }
}

static HpbName fresh_name(HpbReader *reader, uint64_t key) {
    if (key <= reader->n_fixed)
        return (HpbName)key;
    if (!reader->n_spare)
        return reader->n_fixed + ++reader->n_names;
    return g_array_index(reader->spare, HpbName, --reader->n_spare);
}

void hpb_reader_too_long(HpbReader *reader) {
    if (!reader->error)
        hpb_input_error(&reader->error, HPB_INPUT_ERROR_LIMIT,
                        (HpbPosition){hpb_source_line_number(reader->source)},
                        _("a trace is limited to 200 million operations"));
}

static inline void emit(HpbReader *reader, HpbOpKind kind, HpbName name, const HpbCall *call) {
    HpbRecording *recording = reader->recording;
    if (++reader->n_ops > HPB_MAX_TRACE_OPS)
        hpb_reader_too_long(reader);
    if (reader->filled == reader->ops->len)
        g_array_set_size(reader->ops, reader->filled + OPS_AT_ONCE);
    /* It is filled in where it lies, since copying it would have to wait for each narrow store. */
    HpbOp *op = &g_array_index(reader->ops, HpbOp, reader->filled++);
    *op = (HpbOp){.traced = true, .value_name = HPB_NAME_NONE};
    op->kind = kind;
    op->target = kind == HPB_OP_FREE ? HPB_NAME_NONE : name;
    op->place_name = kind == HPB_OP_ALLOCATE ? HPB_NAME_NONE : name;
    op->value = (int64_t)MIN(call->size, INT64_MAX);
    if (call->zeroed || call->alignment > 1) {
        op->zeroed = call->zeroed;
        op->boundary = call->alignment > 1 ? MIN(g_bit_storage(call->alignment - 1), 62) : 0;
    }
    if (!recording)
        return;
    g_array_append_vals(reader->lines, &(uint32_t){hpb_source_line_number(reader->source)}, 1);
    if (reader->format != HPB_TRACE_REP)
        g_array_append_val(recording->addresses, call->result);
    if (call->caller)
        g_array_index(g_array_set_size(recording->caller_of, reader->lines->len), uint32_t,
                      reader->lines->len - 1) = call->caller;
}

static void emit_free(HpbReader *reader, HpbName name) {
    emit(reader, HPB_OP_FREE, name, &(HpbCall){0});
    if (name <= reader->n_fixed || name == HPB_NAME_NULL)
        return;
    if (reader->n_spare == reader->spare->len)
        g_array_set_size(reader->spare, reader->n_spare + OPS_AT_ONCE);
    g_array_index(reader->spare, HpbName, reader->n_spare++) = name;
}

void hpb_reader_take(HpbReader *reader, const HpbCall *call) {
    bool frees = call->kind == HPB_CALL_FREE ||
                 (call->kind == HPB_CALL_REALLOCATE && call->old && !call->size && !call->result);
    if (!frees && !call->result) {
        reader->failed++;
        return;
    }
    HpbName name = call->old ? unbind(reader, call->old) : 0;
    reader->unknown += call->old && !name;
    if (frees) {
        if (name || !call->old)
            emit_free(reader, name ? name : HPB_NAME_NULL);
        return;
    }
    /* An address that is handed out again must have been freed unseen. An id need not. */
    HpbName doubled = unbind(reader, call->result);
    reader->doubled += doubled != 0;
    if (doubled && reader->format != HPB_TRACE_REP)
        emit_free(reader, doubled);
    HpbOpKind kind = name ? HPB_OP_REALLOC : HPB_OP_ALLOCATE;
    name = name ? name : fresh_name(reader, call->result);
    bind(reader, call->result, name);
    reader->n_allocations++;
    emit(reader, kind, name, call);
}

bool hpb_reader_free_all(HpbReader *reader) {
    bool any = false;
    for (HpbCursor cursor; hpb_index_seek(reader->sparse, 0, 0, &cursor); any = true) {
        HpbEntry entry = hpb_index_get(reader->sparse, &cursor);
        hpb_reader_call(reader,
                        (HpbCall){HPB_CALL_FREE, (uint64_t)entry.size << 32 | (uint64_t)entry.key});
    }
    return any;
}

uint32_t hpb_reader_caller(HpbReader *reader, const char *text, gsize length) {
    if (!reader->recording || !length)
        return 0;
    g_autofree char *caller = g_utf8_make_valid(text + length - MIN(length, LONGEST_CALLER),
                                                (gssize)MIN(length, LONGEST_CALLER));
    uint32_t number = GPOINTER_TO_UINT(g_hash_table_lookup(reader->caller_numbers, caller));
    if (!number) {
        number = reader->recording->callers->len;
        g_hash_table_insert(reader->caller_numbers, caller, GUINT_TO_POINTER(number));
        g_ptr_array_add(reader->recording->callers, g_steal_pointer(&caller));
    }
    return number;
}

void hpb_reader_skip(HpbReader *reader) {
    if (!reader->damaged++)
        reader->first_damaged = hpb_source_line_number(reader->source);
}

void hpb_reader_refuse(HpbReader *reader, const char *expected) {
    if (reader->format == HPB_TRACE_MTRACE && hpb_source_was_cut(reader->source))
        hpb_reader_skip(reader);
    else if (!reader->error)
        hpb_input_error(&reader->error, HPB_INPUT_ERROR_INVALID,
                        (HpbPosition){hpb_source_line_number(reader->source), 1},
                        _("this line is damaged: expected %s"), expected);
}

bool hpb_reader_read(HpbReader *reader, guint count) {
    static void (*const readers[])(HpbReader *, const char *) = {
        NULL, hpb_read_rep, hpb_read_mtrace, hpb_read_valgrind, hpb_read_ltrace};
    reader->filled = reader->ops->len;
    while (reader->filled < count && !reader->finished && !reader->error) {
        if (reader->format == HPB_TRACE_REP && hpb_read_plain_rep(reader))
            continue;
        const char *line = hpb_source_line(reader->source, &reader->error);
        if (line)
            readers[reader->format](reader, line);
        else
            reader->finished = true;
    }
    g_array_set_size(reader->ops, reader->filled);
    return !reader->finished && !reader->error;
}

static void remark(GString *text, int64_t count, const char *format) {
    if (count)
        hpb_say(text, format, count);
}

static void remark_on_all(HpbReader *r) {
    hpb_finish_mtrace(r);
    if (r->seen < r->promised)
        hpb_say(r->remarks, _("The header promises %jd operations, but the file ends after %jd."),
                r->promised, r->seen);
    remark(r->remarks, r->failed,
           HPB_PLURAL("Skipped %jd call that failed in the program.",
                      "Skipped %jd calls that failed in the program.", r->failed));
    remark(r->remarks, r->unknown,
           HPB_PLURAL("Skipped %jd free of an unknown block.",
                      "Skipped %jd frees of unknown blocks.", r->unknown));
    remark(r->remarks, r->foreign,
           HPB_PLURAL("Skipped %jd call of another process.",
                      "Skipped %jd calls of other processes.", r->foreign));
    remark(r->remarks, r->doubled,
           HPB_PLURAL("%jd block was allocated again with no free between.",
                      "%jd blocks were allocated again with no free between.", r->doubled));
    if (r->damaged)
        hpb_say(r->remarks,
                HPB_PLURAL("Skipped %jd damaged line: line %u.",
                           "Skipped %jd damaged lines, the first being line %u.", r->damaged),
                r->damaged, r->first_damaged);
    hpb_calls_finish(r);
}

static void refuse_as_empty(HpbReader *r) {
    HpbPosition position = {r->first_damaged};
    if (r->remarks->len)
        hpb_input_error(&r->error, HPB_INPUT_ERROR_INVALID, position,
                        _("this trace holds no allocation that can be replayed. %s"),
                        r->remarks->str);
    else
        hpb_input_error(
            &r->error, HPB_INPUT_ERROR_INVALID, position, "%s",
            r->format == HPB_TRACE_VALGRIND && !r->process
                ? _("this log holds no allocation; run valgrind with --trace-malloc=yes")
                : _("this trace holds no allocation"));
}

bool hpb_reader_finish(HpbReader *r, char **warning, GError **error) {
    remark_on_all(r);
    if (!r->error && !r->n_allocations)
        refuse_as_empty(r);
    if (r->error) {
        g_propagate_error(error, g_steal_pointer(&r->error));
        return false;
    }
    *warning = r->remarks->len ? g_strdup(r->remarks->str) : NULL;
    return true;
}
