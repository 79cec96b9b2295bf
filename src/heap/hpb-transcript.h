/* All that a user's allocator did in one run. A heap whose settings hold a transcript replays it,
 * so nothing that shows a run ever runs the user's code. */
#pragma once

#include "hpb-lab-events.h"

#include <glib.h>
#include <stdbool.h>

#define HPB_MOST_LINKS 2
#define HPB_MOST_BLAMED 4

/* A line of the user's code. The texts are interned. */
typedef struct {
    const char *file, *function;
    uint32_t line;
} HpbSite;

/* One of its variables. */
typedef struct {
    const char *name; /* interned */
    uint64_t address, size;
} HpbGlobal;

/* A word by which one free block leads to another. */
typedef struct {
    int place, width; /* from the payload, in bytes */
    bool relative;    /* it is a signed distance from its own block's payload */
    int64_t bias;     /* what its value lacks of the other block's payload */
} HpbLinkFormat;

/* How an allocator was seen to lay out its blocks. With no `header`, nothing could be inferred. */
typedef struct {
    int header; /* bytes from a block's start to its payload */
    int width;  /* of the size, which is first */
    uint64_t mask;
    int shift;
    int uncounted; /* what a block has beyond that size */
    int flag;      /* the bit of the header that tells a block in use, or -1 */
    bool flag_means_free;
    bool used_footers;
    int n_links;
    HpbLinkFormat links[HPB_MOST_LINKS];
    bool first_is_next; /* known to be: any second link then leads back */
} HpbLabLayout;

/* What is the same in every run of one build. */
typedef struct {
    const char *file;   /* without its folder; interned */
    const char *prefix; /* of its functions: "mm_" or "my" */
    HpbSupply supply;
    int pointer, align; /* in bytes */
    int64_t limit;
    bool lacks_realloc, lacks_calloc; /* which the driver then makes of malloc and free */
    HpbLabLayout layout;
} HpbLabTraits;

/* Shared by reference, and never changed once made. */
typedef struct HpbTranscript {
    HpbLabTraits traits;
    char *source;    /* a GRefString, in UTF-8; may be NULL */
    GArray *sites;   /* HpbSite; number 0 stands for none */
    GArray *globals; /* HpbGlobal */
    uint64_t base;   /* the real address of the heap's start */

    GArray *calls;   /* HpbCall: all that were asked */
    GArray *replies; /* HpbReply: to the first init, and then to each call that was begun */
    GArray *stores;  /* HpbStore; empty unless they were logged */
    GByteArray *data;

    HpbMishap mishap;                 /* of the last reply */
    uint32_t blamed[HPB_MOST_BLAMED]; /* sites: the line to blame, and then its callers */
    uint32_t beyond;                  /* the first site to write just outside the heap */
    char *output;                     /* the end of what it printed; may be NULL */
    int64_t peak_requested, footprint, nanoseconds;
    uint32_t most_steps; /* basic blocks, in any call that returned */
} HpbTranscript;

/* Returns a transcript in which nothing has been asked, owned by the caller. */
HpbTranscript *hpb_transcript_new(const HpbLabTraits *traits);

/* Adds a reference. */
HpbTranscript *hpb_transcript_ref(HpbTranscript *transcript);

/* Drops a reference; `transcript` may be NULL. */
void hpb_transcript_unref(HpbTranscript *transcript);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbTranscript, hpb_transcript_unref)

/* Returns the number of the last call begun, from 1; the first init is 0. */
static inline guint hpb_transcript_last(const HpbTranscript *transcript) {
    return MAX(transcript->replies->len, 1) - 1;
}

/* Returns the reply to call `number`, which must have been begun. */
static inline const HpbReply *hpb_transcript_reply(const HpbTranscript *transcript, guint number) {
    return &g_array_index(transcript->replies, HpbReply, number);
}

/* Returns the index of that call's first store. */
static inline guint hpb_transcript_first_store(const HpbTranscript *transcript, guint number) {
    return number ? hpb_transcript_reply(transcript, number - 1)->stores_end : 0;
}

/* Returns call `number`. */
static inline HpbCall hpb_transcript_call(const HpbTranscript *transcript, guint number) {
    return number ? g_array_index(transcript->calls, HpbCall, number - 1)
                  : (HpbCall){HPB_CALL_INIT};
}

/* Returns site `number`, or NULL for 0. */
static inline const HpbSite *hpb_transcript_site(const HpbTranscript *transcript, uint32_t number) {
    return number ? &g_array_index(transcript->sites, HpbSite, number) : NULL;
}

/* Returns the variable that holds the real `address`, or NULL. */
const HpbGlobal *hpb_transcript_global(const HpbTranscript *transcript, uint64_t address);

/* Returns the word for a kind of mishap in reports: "clobbered", "crash" and so on. NULL for none.
 */
const char *hpb_mishap_word(HpbMishapKind kind);

/* Returns whether a kind of mishap names a block that it harms. */
static inline bool hpb_mishap_harms_block(HpbMishapKind kind) {
    return kind >= HPB_MISHAP_OVERLAP && kind <= HPB_MISHAP_UNMAPPED;
}

/* Infers the layout from a logged run that allocates blocks and then frees some, none of them
 * neighbours. */
HpbLabLayout hpb_infer_layout(const HpbTranscript *probe);
