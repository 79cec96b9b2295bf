/* Allocates in a signal handler, and prints how often. That is not allowed, but works as long as
 * handler and program each keep to their own bin of the tcache. */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

static volatile sig_atomic_t handled;

static void handle(int number) {
    free(malloc(200));
    handled++;
}

static void *idle(void *unused) { return NULL; }

/* Given an argument, it first starts a thread. */
int main(int argc, char **argv) {
    pthread_t thread;
    if (argc > 1 && pthread_create(&thread, NULL, idle, NULL) == 0)
        pthread_join(thread, NULL);
    free(malloc(40));
    handle(0);
    signal(SIGALRM, handle);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 100}, {0, 100}}, NULL);
    for (int i = 0; i < 500000; i++)
        free(malloc(40));
    signal(SIGALRM, SIG_IGN);
    printf("%d\n", handled);
    return 0;
}
