/* The places from which a running process calls the allocator, numbered from 1. */
#pragma once

#include "hpb-ring.h"

#include <glib.h>

typedef struct HpbSites HpbSites;

typedef struct {
    char *key;  /* as glibc writes a caller, with no blank: "/usr/bin/sort:[0x135dc]" */
    char *name; /* for people, on one line */
    HpbFrameRule rule;
} HpbSite;

/* Returns an empty set of sites, owned by the caller. */
HpbSites *hpb_sites_new(void);

/* Frees `self`. */
void hpb_sites_free(HpbSites *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbSites, hpb_sites_free)

/* Returns the rule for a return address, while `thread` waits there. `layout` must differ from
 * the last call's if code has been unmapped since. */
HpbFrameRule hpb_sites_learn(HpbSites *self, pid_t thread, uint64_t pc, uint32_t layout);

/* Returns the site with `number`, or NULL. */
const HpbSite *hpb_sites_get(const HpbSites *self, uint32_t number);
