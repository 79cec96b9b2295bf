/* Names the calls of a real program that no statement stands for. */
#include "hpb-call-text.h"

#include "hpb-writer.h"

/* A trace keeps only the product of calloc's factors, and not which function asked to align. */
char *hpb_call_text(const HpbOp *op, const HpbNames *names) {
    if (op->kind != HPB_OP_ALLOCATE || !(op->zeroed || op->boundary))
        return hpb_op_text(op, names);
    const char *name = hpb_names_text(names, op->target);
    return op->boundary ? g_strdup_printf("%s = memalign(%jd, %jd)", name,
                                          INT64_C(1) << op->boundary, op->value)
                        : g_strdup_printf("%s = calloc(%jd)", name, op->value);
}
