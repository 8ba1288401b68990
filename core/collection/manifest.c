#include "core/collection/manifest.h"

#include <errno.h>
#include <inttypes.h>

#include "core/base/parallel.h"
#include "core/collection/bag.h"
#include "core/collection/run.h"
#include "core/collection/spelling.h"
#include "core/io/digest.h"

enum {
    BATCH_SIZE = 4096
};

typedef struct listed_file {
    const char *path; /* as the manifest spells it */
    uint8_t digest[MF_LARGEST_DIGEST];
    uint64_t mark; /* of the file that it turned out to mean */
} listed_file;

typedef struct checker {
    mf_job *job;
    const char *folder;
    bool is_bag;
    bool is_draft;          /* a bag from before the RFC, as bagit-python makes */
    uint32_t payload_kinds; /* a bit for each mf_digest_kind that has a payload manifest */
    mf_marks listed;        /* each file's mark, plus each kind of digest that it is listed with */
    uint64_t listed_count;

    mf_digest_kind kind; /* of the manifest in hand */
    mf_job batch;        /* owns the paths that are waiting */
    listed_file *waiting;
    size_t count;

    bool has_oxum;
    uint64_t payload_bytes, payload_files;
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

static const char *manifest_name(mf_job *job, const char *prefix, mf_digest_kind kind)
{
    return mf_print(job, "%smanifest-%s.txt", prefix, mf_digest_name(kind));
}

/* Composed and decomposed, a name is one file on a Mac and may be two elsewhere. */
static uint64_t mark_of(mf_job *job, const char *path, const struct stat *status)
{
    const bool is_plain = mf_is_ascii(mf_bytes_of(path));
    const char *key = mf_is_utf8(mf_bytes_of(path)) ? mf_composed(job, path) : path;
    return mf_mark_of_bytes(mf_bytes_of(key), is_plain ? 0 : (uint64_t)status->st_ino);
}

static uint32_t kinds_listing(const checker *self, uint64_t mark)
{
    uint32_t kinds = 0;
    for (mf_digest_kind kind = 0; kind < MF_DIGEST_KIND_COUNT; kind++)
        kinds |= (uint32_t)mf_marks_has(&self->listed, mark + kind) << kind;
    return kinds;
}

static bool matches(mf_job *job, const checker *self, const listed_file *file, const char *path,
                    const struct stat *status)
{
    uint8_t digest[MF_LARGEST_DIGEST];
    return S_ISREG(status->st_mode) &&
           mf_source_hash(job, mf_file_source(job, path, status), self->kind, digest) &&
           memcmp(digest, file->digest, mf_digest_size(self->kind)) == 0;
}

static void check_file(mf_job *job, void *shared, size_t index)
{
    /* The RFC escapes the percent sign, bagit-python only line ends, and sha256sum nothing. */
    static const char *const escaped[][3] = {{"\r\n%", "\r\n", ""}, {"\r\n", "\r\n%", ""}};
    const checker *self = shared;
    listed_file *file = &self->waiting[index];
    const size_t tries = self->is_bag && strchr(file->path, '%') ? MF_COUNT(*escaped) : 1;
    const char *changed = NULL;
    for (size_t i = 0; i < tries; i++) {
        const char *meant =
            mf_unescaped(job, file->path, self->is_bag ? escaped[self->is_draft][i] : "");
        struct stat status = {0};
        const char *found = mf_find_spelling(job, self->folder, meant, &status);
        const bool is_absent = !found && (errno == ENOENT || errno == ENOTDIR);
        const char *path = mf_join(job, self->folder, found ? found : meant);
        if (!found && !is_absent) {
            mf_fail_errno(job, path, "read");
            return;
        }
        const bool is_right = found && matches(job, self, file, path, &status);
        if (is_right || (!changed && (found || i == 0)))
            file->mark = mark_of(job, found ? found : meant, &status);
        if (is_right)
            return;
        changed = found && !changed ? path : changed;
    }
    if (changed)
        mf_find_fault(job, changed,
                      self->kind == MF_SHA256
                          ? "has changed"
                          : mf_print(job, "has changed, by its %s", mf_digest_name(self->kind)));
    else if (!kinds_listing(self, file->mark))
        mf_find_fault(job, mf_join(job, self->folder, file->path), "is missing");
}

static void check_waiting(checker *self)
{
    mf_parallel(self->job, self->count, check_file, self);
    for (size_t i = 0; i < self->count && !mf_stopped(self->job); i++) {
        self->listed_count += !kinds_listing(self, self->waiting[i].mark);
        mf_marks_add(self->job, &self->listed, self->waiting[i].mark + self->kind);
    }
    self->count = 0;
    mf_job_report_stop(self->job, &self->batch);
    mf_job_free(&self->batch);
}

static bool take_line(void *user, const char *line)
{
    checker *self = user;
    listed_file *file = &self->waiting[self->count];
    const size_t size = mf_digest_size(self->kind);
    if (!mf_unhex(file->digest, line, size) || !mf_is_one_of(line[2 * size], " \t"))
        return false;
    line += 2 * size + strspn(line + 2 * size, " \t");
    line += mf_starts_with(line, "./") ? 2 : *line == '*';
    if (!*line || *line == '/' || strstr(mf_concat(&self->batch, "/", line, "/"), "/../"))
        return false;
    file->path = mf_copy_string(&self->batch, line);
    if (++self->count == BATCH_SIZE)
        check_waiting(self);
    return true;
}

/* Returns a bit for each kind that there is. */
static uint32_t check_manifests(checker *self, const char *prefix)
{
    mf_job *job = self->job;
    uint32_t kinds = 0;
    for (self->kind = 0; self->kind < MF_DIGEST_KIND_COUNT; self->kind++) {
        const char *name = manifest_name(job, prefix, self->kind);
        if (!has(job, self->folder, name))
            continue;
        kinds |= 1U << self->kind;
        mf_read_tag_file(job, mf_join(job, self->folder, name), "a digest and a path in the bag",
                         take_line, self);
        check_waiting(self);
    }
    return kinds;
}

static void mention_other_manifests(const checker *self)
{
    mf_job *job = self->job;
    mf_listing top = {0};
    mf_list_folder(job, self->folder, &top);
    for (size_t i = 0; i < top.all.count; i++) {
        const char *name = top.all.items[i].name;
        const char *prefix = mf_starts_with(name, "tag") ? "tag" : "";
        bool is_other =
            mf_starts_with(name + strlen(prefix), "manifest-") && mf_ends_with(name, ".txt");
        for (mf_digest_kind kind = 0; is_other && kind < MF_DIGEST_KIND_COUNT; kind++)
            is_other = !mf_same(name, manifest_name(job, prefix, kind));
        if (is_other)
            mf_warn(job, "not-checked", "%s is not checked; MD5, SHA-1 and SHA-2 are", name);
    }
}

static bool is_unlisted_by_design(const char *path)
{
    return mf_same(path, MF_STATE_FOLDER) || mf_same(path, MF_RUN_LOG) ||
           mf_same(path, MF_TAG_MANIFEST);
}

static void account_for(checker *self, mf_job *job, const char *path)
{
    const char *location = mf_join(job, self->folder, path);
    const bool is_payload = mf_starts_with(path, MF_PAYLOAD_FOLDER "/");
    struct stat status = {0};
    if ((self->has_oxum || !mf_is_ascii(mf_bytes_of(path))) && lstat(location, &status) != 0) {
        mf_fail_errno(job, location, "read");
        return;
    }
    self->payload_files += is_payload;
    self->payload_bytes += is_payload ? (uint64_t)status.st_size : 0;

    const uint32_t kinds = kinds_listing(self, mark_of(job, path, &status));
    /* Before the RFC, the manifests could share the files out. */
    const uint32_t lacking = is_payload && !self->is_draft ? self->payload_kinds & ~kinds : 0;
    if (!kinds)
        mf_find_fault(job, location, "is extra: no manifest lists it");
    for (mf_digest_kind kind = 0; kinds && kind < MF_DIGEST_KIND_COUNT; kind++)
        if (lacking >> kind & 1)
            mf_find_fault(job, location,
                          mf_concat(job, "is not listed in ", manifest_name(job, "", kind), ""));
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
        else
            account_for(self, &job, path);
    }
    mf_job_report(self->job, &job);
    mf_job_free(&job);
}

static void check_oxum(const checker *self, const char *info, const char *oxum)
{
    const char *dot = strchr(oxum, '.');
    uint64_t bytes = 0;
    uint64_t files = 0;
    if (!dot || !mf_parse_decimal(oxum, (size_t)(dot - oxum), &bytes) ||
        !mf_parse_decimal(dot + 1, strlen(dot + 1), &files) || bytes != self->payload_bytes ||
        files != self->payload_files)
        mf_find_fault(self->job, info,
                      mf_print(self->job,
                               "its Payload-Oxum is not the payload's %" PRIu64 ".%" PRIu64
                               " (bytes and files)",
                               self->payload_bytes, self->payload_files));
}

static void require(const checker *self, const char *name, const char *advice)
{
    mf_job *job = self->job;
    if (!has(job, self->folder, name))
        mf_find_fault(job, mf_join(job, self->folder, name),
                      mf_concat(job, "is missing; ", advice, ""));
}

uint64_t mf_verify_manifests(mf_job *job, const char *folder)
{
    /* Someone else's bag may have tag files that nothing lists. */
    const bool is_own = has(job, folder, MF_STATE_FOLDER);
    const size_t errors = job->errors;
    const char *info = mf_join(job, folder, MF_BAG_INFO);
    const char *oxum = mf_tag_value(job, info, "Payload-Oxum");
    const char *version =
        mf_tag_value(job, mf_join(job, folder, MF_BAG_DECLARATION), "BagIt-Version");
    checker self = {.job = job,
                    .folder = folder,
                    .is_bag = has(job, folder, MF_BAG_DECLARATION),
                    .is_draft = version && mf_starts_with(version, "0."),
                    .has_oxum = oxum != NULL,
                    .waiting = mf_alloc_raw(job, BATCH_SIZE * sizeof *self.waiting)};
    if (!self.waiting)
        return 0;
    mf_job_branch(&self.batch, job);
    mention_other_manifests(&self);
    self.payload_kinds = check_manifests(&self, "");
    check_manifests(&self, "tag");
    if (is_own) {
        static const char advice[] = "if the run did not finish, run it again";
        require(&self, MF_MANIFEST, advice);
        require(&self, MF_TAG_MANIFEST, advice);
    } else if (!self.payload_kinds) {
        require(&self, MF_MANIFEST, "a bag needs a manifest, by MD5, SHA-1 or SHA-2");
    }
    if (self.payload_kinds)
        find_extras(&self, is_own && has(job, folder, MF_TAG_MANIFEST) ? "" : MF_PAYLOAD_FOLDER);
    /* After a fault that names the file, wrong totals are no news. */
    if (oxum && job->errors == errors)
        check_oxum(&self, info, oxum);
    mf_job_name_file(job, NULL);
    mf_marks_free(&self.listed);
    return self.listed_count;
}
