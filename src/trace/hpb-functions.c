/* The functions that allocate and free, and how logs write their names and arguments. */
#include "hpb-calls.h"

/* With no string to measure, a limit above this says nothing about the size of a copy. */
#define LARGEST_GUESS 65536

static const HpbFunction functions[] = {
    {"malloc", "n", HPB_CALL_ALLOCATE},
    {"free", "p", HPB_CALL_FREE},
    {"calloc", "nn", HPB_CALL_ALLOCATE, .zeroed = true},
    {"realloc", "pn", HPB_CALL_REALLOCATE},
    {"reallocarray", "pnn", HPB_CALL_REALLOCATE},
    {"memalign", "an", HPB_CALL_ALLOCATE},
    {"aligned_alloc", "an", HPB_CALL_ALLOCATE},
    {"posix_memalign", "an", HPB_CALL_ALLOCATE, .opaque = true},
    {"valloc", "n", HPB_CALL_ALLOCATE},
    {"pvalloc", "n", HPB_CALL_ALLOCATE},
    {"strdup", "s", HPB_CALL_ALLOCATE},
    {"strndup", "sm", HPB_CALL_ALLOCATE},
    {"cfree", "p", HPB_CALL_FREE},
    {"free_sized", "p", HPB_CALL_FREE},
    {"free_aligned_sized", "p", HPB_CALL_FREE},
    {"builtin_new", "n", HPB_CALL_ALLOCATE},
    {"builtin_vec_new", "n", HPB_CALL_ALLOCATE},
    {"builtin_delete", "p", HPB_CALL_FREE},
    {"builtin_vec_delete", "p", HPB_CALL_FREE},
    {"malloc_usable_size", "p", HPB_CALL_NONE},
    {"realpath", "_b", HPB_CALL_ALLOCATE, .opaque = true},
    {"realpath_chk", "_b", HPB_CALL_ALLOCATE, .opaque = true, .label = "realpath"},
    {"getcwd", "b", HPB_CALL_ALLOCATE, .opaque = true},
#define OPAQUE(name)                                                                               \
    { name, "", HPB_CALL_ALLOCATE, .opaque = true }
    OPAQUE("getline"),
    OPAQUE("getdelim"),
    OPAQUE("asprintf*"),
    OPAQUE("vasprintf*"),
    OPAQUE("wcsdup"),
    OPAQUE("canonicalize_file_name"),
    OPAQUE("get_current_dir_name"),
    OPAQUE("scandir*"),
    OPAQUE("tempnam"),
    OPAQUE("open_memstream"),
    OPAQUE("open_wmemstream"),
    OPAQUE("backtrace_symbols"),
    OPAQUE("cxa_demangle"),
    OPAQUE("readline"),
    OPAQUE("g_malloc*"),
    OPAQUE("g_realloc*"),
    OPAQUE("g_try_malloc*"),
    OPAQUE("g_try_realloc*"),
    OPAQUE("g_slice_alloc*"),
    OPAQUE("g_memdup*"),
    OPAQUE("g_strdup*"),
    OPAQUE("g_strndup"),
};

static const HpbFunction plain_new = {"operator new", "n", HPB_CALL_ALLOCATE},
                         aligned_new = {"operator new", "na", HPB_CALL_ALLOCATE},
                         any_delete = {"operator delete", "p", HPB_CALL_FREE};

static bool holds(const char *from, const char *to, const char *part) {
    return g_strstr_len(from, to - from, part) != NULL;
}

/* The placement forms, whose second parameter is a pointer, neither allocate nor free. */
static const HpbFunction *take_operator(const char **text, const char *name_end) {
    const char *at = *text, *end = name_end;
    bool is_new = g_str_has_prefix(at, "_Znw") || g_str_has_prefix(at, "_Zna") ||
                  g_str_has_prefix(at, "operator new");
    if (!is_new && !g_str_has_prefix(at, "_Zdl") && !g_str_has_prefix(at, "_Zda") &&
        !g_str_has_prefix(at, "operator delete"))
        return NULL;
    if (*at == 'o') {
        end = at + strcspn(at, ")");
        end += *end == ')';
    }
    if (holds(at, end, ", void*") || holds(at, end, is_new ? "Pv" : "PvS_"))
        return NULL;
    *text = end;
    return !is_new ? &any_delete : holds(at, end, "align_val_t") ? &aligned_new : &plain_new;
}

const HpbFunction *hpb_take_function(const char **text) {
    const char *name = *text, *end = name;
    while (hpb_is_name_char(*end))
        end++;
    /* glibc's headers turn some calls into ones of these aliases. */
    name += g_str_has_prefix(name, "__libc_") ? 7 : g_str_has_prefix(name, "__") ? 2 : 0;
    gsize length = (gsize)(end - name);
    for (guint i = 0; i < G_N_ELEMENTS(functions); i++) {
        if (*name != *functions[i].name)
            continue;
        gsize known = strcspn(functions[i].name, "*");
        if ((functions[i].name[known] ? length >= known : length == known) &&
            !strncmp(name, functions[i].name, known)) {
            *text = end;
            return &functions[i];
        }
    }
    return take_operator(text, end);
}

/* Takes a string and gives the size of its copy. ltrace does not escape quotes, so the last one
 * closes it. Dots after it mean that only its beginning is shown. */
static bool take_string(const char **text, const char *end, HpbPendingCall *begun) {
    const char *at = *text + 1, *close = end > at ? g_strrstr_len(at, end - at, "\"") : NULL;
    if (!close)
        return false;
    for (; at < close; begun->call.size++)
        at += *at != '\\' ? 1 : g_ascii_isdigit(at[1]) ? 4 : 2;
    begun->guessed = g_str_has_prefix(close + 1, "...");
    *text = close + (begun->guessed ? 4 : 1);
    return true;
}

/* Takes a number, after valgrind's word for it if there is one. */
static bool take_value(const char **text, uint64_t *value) {
    static const char *const words[] = {"al ", "alignment ", "size "};
    for (guint i = 0; i < G_N_ELEMENTS(words) && g_ascii_islower(**text); i++)
        *text += g_str_has_prefix(*text, words[i]) ? strlen(words[i]) : 0;
    bool negative = **text == '-'; /* ltrace may print a huge size so */
    *text += negative;
    if (!hpb_take_pointer(text, value))
        return false;
    *value = negative ? -*value : *value;
    return true;
}

static void limit_copy(HpbPendingCall *begun, uint64_t most) {
    if (begun->opaque && most <= LARGEST_GUESS) {
        begun->opaque = false;
        begun->guessed = true;
        begun->call.size = most + 1;
    } else if (!begun->opaque && most < begun->call.size) {
        begun->guessed = false;
        begun->call.size = most + 1;
    }
}

const char *hpb_read_arguments(const char *text, const char *end, HpbPendingCall *begun) {
    const HpbFunction *function = begun->function;
    HpbCall *call = &begun->call;
    *call = (HpbCall){function->kind, .size = function->kind != HPB_CALL_FREE,
                      .zeroed = function->zeroed};
    if (g_str_has_suffix(function->name, "valloc"))
        call->alignment = 4096;
    for (const char *letter = function->arguments; *letter; letter++) {
        uint64_t value;
        text = hpb_skip_blanks(text + (letter > function->arguments && *text == ','));
        if (*text == '"' && (*letter == 's' || *letter == '_')) {
            if (!take_string(&text, end, begun))
                return NULL;
        } else if (!take_value(&text, &value)) {
            return NULL;
        } else if (*letter == 'p') {
            call->old = value;
        } else if (*letter == 'a') {
            call->alignment = value;
        } else if (*letter == 's') {
            begun->opaque = true;
        } else if (*letter == 'm') {
            limit_copy(begun, value);
        } else if (*letter == 'b' && value) {
            call->kind = HPB_CALL_NONE;
        } else if (*letter == 'n' && __builtin_mul_overflow(call->size, value, &call->size)) {
            call->size = UINT64_MAX;
        }
    }
    return !*function->arguments || (*text && strchr(",) <", *text)) ? text : NULL;
}
