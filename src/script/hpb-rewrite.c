/* Rewrites a scenario's text: to save it, to cut it short, or to give it other settings. */
#include "hpb-writer.h"

/* One pass over a script's statements, writing each as typed or in its first spelling. */
typedef struct {
    const HpbScript *script;
    const HpbSettings *opening; /* replaces the text's own `machine` and opening `set` lines */
    bool as_typed;
    guint limit; /* entries of `ops` to keep, and then nothing from an `exit` on; or G_MAXUINT */
    GString *out;
    uint32_t line; /* of the last statement written */
    guint done;    /* entries of `ops` passed */
    HpbOpening so_far;
    bool sized, opened, exited;
    bool line_taken; /* by a title, note or comment, which would swallow what follows */
} Rewrite;

static bool is_prose(HpbStatementKind kind) {
    return kind == HPB_STATEMENT_TITLE || kind == HPB_STATEMENT_NOTE ||
           kind == HPB_STATEMENT_COMMENT;
}

static void put(Rewrite *rewrite, const HpbStatement *statement, const char *text, gssize length) {
    GString *out = rewrite->out;
    bool fresh = !out->len || out->str[out->len - 1] == '\n';
    bool shares_line = !fresh && !rewrite->line_taken && statement->line == rewrite->line;
    if (shares_line && statement->kind == HPB_STATEMENT_COMMENT)
        g_string_append(out, "  ");
    else if (shares_line && !rewrite->script->generated)
        g_string_append(out, "; ");
    else if (!fresh)
        g_string_append_c(out, '\n');
    if (out->len && statement->line > rewrite->line + 1)
        g_string_append_c(out, '\n');
    g_string_append_len(out, text, length);
    rewrite->line = statement->line;
    rewrite->line_taken = is_prose(statement->kind);
}

static void put_op(Rewrite *rewrite, const HpbStatement *statement, const HpbOp *op,
                   const HpbNames *names) {
    g_autofree char *text = hpb_op_text(op, names);
    put(rewrite, statement, text, -1);
}

static void put_opening(Rewrite *rewrite, const HpbStatement *statement) {
    if (rewrite->opening && !rewrite->opened) {
        g_autofree char *text = hpb_opening_text_in(rewrite->script->machine, rewrite->opening,
                                                    hpb_names_unit(rewrite->script->names));
        put(rewrite, statement, text, -1);
    }
    rewrite->opened = true;
}

/* Returns how many entries of `ops` a statement stands for. */
static guint entries_of(Rewrite *rewrite, const HpbStatement *statement) {
    const HpbScript *script = rewrite->script;
    if (rewrite->exited)
        return 0;
    if (statement->kind == HPB_STATEMENT_OSTEP) {
        guint count = 0;
        while (count < script->ops->len && hpb_script_line(script, count) == statement->line)
            count++;
        return count;
    }
    if (statement->kind == HPB_STATEMENT_INTEGER) {
        bool is_size = script->sized_by_integer && !rewrite->sized;
        rewrite->sized = true;
        return !is_size;
    }
    return statement->kind == HPB_STATEMENT_OPERATION &&
           !hpb_opening_takes(&rewrite->so_far, rewrite->done, &statement->op);
}

/* Returns whether a statement's own words mean the same whatever is put around them: at the start
 * of a line, before a semicolon or before a comment. */
static bool stands_alone(const HpbStatement *statement) {
    g_autofree char *typed = g_strndup(statement->start, statement->end - statement->start);
    HpbScanner scanner = hpb_scanner(typed);
    hpb_parser_skip_separators(&scanner);
    if (scanner.at != typed) /* its first word would pass for a prompt */
        return false;
    if (statement->kind != HPB_STATEMENT_OPERATION || statement->n_parts ||
        statement->op.kind == HPB_OP_SET)
        return true;
    /* The arguments of a type, as in "new List<T>", would reach to a ">" in a comment. */
    const char *angle = strrchr(typed, '<');
    return !hpb_opens_other_statement(typed) && (!angle || strpbrk(angle, "=("));
}

/* Returns false once the rest of the text is to be dropped. */
static bool rewrite_statement(Rewrite *rewrite, const HpbParser *parser) {
    const HpbStatement *statement = &parser->statement;
    const HpbNames *names = parser->names;
    const HpbScript *script = rewrite->script;
    HpbStatementKind kind = statement->kind;
    guint entries = entries_of(rewrite, statement), first = rewrite->done;
    bool cuts = rewrite->limit < script->ops->len;
    bool sets_up = !entries && !rewrite->exited &&
                   (kind == HPB_STATEMENT_MACHINE || kind == HPB_STATEMENT_OPERATION ||
                    kind == HPB_STATEMENT_INTEGER);
    if (!is_prose(kind))
        put_opening(rewrite, statement);
    if ((kind == HPB_STATEMENT_EXIT && rewrite->limit != G_MAXUINT) ||
        (cuts && first >= rewrite->limit && (entries || (first && kind == HPB_STATEMENT_NOTE))))
        return false;
    rewrite->exited |= kind == HPB_STATEMENT_EXIT;
    rewrite->done += entries;
    if (sets_up && rewrite->opening) {
        rewrite->line = statement->line;
    } else if (rewrite->opening && !rewrite->exited &&
               (kind == HPB_STATEMENT_OSTEP || kind == HPB_STATEMENT_INTEGER)) {
        for (guint i = first; i < MIN(rewrite->done, rewrite->limit); i++)
            put_op(rewrite, statement, hpb_scenario_ops(script) + i, script->names);
    } else if (entries && statement->n_parts &&
               first - statement->part + statement->n_parts > rewrite->limit) {
        put_op(rewrite, statement, &statement->op, names); /* the list is cut in the middle */
    } else if (statement->part) {
        return true; /* it was written with the first */
    } else if (rewrite->as_typed && !(rewrite->opening && parser->scanner.counted_words) &&
               stands_alone(statement)) {
        /* Under another opening a word might have another size, so that is worked out instead. */
        put(rewrite, statement, statement->start, statement->end - statement->start);
    } else {
        g_autofree char *text =
            statement->n_parts ? hpb_list_text(parser) : hpb_statement_text(statement, names);
        put(rewrite, statement, text, -1);
    }
    return rewrite->done <= rewrite->limit;
}

static char *rewrite_script(Rewrite rewrite) {
    const HpbScript *script = rewrite.script;
    g_autoptr(HpbNames) names = hpb_names_new(hpb_names_kind(script->names));
    g_auto(HpbParser) parser = hpb_script_parser(script, names);
    rewrite.out = g_string_new(NULL);
    if (script->title_line) {
        g_autofree char *title = hpb_statement_text(
            &(HpbStatement){.kind = HPB_STATEMENT_TITLE, .text = script->title}, names);
        g_string_printf(rewrite.out, "%s\n", title);
    }
    rewrite.line = parser.scanner.line - 1;
    for (HpbStatement *statement; (statement = hpb_parser_next(&parser));) {
        guint before = rewrite.done;
        if (!rewrite_statement(&rewrite, &parser))
            break;
        /* Generated names are taken too, so that later nameless blocks get the same ones. */
        for (guint i = before; statement->kind != HPB_STATEMENT_OPERATION && i < rewrite.done; i++)
            if (hpb_script_op(script, i).target != HPB_NAME_NONE)
                hpb_names_add(names,
                              hpb_names_text(script->names, hpb_script_op(script, i).target));
    }
    put_opening(&rewrite, &(HpbStatement){.line = rewrite.line + 1});
    if (rewrite.out->len && rewrite.out->str[rewrite.out->len - 1] != '\n')
        g_string_append_c(rewrite.out, '\n');
    return g_string_free(rewrite.out, FALSE);
}

static bool is_ostep(const HpbScript *script) {
    return script->generated && script->settings.report == HPB_REPORT_OSTEP;
}

/* A malloc.py command names its machine, and is worth keeping as one line. */
static bool opening_stands(const HpbScript *script) {
    return is_ostep(script) || (script->names_machine && !script->generated);
}

char *hpb_script_saved_text(const HpbScript *script) {
    return rewrite_script(
        (Rewrite){script, opening_stands(script) ? NULL : &script->settings, .limit = G_MAXUINT});
}

char *hpb_script_text_until(const HpbScript *script, guint count) {
    bool whole = count >= script->ops->len;
    if (whole && opening_stands(script) && !script->exits && !script->fixed_form)
        return g_strconcat(script->text, g_str_has_suffix(script->text, "\n") ? "" : "\n", NULL);
    bool keeps_opening =
        opening_stands(script) && (whole || (!script->generated && !script->late_opening));
    return rewrite_script((Rewrite){script, keeps_opening ? NULL : &script->settings, true, count});
}

char *hpb_script_text_with(const HpbScript *script, const HpbSettings *settings) {
    return rewrite_script((Rewrite){script, settings, true, G_MAXUINT});
}
