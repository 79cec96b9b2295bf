/* Says why an operation failed, was an error or warns. */
#include "hpb-message.h"

#include "hpb-lab-text.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

typedef struct {
    HpbFiller filler;
    HpbVoice voice;
    const HpbOp *op;
    const HpbResult *result;
} Trouble;

typedef bool Condition(const HpbSettings *s, const HpbResult *r, bool in_holes);

#define CONDITION(name, test)                                                                      \
    static bool name(const HpbSettings *s, const HpbResult *r, bool in_holes) { return test; }

CONDITION(too_large, r->size > HPB_MAX_ADDRESS)
CONDITION(net_sizes, hpb_settings_sizes_are_net(s))
CONDITION(cells, s->engine == HPB_ENGINE_CELLS)
CONDITION(collected, r->bound != 0)
CONDITION(holes, in_holes && r->size <= HPB_MAX_ADDRESS)
CONDITION(unplaced, in_holes || r->number == HPB_NOWHERE)
CONDITION(unplaced_collected, unplaced(s, r, in_holes) && r->bound)
CONDITION(in_no_block, r->bound == HPB_NOWHERE)

/* The first row of a cause whose condition holds is taken, and its last row has none. A plural
 * goes by the result's number. */
static const struct {
    HpbCause cause;
    Condition *holds;
    HpbWording wording;
} rows[] = {
    {HPB_CAUSE_STACK_LOW, NULL, HPB_WORDING("Warning: the stack has no room for another record.")},
    {HPB_CAUSE_MISSED_NEIGHBOURS, NULL,
     HPB_WORDING("The free blocks at {address} and {second_address} are neighbours in memory but "
                 "not in the list, so they are not merged.")},
    {HPB_CAUSE_NOTHING_WON, NULL,
     HPB_WORDING("Freeing in a bump space wins nothing until the next collection.")},
    {HPB_CAUSE_NO_MEMORY, holes, HPB_WORDING("Only {free_total} is free in all.")},
    {HPB_CAUSE_NO_MEMORY, too_large,
     HPB_WORDING("There is not enough memory: addresses are limited to 2^62.")},
    {HPB_CAUSE_NO_MEMORY, net_sizes,
     HPB_WORDING("There is not enough memory: it needs {need}, and all free blocks together would "
                 "hold only {free_room}.")},
    {HPB_CAUSE_NO_MEMORY, NULL,
     HPB_WORDING(
         "There is not enough memory: it needs {need}, and the free total is only {free_total}.")},
    {HPB_CAUSE_FRAGMENTED, holes,
     HPB_WORDING("Memory is fragmented: {free_total} is free in all, but no more than {largest} in "
                 "one piece.")},
    {HPB_CAUSE_FRAGMENTED, net_sizes,
     HPB_WORDING("The heap is fragmented: it needs {need}, and the free blocks together would hold "
                 "{free_room}, but the largest holds only {largest}.")},
    {HPB_CAUSE_FRAGMENTED, NULL,
     HPB_WORDING("The heap is fragmented: it needs {need}, and the free total is {free_total}, but "
                 "the largest piece is only {largest}.")},
    {HPB_CAUSE_STACK_BLOCKED, NULL,
     HPB_WORDING("The stack cannot grow: it needs {whole_need} directly under it and finds "
                 "{units}, although the free total is {free_total}.")},
    {HPB_CAUSE_BUMP_FULL, NULL,
     HPB_WORDING("There is not enough memory: it needs {whole_need}, and the space in use has only "
                 "{units} left.")},
    {HPB_CAUSE_OLD_SPACE_FULL, NULL,
     HPB_WORDING("There is not enough memory: even swept, the old space cannot take the nursery’s "
                 "survivors, {units} in all. Nothing is lost.")},
    {HPB_CAUSE_GROWTH_LIMIT, NULL,
     HPB_WORDING("The heap cannot grow that far: it is limited to 2^{limit_bits}.")},
    {HPB_CAUSE_STACK_FULL, NULL,
     HPB_WORDING("Stack overflow: a record of {request} and its saved top do not fit under top = "
                 "{number}. Nothing changes.")},
    {HPB_CAUSE_NO_CELL, NULL,
     HPB_COUNTED_WORDING(
         "The insert failed: Free is empty. A collection would win {number} cell.",
         "The insert failed: Free is empty. A collection would win {number} cells.")},
    {HPB_CAUSE_BAD_SIZE, NULL, HPB_WORDING("A size must be at least 1, not {number}.")},
    {HPB_CAUSE_REQUEST_RANGE, NULL,
     HPB_WORDING("{units} is out of range: this machine takes requests from {least_request} to "
                 "{most_request}.")},
    {HPB_CAUSE_UNKNOWN_NAME, cells,
     HPB_WORDING("Unknown list {name}: nothing has been inserted into it.")},
    {HPB_CAUSE_UNKNOWN_NAME, NULL,
     HPB_WORDING("Unknown name {name}: nothing has been assigned to it.")},
    {HPB_CAUSE_DOUBLE_FREE, unplaced_collected,
     HPB_WORDING(
         "Double free: {name} is dangling, because the collector already freed its block.")},
    {HPB_CAUSE_DOUBLE_FREE, unplaced,
     HPB_WORDING("Double free: {name} is dangling, because its block was already freed.")},
    {HPB_CAUSE_DOUBLE_FREE, collected,
     HPB_WORDING("Double free: {name} is dangling, because the collector already freed the block "
                 "that held address {address}.")},
    {HPB_CAUSE_DOUBLE_FREE, NULL,
     HPB_WORDING("Double free: {name} is dangling, because the block that held address {address} "
                 "was already freed.")},
    {HPB_CAUSE_DANGLING, unplaced_collected,
     HPB_WORDING("{name} is dangling: its block was collected.")},
    {HPB_CAUSE_DANGLING, unplaced, HPB_WORDING("{name} is dangling: its block was freed.")},
    {HPB_CAUSE_DANGLING, collected,
     HPB_WORDING("{name} is dangling: the block that held address {address} was collected.")},
    {HPB_CAUSE_DANGLING, NULL,
     HPB_WORDING("{name} is dangling: the block that held address {address} was freed.")},
    {HPB_CAUSE_NOT_A_BLOCK, in_no_block,
     HPB_WORDING("{number} is not the pointer of any block in use: it was never allocated, or is "
                 "already freed.")},
    {HPB_CAUSE_NOT_A_BLOCK, NULL,
     HPB_WORDING("{number} is not a block’s pointer: it lies inside the block whose pointer is "
                 "{second_address}.")},
    {HPB_CAUSE_NOT_A_POINTER, NULL,
     HPB_WORDING("{name} holds {number}, which is not a pointer into the heap.")},
    {HPB_CAUSE_NOT_A_NUMBER, NULL,
     HPB_WORDING("{name} does not hold an integer, so it cannot be a size.")},
    {HPB_CAUSE_NULL_POINTER, NULL, HPB_WORDING("{name} is null, and leads to no block.")},
    {HPB_CAUSE_BAD_INDEX, NULL,
     HPB_WORDING(
         "Index {number} is out of range: the block’s payload runs from index 0 to {last_index}.")},
    {HPB_CAUSE_OVERFLOW, NULL,
     HPB_WORDING("The result is too large: numbers are limited to 2^63 - 1.")},
    {HPB_CAUSE_NO_SUCH_SIZE, NULL,
     HPB_WORDING("No block of size {units} is in use, so none can be freed.")},
    {HPB_CAUSE_STACK_EMPTY, NULL, HPB_WORDING("The stack is empty: there is nothing to pop.")},
    {HPB_CAUSE_NOT_ON_TOP, NULL,
     HPB_WORDING("The block at {address} is on the stack, which gives up only its top block.")},
    {HPB_CAUSE_NO_STACK, NULL,
     HPB_WORDING("This machine has no separate stack; “set stack 8” before the first operation "
                 "gives it one.")},
    {HPB_CAUSE_NEEDS_CELLS, NULL,
     HPB_WORDING("This machine has no lists; insert and delete need “machine cells”.")},
    {HPB_CAUSE_NEEDS_BLOCKS, NULL,
     HPB_WORDING("This machine has cells, not blocks; it can insert, delete and collect.")},
    {HPB_CAUSE_IMMOVABLE, NULL,
     HPB_WORDING("Blocks never move on this machine (movable no), so it cannot compact.")},
    {HPB_CAUSE_CANNOT_SLIDE, NULL,
     HPB_WORDING(
         "Fixed partitions, buddies and the halves of a copying heap cannot be compacted.")},
    {HPB_CAUSE_NO_NURSERY, NULL,
     HPB_WORDING("Only the generational collector has a nursery to collect.")},
    {HPB_CAUSE_CANNOT_PAUSE, NULL,
     HPB_WORDING("This collector does its work all at once; under “set collector incremental” it "
                 "can be started and stepped.")},
    {HPB_CAUSE_UNDER_WAY, NULL,
     HPB_WORDING("A collection is under way already; “collect finish” ends it.")},
    {HPB_CAUSE_NOT_UNDER_WAY, NULL,
     HPB_WORDING("No collection is under way; “collect start” begins one.")},
    {HPB_CAUSE_MISSING_KEY, NULL, HPB_WORDING("Key {number} is not found in {name}.")},
    {HPB_CAUSE_FREE_IS_NO_LIST, NULL,
     HPB_WORDING("Free belongs to the memory manager; insert and delete work on L1, L2 or a list "
                 "of your own.")},
    {HPB_CAUSE_SETTING_FIXED, NULL,
     HPB_WORDING("“{setting}” can be set only before the first operation.")},
    {HPB_CAUSE_CONFLICT, NULL, HPB_WORDING("That cannot work: {reason}.")},
    {HPB_CAUSE_HOLES_LATE, NULL, HPB_WORDING("Holes can be laid out only as the first operation.")},
    {HPB_CAUSE_HOLES_RULES, NULL,
     HPB_WORDING("Holes cannot be combined with buddies, a moving collector or a stack in the same "
                 "region.")},
    {HPB_CAUSE_HOLE_TOO_SMALL, NULL,
     HPB_WORDING("A hole must be at least {min_block}, not {units}.")},
    {HPB_CAUSE_START_LATE, NULL,
     HPB_WORDING("A starting heap can be given only as the first operation.")},
    {HPB_CAUSE_START_RULES, NULL,
     HPB_WORDING("This allocator or collector lays the heap out itself, so it cannot start from a "
                 "given one.")},
    {HPB_CAUSE_NO_START, NULL,
     HPB_WORDING("“start order” and “start after” belong directly after a starting heap, such as "
                 "“start A 20, free 30”.")},
    {HPB_CAUSE_BLOCK_TOO_SMALL, NULL,
     HPB_WORDING("The block of {whole_need} at {address} is too small: no block here is less than "
                 "{min_block}.")},
    {HPB_CAUSE_BLOCK_UNALIGNED, NULL,
     HPB_WORDING("The block of {whole_need} at {address} cannot be: whole sizes here are multiples "
                 "of {align}.")},
    {HPB_CAUSE_BLOCK_HOLDS_NOTHING, NULL,
     HPB_WORDING("The block of {whole_need} at {address} could hold no request: give whole sizes, "
                 "with the {tags} for header and footer.")},
    {HPB_CAUSE_NOT_A_BUDDY, NULL,
     HPB_WORDING("The block of {whole_need} at {address} cannot be a buddy: it must be a power of "
                 "two, and lie a multiple of its size from the base.")},
    {HPB_CAUSE_BUDDIES_APART, NULL,
     HPB_WORDING(
         "The two free blocks of {whole_need} from {address} are buddies, and would have merged.")},
    {HPB_CAUSE_NOT_FREE, NULL,
     HPB_WORDING("No free block starts at {address}, or it is listed twice.")},
    {HPB_CAUSE_FREE_LEFT_OUT, NULL,
     HPB_WORDING("The order leaves out the free block at {address}.")},
    {HPB_CAUSE_ORDER_IS_FIXED, NULL,
     HPB_WORDING(
         "This list is always in address order; “set order lifo” lets it start in another.")},
    {HPB_CAUSE_LABEL_TAKEN, NULL,
     HPB_WORDING("The name {name} is taken; give this object another.")},
    {HPB_CAUSE_NO_FREE_WORD, NULL,
     HPB_WORDING("{name} has no word left for that: it has only {number}. Give it a size in "
                 "“objects”, or raise “set object”.")},
    {HPB_CAUSE_NO_SUCH_EDGE, NULL,
     HPB_WORDING("There is no pointer from {name} to {block} to cut.")},
    {HPB_CAUSE_BAD_COUNT, NULL,
     HPB_WORDING("The number of steps must be at least 1, not {number}.")},
    {HPB_CAUSE_NOT_A_CALL, NULL,
     HPB_WORDING("Your allocator lays out its own heap by its own rules, and is asked only to "
                 "allocate and free.")},
    {HPB_CAUSE_STOPPED, NULL,
     HPB_WORDING("Your allocator has gone wrong in an earlier operation, so nothing can follow.")},
    {HPB_CAUSE_CORRUPT, NULL,
     HPB_WORDING("The heap is inconsistent: {fault}. This is a fault in Heapboard.")},
};

const char *hpb_refusal_message(HpbCause cause) {
    for (guint i = 0; i < G_N_ELEMENTS(rows); i++)
        if (rows[i].cause == cause)
            return _(rows[i].wording.sentence);
    return NULL;
}

static const char *fault_message(HpbFault fault) {
    switch (fault) {
    case HPB_FAULT_NONE:
        break;
    case HPB_FAULT_TILING:
        return _("the blocks do not tile the heap");
    case HPB_FAULT_LIST_CYCLE:
        return _("a list has a cycle");
    case HPB_FAULT_LIST_MEMBERS:
        return _("a list does not hold what it should");
    case HPB_FAULT_POINTER:
        return _("a pointer lands outside every used block");
    case HPB_FAULT_STACK:
        return _("the stack does not chain to its base");
    case HPB_FAULT_TOTALS:
        return _("the totals disagree with the blocks");
    case HPB_FAULT_COLLECTOR:
        return _("the collector’s records are wrong");
    case HPB_FAULT_ALLOCATOR:
        return _("the allocator’s records are wrong");
    }
    return "";
}

/* The result's `number` and `bound` go by the name of what they are under the cause. */
static bool append_number(const Trouble *trouble, const char *name, GString *text) {
    const HpbSettings *s = trouble->voice.settings;
    const HpbResult *r = trouble->result;
    const HpbNamedNumber numbers[] = {
        {"number", r->number, HPB_MEASURE_COUNT},
        {"address", r->number, HPB_MEASURE_ADDRESS},
        {"units", r->number},
        {"second_address", r->bound, HPB_MEASURE_ADDRESS},
        {"last_index", r->bound - 1, HPB_MEASURE_COUNT},
        {"limit_bits", hpb_size_class(MAX(r->bound, 1)), HPB_MEASURE_COUNT},
        {"request", r->request},
        {"whole_need", r->size, HPB_MEASURE_BLOCK},
        {"need", hpb_settings_shown_size(s, r->size), HPB_MEASURE_BLOCK},
        {"largest", hpb_settings_shown_size(s, r->largest_free), HPB_MEASURE_BLOCK},
        {"free_total", r->free_total},
        {"free_room", hpb_settings_shown_size(s, r->free_total)},
        {"least_request", s->request_min},
        {"most_request", s->request_max},
        {"min_block", s->min_block},
        {"align", s->align},
        {"tags", hpb_settings_used_tags(s)},
        {0},
    };
    return hpb_append_named(text, numbers, name, trouble->voice);
}

static bool append_detail(const HpbFiller *filler, const char *name, GString *text) {
    const Trouble *trouble = (const Trouble *)filler;
    const HpbResult *r = trouble->result;
    g_autofree char *path = hpb_path_text(trouble->voice.names, r->name, r->selectors, r->depth),
                    *label = hpb_label_text(trouble->voice.names, r->label);
    if (g_str_equal(name, "name"))
        g_string_append(text, path);
    else if (g_str_equal(name, "block") && label)
        g_string_append(text, label);
    else if (g_str_equal(name, "setting"))
        g_string_append(text, hpb_setting_info(trouble->op->setting)->name);
    else if (g_str_equal(name, "reason"))
        g_string_append(text, _(r->reason));
    else if (g_str_equal(name, "fault"))
        g_string_append(text, fault_message((HpbFault)r->number));
    else
        return append_number(trouble, name, text);
    return true;
}

/* A size that is small, and a request in K that it would hold if it were in K too. */
static bool lacks_unit(HpbVoice voice, const HpbResult *r) {
    int64_t size = voice.settings->size;
    return hpb_names_unit(voice.names) && r->request % 1024 == 0 && r->request > size &&
           r->request / 1024 <= size && (size <= 1024 || size % 1024) &&
           !(voice.heap && hpb_heap_n_holes(voice.heap));
}

static const char *remedy(const HpbSettings *s, const HpbResult *r) {
    bool enough = r->cause != HPB_CAUSE_NO_MEMORY;
    if (enough && r->can_coalesce)
        return _("Coalescing the free neighbours may help.");
    if (enough && r->can_compact)
        return _("Compacting would help.");
    if (r->can_collect)
        return _("A collection might help.");
    if (!enough)
        return _("Only freeing blocks or a larger heap would help.");
    if (r->holes_apart)
        return _("The holes never merge with one another, so a request must fit within one.");
    if (hpb_allocator(s)->advice)
        return _(hpb_allocator(s)->advice);
    return _("Blocks cannot move here, so only freeing a block beside a hole would help.");
}

static void say_advice(GString *text, HpbVoice voice, const HpbResult *r) {
    const HpbSettings *s = voice.settings;
    if (r->status == HPB_STATUS_FAILED && lacks_unit(voice, r) &&
        s->size <= HPB_MAX_ADDRESS / 1024) {
        hpb_say(text,
                _("The whole heap is only %jd units; for a heap in K, write “set size %s” before "
                  "the first operation."),
                s->size, hpb_in_unit(HPB_UNIT_G, s->size * 1024).text);
        return;
    }
    if (r->cause == HPB_CAUSE_BUMP_FULL && !r->collected)
        hpb_say(text, "%s", _("A collection might help."));
    if (r->cause != HPB_CAUSE_NO_MEMORY && r->cause != HPB_CAUSE_FRAGMENTED)
        return;
    if (hpb_collector(s)->has_nursery)
        hpb_say(
            text, "%s",
            _("That counts only the old space, since the request is too large for the nursery."));
    hpb_say(text, "%s", remedy(s, r));
}

static void say_failure(GString *text, HpbVoice voice, const HpbOp *op, const HpbResult *r) {
    HpbPath target = hpb_op_target(op);
    HpbNumberText request = hpb_units(voice.names, r->request);
    if (op->kind != HPB_OP_LINK && !hpb_op_allocates(op->kind))
        return;
    if (hpb_voice_in_holes(voice)) {
        hpb_say(text, _("%s must wait."), request.text);
    } else if (op->kind == HPB_OP_LINK || op->labels) {
        hpb_say(text, _("There is no room for %s."),
                hpb_names_text(voice.names, op->labels ? op->target : r->name));
    } else if (target.start.name != HPB_NAME_NONE) {
        g_autofree char *name =
            hpb_path_text(voice.names, target.start.name, target.selectors, target.depth);
        hpb_say(text, _("%s = null: the request for %s failed."), name, request.text);
    }
}

char *hpb_cause_message(HpbVoice voice, const HpbOp *op, const HpbResult *result) {
    if (result->cause == HPB_CAUSE_MISHAP)
        return hpb_mishap_text(
            voice.settings->transcript,
            result->name == HPB_NAME_NONE ? NULL : hpb_names_text(voice.names, result->name));
    guint row = 0;
    while (
        row < G_N_ELEMENTS(rows) &&
        (rows[row].cause != result->cause ||
         (rows[row].holds && !rows[row].holds(voice.settings, result, hpb_voice_in_holes(voice)))))
        row++;
    if (row == G_N_ELEMENTS(rows))
        return NULL;
    GString *text = g_string_new(NULL);
    g_autofree char *reason =
        hpb_template_fill(hpb_translate(rows[row].wording, result->number),
                          &(Trouble){{append_detail}, voice, op, result}.filler);
    if (result->status == HPB_STATUS_FAILED)
        say_failure(text, voice, op, result);
    hpb_say(text, "%s", reason);
    say_advice(text, voice, result);
    return g_string_free(text, FALSE);
}
