/* Splits text into statements, and parses those that are not operations on the heap. */
#include "hpb-parse-lists.h"

#include "notations/hpb-notations.h"

#include <glib/gi18n.h>

HpbParser hpb_parser(const char *text, HpbNames *names) {
    return (HpbParser){hpb_scanner(text), names, .parts = g_array_new(FALSE, FALSE, sizeof(HpbOp))};
}

static void statement_clear(gpointer data) {
    HpbStatement *statement = data;
    hpb_op_clear(&statement->op);
    g_free(statement->text);
    hpb_expectation_free(statement->expectation);
    hpb_ostep_free(statement->ostep);
    *statement = (HpbStatement){.op = hpb_op(HPB_OP_STATUS)};
}

void hpb_parser_clear(HpbParser *parser) {
    statement_clear(&parser->statement);
    for (guint i = parser->next_part; i < parser->parts->len; i++)
        hpb_op_clear(&g_array_index(parser->parts, HpbOp, i));
    g_array_unref(parser->parts);
    g_clear_pointer(&parser->selectors, g_array_unref);
    g_clear_error(&parser->scanner.error);
}

bool hpb_parser_finish(HpbParser *parser, GError **error) {
    if (!parser->scanner.error)
        return true;
    g_propagate_error(error, g_steal_pointer(&parser->scanner.error));
    return false;
}

HpbOp hpb_op_for_change(HpbChange change) {
    HpbOp op = hpb_op(HPB_OP_SET);
    op.setting = change.setting;
    op.value = change.value;
    op.place = change.second;
    return op;
}

HpbChange hpb_change_of_op(const HpbOp *op) {
    return (HpbChange){op->setting, op->value, op->place};
}

HpbOp hpb_op_for_integer(int64_t number, HpbNames *names) {
    HpbOp op = hpb_op(number < 0 ? HPB_OP_FREE_SIZE : HPB_OP_ALLOCATE);
    op.value = ABS(number);
    if (number > 0)
        op.target = hpb_names_add_next(names);
    return op;
}

static bool parse_choice(HpbScanner *scanner, const HpbSettingInfo *info, int64_t *choice) {
    static const char *const synonyms[] = {"off", "on", "false", "true"};
    for (*choice = 0; info->words[*choice]; ++*choice) {
        HpbScanner ahead = *scanner;
        if (!hpb_scan_keyword(&ahead, info->words[*choice]))
            continue;
        HpbScanner named = ahead; /* as in "set fit best-fit" */
        hpb_scan_minus(&named);
        if (hpb_scan_keyword(&named, info->name))
            ahead = named;
        if (info->form == HPB_FORM_STEPS || hpb_scan_at_end(&ahead)) {
            *scanner = ahead;
            return true;
        }
    }
    for (int i = 0; i < 4 && g_strcmp0(info->words[0], "no") == 0; i++) {
        *choice = i % 2;
        if (hpb_scan_keyword(scanner, synonyms[i]))
            return true;
    }
    const char *where = hpb_scan_peek(scanner);
    g_autofree char *what = g_strdup_printf(_("a value of “%s”"), info->name);
    HpbWordText word;
    if (!hpb_scan_dashed_word(scanner, word))
        return hpb_scan_expected(scanner, what);
    if (g_strv_contains(info->words, word))
        return hpb_scan_expected(scanner, _("the end of the statement"));
    return hpb_scan_unknown(scanner, where, word, what, info->words);
}

static bool parse_steps(HpbScanner *scanner, const HpbSettingInfo *info, int64_t *steps) {
    int count = 0, seen = 0;
    do {
        const char *where = hpb_scan_peek(scanner);
        int64_t step;
        if (!parse_choice(scanner, info, &step))
            return false;
        if ((seen & (1 << step)) || (seen && ((seen & 1) || !step)))
            return hpb_scan_fail(scanner, where, _("name each rescue step once, or “none” alone"));
        seen |= 1 << step;
        *steps |= step << (4 * count++);
        if (!hpb_scan_symbol(scanner, ","))
            hpb_scan_symbol(scanner, "+");
    } while (!hpb_scan_at_end(scanner));
    return true;
}

static bool parse_amount(HpbScanner *scanner, const HpbSettingInfo *info, int64_t least,
                         int64_t *amount) {
    const char *where = hpb_scan_peek(scanner);
    if (!hpb_scan_size(scanner, amount))
        return false;
    if (*amount < least)
        return hpb_scan_fail(scanner, where, _("“%s” must be at least %jd"), info->name, least);
    if (*amount > info->most)
        return hpb_scan_fail(scanner, where, _("“%s” is limited to 2^%d (%jd)"), info->name,
                             hpb_size_class(info->most), info->most);
    return true;
}

static bool parse_change(HpbScanner *scanner, HpbChange *change) {
    const char *where = hpb_scan_peek(scanner), *names[HPB_N_SETTINGS + 1] = {0};
    *change = (HpbChange){HPB_N_SETTINGS};
    for (HpbSetting setting = 0; setting < HPB_N_SETTINGS; setting++) {
        HpbScanner ahead = *scanner;
        ahead.at = where;
        names[setting] = hpb_setting_info(setting)->name;
        if (hpb_scan_keyword(&ahead, names[setting])) { /* a longer name comes later, and wins */
            change->setting = setting;
            scanner->at = ahead.at;
        }
    }
    HpbWordText word;
    if (change->setting == HPB_N_SETTINGS)
        return hpb_scan_dashed_word(scanner, word)
                   ? hpb_scan_unknown(scanner, where, word, _("a setting"), names)
                   : hpb_scan_expected(scanner, _("a setting"));
    const HpbSettingInfo *info = hpb_setting_info(change->setting);
    hpb_scan_symbol(scanner, "=");
    if (info->form == HPB_FORM_WORD)
        return parse_choice(scanner, info, &change->value);
    if (info->form == HPB_FORM_STEPS)
        return parse_steps(scanner, info, &change->value);
    if (info->off_word && hpb_scan_keyword(scanner, info->off_word)) {
        change->value = info->off_value;
        return true;
    }
    if (!parse_amount(scanner, info, info->least, &change->value))
        return false;
    if (info->form == HPB_FORM_NUMBER)
        return true;
    if (!hpb_scan_symbol(scanner, ","))
        hpb_scan_symbol(scanner, "..");
    return parse_amount(scanner, info, change->value, &change->second);
}

static bool parse_end(HpbScanner *scanner) {
    return hpb_scan_at_end(scanner) || hpb_scan_expected(scanner, _("the end of the statement"));
}

bool hpb_parse_change(const char *text, HpbChange *change, GError **error) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    HpbScanner scanner = hpb_scanner(valid);
    if (parse_change(&scanner, change) && parse_end(&scanner))
        return true;
    hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s", scanner.error->message);
    g_error_free(scanner.error);
    return false;
}

/* Takes a keyword that opens a statement, unless it is being used as a name. */
static bool take_opener(HpbScanner *scanner, const char *keyword) {
    HpbScanner ahead = *scanner;
    if (!hpb_scan_keyword(&ahead, keyword))
        return false;
    const char *after = ahead.at;
    if (*after == '[' || hpb_scan_symbol(&ahead, "=") || hpb_scan_symbol(&ahead, ":="))
        return false;
    scanner->at = after;
    return true;
}

bool hpb_parser_take_opener(HpbScanner *scanner, const char *keyword) {
    return take_opener(scanner, keyword);
}

static bool take_bare(HpbScanner *scanner, const char *keyword) {
    return take_opener(scanner, keyword) &&
           (!hpb_scan_symbol(scanner, "(") || hpb_scan_require(scanner, ")"));
}

static bool take_rest_of_line(HpbParser *parser, HpbStatementKind kind) {
    const char *start = hpb_scan_peek(&parser->scanner);
    gsize length = strcspn(start, "\n");
    parser->statement.kind = kind;
    parser->statement.text = g_strchomp(g_strndup(start, length));
    parser->scanner.at = start + length;
    return true;
}

static bool take_ostep_command(HpbScanner *scanner) {
    if (take_opener(scanner, "ostep"))
        return true;
    HpbScanner ahead = *scanner;
    if (!hpb_scan_keyword(&ahead, "python3") && !hpb_scan_keyword(&ahead, "python2"))
        hpb_scan_keyword(&ahead, "python");
    hpb_scan_symbol(&ahead, "./");
    if (!hpb_scan_keyword(&ahead, "malloc.py"))
        return false;
    *scanner = ahead;
    return true;
}

bool hpb_opens_other_statement(const char *text) {
    static const char *const openers[] = {"title",  "note", "machine", "set",
                                          "expect", "help", "exit",    "quit"};
    HpbScanner scanner = hpb_scanner(text);
    for (guint i = 0; i < G_N_ELEMENTS(openers); i++)
        if (take_opener(&scanner, openers[i]))
            return true;
    return take_ostep_command(&scanner) || hpb_at_edge(scanner);
}

static bool parse_machine(HpbParser *parser) {
    HpbWordText word;
    if (!hpb_scan_dashed_word(&parser->scanner, word))
        return hpb_scan_expected(&parser->scanner, _("a machine’s name"));
    parser->statement.kind = HPB_STATEMENT_MACHINE;
    parser->statement.text = g_strdup(word);
    return true;
}

static bool parse_body(HpbParser *parser) {
    HpbScanner *scanner = &parser->scanner;
    HpbStatement *statement = &parser->statement;
    HpbChange change;
    bool is_title = take_opener(scanner, "title");
    if (is_title || take_opener(scanner, "note")) {
        scanner->at += *scanner->at == ':';
        return take_rest_of_line(parser, is_title ? HPB_STATEMENT_TITLE : HPB_STATEMENT_NOTE);
    }
    if (take_opener(scanner, "machine"))
        return parse_machine(parser);
    if (take_opener(scanner, "set")) {
        bool parsed = parse_change(scanner, &change);
        statement->op = hpb_op_for_change(change);
        if (parsed)
            hpb_settings_change(&parser->settings, change);
        return parsed;
    }
    if (take_opener(scanner, "expect")) {
        statement->kind = HPB_STATEMENT_EXPECT;
        return (statement->expectation = hpb_expectation_parse(scanner));
    }
    if (take_ostep_command(scanner)) {
        statement->kind = HPB_STATEMENT_OSTEP;
        statement->hints = HPB_HINT_OSTEP;
        return (statement->ostep = hpb_ostep_parse(scanner));
    }
    if (take_bare(scanner, "help"))
        statement->kind = HPB_STATEMENT_HELP;
    else if (take_bare(scanner, "exit") || take_bare(scanner, "quit"))
        statement->kind = HPB_STATEMENT_EXIT;
    else if (!hpb_take_list_statement(parser))
        return hpb_parse_operation(parser);
    return !scanner->error;
}

/* Skips a pasted prompt: one word that ends in $ or >. */
static void skip_prompt(HpbScanner *scanner) {
    const char *start = hpb_scan_peek(scanner), *end = start + strcspn(start, "$> \t\n(=#;");
    if (!hpb_scan_symbol(scanner, "›") && !hpb_scan_at_line_end(scanner) &&
        (*end == '$' || *end == '>') && (end == start || end[-1] != '-'))
        scanner->at = end + strspn(end, "$>");
}

bool hpb_parser_skip_separators(HpbScanner *scanner) {
    for (;;) {
        bool starts_line = scanner->at == scanner->line_start;
        if (starts_line && hpb_scan_symbol(scanner, "```")) /* a Markdown fence */
            scanner->at += strcspn(scanner->at, "\n");
        else if (starts_line)
            skip_prompt(scanner);
        if (!hpb_scan_at_end(scanner) && *scanner->at != ',')
            return true;
        if (*scanner->at == '#' || *scanner->at == '/')
            return true;
        if (!hpb_scan_at_line_end(scanner))
            scanner->at++;
        else if (!hpb_scan_next_line(scanner))
            return false;
    }
}

/* A spreadsheet may put quotes around it. */
static void parse_integer(HpbScanner *scanner, HpbStatement *statement) {
    bool quoted = hpb_scan_symbol(scanner, "\"");
    statement->kind = HPB_STATEMENT_INTEGER;
    if (g_str_has_prefix(scanner->at, "000"))
        hpb_scan_fail(scanner, scanner->at, _("write numbers without a thousands separator"));
    else if (hpb_scan_number(scanner, &statement->op.value) &&
             (!quoted || hpb_scan_require(scanner, "\"")) && !hpb_scan_at_end(scanner) &&
             *scanner->at != ',' && !hpb_scan_at_integer(scanner))
        hpb_scan_expected(scanner, _("a number"));
}

static HpbStatement *next_part(HpbParser *parser) {
    HpbStatement *statement = &parser->statement;
    hpb_op_clear(&statement->op);
    statement->n_parts = parser->parts->len;
    statement->part = parser->next_part++;
    statement->op = g_array_index(parser->parts, HpbOp, statement->part);
    return statement;
}

/* With boundary tags, addresses count bytes and a header is one word. */
static int64_t word_size(const HpbSettings *settings) {
    return settings->flags ? settings->header : 1;
}

HpbStatement *hpb_parser_next(HpbParser *parser) {
    HpbScanner *scanner = &parser->scanner;
    HpbStatement *statement = &parser->statement;
    if (!scanner->error && parser->next_part < parser->parts->len)
        return next_part(parser);
    statement_clear(statement);
    if (scanner->error || !hpb_parser_skip_separators(scanner))
        return NULL;
    g_array_set_size(parser->parts, parser->next_part = 0);
    if (parser->selectors)
        g_array_set_size(parser->selectors, 0);
    scanner->example = NULL;
    scanner->counted_words = false;
    scanner->word_size = word_size(&parser->settings);
    statement->line = scanner->line;
    statement->start = scanner->at;
    if (hpb_scan_at_line_end(scanner)) {
        take_rest_of_line(parser, HPB_STATEMENT_COMMENT);
    } else if (hpb_scan_at_integer(scanner) && !hpb_at_edge(*scanner)) {
        parse_integer(scanner, statement);
    } else if (parse_body(parser)) {
        parse_end(scanner);
    }
    for (statement->end = scanner->at;
         statement->end > statement->start && g_ascii_isspace(statement->end[-1]);)
        statement->end--;
    if (scanner->error)
        return NULL;
    hpb_names_use_unit(parser->names, scanner->unit);
    return parser->parts->len ? next_part(parser) : statement;
}

bool hpb_parser_refuse(HpbParser *parser, const char *message) {
    return hpb_scan_fail(&parser->scanner, parser->statement.start, "%s", message);
}

bool hpb_parser_refuse_integer(HpbParser *parser) {
    return hpb_scan_fail(
        &parser->scanner, parser->statement.start, "%s",
        _("a bare number is a request only in a file of integers or on the private machine"));
}

GArray *hpb_parse_prompt(const char *text, HpbNames *names, const HpbSettings *settings,
                         GError **error) {
    g_auto(HpbReading) reading = {0};
    if (!hpb_read_notations(&reading, text, HPB_READ_PROMPT, error))
        return NULL;
    g_auto(HpbParser) parser = hpb_parser(reading.text, names);
    parser.settings = *settings;
    g_autoptr(GArray) statements = g_array_new(FALSE, FALSE, sizeof(HpbStatement));
    g_array_set_clear_func(statements, statement_clear);
    for (HpbStatement *statement; (statement = hpb_parser_next(&parser));) {
        if (statement->kind == HPB_STATEMENT_INTEGER) {
            if (!settings->stack_request && !hpb_parser_refuse_integer(&parser))
                break;
            statement->kind = HPB_STATEMENT_OPERATION;
            statement->op = hpb_op_for_integer(statement->op.value, names);
        }
        HpbStatement kept = *statement;
        kept.start = hpb_reading_origin(&reading, statement->start);
        kept.end = hpb_reading_origin(&reading, statement->end);
        g_array_append_val(statements, kept);
        *statement =
            (HpbStatement){.line = kept.line, .start = statement->start, .end = statement->end};
        if (kept.kind == HPB_STATEMENT_MACHINE || kept.kind == HPB_STATEMENT_OSTEP)
            break; /* the rest belongs to another machine, with other names */
    }
    if (!parser.scanner.error)
        return g_steal_pointer(&statements);
    hpb_reading_fail(&reading, g_steal_pointer(&parser.scanner.error), error);
    return NULL;
}
