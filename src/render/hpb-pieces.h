/* The heap of a user's allocator as a list of pieces: each word that matters, and the stretches
 * between them. */
#pragma once

#include "hpb-damage.h"

typedef enum {
    HPB_PIECE_WORD,
    HPB_PIECE_ZEROS,   /* several words */
    HPB_PIECE_STRETCH, /* payload, padding, or bytes whose contents do not matter */
} HpbPieceKind;

typedef struct {
    HpbPieceKind kind;
    int64_t address, size;
    HpbBlock block;   /* as hpb_real_block() gives it */
    HpbRealWord word; /* the first; of a stretch, only its role counts */
    bool loose; /* it is read from the store that wrote it, and is no tag or link of `block` */
    bool harmed;
} HpbPiece;

/* Returns the HpbPiece that tile the blocks from the one at `from` up to `to`, owned by the caller;
 * or NULL if they are more than `most`. Past all memory, they end with the last that matters. */
GArray *hpb_pieces(const HpbMoment *moment, int64_t from, int64_t to, guint most);

/* Returns the piece that holds `address`, which is not negative. */
HpbPiece hpb_piece_at(const HpbMoment *moment, int64_t address);

/* Returns how many of the transcript's stores have been made. */
guint hpb_stores_made(const HpbMoment *moment);

/* Returns the store that this step makes, or NULL. */
const HpbStore *hpb_step_store(const HpbMoment *moment);

/* Returns the bytes of the heap that it concerns, which may lie past the end; or size 0. */
HpbSpan hpb_step_span(const HpbMoment *moment);

/* A piece in three short texts, translated. Any may be empty. */
typedef struct {
    char *role;    /* "header" */
    char *content; /* "24 | used" */
    char *raw;     /* "0x19" */
} HpbPieceText;

/* Returns the texts of a piece, which the caller clears. */
HpbPieceText hpb_piece_text(const HpbMoment *moment, const HpbPiece *piece);

/* Frees the texts. */
void hpb_piece_text_clear(HpbPieceText *text);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HpbPieceText, hpb_piece_text_clear)

/* Returns what a piece is in a line of a tooltip, owned by the caller. */
char *hpb_piece_line(const HpbMoment *moment, const HpbPiece *piece);
