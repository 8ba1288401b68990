/* Reading one file of a DOS disk: its lists of sectors, and where its data ends. */
#include <inttypes.h>

#include "formats/apple2/appledos.h"

enum {
    LONGEST_TRAILING = 800 * MF_APPLE_BLOCK /* only holes can make it more than a disk */
};

typedef struct file_sectors {
    uint64_t size;    /* up to the last that is stored */
    uint64_t pending; /* holes, which count only if a sector follows */
    bool has_holes;
    const char *fault; /* why there may be more, or NULL */
} file_sectors;

static const char *claim(mf_dos_reader *self, const uint8_t *link, uint32_t weight,
                         const char *what)
{
    if (!mf_is_link(&self->vtoc, link))
        return mf_print(self->job, "%s is said to be at track %d, sector %d, which is off the disk",
                        what, link[0], link[1]);
    return mf_claim(&self->claims, mf_link_unit(link), weight) ? NULL : MF_TOO_MUCH_SHARING;
}

static void add_sector(mf_dos_reader *self, file_sectors *file, const uint8_t *link)
{
    if (link[0] == 0) {
        file->pending += MF_APPLE_SECTOR;
        return;
    }
    file->fault = claim(self, link, 1, "one of its sectors");
    if (file->fault)
        return;
    mf_extents_add(self->job, &self->extents, MF_HOLE, file->pending);
    mf_extents_add(self->job, &self->extents, mf_link_offset(&self->vtoc, link), MF_APPLE_SECTOR);
    mf_disk_own(self->job, self->disk, mf_link_offset(&self->vtoc, link), MF_APPLE_SECTOR);
    file->has_holes |= file->pending > 0;
    file->size += file->pending + MF_APPLE_SECTOR;
    file->pending = 0;
}

static file_sectors read_lists(mf_dos_reader *self, const uint8_t *link)
{
    static const char what[] = "its list of sectors";
    mf_units seen = {0};
    uint8_t list[MF_APPLE_SECTOR] = {0};
    file_sectors file = {0};
    self->extents.count = 0;
    for (; link[0] && !file.fault; link = list + MF_DOS_NEXT_AT) {
        if (!mf_units_add(&seen, mf_link_unit(link)))
            file.fault =
                mf_print(self->job, "%s loops back to track %d, sector %d", what, link[0], link[1]);
        else if ((file.fault = claim(self, link, MF_DOS_LINKS, what)) == NULL)
            file.fault = mf_read_structure(self->job, self->disk, mf_link_offset(&self->vtoc, link),
                                           list, sizeof list, what);
        for (size_t i = 0; i < MF_DOS_LINKS && !file.fault; i++)
            add_sector(self, &file, list + MF_DOS_LINKS_AT + 2 * i);
    }
    return file;
}

/* Some programs load more of their own sectors than their length covers, and text may have a
 * record after its first zero. What a header's length leaves of its last sector is only stale. */
static void keep_trailing(mf_job *job, mf_record *record, mf_source *sectors, uint64_t end,
                          bool is_text)
{
    const uint64_t size = sectors->size - mf_min(end, sectors->size);
    if (size < (is_text ? 1 : MF_APPLE_SECTOR))
        return;
    if (size > LONGEST_TRAILING) {
        mf_warn(job, "not-kept", "%" PRIu64 " bytes after its end are too many to keep", size);
        return;
    }
    uint8_t *bytes = mf_alloc(job, (size_t)size);
    if (!bytes || mf_all_zero(bytes, mf_source_peek(job, sectors, end, bytes, (size_t)size)))
        return;
    mf_extra_put(job, record, MF_DOS_TRAILING_KEY, (mf_bytes){bytes, (size_t)size});
    mf_layout_put_number(job, record, MF_DOS_TRAILING_AT_KEY, (uint32_t)end);
}

/* False if the file has no sectors, or the first cannot be read, which its data will report. */
static bool read_header(mf_dos_reader *self, const file_sectors *file, uint8_t *header)
{
    const uint64_t offset = file->size ? self->extents.items[0].offset : 0;
    return file->size &&
           (offset == MF_HOLE ||
            !mf_read_structure(self->job, self->disk, offset, header, MF_DOS_LARGEST_HEADER, ""));
}

void mf_appledos_read_file(mf_dos_reader *self, const uint8_t *entry, mf_record *record)
{
    mf_job *job = self->job;
    const uint32_t type = entry[MF_DOS_TYPE_AT];
    const bool is_text = type % MF_DOS_LOCK == MF_DOS_T;
    const file_sectors file = read_lists(self, entry);
    mf_source *sectors = mf_source_of_extents(job, self->disk->sectors, &self->extents, file.size);
    if (!sectors)
        return;
    uint8_t header[MF_DOS_LARGEST_HEADER] = {0};
    const size_t start =
        mf_dos_header_size(type) && read_header(self, &file, header) ? mf_dos_header_size(type) : 0;
    const bool may_be_text = is_text && sectors->size == file.size && !file.fault;
    const uint64_t end = start         ? start + mf_dos_stated_size(type, header)
                         : may_be_text ? mf_dos_text_size(job, sectors)
                                       : file.size;
    mf_dos_describe(job, record, type, start ? header : NULL);
    if (file.has_holes && !is_text)
        mf_layout_put_number(job, record, MF_DOS_HOLES_KEY, 1);

    const uint32_t counted = mf_le(entry + MF_DOS_USED_AT, 2);
    const bool is_cut = file.fault && (!start || end > file.size);
    mf_disk_set_fork(job, self->disk, record, MF_DATA, &self->extents, is_cut ? file.size : end);
    record->forks[MF_DATA] = mf_source_window(job, record->forks[MF_DATA], start, UINT64_MAX);
    if (is_cut)
        mf_fail_entry(job, record, file.fault);
    else if (file.fault)
        mf_warn(job, "bad-list", "after the end of its data, %s", file.fault);
    else if (!file.size && mf_dos_header_size(type) && counted > 1)
        mf_warn(job, "bad-list", "its entry counts %" PRIu32 " sectors, but its list has none",
                counted);
    keep_trailing(job, record, sectors, end, is_text);
}
