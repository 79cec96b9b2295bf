/* Makes each kind of call. A comment gives the size that a test looks for on that line. */
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void *volatile kept;

static __attribute__((noinline)) void *xmalloc(size_t size) {
    void *block = malloc(size);
    if (!block)
        abort();
    return block;
}

static inline __attribute__((always_inline)) void *checked_malloc(size_t size) {
    return xmalloc(size);
}

static inline __attribute__((always_inline)) void add_leaf(void) {
    kept = malloc(1001); /* 1001 add_leaf */
}

static __attribute__((noinline)) void build_tree(void) {
    char text[1004] = "";
    void *block = NULL;
    memset(text, 'x', sizeof text - 1);
    add_leaf();
    kept = xmalloc(1002);                       /* 1002 build_tree */
    kept = checked_malloc(1003);                /* 1003 build_tree */
    kept = strdup(text);                        /* 1004 build_tree */
    kept = calloc(5, 201);                      /* 1005 build_tree */
    kept = reallocarray(malloc(1), 2, 503);     /* 1006 build_tree */
    kept = aligned_alloc(64, 1007);             /* 1007 build_tree */
    kept = memalign(128, 1008);                 /* 1008 build_tree */
    kept = valloc(1009);                        /* 1009 build_tree */
    if (posix_memalign(&block, 256, 1010) == 0) /* 1010 build_tree */
        kept = block;
}

/* Prints what the recorder must not change. */
static void show(void *block) {
    printf("%td %zu %d\n", (char *)sbrk(0) - (char *)block, malloc_usable_size(block), errno);
    kept = block;
}

static void *idle(void *unused) { return NULL; }

int main(void) {
    pthread_t thread;
    build_tree();
    for (int i = 0; i < 300; i++) {
        errno = i;
        show(i % 3 ? malloc((size_t)i * 3) : calloc((size_t)i, 3));
        if (i % 4 == 0)
            free(kept);
        if (i == 100 && pthread_create(&thread, NULL, idle, NULL) == 0)
            pthread_join(thread, NULL);
    }
    volatile size_t too_much = (size_t)-1 / 4;
    kept = malloc(too_much);
    printf("%d %d\n", errno, dup(0));
    return 0;
}
