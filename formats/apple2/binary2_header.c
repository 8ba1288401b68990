#include "formats/apple2/binary2_header.h"

#include "core/translate/native.h"

enum {
    ACCESS_AT = 3,
    TYPE_AT = 4,
    AUX_AT = 5,
    STORAGE_AT = 7,
    BLOCKS_AT = 8,
    MODIFIED_AT = 10,
    CREATED_AT = 14,
    FOURTH_ID_AT = 18,
    SIZE_AT = 20,
    NAME_AT = 23,
    NATIVE_NAME_AT = 39,
    RESERVED_AT = 88,
    AUX_HIGH_AT = 109,
    ACCESS_HIGH_AT = 111,
    TYPE_HIGH_AT = 112,
    BLOCKS_HIGH_AT = 114,
    SIZE_HIGH_AT = 116,
    DISK_SPACE_AT = 117,
    OS_TYPE_AT = 121,
    NATIVE_TYPE_AT = 122,
    DATA_FLAGS_AT = 125,

    FOURTH_ID = 0x02,
    LONGEST_NAME = 15,
    LONGEST_NATIVE_NAME = 48,
    DISK_BLOCK = 512,
    INDEX_ENTRIES = 256,
    SEEDLING = 1,
    SAPLING = 2,
    TREE = 3,
    SUBDIRECTORY = 0x0D
};

const mf_name_rules mf_prodos_names = {.charset = MF_ASCII,
                                       .flags = MF_NAMES_UPPER_CASE | MF_NAMES_LETTER_FIRST,
                                       .longest = LONGEST_NAME,
                                       .longest_path = MF_BINARY2_LONGEST_PATH,
                                       .separator = '/',
                                       .filler = '.',
                                       .forbidden = " !\"#$%&'()*+,-:;<=>?@[\\]^_`{|}~"};

static const uint8_t magic[] = {0x0A, 'G', 'L'};

/* The systems that version 0 numbers 2, 3 and 4, as version 1 and the record number them. */
static const uint8_t first_systems[] = {0x00, 0x01, 0x04, 0x08, 0x0A};

bool mf_is_binary2_header(mf_bytes bytes)
{
    return bytes.size > FOURTH_ID_AT && memcmp(bytes.data, magic, sizeof magic) == 0 &&
           bytes.data[FOURTH_ID_AT] == FOURTH_ID;
}

bool mf_could_be_appbinary(const uint8_t *header)
{
    return mf_all_zero(header + RESERVED_AT, MF_BINARY2_FOLLOWING_AT - RESERVED_AT);
}

uint32_t mf_prodos_storage_type(uint64_t size)
{
    return size <= DISK_BLOCK                             ? SEEDLING
           : size <= (uint64_t)INDEX_ENTRIES * DISK_BLOCK ? SAPLING
                                                          : TREE;
}

uint32_t mf_prodos_blocks(uint64_t size)
{
    const uint64_t data = mf_round_up(size, DISK_BLOCK) / DISK_BLOCK;
    const uint64_t indexes = mf_round_up(data, INDEX_ENTRIES) / INDEX_ENTRIES;
    return (uint32_t)(data <= 1 ? 1 : data + indexes + (indexes > 1));
}

static bool is_directory(const uint8_t *header)
{
    return header[TYPE_AT] == MF_TYPE_DIR && !header[MF_BINARY2_PHANTOM_AT];
}

mf_binary2_place mf_binary2_place_of(const uint8_t *header)
{
    /* A directory has no data, whatever its header says. */
    const mf_bytes name = {header + NAME_AT + 1,
                           (size_t)mf_min(header[NAME_AT], MF_BINARY2_LONGEST_PATH)};
    const size_t native_size = header[NATIVE_NAME_AT];
    const bool has_native_name = header[MF_BINARY2_VERSION_AT] >= 1 && name.size <= LONGEST_NAME &&
                                 !memchr(name.data, '/', name.size) && !is_directory(header) &&
                                 native_size >= 1 && native_size <= LONGEST_NATIVE_NAME;
    return (mf_binary2_place){
        .name = name,
        .native_name =
            has_native_name ? (mf_bytes){header + NATIVE_NAME_AT + 1, native_size} : (mf_bytes){0},
        .size = is_directory(header)
                    ? 0
                    : mf_le(header + SIZE_AT, 3) | (uint32_t)header[SIZE_HIGH_AT] << 24,
        .disk_space = mf_le(header + DISK_SPACE_AT, 4),
        .following = header[MF_BINARY2_FOLLOWING_AT]};
}

static mf_time time_at(const uint8_t *at)
{
    return mf_time_from_prodos(mf_le(at, 2) << 16 | mf_le(at + 2, 2));
}

static void put_time(uint8_t *at, mf_time time)
{
    mf_put_le(at, 2, mf_time_to_prodos(time) >> 16);
    mf_put_le(at + 2, 2, mf_time_to_prodos(time));
}

void mf_binary2_decode(mf_job *job, const char *variant, const uint8_t *header, mf_record *record,
                       uint64_t sizes[4])
{
    (void)variant; /* the header says which it is */
    const mf_binary2_place place = mf_binary2_place_of(header);
    const bool is_first_release = header[MF_BINARY2_VERSION_AT] == 0;
    const uint32_t system = header[OS_TYPE_AT];
    mf_name_rules rules = mf_prodos_names;
    rules.separator = place.native_name.data ? '\0' : '/';
    mf_set_name(job, record, &rules, NULL, place.native_name.data ? place.native_name : place.name);
    record->is_directory = is_directory(header);
    mf_set_prodos_access(record, header[ACCESS_AT] | (uint32_t)header[ACCESS_HIGH_AT] << 8);
    mf_set(record, MF_PRODOS_TYPE, header[TYPE_AT] | (uint32_t)header[TYPE_HIGH_AT] << 8);
    mf_set(record, MF_PRODOS_AUX,
           mf_le(header + AUX_AT, 2) |
               (is_first_release ? 0 : mf_le(header + AUX_HIGH_AT, 2) << 16));
    mf_set_time(job, record, MF_MODIFIED, time_at(header + MODIFIED_AT));
    mf_set_time(job, record, MF_CREATED, time_at(header + CREATED_AT));
    mf_set_unless_zero(record, MF_PRODOS_OS_TYPE,
                       is_first_release && system < sizeof first_systems ? first_systems[system]
                                                                         : system);
    if (system)
        mf_set(record, MF_PRODOS_NATIVE_TYPE, mf_le(header + NATIVE_TYPE_AT, 2));
    mf_set_unless_zero(record, MF_PRODOS_DATA_FLAGS, header[DATA_FLAGS_AT]);
    sizes[0] = place.size;
    sizes[1] = header[MF_BINARY2_PHANTOM_AT];
    sizes[2] = mf_is_binary2_header((mf_bytes){header, MF_BINARY2_BLOCK});
}

static uint32_t system_number(const mf_record *record, bool is_first_release)
{
    const uint32_t system = mf_number(record, MF_PRODOS_OS_TYPE);
    const uint8_t *found = memchr(first_systems, (int)system, sizeof first_systems);
    if (!is_first_release)
        return system;
    return found                           ? (uint32_t)(found - first_systems)
           : system < sizeof first_systems ? MF_OS_DOS_3_3
                                           : system;
}

static void put_string(uint8_t *at, mf_bytes text, size_t most)
{
    at[0] = (uint8_t)mf_min(text.size, most);
    memcpy(at + 1, text.data, at[0]);
}

void mf_binary2_encode(const mf_job *job, const char *variant, const mf_record *record,
                       const mf_binary2_place *place, uint8_t header[MF_BINARY2_BLOCK])
{
    const bool is_appbinary = mf_same(variant, "appbinary");
    const bool is_first_release = is_appbinary || mf_same(variant, "v0");
    /* A DOS 3.3 file has no ProDOS blocks. A file typed as a directory would lose its data. */
    const bool is_dos = mf_number(record, MF_PRODOS_OS_TYPE) == MF_OS_DOS_3_3;
    const uint32_t stated = mf_number(record, MF_PRODOS_TYPE);
    const bool is_typed_as_directory = (stated & 0xFF) == MF_TYPE_DIR;
    const uint32_t type = is_typed_as_directory == record->is_directory ? stated
                          : record->is_directory                        ? MF_TYPE_DIR
                                                                        : 0;
    const uint32_t aux = mf_number(record, MF_PRODOS_AUX);
    const uint32_t access = mf_prodos_access(record);
    const uint32_t blocks = is_dos ? 0 : mf_prodos_blocks(place->size);

    memset(header, 0, MF_BINARY2_BLOCK);
    memcpy(header, magic, sizeof magic);
    header[ACCESS_AT] = (uint8_t)access;
    header[TYPE_AT] = (uint8_t)type;
    mf_put_le(header + AUX_AT, 2, aux);
    header[STORAGE_AT] =
        (uint8_t)(record->is_directory         ? SUBDIRECTORY
                  : is_dos || place->is_forked ? SEEDLING
                                               : mf_prodos_storage_type(place->size));
    mf_put_le(header + BLOCKS_AT, 2, blocks);
    put_time(header + MODIFIED_AT, mf_local_time(job, record, MF_MODIFIED));
    put_time(header + CREATED_AT, mf_local_time(job, record, MF_CREATED));
    header[FOURTH_ID_AT] = FOURTH_ID;
    mf_put_le(header + SIZE_AT, 3, place->size);
    put_string(header + NAME_AT, place->name, MF_BINARY2_LONGEST_PATH);
    header[MF_BINARY2_FOLLOWING_AT] = (uint8_t)place->following;
    if (is_appbinary)
        return;

    header[ACCESS_HIGH_AT] = (uint8_t)(access >> 8);
    header[TYPE_HIGH_AT] = (uint8_t)(type >> 8);
    mf_put_le(header + BLOCKS_HIGH_AT, 2, blocks >> 16);
    header[SIZE_HIGH_AT] = (uint8_t)(place->size >> 24);
    mf_put_le(header + DISK_SPACE_AT, 4, place->disk_space);
    header[OS_TYPE_AT] = (uint8_t)system_number(record, is_first_release);
    mf_put_le(header + NATIVE_TYPE_AT, 2, mf_number(record, MF_PRODOS_NATIVE_TYPE));
    header[DATA_FLAGS_AT] = (uint8_t)mf_number(record, MF_PRODOS_DATA_FLAGS);
    if (is_first_release)
        return;

    header[MF_BINARY2_VERSION_AT] = 1;
    mf_put_le(header + AUX_HIGH_AT, 2, aux >> 16);
    if (place->native_name.size && place->name.size <= LONGEST_NAME)
        put_string(header + NATIVE_NAME_AT, place->native_name, LONGEST_NATIVE_NAME);
}
