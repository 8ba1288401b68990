#include "formats/apple2/appledos.h"

enum {
    OLD_SECTORS = 13,
    WIDE_SECTORS = 32,
    LARGEST_DISK = MF_APPLE_MOST_TRACKS * WIDE_SECTORS * MF_APPLE_SECTOR,
    LEAST_POINTS = 2, /* for a disk to be taken as one of DOS */
    HIGH_BIT = 0x80
};

bool mf_find_vtoc(mf_job *job, const mf_disk *disk, mf_vtoc *vtoc)
{
    static const uint8_t choices[] = {MF_APPLE_SECTORS, OLD_SECTORS, WIDE_SECTORS};
    const uint64_t size = mf_source_size(disk->sectors);
    const uint8_t *bytes = vtoc->bytes;
    for (size_t i = 0; i < MF_COUNT(choices) && size <= LARGEST_DISK; i++) {
        vtoc->sectors = choices[i];
        const uint64_t offset = mf_dos_sector_offset(MF_VTOC_TRACK, 0, vtoc->sectors);
        if (offset < size &&
            mf_source_peek(job, disk->sectors, offset, vtoc->bytes, MF_APPLE_SECTOR) ==
                MF_APPLE_SECTOR &&
            bytes[MF_VTOC_LINKS_AT] == MF_DOS_LINKS && bytes[MF_VTOC_SECTORS_AT] == vtoc->sectors &&
            bytes[MF_VTOC_TRACKS_AT] > MF_VTOC_TRACK &&
            bytes[MF_VTOC_TRACKS_AT] <= MF_APPLE_MOST_TRACKS)
            return true;
    }
    return false;
}

bool mf_follow_link(mf_job *job, const mf_disk *disk, const mf_vtoc *vtoc, const uint8_t *link,
                    mf_units *seen, uint8_t sector[MF_APPLE_SECTOR])
{
    return mf_is_link(vtoc, link) && mf_units_add(seen, mf_link_unit(link)) &&
           mf_source_peek(job, disk->sectors, mf_link_offset(vtoc, link), sector,
                          MF_APPLE_SECTOR) == MF_APPLE_SECTOR;
}

void mf_dos_spell_name(mf_job *job, const mf_record *record, uint8_t name[MF_DOS_NAME_SIZE])
{
    const mf_bytes plain = mf_name_bytes(job, job->call->format->names, record, MF_DOS_NAME_SIZE);
    for (size_t i = 0; i < MF_DOS_NAME_SIZE; i++)
        name[i] = (i < plain.size ? plain.data[i] : ' ') | HIGH_BIT;
}

/* Sequential text ends at a zero in its last sector. An earlier zero, or a hole, means records.
 * So does a sector that cannot be read, which reading the data will then report. */
uint64_t mf_dos_text_size(mf_job *job, mf_source *sectors)
{
    const uint64_t size = mf_source_size(sectors);
    uint64_t end = size;
    mf_job quiet;
    mf_job_branch(&quiet, job);
    for (uint64_t at = 0; at < size; at += MF_APPLE_SECTOR) {
        uint8_t sector[MF_APPLE_SECTOR];
        if (!mf_source_read(&quiet, sectors, at, sector, sizeof sector) || quiet.errors)
            break;
        const uint8_t *zero = memchr(sector, 0, sizeof sector);
        if (zero) {
            end = at + sizeof sector == size ? at + (uint64_t)(zero - sector) : size;
            break;
        }
    }
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return end;
}

/* Whether a program's or a binary file's own length is that of its `count` sectors of data. DOS
 * writes one byte more than it states. */
static bool has_stated_length(mf_job *job, const mf_disk *disk, const mf_vtoc *vtoc,
                              const uint8_t *entry, uint32_t count)
{
    enum {
        INTEGER_BASIC = 1,
        APPLESOFT = 2,
        BINARY = 4,
        WORD = 2
    };
    const uint8_t type = entry[MF_DOS_TYPE_AT] & (HIGH_BIT - 1);
    const size_t header = type == BINARY ? 2 * WORD : WORD;
    uint8_t link[2] = {0};
    uint8_t start[2 * WORD] = {0};
    mf_source_peek(job, disk->sectors, mf_link_offset(vtoc, entry) + MF_DOS_LINKS_AT, link,
                   sizeof link);
    if ((type != INTEGER_BASIC && type != APPLESOFT && type != BINARY) || !mf_is_link(vtoc, link))
        return false;
    mf_source_peek(job, disk->sectors, mf_link_offset(vtoc, link), start, header);
    const uint64_t end = header + mf_le(start + header - WORD, WORD);
    return end > header && (mf_units_in(end, MF_APPLE_SECTOR) == count ||
                            mf_units_in(end + 1, MF_APPLE_SECTOR) == count);
}

/* A point if an entry has as many sectors as it states, and another if its length agrees. */
static uint32_t score_file(mf_job *job, const mf_disk *disk, const mf_vtoc *vtoc,
                           const uint8_t *entry, mf_units *seen)
{
    uint8_t list[MF_APPLE_SECTOR];
    uint32_t lists = 0;
    uint32_t data = 0;
    const uint8_t *link = entry;
    for (; mf_follow_link(job, disk, vtoc, link, seen, list); link = list + MF_DOS_NEXT_AT) {
        lists++;
        for (size_t i = 0; i < MF_DOS_LINKS; i++)
            data += mf_is_link(vtoc, list + MF_DOS_LINKS_AT + 2 * i);
    }
    if (!lists || link[0] || lists + data != mf_le(entry + MF_DOS_USED_AT, 2))
        return 0;
    return 1U + has_stated_length(job, disk, vtoc, entry, data);
}

/* The VTOC and the first catalog sector lie alike in every order of sectors, so the order shows
 * only in how much of the rest makes sense. In a wrong one the chain may wander for long, so
 * beyond its start only a run of sectors in the usual sequence counts, unless the chain takes in
 * all of the VTOC's track and then ends. `files` gets the points that are the entries'. */
static uint32_t score(mf_job *job, const mf_disk *disk, const mf_vtoc *vtoc, uint32_t *files)
{
    mf_units catalog = {0};
    mf_units lists = {0};
    uint8_t sector[MF_APPLE_SECTOR];
    uint8_t link[2];
    uint32_t points = 0;
    uint32_t previous = 0;
    uint32_t run = 0;
    uint32_t on_track = 0;
    memcpy(link, vtoc->bytes + MF_DOS_NEXT_AT, sizeof link);
    for (uint32_t n = 0; mf_follow_link(job, disk, vtoc, link, &catalog, sector); n++) {
        run = link[1] + 1U == previous ? run + 1 : 0;
        points += n < LEAST_POINTS || run > 1;
        on_track += link[0] == MF_VTOC_TRACK;
        for (size_t i = 0; i < MF_DOS_ENTRIES; i++)
            *files += score_file(job, disk, vtoc,
                                 sector + MF_DOS_ENTRIES_AT + i * MF_DOS_ENTRY_SIZE, &lists);
        previous = link[1];
        memcpy(link, sector + MF_DOS_NEXT_AT, sizeof link);
    }
    const bool fills_track = link[0] == 0 && on_track == vtoc->sectors - 1;
    return (fills_track && on_track > points ? on_track : points) + *files;
}

/* By a file system that shares the disk, and has been read already. */
static bool is_owned(const mf_disk *disk, uint64_t offset)
{
    for (size_t i = 0; i < disk->owned.count; i++)
        if (offset - disk->owned.items[i].offset < disk->owned.items[i].size)
            return true;
    return false;
}

static void probe(mf_job *job, const mf_disk *disk, mf_verdict *verdict)
{
    enum {
        TELLING_POINTS = 30, /* the wrong order hardly gets so many, so more count for less */
        LESS = 8
    };
    mf_vtoc vtoc;
    if (!mf_find_vtoc(job, disk, &vtoc))
        return;
    uint32_t files = 0;
    const uint32_t points = score(job, disk, &vtoc, &files);
    /* A hybrid may guard DOS's tracks with a file, but then DOS has files of its own there. */
    if (!files && is_owned(disk, mf_dos_sector_offset(MF_VTOC_TRACK, 0, vtoc.sectors)))
        return;
    const uint32_t telling = (uint32_t)mf_min(points, TELLING_POINTS);
    const uint32_t confidence = MF_LIKELY + telling + mf_units_in(points - telling, LESS);
    *verdict = (mf_verdict){
        .confidence = points < LEAST_POINTS ? 1 + points
                                            : (uint32_t)mf_min(confidence, MF_BLOCK_CONFIDENCE - 1),
        .basis = "its VTOC and catalog"};
}

/* Before the IIe, no small letter could be typed. */
static const mf_name_rules names = {.charset = MF_ASCII,
                                    .flags = MF_NAMES_UPPER_CASE | MF_NAMES_LETTER_FIRST |
                                             MF_NAMES_TRIMMED,
                                    .longest = MF_DOS_NAME_SIZE,
                                    .filler = '.',
                                    .forbidden = ","};

static const mf_file_system file_system = {.medium = &mf_medium_dos_order,
                                           .shares_disks = true,
                                           .probe = probe,
                                           .read = mf_appledos_read,
                                           .build = mf_appledos_build};

static const mf_hooks hooks = {.file_system = &file_system};

const mf_format mf_format_appledos = {
    .size = sizeof(mf_format),
    .id = "appledos",
    .title = "Apple DOS",
    .extensions = "do",
    .shape = MF_ARCHIVE,
    .platform = MF_PRODOS,
    .flags = MF_DISK | MF_KEPT_WHOLE | MF_EXACT | MF_HIGH_BIT_TEXT,
    .names = &names,
    .read = mf_read_disk,
    .write = mf_write_disk,
    .fit = mf_fit_disk,
    .hooks = &hooks,
};
