/* Reading one container, and containers within containers. */
#ifndef MF_CONTAINER_H
#define MF_CONTAINER_H

#include "core/registry/format.h"

/* Where the later volumes of a container are. */
typedef struct mf_span {
    const char *first;        /* its path, from which the others' can be guessed; or NULL */
    const char *const *paths; /* inputs that follow it on the command line */
    size_t path_count, paths_used;
    mf_sources ready; /* from the first on, when they have not been written yet */
} mf_span;

#define MF_VOLUME_NOTE "next-volume"

/* Volume `number` of the container being read, counting from 1. NULL if it is not to be found. */
mf_source *mf_span_volume(mf_job *job, uint32_t number);

/* The file that mf_volume would give, or NULL; but it may turn out to be no volume, so it is
 * neither reported nor taken from among the inputs. */
mf_source *mf_likely_volume(mf_job *job, uint32_t number);

/* The name that this library gives a volume. */
const char *mf_span_volume_name(mf_job *job, const char *first, uint32_t number);

/* Reads the container that `layer` describes, and notes in it the variant that was found.
 * `span` may be NULL. */
void mf_read_container(mf_job *job, mf_layer *layer, mf_span *span, mf_records *records);

/* Opens a disk that has no known file system, for the sake of its sectors. */
void mf_read_bare_disk(mf_job *job, mf_layer *layer, const struct mf_medium *medium);

/* Notes in the records' layout what the format's writer would otherwise do differently. */
void mf_note_habits(mf_job *job, mf_choice found, const mf_records *records);

/* Reads the container that is an entry's data; `location` is its host path, or NULL. False if that
 * went wrong, in whole or in part. */
bool mf_read_member(mf_job *job, const mf_record *member, const char *location, mf_choice format,
                    mf_records *records);

/* The same, but it gives the container's layer, which is NULL only if memory ran out. */
mf_layer *mf_open_member(mf_job *job, const mf_record *member, const char *location,
                         mf_choice format, mf_records *records);

/* Puts a member's entries where the member was, inside a folder of its name if it is an archive. */
void mf_place_members(mf_job *job, const mf_record *member, bool in_folder,
                      const mf_records *records);

/* Replaces each entry that is a container by its entries, to the limit of depth. */
void mf_unwrap(mf_job *job, mf_records *records);

/* An entry that is a container, and stays an entry. */
typedef struct mf_kept {
    const mf_record *entry;
    const mf_format *format;
} mf_kept;

typedef MF_LIST(mf_kept) mf_kept_list;

/* Like mf_unwrap, but those in a format that is kept whole are only listed. */
void mf_unwrap_or_keep(mf_job *job, mf_records *records, mf_kept_list *kept);

/* Lists every entry that is a container. */
void mf_keep_containers(mf_job *job, const mf_records *records, mf_kept_list *kept);

/* Says which entries are containers themselves. */
void mf_mention_containers(mf_job *job, const mf_records *records);

#endif
