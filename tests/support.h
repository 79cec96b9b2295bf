/* What the C tests share: seeded settings and statements, and a heap's whole state as text. */
#pragma once

#include "hpb-model.h"

/* Returns a number from 0 to `count` - 1. */
int pick(GRand *random, int count);

/* Returns any workable settings for blocks, on a small heap. */
HpbSettings random_settings(GRand *random);

/* Returns a statement that suits `settings`, and is now and then an error. The caller owns it. */
char *random_statement(GRand *random, const HpbSettings *settings);

/* Returns a scenario of `count` such statements on `machine`, owned by the caller. */
char *random_scenario(GRand *random, const HpbMachine *machine, int count);

/* Returns everything that can be seen of a heap, but for its counters. The caller owns it. */
char *digest(const HpbHeap *heap, const HpbNames *names);

/* Parses one statement, which must be an operation, and applies it. */
HpbResult apply_text(HpbHeap *heap, HpbNames *names, const char *text, HpbObserver *observer);

/* Returns names for a heap with `settings`, owned by the caller. */
HpbNames *names_for(const HpbSettings *settings);

/* Runs the main loop until the model's run has finished. */
void wait_for(HpbModel *model);

/* Returns a file in the test's own folder, owned by the caller. */
GFile *scratch_file(const char *name);

/* Starts GTest with folders of its own for user data. */
void init_tests(int *argc, char ***argv);
