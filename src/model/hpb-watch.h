/* HpbWatch: a user's allocator, built in another thread, and again whenever its file is saved.
 * Making one runs the file's code, so the user must have named the file and agreed.
 *
 * Signal: "changed" (), when a build has begun, ended or been cancelled. */
#pragma once

#include "hpb-lab.h"

#define HPB_TYPE_WATCH (hpb_watch_get_type())
G_DECLARE_FINAL_TYPE(HpbWatch, hpb_watch, HPB, WATCH, GObject)

/* Starts the first build of the file at `path`. The caller owns the result; dropping the last
 * reference gives up any build. */
HpbWatch *hpb_watch_new(const char *path);

/* Returns the file's path, owned by the watch. */
const char *hpb_watch_get_path(HpbWatch *self);

/* Returns the last build that succeeded, or NULL. Owned by the watch. */
HpbLab *hpb_watch_get_lab(HpbWatch *self);

/* Returns why the last build failed, or NULL. Owned by the watch. */
const GError *hpb_watch_get_error(HpbWatch *self);

/* Returns the text in which that error has a line, or NULL. Owned by the watch. */
const char *hpb_watch_get_failed_text(HpbWatch *self);

/* Returns whether a build is under way. */
bool hpb_watch_is_busy(HpbWatch *self);

/* Builds the file now, in place of any build under way. */
void hpb_watch_build(HpbWatch *self);

/* Gives up any build under way. The file is still watched. */
void hpb_watch_cancel(HpbWatch *self);
