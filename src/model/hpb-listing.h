/* What a panel lists at a timeline's present moment. Once the timeline has moved, a listing must
 * be gathered again before it is read. */
#pragma once

#include "hpb-timeline.h"

#define HPB_ROW_COLUMNS 3

typedef enum {
    HPB_ROWS_HISTORY,
    HPB_ROWS_POINTERS,
    HPB_ROWS_FREE_LIST,
    HPB_ROWS_TOTALS,
    HPB_ROWS_PINS
} HpbRowsKind;
typedef enum { HPB_TONE_PLAIN, HPB_TONE_FAINT, HPB_TONE_WARNING, HPB_TONE_ERROR } HpbTone;

typedef struct {
    char *texts[HPB_ROW_COLUMNS]; /* any may be NULL */
    char *tooltip;                /* or NULL */
    HpbTone tone;
    HpbSelection selection; /* the block or cell that it shows, if that is known at once */
    guint withheld;         /* characters that a lesson keeps back, and that will need room */
} HpbRowContent;

/* Frees the texts of `content`. */
void hpb_row_content_clear(HpbRowContent *content);

/* It starts with a kind, and otherwise as zeros. */
typedef struct {
    HpbRowsKind kind;
    guint count;
    guint n_dangling;   /* of the pointers: so many, at the end of `items`, share the last row */
    GArray *items;      /* HpbBinding, free cells as int64_t, HpbTotal or HpbPin */
    const HpbOp *holes; /* of the history: what gave holes with no addresses, or NULL */
} HpbListing;

/* Gathers what the rows are made from, and counts them. */
void hpb_listing_gather(HpbListing *self, HpbTimeline *timeline);

/* Frees what was gathered. */
void hpb_listing_clear(HpbListing *self);

/* Formats one row. The caller owns its texts. */
HpbRowContent hpb_listing_row(const HpbListing *self, HpbTimeline *timeline, guint index);

/* Returns what clicking a row selects. */
HpbSelection hpb_listing_selection(const HpbListing *self, HpbTimeline *timeline, guint index);

/* Returns a column's translated heading, or NULL if it has none. Not owned. */
const char *hpb_listing_heading(const HpbListing *self, HpbTimeline *timeline, int column);

/* Returns the row of the timeline's position or of `selection`, or G_MAXUINT. */
guint hpb_listing_current(const HpbListing *self, HpbTimeline *timeline, HpbSelection selection);
