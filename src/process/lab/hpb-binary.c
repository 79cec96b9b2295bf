/* Reads all that is needed at once, since libdw may not be shared between threads. */
#include "hpb-binary.h"

#include <elfutils/libdw.h>
#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct {
    HpbGlobal extent;
    HpbSymbolUse use;
    bool is_function;
} Symbol;

/* From `address` up, the code belongs to `site`. */
typedef struct {
    uint64_t address;
    uint32_t site;
} Row;

/* gcc adds a number to a function's static variables, and a suffix to a function that it clones. */
static void add_symbol(HpbBinary *self, const GElf_Sym *symbol, const char *name) {
    g_autofree char *plain = g_utf8_make_valid(name, (gssize)strcspn(name, ".@"));
    HpbGlobal extent = {g_intern_string(plain), symbol->st_value, symbol->st_size};
    HpbSymbolUse use = GELF_ST_BIND(symbol->st_info) == STB_LOCAL ? HPB_SYMBOL_ABSENT
                       : symbol->st_shndx == SHN_UNDEF            ? HPB_SYMBOL_USED
                                                                  : HPB_SYMBOL_DEFINED;
    g_array_append_vals(self->symbols,
                        &(Symbol){extent, use, GELF_ST_TYPE(symbol->st_info) == STT_FUNC}, 1);
    if (GELF_ST_TYPE(symbol->st_info) == STT_OBJECT && symbol->st_size)
        g_array_append_val(self->globals, extent);
}

static void read_symbols(HpbBinary *self, Elf *elf) {
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        GElf_Sym symbol;
        bool is_table = gelf_getshdr(section, &header) && header.sh_type == SHT_SYMTAB;
        for (int i = 0; is_table && gelf_getsym(elf_getdata(section, NULL), i, &symbol); i++)
            if (elf_strptr(elf, header.sh_link, symbol.st_name))
                add_symbol(self, &symbol, elf_strptr(elf, header.sh_link, symbol.st_name));
    }
}

/* Rows come in order, so the function found last is most often right again. */
static const char *function_at(const HpbBinary *self, uint64_t address, guint *hint) {
    for (guint i = 0; i < self->symbols->len; i++, *hint = (*hint + 1) % self->symbols->len) {
        const Symbol *symbol = &g_array_index(self->symbols, Symbol, *hint);
        if (symbol->is_function && address - symbol->extent.address < symbol->extent.size)
            return symbol->extent.name;
    }
    return NULL;
}

/* `numbers` gives each line one site, so that sites can be compared by number. */
static uint32_t site_number(HpbBinary *self, GHashTable *numbers, HpbSite site) {
    char *key = g_strdup_printf("%s/%s/%u", site.file, site.function, site.line);
    uint32_t number = GPOINTER_TO_UINT(g_hash_table_lookup(numbers, key));
    if (!number)
        number = g_array_append_val(self->sites, site)->len - 1;
    g_hash_table_insert(numbers, key, GUINT_TO_POINTER(number));
    return number;
}

static bool is_same_place(Dwarf_Line *a, Dwarf_Line *b) {
    int lines[2] = {0}, columns[2] = {0};
    dwarf_lineno(a, &lines[0]);
    dwarf_lineno(b, &lines[1]);
    dwarf_linecol(a, &columns[0]);
    dwarf_linecol(b, &columns[1]);
    return lines[0] == lines[1] && columns[0] == columns[1];
}

/* gcc gives the hook in a block that has no code, such as a bare `continue`, the place at which its
 * function opens. Returns whether `line` is such a return to `opening`. */
static bool returns_to(Dwarf_Line *opening, Dwarf_Line *before, Dwarf_Line *line) {
    return is_same_place(line, opening) && !is_same_place(before, opening);
}

static void add_rows(HpbBinary *self, Dwarf_Die *unit, GHashTable *numbers) {
    Dwarf_Lines *lines;
    size_t count = 0;
    guint hint = 0;
    const char *current = NULL;
    Dwarf_Line *opening = NULL;
    bool placeless = false; /* the last row is to have the site of the next */
    dwarf_getsrclines(unit, &lines, &count);
    for (size_t i = 0; i < count; i++) {
        Dwarf_Line *line = dwarf_onesrcline(lines, i);
        const char *path = dwarf_linesrc(line, NULL, NULL);
        Row row = {0};
        int number = 0;
        bool ends = true;
        dwarf_lineaddr(line, &row.address);
        dwarf_lineno(line, &number);
        dwarf_lineendsequence(line, &ends);
        const char *function = ends ? NULL : function_at(self, row.address, &hint);
        g_autofree char *file = path ? g_filename_display_basename(path) : NULL;
        if (function && file && number > 0)
            row.site = site_number(self, numbers,
                                   (HpbSite){g_intern_string(file), function, (uint32_t)number});
        if (placeless && function == current)
            g_array_index(self->rows, Row, self->rows->len - 1).site = row.site;
        opening = function == current ? opening : line;
        current = function;
        placeless = function && line != opening &&
                    returns_to(opening, dwarf_onesrcline(lines, i - 1), line);
        g_array_append_val(self->rows, row);
    }
}

static void read_lines(HpbBinary *self, Elf *elf) {
    g_autoptr(GHashTable) numbers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    GElf_Ehdr header;
    Dwarf *dwarf = gelf_getehdr(elf, &header) && header.e_type == ET_EXEC
                       ? dwarf_begin_elf(elf, DWARF_C_READ, NULL)
                       : NULL;
    Dwarf_CU *unit;
    Dwarf_Die die;
    /* The user's file is linked first. */
    if (dwarf && dwarf_get_units(dwarf, NULL, &unit, NULL, NULL, &die, NULL) == 0)
        add_rows(self, &die, numbers);
    dwarf_end(dwarf);
}

/* A file that is open for writing cannot be executed on every kernel, so it is opened anew. */
static int copy_to_memory(const char *bytes, gsize length) {
    int writable = memfd_create("allocator", MFD_CLOEXEC), readable = -1;
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", writable);
    if (writable >= 0 && write(writable, bytes, length) == (ssize_t)length)
        readable = open(path, O_RDONLY | O_CLOEXEC);
    int cause = errno;
    if (writable >= 0)
        close(writable);
    return readable < 0 ? -cause : readable;
}

HpbBinary *hpb_binary_read(const char *path, GError **error) {
    g_autofree char *bytes = NULL;
    gsize length;
    if (!g_file_get_contents(path, &bytes, &length, error))
        return NULL;
    int descriptor = copy_to_memory(bytes, length);
    if (descriptor <= 0) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, g_strerror(-descriptor));
        return NULL;
    }
    HpbBinary *self = g_new(HpbBinary, 1);
    *self = (HpbBinary){descriptor, g_array_new(FALSE, FALSE, sizeof(Symbol)),
                        g_array_new(FALSE, FALSE, sizeof(Row)),
                        g_array_set_size(g_array_new(FALSE, TRUE, sizeof(HpbSite)), 1),
                        g_array_new(FALSE, FALSE, sizeof(HpbGlobal))};
    elf_version(EV_CURRENT);
    Elf *elf = elf_memory(bytes, length);
    read_symbols(self, elf);
    read_lines(self, elf);
    elf_end(elf);
    return self;
}

void hpb_binary_free(HpbBinary *self) {
    if (!self)
        return;
    close(self->descriptor);
    g_array_unref(self->symbols);
    g_array_unref(self->rows);
    g_array_unref(self->sites);
    g_array_unref(self->globals);
    g_free(self);
}

HpbSymbolUse hpb_binary_symbol(const HpbBinary *self, const char *name, uint64_t *size) {
    for (guint i = 0; i < self->symbols->len; i++) {
        const Symbol *symbol = &g_array_index(self->symbols, Symbol, i);
        if (symbol->use && g_str_equal(symbol->extent.name, name)) {
            if (size)
                *size = symbol->extent.size;
            return symbol->use;
        }
    }
    return HPB_SYMBOL_ABSENT;
}

void hpb_binary_keep_globals_of(HpbBinary *self, const HpbBinary *object) {
    g_autoptr(GHashTable) names = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < object->globals->len; i++)
        g_hash_table_add(names, (char *)g_array_index(object->globals, HpbGlobal, i).name);
    for (guint i = self->globals->len; i-- > 0;)
        if (!g_hash_table_contains(names, g_array_index(self->globals, HpbGlobal, i).name))
            g_array_remove_index(self->globals, i);
}

uint32_t hpb_binary_site(const HpbBinary *self, uint64_t address) {
    const Row *rows = (const Row *)self->rows->data;
    guint low = 0;
    if (!self->rows->len || address < rows[0].address)
        return 0;
    for (guint n = self->rows->len; n > 1; n -= n / 2)
        low += rows[low + n / 2].address <= address ? n / 2 : 0;
    return rows[low].site;
}
