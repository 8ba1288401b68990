/* A sink that keeps the bytes written to it, but only references to the sources copied to it.
 * It lets a container be laid out, and read back, without touching the forks. */
#ifndef MF_JOINER_H
#define MF_JOINER_H

#include "core/io/source.h"

typedef struct mf_joiner {
    mf_sink sink;
    mf_buffer loose; /* bytes since the last piece */
    mf_buffer pieces;
} mf_joiner;

mf_sink *mf_joiner_open(mf_joiner *joiner, mf_job *job);

/* Ends the joiner, and gives all that went into it as one source. */
mf_source *mf_joiner_close(mf_joiner *joiner);

#endif
