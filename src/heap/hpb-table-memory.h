/* Memory for the large tables that are read at random. */
#pragma once

#include <glib.h>

/* What a table is for. The system is slow to hand out fresh pages, and each seek in a long trace
 * needs hundreds of megabytes, so the pages of a freed table can be kept for the next of its kind.
 */
typedef enum {
    HPB_TABLE_RECORDS,
    HPB_TABLE_NAMES,
    HPB_TABLE_NODES,
    HPB_TABLE_BLOCKS,
    HPB_TABLE_SCRATCH, /* freed as soon as some piece of work is done */
    HPB_N_TABLE_KINDS,
} HpbTableKind;

/* Returns `bytes` of memory that starts with the first `kept` bytes of `from`. A large table is
 * put on huge pages, since otherwise nearly every look-up in it would miss the TLB too. */
gpointer hpb_table_memory(HpbTableKind kind, gconstpointer from, size_t kept,
                          size_t bytes) G_GNUC_MALLOC;

/* Likewise, and frees `old`. What is added is zeroed if `clears`, for which nothing past `kept`
 * must have been written. */
gpointer hpb_table_memory_grow(HpbTableKind kind, gpointer old, size_t kept, size_t bytes,
                               gboolean clears);

/* Frees such memory, or nothing for NULL. */
void hpb_table_memory_free(gpointer memory);

/* Asks for freed tables' pages to be kept, or withdraws one such wish. After the last, they go back
 * to the system. */
void hpb_table_memory_keep(gboolean keeps);

#define HPB_CACHE_LINE ((size_t)64)

/* Starts fetching the cache line at `address`, which need not be valid. The empty statement is an
 * effect that GCC must keep: it deletes the calls of a function that does nothing but prefetch. */
static inline void hpb_prefetch(gconstpointer address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}
