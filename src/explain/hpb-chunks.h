/* Words for an allocator's lists, and for the chunks of one that has chunks. */
#pragma once

#include "hpb-message.h"
#include "hpb-survey.h"

/* Returns what a list is called, as in "fast bin 0x20" or "32–63". The caller owns it. */
char *hpb_list_title(HpbVoice voice, HpbListName name);

/* Returns what a chunk is, owned by the caller: the list that holds it, or else its state. */
char *hpb_chunk_role(HpbVoice voice, const HpbSurvey *survey, const HpbBlock *chunk);

/* Returns the survey's lists as `const HpbList *`, in the order in which a request tries them and
 * without the top chunk. The caller owns the array. */
GPtrArray *hpb_bins_in_order(const HpbSurvey *survey);

/* Appends a line for each chunk, with its address and size word. */
void hpb_append_chunks(GString *text, const HpbSurvey *survey, const HpbNames *names);

/* Appends a line for each bin that is not empty. */
void hpb_append_bins(GString *text, const HpbSurvey *survey, const HpbNames *names);
