/* Finding a file's medium, and the volumes on it. */
#ifndef MF_MOUNT_H
#define MF_MOUNT_H

#include "core/disk/disk.h"

typedef struct mf_mounted {
    mf_disk *disk; /* NULL if nothing says that the file is one; its format may be unknown */
    mf_verdict verdict;
    MF_LIST(mf_disk *) rivals; /* on other media that are as likely, if no extension decides */
} mf_mounted;

/* Tries each medium that the file may be on, with `only` or with every file system. A medium that
 * is an archive too is tried if `insists`. */
mf_mounted mf_mount(mf_job *job, const mf_sample *sample, const mf_format *only, bool insists);

/* The medium that a file is on by its signature, or by its name and size; or NULL. */
const mf_medium *mf_evident_medium(const mf_options *options, const mf_sample *sample,
                                   bool insists);

/* Opens and divides. Its sectors are NULL if the medium could give none. */
mf_disk *mf_disk_open(mf_job *job, const mf_medium *medium, mf_source *file, const char *name);

/* Guards a disk's flaws and finds its parts, once its medium has opened it. */
void mf_disk_divide(mf_job *job, mf_disk *disk);

/* How likely it is that a part holds this file system. */
mf_verdict mf_disk_probe(mf_job *job, const mf_disk *part, const mf_format *format);

/* Runs a medium's function under the medium's own id. */
static inline mf_format mf_medium_as_format(const mf_medium *medium)
{
    return (mf_format){.id = medium->id, .title = medium->title};
}

static inline const mf_file_system *mf_file_system_of(const mf_format *format)
{
    return format ? mf_hooks_of(format)->file_system : NULL;
}

static inline bool mf_suits_medium(const mf_format *format, const mf_medium *medium)
{
    const mf_file_system *system = mf_file_system_of(format);
    return system && mf_same(system->medium->drive, medium->drive);
}

/* The medium that a file of this name is written on: one that suits `format`, or with NULL any. */
const mf_medium *mf_medium_named(const mf_options *options, const char *name,
                                 const mf_format *format);

/* Those of a volume's facts that a medium keeps. */
mf_record mf_facts_held_by(mf_job *job, const mf_medium *medium, const mf_record *facts);

/* Writes sectors on a medium. */
void mf_disk_write(const mf_disk *disk, const mf_medium *medium, mf_sink *sink);

/* What a part looks like that holds none of our file systems; `looks_like` may be NULL. */
mf_identity mf_recognise_part(mf_job *job, const mf_disk *part);

/* Reads the volumes of a disk that has been divided into the layer of the present call. */
void mf_read_volumes(mf_job *job, mf_disk *disk, mf_records *records);

/* Reads a part in a job whose notes are only for the caller, and gives what the volume accounts
 * for. The part stays as it is. */
mf_extents mf_try_volume(mf_job *trial, const mf_disk *part, const mf_format *format);

/* How many of a part's bytes are accounted for. */
uint64_t mf_part_owned_size(const mf_disk *part);

/* Whether other sectors hold anything else in the places that a disk accounts for. */
bool mf_owned_differs(mf_job *job, const mf_disk *disk, mf_source *others);

bool mf_part_has_leftovers(mf_job *job, const mf_disk *part);

/* Whether any sector that no file owns is not blank. */
bool mf_disk_has_leftovers(mf_job *job, const mf_disk *disk);

#endif
