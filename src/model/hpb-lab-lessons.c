/* Gives the user a copy of a lesson's code, to run and to mend. */
#include "hpb-lab-lessons.h"

#include "hpb-file.h"
#include "hpb-text.h"

static char *lesson_text(const char *name, const char *ending) {
    g_autofree char *path = g_strdup_printf("allocators/%s.%s", name, ending);
    return hpb_resource_text(path);
}

HpbScript *hpb_lab_lesson(const char *name) {
    g_autofree char *text = lesson_text(name, "heap");
    return text ? hpb_script_parse(text, NULL, NULL) : NULL;
}

/* Headers beside a file may go into its build. */
static bool lacks_headers(const char *folder) {
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *each; listing && (each = g_dir_read_name(listing));)
        if (g_str_has_suffix(each, ".h"))
            return false;
    return true;
}

char *hpb_lab_lesson_copy(const char *name, bool *is_ours, GError **error) {
    g_autofree char *code = lesson_text(name, "c"), *file_name = g_strconcat(name, ".c", NULL),
                    *folder = g_build_filename(g_get_user_data_dir(), "heapboard", "lessons", NULL),
                    *path = g_build_filename(folder, file_name, NULL);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_return_val_if_fail(code, NULL);
    g_mkdir_with_parents(folder, 0700);
    if (!g_file_query_exists(file, NULL) && !hpb_file_save(file, code, strlen(code), error))
        return NULL;
    g_autofree char *present =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? hpb_text_load(file, NULL) : NULL;
    *is_ours = g_strcmp0(present, code) == 0 && lacks_headers(folder);
    return g_steal_pointer(&path);
}
