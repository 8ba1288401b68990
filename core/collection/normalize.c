/* mf_normalize: checks the two folders, prepares the output, and runs. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/parallel.h"
#include "core/collection/manifest.h"
#include "core/collection/run.h"
#include "core/operations/result.h"
#include "core/read/shadow.h"
#include "core/write/emit.h"

/* The path without links or dots, as far as it exists. */
static const char *real_path(mf_job *job, const char *path)
{
    char *resolved = realpath(*path ? path : ".", NULL);
    /* Making the folders on the way to it could put one anywhere, even in the source. */
    if (!resolved && mf_same(mf_leaf_of(path), ".."))
        mf_fail(job, MF_USAGE, "'%s' passes through a folder that does not exist", path);
    if (!resolved)
        return *path && !mf_stopped(job) && !mf_same(path, "/")
                   ? mf_join(job, real_path(job, mf_folder_of(job, path)), mf_leaf_of(path))
                   : path;
    const char *kept = mf_copy_string(job, resolved);
    free(resolved);
    return kept;
}

static bool is_within(mf_job *job, const char *inner, const char *outer)
{
    return mf_starts_with(mf_concat(job, inner, "/", ""),
                          mf_ends_with(outer, "/") ? outer : mf_concat(job, outer, "/", ""));
}

static bool check_folders(mf_job *job, const char *source, const char *destination)
{
    struct stat status;
    if (stat(source, &status) != 0)
        return mf_fail_errno(job, source, "open");
    if (!S_ISDIR(status.st_mode))
        return mf_fail(job, MF_USAGE,
                       "'%s' is not a folder; for one file, use 'metaferry extract --unwrap'",
                       source);
    const char *from = real_path(job, source);
    const char *to = real_path(job, destination);
    if (is_within(job, to, from) || is_within(job, from, to))
        return mf_fail(
            job, MF_USAGE,
            "DEST must be outside SOURCE, and SOURCE outside DEST; '%s' and '%s' are not",
            destination, source);

    mf_listing listing = {0};
    mf_job_name_file(job, destination);
    if (stat(destination, &status) == 0 && !mf_list_folder(job, destination, &listing))
        return false;
    if (listing.all.count && !job->options->force &&
        stat(mf_join(job, destination, MF_STATE_FOLDER), &status) != 0)
        return mf_fail(
            job, MF_IO_ERROR,
            "is neither empty nor an earlier run's output; choose another folder, or use --force");
    mf_job_name_file(job, NULL);
    return !mf_stopped(job);
}

/* Shards share the output, but a run that merges needs it to itself. */
static bool lock_output(mf_run *run)
{
    mf_job *job = run->job;
    const char *path = mf_join(job, run->state, "lock");
    const int file = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file < 0)
        return mf_fail_errno(job, path, "create");
    struct flock lock = {.l_type = job->options->shards ? F_RDLCK : F_WRLCK, .l_whence = SEEK_SET};
    if (!mf_close_later(job, file))
        return false;
    /* Some network file systems have no locks, and then the user must take care. */
    return fcntl(file, F_SETLK, &lock) == 0 || (errno != EACCES && errno != EAGAIN) ||
           mf_fail(job, MF_IO_ERROR, "another run is still writing to '%s'", run->destination);
}

static int open_own_folder(mf_job *job, const char *path)
{
    const int folder = mf_make_folders(job, path)
                           ? open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)
                           : -1;
    if (folder < 0)
        mf_fail_errno(job, path, "open the folder, which must not be a link");
    return folder >= 0 && mf_close_later(job, folder) ? folder : -1;
}

static void remove_old_workspaces(int state)
{
    const int copy = dup(state);
    DIR *listing = copy >= 0 ? fdopendir(copy) : NULL;
    if (!listing) {
        if (copy >= 0)
            close(copy);
        return;
    }
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;)
        if (mf_starts_with(entry->d_name, MF_WORK_PREFIX))
            mf_remove_tree(state, entry->d_name);
    closedir(listing);
}

static bool prepare_output(mf_run *run)
{
    mf_job *job = run->job;
    run->state = mf_join(job, run->destination, MF_STATE_FOLDER);
    const int state = open_own_folder(job, run->state);
    if (state < 0 || !lock_output(run))
        return false;
    if (!job->options->shards)
        remove_old_workspaces(state);
    run->payload = open_own_folder(job, mf_join(job, run->destination, MF_PAYLOAD_FOLDER));
    return run->payload >= 0;
}

static uint64_t fingerprint_of(mf_job *job)
{
    const mf_options *options = job->options;
    const mf_limits *limits = &options->limits;
    const char *const names[] = {MF_VERSION, options->to.format->id, options->to.variant,
                                 options->charset, options->zone_name};
    uint64_t fingerprint = mf_mark_of_bytes(
        mf_bytes_of(
            mf_print(job, "%d %d %d %zu %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64,
                     (int)options->sidecar, options->ignore_sidecar, options->bag,
                     options->formats.count, limits->size, limits->entries, limits->depth,
                     limits->path_depth, limits->sidecar_size)),
        0);
    for (size_t i = 0; i < MF_COUNT(names); i++)
        fingerprint = mf_mark_of_bytes(mf_bytes_of(names[i] ? names[i] : "-"), fingerprint);
    return fingerprint;
}

static uint64_t count_files(const mf_job *parent, const char *folder)
{
    mf_job job;
    mf_listing listing;
    uint64_t count = 0;
    mf_job_branch(&job, parent);
    mf_list_folder(&job, folder, &listing);
    for (size_t i = 0; i < listing.all.count && !mf_stopped(&job); i++)
        count += listing.all.items[i].type == S_IFDIR
                     ? count_files(parent, mf_join(&job, folder, listing.all.items[i].name))
                     : 1;
    mf_job_free(&job);
    return count;
}

/* The one place, with bag-info.txt, that has the time of the run. */
static void log_event(const mf_run *run, const char *event)
{
    mf_job *job = run->job;
    const mf_options *options = job->options;
    const char *path = mf_join(job, run->destination, MF_RUN_LOG);
    if (!run->state || mf_stopped(job))
        return;
    const int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file < 0) {
        mf_fail_errno(job, path, "create");
        return;
    }
    mf_file_sink log;
    mf_sink *out = mf_file_sink_open(&log, job, file, path, false);
    mf_sink_print(out, "%s metaferry " MF_VERSION " to %s", mf_run_time(job, false),
                  options->to.format->id);
    if (options->shards)
        mf_sink_print(out, ", shard %" PRIu32 "/%" PRIu32, options->shard, options->shards);
    mf_sink_print(out, ": %s\n", event);
    mf_file_sink_flush(&log);
    if (close(file) != 0)
        mf_fail_errno(job, path, "write");
}

static int by_file(const void *a, const void *b)
{
    const mf_note *first = *(const mf_note *const *)a;
    const mf_note *second = *(const mf_note *const *)b;
    const int order = strcmp(first->file ? first->file : "", second->file ? second->file : "");
    return order ? order : (first > second) - (first < second);
}

/* Threads finish in any order, but one file's notes stay in the order that they were made. */
static void sort_notes(mf_job *job)
{
    const size_t count = job->notes.count;
    const mf_note **order = mf_alloc(job, (count + 1) * sizeof *order);
    mf_note *sorted = mf_alloc(job, (count + 1) * sizeof *sorted);
    if (!order || !sorted)
        return;
    for (size_t i = 0; i < count; i++)
        order[i] = &job->notes.items[i];
    mf_sort(order, count, sizeof *order, by_file);
    for (size_t i = 0; i < count; i++)
        sorted[i] = *order[i];
    job->notes.items = sorted;
    job->notes.capacity = count;
}

static void sum_up(mf_result *result, const mf_run *run)
{
    mf_job *job = run->job;
    const mf_totals *totals = &run->totals;
    uint64_t files = 0;
    for (mf_outcome outcome = MF_CONVERTED; outcome < MF_EMPTY_FOLDER; outcome++)
        files += totals->outcomes[outcome];
    log_event(run, mf_print(job, "finished %" PRIu64 " files, of which %" PRIu64 " were unchanged",
                            files, totals->unchanged));
    if (mf_stopped(job))
        return;
    mf_add_count(result, "files", files);
    for (mf_outcome outcome = MF_CONVERTED; outcome < MF_EMPTY_FOLDER; outcome++)
        mf_add_count(result, mf_outcome_names[outcome], totals->outcomes[outcome]);
    mf_add_count(result, "unchanged", totals->unchanged);
    mf_add_count(result, "entries", totals->entries);
    mf_add_count(result, "losses", totals->losses);
    if (run->state && !job->options->shards)
        mf_add_fact(result, "report", mf_join(job, run->destination, MF_REPORT_PAGE));
    sort_notes(job);
    if (job->status == MF_OK)
        job->status = totals->outcomes[MF_FAILED]          ? MF_IO_ERROR
                      : totals->outcomes[MF_FOUND_DAMAGED] ? MF_DAMAGED
                                                           : MF_OK;
}

mf_result *mf_normalize(const mf_context *context, const char *source, const char *destination)
{
    mf_result *result = mf_result_new(context, MF_SURVEY);
    if (!result)
        return NULL;
    mf_job *job = &result->job;
    if (!mf_is_given(job, source, "source") || !mf_is_given(job, destination, "destination"))
        return result;
    mf_options *options = &result->options;
    options->unwrap = options->leaves_whole = options->portable_names = options->digests = true;
    options->volume_size = 0;
    if (!options->to.format)
        options->to.format = mf_neutral_format(options);

    mf_run run = {.job = job,
                  .source = source,
                  .destination = destination,
                  .payload = -1,
                  .options = fingerprint_of(job)};
    if (!*destination)
        mf_fail(job, MF_USAGE, "DEST must be named");
    if (mf_stopped(job) || !check_folders(job, source, destination) ||
        (!options->dry_run && !prepare_output(&run)))
        return result;
    mf_warn_of_shadow(job, source);
    mf_buffer_open(&run.pages, job);
    mf_journal_open(job, &run.journal, run.state);
    log_event(&run, "started");
    if (options->on_progress)
        mf_meter_start(job, count_files(job, source), 0);
    if (!mf_stopped(job))
        mf_run_families(&run);
    job->meter = NULL;
    const bool merges = run.state && !options->shards;
    if (merges && !mf_stopped(job))
        mf_run_sweep(&run);
    if (merges && !mf_stopped(job))
        mf_run_finish(&run);
    sum_up(result, &run);
    mf_journal_close(&run.journal);
    mf_buffer_free(&run.pages);
    return result;
}
