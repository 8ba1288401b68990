/* Sinks take bytes. Once one refuses it stays closed, so writers need not check every write. */
#ifndef MF_SINK_H
#define MF_SINK_H

#include <stdalign.h>

#include "core/base/job.h"

typedef struct mf_sink_type {
    /* False closes the sink. A sink that has merely had enough reports no error. */
    bool (*write)(mf_sink *sink, const uint8_t *bytes, size_t size);

    /* The rest are optional. */
    bool (*hold)(mf_sink *sink, mf_source *source); /* keeps a reference, not the bytes */
    uint64_t (*take_file)(mf_sink *sink, int file, uint64_t offset, uint64_t size);
    bool (*rewrite)(mf_sink *sink, uint64_t offset, const uint8_t *bytes, size_t size);
    mf_source *(*contents)(mf_sink *sink); /* what has been written; goes with `rewrite` */
} mf_sink_type;

/* The first member of each kind of sink. */
struct mf_sink {
    const mf_sink_type *type;
    mf_job *job;
    uint64_t size; /* bytes so far */
    bool closed;
};

void mf_sink_bytes(mf_sink *sink, mf_bytes bytes);

static inline void mf_sink_text(mf_sink *sink, const char *text)
{
    mf_sink_write(sink, text, strlen(text));
}

void mf_sink_print(mf_sink *sink, const char *format, ...) MF_PRINTF(2, 3);
void mf_sink_byte(mf_sink *sink, uint8_t byte);
void mf_sink_le(mf_sink *sink, size_t width, uint64_t value);
void mf_sink_be(mf_sink *sink, size_t width, uint64_t value);
void mf_sink_fill(mf_sink *sink, uint8_t byte, uint64_t count);

/* Replaces bytes already written. Only writers flagged MF_REWRITES get a sink that can. */
void mf_sink_rewrite(mf_sink *sink, uint64_t offset, const void *bytes, size_t size);

/* A sink that only counts. */
mf_sink mf_null_sink(mf_job *job);

typedef struct mf_callback_sink {
    mf_sink sink;
    mf_write_fn *write;
    void *user;
} mf_callback_sink;

/* With NULL for `write`, the bytes go nowhere. */
mf_callback_sink mf_sink_to_callback(mf_job *job, mf_write_fn *write, void *user);

/* A sink in memory. Small contents need no allocation; it must not be moved. */
typedef struct mf_buffer {
    mf_sink sink;
    uint8_t *data;
    size_t capacity;
    alignas(uint64_t) uint8_t local[512];
} mf_buffer;

mf_sink *mf_buffer_open(mf_buffer *buffer, mf_job *job);
/* The same for a writer that goes back. Its `contents` are valid until it next grows. */
mf_sink *mf_buffer_open_rewritable(mf_buffer *buffer, mf_job *job);
mf_bytes mf_buffer_bytes(const mf_buffer *buffer);
const char *mf_buffer_text(mf_buffer *buffer); /* valid until the next write */
void mf_buffer_free(mf_buffer *buffer);

/* These move the contents to the job's memory and free the buffer. */
void *mf_buffer_hand_over(mf_buffer *buffer); /* NULL on failure */
mf_bytes mf_buffer_keep(mf_buffer *buffer);
const char *mf_buffer_keep_text(mf_buffer *buffer);

#endif
