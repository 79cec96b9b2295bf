// A program to trace. It prints the blocks and bytes that it leaves live, by its own count.
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <malloc.h>
#include <new>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

static std::atomic<long> blocks, bytes;
static volatile size_t huge = (size_t)-1 / 2;

static void keep(void *block, long size) {
    blocks += block != nullptr;
    bytes += block ? size : 0;
}

struct alignas(64) Line {
    char bytes[128];
};

static void everything() {
    keep(realloc(malloc(10), 5000), 5000);
    keep(calloc(3, 7), 21);
    keep(calloc(huge, huge), 0);
    fputs("calloc(many) = none\n", stderr);
    keep(reallocarray(malloc(55), 10, 11), 110);
    keep(realloc(realloc(nullptr, 12), 0), 0);
    malloc_usable_size(nullptr);
    keep(aligned_alloc(64, 192), 192);
    keep(memalign(32, 40), 40);
    keep(valloc(100), 100);
    keep(strdup("a\", b) = \\\n\001é <unfinished"), sizeof "a\", b) = \\\n\001é <unfinished");
    free(strdup(""));
    delete new int;
    delete[] new char[100];
    delete new Line;
    delete[] new Line[2];
    keep(new (std::nothrow) Line, 128);
    keep(new (std::nothrow) short[9], 18);
    char place[8];
    new (place) int;
}

static void *churn(void *) {
    for (int i = 1; i <= 60; i++) {
        void *block = realloc(malloc(i), 40 * i);
        i % 10 ? free(block) : keep(block, 40 * i);
    }
    return nullptr;
}

static void threads() {
    pthread_t ids[3];
    for (pthread_t &id : ids)
        pthread_create(&id, nullptr, churn, nullptr);
    for (pthread_t id : ids)
        pthread_join(id, nullptr);
}

static void forks() {
    void *block = malloc(77);
    keep(block, 77);
    if (!fork()) {
        free(block);
        threads();
        _exit(0);
    }
    wait(nullptr);
}

static void opaque() {
    void *block;
    char *text = nullptr, path[4096];
    size_t size = 0;
    posix_memalign(&block, 64, 300);
    getline(&text, &size, stdin);
    asprintf(&text, "%d", 1);
    realpath("/", nullptr);
    realpath("/", path);
    getcwd(path, sizeof path);
    keep(strndup("abcdef", 3), 4);
}

int main(int, char **arguments) {
    for (const char *step = arguments[1]; *step; step++) {
        switch (*step) {
        case 'e':
            everything();
            break;
        case 't':
            threads();
            break;
        case 'f':
            forks();
            break;
        case 'o':
            opaque();
            break;
        case 'x':
            execl(arguments[0], arguments[0], step + 1, nullptr);
        }
    }
    char text[50];
    write(1, text, snprintf(text, sizeof text, "%ld %ld\n", blocks.load(), bytes.load()));
}
