/* Opens a user's allocator: reads it, builds it for the right word size, and infers its layout. */
#include "hpb-course.h"
#include "hpb-text.h"
#include "hpb-workloads.h"

#include <glib/gi18n.h>

#define CALL_MILLISECONDS 2000
#define MOST_SOURCE_BYTES (4 << 20)
/* Far more than any sound allocator needs for a short workload, and still over in a moment. */
#define BRIEF_STEPS 20000000
#define BRIEF_MILLISECONDS 500
#define FURTHER_BY_FAR 10

static void lab_clear(gpointer data) {
    HpbLab *lab = data;
    g_free(lab->path);
    g_clear_pointer(&lab->source, g_ref_string_release);
    g_clear_pointer(&lab->code, g_bytes_unref);
    g_strfreev(lab->options.flags);
    hpb_binary_free(lab->binary);
}

HpbLab *hpb_lab_ref(HpbLab *lab) { return g_atomic_rc_box_acquire(lab); }

void hpb_lab_unref(HpbLab *lab) {
    if (lab)
        g_atomic_rc_box_release_full(lab, lab_clear);
}

static HpbLab *unbuilt(const char *path, const HpbLabOptions *options) {
    g_autofree char *name = g_filename_display_basename(path);
    HpbLab *lab = g_atomic_rc_box_new0(HpbLab);
    lab->path = g_strdup(path);
    lab->traits.file = g_intern_string(name);
    lab->options = options ? *options : (HpbLabOptions){0};
    lab->options.flags = g_strdupv(lab->options.flags);
    if (!lab->options.milliseconds)
        lab->options.milliseconds = CALL_MILLISECONDS;
    return lab;
}

/* The compiler does not mind what comments hold, so what we cannot decode is still tried. */
static bool read_source(HpbLab *lab, GError **error) {
    g_autoptr(GFile) file = g_file_new_for_path(lab->path);
    g_autoptr(GError) failure = NULL;
    g_autoptr(GFileInfo) info =
        g_file_query_info(file, "standard::type,standard::size", 0, NULL, &failure);
    if (info && g_file_info_get_file_type(info) != G_FILE_TYPE_REGULAR)
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                               _("an allocator must be an ordinary file"));
    if (info && g_file_info_get_size(info) > MOST_SOURCE_BYTES)
        return hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                               _("an allocator’s source is limited to %d MB"),
                               MOST_SOURCE_BYTES >> 20);
    g_autoptr(GBytes) raw = info ? g_file_load_bytes(file, NULL, NULL, &failure) : NULL;
    if (!raw) {
        const char *reason = g_strrstr(failure->message, ": ");
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s",
                               reason ? reason + 2 : failure->message);
    }
    gsize length = g_bytes_get_size(raw);
    const char *bytes = length ? g_bytes_get_data(raw, NULL) : "";
    g_autofree char *text = hpb_text_decode(bytes, length, NULL);
    lab->code = text ? g_bytes_new(text, strlen(text)) : g_bytes_ref(raw);
    text = text ? text : g_utf8_make_valid(bytes, (gssize)length);
    lab->source = g_ref_string_new(text);
    return true;
}

HpbTranscript *hpb_lab_run_briefly(const HpbLab *lab, GArray *calls, HpbTrialKind kind,
                                   GCancellable *cancellable, GError **error) {
    g_autoptr(GArray) owned = calls;
    return hpb_lab_run(lab, calls,
                       &(HpbTrial){kind, NULL, BRIEF_STEPS,
                                   MIN(BRIEF_MILLISECONDS, lab->options.milliseconds),
                                   .progress = &(HpbProgress){cancellable}},
                       error);
}

/* Returns how many calls of a short workload succeed, or G_MAXUINT if all do. */
static guint calls_survived(const HpbLab *lab, GCancellable *cancellable) {
    g_autoptr(HpbTranscript) run =
        hpb_lab_run_briefly(lab, hpb_brief_workload(), HPB_TRIAL_CHECK, cancellable, NULL);
    return run && run->mishap.kind ? hpb_transcript_last(run) : G_MAXUINT;
}

/* The classic lab has been given in both word sizes, and many of its solutions work in only one. So
 * where nothing says which, one that fails in 64 bits is tried in 32. Returns that build if it is
 * the better. */
static HpbLab *try_32_bits(HpbLab *lab, GCancellable *cancellable) {
    guint survived = calls_survived(lab, cancellable);
    if (survived == G_MAXUINT)
        return NULL;
    g_autoptr(HpbLab) narrow = unbuilt(lab->path, &lab->options);
    g_autoptr(GError) error = NULL;
    narrow->source = g_ref_string_acquire(lab->source);
    narrow->code = g_bytes_ref(lab->code);
    narrow->traits.pointer = 4;
    narrow->bits_from = HPB_FROM_TRIAL;
    if (!hpb_lab_build(narrow, cancellable, &error)) {
        lab->may_need_32_bits = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND);
        return NULL;
    }
    return calls_survived(narrow, cancellable) / FURTHER_BY_FAR > survived
               ? g_steal_pointer(&narrow)
               : NULL;
}

/* Courses that never test calloc hand it out as `return NULL`, and many solutions leave it so. */
static bool calloc_is_stub(const HpbLab *lab, GCancellable *cancellable) {
    static const HpbCall calls[] = {{HPB_CALL_MALLOC, 0, 1, 8}, {HPB_CALL_CALLOC, 1, 1, 8}};
    g_autoptr(HpbTranscript) run = hpb_lab_run_briefly(
        lab, hpb_calls_of(calls, G_N_ELEMENTS(calls)), HPB_TRIAL_LOG, cancellable, NULL);
    return run && run->mishap.kind == HPB_MISHAP_NULL && !run->mishap.number &&
           hpb_transcript_last(run) == 2 && hpb_transcript_first_store(run, 2) == run->stores->len;
}

HpbLab *hpb_lab_new(const char *path, const HpbLabOptions *options, GCancellable *cancellable,
                    GError **error) {
    g_autoptr(HpbLab) lab = unbuilt(path, options);
    int bits = hpb_lab_stated_bits(lab, &lab->bits_from);
    lab->traits.pointer = bits ? bits / 8 : (int)sizeof(void *);
    if (!read_source(lab, error) || !hpb_lab_build(lab, cancellable, error))
        return NULL;
    HpbLab *narrow = !bits && lab->traits.pointer == 8 && lab->course == HPB_COURSE_CLASSIC
                         ? try_32_bits(lab, cancellable)
                         : NULL;
    if (narrow) {
        hpb_lab_unref(lab);
        lab = narrow;
    }
    if (!lab->traits.lacks_calloc && calloc_is_stub(lab, cancellable))
        lab->traits.lacks_calloc = lab->calloc_is_stub = true;
    g_autoptr(GError) failure = NULL;
    g_autoptr(HpbTranscript) probe =
        hpb_lab_run_briefly(lab, hpb_layout_probe(), HPB_TRIAL_LOG, cancellable, &failure);
    if (probe)
        lab->traits.layout = hpb_infer_layout(probe);
    if (probe || g_error_matches(failure, HPB_INPUT_ERROR, HPB_INPUT_ERROR_LIMIT))
        return g_steal_pointer(&lab);
    g_propagate_error(error, g_steal_pointer(&failure));
    return NULL;
}
