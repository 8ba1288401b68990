/* Compact Pro: the packed forks, and then a directory of them. */
#include "formats/codecs/compact_pro.h"

#include <inttypes.h>

#include "core/io/stream.h"
#include "formats/host/members.h"
#include "formats/mac/archived.h"

enum {
    MAGIC = 1,
    VOLUME_AT = 1,
    DIRECTORY_AT = 4,
    HEADER_SIZE = 8,

    IS_FOLDER = 0x80, /* in the length of a name */
    FOLDER_SIZE = 2,

    /* What follows a file's name. A pair has the resource fork's value and then the data fork's. */
    FILE_VOLUME_AT = 0,
    FORKS_AT = 1,
    CODES_AT = 5,
    CREATED_AT = 13,
    MODIFIED_AT = 17,
    FINDER_FLAGS_AT = 21,
    CRC_AT = 23,
    FLAGS_AT = 27,
    SIZES_AT = 29,
    PACKED_SIZES_AT = 37,
    FILE_SIZE = 45,

    ENCRYPTED = 1,
    RESOURCE_HAS_LZH = 2 /* and the next bit is the data fork's */
};

typedef struct directory {
    mf_stream stream;
    uint32_t stated_crc, crc;
    uint32_t count; /* of entries at all levels */
    uint8_t comment[1 + UINT8_MAX];
} directory;

typedef struct entry {
    uint8_t name[IS_FOLDER];
    uint8_t fields[FILE_SIZE];
    bool is_folder;
} entry;

/* Both of the format's CRCs lack the final inversion. */
static uint32_t crc_at(const uint8_t *bytes)
{
    return ~mf_be(bytes, 4);
}

static bool take(directory *self, uint8_t *bytes, size_t size)
{
    if (!mf_stream_read(&self->stream, bytes, size))
        return false;
    self->crc = mf_crc32(self->crc, bytes, size);
    return true;
}

static bool open_directory(directory *self, mf_job *job, mf_source *source, const uint8_t *header)
{
    uint8_t crc[4];
    uint8_t count[2];
    const uint64_t offset = mf_be(header + DIRECTORY_AT, 4);
    if (offset < HEADER_SIZE || offset >= source->size)
        return false;
    mf_stream_open(&self->stream, job, source, offset);
    self->crc = 0;
    if (!mf_stream_read(&self->stream, crc, sizeof crc) || !take(self, count, sizeof count))
        return false;
    self->stated_crc = crc_at(crc);
    self->count = mf_be(count, sizeof count);
    return take(self, self->comment, 1) && take(self, self->comment + 1, self->comment[0]);
}

static bool take_entry(directory *self, entry *next)
{
    if (!take(self, next->name, 1))
        return false;
    next->is_folder = next->name[0] & IS_FOLDER;
    next->name[0] %= IS_FOLDER;
    return take(self, next->name + 1, next->name[0]) &&
           take(self, next->fields, next->is_folder ? FOLDER_SIZE : FILE_SIZE);
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    if (sample->head_size < HEADER_SIZE || sample->head[0] != MAGIC || !sample->head[VOLUME_AT])
        return;
    if (mf_is_named(job, sample))
        *verdict = (mf_verdict){.confidence = 55, .basis = "its first bytes and its name"};
    else if (mf_be(sample->head + DIRECTORY_AT, 4) >= sample->size)
        return;
    else if (!sample->source)
        *verdict = (mf_verdict){.confidence = 10, .basis = "its first bytes"};

    directory found;
    entry next;
    if (!sample->source || !open_directory(&found, job, sample->source, sample->head))
        return;
    uint32_t files_here = 0;
    for (uint32_t i = 0; i < found.count; i++) {
        if (!take_entry(&found, &next))
            return;
        files_here += !next.is_folder && next.fields[FILE_VOLUME_AT] == sample->head[VOLUME_AT];
    }
    if (found.crc == found.stated_crc)
        *verdict = (mf_verdict){.confidence = 100, .basis = "the directory's CRC"};
    else if (files_here && mf_stream_offset(&found.stream) == sample->size)
        *verdict = (mf_verdict){.confidence = 55, .basis = "a directory that ends with the file"};
}

typedef struct reader {
    mf_job *job;
    mf_source *source;
    mf_records *records;
    uint32_t volume;
    uint32_t taken; /* entries so far */
    directory directory;
} reader;

static mf_packed_fork fork_at(const uint8_t *fields, size_t place)
{
    const bool has_lzh = mf_be(fields + FLAGS_AT, 2) & (uint32_t)RESOURCE_HAS_LZH << place;
    return (mf_packed_fork){
        place ? MF_DATA : MF_RESOURCE,
        mf_be(fields + SIZES_AT + 4 * place, 4),
        mf_be(fields + PACKED_SIZES_AT + 4 * place, 4),
        {.decode = mf_decode_compact_pro, .parameter = has_lzh ? MF_COMPACT_PRO_COST : 0}};
}

static void add_file(const reader *self, mf_archived item, const uint8_t *fields)
{
    mf_job *job = self->job;
    uint8_t info[10];
    memcpy(info, fields + CODES_AT, 8);
    memcpy(info + 8, fields + FINDER_FLAGS_AT, 2);
    item.finder_info = (mf_bytes){info, sizeof info};
    item.created = mf_be(fields + CREATED_AT, 4);
    item.modified = mf_be(fields + MODIFIED_AT, 4);
    mf_record *record = mf_archived_record(job, &item);
    if (!record)
        return;
    if (mf_be(fields + FLAGS_AT, 2) & ENCRYPTED) {
        mf_fail(job, MF_UNSUPPORTED, "is encrypted; open it with its password in Compact Pro");
    } else if (fields[FILE_VOLUME_AT] != self->volume) {
        mf_fail(job, MF_UNSUPPORTED,
                "starts in segment %d of a split archive; join the segments in Compact Pro",
                fields[FILE_VOLUME_AT]);
    } else {
        const mf_packed_fork forks[] = {fork_at(fields, 0), fork_at(fields, 1)};
        const mf_coding joint = {.checksum = mf_crc32, .checksum_stated = crc_at(fields + CRC_AT)};
        mf_set_packed_forks(job, record, self->source, mf_be(fields + FORKS_AT, 4), forks, &joint);
        MF_PUSH(job, self->records, record);
    }
}

/* Reads until `end` entries have been taken. False if the directory ends first. */
static bool read_folder(reader *self, mf_path path, uint32_t end)
{
    entry next;
    while (self->taken < end) {
        if (mf_stopped(self->job) || !take_entry(&self->directory, &next))
            return false;
        self->taken++;
        const mf_archived item = {.folder = path,
                                  .name = mf_counted_name(next.name, sizeof next.name),
                                  .is_directory = next.is_folder};
        if (!next.is_folder) {
            add_file(self, item, next.fields);
            continue;
        }
        mf_record *folder = mf_archived_record(self->job, &item);
        const uint64_t folder_end = self->taken + mf_be(next.fields, FOLDER_SIZE);
        if (!folder || !MF_PUSH(self->job, self->records, folder) ||
            !read_folder(self, folder->path, (uint32_t)mf_min(folder_end, end)))
            return false;
    }
    return true;
}

static void read_archive(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    if (!mf_source_read(job, source, 0, header, sizeof header))
        return;
    const uint32_t offset = mf_be(header + DIRECTORY_AT, 4);
    reader self = {.job = job, .source = source, .records = records, .volume = header[VOLUME_AT]};
    const directory *found = &self.directory;
    if (header[0] != MAGIC) {
        mf_fail(job, MF_DAMAGED, "there is no Compact Pro header at offset 0");
        return;
    }
    const bool is_whole = open_directory(&self.directory, job, source, header) &&
                          read_folder(&self, (mf_path){0}, found->count);
    mf_end_entry(job);
    if (mf_stopped(job))
        return;
    if (!is_whole) {
        mf_fail(job, MF_DAMAGED,
                "cut short: there is no whole directory at offset %" PRIu32
                "; if it was split, join the segments in Compact Pro",
                offset);
        return;
    }
    if (found->crc != found->stated_crc)
        mf_fail(job, MF_DAMAGED, "the CRC of the directory at offset %" PRIu32 " is wrong", offset);
    mf_keep_archive_comment(job, records, mf_counted_name(found->comment, sizeof found->comment));
    if (records->count)
        mf_keep_tail(job, records->items[records->count - 1], source,
                     mf_stream_offset(&found->stream));
}

const mf_format mf_format_compactpro = {
    .size = sizeof(mf_format),
    .id = "compactpro",
    .title = "Compact Pro",
    .extensions = "cpt",
    .shape = MF_ARCHIVE,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES | MF_KEPT_WHOLE,
    .names = &mf_mac_names,
    .probe = probe,
    .read = read_archive,
};
