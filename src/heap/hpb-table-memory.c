/* Allocates aligned tables. */
#include "hpb-table-memory.h"

#include <string.h>

#ifdef HAVE_HUGE_PAGES
#include <sys/mman.h>
#endif

#define HUGE_PAGE ((size_t)2 << 20)

gpointer hpb_table_memory(gconstpointer from, size_t kept, size_t bytes) {
    size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : HPB_CACHE_LINE,
           pieces = bytes / alignment + 1;
    gpointer memory = g_aligned_alloc(pieces, alignment, alignment);
#ifdef HAVE_HUGE_PAGES
    if (alignment == HUGE_PAGE)
        madvise(memory, pieces * alignment, MADV_HUGEPAGE);
#endif
    return kept ? memcpy(memory, from, kept) : memory;
}

gpointer hpb_table_memory_grow(gpointer old, size_t kept, size_t bytes, gboolean clears) {
    char *memory = hpb_table_memory(old, kept, bytes);
    hpb_table_memory_free(old);
    if (clears)
        memset(memory + kept, 0, bytes - kept);
    return memory;
}

void hpb_table_memory_free(gpointer memory) { g_aligned_free(memory); }
