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

/* The cache line before a table. */
typedef struct {
    _Alignas(HPB_CACHE_LINE) size_t mapped; /* bytes, with this; 0 if it is no mapping */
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
#endif

static Preface *allocate(size_t bytes) {
#ifdef MAPS_TABLES
    if (bytes >= HUGE_PAGE)
        return map(NULL, bytes);
#endif
    Preface *preface = g_aligned_alloc(1, sizeof(Preface) + bytes, HPB_CACHE_LINE);
    preface->mapped = 0;
    return preface;
}

gpointer hpb_table_memory(gconstpointer from, size_t kept, size_t bytes) {
    Preface *preface = allocate(bytes);
    return kept ? memcpy(preface + 1, from, kept) : preface + 1;
}

gpointer hpb_table_memory_grow(gpointer old, size_t kept, size_t bytes, gboolean clears) {
#ifdef MAPS_TABLES
    if (old && preface_of(old)->mapped)
        return map(preface_of(old), bytes) + 1;
#endif
    char *memory = hpb_table_memory(old, kept, bytes);
    hpb_table_memory_free(old);
    if (clears && !preface_of(memory)->mapped)
        memset(memory + kept, 0, bytes - kept);
    return memory;
}

void hpb_table_memory_free(gpointer memory) {
    if (!memory)
        return;
#ifdef MAPS_TABLES
    if (preface_of(memory)->mapped) {
        munmap(preface_of(memory), preface_of(memory)->mapped);
        return;
    }
#endif
    g_aligned_free(preface_of(memory));
}
