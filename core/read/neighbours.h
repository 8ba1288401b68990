/* What lies beside a file that the user names: its companions and its sidecar. Inputs tend to share
 * a folder, so its listing, `neighbours`, is kept from one to the next. */
#ifndef MF_NEIGHBOURS_H
#define MF_NEIGHBOURS_H

#include "core/read/folder.h"
#include "core/sidecar/sidecar.h"

/* Reads a file with its companions from a listing that is sorted by family. Returns the node of
 * the entry that the file is a part of, or NULL. */
const mf_node *mf_read_family(mf_job *job, const mf_listing *listing, const char *name,
                              const mf_layer *layer);

/* What is known of one folder, for looking at many files in turn. A zeroed one knows nothing. */
typedef struct mf_neighbourhood {
    mf_job job; /* owns the rest; the user frees it */
    mf_listing listing;
    mf_tree whole; /* of a folder that one companion describes */
} mf_neighbourhood;

/* The same from a path, but what is wrong with the folder is not reported. `*name` is that of the
 * file's own node. */
const mf_node *mf_look_around(mf_job *job, mf_neighbourhood *known, const char *path,
                              const char **name);

/* The same for an input. If the file describes its whole folder, `folder` gets the entries of that.
 */
const mf_node *mf_read_with_companions(mf_job *job, const char *path, const mf_layer *layer,
                                       mf_listing *neighbours, mf_records *folder);

/* NULL if there is none. It is in the memory of `scratch`. */
const mf_sidecar *mf_sidecar_beside(mf_job *job, mf_job *scratch, const char *path,
                                    mf_listing *neighbours);

/* For a host file that is read as a container: warns of the metadata in its own attributes. */
void mf_warn_of_own_attributes(mf_job *job, const char *path, const mf_layer *layer);

#endif
