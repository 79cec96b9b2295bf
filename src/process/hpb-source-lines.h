/* From an address to its function, file and line, through DWARF. */
#pragma once

#include <elfutils/libdw.h>
#include <glib.h>

typedef struct HpbSourceLines HpbSourceLines;

/* The strings last as long as the HpbSourceLines. */
typedef struct {
    const char *symbol; /* mangled, in C++; or NULL */
    const char *file;   /* or NULL */
    int line;
} HpbSourceLine;

/* Returns the lines of `elf`, owned by the caller, or NULL if it has no debug information. */
HpbSourceLines *hpb_source_lines_new(Elf *elf);

/* Frees `self`. */
void hpb_source_lines_free(HpbSourceLines *self);

/* Returns an HpbSourceLine for the code at `address`, and one for each function that it is inlined
 * into, from the inside out. The caller owns the array, which may be empty. */
GArray *hpb_source_lines_at(HpbSourceLines *self, uint64_t address);
