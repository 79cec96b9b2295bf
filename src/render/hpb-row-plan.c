/* Places flags over rows and routes arrows under and beside them. */
#include "hpb-row-plan.h"

#include <math.h>

#define MOST_ARROWS 14
#define FLAG_HEIGHT 20.0
#define FLAG_BAND 33.0
#define FLAG_GAP 4.0
#define SPACE_BAND 24.0
#define FIRST_LANE 15.0
#define LANE_PITCH 7.0
#define ROW_GAP 9.0
#define HEAD_REACH 14.0 /* the side of the square by which an arrow's head is held */
#define MOST_FLAG_CHARACTERS 24

/* One of the names on a flag: its bytes from `start` to `end`. */
typedef struct {
    HpbHandle handle;
    gsize start, end;
} Holder;

typedef struct {
    HpbSpot spot;
    GString *name;
    char *value;
    HpbInk ink;
    char *text; /* as drawn; NULL if there is no room */
    double x, width;
    GArray *holders; /* Holder */
} Flag;

typedef struct {
    HpbSpot from, to;
    HpbInk ink;
    bool wanted, right;
    int lanes[2], track;
    bool held;
    HpbHandle holder;
} Arrow;

typedef struct {
    HpbSpot from, to;
    const char *title;
} Space;

/* A stretch of one lane or gutter track that is taken. */
typedef struct {
    int band; /* a row, or -1 and -2 for the gutters */
    int lane;
    double low, high;
} Claim;

struct HpbRowPlan {
    int count;
    double left, right, height;
    GArray *flags, *arrows, *spaces, *claims;
    double *tops;
    struct {
        char *text; /* NULL for none */
        HpbInk ink;
        HpbHandle holder;
        double x;
        bool raised; /* onto a line of its own, over the first row's flags */
    } idle;
};

static void flag_clear(gpointer data) {
    Flag *flag = data;
    g_string_free(flag->name, TRUE);
    g_free(flag->value);
    g_free(flag->text);
    g_array_unref(flag->holders);
}

HpbRowPlan *hpb_row_plan_new(int count, double left, double right, double height) {
    HpbRowPlan *plan = g_new(HpbRowPlan, 1);
    *plan = (HpbRowPlan){count,
                         left,
                         right,
                         height,
                         g_array_new(FALSE, FALSE, sizeof(Flag)),
                         g_array_new(FALSE, FALSE, sizeof(Arrow)),
                         g_array_new(FALSE, FALSE, sizeof(Space)),
                         g_array_new(FALSE, FALSE, sizeof(Claim)),
                         g_new0(double, count)};
    g_array_set_clear_func(plan->flags, flag_clear);
    return plan;
}

void hpb_row_plan_free(HpbRowPlan *plan) {
    g_array_unref(plan->flags);
    g_array_unref(plan->arrows);
    g_array_unref(plan->spaces);
    g_array_unref(plan->claims);
    g_free(plan->tops);
    g_free(plan->idle.text);
    g_free(plan);
}

static void add_name(Flag *flag, const char *name, const HpbHandle *holder) {
    if (g_str_has_suffix(flag->name->str, "…"))
        return;
    bool fits = !flag->name->len || flag->name->len + strlen(name) < MOST_FLAG_CHARACTERS;
    gsize start = g_string_append(flag->name, flag->name->len ? ", " : "")->len;
    g_string_append(flag->name, fits ? name : "…");
    if (fits && holder)
        g_array_append_vals(flag->holders, &(Holder){*holder, start, flag->name->len}, 1);
}

void hpb_row_plan_flag(HpbRowPlan *plan, HpbSpot spot, const char *name, const char *value,
                       HpbInk ink, const HpbHandle *holder) {
    for (guint i = 0; i < plan->flags->len; i++) {
        Flag *flag = &g_array_index(plan->flags, Flag, i);
        if (flag->spot.row == spot.row && flag->spot.x == spot.x && flag->ink == ink &&
            !g_strcmp0(flag->value, value)) {
            add_name(flag, name, holder);
            return;
        }
    }
    Flag flag = {spot, g_string_new(NULL), g_strdup(value), ink,
                 .holders = g_array_new(FALSE, FALSE, sizeof(Holder))};
    add_name(&flag, name, holder);
    g_array_append_val(plan->flags, flag);
}

void hpb_row_plan_idle_flag(HpbRowPlan *plan, const char *text, HpbInk ink, HpbHandle holder) {
    g_free(plan->idle.text);
    plan->idle.text = g_strdup(text);
    plan->idle.ink = ink;
    plan->idle.holder = holder;
}

void hpb_row_plan_arrow(HpbRowPlan *plan, HpbSpot from, HpbSpot to, HpbInk ink, bool wanted,
                        const HpbHandle *holder) {
    Arrow arrow = {from, to, ink, wanted, .held = holder != NULL};
    if (holder)
        arrow.holder = *holder;
    g_array_append_val(plan->arrows, arrow);
}

void hpb_row_plan_space(HpbRowPlan *plan, HpbSpot from, HpbSpot to, const char *title) {
    g_array_append_vals(plan->spaces, &(Space){from, to, title}, 1);
}

double hpb_flag_width(const char *text) { return hpb_text_width(text, HPB_FONT_CODE_SMALL) + 14; }

void hpb_draw_flag(HpbScene *scene, const char *text, HpbInk ink, double x, double middle) {
    double width = hpb_flag_width(text);
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX,
                                   {x, middle - FLAG_HEIGHT / 2, width, FLAG_HEIGHT},
                                   .fill = ink,
                                   .radius = FLAG_HEIGHT / 2});
    hpb_scene_text(scene, text, HPB_FONT_CODE_SMALL, HPB_INK_ON_STRONG, x + width / 2, middle, 0.5);
}

static int compare_flags(gconstpointer a, gconstpointer b) {
    const HpbSpot *x = &((const Flag *)a)->spot, *y = &((const Flag *)b)->spot;
    return x->row != y->row ? x->row - y->row : (x->x > y->x) - (x->x < y->x);
}

/* Spreads flags apart around their spots. Returns how far the worst is from its own. Neighbours
 * first share each overlap; a pass each way then removes what is left, within the row's ends. */
static double spread_flags(const HpbRowPlan *plan, Flag *flags, guint count) {
    double worst = 0;
    for (guint i = 0; i < count; i++)
        flags[i].x = flags[i].spot.x - flags[i].width / 2;
    for (int pass = 0; pass < 12; pass++) {
        for (guint i = 1; i < count; i++) {
            double overlap = MAX(0, flags[i - 1].x + flags[i - 1].width + FLAG_GAP - flags[i].x);
            flags[i - 1].x -= overlap / 2;
            flags[i].x += overlap / 2;
        }
    }
    for (guint i = 0; i < count; i++)
        flags[i].x =
            MAX(flags[i].x, i ? flags[i - 1].x + flags[i - 1].width + FLAG_GAP : plan->left - 4);
    for (guint i = count; i-- > 0;) {
        flags[i].x = MIN(flags[i].x, (i + 1 < count ? flags[i + 1].x - FLAG_GAP : plan->right + 4) -
                                         flags[i].width);
        worst = MAX(worst, MAX(flags[i].x - flags[i].spot.x,
                               flags[i].spot.x - flags[i].x - flags[i].width));
    }
    return flags[0].x < plan->left - 4.5 ? G_MAXDOUBLE : worst;
}

/* Tries the flags of a row with their values, then without, then with some left out. */
static void place_flags(const HpbRowPlan *plan, Flag *flags, guint count) {
    for (int brief = 0; brief < 2; brief++) {
        for (guint i = 0; i < count; i++) {
            g_free(flags[i].text);
            flags[i].text = g_strconcat(flags[i].name->str, brief || !flags[i].value ? NULL : " = ",
                                        flags[i].value, NULL);
            flags[i].width = hpb_flag_width(flags[i].text);
        }
        if (spread_flags(plan, flags, count) <= (brief ? 24 : 0))
            return;
    }
    double taken = plan->left - 4;
    const Flag *fault = NULL; /* which is never left out */
    for (guint i = 0; i < count; i++) {
        if (flags[i].ink == HPB_INK_HARM_STRONG) {
            flags[i].x = MAX(
                MIN(flags[i].spot.x - flags[i].width / 2, plan->right + 4 - flags[i].width), taken);
            fault = &flags[i];
        }
    }
    for (guint i = 0; i < count; i++) {
        double right = fault && &flags[i] < fault ? fault->x - FLAG_GAP : plan->right + 4;
        if (&flags[i] != fault)
            flags[i].x =
                MIN(MAX(flags[i].spot.x - flags[i].width / 2, taken), right - flags[i].width);
        if (&flags[i] != fault && (flags[i].x < taken || flags[i].x > flags[i].spot.x))
            g_clear_pointer(&flags[i].text, g_free);
        else
            taken = flags[i].x + flags[i].width + FLAG_GAP;
    }
}

/* The idle flag takes the first gap between those that point, which are in order. */
static void place_idle_flag(HpbRowPlan *plan) {
    double width = hpb_flag_width(plan->idle.text), x = plan->left;
    for (guint i = 0; i < plan->flags->len; i++) {
        const Flag *flag = &g_array_index(plan->flags, Flag, i);
        if (flag->spot.row == 0 && flag->text && flag->x < x + width + 3 * FLAG_GAP)
            x = MAX(flag->x + flag->width, flag->spot.x) + 3 * FLAG_GAP;
    }
    plan->idle.raised = x + width > plan->right;
    plan->idle.x = plan->idle.raised ? plan->left : x;
}

/* Takes the innermost lane of `band` that is clear from a to b. */
static int claim(HpbRowPlan *plan, int band, double a, double b, double margin) {
    Claim wanted = {band, 0, MIN(a, b) - margin, MAX(a, b) + margin};
    for (guint i = 0; i < plan->claims->len; i++) {
        const Claim *other = &g_array_index(plan->claims, Claim, i);
        if (other->band == band && other->lane == wanted.lane && other->low < wanted.high &&
            wanted.low < other->high) {
            wanted.lane++;
            i = G_MAXUINT; /* start again */
        }
    }
    g_array_append_val(plan->claims, wanted);
    return wanted.lane;
}

static int lanes_in(const HpbRowPlan *plan, int band) {
    int lanes = 0;
    for (guint i = 0; i < plan->claims->len; i++)
        if (g_array_index(plan->claims, Claim, i).band == band)
            lanes = MAX(lanes, g_array_index(plan->claims, Claim, i).lane + 1);
    return lanes;
}

static double arrow_length(const Arrow *arrow) {
    return abs(arrow->from.row - arrow->to.row) * 1e5 + fabs(arrow->from.x - arrow->to.x);
}

static int compare_arrows(gconstpointer a, gconstpointer b) {
    return (arrow_length(a) > arrow_length(b)) - (arrow_length(a) < arrow_length(b));
}

/* Short arrows go first, so that they nest inside the long ones. */
static void route_arrows(HpbRowPlan *plan) {
    Arrow *arrows = (Arrow *)plan->arrows->data;
    guint kept = 0;
    for (guint i = 0; i < plan->arrows->len && kept < MOST_ARROWS; i++)
        if (plan->arrows->len <= MOST_ARROWS || arrows[i].wanted)
            arrows[kept++] = arrows[i];
    g_array_sort(g_array_set_size(plan->arrows, kept), compare_arrows);
    for (guint i = 0; i < kept; i++) {
        Arrow *arrow = &arrows[i];
        if (arrow->from.row == arrow->to.row) {
            arrow->lanes[0] = claim(plan, arrow->from.row, arrow->from.x, arrow->to.x, 3);
            continue;
        }
        arrow->right = arrow->from.x + arrow->to.x > plan->left + plan->right;
        double side = arrow->right ? plan->right + HPB_GUTTER : plan->left - HPB_GUTTER;
        arrow->lanes[0] = claim(plan, arrow->from.row, arrow->from.x, side, 3);
        arrow->lanes[1] = claim(plan, arrow->to.row, arrow->to.x, side, 3);
        arrow->track = claim(plan, -1 - arrow->right, arrow->from.row, arrow->to.row, 0.25);
    }
}

static bool has_flags(const HpbRowPlan *plan, int row) {
    for (guint i = 0; i < plan->flags->len; i++)
        if (g_array_index(plan->flags, Flag, i).spot.row == row)
            return true;
    return false;
}

/* Only the first row keeps room for flags that it lacks, so that the drawing's top stays put.
 * A bracket is better close to its row. */
static double flag_band(const HpbRowPlan *plan, int row) {
    double raised = row == 0 && plan->idle.raised ? FLAG_HEIGHT + FLAG_GAP : 0;
    bool kept = row == 0 && (!plan->spaces->len || plan->idle.text);
    return kept || has_flags(plan, row) ? FLAG_BAND + raised : 0;
}

double hpb_row_plan_arrange(HpbRowPlan *plan, double top) {
    g_array_sort(plan->flags, compare_flags);
    Flag *flags = (Flag *)plan->flags->data;
    for (guint first = 0, end = 0; first < plan->flags->len; first = end) {
        while (end < plan->flags->len && flags[end].spot.row == flags[first].spot.row)
            end++;
        place_flags(plan, flags + first, end - first);
    }
    if (plan->idle.text)
        place_idle_flag(plan);
    route_arrows(plan);
    for (int row = 0; row < plan->count; row++) {
        int lanes = lanes_in(plan, row);
        plan->tops[row] = top + (plan->spaces->len ? SPACE_BAND : 0) + flag_band(plan, row);
        top = plan->tops[row] + plan->height + (lanes ? FIRST_LANE + (lanes - 1) * LANE_PITCH : 0) +
              ROW_GAP;
    }
    return top;
}

double hpb_row_plan_top(const HpbRowPlan *plan, int row) { return plan->tops[row]; }

static void hold(HpbScene *scene, HpbHandle holder, HpbRect rect, bool head) {
    holder.rect = rect;
    holder.head = head;
    hpb_scene_handle(scene, holder);
}

static void draw_arrow(const HpbRowPlan *plan, HpbScene *scene, const Arrow *arrow) {
    double start = plan->tops[arrow->from.row] + plan->height,
           end = plan->tops[arrow->to.row] + plan->height;
    double out = start + FIRST_LANE + arrow->lanes[0] * LANE_PITCH,
           in = end + FIRST_LANE + arrow->lanes[1] * LANE_PITCH;
    HpbPoint points[6] = {
        {arrow->from.x, start}, {arrow->from.x, out}, {arrow->to.x, out}, {arrow->to.x, end + 1}};
    if (arrow->from.row != arrow->to.row) {
        double offset = 9 + arrow->track * MIN(LANE_PITCH - 1,
                                               (HPB_GUTTER - 9) /
                                                   MAX(lanes_in(plan, -1 - arrow->right) - 1, 1));
        double side = arrow->right ? plan->right + offset : plan->left - offset;
        memcpy(points + 2,
               (HpbPoint[]){{side, out}, {side, in}, {arrow->to.x, in}, {arrow->to.x, end + 1}},
               4 * sizeof(HpbPoint));
    }
    hpb_scene_line(scene, points, arrow->from.row == arrow->to.row ? 4 : 6, arrow->ink, true);
    if (arrow->held)
        hold(scene, arrow->holder,
             (HpbRect){arrow->to.x - HEAD_REACH / 2, end, HEAD_REACH, HEAD_REACH}, true);
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX,
                                   {arrow->from.x - 2.5, start - 2.5, 5, 5},
                                   .fill = arrow->ink,
                                   .ink = HPB_INK_PAPER,
                                   .radius = 2.5,
                                   .thickness = 0.7});
}

static void draw_space(const HpbRowPlan *plan, HpbScene *scene, const Space *space) {
    for (int row = space->from.row; row <= space->to.row; row++) {
        double left = (row == space->from.row ? space->from.x : plan->left) + 2,
               right = (row == space->to.row ? space->to.x : plan->right) - 2;
        double y = plan->tops[row] - flag_band(plan, row) - SPACE_BAND / 2,
               middle = (left + right) / 2;
        double half = hpb_text_width(space->title, HPB_FONT_SMALL) / 2 + 6;
        if (2 * half + 8 > right - left)
            half = 0;
        else
            hpb_scene_text(scene, space->title, HPB_FONT_SMALL, HPB_INK_FAINT, middle, y, 0.5);
        hpb_scene_line(
            scene,
            (HpbPoint[]){{left, y + 6 * (row == space->from.row)}, {left, y}, {middle - half, y}},
            3, HPB_INK_RULE, false)
            ->thickness = 1;
        hpb_scene_line(
            scene,
            (HpbPoint[]){{right, y + 6 * (row == space->to.row)}, {right, y}, {middle + half, y}},
            3, HPB_INK_RULE, false)
            ->thickness = 1;
    }
}

/* Returns where byte `index` of a flag's text is drawn. */
static double text_x(const Flag *flag, gsize index) {
    g_autofree char *before = g_strndup(flag->text, index);
    return flag->x + hpb_flag_width("") / 2 + hpb_text_width(before, HPB_FONT_CODE_SMALL);
}

/* Each name has its own stretch of a shared flag; the one arrow is that of the first. */
static void hold_flag(HpbScene *scene, const Flag *flag, double foot, double tip) {
    const Holder *holders = (const Holder *)flag->holders->data;
    for (guint i = 0; i < flag->holders->len; i++) {
        double left = holders[i].start ? text_x(flag, holders[i].start - 1) : flag->x,
               right = holders[i].end < flag->name->len ? text_x(flag, holders[i].end + 1)
                                                        : flag->x + flag->width;
        hold(scene, holders[i].handle,
             (HpbRect){left, foot - FLAG_HEIGHT, right - left, FLAG_HEIGHT}, false);
    }
    if (flag->holders->len)
        hold(scene, holders[0].handle,
             (HpbRect){flag->spot.x - HEAD_REACH / 2, foot, HEAD_REACH, tip - foot}, true);
}

static void draw_idle_flag(const HpbRowPlan *plan, HpbScene *scene) {
    HpbRect rect = {plan->idle.x, plan->tops[0] - flag_band(plan, 0),
                    hpb_flag_width(plan->idle.text), FLAG_HEIGHT};
    hpb_draw_flag(scene, plan->idle.text, plan->idle.ink, rect.x, rect.y + FLAG_HEIGHT / 2);
    hold(scene, plan->idle.holder, rect, false);
}

void hpb_row_plan_draw(const HpbRowPlan *plan, HpbScene *scene) {
    for (guint i = 0; i < plan->spaces->len; i++)
        draw_space(plan, scene, &g_array_index(plan->spaces, Space, i));
    for (guint i = 0; i < plan->arrows->len; i++)
        draw_arrow(plan, scene, &g_array_index(plan->arrows, Arrow, i));
    for (guint i = 0; i < plan->flags->len; i++) {
        const Flag *flag = &g_array_index(plan->flags, Flag, i);
        if (!flag->text)
            continue;
        double top = plan->tops[flag->spot.row], foot = top - FLAG_BAND + FLAG_HEIGHT;
        if (flag->ink == HPB_INK_NONE) {
            hpb_scene_text(scene, flag->text, HPB_FONT_CODE_SMALL, HPB_INK_TEXT,
                           flag->x + flag->width / 2, top - 12, 0.5);
            continue;
        }
        double x = CLAMP(flag->spot.x, flag->x + 7, flag->x + flag->width - 7);
        hpb_scene_line(scene, (HpbPoint[]){{x, foot - 1}, {flag->spot.x, top - 1}}, 2, flag->ink,
                       true);
        hpb_draw_flag(scene, flag->text, flag->ink, flag->x, foot - FLAG_HEIGHT / 2);
        hold_flag(scene, flag, foot, top);
    }
    if (plan->idle.text)
        draw_idle_flag(plan, scene);
    /* Unseen, this keeps the rows in one place whether or not flags and gutters are in use. */
    hpb_scene_add(scene, (HpbItem){HPB_SHAPE_BOX,
                                   {plan->left - HPB_GUTTER, plan->tops[0] - flag_band(plan, 0),
                                    plan->right - plan->left + 2 * HPB_GUTTER, 0}});
}
