/* The drawing of a user's allocator. Addresses and words are worked out by hand from tests/lab. */
#include "hpb-binding.h"
#include "hpb-gesture.h"
#include "hpb-layout.h"
#include "hpb-pieces.h"
#include "support.h"

#define FOR_EACH(type, each, array)                                                                \
    for (const type *each = (const type *)(array)->data; /* NOLINT: a declared name */             \
         (each) && (each) < (const type *)(array)->data + (array)->len; (each)++)

#define TWO_BLOCKS "a = malloc(8)\nb = malloc(24)\n"

typedef struct {
    HpbScript *script;
    HpbTimeline *timeline;
    const HpbMoment *moment;
    HpbScene *scene;
} Picture;

static void seek(Picture *picture, guint position, guint step) {
    HpbView view = hpb_view(HPB_EXPORT_WIDTH);
    hpb_scene_free(picture->scene);
    picture->moment = hpb_timeline_seek(picture->timeline, position, step);
    picture->scene = hpb_layout(picture->moment, &view);
}

/* `flag` is for the compiler, and may be NULL. */
static Picture draw(const char *file, char *flag, const char *text) {
    g_autoptr(GError) error = NULL;
    HpbLabOptions options = {.bits = 64, .flags = (char *[]){flag, NULL}};
    g_autoptr(HpbLab) lab =
        hpb_lab_new(g_test_get_filename(G_TEST_DIST, "lab", file, NULL), &options, NULL, &error);
    g_assert_no_error(error);
    g_autoptr(HpbScript) script = hpb_script_parse(text, NULL, NULL);
    Picture picture = {hpb_lab_bind(lab, script, NULL, &error)};
    g_assert_no_error(error);
    picture.timeline = hpb_timeline_new(picture.script, &picture.script->settings, NULL);
    seek(&picture, hpb_timeline_length(picture.timeline), HPB_WHOLE_OP);
    return picture;
}

static void picture_clear(Picture *picture) {
    g_autoptr(HpbScript) script = picture->script;
    g_autoptr(HpbTimeline) timeline = picture->timeline;
    hpb_scene_free(picture->scene);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Picture, picture_clear)

static bool holds(HpbRect rect, double x, double y) {
    return x >= rect.x && x <= rect.x + rect.width && y >= rect.y && y <= rect.y + rect.height;
}

static bool holds_middle(HpbRect outer, HpbRect inner) {
    return holds(outer, inner.x + inner.width / 2, inner.y + inner.height / 2);
}

/* Returns the texts that are drawn in each word's box, a box to a line. A box under the mark of a
 * fault starts with "!", and one in the ring of this step with "*". */
static char *read_boxes(const HpbScene *scene) {
    GString *text = g_string_new(NULL);
    FOR_EACH(HpbRegion, region, scene->regions) {
        if (region->kind != HPB_REGION_WORDS)
            continue;
        FOR_EACH(HpbItem, item, scene->items) {
            if (item->pattern_ink == HPB_INK_HARM_LINE && holds_middle(item->rect, region->rect))
                g_string_append(text, "!");
            if (item->shape == HPB_SHAPE_BOX && item->ink == HPB_INK_ACCENT &&
                holds_middle(item->rect, region->rect))
                g_string_append(text, "*");
        }
        FOR_EACH(HpbItem, item, scene->items)
            if (item->layout && holds_middle(region->rect, item->rect))
                g_string_append_printf(text, "%s,", pango_layout_get_text(item->layout));
        text->str[text->len - 1] = '\n';
    }
    return g_string_free(text, FALSE);
}

#define assert_holds(whole, part)                                                                  \
    do {                                                                                           \
        g_autofree char *all = whole;                                                              \
        if (!strstr(all, part))                                                                    \
            g_error("line %d: no \"%s\" in:\n%s", __LINE__, part, all);                            \
    } while (0)

static bool has_text(const HpbScene *scene, const char *text) {
    FOR_EACH(HpbItem, item, scene->items)
        if (item->layout && g_str_equal(pango_layout_get_text(item->layout), text))
            return true;
    return false;
}

static bool has_arrow(const HpbScene *scene, int64_t from, int64_t to) {
    FOR_EACH(HpbItem, item, scene->items) {
        const HpbPoint *points = item->arrow ? (const HpbPoint *)item->points->data : NULL;
        int64_t address;
        if (!points)
            continue;
        HpbPoint tip = points[item->points->len - 1];
        const HpbRegion *tail = hpb_scene_hit(scene, points->x, points->y - 2, &address),
                        *head = hpb_scene_hit(scene, tip.x, tip.y - 3, &address);
        if (tail && head && tail->address == from && head->address == to)
            return true;
    }
    return false;
}

/* Two end marks take 8 bytes, and the chunk 4096. Blocks of 32 and 112 are cut from it. */
static void test_words(void) {
    g_auto(Picture) p = draw("classic.c", NULL, "a = malloc(24); b = malloc(100); free(a); status");
    g_autofree char *boxes = read_boxes(p.scene);
    g_assert_cmpstr(boxes, ==,
                    "0,prologue,0 | used,0x1\n"
                    "4,header,32 | free,0x20\n8,next,→ 152\n16,prev,null\n24,free,8 bytes\n"
                    "32,footer,32 | free,0x20\n"
                    "36,header,112 | used,0x71\n40,payload,100 bytes\n140,padding,4 bytes\n"
                    "144,footer,112 | used,0x71\n"
                    "148,header,3952 | free,0xf70\n152,next,null\n160,prev,→ 8\n"
                    "168,free,3928 bytes\n4096,footer,3952 | free,0xf70\n"
                    "4100,epilogue,0 | used,0x1\n");
    g_assert_true(has_arrow(p.scene, 8, 152));
    g_assert_true(has_text(p.scene, "first_free"));
    g_assert_false(has_text(p.scene, "head = 4"));
    assert_holds(hpb_describe(p.moment, HPB_REGION_WORDS, 38),
                 "The word at 36 holds 0x71, a header: size 112, in use\nBlock 36..147");
    assert_holds(hpb_describe(p.moment, HPB_REGION_HEAP, 4), "next free block: address 152");
    g_autofree char *free_block = hpb_describe(p.moment, HPB_REGION_HEAP, 148);
    g_assert_null(strstr(free_block, "free list"));
}

/* The second call empties the list, and then writes its header and its footer. */
static void test_store_is_lit(void) {
    g_auto(Picture) p = draw("classic.c", NULL, "a = malloc(24); b = malloc(100)");
    seek(&p, 2, 1);
    assert_holds(read_boxes(p.scene), "\n*36,header,112 | used,0x71\n40,");
    seek(&p, 2, 2);
    assert_holds(read_boxes(p.scene), "\n140,padding,4 bytes\n*144,footer,112 | used,0x71\n148,");
}

/* a lies at 8 and b at 24, and the third block's header at 48. */
static void test_faults(void) {
    static const struct {
        char *flag;
        const char *call, *boxes, *label;
    } cases[] = {
        {"-DCLOBBER", "malloc(40)", "24,payload,8 bytes,b\n!32,header,48 | used,0x31\n40,payload",
         "✕ overwritten by line 41"},
        {"-DOVERLAP", "malloc(40)", "\n!32,payload,16 bytes,b\n48,", "✕ handed out twice"},
        {"-DMISALIGNED", "malloc(40)", "\n!60,payload,4 bytes\n64,payload,36 bytes",
         "✕ 60 is not a multiple of 8"},
        {"-DOUTSIDE", "malloc(40)", "56,payload,24 bytes\n!80,past the end,16 bytes\n",
         "✕ outside the heap"},
        {"-DREALLOC", "realloc(b, 40)", "56,payload,16 bytes\n!72,payload,8 bytes\n80,",
         "✕ contents lost"},
        {"-DCALLOC", "calloc(5, 8)", "56,payload,16 bytes\n!72,0x5\n80,", "✕ not zero"},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(TWO_BLOCKS "c = ", cases[i].call, NULL);
        g_auto(Picture) p = draw("faulty.c", cases[i].flag, text);
        g_autofree char *boxes = read_boxes(p.scene);
        assert_holds(g_strdup(boxes), cases[i].boxes);
        g_assert_true(strchr(boxes, '!') == strrchr(boxes, '!'));
        g_assert_true(has_text(p.scene, cases[i].label));
        g_assert_false(p.scene->looks & 1U << HPB_LOOK_GARBAGE);
        seek(&p, 2, HPB_WHOLE_OP);
        g_assert_false(p.scene->looks & 1U << HPB_LOOK_HARMED);
    }
}

/* Each block takes 32 bytes, so the last payload lies at 32 × count − 24. */
static void test_large_heap_has_close_up(void) {
    for (int count = 80; count <= 320; count *= 4) {
        g_autoptr(GString) text = g_string_new(NULL);
        for (int i = 0; i < count; i++)
            g_string_append_printf(text, "v%d = malloc(24)\n", i);
        g_auto(Picture) p = draw("faulty.c", "-DCLOBBER", g_string_append(text, "malloc(40)")->str);
        g_autofree char *harmed = g_strdup_printf("\n!%d,header,48 | used", 32 * count - 16);
        assert_holds(read_boxes(p.scene), harmed);
        g_assert_true(has_text(p.scene, "✕ overwritten by line 41"));
        g_assert_cmpint(g_array_index(p.scene->regions, HpbRegion, 0).kind, ==, HPB_REGION_HEAP);
    }
}

/* The header holds what follows it, with bit 0 for "free". */
static void test_whole_segment(void) {
    g_auto(Picture) p = draw("cs107.c", NULL, "status");
    assert_holds(read_boxes(p.scene), "0,header,4294967296 | free,0xfffffff9\n8,next,null\n");
    assert_holds(hpb_describe(p.moment, HPB_REGION_WORDS, 0), "size 4294967296, free");
}

/* Its heads are offsets, and the first payload lies at 48. */
static void test_list_heads(void) {
    g_auto(Picture) p = draw("older-cmu.c", NULL, "a = malloc(24); b = malloc(24); free(a)");
    assert_holds(read_boxes(p.scene), ",link,→ 48\n");
    guint count = p.moment->n_steps, heads = 0;
    for (guint step = 0; step < count; step++) {
        seek(&p, 3, step);
        const HpbStore *store = hpb_step_store(p.moment);
        if (store && store->kind == HPB_STORE_WORD && store->address < 44) {
            assert_holds(hpb_moment_sentence(p.moment), "to address 48");
            heads++;
        }
    }
    g_assert_cmpuint(heads, ==, 1);
}

/* The first chunk has 8 pages. */
static void test_unmapped_pages(void) {
    g_auto(Picture) p =
        draw("utah.c", NULL, "malloc(8); b = malloc(40000); malloc(40000); free(b)");
    assert_holds(read_boxes(p.scene), "32768,not mapped,");
    assert_holds(hpb_describe(p.moment, HPB_REGION_HEAP, 40000), "are not mapped");
    g_assert_cmpint(
        hpb_block_look(p.moment->survey, hpb_survey_at(p.moment->survey, 40000), HPB_WORD_EMPTY),
        ==, HPB_LOOK_UNMAPPED);
    seek(&p, 3, HPB_WHOLE_OP);
    g_assert_cmpint(hpb_survey_at(p.moment->survey, 40000)->state, ==, HPB_BLOCK_USED);
}

static char *offers_at(const Picture *p, int64_t address) {
    HpbPoint point = {-1, -1};
    hpb_scene_locate(p->scene, address, &point);
    HpbSpot spot = hpb_spot_at(p->scene, p->moment->serial, point);
    g_autoptr(GArray) offers = hpb_gesture_offers(p->moment, &spot);
    GString *labels = g_string_new("[");
    FOR_EACH(HpbOffer, offer, offers)
        g_string_append_printf(labels, "%s;", offer->label);
    return g_string_free(g_string_append(labels, "]"), FALSE);
}

static void test_offers(void) {
    g_auto(Picture) p = draw("faulty.c", "-DCLOBBER", TWO_BLOCKS "malloc(40)");
    assert_holds(offers_at(&p, 8), "[]");
    HpbSpot name = {p.moment->serial, .holds = true,
                    .holder = {HPB_HOLDER_NAME, .index = hpb_survey_at(p.moment->survey, 8)->name}};
    g_assert_null(hpb_gesture_cut(p.moment, &name));
    seek(&p, 2, HPB_WHOLE_OP);
    assert_holds(offers_at(&p, 8), "[Free a;]");
    assert_holds(offers_at(&p, 1000), "[]");
}

static void check_moment(const Picture *p) {
    g_autoptr(GArray) pieces = hpb_pieces(p->moment, 0, INT64_MAX, G_MAXUINT);
    int64_t at = 0;
    FOR_EACH(HpbPiece, piece, pieces) {
        g_assert_cmpint(piece->address, ==, at);
        g_assert_cmpint(piece->size, >, 0);
        g_assert_false(piece->harmed);
        g_autofree char *place = g_strdup_printf(" at %jd", at);
        assert_holds(hpb_describe(p->moment, HPB_REGION_WORDS, at), place);
        at += piece->size;
    }
    g_assert_cmpint(at, >=, p->moment->survey->end);
    g_assert_cmpfloat(p->scene->width, <=, HPB_EXPORT_WIDTH);
    const HpbStore *store = hpb_step_store(p->moment);
    if (store && store->kind == HPB_STORE_WORD) {
        HpbPiece piece = hpb_piece_at(p->moment, store->address);
        g_assert_cmpint(piece.size, ==, store->size);
        g_assert_cmpuint(piece.word.value, ==, store->value);
        g_assert_true(p->scene->looks & 1U << HPB_LOOK_CHANGED);
    }
}

/* At every step the pieces tile the heap, and the word just stored has a box of its own. */
static void test_every_step(gconstpointer file) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) text = g_string_new(NULL);
    bool live[6] = {0};
    for (int i = 0; i < 40; i++) {
        int name = pick(random, G_N_ELEMENTS(live)), size = 1 + pick(random, i % 7 ? 90 : 50000);
        bool frees = live[name] && pick(random, 3);
        if (frees)
            g_string_append_printf(text, "free(v%d)\n", name);
        else if (live[name])
            g_string_append_printf(text, "v%d = realloc(v%d, %d)\n", name, name, size);
        else
            g_string_append_printf(text, "v%d = %s%d)\n", name, i % 3 ? "malloc(" : "calloc(1, ",
                                   size);
        live[name] = !frees;
    }
    g_auto(Picture) p = draw(file, NULL, text->str);
    for (guint position = 0; position <= 40; position++) {
        for (guint step = 0; !step || step < p.moment->n_steps; step++) {
            seek(&p, position, step);
            check_moment(&p);
        }
    }
}

static void test_skipped(void) { g_test_skip("this build runs no allocators"); }

int main(int argc, char **argv) {
    static const char *const files[] = {"classic.c", "older-cmu.c", "newer-cmu.c", "utah.c",
                                        "cs107.c"};
    init_tests(&argc, &argv);
    if (g_strcmp0(g_getenv("HPB_NO_LIBDW"), "1") == 0) {
        g_test_add_func("/real-drawing/all", test_skipped);
        return g_test_run();
    }
    g_test_add_func("/real-drawing/words", test_words);
    g_test_add_func("/real-drawing/store-is-lit", test_store_is_lit);
    g_test_add_func("/real-drawing/faults", test_faults);
    g_test_add_func("/real-drawing/large-heap-has-close-up", test_large_heap_has_close_up);
    g_test_add_func("/real-drawing/whole-segment", test_whole_segment);
    g_test_add_func("/real-drawing/unmapped-pages", test_unmapped_pages);
    g_test_add_func("/real-drawing/list-heads", test_list_heads);
    g_test_add_func("/real-drawing/offers", test_offers);
    for (guint i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autofree char *path = g_strconcat("/real-drawing/every-step/", files[i], NULL);
        g_test_add_data_func(path, files[i], test_every_step);
    }
    return g_test_run();
}
