/* The worked answer to a problem: the heaps that a book would print, for one run or for several
 * variants of it. The figure and the table are both made from it. */
#pragma once

#include "hpb-timeline.h"

#define HPB_ANSWER_MOST_OPERATIONS 2000
#define HPB_ANSWER_MOST_BLOCKS 500

/* What the course asks for. */
typedef enum {
    HPB_ANSWER_LISTS,
    HPB_ANSWER_HOLES,
    HPB_ANSWER_BUDDY,
    HPB_ANSWER_TAGS,
    HPB_ANSWER_COLLECTION,
    HPB_ANSWER_CELLS,
} HpbAnswerKind;

typedef enum {
    HPB_STAGE_START,  /* before the first operation of the run */
    HPB_STAGE_BEFORE, /* before the next stage, after operations that have none */
    HPB_STAGE_AFTER,  /* after `op` */
    HPB_STAGE_END,    /* after operations that have no stage of their own */
} HpbStageKind;

/* The heap at one position, without its words. */
typedef struct {
    HpbStageKind kind;
    guint position;
    const HpbOp *op; /* only after an operation, with its result */
    HpbOp own_op;    /* which that points to */
    HpbResult result;
    HpbSettings settings;
    HpbSurvey *survey; /* has no heap */
    HpbLabel *labels;  /* for each of the survey's blocks */
    GArray *holes;     /* HpbSpan; empty unless people see holes in place of addresses */
    GArray *reached;   /* HpbBlockId, in the order of the last collection */
    GArray *cells;     /* HpbCell, from cell 1 */
    GArray *heads;     /* HpbBinding for each list of cells */
} HpbStage;

/* One variant's part of an answer. */
typedef struct {
    char *title, *key; /* for people, and for every locale; NULL where nothing is varied */
    HpbScript *script;
    GPtrArray *stages; /* HpbStage; there is at least one */
} HpbWorking;

typedef struct {
    HpbAnswerKind kind;
    guint n_workings;
    HpbWorking workings[];
} HpbAnswer;

/* A run to be answered, with the title and key of its working. */
typedef struct {
    const HpbTimeline *timeline;
    const char *title, *key;
} HpbAnswerRun;

/* The operations that end at positions `from` to `to`, on a heap of at most so many blocks. */
typedef struct {
    guint from, to, most_blocks;
} HpbAnswerRange;

/* Works through `count` runs, at least one, without moving their timelines. Returns the answer,
 * owned by the caller, or NULL if it passes a limit. */
HpbAnswer *hpb_answer_new(const HpbAnswerRun *runs, guint count, HpbAnswerRange range,
                          GError **error);

/* Frees `answer`, which may be NULL. */
void hpb_answer_free(HpbAnswer *answer);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbAnswer, hpb_answer_free)

/* Returns the kind of problem that a run is. */
HpbAnswerKind hpb_answer_kind(const HpbTimeline *timeline);

/* Returns whether the answer tells more of a run than one drawing does: it has operations, and
 * neither pointers between blocks nor a separate stack, which the strips leave out. */
bool hpb_answer_suits(const HpbTimeline *timeline);

/* Returns the block that a stage's operation handed out, or that now holds what it freed; or
 * NULL. */
const HpbBlock *hpb_stage_block(const HpbStage *stage);

/* Returns the label or name of a block of `stage`, or an empty text. The caller owns it. */
char *hpb_stage_block_name(const HpbStage *stage, const HpbNames *names, const HpbBlock *block);

/* Returns a stage's operation as this kind of problem words it, or else when the stage is. The
 * caller owns it. */
char *hpb_stage_request(const HpbStage *stage, const HpbNames *names, HpbAnswerKind kind);

/* Returns a few translated words if a stage's operation did not succeed, or NULL. Not owned. */
const char *hpb_stage_failure(const HpbStage *stage);
