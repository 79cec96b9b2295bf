/* The folder is removed by a small shell of its own, which waits until nobody holds a pipe: not
 * Heapboard, and not a compiler that has outlived it. */
#include "hpb-workshop.h"

#include "hpb-child.h"
#include "hpb-error.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define COMPILER_SECONDS 30
#define POLL_MILLISECONDS 20
#define CLEANER "PATH=$PATH:/usr/bin:/bin; read -r nothing <&3; exec rm -rf -- \"$0\""
/* A file may include /dev/zero, or fill an array of gigabytes that we would then read. */
#define LIMITED                                                                                    \
    "{ ulimit -v 1048576; ulimit -t 60; ulimit -f 131072; } 2>/dev/null; exec \"$0\" \"$@\""

struct HpbWorkshop {
    char *folder, *compiler;
    char **environment;
    GPtrArray *paths;
    GCancellable *cancellable;
    HpbChild cleaner;
    int lease; /* the writing end of the cleaner's pipe */
};

void hpb_workshop_free(HpbWorkshop *self) {
    if (self->lease >= 0)
        close(self->lease);
    if (self->cleaner.process) {
        hpb_child_wait(&self->cleaner, 5000);
        hpb_child_end(&self->cleaner);
        hpb_child_clear(&self->cleaner);
    } else if (self->folder) {
        g_rmdir(self->folder);
    }
    g_free(self->folder);
    g_free(self->compiler);
    g_strfreev(self->environment);
    g_ptr_array_unref(self->paths);
    g_free(self);
}

HpbWorkshop *hpb_workshop_new(GCancellable *cancellable, GError **error) {
    g_autoptr(HpbWorkshop) self = g_new(HpbWorkshop, 1);
    *self = (HpbWorkshop){.compiler = g_find_program_in_path("gcc"),
                          .paths = g_ptr_array_new_with_free_func(g_free),
                          .cancellable = cancellable,
                          .lease = -1};
    int ends[2];
    if (!self->compiler) {
        hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                        _("there is no C compiler to build it with; install the packages gcc and "
                          "libc6-dev"));
        return NULL;
    }
    if (!(self->folder = g_dir_make_tmp("heapboard-XXXXXX", error)) ||
        !g_unix_open_pipe(ends, FD_CLOEXEC, error))
        return NULL;
    self->lease = ends[1];
    self->environment = g_environ_setenv(g_get_environ(), "TMPDIR", self->folder, TRUE);
    bool started = hpb_child_start(
        &self->cleaner,
        &(HpbChildPlan){(const char *[]){"/bin/sh", "-c", CLEANER, self->folder, NULL},
                        (const char *const *)self->environment, .descriptors = {ends[0], -1}},
        error);
    close(ends[0]);
    return started ? g_steal_pointer(&self) : NULL;
}

const char *hpb_workshop_path(HpbWorkshop *self, const char *name) {
    char *path = g_build_filename(self->folder, name, NULL);
    g_ptr_array_add(self->paths, path);
    return path;
}

bool hpb_workshop_write(HpbWorkshop *self, const char *name, const char *bytes, gssize length,
                        GError **error) {
    const char *path = hpb_workshop_path(self, name);
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir(folder, 0700);
    return g_file_set_contents_full(path, bytes, length, G_FILE_SET_CONTENTS_NONE, 0600, error);
}

static void set_compiler_error(const HpbWorkshop *self, const HpbChild *child, GError **error) {
    g_autofree char *valid = g_utf8_make_valid(child->first->str, (gssize)child->first->len),
                    *prefix = g_strconcat(self->folder, "/", NULL);
    g_autoptr(GString) text = g_string_new(g_strchomp(valid));
    g_string_replace(text, prefix, "", 0);
    g_string_append(text, child->printed > child->first->len ? "…" : "");
    g_set_error_literal(error, G_SPAWN_EXIT_ERROR, 1, text->str);
}

bool hpb_workshop_compile(HpbWorkshop *self, const char *const *const *lists, GError **error) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add_many(builder, "/bin/sh", "-c", LIMITED, self->compiler, NULL);
    for (; *lists; lists++)
        g_strv_builder_addv(builder, (const char **)*lists);
    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    g_auto(HpbChild) child = {0};
    if (!hpb_child_start(&child,
                         &(HpbChildPlan){(const char *const *)arguments,
                                         (const char *const *)self->environment,
                                         .descriptors = {self->lease, -1}},
                         error))
        return false;
    bool ended = false;
    for (int waited = 0; !ended && waited < COMPILER_SECONDS * 1000 &&
                         !g_cancellable_is_cancelled(self->cancellable);
         waited += POLL_MILLISECONDS)
        ended = hpb_child_wait(&child, POLL_MILLISECONDS);
    hpb_child_end(&child);
    if (g_cancellable_set_error_if_cancelled(self->cancellable, error))
        return false;
    if (!ended)
        return hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                               _("the compiler has not finished after %d seconds"),
                               COMPILER_SECONDS);
    if (child.status)
        set_compiler_error(self, &child, error);
    return !child.status;
}
