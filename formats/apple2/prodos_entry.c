/* Between records and the entries, headers and key blocks that describe them. */
#include "core/translate/native.h"
#include "formats/apple2/prodos.h"
#include "formats/mac/finder.h"

enum {
    NAME_AT = 1,
    TYPE_AT = 16,
    KEY_AT = 17, /* then the blocks used and the size, as also in a forked file's key block */
    CREATED_AT = 24,
    CASE_AT = 28, /* or, without HAS_CASE, the versions of ProDOS that made it and can read it */
    ACCESS_AT = 30,
    AUX_AT = 31,
    MODIFIED_AT = 33,
    DIRECTORY_AT = 37,

    VOLUME_MODIFIED_AT = 18, /* these two are GS/OS's */
    VOLUME_CASE_AT = 22,
    PARENT_BLOCK_AT = 35,
    PARENT_SLOT_AT = 37,
    PARENT_ENTRY_SIZE_AT = 38,

    FORK_SPACING = 256,
    FINDER_AT = 8,
    FINDER_RECORD = 2 + MF_FINDER_BASIC_SIZE, /* its size, its kind, and FInfo or FXInfo */

    TIME_SIZE = 4,
    HAS_CASE = 0x8000,
    FIRST_IS_SMALL = 0x4000,
    FIRST_APPLEWORKS = 0x19,
    LAST_APPLEWORKS = 0x1B,
    FOLDER_MARK = 0x75,
    HEADER_ACCESS = 0xC3
};

static const char case_key[] = "case_flags";
static const char versions_key[] = "versions";
static const char name_key[] = "name";

static const char *time_key(mf_field field)
{
    return field == MF_CREATED ? "created" : "modified";
}

static mf_time time_at(const uint8_t *at)
{
    return mf_time_from_prodos(mf_le(at, 2) << 16 | mf_le(at + 2, 2));
}

static void spell_time(const mf_job *job, const mf_record *record, mf_field field, uint8_t *at)
{
    const uint32_t packed = mf_time_to_prodos(mf_local_time(job, record, field));
    mf_put_le(at, 2, packed >> 16);
    mf_put_le(at + 2, 2, packed);
}

static void decode_time(mf_job *job, const uint8_t *at, mf_record *record, mf_field field)
{
    uint8_t usual[TIME_SIZE];
    mf_set_time(job, record, field, time_at(at));
    spell_time(job, record, field, usual);
    mf_keep_spelling(job, record, time_key(field), (mf_bytes){at, TIME_SIZE},
                     (mf_bytes){usual, TIME_SIZE});
}

static void encode_time(mf_job *job, const mf_record *record, mf_field field, uint8_t *at)
{
    spell_time(job, record, field, at);
    mf_respell(job, record, time_key(field), at, TIME_SIZE);
}

/* An entry holds one component, whatever characters are in it. */
static mf_name_rules leaf_rules(const mf_job *job)
{
    mf_name_rules rules = *job->call->format->names;
    rules.separator = '\0';
    return rules;
}

static mf_bytes decode_name(const uint8_t *entry, uint32_t flags,
                            uint8_t room[MF_PRODOS_LONGEST_NAME])
{
    const size_t size = entry[0] & MF_PRODOS_LONGEST_NAME;
    memcpy(room, entry + NAME_AT, size);
    for (size_t i = 0; i < size && flags & HAS_CASE; i++)
        if (flags & FIRST_IS_SMALL >> i)
            room[i] = (uint8_t)mf_lower((char)room[i]);
    return (mf_bytes){room, size};
}

/* AppleWorks has flags of its own in the aux type, which count where GS/OS has left none. */
static uint32_t flags_in_force(const uint8_t *entry)
{
    const uint32_t flags = mf_le(entry + CASE_AT, 2);
    const bool is_appleworks =
        entry[TYPE_AT] >= FIRST_APPLEWORKS && entry[TYPE_AT] <= LAST_APPLEWORKS;
    return is_appleworks && !(flags & HAS_CASE) ? HAS_CASE | mf_be(entry + AUX_AT, 2) >> 1 : flags;
}

static bool is_small(uint8_t c)
{
    return c >= 'a' && c <= 'z';
}

/* None for a name in capitals, as ProDOS 8 would write it. */
static uint32_t case_flags_of(mf_bytes name)
{
    uint32_t flags = 0;
    for (size_t i = 0; i < name.size; i++)
        flags |= is_small(name.data[i]) ? HAS_CASE | (uint32_t)FIRST_IS_SMALL >> i : 0;
    return flags;
}

static void encode_name(uint32_t storage, mf_bytes name, uint8_t *entry)
{
    entry[0] = (uint8_t)(storage << 4 | name.size);
    for (size_t i = 0; i < name.size; i++)
        entry[NAME_AT + i] = (uint8_t)(name.data[i] - (is_small(name.data[i]) ? 'a' - 'A' : 0));
}

static mf_prodos_place decode_place(uint32_t storage, const uint8_t *at)
{
    return (mf_prodos_place){storage, mf_le(at, 2), mf_le(at + 2, 2), mf_le(at + 4, 3)};
}

static void encode_place(mf_prodos_place place, uint8_t *at)
{
    mf_put_le(at, 2, place.key);
    mf_put_le(at + 2, 2, place.blocks);
    mf_put_le(at + 4, 3, place.size);
}

mf_prodos_place mf_prodos_decode_entry(mf_job *job, const uint8_t *entry, mf_path directory,
                                       mf_record *record)
{
    uint8_t room[MF_PRODOS_LONGEST_NAME];
    const uint32_t flags = mf_le(entry + CASE_AT, 2);
    const mf_bytes name = decode_name(entry, flags_in_force(entry), room);
    const mf_name_rules rules = leaf_rules(job);
    mf_set_name(job, record, &rules, NULL, name);
    mf_place_in(job, record, directory);
    /* A flag on a full stop makes some programs show a space. */
    if (flags & HAS_CASE && flags != (case_flags_of(name) | HAS_CASE))
        mf_keep_guarded(job, record, case_key, (mf_bytes){entry + CASE_AT, 2}, name);
    if (flags && !(flags & HAS_CASE))
        mf_layout_put(job, record, versions_key, entry + CASE_AT, 2);
    record->is_directory = mf_prodos_storage_of(entry) == MF_PRODOS_FOLDER;
    mf_set(record, MF_PRODOS_TYPE, entry[TYPE_AT]);
    mf_set(record, MF_PRODOS_AUX, mf_le(entry + AUX_AT, 2));
    mf_set_prodos_access(record, entry[ACCESS_AT]);
    decode_time(job, entry + CREATED_AT, record, MF_CREATED);
    decode_time(job, entry + MODIFIED_AT, record, MF_MODIFIED);
    return decode_place(mf_prodos_storage_of(entry), entry + KEY_AT);
}

void mf_prodos_encode_entry(mf_job *job, const mf_record *record, mf_prodos_place place,
                            uint32_t directory, uint8_t *entry)
{
    const mf_name_rules rules = leaf_rules(job);
    const mf_bytes name = mf_name_bytes(job, &rules, record, MF_PRODOS_LONGEST_NAME);
    const mf_bytes kept_case = mf_guarded(job, record, case_key, name);
    const mf_bytes flags = kept_case.size ? kept_case : mf_detail_bytes(job, record, versions_key);
    const uint8_t type = (uint8_t)mf_number(record, MF_PRODOS_TYPE);
    encode_name(place.storage, name, entry);
    /* Programs would take a file of a folder's type for one. */
    entry[TYPE_AT] = record->is_directory ? MF_TYPE_DIR : type == MF_TYPE_DIR ? 0 : type;
    encode_place(place, entry + KEY_AT);
    encode_time(job, record, MF_CREATED, entry + CREATED_AT);
    mf_put_le(entry + CASE_AT, 2, flags.size == 2 ? mf_le(flags.data, 2) : case_flags_of(name));
    entry[ACCESS_AT] = (uint8_t)mf_prodos_access(record);
    mf_put_le(entry + AUX_AT, 2, mf_number(record, MF_PRODOS_AUX));
    encode_time(job, record, MF_MODIFIED, entry + MODIFIED_AT);
    mf_put_le(entry + DIRECTORY_AT, 2, directory);
    uint8_t room[MF_PRODOS_LONGEST_NAME];
    if (!mf_bytes_equal(name, decode_name(entry, flags_in_force(entry), room)))
        mf_put_le(entry + CASE_AT, 2, case_flags_of(name) | HAS_CASE);
}

static mf_bytes legal_name(mf_job *job, const char *name)
{
    return mf_bytes_of(
        mf_fit_name(job, job->call->format->names, MF_ASCII, name, MF_PRODOS_LONGEST_NAME, 0));
}

void mf_prodos_decode_volume(mf_job *job, const uint8_t *header, mf_volume *volume)
{
    uint8_t room[MF_PRODOS_LONGEST_NAME];
    const mf_bytes name = decode_name(header, mf_le(header + VOLUME_CASE_AT, 2), room);
    volume->name = mf_decode(job, MF_ASCII, name);
    if (!mf_bytes_equal(name, legal_name(job, volume->name)))
        mf_keep_guarded(job, &volume->facts, name_key, name, mf_bytes_of(volume->name));
    volume->size = mf_block_offset(mf_le(header + MF_PRODOS_TOTAL_AT, 2));
    decode_time(job, header + CREATED_AT, &volume->facts, MF_CREATED);
    /* Older formatters left text in these bytes. */
    if (mf_le(header + TYPE_AT, 2) == 0 && mf_time_is_valid(time_at(header + VOLUME_MODIFIED_AT)))
        decode_time(job, header + VOLUME_MODIFIED_AT, &volume->facts, MF_MODIFIED);
}

static void start_header(uint8_t *header)
{
    header[ACCESS_AT] = HEADER_ACCESS;
    header[MF_PRODOS_ENTRY_SIZE_AT] = MF_PRODOS_ENTRY_SIZE;
    header[MF_PRODOS_ENTRIES_PER_BLOCK_AT] = MF_PRODOS_ENTRIES;
}

void mf_prodos_encode_volume(mf_job *job, const mf_volume *volume, uint8_t *header)
{
    const char *wanted = volume->name ? volume->name : "UNTITLED";
    mf_bytes name = mf_guarded(job, &volume->facts, name_key, mf_bytes_of(wanted));
    if (name.size == 0 || name.size > MF_PRODOS_LONGEST_NAME)
        name = legal_name(job, wanted);
    start_header(header);
    encode_name(MF_PRODOS_VOLUME_HEADER, name, header);
    encode_time(job, &volume->facts, MF_MODIFIED, header + VOLUME_MODIFIED_AT);
    mf_put_le(header + VOLUME_CASE_AT, 2, case_flags_of(name));
    encode_time(job, &volume->facts, MF_CREATED, header + CREATED_AT);
}

void mf_prodos_encode_folder(const uint8_t *entry, uint32_t block, uint32_t slot, uint8_t *header)
{
    start_header(header);
    encode_name(MF_PRODOS_FOLDER_HEADER,
                (mf_bytes){entry + NAME_AT, entry[0] & MF_PRODOS_LONGEST_NAME}, header);
    header[TYPE_AT] = FOLDER_MARK;
    memcpy(header + CREATED_AT, entry + CREATED_AT, TIME_SIZE);
    mf_put_le(header + PARENT_BLOCK_AT, 2, block);
    header[PARENT_SLOT_AT] = (uint8_t)(slot + 1);
    header[PARENT_ENTRY_SIZE_AT] = MF_PRODOS_ENTRY_SIZE;
}

void mf_prodos_decode_forks(const uint8_t *block, mf_record *record,
                            mf_prodos_place places[MF_FORK_COUNT])
{
    uint8_t info[MF_FINDER_SIZE] = {0};
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
        places[fork] = decode_place(block[fork * FORK_SPACING], block + fork * FORK_SPACING + 1);
    for (size_t i = 0; i < 2; i++) {
        const uint8_t *at = block + FINDER_AT + i * FINDER_RECORD;
        if (at[0] == FINDER_RECORD && (at[1] == 1 || at[1] == 2))
            memcpy(info + (at[1] == 1 ? 0 : MF_FINDER_BASIC_SIZE), at + 2, MF_FINDER_BASIC_SIZE);
    }
    mf_finder_read(record, (mf_bytes){info, sizeof info});
}

void mf_prodos_encode_forks(const mf_record *record, const mf_prodos_place places[MF_FORK_COUNT],
                            uint8_t *block)
{
    uint8_t info[MF_FINDER_SIZE];
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++) {
        block[fork * FORK_SPACING] = (uint8_t)places[fork].storage;
        encode_place(places[fork], block + fork * FORK_SPACING + 1);
    }
    mf_finder_write(record, info);
    for (size_t i = 0; i < 2 && !mf_all_zero(info, sizeof info); i++) {
        uint8_t *at = block + FINDER_AT + i * FINDER_RECORD;
        at[0] = FINDER_RECORD;
        at[1] = (uint8_t)(i + 1);
        memcpy(at + 2, info + i * MF_FINDER_BASIC_SIZE, MF_FINDER_BASIC_SIZE);
    }
}
