/* A transcript's life, and what can be looked up in it. */
#include "hpb-transcript.h"

HpbTranscript *hpb_transcript_new(const HpbLabTraits *traits) {
    HpbTranscript *self = g_atomic_rc_box_new0(HpbTranscript);
    self->traits = *traits;
    self->calls = g_array_new(FALSE, FALSE, sizeof(HpbCall));
    self->replies = g_array_new(FALSE, FALSE, sizeof(HpbReply));
    self->stores = g_array_new(FALSE, FALSE, sizeof(HpbStore));
    self->data = g_byte_array_new();
    return self;
}

static void transcript_clear(gpointer data) {
    HpbTranscript *self = data;
    g_clear_pointer(&self->source, g_ref_string_release);
    g_clear_pointer(&self->sites, g_array_unref);
    g_clear_pointer(&self->globals, g_array_unref);
    g_array_unref(self->calls);
    g_array_unref(self->replies);
    g_array_unref(self->stores);
    g_byte_array_unref(self->data);
    g_free(self->output);
}

HpbTranscript *hpb_transcript_ref(HpbTranscript *transcript) {
    return g_atomic_rc_box_acquire(transcript);
}

void hpb_transcript_unref(HpbTranscript *transcript) {
    if (transcript)
        g_atomic_rc_box_release_full(transcript, transcript_clear);
}

const HpbGlobal *hpb_transcript_global(const HpbTranscript *transcript, uint64_t address) {
    for (guint i = 0; transcript->globals && i < transcript->globals->len; i++) {
        const HpbGlobal *global = &g_array_index(transcript->globals, HpbGlobal, i);
        if (address - global->address < global->size)
            return global;
    }
    return NULL;
}

const char *hpb_mishap_word(HpbMishapKind kind) {
    switch (kind) {
    case HPB_MISHAP_MISALIGNED:
        return "misaligned";
    case HPB_MISHAP_OUTSIDE:
        return "outside";
    case HPB_MISHAP_OVERLAP:
        return "overlap";
    case HPB_MISHAP_CLOBBERED:
    case HPB_MISHAP_CHANGED:
    case HPB_MISHAP_UNMAPPED:
        return "clobbered";
    case HPB_MISHAP_LOST:
        return "realloc";
    case HPB_MISHAP_NOT_ZERO:
        return "calloc";
    case HPB_MISHAP_NULL:
    case HPB_MISHAP_INIT_FAILS:
        return "out-of-memory";
    case HPB_MISHAP_BAD_ACCESS:
    case HPB_MISHAP_SIGNAL:
    case HPB_MISHAP_RECURSION:
    case HPB_MISHAP_STRAY_STORE:
    case HPB_MISHAP_BAD_PAGES:
    case HPB_MISHAP_SPAWNS:
    case HPB_MISHAP_WRECKS:
        return "crash";
    case HPB_MISHAP_EXIT:
        return "exit";
    case HPB_MISHAP_LOOPS:
    case HPB_MISHAP_PRINTS:
    case HPB_MISHAP_CRAWLS:
        return "hang";
    case HPB_MISHAP_NONE:
    case HPB_N_MISHAP_KINDS:
        break;
    }
    return NULL;
}
