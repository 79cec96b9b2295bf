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

/* A block that has nothing between its tags only marks an end. */
static const char *end_mark_name(const HpbSurvey *survey, const HpbPiece *piece) {
    const HpbRealWord *word = &piece->word;
    if (!is_tag(piece) || piece->block.state != HPB_BLOCK_RESERVED || !word->in_use)
        return NULL;
    if (!word->size)
        return word->role == HPB_WORD_SIZE ? _("epilogue") : _("prologue");
    int64_t spare = word->size - survey->settings->header;
    bool has_footer = word->role == HPB_WORD_FOOTER ||
                      hpb_real_word(survey, word->address + word->size - 1).role == HPB_WORD_FOOTER;
    return spare <= (has_footer ? word->width : 0) ? _("prologue") : NULL;
}

static const char *word_role(const HpbSurvey *survey, const HpbPiece *piece) {
    const HpbLabTraits *traits = &survey->settings->transcript->traits;
    if (end_mark_name(survey, piece))
        return end_mark_name(survey, piece);
    if (is_tag(piece))
        return piece->word.role == HPB_WORD_SIZE ? _("header") : _("footer");
    if (piece->word.role == HPB_WORD_LINK)
        return !traits->layout.first_is_next ? C_("word", "link")
               : piece->word.link            ? C_("link", "prev")
                                             : C_("link", "next");
    if (piece->word.target == HPB_NOWHERE)
        return "";
    return piece->word.width == traits->pointer ? C_("word", "pointer") : C_("word", "link");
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
    if (piece->kind == HPB_PIECE_STRETCH && piece->word.role == HPB_WORD_HEADER &&
        piece->address == piece->block.address) /* a copy has put the program's bytes there */
        return (HpbPieceText){g_strdup(_("header")), g_strdup("?"), g_strdup("")};
    if (piece->kind != HPB_PIECE_WORD)
        return (HpbPieceText){g_strdup(piece->kind == HPB_PIECE_ZEROS
                                           ? _("zeros")
                                           : stretch_role(moment->survey, piece)),
                              bytes_text(piece->size), g_strdup("")};
    const HpbLabTraits *traits = traits_of(moment);
    bool decoded = is_tag(piece) || piece->word.target != HPB_NOWHERE;
    return (HpbPieceText){g_strdup(word_role(moment->survey, piece)),
                          word_content(&traits->layout, piece),
                          decoded ? g_strdup_printf("%#jx", piece->word.value) : g_strdup("")};
}

void hpb_piece_text_clear(HpbPieceText *text) {
    g_free(text->role);
    g_free(text->content);
    g_free(text->raw);
}

char *hpb_piece_line(const HpbMoment *moment, const HpbPiece *piece) {
    g_auto(HpbPieceText) text = hpb_piece_text(moment, piece);
    g_autofree char *size = bytes_text(piece->size);
    if (piece->kind != HPB_PIECE_WORD)
        return *text.role
                   ? g_strdup_printf(_("%1$s at %2$jd: %3$s"), size, piece->address, text.role)
                   : g_strdup_printf(_("%1$s at %2$jd"), size, piece->address);
    g_autofree char *meaning = hpb_real_word_text(traits_of(moment), &piece->word);
    const char *mark = end_mark_name(moment->survey, piece);
    if (mark)
        return g_strdup_printf(_("The word at %1$jd (%2$s) holds %3$s, %4$s"), piece->word.address,
                               mark, text.raw, meaning);
    return *text.raw
               ? g_strdup_printf(_("The word at %1$jd holds %2$s, %3$s"), piece->word.address,
                                 text.raw, meaning)
               : g_strdup_printf(_("The word at %1$jd holds %2$s"), piece->word.address, meaning);
}
