/* Generates the workloads. */
#include "hpb-workloads.h"

#include <glib/gi18n.h>

#define SEED 213
#define RANDOM_CALLS 6000
#define BRIEF_CALLS 1500
#define MOST_LIVE 400
#define TIDE 1500 /* calls in which a random heap fills and then drains */

typedef struct {
    GArray *calls;
    GArray *live; /* uint32_t */
    uint32_t blocks;
    GRand *random;
} Maker;

GArray *hpb_calls_of(const HpbCall *calls, guint count) {
    return g_array_append_vals(g_array_sized_new(FALSE, FALSE, sizeof(HpbCall), count), calls,
                               count);
}

static Maker maker(void) {
    return (Maker){hpb_calls_of(NULL, 0), g_array_new(FALSE, FALSE, sizeof(uint32_t)), 0,
                   g_rand_new_with_seed(SEED)};
}

static GArray *finish(Maker *m) {
    g_array_unref(m->live);
    g_rand_free(m->random);
    return m->calls;
}

static uint32_t between(const Maker *m, int least, int most) {
    return (uint32_t)g_rand_int_range(m->random, least, most + 1);
}

static uint32_t add(const Maker *m, HpbCallKind kind, uint32_t block, uint64_t count,
                    uint64_t size) {
    g_array_append_vals(m->calls, &(HpbCall){kind, block, count, size}, 1);
    return block;
}

static uint32_t allocate(Maker *m, uint64_t size) {
    return add(m, HPB_CALL_MALLOC, m->blocks++, 1, size);
}

static void release(const Maker *m, uint32_t block) { add(m, HPB_CALL_FREE, block, 1, 0); }

/* Most are small, as in real programs, and some lie just around a power of two, where classes of
 * sizes and the heap's growth have their edges. A few outgrow any chunk, and 16 bits. */
static uint32_t any_size(const Maker *m) {
    uint32_t percent = between(m, 0, 99);
    if (percent < 45)
        return between(m, 1, 64);
    if (percent < 75)
        return between(m, 65, 512);
    if (percent < 87)
        return (1U << between(m, 6, 12)) + between(m, 0, 56) - 48;
    if (percent < 98)
        return between(m, 513, 4096);
    return between(m, 0, 9) ? between(m, 4097, 20000) : between(m, 60000, 140000);
}

static GArray *make_random(guint length, bool reallocs, bool callocs) {
    Maker m = maker();
    while (m.calls->len < length) {
        uint32_t filling = m.calls->len % TIDE < TIDE * 2 / 3 && m.live->len < MOST_LIVE ? 62 : 25;
        uint32_t place = between(&m, 0, MAX((int)m.live->len - 1, 0)), block;
        if (m.live->len && reallocs && between(&m, 0, 99) < 15) {
            add(&m, HPB_CALL_REALLOC, g_array_index(m.live, uint32_t, place), 1, any_size(&m));
        } else if (m.live->len && between(&m, 0, 99) >= filling) {
            release(&m, g_array_index(m.live, uint32_t, place));
            g_array_remove_index_fast(m.live, place);
        } else if (callocs && between(&m, 0, 99) < 12) {
            uint32_t count = between(&m, 1, 12);
            block = add(&m, HPB_CALL_CALLOC, m.blocks++, count, between(&m, 1, 40));
            g_array_append_val(m.live, block);
        } else {
            block = allocate(&m, any_size(&m));
            g_array_append_val(m.live, block);
        }
    }
    for (guint i = 0; i < m.live->len; i++)
        release(&m, g_array_index(m.live, uint32_t, i));
    return finish(&m);
}

static GArray *random_workload(const HpbLab *lab) {
    return make_random(RANDOM_CALLS, !lab->traits.lacks_realloc, !lab->traits.lacks_calloc);
}

GArray *hpb_brief_workload(void) { return make_random(BRIEF_CALLS, false, false); }

/* Three neighbours are freed in each of the six orders, and then one request needs them all. Their
 * size creeps up, so that nothing that was left unmerged serves again. */
static GArray *coalescing_workload(const HpbLab *lab) {
    static const uint32_t orders[][3] = {{0, 1, 2}, {2, 1, 0}, {0, 2, 1},
                                         {1, 0, 2}, {1, 2, 0}, {2, 0, 1}};
    Maker m = maker();
    for (uint32_t round = 0; round < 300; round++) {
        uint32_t size = 1000 + round * 9, first = m.blocks;
        for (int i = 0; i < 3; i++)
            allocate(&m, size);
        for (int i = 0; i < 3; i++)
            release(&m, first + orders[round % G_N_ELEMENTS(orders)][i]);
        release(&m, allocate(&m, 3 * size));
    }
    return finish(&m);
}

/* The holes that the large blocks leave are a little too small for what comes next. */
static GArray *alternating_workload(const HpbLab *lab) {
    const uint32_t pairs = 600;
    Maker m = maker();
    for (uint32_t i = 0; i < pairs; i++) {
        allocate(&m, 40);
        allocate(&m, 360);
    }
    for (uint32_t i = 0; i < pairs; i++)
        release(&m, 2 * i + 1);
    for (uint32_t i = 0; i < pairs; i++)
        allocate(&m, 400);
    for (uint32_t i = 0; i < pairs; i++) {
        release(&m, 2 * i);
        release(&m, 2 * pairs + i);
    }
    return finish(&m);
}

/* Two buffers grow by turns among small blocks that come and go, and now and then one shrinks. */
static GArray *realloc_workload(const HpbLab *lab) {
    Maker m = maker();
    uint32_t sizes[] = {100, 20}, buffers[] = {0, 1};
    allocate(&m, sizes[0]);
    allocate(&m, sizes[1]);
    uint32_t small = allocate(&m, 16);
    for (uint32_t round = 0; round < 800; round++) {
        uint32_t which = round % 4 == 3, earlier = small;
        sizes[which] += between(&m, 1, 48);
        if (round % 100 == 99)
            sizes[1] = sizes[1] / 3 + 1;
        add(&m, HPB_CALL_REALLOC, buffers[which], 1, sizes[which]);
        small = allocate(&m, between(&m, 8, 96));
        release(&m, earlier);
    }
    release(&m, small);
    release(&m, buffers[0]);
    release(&m, buffers[1]);
    return finish(&m);
}

const HpbWorkload *hpb_workloads(void) {
    static const HpbWorkload workloads[] = {
        {"random", N_("Requests of all sizes, freed in any order"), false, random_workload},
        {"coalescing", N_("Neighbours are freed, and then needed as one"), false,
         coalescing_workload},
        {"alternating", N_("Small blocks stay between large ones that go"), false,
         alternating_workload},
        {"reallocs", N_("Buffers grow among small blocks"), true, realloc_workload},
        {0}};
    return workloads;
}

/* The blocks that are freed have one size, so that they share a list, and lie at uneven distances,
 * so that a link fits only one reading. */
GArray *hpb_layout_probe(void) {
    static const uint32_t between_them[] = {161, 200, 139, 275, 184, 237, 150},
                          order[] = {2, 0, 4, 1, 5, 3};
    Maker m = maker();
    allocate(&m, between_them[0]);
    for (guint i = 0; i < G_N_ELEMENTS(order); i++) {
        allocate(&m, 216);
        allocate(&m, between_them[i + 1]);
    }
    for (guint i = 0; i < G_N_ELEMENTS(order); i++)
        release(&m, 2 * order[i] + 1);
    return finish(&m);
}
