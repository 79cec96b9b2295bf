/* Delta debugging, with moves that suit a heap: leaving out blocks with all their calls, leaving
 * out single calls, joining two requests into one, and asking for less. Every candidate gets a
 * fresh process. */
#include "hpb-shrink.h"

#include "hpb-workloads.h"

/* A search gets some seconds. On a busy computer it gets longer, for as much work as they usually
 * hold, so that it finds the same. Work counts in calls, and a trial's start is worth many. */
#define USUAL_SECONDS 7
#define MOST_SECONDS 60
#define WORK_A_TRIAL 1000
#define USUAL_WORK 8000000
/* A candidate hangs if it takes far longer than any call that returned. */
#define LEAST_STEPS 200000
#define STEPS_MARGIN 20
#define LEAST_MILLISECONDS 100
#define LARGEST_FILLED (64 << 20) /* a trial fills each payload, which takes time and memory */
/* Bytes that a request may gain beyond those of the one that it replaces. */
#define MOST_SLACK 8192
#define FEW_CALLS 48 /* from here down, moves that take a trial for each pair are affordable */

typedef struct {
    const HpbLab *lab;
    const HpbTranscript *failed;
    HpbTrial trial;
    gint64 start;
    HpbTranscript *shown; /* the run of `best` */
    GArray *best;
    uint32_t n_blocks; /* in `best` */
    uint64_t work;
    bool is_stuck; /* on a long sequence, so any line will do, and a request may grow more */
} Search;

static HpbCall *call_at(const GArray *calls, guint index) {
    return &g_array_index(calls, HpbCall, index);
}

static bool goes_on(const Search *s) {
    gint64 seconds = (g_get_monotonic_time() - s->start) / G_USEC_PER_SEC;
    return seconds < (s->work < USUAL_WORK ? MOST_SECONDS : USUAL_SECONDS) &&
           !g_cancellable_is_cancelled(s->trial.progress->cancellable);
}

/* Makes calls that lack some of theirs a proper sequence again, and returns how many blocks it has.
 * A realloc of nothing becomes a malloc, and a free of nothing goes. */
static uint32_t mend(GArray *calls, uint32_t most_blocks) {
    g_autofree uint32_t *numbers = g_new0(uint32_t, most_blocks); /* plus one */
    uint32_t count = 0;
    guint kept = 0;
    for (guint i = 0; i < calls->len; i++) {
        HpbCall call = *call_at(calls, i);
        uint32_t *number = &numbers[call.block];
        if (!*number && call.kind == HPB_CALL_FREE)
            continue;
        if (!*number && call.kind == HPB_CALL_REALLOC)
            call.kind = HPB_CALL_MALLOC;
        *number = *number ? *number : ++count;
        call.block = *number - 1;
        *call_at(calls, kept++) = call;
    }
    g_array_set_size(calls, kept);
    return count;
}

static bool fails_alike(const Search *s, const HpbTranscript *b) {
    const HpbTranscript *a = s->shown;
    bool by_stack = a->mishap.kind != HPB_MISHAP_LOST && a->mishap.kind != HPB_MISHAP_NOT_ZERO &&
                    a->mishap.kind != HPB_MISHAP_NULL;
    return b->mishap.kind &&
           g_str_equal(hpb_mishap_word(a->mishap.kind), hpb_mishap_word(b->mishap.kind)) &&
           (!by_stack || s->is_stuck || a->blamed[0] == b->blamed[0]);
}

/* Returns the most bytes that would have been in use at once, had the last call been served. */
static uint64_t demand_of(const HpbTranscript *run) {
    g_autoptr(GArray) sizes = g_array_new(FALSE, TRUE, sizeof(uint64_t));
    uint64_t live = 0, most = 0;
    for (guint i = 0; i < hpb_transcript_last(run); i++) {
        const HpbCall *call = call_at(run->calls, i);
        g_array_set_size(sizes, MAX(sizes->len, call->block + 1));
        live += call->count * call->size - g_array_index(sizes, uint64_t, call->block);
        g_array_index(sizes, uint64_t, call->block) = call->count * call->size;
        most = MAX(most, live);
    }
    return most;
}

/* Any allocator returns null if it is asked for enough, and that would show nothing. */
static bool is_fair(const Search *s, const HpbTranscript *run) {
    return run->mishap.kind != HPB_MISHAP_NULL ||
           demand_of(run) <= MAX(demand_of(s->failed), (uint64_t)s->lab->traits.limit / 2);
}

/* Runs a candidate, which it consumes, and keeps it up to its mishap if that is the same. */
static bool try(Search *s, GArray *candidate) {
    g_autoptr(GArray) calls = candidate;
    mend(calls, s->n_blocks);
    g_autoptr(HpbTranscript) run = goes_on(s) ? hpb_lab_run(s->lab, calls, &s->trial, NULL) : NULL;
    s->work += WORK_A_TRIAL + calls->len;
    if (!run || !fails_alike(s, run) || !is_fair(s, run))
        return false;
    g_array_unref(s->best);
    s->best = hpb_calls_of(call_at(calls, 0), hpb_transcript_last(run));
    s->n_blocks = mend(s->best, s->n_blocks);
    hpb_transcript_unref(s->shown);
    s->shown = g_steal_pointer(&run);
    return true;
}

typedef enum { BY_BLOCK, BY_CALL } Unit;

static guint count_of(const Search *s, Unit unit) {
    return unit == BY_BLOCK ? s->n_blocks : s->best->len;
}

static GArray *without(const Search *s, Unit unit, guint from, guint to) {
    GArray *calls = hpb_calls_of(NULL, 0);
    for (guint i = 0; i < s->best->len; i++) {
        guint place = unit == BY_BLOCK ? call_at(s->best, i)->block : i;
        if (place < from || place >= to)
            g_array_append_vals(calls, call_at(s->best, i), 1);
    }
    return calls;
}

/* Most faults owe nothing to the distant past, and the shortest tails are the cheapest to try. */
static void try_tails(Search *s) {
    for (guint length = 4; length < s->best->len; length += length / 2)
        if (try(s, without(s, BY_CALL, 0, s->best->len - length)))
            return;
}

/* A heap that leaks needs all of its small calls to run out, but only a few large ones. */
static bool try_large_requests(Search *s) {
    uint64_t third = (uint64_t)s->lab->traits.limit / 3 / 8 * 8 + 8;
    const HpbCall calls[] = {{HPB_CALL_MALLOC, 0, 1, third},
                             {HPB_CALL_FREE, 0, 1, 0},
                             {HPB_CALL_MALLOC, 1, 1, third},
                             {HPB_CALL_FREE, 1, 1, 0},
                             {HPB_CALL_MALLOC, 2, 1, third}};
    return s->failed->mishap.kind == HPB_MISHAP_NULL && s->failed->mishap.number &&
           s->n_blocks > G_N_ELEMENTS(calls) && third <= LARGEST_FILLED &&
           try(s, hpb_calls_of(calls, G_N_ELEMENTS(calls)));
}

static void leave_out(Search *s, Unit unit, guint stretch) {
    for (guint from = 0; from < count_of(s, unit) && goes_on(s);)
        if (!try(s, without(s, unit, from, from + stretch)))
            from += stretch;
}

static void leave_out_stretches(Search *s) {
    for (guint stretch = MAX(s->best->len / 2, 1); stretch;
         stretch = MIN(stretch, s->best->len) / 2) {
        if (stretch < s->n_blocks || stretch == 1)
            leave_out(s, BY_BLOCK, stretch);
        leave_out(s, BY_CALL, stretch);
    }
}

/* A block that only fills room can go if another is as much larger: by its request, and by what
 * tags and padding may have added. */
static bool join(Search *s, guint kept, guint gone) {
    const HpbCall a = *call_at(s->best, kept), b = *call_at(s->best, gone);
    uint64_t align = (uint64_t)s->lab->traits.align, size = (b.count * b.size + align - 1) & -align;
    if (a.kind != HPB_CALL_MALLOC || b.kind == HPB_CALL_FREE || a.block == b.block)
        return false;
    uint64_t most = s->is_stuck ? MOST_SLACK : 2 * (uint64_t)MAX(s->lab->traits.pointer, 8);
    for (uint64_t tags = 0; tags <= most; tags += s->is_stuck ? 3 * tags + align : align) {
        GArray *calls = without(s, BY_BLOCK, b.block, b.block + 1);
        for (guint i = 0; i < calls->len; i++)
            if (call_at(calls, i)->block == a.block && call_at(calls, i)->kind == HPB_CALL_MALLOC)
                call_at(calls, i)->size += size + tags;
        if (try(s, calls))
            return true;
    }
    return false;
}

static void join_requests(Search *s) {
    guint reach = s->best->len > FEW_CALLS ? 1 : FEW_CALLS;
    for (guint kept = 0; kept < s->best->len && goes_on(s); kept++)
        for (guint gone = kept + 1; gone < s->best->len && gone <= kept + reach;)
            gone += !join(s, kept, gone);
}

/* Some calls matter only together, as one that makes a hole and one that fills it. */
static void leave_out_pairs(Search *s) {
    for (guint low = 0; low < s->n_blocks; low++) {
        for (guint high = low + 2; high < s->n_blocks && goes_on(s); high++) {
            GArray *calls = without(s, BY_BLOCK, low, low + 1);
            for (guint i = calls->len; i-- > 0;)
                if (call_at(calls, i)->block == high)
                    g_array_remove_index(calls, i);
            try(s, calls);
        }
    }
}

/* A block that is freed, and one that then takes its place, may as well be one that stays. */
static void leave_out_reuse(Search *s) {
    for (guint freed = 0; freed < s->best->len; freed++) {
        for (guint made = freed + 1; made < s->best->len && goes_on(s); made++) {
            const HpbCall old = *call_at(s->best, freed), heir = *call_at(s->best, made);
            if (old.kind != HPB_CALL_FREE || heir.kind != HPB_CALL_MALLOC)
                continue;
            GArray *calls = g_array_remove_index(without(s, BY_CALL, made, made + 1), freed);
            for (guint i = 0; i < calls->len; i++)
                if (call_at(calls, i)->block == heir.block)
                    call_at(calls, i)->block = old.block;
            try(s, calls);
        }
    }
}

static bool try_call(Search *s, guint index, HpbCall call) {
    GArray *calls = hpb_calls_of(call_at(s->best, 0), s->best->len);
    *call_at(calls, index) = call;
    return try(s, calls);
}

/* Round sizes come first, since they are the easiest to follow, and none under a word, which would
 * be hard to see. Any other is then brought down by halves. */
static void simplify(Search *s, guint index) {
    HpbCall call = *call_at(s->best, index);
    uint64_t size = call.count * call.size;
    if (call.kind == HPB_CALL_CALLOC &&
        try_call(s, index, (HpbCall){HPB_CALL_MALLOC, call.block, 1, size}))
        call = (HpbCall){HPB_CALL_MALLOC, call.block, 1, size};
    for (size = 8; index < s->best->len && (size < call.size || (size == 8 && call.size < 8));
         size += size < 64 ? 8 : size)
        if (try_call(s, index, (HpbCall){call.kind, call.block, call.count, size}))
            return;
    for (uint64_t cut = UINT64_C(1) << g_bit_storage(call.size) >> 1; cut >= 8; cut /= 2)
        if (index < s->best->len && call.size > cut + 8 &&
            try_call(s, index, (HpbCall){call.kind, call.block, call.count, call.size - cut}))
            call.size -= cut;
    if (index < s->best->len && call.size % 8)
        try_call(s, index, (HpbCall){call.kind, call.block, call.count, (call.size + 7) / 8 * 8});
}

static void shrink(Search *s) {
    try_tails(s);
    if (try_large_requests(s))
        return;
    for (guint length = G_MAXUINT; s->best->len < length && goes_on(s);) {
        length = s->best->len;
        leave_out_stretches(s);
        join_requests(s);
        if (s->best->len < length)
            continue;
        for (guint i = 0; i < s->best->len && goes_on(s); i++)
            if (call_at(s->best, i)->kind != HPB_CALL_FREE)
                simplify(s, i);
        leave_out_stretches(s);
        if (s->best->len <= FEW_CALLS) {
            leave_out_pairs(s);
            leave_out_reuse(s);
        }
    }
}

/* Only the stores tell which line has lost a block's contents. */
static void log_best(Search *s) {
    HpbMishapKind kind = s->shown->mishap.kind;
    if (s->trial.binary || kind == HPB_MISHAP_CRAWLS || s->best->len > HPB_MOST_LOGGED_CALLS)
        return;
    s->trial.kind = HPB_TRIAL_LOG;
    g_autoptr(HpbTranscript) logged = hpb_lab_run(s->lab, s->best, &s->trial, NULL);
    if (logged && logged->mishap.kind == kind && fails_alike(s, logged) &&
        hpb_transcript_last(logged) == s->best->len) {
        hpb_transcript_unref(s->shown);
        s->shown = g_steal_pointer(&logged);
    }
}

HpbTranscript *hpb_shrink(const HpbLab *lab, const HpbBinary *binary, HpbTranscript *failed,
                          GCancellable *cancellable) {
    uint64_t steps = MAX((uint64_t)failed->most_steps * STEPS_MARGIN, LEAST_STEPS);
    Search s = {lab,
                failed,
                {HPB_TRIAL_CHECK, binary, (uint32_t)MIN(steps, UINT32_MAX),
                 MIN(LEAST_MILLISECONDS, lab->options.milliseconds),
                 .progress = &(HpbProgress){cancellable}},
                g_get_monotonic_time(),
                hpb_transcript_ref(failed),
                hpb_calls_of((const HpbCall *)failed->calls->data, hpb_transcript_last(failed))};
    for (guint i = 0; i < s.best->len; i++)
        s.n_blocks = MAX(s.n_blocks, call_at(s.best, i)->block + 1);
    s.n_blocks = mend(s.best, s.n_blocks);
    if (s.best->len && failed->mishap.kind != HPB_MISHAP_CRAWLS)
        shrink(&s);
    /* Which line trips over a damaged heap depends on the garbage that it finds there. */
    s.is_stuck = s.best->len > HPB_SHORT_ENOUGH;
    if (s.is_stuck && failed->mishap.kind != HPB_MISHAP_CRAWLS)
        shrink(&s);
    log_best(&s);
    g_array_unref(s.best);
    return s.shown;
}
