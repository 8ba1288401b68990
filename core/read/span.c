#include "core/read/span.h"

#include <inttypes.h>

#include "core/io/file.h"
#include "core/io/gzip.h"
#include "core/io/spool.h"
#include "core/read/detect.h"

const char *mf_span_volume_name(mf_job *job, const char *first, uint32_t number)
{
    return number == 1 ? first : mf_print(job, "%s.%" PRIu32, first, number);
}

/* Volumes copied from their discs tend to be disc1/NAME and disc2/NAME, or NAME01 and NAME02. */
static const char *renumbered(mf_job *job, const char *first, uint32_t number)
{
    const char *one = strrchr(first, '1');
    const char *folder_end = one ? strchr(one, '/') : NULL;
    if (!one || (folder_end && folder_end + 1 != mf_leaf_of(first)))
        return "";
    const char *start = one;
    while (start > first && start[-1] == '0')
        start--;
    return mf_print(job, "%.*s%0*" PRIu32 "%s", (int)(start - first), first, (int)(one + 1 - start),
                    number, one + 1);
}

static bool is_regular(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* NULL if there is no such file. */
static const char *path_beside(mf_job *job, const char *first, uint32_t number)
{
    if (!first)
        return NULL;
    const char *path = mf_span_volume_name(job, first, number);
    if (is_regular(path))
        return path;
    path = renumbered(job, first, number);
    return is_regular(path) ? path : NULL;
}

/* The type bits of an input, or 0 if it is not there. */
static mode_t type_of(const char *path)
{
    struct stat status;
    if (mf_same(path, "-"))
        return S_IFIFO;
    return path && stat(path, &status) == 0 ? status.st_mode & S_IFMT : 0;
}

bool mf_span_has_taken(const mf_span *span, size_t neighbour)
{
    for (size_t i = 0; i < span->taken.count; i++)
        if (span->taken.items[i] == neighbour)
            return true;
    return false;
}

/* A host file, or an entry's data. With neither, there is none. */
typedef struct candidate {
    const char *path;
    mf_source *bytes;
} candidate;

static mf_source *open_part(mf_job *job, candidate part, const mf_format *format)
{
    mf_source *bytes =
        part.path ? mf_file_open(job, part.path) : mf_source_spooled(job, part.bytes);
    return bytes && mf_is_gzipped_as(job, bytes, "", format) ? mf_gunzip(job, bytes) : bytes;
}

static bool passes(mf_job *job, candidate part, mf_part_test test)
{
    mf_job trial;
    mf_job_branch(&trial, job);
    mf_source *bytes = open_part(&trial, part, job->call->format);
    const bool is_part = bytes && test.passes(&trial, bytes, test.subject);
    if (trial.status >= MF_CANCELLED)
        mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
    return is_part;
}

/* A pipe is none, since it can be read only once. */
static candidate neighbour_at(const mf_span *span, size_t index)
{
    if (index < span->path_count)
        return (candidate){.path =
                               S_ISREG(type_of(span->paths[index])) ? span->paths[index] : NULL};
    const mf_record *other = index < span->siblings.count ? span->siblings.items[index] : NULL;
    const bool is_near =
        other && other != span->member &&
        mf_same_path(mf_path_parent(other->path), mf_path_parent(span->member->path));
    return (candidate){.bytes = is_near ? other->forks[MF_DATA] : NULL};
}

size_t mf_span_neighbours(const mf_job *job)
{
    const mf_span *span = job->call->span;
    return span ? span->path_count + span->siblings.count : 0;
}

mf_source *mf_span_take_neighbour(mf_job *job, size_t neighbour, mf_part_test test)
{
    mf_span *span = job->call->span;
    const candidate part = neighbour_at(span, neighbour);
    if (mf_span_has_taken(span, neighbour) || !passes(job, part, test))
        return NULL;
    MF_PUSH(job, &span->taken, neighbour);
    return open_part(job, part, job->call->format);
}

static bool has_taken_path(const mf_span *span, const char *path)
{
    for (size_t i = 0; span->path_count && i < span->taken.count; i++)
        if (mf_same(span->paths[span->taken.items[i]], path))
            return true;
    return mf_same(span->first, path);
}

/* The part whose name has the 1 in it need not have been named first. */
static const char *path_beside_any(mf_job *job, const mf_span *span, uint32_t number)
{
    const char *path = path_beside(job, span->first, number);
    for (size_t i = 0; !path && span->path_count && i < span->taken.count; i++)
        path = path_beside(job, span->paths[span->taken.items[i]], number);
    return path;
}

mf_source *mf_span_take_beside(mf_job *job, uint32_t *number, mf_part_test test)
{
    const mf_span *span = job->call->span;
    if (!span)
        return NULL;
    candidate part = {0};
    do
        part.path = path_beside_any(job, span, ++*number);
    while (part.path && has_taken_path(span, part.path));
    return passes(job, part, test) ? open_part(job, part, job->call->format) : NULL;
}

static size_t next_input(const mf_span *span)
{
    size_t index = span->taken.count ? span->taken.items[span->taken.count - 1] + 1 : 0;
    while (index < span->path_count && !span->paths[index])
        index++;
    return index;
}

static candidate volume_beside(mf_job *job, uint32_t number)
{
    return (candidate){.path = path_beside(job, job->call->span->first, number)};
}

/* Among entries, a volume goes by its name. Past the last neighbour if there is none. */
static size_t sibling_numbered(mf_job *job, const mf_span *span, uint32_t number)
{
    const char *first = mf_leaf(span->member);
    const char *const names[] = {mf_span_volume_name(job, first, number),
                                 renumbered(job, first, number)};
    for (size_t n = 0; n < MF_COUNT(names); n++)
        for (size_t i = 0; i < span->siblings.count; i++)
            if (mf_same(mf_leaf(span->siblings.items[i]), names[n]) && neighbour_at(span, i).bytes)
                return i;
    return span->siblings.count;
}

static size_t likeliest_neighbour(mf_job *job, const mf_span *span, uint32_t number)
{
    return span->member ? sibling_numbered(job, span, number) : next_input(span);
}

static mf_source *ready_volume(const mf_span *span, uint32_t number)
{
    return span && number <= span->ready.count ? span->ready.items[number - 1] : NULL;
}

mf_source *mf_span_volume(mf_job *job, uint32_t number, mf_part_test test)
{
    mf_span *span = job->call->span;
    if (!span || span->ready.count)
        return ready_volume(span, number);
    mf_inform(job, MF_VOLUME_NOTE, "continues on volume %" PRIu32, number);
    const size_t next = likeliest_neighbour(job, span, number);
    if (next < span->path_count && S_ISFIFO(type_of(span->paths[next]))) {
        MF_PUSH(job, &span->taken, next);
        return mf_file_open(job, span->paths[next]);
    }
    mf_source *named = mf_span_take_neighbour(job, next, test);
    if (named)
        return named;
    const candidate beside = volume_beside(job, number);
    return passes(job, beside, test) ? open_part(job, beside, job->call->format) : NULL;
}

bool mf_span_has_volume(mf_job *job, uint32_t number, mf_part_test test)
{
    const mf_span *span = job->call->span;
    if (!span || span->ready.count) {
        mf_source *ready = ready_volume(span, number);
        return ready && passes(job, (candidate){.bytes = ready}, test);
    }
    return passes(job, neighbour_at(span, likeliest_neighbour(job, span, number)), test) ||
           passes(job, volume_beside(job, number), test);
}
