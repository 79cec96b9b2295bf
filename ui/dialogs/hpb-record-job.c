/* The log lies in a folder of its own, so that it can bear the program's name. */
#include "hpb-record-job.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <signal.h>

static bool record(HpbRecordJob *job, GError **error) {
    HpbRecorder *recorder = &job->recorder;
    g_autofree char *folder = g_dir_make_tmp("heapboard-XXXXXX", error);
    if (!folder)
        return false;
    g_autofree char *name = g_path_get_basename(recorder->program[0]);
    recorder->output = g_strdup_printf("%s/%s.log", folder, g_strdelimit(name, "/", '-'));
    if (!hpb_recorder_run(recorder, error))
        return false;
    if (!recorder->calls) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED,
                            _("The program allocated nothing through glibc’s malloc."));
        return false;
    }
    g_autoptr(GMappedFile) mapped = g_mapped_file_new(recorder->output, FALSE, error);
    if (!mapped)
        return false;
    job->log = g_file_new_for_path(recorder->output);
    job->content = g_mapped_file_get_bytes(mapped);
    return true;
}

static void work(GTask *task, gpointer source, gpointer job, GCancellable *cancellable) {
    GError *error = NULL;
    if (record(job, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void on_ended(GObject *source, GAsyncResult *result, gpointer data) {
    HpbRecordJob *job = data;
    g_autoptr(GError) error = NULL;
    g_task_propagate_boolean(G_TASK(result), &error);
    if (job->owner)
        job->done(job->owner, job, error);
    else
        hpb_record_job_free(job);
    g_application_release(g_application_get_default());
}

HpbRecordJob *hpb_record_job_start(char **program, const char *folder, GObject *owner,
                                   HpbRecordedFunc done) {
    HpbRecordJob *job = g_new(HpbRecordJob, 1);
    *job = (HpbRecordJob){
        {program, .folder = g_strdup(folder), .detached = true}, .owner = owner, .done = done};
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_ended, job);
    g_application_hold(g_application_get_default());
    g_task_set_task_data(task, job, NULL);
    g_task_run_in_thread(task, work);
    return job;
}

void hpb_record_job_stop(HpbRecordJob *job, bool again) {
    job->recorder.signal = again ? SIGKILL : SIGTERM;
}

void hpb_record_job_cancel(HpbRecordJob *job) {
    job->owner = NULL;
    job->recorder.signal = SIGKILL;
}

void hpb_record_job_free(HpbRecordJob *job) {
    if (job->recorder.output) {
        g_autofree char *folder = g_path_get_dirname(job->recorder.output);
        g_unlink(job->recorder.output);
        g_rmdir(folder);
    }
    hpb_recorder_clear(&job->recorder);
    g_clear_object(&job->log);
    g_clear_pointer(&job->content, g_bytes_unref);
    g_free(job);
}
