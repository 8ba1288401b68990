/* Acorn ADFS, and RISC OS's FileCore which grew out of it: recognising and mounting a disc. */
#include "formats/acorn/adfs.h"

#include "core/disk/mount.h"

enum {
    BY_CHECKS = 95,
    BY_MARKS = 89, /* more than for the mark of TR-DOS, which lies where ADFS has files */
    BY_RECORD = 10,

    /* What tells the two orders of an L disc apart, from the weightiest down. */
    MOST_BROKEN = 7,
    FOR_EACH_BROKEN = 4,
    FOR_LEFTOVERS = 2,
    FOR_RARER_ORDER = 1
};

static const char usually_interleaved[] = "adl adf"; /* extensions, of an L disc */

/* A hard disc that was formatted again can still have its old map, so a sound new one comes first.
 * On a floppy with an old map, what looks like a boot block is part of a file. */
static uint32_t mount(mf_job *job, const mf_disk *disk, mf_adfs_map *map)
{
    uint8_t bytes[MF_ADFS_HEAD];
    const mf_bytes head = {bytes, mf_source_peek(job, disk->sectors, 0, bytes, sizeof bytes)};
    if (disk->sectors->size <= MF_ADFS_E && mf_adfs_parse_old_map(head, map) &&
        map->size <= MF_ADFS_E)
        return BY_MARKS;
    const bool has_record = mf_adfs_parse_new_map(head, map);
    if (has_record)
        mf_adfs_peek_new_map(job, disk->sectors, map);
    if (has_record && map->is_checked)
        return BY_CHECKS;
    if (mf_adfs_parse_old_map(head, map))
        return BY_MARKS;
    if (!has_record)
        return 0;
    return map->size == disk->sectors->size ? BY_MARKS : BY_RECORD;
}

static bool has_leftovers(mf_job *job, mf_disk *disk)
{
    return mf_disk_has_leftovers(job, &(mf_disk){.parts = {&disk, 1, 1}});
}

/* Whether the sides are taken to alternate if a trial shows nothing. A tidy disc under a name that
 * says nothing is in sequence, since it is written so. */
static bool is_usually_interleaved(const mf_disk *disk, const mf_adfs_map *map, bool is_untidy)
{
    const uint64_t size = disk->sectors->size;
    const bool is_l = map->size == MF_ADFS_L || (size >= MF_ADFS_L && size != map->size);
    return is_l ? is_untidy || mf_lists_extension(usually_interleaved, disk->name)
                : mf_medium_is_named(&mf_medium_adl, disk->name);
}

/* The first track is the same in either order, so only a trial can show which is right. */
static uint32_t doubt_about_order(mf_job *job, const mf_disk *disk, mf_adfs_map map)
{
    mf_job trial;
    mf_job_branch(&trial, job);
    mf_disk copy = {.sectors = disk->sectors};
    const size_t broken = mf_adfs_read_tree(&trial, &copy, &map, &(mf_volume){0}, &(mf_records){0});
    /* A tail is no part of the disc, and so speaks for neither order. */
    if (copy.sectors->size > MF_ADFS_L)
        mf_disk_own(&trial, &copy, MF_ADFS_L, copy.sectors->size - MF_ADFS_L);
    const bool is_untidy = has_leftovers(&trial, &copy);
    if (trial.status == MF_NO_MEMORY || trial.status == MF_IO_ERROR)
        mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
    const bool is_rarer = !disk->side_size && is_usually_interleaved(disk, &map, is_untidy);
    return (uint32_t)mf_min(broken, MOST_BROKEN) * FOR_EACH_BROKEN +
           (is_untidy ? FOR_LEFTOVERS : 0U) + (is_rarer ? FOR_RARER_ORDER : 0U);
}

static void probe(mf_job *job, const mf_disk *disk, mf_verdict *verdict)
{
    mf_adfs_map map;
    uint32_t confidence = mount(job, disk, &map);
    if (!confidence)
        return;
    if (mf_adfs_may_be_interleaved(&map, disk->sectors->size, disk->name))
        confidence -= doubt_about_order(job, disk, map);
    *verdict = (mf_verdict){.confidence = confidence,
                            .basis = map.zones.count ? "its disc record" : "its root directory",
                            .variant = mf_adfs_shape_of(&map, disk).variant};
}

static void mention_guessed_order(mf_job *job, mf_disk *disk, const mf_records *records)
{
    if (disk->medium != &mf_medium_adl || mf_lists_extension(usually_interleaved, disk->name))
        return;
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i]->is_directory)
            return;
    if (has_leftovers(job, disk))
        mf_warn(job, "side-order",
                "nothing shows in which order the image has its tracks; the sides are taken to "
                "alternate, as in an .adl file");
}

static void read_disc(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records)
{
    mf_adfs_map map;
    if (!mount(job, disk, &map)) {
        mf_fail(job, MF_DAMAGED, "the map at offset 0 cannot be read");
        return;
    }
    if (!map.zones.count && !map.is_checked)
        mf_warn(job, "wrong-checksum", "the map of free space has a wrong check byte");
    mf_adfs_read_tree(job, disk, &map, volume, records);
    volume->size = map.size;
    volume->free = mf_min(map.free, map.size);
    mf_set(&volume->facts, MF_ACORN_BOOT, map.label.boot & 3);
    mf_adfs_keep_shape(job, volume, mf_adfs_shape_of(&map, disk));
    mention_guessed_order(job, disk, records);
}

static const mf_file_system file_system = {
    .medium = &mf_medium_adfs,
    .probe = probe,
    .read = read_disc,
    .build = mf_adfs_build,
};

static const mf_hooks hooks = {.file_system = &file_system};

const mf_format mf_format_adfs = {
    .size = sizeof(mf_format),
    .id = "adfs",
    .title = "Acorn ADFS",
    .extensions = "adf ads:s adm:m adl:l",
    .variants = "s m l d e f e+ f+",
    .shape = MF_ARCHIVE,
    .platform = MF_ACORN,
    .flags = MF_DISK | MF_KEPT_WHOLE | MF_EXACT | MF_HOLDS_DIRECTORIES | MF_NEEDS_PARENTS,
    .names = &mf_acorn_long_names,
    .read = mf_read_disk,
    .write = mf_write_disk,
    .fit = mf_adfs_fit,
    .hooks = &hooks,
};
