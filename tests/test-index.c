/* The B+ tree, against a sorted array. */
#include "hpb-index.h"
#include "support.h"

typedef struct {
    HpbIndex *index;
    GArray *plain; /* HpbEntry */
    GRand *random;
} Pair;

static HpbEntry plain_at(const Pair *pair, guint rank) {
    return g_array_index(pair->plain, HpbEntry, rank);
}

static guint plain_rank(const Pair *pair, HpbEntry entry) {
    bool by_pair = hpb_index_kind(pair->index) == HPB_INDEX_BY_PAIR;
    guint low = 0;
    for (guint high = pair->plain->len; low < high;) {
        HpbEntry middle = plain_at(pair, (low + high) / 2);
        if (by_pair && middle.size != entry.size ? middle.size < entry.size
                                                 : middle.key < entry.key)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    }
    return low;
}

/* Most hints are wrong: spare nodes, inner ones, and some that there have never been. */
static HpbNodeId any_hint(const Pair *pair) {
    return (HpbNodeId)pick(pair->random, (int)pair->plain->len / 8 + 4);
}

static void add(Pair *pair, uint32_t item) {
    HpbEntry entry = {1 + pick(pair->random, 1 + pick(pair->random, 5000)),
                      ((int64_t)pick(pair->random, 1000) - 500) * (1 << 20) + item, item};
    hpb_index_insert_near(pair->index, any_hint(pair), entry);
    g_array_insert_val(pair->plain, plain_rank(pair, entry), entry);
}

static void change(Pair *pair, bool removes) {
    guint rank = (guint)pick(pair->random, (int)pair->plain->len);
    HpbEntry entry = plain_at(pair, rank);
    HpbCursor cursor;
    g_assert_true(hpb_index_seek_near(pair->index, any_hint(pair), entry.size, entry.key, &cursor));
    g_assert_cmpuint(hpb_index_get(pair->index, &cursor).item, ==, entry.item);
    g_assert_cmpint(hpb_index_rank(pair->index, &cursor), ==, rank);
    if (removes) {
        hpb_index_remove(pair->index, &cursor);
        g_array_remove_index(pair->plain, rank);
    } else if (hpb_index_kind(pair->index) == HPB_INDEX_BY_KEY) {
        entry.size = g_array_index(pair->plain, HpbEntry, rank).size = 1 + pick(pair->random, 4000);
        hpb_index_update(pair->index, &cursor, entry.size, entry.key);
    }
}

static void check_fit(const Pair *pair) {
    guint start = (guint)pick(pair->random, (int)pair->plain->len), end = start;
    int64_t size = pick(pair->random, 5000), passed = 0;
    HpbCursor cursor;
    while (end < pair->plain->len && plain_at(pair, end).size < size)
        end++;
    g_assert_true(hpb_index_nth(pair->index, start, &cursor));
    bool fits = hpb_index_next_fit(pair->index, size, &cursor, &passed);
    g_assert_cmpint(fits, ==, end < pair->plain->len);
    g_assert_cmpint(passed, ==, end - start);
    if (fits)
        g_assert_cmpuint(hpb_index_get(pair->index, &cursor).item, ==, plain_at(pair, end).item);
}

static void check_whole(const Pair *pair) {
    HpbCursor cursor;
    int64_t largest = 0;
    bool more = hpb_index_nth(pair->index, 0, &cursor);
    for (guint i = 0; i < pair->plain->len; i++, more = hpb_index_next(pair->index, &cursor)) {
        g_assert_true(more);
        g_assert_cmpuint(hpb_index_get(pair->index, &cursor).item, ==, plain_at(pair, i).item);
        largest = MAX(largest, plain_at(pair, i).size);
    }
    g_assert_false(more);
    g_assert_cmpint(hpb_index_largest(pair->index), ==, largest);
    for (guint i = pair->plain->len; i-- > 0;) {
        g_assert_true(hpb_index_previous(pair->index, &cursor));
        g_assert_cmpuint(hpb_index_get(pair->index, &cursor).item, ==, plain_at(pair, i).item);
    }
}

/* It grows to four levels and shrinks to nothing, twice. */
static void test_against_array(gconstpointer kind) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GArray) plain = g_array_new(FALSE, FALSE, sizeof(HpbEntry));
    Pair pair = {hpb_index_new(GPOINTER_TO_INT(kind)), plain, random};
    for (uint32_t i = 0; i < 200000; i++) {
        bool grows = i % 100000 < 45000;
        if (!plain->len || pick(random, 10) < (grows ? 8 : 1))
            add(&pair, i);
        else
            change(&pair, pick(random, 10) > 0);
        if (plain->len && i % 16 == 0 && hpb_index_kind(pair.index) == HPB_INDEX_BY_KEY)
            check_fit(&pair);
        if (i % 4000 == 0) {
            HpbIndex *copy = hpb_index_copy(pair.index);
            hpb_index_free(pair.index);
            pair.index = copy;
            check_whole(&pair);
        }
    }
    hpb_index_free(pair.index);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/index/by-key", GINT_TO_POINTER(HPB_INDEX_BY_KEY), test_against_array);
    g_test_add_data_func("/index/by-pair", GINT_TO_POINTER(HPB_INDEX_BY_PAIR), test_against_array);
    return g_test_run();
}
