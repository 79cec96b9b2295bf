/* Adds up a trace's calls by caller. A block belongs to the call that last allocated or resized it.
 */
#include "hpb-callers.h"

#include <glib/gi18n.h>

const char *hpb_caller_text(const HpbScript *trace, HpbCallerId id) {
    return id > 0 ? trace->recording->callers->pdata[id] : NULL;
}

/* Only a path at the start has a folder: "operator/ (a.cc:3)" has none. */
static const char *without_folder(const char *text) {
    const char *name = text;
    for (const char *at = text; *at && !strchr(" (:", *at); at++)
        if (*at == '/' && at[1] && !strchr(" (=", at[1]))
            name = at + 1;
    return name;
}

char *hpb_caller_label(const HpbScript *trace, HpbCallerId id) {
    return id > 0 ? g_strdup(without_folder(hpb_caller_text(trace, id)))
                  : g_strdup_printf(_("size %jd"), -1 - id);
}

HpbNumberText hpb_caller_figure(const HpbCaller *caller, HpbCallerFigure figure) {
    int64_t value = caller->figures[figure];
    return value && (figure == HPB_CALLER_AT_PEAK || figure == HPB_CALLER_LEFT_BYTES)
               ? hpb_in_bytes(value)
               : hpb_in_unit(HPB_UNIT_PLAIN, value);
}

/* Returns the entry in `by_name` of the operation's name. Frees of null share the first. */
static int64_t *entry_of(GArray *by_name, const HpbOp *op) {
    HpbName name = op->kind == HPB_OP_FREE ? op->place_name : op->target;
    name = name == HPB_NAME_NULL ? 0 : name + 1;
    if (name >= by_name->len)
        g_array_set_size(by_name, name + 1);
    return &g_array_index(by_name, int64_t, name);
}

/* `callers` is a set of HpbCaller, each of which starts with its key. */
static int64_t *figures_of(GHashTable *callers, const HpbScript *trace, guint index) {
    HpbCaller wanted = {hpb_caller_of(trace, index)},
              *caller = g_hash_table_lookup(callers, &wanted);
    if (!caller)
        g_hash_table_add(callers, caller = g_memdup2(&wanted, sizeof wanted));
    return caller->figures;
}

static void count_live(GHashTable *callers, const HpbScript *trace, const GArray *made_at,
                       HpbCallerFigure bytes) {
    for (guint name = 0; name < made_at->len; name++) {
        guint position = (guint)g_array_index(made_at, int64_t, name);
        if (!position)
            continue;
        int64_t *figures = figures_of(callers, trace, position - 1);
        hpb_count_up(&figures[bytes], hpb_script_op(trace, position - 1).value);
        figures[HPB_CALLER_LEFT_BLOCKS] += bytes == HPB_CALLER_LEFT_BYTES;
    }
}

GArray *hpb_callers(const HpbScript *trace) {
    guint peak = trace->recording->peak.position;
    g_autoptr(GHashTable) callers =
        g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    g_autoptr(GArray) made_at = g_array_new(FALSE, TRUE, sizeof(int64_t));
    for (guint i = 0; i < trace->ops->len; i++) {
        const HpbOp op = hpb_script_op(trace, i);
        *entry_of(made_at, &op) = op.kind == HPB_OP_FREE ? 0 : i + 1;
        if (op.kind != HPB_OP_FREE)
            figures_of(callers, trace, i)[HPB_CALLER_CALLS]++;
        if (i + 1 == peak)
            count_live(callers, trace, made_at, HPB_CALLER_AT_PEAK);
    }
    count_live(callers, trace, made_at, HPB_CALLER_LEFT_BYTES);
    GArray *all = g_array_new(FALSE, FALSE, sizeof(HpbCaller));
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, callers);
    for (gpointer caller; g_hash_table_iter_next(&iter, &caller, NULL);)
        g_array_append_vals(all, caller, 1);
    hpb_callers_sort(all, trace, HPB_CALLER_AT_PEAK, false);
    return all;
}

typedef struct {
    const HpbScript *trace;
    HpbCallerFigure by;
    int direction;
} Order;

static int greatest_first(int64_t a, int64_t b) { return (a < b) - (a > b); }

static int compare(gconstpointer first, gconstpointer second, gpointer data) {
    const HpbCaller *a = first, *b = second;
    const Order *order = data;
    int result = order->by == HPB_N_CALLER_FIGURES
                     ? 0
                     : greatest_first(a->figures[order->by], b->figures[order->by]);
    if (!result && a->id > 0 && b->id > 0)
        result = strcmp(without_folder(hpb_caller_text(order->trace, a->id)),
                        without_folder(hpb_caller_text(order->trace, b->id)));
    return order->direction * (result ? result : greatest_first(a->id, b->id));
}

void hpb_callers_sort(GArray *callers, const HpbScript *trace, HpbCallerFigure by, bool reversed) {
    g_array_sort_with_data(callers, compare, &(Order){trace, by, reversed ? -1 : 1});
}
