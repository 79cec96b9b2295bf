/* The table of names. */
#include "hpb-names.h"

struct HpbNames {
    HpbNamesKind kind;
    GStringChunk *chunk;
    GPtrArray *texts;
    GHashTable *numbers;  /* text, folded for lists -> number + 1 */
    GHashTable *numbered; /* number -> text, made on demand */
    uint32_t last_automatic;
};

HpbNames *hpb_names_new(HpbNamesKind kind) {
    HpbNames *names = g_new0(HpbNames, 1);
    names->kind = kind;
    names->chunk = g_string_chunk_new(1024);
    names->texts = g_ptr_array_new();
    names->numbers = g_hash_table_new(g_str_hash, g_str_equal);
    names->numbered = g_hash_table_new(NULL, NULL);
    hpb_names_add(names, "root");
    if (kind == HPB_NAMES_LISTS) {
        hpb_names_add(names, "L1");
        hpb_names_add(names, "L2");
        hpb_names_add(names, "Free");
    }
    return names;
}

HpbNames *hpb_names_copy(const HpbNames *names) {
    HpbNames *copy = hpb_names_new(names->kind);
    for (guint i = 0; i < names->texts->len; i++)
        hpb_names_add(copy, names->texts->pdata[i]);
    return copy;
}

void hpb_names_free(HpbNames *names) {
    if (!names)
        return;
    g_string_chunk_free(names->chunk);
    g_ptr_array_unref(names->texts);
    g_hash_table_unref(names->numbers);
    g_hash_table_unref(names->numbered);
    g_free(names);
}

HpbNamesKind hpb_names_kind(const HpbNames *names) { return names->kind; }

HpbName hpb_names_find(const HpbNames *names, const char *text) {
    if (g_ascii_strcasecmp(text, "root") == 0)
        text = "root";
    g_autofree char *folded = names->kind == HPB_NAMES_LISTS ? g_utf8_casefold(text, -1) : NULL;
    return GPOINTER_TO_UINT(g_hash_table_lookup(names->numbers, folded ? folded : text)) - 1;
}

HpbName hpb_names_add(HpbNames *names, const char *text) {
    HpbName name = hpb_names_find(names, text);
    if (name != HPB_NAME_NONE)
        return name;
    char *kept = g_string_chunk_insert(names->chunk, text);
    g_ptr_array_add(names->texts, kept);
    if (names->kind == HPB_NAMES_LISTS) {
        g_autofree char *folded = g_utf8_casefold(text, -1);
        kept = g_string_chunk_insert(names->chunk, folded);
    }
    g_hash_table_insert(names->numbers, kept, GUINT_TO_POINTER(names->texts->len));
    return names->texts->len - 1;
}

HpbName hpb_names_add_next(HpbNames *names) {
    char text[16];
    do
        g_snprintf(text, sizeof text, "p%u", ++names->last_automatic);
    while (hpb_names_find(names, text) != HPB_NAME_NONE);
    return hpb_names_add(names, text);
}

const char *hpb_names_text(const HpbNames *names, HpbName name) {
    if (name == HPB_NAME_NULL || name == HPB_NAME_NONE)
        return "null";
    if (name < names->texts->len)
        return names->texts->pdata[name];
    static GMutex mutex; /* a trace is shared by the window and its exports */
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);
    char *text = g_hash_table_lookup(names->numbered, GUINT_TO_POINTER(name));
    if (!text) {
        char made[16];
        g_snprintf(made, sizeof made, "b%u", name - 1);
        text = g_string_chunk_insert(names->chunk, made);
        g_hash_table_insert(names->numbered, GUINT_TO_POINTER(name), text);
    }
    return text;
}
