/* A table of small structs, packed into as few bits as their values need, and read in order. */
#pragma once

#include <glib.h>
#include <stdint.h>
#include <string.h>

#define HPB_PACKED_ROWS 256 /* are packed together */
#define HPB_PACKED_WORDS 12 /* the most in a row */

typedef struct {
    guint8 *bytes;
    size_t length;
    guint words, n_rows;
} HpbPacked;

/* Writes or reads a table. It starts as zeros, but for `table`. */
typedef struct {
    HpbPacked *table;
    size_t room;
    guint waiting;
    uint32_t rows[HPB_PACKED_ROWS * HPB_PACKED_WORDS];
} HpbPacker;

typedef struct {
    const HpbPacked *table;
    size_t offset;
    guint taken;
    uint32_t rows[HPB_PACKED_ROWS * HPB_PACKED_WORDS];
} HpbUnpacker;

/* Packs the rows that are waiting. */
void hpb_packer_flush(HpbPacker *packer);

/* Adds a row. Every row of a table has the same size, which is a multiple of four. */
static inline void hpb_pack(HpbPacker *packer, gconstpointer row, size_t size) {
    packer->table->words = (guint)(size / sizeof(uint32_t));
    memcpy((char *)packer->rows + packer->waiting * size, row, size);
    if (++packer->waiting == HPB_PACKED_ROWS)
        hpb_packer_flush(packer);
}

/* Completes the table, whose `bytes` the caller must free. */
void hpb_packer_finish(HpbPacker *packer);

/* Unpacks the next rows. */
void hpb_unpacker_fill(HpbUnpacker *unpacker);

/* Reads the next row, which must exist. */
static inline void hpb_unpack(HpbUnpacker *unpacker, gpointer row, size_t size) {
    guint at = unpacker->taken++ % HPB_PACKED_ROWS;
    if (!at)
        hpb_unpacker_fill(unpacker);
    memcpy(row, (const char *)unpacker->rows + at * size, size);
}
