/* The journal says what has been done, so that a later run need not do it again. It has a page for
 * each source file, with that file's part of every report already written out. Each thread appends
 * to a file of its own; a finished run merges them into one, which is sorted.
 *
 * It is only a cache. A page that is torn, or from another version, is simply done again. */
#ifndef MF_JOURNAL_H
#define MF_JOURNAL_H

#include "core/io/file.h"

typedef enum mf_outcome {
    MF_CONVERTED,
    MF_COPIED,
    MF_COMPANION,
    MF_FOUND_DAMAGED,
    MF_FAILED,
    MF_SKIPPED,
    MF_EMPTY_FOLDER, /* it has no line in the reports */
    MF_OUTCOME_COUNT
} mf_outcome;

extern const char *const mf_outcome_names[MF_OUTCOME_COUNT];

typedef enum mf_section {
    MF_SOURCE_PATH,
    MF_CLAIMS, /* for a family's first file; for an empty folder, its mirror */
    MF_REPORT_LINE,
    MF_CSV_ROWS,
    MF_PAGE_DATA,
    MF_MANIFEST_LINES,
    MF_SECTION_COUNT
} mf_section;

typedef struct mf_page {
    uint64_t fingerprint; /* of the family's files and of the options */
    mf_outcome outcome;
    uint64_t entries, losses, output_count, output_bytes;
    mf_bytes sections[MF_SECTION_COUNT];
    mf_bytes whole; /* when it has been read */
} mf_page;

/* Where a page is. */
typedef struct mf_bookmark {
    union {
        uint64_t key;       /* in the index of earlier runs */
        const char *source; /* among the pages of this run */
    };
    uint64_t offset;
    uint32_t size;
    uint32_t file;
} mf_bookmark;

typedef struct mf_journal {
    const char *folder;
    MF_LIST(int) files; /* those of earlier runs, then this one's */
    mf_strings paths;
    mf_buffer index; /* bookmarks for the earlier runs' pages, by key */
} mf_journal;

#define MF_MERGED_JOURNAL "journal"

/* Reads what earlier runs left in the folder. */
void mf_journal_open(mf_job *job, mf_journal *journal, const char *folder);
void mf_journal_close(mf_journal *journal);

/* Adds a file for this run's pages, and gives its number; UINT32_MAX on failure. */
uint32_t mf_journal_add_file(mf_job *job, mf_journal *journal);

static inline mf_bookmark *mf_bookmarks(const mf_buffer *buffer, size_t *count)
{
    *count = (size_t)buffer->sink.size / sizeof(mf_bookmark);
    return (mf_bookmark *)(void *)buffer->data;
}

/* NULL unless there is exactly one such page. */
const mf_bookmark *mf_journal_find(const mf_journal *journal, const char *source,
                                   uint64_t fingerprint);

/* Pages are mostly read in about the order that they were written, so it reads ahead. */
enum {
    MF_READ_AHEAD_FILES = 8
};

typedef struct mf_page_reader {
    const mf_journal *journal;
    struct mf_stretch {
        mf_buffer bytes;
        uint64_t offset;
        uint32_t file;
    } stretches[MF_READ_AHEAD_FILES];
} mf_page_reader;

void mf_page_reader_open(mf_page_reader *reader, mf_job *job, const mf_journal *journal);
void mf_page_reader_close(mf_page_reader *reader);

/* The page's bytes last until the next read. */
bool mf_page_read(mf_page_reader *reader, const mf_bookmark *bookmark, mf_page *page);
void mf_page_write(const mf_page *page, mf_sink *sink);

/* Takes the path of the next of a page's manifest lines, relative to the payload. NULL at the end.
 */
const char *mf_take_output(mf_job *job, mf_cursor *lines);

#endif
