/* A counted B+ tree with wide nodes, held in one array so that a copy is one memcpy. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    HPB_INDEX_BY_KEY,  /* sorted by key; knows the largest size under each node */
    HPB_INDEX_BY_PAIR, /* sorted by size, then key */
} HpbIndexKind;

typedef struct HpbIndex HpbIndex;

typedef struct {
    int64_t size, key;
    uint32_t item;
} HpbEntry;

/* As a hint, the leaf in which an entry was last seen. Any hint is safe, and a right one saves the
 * descent from the root. */
typedef uint32_t HpbNodeId;
#define HPB_NO_NODE ((HpbNodeId)0)

/* The place of one entry. Inserting or removing invalidates every cursor. */
typedef struct {
    HpbNodeId leaf;
    int32_t at;
} HpbCursor;

/* Returns an empty index, owned by the caller. */
HpbIndex *hpb_index_new(HpbIndexKind kind);

/* Returns a copy owned by the caller, or NULL for NULL. Cursors hold for the copy too. */
HpbIndex *hpb_index_copy(const HpbIndex *index);

/* Frees `index`, which may be NULL. */
void hpb_index_free(HpbIndex *index);

/* Returns how the entries are sorted. */
HpbIndexKind hpb_index_kind(const HpbIndex *index);

/* Returns the number of entries. */
int64_t hpb_index_count(const HpbIndex *index);

/* Returns the bytes that a copy takes; 0 for NULL. */
size_t hpb_index_bytes(const HpbIndex *index);

/* Returns the largest size, or 0 when empty. */
int64_t hpb_index_largest(const HpbIndex *index);

/* Adds an entry, which must not sort equal to another, and returns its leaf. No key may be
 * INT64_MAX, and no size negative. */
HpbNodeId hpb_index_insert_near(HpbIndex *index, HpbNodeId hint, HpbEntry entry);

static inline void hpb_index_insert(HpbIndex *index, HpbEntry entry) {
    hpb_index_insert_near(index, HPB_NO_NODE, entry);
}

#define HPB_INDEX_LEAF_FILL 22 /* about as full as leaves are when entries come at random */

/* Adds so many entries, at most that, in a leaf of their own, and returns it. They must be in order
 * and sort after all others. */
HpbNodeId hpb_index_append(HpbIndex *index, const HpbEntry *entries, int count);

/* For renewing hints: finds the first entry of the leaf that entries last moved to, if any have
 * since the last call. */
bool hpb_index_take_moved(HpbIndex *index, HpbCursor *cursor);

/* Removes the entry under `cursor`. */
void hpb_index_remove(HpbIndex *index, const HpbCursor *cursor);

/* Changes the size and key under `cursor`, which must leave the order of entries as it is. */
void hpb_index_update(HpbIndex *index, const HpbCursor *cursor, int64_t size, int64_t key);

/* Returns the entry under `cursor`. */
HpbEntry hpb_index_get(const HpbIndex *index, const HpbCursor *cursor);

/* Finds the first entry not before (size, key). If there is none, returns false and leaves
 * `cursor` past the end, where only rank and previous may be used. */
bool hpb_index_seek_near(const HpbIndex *index, HpbNodeId hint, int64_t size, int64_t key,
                         HpbCursor *cursor);

static inline bool hpb_index_seek(const HpbIndex *index, int64_t size, int64_t key,
                                  HpbCursor *cursor) {
    return hpb_index_seek_near(index, HPB_NO_NODE, size, key, cursor);
}

/* Finds the entry that sorts equal to (size, key), or returns false. By pair only. */
bool hpb_index_find(const HpbIndex *index, int64_t size, int64_t key, HpbEntry *entry);

/* Removes that entry, if there is one. */
void hpb_index_delete(HpbIndex *index, int64_t size, int64_t key);

/* Starts fetching the leaf where (size, key) is likely to belong, and returns it as a hint. */
HpbNodeId hpb_index_prefetch(const HpbIndex *index, HpbNodeId hint, int64_t size, int64_t key);

/* Finds the entry with `rank` entries before it, or returns false. */
bool hpb_index_nth(const HpbIndex *index, int64_t rank, HpbCursor *cursor);

/* Returns the number of entries before `cursor`. */
int64_t hpb_index_rank(const HpbIndex *index, const HpbCursor *cursor);

/* Moves to the following entry; at the last, returns false and moves past the end. */
bool hpb_index_next(const HpbIndex *index, HpbCursor *cursor);

/* Moves to the preceding entry; at the first, returns false and stays. */
bool hpb_index_previous(const HpbIndex *index, HpbCursor *cursor);

/* By key only: finds the first entry of at least `size`, or returns false. Either way, adds the
 * entries that are too small before it to `passed`. */
bool hpb_index_first_fit(const HpbIndex *index, int64_t size, HpbCursor *cursor, int64_t *passed);

/* By key only: the same, but from `cursor` on, the entry under it included. */
bool hpb_index_next_fit(const HpbIndex *index, int64_t size, HpbCursor *cursor, int64_t *passed);
