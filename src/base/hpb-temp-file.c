/* Replaces a local file by renaming. g_file_replace() will not do: it overwrites in place where it
 * cannot make a temporary file, or where the file has several links. */
#define G_STDIO_WRAP_ON_UNIX /* g_fsync() and the like are then functions that need no unistd.h */
#include "hpb-temp-file.h"

#include "hpb-links.h"
#include "hpb-permissions.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>

#ifndef O_CLOEXEC
#define O_CLOEXEC 0
#endif
#ifndef W_OK
#define W_OK 2
#endif

#if defined(O_TMPFILE) && defined(HAVE_PROCFS)
#define HAVE_NAMELESS_FILES
#include <unistd.h>
#endif

#define LONGEST_STEM 200 /* leaves room for a suffix within the usual 255 bytes of a name */

struct HpbTempFile {
    char *name;      /* as errors show it */
    char *target;    /* with links followed */
    char *temporary; /* NULL when there is none to remove */
    int descriptor;  /* -1 when closed */
    HpbFilePurpose purpose;
};

static bool fail(const HpbTempFile *self, const char *reason, GError **error) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Could not write %s: %s"), self->name,
                reason);
    return false;
}

/* Returns why `path` may not be written, or NULL. It asks about the path as given, so that the
 * system's own rules on following links apply. */
static const char *refusal(const char *path, const char *target, bool *exists) {
    GStatBuf old;
    *exists = g_stat(path, &old) == 0;
    if (!*exists)
        return errno == ENOENT ? NULL : g_strerror(errno);
    if (!S_ISREG(old.st_mode))
        return _("it is not a regular file");
    return g_access(target, W_OK) == 0 ? NULL : g_strerror(errno);
}

static char *temporary_path(const HpbTempFile *self, const char *suffix) {
    g_autofree char *folder = g_path_get_dirname(self->target);
    g_autofree char *stem = g_path_get_basename(self->target);
    g_autofree char *name =
        g_strconcat(strlen(stem) <= LONGEST_STEM ? stem : "heapboard", suffix, NULL);
    return g_build_filename(folder, name, NULL);
}

#ifdef HAVE_NAMELESS_FILES
/* A file without a name goes with the process, however that ends. Not every file system has them,
 * and naming one takes /proc. */
static int open_nameless(const HpbTempFile *self, int mode) {
    g_autofree char *folder = g_path_get_dirname(self->target);
    return g_access("/proc/self/fd", X_OK) == 0 ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode)
                                                : -1;
}

static bool give_name(HpbTempFile *self, GError **error) {
    g_autofree char *source = g_strdup_printf("/proc/self/fd/%d", self->descriptor);
    while (!self->temporary) {
        g_autofree char *suffix = g_strdup_printf(".%06x", g_random_int() >> 8);
        g_autofree char *path = temporary_path(self, suffix);
        if (linkat(AT_FDCWD, source, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0)
            self->temporary = g_steal_pointer(&path);
        else if (errno != EEXIST)
            return fail(self, g_strerror(errno), error);
    }
    return true;
}
#else
static int open_nameless(const HpbTempFile *self, int mode) { return -1; }
static bool give_name(HpbTempFile *self, GError **error) { return true; }
#endif

static bool open_temporary(HpbTempFile *self, int mode, GError **error) {
    self->descriptor = open_nameless(self, mode);
    if (self->descriptor >= 0)
        return true;
    g_autofree char *path = temporary_path(self, ".XXXXXX");
    self->descriptor = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, mode);
    if (self->descriptor < 0)
        return fail(self, g_strerror(errno), error);
    self->temporary = g_steal_pointer(&path);
    return true;
}

HpbTempFile *hpb_temp_file_new(const char *path, HpbFilePurpose purpose, GError **error) {
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autoptr(GFile) file = g_file_new_for_path(absolute);
    g_autoptr(HpbTempFile) self = g_new(HpbTempFile, 1);
    *self = (HpbTempFile){.name = g_file_get_parse_name(file),
                          .target = hpb_follow_links(absolute),
                          .descriptor = -1,
                          .purpose = purpose};
    bool exists;
    const char *reason = refusal(absolute, self->target, &exists);
    if (reason) {
        fail(self, reason, error);
        return NULL;
    }
    /* Whoever opens a file keeps that access, so it stays private until it has the old mode. */
    int mode = exists || purpose == HPB_FILE_BACKUP ? 0600 : 0666;
    return open_temporary(self, mode, error) ? g_steal_pointer(&self) : NULL;
}

bool hpb_temp_file_write(HpbTempFile *self, const char *bytes, gsize length, GError **error) {
    g_autoptr(GIOChannel) channel = g_io_channel_unix_new(self->descriptor);
    g_autoptr(GError) failure = NULL;
    g_io_channel_set_encoding(channel, NULL, NULL);
    g_io_channel_set_buffered(channel, FALSE);
    for (gsize done = 0, written = 0; done < length && !failure; done += written)
        g_io_channel_write_chars(channel, bytes + done, (gssize)(length - done), &written,
                                 &failure);
    return !failure || fail(self, failure->message, error);
}

bool hpb_temp_file_commit(HpbTempFile *self, GError **error) {
    if (!give_name(self, error))
        return false;
    GStatBuf old;
    bool exists = g_stat(self->target, &old) == 0;
    if (exists)
        hpb_permissions_copy(self->target, &old, self->temporary, self->descriptor);
    /* Unflushed, a power cut could leave neither the old contents nor the new. EINVAL comes from
     * a file system that cannot flush. */
    if ((exists || self->purpose == HPB_FILE_BACKUP) && g_fsync(self->descriptor) != 0 &&
        errno != EINVAL)
        return fail(self, g_strerror(errno), error);
    g_autoptr(GError) failure = NULL;
    if (!g_close(g_steal_fd(&self->descriptor), &failure))
        return fail(self, failure->message, error);
    if (g_rename(self->temporary, self->target) != 0)
        return fail(self, g_strerror(errno), error);
    g_clear_pointer(&self->temporary, g_free);
    return true;
}

void hpb_temp_file_free(HpbTempFile *self) {
    if (self->descriptor >= 0)
        g_close(self->descriptor, NULL);
    if (self->temporary)
        g_unlink(self->temporary);
    g_free(self->temporary);
    g_free(self->target);
    g_free(self->name);
    g_free(self);
}
