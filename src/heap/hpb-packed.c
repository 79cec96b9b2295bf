/* Packs rows by columns of 32 bits. In each run of rows, a column is stored as what its values add
 * to the least of them, without the low and high bits that are zero in all of those. */
#include "hpb-packed.h"

#define SLACK sizeof(uint64_t) /* bits are read and written eight bytes at a time */

typedef struct {
    uint32_t least;
    uint8_t shift, width;
} Column;

static Column measure(const uint32_t *values, guint stride) {
    uint32_t least = UINT32_MAX, bits = 0;
    for (guint i = 0; i < HPB_PACKED_ROWS; i++)
        least = MIN(least, values[(size_t)i * stride]);
    for (guint i = 0; i < HPB_PACKED_ROWS; i++)
        bits |= values[(size_t)i * stride] - least;
    if (!bits)
        return (Column){least};
    int shift = __builtin_ctz(bits);
    return (Column){least, (uint8_t)shift, (uint8_t)g_bit_storage(bits >> shift)};
}

static size_t bytes_of(Column column) { return (size_t)column.width * HPB_PACKED_ROWS / 8; }

static void write_column(guint8 *to, Column column, const uint32_t *values, guint stride) {
    uint64_t bits = 0;
    for (guint i = 0, held = 0; i < HPB_PACKED_ROWS; i++) {
        bits |= (uint64_t)((values[(size_t)i * stride] - column.least) >> column.shift) << held;
        held += column.width;
        memcpy(to, &(uint64_t){GUINT64_TO_LE(bits)}, sizeof bits);
        to += held / 8;
        bits >>= held & ~7U;
        held %= 8;
    }
}

/* A last run is filled up with its first row, so that all runs are alike. */
void hpb_packer_flush(HpbPacker *packer) {
    HpbPacked *table = packer->table;
    size_t most = table->words * (sizeof(Column) + sizeof(uint32_t) * HPB_PACKED_ROWS) + SLACK;
    for (guint i = packer->waiting * table->words; i < HPB_PACKED_ROWS * table->words; i++)
        packer->rows[i] = packer->rows[i % table->words];
    if (table->length + most > packer->room)
        table->bytes = g_realloc(table->bytes, packer->room = table->length * 2 + most);
    for (guint word = 0; word < table->words; word++) {
        Column column = measure(packer->rows + word, table->words);
        memcpy(table->bytes + table->length, &column, sizeof column);
        table->length += sizeof column;
        if (column.width)
            write_column(table->bytes + table->length, column, packer->rows + word, table->words);
        table->length += bytes_of(column);
    }
    table->n_rows += packer->waiting;
    packer->waiting = 0;
}

void hpb_packer_finish(HpbPacker *packer) {
    HpbPacked *table = packer->table;
    if (packer->waiting)
        hpb_packer_flush(packer);
    table->bytes = g_realloc(table->bytes, table->length + SLACK);
    memset(table->bytes + table->length, 0, SLACK);
}

static void read_column(const guint8 *from, Column column, uint32_t *values, guint stride) {
    uint32_t mask = (uint32_t)((UINT64_C(1) << column.width) - 1);
    for (size_t i = 0, bit = 0; i < HPB_PACKED_ROWS; i++, bit += column.width) {
        uint64_t bits;
        memcpy(&bits, from + bit / 8, sizeof bits);
        values[i * stride] =
            column.least + (((uint32_t)(GUINT64_FROM_LE(bits) >> bit % 8) & mask) << column.shift);
    }
}

/* Most columns are all zeros. */
void hpb_unpacker_fill(HpbUnpacker *unpacker) {
    const HpbPacked *table = unpacker->table;
    memset(unpacker->rows, 0, sizeof(uint32_t) * HPB_PACKED_ROWS * table->words);
    for (guint word = 0; word < table->words; word++) {
        Column column;
        memcpy(&column, table->bytes + unpacker->offset, sizeof column);
        unpacker->offset += sizeof column;
        if (column.width || column.least)
            read_column(table->bytes + unpacker->offset, column, unpacker->rows + word,
                        table->words);
        unpacker->offset += bytes_of(column);
    }
}
