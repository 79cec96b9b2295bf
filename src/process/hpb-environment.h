/* The variables that bring the preloaded library into a program, and that it takes out again.
 * Nothing here allocates, as it also runs inside the recorded program. */
#pragma once

#include <stddef.h>

/* Returns how many pointers hpb_environment_add() needs room for. `plain` may be NULL. */
size_t hpb_environment_room(char *const *plain, const char *library);

/* Fills `room` with the environment `plain`, changed so that a program loads `library` and
 * attaches `segment`. The result points into `room` and to the strings of `plain`. */
void hpb_environment_add(char **room, char *const *plain, const char *library, int segment);

/* Returns the segment that `environment` names, or -1, and points `library` into it. */
int hpb_environment_read(char *const *environment, const char **library);

/* Undoes hpb_environment_add() in place. */
void hpb_environment_restore(char **environment);
