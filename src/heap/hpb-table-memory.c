/* Allocates aligned tables. Where the system allows, a large one is a mapping of its own, which
 * grows without being copied and takes no memory for what has not been written. */
#include "hpb-table-memory.h"

#include <string.h>

/* The sanitizers can watch only what malloc gave. */
#if defined(HAVE_HUGE_PAGES) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define MAPS_TABLES
#include <sys/mman.h>
#endif

#define HUGE_PAGE ((size_t)2 << 20)
#define KEPT_OF_A_KIND 4 /* as many heaps as a seek may hold at once */

/* The cache line before a table. */
typedef struct {
    _Alignas(HPB_CACHE_LINE) size_t mapped; /* bytes, with this; 0 if it is no mapping */
    size_t dirty;                           /* bytes of the table that may not have started as 0 */
    HpbTableKind kind;
} Preface;

static Preface *preface_of(gpointer table) { return (Preface *)table - 1; }

#ifdef MAPS_TABLES
/* Returns a mapping for a table of `bytes` that takes over the pages of `old`, which may be NULL.
 * It starts on a huge page's boundary, so that such pages move whole. */
static Preface *map(Preface *old, size_t bytes) {
    size_t length = (bytes + sizeof(Preface) + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    char *room =
        mmap(NULL, length + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        g_error("failed to allocate %zu bytes", bytes);
    size_t lead = -(guintptr)room % HUGE_PAGE;
    Preface *preface = (Preface *)(room + lead);
    if (lead)
        munmap(room, lead);
    munmap(room + lead + length, HUGE_PAGE - lead);
    madvise(preface, length, MADV_HUGEPAGE);
    if (old &&
        mremap(old, old->mapped, length, MREMAP_MAYMOVE | MREMAP_FIXED, preface) == MAP_FAILED)
        g_error("failed to allocate %zu bytes", bytes);
    preface->mapped = length;
    return preface;
}

static GMutex lock;
static int keepers;
static Preface *kept_mappings[HPB_N_TABLE_KINDS][KEPT_OF_A_KIND];

/* Takes a mapping that was kept, if `given` is NULL. Otherwise keeps that, or returns it. */
static Preface *exchange(HpbTableKind kind, Preface *given) {
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    for (int i = 0; i < KEPT_OF_A_KIND && (!given || g_atomic_int_get(&keepers)); i++) {
        Preface *held = kept_mappings[kind][i];
        if (!held != !given) {
            kept_mappings[kind][i] = given;
            return held;
        }
    }
    return given;
}

static Preface *map_at_least(Preface *old, size_t bytes) {
    return old && sizeof(Preface) + bytes <= old->mapped ? old : map(old, bytes);
}
#endif

static Preface *allocate(HpbTableKind kind, size_t bytes) {
#ifdef MAPS_TABLES
    if (bytes >= HUGE_PAGE) {
        Preface *used = exchange(kind, NULL);
        size_t dirty = used ? used->mapped : 0;
        Preface *mapping = map_at_least(used, bytes);
        *mapping = (Preface){mapping->mapped, dirty, kind};
        return mapping;
    }
#endif
    /* Even an empty table must point into its block, or a leak checker takes that for lost. */
    Preface *preface = g_aligned_alloc(1, sizeof(Preface) + MAX(bytes, 1), HPB_CACHE_LINE);
    *preface = (Preface){0, bytes, kind};
    return preface;
}

gpointer hpb_table_memory(HpbTableKind kind, gconstpointer from, size_t kept, size_t bytes) {
    Preface *preface = allocate(kind, bytes);
    return from ? memcpy(preface + 1, from, kept) : preface + 1;
}

static gpointer grow(HpbTableKind kind, gpointer old, size_t kept, size_t bytes) {
#ifdef MAPS_TABLES
    if (old && preface_of(old)->mapped)
        return map_at_least(preface_of(old), bytes) + 1;
#endif
    gpointer memory = hpb_table_memory(kind, old, kept, bytes);
    hpb_table_memory_free(old);
    return memory;
}

gpointer hpb_table_memory_grow(HpbTableKind kind, gpointer old, size_t kept, size_t bytes,
                               gboolean clears) {
    char *memory = grow(kind, old, kept, bytes);
    if (clears && preface_of(memory)->dirty > kept)
        memset(memory + kept, 0, MIN(bytes, preface_of(memory)->dirty) - kept);
    return memory;
}

void hpb_table_memory_free(gpointer memory) {
    if (!memory)
        return;
    Preface *preface = preface_of(memory);
#ifdef MAPS_TABLES
    if (preface->mapped) {
        if (exchange(preface->kind, preface))
            munmap(preface, preface->mapped);
        return;
    }
#endif
    g_aligned_free(preface);
}

void hpb_table_memory_keep(gboolean keeps) {
#ifdef MAPS_TABLES
    if (keeps)
        g_atomic_int_inc(&keepers);
    if (keeps || !g_atomic_int_dec_and_test(&keepers))
        return;
    for (HpbTableKind kind = 0; kind < HPB_N_TABLE_KINDS; kind++)
        for (Preface *mapping; (mapping = exchange(kind, NULL));)
            munmap(mapping, mapping->mapped);
#endif
}
