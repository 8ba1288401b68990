/* A page of the journal: one source file's part of every report, already written out. */
#ifndef MF_PAGE_H
#define MF_PAGE_H

#include "core/io/spool.h"

typedef enum mf_outcome {
    MF_CONVERTED,
    MF_COPIED,
    MF_COMPANION,
    MF_FOUND_DAMAGED,
    MF_FAILED,       /* it is not in the output: it could not be read or written, or is a link */
    MF_EMPTY_FOLDER, /* it has no line in the reports */
    MF_OUTCOME_COUNT
} mf_outcome;

extern const char *const mf_outcome_names[MF_OUTCOME_COUNT];

typedef enum mf_section {
    MF_SOURCE_PATH,
    MF_CLAIMS, /* for a family's first file */
    MF_REPORT_LINE,
    MF_CSV_ROWS,
    MF_PAGE_DATA,
    MF_MANIFEST_LINES,
    MF_FOLDER_LINES, /* output folders that may be empty, each with a final slash */
    MF_SECTION_COUNT,
    MF_WHOLE_PAGE
} mf_section;

typedef struct mf_page {
    uint64_t fingerprint; /* of the family's files and of the options */
    mf_outcome outcome;
    uint64_t entries, losses, output_count, output_bytes;
    mf_bytes sections[MF_SECTION_COUNT]; /* when it has been read */
} mf_page;

/* The sections grow side by side, and for a large archive beyond what memory should hold. */
typedef struct mf_page_writer {
    mf_sink *sections[MF_SECTION_COUNT];
    mf_job jobs[MF_SECTION_COUNT];
    mf_spool spools[MF_SECTION_COUNT];
} mf_page_writer;

void mf_page_start(mf_page_writer *self, const mf_job *parent);

/* Writes the page with the writer's sections, unless `sink` is NULL, and frees those. */
void mf_page_finish(mf_page_writer *self, mf_job *job, const mf_page *page, mf_sink *sink);

/* These two are false if the page is not as it was written. */
bool mf_page_parse(mf_bytes whole, mf_page *page);
bool mf_page_copy_section(mf_source *page, mf_section section, mf_sink *sink);

/* Takes the next manifest line's path, relative to the payload. NULL at the end. */
const char *mf_take_output(mf_job *job, mf_cursor *lines);

#endif
