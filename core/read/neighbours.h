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

/* The same from a path. If the file describes its whole folder, `folder` gets the entries of that.
 */
const mf_node *mf_read_with_companions(mf_job *job, const char *path, const mf_layer *layer,
                                       mf_listing *neighbours, mf_records *folder);

/* NULL if there is none. It is in the memory of `scratch`. */
const mf_sidecar *mf_sidecar_beside(mf_job *job, mf_job *scratch, const char *path,
                                    mf_listing *neighbours);

#endif
