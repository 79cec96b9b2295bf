/* Parses the objects, roots and edges of a graph. */
#include "hpb-parse-lists.h"

#include <glib/gi18n.h>

static bool parse_node(HpbParser *parser, HpbReference *reference, bool may_be_root) {
    HpbScanner *scanner = &parser->scanner;
    const char *where = hpb_scan_peek(scanner);
    HpbWordText word;
    return hpb_scan_node(scanner, word)
               ? hpb_list_name(parser, where, word, may_be_root, reference)
               : hpb_scan_expected(scanner, _("a name that starts with a letter"));
}

/* The 100 of "A -> B 100" is more likely meant for a size than for a node. */
static bool parse_target(HpbParser *parser, HpbReference *reference, bool may_be_root) {
    HpbScanner *scanner = &parser->scanner;
    bool numbered = g_ascii_isdigit(*hpb_scan_peek(scanner));
    return parse_node(parser, reference, may_be_root) &&
           (numbered || !g_ascii_isdigit(*hpb_scan_peek(scanner)) ||
            hpb_scan_expected(scanner, _("the end of the statement")));
}

void hpb_parse_objects(HpbParser *parser) {
    HpbScanner *scanner = &parser->scanner;
    const char *start = hpb_scan_peek(scanner);
    do {
        HpbOp op = hpb_op(HPB_OP_ALLOCATE);
        HpbOperands operands = HPB_NO_OPERANDS;
        bool numbered = g_ascii_isdigit(*hpb_scan_peek(scanner));
        if (!parse_node(parser, &operands.target.start, false))
            return;
        HpbScanner ahead = *scanner;
        op.labels = true;
        op.default_size =
            !hpb_list_goes_on(&ahead) ||
            !(strchr(":=(", *hpb_scan_peek(scanner)) || (!numbered && hpb_scan_at_number(scanner)));
        if (!op.default_size && !hpb_list_size_after_name(scanner, false, &operands.value.offset))
            return;
        hpb_list_add(parser, op, operands);
    } while (hpb_list_goes_on(scanner));
    if (parser->parts->len == 1 && g_ascii_isdigit(*start)) { /* it may be meant for a count */
        scanner->at = start;
        hpb_scan_expected(scanner, _("a name that starts with a letter"));
    }
}

void hpb_parse_roots(HpbParser *parser) {
    HpbOperands operands = HPB_NO_OPERANDS;
    operands.place.start.name = HPB_NAME_ROOT;
    while (parse_target(parser, &operands.value.start, false)) {
        hpb_list_add(parser, hpb_op(HPB_OP_LINK), operands);
        if (!hpb_list_goes_on(&parser->scanner))
            return;
    }
}

typedef enum { NO_ARROW, ONE_WAY, BOTH_WAYS } Arrow;

static Arrow take_arrow(HpbScanner *scanner) {
    if (hpb_scan_symbol(scanner, "<->") || hpb_scan_symbol(scanner, "↔"))
        return BOTH_WAYS;
    return hpb_scan_symbol(scanner, "->") || hpb_scan_symbol(scanner, "→") ||
                   hpb_scan_symbol(scanner, "-->") || hpb_scan_symbol(scanner, "⟶")
               ? ONE_WAY
               : NO_ARROW;
}

/* Each edge must be fit to stand alone, as it does once its list is cut short, and "note -> A" is a
 * note. */
static bool add_edge(HpbParser *parser, HpbOpKind kind, HpbReference from, HpbReference to) {
    const char *source = hpb_names_text(parser->names, from.name),
               *unfit = to.name == HPB_NAME_ROOT ? "root" : NULL;
    if (kind == HPB_OP_LINK && hpb_opens_other_statement(source))
        unfit = source;
    if (unfit)
        return hpb_scan_fail(&parser->scanner, parser->statement.start,
                             _("“%s” cannot be the name of a block"), unfit);
    hpb_list_add(parser, hpb_op(kind), (HpbOperands){HPB_NO_OPERAND, {from}, {to}});
    return true;
}

static bool add_edges(HpbParser *parser, HpbOpKind kind, Arrow arrow, HpbReference left,
                      HpbReference right) {
    return add_edge(parser, kind, left, right) &&
           (arrow != BOTH_WAYS || add_edge(parser, kind, right, left));
}

/* After a comma comes another target of the same source, unless an arrow shows that a new edge
 * begins: "A -> B, C" is two edges from A, and "A -> B, C -> D" one from A and one from C. */
static void parse_edges(HpbParser *parser, HpbOpKind kind) {
    HpbScanner *scanner = &parser->scanner;
    HpbReference source, target;
    if (!parse_node(parser, &source, true))
        return;
    Arrow arrow = take_arrow(scanner);
    if (!arrow && !hpb_scan_require(scanner, "->"))
        return;
    bool braced = hpb_scan_symbol(scanner, "{");
    for (bool after_arrow = true; parse_target(parser, &target, true);) {
        Arrow next = braced ? NO_ARROW : take_arrow(scanner);
        if ((after_arrow || !next) && !add_edges(parser, kind, arrow, source, target))
            return;
        after_arrow = next != NO_ARROW;
        if (next) {
            source = target;
            arrow = next;
        } else if (!hpb_list_goes_on(scanner)) {
            break;
        }
    }
    if (braced && !scanner->error)
        hpb_scan_require(scanner, "}");
}

void hpb_parse_links(HpbParser *parser) { parse_edges(parser, HPB_OP_LINK); }

void hpb_parse_cut(HpbParser *parser) { parse_edges(parser, HPB_OP_CUT); }

/* With an equals sign in the statement, `a->next` is a field. One after a full stop counts too, as
 * it did in the first release. */
bool hpb_at_edge(HpbScanner ahead) {
    HpbWordText word;
    bool named = hpb_scan_node(&ahead, word);
    g_clear_error(&ahead.error);
    return named && take_arrow(&ahead) && ahead.at[strcspn(ahead.at, "=;#/\n")] != '=';
}
