/* Machine glibc gives the real malloc's every address, header and break.
 *
 * The digests are of the oracle's answers on glibc 2.36. Elsewhere they stand in for it. */
#include "hpb-engine.h"
#include "support.h"
#include "workloads.h"

#define MILLION 1000000
#define CHECK_EVERY 50021

typedef struct {
    const char *name;
    Workload *workload;
    guint count;
    const char *settings; /* as "tcache-count=0 top-pad=0" */
    uint64_t digest;
} Run;

static const Run runs[] = {
    {"tiny", workload_tiny, MILLION, "", 0x16fc89f9ff88e00f},
    {"edges", workload_edges, MILLION, "", 0x2a0fb6a1043bec03},
    {"large", workload_large, MILLION, "", 0xa796916c35c92007},
    {"all-sizes", workload_all_sizes, MILLION, "", 0xf858076d52c3bb3b},
    {"realloc", workload_realloc, MILLION, "", 0xd96d2d196eb022a0},
    {"phases", workload_phases, MILLION, "", 0xae7631dcc2912b66},
    {"rising", workload_rising, 12000, "", 0x618e36bb0eb189d},
    {"no-tcache", workload_phases, MILLION, "tcache-count=0", 0xe23d6524b1cc135d},
    {"deep-tcache", workload_tiny, MILLION, "tcache-count=1000", 0xa8052248a3b8df5e},
    {"tuned", workload_all_sizes, MILLION,
     "tcache-count=2 mmap-threshold=65536 trim-threshold=262144 top-pad=5000", 0x390760434f982f65},
    {"no-pad", workload_realloc, 200000, "tcache-count=1 top-pad=0 trim-threshold=0",
     0x4dda24193f6a8eba},
    {"pad-stops-threshold", workload_rising, 3000, "top-pad=131072", 0xf31a7d5da045deb9},
    {"trim-stops-threshold", workload_rising, 3000, "trim-threshold=131072", 0x369439299b021e6b},
    {"fixed-threshold", workload_rising, 3000, "mmap-threshold=131072", 0x92e967de4c3236b7},
    {"high-threshold", workload_all_sizes, 100000, "mmap-threshold=1073741824", 0x3a10a57ad7b0fb5a},
    {"all-mapped", workload_edges, 20000, "mmap-threshold=0", 0x2ac39e644e389364},
    {"aligned", workload_aligned, 200000, "mmap-threshold=33554432", 0x25c8adbeb3a380f},
    {"many-mappings", workload_many_mappings, 70000, "mmap-threshold=4096 top-pad=0",
     0x29d30f43b483bad2},
};

static HpbHeap *tuned_heap(const char *changes) {
    HpbSettings settings = hpb_machine_find("glibc", NULL)->settings;
    g_auto(GStrv) words = g_strsplit(changes, " ", -1);
    for (char **word = words; *word; word++) {
        HpbChange change;
        g_assert_true(hpb_parse_change(*word, &change, NULL));
        hpb_settings_change(&settings, change);
    }
    return hpb_heap_new(&settings);
}

static Answer simulate(HpbHeap *heap, const Call *call) {
    HpbName name = call->pointer + 1;
    HpbOp op = hpb_op(call->kind == CALL_FREE      ? HPB_OP_FREE
                      : call->kind == CALL_REALLOC ? HPB_OP_REALLOC
                                                   : HPB_OP_ALLOCATE);
    op.traced = true;
    op.zeroed = call->kind == CALL_CALLOC;
    op.boundary = call->kind == CALL_MEMALIGN ? (uint8_t)call->boundary : 0;
    op.target = op.kind == HPB_OP_FREE ? HPB_NAME_NONE : name;
    op.place_name = op.kind == HPB_OP_ALLOCATE ? HPB_NAME_NONE : name;
    op.value = call->size;
    HpbResult result;
    hpb_heap_apply(heap, &op, NULL, &result);
    Answer answer = {ORACLE_NULL, 0, hpb_heap_size(heap)};
    if (result.value.kind == HPB_VALUE_POINTER) {
        HpbBlock block = {.size = result.size,
                          .mapped = result.mapped,
                          .after_free = heap->books->listed_before(heap, result.value.slot)};
        answer.address = result.mapped ? result.value.number % 4096 : result.value.number;
        answer.header = hpb_block_header_value(&heap->settings, &block);
    }
    return answer;
}

/* Returns the real malloc's answers, or NULL if this system has another. */
static GMappedFile *ask_oracle(const GArray *calls, const char *settings) {
    g_autofree char *oracle = g_test_build_filename(G_TEST_BUILT, "glibc-oracle", NULL);
    if (!g_file_test(oracle, G_FILE_TEST_IS_EXECUTABLE))
        return NULL;
    g_autoptr(GFile) in = scratch_file("calls"), out = scratch_file("answers");
    g_autoptr(GError) error = NULL;
    g_autoptr(GString) tunables = g_string_new(*settings ? "glibc.malloc." : "");
    g_string_append(tunables, settings);
    g_string_replace(tunables, " ", ":glibc.malloc.", 0);
    g_string_replace(tunables, "-", "_", 0);
    g_file_delete(in, NULL, NULL); /* neither would be truncated */
    g_file_delete(out, NULL, NULL);
    g_file_set_contents_full(g_file_peek_path(in), calls->data, (gssize)(calls->len * sizeof(Call)),
                             G_FILE_SET_CONTENTS_NONE, 0600, &error);
    g_assert_no_error(error);
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_NONE);
    g_subprocess_launcher_set_environ(launcher, (char *[]){NULL});
    g_subprocess_launcher_setenv(launcher, "GLIBC_TUNABLES", tunables->str, TRUE);
    g_subprocess_launcher_set_stdin_file_path(launcher, g_file_peek_path(in));
    g_subprocess_launcher_set_stdout_file_path(launcher, g_file_peek_path(out));
    g_autoptr(GSubprocess) process = g_subprocess_launcher_spawn(launcher, &error, oracle, NULL);
    g_assert_no_error(error);
    g_assert_true(g_subprocess_wait(process, NULL, NULL) && g_subprocess_get_if_exited(process));
    if (g_subprocess_get_exit_status(process) == ORACLE_OTHER_VERSION)
        return NULL;
    g_assert_true(g_subprocess_get_successful(process));
    GMappedFile *answers = g_mapped_file_new(g_file_peek_path(out), FALSE, &error);
    g_assert_no_error(error);
    g_assert_cmpuint(g_mapped_file_get_length(answers), ==, calls->len * sizeof(Answer));
    return answers;
}

static uint64_t fold(uint64_t digest, int64_t number) {
    digest = (digest ^ (uint64_t)number) * UINT64_C(0x9e3779b97f4a7c15);
    return digest ^ digest >> 32;
}

static void test_run(gconstpointer data) {
    const Run *run = data;
    g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(run->name));
    g_autoptr(GArray) calls = g_array_new(FALSE, FALSE, sizeof(Call));
    run->workload(calls, random, run->count);
    g_autoptr(GMappedFile) file = ask_oracle(calls, run->settings);
    const Answer *real = file ? (const Answer *)g_mapped_file_get_contents(file) : NULL;
    g_autoptr(HpbHeap) heap = tuned_heap(run->settings);
    uint64_t digest = 0;
    for (guint i = 0; i < calls->len; i++) {
        const Call *call = &g_array_index(calls, Call, i);
        Answer ours = simulate(heap, call);
        if (real && memcmp(&ours, &real[i], sizeof ours) != 0)
            g_error("call %u, of kind %d for %jd: address %#jx, header %#jx and break %#jx, but "
                    "really %#jx, %#jx and %#jx",
                    i, call->kind, call->size, ours.address, ours.header, ours.end, real[i].address,
                    real[i].header, real[i].end);
        digest = fold(fold(fold(digest, ours.address), ours.header), ours.end);
        if (i < 500 || i % CHECK_EVERY == 0)
            g_assert_cmpint(hpb_heap_check(heap), ==, HPB_FAULT_NONE);
    }
    g_test_message("compared with %s", real ? "the real malloc" : "the stored digest only");
    g_assert_cmpint(hpb_heap_check(heap), ==, HPB_FAULT_NONE);
    g_assert_cmphex(digest, ==, run->digest);
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    for (guint i = 0; i < G_N_ELEMENTS(runs); i++) {
        g_autofree char *path = g_strconcat("/glibc-exact/", runs[i].name, NULL);
        g_test_add_data_func(path, &runs[i], test_run);
    }
    return g_test_run();
}
