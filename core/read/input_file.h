/* Deciding what one named file is read as: a container, half of a pair, or a plain file. */
#ifndef MF_INPUT_FILE_H
#define MF_INPUT_FILE_H

#include "core/read/container.h"
#include "core/read/folder.h"

typedef struct mf_input_file {
    const char *path; /* NULL for bytes that are no host file, and so have no neighbours */
    mf_layer *layer;  /* which has its name and its bytes */
    mf_span *span;    /* or NULL */
    mf_listing *neighbours;
    mf_source *sidecar; /* that comes with bytes that have no path, or NULL */
} mf_input_file;

void mf_read_input_file(mf_job *job, const mf_input_file *file, mf_records *records);

#endif
