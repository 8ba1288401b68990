/* The sectors of 5.25 inch disks: 16 to a track since DOS 3.3, and 13 before it. */
#include <inttypes.h>

#include "formats/media/gcr.h"

enum {
    MOST_TRACKS = 40,
    TWOS = 86,   /* values that hold the low bits of a sector in the six-bit code */
    GROUPS = 51, /* of five bytes in the five-bit code */
    THREES = 3 * GROUPS + 1
};

typedef enum state {
    MISSING,
    UNWRITTEN, /* it has an address and no data */
    BAD,
    GOOD
} state;

/* What has been found of one of the two kinds of sector. */
typedef struct harvest {
    uint32_t sectors; /* on a track */
    mf_nibble_code code;
    uint8_t *bytes;
    uint8_t states[MOST_TRACKS][MF_APPLE_SECTORS]; /* in logical order */
    uint32_t good[MOST_TRACKS], all_good;
    uint8_t volume;
} harvest;

static void join_six_and_two(const uint8_t *values, uint8_t *sector)
{
    static const uint8_t swapped[] = {0, 2, 1, 3};
    for (size_t start = 0, shift = 0; start < MF_APPLE_SECTOR; start += TWOS, shift += 2)
        for (size_t i = 0; i < TWOS && start + i < MF_APPLE_SECTOR; i++)
            sector[start + i] =
                (uint8_t)(values[TWOS + start + i] << 2 | swapped[values[i] >> shift & 3]);
}

static void join_five_and_three(const uint8_t *values, uint8_t *sector)
{
    const uint8_t *high = values + THREES;
    for (size_t group = GROUPS; group-- > 0; sector += 5) {
        uint32_t fourth = 0;
        uint32_t fifth = 0;
        for (size_t i = 0; i < 3; i++) {
            const uint32_t low = values[THREES - 1 - i * GROUPS - group];
            sector[i] = (uint8_t)((uint32_t)high[i * GROUPS + group] << 3 | low >> 2);
            fourth = fourth << 1 | (low >> 1 & 1);
            fifth = fifth << 1 | (low & 1);
        }
        sector[3] = (uint8_t)((uint32_t)high[(size_t)3 * GROUPS + group] << 3 | fourth);
        sector[4] = (uint8_t)((uint32_t)high[(size_t)4 * GROUPS + group] << 3 | fifth);
    }
    *sector = (uint8_t)(high[MF_APPLE_SECTOR - 1] << 3 | (values[0] & 7));
}

static state read_data(const harvest *self, mf_cursor field, uint8_t *sector)
{
    const bool is_old = self->sectors == MF_APPLE_OLD_SECTORS;
    const size_t count = (is_old ? THREES : TWOS) + MF_APPLE_SECTOR + 1;
    uint8_t values[THREES + MF_APPLE_SECTOR + 1];
    if (field.overrun)
        return is_old ? UNWRITTEN : BAD;
    if (!mf_take_values(&field, &self->code, values, count))
        return BAD;
    uint8_t sum = 0;
    for (size_t i = 0; i < count; i++)
        values[i] = sum ^= values[i];
    if (sum)
        return BAD;
    (is_old ? join_five_and_three : join_six_and_two)(values, sector);
    return GOOD;
}

/* A byte of an address is its odd bits in one nibble, and its even bits in the next. */
static uint8_t take_address_byte(mf_cursor *nibbles)
{
    const uint32_t odd = mf_take_be(nibbles, 1);
    return (uint8_t)((odd << 1 | 1) & mf_take_be(nibbles, 1));
}

static void read_sector(harvest *self, uint32_t track, mf_cursor nibbles)
{
    const uint8_t volume = take_address_byte(&nibbles);
    const uint8_t stated_track = take_address_byte(&nibbles);
    const uint8_t sector = take_address_byte(&nibbles);
    if (take_address_byte(&nibbles) != (volume ^ stated_track ^ sector) || nibbles.overrun ||
        stated_track != track || sector >= self->sectors)
        return;
    const size_t place = self->sectors == MF_APPLE_OLD_SECTORS ? sector : mf_physical_skew(sector);
    uint8_t *known = &self->states[track][place];
    if (*known == GOOD)
        return;
    const state found =
        read_data(self, mf_data_field_after(nibbles),
                  self->bytes + ((size_t)track * self->sectors + place) * MF_APPLE_SECTOR);
    *known = found > *known ? (uint8_t)found : *known;
    self->volume = self->all_good ? self->volume : volume;
    self->good[track] += found == GOOD;
    self->all_good += found == GOOD;
}

static bool has_track(const harvest *self, uint32_t track)
{
    return self->good[track] == self->sectors;
}

/* A track that was written a little out of line may read better from beside it. */
static void read_track(harvest *sixteen, harvest *thirteen, mf_tracks *tracks, uint32_t track)
{
    const uint32_t middle = track * MF_QUARTERS;
    const uint32_t places[] = {middle, middle + 1, middle - 1};
    for (size_t i = 0; i < MF_COUNT(places) - (track == 0); i++) {
        mf_cursor nibbles = mf_cursor_over(tracks->nibbles_at(tracks, places[i]));
        for (uint8_t mark = 0; (mark = mf_take_mark(&nibbles)) != 0;)
            if (mark == MF_MARK_ADDRESS || mark == MF_MARK_OLD_ADDRESS)
                read_sector(mark == MF_MARK_ADDRESS ? sixteen : thirteen, track, nibbles);
        if (has_track(sixteen, track) || has_track(thirteen, track))
            return;
    }
}

/* Copy protection leaves a stray sector or two beyond the last track. */
static uint32_t count_tracks(mf_job *job, const harvest *self)
{
    uint32_t count = MOST_TRACKS;
    uint32_t strays = 0;
    while (count > MF_APPLE_TRACKS && self->good[count - 1] < self->sectors / 2)
        strays += self->good[--count];
    if (strays)
        mf_warn(job, "stray-sectors",
                "stray sectors beyond track %" PRIu32 " are left out: %" PRIu32, count - 1, strays);
    return count;
}

static void add_flaws(mf_job *job, const harvest *self, uint32_t track, mf_disk *disk)
{
    static const char *const causes[] = {
        [MISSING] = "cannot be found", [UNWRITTEN] = "was never written", [BAD] = "cannot be read"};
    for (uint32_t place = 0; place < self->sectors; place++) {
        const state found = self->states[track][place];
        const uint32_t sector = self->sectors == MF_APPLE_OLD_SECTORS ? place : mf_dos_skew(place);
        if (found != GOOD)
            mf_disk_add_flaw(job, disk, mf_dos_sector_offset(track, sector, self->sectors),
                             MF_APPLE_SECTOR,
                             mf_print(job, "track %" PRIu32 ", sector %" PRIu32 " %s", track,
                                      sector, causes[found]));
    }
}

static harvest harvest_of(mf_job *job, uint32_t sectors, mf_nibble_code code)
{
    return (harvest){.sectors = sectors,
                     .code = code,
                     .bytes = mf_alloc(job, (size_t)MOST_TRACKS * sectors * MF_APPLE_SECTOR)};
}

void mf_decode_gcr525(mf_job *job, mf_tracks *tracks, mf_disk *disk)
{
    harvest sixteen = harvest_of(job, MF_APPLE_SECTORS, mf_six_bit_code());
    harvest thirteen = harvest_of(job, MF_APPLE_OLD_SECTORS, mf_five_bit_code());
    if (!sixteen.bytes || !thirteen.bytes)
        return;
    for (uint32_t track = 0; track < MOST_TRACKS; track++)
        read_track(&sixteen, &thirteen, tracks, track);

    const harvest *best = thirteen.all_good > sixteen.all_good ? &thirteen : &sixteen;
    const uint32_t count = count_tracks(job, best);
    for (uint32_t track = 0; track < count; track++)
        add_flaws(job, best, track, disk);
    if (best->all_good)
        mf_keep_volume_number(job, disk, best->volume);
    disk->sectors = mf_source_of_bytes(
        job, (mf_bytes){best->bytes, (size_t)count * best->sectors * MF_APPLE_SECTOR});
}
