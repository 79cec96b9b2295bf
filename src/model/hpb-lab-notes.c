/* What is worth knowing of a user's allocator, though no fault: how it was built, and how it takes
 * the calls that courses differ on. */
#include "hpb-exam.h"

#include "hpb-course.h"
#include "hpb-template.h"
#include "hpb-workloads.h"

#include <glib/gi18n.h>

#define MANY 256
#define PIECE UINT64_C(1000)

#define MALLOC(block, size)                                                                        \
    { HPB_CALL_MALLOC, block, 1, size }
#define REALLOC(block, size)                                                                       \
    { HPB_CALL_REALLOC, block, 1, size }
#define FREE(block)                                                                                \
    { HPB_CALL_FREE, block, 1, 0 }

static const struct {
    const char *note;
    bool needs_realloc;
    guint count;
    HpbCall calls[4];
} corners[] = {
    {N_("free(NULL) goes wrong. The C library allows it, and some courses test it."),
     false,
     3,
     {MALLOC(0, 24), FREE(1), MALLOC(1, 24)}},
    {N_("realloc(NULL, n) goes wrong. In the C library it is malloc(n), and some courses test it."),
     true,
     3,
     {MALLOC(0, 24), REALLOC(1, 24), FREE(1)}},
    {N_("realloc(p, 0) goes wrong. Some courses test that it frees p."),
     true,
     3,
     {MALLOC(0, 24), REALLOC(0, 0), MALLOC(1, 24)}},
    {N_("malloc(0) goes wrong. Some courses test it; it may simply return null."),
     false,
     3,
     {MALLOC(0, 0), MALLOC(1, 24), FREE(1)}},
};

static bool goes_wrong(const HpbLab *lab, GArray *calls, GCancellable *cancellable) {
    g_autoptr(HpbTranscript) run =
        hpb_lab_run_briefly(lab, calls, HPB_TRIAL_CHECK, cancellable, NULL);
    return run && run->mishap.kind;
}

static GArray *twice_over(void) {
    g_autoptr(GArray) once = hpb_brief_workload();
    GArray *calls = g_array_copy(once);
    g_array_append_vals(calls, &(HpbCall){HPB_CALL_INIT}, 1);
    return g_array_append_vals(calls, once->data, once->len);
}

/* Returns the heap's size after many pieces have been allocated and freed, and then so many blocks
 * of `size`; or 0. */
static int64_t footprint_after(const HpbLab *lab, uint32_t count, uint64_t size,
                               GCancellable *cancellable) {
    GArray *calls = g_array_new(FALSE, FALSE, sizeof(HpbCall));
    for (uint32_t i = 0; i < 2 * MANY + count; i++)
        g_array_append_vals(calls,
                            i < MANY       ? &(HpbCall)MALLOC(i, PIECE)
                            : i < 2 * MANY ? &(HpbCall)FREE(i - MANY)
                                           : &(HpbCall)MALLOC(i - MANY, size),
                            1);
    g_autoptr(HpbTranscript) run =
        hpb_lab_run_briefly(lab, calls, HPB_TRIAL_CHECK, cancellable, NULL);
    return run && !run->mishap.kind ? run->footprint : 0;
}

static const char *thrift_note(const HpbLab *lab, GCancellable *cancellable) {
    int64_t before = footprint_after(lab, 0, 0, cancellable), half = MANY / 2 * PIECE;
    if (before && footprint_after(lab, MANY, PIECE, cancellable) > before + half)
        return _("Freed blocks are not used again: the heap grows although they would serve.");
    if (before && lab->traits.supply != HPB_SUPPLY_MAP &&
        footprint_after(lab, 1, half, cancellable) > before + half / 2)
        return _("Free neighbours are not merged: the heap grows although together they would "
                 "serve.");
    return NULL;
}

static void note(GPtrArray *notes, const char *text) {
    if (text)
        g_ptr_array_add(notes, g_strdup(text));
}

/* Of an allocator with a fault, the probes would only show that fault again. */
void hpb_lab_take_notes(const HpbLab *lab, bool is_sound, GPtrArray *notes,
                        GCancellable *cancellable) {
    if (lab->may_need_32_bits && !is_sound)
        note(notes, _("It may be written for 32 bits, which could not be tried: install the "
                      "package gcc-multilib."));
    if (lab->traits.lacks_realloc)
        note(notes, _("It has no realloc, so any is made of its malloc and free."));
    if (lab->calloc_is_stub)
        note(notes, _("Its calloc only returns null, so its malloc is called instead."));
    if (!is_sound)
        return;
    for (guint i = 0; i < G_N_ELEMENTS(corners); i++)
        if (!(corners[i].needs_realloc && lab->traits.lacks_realloc) &&
            goes_wrong(lab, hpb_calls_of(corners[i].calls, corners[i].count), cancellable))
            note(notes, _(corners[i].note));
    if (goes_wrong(lab, twice_over(), cancellable) &&
        !goes_wrong(lab, hpb_brief_workload(), cancellable))
        note(notes, _("It goes wrong when it is initialised a second time, as most courses’ "
                      "drivers do: reset every variable in the init."));
    note(notes, thrift_note(lab, cancellable));
}

static const char *origin_text(HpbOrigin origin) {
    switch (origin) {
    case HPB_FROM_OPTION:
        return _(" (as asked)");
    case HPB_FROM_MAKEFILE:
        return _(" (from the Makefile)");
    case HPB_FROM_HEADER:
        return _(" (from its headers)");
    case HPB_FROM_TRIAL:
        return _(" (since it fails in 64)");
    case HPB_FROM_COURSE:
        break;
    }
    return "";
}

char *hpb_lab_describe(const HpbLab *lab) {
    g_autofree char *limit = g_format_size_full(lab->traits.limit, G_FORMAT_SIZE_IEC_UNITS);
    /* Translators: the course, and then three settings, each with where it came from */
    return g_strdup_printf(_("%1$s; %2$d bits%3$s, aligned to %4$d%5$s, a heap of up to %6$s%7$s"),
                           _(hpb_course_info(lab->course)->label), lab->traits.pointer * 8,
                           origin_text(lab->bits_from), lab->traits.align,
                           origin_text(lab->align_from), limit, origin_text(lab->limit_from));
}
