/* Exporting, copying and printing from the main window. */
#include "hpb-window-private.h"

#include "hpb-export-dialog.h"
#include "hpb-file-job.h"
#include "hpb-trace-export.h"

#include <glib/gi18n.h>

/* An export of many pictures works on a run of its own, so the window stays free to move. One
 * of a whole trace moves nothing, and shares the window's run. */
struct HpbExportJob {
    HpbFileJob files;
    HpbWindow *window;
    HpbScript *script;
    HpbSettings settings;
    const HpbSurveySourceClass *source;
    HpbExport request;
    GFile *file;
    HpbTimeline *shared; /* or NULL */
};

static bool write_export(HpbFileJob *files, GFile *staging, GError **error) {
    const HpbExportJob *job = (HpbExportJob *)files;
    g_autofree char *name = g_file_get_basename(job->file);
    g_autoptr(GFile) file = g_file_get_child(staging, name);
    g_autoptr(HpbTimeline) timeline =
        job->shared
            ? hpb_timeline_ref(job->shared)
            : hpb_timeline_new_from(job->source, job->script, &job->settings, &files->progress);
    return timeline && hpb_export(timeline, &job->request, file, error);
}

static void tell_outcome(HpbWindow *self, GFile *file, const GError *error) {
    g_autofree char *name = g_file_get_parse_name(file),
                    *message = g_strdup_printf(_("Exported to %s"), name);
    hpb_window_tell(self, error ? error->message : message, error != NULL);
}

static void on_export_done(HpbFileJob *files, const GError *error) {
    g_autofree HpbExportJob *job = (HpbExportJob *)files;
    g_autoptr(HpbWindow) self = job->window;
    g_autoptr(GFile) file = job->file;
    hpb_script_unref(job->script);
    hpb_timeline_free(job->shared);
    if (self->export != job)
        return;
    self->export = NULL;
    if (!self->model) /* the window has been closed */
        return;
    hpb_window_update_busy(self);
    tell_outcome(self, file, error);
}

void hpb_window_cancel_export(HpbWindow *self) {
    if (self->export && hpb_file_job_cancel(&self->export->files))
        self->export = NULL;
}

double hpb_window_export_progress(HpbWindow *self) {
    return g_atomic_int_get(&self->export->files.progress.permille) / 1000.0;
}

void hpb_window_export(HpbWindow *self, const HpbExport *request, GFile *file) {
    HpbTimeline *timeline = hpb_model_get_timeline(self->model);
    bool whole_trace = hpb_subject_is_whole_trace(request->subject);
    if (request->kind == HPB_EXPORT_MOMENT && !whole_trace) {
        g_autoptr(GError) error = NULL;
        HpbExport now = *request;
        now.to = hpb_model_get_moment(self->model)->position;
        now.step = hpb_model_get_moment(self->model)->step_index;
        hpb_export(timeline, &now, file, &error);
        tell_outcome(self, file, error);
        return;
    }
    static const HpbFileJobClass class = {write_export, .done = on_export_done};
    g_autoptr(GFile) folder = g_file_get_parent(file);
    hpb_window_cancel_export(self);
    HpbExportJob *job = self->export = g_new(HpbExportJob, 1);
    *job = (HpbExportJob){{0},
                          g_object_ref(self),
                          hpb_script_ref(hpb_timeline_script(timeline)),
                          *hpb_timeline_settings(timeline),
                          hpb_timeline_source_class(timeline),
                          *request,
                          g_object_ref(file)};
    if (whole_trace) {
        job->shared = hpb_timeline_ref(timeline);
        job->request.to = hpb_model_get_moment(self->model)->position;
    }
    job->request.progress = &job->files.progress;
    hpb_file_job_start(&job->files, &class, folder ? folder : file);
    hpb_window_update_busy(self);
}

static HpbSubject subject_of(HpbWindow *self) {
    return hpb_heap_view_get_lifetimes(self->view)  ? HPB_SUBJECT_LIFETIMES
           : hpb_heap_view_shows_answer(self->view) ? HPB_SUBJECT_ANSWER
                                                    : HPB_SUBJECT_HEAP;
}

static void on_export(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_window_flush(self);
    HpbExportDialog *dialog = hpb_export_dialog_new(
        HPB_WINDOW(self)->model, hpb_heap_view_get_view(HPB_WINDOW(self)->view), subject_of(self));
    g_signal_connect_object(dialog, "chosen", G_CALLBACK(hpb_window_export), self,
                            G_CONNECT_SWAPPED);
    hpb_dialog_present(GTK_WINDOW(dialog), self);
}

/* Returns the texture, owned by the caller, or NULL. Any thread may call this. */
static GdkTexture *texture_of(const HpbScene *scene, GError **error) {
    g_autoptr(GBytes) png = hpb_picture(scene, HPB_FORMAT_PNG, HPB_THEME_LIGHT, 2, error);
    return png ? gdk_texture_new_from_bytes(png, error) : NULL;
}

static void offer_texture(HpbWindow *self, GdkTexture *texture, const GError *error) {
    if (texture)
        gdk_clipboard_set_texture(gtk_widget_get_clipboard(GTK_WIDGET(self)), texture);
    hpb_window_tell(self, error ? error->message : _("The picture is on the clipboard."),
                    error != NULL);
}

/* A picture of a whole trace takes time in proportion to it, so another thread makes it. */
typedef struct {
    HpbTimeline *timeline;
    HpbExport request;
} CopyJob;

static void make_copy(GTask *task, gpointer source, gpointer data, GCancellable *unused) {
    const CopyJob *job = data;
    GError *error = NULL;
    HpbScene *scene = hpb_trace_scene(job->timeline, &job->request);
    GdkTexture *texture = texture_of(scene, &error);
    hpb_scene_free(scene);
    if (texture)
        g_task_return_pointer(task, texture, g_object_unref);
    else
        g_task_return_error(task, error);
}

static void on_copy_made(GObject *source, GAsyncResult *result, gpointer data) {
    g_autoptr(HpbWindow) self = data;
    g_autofree CopyJob *job = g_task_get_task_data(G_TASK(result));
    g_autoptr(GError) error = NULL;
    g_autoptr(GdkTexture) texture = g_task_propagate_pointer(G_TASK(result), &error);
    hpb_timeline_free(job->timeline);
    if (self->model) /* or the window has been closed */
        offer_texture(self, texture, error);
}

static void on_copy_image(GSimpleAction *action, GVariant *parameter, gpointer data) {
    HpbWindow *self = data;
    HpbTimeline *timeline = hpb_model_get_timeline(self->model);
    HpbExport request = {.subject = subject_of(self), .view = hpb_heap_view_get_view(self->view)};
    if (hpb_subject_is_whole_trace(request.subject)) {
        g_autoptr(GTask) task = g_task_new(NULL, NULL, on_copy_made, g_object_ref(self));
        request.to = hpb_model_get_moment(self->model)->position;
        CopyJob job = {hpb_timeline_ref(timeline), request};
        g_task_set_task_data(task, g_memdup2(&job, sizeof job), NULL);
        g_task_run_in_thread(task, make_copy);
        return;
    }
    g_autoptr(HpbScene) scene = hpb_export_scene(timeline, &request);
    g_autoptr(GError) error = NULL;
    g_autoptr(GdkTexture) texture = texture_of(scene, &error);
    offer_texture(self, texture, error);
}

static void on_draw_page(GtkPrintOperation *operation, GtkPrintContext *context, int page,
                         HpbPages *pages) {
    hpb_pages_paint(pages, (guint)page, gtk_print_context_get_cairo_context(context),
                    gtk_print_context_get_width(context), gtk_print_context_get_height(context));
}

/* Prints the report or, where the run is too long for one, the present operation. */
void hpb_window_print(HpbWindow *self, const char *pdf_path) {
    HpbTimeline *timeline = hpb_model_get_timeline(self->model);
    const HpbMoment *moment = hpb_model_get_moment(self->model);
    guint position = moment->position, step = moment->step_index;
    HpbExport request = hpb_export_default();
    request.kind = HPB_EXPORT_SERIES;
    if (hpb_timeline_length(timeline) > HPB_MAX_PICTURES / 10)
        request.from = request.to = position;
    g_autoptr(GError) error = NULL;
    g_autoptr(HpbPages) pages = hpb_export_pages(timeline, &request, &error);
    hpb_timeline_seek(timeline, position, step);
    hpb_model_seek(self->model, position, step);
    g_autoptr(GtkPrintOperation) operation = gtk_print_operation_new();
    g_autoptr(HpbWindow) held = g_object_ref(self);
    gtk_print_operation_set_n_pages(operation, pages ? (int)hpb_pages_count(pages) : 1);
    gtk_print_operation_set_job_name(operation, hpb_model_get_name(self->model));
    gtk_print_operation_set_use_full_page(operation, TRUE);
    g_signal_connect(operation, "draw-page", G_CALLBACK(on_draw_page), pages);
    if (pdf_path)
        gtk_print_operation_set_export_filename(operation, pdf_path);
    if (pages)
        gtk_print_operation_run(operation,
                                pdf_path ? GTK_PRINT_OPERATION_ACTION_EXPORT
                                         : GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG,
                                GTK_WINDOW(held), &error);
    if (error && self->model)
        hpb_window_tell(self, error->message, true);
}

static void on_print(GSimpleAction *action, GVariant *parameter, gpointer self) {
    hpb_window_flush(self);
    hpb_window_print(self, NULL);
}

void hpb_window_init_export(HpbWindow *self) {
    static const GActionEntry actions[] = {
        {"export", on_export}, {"copy-image", on_copy_image}, {"print", on_print}};
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}
