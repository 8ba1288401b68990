/* What a disk says of itself, apart from its files. */
#ifndef MF_VOLUME_H
#define MF_VOLUME_H

#include "core/record/record.h"

enum {
    MF_MOST_VOLUMES = 512
};

typedef struct mf_volume {
    const char *format;    /* the id of its file system; NULL if only options describe it */
    const char *name;      /* or NULL */
    const char *directory; /* the top directory of its files, if several volumes have some */
    uint64_t size;         /* in bytes; 0 if it is not known */
    uint64_t free;
    /* Dates, a comment and MF_ACORN_BOOT; and details, such as boot code, which is an extra. */
    mf_record facts;
    const struct mf_volume *next; /* on the same disk */
} mf_volume;

/* A copy of all the volumes that needs none of their memory. NULL stays NULL. */
mf_volume *mf_volume_keep(mf_job *job, const mf_volume *volume);

/* Whether two would be listed alike, apart from their free space. Either may be NULL. */
bool mf_same_volume(const mf_volume *a, const mf_volume *b);

/* Sets "volume.name" or "volume.boot", as --set does. False if the field or value is not valid. */
bool mf_volume_set(mf_job *job, mf_volume *volume, const char *field, const char *value);

/* A disk that was opened inside something else has its volume kept with its first entry. */
static inline bool mf_opens_inner_volume(const mf_record *entry, const mf_layer *layer)
{
    return layer->outer && layer->volume && layer->first_entry == entry &&
           layer->volume != mf_origin_of(entry)->volume;
}

/* Gives `to` the comment and the details of `from` that it lacks. */
void mf_add_missing_facts(mf_job *job, mf_record *to, const mf_record *from);

#endif
