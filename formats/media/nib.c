/* Images of a 5.25 inch disk as the nibbles that its drive would read. */
#include "core/io/spool.h"
#include "formats/builtin.h"
#include "formats/media/gcr.h"

enum {
    TRACK_SIZE = 6656,
    SHORT_TRACK_SIZE = 6384, /* of .nb2 */
    MOST_TRACKS = 40,
    HIGH_BIT = 0x80
};

typedef struct nibble_image {
    mf_tracks tracks;
    mf_job *job;
    mf_source *file;
    size_t track_size;
    uint8_t nibbles[2 * TRACK_SIZE];
} nibble_image;

static bool is_made_of(uint64_t size, uint64_t track_size)
{
    return size % track_size == 0 && size / track_size >= MF_APPLE_TRACKS &&
           size / track_size <= MOST_TRACKS;
}

static mf_bytes nibbles_at(mf_tracks *tracks, uint32_t place)
{
    nibble_image *self = (nibble_image *)tracks;
    if (place % MF_QUARTERS)
        return (mf_bytes){0};
    const size_t size =
        mf_source_peek(self->job, self->file, place / MF_QUARTERS * self->track_size, self->nibbles,
                       self->track_size);
    memcpy(self->nibbles + size, self->nibbles, size);
    return (mf_bytes){self->nibbles, size == self->track_size ? 2 * size : size};
}

void mf_open_nibbles(mf_job *job, mf_source *file, mf_disk *disk)
{
    const bool is_short = is_made_of(file->size, SHORT_TRACK_SIZE) ||
                          (file->size % TRACK_SIZE && mf_lists_extension("nb2", disk->name));
    nibble_image self = {{nibbles_at},
                         job,
                         mf_source_spooled(job, file),
                         is_short ? SHORT_TRACK_SIZE : TRACK_SIZE,
                         {0}};
    mf_decode_gcr525(job, &self.tracks, disk);
}

/* A drive gives no byte without its high bit, though tools pad tracks with a few. */
static mf_evidence probe(const mf_sample *sample)
{
    if (!is_made_of(sample->size, TRACK_SIZE) && !is_made_of(sample->size, SHORT_TRACK_SIZE) &&
        !mf_medium_is_named(&mf_medium_nib, sample->name))
        return MF_IS_NOT;
    size_t nibbles = 0;
    for (size_t i = 0; i < sample->head_size; i++)
        nibbles += sample->head[i] >= HIGH_BIT;
    mf_cursor head = mf_cursor_over((mf_bytes){sample->head, sample->head_size});
    return nibbles > sample->head_size - sample->head_size / 8 && mf_take_mark(&head) ? MF_IS
                                                                                      : MF_IS_NOT;
}

const mf_medium mf_medium_nib = {
    .id = "nib",
    .title = "a nibble image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "nib nb2",
    .probe = probe,
    .open = mf_open_nibbles,
};
