/* A new file that is written beside its place, and takes that place only once it is whole. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

typedef struct HpbTempFile HpbTempFile;

/* What a file is for, which matters only where there is no old one. */
typedef enum {
    HPB_FILE_ORDINARY, /* gets what the umask and the folder give */
    HPB_FILE_BACKUP,   /* is the user's alone, and is flushed to the disk at once */
} HpbFilePurpose;

/* Makes an empty temporary file for `path`, or for where its symbolic links lead. Refuses a file
 * that is read-only or not regular. The caller owns the result. */
HpbTempFile *hpb_temp_file_new(const char *path, HpbFilePurpose purpose, GError **error);

/* Appends to the temporary file. */
bool hpb_temp_file_write(HpbTempFile *self, const char *bytes, gsize length, GError **error);

/* Puts the new file in place, with the old one's permissions. Call it at most once. The old
 * file's other hard links keep the old contents: writing through them could not be undone. */
bool hpb_temp_file_commit(HpbTempFile *self, GError **error);

/* Frees `self`, and removes the temporary file unless it was committed. */
void hpb_temp_file_free(HpbTempFile *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(HpbTempFile, hpb_temp_file_free)
