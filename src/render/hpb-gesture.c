/* Names blocks and words as a statement would, and writes the statements that store in them. */
#include "hpb-gesture.h"

#include "hpb-error.h"
#include "hpb-script.h"

#include <glib/gi18n.h>

#define LONGEST_PATH 4 /* of selectors, in naming a block by the words that lead to it */

HpbSpot hpb_spot_of_word(const HpbMoment *moment, const HpbBlock *block, int64_t index) {
    return (HpbSpot){moment->serial, block->address, .holds = true,
                     .holder = {HPB_HOLDER_WORD, .block = block->address, .index = index}};
}

bool hpb_spot_is_current(const HpbMoment *moment, const HpbSpot *spot) {
    return moment->heap && spot->serial == moment->serial && moment->step.kind == HPB_STEP_DONE &&
           !hpb_heap_is_stopped(moment->heap);
}

static const HpbBlock *used_at(const HpbMoment *moment, int64_t address) {
    const HpbBlock *block = address < 0 ? NULL : hpb_survey_at(moment->survey, address);
    return block && block->state == HPB_BLOCK_USED ? block : NULL;
}

const HpbBlock *hpb_spot_block(const HpbMoment *moment, const HpbSpot *spot) {
    return hpb_spot_is_current(moment, spot) ? used_at(moment, spot->address) : NULL;
}

static int64_t pointer_of(const HpbMoment *moment, const HpbBlock *block) {
    return block->address + moment->survey->settings->header;
}

static bool is_pointer_of(const HpbMoment *moment, const HpbBlock *block, HpbValue value) {
    return value.kind == HPB_VALUE_POINTER && value.number == pointer_of(moment, block);
}

static HpbValue meaning_of(const HpbMoment *moment, const char *text) {
    return hpb_heap_lookup(moment->heap, hpb_names_find_reference(moment->names, text));
}

/* A label that the user chose comes first, then a variable, and last one such as a_2 or o1. */
char *hpb_block_identifier(const HpbMoment *moment, const HpbBlock *block) {
    HpbLabel label = hpb_survey_label(moment->survey, block);
    g_autofree char *text = hpb_label_text(moment->names, label);
    if (text && !is_pointer_of(moment, block, meaning_of(moment, text)))
        g_clear_pointer(&text, g_free);
    if (text && label.ordinal == 1 && label.name != HPB_NAME_NONE)
        return g_steal_pointer(&text);
    g_autoptr(GArray) bindings = hpb_heap_bindings(moment->heap, true);
    for (guint i = 0; i < bindings->len; i++) {
        const HpbBinding *binding = &g_array_index(bindings, HpbBinding, i);
        if (is_pointer_of(moment, block, binding->value))
            return g_strdup(hpb_names_text(moment->names, binding->name));
    }
    return g_steal_pointer(&text);
}

static HpbField field_of(const HpbMoment *moment, const HpbBlock *block, int64_t index) {
    g_autoptr(GArray) fields = hpb_heap_fields(moment->heap, block->id, index, 1);
    return fields->len && g_array_index(fields, HpbField, 0).index == index
               ? g_array_index(fields, HpbField, 0)
               : (HpbField){index, HPB_NAME_NONE};
}

static char *select_field(const HpbMoment *moment, const char *holder, HpbField field) {
    return field.name == HPB_NAME_NONE
               ? g_strdup_printf("%s[%jd]", holder, field.index)
               : g_strdup_printf("%s.%s", holder, hpb_names_member_text(moment->names, field.name));
}

/* Finds the first word of `holder` that has the pointer of `target`. */
static bool find_edge(const HpbMoment *moment, const HpbBlock *holder, const HpbBlock *target,
                      HpbField *found) {
    g_autoptr(GArray) fields = hpb_heap_fields(moment->heap, holder->id, 0, G_MAXUINT);
    for (guint i = 0; i < fields->len; i++) {
        *found = g_array_index(fields, HpbField, i);
        if (hpb_survey_target(moment->survey, found->value) == target)
            return is_pointer_of(moment, target, found->value);
    }
    return false;
}

/* Finds a word that points to `target`: in a block with a name, or else on the way from a root. */
static const HpbBlock *find_parent(const HpbMoment *moment, const HpbBlock *target,
                                   HpbField *field) {
    const HpbSurvey *survey = moment->survey;
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        g_autofree char *name = block->has_words && block->state == HPB_BLOCK_USED &&
                                        find_edge(moment, block, target, field)
                                    ? hpb_block_identifier(moment, block)
                                    : NULL;
        if (name)
            return block;
    }
    const HpbBlock *parent =
        target->parent == HPB_NO_BLOCK ? NULL : &survey->blocks[target->parent];
    return parent && find_edge(moment, parent, target, field) ? parent : NULL;
}

char *hpb_block_expression(const HpbMoment *moment, const HpbBlock *block) {
    g_autoptr(GString) path = g_string_new(NULL);
    for (int depth = 0; depth <= LONGEST_PATH; depth++) {
        g_autofree char *start = hpb_block_identifier(moment, block);
        if (start || is_pointer_of(moment, block, hpb_heap_name(moment->heap, HPB_NAME_ROOT)))
            return g_strconcat(start ? start : "root", path->str, NULL);
        HpbField field;
        const HpbBlock *parent = find_parent(moment, block, &field);
        if (!parent)
            return NULL;
        g_autofree char *selector = select_field(moment, "", field);
        g_string_prepend(path, selector);
        block = parent;
    }
    return NULL;
}

/* Returns the index of the first word that is blank or null, which may be past the last. */
static int64_t first_vacant(const HpbMoment *moment, const HpbBlock *block) {
    g_autoptr(GArray) fields = hpb_heap_fields(moment->heap, block->id, 0, G_MAXUINT);
    for (guint i = 0; i < fields->len; i++) {
        const HpbField *field = &g_array_index(fields, HpbField, i);
        if (field->index != i || field->value.kind == HPB_VALUE_NULL ||
            field->value.kind == HPB_VALUE_UNSET)
            return i;
    }
    return fields->len;
}

/* A spot's holder, looked up in the heap. */
typedef struct {
    HpbHolderKind kind;
    const HpbBlock *block; /* if it is a word */
    HpbField field;        /* the word; or the variable's name; and what either holds */
} Holder;

static bool find_holder(const HpbMoment *moment, const HpbSpot *spot, Holder *holder) {
    int64_t index = spot->holder.index;
    *holder = (Holder){spot->holder.kind, NULL, {index, HPB_NAME_NONE}};
    if (!spot->holds || !hpb_spot_is_current(moment, spot) ||
        moment->survey->settings->engine != HPB_ENGINE_BLOCKS)
        return false;
    switch (holder->kind) {
    case HPB_HOLDER_WORD:
    case HPB_HOLDER_BLOCK:
        holder->block = used_at(moment, spot->holder.block);
        if (!holder->block)
            return false;
        index = holder->kind == HPB_HOLDER_BLOCK ? first_vacant(moment, holder->block) : index;
        holder->field = field_of(moment, holder->block, index);
        return holder->kind == HPB_HOLDER_BLOCK || index < holder->block->requested;
    case HPB_HOLDER_NAME:
        holder->field.name = (HpbName)index;
        holder->field.value = hpb_heap_name(moment->heap, holder->field.name);
        return true;
    case HPB_HOLDER_ROOT_SET: {
        g_autoptr(GArray) roots = hpb_heap_root_set(moment->heap);
        if (index >= 0 && index < roots->len)
            holder->field.value = g_array_index(roots, HpbValue, index);
        return true;
    }
    }
    return false;
}

HpbValue hpb_spot_value(const HpbMoment *moment, const HpbSpot *spot) {
    Holder holder;
    return find_holder(moment, spot, &holder) ? holder.field.value : (HpbValue){0};
}

/* Returns the left side of an assignment. A word that no name leads to goes by its address. */
static char *place_text(const HpbMoment *moment, const Holder *holder) {
    if (!holder->block)
        return g_strdup(hpb_names_text(
            moment->names, holder->kind == HPB_HOLDER_NAME ? holder->field.name : HPB_NAME_ROOT));
    g_autofree char *block = hpb_block_expression(moment, holder->block);
    return block ? select_field(moment, block, holder->field)
                 : g_strdup_printf("*%jd", pointer_of(moment, holder->block) + holder->field.index);
}

char *hpb_spot_name(const HpbMoment *moment, const HpbSpot *spot) {
    Holder holder;
    if (!find_holder(moment, spot, &holder))
        return NULL;
    char *block =
        holder.kind == HPB_HOLDER_BLOCK ? hpb_block_expression(moment, holder.block) : NULL;
    return block ? block : place_text(moment, &holder);
}

/* Returns the source's name if a word is best written as an edge, as in "A -> B"; or NULL. */
static char *edge_source(const HpbMoment *moment, const Holder *holder) {
    return holder->block && holder->field.name == HPB_NAME_NONE &&
                   moment->survey->settings->report == HPB_REPORT_OBJECTS
               ? hpb_block_identifier(moment, holder->block)
               : NULL;
}

static char *refuse(GError **error, const char *message) {
    hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s", message);
    return NULL;
}

static char *refuse_stale(GError **error) {
    return refuse(error, _("The heap has changed meanwhile. Try again."));
}

char *hpb_gesture_cut(const HpbMoment *moment, const HpbSpot *spot) {
    Holder holder;
    if (!find_holder(moment, spot, &holder) || (holder.field.value.kind != HPB_VALUE_POINTER &&
                                                holder.field.value.kind != HPB_VALUE_DANGLING))
        return NULL;
    HpbValue value = holder.field.value;
    const HpbBlock *target = hpb_survey_target(moment->survey, value);
    g_autofree char *place = place_text(moment, &holder), *source = edge_source(moment, &holder);
    g_autofree char *name = target ? hpb_block_identifier(moment, target) : NULL;
    if (holder.kind == HPB_HOLDER_ROOT_SET) {
        if (!name) /* it dangles, or a variable hides its label */
            name = hpb_label_text(moment->names, hpb_heap_label(moment->heap, value.block));
        return name && meaning_of(moment, name).block == value.block
                   ? g_strdup_printf("cut root -> %s", name)
                   : NULL;
    }
    HpbField first; /* `cut` takes the first of several edges to one object */
    return source && name && find_edge(moment, holder.block, target, &first) &&
                   first.index == holder.field.index
               ? g_strdup_printf("cut %s -> %s", source, name)
               : g_strdup_printf("%s = null", place);
}

char *hpb_gesture_point(const HpbMoment *moment, const HpbSpot *from, const HpbBlock *target,
                        GError **error) {
    Holder holder;
    if (!find_holder(moment, from, &holder))
        return refuse_stale(error);
    if (!target || hpb_survey_target(moment->survey, holder.field.value) == target)
        return NULL;
    if (holder.block && holder.field.index >= holder.block->requested)
        return refuse(error, _("Every word of this block is in use. Cut a pointer first."));
    g_autofree char *name = hpb_block_identifier(moment, target),
                    *value = hpb_block_expression(moment, target);
    if (holder.kind == HPB_HOLDER_ROOT_SET ? !name : !value)
        return refuse(error, _("No name holds this block’s pointer."));
    if (holder.kind == HPB_HOLDER_ROOT_SET) {
        /* The cut comes last, or a count of references could free the new target. */
        g_autofree char *cut = hpb_gesture_cut(moment, from);
        return g_strconcat("root -> ", name, cut ? "\n" : NULL, cut, NULL);
    }
    g_autofree char *place = place_text(moment, &holder), *source = edge_source(moment, &holder);
    return source && name && holder.field.index == first_vacant(moment, holder.block)
               ? g_strdup_printf("%s -> %s", source, name)
               : g_strdup_printf("%s = %s", place, value);
}

char *hpb_gesture_value_text(const HpbMoment *moment, const HpbSpot *spot) {
    Holder holder;
    if (!find_holder(moment, spot, &holder) ||
        (holder.kind != HPB_HOLDER_WORD && holder.kind != HPB_HOLDER_NAME))
        return NULL;
    HpbValue value = holder.field.value;
    if (value.kind == HPB_VALUE_INTEGER)
        return g_strdup_printf("%jd", value.number);
    const HpbBlock *target = hpb_survey_target(moment->survey, value);
    g_autofree char *name = target ? hpb_block_expression(moment, target) : NULL;
    if (!name)
        return g_strdup(value.kind == HPB_VALUE_NULL ? "null" : "");
    int64_t offset = value.number - pointer_of(moment, target);
    return offset ? g_strdup_printf("%s + %jd", name, offset) : g_steal_pointer(&name);
}

char *hpb_gesture_write(const HpbMoment *moment, const HpbSpot *spot, const char *typed,
                        GError **error) {
    Holder holder;
    if (!find_holder(moment, spot, &holder))
        return refuse_stale(error);
    g_autofree char *place = place_text(moment, &holder);
    g_autofree char *statement = g_strdup_printf("%s = %s", place, typed);
    g_autoptr(HpbNames) names = hpb_names_copy(moment->names);
    g_autoptr(GArray) parsed = hpb_parse_prompt(statement, names, moment->survey->settings, NULL);
    return parsed && parsed->len == 1 ? g_steal_pointer(&statement)
                                      : refuse(error, _("Type a number, a block’s name or null."));
}

char *hpb_gesture_new_object(const HpbMoment *moment) {
    const HpbSettings *settings = moment->survey->settings;
    if (!moment->heap || settings->engine != HPB_ENGINE_BLOCKS ||
        !hpb_settings_are_collected(settings))
        return NULL;
    char label[16];
    guint tried = 0;
    do {
        g_snprintf(label, sizeof label, "%c%.0u", 'A' + tried % 26, tried / 26);
        tried++;
    } while (meaning_of(moment, label).kind != HPB_VALUE_UNSET);
    return g_strconcat("objects ", label, NULL);
}
