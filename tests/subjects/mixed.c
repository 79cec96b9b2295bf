/* Makes a seeded mix of requests, a few of them large enough to be mapped by themselves. */
#include <malloc.h>
#include <stdlib.h>

int main(void) {
    static void *blocks[500];
    for (int i = 0; i < 20000; i++) {
        void **block = &blocks[rand() % 500];
        size_t size = (size_t)rand() % ((size_t)16 << rand() % 15) + 1;
        size_t alignment = (size_t)8 << rand() % 10;
        int way = rand() % 8;
        if (way < 2) {
            *block = realloc(*block, size);
            continue;
        }
        free(*block);
        if (way == 2)
            *block = calloc(size, 2);
        else if (way == 3)
            *block = aligned_alloc(alignment, size);
        else if (way != 4 || posix_memalign(block, alignment, size) != 0)
            *block = malloc(size);
    }
    return 0;
}
