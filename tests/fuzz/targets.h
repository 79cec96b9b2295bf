/* What the fuzzers run. The tests replay the inputs that once broke them. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* Feeds bytes to the target "scenario", "rep", "mtrace", "valgrind", "ltrace" or "sheet". */
void fuzz(const char *target, const uint8_t *data, size_t size);
