/* The model's drawing with the sentence under it, and the object graph beside it if wanted; or, in
 * their place, the worked answer. It chooses among them whenever a document is opened.
 *
 * Properties: "graph" and "answer", whether each is wanted. Wanting one gives up the other.
 * "lifetimes", whether a trace shows its lifetimes in place of all that. */
#pragma once

#include "hpb-canvas.h"
#include "hpb-layout.h"
#include "hpb-life-view.h"
#include "hpb-model.h"

#define HPB_TYPE_HEAP_VIEW (hpb_heap_view_get_type())
G_DECLARE_FINAL_TYPE(HpbHeapView, hpb_heap_view, HPB, HEAP_VIEW, GtkBox)

/* Makes the view follow `model`. Call it once. */
void hpb_heap_view_set_model(HpbHeapView *self, HpbModel *model);

/* Returns whether the answer is on show. A step or a presentation hides it for the time being. */
bool hpb_heap_view_shows_answer(HpbHeapView *self);

/* Returns the picture of lifetimes, owned by the view, if that is on show; or NULL. */
HpbLifeView *hpb_heap_view_get_lifetimes(HpbHeapView *self);

/* Returns the widget of the main picture, whichever that is. */
GtkWidget *hpb_heap_view_get_picture(HpbHeapView *self);

/* Sets what an address map's colours mean. */
void hpb_heap_view_set_colouring(HpbHeapView *self, HpbColouring colouring);

/* Switches to or from large type for a projector. */
void hpb_heap_view_present(HpbHeapView *self, bool presenting);

/* Returns the view that an export of the drawing should use. */
HpbView hpb_heap_view_get_view(HpbHeapView *self);

/* Returns the canvas of the main picture, owned by the view. */
HpbCanvas *hpb_heap_view_get_canvas(HpbHeapView *self);
