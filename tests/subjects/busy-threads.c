/* While threads with the smallest stacks allocate, another does what the first argument names. */
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define IS(name) (strcmp(argv[1], name) == 0)
#define THREADS 3

static pthread_t threads[THREADS];
static pthread_barrier_t started;

static void *churn(void *unused) {
    free(malloc(50));
    pthread_barrier_wait(&started);
    for (int i = 0; i < 100000; i++) {
        free(realloc(malloc(50), 2000));
        pthread_testcancel();
    }
    return NULL;
}

static void *act(void *data) {
    char **argv = data;
    pthread_barrier_wait(&started);
    for (int i = 0; i < 100; i++)
        free(malloc(66));
    if (IS("exec"))
        execl(argv[0], argv[0], "exit", NULL);
    for (int i = 0; IS("fork") && i < 5; i++) {
        if (fork() == 0)
            _exit(malloc(66) == NULL);
        wait(NULL);
    }
    for (int i = 0; IS("cancel") && i < THREADS; i++) {
        pthread_cancel(threads[i]);
        pthread_join(threads[i], NULL);
    }
    exit(3);
}

int main(int argc, char **argv) {
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, PTHREAD_STACK_MIN);
    pthread_barrier_init(&started, NULL, THREADS + 1);
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], &small, churn, NULL);
    pthread_create(&(pthread_t){0}, NULL, act, argv);
    pause();
}
