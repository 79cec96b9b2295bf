/* The workloads. They depend only on the seed, since digests of their answers are stored. */
#include "workloads.h"

#include <stdbool.h>

typedef int64_t Sizer(GRand *random, int64_t old);

typedef struct {
    Sizer *size;
    int pointers;      /* the most that are live */
    int phase;         /* calls until it turns from filling to emptying or back; 0 for never */
    int reallocs;      /* in a hundred calls on a live pointer */
    int most_boundary; /* of memalign */
} Mix;

static int below(GRand *random, int count) { return g_rand_int_range(random, 0, count); }

/* As likely in each power of two under 2^bits. */
static int64_t spread(GRand *random, int bits) {
    int limit = 2 << below(random, bits);
    return below(random, limit);
}

static void add(GArray *calls, CallKind kind, int pointer, int64_t size, int boundary) {
    g_array_append_vals(calls, &(Call){size, (uint32_t)pointer, kind, (uint16_t)boundary}, 1);
}

static void add_allocation(GArray *calls, GRand *random, const Mix *mix, int pointer,
                           int64_t size) {
    int choice = below(random, 100);
    if (choice < 4)
        add(calls, CALL_MEMALIGN, pointer, size, 3 + below(random, mix->most_boundary - 2));
    else
        add(calls,
            choice < 12   ? CALL_CALLOC
            : choice < 14 ? CALL_REALLOC
                          : CALL_MALLOC,
            pointer, size, 0);
}

static void run_mix(GArray *calls, GRand *random, guint count, Mix mix) {
    g_autofree int64_t *sizes = g_new0(int64_t, mix.pointers); /* plus one, or 0 if not live */
    for (int turn = 0, pointer = 0; calls->len < count; turn++) {
        pointer = (below(random, 4) ? pointer + 1 : below(random, mix.pointers)) % mix.pointers;
        bool live = sizes[pointer], filling = mix.phase && turn / mix.phase % 2 == 0;
        if (mix.phase && live == filling && below(random, 400))
            continue;
        if (live && below(random, 100) >= mix.reallocs) {
            add(calls, CALL_FREE, pointer, 0, 0);
            sizes[pointer] = 0;
            continue;
        }
        int64_t size = mix.size(random, sizes[pointer]);
        if (live)
            add(calls, CALL_REALLOC, pointer, size, 0);
        else
            add_allocation(calls, random, &mix, pointer, size);
        if (size <= INT32_MAX)
            sizes[pointer] = live && !size ? 0 : size + 1;
    }
}

static int64_t tiny(GRand *random, int64_t old) {
    return below(random, 20000) ? below(random, 200) : 2000;
}

static int64_t edges(GRand *random, int64_t old) {
    static const int ends[] = {0x20,   0x30,   0x80,    0x90,    0x3f0,   0x400,   0x410,
                               0x420,  0x440,  0xc00,   0xc40,   0xe00,   0x2a00,  0x3000,
                               0xa000, 0xb000, 0x10000, 0x20000, 0x28000, 0x40000, 0x80000};
    int end = ends[below(random, below(random, 30) ? 11 : G_N_ELEMENTS(ends))];
    return end - 8 * below(random, 5);
}

static int64_t large(GRand *random, int64_t old) {
    return 1000 + (below(random, 2) ? 48 * below(random, 60) : spread(random, 15));
}

static int64_t any_size(GRand *random, int64_t old) {
    int choice = below(random, 4000);
    return !choice ? INT64_MAX >> below(random, 15)
                   : spread(random, choice < 3     ? 26
                                    : choice < 300 ? 19
                                                   : 12);
}

static int64_t near_old(GRand *random, int64_t old) {
    int choice = below(random, 1000);
    if (!choice)
        return spread(random, 20);
    int64_t size = choice < 200   ? spread(random, 12)
                   : choice < 250 ? old / 2
                                  : old + below(random, 160) - 60;
    return MAX(size, 0);
}

static int64_t medium(GRand *random, int64_t old) { return spread(random, 14); }

void workload_tiny(GArray *calls, GRand *random, guint count) {
    run_mix(calls, random, count, (Mix){tiny, 90000, 70000, 3, 7});
}

void workload_edges(GArray *calls, GRand *random, guint count) {
    run_mix(calls, random, count, (Mix){edges, 400, 0, 10, 8});
}

void workload_large(GArray *calls, GRand *random, guint count) {
    run_mix(calls, random, count, (Mix){large, 3000, 0, 10, 12});
}

void workload_all_sizes(GArray *calls, GRand *random, guint count) {
    run_mix(calls, random, count, (Mix){any_size, 1500, 0, 15, 12});
}

void workload_realloc(GArray *calls, GRand *random, guint count) {
    run_mix(calls, random, count / 2, (Mix){near_old, 12, 0, 80, 6});
    run_mix(calls, random, count, (Mix){near_old, 500, 0, 80, 6});
}

void workload_phases(GArray *calls, GRand *random, guint count) {
    run_mix(calls, random, count, (Mix){medium, 300, 2500, 2, 6});
}

void workload_aligned(GArray *calls, GRand *random, guint count) {
    add(calls, CALL_MEMALIGN, 1000, 100, 8);
    add(calls, CALL_MEMALIGN, 1001, 5000, 6);
    add(calls, CALL_FREE, 1000, 0, 0);
    run_mix(calls, random, count, (Mix){medium, 200, 0, 10, 16});
}

void workload_many_mappings(GArray *calls, GRand *random, guint count) {
    for (int i = 0; i < 66000; i++)
        add(calls, CALL_MALLOC, i, 4100, 0);
    for (int i = 65999; calls->len < count; i--) {
        add(calls, CALL_FREE, i, 0, 0);
        if (below(random, 2))
            add(calls, CALL_MALLOC, i, 4100 + below(random, 9000), 0);
    }
}

void workload_rising(GArray *calls, GRand *random, guint count) {
    for (int64_t size = 0x1f000; calls->len < count;) {
        int pointer = below(random, 3);
        int64_t step =
            size < 0x60000 || size > 0x1ff0000 ? 8 * below(random, 40) : 8 * below(random, 9000);
        add(calls, below(random, 5) ? CALL_FREE : CALL_REALLOC, pointer, size, 0);
        add(calls, CALL_FREE, pointer, 0, 0);
        add(calls, below(random, 5) ? CALL_MALLOC : CALL_MEMALIGN, pointer, size += step, 7);
    }
}
