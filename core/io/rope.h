/* A sink that keeps the bytes written to it, but only references to the sources copied to it.
 * It lets a container be laid out, and read back, without touching the forks. */
#ifndef MF_ROPE_H
#define MF_ROPE_H

#include "core/io/source.h"

typedef struct mf_rope {
    mf_sink sink;
    mf_buffer loose; /* bytes since the last strand */
    mf_buffer strands;
} mf_rope;

mf_sink *mf_rope_open(mf_rope *rope, mf_job *job);

/* Ends the rope, and gives all that went into it as one source. */
mf_source *mf_rope_close(mf_rope *rope);

#endif
