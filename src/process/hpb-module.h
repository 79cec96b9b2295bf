/* A program's or library's file: its symbols, source lines and rules for unwinding. Only files on
 * this machine are read. */
#pragma once

#include "hpb-ring.h"

typedef struct HpbModule HpbModule;

/* What is known of one call instruction. */
typedef struct {
    uint64_t address; /* as the file's symbols count */
    char *name;       /* such as "build_tree (tree.c:42)" or "build_tree (tree)"; or NULL */
    HpbFrameRule rule;
} HpbCallPlace;

/* Returns the module at `path`, owned by the caller. One that cannot be read knows nothing. */
HpbModule *hpb_module_new(const char *path);

/* Frees `self`. */
void hpb_module_free(HpbModule *self);

/* Describes the call that has a byte at `offset` in the file. The caller owns the name. */
HpbCallPlace hpb_module_describe(HpbModule *self, uint64_t offset);
