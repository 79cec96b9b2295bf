/* Incremental tricolour marking, with the program running between its steps.
 *
 * The work list is the queue of grey blocks. Marking loses a block only if a pointer to it is
 * stored where marking has already been, and every path to it from a grey block is removed. An
 * insertion barrier prevents the first and a deletion barrier the second. Where neither does, both
 * kinds of store are noted, so that a loss can be explained. */
#include "hpb-engine.h"

#define MOST_LOSSES_EXPLAINED 3

/* A pointer to a white block that the program stored or removed during marking. */
typedef struct {
    HpbPlace place;
    HpbWordName word;
    HpbBlockId holder; /* 0 outside the blocks */
    HpbValue target;
    int64_t operation;
} Store;

struct HpbCollectorState {
    int64_t grey;        /* the queue also holds blocks that were freed while grey */
    GArray *was_garbage; /* bool for each block id, when marking began */
    GArray *hidden;      /* Store: behind the marking */
    GArray *removed;     /* Store: ahead of it */
};

static void state_init(HpbHeap *heap) {
    *heap->collector_state = (HpbCollectorState){0, g_array_new(FALSE, TRUE, sizeof(bool)),
                                                 g_array_new(FALSE, FALSE, sizeof(Store)),
                                                 g_array_new(FALSE, FALSE, sizeof(Store))};
}

static void state_unshare(HpbHeap *copy) {
    HpbCollectorState *self = copy->collector_state;
    *self = (HpbCollectorState){self->grey, g_array_copy(self->was_garbage),
                                g_array_copy(self->hidden), g_array_copy(self->removed)};
}

static void state_clear(HpbHeap *heap) {
    g_array_unref(heap->collector_state->was_garbage);
    g_array_unref(heap->collector_state->hidden);
    g_array_unref(heap->collector_state->removed);
}

static size_t state_bytes(const HpbHeap *heap) {
    const HpbCollectorState *self = heap->collector_state;
    return self->was_garbage->len + (self->hidden->len + self->removed->len) * sizeof(Store);
}

static bool is_white(const HpbHeap *heap, HpbSlot block) {
    return block && hpb_record(heap, block)->mark == HPB_MARK_WHITE;
}

static bool was_garbage(const HpbHeap *heap, HpbBlockId id) {
    const GArray *flags = heap->collector_state->was_garbage;
    return id < flags->len && g_array_index(flags, bool, id);
}

/* Returns whether the block was marked already. */
static bool shade(HpbHeap *heap, HpbSlot block) {
    bool was_marked = hpb_shade(heap, block);
    heap->collector_state->grey += !was_marked;
    return was_marked;
}

static void shade_root(HpbHeap *heap, HpbName name, HpbSlot block) {
    bool was_marked = shade(heap, block);
    HPB_STEP(heap, HPB_STEP_ROOT, name, HPB_EXTENT(heap, block), .was_marked = was_marked);
}

static void shade_roots(HpbHeap *heap) {
    g_autoptr(GArray) roots = hpb_roots(heap);
    heap->phase = HPB_PHASE_MARK;
    HPB_STEP(heap, HPB_STEP_ROOTS, .count = roots->len);
    for (guint i = 0; i < roots->len; i++) {
        HpbPlace root = g_array_index(roots, HpbPlace, i);
        shade_root(heap, root.name, hpb_target(heap, hpb_load(heap, root)));
    }
    for (HpbSlot block = heap->stack_block; block; block = hpb_after(heap, block))
        shade_root(heap, HPB_NAME_NONE, block);
}

static void start(HpbHeap *heap) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    GArray *flags = g_array_set_size(heap->collector_state->was_garbage, heap->last_id + 1);
    for (uint32_t i = 0; i < hpb_survey_count(survey); i++)
        g_array_index(flags, bool, survey->blocks[i].id) =
            survey->blocks[i].id && !survey->blocks[i].reachable;
    shade_roots(heap);
}

/* A slot that was freed while grey holds a free block now, or a new and so a black one. */
static bool advance(HpbHeap *heap) {
    if (!heap->collector_state->grey)
        return false;
    while (hpb_record(heap, g_array_index(heap->work, HpbWork, heap->work_done).block)->mark !=
           HPB_MARK_GREY)
        heap->work_done++;
    HpbSlot block = g_array_index(heap->work, HpbWork, heap->work_done).block;
    HPB_FOR_WORDS(heap, block, index) {
        HpbSlot target = hpb_target(heap, hpb_load(heap, hpb_word_of(block, index)));
        if (!target)
            continue;
        bool was_marked = shade(heap, target);
        HPB_STEP(heap, HPB_STEP_GREY, HPB_EXTENT(heap, target),
                 .from = hpb_payload(heap, block) + index,
                 .word = hpb_word_name(heap, hpb_word_of(block, index)), .was_marked = was_marked);
    }
    hpb_record(heap, block)->mark = HPB_MARK_BLACK;
    heap->collector_state->grey--;
    heap->work_done++;
    HPB_STEP(heap, HPB_STEP_BLACK, HPB_EXTENT(heap, block), .count = heap->collector_state->grey);
    return true;
}

static void note_store(HpbHeap *heap, GArray *stores, HpbPlace place, HpbValue target) {
    HpbBlockId holder = place.name == HPB_NAME_NONE ? hpb_record(heap, place.block)->id : 0;
    g_array_append_vals(
        stores,
        &(Store){place, hpb_word_name(heap, place), holder, target, heap->totals.operations}, 1);
}

static bool is_behind_marking(const HpbHeap *heap, HpbPlace place) {
    return place.name != HPB_NAME_NONE || hpb_record(heap, place.block)->mark == HPB_MARK_BLACK;
}

static void pointer_removed(HpbHeap *heap, HpbPlace place, HpbValue old) {
    HpbSlot target = hpb_target(heap, old);
    if (!is_white(heap, target))
        return;
    if (heap->settings.barrier == HPB_BARRIER_DELETION) {
        shade(heap, target);
        HPB_OWN_STEP(heap,
                     "The deletion barrier shades {block}, because {word} no longer leads to it.",
                     HPB_EXTENT(heap, target), .word = hpb_word_name(heap, place),
                     .lesson = HPB_LESSON_BARRIER);
    } else if (heap->settings.barrier == HPB_BARRIER_NONE && !is_behind_marking(heap, place) &&
               !was_garbage(heap, hpb_record(heap, place.block)->id)) {
        note_store(heap, heap->collector_state->removed, place, old);
    }
}

static void write_barrier(HpbHeap *heap, HpbPlace place, HpbValue old, HpbValue value) {
    HpbSlot target = hpb_target(heap, value);
    if (heap->phase == HPB_PHASE_IDLE)
        return;
    pointer_removed(heap, place, old);
    if (is_white(heap, target) && heap->settings.barrier == HPB_BARRIER_INSERTION) {
        shade(heap, target);
        HPB_OWN_STEP(heap, "The insertion barrier shades {block}, because {word} now leads to it.",
                     HPB_EXTENT(heap, target), .word = hpb_word_name(heap, place),
                     .lesson = HPB_LESSON_BARRIER);
    } else if (is_white(heap, target) && is_behind_marking(heap, place)) {
        note_store(heap, heap->collector_state->hidden, place, value);
    }
}

static void allocated(HpbHeap *heap, HpbSlot block) {
    if (heap->phase == HPB_PHASE_IDLE)
        return;
    hpb_record(heap, block)->mark = HPB_MARK_BLACK;
    HPB_OWN_STEP(heap, "Marking is under way, so the new block is black.", HPB_EXTENT(heap, block));
}

static void release(HpbHeap *heap, HpbSlot block) {
    if (heap->phase != HPB_PHASE_IDLE) {
        HPB_FOR_WORDS(heap, block, index)
            pointer_removed(heap, hpb_word_of(block, index),
                            hpb_load(heap, hpb_word_of(block, index)));
        heap->collector_state->grey -= hpb_record(heap, block)->mark == HPB_MARK_GREY;
    }
    hpb_release(heap, block, false);
}

/* Names that become roots were never shaded, and no barrier has seen them. */
static void roots_changed(HpbHeap *heap) {
    if (heap->phase != HPB_PHASE_IDLE && heap->settings.barrier != HPB_BARRIER_NONE)
        shade_roots(heap);
}

/* Returns for each slot the last removal that cut a white path to it, or NULL. The caller owns the
 * table. Going from the last removal back, each claims what its target leads to and none has. */
static const Store **find_removals(const HpbHeap *heap) {
    const Store **removals = g_new0(const Store *, heap->n_records);
    const GArray *removed = heap->collector_state->removed;
    g_autoptr(GArray) pending = g_array_new(FALSE, FALSE, sizeof(HpbValue));
    for (guint i = removed->len; i-- > 0;) {
        const Store *store = &g_array_index(removed, Store, i);
        g_array_append_val(pending, store->target);
        while (pending->len) {
            HpbSlot block = hpb_target(heap, g_array_index(pending, HpbValue, pending->len - 1));
            g_array_set_size(pending, pending->len - 1);
            if (!is_white(heap, block) || removals[block])
                continue;
            removals[block] = store;
            HPB_FOR_WORDS(heap, block, index)
                g_array_append_vals(pending, &hpb_word_from(heap, block, &index)->value, 1);
        }
    }
    return removals;
}

static void explain_loss(HpbHeap *heap, const Store *store, const Store *removal) {
    HpbStep step = {HPB_STEP_OWN, HPB_EXTENT(heap, store->target.slot), .word = store->word,
                    .operation = store->operation, .lesson = HPB_LESSON_BARRIER};
    if (was_garbage(heap, store->target.block)) {
        step.wording = (HpbWording)HPB_WORDING(
            "{block} is lost: it was garbage when marking began, so no marking could reach it, and "
            "then “{holder} -> {block}” (operation {operation}) brought it back where marking had "
            "already been.");
    } else if (removal) {
        step.cut = (HpbCut){removal->word, hpb_heap_label(heap, removal->target.block),
                            removal->operation};
        step.wording = (HpbWording)HPB_WORDING(
            "{block} is lost: “{holder} -> {block}” (operation {operation}) stored it where "
            "marking had already been, and “cut {cut.holder} -> {cut.target}” (operation "
            "{cut.operation}) removed the path that marking would have taken.");
    } else {
        return;
    }
    hpb_remark(heap, &step);
}

/* A store still hides its target if it has not been undone, and a root leads to its place. */
static bool still_hides(const HpbSurvey *survey, const Store *store) {
    const HpbHeap *heap = survey->heap;
    if (!is_white(heap, hpb_target(heap, store->target)) ||
        (store->holder && hpb_record(heap, store->place.block)->id != store->holder) ||
        hpb_load(heap, store->place).block != store->target.block)
        return false;
    return store->holder ? hpb_survey_at(survey, hpb_address(heap, store->place.block))->reachable
                         : hpb_is_root(heap, store->place);
}

static void explain_losses(HpbHeap *heap, const HpbSurvey *survey) {
    const GArray *hidden = heap->collector_state->hidden;
    g_autofree const Store **removals = find_removals(heap);
    g_autofree bool *explained = g_new0(bool, heap->n_records);
    for (guint i = 0; i < hidden->len && heap->remarks->len <= MOST_LOSSES_EXPLAINED; i++) {
        const Store *store = &g_array_index(hidden, Store, i);
        if (explained[store->target.slot] || !still_hides(survey, store))
            continue;
        explained[store->target.slot] = true;
        explain_loss(heap, store, removals[store->target.slot]);
    }
}

/* Holds the marks against what is really reachable. They differ only if the program has run. */
static void judge_marks(HpbHeap *heap) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    const HpbBlock *seen = survey->blocks;
    int64_t lost = 0, floating = 0;
    HPB_FOR_BLOCKS(heap, block) {
        lost += seen->reachable && seen->mark == HPB_MARK_WHITE;
        floating += hpb_record(heap, block)->floating =
            !seen->reachable && seen->mark == HPB_MARK_BLACK;
        seen++;
    }
    if (lost) {
        hpb_remark(
            heap,
            &(HpbStep){
                HPB_STEP_OWN, .count = lost,
                .wording = HPB_COUNTED_WORDING(
                    "{count} reachable block was never marked, so pointers to it dangle.",
                    "{count} reachable blocks were never marked, so pointers to them dangle.")});
        explain_losses(heap, survey);
    }
    if (floating)
        hpb_remark(heap, &(HpbStep){HPB_STEP_OWN, .count = floating,
                                    .wording = HPB_COUNTED_WORDING(
                                        "{count} marked block is garbage already, and floats until "
                                        "the next collection.",
                                        "{count} marked blocks are garbage already, and float "
                                        "until the next collection.")});
}

/* The roots are not looked at again. What an operation has pinned is ours, not the program's. */
static void collect(HpbHeap *heap) {
    HpbCollectorState *self = heap->collector_state;
    bool paused = heap->phase != HPB_PHASE_IDLE;
    if (!paused)
        shade_roots(heap);
    for (int pin = 0; pin < HPB_N_PINS; pin++)
        if (hpb_target(heap, heap->pins[pin]))
            shade(heap, heap->pins[pin].slot);
    while (advance(heap))
        ;
    g_array_set_size(heap->work, heap->work_done = 0);
    if (paused)
        judge_marks(heap);
    g_array_set_size(self->hidden, 0);
    g_array_set_size(self->removed, 0);
    hpb_sweep(heap);
}

/* The insertion barrier keeps the strong invariant: no black block points to a white one. */
static bool check(const HpbHeap *heap) {
    int64_t grey = 0;
    bool strong = heap->settings.barrier == HPB_BARRIER_INSERTION;
    HPB_FOR_BLOCKS(heap, block) {
        grey += hpb_record(heap, block)->mark == HPB_MARK_GREY;
        HPB_FOR_WORDS(heap, block, index)
            if (strong && hpb_record(heap, block)->mark == HPB_MARK_BLACK &&
                is_white(heap, hpb_target(heap, hpb_load(heap, hpb_word_of(block, index)))))
                return false;
    }
    return grey == heap->collector_state->grey;
}

const HpbCollectorClass hpb_incremental_collector = {
    .about.algorithm =
        {
            .name = "incremental",
            .label = N_("Incremental"),
            .rule = N_("A collection shades what the roots point to. Each step shades the white "
                       "targets of the oldest grey block and blackens it, and the program may run "
                       "between steps. New blocks are black. The barrier is “{barrier}”: insertion "
                       "shades the target of each pointer stored, and deletion that of each "
                       "pointer removed. The sweep does not look at the roots again."),
            .owns = HPB_ONLY(BARRIER),
            .lessons = HPB_LESSON_GARBAGE | HPB_LESSON_CYCLE | HPB_LESSON_BARRIER,
        },
    .about.pauses = true,
    .state = {sizeof(HpbCollectorState), state_init, state_unshare, state_clear, state_bytes},
    .allocated = allocated,
    .stored = write_barrier,
    .release = release,
    .roots_changed = roots_changed,
    .collect = collect,
    .start = start,
    .advance = advance,
    .check = check,
};
