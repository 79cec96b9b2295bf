/* The log of valgrind --trace-malloc=yes. It prints a call and its result separately, so that a
 * message, the program's own output or another thread's call may come between them. */
#include "hpb-calls.h"

#define LONGEST_NAME 64
#define MOST_MARKS 64 /* on one line, where processes interrupt each other */

/* Takes "--PID--" or "==PID==", with or without a time stamp. */
static bool take_pid(const char **text, uint64_t *process) {
    const char *at = *text;
    if ((*at != '-' && *at != '=') || at[1] != *at)
        return false;
    const char *end = at + 2 + strspn(at + 2, "0123456789:. "), *digits = end;
    while (g_ascii_isdigit(digits[-1]))
        digits--;
    if (end[0] != *at || end[1] != *at || digits == end || !hpb_take_number(&digits, process))
        return false;
    *text = end + 2;
    return true;
}

/* The sanitizers mark their lines alike, but with no blank after the mark. */
bool hpb_is_valgrind(const char *line) {
    uint64_t process;
    line = hpb_skip_blanks(line);
    return take_pid(&line, &process) && hpb_skip_blanks(line) > line;
}

/* Takes a whole call of a known function, up to its closing parenthesis. */
static bool take_call(const char **text, HpbPendingCall *begun) {
    const char *at = *text;
    *begun = (HpbPendingCall){.function = hpb_take_function(&at)};
    if (!begun->function || *at != '(' || !*begun->function->arguments ||
        !(at = hpb_read_arguments(at + 1, at + 1, begun)))
        return false;
    at += strspn(at, ", 0123456789abcdefgilmnstxzABCDEF");
    if (*at != ')')
        return false;
    *text = at + 1;
    return true;
}

/* These calls return before valgrind prints a result. */
static bool is_refused(const HpbPendingCall *begun) {
    const HpbCall *call = &begun->call;
    if (g_str_equal(begun->function->name, "posix_memalign"))
        return call->alignment < 4 || (call->alignment & (call->alignment - 1));
    return call->size == UINT64_MAX && strstr(begun->function->arguments, "nn");
}

static void begin(HpbReader *reader, HpbPendingCall begun) {
    HpbCall call = begun.call;
    HpbPendingCall *last = reader->n_pending ? &reader->pending[reader->n_pending - 1] : NULL;
    /* realloc hands a null pointer on to malloc, and a size of 0 to free. */
    if (last && last->call.kind == HPB_CALL_REALLOCATE && last->call.old == call.old &&
        last->call.size == call.size) {
        if (call.kind == HPB_CALL_FREE)
            last->call.kind = HPB_CALL_NONE;
        else if (call.kind == HPB_CALL_ALLOCATE)
            hpb_pending_take(reader, last);
    }
    reader->line_open = call.kind != HPB_CALL_FREE;
    if (call.kind == HPB_CALL_FREE)
        hpb_reader_call(reader, call);
    else if (is_refused(&begun))
        reader->failed++;
    else if (call.kind != HPB_CALL_NONE || call.old)
        hpb_pending_push(reader, begun);
}

static void end(HpbReader *reader, const char *result) {
    reader->line_open = false;
    if (!reader->n_pending) {
        uint64_t address;
        if (!hpb_take_pointer(&result, &address) || address)
            hpb_calls_skip(reader);
        return;
    }
    HpbCall call = hpb_pending_take(reader, &reader->pending[reader->n_pending - 1]).call;
    if (call.kind == HPB_CALL_NONE)
        return;
    if (hpb_read_result(reader, result, &call))
        hpb_reader_call(reader, call);
    else
        hpb_calls_skip(reader);
}

/* Counts what starts like a call at `at`, but is none that can be read. Returns whether it did. */
static bool skip_call(HpbReader *reader, const char *at) {
    gsize length = 0;
    while (length < LONGEST_NAME && hpb_is_name_char(at[length]))
        length++;
    if (!length || at[length] != '(')
        return false;
    g_autofree char *name = g_strndup(at, length);
    const char *close = at + length + 1 + strcspn(at + length + 1, "()");
    if (hpb_take_function(&at))
        hpb_calls_skip(reader);
    else if (g_str_has_prefix(close, ") = ") || strstr(name, "free") || strstr(name, "alloc"))
        hpb_tally_add(&reader->strange, &(HpbFunction){name});
    else
        return false;
    return true;
}

/* Reads the calls and the result from `at` on, as far as they go, and returns where it stopped. */
static const char *read_calls(HpbReader *reader, const char *at) {
    HpbPendingCall begun;
    const char *start = at = hpb_skip_blanks(at);
    for (; take_call(&at, &begun); at = hpb_skip_blanks(at))
        begin(reader, begun);
    if (at[0] == '=' && at[1] != '=')
        end(reader, ++at);
    else if ((at == start || strstr(at, ") = 0x")) && skip_call(reader, at))
        reader->line_open = false;
    else if (hpb_source_was_cut(reader->source) && (at == start || *at || reader->n_pending))
        hpb_calls_skip(reader);
    return at;
}

/* A child has an address space of its own, so only the first process to make a call counts. */
static const char *read_marked(HpbReader *reader, uint64_t process, const char *at) {
    HpbPendingCall begun;
    const char *call = hpb_skip_blanks(at);
    bool calls = take_call(&call, &begun);
    if (calls && !reader->process)
        reader->process = process;
    if (!reader->process || process == reader->process)
        return read_calls(reader, at);
    reader->foreign += calls;
    return calls ? call + strcspn(call, "-") : at;
}

/* After a call with no result, valgrind takes its line to be open still, and marks the next call
 * with no pid. That call ends a line, whatever the program has printed meanwhile. */
static void read_unmarked(HpbReader *reader, const char *text) {
    const char *open = strrchr(text, '('), *name = open;
    HpbPendingCall begun;
    while (name && name > text && open - name < LONGEST_NAME && hpb_is_name_char(name[-1]))
        name--;
    for (; name != open; name++) {
        const char *rest = name;
        if (take_call(&rest, &begun) &&
            (begun.call.kind == HPB_CALL_FREE ? !*rest : g_str_has_prefix(rest, " = "))) {
            read_calls(reader, name);
            return;
        }
    }
}

void hpb_read_valgrind(HpbReader *reader, const char *line) {
    if (hpb_calls_overlong(reader))
        return;
    g_autofree char *plain = hpb_calls_plain(line);
    line = plain ? plain : line;
    const char *rest = line;
    int marks = 0;
    for (const char *at = line; *(at += strcspn(at, "-="));) {
        uint64_t process;
        char mark = *at;
        if (!take_pid(&at, &process))
            at++;
        else if (++marks > MOST_MARKS)
            break;
        else if (mark == '-')
            rest = at = read_marked(reader, process, at);
        else if (process == reader->process && g_str_has_prefix(hpb_skip_blanks(at), "Command: "))
            hpb_calls_exec(reader);
    }
    if (marks > MOST_MARKS)
        hpb_calls_skip(reader);
    else if (reader->line_open)
        read_unmarked(reader, rest);
    if (rest == line && *line == '-' && hpb_source_was_cut(reader->source))
        hpb_calls_skip(reader);
}
