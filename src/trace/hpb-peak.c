/* Adds up a trace's live requests, operation by operation. */
#include "hpb-peak.h"

HpbPeak hpb_find_peak(const HpbScript *trace, HpbName n_names) {
    g_autofree int64_t *sizes = g_new0(int64_t, n_names);
    uint64_t live = 0, most = 0; /* they may wrap in a damaged log */
    guint position = 0;
    for (guint i = 0; i < trace->ops->len; i++) {
        const HpbOp op = hpb_script_op(trace, i);
        HpbName name = op.kind == HPB_OP_FREE ? op.place_name : op.target;
        if (name >= n_names)
            continue; /* a free of null */
        live -= (uint64_t)sizes[name];
        sizes[name] = op.kind == HPB_OP_FREE ? 0 : op.value;
        live += (uint64_t)sizes[name];
        position = live > most ? i + 1 : position;
        most = MAX(most, live);
    }
    return (HpbPeak){position, (int64_t)MIN(most, INT64_MAX)};
}
