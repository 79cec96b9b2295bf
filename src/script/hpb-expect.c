/* Expectations. Both what is expected and what is found become lists of items, then compared. */
#include "hpb-expect.h"

#include "hpb-survey.h"

#include <glib/gi18n.h>

typedef enum {
    ITEM_NUMBER,
    ITEM_SIGNED,
    ITEM_RANGE,
    ITEM_BLANK,
    ITEM_NULL,
    ITEM_DANGLING,
    ITEM_NAME
} ItemKind;

typedef struct {
    ItemKind kind;
    int64_t number, last;
    char *name;
} Item;

struct HpbExpectation {
    char *subject, *argument; /* as in count(D), or NULL */
    HpbUnit unit;
    bool is_status, indexed;
    HpbStatus status;
    int64_t index;
    GArray *items;
};

static const char *const status_words[] = {"ok", "failed", "error", NULL};
static const char *const subjects[] = {"failed",   "error",   "ok",    "free-list", "blocks",
                                       "searched", "next",    "key",   "mark",      "holes",
                                       "live",     "garbage", "order", NULL};

static void item_clear(gpointer item) { g_free(((Item *)item)->name); }

static GArray *items_new(void) {
    GArray *items = g_array_new(FALSE, FALSE, sizeof(Item));
    g_array_set_clear_func(items, item_clear);
    return items;
}

static void add(GArray *items, ItemKind kind, int64_t number, int64_t last) {
    g_array_append_vals(items, &(Item){kind, number, last, NULL}, 1);
}

/* Takes over `name`. */
static void add_name(GArray *items, char *name) {
    g_array_append_vals(items, &(Item){ITEM_NAME, .name = name}, 1);
}

void hpb_expectation_free(HpbExpectation *expectation) {
    if (!expectation)
        return;
    g_free(expectation->subject);
    g_free(expectation->argument);
    g_array_unref(expectation->items);
    g_free(expectation);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbExpectation, hpb_expectation_free)

static bool is(const HpbExpectation *e, const char *subject) {
    return !g_ascii_strcasecmp(e->subject, subject);
}

static bool parse_item(HpbScanner *scanner, GArray *items, bool sizes) {
    Item item = {*hpb_scan_peek(scanner) == '+' ? ITEM_SIGNED : ITEM_NUMBER};
    HpbWordText word;
    if (hpb_scan_keyword(scanner, "_")) {
        item.kind = ITEM_BLANK;
    } else if (hpb_scan_keyword(scanner, "null") || hpb_scan_keyword(scanner, "nil")) {
        item.kind = ITEM_NULL;
    } else if (hpb_scan_keyword(scanner, "dangling")) {
        item.kind = ITEM_DANGLING;
    } else if (hpb_scan_word(scanner, word)) {
        if (hpb_scan_at_number(scanner) && !hpb_scan_number(scanner, &item.number))
            return false;
        item.kind = ITEM_NAME;
        item.name = g_strdup(word);
    } else if (!(sizes ? hpb_scan_size : hpb_scan_number)(scanner, &item.number)) {
        return false;
    } else if (hpb_scan_symbol(scanner, "..")) {
        item.kind = ITEM_RANGE;
        if (!hpb_scan_number(scanner, &item.last))
            return false;
    }
    g_array_append_val(items, item);
    return true;
}

static bool parse_items(HpbScanner *scanner, GArray *items, bool sizes) {
    if (hpb_scan_keyword(scanner, "empty"))
        return true;
    bool braced = hpb_scan_symbol(scanner, "{");
    if (braced && hpb_scan_symbol(scanner, "}"))
        return true;
    do {
        while (hpb_scan_symbol(scanner, "("))
            ;
        if (!parse_item(scanner, items, sizes))
            return false;
        while (hpb_scan_symbol(scanner, ")") || hpb_scan_symbol(scanner, ","))
            ;
        HpbScanner ahead = *scanner;
        if (hpb_scan_conjunction(&ahead) && !hpb_scan_at_end(&ahead))
            *scanner = ahead;
    } while (!hpb_scan_at_end(scanner) && !(braced && *scanner->at == '}'));
    return !braced || hpb_scan_require(scanner, "}");
}

HpbExpectation *hpb_expectation_parse(HpbScanner *scanner) {
    g_autoptr(HpbExpectation) e = g_new0(HpbExpectation, 1);
    const char *where = hpb_scan_peek(scanner);
    HpbWordText word = "free-list";
    e->items = items_new();
    if (!hpb_scan_keyword(scanner, word) && !hpb_scan_dashed_word(scanner, word)) {
        hpb_scan_expected(scanner, _("something to check"));
        return NULL;
    }
    e->subject = g_strdup(word);
    for (e->status = HPB_STATUS_OK; status_words[e->status] && hpb_scan_at_end(scanner);
         e->status++)
        if ((e->is_status = !g_ascii_strcasecmp(word, status_words[e->status])))
            return g_steal_pointer(&e);
    bool odd = hpb_scan_at_end(scanner) || strchr(word, '-');
    if (odd && !g_strv_contains(subjects, word)) {
        hpb_scan_unknown(scanner, where, word, _("something to check"), subjects);
        return NULL;
    }
    bool of_block = is(e, "hole") || is(e, "count");
    if (of_block)
        scanner->example = is(e, "hole") ? "expect hole(p1) = 2" : "expect count(A) = 2";
    if (of_block && hpb_scan_symbol(scanner, "(")) {
        if (!((is(e, "hole") ? hpb_scan_word : hpb_scan_node)(scanner, word) ||
              hpb_scan_expected(scanner, _("a name that starts with a letter"))) ||
            !hpb_scan_require(scanner, ")"))
            return NULL;
        e->argument = g_strdup(word);
    }
    e->indexed = !e->argument && hpb_scan_symbol(scanner, "[");
    if (e->indexed && !(hpb_scan_number(scanner, &e->index) && hpb_scan_require(scanner, "]")))
        return NULL;
    if (!hpb_scan_symbol(scanner, "==") && !hpb_scan_require(scanner, "="))
        return NULL;
    if (!parse_items(scanner, e->items, is(e, "holes") || is(e, "blocks")))
        return NULL;
    e->unit = scanner->unit;
    return g_steal_pointer(&e);
}

bool hpb_expectation_is_error(const HpbExpectation *e) {
    return e->is_status && e->status == HPB_STATUS_ERROR;
}

static void append_items(GString *text, const GArray *items, guint most, HpbUnit unit) {
    static const char *const words[] = {
        [ITEM_BLANK] = "_", [ITEM_NULL] = "null", [ITEM_DANGLING] = "dangling"};
    for (guint i = 0; i < MIN(items->len, most); i++) {
        const Item *item = &g_array_index(items, Item, i);
        g_string_append(text, i ? " " : "");
        if (item->kind == ITEM_NAME)
            g_string_append(text, item->name);
        if (item->kind == ITEM_NUMBER)
            g_string_append(text, hpb_in_unit(unit, item->number).text);
        else if (item->kind == ITEM_RANGE)
            g_string_append_printf(text, "%jd..%jd", item->number, item->last);
        else if (item->kind == ITEM_SIGNED || (item->kind == ITEM_NAME && item->number))
            g_string_append_printf(text, "%s%s", item->number < 0 ? "" : "+",
                                   hpb_in_unit(unit, item->number).text);
        else if (item->kind != ITEM_NAME)
            g_string_append(text, words[item->kind]);
    }
    g_string_append(text, items->len > most ? " …" : items->len ? "" : "empty");
}

static GString *claim(const HpbExpectation *e) {
    if (e->is_status)
        return g_string_new(status_words[e->status]);
    GString *text = g_string_new(e->subject);
    if (e->argument)
        g_string_append_printf(text, "(%s)", e->argument);
    if (e->indexed)
        g_string_append_printf(text, "[%jd]", e->index);
    g_string_append(text, " = ");
    append_items(text, e->items, G_MAXUINT, e->unit);
    return text;
}

char *hpb_expectation_text(const HpbExpectation *e) {
    return g_string_free(g_string_prepend(claim(e), "expect "), FALSE);
}

static void add_value(GArray *found, HpbValue value) {
    add(found,
        value.kind == HPB_VALUE_NULL       ? ITEM_NULL
        : value.kind == HPB_VALUE_DANGLING ? ITEM_DANGLING
                                           : ITEM_NUMBER,
        value.number, 0);
}

static bool find_word(const HpbExpectation *e, HpbHeap *heap, GArray *found) {
    HpbValue value;
    if (is(e, "stack") && e->index >= 0 && e->index < hpb_heap_settings(heap)->stack) {
        add_value(found, hpb_heap_stack_word(heap, e->index));
    } else if (is(e, "memory") && hpb_heap_word(heap, e->index, &value)) {
        add_value(found, value);
    }
    return found->len > 0;
}

static bool find_row(const HpbExpectation *e, const HpbHeap *heap, GArray *found) {
    bool keys = is(e, "key"), links = is(e, "next");
    if (is(e, "free-list")) {
        for (int64_t at = hpb_heap_head(heap); at > 0; at = hpb_heap_cell(heap, at).next)
            add(found, ITEM_RANGE, at, at);
        return true;
    }
    int64_t last = MIN(hpb_heap_size(heap), e->indexed ? e->index : INT64_MAX);
    for (int64_t at = e->indexed ? MAX(e->index, 1) : 1;
         at <= last && (keys || links || is(e, "mark")); at++) {
        HpbCell cell = hpb_heap_cell(heap, at);
        add(found, keys && !cell.has_key ? ITEM_BLANK : ITEM_NUMBER,
            keys    ? cell.key
            : links ? cell.next
                    : cell.marked,
            0);
    }
    return found->len > 0;
}

static bool find_blocks(const HpbExpectation *e, const HpbHeap *heap, GArray *found) {
    bool listed = is(e, "free-list");
    if (!listed && !is(e, "blocks"))
        return false;
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    for (uint32_t i = 0; i < (listed ? survey->n_free : survey->n_blocks); i++) {
        const HpbBlock *block = &survey->blocks[listed ? survey->free_list[i] : i];
        if (listed)
            add(found, ITEM_RANGE, block->address, block->address + block->size - 1);
        else if (block->state != HPB_BLOCK_RESERVED)
            add(found, ITEM_SIGNED, hpb_block_is_taken(block) ? -block->size : block->size, 0);
    }
    return true;
}

static HpbValue lookup(const HpbHeap *heap, const HpbNames *names, const char *text) {
    return hpb_heap_lookup(heap, hpb_names_find_reference(names, text));
}

static void find_of_block(const HpbExpectation *e, const HpbHeap *heap, HpbValue value,
                          GArray *found) {
    if (value.kind == HPB_VALUE_NULL || value.kind == HPB_VALUE_DANGLING)
        add_value(found, value);
    else if (value.kind == HPB_VALUE_POINTER && is(e, "count"))
        add(found, ITEM_NUMBER, hpb_heap_references(heap, value), 0);
    else if (value.kind == HPB_VALUE_POINTER && hpb_heap_n_holes(heap))
        add(found, ITEM_NUMBER, hpb_heap_hole_at(heap, value.number), 0);
}

/* A heap that did not start as holes has its free blocks for holes. */
static void find_holes(const HpbHeap *heap, GArray *found) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    for (uint32_t i = 0; i < hpb_heap_n_holes(heap); i++)
        add(found, ITEM_NUMBER, 0, 0);
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        if (block->state == HPB_BLOCK_FREE && hpb_heap_n_holes(heap))
            g_array_index(found, Item, hpb_heap_hole_at(heap, block->address) - 1).number +=
                block->size;
        else if (block->state == HPB_BLOCK_FREE)
            add(found, ITEM_NUMBER, block->size, 0);
    }
    if (!found->len)
        add_name(found, g_strdup("none"));
}

static bool lists_labels(const HpbExpectation *e) {
    return !e->indexed && (is(e, "live") || is(e, "garbage") || is(e, "order"));
}

static void find_labels(const HpbExpectation *e, const HpbHeap *heap, const HpbNames *names,
                        GArray *found) {
    const GArray *reached = hpb_heap_reached(heap);
    g_autoptr(HpbSurvey) survey = is(e, "order") ? NULL : hpb_survey_new(heap);
    for (guint i = 0; !survey && i < reached->len; i++)
        add_name(found, hpb_label_text(
                            names, hpb_heap_label(heap, g_array_index(reached, HpbBlockId, i))));
    for (uint32_t i = 0; survey && i < hpb_survey_count(survey); i++)
        if (survey->blocks[i].state == HPB_BLOCK_USED &&
            (is(e, "live") || !survey->blocks[i].reachable))
            add_name(found, hpb_label_text(names, hpb_survey_label(survey, &survey->blocks[i])));
    if (!found->len)
        add_name(found, g_strdup("none"));
}

/* A name that the scenario has assigned hides a subject of the same spelling. */
static bool find(const HpbExpectation *e, HpbHeap *heap, const HpbNames *names, GArray *found) {
    const HpbSettings *settings = hpb_heap_settings(heap);
    HpbValue value = lookup(heap, names, e->argument ? e->argument : e->subject);
    if (e->argument) {
        find_of_block(e, heap, value, found);
    } else if (value.kind != HPB_VALUE_UNSET) {
        if (!e->indexed || hpb_heap_peek(heap, value, e->index, &value))
            add_value(found, value);
    } else if (!e->indexed && is(e, "head")) {
        add(found, ITEM_NUMBER, hpb_heap_head(heap), 0);
    } else if (!e->indexed && is(e, "searched")) {
        add(found, ITEM_NUMBER, hpb_heap_last_searched(heap), 0);
    } else if (!e->indexed && is(e, "top") && settings->stack) {
        add(found, ITEM_NUMBER, hpb_heap_top(heap), 0);
    } else if (settings->engine == HPB_ENGINE_CELLS) {
        return find_row(e, heap, found);
    } else if (!e->indexed && is(e, "holes")) {
        find_holes(heap, found);
    } else if (lists_labels(e)) {
        find_labels(e, heap, names, found);
    } else {
        return e->indexed ? find_word(e, heap, found) : find_blocks(e, heap, found);
    }
    return found->len > 0;
}

/* Where -1 ends a list, null may be written for it. */
static bool matches(Item want, const Item *got, bool is_link, const HpbHeap *heap,
                    const HpbNames *names) {
    if (got->kind == ITEM_NAME && want.kind == ITEM_NUMBER) {
        g_autofree char *node = g_strdup_printf("n%jd", want.number);
        return g_str_equal(node, got->name);
    }
    if (got->kind == ITEM_NAME)
        return want.kind == ITEM_NAME && !want.number && g_str_equal(want.name, got->name);
    if (want.kind == ITEM_NAME) {
        HpbValue value = lookup(heap, names, want.name);
        if (value.kind == HPB_VALUE_UNSET || value.kind == HPB_VALUE_DANGLING ||
            __builtin_add_overflow(want.number, value.number, &want.number))
            return false;
        want.kind = value.kind == HPB_VALUE_NULL ? ITEM_NULL : ITEM_NUMBER;
    }
    if (want.kind == ITEM_NULL && is_link && got->kind == ITEM_NUMBER)
        return got->number == HPB_NOWHERE;
    if (want.kind == ITEM_RANGE)
        return got->kind == ITEM_RANGE && want.number == got->number && want.last == got->last;
    if (want.kind == ITEM_NUMBER || want.kind == ITEM_SIGNED)
        return want.number == got->number &&
               (got->kind == ITEM_NUMBER || got->kind == ITEM_SIGNED ||
                (got->kind == ITEM_RANGE && got->last == got->number));
    return want.kind == got->kind;
}

char *hpb_expectation_check(const HpbExpectation *e, HpbHeap *heap, const HpbNames *names,
                            HpbStatus last) {
    g_autoptr(GArray) found = items_new();
    g_autoptr(GString) got = g_string_new(NULL);
    if (e->is_status) {
        if (last == e->status)
            return NULL;
        g_string_append(got, status_words[last]);
    } else if (find(e, heap, names, found)) {
        bool is_link = is(e, "head") || is(e, "memory") ||
                       (hpb_names_kind(names) == HPB_NAMES_LISTS && !is(e, "key"));
        bool is_none = found->len == 1 && !g_strcmp0(g_array_index(found, Item, 0).name, "none");
        if (is_none && !e->items->len)
            return NULL; /* written "empty" */
        bool holds = found->len == e->items->len;
        for (guint i = 0; holds && i < found->len; i++)
            holds = matches(g_array_index(e->items, Item, i), &g_array_index(found, Item, i),
                            is_link, heap, names);
        if (holds)
            return NULL;
        append_items(got, found, e->items->len + 100, hpb_names_unit(names));
    } else {
        /* Translators: these end “expected …, but found …”. */
        g_string_append(got, e->indexed ? _("no such word") : _("no such name"));
    }
    g_autoptr(GString) wanted = claim(e);
    return g_strdup_printf(_("expected %s, but found %s"), wanted->str, got->str);
}
