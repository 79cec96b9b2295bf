/* Stands in for building and running where the system cannot. */
#include "hpb-lab.h"

#include <glib/gi18n.h>

bool hpb_lab_build(HpbLab *lab, GCancellable *cancellable, GError **error) {
    g_set_error_literal(
        error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
        _("this build cannot run allocators, which needs Linux with glibc and libdw"));
    return false;
}

/* With no lab, none of these is ever reached. */
HpbBinary *hpb_lab_optimise(const HpbLab *lab, GCancellable *cancellable, GError **error) {
    g_return_val_if_reached(NULL);
}

HpbTranscript *hpb_lab_run(const HpbLab *lab, GArray *calls, const HpbTrial *trial,
                           GError **error) {
    g_return_val_if_reached(NULL);
}

void hpb_binary_free(HpbBinary *self) { g_return_if_fail(!self); }
