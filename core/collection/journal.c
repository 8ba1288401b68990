#include "core/collection/journal.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/collection/manifest.h"
#include "core/collection/marks.h"
#include "core/io/digest.h"
#include "core/io/portable.h"
#include "core/io/stream.h"
#include "core/read/folder.h"

/* A page starts with its size and then the CRC-32 of the rest. */
enum {
    FRAME_SIZE = 8,
    NUMBERS_SIZE = 8 + 1 + 4 * 8 + 4 * MF_SECTION_COUNT
};

const char *const mf_outcome_names[MF_OUTCOME_COUNT] = {"converted", "copied", "companion",
                                                        "damaged",   "failed", "empty_folders"};

void mf_page_write(const mf_page *page, mf_sink *sink)
{
    const uint64_t counts[] = {page->entries, page->losses, page->output_count, page->output_bytes};
    uint8_t numbers[NUMBERS_SIZE];
    uint8_t *at = numbers + 8;
    mf_put_le(numbers, 8, page->fingerprint);
    *at++ = (uint8_t)page->outcome;
    for (size_t i = 0; i < MF_COUNT(counts); i++, at += 8)
        mf_put_le(at, 8, counts[i]);
    uint64_t size = FRAME_SIZE + NUMBERS_SIZE;
    for (size_t i = 0; i < MF_SECTION_COUNT; i++, at += 4) {
        mf_put_le(at, 4, page->sections[i].size);
        size += page->sections[i].size;
    }
    uint32_t sum = mf_crc32(0, numbers, sizeof numbers);
    for (size_t i = 0; i < MF_SECTION_COUNT; i++)
        sum = mf_crc32(sum, page->sections[i].data, page->sections[i].size);
    mf_sink_le(sink, 4, size);
    mf_sink_le(sink, 4, sum);
    mf_sink_write(sink, numbers, sizeof numbers);
    for (size_t i = 0; i < MF_SECTION_COUNT; i++)
        mf_sink_bytes(sink, page->sections[i]);
}

static bool parse_page(mf_bytes whole, mf_page *page)
{
    mf_cursor in = mf_cursor_over(whole);
    mf_take(&in, 4);
    const uint32_t sum = mf_take_le(&in, 4);
    const bool is_sound = sum == mf_crc32(0, in.at, in.left);
    *page = (mf_page){.whole = whole, .fingerprint = mf_take_le64(&in)};
    const uint32_t outcome = mf_take_le(&in, 1);
    page->outcome = (mf_outcome)(outcome % MF_OUTCOME_COUNT);
    uint64_t *const counts[] = {&page->entries, &page->losses, &page->output_count,
                                &page->output_bytes};
    for (size_t i = 0; i < MF_COUNT(counts); i++)
        *counts[i] = mf_take_le64(&in);
    mf_cursor sizes = mf_cursor_over(mf_take(&in, (size_t)4 * MF_SECTION_COUNT));
    for (size_t i = 0; i < MF_SECTION_COUNT; i++)
        page->sections[i] = mf_take(&in, mf_take_le(&sizes, 4));
    return is_sound && outcome < MF_OUTCOME_COUNT && !in.overrun && in.left == 0;
}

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

bool mf_page_read(mf_page_reader *reader, const mf_bookmark *bookmark, mf_page *page)
{
    struct mf_stretch *stretch = &reader->stretches[bookmark->file % MF_READ_AHEAD_FILES];
    if (stretch->file != bookmark->file || bookmark->offset < stretch->offset ||
        bookmark->offset + bookmark->size > stretch->offset + stretch->bytes.sink.size)
        refill(stretch, reader->journal->files.items[bookmark->file].path, bookmark);
    mf_cursor in = mf_cursor_over(mf_buffer_bytes(&stretch->bytes));
    mf_take(&in, (size_t)(bookmark->offset - stretch->offset));
    return parse_page(mf_take(&in, bookmark->size), page);
}

const char *mf_take_output(mf_job *job, mf_cursor *lines)
{
    const size_t before = MF_SHA256_TEXT + 1 + sizeof MF_PAYLOAD_FOLDER;
    const mf_bytes line = mf_take_until(lines, '\n');
    return line.size > before ? mf_copy_text(job, line.data + before, line.size - before) : NULL;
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
        if (bookmark.size < FRAME_SIZE ||
            bookmark.offset + bookmark.size > (uint64_t)status.st_size)
            break;
        bytes->size = 0;
        mf_sink_write(bytes, size, sizeof size);
        mf_sink_fill(bytes, 0, bookmark.size - sizeof size);
        if (bytes->closed ||
            !mf_stream_read(&stream, room.data + sizeof size, bookmark.size - sizeof size) ||
            !parse_page(mf_buffer_bytes(&room), &page))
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
            listing.all.items[i].type != S_IFREG)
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
    const char *pattern = mf_join(job, journal->folder, MF_MERGED_JOURNAL "-XXXXXX");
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
