/* The two bookkeepings, in the simulated words or beside them, behind one interface. */
#pragma once

#include "hpb-heap.h"
#include "hpb-index.h"

/* A block's place in the table of records. Slot 0 is never used. */
typedef uint32_t HpbSlot;
#define HPB_NO_SLOT ((HpbSlot)0)

typedef enum { HPB_LINK_HEAD, HPB_LINK_TAIL, HPB_LINK_BY_ADDRESS } HpbLinkPlace;

/* A bookkeeping: where sizes and links are kept. A listed block stays listed, in its place,
 * when `reshape` changes its extent. */
typedef struct {
    void (*init)(HpbHeap *heap);
    /* Gives `copy`, a shallow copy of `heap`, books of its own. */
    void (*copy)(HpbHeap *copy, const HpbHeap *heap);
    void (*clear)(HpbHeap *heap);
    size_t (*bytes)(const HpbHeap *heap);

    int64_t (*size)(const HpbHeap *heap, HpbSlot block);
    /* The next block in memory; after HPB_NO_SLOT comes the lowest. */
    HpbSlot (*after)(const HpbHeap *heap, HpbSlot block);
    /* The listed block that ends where `block` starts (HPB_NO_SLOT: where the heap ends). */
    HpbSlot (*listed_before)(const HpbHeap *heap, HpbSlot block);
    /* Enters `block` into the tiling, directly under (low) or over (high) `beside`; with no
     * `beside`, at the top. Its record has its address, and the extent must be vacant. */
    void (*place)(HpbHeap *heap, HpbSlot block, int64_t size, HpbSlot beside, HpbCarve side);
    /* Takes an unlisted block out of the tiling. */
    void (*vacate)(HpbHeap *heap, HpbSlot block);
    void (*reshape)(HpbHeap *heap, HpbSlot block, int64_t address, int64_t size);

    /* The neighbours in the free list. HPB_NO_SLOT stands before the head and after the tail. */
    HpbSlot (*next)(const HpbHeap *heap, HpbSlot block);
    HpbSlot (*previous)(const HpbHeap *heap, HpbSlot block);
    void (*link)(HpbHeap *heap, HpbSlot block, HpbLinkPlace place);
    void (*unlink)(HpbHeap *heap, HpbSlot block);
    void (*unlink_all)(HpbHeap *heap);
    /* Sorts the list stably by the size order in force. */
    void (*sort_by_size)(HpbHeap *heap);
    /* Returns (as HpbSlot, owned by the caller) at least every listed block that may end where
     * its successor starts, given that none did after the last call. Others may be unlisted. */
    GArray *(*take_merge_candidates)(HpbHeap *heap);
    /* Finds what hpb_walk_list() finds, and adds to `searched` what it would. */
    HpbSlot (*find)(HpbHeap *heap, int64_t need, int64_t *searched);
    int64_t (*largest)(const HpbHeap *heap);
    /* Warms the cache for freeing `block` soon. Optional. */
    void (*prefetch)(const HpbHeap *heap, HpbSlot block);
} HpbBooks;

extern const HpbBooks hpb_memory_books, hpb_side_books;
/* Side books for an allocator that keeps all its lists itself. They cannot link or search. */
extern const HpbBooks hpb_tiling_books;

/* In-memory books: returns the simulated word at `address`, which must be a header or a link. */
int64_t *hpb_memory_word(const HpbHeap *heap, int64_t address);

typedef struct HpbSideBooks HpbSideBooks;

/* Side books, for checkpoints: returns whether only their indexes hold any slots. */
bool hpb_side_books_are_settled(const HpbHeap *heap);
/* Returns where they keep an index, which is NULL until it is needed. */
HpbIndex **hpb_side_books_index(const HpbHeap *heap, HpbIndexKind kind);
/* Returns a shallow copy with neither index, for the caller to g_free(). */
HpbSideBooks *hpb_side_books_without_indexes(const HpbHeap *heap);
