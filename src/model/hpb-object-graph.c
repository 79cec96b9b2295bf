/* Gathers the objects, fields and pointers of moments into one graph. */
#include "hpb-object-graph.h"

typedef struct {
    HpbObjectGraph *graph;
    const HpbSurvey *survey;
    const HpbNames *names;
    bool grew;
} Gatherer;

int hpb_object_graph_find(const HpbObjectGraph *graph, HpbBlockId id) {
    for (int i = 1; i < graph->n_nodes; i++)
        if (graph->nodes[i].id == id)
            return i;
    return -1;
}

static bool same_cell(HpbGraphCell a, HpbGraphCell b) {
    return a.name == b.name && a.index == b.index;
}

int hpb_object_graph_arrow(const HpbObjectGraph *graph, int from, HpbGraphCell cell, int to) {
    for (int i = 0; i < graph->n_arrows; i++)
        if (graph->arrows[i].from == from && graph->arrows[i].to == to &&
            same_cell(graph->arrows[i].cell, cell))
            return i;
    return -1;
}

int hpb_graph_node_row(const HpbGraphNode *node, HpbGraphCell cell) {
    for (int i = 0; i < node->n_cells; i++)
        if (same_cell(node->cells[i], cell))
            return i;
    return -1;
}

HpbField hpb_graph_cell_read(const HpbHeap *heap, const HpbGraphNode *node, HpbGraphCell cell) {
    HpbField field = {cell.index, HPB_NAME_NONE};
    if (cell.name == HPB_NAME_NONE) {
        g_autoptr(GArray) next = hpb_heap_fields(heap, node->id, cell.index, 1);
        if (next->len && g_array_index(next, HpbField, 0).index == cell.index)
            field = g_array_index(next, HpbField, 0);
    } else if (cell.name == HPB_NAME_ROOT_SET) {
        field.value = hpb_heap_root_entry(heap, cell.index);
    } else {
        field.value = hpb_heap_name(heap, cell.name);
    }
    return field;
}

char *hpb_graph_cell_name(const HpbNames *names, HpbGraphCell cell, HpbName field) {
    if (cell.name == HPB_NAME_ROOT_SET)
        return g_strdup_printf("%jd", cell.index + 1);
    if (cell.name != HPB_NAME_NONE)
        return g_strdup(hpb_names_text(names, cell.name));
    return field == HPB_NAME_NONE ? g_strdup_printf("[%jd]", cell.index)
                                  : g_strdup(hpb_names_member_text(names, field));
}

const HpbBlock *hpb_graph_target(const HpbSurvey *survey, HpbValue value) {
    const HpbBlock *block = hpb_survey_target(survey, value);
    return block && block->state == HPB_BLOCK_FORWARDED ? hpb_survey_at(survey, block->link)
                                                        : block;
}

/* Makes `*most` enough for `text`, which it frees and which may be NULL. */
static void make_room(Gatherer *gatherer, int *most, char *text) {
    int length = text ? (int)g_utf8_strlen(text, -1) : 0;
    gatherer->grew |= length > *most;
    *most = MAX(*most, length);
    g_free(text);
}

static void add_object(Gatherer *gatherer, const HpbBlock *block) {
    HpbObjectGraph *graph = gatherer->graph;
    if (hpb_object_graph_find(graph, block->id) >= 0)
        return;
    if (graph->n_nodes > HPB_GRAPH_MOST_OBJECTS) {
        graph->overflows = true;
        return;
    }
    graph->nodes[graph->n_nodes++] = (HpbGraphNode){block->id};
    gatherer->grew = true;
    HpbMoment moment = {.survey = gatherer->survey, .names = gatherer->names};
    make_room(gatherer, &graph->room.label, hpb_block_name(&moment, block));
}

/* Roots are taken in the order root, the root set, variables. */
static bool goes_before(HpbGraphCell a, HpbGraphCell b) {
    if (a.name == b.name)
        return a.index < b.index;
    if (a.name == HPB_NAME_ROOT_SET || b.name == HPB_NAME_ROOT_SET)
        return a.name == HPB_NAME_ROOT || (a.name == HPB_NAME_ROOT_SET && b.name != HPB_NAME_ROOT);
    return a.name < b.name;
}

/* Returns whether the node now has the cell. */
static bool ensure_cell(Gatherer *gatherer, HpbGraphNode *node, HpbGraphCell cell) {
    if (hpb_graph_node_row(node, cell) >= 0)
        return true;
    if (node->n_cells == (node->id ? HPB_GRAPH_MOST_FIELDS : HPB_GRAPH_MOST_ROOTS)) {
        gatherer->grew |= !node->has_more;
        node->has_more = true;
        return false;
    }
    int row = node->n_cells++;
    for (; row > 0 && goes_before(cell, node->cells[row - 1]); row--)
        node->cells[row] = node->cells[row - 1];
    node->cells[row] = cell;
    gatherer->grew = true;
    return true;
}

static void add_cell(Gatherer *gatherer, int from, HpbName name, HpbField field) {
    HpbObjectGraph *graph = gatherer->graph;
    HpbGraphCell cell = {name, field.index};
    if (!ensure_cell(gatherer, &graph->nodes[from], cell))
        return;
    int *value_room = from ? &graph->room.value : &graph->room.root_value;
    make_room(gatherer, from ? &graph->room.field : &graph->room.root,
              hpb_graph_cell_name(gatherer->names, cell, field.name));
    if (field.value.kind == HPB_VALUE_INTEGER || field.value.kind == HPB_VALUE_FRAME)
        make_room(gatherer, value_room, g_strdup_printf("%jd", field.value.number));
    const HpbBlock *target = hpb_graph_target(gatherer->survey, field.value);
    int to = target ? hpb_object_graph_find(graph, target->id) : -1;
    if (!target || hpb_object_graph_arrow(graph, from, cell, to) >= 0)
        return;
    if (to >= 0 && graph->n_arrows < HPB_GRAPH_MOST_ARROWS) {
        graph->arrows[graph->n_arrows++] = (HpbGraphArrow){from, to, cell};
        gatherer->grew = true;
    } else { /* The cell will name its target. */
        HpbMoment moment = {.survey = gatherer->survey, .names = gatherer->names};
        graph->overflows = true;
        make_room(gatherer, value_room, hpb_block_name(&moment, target));
    }
}

static void add_roots(Gatherer *gatherer) {
    const HpbHeap *heap = gatherer->survey->heap;
    const HpbGraphNode *roots = gatherer->graph->nodes;
    bool by_name = gatherer->survey->settings->roots == HPB_ROOTS_NAMES;
    HpbValue root = hpb_heap_name(heap, HPB_NAME_ROOT);
    if (!by_name || root.kind == HPB_VALUE_POINTER)
        add_cell(gatherer, 0, HPB_NAME_ROOT, (HpbField){.value = root});
    g_autoptr(GArray) set = hpb_heap_root_set(heap);
    for (guint i = 0, seen = 0; i < set->len && seen <= HPB_GRAPH_MOST_ROOTS; i++) {
        HpbValue value = g_array_index(set, HpbValue, i);
        if (value.kind == HPB_VALUE_POINTER) {
            add_cell(gatherer, 0, HPB_NAME_ROOT_SET, (HpbField){i, .value = value});
            seen++;
        }
    }
    g_autoptr(GArray) bindings = by_name ? hpb_heap_bindings(heap, true) : NULL;
    for (guint i = 0; bindings && i < MIN(bindings->len, HPB_GRAPH_MOST_ROOTS + 1); i++)
        add_cell(gatherer, 0, g_array_index(bindings, HpbBinding, i).name,
                 (HpbField){.value = g_array_index(bindings, HpbBinding, i).value});
    /* A variable that was a root may hold a number by now. */
    for (int i = 0; i < roots->n_cells; i++)
        add_cell(gatherer, 0, roots->cells[i].name,
                 hpb_graph_cell_read(heap, roots, roots->cells[i]));
}

bool hpb_object_graph_add(HpbObjectGraph *graph, const HpbSurvey *survey, const HpbNames *names,
                          const HpbBlock *first) {
    Gatherer gatherer = {graph, survey, names};
    graph->overflows = false;
    if (first && first->state == HPB_BLOCK_USED)
        for (uint32_t i = (uint32_t)(first - survey->blocks);
             i != HPB_NO_BLOCK && !graph->overflows; i = survey->blocks[i].parent)
            add_object(&gatherer, &survey->blocks[i]);
    for (uint32_t i = 0; i < hpb_survey_count(survey) && !graph->overflows; i++)
        if (survey->blocks[i].state == HPB_BLOCK_USED)
            add_object(&gatherer, &survey->blocks[i]);
    make_room(&gatherer, &graph->room.address, g_strdup_printf("%jd", survey->end));
    add_roots(&gatherer);
    for (int i = 1; i < graph->n_nodes; i++) {
        g_autoptr(GArray) fields =
            hpb_heap_fields(survey->heap, graph->nodes[i].id, 0, HPB_GRAPH_MOST_FIELDS + 1);
        for (guint j = 0; j < fields->len; j++)
            add_cell(&gatherer, i, HPB_NAME_NONE, g_array_index(fields, HpbField, j));
    }
    return gatherer.grew;
}
