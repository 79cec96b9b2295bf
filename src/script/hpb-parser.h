/* The one parser behind files and both prompts. It yields a statement at a time. */
#pragma once

#include "hpb-expect.h"
#include "hpb-ostep.h"

typedef enum {
    HPB_STATEMENT_OPERATION, /* op; `set` is one too */
    HPB_STATEMENT_INTEGER,   /* op.value: a bare number */
    HPB_STATEMENT_MACHINE,   /* text */
    HPB_STATEMENT_TITLE,     /* text */
    HPB_STATEMENT_NOTE,      /* text */
    HPB_STATEMENT_COMMENT,   /* text, with its marker */
    HPB_STATEMENT_EXPECT,    /* expectation */
    HPB_STATEMENT_OSTEP,     /* ostep */
    HPB_STATEMENT_HELP,
    HPB_STATEMENT_EXIT,
} HpbStatementKind;

/* What a statement's wording says about the machine. */
typedef enum {
    HPB_HINT_NONE = 0,
    HPB_HINT_STACK = 1 << 0,
    HPB_HINT_MANAGED = 1 << 1,
    HPB_HINT_CELLS = 1 << 2,
    HPB_HINT_HOLES = 1 << 3,
    HPB_HINT_OSTEP = 1 << 4,
    HPB_HINT_OBJECTS = 1 << 5,
    HPB_HINT_REQUESTS = 1 << 6,
} HpbHint;

/* The statement owns its pointers, those of `op` included, until they are stolen. A list such as
 * `A -> B, C` comes as one statement for each of its operations, all with the same text. */
typedef struct {
    HpbStatementKind kind;
    HpbHint hints;
    uint32_t line;
    const char *start, *end; /* in the text */
    HpbOp op;
    guint part, n_parts; /* of such a list; 0 of 0 otherwise */
    bool names_requests; /* the list gives each request its name */
    char *text;
    HpbExpectation *expectation;
    HpbOstep *ostep;
} HpbStatement;

typedef struct {
    HpbScanner scanner;
    HpbNames *names; /* borrowed */
    bool checking;   /* only the syntax matters: the machine is unknown and no name is made up */
    HpbSettings settings; /* as the statements so far leave them, for the size of a word */
    HpbStatement statement;
    GArray *parts; /* HpbOp of the present list; those not yet handed out are owned */
    guint next_part;
    GArray *selectors; /* HpbSelector of the present statement, or NULL */
} HpbParser;

/* Returns a parser at the start of `text`, which must outlive it. */
HpbParser hpb_parser(const char *text, HpbNames *names);

/* Frees what the parser holds. */
void hpb_parser_clear(HpbParser *parser);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HpbParser, hpb_parser_clear)

/* Parses the next statement, which lasts until the next call. Returns NULL at the end of the
 * text or at an error; hpb_parser_finish() tells which. */
HpbStatement *hpb_parser_next(HpbParser *parser);

/* Returns false, and hands over the error, if the parser met one. */
bool hpb_parser_finish(HpbParser *parser, GError **error);

/* Parses all of a prompt's `text`, which must outlive the result: an array of HpbStatement that
 * the caller owns. Integers become operations where `settings` take them. It stops after a
 * `machine` or `ostep`, which starts a new scenario. NULL on an error. */
GArray *hpb_parse_prompt(const char *text, HpbNames *names, const HpbSettings *settings,
                         GError **error);

/* Parses "SETTING VALUE…" or "SETTING=VALUE", as on a command line. */
bool hpb_parse_change(const char *text, HpbChange *change, GError **error);

/* Returns the operation that makes `change`. */
HpbOp hpb_op_for_change(HpbChange change);

/* Returns the change that a `set` operation makes. */
HpbChange hpb_change_of_op(const HpbOp *op);

/* Returns the operation that a bare integer stands for: n allocates, and -n frees. */
HpbOp hpb_op_for_integer(int64_t number, HpbNames *names);

/* Records an error at the start of the present statement. Returns false. */
bool hpb_parser_refuse(HpbParser *parser, const char *message);

/* Records that the statement, a bare integer, has no meaning here. Returns false. */
bool hpb_parser_refuse_integer(HpbParser *parser);

/* Returns whether `text`, which is meant for an expression, would be read as another statement, as
 * "note.next" is read as a note and "a->next" as an edge. */
bool hpb_opens_other_statement(const char *text);

/* For the notations: takes a keyword that opens a statement, unless it is being used as a name. */
bool hpb_parser_take_opener(HpbScanner *scanner, const char *keyword);

/* For the notations: moves to the next statement or comment. Returns false at the text's end. */
bool hpb_parser_skip_separators(HpbScanner *scanner);
