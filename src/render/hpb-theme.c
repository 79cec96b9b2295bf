/* The palette. Blue, green and orange differ in lightness too, and patterns back them up. */
#include "hpb-theme.h"

#include <glib.h>

static const uint32_t colours[HPB_N_INKS][HPB_N_THEMES] = {
    [HPB_INK_PAPER] = {0xffffff, 0x1e2126, 0xffffff},
    [HPB_INK_TEXT] = {0x1a212b, 0xeef1f5, 0x000000},
    [HPB_INK_FAINT] = {0x4f5966, 0xbcc4cf, 0x303030},
    [HPB_INK_RULE] = {0x8790a0, 0x757f8d, 0x606060},
    [HPB_INK_USED] = {0xd3e4fa, 0x264469, 0xdddddd},
    [HPB_INK_USED_STRONG] = {0x1f5bb0, 0x8dbbf7, 0x000000},
    [HPB_INK_FREE] = {0xf5fbf6, 0x1c2a25, 0xffffff},
    [HPB_INK_FREE_LINE] = {0xa9d8b8, 0x356249, 0x909090},
    [HPB_INK_FREE_STRONG] = {0x1e7245, 0x7fd6a0, 0x000000},
    [HPB_INK_FREE_TAG] = {0xa4dbb5, 0x265c3d, 0xffffff},
    [HPB_INK_ON_FREE_TAG] = {0x0b3a20, 0xe9fbef, 0x000000},
    [HPB_INK_GARBAGE] = {0xe6e6e6, 0x37393d, 0xf4f4f4},
    [HPB_INK_GARBAGE_LINE] = {0x9c9c9c, 0x7b7e85, 0x505050},
    [HPB_INK_GARBAGE_STRONG] = {0x666666, 0xb0b3b9, 0x6a6a6a},
    [HPB_INK_WASTE] = {0xfdeeb8, 0x4d4016, 0xffffff},
    [HPB_INK_WASTE_LINE] = {0xd2a72c, 0xa88b2c, 0x707070},
    [HPB_INK_ON_STRONG] = {0xffffff, 0x11151a, 0xffffff},
    [HPB_INK_WHITE] = {0xffffff, 0xf2f2f2, 0xffffff},
    [HPB_INK_GREY] = {0xa9b0ba, 0x9aa1ab, 0xaaaaaa},
    [HPB_INK_BLACK] = {0x232a35, 0x000000, 0x000000},
    [HPB_INK_ON_WHITE] = {0x11151a, 0x11151a, 0x000000},
    [HPB_INK_ON_BLACK] = {0xffffff, 0xffffff, 0xffffff},
    [HPB_INK_ACCENT] = {0xb84a00, 0xffa95c, 0x000000},
    [HPB_INK_HARM] = {0xffe3e1, 0x54191c, 0xffffff},
    [HPB_INK_HARM_LINE] = {0xe8847e, 0xb04a4d, 0x000000},
    [HPB_INK_HARM_STRONG] = {0xb3121f, 0xff9a96, 0x000000},
    [HPB_INK_RAMP + 0] = {0xd3e4fa, 0x27405f, 0xdddddd},
    [HPB_INK_RAMP + 1] = {0xb3cff3, 0x2f5280, 0xc3c3c3},
    [HPB_INK_RAMP + 2] = {0x91b7ea, 0x3a66a0, 0xa8a8a8},
    [HPB_INK_RAMP + 3] = {0x6f9edf, 0x4a7cbe, 0x8c8c8c},
    [HPB_INK_RAMP + 4] = {0x4f84d0, 0x6496d8, 0x707070},
    [HPB_INK_RAMP + 5] = {0x3369ba, 0x86b0ea, 0x545454},
    [HPB_INK_RAMP + 6] = {0x1f4f99, 0xacc9f4, 0x363636},
    [HPB_INK_RAMP + 7] = {0x12356e, 0xd6e5fb, 0x141414},
};

uint32_t hpb_ink_colour(HpbTheme theme, HpbInk ink) { return colours[ink][theme]; }

void hpb_ink_use(cairo_t *cr, HpbTheme theme, HpbInk ink, double opacity) {
    uint32_t colour = colours[ink][theme];
    cairo_set_source_rgba(cr, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0,
                          (colour & 255) / 255.0, opacity);
}

bool hpb_theme_parse(const char *name, HpbTheme *theme) {
    static const struct {
        const char *name;
        HpbTheme theme;
    } names[] = {{"light", HPB_THEME_LIGHT},
                 {"dark", HPB_THEME_DARK},
                 {"mono", HPB_THEME_MONO},
                 {"black-and-white", HPB_THEME_MONO},
                 {"bw", HPB_THEME_MONO}};
    for (guint i = 0; i < G_N_ELEMENTS(names); i++) {
        if (!g_ascii_strcasecmp(name, names[i].name)) {
            *theme = names[i].theme;
            return true;
        }
    }
    return false;
}
