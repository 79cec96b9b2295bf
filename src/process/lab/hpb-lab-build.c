/* Compiles the user's file and the driver, and learns the course from what the file defines. */
#include "hpb-binary.h"
#include "hpb-course.h"
#include "hpb-driver-sources.h"
#include "hpb-error.h"
#include "hpb-workshop.h"

#include <glib/gi18n.h>

#define RESOURCES "/org/heapboard/Heapboard/driver/"
#define COPY "copy/hpb-copy.c"
#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})
#define LISTS(...) ((const char *const *const[]){__VA_ARGS__, NULL})
/* An array as long as the limit itself may be too large to compile. */
#define LIMIT_UNIT (1 << 20)

/* Read before the user's file, without which the C library's stores and exits would go unseen. */
#define PRELUDE                                                                                    \
    "#pragma redefine_extname exit hpb_exit\n"                                                     \
    "#pragma redefine_extname _exit hpb_exit\n"                                                    \
    "#pragma redefine_extname _Exit hpb_exit\n"                                                    \
    "#ifdef __SANITIZE_THREAD__\n"                                                                 \
    "#pragma redefine_extname memcpy hpb_memcpy\n"                                                 \
    "#pragma redefine_extname memmove hpb_memmove\n"                                               \
    "#pragma redefine_extname memset hpb_memset\n"                                                 \
    "#pragma redefine_extname bzero hpb_bzero\n"                                                   \
    "#endif\n"

/* Has the compiler work out a header's numbers, as the sizes of arrays. */
#define MEASURE                                                                                    \
    "#include <stddef.h>\n#include <stdint.h>\n#include HEADER\n"                                  \
    "#ifdef ALIGNMENT\nchar hpb_align[ALIGNMENT];\n#endif\n"                                       \
    "#if defined MAX_DENSE_HEAP\n#define LIMIT MAX_DENSE_HEAP\n"                                   \
    "#elif defined MAX_HEAP_SIZE\n#define LIMIT MAX_HEAP_SIZE\n"                                   \
    "#elif defined MAX_HEAP\n#define LIMIT MAX_HEAP\n#endif\n"                                     \
    "#ifdef LIMIT\nchar hpb_units[(LIMIT) / " G_STRINGIFY(                                         \
        LIMIT_UNIT) "];\n"                                                                         \
                    "char hpb_rest[(LIMIT) % " G_STRINGIFY(LIMIT_UNIT) "];\n#endif\n"

typedef struct {
    const HpbLab *lab;
    HpbWorkshop *shop;
    const char *const *target; /* the flags that every step needs */
    const char *const *flags;  /* the user's */
    const char *object;
} Build;

static bool is_compilers(const GError *error) { return error->domain == G_SPAWN_EXIT_ERROR; }

/* If our own code does not build, the fault is the toolchain's. */
static bool blame_toolchain(const Build *b, GError *failure, GError **error) {
    g_autoptr(GError) owned = failure;
    if (!is_compilers(failure))
        g_propagate_error(error, g_steal_pointer(&owned));
    else if (b->lab->traits.pointer < (int)sizeof(void *))
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                            _("it needs a 32-bit build, which this compiler cannot make; install "
                              "the package gcc-multilib"));
    else
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                    _("the compiler cannot build any program; install the packages gcc and "
                      "libc6-dev:\n%s"),
                    failure->message);
    return false;
}

static bool blame_file(const Build *b, GError *failure, GError **error) {
    g_autoptr(GError) owned = failure;
    g_autofree char *name = g_regex_escape_string(b->lab->traits.file, -1),
                    *pattern = g_strdup_printf("^(?:.*/)?%s:(\\d+):(\\d+): ", name);
    g_autoptr(GRegex) place = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_auto(GStrv) parts =
        g_regex_match(place, failure->message, 0, &match) ? g_match_info_fetch_all(match) : NULL;
    HpbPosition where = {0};
    if (parts)
        where = (HpbPosition){(uint32_t)g_ascii_strtoull(parts[1], NULL, 10),
                              (uint32_t)g_ascii_strtoull(parts[2], NULL, 10)};
    g_autoptr(GString) message = g_string_new(failure->message);
    g_string_replace(message, COPY, b->lab->traits.file, 0); /* which the linker names */
    if (is_compilers(failure))
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, where, _("it does not compile:\n%s"),
                               message->str);
    g_propagate_error(error, g_steal_pointer(&owned));
    return false;
}

static bool write_driver(const Build *b, GError **error) {
    GResource *resource = hpb_driver_sources_get_resource();
    g_auto(GStrv) names = g_resource_enumerate_children(resource, RESOURCES, 0, NULL);
    g_autoptr(GString) all = g_string_new(NULL);
    for (char **name = names; *name; name++) {
        g_autofree char *path = g_strconcat(RESOURCES, *name, NULL),
                        *to = g_strconcat("driver/", *name, NULL);
        g_autoptr(GBytes) text = g_resource_lookup_data(resource, path, 0, NULL);
        if (!hpb_workshop_write(b->shop, to, g_bytes_get_data(text, NULL), -1, error))
            return false;
        if (g_str_has_suffix(*name, ".c"))
            g_string_append_printf(all, "#include \"%s\"\n", *name);
    }
    return hpb_workshop_write(b->shop, "driver/all.c", all->str, -1, error);
}

/* The driver is compiled once for each word size, and kept for as long as Heapboard runs. */
static bool make_driver(const Build *b, GError **error) {
    static GBytes *objects[2];
    GBytes **kept = &objects[b->lab->traits.pointer == 8], *object = g_atomic_pointer_get(kept);
    const char *path = hpb_workshop_path(b->shop, "driver/all.o");
    GError *failure = NULL;
    char *bytes;
    gsize length;
    if (object)
        return hpb_workshop_write(b->shop, "driver/all.o", g_bytes_get_data(object, NULL),
                                  (gssize)g_bytes_get_size(object), error);
    if (!write_driver(b, error))
        return false;
    if (!hpb_workshop_compile(
            b->shop,
            LISTS(b->target, LIST("-std=gnu11", "-D_GNU_SOURCE", "-O1", "-fno-omit-frame-pointer",
                                  "-fno-optimize-sibling-calls", "-c", "-o", path,
                                  hpb_workshop_path(b->shop, "driver/all.c"))),
            &failure))
        return blame_toolchain(b, failure, error);
    if (!g_file_get_contents(path, &bytes, &length, error))
        return false;
    object = g_bytes_new_take(bytes, length);
    if (!g_atomic_pointer_compare_and_exchange(kept, NULL, object))
        g_bytes_unref(object);
    return true;
}

/* What is compiled is a copy, so that the lines shown are those that ran. */
static bool write_sources(const Build *b, GError **error) {
    g_autofree char *quoted = g_strescape(b->lab->path, NULL);
    g_autoptr(GString) code = g_string_new(NULL);
    g_auto(GStrv) headers = hpb_stand_in_headers(b->lab);
    g_string_printf(code, "#line 1 \"%s\"\n", quoted);
    g_string_append_len(code, g_bytes_get_data(b->lab->code, NULL),
                        (gssize)g_bytes_get_size(b->lab->code));
    for (char **header = headers; *header; header += 2) {
        g_autofree char *name = g_strconcat("include/", header[0], NULL);
        if (!hpb_workshop_write(b->shop, name, header[1], -1, error))
            return false;
    }
    return hpb_workshop_write(b->shop, "include/hpb-prelude.h", PRELUDE, -1, error) &&
           hpb_workshop_write(b->shop, COPY, code->str, (gssize)code->len, error);
}

/* The flags make any gcc as lenient as those that the courses used. */
static bool compile(const Build *b, const char *const *mode, const char *source, GError **error) {
    g_autofree char *folder = g_path_get_dirname(b->lab->path);
    return hpb_workshop_compile(
        b->shop,
        LISTS(b->target,
              LIST("-std=gnu11", "-g", "-w", "-fcommon", "-fpermissive", "-fmax-errors=10",
                   "-fdiagnostics-color=never", "-DDRIVER", "-Dmain=hpb_its_main", "-iquote",
                   folder, "-idirafter", folder, "-idirafter",
                   hpb_workshop_path(b->shop, "include")),
              mode, b->flags, LIST("-c", source)),
        error);
}

/* Under GNU's old rules a bare `inline` function links even where it is not inlined, and under
 * C99's an `extern inline` one does. */
static bool compile_lab(const Build *b, bool optimised, bool old_inline, GError **error) {
    GError *failure = NULL;
    const char *const *mode = LIST(
        "-o", b->object, "-include", hpb_workshop_path(b->shop, "include/hpb-prelude.h"),
        "-aux-info", hpb_workshop_path(b->shop, "prototypes"),
        old_inline ? "-fgnu89-inline" : "-fno-gnu89-inline", optimised ? "-O2" : "-O0",
        optimised ? NULL : "-fsanitize=thread", "-fsanitize-coverage=trace-pc", "-U_FORTIFY_SOURCE",
        "-fno-builtin-memcpy", "-fno-builtin-memmove", "-fno-builtin-memset", "-fno-builtin-bzero");
    return compile(b, mode, hpb_workshop_path(b->shop, COPY), &failure) ||
           blame_file(b, failure, error);
}

static bool link_with(const Build *b, const char *const *objects, const char *const *flags,
                      GError **error) {
    return hpb_workshop_compile(
        b->shop,
        LISTS(b->target, objects,
              LIST(hpb_workshop_path(b->shop, "driver/all.o"), "-no-pie", "-static-libgcc",
                   "-Wl,-z,relro,-z,now", "-o", hpb_workshop_path(b->shop, "program")),
              flags, LIST("-lm")),
        error);
}

static HpbBinary *link_lab(const Build *b, bool optimised, GError **error) {
    g_autoptr(GError) first = NULL;
    GError *failure = NULL;
    const char *const *nothing = LIST(NULL);
    if (!link_with(b, LIST(b->object), b->flags, &first)) {
        if (!link_with(b, nothing, nothing, &failure))
            return blame_toolchain(b, failure, error), NULL;
        if (!compile_lab(b, optimised, false, NULL) ||
            !link_with(b, LIST(b->object), b->flags, NULL))
            return blame_file(b, g_steal_pointer(&first), error), NULL;
    }
    return hpb_binary_read(hpb_workshop_path(b->shop, "program"), error);
}

static bool begin(Build *b, const HpbLab *lab, HpbWorkshop *shop, bool optimised, GError **error) {
    static const char *const targets[][4] = {{"-fno-pie", "-fasynchronous-unwind-tables"},
                                             {"-fno-pie", "-fasynchronous-unwind-tables", "-m32"},
                                             {"-fno-pie", "-fasynchronous-unwind-tables", "-m64"}};
    static const char *const none[] = {NULL};
    int pointer = lab->traits.pointer;
    *b = (Build){lab, shop, targets[pointer == sizeof(void *) ? 0 : pointer / 4],
                 lab->options.flags ? (const char *const *)lab->options.flags : none,
                 hpb_workshop_path(shop, "allocator.o")};
    return make_driver(b, error) && write_sources(b, error) &&
           compile_lab(b, optimised, true, error);
}

static bool defines(const HpbBinary *object, const char *prefix, const char *name) {
    g_autofree char *whole = g_strconcat(prefix, name, NULL);
    return hpb_binary_symbol(object, whole, NULL) == HPB_SYMBOL_DEFINED;
}

static bool learn_course(HpbLab *lab, const Build *b, const HpbBinary *object, GError **error) {
    bool stanford = !defines(object, "mm_", "malloc") && defines(object, "my", "malloc");
    const char *prefix = lab->traits.prefix = stanford ? "my" : "mm_";
    if (!defines(object, prefix, "malloc"))
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                               _("this is no allocator for a course’s lab: it defines neither "
                                 "mm_malloc nor mymalloc"));
    for (const char *const *name = LIST("init", "free"); *name; name++)
        if (!defines(object, prefix, *name))
            return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                                   _("it defines %smalloc, but not %s%s"), prefix, prefix, *name);
    g_autofree char *prototypes = NULL, *header = hpb_lab_neighbour(lab, "mm.h");
    if (!g_file_get_contents(hpb_workshop_path(b->shop, "prototypes"), &prototypes, NULL, error))
        return false;
    lab->traits.lacks_realloc = !defines(object, prefix, "realloc");
    lab->traits.lacks_calloc = !defines(object, prefix, "calloc");
    lab->init_is_bool = stanford || strstr(prototypes, "_Bool mm_init (");
    lab->sbrk_takes_int = strstr(prototypes, "_sbrk (int)");
    lab->course = stanford ? HPB_COURSE_STANFORD
                  : hpb_binary_symbol(object, "mem_map", NULL) == HPB_SYMBOL_USED ? HPB_COURSE_UTAH
                  : lab->init_is_bool ? HPB_COURSE_NEWER_CMU
                  : strstr(lab->source, "DRIVER") || (header && strstr(header, "DRIVER"))
                      ? HPB_COURSE_OLDER_CMU
                      : HPB_COURSE_CLASSIC;
    return true;
}

/* A header that does not compile by itself tells nothing. */
static void read_configuration(HpbLab *lab, const Build *b) {
    const char *name = lab->course == HPB_COURSE_STANFORD ? "allocator.h" : "config.h",
               *path = hpb_workshop_path(b->shop, "measure.o");
    g_autofree char *text = hpb_lab_neighbour(lab, name),
                    *flag = g_strdup_printf("-DHEADER=\"%s\"", name);
    uint64_t align = 0, units = 0, rest = 0;
    g_autoptr(HpbBinary) object =
        text && hpb_workshop_write(b->shop, "copy/measure.c", MEASURE, -1, NULL) &&
                compile(b, LIST(flag, "-o", path), hpb_workshop_path(b->shop, "copy/measure.c"),
                        NULL)
            ? hpb_binary_read(path, NULL)
            : NULL;
    if (!object)
        return;
    hpb_binary_symbol(object, "hpb_align", &align);
    hpb_binary_symbol(object, "hpb_units", &units);
    hpb_binary_symbol(object, "hpb_rest", &rest);
    if (align && align <= HPB_LAB_PAGE && !(align & (align - 1))) {
        lab->traits.align = (int)align;
        lab->align_from = HPB_FROM_HEADER;
    }
    if (units || rest) {
        lab->traits.limit = (int64_t)(MIN(units, HPB_MOST_HEAP / LIMIT_UNIT) * LIMIT_UNIT + rest);
        lab->limit_from = HPB_FROM_HEADER;
    }
}

static void settle_traits(HpbLab *lab, const Build *b) {
    const HpbCourseInfo *course = hpb_course_info(lab->course);
    HpbLabTraits *traits = &lab->traits;
    traits->supply = course->supply;
    traits->align = course->align;
    traits->limit = course->limit;
    read_configuration(lab, b);
    if (lab->options.align) {
        traits->align = lab->options.align;
        lab->align_from = HPB_FROM_OPTION;
    }
    if (lab->options.heap_limit) {
        traits->limit = lab->options.heap_limit;
        lab->limit_from = HPB_FROM_OPTION;
    }
    traits->limit = MIN(traits->limit, traits->pointer == 8 ? HPB_MOST_HEAP : HPB_MOST_HEAP_32);
}

bool hpb_lab_build(HpbLab *lab, GCancellable *cancellable, GError **error) {
    g_autoptr(HpbWorkshop) shop = hpb_workshop_new(cancellable, error);
    Build b;
    g_autoptr(HpbBinary) object =
        shop && begin(&b, lab, shop, false, error) ? hpb_binary_read(b.object, error) : NULL;
    if (!object || !learn_course(lab, &b, object, error) ||
        !(lab->binary = link_lab(&b, false, error)))
        return false;
    hpb_binary_keep_globals_of(lab->binary, object);
    settle_traits(lab, &b);
    return !g_cancellable_set_error_if_cancelled(cancellable, error);
}

HpbBinary *hpb_lab_optimise(const HpbLab *lab, GCancellable *cancellable, GError **error) {
    g_autoptr(HpbWorkshop) shop = hpb_workshop_new(cancellable, error);
    Build b;
    return shop && begin(&b, lab, shop, true, error) ? link_lab(&b, true, error) : NULL;
}
