/* A disk image has two layers. A medium turns a file into sectors in logical order; a file system
 * turns sectors into records, and is the format. Neither knows the other. */
#ifndef MF_DISK_H
#define MF_DISK_H

#include "core/disk/extents.h"
#include "core/record/volume.h"
#include "core/registry/format.h"

typedef struct mf_medium mf_medium;
typedef struct mf_image mf_image;

/* Sectors that the medium could not give, and has filled with zeros. */
typedef struct mf_flaw {
    uint64_t offset, size;
    const char *cause; /* "track 3, sector 5 cannot be read"; NULL if the file just ends early */
} mf_flaw;

/* Sectors, and the entry that has them: NULL for the file system itself. */
typedef struct mf_holding {
    mf_extent place;
    const mf_path *entry;
} mf_holding;

/* A whole disk, or a part of one that may hold a volume. */
typedef struct mf_disk {
    const mf_medium *medium;
    const char *name; /* of the file */

    /* The medium fills these in. The order is that of blocks, with sides in sequence. */
    mf_source *sectors;     /* a file system that reads a flaw in them gets an error */
    uint64_t side_size;     /* where a second side starts, if that is known */
    MF_LIST(mf_flaw) flaws; /* in ascending order */
    mf_record facts;        /* a comment, and details under the medium's id */

    const mf_format *format; /* its first file system, if that is known */
    const char *label;       /* of a part whose volume goes by its place, and not by its name */
    const char *promised;    /* what a map calls a part that it says holds a volume; or NULL */
    bool is_damaged;         /* its medium is, whatever the file system may be */
    mf_source *unchecked;    /* the sectors, with zeros for the flaws */
    mf_extents owned;        /* by files and by the file system itself; see mf_disk_own */
    MF_LIST(mf_holding) holdings;    /* the same by owner, for the volume that is being read */
    MF_LIST(struct mf_disk *) parts; /* that hold its volumes; it may be the only one itself */
} mf_disk;

/* ---- Media ---- */

typedef enum mf_evidence {
    MF_IS_NOT,
    MF_MAY_BE_INSTEAD, /* worth trying only if another medium of its drive shows a file system */
    MF_MAY_BE,         /* it has no signature, so only a file system on it can tell */
    MF_IS
} mf_evidence;

/* Its functions run with the medium's id as the owner of layout keys. */
struct mf_medium {
    const char *id;         /* what source.medium calls it */
    const char *title;      /* "a 2IMG disk image" */
    const char *drive;      /* any file system works on any medium with the same word here */
    const char *extensions; /* separated by spaces; or NULL */
    uint8_t sides;          /* that it has when written; 0 for any number */
    bool holds_comment;
    bool is_archive; /* another format reads the file too, so it is a disk only on request */

    mf_evidence (*probe)(const mf_sample *sample); /* NULL if it is only written */
    void (*open)(mf_job *job, mf_source *file, mf_disk *disk);
    bool (*has_tail)(uint64_t size); /* after a disk of a usual size; or NULL */
    bool (*holds)(uint64_t size);    /* NULL if it holds any */
    /* The sectors may be a stream. `disk->facts` are those of the volume. */
    void (*write)(mf_job *job, const mf_disk *disk, mf_sink *sink);

    /* A way of dividing a disk has this in place of the functions above. If the disk is so divided,
     * it calls mf_disk_add_part. Parts are divided again, unless they have the disk's own sectors.
     * It must not complain: it is asked about anything that may be a disk. */
    void (*divide)(mf_job *job, mf_disk *disk);
};

/* `label` is NULL unless the volume goes by its place, as a side does. The part may then be given
 * a flaw with a cause, which is reported if no volume is found in it. */
void mf_disk_add_part(mf_job *job, mf_disk *disk, mf_source *sectors, const char *label);

/* Adds a flaw after the others. */
void mf_disk_add_flaw(mf_job *job, mf_disk *disk, uint64_t offset, uint64_t size,
                      const char *cause);

bool mf_medium_is_named(const mf_medium *medium, const char *name);

static inline bool mf_medium_holds(const mf_medium *medium, uint64_t size)
{
    return !medium->holds || medium->holds(size);
}

/* ---- File systems ----
 * A file system is a format whose hooks have a `file_system`, whose flags include MF_DISK, and
 * whose functions are mf_read_disk, mf_write_disk and mf_fit_disk. It needs no `probe` there. */

typedef struct mf_file_system {
    const mf_medium *medium; /* raw, in its own order; it also names the drive */
    bool shares_disks;       /* it may lie on the same sectors as another */

    /* The highest confidence picks the medium too; then the most volumes, then the extension.
     * It must use mf_source_peek, since the sectors may be anything, or only the first 16 KiB. */
    void (*probe)(mf_job *job, const mf_disk *disk, mf_verdict *verdict);
    void (*read)(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records);

    /* Lays a volume out afresh, or refuses. `wanted` is never NULL. Its size and its later volumes
     * are there only if they are of this file system; its name may be of any. */
    void (*build)(mf_job *job, const mf_volume *wanted, const mf_records *records, mf_image *image);

    /* Optional, for a sector copy to a medium with other sides: changes the copy's sectors and
     * side_size to suit. False if that cannot be done, and the volume must be built afresh. */
    bool (*reshape)(mf_job *job, mf_disk *copy, const mf_medium *medium);
} mf_file_system;

void mf_read_disk(mf_job *job, mf_source *source, mf_records *records);
void mf_write_disk(mf_job *job, const mf_records *records, mf_sink *sink);
void mf_fit_disk(mf_job *job, const mf_records *records, mf_records *fitted);

/* Says that sectors are accounted for: directories, maps, boot code, the slack of a last sector.
 * Any others that are not blank get a warning, since they do not come back. They are those
 * of the entry that is the job's topic, if there is one. */
void mf_disk_own(mf_job *job, mf_disk *disk, uint64_t offset, uint64_t size);

/* Makes the first `size` bytes of the extents a fork, and owns all of them. False if some are
 * missing or lie past the end of the image: that is reported, and the record is marked as damaged.
 * The extents are copied, so that one list can serve for every file. */
bool mf_disk_set_fork(mf_job *job, mf_disk *disk, mf_record *record, mf_fork fork,
                      const mf_extents *extents, uint64_t size);

/* The same for a file in one piece, which owns whole sectors of `sector_size`. */
bool mf_disk_set_data(mf_job *job, mf_disk *disk, mf_record *record, uint64_t offset, uint64_t size,
                      uint32_t sector_size);

#endif
