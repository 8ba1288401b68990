/* Reads the archives of StuffIt 5 to 7. */
#include <inttypes.h>
#include <stdio.h>

#include "core/base/map.h"
#include "core/io/stream.h"
#include "formats/codecs/checksum.h"
#include "formats/mac/stuffit.h"

/* The archive's header. */
enum {
    VERSION_AT = 82,
    FLAGS_AT = 83,
    LENGTH_AT = 84,
    FIRST_ENTRY_AT = 94,
    CRC_AT = 98,
    HEADER_SIZE = 100,
    LARGEST_HEADER = 256 * 1024,

    HAS_RESERVED = 0x10,
    HAS_COMMENT = 0x20,
    RESERVED_SIZE = 14,
    LARGEST_EXTRACTOR = 256 * 1024
};

/* An entry's first header, which ends with its name and comment. */
enum {
    SYSTEM_AT = 4,
    SIZE_AT = 6,
    KIND_AT = 9,
    CREATED_AT = 10,
    MODIFIED_AT = 14,
    PARENT_AT = 26,
    NAME_LENGTH_AT = 30,
    ENTRY_CRC_AT = 32,
    DATA_FORK_AT = 34,
    FORK_SIZE = 14, /* of a fork's description, without its key */
    ENTRY_SIZE = DATA_FORK_AT + FORK_SIZE,

    FROM_MAC = 1,
    IS_FOLDER = 0x40,
    IS_ENCRYPTED = 0x20
};

/* Its second, which has what belongs to one system. */
enum {
    HAS_RESOURCE = 1,
    SECOND_CRC_AT = 2,
    INFO_AT = 4,
    WINDOWS_INFO_SIZE = 28,
    LARGEST_SECOND = INFO_AT + MF_FINDER_SIZE + FORK_SIZE + UINT8_MAX,

    DOS_READ_ONLY = 1,
    DOS_HIDDEN = 2
};

static const char signature[] = "StuffIt (c)1997-";
static const uint32_t entry_signature = 0xA5A5A5A5;

typedef struct reader {
    mf_job *job;
    mf_source *source;
    mf_records *records;
    mf_map folders; /* by their offset */
    mf_buffer room;
    MF_LIST(uint64_t) wrong_crcs; /* the offsets of their headers */
    bool has_sound_first, has_sound_second;
} reader;

typedef struct entry {
    uint64_t start, forks_at;
    const uint8_t *first;
    mf_bytes name, comment, info;
    mf_sit_fork forks[MF_FORK_COUNT];
    bool is_folder;
    uint8_t second[LARGEST_SECOND];
} entry;

/* A self-extractor's code has the text too, but not the version after it. */
static bool is_header_at(mf_job *job, mf_source *source, uint64_t offset)
{
    uint8_t header[VERSION_AT + 1];
    return mf_source_peek(job, source, offset, header, sizeof header) == sizeof header &&
           memcmp(header, signature, strlen(signature)) == 0 && header[VERSION_AT] == 5;
}

size_t mf_stuffit5_find(mf_job *job, mf_source *source)
{
    uint8_t start[2];
    if (mf_source_peek(job, source, 0, start, 2) < 2 || memcmp(start, "MZ", 2) != 0)
        return is_header_at(job, source, 0) ? 0 : SIZE_MAX;
    mf_stream in;
    mf_stream_open(&in, job, source, 0);
    for (size_t at = 0, matched = 0; at < LARGEST_EXTRACTOR; at++) {
        const int32_t byte = mf_stream_byte(&in);
        if (byte == MF_STREAM_END)
            break;
        matched = byte && byte == signature[matched] ? matched + 1 : byte == signature[0];
        if (matched == strlen(signature) && is_header_at(job, source, at + 1 - matched))
            return at + 1 - matched;
    }
    return SIZE_MAX;
}

/* Each header's CRC is taken with zeros in its place. */
static bool check_crc(reader *self, mf_bytes header, size_t crc_at, uint64_t offset)
{
    static const uint8_t zeros[2] = {0};
    uint32_t sum = mf_crc16_arc(mf_crc16_arc(0, header.data, crc_at), zeros, 2);
    sum = mf_crc16_arc(sum, header.data + crc_at + 2, header.size - crc_at - 2);
    const bool is_sound = sum == mf_be(header.data + crc_at, 2);
    if (!is_sound)
        MF_PUSH(self->job, &self->wrong_crcs, offset);
    return is_sound;
}

/* Some writers get every CRC of one kind of header wrong, and the rest right. */
static void report_crcs(const reader *self)
{
    const size_t count = self->wrong_crcs.count;
    const bool is_habit = count > 1 && !(self->has_sound_first && self->has_sound_second);
    mf_end_entry(self->job);
    if (is_habit)
        mf_warn(self->job, "wrong-checksum",
                "the CRCs of %zu headers are wrong, as some writers leave them", count);
    for (size_t i = 0; !is_habit && i < count; i++)
        mf_fail(self->job, MF_DAMAGED, "the CRC of the header at offset %" PRIu64 " is wrong",
                self->wrong_crcs.items[i]);
}

static mf_sit_fork take_fork(mf_cursor *in, bool is_encrypted)
{
    mf_sit_fork fork = {.is_encrypted = is_encrypted};
    fork.size = mf_take_be(in, 4);
    fork.packed_size = mf_take_be(in, 4);
    fork.crc = mf_take_be(in, 2);
    mf_take(in, 2);
    fork.method = mf_take_be(in, 1);
    mf_take(in, mf_take_be(in, 1)); /* the key */
    return fork;
}

static bool fail_entry(mf_job *job, uint64_t offset)
{
    return mf_fail(job, MF_DAMAGED, "there is no valid entry header at offset %" PRIu64, offset);
}

static bool read_first_header(reader *self, entry *found)
{
    mf_job *job = self->job;
    uint8_t fixed[ENTRY_SIZE];
    if (!mf_source_read(job, self->source, found->start, fixed, sizeof fixed))
        return false;
    const size_t size = mf_be(fixed + SIZE_AT, 2);
    if (mf_be(fixed, 4) != entry_signature || size < ENTRY_SIZE)
        return fail_entry(job, found->start);
    self->room.sink.size = 0;
    if (mf_source_has(job, self->source, found->start, size, "a header"))
        mf_source_pour(self->source, found->start, size, &self->room.sink);
    const mf_bytes whole = mf_buffer_bytes(&self->room);
    if (whole.size < size)
        return false;
    self->has_sound_first |= check_crc(self, whole, ENTRY_CRC_AT, found->start);

    mf_cursor in = mf_cursor_over(whole);
    found->first = whole.data;
    found->forks_at = found->start + size;
    found->is_folder = fixed[KIND_AT] & IS_FOLDER;
    mf_take(&in, found->is_folder ? ENTRY_SIZE : DATA_FORK_AT);
    if (!found->is_folder)
        found->forks[1] = take_fork(&in, fixed[KIND_AT] & IS_ENCRYPTED);
    found->name = mf_take(&in, mf_be(fixed + NAME_LENGTH_AT, 2));
    if (in.left >= 4) {
        const size_t comment_size = mf_take_be(&in, 2);
        mf_take(&in, 2);
        found->comment = mf_take(&in, comment_size);
    }
    return !in.overrun || fail_entry(job, found->start);
}

static bool read_second_header(reader *self, entry *found)
{
    const uint64_t start = found->forks_at;
    const size_t got =
        mf_source_peek(self->job, self->source, start, found->second, sizeof found->second);
    mf_cursor in = mf_cursor_over((mf_bytes){found->second, got});
    const uint32_t flags = mf_take_be(&in, 2);
    mf_take(&in, 2);
    found->info =
        mf_take(&in, found->first[SYSTEM_AT] == FROM_MAC ? MF_FINDER_SIZE : WINDOWS_INFO_SIZE);
    if (flags & HAS_RESOURCE)
        found->forks[0] = take_fork(&in, found->first[KIND_AT] & IS_ENCRYPTED);
    if (in.overrun)
        return mf_fail(self->job, MF_DAMAGED,
                       "cut short: the file ends inside the header at offset %" PRIu64, start);
    self->has_sound_second |=
        check_crc(self, (mf_bytes){found->second, got - in.left}, SECOND_CRC_AT, start);
    found->forks_at += got - in.left;
    return true;
}

static void read_finder_info(mf_job *job, mf_bytes info, mf_record *record)
{
    uint8_t usual[MF_FINDER_SIZE];
    mf_finder_read_required(record, info);
    mf_finder_write(record, usual);
    mf_keep_spelling(job, record, "finder", info, (mf_bytes){usual, sizeof usual});
}

static void read_dos_attributes(uint32_t attributes, mf_record *record)
{
    if (attributes & (DOS_READ_ONLY | DOS_HIDDEN))
        mf_set(record, MF_ACCESS,
               (attributes & DOS_READ_ONLY ? MF_ACCESS_LOCKED : MF_ACCESS_OPEN) |
                   (attributes & DOS_HIDDEN ? MF_INVISIBLE : 0));
}

static bool place(reader *self, mf_record *record, uint32_t parent_at)
{
    char key[sizeof "FFFFFFFF"];
    (void)snprintf(key, sizeof key, "%" PRIX32, parent_at);
    const mf_record *parent = mf_map_get(&self->folders, key);
    if (parent_at && !parent)
        mf_fail(self->job, MF_DAMAGED,
                "there is no folder at offset %" PRIu32 " for it, so it is put at the top",
                parent_at);
    return !parent || mf_place_in(self->job, record, parent->path);
}

static void add_entry(reader *self, const entry *found)
{
    mf_job *job = self->job;
    mf_record *record = mf_record_new(job);
    if (!record)
        return;
    record->is_directory = found->is_folder;
    if (found->first[SYSTEM_AT] == FROM_MAC)
        read_finder_info(job, found->info, record);
    else
        read_dos_attributes(mf_be(found->info.data, 4), record);
    const char *charset = mf_mac_charset(job, record);
    mf_set_name(job, record, &mf_mac_names, charset, found->name);
    if (!place(self, record, mf_be(found->first + PARENT_AT, 4)))
        return;
    mf_set_comment(job, record, charset, found->comment);
    mf_set_time(job, record, MF_CREATED, mf_time_from_mac(mf_be(found->first + CREATED_AT, 4)));
    mf_set_time(job, record, MF_MODIFIED, mf_time_from_mac(mf_be(found->first + MODIFIED_AT, 4)));
    if (!found->is_folder)
        mf_stuffit_add_file(job, self->source, found->forks_at, found->forks, record,
                            self->records);
    else if (MF_PUSH(job, self->records, record))
        mf_map_put(job, &self->folders, mf_print(job, "%" PRIX64, found->start), record);
}

/* Moves `at` past the entry. False if the way on is lost. */
static bool read_entry(reader *self, uint64_t *at)
{
    entry found = {.start = *at};
    mf_end_entry(self->job);
    if (!read_first_header(self, &found))
        return false;
    /* The mark of a folder's end may come before its contents, so it tells nothing. */
    const bool is_end_mark = found.is_folder && mf_be(found.first + DATA_FORK_AT, 4) == UINT32_MAX;
    if (!is_end_mark) {
        if (!read_second_header(self, &found))
            return false;
        add_entry(self, &found);
    }
    *at = found.forks_at +
          (found.is_folder ? 0 : (uint64_t)found.forks[0].packed_size + found.forks[1].packed_size);
    return true;
}

/* The comment ends so many bytes before the first entry. */
static void keep_comment(mf_job *job, mf_bytes header, const mf_records *records)
{
    const uint32_t flags = header.data[FLAGS_AT];
    mf_cursor in = mf_cursor_over(header);
    mf_take(&in, HEADER_SIZE + (flags & HAS_RESERVED ? RESERVED_SIZE : 0));
    const size_t size = mf_take_be(&in, 2);
    const size_t after = mf_take_be(&in, 2);
    if (!(flags & HAS_COMMENT) || size == 0)
        return;
    if (size + after > in.left)
        mf_fail(job, MF_DAMAGED, "the archive's comment does not fit in its header at offset 0");
    else if (records->count)
        mf_extra_put(job, records->items[0], "archive_comment",
                     (mf_bytes){in.at + in.left - after - size, size});
    else
        mf_warn(job, "not-kept", "it has a comment, but no entry to keep it with");
}

void mf_stuffit5_read(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t fixed[HEADER_SIZE];
    if (!source || !mf_source_read(job, source, 0, fixed, sizeof fixed))
        return;
    const uint64_t length = mf_be(fixed + LENGTH_AT, 4);
    uint64_t at = mf_be(fixed + FIRST_ENTRY_AT, 4);
    if (at < HEADER_SIZE || at > LARGEST_HEADER) {
        fail_entry(job, at);
        return;
    }
    const mf_bytes header = mf_source_load(job, source, 0, at);
    if (!header.data)
        return;
    reader self = {.job = job, .source = source, .records = records};
    check_crc(&self, header, CRC_AT, 0);
    mf_buffer_open(&self.room, job);
    for (bool goes_on = true; goes_on && at < mf_min(length, source->size) && !mf_stopped(job);)
        goes_on = read_entry(&self, &at);
    mf_buffer_free(&self.room);
    report_crcs(&self);
    mf_stuffit_check_end(job, source, at, length, records);
    keep_comment(job, header, records);
}
