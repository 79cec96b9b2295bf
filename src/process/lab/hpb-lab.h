/* A user's own allocator, as written for a course's lab: built unchanged against our driver, and
 * run in a child process. Only a user who names or opens its file may cause that. */
#pragma once

#include "hpb-progress.h"
#include "hpb-transcript.h"

#define HPB_MOST_HEAP (INT64_C(1) << 32)
#define HPB_MOST_HEAP_32 (INT64_C(1) << 30)
#define HPB_MOST_LOGGED_CALLS 1000000

/* What overrides detection. It starts as zeros, which override nothing. */
typedef struct {
    int bits, align;
    int64_t heap_limit;
    int milliseconds; /* that one call may take */
    char **flags;     /* for the compiler; may be NULL */
} HpbLabOptions;

typedef enum {
    HPB_COURSE_CLASSIC,
    HPB_COURSE_OLDER_CMU,
    HPB_COURSE_NEWER_CMU,
    HPB_COURSE_UTAH,
    HPB_COURSE_STANFORD,
    HPB_N_COURSES,
} HpbCourse;

/* Where a setting of the build came from. */
typedef enum {
    HPB_FROM_COURSE,
    HPB_FROM_OPTION,
    HPB_FROM_MAKEFILE,
    HPB_FROM_HEADER,
    HPB_FROM_TRIAL, /* it fails in 64 bits, and not in 32 */
} HpbOrigin;

typedef struct HpbBinary HpbBinary;

/* Shared by reference between threads, and never changed once made. */
typedef struct HpbLab {
    char *path;
    char *source;          /* a GRefString in UTF-8: the file as it was read */
    GBytes *code;          /* the same for the compiler, which differs only if it is no text */
    HpbLabOptions options; /* with `milliseconds` filled in */
    HpbLabTraits traits;
    HpbCourse course;
    HpbOrigin bits_from, align_from, limit_from;
    bool init_is_bool, sbrk_takes_int;
    bool calloc_is_stub;   /* it only returns null, so the traits say that it is lacking */
    bool may_need_32_bits; /* it fails in 64, and 32 could not be tried */
    HpbBinary *binary;     /* in which every store is seen */
} HpbLab;

/* Reads the file, builds it and runs it briefly, to learn its layout. `options` and `cancellable`
 * may be NULL. If it does not compile, the error has the compiler's message and the position of its
 * first complaint. The caller owns the result. */
HpbLab *hpb_lab_new(const char *path, const HpbLabOptions *options, GCancellable *cancellable,
                    GError **error);

/* Adds a reference. */
HpbLab *hpb_lab_ref(HpbLab *lab);

/* Drops a reference; `lab` may be NULL. */
void hpb_lab_unref(HpbLab *lab);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbLab, hpb_lab_unref)

/* Compiles and links the lab's code for its word size, and fills in its binary and all that is
 * learnt from that. For hpb_lab_new() alone. */
bool hpb_lab_build(HpbLab *lab, GCancellable *cancellable, GError **error);

/* Returns a build with -O2 and without instruments, owned by the caller. */
HpbBinary *hpb_lab_optimise(const HpbLab *lab, GCancellable *cancellable, GError **error);

/* Frees `self`, which may be NULL. */
void hpb_binary_free(HpbBinary *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbBinary, hpb_binary_free)

typedef enum {
    HPB_TRIAL_CHECK,
    HPB_TRIAL_LOG, /* checks too */
    HPB_TRIAL_TIME,
    HPB_TRIAL_TIME_SYSTEM, /* the system's malloc in its place */
} HpbTrialKind;

/* How to make one run. Zeros give the lab's own binary and limits. */
typedef struct {
    HpbTrialKind kind;
    const HpbBinary *binary;
    uint32_t steps;   /* basic blocks after which a call hangs */
    int milliseconds; /* likewise */
    int64_t warm;     /* bytes of the heap to touch before timing */
    HpbProgress *progress;
} HpbTrial;

/* Makes `calls`, an array of HpbCall that must never change again, in a fresh process. Whatever the
 * allocator does wrong is in the transcript, which the caller owns. An error means that the run
 * could not be made, or was cancelled. */
HpbTranscript *hpb_lab_run(const HpbLab *lab, GArray *calls, const HpbTrial *trial, GError **error);

/* Likewise for a few `calls`, which it consumes, with little patience for any that hangs. */
HpbTranscript *hpb_lab_run_briefly(const HpbLab *lab, GArray *calls, HpbTrialKind kind,
                                   GCancellable *cancellable, GError **error);
