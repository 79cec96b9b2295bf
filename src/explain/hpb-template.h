/* Puts sentences together, and fills in those whose variable parts are named in braces. */
#pragma once

#include "hpb-numbers.h"

/* Embed this as the first member of a struct of your own. */
typedef struct HpbFiller HpbFiller;
struct HpbFiller {
    /* Appends what `{name}` stands for, or returns false if it knows no such name. */
    bool (*append)(const HpbFiller *self, const char *name, GString *text);
};

/* Returns `template` with each name filled in, owned by the caller. What is filled in is not read
 * again, and an unknown name stays as it is. */
char *hpb_template_fill(const char *template, const HpbFiller *filler);

typedef struct {
    const char *name;
    int64_t value;
    HpbMeasure measure;
} HpbNamedNumber;

/* Appends the one of `numbers`, which end in one with no name, that is called `name`; or returns
 * false. It is written as by hpb_number(), but an address as its hole if the heap hides them. */
bool hpb_append_named(GString *text, const HpbNamedNumber *numbers, const char *name,
                      HpbVoice voice);

/* Returns the translation of `wording`, in the form for `count`. Not owned. */
const char *hpb_translate(HpbWording wording, int64_t count);

/* Appends a sentence to `text`, after a space if it is not the first. */
void hpb_say(GString *text, const char *format, ...) G_GNUC_PRINTF(2, 3);
