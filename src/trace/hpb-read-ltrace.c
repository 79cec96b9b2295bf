/* The log of ltrace, whose calls may nest, and come from several threads and processes. */
#include "hpb-calls.h"

#include <glib/gi18n.h>

typedef struct {
    uint64_t process;
    const char *caller;
    gsize caller_length;
    const char *name;   /* what follows the prefixes */
    const char *result; /* what follows the equals sign, or NULL */
    const char *end;    /* of the arguments */
    bool resumed, unfinished;
} Line;

/* Takes the pid of -f, the times of -t and -r, the address of -i and the indentation of -n. */
static const char *take_prefixes(const char *at, Line *line) {
    at = hpb_skip_blanks(at);
    const char *pid = at + (g_str_has_prefix(at, "[pid") ? 4 : 0);
    if (hpb_take_number(&pid, &line->process) && (*pid == ']' || hpb_skip_blanks(pid) > pid))
        at = hpb_skip_blanks(pid + (*pid == ']'));
    else
        line->process = 0;
    const char *time = at + strspn(at, "0123456789:.,");
    at = hpb_skip_blanks(time) > time ? hpb_skip_blanks(time) : at;
    gsize digits = *at == '[' ? strspn(at + 1, "0123456789abcdefx(nil)? ") : 0;
    if (!digits || at[digits + 1] != ']')
        return at;
    line->caller = at;
    line->caller_length = digits + 2;
    return hpb_skip_blanks(at + digits + 2);
}

/* Strings may hold anything, so the result is sought from the end. */
static void find_result(Line *line) {
    const char *mark = strrchr(line->name, '<');
    line->unfinished =
        mark && !strchr(mark, '"') &&
        (g_str_has_prefix(mark, "<unfinished") || g_str_has_prefix(mark, "<no return"));
    line->end = line->unfinished ? mark : line->name + strlen(line->name);
    for (const char *at = line->end; !line->unfinished && !line->result && at-- > line->name;) {
        const char *sign = *at == ')' ? hpb_skip_blanks(at + 1) : "";
        if (*sign == '=') {
            line->result = hpb_skip_blanks(sign + 1);
            line->end = at;
        }
    }
}

static Line split(const char *text) {
    Line line = {0};
    const char *at = take_prefixes(text, &line);
    line.resumed = g_str_has_prefix(at, "<... ");
    at += line.resumed ? 5 : 0;
    const char *arrow = at + strcspn(at, " (>");
    if (*arrow == '>' && arrow > at && arrow[-1] == '-') {
        if (!line.caller) {
            line.caller = at;
            line.caller_length = (gsize)(arrow - 1 - at);
        }
        at = arrow + 1;
    }
    line.name = at;
    find_result(&line);
    return line;
}

/* Finds the line's function, and returns its arguments, which may follow a library; or NULL. */
static const char *find_arguments(const Line *line, HpbPendingCall *begun) {
    const char *at = line->name;
    *begun = (HpbPendingCall){.process = line->process, .function = hpb_take_function(&at)};
    at += *at == '@' ? strcspn(at, "( ") : 0;
    return begun->function && *at == '(' ? at + 1 : NULL;
}

static bool is_summary(const char *line) {
    return g_str_has_prefix(hpb_skip_blanks(line), "% time") && strstr(line, "usecs/call") &&
           !strstr(line, "syscall");
}

bool hpb_is_ltrace(const char *text) {
    Line line = split(text);
    HpbPendingCall begun;
    const char *arguments = line.result || line.unfinished ? find_arguments(&line, &begun) : NULL;
    /* strace shows a getcwd too. */
    if (arguments && !begun.function->opaque)
        return hpb_read_arguments(arguments, line.end, &begun) != NULL;
    return g_str_has_prefix(line.name, "+++ exited (") || is_summary(text) ||
           (arguments && g_str_equal(begun.function->name, "posix_memalign"));
}

bool hpb_is_traced_call(const char *text) {
    Line line = split(text);
    const char *after = line.name;
    while (hpb_is_name_char(*after))
        after++;
    return after > line.name && *after && strchr("(@:<", *after) &&
           (line.unfinished || (line.result && *line.result &&
                                (g_ascii_isdigit(*line.result) || strchr("\"'<-", *line.result))));
}

/* Returns the latest call of `process` that waits, of any function if `function` is NULL. */
static HpbPendingCall *innermost(HpbReader *reader, uint64_t process, const HpbFunction *function) {
    for (int i = reader->n_pending - 1; i >= 0; i--)
        if (reader->pending[i].process == process &&
            (!function || reader->pending[i].function == function))
            return &reader->pending[i];
    return NULL;
}

/* A realloc that has not returned may have freed its block already, for another thread to get. */
static void release_early(HpbReader *reader, const HpbPendingCall *done) {
    for (int i = 0; i < reader->n_pending && done->call.result; i++) {
        HpbCall *other = &reader->pending[i].call;
        if (reader->pending[i].process != done->process && other->kind == HPB_CALL_REALLOCATE &&
            other->old == done->call.result) {
            hpb_reader_call(reader, (HpbCall){HPB_CALL_FREE, other->old});
            other->old = 0;
        }
    }
}

/* A library's own call, nested in the program's, shows the same block twice. It counts once. */
static void complete(HpbReader *reader, const HpbPendingCall *done) {
    HpbCall call = done->call;
    HpbPendingCall *outer = innermost(reader, done->process, NULL);
    if (outer && call.result)
        outer->inner = call.result;
    if (outer && outer->call.kind == HPB_CALL_FREE && call.kind == HPB_CALL_FREE &&
        call.old == outer->call.old && !hpb_reader_knows(reader, call.old))
        return;
    for (int i = 0; i < reader->n_pending && (call.result || !call.size); i++) {
        HpbCall *around = &reader->pending[i].call;
        if (reader->pending[i].process == done->process && around->kind == HPB_CALL_REALLOCATE &&
            around->old == call.old)
            around->old = 0;
    }
    if (call.result && call.result == done->inner) {
        if (call.old && call.old != call.result)
            hpb_reader_call(reader, (HpbCall){HPB_CALL_FREE, call.old});
        return;
    }
    if (done->guessed && call.result)
        hpb_tally_add(&reader->guessed, done->function);
    release_early(reader, done);
    hpb_reader_call(reader, call);
}

static void returned(HpbReader *reader, HpbPendingCall done, const char *result) {
    if (done.opaque || (result && *result == '"')) {
        HpbPendingCall *outer = innermost(reader, done.process, NULL);
        if (!done.inner)
            hpb_tally_add(&reader->opaque, done.function);
        else if (outer)
            outer->inner = done.inner;
    } else if (!result || !hpb_read_result(reader, result, &done.call)) {
        hpb_calls_skip(reader);
    } else if (done.call.result || done.call.size || done.call.old) {
        complete(reader, &done);
    }
}

static void resume(HpbReader *reader, const Line *line, const HpbFunction *function) {
    HpbPendingCall *found = innermost(reader, line->process, function);
    if (!found) {
        if (function->kind != HPB_CALL_FREE && !function->opaque)
            hpb_tally_add(&reader->opaque, function);
        return;
    }
    if (line->unfinished)
        return;
    HpbPendingCall done = hpb_pending_take(reader, found);
    if (done.call.kind != HPB_CALL_FREE)
        returned(reader, done, line->result);
}

static void begin(HpbReader *reader, const Line *line, HpbPendingCall begun,
                  const char *arguments) {
    /* Of such a function's arguments, only a buffer of the caller's own is of use. */
    begun.opaque = begun.function->opaque;
    if (!hpb_read_arguments(arguments, line->end, &begun) && !begun.function->opaque) {
        if (reader->n_ops || line->result || hpb_source_was_cut(reader->source))
            hpb_calls_skip(reader); /* otherwise it is prose */
        return;
    }
    if (begun.call.kind == HPB_CALL_NONE)
        return;
    begun.call.caller = hpb_reader_caller(reader, line->caller, line->caller_length);
    /* A free is done when it begins, before another thread can get the address. */
    if (begun.call.kind == HPB_CALL_FREE)
        complete(reader, &begun);
    if (line->unfinished)
        hpb_pending_push(reader, begun);
    else if (begun.call.kind != HPB_CALL_FREE)
        returned(reader, begun, line->result);
}

static bool calls(const Line *line, const char *name) {
    return g_str_has_prefix(line->name, name) && !hpb_is_name_char(line->name[strlen(name)]);
}

static void note_process(HpbReader *reader, uint64_t process, bool foreign) {
    g_hash_table_insert(reader->processes, GSIZE_TO_POINTER(process), GINT_TO_POINTER(foreign));
}

/* Returns whether the line is from another process than the first. Threads and children both get
 * pids: a child is known by returning from fork, or by an exec, and a thread belongs to whoever
 * last started one. */
static bool is_foreign(HpbReader *reader, const Line *line) {
    reader->process = reader->process ? reader->process : line->process;
    bool first = !line->process || line->process == reader->process;
    gpointer known = NULL;
    bool seen = first || g_hash_table_lookup_extended(
                             reader->processes, GSIZE_TO_POINTER(line->process), NULL, &known);
    bool forks = calls(line, "fork") || calls(line, "vfork") || calls(line, "daemon") ||
                 calls(line, "forkpty");
    bool foreign = seen ? known != NULL : reader->foreign_threads || (forks && line->resumed);
    foreign |= !first && calls(line, "--- Called exec");
    if (!first)
        note_process(reader, line->process, foreign);
    const char *result = line->result;
    uint64_t child;
    if (forks && result && hpb_take_number(&result, &child) && child)
        note_process(reader, child, true);
    if (calls(line, "pthread_create") || calls(line, "thrd_create") ||
        strstr(line->name, "_M_start_thread"))
        reader->foreign_threads = foreign;
    /* A log that is filtered shows no fork. */
    reader->mixed |= reader->thread_ended && calls(line, "--- SIGCHLD");
    reader->thread_ended = !first && !foreign && g_str_has_prefix(line->name, "+++ ");
    return foreign;
}

/* Returns whether the line holds a call that counts, after text that is none of ltrace's. */
static bool hides_call(const Line *line) {
    const char *open = strchr(line->name, '('), *name = open;
    while (name && name > line->name && hpb_is_name_char(name[-1]))
        name--;
    const HpbFunction *function = name && name > line->name && name[-1] != ':' && line->result
                                      ? hpb_take_function(&name)
                                      : NULL;
    return function && !function->opaque && function->kind != HPB_CALL_NONE;
}

void hpb_read_ltrace(HpbReader *reader, const char *text) {
    if (hpb_calls_overlong(reader))
        return;
    g_autofree char *plain = hpb_calls_plain(text);
    text = plain ? plain : text;
    if (!reader->n_ops && is_summary(text))
        hpb_input_error(
            &reader->error, HPB_INPUT_ERROR_INVALID,
            (HpbPosition){hpb_source_line_number(reader->source)},
            _("this is the summary table of “ltrace -c”, not a trace; run ltrace without -c"));
    Line line = split(text);
    HpbPendingCall begun;
    const char *arguments = find_arguments(&line, &begun);
    bool event = g_str_has_prefix(line.name, "--- ") || g_str_has_prefix(line.name, "+++ ");
    bool whole = line.result || line.unfinished || event;
    /* The program's own output may start with a number, which is no pid. */
    if (whole && is_foreign(reader, &line))
        reader->foreign += arguments != NULL;
    else if (calls(&line, "--- Called exec"))
        hpb_calls_exec(reader);
    else if (line.resumed && begun.function && begun.function->kind != HPB_CALL_NONE)
        resume(reader, &line, begun.function);
    else if (arguments)
        begin(reader, &line, begun, arguments);
    else if (hides_call(&line) || (!whole && hpb_source_was_cut(reader->source)))
        hpb_calls_skip(reader);
}
