/* Usage: generate OPERATIONS. Prints a seeded .rep trace: sizes of 1 to 2,048 skewed small, a
 * random live block freed, and 60% allocations in the first half and 50% in the second. */
#include <glib.h>
#include <math.h>
#include <stdio.h>

/* Returns the number of ids; prints the operations too if asked. */
static guint32 generate(guint32 count, gboolean prints) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree guint32 *live = g_new(guint32, count);
    guint32 n_live = 0, ids = 0;
    for (guint32 i = 0; i < count; i++) {
        if (!n_live || g_rand_double(random) < (i < count / 2 ? 0.6 : 0.5)) {
            int size = 1 + (int)(2048 * pow(g_rand_double(random), 3));
            if (prints)
                printf("a %u %d\n", ids, size);
            live[n_live++] = ids++;
        } else {
            gint32 index = g_rand_int_range(random, 0, (gint32)n_live);
            if (prints)
                printf("f %u\n", live[index]);
            live[index] = live[--n_live];
        }
    }
    return ids;
}

int main(int argc, char **argv) {
    guint32 count = argc > 1 ? (guint32)g_ascii_strtoull(argv[1], NULL, 10) : 0;
    printf("0\n%u\n%u\n1\n", generate(count, FALSE), count);
    generate(count, TRUE);
    return 0;
}
