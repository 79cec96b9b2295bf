/* The bytes that an allocator has written, in a sparse heap. Copies share their pages. */
#pragma once

#include "hpb-transcript.h"

typedef struct HpbImage HpbImage;

/* Returns an image in which nothing is written, owned by the caller. */
HpbImage *hpb_image_new(void);

/* Returns a copy, owned by the caller. */
HpbImage *hpb_image_copy(const HpbImage *image);

/* Frees `image`. */
void hpb_image_free(HpbImage *image);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbImage, hpb_image_free)

/* Returns about how much memory a copy comes to take. */
size_t hpb_image_bytes(const HpbImage *image);

/* Makes store `index` of the transcript. */
void hpb_image_store(HpbImage *image, const HpbTranscript *transcript, guint index);

/* Makes a stretch unwritten again. */
void hpb_image_forget(HpbImage *image, int64_t address, int64_t size);

/* Reads up to 8 bytes, unwritten ones as zeros. Returns whether any is written. */
bool hpb_image_read(const HpbImage *image, int64_t address, int width, uint64_t *value);

/* Returns whether the 8 bytes at `address`, a multiple of 8, were written as two words. */
bool hpb_image_is_halved(const HpbImage *image, int64_t address);

/* Returns an address from `address` to `end` below which nothing more is written. */
int64_t hpb_image_skip(const HpbImage *image, int64_t address, int64_t end);

/* Returns whether mem_map has given the page of `address`, and it has not been given back. */
bool hpb_image_is_mapped(const HpbImage *image, int64_t address);

/* Returns where the mapped, or unmapped, pages from `address` end; at most `end`. */
int64_t hpb_image_mapping_end(const HpbImage *image, int64_t address, int64_t end);
