/* Reads the archives of StuffIt 1.5.1 to 4.x, and installers, which are laid out alike. */
#include <inttypes.h>

#include "formats/codecs/checksum.h"
#include "formats/mac/stuffit.h"

enum {
    METHOD_MASK = 0x0F,
    ENCRYPTED = 0x90, /* $10 in 1.5.1, and $80 later */

    /* After 1.5.1 a name is shorter, and these follow it. */
    NAME_CRC_AT = 34,
    SCRIPT_AT = 48, /* and the extended flags */

    /* Within Finder information. */
    INFO_CREATOR = 4,
    INFO_FLAGS = 8,
    INFO_SCRIPT = 24
};

typedef struct reader {
    mf_job *job;
    mf_source *source;
    mf_records *records;
    bool is_first_version;
    mf_path folder;
    size_t actions;
} reader;

bool mf_is_classic_stuffit(mf_bytes head)
{
    if (head.size < MF_SIT_VERSION_AT ||
        memcmp(head.data + MF_SIT_SECOND_SIGNATURE_AT, MF_SIT_SECOND_SIGNATURE, 4) != 0)
        return false;
    const char *text = (const char *)head.data;
    if (memcmp(text, "ST", 2) != 0)
        return memcmp(text, MF_SIT_SIGNATURE, 4) == 0;
    return text[2] == 'i' ? text[3] == 'n' || mf_is_digit(text[3])
                          : mf_is_digit(text[2]) && mf_is_digit(text[3]);
}

static bool has_mark(const uint8_t *header, uint32_t mark)
{
    const uint8_t *methods = header + MF_SIT_METHODS_AT;
    return (methods[0] & ~ENCRYPTED) == mark || (methods[1] & ~ENCRYPTED) == mark;
}

static mf_sit_fork fork_at(const uint8_t *header, size_t place)
{
    const uint8_t method = header[MF_SIT_METHODS_AT + place];
    return (mf_sit_fork){.method = method & METHOD_MASK,
                         .is_encrypted = method & ENCRYPTED,
                         .size = mf_be(header + MF_SIT_SIZES_AT + 4 * place, 4),
                         .packed_size = mf_be(header + MF_SIT_PACKED_SIZES_AT + 4 * place, 4),
                         .crc = mf_be(header + MF_SIT_FORK_CRCS_AT + 2 * place, 2)};
}

/* An installer's step, such as making an alias, has packed bytes that unpack to nothing. */
static bool is_action(const uint8_t *header, uint64_t packed_size)
{
    return packed_size && mf_all_zero(header + MF_SIT_SIZES_AT, 8) &&
           memcmp(header + MF_SIT_FINDER_AT + INFO_CREATOR, "STin", 4) == 0;
}

static void read_finder_info(const reader *self, const uint8_t *header, mf_record *record)
{
    uint8_t info[MF_FINDER_SIZE] = {0};
    if (!self->is_first_version || !record->is_directory)
        memcpy(info, header + MF_SIT_FINDER_AT, MF_SIT_FINDER_SIZE);
    if (!self->is_first_version && !record->is_directory &&
        mf_be(header + NAME_CRC_AT, 2) ==
            mf_crc16_arc(0, header + MF_SIT_NAME_LENGTH_AT, NAME_CRC_AT - MF_SIT_NAME_LENGTH_AT))
        memcpy(info + INFO_SCRIPT, header + SCRIPT_AT, 2);
    mf_finder_read_required(record, (mf_bytes){info, sizeof info});
}

static mf_record *record_of(const reader *self, const uint8_t *header, bool is_directory)
{
    mf_job *job = self->job;
    mf_record *record = mf_record_new(job);
    if (!record)
        return NULL;
    record->is_directory = is_directory;
    read_finder_info(self, header, record);
    const size_t length = (size_t)mf_min(header[MF_SIT_NAME_LENGTH_AT], MF_LONGEST_MAC_NAME);
    mf_set_name(job, record, &mf_mac_names, mf_mac_charset(job, record),
                (mf_bytes){header + MF_SIT_NAME_AT, length});
    mf_set_time(job, record, MF_CREATED, mf_time_from_mac(mf_be(header + MF_SIT_CREATED_AT, 4)));
    mf_set_time(job, record, MF_MODIFIED, mf_time_from_mac(mf_be(header + MF_SIT_MODIFIED_AT, 4)));
    return mf_place_in(job, record, self->folder) ? record : NULL;
}

/* Returns where the entry ends. */
static uint64_t read_entry(reader *self, const uint8_t *header, uint64_t start, bool is_sound)
{
    const uint64_t forks_at = start + MF_SIT_ENTRY_SIZE;
    if (has_mark(header, MF_SIT_FOLDER_START)) {
        mf_record *folder = record_of(self, header, true);
        if (folder && MF_PUSH(self->job, self->records, folder))
            self->folder = folder->path;
        return forks_at;
    }
    if (has_mark(header, MF_SIT_FOLDER_END)) {
        self->folder = mf_path_parent(self->folder);
        return forks_at;
    }
    const mf_sit_fork forks[] = {fork_at(header, 0), fork_at(header, 1)};
    const uint64_t end = forks_at + forks[0].packed_size + forks[1].packed_size;
    if (is_action(header, end - forks_at)) {
        self->actions++;
    } else if (is_sound || end <= self->source->size) {
        mf_record *record = record_of(self, header, false);
        if (record)
            mf_stuffit_add_file(self->job, self->source, forks_at, forks, record, self->records);
    }
    return end;
}

static bool has_right_crc(const uint8_t *header)
{
    return mf_be(header + MF_SIT_CRC_AT, 2) == mf_crc16_arc(0, header, MF_SIT_CRC_AT) &&
           !mf_all_zero(header, MF_SIT_ENTRY_SIZE);
}

/* No CRC covers the archive's length, so the count of its top entries is the second witness. */
static bool is_entry_left_out(const reader *self, uint64_t at, size_t stated_count)
{
    uint8_t header[MF_SIT_ENTRY_SIZE];
    if (mf_source_peek(self->job, self->source, at, header, sizeof header) < sizeof header ||
        !has_right_crc(header))
        return false;
    size_t count = self->actions;
    for (size_t i = 0; i < self->records->count; i++)
        count += self->records->items[i]->path.count == 1;
    return count < stated_count || self->folder.count > 0;
}

void mf_classic_stuffit_read(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[MF_SIT_ENTRY_SIZE];
    if (!mf_source_read(job, source, 0, header, MF_SIT_HEADER_SIZE))
        return;
    const uint64_t length = mf_be(header + MF_SIT_LENGTH_AT, 4);
    const size_t count = mf_be(header + MF_SIT_COUNT_AT, 2);
    reader self = {job, source, records, .is_first_version = header[MF_SIT_VERSION_AT] <= 1};

    /* One bad header may still lead to the next. Two in a row are no headers at all. */
    uint64_t at = MF_SIT_HEADER_SIZE;
    for (bool was_sound = true; at < mf_min(length, source->size) && !mf_stopped(job);) {
        mf_end_entry(job);
        if (!mf_source_read(job, source, at, header, sizeof header))
            break;
        const bool is_sound = has_right_crc(header);
        if (!is_sound)
            mf_fail(job, MF_DAMAGED, "the CRC of the entry header at offset %" PRIu64 " is wrong",
                    at);
        if (!is_sound && !was_sound)
            break;
        at = read_entry(&self, header, at, is_sound);
        was_sound = is_sound;
    }
    mf_end_entry(job);
    if (at >= length && is_entry_left_out(&self, at, count))
        mf_fail(job, MF_DAMAGED, "its stated length leaves out the entry at offset %" PRIu64, at);
    mf_stuffit_check_end(job, source, at, length, records);
    if (self.actions)
        mf_warn(job, "not-kept", "it has %zu installer action%s, which only the installer can use",
                self.actions, self.actions == 1 ? "" : "s");
}
