/* The journal says what has been done, so that a later run need not do it again. It has a page for
 * each source file. Each thread appends to a file of its own; a finished run merges them into one,
 * which is sorted.
 *
 * It is only a cache. A page that is torn, or from another version, is simply done again. */
#ifndef MF_JOURNAL_H
#define MF_JOURNAL_H

#include "core/collection/page.h"

/* A source's path. Neighbours share the first half, as a million whole paths could fill memory. */
typedef struct mf_split_path {
    const char *folder; /* with its final slash, or empty */
    char leaf[];
} mf_split_path;

/* Where a page is. */
typedef struct mf_bookmark {
    union {
        uint64_t key;                /* in the index of earlier runs */
        const mf_split_path *source; /* among the pages of this run */
    };
    uint64_t offset;
    uint32_t size;
    uint32_t file;
} mf_bookmark;

/* There can be more of these than a process may have open. */
typedef struct mf_journal_file {
    const char *path;
    struct timespec written; /* last, by an earlier run */
} mf_journal_file;

typedef struct mf_journal {
    const char *folder;
    MF_LIST(mf_journal_file) files; /* those of earlier runs, then this one's */
    bool is_unmerged;               /* an earlier run was a shard, or did not finish */
    mf_buffer index;                /* bookmarks for the earlier runs' pages, by key */
} mf_journal;

#define MF_MERGED_JOURNAL "journal"
#define MF_JOURNAL_CHANGED "the journal changed during the run; run it again"

/* Reads what earlier runs left in the folder. A shard passes over the other shares. */
void mf_journal_open(mf_job *job, mf_journal *journal, const char *folder);
void mf_journal_close(mf_journal *journal);

/* Adds a file for this run's pages, and gives a descriptor that lasts as long as the job, or -1. */
int mf_journal_add_file(mf_job *job, mf_journal *journal);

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
        int descriptor;
    } stretches[MF_READ_AHEAD_FILES];
} mf_page_reader;

void mf_page_reader_open(mf_page_reader *reader, mf_job *job, const mf_journal *journal);
void mf_page_reader_close(mf_page_reader *reader);

/* The page's bytes last until the next read. */
bool mf_page_read(mf_page_reader *reader, const mf_bookmark *bookmark, mf_page *page);

/* Sends one section of a page. False if the page is not as it was written. */
bool mf_page_pour(mf_page_reader *reader, const mf_bookmark *bookmark, mf_section section,
                  mf_sink *sink);

#endif
