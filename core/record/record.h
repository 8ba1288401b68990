/* The neutral record: all that any format says about one file or directory.
 *
 * What a record points to never changes, so a plain copy can be edited without harm. */
#ifndef MF_RECORD_H
#define MF_RECORD_H

#include "core/io/source.h"
#include "core/time/zone.h"

/* In the order of the JSON. field.c has each one's name and form. */
typedef enum mf_field {
    MF_CREATED,
    MF_MODIFIED,
    MF_BACKED_UP,
    MF_ACCESSED,
    MF_COMMENT,
    MF_DAMAGE, /* why salvaged content is not whole */
    MF_ACCESS,
    MF_PRODOS_TYPE,
    MF_PRODOS_AUX,
    MF_PRODOS_ACCESS,
    MF_PRODOS_OS_TYPE,
    MF_PRODOS_NATIVE_TYPE,
    MF_PRODOS_DATA_FLAGS,
    MF_PRODOS_BLOCK_SIZE, /* present when the data is a disk image */
    MF_MAC_TYPE,
    MF_MAC_CREATOR,
    MF_MAC_FLAGS,
    MF_MAC_VERTICAL,
    MF_MAC_HORIZONTAL,
    MF_MAC_FOLDER,
    MF_MAC_ICON,
    MF_MAC_SCRIPT,
    MF_MAC_EXTENDED_FLAGS,
    MF_MAC_COMMENT_ID,
    MF_MAC_PUT_AWAY,
    MF_MAC_PROTECTED,
    MF_ACORN_LOAD,
    MF_ACORN_EXEC,
    MF_ACORN_ACCESS,
    MF_ACORN_FILETYPE,
    MF_ACORN_ACCOUNT,
    MF_ACORN_AUX_ACCOUNT,
    MF_ACORN_BOOT,
    MF_ACORN_CRC,
    MF_ACORN_CRC32,
    MF_SPECTRUM_TYPE,
    MF_SPECTRUM_PARAM1,
    MF_SPECTRUM_PARAM2,
    MF_SPECTRUM_FLAG, /* of a tape block that has no header, or an unusual flag */
    MF_FIELD_COUNT
} mf_field;

enum {
    MF_FIRST_TEXT = MF_COMMENT,
    MF_FIRST_NUMBER = MF_ACCESS,
    MF_FORK_COUNT = 2
};

/* There can be millions of records, so only these numbers have more than 16 bits. Each has a place
 * for its high half, and place 0 stays zero for the rest. */
static const uint8_t mf_high_half_places[MF_FIELD_COUNT] = {
    [MF_PRODOS_TYPE] = 1,  [MF_PRODOS_AUX] = 2,     [MF_PRODOS_ACCESS] = 3, [MF_MAC_TYPE] = 4,
    [MF_MAC_CREATOR] = 5,  [MF_MAC_PUT_AWAY] = 6,   [MF_ACORN_LOAD] = 7,    [MF_ACORN_EXEC] = 8,
    [MF_ACORN_ACCESS] = 9, [MF_ACORN_ACCOUNT] = 10, [MF_ACORN_CRC32] = 11};

enum {
    MF_HIGH_HALF_COUNT = 12
};

/* The bits of MF_ACCESS. */
enum mf_access {
    MF_MAY_READ = 1 << 0,
    MF_MAY_WRITE = 1 << 1,
    MF_MAY_RENAME = 1 << 2,
    MF_MAY_DESTROY = 1 << 3,
    MF_NEEDS_BACKUP = 1 << 4,
    MF_INVISIBLE = 1 << 5,
    MF_MAY_EXECUTE = 1 << 6,
    MF_PUBLIC_READ = 1 << 7,
    MF_PUBLIC_WRITE = 1 << 8,
    MF_PUBLIC_EXECUTE = 1 << 9,
    MF_LOCKED = 1 << 10,

    /* What a system means that has only a lock. */
    MF_ACCESS_LOCKED = MF_MAY_READ | MF_LOCKED,
    MF_ACCESS_OPEN = MF_MAY_READ | MF_MAY_WRITE | MF_MAY_RENAME | MF_MAY_DESTROY
};

/* A name's own bytes. Kept unless they are plain ASCII that the path would give again. */
typedef struct mf_stored_name {
    const char *charset;
    mf_bytes bytes;
} mf_stored_name;

/* Something that only one format understands. An extra is information with no neutral field, so
 * dropping it is a loss. The rest is layout: how the bytes happened to be spelt. */
typedef struct mf_detail {
    const char *format;
    const char *key;
    const char *value;
    bool is_extra;
} mf_detail;

/* A container that was opened to reach a record. */
typedef struct mf_layer {
    const struct mf_layer *outer;
    const char *name;
    mf_choice format;
    mf_source *bytes;
    const mf_record *entry; /* as the outer container listed it, or NULL */
    const mf_record *first_entry;
    const struct mf_layer *next_input; /* of a container that the user named */

    /* The volume that it is listed with, which may come from a sidecar; and the one that it is. */
    const struct mf_volume *volume, *actual_volume;
    const struct mf_disk *disk; /* or NULL */
    const char *medium;         /* the id of the disk's */
    mf_source *sidecar;         /* that was applied to a disk, or NULL */
    bool is_gzipped;
    bool is_wrapper;      /* though its format is one of archives, it stands for a single file */
    bool has_mixed_names; /* some of its paths are not its own format's */
} mf_layer;

struct mf_record {
    mf_path path;
    const mf_stored_name *stored_name;
    mf_source *forks[MF_FORK_COUNT];
    const mf_detail *details; /* sorted */
    const char *texts[MF_FIRST_NUMBER - MF_FIRST_TEXT];
    uint64_t present; /* a bit for each mf_field */
    uint16_t low_halves[MF_FIELD_COUNT - MF_FIRST_NUMBER], high_halves[MF_HIGH_HALF_COUNT];
    mf_time times[MF_FIRST_TEXT];
    uint8_t detail_count;
    bool is_directory;

    /* Where the record has come from and is going. None of this is listed as part of it. */
    bool is_host_dated; /* its date and lock are only a host file's, which copying changes */
    bool has_copy_date; /* it was found with only the date of a host file or an archive member */
    bool is_implied;    /* of a predicted directory: it is there, but would not be listed */
    bool is_resident;   /* it is on the disk that files are being added to, so no edit touches it */
    uint32_t serial;    /* ties a staged record to what is read back for it */
    uint64_t revised;   /* see mf_mark_revised */
    const char *host;   /* its main file, as a path within a folder */
    const mf_layer *layer;
    const mf_record *original; /* of a staged record: the one before names were fitted */
};

struct mf_records {
    mf_record **items;
    size_t count, capacity;
};

/* Whether this many entries are within the limit. If not, it is reported. */
bool mf_allows_entries(mf_job *job, uint64_t count);

/* An empty record that counts against the limit on entries. A reader's messages are about it until
 * the next one is made, or mf_end_entry is called. */
mf_record *mf_record_new(mf_job *job);
void mf_end_entry(mf_job *job);

/* Messages of the next statement are about this record; or, for NULL, about no entry. */
#define MF_ABOUT_ENTRY(job, record) MF_ABOUT (job, mf_entry_topic(job, record))

static inline mf_topic mf_entry_topic(const mf_job *job, const mf_record *record)
{
    return (mf_topic){job->topic.file, record ? &record->path : NULL};
}

/* For a writer: fails with MF_CANNOT_HOLD, about this record. */
bool mf_refuse(mf_job *job, const mf_record *record, const char *reason);

mf_record *mf_record_copy(mf_job *job, const mf_record *record);

/* A copy that needs none of the original's memory but its forks. Text that `like` has too is shared
 * with it. */
mf_record mf_record_keep(mf_job *job, const mf_record *record, const mf_record *like);

static inline bool mf_has(const mf_record *record, mf_field field)
{
    return record->present >> field & 1;
}

/* A reader marks what release 1.0.0 read otherwise from the same bytes, so that a sidecar of that
 * release does not take the difference for an edit. */
static inline void mf_mark_revised(mf_record *record, mf_field field)
{
    record->revised |= UINT64_C(1) << field;
}

/* The same for any component of the path. */
static inline void mf_mark_path_revised(mf_record *record)
{
    mf_mark_revised(record, MF_FIELD_COUNT);
}

static inline bool mf_is_path_revised(const mf_record *record)
{
    return record->revised >> MF_FIELD_COUNT & 1;
}

/* Whether any field of the platform's group is present. */
bool mf_has_group(const mf_record *record, mf_platform platform);

void mf_clear(mf_record *record, mf_field field);
void mf_copy_field(mf_record *to, const mf_record *from, mf_field field);
bool mf_same_field(const mf_record *a, const mf_record *b, mf_field field);

/* Copies the fields that `from` has. */
void mf_overlay(mf_record *to, const mf_record *from);

static inline uint32_t mf_number_or(const mf_record *record, mf_field field, uint32_t fallback)
{
    if (!mf_has(record, field))
        return fallback;
    return (uint32_t)record->high_halves[mf_high_half_places[field]] << 16 |
           record->low_halves[(int)field - MF_FIRST_NUMBER];
}

static inline uint32_t mf_number(const mf_record *record, mf_field field)
{
    return mf_number_or(record, field, 0);
}

static inline bool mf_is_locked(const mf_record *record)
{
    return mf_number(record, MF_ACCESS) & MF_LOCKED;
}

void mf_set(mf_record *record, mf_field field, uint32_t value);

/* For fields in which the format has no way to say "none" but zero. */
void mf_set_unless_zero(mf_record *record, mf_field field, uint32_t value);

const char *mf_text(const mf_record *record, mf_field field);          /* or NULL */
void mf_set_text(mf_record *record, mf_field field, const char *text); /* NULL or "" clears */

mf_time mf_get_time(const mf_record *record, mf_field field);
mf_time mf_local_time(const mf_job *job, const mf_record *record, mf_field field);
mf_time mf_utc_time(const mf_job *job, const mf_record *record, mf_field field);

/* An impossible time is reported, and leaves the field absent. */
void mf_set_time(mf_job *job, mf_record *record, mf_field field, mf_time time);

static inline const char *mf_leaf(const mf_record *record)
{
    return record->path.count ? record->path.parts[record->path.count - 1] : "";
}

/* How many containers are around this one. */
size_t mf_layer_depth(const mf_layer *layer);

/* The outermost container that was opened to reach a record, or NULL. */
const mf_layer *mf_origin_of(const mf_record *record);

/* Whether two records would be listed alike, apart from the content of their forks. */
bool mf_same_metadata(const mf_record *a, const mf_record *b);
bool mf_same_fields(const mf_record *a, const mf_record *b);

bool mf_same_path(mf_path a, mf_path b);
mf_path mf_path_keep(mf_job *job, mf_path path, mf_path like); /* `like` if equal, else a copy */
mf_path mf_path_join(mf_job *job, mf_path head, mf_path tail);
mf_path mf_path_append(mf_job *job, mf_path head, const char *leaf);

static inline mf_path mf_path_parent(mf_path path)
{
    return (mf_path){path.parts, path.count ? path.count - 1 : 0};
}

/* The last `count` components, or all there are. */
static inline mf_path mf_path_tail(mf_path path, size_t count)
{
    return count < path.count ? (mf_path){path.parts + (path.count - count), count} : path;
}

/* A string that is different for each path, for use as a key. */
const char *mf_path_key(mf_job *job, mf_path path);

#endif
