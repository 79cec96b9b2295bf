/* Indexes units and functions by address as they are needed. libdw's own searches walk a whole unit
 * each time, and need a table of ranges that clang does not write. */
#include "hpb-source-lines.h"

#include "hpb-spans.h"

#include <dwarf.h>
#include <stdbool.h>

#define DEEPEST 200

typedef struct {
    HpbSpan span;
    Dwarf_Die die;
} Code;

struct HpbSourceLines {
    Dwarf *dwarf;
    GArray *units;         /* Code */
    GHashTable *functions; /* a unit's DIE's address -> GArray of Code */
};

/* Code that the linker dropped is left at address 0. */
static void add_ranges(GArray *codes, Dwarf_Die *die) {
    Dwarf_Addr base, start, end;
    for (ptrdiff_t at = 0; (at = dwarf_ranges(die, at, &base, &start, &end)) > 0;)
        if (start && start < end)
            g_array_append_vals(codes, &(Code){{start, end}, *die}, 1);
}

HpbSourceLines *hpb_source_lines_new(Elf *elf) {
    Dwarf *dwarf = dwarf_begin_elf(elf, DWARF_C_READ, NULL);
    if (!dwarf)
        return NULL;
    HpbSourceLines *self = g_new(HpbSourceLines, 1);
    *self =
        (HpbSourceLines){dwarf, g_array_new(FALSE, FALSE, sizeof(Code)),
                         g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref)};
    Dwarf_Die die;
    for (Dwarf_CU *unit = NULL; dwarf_get_units(dwarf, unit, &unit, NULL, NULL, &die, NULL) == 0;)
        add_ranges(self->units, &die);
    g_array_sort(self->units, hpb_span_compare);
    return self;
}

void hpb_source_lines_free(HpbSourceLines *self) {
    g_hash_table_unref(self->functions);
    g_array_unref(self->units);
    dwarf_end(self->dwarf);
    g_free(self);
}

/* A function may lie within a namespace, a class or, as a lambda does, another function. */
static void add_functions(GArray *codes, Dwarf_Die *parent, int depth) {
    Dwarf_Die die;
    for (int end = dwarf_child(parent, &die); !end; end = dwarf_siblingof(&die, &die)) {
        int tag = dwarf_tag(&die);
        if (tag == DW_TAG_subprogram)
            add_ranges(codes, &die);
        if (tag != DW_TAG_inlined_subroutine && depth < DEEPEST)
            add_functions(codes, &die, depth + 1);
    }
}

static GArray *functions_of(HpbSourceLines *self, Dwarf_Die *unit) {
    GArray *codes = g_hash_table_lookup(self->functions, unit->addr);
    if (!codes) {
        add_functions(codes = g_array_new(FALSE, FALSE, sizeof(Code)), unit, 0);
        g_array_sort(codes, hpb_span_compare);
        g_hash_table_insert(self->functions, unit->addr, codes);
    }
    return codes;
}

static const char *symbol_of(Dwarf_Die *function) {
    Dwarf_Attribute attribute;
    const char *symbol =
        dwarf_formstring(dwarf_attr_integrate(function, DW_AT_linkage_name, &attribute));
    return symbol ? symbol : dwarf_diename(function);
}

/* Moves `scope` to its child that holds `address`, if there is one. */
static bool descend(Dwarf_Die *scope, uint64_t address) {
    Dwarf_Die die;
    for (int end = dwarf_child(scope, &die); !end; end = dwarf_siblingof(&die, &die)) {
        if (dwarf_haspc(&die, address) > 0) {
            *scope = die;
            return true;
        }
    }
    return false;
}

static void place_call(HpbSourceLine *line, Dwarf_Die *unit, Dwarf_Die *inlined) {
    Dwarf_Attribute attribute;
    Dwarf_Word file, number;
    Dwarf_Files *files;
    if (dwarf_formudata(dwarf_attr(inlined, DW_AT_call_file, &attribute), &file) == 0 &&
        dwarf_formudata(dwarf_attr(inlined, DW_AT_call_line, &attribute), &number) == 0 &&
        dwarf_getsrcfiles(unit, &files, NULL) == 0) {
        line->file = dwarf_filesrc(files, file, NULL, NULL);
        line->line = (int)number;
    }
}

GArray *hpb_source_lines_at(HpbSourceLines *self, uint64_t address) {
    GArray *lines = g_array_new(FALSE, FALSE, sizeof(HpbSourceLine));
    Code *unit = hpb_spans_find(self->units, address);
    if (!unit)
        return lines;
    const Code *function = hpb_spans_find(functions_of(self, &unit->die), address);
    HpbSourceLine line = {0};
    if (function) {
        Dwarf_Die scope = function->die;
        line.symbol = symbol_of(&scope);
        while (descend(&scope, address)) {
            if (dwarf_tag(&scope) != DW_TAG_inlined_subroutine)
                continue;
            place_call(&line, &unit->die, &scope);
            g_array_prepend_val(lines, line);
            line = (HpbSourceLine){symbol_of(&scope)};
        }
    }
    Dwarf_Line *row = dwarf_getsrc_die(&unit->die, address);
    if (row && dwarf_lineno(row, &line.line) == 0)
        line.file = dwarf_linesrc(row, NULL, NULL);
    return g_array_prepend_val(lines, line);
}
