/* What the readers of the formats share: they report calls, and this turns calls into
 * operations, giving each live block a small number that is used again once it is freed. */
#pragma once

#include "hpb-index.h"
#include "hpb-table-memory.h"
#include "hpb-trace.h"

typedef enum { HPB_CALL_NONE, HPB_CALL_ALLOCATE, HPB_CALL_REALLOCATE, HPB_CALL_FREE } HpbCallKind;

/* A block is known by a key: its address, or its id plus one. The key 0 is null. */
typedef struct {
    HpbCallKind kind;
    uint64_t old, size, result;
    uint32_t caller;
    bool zeroed;        /* it is a calloc */
    uint64_t alignment; /* that it asks for, or 0 */
} HpbCall;

typedef struct HpbFunction HpbFunction;

/* A call whose result is still to be read. */
typedef struct {
    HpbCall call;
    uint64_t process;
    uint64_t inner; /* what a call nested in it returned */
    const HpbFunction *function;
    bool opaque;  /* the log does not show its block's address, or not its size */
    bool guessed; /* its size is */
} HpbPendingCall;

/* A count of calls, with the first few names among them. */
typedef struct {
    int64_t count;
    char names[8][48];
    guint n_names;
    bool more;
} HpbTally;

#define HPB_MOST_PENDING 256

typedef struct {
    HpbSource *source;
    GError *error;
    HpbTraceFormat format;
    bool finished;

    /* The operations made and not yet taken. With a recording, the line of every one. */
    GArray *ops, *lines;
    guint filled; /* of `ops`, which is longer while a read is under way */
    HpbRecording *recording;
    int64_t n_ops, n_allocations;

    HpbName *dense; /* for each small key; 0 for none */
    size_t n_dense;
    HpbIndex *sparse; /* key -> name, for the rest */
    GArray *spare;    /* HpbName */
    guint n_spare;
    HpbName n_names;
    HpbName n_fixed; /* keys up to this are their own names */
    bool has_sparse;
    GHashTable *caller_numbers;

    int64_t failed, unknown, doubled, foreign, damaged;
    uint32_t first_damaged;
    GString *remarks;

    /* .rep */
    int header_seen;
    int64_t promised, seen;
    uint64_t last_size;
    /* mtrace */
    struct {
        GHashTable *names; /* a caller as the lines give it -> as the recorder named it; or NULL */
        HpbCall next;      /* what earlier lines said of the coming call */
        uint32_t opened;   /* the line of a "<" that awaits its ">", or 0 */
        bool frees_twice;  /* the coming line is a double free */
        int64_t double_frees;
    } mtrace;
    /* The logs */
    uint64_t process;
    HpbPendingCall pending[HPB_MOST_PENDING];
    HpbTally opaque, guessed, unreturned, strange;
    GHashTable *processes; /* pid -> whether it is outside the first process */
    uint64_t lowest;       /* of the addresses */
    uint32_t exec_line, cut_line, last_line;
    int pieces; /* of the last line, after its first */
    int n_pending;
    /* valgrind */
    bool line_open; /* its last call has ended no line */
    /* ltrace */
    bool foreign_threads; /* the last thread was started by another process */
    bool thread_ended;    /* the line before is the end of what was taken for a thread */
    bool mixed;           /* which turned out to be a child */
} HpbReader;

/* Returns a reader, owned by the caller. `recording` may be NULL. */
HpbReader *hpb_reader_new(HpbSource *source, HpbTraceFormat format, HpbRecording *recording);

/* Frees `reader`. */
void hpb_reader_free(HpbReader *reader);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbReader, hpb_reader_free)

/* Reads until `reader->ops` holds `count` operations. Returns false once no more will come. */
bool hpb_reader_read(HpbReader *reader, guint count);

/* Hands over the error, or else the warning (which may be NULL). */
bool hpb_reader_finish(HpbReader *reader, char **warning, GError **error);

/* Makes the operations for a completed call. */
void hpb_reader_take(HpbReader *reader, const HpbCall *call);

static inline void hpb_reader_call(HpbReader *reader, HpbCall call) {
    hpb_reader_take(reader, &call);
}

/* Frees every live block of a log. Returns whether there was one. */
bool hpb_reader_free_all(HpbReader *reader);

/* Returns whether a block with `key` is live. */
bool hpb_reader_knows(const HpbReader *reader, uint64_t key);

/* Warms the cache for a call on `key` that is soon to come. */
static inline void hpb_reader_expect(const HpbReader *reader, uint64_t key) {
    if (key < reader->n_dense)
        hpb_prefetch(&reader->dense[key]);
}

/* Returns the number of the caller that is `length` bytes at `text`. */
uint32_t hpb_reader_caller(HpbReader *reader, const char *text, gsize length);

/* Stops at this line, which is not what `expected` (translated) describes. A last line that is
 * cut short is skipped instead. */
void hpb_reader_refuse(HpbReader *reader, const char *expected);

/* Notes that this line is damaged and skipped. */
void hpb_reader_skip(HpbReader *reader);

/* Refuses the trace as having too many operations. */
void hpb_reader_too_long(HpbReader *reader);

/* Each reads one line of its format. */
void hpb_read_rep(HpbReader *reader, const char *line);
void hpb_read_mtrace(HpbReader *reader, const char *line);
void hpb_read_valgrind(HpbReader *reader, const char *line);
void hpb_read_ltrace(HpbReader *reader, const char *text);

/* Reports what the last lines of an mtrace log left unfinished. */
void hpb_finish_mtrace(HpbReader *reader);

/* Reads a few lines of a .rep at once, if they are in its usual form. Returns whether any was. */
bool hpb_read_plain_rep(HpbReader *reader);

/* Each returns whether a line can only belong to its format. */
bool hpb_is_rep(const char *line);
bool hpb_is_mtrace(const char *line);
bool hpb_is_valgrind(const char *line);
bool hpb_is_ltrace(const char *text);

/* Returns whether a line is a call of any function, as ltrace and strace print one. */
bool hpb_is_traced_call(const char *text);

static inline const char *hpb_skip_blanks(const char *at) {
    while (*at == ' ' || *at == '\t' || *at == '\x1a' || (at[0] == '\xc2' && at[1] == '\xa0'))
        at += 1 + (*at == '\xc2');
    return at;
}

/* Takes a decimal number, or a hexadecimal one after 0x, and the blanks before it. */
static inline bool hpb_take_number(const char **text, uint64_t *number) {
    const char *at = hpb_skip_blanks(*text);
    bool hex = at[0] == '0' && (at[1] | 0x20) == 'x';
    const char *digits = at += hex ? 2 : 0;
    *number = 0;
    for (; hex && g_ascii_isxdigit(*at) && *number >> 60 == 0; at++)
        *number = *number << 4 | (uint64_t)g_ascii_xdigit_value(*at);
    for (; !hex && *at >= '0' && *at <= '9'; at++)
        if (__builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, *at - '0', number))
            return false;
    if (at == digits || g_ascii_isalnum(*at))
        return false;
    *text = at;
    return true;
}

/* Takes a pointer: a number, or null in any of its spellings. */
bool hpb_take_pointer(const char **text, uint64_t *pointer);
