/* Finds the file that an address is mapped from, and keeps what that file says of it. */
#include "hpb-sites.h"

#include "hpb-module.h"
#include "hpb-spans.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    char *path;
    HpbModule *module;   /* read when first needed */
    GHashTable *numbers; /* offset -> site */
} File;

typedef struct {
    HpbSpan span;
    uint64_t offset;
    File *file; /* NULL for code that was made at run time */
} Mapping;

struct HpbSites {
    uint32_t layout;
    GArray *mappings;
    GHashTable *files; /* "DEVICE INODE PATH" -> File */
    GPtrArray *sites;
};

static void file_free(gpointer data) {
    File *file = data;
    g_clear_pointer(&file->module, hpb_module_free);
    g_hash_table_unref(file->numbers);
    g_free(file->path);
    g_free(file);
}

static void site_free(gpointer data) {
    HpbSite *site = data;
    g_free(site->key);
    g_free(site->name);
    g_free(site);
}

HpbSites *hpb_sites_new(void) {
    HpbSites *self = g_new(HpbSites, 1);
    *self = (HpbSites){0, g_array_new(FALSE, FALSE, sizeof(Mapping)),
                       g_hash_table_new_full(g_str_hash, g_str_equal, g_free, file_free),
                       g_ptr_array_new_with_free_func(site_free)};
    return self;
}

void hpb_sites_free(HpbSites *self) {
    g_array_unref(self->mappings);
    g_hash_table_unref(self->files);
    g_ptr_array_unref(self->sites);
    g_free(self);
}

static File *file_for(HpbSites *self, const char *identity) {
    const char *path = strchr(identity, '/');
    File *file = g_hash_table_lookup(self->files, identity);
    if (!file && path) {
        file = g_new(File, 1);
        *file = (File){g_strdup(path), NULL, g_hash_table_new(NULL, NULL)};
        g_hash_table_insert(self->files, g_strdup(identity), file);
    }
    return file;
}

/* Each line is "START-END PERMISSIONS OFFSET DEVICE INODE PATH", in the order of addresses. The
 * process's own list is empty once its first thread has ended. */
static void read_mappings(HpbSites *self, pid_t thread) {
    g_autofree char *path = g_strdup_printf("/proc/%d/maps", thread), *text = NULL;
    g_array_set_size(self->mappings, 0);
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return;
    for (char *rest = text, *line; (line = strsep(&rest, "\n")) && *line;) {
        Mapping mapping = {{g_ascii_strtoull(line, &line, 16)}};
        mapping.span.end = g_ascii_strtoull(line + 1, &line, 16);
        if (strlen(line) < sizeof " r-xp" || line[3] != 'x')
            continue;
        mapping.offset = g_ascii_strtoull(line + sizeof " r-xp", &line, 16);
        mapping.file = file_for(self, line);
        g_array_append_val(self->mappings, mapping);
    }
}

/* Puts a question mark for each byte up to `last`, which would break a line or a field. */
static char *mask(char *text, char last) {
    for (char *at = text; *at; at++)
        if ((guchar)*at <= (guchar)last)
            *at = '?';
    return text;
}

static HpbSite *add_site(HpbSites *self, File *file, uint64_t offset) {
    if (!file->module)
        file->module = hpb_module_new(file->path);
    HpbCallPlace place = hpb_module_describe(file->module, offset);
    HpbSite *site = g_new(HpbSite, 1);
    if (!place.name)
        place.name = g_strdup_printf("%s+0x%" PRIx64, strrchr(file->path, '/') + 1, place.address);
    *site = (HpbSite){mask(g_strdup_printf("%s:[0x%" PRIx64 "]", file->path, place.address), ' '),
                      mask(place.name, ' ' - 1), place.rule};
    g_ptr_array_add(self->sites, site);
    site->rule.site = self->sites->len;
    g_hash_table_insert(file->numbers, GSIZE_TO_POINTER(offset), site);
    return site;
}

HpbFrameRule hpb_sites_learn(HpbSites *self, pid_t thread, uint64_t pc, uint32_t layout) {
    uint64_t call = pc - 1; /* the return address itself may belong to the next line */
    if (layout != self->layout || !hpb_spans_find(self->mappings, call))
        read_mappings(self, thread);
    self->layout = layout;
    const Mapping *mapping = hpb_spans_find(self->mappings, call);
    if (!mapping || !mapping->file)
        return (HpbFrameRule){HPB_FRAME_CALLER};
    uint64_t offset = call - mapping->span.start + mapping->offset;
    const HpbSite *site = g_hash_table_lookup(mapping->file->numbers, GSIZE_TO_POINTER(offset));
    return (site ? site : add_site(self, mapping->file, offset))->rule;
}

const HpbSite *hpb_sites_get(const HpbSites *self, uint32_t number) {
    return number && number <= self->sites->len ? self->sites->pdata[number - 1] : NULL;
}
