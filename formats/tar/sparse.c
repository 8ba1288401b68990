#include "formats/tar/sparse.h"

#include "core/io/joiner.h"
#include "core/io/stream.h"
#include "formats/tar/header.h"

static bool parse_number(mf_sparse_map *map, mf_bytes text, uint64_t *value)
{
    map->is_malformed |= !text.size || !mf_parse_decimal((const char *)text.data, text.size, value);
    return !map->is_malformed;
}

static void add_numbers(mf_job *job, mf_sparse_map *map, mf_bytes list)
{
    for (mf_cursor in = mf_cursor_over(list); in.left;) {
        const bool is_last = !memchr(in.at, ',', in.left);
        uint64_t number = 0;
        if (parse_number(map, is_last ? mf_take(&in, in.left) : mf_take_until(&in, ','), &number))
            MF_PUSH(job, &map->numbers, number);
    }
}

/* Version 0.0 has a record for each number, 0.1 has one for all, and 1.0 puts them in the data. */
void mf_sparse_take_record(mf_job *job, mf_sparse_map *map, const char *key, mf_bytes value)
{
    uint64_t version = 0;
    if (mf_lists_word("offset numbytes map", key)) {
        add_numbers(job, map, value);
    } else if (mf_lists_word("size realsize", key)) {
        map->has_size = parse_number(map, value, &map->size);
    } else if (mf_same(key, "major") && parse_number(map, value, &version)) {
        map->is_in_data = version == 1;
        map->is_malformed |= version > 1;
    }
}

static bool read_line(mf_stream *in, mf_sparse_map *map, uint64_t *number)
{
    uint8_t digits[MF_DECIMAL_TEXT];
    size_t count = 0;
    int32_t byte = mf_stream_byte(in);
    for (; mf_is_digit(byte) && count < sizeof digits; byte = mf_stream_byte(in))
        digits[count++] = (uint8_t)byte;
    map->is_malformed |= byte != '\n';
    return parse_number(map, (mf_bytes){digits, count}, number);
}

/* The count of pieces comes first. Returns where they start. */
static uint64_t read_map(mf_job *job, mf_sparse_map *map, mf_source *stored)
{
    mf_stream in;
    mf_stream_open(&in, job, stored, 0);
    uint64_t pieces = 0;
    uint64_t number = 0;
    read_line(&in, map, &pieces);
    while (map->numbers.count / 2 < pieces && !mf_stopped(job) && read_line(&in, map, &number))
        MF_PUSH(job, &map->numbers, number);
    return mf_round_up(mf_stream_offset(&in), MF_TAR_BLOCK);
}

/* Whether the pieces are in order, within the file, and just what is stored. */
static bool is_sound(const mf_sparse_map *map, uint64_t stored_size)
{
    if (map->is_malformed || !map->has_size || map->numbers.count % 2)
        return false;
    uint64_t end = 0;
    uint64_t total = 0;
    for (size_t i = 0; i < map->numbers.count; i += 2) {
        const uint64_t offset = map->numbers.items[i];
        const uint64_t size = map->numbers.items[i + 1];
        if (offset < end || offset > map->size || size > map->size - offset)
            return false;
        end = offset + size;
        total += size;
    }
    return total == stored_size;
}

static void pour_hole(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    (void)source;
    (void)offset;
    mf_sink_fill(sink, 0, size);
}

static void add_hole(mf_sink *out, uint64_t end)
{
    mf_source *hole = end > out->size ? mf_alloc(out->job, sizeof *hole) : NULL;
    if (!hole)
        return;
    *hole = (mf_source){.pour = pour_hole, .size = end - out->size};
    mf_sink_copy(out, hole);
}

mf_source *mf_sparse_file(mf_job *job, mf_sparse_map map, mf_source *stored)
{
    uint64_t at = map.is_in_data ? read_map(job, &map, stored) : 0;
    if (at > stored->size || !is_sound(&map, stored->size - at)) {
        mf_fail(job, MF_DAMAGED, "is a sparse file, but its map does not fit its data");
        return NULL;
    }
    if (!mf_charge(job, map.size))
        return NULL;
    mf_joiner joiner;
    mf_sink *out = mf_joiner_open(&joiner, job);
    for (size_t i = 0; i < map.numbers.count; i += 2) {
        const uint64_t size = map.numbers.items[i + 1];
        if (size == 0)
            continue;
        add_hole(out, map.numbers.items[i]);
        mf_sink_copy(out, mf_source_window(job, stored, at, size));
        at += size;
    }
    add_hole(out, map.size);
    return mf_joiner_close(&joiner);
}
