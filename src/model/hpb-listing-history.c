/* The History panel's rows: each operation and what it returned. A row reads the same wherever the
 * timeline stands, except that a lesson keeps back the results that are still to come. */
#include "hpb-listing-history.h"

#include "hpb-call-text.h"
#include "hpb-lesson.h"
#include "hpb-totals.h"

#include <glib/gi18n.h>

guint hpb_history_gather(HpbListing *self, const HpbTimeline *timeline) {
    const HpbScript *script = hpb_timeline_script(timeline);
    const HpbOp *holes = hpb_given_holes(script);
    guint length = hpb_timeline_length(timeline),
          given = holes ? (guint)(holes - hpb_scenario_ops(script)) : length;
    bool hidden = given < length &&
                  hpb_timeline_outcome(timeline, given).status != HPB_STATUS_ERROR &&
                  !script->settings.header && !script->settings.footer;
    self->holes = hidden ? holes : NULL;
    return length + 1;
}

static char *outcome_text(const HpbListing *self, const HpbMoment *moment, const HpbOp *op,
                          HpbOutcome outcome) {
    if (outcome.status == HPB_STATUS_ERROR)
        return g_strdup(_("error"));
    if (self->holes && hpb_op_allocates(op->kind) && outcome.status == HPB_STATUS_FAILED)
        return g_strdup(_("must wait"));
    if (outcome.kind == HPB_VALUE_UNSET || op->kind == HPB_OP_WRITE || op->kind == HPB_OP_ASSIGN ||
        op->kind == HPB_OP_LINK ||
        (self->holes && outcome.kind == HPB_VALUE_POINTER && !outcome.hole))
        return NULL;
    g_autofree char *value =
        self->holes && outcome.hole
            ? g_strdup_printf(self->holes->whole ? _("partition %u") : _("hole %u"), outcome.hole)
            : hpb_returned_text(moment, (HpbValue){.number = outcome.number, .kind = outcome.kind});
    return g_strconcat("→ ", value, NULL);
}

HpbRowContent hpb_history_row(const HpbListing *self, const HpbTimeline *timeline,
                              const HpbMoment *moment, guint index) {
    HpbRowContent content = {.tone = index > moment->position ? HPB_TONE_FAINT : HPB_TONE_PLAIN,
                             .selection = HPB_NO_SELECTION};
    if (index == 0) {
        content.texts[0] = g_strdup(_("Start"));
        return content;
    }
    const HpbOp op = hpb_script_op(hpb_timeline_script(timeline), index - 1);
    HpbOutcome outcome = hpb_timeline_outcome(timeline, index - 1);
    content.texts[0] = hpb_call_text(&op, moment->names);
    g_autofree char *result = outcome_text(self, moment, &op, outcome);
    if (hpb_lesson_withholds(timeline, moment, index)) {
        content.withheld = result ? (guint)g_utf8_strlen(result, -1) : 0;
        return content;
    }
    content.texts[1] = g_steal_pointer(&result);
    if (outcome.status != HPB_STATUS_OK && index <= moment->position)
        content.tone = outcome.status == HPB_STATUS_ERROR ? HPB_TONE_ERROR : HPB_TONE_WARNING;
    return content;
}
