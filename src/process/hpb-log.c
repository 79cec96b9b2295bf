/* Formats events as glibc's mtrace does. What that format has no words for goes on lines that start
 * with "=", which its readers pass over; docs/traces.md lists them. */
#include "hpb-log.h"

#include "hpb-temp-file.h"

#include <string.h>

#define BUFFER_SIZE (1 << 16)
#define REGION_BITS 20
#define GRAIN 8 /* the least distance between two blocks */

typedef enum { BLOCK_UNSEEN, BLOCK_LIVE, BLOCK_FREED } BlockState;

typedef struct {
    uint64_t number;
    guint8 *bits;
} Region;

/* "@ KEY ", once the site has been named in the log. */
typedef struct {
    char *text;
    gsize length;
} Prefix;

struct HpbLog {
    char *path;
    HpbTempFile *file;
    GConverter *compressor; /* or NULL */
    GError *error;
    HpbLogTotals totals;
    GArray *prefixes;    /* by site */
    GHashTable *regions; /* address >> REGION_BITS -> two bits of BlockState for each grain */
    Region recent[256];
    gsize length;
    char buffer[BUFFER_SIZE];
};

static void prefix_clear(gpointer prefix) { g_free(((Prefix *)prefix)->text); }

HpbLog *hpb_log_new(const char *path, GError **error) {
    HpbTempFile *file = hpb_temp_file_new(path, HPB_FILE_ORDINARY, error);
    if (!file)
        return NULL;
    HpbLog *self = g_new0(HpbLog, 1);
    self->path = g_strdup(path);
    self->file = file;
    if (g_str_has_suffix(path, ".gz")) /* at the fastest level, as the program waits for it */
        self->compressor = G_CONVERTER(g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, 1));
    self->prefixes = g_array_new(FALSE, TRUE, sizeof(Prefix));
    g_array_set_clear_func(self->prefixes, prefix_clear);
    self->regions = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    return self;
}

void hpb_log_free(HpbLog *self) {
    g_clear_pointer(&self->file, hpb_temp_file_free);
    g_clear_object(&self->compressor);
    g_clear_error(&self->error);
    g_array_unref(self->prefixes);
    g_hash_table_unref(self->regions);
    g_free(self->path);
    g_free(self);
}

static void compress(HpbLog *self, bool last) {
    char packed[BUFFER_SIZE / 4];
    GConverterResult result = G_CONVERTER_CONVERTED;
    for (gsize done = 0, taken, made;
         !self->error && (last ? result != G_CONVERTER_FINISHED : done < self->length);
         done += taken) {
        taken = made = 0;
        result = g_converter_convert(
            self->compressor, self->buffer + done, self->length - done, packed, sizeof packed,
            last ? G_CONVERTER_INPUT_AT_END : G_CONVERTER_NO_FLAGS, &taken, &made, &self->error);
        if (!self->error)
            hpb_temp_file_write(self->file, packed, made, &self->error);
    }
}

/* After a failure the file goes at once, as the program may need the room on the disk. */
static void flush(HpbLog *self, bool last) {
    if (self->compressor)
        compress(self, last);
    else if (!self->error)
        hpb_temp_file_write(self->file, self->buffer, self->length, &self->error);
    if (self->error)
        g_clear_pointer(&self->file, hpb_temp_file_free);
    self->length = 0;
}

/* Returns where the next `length` bytes go. */
static inline char *reserve(HpbLog *self, gsize length) {
    if (self->length + length > BUFFER_SIZE)
        flush(self, false);
    return self->buffer + self->length;
}

static inline void put(HpbLog *self, const char *text, gsize length) {
    memcpy(reserve(self, length), text, length);
    self->length += length;
}

static inline void put_text(HpbLog *self, const char *text) { put(self, text, strlen(text)); }

/* Writes a blank and a number as printf's %#lx does, which would take most of the time. */
static inline void put_number(HpbLog *self, uint64_t number) {
    if (!number) {
        put_text(self, " 0");
        return;
    }
    gsize length = 3 + (gsize)(67 - __builtin_clzll(number)) / 4;
    char *start = reserve(self, length);
    start[0] = ' ';
    start[1] = '0';
    start[2] = 'x';
    for (char *at = start + length; number; number >>= 4)
        *--at = "0123456789abcdef"[number & 15];
    self->length += length;
}

static void restart(HpbLog *self) {
    if (self->totals.started && !self->error) {
        hpb_temp_file_free(self->file);
        self->file = hpb_temp_file_new(self->path, HPB_FILE_ORDINARY, &self->error);
    }
    if (self->compressor)
        g_converter_reset(self->compressor);
    self->totals = (HpbLogTotals){.started = true};
    g_array_set_size(self->prefixes, 0);
    g_hash_table_remove_all(self->regions);
    memset(self->recent, 0, sizeof self->recent);
    self->length = 0;
    put_text(self, "= Start\n");
}

static guint8 *region_of(HpbLog *self, uint64_t address) {
    uint64_t number = address >> REGION_BITS;
    Region *recent = &self->recent[number % G_N_ELEMENTS(self->recent)];
    if (!recent->bits || recent->number != number) {
        *recent = (Region){number, g_hash_table_lookup(self->regions, GSIZE_TO_POINTER(number))};
        if (!recent->bits)
            g_hash_table_insert(self->regions, GSIZE_TO_POINTER(number),
                                recent->bits = g_malloc0((1 << REGION_BITS) / GRAIN / 4));
    }
    return recent->bits;
}

/* Returns the state that the block at `address` had. */
static BlockState change_state(HpbLog *self, uint64_t address, BlockState state) {
    guint grain = (address & ((1 << REGION_BITS) - 1)) / GRAIN, shift = grain % 4 * 2;
    guint8 *bits = &region_of(self, address)[grain / 4];
    BlockState old = *bits >> shift & 3;
    *bits ^= (guint8)((old ^ state) << shift);
    return old;
}

/* Returns what starts a line from site `number`, which is named in the log before its first use. */
static Prefix introduce(HpbLog *self, uint32_t number, const HpbSites *sites) {
    if (number < self->prefixes->len && g_array_index(self->prefixes, Prefix, number).text)
        return g_array_index(self->prefixes, Prefix, number);
    const HpbSite *site = hpb_sites_get(sites, number);
    if (!site)
        return (Prefix){"", 0};
    g_autofree char *line = g_strdup_printf("= Caller %s %.1000s\n", site->key, site->name);
    put_text(self, line);
    g_array_set_size(self->prefixes, MAX(self->prefixes->len, number + 1));
    char *text = g_strdup_printf("@ %s ", site->key);
    return g_array_index(self->prefixes, Prefix, number) = (Prefix){text, strlen(text)};
}

static void put_call(HpbLog *self, Prefix prefix, char sign, uint64_t address,
                     const uint64_t *size) {
    put(self, prefix.text, prefix.length);
    put(self, &sign, 1);
    if (address)
        put_number(self, address);
    else
        put_text(self, " (nil)");
    if (size)
        put_number(self, *size);
    put_text(self, "\n");
}

/* Only a release that is in error names its caller: no reader shows the others'. */
static void put_release(HpbLog *self, char sign, const HpbEvent *event, const HpbSites *sites) {
    BlockState state =
        event->old % GRAIN ? BLOCK_UNSEEN : change_state(self, event->old, BLOCK_FREED);
    Prefix prefix = introduce(self, state == BLOCK_LIVE ? 0 : event->site, sites);
    if (state == BLOCK_FREED) {
        put_text(self, "= Double free\n");
        if (!self->totals.double_frees++) {
            self->totals.freed_twice = event->old;
            self->totals.freed_again = hpb_sites_get(sites, event->site);
        }
    }
    put_call(self, prefix, sign, event->old, NULL);
}

static void put_allocation(HpbLog *self, char sign, const HpbEvent *event, const HpbSites *sites) {
    Prefix prefix = introduce(self, event->site, sites);
    if (event->kind == HPB_EVENT_CALLOC)
        put_text(self, "= Zeroed\n");
    if (event->kind == HPB_EVENT_ALIGNED) {
        put_text(self, "= Aligned");
        put_number(self, event->alignment);
        put_text(self, "\n");
    }
    if (event->result)
        change_state(self, event->result, BLOCK_LIVE);
    put_call(self, prefix, sign, event->result, &event->size);
}

static void put_realloc(HpbLog *self, const HpbEvent *event, const HpbSites *sites) {
    if (!event->old) {
        put_allocation(self, '+', event, sites);
    } else if (event->result) {
        put_release(self, '<', event, sites);
        put_allocation(self, '>', event, sites);
    } else if (event->size) {
        put_call(self, introduce(self, event->site, sites), '!', event->old, &event->size);
    } else {
        put_release(self, '-', event, sites);
    }
}

bool hpb_log_add(HpbLog *self, HpbEvent event, const HpbSites *sites) {
    self->totals.calls++;
    switch (event.kind) {
    case HPB_EVENT_START:
        restart(self);
        break;
    case HPB_EVENT_MALLOC:
    case HPB_EVENT_CALLOC:
    case HPB_EVENT_ALIGNED:
        put_allocation(self, '+', &event, sites);
        break;
    case HPB_EVENT_REALLOC:
        put_realloc(self, &event, sites);
        break;
    case HPB_EVENT_FREE:
        put_release(self, '-', &event, sites);
        break;
    }
    return !self->error;
}

const HpbLogTotals *hpb_log_totals(const HpbLog *self) { return &self->totals; }

bool hpb_log_commit(HpbLog *self, int signal, GError **error) {
    g_autofree char *killed = signal ? g_strdup_printf("= Signal %d\n", signal) : NULL;
    put_text(self, killed ? killed : "= End\n");
    flush(self, true);
    if (!self->error)
        return hpb_temp_file_commit(self->file, error);
    g_propagate_error(error, g_error_copy(self->error));
    return false;
}
