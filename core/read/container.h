/* Reading one container, and containers within containers. */
#ifndef MF_CONTAINER_H
#define MF_CONTAINER_H

#include "core/read/span.h"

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
mf_layer *mf_open_member(mf_job *job, const mf_record *member, mf_span *span, mf_choice format,
                         mf_records *records);

/* Some entries, among which a container that is one of them may have its other parts. */
typedef struct mf_siblings {
    const mf_records *all;
    const mf_format *format; /* that `alike` were last sought for */
    mf_records alike;
} mf_siblings;

mf_span mf_span_among(mf_job *job, mf_siblings *siblings, const mf_record *member,
                      const mf_format *format);

/* Puts a member's entries where the member was, inside a folder of its name if it is an archive. */
void mf_place_members(mf_job *job, const mf_record *member, bool in_folder,
                      const mf_records *records);

/* Replaces each entry that is a container by its entries, to the limit of depth. An application
 * among other entries stays as it is. */
void mf_unwrap(mf_job *job, mf_records *records);

/* An entry that is a container, and stays an entry. */
typedef struct mf_kept {
    const mf_record *entry;
    const mf_format *format;
} mf_kept;

typedef MF_LIST(mf_kept) mf_kept_list;

/* Like mf_unwrap, but such applications and formats that are kept whole are only listed. */
void mf_unwrap_or_keep(mf_job *job, mf_records *records, mf_kept_list *kept);

/* Lists every entry that is a container. */
void mf_keep_containers(mf_job *job, const mf_records *records, mf_kept_list *kept);

/* Says which entries are containers themselves. */
void mf_mention_containers(mf_job *job, const mf_records *records);

#endif
