/* Sources give bytes, on demand and any number of times. They live in a job's memory.
 * NULL stands for an absent source: it has no bytes, and making a source from it gives NULL. */
#ifndef MF_SOURCE_H
#define MF_SOURCE_H

#include "core/io/sink.h"

enum {
    MF_SHA256_SIZE = 32,
    MF_SHA256_TEXT = 2 * MF_SHA256_SIZE + 1
};

/* Sends a range, which the caller has checked, to the sink. */
typedef void mf_pour_fn(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink);

/* The first member of each kind of source. */
struct mf_source {
    mf_pour_fn *pour;
    uint64_t size;
    const uint8_t *bytes; /* the whole content, when it is in memory */
    bool is_stream;       /* reaching an offset means decoding all that comes before it */
    bool is_one_piece;    /* of a stream: its start costs about as much as all of it */
    bool is_broken;       /* reading it has reported damage */
    bool wants_digest;    /* take it on the way, the next time the whole is copied */
    bool has_digest;
    uint8_t sha256[MF_SHA256_SIZE];
};

/* The bytes are not copied. */
mf_source *mf_source_of_bytes(mf_job *job, mf_bytes bytes);
mf_source mf_source_view(mf_bytes bytes);
mf_source *mf_source_empty(mf_job *job);

typedef struct mf_window {
    mf_source source;
    mf_source *parent;
    uint64_t start;
} mf_window;

/* A range of `parent`, cut to what exists. */
mf_window mf_window_on(mf_source *parent, uint64_t offset, uint64_t size);
mf_source *mf_source_window(mf_job *job, mf_source *parent, uint64_t offset, uint64_t size);

/* Content that is made as it is poured. Its size is known only after that. */
typedef void mf_make_fn(const void *subject, mf_sink *sink);
mf_source *mf_source_made_by(mf_job *job, mf_make_fn *make, const void *subject);

/* Sends a range, cut to what exists. */
void mf_source_pour(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink);

/* Reads as much of a range as can be read, without complaint, and says how much that was. */
size_t mf_source_peek(mf_job *job, mf_source *source, uint64_t offset, void *bytes, size_t size);

/* A range in the job's memory; absent if it cannot all be read, which is reported. */
mf_bytes mf_source_load(mf_job *job, mf_source *source, uint64_t offset, uint64_t size);

/* Whether a range exists. If not, reports that the file ends inside `what`. */
bool mf_source_has(mf_job *job, const mf_source *source, uint64_t offset, uint64_t size,
                   const char *what);

#endif
