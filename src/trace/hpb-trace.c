/* Loads or streams a trace. */
#include "hpb-reader.h"

#include "hpb-run.h"

#include <glib/gi18n.h>

#define BATCH 16384
#define BATCHES 4

const HpbMachine *hpb_trace_machine(const HpbOverrides *overrides, HpbSettings *settings,
                                    GError **error) {
    const HpbMachine *machine =
        overrides && overrides->machine ? overrides->machine : hpb_machine_find("csapp", NULL);
    *settings = machine->settings;
    if (!hpb_overrides_apply(overrides, settings, (HpbPosition){0}, error))
        return NULL;
    if (settings->engine == HPB_ENGINE_BLOCKS)
        return machine;
    hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                    _("a trace needs a machine with blocks, not cells"));
    return NULL;
}

static void recording_free(gpointer data) {
    HpbRecording *recording = data;
    g_array_unref(recording->addresses);
    g_array_unref(recording->caller_of);
    g_ptr_array_unref(recording->callers);
    g_array_unref(recording->leaks);
    g_free(recording->warning);
    g_free(recording);
}

static int most_bytes_first(gconstpointer a, gconstpointer b) {
    int64_t x = ((const HpbLeak *)a)->bytes, y = ((const HpbLeak *)b)->bytes;
    return (x < y) - (x > y);
}

/* Going backward, an allocation is never freed if its name has not been freed or moved since. */
static void find_leaks(const HpbScript *script, HpbName n_names) {
    HpbRecording *recording = script->recording;
    g_autofree bool *given_up = g_new0(bool, n_names + 1);
    HpbIndex *groups = hpb_index_new(HPB_INDEX_BY_PAIR);
    for (guint i = script->ops->len; i-- > 0;) {
        const HpbOp op = hpb_script_op(script, i);
        HpbName name = op.kind == HPB_OP_FREE ? op.place_name : op.target;
        if (name == HPB_NAME_NULL)
            continue;
        bool leaks = op.kind != HPB_OP_FREE && !given_up[name];
        given_up[name] = op.kind != HPB_OP_ALLOCATE;
        if (!leaks)
            continue;
        uint32_t caller =
            i < recording->caller_of->len ? g_array_index(recording->caller_of, uint32_t, i) : 0;
        HpbEntry group = {caller ? 0 : op.value, caller, recording->leaks->len};
        HpbCursor cursor;
        if (hpb_index_seek(groups, group.size, group.key, &cursor) &&
            hpb_index_get(groups, &cursor).size == group.size &&
            hpb_index_get(groups, &cursor).key == group.key) {
            group = hpb_index_get(groups, &cursor);
        } else {
            hpb_index_insert(groups, group);
            g_array_append_vals(recording->leaks,
                                &(HpbLeak){recording->callers->pdata[caller], group.size}, 1);
        }
        HpbLeak *leak = &g_array_index(recording->leaks, HpbLeak, group.item);
        leak->blocks++;
        leak->bytes += MIN(op.value, INT64_MAX - leak->bytes);
        leak->first = i;
    }
    hpb_index_free(groups);
    g_array_sort(recording->leaks, most_bytes_first);
}

HpbScript *hpb_trace_load(HpbSource *source, HpbTraceFormat format, const HpbOverrides *overrides,
                          GError **error) {
    HpbSettings settings;
    const HpbMachine *machine = hpb_trace_machine(overrides, &settings, error);
    if (!machine)
        return NULL;
    g_autoptr(HpbScript) script = hpb_script_new(machine, HPB_NAMES_NUMBERED);
    HpbRecording *recording = script->recording = g_new(HpbRecording, 1);
    *recording = (HpbRecording){
        g_array_new(FALSE, FALSE, sizeof(uint64_t)), g_array_new(FALSE, TRUE, sizeof(uint32_t)),
        g_ptr_array_new_with_free_func(g_free), g_array_new(FALSE, FALSE, sizeof(HpbLeak))};
    g_ptr_array_add(recording->callers, NULL);
    script->free_recording = recording_free;
    script->settings = settings;
    g_autoptr(HpbReader) reader = hpb_reader_new(source, format, recording);
    for (bool more = true; more; g_array_set_size(reader->ops, 0)) {
        more = hpb_reader_read(reader, BATCH);
        for (guint i = 0; i < reader->ops->len; i++)
            hpb_script_add_traced(script, &g_array_index(reader->ops, HpbOp, i));
    }
    if (!hpb_reader_finish(reader, &recording->warning, error))
        return NULL;
    g_array_unref(script->lines);
    script->lines = g_array_ref(reader->lines);
    find_leaks(script, reader->n_fixed + reader->n_names);
    recording->peak = hpb_find_peak(script, reader->n_fixed + reader->n_names + 1);
    return g_steal_pointer(&script);
}

/* A second thread reads batches of operations while this one applies them. An empty batch ends
 * the stream. */
typedef struct {
    HpbReader *reader;
    GAsyncQueue *full, *empty;
} Pipe;

static gpointer read_batches(gpointer data) {
    const Pipe *pipe = data;
    for (bool more = true; more;) {
        hpb_reader_read(pipe->reader, BATCH);
        more = pipe->reader->ops->len > 0;
        g_async_queue_push(pipe->full, pipe->reader->ops);
        pipe->reader->ops = g_async_queue_pop(pipe->empty);
    }
    return NULL;
}

bool hpb_trace_stream(HpbSource *source, HpbTraceFormat format, HpbHeap *heap, char **warning,
                      GError **error) {
    g_autoptr(HpbReader) reader = hpb_reader_new(source, format, NULL);
    g_autoptr(GAsyncQueue) full = g_async_queue_new(),
                           empty = g_async_queue_new_full((GDestroyNotify)g_array_unref);
    Pipe pipe = {reader, full, empty};
    for (int i = 0; i < BATCHES; i++)
        g_async_queue_push(empty, g_array_new(FALSE, FALSE, sizeof(HpbOp)));
    GThread *thread = g_thread_new("trace reader", read_batches, &pipe);
    for (bool more = true, halted = false; more;) {
        GArray *batch = g_async_queue_pop(full);
        const HpbOp *ops = (const HpbOp *)batch->data;
        HpbResult result;
        for (guint i = 0; i < batch->len && !halted; i++) {
            hpb_heap_look_ahead_in(heap, ops + i, batch->len - i);
            hpb_heap_apply(heap, ops + i, NULL, &result);
            halted = result.status && hpb_run_halts(heap, ops + i, &result);
        }
        more = batch->len > 0;
        g_async_queue_push(empty, g_array_set_size(batch, 0));
    }
    g_thread_join(thread);
    return hpb_reader_finish(reader, warning, error);
}
