/* The names by which wrappers are known. */
#include "hpb-wrappers.h"

#include <fnmatch.h>
#include <glib.h>
#include <string.h>

static const char *const libraries[] = {
    "libc.so*",   "ld-linux*",     "ld64.so*",     "libstdc++.so*",
    "libc++.so*", "libc++abi.so*", "libgcc_s.so*", "libheapboard-record.so",
    NULL};

static const char *const functions[] = {
    /* The usual names: xmalloc, g_malloc0_n, sqlite3Realloc, ruby_xcalloc, xstrdup. */
    "*[Mm]alloc", "*[Mm]alloc[0-9]*", "*[Mm]alloc_n", "*_[Cc]alloc", "*[a-z]Calloc", "*xcalloc",
    "*[Rr]ealloc", "*[Rr]ealloc[0-9]*", "*[Rr]ealloc_n", "*reallocarray", "*[_x]zalloc", "xzalloc",
    "x[a-z]alloc", "x[a-z][a-z]alloc", "xcharalloc", "*memalign", "*aligned_alloc*", "*strdup",
    "*strndup", "*memdup", "*memdup[02]", "*xfree", "*asprintf", "_obstack_*",
    /* GLib, Perl, Python, OpenSSL and Rust */
    "g_free", "g_slice_*", "g_strdup_*printf", "g_strconcat", "Perl_safesys*", "Perl_savepv*",
    "Perl_savesharedpv*", "PyMem_*", "_PyMem_*", "PyObject_Free", "_PyObject_Free", "CRYPTO_free",
    "__rust_*alloc*", "__rdl_*", "_ZN5alloc*",
    /* C++: new and delete, and the namespaces std and __gnu_cxx */
    "_Zn[wa]*", "_Zd[la]*", "_ZS[tabsiod]*", "_ZNS[tabsiod]*", "_ZN[KRO]S[tabsiod]*", "_ZZNSt*",
    "_ZN9__gnu_cxx*", "_ZNK9__gnu_cxx*", "__cxa_*",
    /* What lies beneath main */
    "_start", NULL};

static bool matches(const char *const *patterns, const char *name) {
    while (*patterns && fnmatch(*patterns, name, 0) != 0)
        patterns++;
    return *patterns != NULL;
}

bool hpb_is_runtime_library(const char *name) { return matches(libraries, name); }

/* The compiler's copies of a function have names such as xmalloc.part.0, and a C function that is
 * compiled as C++ has one such as _ZL7xmallocm. */
static bool has_wrapper_name(const char *symbol) {
    g_autofree char *name = g_strndup(symbol, strcspn(symbol, ".@"));
    if (!g_str_has_prefix(name, "_Z") || !g_ascii_isdigit(name[2 + (name[2] == 'L')]))
        return matches(functions, name);
    char *plain;
    guint64 length = g_ascii_strtoull(name + 2 + (name[2] == 'L'), &plain, 10);
    plain[MIN(length, strlen(plain))] = '\0';
    return matches(functions, plain);
}

bool hpb_is_wrapper(const char *symbol, const char *source, bool in_runtime_library) {
    return in_runtime_library || (source && strstr(source, "/include/c++/")) ||
           (symbol && has_wrapper_name(symbol));
}
