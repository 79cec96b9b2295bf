/* Replays calls from standard input on the real malloc, and uses malloc for nothing else. */
#include "oracle.h"

#include <gnu/libc-version.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BATCH 4096
#define HEAP_ALIGNMENT (1 << 20) /* so that aligned requests land alike on every run */

static char *pointers[ORACLE_POINTERS];

static char *perform(const Call *call) {
    char **pointer = &pointers[call->pointer % ORACLE_POINTERS];
    size_t size = (size_t)call->size;
    switch ((CallKind)call->kind) {
    case CALL_MALLOC:
        return *pointer = malloc(size);
    case CALL_CALLOC:
        return *pointer = calloc(1, size);
    case CALL_MEMALIGN:
        return *pointer = memalign((size_t)1 << call->boundary, size);
    case CALL_REALLOC: {
        char *moved = realloc(*pointer, size);
        if (moved || !size)
            *pointer = moved;
        return moved;
    }
    case CALL_FREE:
        free(*pointer);
    }
    return *pointer = NULL;
}

static Answer describe(const char *pointer, const char *start) {
    Answer answer = {ORACLE_NULL, 0, (char *)sbrk(0) - start};
    if (pointer) {
        memcpy(&answer.header, pointer - sizeof answer.header, sizeof answer.header);
        answer.address = answer.header & 2 ? (intptr_t)pointer % 4096 : pointer - start;
    }
    return answer;
}

int main(void) {
    static Call calls[BATCH];
    static Answer answers[BATCH];
    if (strcmp(gnu_get_libc_version(), "2.36") != 0)
        return ORACLE_OTHER_VERSION;
    sbrk(-(intptr_t)sbrk(0) & (HEAP_ALIGNMENT - 1));
    const char *start = sbrk(0);
    ssize_t length; /* the input is a file, so no read ends within a call */
    while ((length = read(STDIN_FILENO, calls, sizeof calls)) > 0) {
        size_t count = (size_t)length / sizeof *calls;
        for (size_t i = 0; i < count; i++)
            answers[i] = describe(perform(&calls[i]), start);
        if (write(STDOUT_FILENO, answers, count * sizeof *answers) < 0)
            return EXIT_FAILURE;
    }
    return length < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
