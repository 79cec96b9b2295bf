/* Reads a module with libelf and libdw. Their libdwfl is not used, as it may ask a server for debug
 * information. */
#include "hpb-module.h"

#include "hpb-source-lines.h"
#include "hpb-spans.h"
#include "hpb-wrappers.h"

#include <dlfcn.h>
#include <dwarf.h>
#include <elfutils/libdwelf.h>
#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>

#define DEBUG_FOLDER "/usr/lib/debug"
#define LONGEST_NAMELESS_WRAPPER 144 /* bytes: enough for gnulib's xmalloc and x2nrealloc */

/* DWARF's numbers for the registers of x86-64. */
enum { REGISTER_FP = 6, REGISTER_SP = 7, REGISTER_RETURN = 16 };

typedef struct {
    HpbSpan span;
    const char *name;
} Symbol;

struct HpbModule {
    char *name;
    bool is_runtime;
    Elf *elf, *debug_elf; /* either may be NULL */
    Dwarf_CFI *frames;
    HpbSourceLines *lines;
    GArray *symbols;
    GArray *functions; /* HpbSpan; known even where the symbols are stripped */
};

static Elf *open_elf(const char *path) {
    int descriptor =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return NULL;
    Elf *elf = elf_begin(descriptor, ELF_C_READ_MMAP, NULL);
    if (elf && (elf_kind(elf) != ELF_K_ELF || elf_cntl(elf, ELF_C_FDREAD) != 0))
        g_clear_pointer(&elf, elf_end);
    close(descriptor);
    return elf;
}

static char *build_id(Elf *elf) {
    const void *bytes;
    GString *text = g_string_new(NULL);
    for (ssize_t i = 0, length = dwelf_elf_gnu_build_id(elf, &bytes); i < length; i++)
        g_string_append_printf(text, "%02x", ((const guchar *)bytes)[i]);
    return g_string_free(text, FALSE);
}

/* Looks where gdb does for a separate file of debug information from the same build. */
static Elf *open_debug_elf(Elf *elf, const char *path) {
    GElf_Word checksum;
    const char *link = dwelf_elf_gnu_debuglink(elf, &checksum);
    g_autofree char *id = build_id(elf), *folder = g_path_get_dirname(path);
    g_autoptr(GPtrArray) places = g_ptr_array_new_with_free_func(g_free);
    if (*id)
        g_ptr_array_add(places,
                        g_strdup_printf(DEBUG_FOLDER "/.build-id/%.2s/%s.debug", id, id + 2));
    if (link) {
        g_ptr_array_add(places, g_build_filename(folder, link, NULL));
        g_ptr_array_add(places, g_build_filename(folder, ".debug", link, NULL));
        g_ptr_array_add(places, g_build_filename(DEBUG_FOLDER, folder, link, NULL));
    }
    for (guint i = 0; i < places->len; i++) {
        Elf *found = open_elf(places->pdata[i]);
        g_autofree char *its_id = found ? build_id(found) : NULL;
        if (g_strcmp0(id, its_id) == 0)
            return found;
        elf_end(found);
    }
    return NULL;
}

static void add_symbols(GArray *symbols, Elf *elf) {
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        GElf_Sym symbol;
        if (!gelf_getshdr(section, &header) ||
            (header.sh_type != SHT_SYMTAB && header.sh_type != SHT_DYNSYM))
            continue;
        Elf_Data *data = elf_getdata(section, NULL);
        for (int i = 0; gelf_getsym(data, i, &symbol); i++) {
            Symbol entry = {{symbol.st_value, symbol.st_value + symbol.st_size},
                            elf_strptr(elf, header.sh_link, symbol.st_name)};
            if (GELF_ST_TYPE(symbol.st_info) == STT_FUNC && symbol.st_size && entry.name)
                g_array_append_val(symbols, entry);
        }
    }
}

/* .eh_frame_hdr has three words and then two for each function, in order, of which the first is its
 * distance from the table. Linkers write no other encoding. */
static void add_functions(GArray *functions, Elf *elf) {
    static const guchar encoding[] = {1, DW_EH_PE_pcrel | DW_EH_PE_sdata4, DW_EH_PE_udata4,
                                      DW_EH_PE_datarel | DW_EH_PE_sdata4};
    GElf_Phdr segment;
    for (int i = 0; gelf_getphdr(elf, i, &segment); i++) {
        const Elf_Data *data = segment.p_type == PT_GNU_EH_FRAME
                                   ? elf_getdata_rawchunk(elf, (int64_t)segment.p_offset,
                                                          segment.p_filesz, ELF_T_SWORD)
                                   : NULL;
        if (!data || data->d_size < sizeof encoding ||
            memcmp(data->d_buf, encoding, sizeof encoding) != 0)
            continue;
        const int32_t *words = data->d_buf;
        for (size_t at = 3; at + 2 < data->d_size / sizeof *words; at += 2) {
            HpbSpan span = {segment.p_vaddr + (uint64_t)words[at],
                            segment.p_vaddr + (uint64_t)words[at + 2]};
            g_array_append_val(functions, span);
        }
    }
}

HpbModule *hpb_module_new(const char *path) {
    elf_version(EV_CURRENT);
    HpbModule *self = g_new0(HpbModule, 1);
    self->name = g_path_get_basename(path);
    self->is_runtime = hpb_is_runtime_library(self->name);
    self->symbols = g_array_new(FALSE, FALSE, sizeof(Symbol));
    self->functions = g_array_new(FALSE, FALSE, sizeof(HpbSpan));
    if (!(self->elf = open_elf(path)))
        return self;
    GElf_Ehdr header;
    if (gelf_getehdr(self->elf, &header) && header.e_machine == EM_X86_64)
        self->frames = dwarf_getcfi_elf(self->elf);
    add_symbols(self->symbols, self->elf);
    add_functions(self->functions, self->elf);
    /* A runtime library is seen through, and its debug information is slow to unpack. */
    if (!self->is_runtime && !(self->lines = hpb_source_lines_new(self->elf)) &&
        (self->debug_elf = open_debug_elf(self->elf, path))) {
        self->lines = hpb_source_lines_new(self->debug_elf);
        add_symbols(self->symbols, self->debug_elf);
    }
    g_array_sort(self->symbols, hpb_span_compare);
    return self;
}

void hpb_module_free(HpbModule *self) {
    g_clear_pointer(&self->lines, hpb_source_lines_free);
    g_clear_pointer(&self->frames, dwarf_cfi_end);
    elf_end(self->debug_elf);
    elf_end(self->elf);
    g_array_unref(self->symbols);
    g_array_unref(self->functions);
    g_free(self->name);
    g_free(self);
}

static uint64_t address_of(const HpbModule *self, uint64_t offset) {
    GElf_Phdr segment;
    for (int i = 0; gelf_getphdr(self->elf, i, &segment); i++)
        if (segment.p_type == PT_LOAD && offset - segment.p_offset < segment.p_filesz)
            return offset - segment.p_offset + segment.p_vaddr;
    return offset;
}

/* Gives where a register is saved, counted from the CFA, or 0 if it is unchanged. Returns false for
 * any other rule. */
static bool find_saved(Dwarf_Frame *frame, int number, int32_t *offset) {
    Dwarf_Op room[3], *ops;
    size_t length;
    if (dwarf_frame_register(frame, number, room, &ops, &length) != 0)
        return false;
    bool on_stack =
        length == 2 && ops[0].atom == DW_OP_call_frame_cfa && ops[1].atom == DW_OP_plus_uconst;
    *offset = on_stack ? (int32_t)ops[1].number : 0;
    return length == 0 || (on_stack && *offset < 0);
}

static HpbFrameRule rule_to_leave(const HpbModule *self, uint64_t address) {
    HpbFrameRule rule = {HPB_FRAME_LAST};
    Dwarf_Frame *frame;
    Dwarf_Op *cfa;
    size_t length;
    int32_t return_offset;
    if (!self->frames || dwarf_cfi_addrframe(self->frames, address, &frame) != 0)
        return rule;
    if (dwarf_frame_cfa(frame, &cfa, &length) == 0 && length == 1 && cfa->atom == DW_OP_bregx &&
        (cfa->number == REGISTER_SP || cfa->number == REGISTER_FP) &&
        find_saved(frame, REGISTER_RETURN, &return_offset) && return_offset == -8 &&
        find_saved(frame, REGISTER_FP, &rule.fp_offset)) {
        rule.kind = cfa->number == REGISTER_SP ? HPB_FRAME_FROM_SP : HPB_FRAME_FROM_FP;
        rule.cfa_offset = (int32_t)cfa->number2;
    }
    free(frame);
    return rule;
}

/* Returns a function's name without its parameters, owned by the caller. The demangler is the C++
 * library's, which is there wherever C++ programs run. */
static char *readable(const char *symbol) {
    typedef char *Demangler(const char *symbol, char *buffer, size_t *length, int *status);
    char *plain = g_strndup(symbol, strcspn(symbol, ".@"));
    void *library =
        g_str_has_prefix(plain, "_Z") ? dlopen("libstdc++.so.6", RTLD_LAZY | RTLD_NODELETE) : NULL;
    Demangler *demangle = library ? (Demangler *)dlsym(library, "__cxa_demangle") : NULL;
    char *name = demangle ? demangle(plain, NULL, NULL, NULL) : NULL;
    g_clear_pointer(&library, dlclose);
    if (!name)
        return plain;
    g_free(plain);
    char *at = strrchr(name, ')');
    for (int depth = 0; at && at > name; at--) {
        depth += (*at == ')') - (*at == '(');
        if (!depth) {
            *at = '\0';
            break;
        }
    }
    GString *text = g_string_new(name);
    free(name);
    g_string_replace(text, "(anonymous namespace)::", "", 0);
    g_string_replace(text, "[abi:cxx11]", "", 0);
    return g_string_free(text, FALSE);
}

static char *name_line(const HpbModule *self, const HpbSourceLine *line) {
    if (!line->symbol)
        return NULL;
    g_autofree char *function = readable(line->symbol);
    if (!line->file || line->line <= 0)
        return g_strdup_printf("%s (%s)", function, self->name);
    g_autofree char *file = g_path_get_basename(line->file);
    return g_strdup_printf("%s (%s:%d)", function, file, line->line);
}

HpbCallPlace hpb_module_describe(HpbModule *self, uint64_t offset) {
    uint64_t address = address_of(self, offset);
    g_autoptr(GArray) found = self->lines ? hpb_source_lines_at(self->lines, address)
                                          : g_array_new(FALSE, FALSE, sizeof(HpbSourceLine));
    if (!found->len)
        g_array_append_vals(found, &(HpbSourceLine){0}, 1);
    HpbSourceLine *lines = (HpbSourceLine *)found->data, *outermost = &lines[found->len - 1];
    const Symbol *symbol = hpb_spans_find(self->symbols, address);
    /* DWARF has no qualified name for a C++ function that is local to its file. */
    if (symbol && (!outermost->symbol || (g_str_has_prefix(symbol->name, "_Z") &&
                                          !g_str_has_prefix(outermost->symbol, "_Z"))))
        outermost->symbol = symbol->name;
    const HpbSpan *nameless = outermost->symbol ? NULL : hpb_spans_find(self->functions, address);
    if (nameless && nameless->end - nameless->start <= LONGEST_NAMELESS_WRAPPER)
        return (HpbCallPlace){address, NULL, rule_to_leave(self, address)};
    for (const HpbSourceLine *line = lines; line <= outermost; line++)
        if (!hpb_is_wrapper(line->symbol, line->file, self->is_runtime))
            return (HpbCallPlace){address, name_line(self, line), {HPB_FRAME_CALLER}};
    return (HpbCallPlace){address, name_line(self, outermost), rule_to_leave(self, address)};
}
