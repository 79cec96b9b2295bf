/* Writes a program's calls as an mtrace log, and notices double frees on the way. */
#pragma once

#include "hpb-sites.h"

typedef struct HpbLog HpbLog;

typedef struct {
    bool started; /* a program has joined the recorder */
    int64_t calls, double_frees;
    uint64_t freed_twice;       /* the first such block */
    const HpbSite *freed_again; /* where that happened, or NULL */
} HpbLogTotals;

/* Returns a log, owned by the caller, that will replace `path`; compressed if that ends in ".gz".
 */
HpbLog *hpb_log_new(const char *path, GError **error);

/* Frees `self`. Unless it was committed, no file is left. */
void hpb_log_free(HpbLog *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbLog, hpb_log_free)

/* Logs `event`. A new program starts the log afresh. Returns false once writing has failed. */
bool hpb_log_add(HpbLog *self, HpbEvent event, const HpbSites *sites);

/* Returns the totals of the latest program. */
const HpbLogTotals *hpb_log_totals(const HpbLog *self);

/* Ends the log and puts it in place, or reports why writing failed. `signal` is what killed the
 * program, or 0. */
bool hpb_log_commit(HpbLog *self, int signal, GError **error);
