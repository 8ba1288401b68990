/* Opening what the user names: a container, a folder, either half of a pair, or a plain file. */
#ifndef MF_INPUT_H
#define MF_INPUT_H

#include "core/read/folder.h"

/* Appends the entries of all the paths, unwrapped, chosen and edited as the options say.
 * Returns the first input's layer, which leads to the others'; or NULL. */
const mf_layer *mf_read_inputs(mf_job *job, const char *const *paths, size_t count,
                               mf_records *records);

/* The same for the first path alone, and those after it that are its other parts. `*used` counts
 * it and them, up to the first path that is none. The job must be a new one, since it may be
 * started again. */
const mf_layer *mf_read_next_input(mf_job *job, const char *const *paths, size_t count,
                                   size_t *used, mf_records *records);

/* The same for bytes that are no host file. They must not be a stream. `sidecar` may be NULL. */
const mf_layer *mf_read_source(mf_job *job, const char *name, mf_source *bytes, mf_source *sidecar,
                               mf_records *records);

static inline const mf_layer *mf_read_buffer(mf_job *job, const char *name, mf_bytes bytes,
                                             mf_records *records)
{
    mf_source *source = bytes.data ? mf_source_of_bytes(job, bytes) : mf_source_empty(job);
    return mf_read_source(job, name, source, NULL, records);
}

/* Applies --only and --set. The entries of a disk that files may be added to are not edited yet. */
void mf_choose_and_edit(mf_job *job, mf_records *records);

/* Edits those that had to wait, unless they have turned out to be resident. */
void mf_finish_editing(mf_job *job, const mf_layer *inputs, const mf_records *records);

#endif
