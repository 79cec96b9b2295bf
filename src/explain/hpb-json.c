/* Builds the JSON for operations, states and metrics. */
#include "hpb-json.h"

#include "hpb-writer.h"

#include <glib/gi18n.h>

#define COUNT(field, label, meaning)                                                               \
    { #field, label, meaning, offsetof(HpbMetrics, field), false }
#define RATIO(field, label, meaning)                                                               \
    { #field, label, meaning, offsetof(HpbMetrics, field), true }

const HpbMetricInfo *hpb_metric_infos(void) {
    static const HpbMetricInfo infos[] = {
        COUNT(operations, N_("Operations"), N_("Operations run so far.")),
        COUNT(failed, N_("Failed"), N_("Requests that could not be served.")),
        COUNT(searched, N_("Blocks examined"),
              N_("Free blocks that all searches so far have looked at.")),
        COUNT(live_blocks, N_("Live blocks"), N_("Blocks that are allocated, garbage included.")),
        COUNT(live_requested, N_("Live requested"),
              N_("What was requested for the blocks that are allocated.")),
        COUNT(peak_requested, N_("Peak requested"),
              N_("The most that was requested and not yet freed at any one time.")),
        COUNT(heap_size, N_("Heap size"),
              N_("The size of the heap after any growth, with its fixed overhead.")),
        RATIO(utilisation, N_("Utilisation"),
              N_("The most that was requested at any one time ÷ the size of the heap.")),
        COUNT(free_blocks, N_("Free blocks"), N_("The number of free blocks.")),
        COUNT(free_total, N_("Free total"), N_("The whole size of all free blocks together.")),
        COUNT(largest_free, N_("Largest free"), N_("The whole size of the largest free block.")),
        RATIO(fragmentation, N_("Fragmentation"),
              N_("External fragmentation: 1 − largest free block ÷ all free memory, headers "
                 "included. It is 0 when the free memory is one block, and nears 1 as it falls "
                 "into many small ones.")),
        COUNT(collections, N_("Collections"), N_("Collections so far.")),
        COUNT(words_marked, N_("Words marked"),
              N_("The size of all that collections have marked.")),
        COUNT(words_swept, N_("Words swept"),
              N_("The size of all that sweeps have passed over, used or free.")),
        COUNT(words_copied, N_("Words copied"),
              N_("The size of all that collections and compactions have moved.")),
        {0},
    };
    return infos;
}

const HpbMetricInfo *hpb_metric_info(const char *key) {
    const HpbMetricInfo *info = hpb_metric_infos();
    while (info->key && !g_str_equal(info->key, key))
        info++;
    g_assert(info->key);
    return info;
}

char *hpb_metric_text(const HpbMetrics *metrics, const HpbMetricInfo *info) {
    char ratio[G_ASCII_DTOSTR_BUF_SIZE];
    if (info->is_ratio)
        return g_strdup(g_ascii_formatd(ratio, sizeof ratio, "%.4f",
                                        G_STRUCT_MEMBER(double, metrics, info->offset)));
    return g_strdup_printf("%jd", G_STRUCT_MEMBER(int64_t, metrics, info->offset));
}

JsonObject *hpb_json_metrics(const HpbMetrics *metrics) {
    JsonObject *object = json_object_new();
    for (const HpbMetricInfo *info = hpb_metric_infos(); info->key; info++) {
        if (info->is_ratio)
            json_object_set_double_member(object, info->key,
                                          G_STRUCT_MEMBER(double, metrics, info->offset));
        else
            json_object_set_int_member(object, info->key,
                                       G_STRUCT_MEMBER(int64_t, metrics, info->offset));
    }
    return object;
}

static void set_value(JsonObject *object, const char *key, HpbValue value) {
    if (value.kind == HPB_VALUE_UNSET || value.kind == HPB_VALUE_NULL ||
        value.kind == HPB_VALUE_DANGLING)
        json_object_set_null_member(object, key);
    else
        json_object_set_int_member(object, key, value.number);
}

JsonObject *hpb_json_operation(HpbVoice voice, uint32_t line, const HpbOp *op,
                               const HpbResult *result) {
    static const char *const statuses[] = {"ok", "failed", "error"};
    g_autofree char *message = hpb_result_message(voice, op, result),
                    *statement = hpb_op_text_in(op, voice.names, HPB_UNIT_PLAIN);
    bool returns = hpb_op_requests(op->kind) || op->kind == HPB_OP_PUSH;
    JsonObject *object = json_object_new();
    json_object_set_int_member(object, "line", line);
    json_object_set_string_member(object, "op", hpb_op_word(op->kind));
    json_object_set_string_member(object, "statement", statement);
    json_object_set_string_member(object, "status", statuses[result->status]);
    set_value(object, "address",
              returns || result->value.kind == HPB_VALUE_POINTER ? result->value : (HpbValue){0});
    if (!returns && result->value.kind != HPB_VALUE_UNSET)
        set_value(object, "value", result->value);
    if (hpb_op_allocates(op->kind) && voice.heap && hpb_heap_n_holes(voice.heap))
        set_value(object, "hole",
                  (HpbValue){.number = result->hole,
                             .kind = result->hole ? HPB_VALUE_INTEGER : HPB_VALUE_NULL});
    if (result->mapped)
        json_object_set_boolean_member(object, "mapped", TRUE);
    json_object_set_int_member(object, "searched", result->searched);
    json_object_set_string_member(object, "message", message);
    return object;
}

static JsonArray *add_array(JsonObject *object, const char *key) {
    JsonArray *array = json_array_new();
    json_object_set_array_member(object, key, array);
    return array;
}

static void add_cells(JsonObject *state, const HpbHeap *heap) {
    JsonArray *keys = add_array(state, "key"), *links = add_array(state, "next"),
              *marks = add_array(state, "mark");
    for (int64_t at = 1; at <= hpb_heap_size(heap); at++) {
        HpbCell cell = hpb_heap_cell(heap, at);
        if (cell.has_key)
            json_array_add_int_element(keys, cell.key);
        else
            json_array_add_null_element(keys);
        json_array_add_int_element(links, cell.next);
        json_array_add_int_element(marks, cell.marked);
    }
}

static void add_blocks(JsonObject *state, const HpbHeap *heap, const HpbNames *names) {
    g_autoptr(HpbSurvey) survey = hpb_survey_new(heap);
    JsonArray *blocks = add_array(state, "blocks"), *free_list = add_array(state, "free_list");
    for (const HpbBlock *block = survey->blocks; block < survey->blocks + hpb_survey_count(survey);
         block++) {
        JsonObject *entry = json_object_new();
        json_object_set_int_member(entry, "address", block->address);
        json_object_set_int_member(entry, "size", block->size);
        json_object_set_string_member(entry, "state", hpb_block_state_word(block));
        if (hpb_block_is_taken(block)) {
            json_object_set_int_member(entry, "requested", block->requested);
            json_object_set_boolean_member(entry, "reachable", block->reachable);
        }
        if (block->state == HPB_BLOCK_USED && hpb_collector(survey->settings)->counts_references)
            json_object_set_int_member(entry, "references", block->references);
        g_autofree char *label = hpb_label_text(names, hpb_survey_label(survey, block));
        if (label)
            json_object_set_string_member(entry, "label", label);
        if (block->mapped)
            json_object_set_boolean_member(entry, "mapped", TRUE);
        if (block->floating && !block->reachable)
            json_object_set_boolean_member(entry, "floating", TRUE);
        json_array_add_object_element(blocks, entry);
    }
    for (uint32_t i = 0; i < survey->n_free; i++)
        json_array_add_int_element(free_list, survey->blocks[survey->free_list[i]].address);
    if (survey->settings->stack)
        json_object_set_int_member(state, "top", hpb_heap_top(heap));
}

JsonObject *hpb_json_state(const HpbHeap *heap, const HpbNames *names) {
    JsonObject *state = json_object_new(), *bound = json_object_new();
    bool cells = hpb_heap_settings(heap)->engine == HPB_ENGINE_CELLS;
    json_object_set_object_member(state, "names", bound);
    JsonArray *dangling = cells ? NULL : add_array(state, "dangling");
    g_autoptr(GArray) bindings = hpb_heap_bindings(heap, false);
    for (guint i = 0; i < bindings->len; i++) {
        const HpbBinding *binding = &g_array_index(bindings, HpbBinding, i);
        if (binding->value.kind == HPB_VALUE_DANGLING)
            json_array_add_string_element(dangling, hpb_names_text(names, binding->name));
        else
            set_value(bound, hpb_names_text(names, binding->name), binding->value);
    }
    if (cells) {
        add_cells(state, heap);
        return state;
    }
    set_value(state, "root", hpb_heap_name(heap, HPB_NAME_ROOT));
    if (hpb_heap_name(heap, HPB_NAME_ROOT).kind == HPB_VALUE_DANGLING)
        json_array_add_string_element(dangling, "root");
    add_blocks(state, heap, names);
    g_autoptr(GArray) set = hpb_heap_root_set(heap);
    JsonArray *roots = set->len ? add_array(state, "roots") : NULL;
    for (guint i = 0; i < set->len; i++)
        if (g_array_index(set, HpbValue, i).kind == HPB_VALUE_POINTER)
            json_array_add_int_element(roots, g_array_index(set, HpbValue, i).number);
    return state;
}

char *hpb_json_text(JsonObject *object, bool pretty) {
    g_autoptr(JsonNode) node = json_node_new(JSON_NODE_OBJECT);
    json_node_take_object(node, object);
    return json_to_string(node, pretty);
}
