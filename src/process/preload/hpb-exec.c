/* The exec functions, which carry the recording into the program that the process becomes. The C
 * library's own call each other directly, so each needs its stand-in. */
#include "hpb-environment.h"
#include "hpb-preload.h"

#include <stdarg.h>
#include <string.h>

typedef enum { BY_PATH, BY_SEARCH, BY_DESCRIPTOR, BY_FOLDER } Way;

typedef struct {
    Way way;
    const char *path;
    char *const *arguments;
    int descriptor, flags;
} Exec;

static struct {
    __typeof__(execve) *execve, *execvpe;
    __typeof__(fexecve) *fexecve;
    __typeof__(execveat) *execveat;
} next;

void hpb_exec_prepare(void) {
    if (next.execveat)
        return;
    HPB_FIND_NEXT(next, execve);
    HPB_FIND_NEXT(next, execvpe);
    HPB_FIND_NEXT(next, fexecve);
    HPB_FIND_NEXT(next, execveat);
}

static int pass_on(const Exec *exec, char *const *environment) {
    hpb_exec_prepare();
    switch (exec->way) {
    case BY_PATH:
        return next.execve(exec->path, exec->arguments, environment);
    case BY_SEARCH:
        return next.execvpe(exec->path, exec->arguments, environment);
    case BY_DESCRIPTOR:
        return next.fexecve(exec->descriptor, exec->arguments, environment);
    case BY_FOLDER:
        return next.execveat(exec->descriptor, exec->path, exec->arguments, environment,
                             exec->flags);
    }
    return -1;
}

static int become(Exec exec, char *const *environment) {
    HpbRing *ring = hpb_channel_ring();
    const char *library, *unused;
    int segment;
    if (!ring || !hpb_channel_describe(&library, &segment))
        return pass_on(&exec, environment);
    const char *name = exec.path && *exec.path ? exec.path : exec.arguments ? *exec.arguments : "";
    *stpncpy(ring->exec_name, name ? name : "", sizeof ring->exec_name - 1) = '\0';
    char *room[hpb_environment_room(environment, library)];
    hpb_environment_add(room, environment, library, segment);
    /* A program may pass on the environment that the kernel gave it, with our variables. */
    bool has_ours = hpb_environment_read(environment, &unused) == segment;
    ring->execs++;
    int result = pass_on(&exec, has_ours ? environment : room);
    ring->execs--;
    return result;
}

/* Takes the arguments from `first` to a null pointer, and then the environment if one follows. */
static int become_listed(Exec exec, const char *first, va_list rest, bool has_environment) {
    size_t count = 0;
    va_list copy;
    va_copy(copy, rest);
    for (const char *argument = first; argument; argument = va_arg(copy, const char *))
        count++;
    va_end(copy);
    char *arguments[count + 1];
    arguments[0] = (char *)first;
    for (size_t i = 1; i <= count; i++)
        arguments[i] = va_arg(rest, char *);
    exec.arguments = arguments;
    return become(exec, has_environment ? va_arg(rest, char *const *) : environ);
}

HPB_EXPORT int execve(const char *path, char *const arguments[], char *const environment[]) {
    return become((Exec){BY_PATH, path, arguments}, environment);
}

HPB_EXPORT int execv(const char *path, char *const arguments[]) {
    return become((Exec){BY_PATH, path, arguments}, environ);
}

HPB_EXPORT int execvpe(const char *name, char *const arguments[], char *const environment[]) {
    return become((Exec){BY_SEARCH, name, arguments}, environment);
}

HPB_EXPORT int execvp(const char *name, char *const arguments[]) {
    return become((Exec){BY_SEARCH, name, arguments}, environ);
}

HPB_EXPORT int fexecve(int descriptor, char *const arguments[], char *const environment[]) {
    return become((Exec){BY_DESCRIPTOR, NULL, arguments, descriptor}, environment);
}

HPB_EXPORT int execveat(int folder, const char *path, char *const arguments[],
                        char *const environment[], int flags) {
    return become((Exec){BY_FOLDER, path, arguments, folder, flags}, environment);
}

HPB_EXPORT int execl(const char *path, const char *first, ...) {
    va_list rest;
    va_start(rest, first);
    int result = become_listed((Exec){BY_PATH, path}, first, rest, false);
    va_end(rest);
    return result;
}

HPB_EXPORT int execle(const char *path, const char *first, ...) {
    va_list rest;
    va_start(rest, first);
    int result = become_listed((Exec){BY_PATH, path}, first, rest, true);
    va_end(rest);
    return result;
}

HPB_EXPORT int execlp(const char *name, const char *first, ...) {
    va_list rest;
    va_start(rest, first);
    int result = become_listed((Exec){BY_SEARCH, name}, first, rest, false);
    va_end(rest);
    return result;
}
