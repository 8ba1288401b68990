/* A sink that keeps content of any size for reading again: in memory while the job holds little,
 * and in a temporary file after that. A job has one spool open at a time. */
#ifndef MF_SPOOL_H
#define MF_SPOOL_H

#include "core/io/file.h"

typedef struct mf_spool {
    mf_sink sink;
    mf_buffer memory;
    bool has_overflowed;
    bool is_counted; /* set it for a decoder's output, to hold that against the limit on size */
    mf_file_sink disk;
} mf_spool;

mf_sink *mf_spool_open(mf_spool *spool, mf_job *job);
mf_source *mf_spool_close(mf_spool *spool);

/* The same bytes with cheap access to any offset. Of a damaged stream, as many as can be read. */
mf_source *mf_source_spooled(mf_job *job, mf_source *source);

#endif
