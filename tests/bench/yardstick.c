/* Usage: yardstick FILE.rep. The least that a program can do with a trace: read it, and call the
 * system's malloc, realloc and free. It reads with fgets, which is faster than fscanf. */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    FILE *file = argc > 1 ? fopen(argv[1], "r") : NULL;
    char line[128], *end;
    long header[4];
    for (int i = 0; i < 4; i++) {
        if (!file || !fgets(line, sizeof line, file))
            return 2;
        header[i] = strtol(line, NULL, 10);
    }
    void *volatile *blocks = calloc((size_t)header[1], sizeof *blocks);
    while (fgets(line, sizeof line, file)) {
        long id = strtol(line + 1, &end, 10);
        if (*line == 'a')
            blocks[id] = malloc(strtoul(end, NULL, 10));
        else if (*line == 'r')
            blocks[id] = realloc(blocks[id], strtoul(end, NULL, 10));
        else
            free(blocks[id]);
    }
    _Exit(0);
}
