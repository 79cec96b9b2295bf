/* libFuzzer's entry. The variable HPB_FUZZ names the target. */
#include "targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz(g_getenv("HPB_FUZZ"), data, size);
    return 0;
}
