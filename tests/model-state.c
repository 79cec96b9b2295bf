/* Describes a model's document. */
#include "model-state.h"

#include "hpb-model-private.h"
#include "hpb-writer.h"
#include "support.h"

static const char *or_none(const char *text) { return text ? text : "(none)"; }

static void append_revision(GString *state, const char *label, const HpbRevision *revision) {
    g_autofree char *opening =
        revision->trace ? hpb_opening_text(revision->machine, &revision->settings) : NULL;
    g_string_append_printf(state, "%s at %u: %p %s\n", label, revision->position,
                           (void *)revision->trace, opening ? opening : revision->text);
}

char *document_state(HpbModel *model) {
    const HpbMoment *moment = hpb_model_get_moment(model);
    const GError *error = hpb_model_get_error(model);
    GFile *file = hpb_model_get_file(model);
    HpbSelection selection = hpb_model_get_selection(model);
    g_autofree char *opening = hpb_opening_text(
        hpb_model_get_machine(model), hpb_timeline_settings(hpb_model_get_timeline(model)));
    g_autofree char *heap =
        moment->heap ? digest(moment->heap, moment->names) : g_strdup("as recorded");
    GString *state = g_string_new(opening);
    append_revision(state, "now", &model->revision);
    for (const GList *link = model->undo.head; link; link = link->next)
        append_revision(state, "undo", link->data);
    for (const GList *link = model->redo.head; link; link = link->next)
        append_revision(state, "redo", link->data);
    g_string_append_printf(state, "name %s\nfile %s\nsaved %s\nerror %s\nediting %d\n",
                           hpb_model_get_name(model), or_none(file ? g_file_peek_path(file) : NULL),
                           or_none(model->saved_text), or_none(error ? error->message : NULL),
                           model->editing);
    g_string_append_printf(state, "at %u.%u of %u\nselected %ju at %jd\n%s", moment->position,
                           moment->step_index, hpb_timeline_length(hpb_model_get_timeline(model)),
                           (uintmax_t)selection.id, (intmax_t)selection.address, heap);
    return g_string_free(state, FALSE);
}

void assert_document(HpbModel *model, const char *expected) {
    g_autofree char *state = document_state(model);
    g_assert_cmpstr(state, ==, expected);
}

GFile *file_with(const char *name, const char *text) {
    GFile *file = scratch_file(name);
    g_assert_true(hpb_file_save(file, text, strlen(text), NULL));
    return file;
}
