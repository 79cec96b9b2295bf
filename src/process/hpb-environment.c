/* Adds and removes the recorder's variables. HEAPBOARD_RECORDER is "SEGMENT:LIBRARY", and
 * LD_PRELOAD is the library, followed by a colon and the old value if there was one. */
#include "hpb-environment.h"

#include <stdbool.h>
#include <string.h>

#define RECORDER "HEAPBOARD_RECORDER="
#define PRELOAD "LD_PRELOAD="
#define DIGITS 10

static size_t length_of(char *const *environment) {
    size_t length = 0;
    while (environment && environment[length])
        length++;
    return length;
}

/* Returns the place of a variable's last entry, which is the one the loader heeds, or -1. */
static ptrdiff_t find(char *const *environment, const char *prefix) {
    ptrdiff_t at = (ptrdiff_t)length_of(environment) - 1;
    while (at >= 0 && strncmp(environment[at], prefix, strlen(prefix)) != 0)
        at--;
    return at;
}

size_t hpb_environment_room(char *const *plain, const char *library) {
    ptrdiff_t old = find(plain, PRELOAD);
    size_t text = sizeof RECORDER + DIGITS + sizeof PRELOAD + 2 * (strlen(library) + 1) +
                  (old < 0 ? 0 : strlen(plain[old]));
    return length_of(plain) + 3 + text / sizeof(char *) + 1;
}

void hpb_environment_add(char **room, char *const *plain, const char *library, int segment) {
    size_t length = length_of(plain);
    ptrdiff_t old = find(plain, PRELOAD);
    char *text = (char *)(room + length + 3);
    for (size_t i = 0; i < length; i++)
        room[i] = plain[i];
    room[old < 0 ? length++ : (size_t)old] = text;
    text = stpcpy(stpcpy(text, PRELOAD), library);
    if (old >= 0)
        text = stpcpy(stpcpy(text, ":"), plain[old] + strlen(PRELOAD));
    room[length++] = ++text;
    room[length] = NULL;
    text = stpcpy(text, RECORDER);
    for (int i = DIGITS - 1; i >= 0; i--, segment /= 10)
        text[i] = (char)('0' + segment % 10);
    stpcpy(stpcpy(text + DIGITS, ":"), library);
}

int hpb_environment_read(char *const *environment, const char **library) {
    ptrdiff_t at = find(environment, RECORDER);
    const char *value = at < 0 ? "" : environment[at] + strlen(RECORDER);
    unsigned segment = 0;
    if (strspn(value, "0123456789") != DIGITS || value[DIGITS] != ':')
        return -1;
    for (int i = 0; i < DIGITS; i++)
        segment = segment * 10 + (unsigned)(value[i] - '0');
    *library = value + DIGITS + 1;
    return (int)segment;
}

static void remove_entry(char **entry) {
    for (; *entry; entry++)
        entry[0] = entry[1];
}

void hpb_environment_restore(char **environment) {
    const char *library = NULL;
    if (hpb_environment_read(environment, &library) < 0)
        return;
    remove_entry(environment + find(environment, RECORDER));
    ptrdiff_t at = find(environment, PRELOAD);
    size_t length = strlen(library);
    char *value = at < 0 ? NULL : environment[at] + strlen(PRELOAD);
    if (!value || strncmp(value, library, length) != 0)
        return;
    if (!value[length]) {
        remove_entry(environment + at);
    } else if (value[length] == ':') {
        /* The zeros keep the tail from showing in /proc/PID/environ. */
        size_t rest = strlen(value + length + 1);
        memmove(value, value + length + 1, rest);
        memset(value + rest, 0, length + 1);
    }
}
