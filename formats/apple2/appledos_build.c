/* Laying a DOS 3.3 disk out, in the order in which DOS itself would take the sectors. */
#include <inttypes.h>

#include "core/io/joiner.h"
#include "core/io/spool.h"
#include "core/record/dos_type.h"
#include "formats/apple2/appledos.h"

enum {
    VTOC_MARK = 4,
    VERSION_AT = 3,
    VERSION = 3,
    LAST_TRACK_AT = 48,
    DIRECTION_AT = 49,
    SECTOR_SIZE_AT = 54,

    LAST_SECTOR = MF_APPLE_SECTORS - 1,
    MOST_FILES = LAST_SECTOR * MF_DOS_ENTRIES,
    BOOT_SIZE = MF_DOS_BOOT_TRACKS * MF_APPLE_TRACK,
    LARGEST_FILE = UINT16_MAX * MF_APPLE_SECTOR /* a list gives its position in a word */
};

typedef struct file {
    const mf_record *record;
    uint32_t type;
    mf_source *content;      /* in whole sectors */
    mf_extents runs;         /* of those that are not left as holes */
    uint32_t lists, sectors; /* the second counts the first too */
} file;

typedef struct builder {
    mf_job *job;
    mf_image *image;
    uint32_t tracks;
    uint16_t free[MF_APPLE_MOST_TRACKS]; /* a bit for each sector */
    uint32_t used;                       /* sectors, once the files are stored too */
} builder;

static uint64_t offset_of(uint32_t track, uint32_t sector)
{
    return mf_dos_sector_offset(track, sector, MF_APPLE_SECTORS);
}

/* A native type stands unless the ProDOS type or the aux type has been made to say otherwise. */
static uint32_t wanted_type(const mf_job *job, const mf_record *record)
{
    const uint32_t native = mf_number(record, MF_PRODOS_NATIVE_TYPE) % MF_DOS_LOCK;
    mf_record implied = {0};
    mf_dos_describe(job, &implied, native, NULL);
    if (mf_is_dos_file(record) && mf_same_field(&implied, record, MF_PRODOS_TYPE) &&
        (mf_dos_type_for(record) != MF_DOS_B || mf_number(record, MF_PRODOS_AUX) == 0))
        return native;
    return mf_dos_type_for(record);
}

static mf_source *content_as(mf_job *job, const mf_record *record, mf_source *data, uint32_t type)
{
    const uint64_t end = mf_dos_header_size(type) + mf_source_size(record->forks[MF_DATA]);
    uint32_t trailing_at = 0;
    mf_joiner joiner;
    mf_sink *out = mf_joiner_open(&joiner, job);
    mf_dos_write_header(out, type, record);
    mf_sink_copy(out, data);
    mf_sink_fill(out, 0, end - mf_min(end, out->size)); /* for what damage has taken */
    if (mf_detail_number(job, record, MF_DOS_TRAILING_AT_KEY, &trailing_at) && trailing_at == end)
        mf_sink_bytes(out, mf_detail_bytes(job, record, MF_DOS_TRAILING_KEY));
    mf_sink_fill(out, 0, mf_round_up(out->size, MF_APPLE_SECTOR) - out->size);
    return mf_joiner_close(&joiner);
}

static bool gives_back(mf_job *job, const file *self, uint64_t size)
{
    if (mf_dos_header_size(self->type))
        return size <= UINT16_MAX;
    return size == (self->type == MF_DOS_T ? mf_dos_text_size(job, self->content)
                                           : mf_source_size(self->content));
}

/* Takes the first type from which exactly the data would be read. */
static bool choose_type(mf_job *job, file *self)
{
    const uint32_t choices[] = {wanted_type(job, self->record), MF_DOS_B, MF_DOS_S, MF_DOS_T};
    const uint64_t size = mf_source_size(self->record->forks[MF_DATA]);
    mf_source *data =
        size <= LARGEST_FILE ? mf_source_spooled(job, self->record->forks[MF_DATA]) : NULL;
    for (size_t i = 0; i < MF_COUNT(choices) && size <= LARGEST_FILE; i++) {
        self->type = choices[i];
        self->content = content_as(job, self->record, data, self->type);
        if (gives_back(job, self, size))
            return true;
    }
    return mf_refuse(job, self->record,
                     mf_print(job,
                              "no DOS 3.3 type would give its %" PRIu64 " bytes back: A, I and B "
                              "hold at most %d, and the others have no length; use prodos",
                              size, UINT16_MAX));
}

static file plan_file(mf_job *job, const mf_record *record)
{
    file self = {.record = record};
    if (!choose_type(job, &self))
        return self;
    /* DOS stops loading at a hole, so only records have them. Holes at the end would not count. */
    const uint64_t size = mf_source_size(self.content);
    if (self.type == MF_DOS_T || mf_own_detail(job, record, MF_DOS_HOLES_KEY))
        self.runs = mf_stored_runs(job, self.content, MF_APPLE_SECTOR, size - 1);
    else
        mf_extents_add(job, &self.runs, 0, size);
    self.sectors = self.lists = size ? mf_units_in(size, MF_DOS_LINKS * MF_APPLE_SECTOR) : 1;
    for (size_t i = 0; i < self.runs.count; i++)
        self.sectors += mf_units_in(self.runs.items[i].size, MF_APPLE_SECTOR);
    return self;
}

/* From the catalog's track up, and then from it down. Gives the offset, and sets the link. */
static uint64_t take_sector(builder *self, uint8_t *link)
{
    uint32_t track = MF_VTOC_TRACK + 1;
    while (track < self->tracks && !self->free[track])
        track++;
    track = track < self->tracks ? track : MF_VTOC_TRACK;
    while (track > 1 && !self->free[track])
        track--;
    uint32_t sector = LAST_SECTOR;
    while (sector && !(self->free[track] >> sector & 1))
        sector--;
    self->free[track] &= (uint16_t) ~(1U << sector);
    link[0] = (uint8_t)track;
    link[1] = (uint8_t)sector;
    return offset_of(track, sector);
}

/* `link` gets the place of the first list. */
static void store_sectors(builder *self, const file *next, uint8_t *link)
{
    size_t run = 0;
    for (uint32_t first = 0; first < next->lists * MF_DOS_LINKS; first += MF_DOS_LINKS) {
        uint8_t *list = mf_image_bytes(self->image, take_sector(self, link), MF_APPLE_SECTOR);
        if (!list)
            return;
        mf_put_le(list + MF_DOS_POSITION_AT, 2, first);
        link = list + MF_DOS_NEXT_AT;
        for (size_t i = 0; i < MF_DOS_LINKS && run < next->runs.count; i++) {
            const mf_extent stored = next->runs.items[run];
            const uint64_t at = (uint64_t)(first + i) * MF_APPLE_SECTOR;
            if (at >= stored.offset)
                mf_image_put(self->image, take_sector(self, list + MF_DOS_LINKS_AT + 2 * i),
                             next->content, at, MF_APPLE_SECTOR);
            run += at + MF_APPLE_SECTOR == stored.offset + stored.size;
        }
    }
}

static void store_file(builder *self, const file *next, uint8_t *entry)
{
    store_sectors(self, next, entry);
    entry[MF_DOS_TYPE_AT] = (uint8_t)(next->type | (mf_is_locked(next->record) ? MF_DOS_LOCK : 0));
    mf_dos_spell_name(self->job, next->record, entry + MF_DOS_NAME_AT);
    mf_respell(self->job, next->record, MF_DOS_NAME_KEY, entry + MF_DOS_NAME_AT, MF_DOS_NAME_SIZE);
    mf_put_le(entry + MF_DOS_USED_AT, 2, next->sectors);
}

static void write_vtoc(const builder *self, const mf_record *facts, uint8_t *vtoc)
{
    const mf_bytes number = mf_detail_bytes(self->job, facts, MF_DOS_NUMBER_KEY);
    vtoc[0] = VTOC_MARK;
    vtoc[VERSION_AT] = VERSION;
    vtoc[MF_VTOC_NUMBER_AT] = number.size == 1 ? number.data[0] : MF_DOS_USUAL_NUMBER;
    vtoc[MF_VTOC_LINKS_AT] = MF_DOS_LINKS;
    vtoc[LAST_TRACK_AT] = MF_VTOC_TRACK;
    vtoc[DIRECTION_AT] = 1;
    vtoc[MF_VTOC_TRACKS_AT] = (uint8_t)self->tracks;
    vtoc[MF_VTOC_SECTORS_AT] = MF_APPLE_SECTORS;
    mf_put_le(vtoc + SECTOR_SIZE_AT, 2, MF_APPLE_SECTOR);
    for (size_t track = 0; track < self->tracks; track++)
        mf_put_be(vtoc + MF_VTOC_BITMAP_AT + track * MF_VTOC_TRACK_SIZE, 2, self->free[track]);
}

static void store_catalog(builder *self, const mf_record *facts, const file *files, size_t count)
{
    uint8_t *track = mf_image_bytes(self->image, offset_of(MF_VTOC_TRACK, 0), MF_APPLE_TRACK);
    if (!track)
        return;
    for (uint32_t sector = LAST_SECTOR; sector; sector--) {
        uint8_t *link = track + offset_of(0, (sector + 1) % MF_APPLE_SECTORS) + MF_DOS_NEXT_AT;
        link[0] = MF_VTOC_TRACK;
        link[1] = (uint8_t)sector;
    }
    for (uint32_t i = 0; i < count; i++)
        store_file(self, &files[i],
                   track + offset_of(0, LAST_SECTOR - i / MF_DOS_ENTRIES) + MF_DOS_ENTRIES_AT +
                       (size_t)(i % MF_DOS_ENTRIES) * MF_DOS_ENTRY_SIZE);
    write_vtoc(self, facts, track);
}

/* Frees what neither the catalog nor DOS takes. False if there is no DOS. */
static bool store_dos(builder *self, const mf_record *facts)
{
    mf_job *job = self->job;
    const mf_bytes code = mf_detail_bytes(job, facts, MF_APPLE_BOOT_KEY);
    mf_source *source = code.size == BOOT_SIZE ? mf_source_of_bytes(job, code) : NULL;
    uint32_t spare = 0;
    if (!source || !mf_detail_number(job, facts, MF_DOS_SPARE_KEY, &spare))
        spare = source ? 0 : UINT32_MAX;
    for (size_t track = MF_DOS_BOOT_TRACKS; track < MF_COUNT(self->free); track++)
        self->free[track] = track == MF_VTOC_TRACK ? 0 : UINT16_MAX;
    self->free[1] = (uint16_t)spare;
    self->free[2] = (uint16_t)(spare >> MF_APPLE_SECTORS);
    self->used = MF_APPLE_SECTORS;
    for (uint32_t track = 0; track < MF_DOS_BOOT_TRACKS; track++)
        for (uint32_t sector = 0; sector < MF_APPLE_SECTORS; sector++)
            if (!(self->free[track] >> sector & 1)) {
                const uint64_t offset = offset_of(track, sector);
                mf_image_put(self->image, offset, source, offset, MF_APPLE_SECTOR);
                self->used++;
            }
    return spare != UINT32_MAX;
}

static uint64_t needs(const void *subject, uint64_t size)
{
    const builder *self = subject;
    return size == offset_of(self->tracks, 0) ? (uint64_t)self->used * MF_APPLE_SECTOR : UINT64_MAX;
}

void mf_appledos_build(mf_job *job, const mf_volume *wanted, const mf_records *records,
                       mf_image *image)
{
    if (records->count > MOST_FILES) {
        mf_fail(job, MF_CANNOT_HOLD,
                "a DOS 3.3 catalog holds at most %d files, not %zu; use prodos, with folders",
                MOST_FILES, records->count);
        return;
    }
    /* A disk keeps any more tracks that it had. One of 13 or 32 sectors becomes a usual one. */
    const uint64_t named = job->options->volume_size;
    const uint64_t usual[] = {
        !named && mf_has_sixteen_sectors(wanted->size) ? wanted->size : MF_APPLE_FLOPPY, 0};
    builder self = {.job = job, .image = image, .tracks = mf_units_in(usual[0], MF_APPLE_TRACK)};
    file files[MOST_FILES] = {0};
    const bool has_dos = store_dos(&self, &wanted->facts);
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        files[i] = plan_file(job, records->items[i]);
        self.used += files[i].sectors;
    }
    if (!mf_stopped(job))
        image->size =
            mf_image_choose_size(image, named, &(mf_sizing){usual, needs, &self, "prodos"});
    if (mf_stopped(job))
        return;
    store_catalog(&self, &wanted->facts, files, records->count);
    if (!has_dos)
        mf_note_data_disk(job, "DOS 3.3 on its first tracks");
}
