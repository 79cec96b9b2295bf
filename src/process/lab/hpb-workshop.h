/* A temporary folder in which the compiler is run. It is removed even if Heapboard is killed. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

typedef struct HpbWorkshop HpbWorkshop;

/* Returns an empty one, owned by the caller. Its error names the package if gcc is missing.
 * `cancellable` may be NULL, and must last. */
HpbWorkshop *hpb_workshop_new(GCancellable *cancellable, GError **error);

/* Removes the folder, and frees `self`. */
void hpb_workshop_free(HpbWorkshop *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbWorkshop, hpb_workshop_free)

/* Returns the path of `name` there, which lasts as long as the workshop. */
const char *hpb_workshop_path(HpbWorkshop *self, const char *name);

/* Writes a file there, in a subfolder if `name` has one. A `length` of -1 means a string. */
bool hpb_workshop_write(HpbWorkshop *self, const char *name, const char *bytes, gssize length,
                        GError **error);

/* Runs gcc with the arguments of each list in turn; the lists and their list end in NULL. If gcc
 * fails, the error is G_SPAWN_EXIT_ERROR, and its message is what gcc printed. */
bool hpb_workshop_compile(HpbWorkshop *self, const char *const *const *lists, GError **error);
