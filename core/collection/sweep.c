/* Clearing away what earlier runs made and is now stale. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "core/collection/manifest.h"
#include "core/collection/run.h"
#include "core/io/portable.h"
#include "core/write/emit.h"

#define SET_ASIDE_FOLDER "set-aside"

/* Removes a file and then its folders, as far as that empties them. The path comes from a file that
 * anyone could have changed, so it is followed a step at a time and through no link. */
static void remove_below(mf_job *job, int folder, const char *path)
{
    const char *slash = strchr(path, '/');
    const char *name = slash ? mf_copy_text(job, path, (size_t)(slash - path)) : path;
    if (!*name || mf_same(name, ".") || mf_same(name, ".."))
        return;
    const int inner =
        slash ? openat(folder, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC) : -1;
    if (inner >= 0) {
        remove_below(job, inner, slash + 1);
        close(inner);
    }
    unlinkat(folder, name, slash ? AT_REMOVEDIR : 0);
}

typedef void output_fn(mf_job *job, const mf_run *run, mf_marks *current, const char *path);

static void for_each_output(mf_run *run, const mf_buffer *pages, mf_marks *current,
                            output_fn *visit)
{
    mf_page_reader reader;
    mf_page page;
    size_t count = 0;
    const mf_bookmark *bookmarks = mf_bookmarks(pages, &count);
    mf_page_reader_open(&reader, run->job, &run->journal);
    for (size_t i = 0; i < count && !mf_stopped(run->job); i++) {
        if (!mf_page_read(&reader, &bookmarks[i], &page)) {
            mf_fail(run->job, MF_IO_ERROR, MF_JOURNAL_CHANGED);
            break;
        }
        mf_job scratch;
        mf_job_branch(&scratch, run->job);
        mf_cursor lines = mf_cursor_over(page.sections[MF_MANIFEST_LINES]);
        for (const char *path; (path = mf_take_output(&scratch, &lines)) != NULL;)
            visit(&scratch, run, current, path);
        for (lines = mf_cursor_over(page.sections[MF_FOLDER_LINES]); lines.left;) {
            const mf_bytes line = mf_take_until(&lines, '\n');
            visit(&scratch, run, current, mf_copy_text(&scratch, line.data, line.size));
        }
        mf_job_report_stop(run->job, &scratch);
        mf_job_free(&scratch);
    }
    mf_page_reader_close(&reader);
}

static void mark_current(mf_job *job, const mf_run *run, mf_marks *current, const char *path)
{
    (void)run;
    mf_marks_add(job, current, mf_mark_of_bytes(mf_bytes_of(path), 0));
}

static void remove_if_stale(mf_job *job, const mf_run *run, mf_marks *current, const char *path)
{
    if (!mf_marks_has(current, mf_mark_of_bytes(mf_bytes_of(path), 0)))
        remove_below(job, run->payload, path);
}

static void restore_if_folder(mf_job *job, const mf_run *run, mf_marks *current, const char *path)
{
    (void)current;
    if (mf_ends_with(path, "/"))
        mf_make_folders(job, mf_join(job, mf_join(job, run->destination, MF_PAYLOAD_FOLDER), path));
}

/* Moves a file to the same path under the state folder, and never onto an earlier one. */
static bool set_aside(mf_job *job, const mf_run *run, const char *path)
{
    const char *wanted = mf_join(job, mf_join(job, run->state, SET_ASIDE_FOLDER), path);
    const char *name = wanted;
    if (!mf_make_folders(job, mf_folder_of(job, wanted)))
        return false;
    for (uint32_t number = 2; !mf_rename_new(run->payload, path, AT_FDCWD, name); number++) {
        if (errno != EEXIST || mf_stopped(job))
            return mf_fail_errno(job, name, "write");
        name = mf_print(job, "%s.%" PRIu32, wanted, number);
    }
    remove_below(job, run->payload, path);
    return true;
}

static uint64_t set_strays_aside(const mf_run *run, const mf_marks *current, const char *below)
{
    mf_job job;
    mf_listing listing;
    uint64_t count = 0;
    mf_job_branch(&job, run->job);
    mf_list_folder(&job, mf_join(&job, mf_join(&job, run->destination, MF_PAYLOAD_FOLDER), below),
                   &listing);
    for (size_t i = 0; i < listing.all.count && !mf_stopped(run->job); i++) {
        mf_job scratch;
        mf_job_branch(&scratch, run->job);
        const char *path = mf_join(&scratch, below, listing.all.items[i].name);
        if (listing.all.items[i].type == S_IFDIR)
            count += set_strays_aside(run, current, path);
        else if (!mf_marks_has(current, mf_mark_of_bytes(mf_bytes_of(path), 0)))
            count += set_aside(&scratch, run, path);
        mf_job_report_stop(run->job, &scratch);
        mf_job_free(&scratch);
    }
    mf_job_report_stop(run->job, &job);
    mf_job_free(&job);
    return count;
}

/* Only what a journal says that a run made is ever removed. A run that was killed may have made
 * more, but that cannot be told from what a person put there. */
void mf_run_sweep(mf_run *run)
{
    mf_job *job = run->job;
    mf_marks current = {0};
    if (mf_keeps_all_pages(run))
        return;
    for_each_output(run, &run->pages, &current, mark_current);
    for_each_output(run, &run->journal.index, &current, remove_if_stale);
    const uint64_t strays = run->journal.is_unmerged ? set_strays_aside(run, &current, "") : 0;
    if (strays)
        mf_warn(job, "set-aside", "moved %" PRIu64 " file%s that no source accounts for to %s",
                strays, mf_plural(strays), mf_join(job, run->state, SET_ASIDE_FOLDER));
    for_each_output(run, &run->pages, &current, restore_if_folder);
    mf_marks_free(&current);
}
