/* Words about settings and statements, for help and the settings form. */
#include "hpb-message.h"

#include <glib/gi18n.h>

const char *hpb_setting_meaning(HpbSetting setting) {
    static const char *const meanings[HPB_N_SETTINGS] = {
        [HPB_SETTING_ENGINE] = N_("Blocks or cells"),
        [HPB_SETTING_ALLOCATOR] = N_("How free blocks are organised"),
        [HPB_SETTING_SIZE] = N_("Size of the heap"),
        [HPB_SETTING_BASE] = N_("First address"),
        [HPB_SETTING_LAYOUT] = N_("Where sizes and links are kept"),
        [HPB_SETTING_HEADER] = N_("Header of each block"),
        [HPB_SETTING_FOOTER] = N_("Footer of each block"),
        [HPB_SETTING_FOOTERS] = N_("Blocks that have a footer"),
        [HPB_SETTING_FLAGS] = N_("Flags in a header"),
        [HPB_SETTING_ALIGN] = N_("Sizes round up to a multiple of"),
        [HPB_SETTING_ROUND] = N_("What is rounded"),
        [HPB_SETTING_LINKS] = N_("Kind of free list"),
        [HPB_SETTING_MIN_BLOCK] = N_("Smallest block"),
        [HPB_SETTING_FIT] = N_("Which free block is taken"),
        [HPB_SETTING_ORDER] = N_("Order of the free list"),
        [HPB_SETTING_CARVE] = N_("End of a split block that is handed out"),
        [HPB_SETTING_COALESCE] = N_("When free neighbours merge"),
        [HPB_SETTING_RESCUE] = N_("When nothing fits, try in this order"),
        [HPB_SETTING_GROW] = N_("The heap grows by at least"),
        [HPB_SETTING_OVERHEAD] = N_("Fixed units counted in the heap’s size"),
        [HPB_SETTING_MOVABLE] = N_("Blocks may move"),
        [HPB_SETTING_COLLECTOR] = N_("Garbage collector"),
        [HPB_SETTING_ROOTS] = N_("What keeps a block alive"),
        [HPB_SETTING_NURSERY] = N_("Size of the nursery"),
        [HPB_SETTING_BARRIER] = N_("Write barrier during marking"),
        [HPB_SETTING_OBJECT] = N_("Size of an object"),
        [HPB_SETTING_STACK] = N_("Words in a separate stack"),
        [HPB_SETTING_STACK_REQUEST] = N_("Request that goes on a stack in the heap"),
        [HPB_SETTING_REQUESTS] = N_("Least and greatest request"),
        [HPB_SETTING_HALT] = N_("A run stops at its first failure"),
        [HPB_SETTING_REPORT] = N_("Style of the text output"),
        [HPB_SETTING_TCACHE_COUNT] = N_("Chunks in each tcache bin"),
        [HPB_SETTING_MMAP_THRESHOLD] = N_("Chunks are mapped from"),
        [HPB_SETTING_TRIM_THRESHOLD] = N_("The top chunk is trimmed from"),
        [HPB_SETTING_TOP_PAD] = N_("Spare room in the top chunk"),
    };
    return _(meanings[setting]);
}

bool hpb_setting_applies(const HpbSettings *settings, HpbSetting setting) {
    if (settings->engine == HPB_ENGINE_CELLS)
        return setting == HPB_SETTING_SIZE || setting == HPB_SETTING_RESCUE ||
               setting == HPB_SETTING_HALT;
    if (setting == HPB_SETTING_GROW)
        return hpb_settings_rescues(settings, HPB_RESCUE_GROW);
    return setting != HPB_SETTING_ENGINE && hpb_algorithms_use(settings, setting);
}

char *hpb_help_text(const HpbHeap *heap) {
    static const struct {
        HpbOpKind kind;
        const char *example, *meaning;
    } rows[] = {
        {HPB_OP_ALLOCATE, "p = malloc(n)", N_("allocate a block")},
        {HPB_OP_FREE, "free(p)", N_("free a block")},
        {HPB_OP_FREE_SIZE, "free-size(n)", N_("free the lowest block of that size")},
        {HPB_OP_REALLOC, "p = realloc(q, n)", N_("move a block’s contents to a new block")},
        {HPB_OP_CALLOC, "p = calloc(k, n)", N_("allocate k × n")},
        {HPB_OP_ASSIGN, "p = q, root = p", N_("copy a pointer; null drops one")},
        {HPB_OP_WRITE, "p[i] = v, x = p[i]", N_("write or read a word")},
        {HPB_OP_ALLOCATE, "requests 20, 35, 10", N_("allocate each in turn")},
        {HPB_OP_ALLOCATE, "a = new Node()", N_("allocate one object")},
        {HPB_OP_WRITE, "a.next = b", N_("write a field")},
        {HPB_OP_LINK, "objects A B C", N_("allocate objects with these labels")},
        {HPB_OP_LINK, "root -> A -> B, C", N_("add pointers, and any objects that are new")},
        {HPB_OP_CUT, "cut A -> B", N_("remove a pointer")},
        {HPB_OP_PUSH, "f = push(n), pop", N_("push or pop an activation record")},
        {HPB_OP_INSERT, "insert(L1, key)", N_("add a cell at the tail of a list")},
        {HPB_OP_DELETE, "delete(L1, key)", N_("unlink the first cell with that key")},
        {HPB_OP_COLLECT, "collect", N_("collect garbage")},
        {HPB_OP_COLLECT_MINOR, "collect minor", N_("collect the nursery")},
        {HPB_OP_COLLECT_START, "collect start",
         N_("begin marking; then collect step, and collect finish")},
        {HPB_OP_COALESCE, "coalesce", N_("merge free neighbours (also coalesce_memory)")},
        {HPB_OP_COMPACT, "compact", N_("slide the used blocks together")},
        {HPB_OP_HOLES, "holes 100 500 200", N_("start with these free blocks")},
        {HPB_OP_START, "start A 20, free 30", N_("start with these blocks")},
        {HPB_OP_STATUS, "status", N_("print the state (also display_status, print_memory)")},
        {HPB_OP_CHECK, "check", N_("check that the heap is consistent")},
        {HPB_OP_SET, "set SETTING VALUE", N_("change a rule")},
        {HPB_OP_SET, "machine NAME", N_("start afresh on another machine")},
        {HPB_OP_SET, "expect p = 2", N_("check a value")},
        {HPB_OP_SET, "help, exit", N_("show this list, or leave")},
    };
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < G_N_ELEMENTS(rows); i++)
        if (!hpb_heap_refusal(heap, rows[i].kind))
            g_string_append_printf(text, "%-20s %s\n", rows[i].example, _(rows[i].meaning));
    return g_string_free(text, FALSE);
}
