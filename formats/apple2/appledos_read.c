/* Reading the catalog of a DOS disk, and the tracks that hold DOS itself. */
#include <inttypes.h>

#include "core/disk/mount.h"
#include "formats/apple2/appledos.h"

/* A byte without its high bit shows in inverse or flashing, from a set of 64 characters. */
static uint8_t shown_as(uint8_t byte)
{
    const uint8_t low = byte & 0x3F;
    return byte & 0x80 ? byte & 0x7F : low < ' ' ? low + '@' : low;
}

static void read_entry(mf_dos_reader *self, const uint8_t *entry, mf_records *records)
{
    mf_job *job = self->job;
    uint8_t name[MF_DOS_NAME_SIZE];
    size_t length = 0;
    for (size_t i = 0; i < sizeof name; i++) {
        name[i] = shown_as(entry[MF_DOS_NAME_AT + i]);
        length = name[i] == ' ' ? length : i + 1;
    }
    mf_record *record = mf_records_add(job, records, name, length);
    if (!record)
        return;
    mf_dos_spell_name(job, record, name);
    mf_keep_spelling(job, record, MF_DOS_NAME_KEY, (mf_bytes){entry + MF_DOS_NAME_AT, sizeof name},
                     (mf_bytes){name, sizeof name});
    const uint64_t repeats = self->claims.repeats;
    mf_appledos_read_file(self, entry, record);
    mf_warn_of_sharing(job, &self->claims, repeats);
    mf_end_entry(job);
}

/* False if it has an entry that was never used, at which DOS stops. */
static bool read_entries(mf_dos_reader *self, const uint8_t *sector, mf_records *records)
{
    for (size_t i = 0; i < MF_DOS_ENTRIES; i++) {
        const uint8_t *entry = sector + MF_DOS_ENTRIES_AT + i * MF_DOS_ENTRY_SIZE;
        if (entry[0] == 0 || mf_stopped(self->job))
            return false;
        if (entry[0] != MF_DOS_DELETED)
            read_entry(self, entry, records);
    }
    return true;
}

static const char *read_catalog_sector(mf_dos_reader *self, const uint8_t *link, mf_units *seen,
                                       uint8_t sector[MF_APPLE_SECTOR])
{
    if (!mf_is_link(&self->vtoc, link))
        return mf_print(self->job, "the catalog leads off the disk, to track %d, sector %d",
                        link[0], link[1]);
    if (!mf_units_add(seen, mf_link_unit(link)))
        return mf_print(self->job, "the catalog loops back to track %d, sector %d", link[0],
                        link[1]);
    mf_claim(&self->claims, mf_link_unit(link), 0);
    return mf_read_structure(self->job, self->disk, mf_link_offset(&self->vtoc, link), sector,
                             MF_APPLE_SECTOR, "the catalog");
}

/* Sectors after the last entry are the catalog's too, but a fault in them costs nothing. */
static void read_catalog(mf_dos_reader *self, mf_records *records)
{
    mf_units seen = {0};
    uint8_t sector[MF_APPLE_SECTOR] = {0};
    const uint8_t *link = self->vtoc.bytes + MF_DOS_NEXT_AT;
    if (link[0] == 0)
        mf_fail(self->job, MF_DAMAGED, "the VTOC leads to no catalog");
    for (bool goes_on = true; link[0]; link = sector + MF_DOS_NEXT_AT) {
        const char *fault = read_catalog_sector(self, link, &seen, sector);
        if (fault && goes_on)
            mf_fail(self->job, MF_DAMAGED, "%s", fault);
        if (fault)
            break;
        goes_on = goes_on && read_entries(self, sector, records);
    }
}

/* The highest sector has the top bit. */
static bool is_free(const mf_vtoc *vtoc, uint32_t track, uint32_t sector)
{
    const uint8_t *bits = vtoc->bytes + MF_VTOC_BITMAP_AT + (size_t)track * MF_VTOC_TRACK_SIZE;
    return mf_be(bits, MF_VTOC_TRACK_SIZE) >> (8 * MF_VTOC_TRACK_SIZE - vtoc->sectors + sector) & 1;
}

/* No file can lie on track 0, so a bitmap that offers its first sector is not to be believed. */
static bool is_spare(const mf_dos_reader *self, uint32_t track, uint32_t sector)
{
    const uint8_t link[] = {(uint8_t)track, (uint8_t)sector};
    return track && (mf_units_have(&self->claims.units, mf_link_unit(link)) ||
                     (is_free(&self->vtoc, track, sector) && !is_free(&self->vtoc, 0, 0)));
}

/* The first tracks are then the other file system's. */
static bool is_hybrid(mf_job *job, const mf_disk *disk)
{
    for (size_t i = 0; i < job->options->formats.count; i++) {
        const mf_format *other = job->options->formats.items[i];
        if (other != job->call->format && mf_disk_probe(job, disk, other).confidence >= MF_LIKELY)
            return true;
    }
    return false;
}

/* Boot code for other than 16 sectors has a key of its own, since it cannot be written back. */
static void keep_boot_tracks(mf_dos_reader *self, mf_record *facts)
{
    mf_job *job = self->job;
    const uint32_t sectors = self->vtoc.sectors;
    const bool is_usual = sectors == MF_APPLE_SECTORS;
    const size_t size = (size_t)mf_dos_sector_offset(MF_DOS_BOOT_TRACKS, 0, sectors);
    uint8_t *code = mf_alloc(job, size);
    uint32_t spare = 0;
    const char *fault = NULL;
    for (uint32_t i = 0; code && i < MF_DOS_BOOT_TRACKS * sectors; i++) {
        const uint64_t offset = mf_dos_sector_offset(i / sectors, i % sectors, sectors);
        if (is_spare(self, i / sectors, i % sectors)) {
            spare |= is_usual ? 1U << (i - sectors) : 0;
            continue;
        }
        const char *its =
            mf_read_structure(job, self->disk, offset, code + offset, MF_APPLE_SECTOR, "DOS");
        fault = fault ? fault : its;
    }
    if (!code || mf_all_zero(code, size))
        return;
    /* With 13 sectors, those that DOS does not fill were never written. */
    if (fault && is_usual)
        mf_warn(job, "boot-code", "%s", fault);
    mf_extra_put(job, facts,
                 is_usual ? MF_APPLE_BOOT_KEY : mf_print(job, "boot_%" PRIu32 "_sectors", sectors),
                 (mf_bytes){code, size});
    if (spare)
        mf_layout_put_number(job, facts, MF_DOS_SPARE_KEY, spare);
}

void mf_appledos_read(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records)
{
    static const uint8_t own_link[] = {MF_VTOC_TRACK, 0};
    mf_dos_reader self = {.job = job, .disk = disk};
    const mf_vtoc *vtoc = &self.vtoc;
    if (!mf_find_vtoc(job, disk, &self.vtoc)) {
        mf_fail(job, MF_DAMAGED, "there is no VTOC on track %d", MF_VTOC_TRACK);
        return;
    }
    const uint32_t tracks = vtoc->bytes[MF_VTOC_TRACKS_AT];
    volume->size = mf_dos_sector_offset(tracks, 0, vtoc->sectors);
    for (uint32_t i = 0; i < tracks * vtoc->sectors; i++)
        volume->free += is_free(vtoc, i / vtoc->sectors, i % vtoc->sectors) ? MF_APPLE_SECTOR : 0;
    if (vtoc->bytes[MF_VTOC_NUMBER_AT] != MF_DOS_USUAL_NUMBER)
        mf_extra_put(job, &volume->facts, MF_DOS_NUMBER_KEY,
                     (mf_bytes){vtoc->bytes + MF_VTOC_NUMBER_AT, 1});
    mf_claim(&self.claims, mf_link_unit(own_link), 0);
    mf_disk_own(job, disk, mf_link_offset(vtoc, own_link), MF_APPLE_SECTOR);
    read_catalog(&self, records);
    if (!is_hybrid(job, disk))
        keep_boot_tracks(&self, &volume->facts);
}
