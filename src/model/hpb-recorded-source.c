/* A log's real addresses as a source of surveys. Every call in it succeeded, in one step. */
#include "hpb-recorded.h"
#include "hpb-survey-source.h"

#include <glib/gi18n.h>

#define BLOCKS_SAMPLED 20000000 /* in all samples together, and 8 more for each operation */
#define BLOCKS_A_MICROSECOND 4  /* roughly, in a seek */

typedef struct {
    HpbSurveySource source;
    HpbRecorded *recorded;
} Recorded;

typedef struct {
    HpbReplay replay;
    HpbLiveBlocks *live; /* NULL before the first seek */
} Replay;

/* A sample walks over all live blocks, so a run with very many of them gets fewer samples. */
static bool recorded_run(HpbSurveySource *source, HpbProgress *progress) {
    const HpbRecorded *recorded = ((Recorded *)source)->recorded = hpb_recorded_new(source->script);
    g_autoptr(HpbLiveBlocks) live = hpb_live_blocks_new(recorded);
    guint length =
        MIN(source->script->ops->len, progress && progress->limit ? progress->limit : G_MAXUINT);
    guint affordable = (BLOCKS_SAMPLED + length * 8) / MAX(hpb_recorded_most_blocks(recorded), 1),
          stride = length / CLAMP(affordable, 10, HPB_MOST_SAMPLES) + 1;
    source->length = length;
    source->seek_time = hpb_recorded_most_blocks(recorded) / BLOCKS_A_MICROSECOND;
    for (guint position = 0;; position = MIN(position + stride, length)) {
        hpb_live_blocks_seek(live, position);
        hpb_survey_source_sample(source, position, hpb_live_blocks_metrics(live));
        if (position == length)
            return true;
        if (!hpb_progress_note(progress, position, length, NULL))
            return false;
    }
}

static void recorded_clear(HpbSurveySource *source) {
    hpb_recorded_free(((Recorded *)source)->recorded);
}

static HpbMetrics recorded_measure(const HpbScript *script, const HpbSettings *settings) {
    g_autoptr(HpbRecorded) recorded = hpb_recorded_new(script);
    g_autoptr(HpbLiveBlocks) live = hpb_live_blocks_new(recorded);
    hpb_live_blocks_seek(live, script->ops->len);
    return hpb_live_blocks_metrics(live);
}

static HpbOutcome recorded_outcome(const HpbSurveySource *source, guint index) {
    uint64_t address = g_array_index(source->script->recording->addresses, uint64_t, index);
    return (HpbOutcome){HPB_STATUS_OK, address ? HPB_VALUE_POINTER : HPB_VALUE_UNSET,
                        (int64_t)address};
}

/* The result holds real addresses, and the step those of the survey. */
static void recorded_seek(const HpbSurveySource *source, HpbReplay *replay, guint step,
                          HpbSnapshot *snapshot) {
    const HpbRecorded *recorded = ((const Recorded *)source)->recorded;
    Replay *own = (Replay *)replay;
    HpbMoment *moment = &snapshot->moment;
    own->live = own->live ? own->live : hpb_live_blocks_new(recorded);
    replay->position = moment->position;
    hpb_live_blocks_seek(own->live, moment->position);
    snapshot->survey = hpb_live_blocks_survey(own->live, &moment->metrics);
    if (!moment->op)
        return;
    moment->n_steps = 1;
    bool frees = moment->op->kind == HPB_OP_FREE;
    guint maker = frees ? hpb_live_blocks_last_ended(own->live) : moment->position - 1;
    if (maker == G_MAXUINT)
        return; /* a free of null */
    HpbSpan span = hpb_recorded_span(recorded, maker);
    moment->step.address = span.address;
    moment->step.size = span.size;
    moment->result.block = recorded_outcome(source, maker).number;
    moment->result.request = hpb_script_op(source->script, maker).value;
    moment->result.size = MAX(moment->result.request, 1);
    if (!frees)
        moment->result.value =
            (HpbValue){.number = moment->result.block, .kind = HPB_VALUE_POINTER};
}

static void recorded_clear_replay(HpbReplay *replay) {
    hpb_live_blocks_free(((Replay *)replay)->live);
}

const HpbSurveySourceClass hpb_recorded_source = {
    .name = "recorded",
    .label = N_("As recorded"),
    .size = sizeof(Recorded),
    .replay_size = sizeof(Replay),
    .run = recorded_run,
    .clear = recorded_clear,
    .measure = recorded_measure,
    .outcome = recorded_outcome,
    .seek = recorded_seek,
    .clear_replay = recorded_clear_replay,
};
