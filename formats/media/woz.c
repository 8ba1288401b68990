/* WOZ and MOOF: the bits of each track, or the times between its reversals of flux. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/io/digest.h"
#include "core/io/spool.h"
#include "formats/builtin.h"
#include "formats/media/gcr.h"

enum header {
    MAGIC_SIZE = 4,
    CRC_AT = 8,
    HEADER_SIZE = 12,
    CHUNK_HEADER_SIZE = 8,
    MOST_CHUNKS = 64
};

enum info {
    KIND_AT = 1,
    LOCKED_AT = 2,
    MOOF_BIT_TIME_AT = 4,
    WOZ_BIT_TIME_AT = 39,
    INFO_SIZE = 60,

    WOZ_525 = 1,
    WOZ_35 = 2,
    MOOF_400K = 1,
    MOOF_800K = 2,
    BIT_TIME_525 = 32, /* in eighths of a microsecond */
    BIT_TIME_35 = 16
};

enum tracks {
    PLACES = 160,
    NO_TRACK = 0xFF,
    ENTRY_SIZE = 8,
    WOZ1_TRACK_SIZE = 6656,
    WOZ1_BITS_SIZE = 6646,
    WOZ1_COUNT_AT = 6648,
    LONGER_TIME = 255,         /* it adds to the next */
    LONGEST_TRACK = 128 * 1024 /* twice the flux of any real one */
};

typedef struct woz {
    mf_tracks tracks;
    mf_job *job;
    mf_source *file;
    bool is_woz1;
    uint32_t bit_time;
    uint8_t info[INFO_SIZE], bit_map[PLACES], flux_map[PLACES];
    uint64_t tracks_at; /* or 0 */
    uint8_t stored[LONGEST_TRACK];
    uint8_t nibbles[2 * LONGEST_TRACK];
} woz;

/* The drive's shift register. Zeros count for nothing until a one has come. */
typedef struct latch {
    uint32_t held;
    uint8_t *out;
} latch;

/* Up to eight bits, which complete one nibble at most. */
static inline void shift_in(latch *self, uint32_t bits, uint32_t count)
{
    self->held = self->held << count | bits;
    if (self->held < 0x80)
        return;
    const uint32_t spare = 24 - (uint32_t)__builtin_clz(self->held);
    *self->out++ = (uint8_t)(self->held >> spare);
    self->held &= (1U << spare) - 1;
}

static latch read_bits(latch drive, const uint8_t *bytes, size_t count)
{
    const uint32_t odd = count % 8;
    for (size_t i = 0; i < count / 8; i++)
        shift_in(&drive, bytes[i], 8);
    if (odd)
        shift_in(&drive, (uint32_t)bytes[count / 8] >> (8 - odd), odd);
    return drive;
}

static latch read_flux(latch drive, mf_bytes times, uint32_t bit_time)
{
    uint32_t time = 0;
    for (size_t i = 0; i < times.size; i++) {
        time += times.data[i];
        if (times.data[i] == LONGER_TIME)
            continue;
        const uint32_t cells = (time + bit_time / 2) / bit_time;
        shift_in(&drive, 1, cells ? (uint32_t)mf_min(cells, 8) : 1);
        time = 0;
    }
    return drive;
}

static uint32_t number_at(const woz *self, uint64_t offset, size_t width)
{
    uint8_t bytes[4] = {0};
    mf_source_peek(self->job, self->file, offset, bytes, width);
    return mf_le(bytes, width);
}

/* Where a track is stored, and its length: in bits, or for flux in bytes. */
static mf_extent find_track(const woz *self, uint64_t index)
{
    if (self->is_woz1) {
        const uint64_t at = self->tracks_at + index * WOZ1_TRACK_SIZE;
        return (mf_extent){
            at, mf_min(number_at(self, at + WOZ1_COUNT_AT, 2), (uint64_t)8 * WOZ1_BITS_SIZE)};
    }
    const uint64_t entry = self->tracks_at + index * ENTRY_SIZE;
    return (mf_extent){(uint64_t)number_at(self, entry, 2) * MF_APPLE_BLOCK,
                       number_at(self, entry + 4, 4)};
}

static mf_bytes nibbles_at(mf_tracks *tracks, uint32_t place)
{
    woz *self = (woz *)tracks;
    const bool is_flux = self->flux_map[place] != NO_TRACK;
    const uint8_t index = is_flux ? self->flux_map[place] : self->bit_map[place];
    if (index >= PLACES)
        return (mf_bytes){0};
    const mf_extent track = find_track(self, index);
    const uint64_t wanted = is_flux ? track.size : (track.size + 7) / 8;
    const size_t size = mf_source_peek(self->job, self->file, track.offset, self->stored,
                                       (size_t)mf_min(wanted, LONGEST_TRACK));
    latch drive = {0, self->nibbles};
    for (uint32_t turn = 0; turn < 2; turn++)
        drive = is_flux ? read_flux(drive, (mf_bytes){self->stored, size}, self->bit_time)
                        : read_bits(drive, self->stored, (size_t)mf_min(track.size, 8 * size));
    return (mf_bytes){self->nibbles, (size_t)(drive.out - self->nibbles)};
}

static bool is_named(const uint8_t *id, const char *name)
{
    return memcmp(id, name, MAGIC_SIZE) == 0;
}

static void read_chunk(woz *self, const uint8_t *id, mf_extent chunk, mf_disk *disk)
{
    mf_job *job = self->job;
    if (is_named(id, "INFO"))
        mf_source_peek(job, self->file, chunk.offset, self->info,
                       (size_t)mf_min(chunk.size, INFO_SIZE));
    else if (is_named(id, "TMAP") || is_named(id, "FLUX"))
        mf_source_peek(job, self->file, chunk.offset,
                       is_named(id, "TMAP") ? self->bit_map : self->flux_map,
                       (size_t)mf_min(chunk.size, PLACES));
    else if (is_named(id, "TRKS"))
        self->tracks_at = chunk.offset;
    else if (is_named(id, "META") && chunk.size && chunk.offset + chunk.size <= self->file->size)
        mf_keep_range(job, &disk->facts, "meta", true, self->file, chunk.offset, chunk.size);
}

/* Gives the offset after the last. Padding may follow it, and has no name in capitals. */
static uint64_t read_chunks(woz *self, mf_disk *disk)
{
    uint64_t at = HEADER_SIZE;
    uint8_t header[CHUNK_HEADER_SIZE];
    for (size_t i = 0; i < MOST_CHUNKS; i++) {
        if (mf_source_peek(self->job, self->file, at, header, sizeof header) < sizeof header ||
            header[0] < 'A' || header[0] > 'Z')
            break;
        const mf_extent chunk = {at + sizeof header, mf_le(header + MAGIC_SIZE, 4)};
        mf_source_has(self->job, self->file, chunk.offset, chunk.size, "a chunk");
        read_chunk(self, header, chunk, disk);
        at = chunk.offset + chunk.size;
    }
    return at;
}

static void check_crc(const woz *self, uint64_t end)
{
    const uint32_t stated = number_at(self, CRC_AT, 4);
    if (!stated || end > self->file->size)
        return;
    mf_window chunks = mf_window_on(self->file, HEADER_SIZE, end - HEADER_SIZE);
    mf_window rest = mf_window_on(self->file, end, UINT64_MAX);
    const uint32_t found = mf_source_checksum(self->job, &chunks.source, mf_crc32, 0);
    if (found != stated && mf_source_checksum(self->job, &rest.source, mf_crc32, found) != stated)
        mf_warn(self->job, "wrong-checksum", "the image's CRC is %08" PRIX32 ", not %08" PRIX32,
                found, stated);
}

static void decode(woz *self, mf_disk *disk)
{
    mf_job *job = self->job;
    uint8_t magic[MAGIC_SIZE] = {0};
    mf_source_peek(job, self->file, 0, magic, sizeof magic);
    self->is_woz1 = is_named(magic, "WOZ1");
    memset(self->bit_map, NO_TRACK, PLACES);
    memset(self->flux_map, NO_TRACK, PLACES);
    const uint64_t end = read_chunks(self, disk);
    check_crc(self, end);
    if (!self->tracks_at) {
        mf_fail(job, MF_DAMAGED, "there is no chunk of tracks before offset %" PRIu64, end);
        return;
    }
    const bool is_moof = is_named(magic, "MOOF");
    const bool is_525 = !is_moof && self->info[KIND_AT] == WOZ_525;
    self->bit_time = self->info[is_moof ? MOOF_BIT_TIME_AT : WOZ_BIT_TIME_AT];
    if (!self->bit_time)
        self->bit_time = is_525 ? BIT_TIME_525 : BIT_TIME_35;
    if (self->info[LOCKED_AT])
        mf_keep_lock(job, disk);
    (is_525 ? mf_decode_gcr525 : mf_decode_gcr35)(job, &self->tracks, disk);
}

static void open_woz(mf_job *job, mf_source *file, mf_disk *disk)
{
    mf_source *spooled = mf_source_spooled(job, file);
    woz *self = spooled ? calloc(1, sizeof *self) : NULL;
    if (!self) {
        mf_fail_memory(job);
        return;
    }
    self->tracks.nibbles_at = nibbles_at;
    self->job = job;
    self->file = spooled;
    decode(self, disk);
    free(self);
}

/* The kind of disk that a file with this signature states, or 0. */
static uint8_t kind_in(const mf_sample *sample, const char *magic)
{
    const size_t at = HEADER_SIZE + CHUNK_HEADER_SIZE + KIND_AT;
    return sample->head_size > at && is_named(sample->head, magic) &&
                   is_named(sample->head + MAGIC_SIZE, "\xFF\n\r\n")
               ? sample->head[at]
               : 0;
}

static mf_evidence probe_woz(const mf_sample *sample)
{
    const uint32_t kind = kind_in(sample, "WOZ1") | kind_in(sample, "WOZ2");
    return kind == WOZ_525 || kind == WOZ_35 ? MF_IS : MF_IS_NOT;
}

static mf_evidence probe_moof(const mf_sample *sample)
{
    const uint32_t kind = kind_in(sample, "MOOF");
    return kind == MOOF_400K || kind == MOOF_800K ? MF_IS : MF_IS_NOT;
}

const mf_medium mf_medium_woz = {
    .id = "woz",
    .title = "a WOZ disk image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "woz",
    .probe = probe_woz,
    .open = open_woz,
};

const mf_medium mf_medium_moof = {
    .id = "moof",
    .title = "a MOOF disk image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "moof",
    .probe = probe_moof,
    .open = open_woz,
};
