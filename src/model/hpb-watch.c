/* Watches an allocator's file, and builds it. */
#include "hpb-watch.h"

#include "hpb-error.h"
#include "hpb-text.h"

#define QUIET_MILLISECONDS 100 /* an editor saves in several steps */
#define MOST_LINKS 8

typedef struct {
    GWeakRef watch;
    char *path;
    HpbLab *lab;
    GError *error;
    char *failed_text;
} Build;

struct _HpbWatch {
    GObject parent_instance;
    char *path;
    GFileMonitor *monitor; /* or NULL */
    guint timer;
    GCancellable *building; /* or NULL */
    HpbLab *lab;
    GError *error;
    char *failed_text;
};

G_DEFINE_FINAL_TYPE(HpbWatch, hpb_watch, G_TYPE_OBJECT)

static guint changed_signal;

static void build_free(gpointer data) {
    Build *build = data;
    g_weak_ref_clear(&build->watch);
    g_free(build->path);
    hpb_lab_unref(build->lab);
    g_clear_error(&build->error);
    g_free(build->failed_text);
    g_free(build);
}

static void build_work(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    Build *build = data;
    g_autoptr(GFile) file = g_file_new_for_path(build->path);
    build->lab = hpb_lab_new(build->path, NULL, cancellable, &build->error);
    if (build->error && hpb_error_position(build->error).line)
        build->failed_text = hpb_text_load(file, NULL);
    g_task_return_boolean(task, TRUE);
}

static void on_built(GObject *source, GAsyncResult *result, gpointer unused) {
    Build *build = g_task_get_task_data(G_TASK(result));
    g_autoptr(HpbWatch) self = g_weak_ref_get(&build->watch);
    if (!self || self->building != g_task_get_cancellable(G_TASK(result)))
        return;
    g_clear_object(&self->building);
    g_clear_error(&self->error);
    g_free(self->failed_text);
    self->error = g_steal_pointer(&build->error);
    self->failed_text = g_steal_pointer(&build->failed_text);
    if (build->lab) {
        hpb_lab_unref(self->lab);
        self->lab = g_steal_pointer(&build->lab);
    }
    g_signal_emit(self, changed_signal, 0);
}

static void stop(HpbWatch *self) {
    g_clear_handle_id(&self->timer, g_source_remove);
    g_cancellable_cancel(self->building);
    g_clear_object(&self->building);
}

void hpb_watch_build(HpbWatch *self) {
    Build *build = g_new0(Build, 1);
    g_weak_ref_init(&build->watch, self);
    build->path = g_strdup(self->path);
    stop(self);
    self->building = g_cancellable_new();
    g_autoptr(GTask) task = g_task_new(NULL, self->building, on_built, NULL);
    g_task_set_task_data(task, build, build_free);
    g_task_run_in_thread(task, build_work);
    g_signal_emit(self, changed_signal, 0);
}

void hpb_watch_cancel(HpbWatch *self) {
    if (!self->building)
        return;
    stop(self);
    g_signal_emit(self, changed_signal, 0);
}

static gboolean on_quiet(gpointer self) {
    hpb_watch_build(self);
    return G_SOURCE_REMOVE;
}

/* A file that is renamed into place is reported as created. */
static void on_file_changed(HpbWatch *self, GFile *file, GFile *other, GFileMonitorEvent event) {
    if (event != G_FILE_MONITOR_EVENT_CHANGED && event != G_FILE_MONITOR_EVENT_CREATED &&
        event != G_FILE_MONITOR_EVENT_CHANGES_DONE_HINT)
        return;
    g_clear_handle_id(&self->timer, g_source_remove);
    self->timer = g_timeout_add(QUIET_MILLISECONDS, on_quiet, self);
}

/* An editor saves through a symbolic link, and leaves the link itself alone. */
static GFile *follow_links(const char *path) {
    GFile *file = g_file_new_for_path(path);
    for (int depth = 0; depth < MOST_LINKS; depth++) {
        g_autofree char *target = g_file_read_link(g_file_peek_path(file), NULL);
        g_autoptr(GFile) folder = target ? g_file_get_parent(file) : NULL;
        if (!folder)
            break;
        g_object_unref(file);
        file = g_file_resolve_relative_path(folder, target);
    }
    return file;
}

HpbWatch *hpb_watch_new(const char *path) {
    HpbWatch *self = g_object_new(HPB_TYPE_WATCH, NULL);
    g_autoptr(GFile) file = follow_links(path);
    self->path = g_strdup(path);
    self->monitor = g_file_monitor_file(file, G_FILE_MONITOR_NONE, NULL, NULL);
    if (self->monitor)
        g_signal_connect_object(self->monitor, "changed", G_CALLBACK(on_file_changed), self,
                                G_CONNECT_SWAPPED);
    hpb_watch_build(self);
    return self;
}

const char *hpb_watch_get_path(HpbWatch *self) { return self->path; }

HpbLab *hpb_watch_get_lab(HpbWatch *self) { return self->lab; }

const GError *hpb_watch_get_error(HpbWatch *self) { return self->error; }

const char *hpb_watch_get_failed_text(HpbWatch *self) { return self->failed_text; }

bool hpb_watch_is_busy(HpbWatch *self) { return self->building != NULL; }

static void finalize(GObject *object) {
    HpbWatch *self = HPB_WATCH(object);
    stop(self);
    if (self->monitor)
        g_file_monitor_cancel(self->monitor);
    g_clear_object(&self->monitor);
    g_free(self->path);
    hpb_lab_unref(self->lab);
    g_clear_error(&self->error);
    g_free(self->failed_text);
    G_OBJECT_CLASS(hpb_watch_parent_class)->finalize(object);
}

static void hpb_watch_class_init(HpbWatchClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    changed_signal = g_signal_new("changed", HPB_TYPE_WATCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 0);
}

static void hpb_watch_init(HpbWatch *self) {}
