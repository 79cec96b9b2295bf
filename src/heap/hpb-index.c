/* Makes and changes an index. */
#include "hpb-index-private.h"
#include "hpb-table-memory.h"

#include <string.h>

#define LONGEST_RUN 64

static inline void blank_entry(const HpbIndex *index, Node *node, int at) {
    node->key[at] = INT64_MAX;
    node->size[at] = index->kind == HPB_INDEX_BY_KEY ? 0 : INT64_MAX;
}

static void node_drop(HpbIndex *index, HpbNodeId id) {
    HpbNodeId *spare = index->posts[id].is_leaf ? &index->spare_leaf : &index->spare_inner;
    index->posts[id] = (Post){.parent = *spare};
    *spare = id;
}

/* Makes spare nodes of one sort. A large index gets its inner nodes in runs, so that they share
 * pages and the TLB holds them. */
static void add_spares(HpbIndex *index, bool is_leaf) {
    uint32_t count = is_leaf ? 1 : MIN(1 + index->n_nodes / 64, LONGEST_RUN);
    if (index->n_nodes + count > index->capacity) {
        size_t kept = index->capacity * sizeof(Node);
        index->capacity += index->capacity / 2 + count + 1;
        index->nodes = hpb_table_memory_grow(HPB_TABLE_NODES, index->nodes, kept,
                                             index->capacity * sizeof(Node), FALSE);
        index->posts = g_renew(Post, index->posts, index->capacity);
    }
    for (; count > 0; count--) {
        index->posts[index->n_nodes].is_leaf = is_leaf;
        node_drop(index, index->n_nodes++);
    }
}

/* May move every node. */
static HpbNodeId node_new(HpbIndex *index, bool is_leaf) {
    HpbNodeId *spare = is_leaf ? &index->spare_leaf : &index->spare_inner;
    if (!*spare)
        add_spares(index, is_leaf);
    HpbNodeId id = *spare;
    *spare = index->posts[id].parent;
    index->posts[id] = (Post){.is_leaf = is_leaf};
    for (int at = 0; at < WIDTH; at++)
        blank_entry(index, &index->nodes[id], at);
    return id;
}

HpbIndex *hpb_index_new(HpbIndexKind kind) {
    HpbIndex *index = g_new(HpbIndex, 1);
    *index = (HpbIndex){kind, .n_nodes = 1};
    index->root = node_new(index, true);
    index->posts[HPB_NO_NODE] = (Post){0};
    return index;
}

HpbIndex *hpb_index_copy(const HpbIndex *index) {
    if (!index)
        return NULL;
    HpbIndex *copy = g_memdup2(index, sizeof *index);
    copy->nodes = hpb_table_memory(HPB_TABLE_NODES, index->nodes, hpb_index_bytes(index),
                                   hpb_index_bytes(index));
    copy->posts = g_memdup2(index->posts, index->n_nodes * sizeof(Post));
    copy->capacity = copy->n_nodes;
    return copy;
}

void hpb_index_free(HpbIndex *index) {
    if (!index)
        return;
    hpb_table_memory_free(index->nodes);
    g_free(index->posts);
    g_free(index);
}

HpbIndexKind hpb_index_kind(const HpbIndex *index) { return index->kind; }

int64_t hpb_index_count(const HpbIndex *index) { return index->count; }

size_t hpb_index_bytes(const HpbIndex *index) { return index ? index->n_nodes * sizeof(Node) : 0; }

/* By key only. The lanes do not wait for each other. */
static inline int64_t node_largest(const Node *node) {
    int64_t lanes[GROUP] = {0};
#pragma GCC unroll 32
    for (int i = 0; i < WIDTH; i++)
        lanes[i % GROUP] = MAX(lanes[i % GROUP], node->size[i]);
    return MAX(MAX(lanes[0], lanes[1]), MAX(lanes[2], lanes[3]));
}

/* Tells the children of an inner node, from entry `at` on, where they now stand. */
static void adopt(HpbIndex *index, HpbNodeId id, int at) {
    for (; at < index->posts[id].n; at++) {
        Post *post = &index->posts[index->nodes[id].item[at]];
        post->parent = id;
        post->place = (uint8_t)at;
    }
}

static inline void move_entries(Node *to, int to_at, const Node *from, int from_at, int n,
                                bool is_leaf) {
    memmove(to->key + to_at, from->key + from_at, (size_t)n * sizeof(int64_t));
    memmove(to->size + to_at, from->size + from_at, (size_t)n * sizeof(int64_t));
    memmove(to->item + to_at, from->item + from_at, (size_t)n * sizeof(uint32_t));
    if (!is_leaf)
        memmove(to->count + to_at, from->count + from_at, (size_t)n * sizeof(uint32_t));
}

static inline void set_entry(Node *node, int at, HpbEntry entry) {
    node->key[at] = entry.key;
    node->size[at] = entry.size;
    node->item[at] = entry.item;
}

static inline void add_entry(HpbIndex *index, HpbNodeId id, int at, HpbEntry entry) {
    Node *node = &index->nodes[id];
    Post *post = &index->posts[id];
    move_entries(node, at + 1, node, at, post->n++ - at, post->is_leaf);
    set_entry(node, at, entry);
    if (!post->is_leaf)
        adopt(index, id, at);
}

static inline void drop_entry(HpbIndex *index, HpbNodeId id, int at) {
    Node *node = &index->nodes[id];
    Post *post = &index->posts[id];
    move_entries(node, at, node, at + 1, --post->n - at, post->is_leaf);
    blank_entry(index, node, post->n);
    if (!post->is_leaf)
        adopt(index, id, at);
}

/* Moves the entries of `from`, from `at` on, to the end of `to`. */
static void hand_over(HpbIndex *index, HpbNodeId from, int at, HpbNodeId to) {
    Post *giver = &index->posts[from], *taker = &index->posts[to];
    int had = taker->n;
    move_entries(&index->nodes[to], had, &index->nodes[from], at, giver->n - at, giver->is_leaf);
    taker->n += giver->n - at;
    while (giver->n > at)
        blank_entry(index, &index->nodes[from], --giver->n);
    if (giver->is_leaf)
        index->refilled = to;
    else
        adopt(index, to, had);
}

/* Writes a node's entry in its parent afresh. */
static void sum_up(const HpbIndex *index, HpbNodeId id) {
    const Node *child = &index->nodes[id];
    Post post = index->posts[id];
    Node *parent = &index->nodes[post.parent];
    uint32_t count = post.is_leaf ? post.n : 0;
    for (int i = 0; !post.is_leaf && i < post.n; i++)
        count += child->count[i];
    parent->count[post.place] = count;
    parent->key[post.place] = child->key[0];
    parent->size[post.place] =
        index->kind == HPB_INDEX_BY_KEY ? node_largest(child) : child->size[0];
}

/* These three mend the path above a leaf. This one, after it has gained so many entries. */
static inline void pass_up_count(const HpbIndex *index, HpbNodeId id, int added) {
    for (Post post = index->posts[id]; post.parent; post = index->posts[post.parent])
        index->nodes[post.parent].count[post.place] += (uint32_t)added;
}

/* After its first entry has changed. */
static void pass_up_first(const HpbIndex *index, HpbNodeId id) {
    const Node *leaf = &index->nodes[id];
    for (Post post = index->posts[id]; post.parent; post = index->posts[post.parent]) {
        index->nodes[post.parent].key[post.place] = leaf->key[0];
        if (index->kind == HPB_INDEX_BY_PAIR)
            index->nodes[post.parent].size[post.place] = leaf->size[0];
        if (post.place)
            break;
    }
}

/* After `old_size` has been replaced by `new_size` in it, where 0 stands for neither. */
static inline void pass_up_size(const HpbIndex *index, HpbNodeId id, int64_t old_size,
                                int64_t new_size) {
    if (index->kind != HPB_INDEX_BY_KEY)
        return;
    for (Post post = index->posts[id]; post.parent; post = index->posts[id = post.parent]) {
        int64_t *largest = &index->nodes[post.parent].size[post.place];
        if (new_size > *largest)
            *largest = new_size;
        else if (old_size == *largest && new_size < old_size)
            *largest = node_largest(&index->nodes[id]);
        else
            break;
    }
}

static HpbNodeId split(HpbIndex *index, HpbNodeId id);

/* Returns an empty node directly after `id`, whose entry is still to be summed up. */
static HpbNodeId add_sibling(HpbIndex *index, HpbNodeId id) {
    if (id == index->root) {
        index->root = node_new(index, false);
        index->height++;
        add_entry(index, index->root, 0, (HpbEntry){.item = id});
    } else if (index->posts[index->posts[id].parent].n == WIDTH) {
        split(index, index->posts[id].parent);
    }
    HpbNodeId sibling = node_new(index, index->posts[id].is_leaf);
    add_entry(index, index->posts[id].parent, index->posts[id].place + 1,
              (HpbEntry){.item = sibling});
    return sibling;
}

/* Halves a full node, and any full ones above it. Returns the new upper half. */
static HpbNodeId split(HpbIndex *index, HpbNodeId id) {
    HpbNodeId upper = add_sibling(index, id);
    hand_over(index, id, WIDTH / 2, upper);
    sum_up(index, id);
    sum_up(index, upper);
    return upper;
}

HpbNodeId hpb_index_insert_near(HpbIndex *index, HpbNodeId hint, HpbEntry entry) {
    HpbCursor to = hpb_index_descend(index, hint, entry.size, entry.key);
    if (G_UNLIKELY(index->posts[to.leaf].n == WIDTH)) {
        HpbNodeId upper = split(index, to.leaf);
        if (to.at > WIDTH / 2)
            to = (HpbCursor){upper, to.at - WIDTH / 2};
    }
    add_entry(index, to.leaf, to.at, entry);
    index->count++;
    pass_up_count(index, to.leaf, 1);
    pass_up_size(index, to.leaf, 0, entry.size);
    if (!to.at)
        pass_up_first(index, to.leaf);
    return to.leaf;
}

HpbNodeId hpb_index_append(HpbIndex *index, const HpbEntry *entries, int count) {
    HpbNodeId last = index->root;
    while (!index->posts[last].is_leaf)
        last = index->nodes[last].item[index->posts[last].n - 1];
    HpbNodeId leaf = index->count ? add_sibling(index, last) : last;
    for (int at = 0; at < count; at++)
        set_entry(&index->nodes[leaf], at, entries[at]);
    index->posts[leaf].n = (uint8_t)count;
    index->count += count;
    if (leaf != last)
        sum_up(index, last); /* it may have been the root */
    for (HpbNodeId id = leaf; id != index->root; id = index->posts[id].parent)
        sum_up(index, id);
    return leaf;
}

/* Drops a node that is empty, or joins it to a thin sibling. Returns its parent. */
static HpbNodeId rebalance(HpbIndex *index, HpbNodeId id) {
    Post post = index->posts[id];
    if (post.n) {
        sum_up(index, id);
        post.place += post.place == 0;
        if (post.place == index->posts[post.parent].n)
            return post.parent;
        HpbNodeId lower = index->nodes[post.parent].item[post.place - 1];
        id = index->nodes[post.parent].item[post.place];
        if (index->posts[lower].n + index->posts[id].n > WIDTH * 3 / 4)
            return post.parent;
        hand_over(index, id, 0, lower);
        sum_up(index, lower);
    }
    node_drop(index, id);
    drop_entry(index, post.parent, post.place);
    return post.parent;
}

void hpb_index_remove(HpbIndex *index, const HpbCursor *cursor) {
    HpbNodeId id = cursor->leaf;
    int64_t old_size = index->nodes[id].size[cursor->at];
    drop_entry(index, id, cursor->at);
    index->count--;
    if (G_LIKELY(index->posts[id].n >= WIDTH / 4)) {
        pass_up_count(index, id, -1);
        pass_up_size(index, id, old_size, 0);
        if (!cursor->at)
            pass_up_first(index, id);
        return;
    }
    while (id != index->root)
        id = rebalance(index, id);
    while (!index->posts[id].is_leaf && index->posts[id].n == 1) {
        index->root = index->nodes[id].item[0];
        index->height--;
        node_drop(index, id);
        index->posts[id = index->root].parent = HPB_NO_NODE;
    }
}

bool hpb_index_take_moved(HpbIndex *index, HpbCursor *cursor) {
    *cursor = (HpbCursor){index->refilled};
    index->refilled = HPB_NO_NODE;
    return index->posts[cursor->leaf].is_leaf && index->posts[cursor->leaf].n;
}

void hpb_index_update(HpbIndex *index, const HpbCursor *cursor, int64_t size, int64_t key) {
    Node *leaf = &index->nodes[cursor->leaf];
    int64_t old_size = leaf->size[cursor->at];
    leaf->size[cursor->at] = size;
    leaf->key[cursor->at] = key;
    pass_up_size(index, cursor->leaf, old_size, size);
    if (!cursor->at)
        pass_up_first(index, cursor->leaf);
}

void hpb_index_delete(HpbIndex *index, int64_t size, int64_t key) {
    HpbCursor cursor;
    if (hpb_index_seek_equal(index, size, key, &cursor))
        hpb_index_remove(index, &cursor);
}
