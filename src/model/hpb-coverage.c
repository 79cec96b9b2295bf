/* Coverage by a summed-area table: a bar of any size changes only the cells at its four corners,
 * and running sums then give each pixel's area. The arithmetic is in whole numbers, which may wrap
 * on the way, so that an untouched pixel comes to exactly 0. */
#include "hpb-coverage.h"

#include <math.h>

#define BITS 24 /* of a coordinate, under the pixel */
#define ONE (INT64_C(1) << BITS)

typedef struct {
    const HpbLifetimes *lifetimes;
    HpbCoverage *coverage;
    double x_scale, y_scale;
    uint64_t *cells[HPB_N_LAYERS]; /* two more each way than there are pixels; or NULL */
    /* Differences, by column, of how many bars are out of sight in the regions at the edges */
    int *above, *below;
    double floor, ceiling; /* of those regions */
} Table;

typedef struct {
    int64_t low, high;
} Stretch;

/* However short it is, something of a stretch is left. */
static Stretch scaled(double low, double high, double scale, int pixels) {
    double most = (double)(pixels * ONE);
    int64_t start = (int64_t)CLAMP(low * scale + 0.5, 0, most - 1);
    return (Stretch){start, MAX((int64_t)CLAMP(high * scale + 0.5, 0, most), start + 1)};
}

static void add_corner(uint64_t *cells, size_t stride, int64_t x, int64_t y, int64_t sign) {
    uint64_t *cell = cells + (size_t)(y >> BITS) * stride + (size_t)(x >> BITS);
    int64_t right = x & (ONE - 1), up = y & (ONE - 1);
    cell[0] += (uint64_t)(sign * (ONE - right) * (ONE - up));
    cell[1] += (uint64_t)(sign * right * (ONE - up));
    cell[stride] += (uint64_t)(sign * (ONE - right) * up);
    cell[stride + 1] += (uint64_t)(sign * right * up);
}

static void add_bar(Table *table, HpbBar bar) {
    HpbCoverage *c = table->coverage;
    HpbLifeRange range = c->range;
    double bottom = (double)bar.bottom, top = (double)bar.top;
    Stretch x = scaled(bar.from - range.from, bar.to - range.from, table->x_scale, c->width);
    if (bottom >= range.top || top <= range.bottom) {
        int *counts = bottom >= range.top ? table->above : table->below;
        int counted = bottom < table->ceiling && top > table->floor;
        counts[x.low >> BITS] += counted;
        counts[(x.high + ONE - 1) >> BITS] -= counted;
        return;
    }
    Stretch y = scaled(bottom - range.bottom, top - range.bottom, table->y_scale, c->height);
    size_t stride = (size_t)c->width + 2;
    uint64_t **cells = &table->cells[hpb_bar_layer(table->lifetimes, bar, c->lit)];
    if (!*cells)
        *cells = g_new0(uint64_t, stride * ((size_t)c->height + 2));
    add_corner(*cells, stride, x.low, y.low, 1);
    add_corner(*cells, stride, x.high, y.low, -1);
    add_corner(*cells, stride, x.low, y.high, -1);
    add_corner(*cells, stride, x.high, y.high, 1);
    if (c->bars && g_array_append_val(c->bars, bar)->len > HPB_MOST_BARS_LISTED)
        g_clear_pointer(&c->bars, g_array_unref);
}

/* A damaged log's blocks may overlap, and so cover more than all of a pixel. */
static uint16_t *sum_up(uint64_t *cells, size_t width, size_t height) {
    uint16_t *shares = g_new(uint16_t, width * height);
    const int spare = 2 * BITS - 16;
    for (size_t y = 0; y < height; y++) {
        uint64_t *row = cells + y * (width + 2), *under = y ? row - (width + 2) : NULL, sum = 0;
        for (size_t x = 0; x < width; x++) {
            sum += row[x];
            row[x] = sum + (under ? under[x] : 0);
            shares[y * width + x] =
                (uint16_t)MIN((row[x] + (UINT64_C(1) << spare) - 1) >> spare, HPB_WHOLLY_COVERED);
        }
    }
    return shares;
}

/* Goes up a region's rows to find what has a block under it, and down to keep what also has one
 * over it. */
static void find_holes(const Table *table, const HpbLifeRegion *region, bool lowest) {
    HpbCoverage *c = table->coverage;
    double bottom = (double)region->bottom, top = bottom + (double)(region->end - region->start);
    if (top <= c->range.bottom || bottom >= c->range.top)
        return;
    Stretch y = scaled(bottom - c->range.bottom, top - c->range.bottom, table->y_scale, c->height);
    size_t first = (size_t)(y.low >> BITS), end = (size_t)((y.high + ONE - 1) >> BITS),
           width = (size_t)c->width;
    g_autofree bool *seen = g_new0(bool, width);
    for (size_t x = 0; x < width; x++)
        seen[x] = lowest || (bottom < c->range.bottom && table->below[x]);
    for (size_t row = first; row < end; row++) {
        for (size_t x = 0; x < width; x++) {
            bool touched = hpb_coverage_touches(c, row * width + x);
            c->holes[row * width + x] = seen[x] && !touched;
            seen[x] |= touched;
        }
    }
    for (size_t x = 0; x < width; x++)
        seen[x] = top > c->range.top && table->above[x];
    for (size_t row = end; row-- > first;) {
        for (size_t x = 0; x < width; x++) {
            seen[x] = seen[x] || hpb_coverage_touches(c, row * width + x);
            c->holes[row * width + x] &= seen[x];
        }
    }
}

static void find_edge_regions(Table *table) {
    HpbLifeRange range = table->coverage->range;
    for (guint i = 0; i < table->lifetimes->regions->len; i++) {
        const HpbLifeRegion *region = hpb_lifetimes_region(table->lifetimes, i);
        if ((double)region->bottom <= range.bottom)
            table->floor = (double)region->bottom;
        if ((double)region->bottom < range.top)
            table->ceiling = (double)(region->bottom + region->end - region->start);
    }
}

HpbCoverage *hpb_coverage_new(const HpbLifetimes *lifetimes, HpbLifeRange range, int width,
                              int height, HpbCallerId lit, GCancellable *cancellable) {
    g_autoptr(HpbCoverage) self = g_new(HpbCoverage, 1);
    *self = (HpbCoverage){range,
                          width,
                          height,
                          lit,
                          .holes = g_new0(bool, (size_t)width *(size_t)height),
                          .bars = g_array_new(FALSE, FALSE, sizeof(HpbBar))};
    g_autofree int *above = g_new0(int, (size_t)width + 1), *below = g_new0(int, (size_t)width + 1);
    Table table = {lifetimes,
                   self,
                   (double)(width * ONE) / (range.to - range.from),
                   (double)(height * ONE) / (range.top - range.bottom),
                   .above = above,
                   .below = below};
    HpbBar bar;
    find_edge_regions(&table);
    for (guint i = 0, count = 0; hpb_lifetimes_next(lifetimes, range, &i, &bar); count++) {
        if (count % 65536 == 0 && g_cancellable_is_cancelled(cancellable))
            break;
        add_bar(&table, bar);
    }
    for (HpbLayer layer = 0; layer < HPB_N_LAYERS; layer++) {
        if (table.cells[layer])
            self->shares[layer] = sum_up(table.cells[layer], (size_t)width, (size_t)height);
        g_free(table.cells[layer]);
    }
    for (int x = 1; x < width; x++) {
        above[x] += above[x - 1];
        below[x] += below[x - 1];
    }
    /* Over a simulated heap lie only mappings, and what is between those has been given back. */
    guint heaps =
        hpb_timeline_source_class(lifetimes->timeline)->simulates ? 1 : lifetimes->regions->len;
    for (guint i = 0; i < heaps; i++)
        find_holes(&table, hpb_lifetimes_region(lifetimes, i), i == 0);
    return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&self);
}

void hpb_coverage_free(HpbCoverage *self) {
    if (!self)
        return;
    for (HpbLayer layer = 0; layer < HPB_N_LAYERS; layer++)
        g_free(self->shares[layer]);
    g_free(self->holes);
    g_clear_pointer(&self->bars, g_array_unref);
    g_free(self);
}
