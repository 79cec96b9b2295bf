/* The inks that drawings use, and their colours in each theme. */
#pragma once

#include <cairo.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum { HPB_THEME_LIGHT, HPB_THEME_DARK, HPB_THEME_MONO, HPB_N_THEMES } HpbTheme;

#define HPB_RAMP_STEPS 8

typedef enum {
    HPB_INK_NONE,
    HPB_INK_PAPER,
    HPB_INK_TEXT,
    HPB_INK_FAINT, /* secondary text */
    HPB_INK_RULE,
    HPB_INK_USED,
    HPB_INK_USED_STRONG,
    HPB_INK_FREE,
    HPB_INK_FREE_LINE,
    HPB_INK_FREE_STRONG,
    HPB_INK_FREE_TAG,
    HPB_INK_ON_FREE_TAG,
    HPB_INK_GARBAGE,
    HPB_INK_GARBAGE_LINE,
    HPB_INK_GARBAGE_STRONG,
    HPB_INK_WASTE,
    HPB_INK_WASTE_LINE,
    HPB_INK_ON_STRONG, /* text on any strong ink */
    HPB_INK_WHITE,     /* the collector's three colours, and text on the first two and the last */
    HPB_INK_GREY,
    HPB_INK_BLACK,
    HPB_INK_ON_WHITE,
    HPB_INK_ON_BLACK,
    HPB_INK_ACCENT,
    HPB_INK_HARM,
    HPB_INK_HARM_LINE,
    HPB_INK_HARM_STRONG,
    HPB_INK_RAMP, /* HPB_RAMP_STEPS inks from least to most */
    HPB_N_INKS = HPB_INK_RAMP + HPB_RAMP_STEPS,
} HpbInk;

/* Returns an ink's colour as 0xRRGGBB. */
uint32_t hpb_ink_colour(HpbTheme theme, HpbInk ink);

/* Makes an ink the source of `cr`. */
void hpb_ink_use(cairo_t *cr, HpbTheme theme, HpbInk ink, double opacity);

/* Finds the theme called light, dark or mono (also black-and-white, bw). */
bool hpb_theme_parse(const char *name, HpbTheme *theme);
