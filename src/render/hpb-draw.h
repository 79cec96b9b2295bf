/* The drawings that the layout chooses from, each in a file of its own. */
#pragma once

#include "hpb-drawing.h"

/* Draws the table of cells and the lists. */
void hpb_draw_cells(const HpbDrawing *drawing);

/* Draws every word of the heap. */
void hpb_draw_words(const HpbDrawing *drawing);

/* Draws the real words of a user's allocator, unless they are too many. Returns whether it has. */
bool hpb_draw_pieces(const HpbDrawing *drawing);

/* Draws those around the fault, this step or the selection, under a coarser drawing. */
void hpb_draw_close_up(const HpbDrawing *drawing);

/* Draws the blocks of [from, to) to scale. */
void hpb_draw_blocks(const HpbDrawing *drawing, int64_t from, int64_t to);

/* Draws the mark that says that `rect` is not to scale, down through it at `x`. */
void hpb_draw_break(HpbScene *scene, double x, HpbRect rect, HpbInk ink);

/* Draws the blocks from `first` to `last` in their numbered holes, from `top` down. */
void hpb_draw_holes(const HpbDrawing *drawing, const HpbBlock *first, const HpbBlock *last,
                    double top);

/* Draws [from, to) with its blocks summed into pixels. */
void hpb_draw_map(const HpbDrawing *drawing, int64_t from, int64_t to);

/* Draws the free lists as chains under what is there, if they are several or doubly linked. */
void hpb_draw_lists(const HpbDrawing *drawing);

/* Draws the chunks of [from, to), which is not empty, with the bins and the mapped chunks. */
void hpb_draw_chunks(const HpbDrawing *drawing, int64_t from, int64_t to);

/* Draws only those two, under what is there. */
void hpb_draw_outside_chunks(const HpbDrawing *drawing);

/* Draws the bins of an allocator that has chunks, from the top left of `room` and within its width.
 */
void hpb_draw_bins(const HpbDrawing *drawing, HpbRect room);

/* Draws the separate stack. */
void hpb_draw_stack(const HpbDrawing *drawing);

/* Draws the buddy system's tree over the span from `left` to `right`, and returns its height. */
double hpb_draw_buddy_tree(const HpbDrawing *drawing, double left, double right);

/* Draws roots, blocks and pointers as a graph. Returns its width, which is the same at every
 * step. */
double hpb_draw_graph(const HpbDrawing *drawing);

/* Draws the collector's work list under what is there, while it marks or copies. */
void hpb_draw_work_list(const HpbDrawing *drawing);
