/* One run of mf_normalize. */
#ifndef MF_RUN_H
#define MF_RUN_H

#include "core/collection/journal.h"
#include "core/collection/walk.h"

#define MF_RUN_LOG "normalize.log"
#define MF_REPORT_PAGE "report.html"

typedef struct mf_totals {
    uint64_t outcomes[MF_OUTCOME_COUNT];
    uint64_t entries, losses, unchanged, output_count, output_bytes;
} mf_totals;

typedef struct mf_run {
    mf_job *job;
    const char *source, *destination;
    const char *state; /* the folder of the journal and the workspaces; NULL in a dry run */
    int payload;       /* its descriptor, or -1 */
    uint64_t options;  /* a fingerprint of those that change the output */
    mf_journal journal;
    mf_buffer pages;         /* a bookmark for each page that is now current */
    const char *last_folder; /* in their paths */
    mf_totals totals;
} mf_run;

/* Whether the last run finished, and all that it did still stands. */
static inline bool mf_keeps_all_pages(const mf_run *run)
{
    size_t earlier = 0;
    mf_bookmarks(&run->journal.index, &earlier);
    return earlier == run->totals.unchanged && !run->journal.is_unmerged;
}

/* Does each family that is this run's share and is not done yet, on all threads. */
void mf_run_families(mf_run *run);

/* Takes out of the payload what earlier runs put there and this one would not have. */
void mf_run_sweep(mf_run *run);

/* Merges the pages into the reports. */
void mf_run_finish(mf_run *run);

/* The present time in UTC, or SOURCE_DATE_EPOCH if that is set. */
const char *mf_run_time(mf_job *job, bool date_only);

#endif
