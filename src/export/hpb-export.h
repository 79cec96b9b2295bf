/* Everything that a run can be exported as, for the window and the command line alike. */
#pragma once

#include "hpb-layout.h"
#include "hpb-pages.h"
#include "hpb-series.h"

typedef enum {
    HPB_EXPORT_MOMENT, /* one picture, or a table */
    HPB_EXPORT_SERIES, /* numbered pictures, one PDF report, or a web page */
    HPB_EXPORT_SLIDES,
} HpbExportKind;

/* What a moment's picture or table is of. */
typedef enum {
    HPB_SUBJECT_HEAP,
    HPB_SUBJECT_TIME,
    HPB_SUBJECT_HOLES,
    HPB_SUBJECT_LEAKS,
    HPB_SUBJECT_PINS,
    HPB_SUBJECT_ANSWER, /* of the operations from `from` to `to`, whatever the kind */
    HPB_SUBJECT_LIFETIMES,
    HPB_SUBJECT_CALLERS,
} HpbSubject;

typedef struct {
    HpbExportKind kind;
    HpbSubject subject;
    guint from, to; /* positions; a moment is `to` */
    guint step;     /* of a moment */
    bool steps;     /* a series has a picture for every step */
    bool words;     /* a table lists words, not blocks */
    HpbTheme theme;
    double scale;
    HpbView view;
    HpbProgress *progress; /* may be NULL */
} HpbExport;

/* Returns the request for a light picture of the end state. */
HpbExport hpb_export_default(void);

/* Writes `file`, or files numbered after it, in the format of its ending. Each is written
 * atomically. Moves `timeline`. */
bool hpb_export(HpbTimeline *timeline, const HpbExport *request, GFile *file, GError **error);

/* Returns the picture that `request` asks of the timeline's present moment; of the answer, the page
 * that holds it. The caller owns it. */
HpbScene *hpb_export_scene(HpbTimeline *timeline, const HpbExport *request);

/* Returns a report or slides as pages owned by the caller, or NULL on an error. */
HpbPages *hpb_export_pages(HpbTimeline *timeline, const HpbExport *request, GError **error);

/* Adds the operation that ends at `position` under `heading`, with its picture and its steps. The
 * pages began at position `from`. */
void hpb_pages_add_operation(HpbPages *pages, HpbTimeline *timeline, guint position, guint from,
                             const char *heading, const HpbView *view);
