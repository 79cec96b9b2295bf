/* The logs that show calls as C does, among other text: valgrind's and ltrace's. */
#include "hpb-reader.h"

#include <glib/gi18n.h>

/* In `arguments`, each letter is one: p the old pointer, n a factor of the size, _ ignored. A
 * name that ends in * stands for every name with that beginning. */
typedef struct {
    const char *name;
    HpbCallKind kind;
    const char *arguments;
} Function;

static const Function functions[] = {
    {"malloc", HPB_CALL_ALLOCATE, "n"},
    {"free", HPB_CALL_FREE, "p"},
    {"calloc", HPB_CALL_ALLOCATE, "nn"},
    {"realloc", HPB_CALL_REALLOCATE, "pn"},
    {"reallocarray", HPB_CALL_REALLOCATE, "pnn"},
    {"memalign", HPB_CALL_ALLOCATE, "_n"},
    {"aligned_alloc", HPB_CALL_ALLOCATE, "_n"},
    {"valloc", HPB_CALL_ALLOCATE, "n"},
    {"cfree", HPB_CALL_FREE, "p"},
    {"_Znw*", HPB_CALL_ALLOCATE, "n"},
    {"_Zna*", HPB_CALL_ALLOCATE, "n"},
    {"_Zdl*", HPB_CALL_FREE, "p"},
    {"_Zda*", HPB_CALL_FREE, "p"},
    {"__builtin_new", HPB_CALL_ALLOCATE, "n"},
    {"__builtin_vec_new", HPB_CALL_ALLOCATE, "n"},
    {"__builtin_delete", HPB_CALL_FREE, "p"},
    {"__builtin_vec_delete", HPB_CALL_FREE, "p"},
};

/* Finds the function whose name starts at `name`, and may be followed by @ and a library. */
static const Function *find_function(const char *name) {
    gsize length = 0;
    while (g_ascii_isalnum(name[length]) || name[length] == '_')
        length++;
    for (guint i = 0; i < G_N_ELEMENTS(functions); i++) {
        gsize known = strcspn(functions[i].name, "*");
        if ((functions[i].name[known] ? length >= known : length == known) &&
            !strncmp(name, functions[i].name, known))
            return &functions[i];
    }
    return NULL;
}

/* Takes the arguments that matter, from just after the opening parenthesis. */
static bool take_arguments(const char **at, const Function *function, HpbCall *call) {
    *call = (HpbCall){function->kind, .size = function->kind != HPB_CALL_FREE};
    for (const char *letter = function->arguments; *letter; letter++) {
        uint64_t value;
        *at = hpb_skip_blanks(*at + (letter > function->arguments && **at == ','));
        *at += g_str_has_prefix(*at, "al ") ? 3 : g_str_has_prefix(*at, "size ") ? 5 : 0;
        bool negative = **at == '-'; /* ltrace prints a huge size so */
        *at += negative;
        if (!hpb_take_pointer(at, &value))
            return false;
        if (*letter == 'p')
            call->old = value;
        else if (*letter == 'n' &&
                 __builtin_mul_overflow(call->size, negative ? -value : value, &call->size))
            call->size = UINT64_MAX;
    }
    return **at && strchr(",) <", **at);
}

/* Takes the number after the next equals sign. */
static bool take_result(const char *at, HpbCall *call) {
    at = strchr(at, '=');
    return at && (at++, hpb_take_pointer(&at, &call->result));
}

/* Returns what follows "--PID-- ", which may come after the program's own output. */
static const char *after_pid(const char *line, char mark, uint64_t *process) {
    for (const char *at = line; (at = strchr(at, mark)); at++) {
        const char *end = at[1] == mark ? at + 2 + strspn(at + 2, "0123456789:. ") : at,
                   *digits = end;
        if (end <= at + 2 || end[0] != mark || end[1] != mark || !g_ascii_isdigit(end[-1]))
            continue;
        while (g_ascii_isdigit(digits[-1]))
            digits--;
        if (hpb_take_number(&digits, process))
            return hpb_skip_blanks(end + 2);
    }
    return NULL;
}

bool hpb_is_valgrind(const char *line) {
    uint64_t process;
    line = hpb_skip_blanks(line);
    return (*line == '-' || *line == '=') && line[1] == *line && after_pid(line, *line, &process);
}

void hpb_read_valgrind(HpbReader *reader, const char *line) {
    uint64_t process;
    const char *at = after_pid(line, '-', &process);
    const Function *function = at && *at != '=' ? find_function(at) : NULL;
    HpbCall call = reader->pending[0].call;
    if (!at || (*at == '=' ? !reader->n_pending : !function || !(at = strchr(at, '('))))
        return;
    reader->process = reader->process ? reader->process : process;
    if (process != reader->process) { /* a child has an address space of its own */
        reader->foreign += function != NULL;
        return;
    }
    reader->n_pending = 0;
    bool readable = !function || (at++, take_arguments(&at, function, &call));
    if (readable && (call.kind == HPB_CALL_FREE || (function && strstr(at, ")free(")) ||
                     take_result(at, &call))) {
        hpb_reader_call(reader, call);
    } else if (!readable || hpb_source_was_cut(reader->source) || strstr(at, " = ")) {
        hpb_reader_skip(reader);
    } else { /* a message came between the call and its result */
        reader->pending[0].call = call;
        reader->n_pending = 1;
    }
}

/* A line of ltrace, split up. */
typedef struct {
    uint64_t process;
    const Function *function;
    const char *caller, *rest;
    gsize caller_length;
    bool resumed;
} Line;

static bool split_ltrace(const char *text, Line *line) {
    const char *at = hpb_skip_blanks(text), *pid = at + (g_str_has_prefix(at, "[pid ") ? 5 : 0);
    *line = (Line){0};
    if (!hpb_take_number(&pid, &line->process) || (*pid != ']' && *pid != ' '))
        line->process = 0; /* none, or a time stamp */
    const char *open = strchr(at, '('), *resumed = strstr(at, "<... ");
    if (resumed && (!open || resumed < open)) {
        const char *arrow = strstr(resumed, "->");
        line->resumed = true;
        line->rest = strstr(resumed, " resumed>");
        line->function = find_function(arrow && arrow < line->rest ? arrow + 2 : resumed + 5);
        return line->function && line->rest;
    }
    const char *name = open;
    while (name && name > at && name[-1] != ' ' && name[-1] != '\t' && name[-1] != '>')
        name--;
    if (!name || !(line->function = find_function(name)))
        return false;
    line->rest = open + 1;
    if (name - at >= 2 && name[-2] == '-') {
        for (line->caller = name - 2; line->caller > at && line->caller[-1] != ' ';)
            line->caller--;
        line->caller_length = (gsize)(name - 2 - line->caller);
    }
    /* Only a pid, a time or an address may come first; anything else is prose. */
    for (const char *before = at; before < (line->caller ? line->caller : name); before++)
        if (!g_ascii_isxdigit(*before) && !strchr("[]pidx:. \t", *before))
            return false;
    return true;
}

static bool is_summary(const char *line) {
    return strstr(line, "% time") && strstr(line, "usecs/call");
}

bool hpb_is_ltrace(const char *text) {
    Line line;
    HpbCall call;
    text = hpb_skip_blanks(text);
    if (g_str_has_prefix(text, "+++ exited") || (*text == '%' && is_summary(text)))
        return true;
    if (!split_ltrace(text, &line) || line.resumed ||
        !take_arguments(&line.rest, line.function, &call))
        return false;
    const char *after = hpb_skip_blanks(line.rest + (*line.rest == ')'));
    return *after == '=' || g_str_has_prefix(after, "<unfinished");
}

static HpbPendingCall *innermost(HpbReader *reader, uint64_t process) {
    for (int i = reader->n_pending - 1; i >= 0; i--)
        if (reader->pending[i].process == process)
            return &reader->pending[i];
    return NULL;
}

/* A library's own call, nested in the program's, shows the same block twice. It counts once. */
static void complete(HpbReader *reader, uint64_t process, HpbCall call, uint64_t inner) {
    HpbPendingCall *outer = innermost(reader, process);
    if (outer && call.result)
        outer->inner = call.result;
    if (outer && call.old && call.old == outer->call.old && outer->call.kind == HPB_CALL_FREE)
        return;
    if (outer && call.old == outer->call.old && (call.result || call.kind == HPB_CALL_FREE))
        outer->call.old = 0;
    if (!call.result || call.result != inner)
        hpb_reader_call(reader, call);
    else if (call.old && call.old != call.result)
        hpb_reader_call(reader, (HpbCall){HPB_CALL_FREE, call.old});
}

static void resume(HpbReader *reader, const Line *line) {
    HpbPendingCall *found = innermost(reader, line->process);
    if (!found)
        return;
    HpbPendingCall pending = *found;
    memmove(found, found + 1,
            (size_t)(reader->pending + --reader->n_pending - found) * sizeof *found);
    if (pending.call.kind == HPB_CALL_FREE)
        return; /* done when it began, before another thread could get the address */
    if (!take_result(line->rest, &pending.call))
        hpb_reader_skip(reader);
    else if (pending.call.result || pending.call.size || pending.call.old)
        complete(reader, line->process, pending.call, pending.inner);
}

void hpb_read_ltrace(HpbReader *reader, const char *text) {
    Line line;
    HpbCall call;
    if (!reader->n_ops && is_summary(text))
        hpb_input_error(
            &reader->error, HPB_INPUT_ERROR_INVALID,
            (HpbPosition){hpb_source_line_number(reader->source)},
            _("this is the summary table of “ltrace -c”, not a trace; run ltrace without -c"));
    if (!split_ltrace(text, &line))
        return;
    if (line.resumed) {
        resume(reader, &line);
        return;
    }
    bool parsed = take_arguments(&line.rest, line.function, &call),
         unfinished = strstr(line.rest, "<unfinished");
    if (!parsed || (!unfinished && call.kind != HPB_CALL_FREE && !take_result(line.rest, &call))) {
        if (reader->n_ops || strchr(line.rest, '=')) /* otherwise it is prose */
            hpb_reader_skip(reader);
        return;
    }
    call.caller = hpb_reader_caller(reader, line.caller, line.caller_length);
    if (!unfinished || call.kind == HPB_CALL_FREE)
        complete(reader, line.process, call, 0);
    if (unfinished && reader->n_pending == HPB_MOST_PENDING)
        hpb_reader_skip(reader);
    else if (unfinished)
        reader->pending[reader->n_pending++] = (HpbPendingCall){call, line.process};
}
