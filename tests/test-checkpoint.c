/* Packed tables and checkpoints, against the same heap when it is never put by. */
#include "hpb-checkpoint.h"
#include "hpb-packed.h"
#include "hpb-trace.h"
#include "support.h"

typedef struct {
    uint32_t constant, narrow, shifted, any;
} Row;

static void test_rows(void) {
    static const guint counts[] = {0, 1, 255, 256, 257, 3000};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (guint c = 0; c < G_N_ELEMENTS(counts); c++) {
        g_autofree Row *rows = g_new(Row, counts[c]);
        HpbPacked table = {0};
        HpbPacker packer = {&table};
        HpbUnpacker unpacker = {&table};
        for (guint i = 0; i < counts[c]; i++) {
            rows[i] = (Row){UINT32_MAX, 1000 + i % 8, (i % 4) << 30, g_rand_int(random)};
            hpb_pack(&packer, &rows[i], sizeof(Row));
        }
        hpb_packer_finish(&packer);
        g_assert_cmpuint(table.n_rows, ==, counts[c]);
        g_assert_cmpuint(table.length, <=, (counts[c] + 255) / 256 * (32 + 32 * (3 + 2 + 32)));
        for (guint i = 0; i < counts[c]; i++) {
            Row row;
            hpb_unpack(&unpacker, &row, sizeof row);
            g_assert_cmpmem(&row, sizeof row, &rows[i], sizeof row);
        }
        g_free(table.bytes);
    }
}

/* Some ids are allocated twice, which leaves a block with no name. */
static HpbScript *random_trace(GRand *random, int count, int ids, int largest) {
    g_autoptr(GString) text = g_string_new("a 0 1\n");
    for (int i = 1; i < count; i++) {
        int id = pick(random, ids), size = pick(random, 1 + pick(random, largest));
        if (pick(random, 5) < 2)
            g_string_append_printf(text, "f %d\n", id);
        else
            g_string_append_printf(text, "%c %d %d\n", pick(random, 20) ? 'r' : 'a', id, size);
    }
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(text->str, -1, NULL);
    g_autoptr(HpbSource) source = hpb_source_new(stream, NULL, NULL);
    return hpb_trace_load(source, HPB_TRACE_REP, NULL, NULL);
}

static void assert_alike(const HpbHeap *heap, const HpbHeap *expected, const HpbNames *names) {
    g_autofree char *found = digest(heap, names), *wanted = digest(expected, names);
    HpbMetrics a = hpb_heap_metrics(heap), b = hpb_heap_metrics(expected);
    g_assert_cmpstr(found, ==, wanted);
    g_assert_cmpmem(&a, sizeof a, &b, sizeof b);
    g_assert_cmpint(hpb_heap_check(heap), ==, HPB_FAULT_NONE);
}

/* Returns how many checkpoints were packed. */
static int run_twins(const HpbSettings *settings, const HpbScript *trace, guint every) {
    g_autoptr(HpbHeap) plain = hpb_heap_new(settings), put_by = hpb_heap_new(settings);
    int packed = 0;
    for (guint i = 0; i < trace->ops->len; i++) {
        HpbResult a, b;
        hpb_script_apply(trace, i, put_by, &a);
        hpb_script_apply(trace, i, plain, &b);
        g_assert_true(a.status == b.status && a.block == b.block && a.searched == b.searched &&
                      a.n_lost == b.n_lost);
        if (i % every)
            continue;
        g_autoptr(HpbCheckpoint) checkpoint = hpb_checkpoint_new(put_by, 0);
        packed += hpb_checkpoint_is_packed(checkpoint);
        hpb_heap_free(put_by);
        put_by = hpb_checkpoint_restore(checkpoint);
        assert_alike(put_by, plain, trace->names);
    }
    return packed;
}

static void test_any_settings(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    int packed = 0;
    for (int round = 0; round < 300; round++) {
        HpbSettings settings = random_settings(random);
        g_autoptr(HpbScript) trace = random_trace(random, 200, 20, 30);
        packed += run_twins(&settings, trace, 20) > 0;
    }
    g_assert_cmpint(packed, >, 50);
}

/* There are holes enough for an index of three levels. */
static void test_policies_for_traces(void) {
    static const struct {
        const char *machine;
        HpbChange change;
    } policies[] = {
        {"csapp", {HPB_SETTING_FIT, HPB_FIT_NEXT}},
        {"csapp", {HPB_SETTING_FIT, HPB_FIT_BEST}},
        {"csapp", {HPB_SETTING_ORDER, HPB_ORDER_LIFO}},
        {"buddy", {HPB_SETTING_SIZE, 1 << 28}},
        {"segregated", {HPB_SETTING_GROW, 4096}},
        {"glibc", {HPB_SETTING_MMAP_THRESHOLD, 4096}},
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(HpbScript) trace = random_trace(random, 30000, 6000, 5000);
    for (guint i = 0; i < G_N_ELEMENTS(policies); i++) {
        HpbSettings settings = hpb_machine_find(policies[i].machine, NULL)->settings;
        hpb_settings_change(&settings, policies[i].change);
        g_assert_cmpint(run_twins(&settings, trace, 5000), >=, 4);
    }
}

static void test_seeks_in_a_long_trace(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(HpbScript) trace = random_trace(random, 300000, 50000, 300);
    g_autoptr(HpbTimeline) timeline = hpb_timeline_new(trace, &trace->settings, NULL);
    g_autoptr(HpbHeap) plain = hpb_heap_new(&trace->settings);
    for (guint i = 0; i < trace->ops->len; i++) {
        HpbResult result;
        hpb_script_apply(trace, i, plain, &result);
        g_assert_cmpint(hpb_timeline_outcome(timeline, i).number, ==, result.value.number);
        if (i % 90001 == 90000)
            assert_alike(hpb_timeline_seek(timeline, i + 1, HPB_WHOLE_OP)->heap, plain,
                         trace->names);
    }
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_test_add_func("/checkpoint/rows", test_rows);
    g_test_add_func("/checkpoint/any-settings", test_any_settings);
    g_test_add_func("/checkpoint/policies-for-traces", test_policies_for_traces);
    g_test_add_func("/checkpoint/seeks-in-a-long-trace", test_seeks_in_a_long_trace);
    return g_test_run();
}
