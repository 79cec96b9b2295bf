/* Reads what lies beside the user's file. A Makefile is only read, and never run. */
#include "hpb-course.h"

#include "hpb-text.h"

#include <glib/gi18n.h>

#define MEGABYTES(count) (INT64_C(count) << 20)

const HpbCourseInfo *hpb_course_info(HpbCourse course) {
    static const HpbCourseInfo courses[HPB_N_COURSES] = {
        [HPB_COURSE_CLASSIC] = {"classic", N_("the classic CS:APP lab"), HPB_SUPPLY_SBRK, 8,
                                MEGABYTES(20)},
        [HPB_COURSE_OLDER_CMU] = {"older-cmu", N_("the older CMU lab"), HPB_SUPPLY_SBRK, 8,
                                  MEGABYTES(100)},
        [HPB_COURSE_NEWER_CMU] = {"newer-cmu", N_("the newer CMU lab"), HPB_SUPPLY_SBRK, 16,
                                  MEGABYTES(100)},
        [HPB_COURSE_UTAH] = {"utah", N_("the Utah lab"), HPB_SUPPLY_MAP, 16, MEGABYTES(1024)},
        [HPB_COURSE_STANFORD] = {"cs107", N_("Stanford’s CS107"), HPB_SUPPLY_SEGMENT, 8,
                                 MEGABYTES(4096)},
    };
    return &courses[course];
}

char *hpb_lab_neighbour(const HpbLab *lab, const char *name) {
    g_autofree char *folder = g_path_get_dirname(lab->path),
                    *path = g_build_filename(folder, name, NULL);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    return g_file_test(path, G_FILE_TEST_IS_REGULAR) ? hpb_text_load(file, NULL) : NULL;
}

int hpb_lab_stated_bits(const HpbLab *lab, HpbOrigin *from) {
    const char *const *flags = (const char *const *)lab->options.flags;
    *from = HPB_FROM_OPTION;
    if (lab->options.bits)
        return lab->options.bits;
    if (flags && (g_strv_contains(flags, "-m32") || g_strv_contains(flags, "-m64")))
        return g_strv_contains(flags, "-m32") ? 32 : 64;
    *from = HPB_FROM_MAKEFILE;
    for (const char *const *name = (const char *[]){"GNUmakefile", "makefile", "Makefile", NULL};
         *name; name++) {
        g_autofree char *text = hpb_lab_neighbour(lab, *name);
        if (text)
            return g_regex_match_simple("^[^#\n]*(?<![\\w-])-m32\\b", text, G_REGEX_MULTILINE, 0)
                       ? 32
                       : (int)sizeof(void *) * 8;
    }
    *from = HPB_FROM_COURSE;
    return 0;
}

/* The courses disagree on the types of mm_init and the checkers, so those are declared as the file
 * defines them. */
static char *mm_header(const char *source) {
    GString *text = g_string_new("#pragma once\n"
                                 "#include <stdio.h>\n"
                                 "typedef struct {\n"
                                 "    char *teamname, *name1, *id1, *name2, *id2, *name3, *id3;\n"
                                 "} team_t;\n"
                                 "void *mm_malloc(size_t), *mm_realloc(void *, size_t);\n"
                                 "void *mm_calloc(size_t, size_t), mm_free(void *);\n");
    g_autoptr(GRegex) definition =
        g_regex_new("\\b(static\\s+(?:inline\\s+)?)?(int|bool|void)\\s+(mm_init|mm_check\\w*)\\s*"
                    "\\(\\s*(|void|int\\s+\\w+)\\s*\\)\\s*\\{",
                    0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(definition, source, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_auto(GStrv) parts = g_match_info_fetch_all(match);
        if (g_str_equal(parts[2], "bool") && g_str_equal(parts[3], "mm_init"))
            g_string_append(text, "#include <stdbool.h>\n");
        if (!*parts[1])
            g_string_append_printf(text, "%s %s(%s);\n",
                                   g_str_equal(parts[2], "bool") ? "_Bool" : parts[2], parts[3],
                                   parts[4] ? parts[4] : "");
    }
    return g_string_free(text, FALSE);
}

char **hpb_stand_in_headers(const HpbLab *lab) {
    g_autoptr(GStrvBuilder) headers = g_strv_builder_new();
    g_autofree char *mm = mm_header(lab->source);
    g_strv_builder_add_many(
        headers, "mm.h", mm, "memlib.h",
        "#include <stddef.h>\n"
        "#include <stdint.h>\n"
        "#include <unistd.h>\n"
        "void *mem_sbrk(intptr_t), *mem_heap_lo(void), *mem_heap_hi(void);\n"
        "void *mm_sbrk(intptr_t), *mm_heap_lo(void), *mm_heap_hi(void);\n"
        "size_t mem_heapsize(void), mem_pagesize(void), mm_heapsize(void), mm_pagesize(void);\n"
        "void *mem_memcpy(void *, const void *, size_t), *mem_memset(void *, int, size_t);\n"
        "void *mm_memcpy(void *, const void *, size_t), *mm_memset(void *, int, size_t);\n"
        "uint64_t mem_read(const void *, size_t);\n"
        "void mem_write(void *, uint64_t, size_t);\n"
        "void *mem_map(size_t), mem_unmap(void *, size_t);\n"
        "int mem_is_mapped(void *, size_t);\n"
        "void mem_init(void), mem_deinit(void), mem_reset_brk(void);\n",
        "allocator.h",
        "#include <stdbool.h>\n"
        "#include <stddef.h>\n"
        "#define ALIGNMENT 8\n"
        "#define MAX_REQUEST_SIZE (1 << 30)\n"
        "bool myinit(void *, size_t), validate_heap(void);\n"
        "void *mymalloc(size_t), *myrealloc(void *, size_t), myfree(void *);\n",
        "debug_break.h", "#define breakpoint() ((void)0)\n", "contracts.h",
        "#define REQUIRES(condition) ((void)0)\n"
        "#define ENSURES(condition) ((void)0)\n"
        "#define ASSERT(condition) ((void)0)\n",
        "config.h", "#define ALIGNMENT 8\n#define MAX_HEAP (20 << 20)\n", NULL);
    return g_strv_builder_end(headers);
}
