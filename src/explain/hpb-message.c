/* Says what an operation did. */
#include "hpb-message.h"

#include "hpb-writer.h"

#include <glib/gi18n.h>

#define MOST_NAMED 6

/* An amount, an address, and a block's size in the machine's measure. */
#define UNITS(number) hpb_units(voice.names, number).text
#define PLACE(address) hpb_number(voice, HPB_MEASURE_ADDRESS, address).text
#define SHOWN(size)                                                                                \
    hpb_number(voice, HPB_MEASURE_BLOCK, hpb_settings_shown_size(voice.settings, size)).text

/* Adds the next of a list of `count` names, or ends it in an ellipsis. */
static void list_name(GString *list, guint place, guint count, const char *name) {
    if (place && place + 1 == count && place < MOST_NAMED)
        /* Translators: the last of a list of names. */
        g_string_append_printf(list, _(" and %s"), name);
    else if (place <= MOST_NAMED)
        g_string_append_printf(list, "%s%s", place ? ", " : "", place < MOST_NAMED ? name : "…");
}

static char *labels_text(HpbVoice voice, const HpbLabel *labels, guint count) {
    GString *list = g_string_new(NULL);
    for (guint i = 0; i < MIN(count, MOST_NAMED + 1); i++) {
        g_autofree char *label = hpb_label_text(voice.names, labels[i]);
        list_name(list, i, count, label);
    }
    return g_string_free(list, FALSE);
}

static void say_losses(GString *text, HpbVoice voice, const HpbResult *r) {
    G_STATIC_ASSERT(MOST_NAMED <= HPB_MAX_LOST_NAMES);
    if (!r->n_lost || voice.settings->roots != HPB_ROOTS_ROOT)
        return;
    g_autoptr(GString) names = g_string_new(NULL);
    for (uint32_t i = 0; i < MIN(r->n_lost, MOST_NAMED + 1); i++)
        list_name(names, i, r->n_lost,
                  i < MOST_NAMED ? hpb_names_text(voice.names, r->lost[i]) : NULL);
    hpb_say(text,
            HPB_PLURAL("%s is now dangling: only root keeps a block alive.",
                       "%s are now dangling: only root keeps a block alive.", r->n_lost),
            names->str);
}

/* Returns the labels of the reclaimed blocks, or NULL if they have none. */
static char *reclaimed_text(HpbVoice voice) {
    const GArray *labels = voice.heap ? hpb_heap_reclaimed(voice.heap) : NULL;
    return labels && labels->len ? labels_text(voice, (const HpbLabel *)labels->data, labels->len)
                                 : NULL;
}

static void say_collection(GString *text, HpbVoice voice, const HpbResult *r) {
    g_autofree char *labels = reclaimed_text(voice);
    const GArray *remarks = voice.heap ? hpb_heap_remarks(voice.heap) : NULL;
    int64_t n = r->reclaimed_blocks;
    if (!n)
        hpb_say(text, "%s",
                remarks && remarks->len ? _("The collection reclaimed nothing.")
                                        : _("The collection found no garbage."));
    else if (voice.settings->engine == HPB_ENGINE_CELLS)
        hpb_say(text,
                HPB_PLURAL("The collection returned %jd cell to Free.",
                           "The collection returned %jd cells to Free.", n),
                n);
    else if (labels)
        hpb_say(text,
                HPB_PLURAL("The collection reclaimed %jd block (%s), which frees %s.",
                           "The collection reclaimed %jd blocks (%s), which frees %s.", n),
                n, labels, UNITS(r->reclaimed_units));
    else
        hpb_say(text,
                HPB_PLURAL("The collection reclaimed %jd block, which frees %s.",
                           "The collection reclaimed %jd blocks, which frees %s.", n),
                n, UNITS(r->reclaimed_units));
    if (r->moved && !r->compacted)
        hpb_say(text, HPB_PLURAL("It moved %jd live block.", "It moved %jd live blocks.", r->moved),
                r->moved);
    for (guint i = 0; remarks && i < remarks->len; i++) {
        g_autofree char *remark = hpb_step_sentence(voice, &g_array_index(remarks, HpbStep, i));
        hpb_say(text, "%s", remark);
    }
    say_losses(text, voice, r);
}

static void say_compaction(GString *text, HpbVoice voice, const HpbResult *r) {
    if (r->moved)
        hpb_say(text,
                HPB_PLURAL("Compacting the heap moved %jd block.",
                           "Compacting the heap moved %jd blocks.", r->moved),
                r->moved);
    if (r->gathered)
        hpb_say(text, _("What is free is now one hole of %s."), UNITS(r->gathered));
}

/* What an operation did besides its own job. */
static void say_side_effects(GString *text, HpbVoice voice, const HpbResult *r) {
    g_autofree char *labels = r->collected ? NULL : reclaimed_text(voice);
    int64_t n = r->reclaimed_blocks;
    if (r->collected)
        say_collection(text, voice, r);
    else if (labels)
        hpb_say(text,
                HPB_PLURAL("%s lost its last reference and was freed.",
                           "%s lost their last references and were freed.", n),
                labels);
    else if (n)
        hpb_say(text,
                HPB_PLURAL("%jd block lost its last reference and was freed.",
                           "%jd blocks lost their last references and were freed.", n),
                n);
    if (r->compacted)
        say_compaction(text, voice, r);
    if (r->grown)
        hpb_say(text, _("The heap grew by %s."), UNITS(r->grown));
    if (r->trimmed)
        hpb_say(text, _("The heap shrank by %s."), UNITS(r->trimmed));
}

static void say_hole(GString *text, HpbVoice voice, const HpbResult *r) {
    int64_t had = r->size + r->remainder;
    if (hpb_heap_is_partitioned(voice.heap))
        hpb_say(text, _("%s goes in partition %u (%s), which wastes %s."), UNITS(r->request),
                r->hole, UNITS(had), UNITS(had - r->request));
    else if (r->remainder)
        hpb_say(text, _("%s goes in hole %u (%s), which leaves %s."), UNITS(r->request), r->hole,
                UNITS(had), UNITS(r->remainder));
    else
        hpb_say(text, _("%s goes in hole %u (%s), which leaves nothing."), UNITS(r->request),
                r->hole, UNITS(had));
}

static void say_allocation(GString *text, HpbVoice voice, const HpbOp *op, const HpbResult *r) {
    g_autofree char *label = hpb_label_text(voice.names, r->label);
    g_autofree char *word =
        r->word.holder.ordinal ? hpb_word_name_text(voice.names, r->word) : NULL;
    if (r->merges && op->kind != HPB_OP_REALLOC && !r->collected && !r->compacted && !r->grown &&
        !r->reclaimed_blocks && !r->outcome)
        hpb_say(text, "%s", _("Free neighbours were merged to make room."));
    if (hpb_voice_in_holes(voice))
        say_hole(text, voice, r);
    else if (op->target == HPB_NAME_NONE || op->labels)
        hpb_say(text, _("%s is a new block of %s at %s."), label, SHOWN(r->size), PLACE(r->block));
    else if (voice.settings->report == HPB_REPORT_OBJECTS)
        hpb_say(text, _("%s points to a new object of %s at %s."),
                hpb_names_text(voice.names, op->target), SHOWN(r->size), PLACE(r->block));
    else
        hpb_say(text, _("%s = %s: a block of %s at %s."), hpb_names_text(voice.names, op->target),
                PLACE(r->value.number), SHOWN(r->size), PLACE(r->block));
    if (word)
        hpb_say(text, _("%s now points to %s."), word, label);
    if (r->outcome)
        hpb_say(text, "%s", _(r->outcome));
    else if (r->searched && hpb_voice_in_holes(voice))
        hpb_say(text,
                hpb_heap_is_partitioned(voice.heap)
                    ? HPB_PLURAL("The search examined %jd partition.",
                                 "The search examined %jd partitions.", r->searched)
                    : HPB_PLURAL("The search examined %jd hole.", "The search examined %jd holes.",
                                 r->searched),
                r->searched);
    /* On a graph, the search is beside the point. */
    else if (r->searched && voice.settings->report != HPB_REPORT_OBJECTS)
        hpb_say(text,
                HPB_PLURAL("The search examined %jd free block.",
                           "The search examined %jd free blocks.", r->searched),
                r->searched);
}

static void say_release(GString *text, HpbVoice voice, const HpbResult *r) {
    g_autofree char *label = hpb_label_text(voice.names, r->label);
    if (!r->size)
        hpb_say(text, "%s", _("Freeing null does nothing."));
    else if (!label)
        hpb_say(text, _("The block of %s at %s is freed."), SHOWN(r->size), PLACE(r->block));
    else if (!hpb_voice_in_holes(voice))
        hpb_say(text, _("%s, the block of %s at %s, is freed."), label, SHOWN(r->size),
                PLACE(r->block));
    else
        hpb_say(text,
                hpb_heap_is_partitioned(voice.heap)
                    ? _("%s is freed, which gives %s back to partition %u.")
                    : _("%s is freed, which gives %s back to hole %u."),
                label, UNITS(r->size), r->hole);
    if (!r->merges || r->reclaimed_blocks)
        return;
    /* Merging by list position may join blocks anywhere in the list. */
    hpb_say(text,
            voice.settings->coalesce == HPB_COALESCE_LISTED
                ? HPB_PLURAL("%jd pair of free neighbours is merged.",
                             "%jd pairs of free neighbours are merged.", r->merges)
                : HPB_PLURAL("It merges with %jd free neighbour.",
                             "It merges with %jd free neighbours.", r->merges),
            r->merges);
}

static void say_free(GString *text, HpbVoice voice, const HpbResult *r) {
    say_release(text, voice, r);
    if (r->outcome)
        hpb_say(text, "%s", _(r->outcome));
}

char *hpb_shown_value(HpbVoice voice, HpbValue value) {
    if (value.kind != HPB_VALUE_POINTER)
        return hpb_value_text(value);
    if (!hpb_voice_in_holes(voice))
        return g_strdup(PLACE(value.number));
    return g_strdup_printf(hpb_heap_is_partitioned(voice.heap) ? _("partition %u") : _("hole %u"),
                           hpb_heap_hole_at(voice.heap, value.number));
}

static void say_store(GString *text, HpbVoice voice, const HpbResult *r) {
    g_autofree char *word = hpb_word_name_text(voice.names, r->word),
                    *label = hpb_label_text(voice.names, r->label),
                    *value = hpb_value_text(r->value);
    if (r->word.name == HPB_NAME_ROOT_SET)
        hpb_say(text, _("%s joins the root set."), label);
    else
        hpb_say(text, label ? _("%s now points to %s.") : _("%s now holds %s."), word,
                label ? label : value);
}

static void say_value(GString *text, HpbVoice voice, const HpbOp *op, const HpbResult *r) {
    g_autofree char *value = hpb_shown_value(voice, r->value),
                    *label = hpb_label_text(voice.names, r->label);
    g_autofree char *read = op->target == HPB_NAME_NONE ? hpb_op_text(op, voice.names) : NULL;
    const char *name = read ? read : hpb_names_text(voice.names, op->target);
    bool by_label =
        label && (hpb_voice_in_holes(voice) || voice.settings->report == HPB_REPORT_OBJECTS);
    if (!read && by_label)
        hpb_say(text, _("%s now points to %s."), name, label);
    else if (!read && label)
        hpb_say(text, _("%s = %s, so it now points to %s."), name, value, label);
    else if (!read)
        hpb_say(text, _("%s is now %s."), name, value);
    else if (label && hpb_voice_in_holes(voice))
        hpb_say(text, _("%s leads to %s, in %s"), name, label, value);
    else if (by_label && !g_str_equal(name, label))
        hpb_say(text, "%s = %s (%s)", name, value, label);
    else
        hpb_say(text, "%s = %s", name, value);
}

static void say_edge(GString *text, HpbVoice voice, const HpbOp *op, const HpbResult *r) {
    g_autofree char *made = labels_text(voice, r->introduced, r->n_introduced);
    g_autofree char *word = hpb_word_name_text(voice.names, r->word),
                    *label = hpb_label_text(voice.names, r->label);
    if (r->n_introduced)
        hpb_say(text, HPB_PLURAL("%s is a new object.", "%s are new objects.", r->n_introduced),
                made);
    if (op->kind == HPB_OP_LINK)
        say_store(text, voice, r);
    else if (r->word.name == HPB_NAME_ROOT_SET)
        hpb_say(text, _("%s leaves the root set."), label);
    else
        hpb_say(text, _("%s no longer points to %s."), word, label);
}

static void say_coalesce(GString *text, HpbVoice voice, const HpbResult *r) {
    int64_t saved = hpb_settings_tags(voice.settings, r->merges);
    if (!r->merges)
        hpb_say(text, "%s", _("No two free blocks are adjacent, so nothing is merged."));
    else
        hpb_say(text,
                HPB_PLURAL("%jd pair of free neighbours is merged.",
                           "%jd pairs of free neighbours are merged.", r->merges),
                r->merges);
    if (saved)
        hpb_say(text, _("That saves %s in headers."), UNITS(saved));
}

static void say_layout(GString *text, HpbVoice voice, const HpbOp *op, const HpbResult *r) {
    g_autofree char *label = hpb_label_text(voice.names, r->label);
    if (op->kind == HPB_OP_START_AFTER)
        hpb_say(text, _("Next fit will go on from %s."), label);
    else if (op->kind == HPB_OP_START_ORDER)
        hpb_say(text, "%s", _("The free list starts in the order given."));
    else if (op->kind == HPB_OP_START)
        hpb_say(text,
                HPB_PLURAL("The heap starts as %u block, %s in all.",
                           "The heap starts as %u blocks, %s in all.", op->given->count),
                op->given->count, UNITS(voice.settings->size));
    else if (op->whole)
        hpb_say(text,
                HPB_PLURAL("The heap is %u fixed partition.", "The heap is %u fixed partitions.",
                           op->numbers->count),
                op->numbers->count);
    else
        hpb_say(text,
                HPB_PLURAL("The heap starts with %u hole.", "The heap starts with %u holes.",
                           op->numbers->count),
                op->numbers->count);
}

static void say_pause(GString *text, const HpbOp *op, const HpbResult *r) {
    if (op->kind == HPB_OP_COLLECT_START)
        hpb_say(text, "%s", _("Marking has begun, and the program may go on."));
    else if (r->advanced)
        hpb_say(text,
                HPB_PLURAL("Marking went on by %jd step.", "Marking went on by %jd steps.",
                           r->advanced),
                r->advanced);
    if (op->kind == HPB_OP_COLLECT_STEP && r->advanced < op->value)
        hpb_say(text, "%s", _("Nothing is left to mark; “collect finish” sweeps."));
}

static void say_success(GString *text, HpbVoice voice, const HpbOp *op, const HpbResult *r) {
    switch (op->kind) {
    case HPB_OP_ALLOCATE:
    case HPB_OP_CALLOC:
    case HPB_OP_REALLOC:
        if (r->value.kind == HPB_VALUE_NULL) /* a realloc to 0 */
            say_free(text, voice, r);
        else
            say_allocation(text, voice, op, r);
        break;
    case HPB_OP_FREE:
    case HPB_OP_FREE_SIZE:
        say_free(text, voice, r);
        break;
    case HPB_OP_PUSH:
        hpb_say(text, _("A record of %jd is pushed at %jd; top = %jd."), r->request,
                r->value.number, r->block);
        break;
    case HPB_OP_POP:
        hpb_say(text, _("The record is popped; top = %jd."), r->block + r->size);
        break;
    case HPB_OP_INSERT:
        hpb_say(text, _("Cell %jd holds %jd and is the tail of %s."), r->block, op->value,
                hpb_names_text(voice.names, op->target));
        break;
    case HPB_OP_DELETE:
        hpb_say(text,
                _("Cell %jd, which holds %jd, is unlinked from %s. It is garbage until the next "
                  "collection."),
                r->block, op->value, hpb_names_text(voice.names, op->target));
        break;
    case HPB_OP_COALESCE:
        say_coalesce(text, voice, r);
        break;
    case HPB_OP_COMPACT:
        if (!r->moved)
            hpb_say(text, "%s", _("No block needed to move."));
        break;
    case HPB_OP_LINK:
    case HPB_OP_CUT:
        say_edge(text, voice, op, r);
        break;
    case HPB_OP_HOLES:
    case HPB_OP_START:
    case HPB_OP_START_ORDER:
    case HPB_OP_START_AFTER:
        say_layout(text, voice, op, r);
        break;
    case HPB_OP_STATUS:
        hpb_say(text, "%s", _("The state is printed; nothing changes."));
        break;
    case HPB_OP_CHECK:
        hpb_say(text, "%s", _("The heap is consistent."));
        break;
    case HPB_OP_SET:
        hpb_say_change(text, voice.settings, op->setting);
        break;
    case HPB_OP_COLLECT:
    case HPB_OP_COLLECT_MINOR:
        break;
    case HPB_OP_COLLECT_START:
    case HPB_OP_COLLECT_STEP:
        say_pause(text, op, r);
        break;
    case HPB_OP_WRITE:
        say_store(text, voice, r);
        break;
    case HPB_OP_ASSIGN:
    case HPB_OP_READ:
    case HPB_OP_PRINT:
        say_value(text, voice, op, r);
    }
}

char *hpb_result_message(HpbVoice voice, const HpbOp *op, const HpbResult *result) {
    GString *text = g_string_new(NULL);
    g_autofree char *cause = hpb_cause_message(voice, op, result);
    bool rescues = hpb_op_requests(op->kind) || op->kind == HPB_OP_COLLECT_MINOR;
    if (rescues)
        say_side_effects(text, voice, result);
    if (result->status == HPB_STATUS_OK)
        say_success(text, voice, op, result);
    if (!rescues)
        say_side_effects(text, voice, result);
    if (cause)
        hpb_say(text, "%s", cause);
    return g_string_free(text, FALSE);
}
