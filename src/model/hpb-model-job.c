/* The worker that runs a revision. */
#include "hpb-model-job.h"

#include "hpb-binding.h"
#include "hpb-load.h"
#include "hpb-recorded.h"
#include "hpb-writer.h"

#define READING_SHARE 0.3 /* of the progress bar; running takes the rest */

HpbRevision hpb_revision_copy(const HpbRevision *revision) {
    HpbRevision copy = *revision;
    copy.text = g_strdup(revision->text);
    copy.trace = revision->trace ? hpb_script_ref(revision->trace) : NULL;
    return copy;
}

void hpb_revision_clear(HpbRevision *revision) {
    g_clear_pointer(&revision->text, g_free);
    g_clear_pointer(&revision->trace, hpb_script_unref);
}

static void job_free(gpointer data) {
    HpbJob *job = data;
    g_clear_object(&job->file);
    g_object_unref(job->running.cancellable);
    hpb_revision_clear(&job->revision);
    hpb_lab_unref(job->own.lab);
    hpb_timeline_free(job->timeline);
    g_clear_error(&job->error);
    g_mutex_clear(&job->mutex);
    g_cond_clear(&job->finished);
    g_free(job);
}

/* A trace opens at its peak, and as recorded unless a machine or a setting was asked for. */
static HpbRevision trace_revision(HpbScript *trace, const HpbOverrides *overrides) {
    return (HpbRevision){NULL,
                         hpb_script_ref(trace),
                         trace->machine,
                         trace->settings,
                         trace->recording->peak.position,
                         !overrides && hpb_script_has_addresses(trace)};
}

/* A file that is read but does not parse leaves its text in the revision, to be mended. */
static HpbScript *job_script(HpbJob *job) {
    HpbRevision *revision = &job->revision;
    if (!job->file)
        return revision->trace ? hpb_script_ref(revision->trace)
                               : hpb_load_text(revision->text, NULL, &job->error);
    g_autoptr(GInputStream) stream = hpb_open_file(job->file, &job->error);
    g_autoptr(HpbSource) source =
        stream ? hpb_source_new(stream, &job->reading, &job->error) : NULL;
    HpbScript *script =
        source ? hpb_load_script(source, job->overrides, &revision->text, &job->error) : NULL;
    if (!script)
        return NULL;
    *revision = script->text ? (HpbRevision){g_strdup(script->text), .position = G_MAXUINT}
                             : trace_revision(script, job->overrides);
    if (!script->text || !job->overrides)
        return script;
    /* The text is the whole document, so the overrides are written into it. */
    g_autoptr(HpbScript) overridden = script;
    g_free(revision->text);
    revision->text = hpb_script_text_with(overridden, &overridden->settings);
    return hpb_script_parse(revision->text, NULL, &job->error);
}

/* Returns whether a scenario is for `machine`, which is code: it names the machine that stands for
 * code in texts, or nothing in it points to any. */
static bool is_written_for(const HpbScript *script, const HpbMachine *machine) {
    if (script->names_machine)
        return script->machine == machine->basis;
    return !script->guessed && !script->generated && script->settings.engine == HPB_ENGINE_BLOCKS;
}

/* Consumes `script`, and returns it on the user's allocator if that is where it belongs. */
static HpbScript *put_on_lab(HpbJob *job, HpbScript *script) {
    g_autoptr(HpbScript) plain = script;
    HpbRevision *revision = &job->revision;
    const HpbMachine *machine = hpb_machine_of_code(job->own.lab->traits.file);
    bool belongs =
        plain->text ? is_written_for(plain, machine) : job->file || revision->machine->is_code;
    if (!belongs && job->own.insists) {
        HpbScript renamed = *plain;
        renamed.machine = machine;
        g_free(revision->text);
        revision->text = hpb_script_text_with(&renamed, &plain->settings);
        hpb_script_unref(plain);
        plain = hpb_script_parse(revision->text, NULL, &job->error);
        belongs = plain != NULL;
    }
    if (!belongs)
        return g_steal_pointer(&plain);
    if (job->file && revision->trace) {
        revision->machine = machine;
        revision->recorded = false;
    }
    HpbScript *bound = hpb_lab_bind(job->own.lab, plain, &job->reading, &job->error);
    job->lab_failed = !bound;
    return bound;
}

static void job_work(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
    HpbJob *job = data;
    g_autoptr(HpbScript) script = job_script(job);
    if (script && job->own.lab)
        script = put_on_lab(job, script);
    g_atomic_int_set(&job->reading.permille, 1000);
    if (script)
        job->timeline = hpb_timeline_new_from(
            job->revision.recorded ? &hpb_recorded_source : &hpb_simulation_source, script,
            job->revision.trace && !script->basis ? &job->revision.settings : &script->settings,
            &job->running);
    if (job->timeline) {
        hpb_timeline_seek(job->timeline, job->revision.position, HPB_WHOLE_OP);
        hpb_timeline_prepare_seeks(job->timeline);
    }
    g_mutex_lock(&job->mutex);
    job->done = true;
    g_cond_signal(&job->finished);
    g_mutex_unlock(&job->mutex);
    g_task_return_boolean(task, TRUE);
}

HpbJob *hpb_job_start(GFile *file, const HpbOverrides *overrides, HpbRevision revision,
                      HpbJobLab own, GObject *owner, GAsyncReadyCallback callback) {
    HpbJob *job = g_new0(HpbJob, 1);
    job->file = file ? g_object_ref(file) : NULL;
    job->overrides = overrides;
    job->revision = revision;
    job->own = (HpbJobLab){own.lab ? hpb_lab_ref(own.lab) : NULL, own.insists};
    job->reading.cancellable = job->running.cancellable = g_cancellable_new();
    g_mutex_init(&job->mutex);
    g_cond_init(&job->finished);
    g_autoptr(GTask) task = g_task_new(owner, NULL, callback, NULL);
    g_task_set_task_data(task, job, job_free);
    g_task_run_in_thread(task, job_work);
    return job;
}

HpbJob *hpb_job_of(GAsyncResult *result) { return g_task_get_task_data(G_TASK(result)); }

bool hpb_job_wait(HpbJob *job, gint64 microseconds) {
    gint64 deadline = g_get_monotonic_time() + microseconds;
    g_mutex_lock(&job->mutex);
    while (!job->done && g_cond_wait_until(&job->finished, &job->mutex, deadline))
        ;
    bool done = job->done;
    g_mutex_unlock(&job->mutex);
    return done;
}

void hpb_job_cancel(HpbJob **job) {
    if (*job)
        g_cancellable_cancel((*job)->running.cancellable);
    *job = NULL;
}

double hpb_job_progress(HpbJob *job) {
    return (g_atomic_int_get(&job->reading.permille) * READING_SHARE +
            g_atomic_int_get(&job->running.permille) * (1 - READING_SHARE)) /
           1000;
}
