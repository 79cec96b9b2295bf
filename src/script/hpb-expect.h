/* `expect` statements: parsing, writing and checking them. */
#pragma once

#include "hpb-heap.h"
#include "hpb-scanner.h"

typedef struct HpbExpectation HpbExpectation;

/* Parses what follows the word `expect`. The caller owns the result; NULL means an error. */
HpbExpectation *hpb_expectation_parse(HpbScanner *scanner);

/* Frees `expectation`, which may be NULL. */
void hpb_expectation_free(HpbExpectation *expectation);

/* Returns the statement's text, owned by the caller. */
char *hpb_expectation_text(const HpbExpectation *expectation);

/* Returns whether this is `expect error`. */
bool hpb_expectation_is_error(const HpbExpectation *expectation);

/* Returns NULL if the expectation holds, or else what was expected and what was found, owned by
 * the caller. `last` is the last operation's status. */
char *hpb_expectation_check(const HpbExpectation *expectation, HpbHeap *heap, const HpbNames *names,
                            HpbStatus last);
