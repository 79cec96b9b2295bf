/* Layouts keep their text clear and whole, and tables keep theirs as text. */
#include "hpb-layout.h"
#include "hpb-table.h"
#include "support.h"

#include <math.h>

static const double widths[] = {520, 780, 1400};

static bool overlap(HpbRect a, HpbRect b) {
    return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height &&
           b.y < a.y + a.height;
}

static HpbRect ink_of(const HpbItem *text) {
    PangoRectangle ink;
    pango_layout_get_extents(text->layout, &ink, NULL);
    return (HpbRect){text->rect.x + pango_units_to_double(ink.x),
                     text->rect.y + pango_units_to_double(ink.y), pango_units_to_double(ink.width),
                     pango_units_to_double(ink.height)};
}

static bool crosses(const HpbItem *line, HpbRect rect) {
    const HpbPoint *points = (const HpbPoint *)line->points->data;
    for (guint i = 1;
         i < line->points->len && overlap((HpbRect){line->rect.x - 1, line->rect.y - 1,
                                                    line->rect.width + 2, line->rect.height + 2},
                                          rect);
         i++) {
        double dx = points[i].x - points[i - 1].x, dy = points[i].y - points[i - 1].y;
        int steps = (int)hypot(dx, dy) + 1;
        for (int j = 0; j <= steps; j++)
            if (overlap((HpbRect){points[i - 1].x + dx * j / steps - 0.5,
                                  points[i - 1].y + dy * j / steps - 0.5, 1, 1},
                        rect))
                return true;
    }
    return false;
}

static void check_scene(const HpbScene *scene, double width, const char *what) {
    const HpbItem *items = (const HpbItem *)scene->items->data;
    if (scene->width > width + 0.5)
        g_error("%s: %g wide, but only %g was given", what, scene->width, width);
    for (guint i = 0; i < scene->items->len; i++) {
        if (items[i].shape != HPB_SHAPE_TEXT)
            continue;
        const char *text = pango_layout_get_text(items[i].layout);
        HpbRect ink = ink_of(&items[i]);
        if (ink.x < 0 || ink.y < 0 || ink.x + ink.width > scene->width ||
            ink.y + ink.height > scene->height)
            g_error("%s: “%s” is clipped", what, text);
        for (guint j = 0; j < scene->items->len; j++) {
            if (j > i && items[j].shape == HPB_SHAPE_TEXT &&
                overlap(items[i].rect, items[j].rect) && overlap(ink, ink_of(&items[j])))
                g_error("%s: “%s” overlaps “%s”", what, text,
                        pango_layout_get_text(items[j].layout));
            if (items[j].shape == HPB_SHAPE_LINE && crosses(&items[j], ink))
                g_error("%s: a line crosses “%s”", what, text);
        }
    }
}

static void check_moment(const HpbMoment *moment, const char *name) {
    for (guint i = 0; i < G_N_ELEMENTS(widths) * 2; i++) {
        HpbView view = hpb_view(widths[i / 2]);
        view.graph = i % 2;
        view.selection =
            hpb_selection_step(moment, HPB_NO_SELECTION, 1 + (int)moment->position % 5);
        g_autoptr(HpbScene) scene = hpb_layout(moment, &view);
        g_autofree char *what =
            g_strdup_printf("%s at %u.%u, width %g, graph %d", name, moment->position,
                            moment->step_index, view.width, view.graph);
        check_scene(scene, view.width, what);
    }
}

static void test_example(gconstpointer name) {
    g_autoptr(HpbScript) script = hpb_example(name);
    g_autoptr(HpbTimeline) timeline = hpb_timeline_new(script, &script->settings, NULL);
    g_assert_cmpuint(hpb_timeline_problems(timeline)->len, ==, 0);
    for (guint position = 0; position <= hpb_timeline_length(timeline); position++)
        for (guint step = 0; step == 0 || step < hpb_timeline_moment(timeline)->n_steps; step++)
            check_moment(hpb_timeline_seek(timeline, position, step), name);
}

static void test_seeded(void) {
    for (guint32 seed = 0; seed < 120; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        const HpbMachine *machine = hpb_machines()->pdata[seed % hpb_machines()->len];
        g_autofree char *text = random_scenario(random, machine, 70),
                        *name = g_strdup_printf("seed %u", seed);
        g_autoptr(HpbScript) script = hpb_script_parse(text, NULL, NULL);
        HpbSettings settings = seed < 40 || machine->settings.engine == HPB_ENGINE_CELLS
                                   ? script->settings
                                   : random_settings(random);
        g_autoptr(HpbTimeline) timeline = hpb_timeline_new(script, &settings, NULL);
        for (guint position = 10; position <= 70; position += 20)
            check_moment(hpb_timeline_seek(timeline, position, (guint)pick(random, 12)), name);
    }
}

static void test_extremes(void) {
    static const char *const texts[] = {
        "machine cells; set size 16M; insert(L1, -9223372036854775807); "
        "insert(a_list_with_a_very_long_name_indeed, 1)",
        "machine holes; set size 4611686018427387904; a = malloc(1); b = "
        "malloc(2305843009213693952); c = malloc(1); a[0] = c",
        "machine stack-heap; set stack 16M; set size 16M; a_frame_with_a_long_name = "
        "push(1000000); push(1); p = malloc(5)",
        "machine buddy; set size 1024G; a = malloc(1)",
        "set base 4000000000000000000; a = malloc(2); a[0] = 9223372036854775807; a[1] = null; b = "
        "a; c = a; d = a + 1",
        "ostep -S 100000 -n 3000 -P 70",
        "holes 1 1000G 3 70K 2 2 2 2 2 2 2 2 9M; a_block_with_a_very_long_name = malloc(1); "
        "requests 2 2 1G 69K",
        "holes 1000; requests 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 "
        "800",
        "holes whole 4 100K 500K; requests 1 99K 3",
        "a = new Node(); a.left = new Node(); a.a_field_with_a_long_name = a; a.right = a.left; "
        "root -> a; free(a.left)",
    };
    for (guint i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(HpbScript) script = hpb_script_parse(texts[i], NULL, NULL);
        g_autoptr(HpbTimeline) timeline = hpb_timeline_new(script, &script->settings, NULL);
        check_moment(hpb_timeline_moment(timeline), texts[i]);
    }
}

static void test_hits(void) {
    g_auto(GStrv) names = hpb_resource_list("scenarios/index");
    for (char **name = names; *name; name++) {
        g_autoptr(HpbScript) script = hpb_example(*name);
        g_autoptr(HpbTimeline) timeline = hpb_timeline_new(script, &script->settings, NULL);
        const HpbMoment *moment = hpb_timeline_moment(timeline);
        HpbView view = hpb_view(780);
        g_autoptr(HpbScene) scene = hpb_layout(moment, &view);
        for (uint32_t i = 0; i < moment->survey->n_blocks; i++) {
            HpbPoint point;
            int64_t address;
            bool hidden = hpb_survey_in_holes(moment->survey) &&
                          moment->survey->blocks[i].state == HPB_BLOCK_RESERVED;
            g_assert_cmpint(hpb_scene_locate(scene, moment->survey->blocks[i].address, &point), ==,
                            !hidden);
            if (hidden)
                continue;
            const HpbRegion *region = hpb_scene_hit(scene, point.x, point.y, &address);
            g_assert_cmpint(hpb_selection_at(moment, region->kind, address).address, ==,
                            moment->survey->blocks[i].address);
        }
    }
}

static void test_tables_escape(void) {
    g_autoptr(HpbTable) table = hpb_table_new(2);
    hpb_table_add(table, "a_b");
    hpb_table_add(table, "%s", "\\input{x}&$%#~^");
    hpb_table_add(table, "[1]|<b>");
    hpb_table_add(table, "=1+\"1\"");
    g_autofree char *latex = hpb_table_text(table, HPB_FORMAT_LATEX),
                    *markdown = hpb_table_text(table, HPB_FORMAT_MARKDOWN);
    g_autofree char *csv = hpb_table_text(table, HPB_FORMAT_CSV);
    g_assert_nonnull(strstr(
        latex,
        "a\\_b & \\textbackslash{}input\\{x\\}\\&\\$\\%\\#\\textasciitilde{}\\textasciicircum{} "
        "\\\\\n"));
    g_assert_nonnull(strstr(latex, "\n{}[1]\\textbar{}\\textless{}b\\textgreater{} & "));
    g_assert_nonnull(strstr(markdown, "| \\[1\\]\\|\\<b\\> | "));
    g_assert_true(g_str_has_suffix(csv, "[1]|<b>,\"'=1+\"\"1\"\"\"\n"));
}

typedef struct {
    double r, g, b;
} Linear;

static double channel(uint32_t byte) {
    double value = (byte & 255) / 255.0;
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

/* `sight` is 0 for full colour vision, 1 for protanopia and 2 for deuteranopia. Without one of
 * the two kinds of cone, red and green are seen as one mixture of both (Viénot's model). */
static Linear seen(HpbTheme theme, HpbInk ink, int sight) {
    static const double red_part[] = {0, 0.11238, 0.29275}, blue_shift[] = {0, 0.00401, -0.02234};
    uint32_t colour = hpb_ink_colour(theme, ink);
    Linear c = {channel(colour >> 16), channel(colour >> 8), channel(colour)};
    double mixed = red_part[sight] * c.r + (1 - red_part[sight]) * c.g;
    return sight ? (Linear){mixed, mixed, MAX(c.b + blue_shift[sight] * (c.r - c.g), 0)} : c;
}

static void assert_contrast(HpbInk a, HpbInk b, double least) {
    for (int i = 0; i < HPB_N_THEMES * 3; i++) {
        Linear x = seen(i / 3, a, i % 3), y = seen(i / 3, b, i % 3);
        double first = 0.2126 * x.r + 0.7152 * x.g + 0.0722 * x.b + 0.05,
               second = 0.2126 * y.r + 0.7152 * y.g + 0.0722 * y.b + 0.05;
        double ratio = MAX(first, second) / MIN(first, second);
        if (ratio < least)
            g_test_fail_printf("inks %d and %d in theme %d, sight %d: contrast %.2f", a, b, i / 3,
                               i % 3, ratio);
    }
}

static void test_contrast(void) {
    static const HpbInk strong[] = {
        HPB_INK_TEXT,           HPB_INK_FAINT,  HPB_INK_USED_STRONG, HPB_INK_FREE_STRONG,
        HPB_INK_GARBAGE_STRONG, HPB_INK_ACCENT, HPB_INK_HARM_STRONG};
    for (HpbLook look = 0; look <= HPB_LOOK_BLACK; look++) {
        assert_contrast(hpb_style(look)->text, hpb_style(look)->fill, 4.5);
        assert_contrast(hpb_style(look)->faint, hpb_style(look)->fill, 4.5);
    }
    for (guint i = 0; i < G_N_ELEMENTS(strong); i++) {
        assert_contrast(strong[i], HPB_INK_PAPER, 4.5);
        assert_contrast(strong[i], HPB_INK_ON_STRONG, 4.5);
    }
    assert_contrast(HPB_INK_RULE, HPB_INK_PAPER, 3);
}

/* States that stand side by side differ in pattern, or in lightness for any sight. */
static void test_states_differ_without_colour(void) {
    static const HpbLook groups[][5] = {
        {HPB_LOOK_HEADER, HPB_LOOK_USED, HPB_LOOK_WASTE, HPB_LOOK_FREE, HPB_LOOK_GARBAGE},
        {HPB_LOOK_HEADER, HPB_LOOK_FREE_HEADER, HPB_LOOK_FREE, HPB_LOOK_GARBAGE, HPB_LOOK_RESERVED},
        {HPB_LOOK_WHITE, HPB_LOOK_GREY, HPB_LOOK_BLACK, HPB_LOOK_FREE, HPB_LOOK_GARBAGE}};
    for (guint group = 0; group < G_N_ELEMENTS(groups); group++)
        for (int i = 0; i < 5; i++)
            for (int j = 0; j < i; j++)
                if (hpb_style(groups[group][i])->pattern == hpb_style(groups[group][j])->pattern)
                    assert_contrast(hpb_style(groups[group][i])->fill,
                                    hpb_style(groups[group][j])->fill, 2);
}

static void test_handles_move_with_their_part(void) {
    g_autoptr(HpbScene) scene = hpb_scene_new();
    HpbScene *part = hpb_scene_new();
    hpb_scene_handle(part, (HpbHandle){HPB_HOLDER_BLOCK, {0, 0, 40, 20}, 8});
    hpb_scene_handle(part, (HpbHandle){HPB_HOLDER_WORD, {20, 0, 20, 20}, 8, 1});
    hpb_scene_place(scene, part, 100, 50);
    g_assert_null(hpb_scene_handle_at(scene, 10, 10));
    g_assert_cmpint(hpb_scene_handle_at(scene, 110, 60)->kind, ==, HPB_HOLDER_BLOCK);
    g_assert_cmpint(hpb_scene_handle_at(scene, 130, 60)->kind, ==, HPB_HOLDER_WORD);
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_auto(GStrv) names = hpb_resource_list("scenarios/index");
    for (char **name = names; *name; name++) {
        g_autofree char *path = g_strconcat("/render/example/", *name, NULL);
        g_test_add_data_func(path, *name, test_example);
    }
    g_test_add_func("/render/seeded", test_seeded);
    g_test_add_func("/render/extremes", test_extremes);
    g_test_add_func("/render/hits", test_hits);
    g_test_add_func("/render/tables-escape", test_tables_escape);
    g_test_add_func("/render/contrast", test_contrast);
    g_test_add_func("/render/states-differ-without-colour", test_states_differ_without_colour);
    g_test_add_func("/render/handles-move-with-their-part", test_handles_move_with_their_part);
    return g_test_run();
}
