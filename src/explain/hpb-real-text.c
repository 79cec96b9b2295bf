/* Says what the words and stores of a user's allocator mean. */
#include "hpb-lab-text.h"
#include "hpb-message.h"

#include <glib/gi18n.h>

#define LARGEST_DECIMAL 0xffff

static char *tag_text(const HpbLabLayout *layout, const HpbRealWord *word) {
    bool heads = word->role == HPB_WORD_SIZE;
    if (layout->flag < 0)
        return g_strdup_printf(heads ? _("a header: size %jd") : _("a footer: size %jd"),
                               word->size);
    if (word->in_use)
        return g_strdup_printf(
            heads ? _("a header: size %jd, in use") : _("a footer: size %jd, in use"), word->size);
    return g_strdup_printf(heads ? _("a header: size %jd, free") : _("a footer: size %jd, free"),
                           word->size);
}

static char *link_text(const HpbLabLayout *layout, const HpbRealWord *word) {
    const char *name = !layout->first_is_next ? _("a link")
                       : word->link           ? _("the link to the previous free block")
                                              : _("the link to the next free block");
    if (word->target != HPB_NOWHERE)
        return g_strdup_printf(_("%1$s: address %2$jd"), name, word->target);
    return word->value ? g_strdup_printf(_("%1$s: 0x%2$jx, which leads nowhere"), name, word->value)
                       : g_strdup_printf(_("%s: null"), name);
}

char *hpb_real_word_text(const HpbLabTraits *traits, const HpbRealWord *word) {
    if (!word->written)
        return g_strdup(_("not written by the allocator"));
    if (word->role == HPB_WORD_SIZE || word->role == HPB_WORD_FOOTER)
        return tag_text(&traits->layout, word);
    if (word->role == HPB_WORD_LINK)
        return link_text(&traits->layout, word);
    if (word->target != HPB_NOWHERE)
        return g_strdup_printf(_("a pointer to address %jd"), word->target);
    return g_strdup_printf(word->value > LARGEST_DECIMAL ? "0x%jx" : "%ju", word->value);
}

static char *variable_text(const HpbTranscript *transcript, const HpbStore *store) {
    const HpbGlobal *global = hpb_transcript_global(transcript, (uint64_t)store->address);
    if (!global)
        return g_strdup(_("a variable"));
    uint64_t offset = (uint64_t)store->address - global->address;
    if (global->size == store->size)
        return g_strdup(global->name);
    return g_strdup_printf(_("byte %1$ju of %2$s"), offset, global->name);
}

static char *word_deed(const HpbHeap *heap, const HpbStore *store, guint index) {
    const HpbTranscript *transcript = hpb_heap_settings(heap)->transcript;
    HpbRealWord word = hpb_real_store(heap, index);
    g_autofree char *meaning = hpb_real_word_text(&transcript->traits, &word);
    if (store->kind == HPB_STORE_GLOBAL) {
        g_autofree char *variable = variable_text(transcript, store);
        return g_strdup_printf(_("sets %1$s to %2$s."), variable, meaning);
    }
    if (word.role == HPB_WORD_SIZE || word.role == HPB_WORD_FOOTER)
        return g_strdup_printf(_("writes 0x%1$jx at %2$jd, %3$s."), word.value, word.address,
                               meaning);
    if (word.role != HPB_WORD_LINK && word.target == HPB_NOWHERE)
        /* Translators: a number, and then an address */
        return g_strdup_printf(_("writes %1$s at %2$jd."), meaning, word.address);
    return g_strdup_printf(_("writes at %1$jd %2$s."), word.address, meaning);
}

static char *deed(const HpbHeap *heap, const HpbStore *store, guint index) {
    switch ((HpbStoreKind)store->kind) {
    case HPB_STORE_BYTES:
        return g_strdup_printf(_("writes %1$u bytes at %2$jd."), store->size, store->address);
    case HPB_STORE_COPY:
        return g_strdup_printf(_("copies %1$u bytes from %2$ju to %3$jd."), store->size,
                               store->value, store->address);
    case HPB_STORE_GROW:
        return g_strdup_printf(_("gets %1$u bytes from the system, at %2$jd."), store->size,
                               store->address);
    case HPB_STORE_UNMAP:
        return g_strdup_printf(_("gives the %1$u bytes at %2$jd back to the system."), store->size,
                               store->address);
    case HPB_STORE_WORD:
    case HPB_STORE_GLOBAL:
    case HPB_N_STORE_KINDS:
        break;
    }
    return word_deed(heap, store, index);
}

char *hpb_store_sentence(const HpbHeap *heap, guint index) {
    const HpbTranscript *transcript = hpb_heap_settings(heap)->transcript;
    const HpbStore *store = &g_array_index(transcript->stores, HpbStore, index);
    const HpbSite *site = hpb_transcript_site(transcript, store->site);
    g_autofree char *what = deed(heap, store, index);
    if (!site) /* Translators: %s is a phrase such as "writes 16 bytes at 32." */
        return g_strdup_printf(_("The allocator %s"), what);
    if (site->file != transcript->traits.file)
        return g_strdup_printf(_("Line %1$u of %2$s %3$s"), site->line, site->file, what);
    return g_strdup_printf(_("Line %1$u %2$s"), site->line, what);
}

char *hpb_layout_text(const HpbLabTraits *traits) {
    const HpbLabLayout *layout = &traits->layout;
    if (!layout->header)
        return g_strdup(_("Its layout could not be inferred, so its words are shown raw, and "
                          "whatever is no payload counts as free."));
    GString *text = g_string_new(NULL);
    hpb_say(text,
            layout->used_footers ? _("Blocks have a header of %d bytes, and a footer.")
                                 : _("Blocks have a header of %d bytes."),
            layout->header);
    if (layout->flag >= 0)
        hpb_say(text,
                layout->flag_means_free ? _("Bit %d marks a free one.")
                                        : _("Bit %d marks one in use."),
                layout->flag);
    hpb_say(text, "%s",
            layout->n_links > 1 ? _("Free blocks hold two links.")
            : layout->n_links   ? _("Free blocks hold one link.")
                                : _("No links between free blocks were seen."));
    return g_string_free(text, FALSE);
}
