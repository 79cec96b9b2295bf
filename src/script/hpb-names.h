/* The text of names, which the engine knows only by number. */
#pragma once

#include "hpb-op.h"

#define HPB_MAX_NAME_LENGTH 256

typedef enum {
    HPB_NAMES_EXACT,    /* variables: letter case matters */
    HPB_NAMES_LISTS,    /* the cells engine's lists: it does not */
    HPB_NAMES_NUMBERED, /* a trace's blocks: name n + 1 is "bn" */
} HpbNamesKind;

typedef struct HpbNames HpbNames;

/* Returns a table that holds only the engine's own names. The caller owns it. */
HpbNames *hpb_names_new(HpbNamesKind kind);

/* Returns a copy, owned by the caller. */
HpbNames *hpb_names_copy(const HpbNames *names);

/* Frees `names`, which may be NULL. */
void hpb_names_free(HpbNames *names);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbNames, hpb_names_free)

/* Returns the table's kind. */
HpbNamesKind hpb_names_kind(const HpbNames *names);

/* Returns the number of `text`, or HPB_NAME_NONE. */
HpbName hpb_names_find(const HpbNames *names, const char *text);

/* Returns the number of `text`, adding it if it is new. */
HpbName hpb_names_add(HpbNames *names, const char *text);

/* Adds the next unused of p1, p2, … and returns its number. */
HpbName hpb_names_add_next(HpbNames *names);

/* Returns the text of `name`, owned by the table. */
const char *hpb_names_text(const HpbNames *names, HpbName name);
