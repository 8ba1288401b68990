/* mf_identify: what each file is, and on what evidence. */
#include "core/base/parallel.h"
#include "core/disk/disk.h"
#include "core/io/file.h"
#include "core/json/json.h"
#include "core/operations/result.h"
#include "core/read/detect.h"
#include "core/read/neighbours.h"

enum {
    BATCH_SIZE = 1024,
    BY_COMPANION = 90 /* the confidence in a convention */
};

typedef struct finding {
    mf_identity identity;
    char looks_like[96]; /* outlives the job that read the file */
    bool is_read;
    mf_job trouble; /* why not */
} finding;

typedef struct survey {
    mf_result *result;
    mf_identity_fn *callback;
    void *user;
    mf_job batch; /* owns the paths that are waiting */
    finding *findings;
    size_t count;
    mf_neighbourhood neighbours;
} survey;

static void examine(mf_job *job, void *shared, size_t index)
{
    finding *self = &((survey *)shared)->findings[index];
    mf_identity *identity = &self->identity;
    mf_job *own = &self->trouble;
    mf_job_branch(own, job);
    mf_job_name_file(own, identity->path);
    const char *name = mf_leaf_of(identity->path);
    mf_source *source = mf_file_open(own, identity->path);
    const mf_detection found = source ? mf_detect(own, source, name) : (mf_detection){0};
    if (found.verdict.confidence >= MF_LIKELY) {
        identity->format = found.format->id;
        identity->variant = found.verdict.variant;
        identity->confidence = found.verdict.confidence;
        identity->basis = found.verdict.basis;
        identity->puid = found.verdict.puid;
        identity->medium = found.medium ? found.medium->id : NULL;
        identity->is_gzipped = found.is_gzipped;
    } else if (source) {
        mf_recognise(own, source, name, identity);
        if (identity->looks_like)
            identity->looks_like =
                strncat(self->looks_like, identity->looks_like, sizeof self->looks_like - 1);
    }
    self->is_read = !mf_stopped(own);
    if (self->is_read)
        mf_job_free(own);
}

static void ask_neighbours(survey *self, mf_job *job, mf_identity *identity)
{
    const char *name = NULL;
    const mf_node *node = mf_look_around(job, &self->neighbours, identity->path, &name);
    if (!node || !node->format)
        return;
    identity->format = node->format->id;
    identity->confidence = BY_COMPANION;
    identity->basis = node->owner == node ? "its name and lines, which describe its folder"
                      : mf_same(node->file.name, name)
                          ? "its name, its attributes or a file beside it"
                          : mf_concat(job, "the file that it describes, ", node->file.name, "");
}

static const char *json_line(mf_job *job, const mf_identity *identity)
{
    cJSON *object = cJSON_CreateObject();
    mf_json_add_text(job, object, "path", identity->path);
    mf_json_add_text_or_null(job, object, "format", identity->format);
    mf_json_add_text_or_null(job, object, "variant", identity->variant);
    mf_json_add_number(job, object, "confidence", identity->confidence);
    mf_json_add_text_or_null(job, object, "basis", identity->basis);
    mf_json_add_text_or_null(job, object, "puid", identity->puid);
    mf_json_add_text(job, object, "medium", identity->medium);
    mf_json_add_text(job, object, "compression", identity->is_gzipped ? "gzip" : NULL);
    mf_json_add_text(job, object, "looks_like", identity->looks_like);
    mf_json_add_text(job, object, "opened_by", identity->opened_by);
    mf_buffer line;
    mf_json_print(mf_buffer_open(&line, job), object);
    return mf_buffer_keep_text(&line);
}

/* One file that cannot be read must not stop the others, so its status waits until the end. */
static void note_trouble(survey *self, const mf_job *trouble)
{
    mf_job_report(&self->result->job, trouble);
    if (self->result->job.status < MF_CANCELLED)
        self->result->job.status = MF_DAMAGED;
}

static void report(survey *self, finding *found)
{
    if (!found->is_read) {
        note_trouble(self, &found->trouble);
        mf_job_free(&found->trouble);
        return;
    }
    mf_job job;
    mf_job_branch(&job, &self->result->job);
    if (!found->identity.format && !mf_same(found->identity.path, "-"))
        ask_neighbours(self, &job, &found->identity);
    found->identity.json = json_line(&job, &found->identity);
    if (job.status >= MF_CANCELLED)
        mf_job_report(&self->result->job, &job);
    else if (!mf_stopped(&self->result->job) && self->callback)
        self->callback(self->user, &found->identity);
    mf_job_free(&job);
}

static void flush(survey *self)
{
    mf_job *job = &self->result->job;
    mf_parallel(job, self->count, examine, self);
    for (size_t i = 0; i < self->count; i++)
        report(self, &self->findings[i]);
    self->count = 0;
    mf_job_report_stop(job, &self->batch);
    mf_job_free(&self->batch);
}

static void add_file(survey *self, const char *path)
{
    self->findings[self->count++] = (finding){.identity.path = mf_copy_string(&self->batch, path)};
    if (self->count == BATCH_SIZE)
        flush(self);
}

static void add_folder(survey *self, const char *path)
{
    mf_job job;
    mf_job_branch(&job, &self->result->job);
    mf_listing listing;
    mf_list_folder(&job, path, &listing);
    for (size_t i = 0; i < listing.all.count && !mf_stopped(&self->result->job); i++) {
        const mf_listed *found = &listing.all.items[i];
        if (found->type == S_IFDIR)
            add_folder(self, mf_join(&job, path, found->name));
        else if (found->type == S_IFREG)
            add_file(self, mf_join(&job, path, found->name));
    }
    if (job.status != MF_OK)
        note_trouble(self, &job);
    mf_job_free(&job);
}

mf_result *mf_identify(const mf_context *context, const char *const *paths, size_t count,
                       mf_identity_fn *callback, void *user)
{
    mf_result *result = mf_result_new(context, MF_SURVEY);
    if (!result)
        return NULL;
    mf_job *job = &result->job;
    survey self = {.result = result, .callback = callback, .user = user};
    self.findings = mf_alloc_raw(job, BATCH_SIZE * sizeof *self.findings);
    mf_job_branch(&self.batch, job);
    for (size_t i = 0; self.findings && i < count && !mf_stopped(job); i++) {
        struct stat status;
        if (!mf_is_given(job, paths ? paths[i] : NULL, "path"))
            break;
        if (stat(paths[i], &status) == 0 && S_ISDIR(status.st_mode))
            add_folder(&self, paths[i]);
        else
            add_file(&self, paths[i]);
    }
    flush(&self);
    mf_job_free(&self.neighbours.job);
    if (job->status == MF_DAMAGED)
        job->status = MF_IO_ERROR;
    return result;
}
