/* Finds entries in an index, and moves among them. */
#include "hpb-index-private.h"
#include "hpb-table-memory.h"

#define FEWEST_WORTH_PREFETCHING 16384 /* fewer entries stay in the cache */

int64_t hpb_index_largest(const HpbIndex *index) {
    HpbCursor last;
    if (index->kind == HPB_INDEX_BY_PAIR)
        return hpb_index_nth(index, index->count - 1, &last) ? hpb_index_get(index, &last).size : 0;
    int64_t largest = 0;
    for (int at = 0; at < index->posts[index->root].n; at++)
        largest = MAX(largest, index->nodes[index->root].size[at]);
    return largest;
}

/* Borrowing one from the size where the key is lower compares both at once. */
static inline int comes_before(const Node *node, int i, HpbIndexKind kind, int64_t size,
                               int64_t key) {
    int by_key = node->key[i] < key;
    return kind == HPB_INDEX_BY_KEY ? by_key : node->size[i] - by_key < size;
}

/* Two rounds of comparisons, which within a round do not wait for each other. */
static inline int count_in_rounds(const Node *node, HpbIndexKind kind, int64_t size, int64_t key) {
    int groups = 0, within = 0;
#pragma GCC unroll 8
    for (int i = GROUP - 1; i < WIDTH - 1; i += GROUP)
        groups += comes_before(node, i, kind, size, key);
#pragma GCC unroll 8
    for (int i = 0; i < GROUP; i++)
        within += comes_before(node, groups * GROUP + i, kind, size, key);
    return groups * GROUP + within;
}

/* Counts the entries that sort before (size, key). */
static inline int count_before(const Node *node, HpbIndexKind kind, int64_t size, int64_t key) {
    return kind == HPB_INDEX_BY_KEY ? count_in_rounds(node, HPB_INDEX_BY_KEY, size, key)
                                    : count_in_rounds(node, HPB_INDEX_BY_PAIR, size, key);
}

static inline void prefetch_lines(const int64_t *start, size_t bytes) {
#pragma GCC unroll 16
    for (size_t offset = 0; offset < bytes; offset += HPB_CACHE_LINE)
        hpb_prefetch((const char *)start + offset);
}

static inline void prefetch_leaf(const HpbIndex *index, HpbNodeId id) {
    hpb_prefetch(&index->posts[id]);
    prefetch_lines(index->nodes[id].key, offsetof(Node, count));
}

static inline void prefetch_summary(const Node *parent, int place) {
    hpb_prefetch(&parent->size[place]);
    hpb_prefetch(&parent->count[place]);
}

/* Returns the leaf where (size, key) belongs, and starts fetching it. */
static HpbNodeId find_leaf(const HpbIndex *index, int64_t size, int64_t key) {
    HpbNodeId id = index->root;
    for (int level = index->height; level > 0; level--) {
        const Node *node = &index->nodes[id];
        hpb_prefetch(&node->item[0]);
        hpb_prefetch(&node->item[WIDTH - 1]);
        int at = count_before(node, index->kind, size, key + 1);
        at -= at > 0;
        id = node->item[at];
        if (level == 1)
            prefetch_summary(node, at);
    }
    prefetch_leaf(index, id);
    return id;
}

static inline bool is_leaf(const HpbIndex *index, HpbNodeId id) {
    return id < index->n_nodes && index->posts[id].is_leaf;
}

/* Returns where the path to a leaf last has an entry beside it, after (1) or before (-1). That has
 * no parent if the leaf is the last or the first. */
static inline Post fork_of(const HpbIndex *index, HpbNodeId leaf, int way) {
    Post post = index->posts[leaf];
    while (post.parent && post.place == (way > 0 ? index->posts[post.parent].n - 1 : 0))
        post = index->posts[post.parent];
    return post;
}

/* Returns whether (size, key), which `at` entries of `leaf` sort before, belongs in that leaf. */
static inline bool belongs(const HpbIndex *index, HpbNodeId leaf, int at, int64_t size,
                           int64_t key) {
    if (!comes_before(&index->nodes[leaf], 0, index->kind, size, key + 1))
        return !fork_of(index, leaf, -1).parent;
    if (at < index->posts[leaf].n)
        return true;
    Post fork = fork_of(index, leaf, 1);
    return !fork.parent ||
           !comes_before(&index->nodes[fork.parent], fork.place + 1, index->kind, size, key + 1);
}

HpbCursor hpb_index_descend(const HpbIndex *index, HpbNodeId hint, int64_t size, int64_t key) {
    if (is_leaf(index, hint)) {
        int at = count_before(&index->nodes[hint], index->kind, size, key);
        if (belongs(index, hint, at, size, key))
            return (HpbCursor){hint, at};
    }
    HpbNodeId id = find_leaf(index, size, key);
    return (HpbCursor){id, count_before(&index->nodes[id], index->kind, size, key)};
}

HpbNodeId hpb_index_prefetch(const HpbIndex *index, HpbNodeId hint, int64_t size, int64_t key) {
    if (index->count < FEWEST_WORTH_PREFETCHING)
        return hint;
    if (!is_leaf(index, hint))
        return find_leaf(index, size, key);
    prefetch_leaf(index, hint);
    prefetch_summary(&index->nodes[index->posts[hint].parent], index->posts[hint].place);
    return hint;
}

HpbEntry hpb_index_get(const HpbIndex *index, const HpbCursor *cursor) {
    const Node *leaf = &index->nodes[cursor->leaf];
    return (HpbEntry){leaf->size[cursor->at], leaf->key[cursor->at], leaf->item[cursor->at]};
}

/* Moves to the nearest entry of the next (1) or previous (-1) leaf, if there is one. */
static bool cross(const HpbIndex *index, HpbCursor *cursor, int way) {
    Post post = fork_of(index, cursor->leaf, way);
    if (!post.parent)
        return false;
    *cursor = (HpbCursor){post.parent, post.place + way};
    while (!index->posts[cursor->leaf].is_leaf) {
        HpbNodeId child = index->nodes[cursor->leaf].item[cursor->at];
        *cursor = (HpbCursor){child, way > 0 ? 0 : index->posts[child].n - 1};
    }
    return true;
}

bool hpb_index_seek_near(const HpbIndex *index, HpbNodeId hint, int64_t size, int64_t key,
                         HpbCursor *cursor) {
    *cursor = hpb_index_descend(index, hint, size, key);
    return cursor->at < index->posts[cursor->leaf].n || cross(index, cursor, 1);
}

bool hpb_index_seek_equal(const HpbIndex *index, int64_t size, int64_t key, HpbCursor *cursor) {
    return hpb_index_seek(index, size, key, cursor) && hpb_index_get(index, cursor).size == size &&
           hpb_index_get(index, cursor).key == key;
}

bool hpb_index_find(const HpbIndex *index, int64_t size, int64_t key, HpbEntry *entry) {
    HpbCursor cursor;
    if (!hpb_index_seek_equal(index, size, key, &cursor))
        return false;
    *entry = hpb_index_get(index, &cursor);
    return true;
}

bool hpb_index_next(const HpbIndex *index, HpbCursor *cursor) {
    return ++cursor->at < index->posts[cursor->leaf].n || cross(index, cursor, 1);
}

bool hpb_index_previous(const HpbIndex *index, HpbCursor *cursor) {
    if (cursor->at == 0)
        return cross(index, cursor, -1);
    cursor->at--;
    return true;
}

bool hpb_index_nth(const HpbIndex *index, int64_t rank, HpbCursor *cursor) {
    if (rank < 0 || rank >= index->count)
        return false;
    HpbNodeId id = index->root;
    while (!index->posts[id].is_leaf) {
        const Node *node = &index->nodes[id];
        int at = 0;
        while (rank >= node->count[at])
            rank -= node->count[at++];
        id = node->item[at];
    }
    *cursor = (HpbCursor){id, (int32_t)rank};
    return true;
}

int64_t hpb_index_rank(const HpbIndex *index, const HpbCursor *cursor) {
    int64_t rank = cursor->at;
    for (Post post = index->posts[cursor->leaf]; post.parent; post = index->posts[post.parent])
        for (int i = 0; i < post.place; i++)
            rank += index->nodes[post.parent].count[i];
    return rank;
}

/* Returns the first entry of a node from `at` on that is at least `size`, or else its end. */
static inline int scan(const HpbIndex *index, HpbNodeId id, int at, int64_t size, int64_t *passed) {
    const Node *node = &index->nodes[id];
    Post post = index->posts[id];
    int start = at;
    uint32_t count = 0;
    if (post.is_leaf) {
        while (at < post.n && node->size[at] < size)
            at++;
        count = (uint32_t)(at - start);
    } else {
        while (at < post.n && node->size[at] < size)
            count += node->count[at++];
    }
    *passed += count;
    return at;
}

/* Likewise from the start of a node at `level` that is known to have one. */
static inline int first_of_size(const Node *node, int level, int64_t size, int64_t *passed) {
    int at = 0;
    uint32_t count = 0;
    for (; level && node->size[at] < size; at++)
        count += node->count[at];
    for (; !level && node->size[at] < size; at++)
        count++;
    *passed += count;
    return at;
}

/* Climbs for as long as the rest of a node has no fit, and then goes down to the first. */
static bool fit_from(const HpbIndex *index, HpbNodeId id, int at, int64_t size, HpbCursor *cursor,
                     int64_t *passed) {
    int level = id == index->root ? index->height : 0;
    for (; (at = scan(index, id, at, size, passed)) == index->posts[id].n; level++) {
        if (id == index->root)
            return false;
        at = index->posts[id].place + 1;
        id = index->posts[id].parent;
    }
    while (level-- > 0) {
        id = index->nodes[id].item[at];
        if (level == 0)
            prefetch_leaf(index, id);
        else if (level == 1)
            prefetch_lines(index->nodes[id].size, sizeof(Node) - offsetof(Node, size));
        at = first_of_size(&index->nodes[id], level, size, passed);
    }
    *cursor = (HpbCursor){id, at};
    return true;
}

bool hpb_index_first_fit(const HpbIndex *index, int64_t size, HpbCursor *cursor, int64_t *passed) {
    return fit_from(index, index->root, 0, size, cursor, passed);
}

bool hpb_index_next_fit(const HpbIndex *index, int64_t size, HpbCursor *cursor, int64_t *passed) {
    return fit_from(index, cursor->leaf, cursor->at, size, cursor, passed);
}
