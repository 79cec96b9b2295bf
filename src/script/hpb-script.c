/* A script's life, and what can be looked up in it. */
#include "hpb-script.h"

#include "hpb-transcript.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

static void aside_clear(gpointer data) {
    HpbAside *aside = data;
    g_free(aside->text);
    hpb_expectation_free(aside->expectation);
}

HpbScript *hpb_script_new(const HpbMachine *machine, HpbNamesKind names) {
    HpbScript *script = g_atomic_rc_box_new0(HpbScript);
    script->machine = machine;
    script->settings = machine->settings;
    script->names = hpb_names_new(names);
    script->unusual = names == HPB_NAMES_NUMBERED ? g_array_new(FALSE, FALSE, sizeof(HpbOp)) : NULL;
    script->ops = g_array_new(FALSE, FALSE, script->unusual ? sizeof(HpbBriefOp) : sizeof(HpbOp));
    script->lines = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    script->asides = g_array_new(FALSE, FALSE, sizeof(HpbAside));
    g_array_set_clear_func(script->asides, aside_clear);
    return script;
}

HpbScript *hpb_script_on(HpbScript *basis, const HpbMachine *machine, const HpbSettings *settings) {
    HpbScript *script = g_atomic_rc_box_dup(sizeof *basis, basis);
    script->basis = hpb_script_ref(basis);
    script->machine = machine;
    script->settings = *settings;
    script->guessed = false;
    hpb_transcript_ref(settings->transcript);
    return script;
}

static void script_clear(gpointer data) {
    HpbScript *script = data;
    if (script->basis) {
        hpb_transcript_unref(script->settings.transcript);
        hpb_script_unref(script->basis);
        return;
    }
    for (guint i = 0; script->text && i < script->ops->len; i++)
        hpb_op_clear(&g_array_index(script->ops, HpbOp, i));
    if (script->recording)
        script->free_recording(script->recording);
    g_free(script->text);
    g_free(script->translation);
    g_free(script->title);
    hpb_names_free(script->names);
    g_array_unref(script->ops);
    g_clear_pointer(&script->unusual, g_array_unref);
    g_array_unref(script->lines);
    g_array_unref(script->asides);
}

HpbScript *hpb_script_ref(HpbScript *script) { return g_atomic_rc_box_acquire(script); }

void hpb_script_unref(HpbScript *script) {
    if (script)
        g_atomic_rc_box_release_full(script, script_clear);
}

HpbScript *hpb_example(const char *name) {
    g_autofree char *path = g_strdup_printf("scenarios/%s.heap", name),
                    *text = hpb_resource_text(path);
    return text ? hpb_script_parse(text, NULL, NULL) : NULL;
}

void hpb_script_add_traced(HpbScript *trace, const HpbOp *op) {
    HpbName name = op->kind == HPB_OP_FREE ? op->place_name : op->target;
    HpbBriefOp brief = {(uint32_t)op->value, name == HPB_NAME_NULL ? HPB_NAME_ROOT : name,
                        op->kind == HPB_OP_FREE      ? HPB_BRIEF_FREE
                        : op->kind == HPB_OP_REALLOC ? HPB_BRIEF_REALLOC
                                                     : HPB_BRIEF_ALLOCATE,
                        op->zeroed};
    if (op->boundary || op->value > UINT32_MAX || op->kind == HPB_OP_CALLOC) {
        brief.kind = HPB_BRIEF_UNUSUAL;
        brief.size = trace->unusual->len;
        g_array_append_vals(trace->unusual, op, 1);
    }
    g_array_append_val(trace->ops, brief);
}

char *hpb_script_op_text(const HpbScript *script, guint index) {
    HpbOp op = hpb_script_op(script, index);
    return hpb_op_text(&op, script->names);
}

static HpbName name_given_up(HpbBriefOp op) {
    return op.kind == HPB_BRIEF_ALLOCATE ? HPB_NAME_NONE : op.name;
}

void hpb_script_prefetch(const HpbScript *script, const HpbHeap *heap, guint index) {
    if (index + HPB_LOOK_AHEAD >= script->ops->len)
        return;
    if (!script->unusual) {
        hpb_heap_look_ahead_in(heap, hpb_scenario_ops(script) + index, script->ops->len - index);
        return;
    }
    const HpbBriefOp *ops = &g_array_index(script->ops, HpbBriefOp, index);
    hpb_heap_look_ahead(heap, &(HpbComing){ops[HPB_LOOK_AHEAD].name,
                                           name_given_up(ops[HPB_LOOK_AHEAD * 3 / 4]),
                                           name_given_up(ops[HPB_LOOK_AHEAD / 2]),
                                           name_given_up(ops[HPB_LOOK_AHEAD / 4])});
}

void hpb_script_apply(const HpbScript *script, guint index, HpbHeap *heap, HpbResult *result) {
    HpbOp op = hpb_script_op(script, index);
    hpb_script_prefetch(script, heap, index);
    hpb_heap_apply(heap, &op, NULL, result);
}

int64_t hpb_script_position_after(const HpbScript *script, int64_t count) {
    guint position = 0;
    for (; count > 0 && position < script->ops->len; position++)
        count -= hpb_script_op(script, position).kind != HPB_OP_SET;
    return count == 0 ? (int64_t)position : -1;
}

guint hpb_script_first_aside(const HpbScript *script, guint position) {
    guint low = 0, high = script->asides->len;
    while (low < high) {
        guint middle = (low + high) / 2;
        if (g_array_index(script->asides, HpbAside, middle).position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

char *hpb_script_notes(const HpbScript *script, guint position) {
    GString *notes = g_string_new(NULL);
    /* Notes after the last operation have nothing to introduce, and close the scenario. */
    guint last = position == script->ops->len ? position : MAX(position, 1) - 1;
    for (guint i = hpb_script_first_aside(script, MAX(position, 1) - 1);
         i < hpb_script_first_aside(script, last + 1); i++) {
        const HpbAside *aside = &g_array_index(script->asides, HpbAside, i);
        if (aside->kind == HPB_STATEMENT_NOTE && *aside->text)
            g_string_append_printf(notes, "%s%s", notes->len ? " " : "", _(aside->text));
    }
    return g_string_free(notes, notes->len == 0);
}
