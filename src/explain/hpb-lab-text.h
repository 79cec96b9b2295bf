/* Puts what a user's allocator did into words. Every result is translated and owned by the caller.
 */
#pragma once

#include "hpb-real.h"

/* Says what went wrong in the transcript's last call, and in which line. `harmed` names the block
 * that suffered, if one did and has a name. */
char *hpb_mishap_text(const HpbTranscript *transcript, const char *harmed);

/* Says what store `index` of the heap's transcript, which it has just made, does. */
char *hpb_store_sentence(const HpbHeap *heap, guint index);

/* Says what a word is, in a phrase such as "a header: size 32, in use". */
char *hpb_real_word_text(const HpbLabTraits *traits, const HpbRealWord *word);

/* Says how the allocator was seen to lay out its blocks, or that this could not be inferred. */
char *hpb_layout_text(const HpbLabTraits *traits);

/* Returns "Line 12", with the file's name if `site` is in a header. The caller owns it. */
char *hpb_site_text(const HpbTranscript *transcript, const HpbSite *site);
