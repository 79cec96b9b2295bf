/* A heap that is put by between two operations, to go on from later. */
#pragma once

#include "hpb-heap.h"

typedef struct HpbCheckpoint HpbCheckpoint;

/* Returns a checkpoint, owned by the caller. A heap of at least `packs_from` blocks is packed if it
 * can be, as a trace's can: it then takes about a seventh of the memory. */
HpbCheckpoint *hpb_checkpoint_new(const HpbHeap *heap, uint32_t packs_from);

/* Frees `self`. */
void hpb_checkpoint_free(HpbCheckpoint *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbCheckpoint, hpb_checkpoint_free)

/* Returns roughly the bytes that it takes. */
size_t hpb_checkpoint_bytes(const HpbCheckpoint *self);

/* Returns whether it is packed. Its heaps then have their blocks in address order in our own memory
 * too, and so run faster than the original. */
bool hpb_checkpoint_is_packed(const HpbCheckpoint *self);

/* Returns a heap that behaves as the original did, owned by the caller. Any thread may call it. */
HpbHeap *hpb_checkpoint_restore(const HpbCheckpoint *self);
