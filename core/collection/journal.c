#include "core/collection/journal.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/collection/marks.h"
#include "core/io/portable.h"
#include "core/io/stream.h"
#include "core/read/folder.h"

void mf_page_reader_open(mf_page_reader *reader, mf_job *job, const mf_journal *journal)
{
    *reader = (mf_page_reader){.journal = journal};
    for (size_t i = 0; i < MF_READ_AHEAD_FILES; i++) {
        mf_buffer_open(&reader->stretches[i].bytes, job);
        reader->stretches[i].descriptor = -1;
    }
}

void mf_page_reader_close(mf_page_reader *reader)
{
    for (size_t i = 0; i < MF_READ_AHEAD_FILES; i++) {
        mf_buffer_free(&reader->stretches[i].bytes);
        if (reader->stretches[i].descriptor >= 0)
            close(reader->stretches[i].descriptor);
    }
}

/* Files that take turns in one stretch would only push each other's read-ahead out. */
static void refill(struct mf_stretch *stretch, const char *path, const mf_bookmark *bookmark)
{
    enum {
        AHEAD = 16 * 1024
    };
    const bool is_open = stretch->descriptor >= 0 && stretch->file == bookmark->file;
    if (!is_open && stretch->descriptor >= 0)
        close(stretch->descriptor);
    if (!is_open)
        stretch->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    stretch->file = bookmark->file;
    stretch->offset = bookmark->offset;
    stretch->bytes.sink.size = 0;
    struct stat status;
    if (stretch->descriptor >= 0 && fstat(stretch->descriptor, &status) == 0 &&
        (uint64_t)status.st_size >= bookmark->offset)
        mf_descriptor_pour(stretch->descriptor, path, bookmark->offset,
                           mf_min((uint64_t)bookmark->size + (is_open ? AHEAD : 0),
                                  (uint64_t)status.st_size - bookmark->offset),
                           &stretch->bytes.sink);
}

static struct mf_stretch *stretch_for(mf_page_reader *reader, const mf_bookmark *bookmark)
{
    return &reader->stretches[bookmark->file % MF_READ_AHEAD_FILES];
}

static mf_bytes bytes_at(mf_page_reader *reader, const mf_bookmark *bookmark)
{
    struct mf_stretch *stretch = stretch_for(reader, bookmark);
    if (stretch->file != bookmark->file || bookmark->offset < stretch->offset ||
        bookmark->offset + bookmark->size > stretch->offset + stretch->bytes.sink.size)
        refill(stretch, reader->journal->files.items[bookmark->file].path, bookmark);
    mf_cursor in = mf_cursor_over(mf_buffer_bytes(&stretch->bytes));
    mf_take(&in, (size_t)(bookmark->offset - stretch->offset));
    return mf_take(&in, bookmark->size);
}

bool mf_page_read(mf_page_reader *reader, const mf_bookmark *bookmark, mf_page *page)
{
    return mf_page_parse(bytes_at(reader, bookmark), page);
}

/* A large archive's page is not held, since each thread that compiles a report would have a copy.
 */
bool mf_page_pour(mf_page_reader *reader, const mf_bookmark *bookmark, mf_section section,
                  mf_sink *sink)
{
    enum {
        LARGEST_HELD = 1024 * 1024
    };
    if (bookmark->size <= LARGEST_HELD) {
        mf_source held = mf_source_view(bytes_at(reader, bookmark));
        return mf_page_copy_section(&held, section, sink);
    }
    const char *path = reader->journal->files.items[bookmark->file].path;
    struct mf_stretch *stretch = stretch_for(reader, bookmark);
    refill(stretch, path, &(mf_bookmark){.offset = bookmark->offset, .file = bookmark->file});
    mf_source *file = mf_descriptor_source(sink->job, stretch->descriptor, path,
                                           bookmark->offset + bookmark->size);
    mf_source *page = mf_source_window(sink->job, file, bookmark->offset, bookmark->size);
    return page && mf_page_copy_section(page, section, sink);
}

static void index_last_file(mf_job *job, mf_journal *journal)
{
    mf_journal_file *last = &journal->files.items[journal->files.count - 1];
    const char *path = last->path;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (file < 0 || !mf_close_later(job, file) || fstat(file, &status) != 0) {
        mf_fail_errno(job, path, "read");
        return;
    }
    last->written = mf_stat_modified(&status);
    mf_stream stream;
    mf_buffer room;
    mf_stream_open(&stream, job, mf_descriptor_source(job, file, path, (uint64_t)status.st_size),
                   0);
    mf_sink *bytes = mf_buffer_open(&room, job);
    mf_page page;
    for (uint8_t size[4]; mf_stream_read(&stream, size, sizeof size);) {
        mf_bookmark bookmark = {.offset = mf_stream_offset(&stream) - sizeof size,
                                .size = mf_le(size, 4),
                                .file = (uint32_t)journal->files.count - 1};
        if (bookmark.size < sizeof size ||
            bookmark.offset + bookmark.size > (uint64_t)status.st_size)
            break;
        bytes->size = 0;
        mf_sink_write(bytes, size, sizeof size);
        mf_sink_fill(bytes, 0, bookmark.size - sizeof size);
        if (bytes->closed ||
            !mf_stream_read(&stream, room.data + sizeof size, bookmark.size - sizeof size) ||
            !mf_page_parse(mf_buffer_bytes(&room), &page))
            break;
        bookmark.key = mf_mark_of_bytes(page.sections[MF_SOURCE_PATH], page.fingerprint);
        mf_sink_write(&journal->index.sink, &bookmark, sizeof bookmark);
    }
    mf_buffer_free(&room);
}

static int by_key(const void *a, const void *b)
{
    const uint64_t first = ((const mf_bookmark *)a)->key;
    const uint64_t second = ((const mf_bookmark *)b)->key;
    return (first > second) - (first < second);
}

/* What the names of this run's files start with. A shard's say which share it has. */
static const char *own_prefix(mf_job *job)
{
    const mf_options *options = job->options;
    return options->shards ? mf_print(job, MF_MERGED_JOURNAL "-of%" PRIu32 "-%" PRIu32 "-",
                                      options->shards, options->shard)
                           : MF_MERGED_JOURNAL "-";
}

static bool is_of_other_share(mf_job *job, const char *name)
{
    const uint32_t shards = job->options->shards;
    return shards &&
           mf_starts_with(name, mf_print(job, MF_MERGED_JOURNAL "-of%" PRIu32 "-", shards)) &&
           !mf_starts_with(name, own_prefix(job));
}

void mf_journal_open(mf_job *job, mf_journal *journal, const char *folder)
{
    mf_listing listing = {0};
    *journal = (mf_journal){.folder = folder};
    mf_buffer_open(&journal->index, job);
    if (folder)
        mf_list_folder(job, folder, &listing);
    for (size_t i = 0; i < listing.all.count && !mf_stopped(job); i++) {
        const char *path = mf_join(job, folder, listing.all.items[i].name);
        if (!mf_starts_with(listing.all.items[i].name, MF_MERGED_JOURNAL) ||
            listing.all.items[i].type != S_IFREG ||
            is_of_other_share(job, listing.all.items[i].name))
            continue;
        journal->is_unmerged |= !mf_same(listing.all.items[i].name, MF_MERGED_JOURNAL);
        mf_job scratch;
        mf_job_branch(&scratch, job);
        if (MF_PUSH(job, &journal->files, ((mf_journal_file){.path = path})))
            index_last_file(&scratch, journal);
        mf_job_report_stop(job, &scratch);
        mf_job_free(&scratch);
    }
    size_t count = 0;
    mf_bookmark *all = mf_bookmarks(&journal->index, &count);
    mf_sort(all, count, sizeof *all, by_key);
}

void mf_journal_close(mf_journal *journal)
{
    mf_buffer_free(&journal->index);
}

int mf_journal_add_file(mf_job *job, mf_journal *journal)
{
    const char *pattern =
        mf_join(job, journal->folder, mf_concat(job, own_prefix(job), "XXXXXX", ""));
    char *path = mf_alloc(job, strlen(pattern) + 1);
    if (!path || mf_stopped(job))
        return -1;
    const int file = mkstemp(memcpy(path, pattern, strlen(pattern) + 1));
    if (file < 0)
        mf_fail_errno(job, journal->folder, "write in the folder");
    return file >= 0 && mf_close_later(job, file) &&
                   MF_PUSH(job, &journal->files, ((mf_journal_file){.path = path}))
               ? file
               : -1;
}

const mf_bookmark *mf_journal_find(const mf_journal *journal, const char *source,
                                   uint64_t fingerprint)
{
    size_t count = 0;
    const mf_bookmark *all = mf_bookmarks(&journal->index, &count);
    const mf_bookmark wanted = {.key = mf_mark_of_bytes(mf_bytes_of(source), fingerprint)};
    const mf_bookmark *found = count ? bsearch(&wanted, all, count, sizeof *all, by_key) : NULL;
    if (!found || (found > all && found[-1].key == wanted.key) ||
        (found + 1 < all + count && found[1].key == wanted.key))
        return NULL;
    return found;
}
