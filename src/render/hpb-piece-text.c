/* Puts a piece of the heap of a user's allocator into words. */
#include "hpb-lab-text.h"
#include "hpb-pieces.h"

#include <glib/gi18n.h>

static const HpbLabTraits *traits_of(const HpbMoment *moment) {
    return &moment->survey->settings->transcript->traits;
}

static bool is_tag(const HpbPiece *piece) {
    return piece->kind == HPB_PIECE_WORD &&
           (piece->word.role == HPB_WORD_SIZE || piece->word.role == HPB_WORD_FOOTER);
}

/* A block that can hold nothing only marks an end. */
static const char *end_mark_name(const HpbLabLayout *layout, const HpbPiece *piece) {
    if (!is_tag(piece) || piece->block.state != HPB_BLOCK_RESERVED || !piece->word.in_use ||
        piece->word.size > (int64_t)layout->header + layout->width)
        return NULL;
    return !piece->word.size && piece->word.role == HPB_WORD_SIZE ? _("epilogue") : _("prologue");
}

static const char *word_role(const HpbLabLayout *layout, const HpbPiece *piece) {
    if (end_mark_name(layout, piece))
        return end_mark_name(layout, piece);
    if (is_tag(piece))
        return piece->word.role == HPB_WORD_SIZE ? _("header") : _("footer");
    if (piece->word.role == HPB_WORD_LINK)
        return !layout->first_is_next ? C_("word", "link")
               : piece->word.link     ? C_("link", "prev")
                                      : C_("link", "next");
    return piece->word.target != HPB_NOWHERE ? C_("word", "pointer") : "";
}

static const char *stretch_role(const HpbSurvey *survey, const HpbPiece *piece) {
    if (piece->block.state == HPB_BLOCK_NONE)
        return _("past the end");
    if (hpb_real_is_unmapped(survey, &piece->block))
        return _("not mapped");
    if (piece->block.state == HPB_BLOCK_FREE)
        return C_("block", "free");
    return piece->word.role == HPB_WORD_PAYLOAD  ? _("payload")
           : piece->word.role == HPB_WORD_WASTE  ? _("padding")
           : piece->word.role == HPB_WORD_HEADER ? _("header")
                                                 : "";
}

static char *bytes_text(int64_t count) {
    return g_strdup_printf(ngettext("%jd byte", "%jd bytes", count), count);
}

static char *word_content(const HpbLabLayout *layout, const HpbPiece *piece) {
    const HpbRealWord *word = &piece->word;
    if (is_tag(piece) && layout->flag < 0)
        return g_strdup_printf("%jd", word->size);
    if (is_tag(piece))
        return g_strdup_printf("%jd | %s", word->size,
                               word->in_use ? C_("tag", "used") : C_("tag", "free"));
    if (word->target != HPB_NOWHERE)
        return g_strdup_printf("→ %jd", word->target);
    return word->role == HPB_WORD_LINK && !word->value ? g_strdup("null")
                                                       : g_strdup_printf("%#jx", word->value);
}

HpbPieceText hpb_piece_text(const HpbMoment *moment, const HpbPiece *piece) {
    const HpbLabLayout *layout = &traits_of(moment)->layout;
    if (piece->kind == HPB_PIECE_STRETCH)
        return (HpbPieceText){g_strdup(stretch_role(moment->survey, piece)),
                              bytes_text(piece->size), g_strdup("")};
    bool decoded = is_tag(piece) || piece->word.target != HPB_NOWHERE;
    return (HpbPieceText){g_strdup(word_role(layout, piece)), word_content(layout, piece),
                          piece->kind == HPB_PIECE_RUN
                              ? g_strdup_printf("× %jd", piece->size / piece->word.width)
                          : decoded ? g_strdup_printf("%#jx", piece->word.value)
                                    : g_strdup("")};
}

void hpb_piece_text_clear(HpbPieceText *text) {
    g_free(text->role);
    g_free(text->content);
    g_free(text->raw);
}

char *hpb_piece_line(const HpbMoment *moment, const HpbPiece *piece) {
    g_auto(HpbPieceText) text = hpb_piece_text(moment, piece);
    g_autofree char *size = bytes_text(piece->size);
    if (piece->kind == HPB_PIECE_STRETCH)
        return *text.role
                   ? g_strdup_printf(_("%1$s at %2$jd: %3$s"), size, piece->address, text.role)
                   : g_strdup_printf(_("%1$s at %2$jd"), size, piece->address);
    if (piece->kind == HPB_PIECE_RUN)
        return g_strdup_printf(_("%1$s at %2$jd: every word holds %3$s"), size, piece->address,
                               text.content);
    g_autofree char *meaning = hpb_real_word_text(traits_of(moment), &piece->word);
    const char *mark = end_mark_name(&traits_of(moment)->layout, piece);
    if (mark)
        return g_strdup_printf(_("The word at %1$jd (%2$s) holds %3$s, %4$s"), piece->word.address,
                               mark, text.raw, meaning);
    return *text.raw
               ? g_strdup_printf(_("The word at %1$jd holds %2$s, %3$s"), piece->word.address,
                                 text.raw, meaning)
               : g_strdup_printf(_("The word at %1$jd holds %2$s"), piece->word.address, meaning);
}
