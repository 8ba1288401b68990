/* gzip streams, whose size is known only once they have been expanded. */
#ifndef MF_GZIP_H
#define MF_GZIP_H

#include "core/io/source.h"

enum {
    MF_GZIP_MAGIC_SIZE = 3
};

bool mf_is_gzip(mf_bytes head);

/* What gunzip would call the result. */
const char *mf_gunzipped_name(mf_job *job, const char *name);

/* For probes: expands as much of a stream's start as there is room for, and says how much. */
size_t mf_gunzip_head(mf_bytes head, uint8_t *room, size_t size);

/* Expands every member, against the limit on size. Damage is reported, and what came before it is
 * given. NULL if the job has stopped. */
mf_source *mf_gunzip(mf_job *job, mf_source *packed);

#endif
