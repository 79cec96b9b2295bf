/* Memory for the large tables that are read at random. */
#pragma once

#include <glib.h>

/* Returns `bytes` of memory that starts with the first `kept` bytes of `from`. A large table is
 * put on huge pages, since otherwise nearly every look-up in it would miss the TLB too. */
gpointer hpb_table_memory(gconstpointer from, size_t kept, size_t bytes) G_GNUC_MALLOC;

/* Likewise, and frees `old`. What is added is zeroed if `clears`, for which nothing past `kept`
 * must have been written. */
gpointer hpb_table_memory_grow(gpointer old, size_t kept, size_t bytes, gboolean clears);

/* Frees such memory, or nothing for NULL. */
void hpb_table_memory_free(gpointer memory);

#define HPB_CACHE_LINE ((size_t)64)

/* Starts fetching the cache line at `address`, which need not be valid. The empty statement is an
 * effect that GCC must keep: it deletes the calls of a function that does nothing but prefetch. */
static inline void hpb_prefetch(gconstpointer address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}
