/* Telling HFS from what only looks like it, and the format itself. */
#include "formats/mac/hfs.h"

#include <inttypes.h>

#include "formats/mac/hfs_item.h"
#include "formats/mac/hfs_tree.h"

enum {
    PLUS_SIGNATURE = 'H' << 8 | '+',
    PLUS_VERSION = 4,
    EXTENDED_SIGNATURE = 'H' << 8 | 'X',
    EXTENDED_VERSION = 5
};

const mf_hfs_role mf_hfs_roles[MF_HFS_ROLE_COUNT] = {{"blessed_folder", MF_HFS_ROLES_AT},
                                                     {"startup_folder", MF_HFS_ROLES_AT + 4},
                                                     {"classic_folder", MF_HFS_ROLES_AT + 12}};

mf_bytes mf_hfs_spell_folder(mf_job *job, mf_path path)
{
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    for (size_t i = 0; i == 0 || i < path.count; i++)
        mf_sink_print(out, ":%s", path.count ? path.parts[i] : "");
    return mf_buffer_keep(&text);
}

/* A wrapper is a small HFS volume whose files are only a notice. */
static bool is_plus(const uint8_t master[MF_MAC_BLOCK])
{
    const uint32_t start = mf_be(master, 4);
    return start == (PLUS_SIGNATURE << 16 | PLUS_VERSION) ||
           start == (EXTENDED_SIGNATURE << 16 | EXTENDED_VERSION) ||
           (mf_is_master_block(master, MF_HFS_SIGNATURE) &&
            mf_be(master + MF_HFS_EMBEDDED_AT, 2) == PLUS_SIGNATURE);
}

static uint64_t end_of_units(const uint8_t *master)
{
    const mf_mac_units units = mf_mac_units_of(master);
    return mf_mac_unit_offset(&units, units.count);
}

static uint64_t header_node_offset(const uint8_t *master, size_t tree_at)
{
    const mf_mac_units units = mf_mac_units_of(master);
    return mf_mac_unit_offset(&units, mf_be(master + tree_at + 4, 2));
}

static bool peek_block(mf_job *job, const mf_disk *disk, uint64_t offset, uint8_t *block)
{
    return mf_source_peek(job, disk->sectors, offset, block, MF_MAC_BLOCK) == MF_MAC_BLOCK;
}

/* Disk Copy 6 stores the first blocks as they are and packs the rest, so its data fork starts like
 * a volume that is cut short. But in one of those, the trees are where they should be. */
static bool is_packed(mf_job *job, const mf_disk *disk, const uint8_t *master)
{
    uint8_t node[MF_NODE_SIZE];
    return disk->sectors->size < end_of_units(master) &&
           peek_block(job, disk, header_node_offset(master, MF_HFS_OVERFLOW_AT), node) &&
           !mf_is_header_node(node) &&
           !(peek_block(job, disk, header_node_offset(master, MF_HFS_CATALOG_AT), node) &&
             mf_is_header_node(node));
}

static const uint8_t *master_in(const mf_sample *sample)
{
    return sample->head_size >= MF_MASTER_AT + MF_MAC_BLOCK ? sample->head + MF_MASTER_AT : NULL;
}

bool mf_is_hfs_plus(const mf_sample *sample)
{
    return master_in(sample) && is_plus(master_in(sample));
}

bool mf_is_disk_copy_6(const mf_sample *sample)
{
    const uint8_t *master = master_in(sample);
    return master && mf_is_master_block(master, MF_HFS_SIGNATURE) &&
           sample->size < end_of_units(master);
}

static bool peek_copy_of_master(mf_job *job, const mf_disk *disk, uint8_t *master)
{
    const uint64_t size = disk->sectors->size;
    return size > MF_HFS_COPY_FROM_END &&
           peek_block(job, disk, size - MF_HFS_COPY_FROM_END, master) &&
           mf_is_master_block(master, MF_HFS_SIGNATURE) && end_of_units(master) <= size;
}

/* What cannot be opened is claimed so faintly that only --from leads to it, and to the reason. */
static void probe(mf_job *job, const mf_disk *disk, mf_verdict *verdict)
{
    uint8_t master[MF_MAC_BLOCK];
    if (!peek_block(job, disk, MF_MASTER_AT, master))
        return;
    const bool is_asked_for = job->options->from.format == job->call->format;
    if (mf_is_master_block(master, MF_HFS_SIGNATURE) && !is_plus(master) &&
        !is_packed(job, disk, master))
        *verdict = (mf_verdict){.confidence = 90, .basis = "its master directory block"};
    else if (is_asked_for && (is_plus(master) || mf_is_master_block(master, MF_HFS_SIGNATURE)))
        verdict->confidence = 1;
    else if ((is_asked_for || (disk->flaws.count && mf_all_zero(master, sizeof master))) &&
             peek_copy_of_master(job, disk, master))
        *verdict =
            (mf_verdict){.confidence = 60, .basis = "the copy of its master directory block"};
}

static void read_volume(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records)
{
    uint8_t master[MF_MAC_BLOCK];
    if (!mf_source_read(job, disk->sectors, MF_MASTER_AT, master, sizeof master))
        return;
    if (!is_plus(master) && !mf_is_master_block(master, MF_HFS_SIGNATURE)) {
        mf_fail(job, MF_DAMAGED, "the master block at offset %d is damaged, so its copy is read",
                MF_MASTER_AT);
        if (!peek_copy_of_master(job, disk, master))
            return;
    }
    if (is_plus(master)) {
        mf_fail(job, MF_DAMAGED, "the volume is HFS Plus, not HFS; 7-Zip or HFSExplorer opens it");
    } else if (is_packed(job, disk, master)) {
        mf_fail(job, MF_DAMAGED,
                "the image ends at offset %" PRIu64 " of its volume and has no catalog; it looks "
                "like a Disk Copy 6 image, which Disk Copy or ndif2raw opens",
                disk->sectors->size);
    } else {
        if (disk->sectors->size < end_of_units(master))
            mf_warn(job, "short-image",
                    "the image ends at offset %" PRIu64 " of a volume of %" PRIu64
                    " bytes; if Disk Copy 6 made it, its files may be misread",
                    disk->sectors->size, end_of_units(master));
        mf_hfs_read(job, disk, master, volume, records);
    }
}

/* A name may read back as another: in a different character set, or numbered because it collides.
 * So what is read is tied to what was staged by ID. */
static void fit(mf_job *job, const mf_records *records, mf_records *fitted)
{
    mf_fit_disk(job, records, fitted);
    for (size_t i = 0; i < fitted->count; i++) {
        const mf_record *staged =
            mf_records_at(records, fitted->items[i]->serial - MF_HFS_FIRST_ID);
        fitted->items[i]->serial = staged ? staged->serial : 0;
    }
}

static const mf_name_rules names = {.charset = MF_MAC_ROMAN,
                                    .flags = MF_NAMES_CONTROLS | MF_NAMES_SCRIPTED,
                                    .longest = MF_HFS_LONGEST_NAME,
                                    .separator = ':',
                                    .filler = '_',
                                    .swaps = ":/"};

static const mf_file_system file_system = {
    .medium = &mf_medium_blocks, .probe = probe, .read = read_volume, .build = mf_hfs_build};

static const mf_hooks hooks = {.file_system = &file_system};

const mf_format mf_format_hfs = {
    .size = sizeof(mf_format),
    .id = "hfs",
    .title = "HFS",
    .extensions = "hfs img image dc42 dsk",
    .shape = MF_ARCHIVE,
    .platform = MF_MAC,
    .flags = MF_DISK | MF_KEPT_WHOLE | MF_EXACT | MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES |
             MF_NEEDS_PARENTS,
    .names = &names,
    .read = mf_read_disk,
    .write = mf_write_disk,
    .fit = fit,
    .hooks = &hooks,
};
