/* Says what lies under the pointer or is selected, for tooltips and screen readers. */
#include "hpb-chunks.h"
#include "hpb-layout.h"

#include "hpb-pieces.h"
#include "hpb-tags.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define MOST_PATH_SHOWN 8
#define MOST_PIECES_TOLD 8

#define UNITS(number) hpb_units(moment->names, number).text

#define LINE(text, ...)                                                                            \
    g_string_append_printf(g_string_append(text, (text)->len ? "\n" : ""), __VA_ARGS__)

static void describe_cell(GString *text, const HpbHeap *heap, int64_t number) {
    HpbCell cell = hpb_heap_cell(heap, number);
    LINE(text, _("Cell %jd: %s"), number,
         cell.garbage ? C_("block", "garbage")
         : cell.free  ? C_("block", "free")
                      : C_("block", "in use"));
    if (cell.has_key)
        LINE(text, "key %jd, next %d, mark %d", cell.key, cell.next, cell.marked);
    else
        LINE(text, "next %d, mark %d", cell.next, cell.marked);
}

static void describe_stack_word(GString *text, const HpbHeap *heap, int64_t address) {
    HpbValue saved = hpb_heap_stack_word(heap, address);
    if (address < hpb_heap_top(heap))
        LINE(text, _("Stack word %jd is free"), address);
    else if (saved.kind)
        LINE(text, _("Stack word %jd holds the saved top, %jd"), address, saved.number);
    else
        LINE(text, _("Stack word %jd belongs to a record"), address);
}

static void describe_payload(GString *text, const HpbMoment *moment, HpbWord word,
                             int64_t address) {
    int64_t index = address - word.block->address - moment->survey->settings->header;
    g_autoptr(GArray) fields = hpb_heap_fields(moment->heap, word.block->id, index, 1);
    const HpbField *field = fields->len ? &g_array_index(fields, HpbField, 0) : NULL;
    HpbWordName name = {HPB_NAME_NONE, field && field->index == index ? field->name : HPB_NAME_NONE,
                        hpb_survey_label(moment->survey, word.block), index};
    bool points = word.value.kind == HPB_VALUE_POINTER;
    g_autofree char *place = hpb_word_name_text(moment->names, name),
                    *value =
                        points ? hpb_target_text(moment, word.value) : hpb_value_text(word.value);
    if (word.value.kind == HPB_VALUE_UNSET)
        LINE(text, _("%s, the word at %jd, is blank"), place, address);
    else
        LINE(text,
             points ? _("%s, the word at %jd, points to %s") : _("%s, the word at %jd, holds %s"),
             place, address, value);
}

static void describe_word(GString *text, const HpbMoment *moment, int64_t address) {
    HpbWord word = hpb_survey_word(moment->survey, address);
    g_autofree char *value = hpb_value_text(word.value);
    if (word.role == HPB_WORD_SIZE || word.role == HPB_WORD_FOOTER)
        LINE(text, _("Word %jd holds the block’s size, %s"), address, value);
    else if (word.role == HPB_WORD_LINK)
        LINE(text, _("Word %jd holds the link, %s"), address, value);
    else if (word.role == HPB_WORD_FORWARD)
        LINE(text, _("Word %jd holds the forwarding address, %s"), address, value);
    else if (word.role == HPB_WORD_PAYLOAD)
        describe_payload(text, moment, word, address);
}

static bool is_root(const HpbMoment *moment, const HpbBlock *block) {
    g_autoptr(GArray) roots = hpb_heap_root_set(moment->heap);
    bool found =
        hpb_survey_target(moment->survey, hpb_heap_name(moment->heap, HPB_NAME_ROOT)) == block;
    for (guint i = 0; i < roots->len && !found; i++)
        found = hpb_survey_target(moment->survey, g_array_index(roots, HpbValue, i)) == block;
    return found;
}

/* A path that starts at a variable does not repeat it as the first block's label. */
static void describe_path(GString *text, const HpbMoment *moment, const HpbBlock *block) {
    const HpbSurvey *survey = moment->survey;
    const HpbBlock *start = block;
    while (start->parent != HPB_NO_BLOCK)
        start = &survey->blocks[start->parent];
    HpbName root = is_root(moment, start) ? HPB_NAME_ROOT : start->name;
    if (root == HPB_NAME_NONE ||
        (start == block && root != HPB_NAME_ROOT && survey->settings->roots != HPB_ROOTS_ROOT))
        return;
    const char *root_text = hpb_names_text(moment->names, root);
    g_autoptr(GString) path = g_string_new(NULL);
    for (int length = 0; length <= MOST_PATH_SHOWN; length++) {
        g_autofree char *name = hpb_block_name(moment, block),
                        *place = hpb_place_text(moment, block->address + survey->settings->header);
        if (block != start || g_strcmp0(name, root_text))
            g_string_prepend(g_string_prepend(path, length == MOST_PATH_SHOWN ? "…"
                                                    : name                    ? name
                                                                              : place),
                             " → ");
        if (block == start)
            break;
        block = &survey->blocks[block->parent];
    }
    LINE(text, _("Kept alive by %s%s"), root_text, path->str);
}

static void describe_extent(GString *text, const HpbMoment *moment, const HpbBlock *block) {
    const HpbSurvey *survey = moment->survey;
    int64_t size = hpb_block_shown_size(survey, block);
    g_autofree char *place = hpb_place_text(moment, block->address),
                    *exact = hpb_exact_size_text(moment, HPB_MEASURE_BLOCK, size);
    const char *state = block->state == HPB_BLOCK_RESERVED && hpb_survey_is_real(survey)
                            ? _("between regions")
                            : hpb_drawn_state(block);
    if (hpb_survey_in_holes(survey))
        LINE(text, _("%s in %s: %s"), exact, place, state);
    else if (hpb_names_unit(moment->names) != HPB_UNIT_PLAIN || hpb_survey_is_real(survey) ||
             hpb_allocator(survey->settings)->hexadecimal ||
             hpb_size_is_rounded(moment->names, size))
        LINE(text, _("Block at %s, size %s: %s"), place, exact, state);
    else
        LINE(text, _("Block %jd..%jd, size %jd: %s"), block->address,
             block->address + block->size - 1, size, state);
}

static void describe_links(GString *text, const HpbMoment *moment, const HpbBlock *block) {
    const HpbSurvey *survey = moment->survey;
    HpbFreeLinks links = {HPB_NOWHERE, block->link};
    for (uint32_t i = 0; hpb_draws_links(survey) && i < survey->n_free; i++)
        if (&survey->blocks[survey->free_list[i]] == block)
            links = hpb_links_of(survey, i);
    g_autofree char *before = hpb_place_text(moment, links.predecessor),
                    *after = hpb_place_text(moment, links.successor);
    if (links.predecessor != HPB_NOWHERE)
        LINE(text, _("Previous on the free list: %s"), before);
    if (links.successor == HPB_NOWHERE)
        LINE(text, "%s", _("Last on the free list"));
    else
        LINE(text, _("Next on the free list: %s"), after);
}

static void describe_names(GString *text, const HpbMoment *moment, const HpbBlock *block) {
    g_autofree char *label = hpb_block_name(moment, block);
    const char *name =
        block->name == HPB_NAME_NONE ? NULL : hpb_names_text(moment->names, block->name);
    if (label && g_strcmp0(label, name))
        LINE(text, _("Label: %s"), label);
    if (!name)
        return;
    g_autofree char *value = hpb_place_text(
        moment, moment->heap ? hpb_heap_name(moment->heap, block->name).number : block->address);
    if (hpb_survey_in_holes(moment->survey))
        LINE(text, _("Name: %s"), name);
    else
        LINE(text, "%s = %s", name, value);
}

static void describe_fields(GString *text, const HpbMoment *moment, const HpbBlock *block) {
    g_autoptr(GArray) fields = hpb_heap_fields(moment->heap, block->id, 0, MOST_PATH_SHOWN);
    for (guint i = 0; i < fields->len; i++) {
        const HpbField *field = &g_array_index(fields, HpbField, i);
        if (field->value.kind != HPB_VALUE_POINTER && field->value.kind != HPB_VALUE_DANGLING)
            continue;
        g_autofree char *word = hpb_word_name_text(
                            moment->names,
                            (HpbWordName){HPB_NAME_NONE, field->name,
                                          hpb_survey_label(moment->survey, block), field->index}),
                        *target = field->value.kind == HPB_VALUE_POINTER
                                      ? hpb_target_text(moment, field->value)
                                      : g_strdup(_("dangling"));
        LINE(text, "%s → %s", word, target);
    }
}

static void describe_chunk(GString *text, const HpbMoment *moment, const HpbBlock *chunk) {
    const HpbSurvey *survey = moment->survey;
    g_autofree char *role = hpb_chunk_role(hpb_moment_voice(moment), survey, chunk);
    if (chunk->list || chunk->state == HPB_BLOCK_RESERVED)
        LINE(text, "%s", role);
    LINE(text,
         chunk->mapped       ? _("Size word %#jx: IS_MMAPPED is set")
         : chunk->after_free ? _("Size word %#jx: PREV_INUSE is clear")
                             : _("Size word %#jx: PREV_INUSE is set"),
         hpb_block_header_value(survey->settings, chunk));
}

static void describe_block(GString *text, const HpbMoment *moment, const HpbBlock *block) {
    const HpbSettings *s = moment->survey->settings;
    describe_extent(text, moment, block);
    if (moment->heap && s->flags && s->header && block->state != HPB_BLOCK_RESERVED)
        LINE(text, hpb_block_footer(s, block) ? _("Header and footer: %#jx") : _("Header: %#jx"),
             hpb_block_header_value(s, block));
    if (moment->heap && hpb_allocator(s)->has_chunks)
        describe_chunk(text, moment, block);
    else if (block->listed)
        describe_links(text, moment, block);
    if (block->state != HPB_BLOCK_USED)
        return;
    describe_names(text, moment, block);
    LINE(text, _("Operation %u requested %s"), block->born, UNITS(block->requested));
    int64_t waste = block->size - hpb_settings_used_tags(s) - block->requested;
    if (waste)
        LINE(text, _("Internal waste: %s"), UNITS(waste));
    if (hpb_collector(s)->counts_references)
        LINE(text, _("Reference count: %u"), block->references);
    if (moment->heap)
        describe_fields(text, moment, block);
}

static void describe_piece(GString *text, const HpbMoment *moment, const HpbPiece *piece) {
    g_autofree char *line = hpb_piece_line(moment, piece),
                    *harm = piece->harmed ? hpb_damage_sentence(moment) : NULL;
    LINE(text, "%s", line);
    if (harm)
        LINE(text, "%s", harm);
}

/* Only what a user's allocator has written is told: its rules are not known. Where no one word is
 * pointed at, the block's first words are read out, and any that is harmed. */
static void describe_real(GString *text, const HpbMoment *moment, bool by_word, int64_t address) {
    HpbPiece piece = hpb_piece_at(moment, address);
    const HpbBlock *block = &piece.block;
    int64_t last = block->address + block->size - 1;
    if (by_word)
        describe_piece(text, moment, &piece);
    if (block->state == HPB_BLOCK_RESERVED)
        LINE(text,
             hpb_real_is_unmapped(moment->survey, block)
                 ? _("Bytes %1$jd..%2$jd are not mapped")
                 : _("Bytes %1$jd..%2$jd are neither in use nor free"),
             block->address, last);
    else if (block->state != HPB_BLOCK_NONE)
        describe_extent(text, moment, block);
    if (block->state == HPB_BLOCK_USED && block->born) {
        describe_names(text, moment, block);
        LINE(text, _("Operation %u requested %s"), block->born, UNITS(block->requested));
        describe_fields(text, moment, block);
    }
    g_autoptr(GArray) pieces =
        by_word ? NULL : hpb_pieces(moment, block->address, block->address + 1, G_MAXUINT);
    for (guint i = 0; pieces && i < pieces->len; i++)
        if (i < MOST_PIECES_TOLD || g_array_index(pieces, HpbPiece, i).harmed)
            describe_piece(text, moment, &g_array_index(pieces, HpbPiece, i));
}

char *hpb_describe(const HpbMoment *moment, HpbRegionKind kind, int64_t address) {
    GString *text = g_string_new(NULL);
    if (moment->survey->settings->transcript && address >= 0) {
        describe_real(text, moment, kind == HPB_REGION_WORDS, address);
        return g_string_free(text, FALSE);
    }
    const HpbBlock *block =
        kind == HPB_REGION_STACK ? NULL : hpb_block_shown_at(moment->survey, address);
    if (kind == HPB_REGION_CELL)
        describe_cell(text, moment->heap, address);
    else if (kind == HPB_REGION_STACK)
        describe_stack_word(text, moment->heap, address);
    else if (block)
        describe_block(text, moment, block);
    if (block && block->reachable && moment->heap)
        describe_path(text, moment, block);
    if (block && hpb_block_is_unreached(block))
        LINE(text, "%s", _("No root reaches it yet, so a collection now would free it"));
    if (kind == HPB_REGION_WORDS && text->len)
        describe_word(text, moment, address);
    return g_string_free(text, FALSE);
}

char *hpb_describe_plainly(const HpbMoment *moment, int64_t address) {
    const HpbBlock *found = hpb_block_shown_at(moment->survey, address);
    if (!found)
        return hpb_describe(moment, HPB_REGION_CELL, address);
    GString *text = g_string_new(NULL);
    HpbBlock block = *found;
    block.reachable = true;
    describe_block(text, moment, &block);
    return g_string_free(text, FALSE);
}
