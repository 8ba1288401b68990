/* What is at hand while a source file's page of the journal is written. */
#ifndef MF_REPORTER_H
#define MF_REPORTER_H

#include "core/collection/batch.h"

typedef struct mf_reporter {
    mf_job *job;
    const mf_place *place;
    const mf_member *member;
    const mf_item *item; /* NULL if the member is only a companion */
    const char *status, *format;
    const char *folder; /* the mirror, from the top of the output */
    mf_sink *const *sections;
    mf_sink *both; /* the report's line and the page's data */
    mf_buffer path;
    size_t notes;
} mf_reporter;

/* The item's own conversion, and then those that were opened beside it. NULL after the last. */
static inline const mf_conversion *mf_conversion_at(const mf_item *item, size_t index)
{
    return index == 0                    ? &item->own
           : index <= item->opened.count ? item->opened.items[index - 1]
                                         : NULL;
}

static inline const char *mf_conversion_path(mf_job *job, const mf_conversion *conversion,
                                             size_t index)
{
    return mf_join(job, conversion->within,
                   mf_path_text(job, conversion->entries.items[index]->path));
}

/* The elements of the two arrays, for a member that speaks for its item. */
void mf_write_notes(mf_reporter *self);
void mf_write_losses(mf_reporter *self, mf_page *page);

#endif
