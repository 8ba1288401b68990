/* Run-length coding with the marker $90, as sinks that pass their result on. */
#ifndef MF_RUNS_H
#define MF_RUNS_H

#include "core/io/sink.h"

typedef struct mf_runs {
    mf_sink sink;
    mf_sink *next;
    uint8_t last;
    bool follows_marker; /* in unpacking */
    uint32_t count;      /* of `last` that packing has not passed on */
} mf_runs;

mf_runs mf_unpacking_runs(mf_sink *next);
mf_runs mf_packing_runs(mf_sink *next);
void mf_finish_packing(mf_runs *runs);

#endif
