/* The counted B+ tree. An inner entry sums up its child: the child's first key, its number of
 * entries, and its largest size (by key) or first size (by pair).
 *
 * A node's unused entries sort after all others and, by key, have no size. So a node is searched in
 * a fixed number of steps, with no branch for the processor to guess. */
#pragma once

#include "hpb-index.h"

#define WIDTH 32
#define GROUP 4

typedef struct {
    int64_t key[WIDTH];
    int64_t size[WIDTH];
    uint32_t item[WIDTH];  /* the child, in an inner node */
    uint32_t count[WIDTH]; /* inner nodes only */
} Node;

/* Where a node stands. These lie together, so that climbing the tree stays in the cache. */
typedef struct {
    HpbNodeId parent; /* of a spare node, the next one */
    uint8_t place;    /* among the parent's entries */
    uint8_t n;        /* entries */
    bool is_leaf;
} Post;

/* Node 0 is never used. */
struct HpbIndex {
    HpbIndexKind kind;
    Node *nodes;
    Post *posts;
    uint32_t n_nodes, capacity;
    HpbNodeId spare_leaf, spare_inner, root, refilled;
    int height; /* the inner nodes above any leaf */
    int64_t count;
};

/* Finds where (size, key) is or belongs, which may be just past the end of a leaf. */
HpbCursor hpb_index_descend(const HpbIndex *index, HpbNodeId hint, int64_t size, int64_t key);

/* Finds the entry that sorts equal to (size, key), or returns false. */
bool hpb_index_seek_equal(const HpbIndex *index, int64_t size, int64_t key, HpbCursor *cursor);
