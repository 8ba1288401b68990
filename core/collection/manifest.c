#include "core/collection/manifest.h"

#include <errno.h>

#include "core/base/parallel.h"
#include "core/collection/run.h"
#include "core/io/digest.h"
#include "core/io/stream.h"

enum {
    BATCH_SIZE = 4096
};

typedef struct listed_file {
    const char *path;
    uint8_t sha256[MF_SHA256_SIZE];
} listed_file;

typedef struct checker {
    mf_job *job;
    const char *folder;
    bool is_bag;
    mf_marks listed;
    mf_job batch; /* owns the paths that are waiting */
    listed_file *waiting;
    size_t count;
} checker;

static bool has(mf_job *job, const char *folder, const char *name)
{
    struct stat status;
    return lstat(mf_join(job, folder, name), &status) == 0;
}

bool mf_has_manifest(mf_job *job, const char *folder)
{
    return has(job, folder, MF_BAG_DECLARATION) || has(job, folder, MF_STATE_FOLDER) ||
           (has(job, folder, MF_MANIFEST) && has(job, folder, MF_PAYLOAD_FOLDER));
}

static void find_fault(mf_job *job, const char *path, const char *fault)
{
    job->focus.file = path;
    mf_fail(job, MF_DIFFERENT, "%s", fault);
}

static void check_file(mf_job *job, void *shared, size_t index)
{
    const checker *self = shared;
    const listed_file *file = &self->waiting[index];
    const char *path = mf_join(job, self->folder, file->path);
    struct stat status;
    if (lstat(path, &status) != 0) {
        if (errno == ENOENT || errno == ENOTDIR)
            find_fault(job, path, "is missing");
        else
            mf_fail_errno(job, path, "read");
        return;
    }
    mf_source *content = S_ISREG(status.st_mode) ? mf_file_source(job, path, &status) : NULL;
    if (!content || !mf_source_digest(job, content) ||
        memcmp(content->sha256, file->sha256, MF_SHA256_SIZE) != 0)
        find_fault(job, path, "has changed");
}

static void check_waiting(checker *self)
{
    mf_parallel(self->job, self->count, check_file, self);
    self->count = 0;
    mf_job_report_stop(self->job, &self->batch);
    mf_job_free(&self->batch);
}

/* BagIt escapes only CR, LF and the escape itself. NULL for a path that leads out of the bag. */
static const char *path_in(mf_job *job, const char *text, bool is_bag)
{
    mf_buffer path;
    mf_sink *out = mf_buffer_open(&path, job);
    text += strspn(text, " \t");
    for (text += mf_starts_with(text, "./") ? 2 : *text == '*'; *text; text++) {
        uint8_t byte = 0;
        const bool is_escape =
            is_bag && *text == '%' && mf_unhex(&byte, text + 1, 1) && mf_is_one_of(byte, "\r\n%");
        mf_sink_byte(out, is_escape ? byte : (uint8_t)*text);
        text += is_escape ? 2 : 0;
    }
    const char *kept = mf_buffer_keep_text(&path);
    return *kept && *kept != '/' && !strstr(mf_concat(job, "/", kept, "/"), "/../") ? kept : NULL;
}

static bool take_line(checker *self, const char *line)
{
    listed_file *file = &self->waiting[self->count];
    if (!mf_unhex(file->sha256, line, MF_SHA256_SIZE) ||
        !mf_is_one_of(line[MF_SHA256_TEXT - 1], " \t"))
        return false;
    file->path = path_in(&self->batch, line + MF_SHA256_TEXT, self->is_bag);
    if (!file->path)
        return false;
    mf_marks_add(self->job, &self->listed, mf_mark_of_bytes(mf_bytes_of(file->path), 0));
    if (++self->count == BATCH_SIZE)
        check_waiting(self);
    return true;
}

static void check_manifest(checker *self, const char *name)
{
    enum {
        LONGEST_LINE = 16 * 1024
    };
    mf_job *job = self->job;
    const char *path = mf_join(job, self->folder, name);
    if (!has(job, self->folder, name)) {
        find_fault(job, path,
                   has(job, self->folder, MF_STATE_FOLDER)
                       ? "is missing; if the run did not finish, run it again"
                       : "is missing; only SHA-256 manifests can be checked");
        return;
    }
    mf_stream in;
    mf_buffer line;
    mf_stream_open(&in, job, mf_file_open(job, path), 0);
    mf_sink *text = mf_buffer_open(&line, job);
    for (int32_t byte = 0; byte != MF_STREAM_END && !mf_stopped(job);) {
        byte = mf_stream_byte(&in);
        if (byte != MF_STREAM_END && byte != '\r' && byte != '\n') {
            mf_sink_fill(text, (uint8_t)byte, text->size < LONGEST_LINE);
            continue;
        }
        if (text->size && !take_line(self, mf_buffer_text(&line)))
            find_fault(
                job, path,
                mf_print(job,
                         "the line that ends at offset %llu is not a digest and a path in the bag",
                         (unsigned long long)mf_stream_offset(&in)));
        text->size = 0;
    }
    mf_buffer_free(&line);
    check_waiting(self);
}

static bool is_unlisted_by_design(const char *path)
{
    return mf_same(path, MF_STATE_FOLDER) || mf_same(path, MF_RUN_LOG) ||
           mf_same(path, MF_TAG_MANIFEST);
}

static void find_extras(checker *self, const char *below)
{
    mf_job job;
    mf_listing listing;
    mf_job_branch(&job, self->job);
    mf_list_folder(&job, mf_join(&job, self->folder, below), &listing);
    for (size_t i = 0; i < listing.all.count && !mf_stopped(self->job); i++) {
        const char *path = mf_join(&job, below, listing.all.items[i].name);
        if (is_unlisted_by_design(path))
            continue;
        if (listing.all.items[i].type == S_IFDIR)
            find_extras(self, path);
        else if (!mf_marks_has(&self->listed, mf_mark_of_bytes(mf_bytes_of(path), 0)))
            find_fault(&job, mf_join(&job, self->folder, path), "is extra: no manifest lists it");
    }
    mf_job_report(self->job, &job);
    mf_job_free(&job);
}

uint64_t mf_verify_manifests(mf_job *job, const char *folder)
{
    /* Someone else's bag may have tag files that nothing lists. */
    const bool is_own = has(job, folder, MF_STATE_FOLDER);
    checker self = {.job = job,
                    .folder = folder,
                    .is_bag = has(job, folder, MF_BAG_DECLARATION),
                    .waiting = mf_alloc_raw(job, BATCH_SIZE * sizeof *self.waiting)};
    if (!self.waiting)
        return 0;
    mf_job_branch(&self.batch, job);
    check_manifest(&self, MF_MANIFEST);
    if (is_own || has(job, folder, MF_TAG_MANIFEST))
        check_manifest(&self, MF_TAG_MANIFEST);
    if (has(job, folder, MF_MANIFEST))
        find_extras(&self, is_own && has(job, folder, MF_TAG_MANIFEST) ? "" : MF_PAYLOAD_FOLDER);
    job->focus.file = NULL;
    const uint64_t count = self.listed.count;
    mf_marks_free(&self.listed);
    return count;
}
