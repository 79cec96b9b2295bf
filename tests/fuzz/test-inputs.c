/* Replays the fuzzers' seeds, and every input that has broken a target. */
#include "support.h"
#include "targets.h"

static void test_input(gconstpointer path) {
    g_autofree char *folder = g_path_get_dirname(path), *target = g_path_get_basename(folder),
                    *data = NULL;
    gsize size;
    g_assert_true(g_file_get_contents(path, &data, &size, NULL));
    fuzz(target, (const uint8_t *)data, size);
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_auto(GStrv) folders = hpb_folder_paths(HPB_INPUTS_DIR);
    for (char **folder = folders; *folder; folder++) {
        g_auto(GStrv) paths = hpb_folder_paths(*folder);
        for (char **path = paths; *path; path++)
            g_test_add_data_func_full(*path + strlen(HPB_INPUTS_DIR), g_strdup(*path), test_input,
                                      g_free);
    }
    return g_test_run();
}
