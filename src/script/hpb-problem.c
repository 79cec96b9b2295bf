/* Judges pasted text by the script that it makes. */
#include "hpb-problem.h"

#include "hpb-script.h"

static bool is_own_name(HpbName name) {
    return name != HPB_NAME_NONE && name != HPB_NAME_NULL && name != HPB_NAME_ROOT;
}

bool hpb_is_whole_problem(const char *text) {
    g_autoptr(HpbScript) script = hpb_script_parse(text, NULL, NULL);
    if (!script || script->names_machine)
        return script != NULL;
    if (!script->ops->len)
        return false;
    const HpbOp *first = hpb_scenario_ops(script);
    if (first->kind == HPB_OP_FREE && is_own_name(first->place_name))
        return false;
    return script->ops->len > 1 || script->fixed_form || script->generated;
}
