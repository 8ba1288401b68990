/* ZIP, in layers: directory.c finds members and pack.c has libzip write them; member_read.c and
 * member_write.c turn members to and from records; and conventions work on the result. */
#ifndef MF_ZIP_H
#define MF_ZIP_H

#include "core/io/decoded.h"
#include "core/read/tree.h"
#include "formats/builtin.h"

enum mf_zip_field {
    MF_ZIP64_FIELD = 0x0001,
    MF_ZIP_NTFS_FIELD = 0x000A,
    MF_ZIP_ACORN_FIELD = 0x4341,
    MF_ZIP_TIME_FIELD = 0x5455,
    MF_ZIP_OLD_UNIX_FIELD = 0x5855,
    MF_ZIP_UNICODE_NAME_FIELD = 0x7075
};

enum mf_zip_host {
    MF_ZIP_DOS = 0,
    MF_ZIP_UNIX = 3,
    MF_ZIP_MAC = 7,
    MF_ZIP_ACORN = 13
};

enum {
    MF_ZIP_ENCRYPTED = 1 << 0,
    MF_ZIP_SIZES_FOLLOW = 1 << 3,
    MF_ZIP_UTF8 = 1 << 11,

    MF_ZIP_STORED = 0,
    MF_ZIP_SHRUNK = 1,
    MF_ZIP_LEAST_REDUCED = 2,
    MF_ZIP_MOST_REDUCED = 5,
    MF_ZIP_IMPLODED = 6,
    MF_ZIP_DEFLATED = 8,
    MF_ZIP_DEFLATED64 = 9,
    MF_ZIP_LZMA = 14,

    MF_ZIP_LOCAL_NEEDED_AT = 4, /* the version needed to extract */
    MF_ZIP_LOCAL_FLAGS_AT = 6,
    MF_ZIP_CENTRAL_MADE_BY_AT = 4,
    MF_ZIP_CENTRAL_NEEDED_AT = 6,
    MF_ZIP_LOCAL_SIZE = 30
};

#define MF_ZIP_LOCAL_MAGIC UINT32_C(0x04034B50)
#define MF_ZIP_CENTRAL_MAGIC UINT32_C(0x02014B50)
#define MF_ZIP_END_MAGIC UINT32_C(0x06054B50)

/* A member as its headers describe it. */
typedef struct mf_zip_member {
    mf_bytes name, extra, comment;
    mf_source *content;
    uint32_t dos_time; /* the date in the high word */
    uint32_t attributes;
    uint32_t serial;
    uint16_t flags;
    uint8_t host;
    bool is_stored; /* when it is written, however large it is */
} mf_zip_member;

typedef MF_LIST(mf_zip_member) mf_zip_members;

/* And how it lies in an archive. */
typedef struct mf_zip_found {
    mf_zip_member member;
    uint16_t method;
    uint32_t crc;
    uint64_t size, packed_size;
    uint64_t local_at, central_at;
} mf_zip_found;

typedef struct mf_zip_directory {
    mf_source *archive;
    mf_cursor headers;
    uint64_t start, end; /* of the central directory in the archive */
    uint64_t shift;      /* bytes in front that the stated offsets leave out */
    uint64_t prefix;     /* bytes before the first of the members that have been seen */
    uint64_t trailing;   /* bytes after the comment */
    uint64_t count;
    mf_bytes comment;
    bool is_comment_cut;
} mf_zip_directory;

/* False, without complaint, if the archive has no end record. */
bool mf_zip_find_directory(mf_job *job, mf_source *archive, mf_zip_directory *directory);

/* Reads the central headers, for mf_zip_next to go through. NULL if there are none. */
uint8_t *mf_zip_load_headers(mf_job *job, mf_zip_directory *directory);

/* False after the last. */
bool mf_zip_next(mf_job *job, mf_zip_directory *directory, mf_zip_found *found);

/* Reads the local header at `found->local_at`, into `room`. With `fills`, takes everything from it.
 * Returns where the data starts, or 0. */
uint64_t mf_zip_read_local(mf_job *job, mf_source *archive, mf_zip_found *found, bool fills,
                           mf_buffer *room, mf_bytes *extra);

/* Where the first local header is, in an archive that may have a prefix. */
bool mf_zip_find_first_local(mf_job *job, mf_source *archive, uint64_t *offset);

/* Where the first one is that starts past `after`, or 0. */
uint64_t mf_zip_find_next_local(mf_job *job, mf_source *archive, uint64_t after);

/* Takes a member's sizes and CRC from after its data. Returns where they end, or 0. */
uint64_t mf_zip_read_descriptor(mf_job *job, mf_source *archive, uint64_t data_at,
                                mf_zip_found *found);

/* Failing that, gives it the sizes and CRC of all that is left. */
void mf_zip_measure_rest(mf_job *job, mf_source *archive, uint64_t data_at, mf_zip_found *found);

/* Takes the next extra field, mending its length if need be. False after the last. */
bool mf_zip_next_field(mf_cursor *fields, uint32_t *id, mf_bytes *body, bool *is_malformed);
mf_bytes mf_zip_field(mf_bytes fields, uint32_t id);
void mf_zip_write_field(mf_sink *out, uint32_t id, mf_bytes body);

/* A DOS archiver's name, with slashes for any backslashes that separate its folders. */
mf_bytes mf_zip_with_slashes(mf_job *job, const char *charset, mf_bytes name);

/* The times in extra fields. The DOS one is absent if it only stands in for none. */
void mf_zip_read_times(mf_job *job, mf_record *record, const mf_zip_member *member,
                       mf_bytes local_extra);
mf_time mf_zip_stated_dos_time(const mf_zip_member *member, const mf_record *record);
void mf_zip_keep_ntfs_times(mf_job *job, mf_record *record, const mf_zip_member *member);
void mf_zip_write_times(mf_sink *out, const mf_record *record, uint32_t dos_time, bool has_arc0);

/* A new record for a member, whose `host` is its name in the tree. NULL on failure. */
mf_record *mf_zip_describe(mf_job *job, const mf_zip_member *member, bool has_content,
                           mf_bytes local_extra);
void mf_zip_add_node(mf_job *job, mf_tree *tree, mf_record *record); /* NULL adds none */

/* Whether people think of it as one file. */
bool mf_zip_is_document(mf_job *job, mf_zip_directory *directory, const char *name);
bool mf_zip_may_be_document(mf_job *job, const mf_sample *sample);
bool mf_zip_has_archive_name(const char *name);

/* The extra fields of Macintosh archivers. */
bool mf_zip_is_mac_field(uint32_t id);
void mf_zip_read_mac_fields(mf_job *job, mf_record *record, mf_bytes fields);
void mf_zip_join_mac_forks(mf_job *job, mf_tree *tree);

/* The rules for a member that gets an ARC0 field, or NULL. */
const mf_name_rules *mf_zip_names_for(const mf_job *job, const mf_record *record);
extern const mf_name_rules mf_zip_names;

/* What the writer would put, for the reader to compare. */
uint32_t mf_zip_usual_attributes(const mf_record *record, bool is_acorn);
uint32_t mf_zip_usual_dos_time(const mf_record *record, const mf_zone *zone);
mf_bytes mf_zip_dates_guard(const mf_record *record, char room[MF_TIME_TEXT]);

bool mf_zip_may_set_field(uint32_t id); /* libzip keeps some for itself */
mf_zip_members mf_zip_members_of(mf_job *job, const mf_records *records);
mf_bytes mf_zip_comment_of(mf_job *job, const mf_records *records);
void mf_zip_pack(mf_job *job, const mf_zip_members *members, mf_bytes comment, mf_sink *sink);
void mf_zip_write_end(mf_sink *sink, uint32_t count, uint64_t size, uint64_t start);

/* For the methods beyond deflate that libzip has. The parameter is the method. */
bool mf_zip_has_method(uint32_t method);
const char *mf_zip_decode_other(const mf_decoding *decoding, mf_sink *out);

#endif
