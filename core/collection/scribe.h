/* What is at hand while a source file's page of the journal is written. */
#ifndef MF_SCRIBE_H
#define MF_SCRIBE_H

#include "core/collection/batch.h"

typedef struct mf_scribe {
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
} mf_scribe;

/* The item's own parcel, and then those that were opened beside it. NULL after the last. */
static inline const mf_parcel *mf_parcel_at(const mf_item *item, size_t index)
{
    return index == 0                    ? &item->own
           : index <= item->opened.count ? item->opened.items[index - 1]
                                         : NULL;
}

static inline const char *mf_parcel_path(mf_job *job, const mf_parcel *parcel, size_t index)
{
    return mf_join(job, parcel->within, mf_path_text(job, parcel->entries.items[index]->path));
}

/* The elements of the two arrays, for a member that speaks for its item. */
void mf_write_notes(mf_scribe *self);
void mf_write_losses(mf_scribe *self, mf_page *page);

#endif
