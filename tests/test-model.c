/* The model: undo, saving, steps and seeks, on every machine. */
#include "hpb-problem.h"
#include "hpb-writer.h"
#include "support.h"

static char *state_of(HpbModel *model) {
    wait_for(model);
    return digest(hpb_model_get_moment(model)->heap, hpb_model_get_moment(model)->names);
}

static void assert_state(HpbModel *model, const char *expected) {
    g_autofree char *state = state_of(model);
    g_assert_cmpstr(state, ==, expected);
}

static HpbModel *model_with(const char *text) {
    HpbModel *model = hpb_model_new();
    hpb_model_start(model, text, NULL, false);
    wait_for(model);
    g_assert_null(hpb_model_get_error(model));
    return model;
}

static void perform(HpbModel *model, const char *statement) {
    g_autoptr(GError) error = NULL;
    hpb_model_perform(model, statement, NULL, &error);
    g_assert_no_error(error);
    wait_for(model);
}

static char *saved(HpbModel *model) {
    g_autoptr(GFile) file = scratch_file("saved.heap");
    g_autoptr(HpbModel) opened = hpb_model_new();
    g_assert_true(hpb_model_save(model, file, NULL));
    g_assert_false(hpb_model_is_modified(model));
    hpb_model_open(opened, file);
    g_autofree char *state = state_of(model);
    assert_state(opened, state);
    g_assert_true(hpb_model_get_machine(opened) == hpb_model_get_machine(model));
    return g_strdup(hpb_model_get_text(opened));
}

static void test_undo_and_save(void) {
    for (guint32 seed = 0; seed < 40; seed++) {
        const HpbMachine *machine = hpb_machines()->pdata[seed % hpb_machines()->len];
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autofree char *opening = hpb_opening_text(machine, &machine->settings);
        g_autoptr(HpbModel) model = model_with(opening);
        g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func(g_free);
        g_ptr_array_add(states, state_of(model));
        for (int i = 0; i < 80; i++) {
            g_autofree char *statement = random_statement(random, &machine->settings),
                            *text = g_strdup(hpb_model_get_text(model));
            if (g_str_has_prefix(statement, "set"))
                continue;
            hpb_model_perform(model, statement, NULL, NULL);
            wait_for(model);
            if (g_str_equal(text, hpb_model_get_text(model)))
                assert_state(model, states->pdata[states->len - 1]);
            else
                g_ptr_array_add(states, state_of(model));
            g_assert_cmpint(hpb_heap_check(hpb_model_get_moment(model)->heap), ==, HPB_FAULT_NONE);
        }
        g_assert_cmpuint(states->len, >, 10);
        g_free(saved(model));
        for (guint i = states->len - 1; i > 0; i--) {
            hpb_model_undo(model);
            assert_state(model, states->pdata[i - 1]);
        }
        g_assert_false(hpb_model_can_undo(model));
        for (guint i = 1; i < states->len; i++) {
            hpb_model_redo(model);
            assert_state(model, states->pdata[i]);
        }
    }
}

/* Walks every step forward and then back, against a heap that applies each operation whole. */
static void walk(const char *text) {
    g_autoptr(HpbModel) model = model_with(text);
    const HpbScript *script = hpb_timeline_script(hpb_model_get_timeline(model));
    g_autoptr(HpbHeap) whole = hpb_heap_new(&script->settings);
    g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func(g_free);
    hpb_model_seek(model, 0, 0);
    g_ptr_array_add(states, digest(whole, script->names));
    while (hpb_model_move(model, 1, true)) {
        const HpbMoment *moment = hpb_model_get_moment(model);
        HpbResult result;
        g_ptr_array_add(states, state_of(model));
        if (moment->step.kind != HPB_STEP_DONE)
            continue;
        hpb_heap_apply(whole, moment->op, NULL, &result);
        g_autofree char *expected = digest(whole, script->names);
        assert_state(model, expected);
    }
    g_assert_cmpuint(states->len, >, script->ops->len + 10);
    for (guint i = states->len - 1; i > 0; i--) {
        g_assert_true(hpb_model_move(model, -1, true));
        assert_state(model, states->pdata[i - 1]);
    }
    g_assert_false(hpb_model_move(model, -1, true));
}

static void test_steps(void) {
    for (guint32 seed = 0; seed < 60; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        HpbMachine machine = *(const HpbMachine *)hpb_machines()->pdata[seed % hpb_machines()->len];
        g_autofree char *text = random_scenario(random, &machine, 50), *variant = NULL;
        if (seed >= 30) {
            g_autoptr(HpbScript) script = hpb_script_parse(text, NULL, NULL);
            HpbSettings settings = random_settings(random);
            variant = machine.settings.engine == HPB_ENGINE_BLOCKS
                          ? hpb_script_text_with(script, &settings)
                          : NULL;
        }
        walk(variant ? variant : text);
    }
}

static void test_garbage_stays_until_swept(void) {
    g_autoptr(HpbModel) model =
        model_with("machine managed\na = malloc(2); root = a; b = malloc(2); collect");
    bool swept = false, greyed = false;
    for (guint step = 0; step < hpb_model_get_moment(model)->n_steps; step++) {
        hpb_model_seek(model, 4, step);
        const HpbMoment *moment = hpb_model_get_moment(model);
        swept |= moment->step.kind == HPB_STEP_RECLAIM;
        greyed |= hpb_survey_at(moment->survey, 29)->mark == HPB_MARK_GREY;
        g_assert_cmpint(hpb_block_is_garbage(hpb_survey_at(moment->survey, 26)), ==, !swept);
    }
    g_assert_true(swept && greyed);
}

static void test_link_changes_at_its_own_step(void) {
    g_autoptr(HpbModel) model = model_with("a = malloc(10)");
    hpb_model_seek(model, 1, 2);
    g_assert_cmpint(hpb_model_get_moment(model)->step.kind, ==, HPB_STEP_SPLIT);
    g_assert_cmpint(hpb_model_get_moment(model)->survey->head, ==, 0);
    hpb_model_move(model, 1, true);
    g_assert_cmpint(hpb_model_get_moment(model)->survey->head, ==, 12);
}

static void test_acting_replaces_the_future(void) {
    g_autoptr(HpbModel) model =
        model_with("# mine\na = malloc(1)\nnote later\nb = malloc(2); c = malloc(3)\n");
    hpb_model_seek(model, G_MAXUINT, HPB_WHOLE_OP);
    g_autofree char *whole = state_of(model);
    hpb_model_seek(model, 1, 0);
    perform(model, "status");
    g_assert_cmpuint(hpb_timeline_length(hpb_model_get_timeline(model)), ==, 3);
    perform(model, "alloc(9)");
    g_assert_cmpstr(hpb_model_get_text(model), ==,
                    "# mine\nmachine headers\na = malloc(1)\np1 = malloc(9)\n");
    hpb_model_undo(model);
    hpb_model_seek(model, G_MAXUINT, HPB_WHOLE_OP);
    assert_state(model, whole);
}

static void test_saved_spelling(void) {
    static const char *const cases[][2] = {
        {"// top\nint *p = (int *) m.allocate( 2 ); # "
         "kept\n\nm.deallocate(p);DEFRAGMENT\nquit\nalloc(1)",
         "// top\nmachine stack-heap\np = malloc(2)  # kept\n\nfree(p); compact\nexit\np1 = "
         "malloc(1)\n"},
        {"a := h allocate: 3.\nh root: a.\nh at: a + 1 put: a + 2.\nx := h at: a.",
         "machine managed\na = malloc(3)\nroot = a\na[1] = a + 2\nx = a[0]\n"},
        {"My requests\n500, 20, 50 # two\n-20",
         "title My requests\nmachine private\nset size 500\np1 = malloc(20)\np2 = malloc(50)  # "
         "two\nfree-size(20)\n"},
        {"python3 malloc.py --seed=3 -n2 -cC", "ostep -s 3 -n 2 -c -C\n"},
        {"title: = odd\ninsert l1 3\nexpect KEY = 3,_,_,_,_,_,_,_,_,_",
         "title: = odd\nmachine cells\ninsert(L1, 3)\nexpect KEY = 3 _ _ _ _ _ _ _ _ _\n"},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(HpbModel) model = model_with(cases[i][0]);
        g_autofree char *text = saved(model);
        g_assert_cmpstr(text, ==, cases[i][1]);
    }
}

static void test_settings_rerun(void) {
    g_autoptr(HpbModel) model = model_with("ostep -n 4 -s 1\n");
    perform(model, "set base 0");
    g_assert_true(
        g_str_has_prefix(hpb_model_get_text(model), "machine ostep\nset base 0\nptr0 = malloc("));
    g_assert_cmpuint(hpb_timeline_length(hpb_model_get_timeline(model)), ==, 4);
    perform(model, "set fit worst");
    perform(model, "set fit first");
    g_assert_true(g_str_has_suffix(hpb_model_get_text(model), ")\nset fit first\n"));
    g_autoptr(GError) error = NULL;
    g_assert_cmpint(hpb_model_perform(model, "set collector copying", NULL, &error), ==,
                    HPB_REFUSED);
    g_assert_nonnull(strstr(error->message, "movable no"));
}

static void test_going_on_after_a_halt(void) {
    g_autoptr(HpbModel) model = model_with("100 80 70 10");
    g_assert_cmpuint(hpb_timeline_length(hpb_model_get_timeline(model)), ==, 2);
    perform(model, "-80");
    g_assert_cmpint(hpb_model_get_moment(model)->survey->free, ==, 100);
    g_free(saved(model));
}

static void test_broken_text_keeps_the_last_heap(void) {
    g_autoptr(HpbModel) model = model_with("a = malloc(5)\n");
    g_autofree char *good = state_of(model);
    hpb_model_edit(model, "a = malloc(5)\nb = maloc(3)\n");
    assert_state(model, good);
    g_assert_cmpuint(hpb_error_position(hpb_model_get_error(model)).line, ==, 2);
    g_assert_cmpuint(hpb_error_position(hpb_model_get_error(model)).column, ==, 5);
    g_assert_cmpint(hpb_model_perform(model, "collect", NULL, NULL), ==, HPB_REFUSED);
    g_autoptr(GFile) file = scratch_file("broken.heap");
    g_assert_true(hpb_model_save(model, file, NULL));
    g_autofree char *text = hpb_text_load(file, NULL);
    g_assert_cmpstr(text, ==, hpb_model_get_text(model));
}

/* Long enough to have checkpoints. */
static void test_pasted_trace_is_named(void) {
    static const char *const traces[] = {
        "20000\n1\n2\n1\na 0 100\nf 0\n", "a 0 24\nf 0\n",        "= Start\n+ 0x10 0x20\n",
        "--7-- malloc(10) = 0x4A0\n",     "malloc(10) = 0x100\n", "42 malloc(10) = 0x100\n"};
    for (guint i = 0; i < G_N_ELEMENTS(traces); i++) {
        g_autoptr(HpbModel) model = model_with("a = malloc(5)\n");
        hpb_model_edit(model, traces[i]);
        wait_for(model);
        g_assert_error(hpb_model_get_error(model), HPB_INPUT_ERROR, HPB_INPUT_ERROR_INVALID);
        g_assert_nonnull(strstr(hpb_model_get_error(model)->message, "this is a trace"));
    }
}

static void test_seek_equals_replay(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    g_autoptr(GString) text = g_string_new("0\n500\n400000\n1\n");
    bool live[500] = {0};
    for (int i = 0; i < 400000; i++) {
        int id = pick(random, 500);
        if (live[id] && pick(random, 4))
            g_string_append_printf(text, "f %d\n", id), live[id] = false;
        else
            g_string_append_printf(text, "%c %d %d\n", live[id] ? 'r' : 'a', id,
                                   pick(random, 300) + 1),
                live[id] = true;
    }
    g_autoptr(GFile) file = scratch_file("long.rep");
    g_autoptr(HpbModel) model = hpb_model_new();
    g_assert_true(hpb_file_save(file, text->str, text->len, NULL));
    hpb_model_open(model, file);
    wait_for(model);
    const HpbScript *script = hpb_timeline_script(hpb_model_get_timeline(model));
    g_autoptr(HpbHeap) heap = hpb_heap_new(&script->settings);
    g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func(g_free);
    const guint stride = 9973;
    for (guint i = 0; i < script->ops->len; i++) {
        HpbResult result;
        if (i % stride == 0)
            g_ptr_array_add(states, digest(heap, script->names));
        hpb_script_apply(script, i, heap, &result);
    }
    g_assert_cmpuint(states->len, ==, 41);
    for (int i = 0; i < 60; i++) {
        guint stop = (guint)pick(random, (int)states->len);
        hpb_model_seek(model, stop * stride, HPB_WHOLE_OP);
        while (hpb_model_get_moment(model)->position != stop * stride)
            g_main_context_iteration(NULL, TRUE);
        assert_state(model, states->pdata[stop]);
    }
}

static void test_selection_survives_a_move(void) {
    g_autoptr(HpbModel) model = model_with("a = allocate(2); b = allocate(2); deallocate(a)");
    hpb_model_select(model,
                     hpb_selection_of(hpb_survey_at(hpb_model_get_moment(model)->survey, 3)));
    perform(model, "compact");
    g_assert_cmpint(hpb_model_get_selection(model).address, ==, 0);
    perform(model, "free(b)");
    g_assert_null(hpb_model_get_selected_block(model));
}

static void test_adding_to_another_notation(void) {
    static const char *const texts[] = {
        "RQ P0 300 W\nC\nX\n", "Request 70K\nRequest 35K\nReturn A", "2\n90 400\n1\n150\n",
        "machine ostep\nptr[0] = Alloc(3) returned ?\nList?\n",
        "machine csapp\nint main() {\n int *p = malloc(4*8); /* kept */\n return 0;\n}"};
    for (guint i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(HpbModel) model = model_with(texts[i]);
        g_assert_cmpstr(hpb_model_get_text(model), ==, texts[i]);
        guint length = hpb_timeline_length(hpb_model_get_timeline(model));
        hpb_model_seek(model, length, HPB_WHOLE_OP);
        perform(model, "ptr = malloc(3 * sizeof(int))");
        g_assert_cmpuint(hpb_model_get_moment(model)->position, ==, length + 1);
        g_assert_cmpint(hpb_model_get_moment(model)->op->value, ==, 12);
        g_assert_cmpuint(hpb_timeline_problems(hpb_model_get_timeline(model))->len, ==, 0);
        g_free(saved(model));
    }
}

static void test_whole_problems(void) {
    static const char *const whole[] = {"machine buddy", "Request 70K",
                                        "RQ P0 5 F",     "./malloc.py -n 1",
                                        "1 90 1 20",     "a = malloc(1)\nfree(a)"};
    static const char *const parts[] = {"",
                                        "42",
                                        "a = malloc(4*8)",
                                        "set fit best",
                                        "Release A",
                                        "free(a); free(b)",
                                        "some words that mean nothing"};
    for (guint i = 0; i < G_N_ELEMENTS(whole); i++)
        g_assert_true(hpb_is_whole_problem(whole[i]));
    for (guint i = 0; i < G_N_ELEMENTS(parts); i++)
        g_assert_false(hpb_is_whole_problem(parts[i]));
}

int main(int argc, char **argv) {
    init_tests(&argc, &argv);
    g_test_add_func("/model/undo-and-save", test_undo_and_save);
    g_test_add_func("/model/steps", test_steps);
    g_test_add_func("/model/garbage-stays-until-swept", test_garbage_stays_until_swept);
    g_test_add_func("/model/link-changes-at-its-own-step", test_link_changes_at_its_own_step);
    g_test_add_func("/model/acting-replaces-the-future", test_acting_replaces_the_future);
    g_test_add_func("/model/saved-spelling", test_saved_spelling);
    g_test_add_func("/model/settings-rerun", test_settings_rerun);
    g_test_add_func("/model/going-on-after-a-halt", test_going_on_after_a_halt);
    g_test_add_func("/model/broken-text-keeps-the-last-heap", test_broken_text_keeps_the_last_heap);
    g_test_add_func("/model/selection-survives-a-move", test_selection_survives_a_move);
    g_test_add_func("/model/pasted-trace-is-named", test_pasted_trace_is_named);
    g_test_add_func("/model/seek-equals-replay", test_seek_equals_replay);
    g_test_add_func("/model/adding-to-another-notation", test_adding_to_another_notation);
    g_test_add_func("/model/whole-problems", test_whole_problems);
    return g_test_run();
}
