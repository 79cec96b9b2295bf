/* Turns operations back into statements. */
#include "hpb-writer.h"

static const struct {
    const char *statement, *json;
} words[] = {
    [HPB_OP_ALLOCATE] = {"malloc", "allocate"},
    [HPB_OP_CALLOC] = {"calloc"},
    [HPB_OP_REALLOC] = {"realloc"},
    [HPB_OP_FREE] = {"free"},
    [HPB_OP_FREE_SIZE] = {"free-size", "free"},
    [HPB_OP_ASSIGN] = {"assign"},
    [HPB_OP_WRITE] = {"write"},
    [HPB_OP_READ] = {"read"},
    [HPB_OP_PRINT] = {"print"},
    [HPB_OP_PUSH] = {"push"},
    [HPB_OP_POP] = {"pop"},
    [HPB_OP_INSERT] = {"insert"},
    [HPB_OP_DELETE] = {"delete"},
    [HPB_OP_COLLECT] = {"collect"},
    [HPB_OP_COLLECT_MINOR] = {"collect minor", "collect"},
    [HPB_OP_COLLECT_START] = {"collect start", "collect"},
    [HPB_OP_COLLECT_STEP] = {"collect step", "collect"},
    [HPB_OP_COALESCE] = {"coalesce"},
    [HPB_OP_COMPACT] = {"compact"},
    [HPB_OP_LINK] = {"link"},
    [HPB_OP_CUT] = {"cut"},
    [HPB_OP_HOLES] = {"holes"},
    [HPB_OP_START] = {"start"},
    [HPB_OP_START_ORDER] = {"start order", "start"},
    [HPB_OP_START_AFTER] = {"start after", "start"},
    [HPB_OP_STATUS] = {"status"},
    [HPB_OP_CHECK] = {"check"},
    [HPB_OP_SET] = {"set"},
};

const char *hpb_op_word(HpbOpKind kind) {
    return words[kind].json ? words[kind].json : words[kind].statement;
}

char *hpb_value_text(HpbValue value) {
    if (value.kind == HPB_VALUE_NULL || value.kind == HPB_VALUE_DANGLING)
        return g_strdup(value.kind == HPB_VALUE_NULL ? "null" : "dangling");
    return g_strdup_printf("%jd", value.number);
}

char *hpb_change_text(HpbChange change) { return hpb_change_text_in(change, HPB_UNIT_PLAIN); }

char *hpb_change_text_in(HpbChange change, HpbUnit unit) {
    const HpbSettingInfo *info = hpb_setting_info(change.setting);
    if (info->form == HPB_FORM_WORD)
        return g_strdup(info->words[change.value]);
    if (info->form == HPB_FORM_STEPS) {
        GString *text = g_string_new(info->words[change.value & 15]);
        while (change.value >>= 4)
            g_string_append_printf(text, " %s", info->words[change.value & 15]);
        return g_string_free(text, FALSE);
    }
    if (info->off_word && change.value == info->off_value)
        return g_strdup(info->off_word);
    return info->form == HPB_FORM_RANGE ? g_strjoin(" ", hpb_in_unit(unit, change.value).text,
                                                    hpb_in_unit(unit, change.second).text, NULL)
                                        : g_strdup(hpb_in_unit(unit, change.value).text);
}

typedef struct {
    GString *text;
    const HpbNames *names;
    HpbUnit unit;
} Writer;

static void put(const Writer *w, const char *text) { g_string_append(w->text, text); }

static void put_name(const Writer *w, HpbName name) { put(w, hpb_names_text(w->names, name)); }

static void put_size(const Writer *w, int64_t size) { put(w, hpb_in_unit(w->unit, size).text); }

static void put_selected(const Writer *w, HpbName name, const HpbSelector *selectors,
                         uint32_t depth) {
    put_name(w, name);
    for (uint32_t i = 0; i < depth; i++) {
        if (selectors[i].field == HPB_NAME_NONE)
            g_string_append_printf(w->text, "[%jd]", selectors[i].index);
        else if (selectors[i].arrow)
            g_string_append_printf(w->text, "->%s",
                                   hpb_names_member_text(w->names, selectors[i].field));
        else
            put_name(w, selectors[i].field);
    }
}

char *hpb_path_text(const HpbNames *names, HpbName name, const HpbSelector *selectors,
                    uint32_t depth) {
    Writer w = {g_string_new(NULL), names};
    put_selected(&w, name, selectors, depth);
    return g_string_free(w.text, FALSE);
}

static void put_operand(const Writer *w, HpbPath path, bool is_size) {
    if (path.start.name == HPB_NAME_NONE) {
        put(w, hpb_in_unit(is_size ? w->unit : HPB_UNIT_PLAIN, path.offset).text);
        return;
    }
    put_selected(w, path.start.name, path.selectors, path.depth);
    if (path.offset)
        g_string_append_printf(w->text, " %c %jd", path.offset < 0 ? '-' : '+', ABS(path.offset));
}

static void put_word(const Writer *w, HpbPath path) {
    if (path.start.name == HPB_NAME_NONE)
        g_string_append_printf(w->text, "*%jd", path.offset);
    else if (path.depth)
        put_selected(w, path.start.name, path.selectors, path.depth);
    else
        put_selected(w, path.start.name, &(HpbSelector){HPB_NAME_NONE, path.offset}, 1);
}

static void put_call(const Writer *w, const HpbOp *op) {
    bool on_list = op->kind == HPB_OP_INSERT || op->kind == HPB_OP_DELETE;
    bool two = op->kind == HPB_OP_CALLOC || op->kind == HPB_OP_REALLOC;
    if (op->default_size) {
        g_string_append_printf(w->text, "new %s()",
                               hpb_names_member_text(w->names, op->value_name));
        return;
    }
    g_string_append_printf(w->text, "%s(", words[op->kind].statement);
    if (on_list)
        put_name(w, op->target);
    else if (two || op->kind == HPB_OP_FREE)
        put_operand(w, hpb_op_place(op), false);
    put(w, on_list || two ? ", " : "");
    if (op->kind != HPB_OP_FREE)
        put_operand(w, hpb_op_value(op), !on_list);
    put(w, ")");
}

static void put_numbers(const Writer *w, const HpbOp *op) {
    put(w, op->whole ? "holes whole" : words[op->kind].statement);
    for (uint32_t i = 0; i < op->numbers->count; i++) {
        put(w, " ");
        put_size(w, op->numbers->numbers[i]);
    }
}

static void put_given(const Writer *w, const HpbGivenHeap *given) {
    for (uint32_t i = 0; i < given->count; i++) {
        HpbName name = given->blocks[i].owner.name;
        g_string_append_printf(w->text, "%s %s ", i ? "," : "start",
                               name == HPB_NAME_NONE ? "free" : hpb_names_text(w->names, name));
        /* "start order 20" would be the order of the free list. */
        bool bracketed = given->count == 1 && name != HPB_NAME_NONE &&
                         !g_ascii_strcasecmp(hpb_names_text(w->names, name), "order");
        put(w, bracketed ? "(" : "");
        put_size(w, given->blocks[i].size);
        put(w, bracketed ? ")" : "");
    }
}

/* Each edge is joined to the one before as briefly as reads back the same. */
static void put_edges(const Writer *w, const HpbOp *ops, guint count) {
    put(w, ops->kind == HPB_OP_CUT ? "cut " : "");
    for (guint i = 0, targets = 0; i < count; i++) {
        bool same_source = i && ops[i].place_name == ops[i - 1].place_name;
        bool chains = !same_source && targets == 1 && ops[i].place_name == ops[i - 1].value_name;
        put(w, i && !chains ? ", " : "");
        if (!same_source && !chains)
            put_name(w, ops[i].place_name);
        put(w, same_source ? "" : " -> ");
        put_name(w, ops[i].value_name);
        targets = same_source ? targets + 1 : 1;
    }
}

static void put_objects(const Writer *w, const HpbOp *ops, guint count) {
    /* "objects gc" would be a Smalltalk message. */
    const char *first = hpb_names_text(w->names, ops->target);
    bool is_selector = !g_ascii_strcasecmp(first, "gc") || !g_ascii_strcasecmp(first, "collect");
    put(w, is_selector ? "objects: " : "objects ");
    for (guint i = 0; i < count; i++) {
        put(w, i ? ", " : "");
        put_name(w, ops[i].target);
        if (!ops[i].default_size) {
            put(w, " ");
            put_size(w, ops[i].value);
        }
    }
}

static void put_expression(const Writer *w, const HpbOp *op) {
    g_autofree char *value =
        op->kind == HPB_OP_SET ? hpb_change_text_in(hpb_change_of_op(op), w->unit) : NULL;
    switch (op->kind) {
    case HPB_OP_READ:
        put_word(w, hpb_op_place(op));
        break;
    case HPB_OP_WRITE:
        put_word(w, hpb_op_place(op));
        put(w, " = ");
        put_operand(w, hpb_op_value(op), false);
        break;
    case HPB_OP_ASSIGN:
    case HPB_OP_PRINT:
        put_operand(w, hpb_op_value(op), false);
        break;
    case HPB_OP_SET:
        g_string_append_printf(w->text, "set %s %s", hpb_setting_info(op->setting)->name, value);
        break;
    case HPB_OP_HOLES:
    case HPB_OP_START_ORDER:
        put_numbers(w, op);
        break;
    case HPB_OP_START:
        put_given(w, op->given);
        break;
    case HPB_OP_START_AFTER:
        g_string_append_printf(w->text, "start after %s", hpb_names_text(w->names, op->place_name));
        break;
    case HPB_OP_LINK:
    case HPB_OP_CUT:
        put_edges(w, op, 1);
        break;
    case HPB_OP_ALLOCATE:
    case HPB_OP_CALLOC:
    case HPB_OP_REALLOC:
    case HPB_OP_FREE:
    case HPB_OP_FREE_SIZE:
    case HPB_OP_PUSH:
    case HPB_OP_INSERT:
    case HPB_OP_DELETE:
        put_call(w, op);
        break;
    case HPB_OP_POP:
    case HPB_OP_COLLECT:
    case HPB_OP_COLLECT_MINOR:
    case HPB_OP_COLLECT_START:
    case HPB_OP_COLLECT_STEP:
    case HPB_OP_COALESCE:
    case HPB_OP_COMPACT:
    case HPB_OP_STATUS:
    case HPB_OP_CHECK:
        put(w, op->finishes ? "collect finish" : words[op->kind].statement);
        if (op->kind == HPB_OP_COLLECT_STEP && op->value != 1)
            g_string_append_printf(w->text, " %jd", op->value);
    }
}

static bool starts_with_operand(const HpbOp *op) {
    return op->kind == HPB_OP_READ || op->kind == HPB_OP_WRITE || op->kind == HPB_OP_PRINT ||
           hpb_op_target(op).depth;
}

char *hpb_op_text_in(const HpbOp *op, const HpbNames *names, HpbUnit unit) {
    Writer w = {g_string_new(NULL), names, unit};
    HpbPath target = hpb_op_target(op);
    if (op->labels) {
        put_objects(&w, op, 1);
        return g_string_free(w.text, FALSE);
    }
    if (target.start.name != HPB_NAME_NONE && op->kind != HPB_OP_INSERT &&
        op->kind != HPB_OP_DELETE) {
        put_selected(&w, target.start.name, target.selectors, target.depth);
        put(&w, " = ");
    }
    put_expression(&w, op);
    /* A cast does nothing, but only an expression can follow it. */
    if (starts_with_operand(op) && hpb_opens_other_statement(w.text->str))
        g_string_prepend(w.text, "(void *) ");
    return g_string_free(w.text, FALSE);
}

char *hpb_op_text(const HpbOp *op, const HpbNames *names) {
    return hpb_op_text_in(op, names, hpb_names_unit(names));
}

char *hpb_ops_text(const HpbOp *ops, guint count, const HpbNames *names) {
    if (count == 1)
        return hpb_op_text(ops, names);
    Writer w = {g_string_new(NULL), names, hpb_names_unit(names)};
    (ops->labels ? put_objects : put_edges)(&w, ops, count);
    return g_string_free(w.text, FALSE);
}

char *hpb_list_text(const HpbParser *parser) {
    const HpbOp *ops = (const HpbOp *)parser->parts->data;
    const HpbNames *names = parser->names;
    guint count = parser->parts->len;
    Writer w = {g_string_new(NULL), names, hpb_names_unit(names)};
    if (ops->labels) {
        put_objects(&w, ops, count);
    } else if (ops->kind == HPB_OP_ALLOCATE) {
        for (guint i = 0; i < count; i++) {
            put(&w, i ? ", " : "requests ");
            if (parser->statement.names_requests) {
                put_name(&w, ops[i].target);
                put(&w, " = ");
            }
            put_size(&w, ops[i].value);
        }
    } else if (ops->kind == HPB_OP_LINK || ops->kind == HPB_OP_CUT) {
        put_edges(&w, ops, count);
    } else {
        put_expression(&w, ops);
    }
    return g_string_free(w.text, FALSE);
}

char *hpb_opening_text(const HpbMachine *machine, const HpbSettings *settings) {
    return hpb_opening_text_in(machine, settings, HPB_UNIT_PLAIN);
}

char *hpb_opening_text_in(const HpbMachine *machine, const HpbSettings *settings, HpbUnit unit) {
    HpbSettings kept = machine->settings;
    if (machine->is_code) { /* no text may cause code to be run */
        hpb_settings_take_programs(&kept, settings);
        settings = &kept;
        machine = machine->basis;
    }
    GString *text = g_string_new(NULL);
    HpbSettings so_far = machine->settings;
    g_string_printf(text, "machine %s\n", machine->name);
    for (HpbSetting setting = 0; setting < HPB_N_SETTINGS; setting++) {
        if (hpb_settings_agree(&so_far, settings, setting))
            continue;
        HpbChange change = hpb_settings_get(settings, setting);
        g_autofree char *value = hpb_change_text_in(change, unit);
        g_string_append_printf(text, "set %s %s\n", hpb_setting_info(setting)->name, value);
        hpb_settings_change(&so_far, change);
    }
    return g_string_free(text, FALSE);
}

char *hpb_statement_text(const HpbStatement *statement, const HpbNames *names) {
    switch (statement->kind) {
    case HPB_STATEMENT_OPERATION:
        return hpb_op_text(&statement->op, names);
    case HPB_STATEMENT_INTEGER:
        return g_strdup_printf("%jd", statement->op.value);
    case HPB_STATEMENT_EXPECT:
        return hpb_expectation_text(statement->expectation);
    case HPB_STATEMENT_OSTEP:
        return g_strconcat("ostep", statement->ostep->flags, NULL);
    case HPB_STATEMENT_MACHINE:
        return g_strconcat("machine ", statement->text, NULL);
    case HPB_STATEMENT_TITLE:
    case HPB_STATEMENT_NOTE:
        /* The colon keeps text that starts with = from reading as an assignment. */
        return g_strconcat(statement->kind == HPB_STATEMENT_TITLE ? "title" : "note",
                           *statement->text == '=' || *statement->text == ':' ? ": " : " ",
                           statement->text, NULL);
    case HPB_STATEMENT_COMMENT:
        return g_strdup(statement->text);
    case HPB_STATEMENT_HELP:
        return g_strdup("help");
    case HPB_STATEMENT_EXIT:
        break;
    }
    return g_strdup("exit");
}
