/* Does to its own process what the first argument names. */
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define IS(name) (strcmp(argv[1], name) == 0)

static void *volatile kept;

static void keep(int count, size_t size) {
    while (count--)
        kept = malloc(size);
}

static void churn(int count) {
    while (count--)
        free(kept = malloc(40));
}

static int take_descriptors(char **argv) {
    if (IS("closefrom"))
        closefrom(3);
    int file = open("own", O_WRONLY | O_CREAT, 0600);
    for (int i = 0; IS("dup2") && i < 1024; i++)
        dup2(file, i);
    if (IS("rlimit") && (setrlimit(RLIMIT_NOFILE, &(struct rlimit){4, 4}) != 0 || file != 3))
        return 1;
    keep(5000, 77);
    return write(file, "hello", 5) != 5;
}

static int become(char **argv) {
    char *path = argv[2], *arguments[] = {path, "last", "x", NULL}, *own[] = {"A=1", NULL};
    keep(3, 55);
    if (IS("execl"))
        execl(path, path, "last", "x", NULL);
    if (IS("execlp"))
        execlp(path, path, "last", "x", NULL);
    if (IS("execle"))
        execle(path, path, "last", "x", NULL, own);
    if (IS("execv"))
        execv(path, arguments);
    if (IS("execvp"))
        execvp(path, arguments);
    if (IS("execve"))
        execve(path, arguments, own);
    if (IS("execvpe"))
        execvpe(path, arguments, own);
    if (IS("execveat"))
        execveat(AT_FDCWD, path, arguments, own, 0);
    if (IS("fexecve"))
        fexecve(open(path, O_RDONLY), arguments, own);
    keep(2, 55);
    _exit(9);
}

static int end(char **argv) {
    keep(300000, 33);
    if (IS("abort"))
        abort();
    if (IS("_exit"))
        _exit(5);
    if (IS("wait") && write(1, "ready\n", 6) == 6)
        pause();
    return raise(IS("kill") ? SIGKILL : SIGSEGV);
}

static int have_children(char **argv) {
    char *arguments[] = {argv[0], "last", "x", NULL};
    pid_t child;
    for (int way = 0; way < 2; way++) {
        if ((way ? _Fork() : fork()) == 0) {
            keep(300000, 99);
            execv(argv[0], arguments);
        }
        wait(NULL);
    }
    if (vfork() == 0) {
        execv(argv[0], arguments);
        _exit(1);
    }
    wait(NULL);
    posix_spawn(&child, argv[0], NULL, NULL, arguments, environ);
    wait(NULL);
    int status = system("env");
    keep(4, 55);
    return status;
}

/* Threads swap blocks, so that each frees what another has allocated. */
static void *swap_blocks(void *unused) {
    static void *_Atomic shared[8];
    for (size_t i = 0; i < 40000; i++) {
        void *other = atomic_exchange(&shared[i % 8], malloc(1100 + i % 900));
        free(realloc(other, 1100 + i * 7 % 3000));
    }
    return NULL;
}

static int run_threads(void) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        pthread_create(&threads[i], NULL, swap_blocks, NULL);
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], NULL);
    return 0;
}

static int load_plugins(char **argv) {
    for (size_t i = 2; argv[i]; i += 2) {
        void *library = dlopen(argv[i], RTLD_NOW);
        kept = ((void *(*)(size_t))dlsym(library, argv[i + 1]))(3000 + i);
        dlclose(library);
    }
    return 0;
}

static pthread_t first_thread;

static void *outlive(void *argv) {
    pthread_join(first_thread, NULL);
    exit(load_plugins(argv));
}

int main(int argc, char **argv) {
    if (IS("closefrom") || IS("dup2") || IS("rlimit"))
        return take_descriptors(argv);
    if (strstr(argv[1], "exec"))
        return become(argv);
    if (IS("children"))
        return have_children(argv);
    if (IS("threads"))
        return run_threads();
    if (IS("plugins"))
        return load_plugins(argv);
    if (IS("late")) {
        first_thread = pthread_self();
        pthread_create(&(pthread_t){0}, NULL, outlive, argv);
        pthread_exit(NULL);
    }
    if (IS("last")) {
        keep(7, 66);
        for (char **entry = environ; *entry; entry++)
            dprintf(1, "%s\n", *entry);
        return argc == 3 ? 0 : 1;
    }
    if (IS("twice")) {
        free(kept = malloc(10));
        free(kept); /* again */
    }
    if (IS("busy")) {
        dprintf(1, "ready\n");
        getchar();
        churn(1000000);
        return dprintf(1, "done\n") < 0;
    }
    return end(argv);
}
