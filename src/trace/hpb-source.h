/* A stream of text, read in pieces: unzipped and decoded as needed, and split into lines. */
#pragma once

#include "hpb-text.h"

typedef struct HpbSource HpbSource;

/* Opens `stream` and reads its beginning. `progress` may be NULL. The caller owns the result. */
HpbSource *hpb_source_new(GInputStream *stream, HpbProgress *progress, GError **error);

/* Frees `source`, which may be NULL. */
void hpb_source_free(HpbSource *source);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbSource, hpb_source_free)

/* Returns up to the first mebibyte, owned by the source. Only before anything is read. */
const char *hpb_source_head(const HpbSource *source, gsize *length);

/* Reads all of the source as a scenario's text, owned by the caller. */
char *hpb_source_text(HpbSource *source, GError **error);

/* Returns the next line without its end, which lasts until the next call and may be changed.
 * A line too long for the buffer comes in pieces. Returns NULL at the end or on an error. */
char *hpb_source_line(HpbSource *source, GError **error);

/* Returns the lines that are in the buffer and not yet read, which last until the next is. */
const char *hpb_source_unread(const HpbSource *source, gsize *length);

/* Counts the first of those as read. It is `length` bytes, with its end. */
void hpb_source_pass_line(HpbSource *source, gsize length);

/* Returns the number of the line last returned. */
uint32_t hpb_source_line_number(const HpbSource *source);

/* Returns whether the text stopped in the middle of the line last returned. */
bool hpb_source_was_cut(const HpbSource *source);
