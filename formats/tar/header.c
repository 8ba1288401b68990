#include "formats/tar/header.h"

enum {
    NAME_SIZE = 100,
    MODE_AT = 100,
    SIZE_AT = 124,
    TIME_AT = 136,
    CHECKSUM_AT = 148,
    KIND_AT = 156,
    LINK_AT = 157,
    MAGIC_AT = 257,
    PREFIX_AT = 345,
    PREFIX_SIZE = 155,
    MAP_AT = 386,
    MORE_HOLES_AT = 482,
    WHOLE_SIZE_AT = 483,
    MAP_GOES_ON_AT = 504,

    SHORT_NUMBER = 8,
    LONG_NUMBER = 12,
    IS_BINARY = 0x80, /* in a number's first byte */
    IS_NEGATIVE = 0x40,
    OWNER_WRITE = 0200
};

static const char magic[] = "ustar";

/* Two's complement, after the bit that marks it. */
static bool parse_binary(const uint8_t *field, size_t size, int64_t *value)
{
    *value = field[0] % IS_NEGATIVE - (field[0] & IS_NEGATIVE);
    for (size_t i = 1; i < size; i++) {
        if (*value > INT64_MAX / 256 || *value < INT64_MIN / 256 + 1)
            return false;
        *value = *value * 256 + field[i];
    }
    return true;
}

static bool parse_number(const uint8_t *field, size_t size, int64_t *value)
{
    if (field[0] & IS_BINARY)
        return parse_binary(field, size, value);
    size_t at = 0;
    while (at < size && field[at] == ' ')
        at++;
    for (*value = 0; at < size && field[at] >= '0' && field[at] <= '7'; at++)
        *value = *value * 8 + (field[at] - '0');
    return at == size || field[at] == ' ' || field[at] == '\0';
}

/* Some old tools added the bytes up as signed. */
static bool has_right_checksum(const uint8_t *block)
{
    int64_t stated = 0;
    if (!parse_number(block + CHECKSUM_AT, SHORT_NUMBER, &stated) || stated <= 0)
        return false;
    int64_t sum = 0;
    int64_t high_bytes = 0;
    for (size_t i = 0; i < MF_TAR_BLOCK; i++) {
        const uint8_t byte = i >= CHECKSUM_AT && i < KIND_AT ? ' ' : block[i];
        sum += byte;
        high_bytes += byte >> 7;
    }
    return stated == sum || stated == sum - 256 * high_bytes;
}

static mf_bytes text_in(const uint8_t *field, size_t size)
{
    return (mf_bytes){field, strnlen((const char *)field, size)};
}

bool mf_tar_has_magic(const uint8_t *block)
{
    const uint8_t after = block[MAGIC_AT + strlen(magic)];
    return memcmp(block + MAGIC_AT, magic, strlen(magic)) == 0 &&
           (after == '\0' || memcmp(block + MAGIC_AT + strlen(magic), "  ", 3) == 0);
}

bool mf_tar_parse(const uint8_t *block, mf_tar_header *header)
{
    int64_t mode = 0;
    int64_t size = 0;
    int64_t time = 0;
    if (!parse_number(block + MODE_AT, SHORT_NUMBER, &mode) ||
        !parse_number(block + SIZE_AT, LONG_NUMBER, &size) || size < 0 ||
        !parse_number(block + TIME_AT, LONG_NUMBER, &time) || !has_right_checksum(block))
        return false;
    /* GNU's magic ends in spaces, and it keeps other things where POSIX has the prefix. */
    const bool has_prefix = memcmp(block + MAGIC_AT, magic, sizeof magic) == 0;
    *header =
        (mf_tar_header){.prefix = text_in(block + PREFIX_AT, has_prefix ? PREFIX_SIZE : 0),
                        .name = text_in(block, NAME_SIZE),
                        .link = text_in(block + LINK_AT, NAME_SIZE),
                        .size = (uint64_t)size,
                        .modified = mf_tar_time((uint64_t)(time < 0 ? -time : time), time < 0, 0),
                        .kind = block[KIND_AT] ? block[KIND_AT] : MF_TAR_FILE,
                        .is_locked = mode && !(mode & OWNER_WRITE)};
    return true;
}

static uint64_t number_of_map(const uint8_t *field, mf_sparse_map *map)
{
    int64_t number = 0;
    map->is_malformed |= !parse_number(field, LONG_NUMBER, &number) || number < 0;
    return (uint64_t)number;
}

/* Unused places are blank. The byte at `end` says whether the map goes on. */
static bool add_to_map(mf_job *job, const uint8_t *block, size_t at, size_t end, mf_sparse_map *map)
{
    for (; at < end && block[at]; at += LONG_NUMBER) {
        const uint64_t number = number_of_map(block + at, map);
        MF_PUSH(job, &map->numbers, number);
    }
    return block[end];
}

bool mf_tar_start_map(mf_job *job, const uint8_t *header, mf_sparse_map *map)
{
    *map = (mf_sparse_map){.has_size = true};
    map->size = number_of_map(header + WHOLE_SIZE_AT, map);
    return add_to_map(job, header, MAP_AT, MORE_HOLES_AT, map);
}

bool mf_tar_extend_map(mf_job *job, const uint8_t *block, mf_sparse_map *map)
{
    return add_to_map(job, block, 0, MAP_GOES_ON_AT, map);
}
