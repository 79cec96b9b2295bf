/* Finds the calls that a script makes. Which they are may depend on the addresses returned, so the
 * script is run on what is known, the allocator is asked the rest, and so on until they agree. */
#include "hpb-binding.h"

#include "hpb-real.h"
#include "hpb-run.h"

#include <glib/gi18n.h>

#define MOST_ROUNDS 200
#define OPERATIONS_A_LOOK 4096
#define LETTERS 26

/* Only what the program itself does carries over from the script's machine. */
static HpbSettings settings_for(const HpbScript *script, HpbTranscript *transcript) {
    HpbSettings settings = hpb_transcript_settings(transcript);
    hpb_settings_take_programs(&settings, &script->settings);
    return settings;
}

static HpbHeap *replay(const HpbScript *script, HpbTranscript *transcript,
                       GCancellable *cancellable) {
    HpbSettings settings = settings_for(script, transcript);
    HpbHeap *heap = hpb_heap_new(&settings);
    HpbResult result;
    for (guint i = 0; i < script->ops->len && !hpb_heap_is_stopped(heap); i++) {
        if (i % OPERATIONS_A_LOOK == 0 && g_cancellable_is_cancelled(cancellable))
            break;
        hpb_script_apply(script, i, heap, &result);
    }
    return heap;
}

static GArray *calls_made(const HpbHeap *heap) {
    HpbReplayed replayed = hpb_heap_replayed(heap);
    GArray *calls = g_array_new(FALSE, FALSE, sizeof(HpbCall));
    if (replayed.answered)
        g_array_append_vals(calls, hpb_heap_settings(heap)->transcript->calls->data,
                            replayed.answered);
    return g_array_append_vals(calls, replayed.unanswered->data, replayed.unanswered->len);
}

GArray *hpb_script_calls(const HpbLab *lab, const HpbScript *script, HpbMetrics *metrics) {
    g_autoptr(HpbTranscript) blank = hpb_transcript_new(&lab->traits);
    g_autoptr(HpbHeap) heap = replay(script, blank, NULL);
    *metrics = hpb_heap_metrics(heap);
    return calls_made(heap);
}

static HpbTranscript *ask(const HpbLab *lab, const HpbHeap *heap, int round, HpbProgress *progress,
                          GError **error) {
    g_autoptr(GArray) calls = calls_made(heap);
    if (calls->len > HPB_MOST_LOGGED_CALLS)
        hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                        _("your allocator’s words can be followed through %d calls at most; "
                          "“test” checks longer traces"),
                        HPB_MOST_LOGGED_CALLS);
    else if (round > MOST_ROUNDS)
        hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                        _("more than %d calls depend on addresses that your allocator returns; "
                          "give the blocks names instead"),
                        MOST_ROUNDS);
    else
        return hpb_lab_run(lab, calls, &(HpbTrial){HPB_TRIAL_LOG, .progress = progress}, error);
    return NULL;
}

/* Gives up as much of the inferred layout as the run contradicts. Returns whether it did. */
static bool weaken_layout(HpbLabLayout *layout, const HpbReplayed *replayed) {
    if (replayed->headers_misfit && layout->header)
        *layout = (HpbLabLayout){.flag = -1};
    else if (replayed->footers_misfit && layout->used_footers)
        layout->used_footers = false;
    else
        return false;
    return true;
}

HpbScript *hpb_lab_bind(const HpbLab *lab, HpbScript *script, HpbProgress *progress,
                        GError **error) {
    GCancellable *cancellable = progress ? progress->cancellable : NULL;
    g_autoptr(HpbTranscript) transcript = hpb_transcript_new(&lab->traits);
    script = script->basis ? script->basis : script;
    for (int round = 0; transcript; round++) {
        g_autoptr(HpbHeap) heap = replay(script, transcript, cancellable);
        HpbReplayed replayed = hpb_heap_replayed(heap);
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            break;
        if (!round || replayed.unanswered->len) {
            hpb_transcript_unref(transcript);
            transcript = ask(lab, heap, round, progress, error);
        } else if (!weaken_layout(&transcript->traits.layout, &replayed)) {
            return hpb_script_on(script, hpb_machine_of_code(lab->traits.file),
                                 hpb_heap_settings(heap));
        }
    }
    return NULL;
}

HpbScript *hpb_trace_of_calls(const GArray *calls) {
    HpbScript *trace = hpb_script_new(hpb_machine_find("csapp", NULL), HPB_NAMES_NUMBERED);
    for (uint32_t line = 1; line <= calls->len; line++) {
        const HpbCall *call = &g_array_index(calls, HpbCall, line - 1);
        HpbOp op = hpb_op(call->kind == HPB_CALL_FREE      ? HPB_OP_FREE
                          : call->kind == HPB_CALL_REALLOC ? HPB_OP_REALLOC
                                                           : HPB_OP_ALLOCATE);
        op.target = op.place_name = call->block + 1;
        op.value = (int64_t)(call->count * call->size);
        if (call->kind == HPB_CALL_CALLOC) { /* an allocator may get the product wrong */
            op.kind = HPB_OP_CALLOC;
            op.place_name = HPB_NAME_NONE;
            op.place = (int64_t)call->count;
            op.value = (int64_t)call->size;
        }
        hpb_script_add_traced(trace, &op);
        g_array_append_val(trace->lines, line);
    }
    return trace;
}

char *hpb_call_block_name(uint32_t block) {
    return block < LETTERS ? g_strdup_printf("%c", 'a' + (int)block)
                           : g_strdup_printf("p%u", block + 1);
}

char *hpb_call_statement(const HpbCall *call) {
    g_autofree char *name = hpb_call_block_name(call->block);
    if (call->kind == HPB_CALL_FREE)
        return g_strdup_printf("free(%s)", name);
    if (call->kind == HPB_CALL_REALLOC)
        return g_strdup_printf("%s = realloc(%s, %ju)", name, name, call->size);
    if (call->kind == HPB_CALL_CALLOC)
        return g_strdup_printf("%s = calloc(%ju, %ju)", name, call->count, call->size);
    return g_strdup_printf("%s = malloc(%ju)", name, call->size);
}
