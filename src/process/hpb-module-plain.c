/* Stands in for hpb-module.c in a build without libdw: callers are known by their offsets. */
#include "hpb-module.h"

HpbModule *hpb_module_new(const char *path) { return NULL; }

void hpb_module_free(HpbModule *self) {}

HpbCallPlace hpb_module_describe(HpbModule *self, uint64_t offset) {
    return (HpbCallPlace){offset, NULL, {HPB_FRAME_CALLER}};
}
