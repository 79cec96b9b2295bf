/* What the compiler has made, held in memory with its symbols and source lines. */
#pragma once

#include "hpb-lab.h"

typedef enum { HPB_SYMBOL_ABSENT, HPB_SYMBOL_USED, HPB_SYMBOL_DEFINED } HpbSymbolUse;

/* Never changed once it is read. */
struct HpbBinary {
    int descriptor;  /* of a file with no name, which can be executed */
    GArray *symbols; /* private */
    GArray *rows;    /* private */
    GArray *sites;   /* HpbSite, as a transcript has them */
    GArray *globals; /* HpbGlobal: the variables of every file */
};

/* Reads an object file or a program. The caller owns the result. */
HpbBinary *hpb_binary_read(const char *path, GError **error);

/* Says whether it defines or uses a symbol that other files can see. `size` may be NULL. */
HpbSymbolUse hpb_binary_symbol(const HpbBinary *self, const char *name, uint64_t *size);

/* Leaves only the variables that `object`, which was linked into it, has too. */
void hpb_binary_keep_globals_of(HpbBinary *self, const HpbBinary *object);

/* Returns the number of the site of the code at `address`. It is 0 for the driver's code, which has
 * no debug information. */
uint32_t hpb_binary_site(const HpbBinary *self, uint64_t address);
