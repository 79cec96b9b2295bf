/* One plain sentence, with the real numbers, for each step of an operation. */
#include "hpb-lab-text.h"
#include "hpb-message.h"

#include "hpb-wordings.h"

#include <glib/gi18n.h>

typedef struct {
    HpbFiller filler;
    HpbVoice voice;
    const HpbStep *step;
} StepFiller;

/* "10 requested + 6 padding + 4 header" */
static void append_terms(GString *text, HpbVoice voice, int64_t request) {
    const HpbSettings *s = voice.settings;
    int64_t padding = hpb_settings_sum(s, request) - hpb_settings_used_tags(s) - request;
    g_string_append_printf(text, _("%s requested"), hpb_units(voice.names, request).text);
    if (padding > 0)
        g_string_append_printf(text, _(" + %s padding"), hpb_units(voice.names, padding).text);
    if (s->header)
        g_string_append_printf(text, _(" + %s header"),
                               hpb_units(voice.names, s->header - s->borrowed).text);
    if (hpb_settings_used_footer(s))
        g_string_append_printf(text, _(" + %s footer"), hpb_units(voice.names, s->footer).text);
}

/* The terms and their sum, unless the request is the only term. */
static void append_reckoning(GString *text, HpbVoice voice, int64_t request) {
    int64_t sum = hpb_settings_sum(voice.settings, request);
    g_autoptr(GString) terms = g_string_new(NULL);
    append_terms(terms, voice, request);
    if (sum == request)
        g_string_append_printf(text, _("The request is for %s"), hpb_units(voice.names, sum).text);
    else
        /* Translators: "10 requested + 4 header makes 14". */
        g_string_append_printf(text, _("%s makes %s"), terms->str,
                               hpb_units(voice.names, sum).text);
}

/* The size of a block is given in the machine's own measure, unless its name says "whole". */
static bool append_number(GString *text, HpbVoice voice, const HpbStep *step, const char *name) {
    const HpbSettings *s = voice.settings;
    int64_t shown = hpb_settings_shown_size(s, step->size);
    const HpbNamedNumber numbers[] = {
        {"address", step->address, HPB_MEASURE_ADDRESS},
        {"last", step->address + step->size - 1, HPB_MEASURE_ADDRESS},
        {"from", step->from, HPB_MEASURE_ADDRESS},
        {"to", step->to, HPB_MEASURE_ADDRESS},
        {"seam", step->seam, HPB_MEASURE_ADDRESS},
        {"leader.address", step->leader.address, HPB_MEASURE_ADDRESS},
        {"remainder.address", step->remainder.address, HPB_MEASURE_ADDRESS},
        {"size", shown, HPB_MEASURE_BLOCK},
        {"whole_size", step->size, HPB_MEASURE_BLOCK},
        {"tags", step->size - shown},
        {"need", hpb_settings_shown_size(s, step->need), HPB_MEASURE_BLOCK},
        {"whole_need", step->need, HPB_MEASURE_BLOCK},
        {"largest", hpb_settings_shown_size(s, step->largest), HPB_MEASURE_BLOCK},
        {"leader.size", hpb_settings_shown_size(s, step->leader.size), HPB_MEASURE_BLOCK},
        {"remainder.size", hpb_settings_shown_size(s, step->remainder.size), HPB_MEASURE_BLOCK},
        {"request", step->request},
        {"sum", hpb_settings_sum(s, step->request)},
        {"units", step->units, step->kind == HPB_STEP_CARRY ? HPB_MEASURE_SIZE : HPB_MEASURE_BLOCK},
        {"count", step->count, HPB_MEASURE_COUNT},
        {"old_count", step->old_count, HPB_MEASURE_COUNT},
        {"key", step->key, HPB_MEASURE_COUNT},
        {"sought", step->sought, HPB_MEASURE_COUNT},
        {"operation", step->operation, HPB_MEASURE_COUNT},
        {"cut.operation", step->cut.operation, HPB_MEASURE_COUNT},
        {0},
    };
    return hpb_append_named(text, numbers, name, voice);
}

static char *holder_text(const HpbNames *names, HpbWordName word) {
    return word.name == HPB_NAME_NONE ? hpb_label_text(names, word.holder)
                                      : g_strdup(hpb_names_text(names, word.name));
}

/* Returns what a name that stands for words is, owned by the caller, or NULL. */
static char *text_of(HpbVoice voice, const HpbStep *step, const char *name) {
    const HpbNames *names = voice.names;
    if (g_str_equal(name, "name"))
        return g_strdup(step->name == HPB_NAME_PINNED ? _("The operation")
                                                      : hpb_names_text(names, step->name));
    if (g_str_equal(name, "block")) /* a trace's blocks have no labels */
        return step->label.ordinal
                   ? hpb_label_text(names, step->label)
                   : g_strconcat("@", hpb_number(voice, HPB_MEASURE_ADDRESS, step->address).text,
                                 NULL);
    if (g_str_equal(name, "word"))
        return hpb_word_name_text(names, step->word);
    if (g_str_equal(name, "holder"))
        return holder_text(names, step->word);
    if (g_str_equal(name, "cut.holder"))
        return holder_text(names, step->cut.word);
    return g_str_equal(name, "cut.target") ? hpb_label_text(names, step->cut.target) : NULL;
}

static bool append_field(const HpbFiller *filler, const char *name, GString *text) {
    const StepFiller *self = (const StepFiller *)filler;
    g_autofree char *words = text_of(self->voice, self->step, name);
    if (words)
        g_string_append(text, words);
    else if (g_str_equal(name, "terms"))
        append_terms(text, self->voice, self->step->request);
    else if (g_str_equal(name, "reckoning"))
        append_reckoning(text, self->voice, self->step->request);
    else
        return append_number(text, self->voice, self->step, name);
    return true;
}

char *hpb_step_sentence(HpbVoice voice, const HpbStep *step) {
    if (step->kind == HPB_STEP_STORE)
        return hpb_store_sentence(voice.heap, (guint)step->key);
    HpbWording wording = hpb_step_wording(voice, step);
    return hpb_template_fill(hpb_translate(wording, step->count),
                             &(StepFiller){{append_field}, voice, step}.filler);
}
