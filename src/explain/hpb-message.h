/* Puts what the engine reports into words. Every result is translated and owned by the caller. */
#pragma once

#include "hpb-algorithm.h"
#include "hpb-conflicts.h"
#include "hpb-heap.h"
#include "hpb-names.h"
#include "hpb-template.h"
#include "hpb-text.h"

/* Returns the voice for `heap` as it stands. */
static inline HpbVoice hpb_voice(const HpbHeap *heap, const HpbNames *names) {
    return (HpbVoice){hpb_heap_settings(heap), names, heap};
}

/* Returns whether places are to be told as numbered holes, and never as addresses. */
static inline bool hpb_voice_in_holes(HpbVoice voice) {
    return voice.heap && hpb_heap_hides_addresses(voice.heap);
}

/* Gives a value as people see it: a pointer in their units, or as its hole. */
char *hpb_shown_value(HpbVoice voice, HpbValue value);

/* Says what an operation did, why it failed, or what was wrong with it. */
char *hpb_result_message(HpbVoice voice, const HpbOp *op, const HpbResult *result);

/* Says why an operation failed or was an error, or what it warns of. NULL if there is no cause. */
char *hpb_cause_message(HpbVoice voice, const HpbOp *op, const HpbResult *result);

/* Says why a heap refuses every operation of some kind; see hpb_heap_refusal(). Not owned. */
const char *hpb_refusal_message(HpbCause cause);

/* Says in one sentence what happened at a step other than the last. */
char *hpb_step_sentence(HpbVoice voice, const HpbStep *step);

/* Says what a setting means. Not owned. */
const char *hpb_setting_meaning(HpbSetting setting);

/* Returns whether a setting has any bearing on a machine with `settings`. */
bool hpb_setting_applies(const HpbSettings *settings, HpbSetting setting);

/* Returns the name of a word that a setting takes: translated for fits and collectors. */
const char *hpb_choice_label(HpbSetting setting, int64_t value);

/* Returns the name of a policy that needs no heading, such as "Best fit" or "LIFO order"; or NULL
 * if `setting` is no policy. */
const char *hpb_policy_title(HpbSetting setting, int64_t value);

/* Appends the rule that a change of `setting` has brought into force in `s`. */
void hpb_say_change(GString *text, const HpbSettings *s, HpbSetting setting);

/* States the rules in force, in up to three paragraphs. */
char *hpb_rules_text(const HpbSettings *s);

/* Lists the statements that `heap` can run. */
char *hpb_help_text(const HpbHeap *heap);

/* Chooses the singular or plural for a 64-bit count. */
#define HPB_PLURAL(one, many, count) ngettext(one, many, (unsigned long)(count))
