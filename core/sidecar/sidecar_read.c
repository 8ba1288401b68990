#include <inttypes.h>

#include "core/io/file.h"
#include "core/io/spool.h"
#include "core/json/shapes.h"
#include "core/sidecar/sidecar.h"

typedef struct reading {
    mf_job *job;
    mf_sidecar *sidecar;
    uint64_t version;
    uint64_t reading;
    const char *fault;
} reading;

static const char *read_entry(reading *self, const cJSON *item)
{
    mf_record *record = mf_record_new(self->job);
    if (!record || !MF_PUSH(self->job, &self->sidecar->entries, record))
        return NULL;
    return mf_entry_parse(self->job, item, record);
}

static const char *read_tie(reading *self, const cJSON *item)
{
    mf_job *job = self->job;
    const cJSON *entry = cJSON_GetObjectItemCaseSensitive(item, "entry");
    const cJSON *path = cJSON_GetObjectItemCaseSensitive(item, "path");
    uint64_t index = MF_NO_ENTRY;
    mf_tie tie = {.is_resource = mf_same(mf_json_text(item, "fork"), "resource"),
                  .file = mf_copy_string(job, mf_json_text(item, "file")),
                  .seal = mf_copy_string(job, mf_json_text(item, "seal")),
                  .holds = mf_copy_string(job, mf_json_text(item, "holds"))};
    if (!cJSON_IsObject(item) || (entry && !mf_json_whole_number(entry, &index)) ||
        (path && !mf_path_parse_json(job, path, &tie.path)))
        return "has an item in \"stored\" that is not valid";
    tie.entry = (size_t)index;
    if (self->sidecar->ties.count == 0)
        MF_RESERVE(job, &self->sidecar->ties, self->sidecar->entries.count);
    MF_PUSH(job, &self->sidecar->ties, tie);
    return NULL;
}

/* The version may come last, and a later version's entries need not make sense to this one, so
 * faults wait until the end. */
static void receive(void *user, const char *key, const cJSON *item)
{
    reading *self = user;
    if (mf_same(key, "metaferry") && !mf_json_whole_number(item, &self->version))
        self->version = 0;
    if (self->fault)
        return;
    if (mf_same(key, "entries"))
        self->fault = read_entry(self, item);
    else if (mf_same(key, "stored"))
        self->fault = read_tie(self, item);
    else if (mf_same(key, "reading") && !mf_json_whole_number(item, &self->reading))
        self->fault = "has a \"reading\" that is no number";
    else if (mf_same(key, "volume") && !(self->sidecar->volume = mf_volume_parse(self->job, item)))
        self->fault = "has a \"volume\" that is not valid";
    else if (mf_same(key, "charset") && cJSON_IsString(item) &&
             mf_charset_exists(item->valuestring))
        self->sidecar->charset = mf_copy_string(self->job, item->valuestring);
    else if (mf_same(key, "output"))
        self->sidecar->format = mf_copy_string(self->job, mf_json_text(item, "format"));
    else if (mf_same(key, "order") && cJSON_IsString(item))
        MF_PUSH(self->job, &self->sidecar->order, mf_copy_string(self->job, item->valuestring));
}

/* A sidecar written by hand, or saved from `list --json`, has no ties: paths then do the job. */
static void tie_by_path(mf_job *job, mf_sidecar *sidecar)
{
    for (size_t i = 0; i < sidecar->entries.count; i++)
        MF_PUSH(job, &sidecar->ties,
                ((mf_tie){.entry = i, .path = sidecar->entries.items[i]->path}));
}

static const char *check(reading *self)
{
    mf_job *job = self->job;
    mf_sidecar *sidecar = self->sidecar;
    if (self->fault || self->version == 0)
        return self->version ? self->fault : "has no \"metaferry\" version number";
    if (sidecar->ties.count == 0)
        tie_by_path(job, sidecar);
    for (size_t i = 0; i < sidecar->ties.count; i++) {
        const size_t entry = sidecar->ties.items[i].entry;
        sidecar->ties.items[i].is_of_first_reading = self->reading < MF_READING;
        if (entry != MF_NO_ENTRY && entry >= sidecar->entries.count)
            return mf_print(job, "ties content to entry %zu, which it does not have", entry);
    }
    return NULL;
}

static mf_sidecar *parse(mf_job *job, mf_source *source, bool may_be_other)
{
    reading self = {.job = job, .sidecar = mf_alloc(job, sizeof *self.sidecar)};
    const char *fault = NULL;
    if (mf_source_size(source) > job->options->limits.sidecar_size)
        mf_fail(job, MF_OVER_LIMIT,
                "the sidecar is over the limit of %" PRIu64 " bytes; --max-sidecar-size raises it",
                job->options->limits.sidecar_size);
    else if (self.sidecar && source)
        fault = mf_json_read(job, mf_source_spooled(job, source), receive, &self);
    mf_end_entry(job);

    if (self.version > MF_JSON_VERSION)
        fault =
            mf_print(job, "is of version %" PRIu64 ", and needs a later metaferry than " MF_VERSION,
                     self.version);
    else if (!fault && !mf_stopped(job))
        fault = check(&self);
    if (fault && (self.version || !may_be_other))
        mf_fail(job, MF_DAMAGED, "the sidecar %s; --ignore-sidecar reads without it", fault);
    return fault || mf_stopped(job) ? NULL : self.sidecar;
}

mf_sidecar *mf_sidecar_read(mf_job *job, mf_source *source, const char *name, bool may_be_other)
{
    /* Its entries are those of the file that it describes, and are not counted twice. */
    const uint64_t entries_read = job->entries_read;
    mf_sidecar *sidecar = NULL;
    job->entries_read = 0;
    MF_ABOUT_FILE (job, name)
        sidecar = parse(job, source, may_be_other);
    job->entries_read = entries_read;
    if (sidecar)
        sidecar->name = name;
    return sidecar;
}

mf_sidecar *mf_sidecar_read_file(mf_job *job, const char *path, bool may_be_other)
{
    mf_job opener;
    mf_job_branch(&opener, job);
    mf_source *source = mf_file_open(&opener, path);
    mf_job_report(job, &opener);
    mf_sidecar *sidecar = source ? mf_sidecar_read(job, source, path, may_be_other) : NULL;
    mf_job_free(&opener);
    return sidecar;
}

mf_sidecar *mf_sidecar_abridge(mf_job *job, const mf_sidecar *whole, mf_path path)
{
    mf_sidecar *brief = mf_alloc(job, sizeof *brief);
    if (!brief)
        return NULL;
    *brief = (mf_sidecar){.name = whole->name,
                          .format = mf_copy_string(job, whole->format),
                          .charset = mf_copy_string(job, whole->charset),
                          .is_abridged = true};
    MF_RESERVE(job, &brief->ties, whole->ties.count);
    for (size_t i = 0; i < whole->ties.count; i++) {
        mf_tie tie = whole->ties.items[i];
        tie.path = mf_path_keep(job, tie.path, path);
        tie.file = tie.seal = tie.holds = NULL;
        MF_PUSH(job, &brief->ties, tie);
    }
    return brief;
}

const mf_sidecar *mf_sidecar_in_full(mf_job *job, const mf_sidecar *sidecar)
{
    return sidecar && sidecar->is_abridged ? mf_sidecar_read_file(job, sidecar->name, false)
                                           : sidecar;
}
