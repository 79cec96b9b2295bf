/* A scene: the one geometry behind painting, hit testing, animation and export. It holds no
 * pointer into the heap that it shows. */
#pragma once

#include "hpb-theme.h"

#include <pango/pangocairo.h>

typedef struct {
    double x, y, width, height;
} HpbRect;

typedef struct {
    double x, y;
} HpbPoint;

typedef enum {
    HPB_FONT_TINY, /* tags, and addresses where room is short */
    HPB_FONT_ADDRESS,
    HPB_FONT_CODE,
    HPB_FONT_CODE_SMALL,
    HPB_FONT_TEXT,
    HPB_FONT_SMALL,
    HPB_FONT_BOLD,
    HPB_FONT_TITLE,
    HPB_N_FONTS,
} HpbFont;

typedef enum {
    HPB_PATTERN_NONE,
    HPB_PATTERN_HATCH,
    HPB_PATTERN_DOTS,
    HPB_PATTERN_UPRIGHT,
    HPB_PATTERN_CROSS
} HpbPattern;

/* Each way in which a piece of memory can look, and a line of the legend. */
typedef enum {
    HPB_LOOK_HEADER,
    HPB_LOOK_USED,
    HPB_LOOK_STACKED,
    HPB_LOOK_WASTE,
    HPB_LOOK_FREE_HEADER,
    HPB_LOOK_FREE,
    HPB_LOOK_CACHED,
    HPB_LOOK_UNREACHED_HEADER,
    HPB_LOOK_UNREACHED,
    HPB_LOOK_GARBAGE_HEADER,
    HPB_LOOK_GARBAGE,
    HPB_LOOK_FLOATING,
    HPB_LOOK_RESERVED,
    HPB_LOOK_FOLD,
    HPB_LOOK_TAG, /* this and the next five are for a user's allocator */
    HPB_LOOK_FREE_TAG,
    HPB_LOOK_RAW,
    HPB_LOOK_KEPT,
    HPB_LOOK_UNMAPPED,
    HPB_LOOK_HARMED,
    HPB_LOOK_FORWARDED,
    HPB_LOOK_WHITE,
    HPB_LOOK_GREY,
    HPB_LOOK_BLACK,
    HPB_LOOK_PICKED,
    HPB_LOOK_CHANGED,
    HPB_LOOK_SELECTED,
    HPB_LOOK_REMEMBERED,
    HPB_LOOK_RETURNED,
    HPB_LOOK_WRITTEN,
    HPB_N_LOOKS,
} HpbLook;

G_STATIC_ASSERT(HPB_N_LOOKS <= 32); /* a scene has a bit for each */

typedef struct {
    HpbInk fill, edge, text, faint, pattern_ink;
    HpbPattern pattern;
    const char *label; /* untranslated; NULL if the legend leaves it out */
    bool dashed;       /* the edge */
} HpbStyle;

typedef enum {
    HPB_SHAPE_BOX,
    HPB_SHAPE_TEXT,
    HPB_SHAPE_LINE,
    HPB_SHAPE_SHADES,
    HPB_SHAPE_MASK
} HpbShape;

typedef struct {
    HpbShape shape;
    HpbRect rect;
    guint64 key; /* items with equal keys glide into each other; 0 for none */
    HpbInk fill; /* for text: a plain backing over a pattern */
    HpbInk ink;  /* the edge, text or line */
    HpbInk pattern_ink;
    HpbPattern pattern;
    double radius, thickness;
    guint divisions; /* a box of this many equal words; or the number of shades */
    guint rows;      /* of a mask, which has `divisions` columns */
    bool dashed, arrow;
    PangoLayout *layout; /* text */
    GArray *points;      /* a line's HpbPoint */
    guint8 *shades;      /* an HpbInk for each column; of a mask, how much `ink` each pixel has */
} HpbItem;

typedef enum {
    HPB_REGION_HEAP,
    HPB_REGION_WORDS,
    HPB_REGION_STACK,
    HPB_REGION_CELL,
    HPB_REGION_TIME
} HpbRegionKind;

/* A rectangle whose width spreads evenly over `size` addresses. */
typedef struct {
    HpbRegionKind kind;
    HpbRect rect;
    int64_t address, size;
} HpbRegion;

/* What can hold a pointer. */
typedef enum {
    HPB_HOLDER_WORD,     /* word `index` of the payload of the block that starts at `block` */
    HPB_HOLDER_BLOCK,    /* whichever word of that block is the first that is empty */
    HPB_HOLDER_NAME,     /* the variable, or root, whose HpbName is `index` */
    HPB_HOLDER_ROOT_SET, /* entry `index` of the root set; -1 for a new one */
} HpbHolderKind;

/* Where a holder is drawn, or with `head` the head of the arrow that leaves it. */
typedef struct {
    HpbHolderKind kind;
    HpbRect rect;
    int64_t block, index;
    bool head;
} HpbHandle;

typedef struct {
    GArray *items, *regions, *handles;
    guint32 looks; /* a bit for each HpbLook in use */
    double width, height;
    bool zooms; /* an address map: zooming should narrow the addresses, not enlarge the picture */
} HpbScene;

/* Returns an empty scene, owned by the caller. */
HpbScene *hpb_scene_new(void);

/* Frees `scene`, which may be NULL. */
void hpb_scene_free(HpbScene *scene);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbScene, hpb_scene_free)

/* Returns how a look is drawn. */
const HpbStyle *hpb_style(HpbLook look);

/* Returns `text` typeset as plain text, wrapped if `width` is positive. The caller owns it. */
PangoLayout *hpb_typeset(const char *text, HpbFont font, double width);

/* Returns the width of one line of text. */
double hpb_text_width(const char *text, HpbFont font);

/* Adds a copy of `item`, and returns it. Like all items, it lasts until the next is added. */
HpbItem *hpb_scene_add(HpbScene *scene, HpbItem item);

/* Adds a box in a look, and notes the look for the legend. */
HpbItem *hpb_scene_box(HpbScene *scene, HpbRect rect, HpbLook look);

/* Adds an outline that is `thickness` thick. */
HpbItem *hpb_scene_outline(HpbScene *scene, HpbRect rect, HpbInk ink, double thickness);

/* Adds the edge of a block with `look`. */
HpbItem *hpb_scene_edge(HpbScene *scene, HpbRect rect, HpbLook look);

/* Adds the ring that marks `rect` as changed, selected or remembered. */
void hpb_scene_ring(HpbScene *scene, HpbRect rect, HpbLook look);

/* Adds a line of text, centred on `y`; `align` is 0, 0.5 or 1 of its width left of `x`. */
HpbItem *hpb_scene_text(HpbScene *scene, const char *text, HpbFont font, HpbInk ink, double x,
                        double y, double align);

/* Adds text centred in `room` on a piece with `look`, or returns NULL if it does not fit. */
HpbItem *hpb_scene_label(HpbScene *scene, const char *text, HpbFont font, HpbLook look,
                         HpbRect room);

/* Adds wrapped text from the top left of `room`, and returns its height. */
double hpb_scene_paragraph(HpbScene *scene, const char *text, HpbFont font, HpbInk ink,
                           HpbRect room);

/* Adds a line through `count` points, with rounded corners. */
HpbItem *hpb_scene_line(HpbScene *scene, const HpbPoint *points, guint count, HpbInk ink,
                        bool arrow);

/* Adds a region that can be pointed at. */
void hpb_scene_region(HpbScene *scene, HpbRegionKind kind, HpbRect rect, int64_t address,
                      int64_t size);

/* Adds a handle by which a pointer can be made or cut. */
void hpb_scene_handle(HpbScene *scene, HpbHandle handle);

/* Returns the smallest handle at a point, the last added of equals; or NULL. */
const HpbHandle *hpb_scene_handle_at(const HpbScene *scene, double x, double y);

/* Adds the legend of the looks in use under everything else, at most `width` wide. */
void hpb_scene_legend(HpbScene *scene, double width);

/* Moves all of `part`, which it frees, into `scene` with its origin at (x, y). */
void hpb_scene_place(HpbScene *scene, HpbScene *part, double x, double y);

/* Returns the smallest rectangle around every item. */
HpbRect hpb_scene_bounds(const HpbScene *scene);

/* Crops the scene to its content and a margin, and sets its size. */
void hpb_scene_crop(HpbScene *scene, double margin);

/* Returns the region at a point and sets the address there, or returns NULL. */
const HpbRegion *hpb_scene_hit(const HpbScene *scene, double x, double y, int64_t *address);

/* Finds where an address of the heap, or a cell, is drawn. */
bool hpb_scene_locate(const HpbScene *scene, int64_t address, HpbPoint *point);

/* Paints the items that meet the clip of `cr`, without a background. */
void hpb_scene_paint(const HpbScene *scene, cairo_t *cr, HpbTheme theme);

/* Paints the way from one scene to the next, `progress` being from 0 to 1. */
void hpb_scene_paint_between(const HpbScene *from, const HpbScene *to, double progress, cairo_t *cr,
                             HpbTheme theme);
