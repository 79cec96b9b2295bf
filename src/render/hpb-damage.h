/* Where a user's allocator has gone wrong, and how a drawing says so. */
#pragma once

#include "hpb-drawing.h"
#include "hpb-real.h"

/* Any span may reach past the heap's end, and has size 0 if there is nothing to show. */
typedef struct {
    HpbMishapKind kind;
    HpbSpan harmed;   /* the word or bytes that are wrong */
    HpbSpan returned; /* the payload that the call returned */
    HpbSpan written;  /* all that a store wrote, if it harmed only a part */
} HpbDamage;

/* Returns the fault at which a survey's heap has stopped. Any other survey's is all zeros. */
HpbDamage hpb_damage_of(const HpbSurvey *survey);

/* Returns a few words to flag the harmed bytes with, owned by the caller. */
char *hpb_damage_label(const HpbSurvey *survey, const HpbDamage *damage);

/* Returns the fault at which the heap has stopped in a sentence, owned by the caller. */
char *hpb_damage_sentence(const HpbMoment *moment);

/* Writes that sentence under what is there, if there is a fault. */
void hpb_draw_damage_sentence(const HpbDrawing *drawing);

/* Returns whether a span has a byte of [from, to). */
static inline bool hpb_span_meets(HpbSpan span, int64_t from, int64_t to) {
    return span.size > 0 && span.address < to && from < span.address + span.size;
}
