#include "formats/mac/macos_header.h"

enum {
    FILLER_AT = 8,
    MOST_ENTRIES = 2,
    PLACEHOLDER_SIZE = 286,
    PLACEHOLDER_TEXT_AT = 16,
    PLACEHOLDER_MAP_AT = 256,
    MAP_SIZE = PLACEHOLDER_SIZE - PLACEHOLDER_MAP_AT,
    MAP_LISTS_AT = 24,
    CODES_SIZE = 8,
    ATTRIBUTE_COUNT_AT = 68, /* in the entry of Finder information */
    ATTRIBUTES_AT = 70
};

/* An empty resource fork, but for its text. */
static void make_placeholder(uint8_t fork[PLACEHOLDER_SIZE])
{
    static const char text[] = "This resource fork intentionally left blank   ";
    const uint32_t places[] = {PLACEHOLDER_MAP_AT, PLACEHOLDER_MAP_AT, 0, MAP_SIZE};
    const uint32_t lists[] = {MAP_SIZE - 2, MAP_SIZE, UINT16_MAX};
    uint8_t *map = fork + PLACEHOLDER_MAP_AT;
    memset(fork, 0, PLACEHOLDER_SIZE);
    memcpy(fork + PLACEHOLDER_TEXT_AT, text, sizeof text);
    for (size_t i = 0; i < MF_COUNT(places); i++) {
        mf_put_be(fork + 4 * i, 4, places[i]);
        mf_put_be(map + 4 * i, 4, places[i]);
    }
    for (size_t i = 0; i < MF_COUNT(lists); i++)
        mf_put_be(map + MAP_LISTS_AT + 2 * i, 2, lists[i]);
}

mf_source *mf_placeholder_fork(mf_job *job)
{
    uint8_t fork[PLACEHOLDER_SIZE];
    make_placeholder(fork);
    return mf_source_of_bytes(job, mf_copy_bytes(job, fork, sizeof fork));
}

static bool is_placeholder(mf_job *job, mf_source *header, uint32_t offset, uint32_t size)
{
    uint8_t found[PLACEHOLDER_SIZE];
    uint8_t usual[PLACEHOLDER_SIZE];
    if (size != sizeof found || mf_source_peek(job, header, offset, found, size) != size)
        return false;
    make_placeholder(usual);
    return memcmp(found, usual, size) == 0;
}

void mf_vouch_for_fork(mf_job *job, mf_record *record)
{
    static const uint8_t zeros[MF_APPLE_FILLER_SIZE] = {0};
    mf_source *fork = record->forks[MF_RESOURCE];
    if (mf_source_size(fork) == PLACEHOLDER_SIZE && is_placeholder(job, fork, 0, PLACEHOLDER_SIZE))
        mf_layout_put(job, record, "filler", zeros, sizeof zeros);
}

static void weigh_finder_entry(mf_job *job, mf_source *header, uint32_t offset, uint32_t size,
                               mf_header_worth *worth)
{
    uint8_t entry[ATTRIBUTES_AT] = {0};
    mf_source_peek(job, header, offset, entry, (size_t)mf_min(size, sizeof entry));
    worth->has_metadata |= !mf_all_zero(entry, MF_FINDER_SIZE);
    worth->has_more_than_flags |= !mf_all_zero(entry, CODES_SIZE);
    worth->has_attributes |= mf_be(entry + ATTRIBUTE_COUNT_AT, 2) != 0;
}

mf_header_worth mf_weigh_header(mf_job *job, mf_source *header)
{
    static const mf_header_worth everything = {
        .has_fork = true, .has_metadata = true, .has_more_than_flags = true};
    uint8_t head[MF_APPLE_HEADER_SIZE + MOST_ENTRIES * MF_APPLE_DESCRIPTOR_SIZE];
    mf_cursor in =
        mf_cursor_over((mf_bytes){head, mf_source_peek(job, header, 0, head, sizeof head)});
    mf_take(&in, FILLER_AT);
    const mf_bytes filler = mf_take(&in, MF_APPLE_FILLER_SIZE);
    const uint32_t count = mf_take_be(&in, 2);
    mf_header_worth worth = {0};
    for (uint32_t i = 0; i < count && !in.overrun; i++) {
        const uint32_t id = mf_take_be(&in, 4);
        const uint32_t offset = mf_take_be(&in, 4);
        const uint32_t size = mf_take_be(&in, 4);
        if (size && (uint64_t)offset + size > header->size)
            return everything;
        if (id == MF_ID_RESOURCE) {
            worth.has_placeholder =
                !mf_all_zero(filler.data, filler.size) && is_placeholder(job, header, offset, size);
            worth.has_fork |= size && !worth.has_placeholder;
        } else if (id == MF_ID_FINDER && size >= MF_FINDER_SIZE) {
            weigh_finder_entry(job, header, offset, size, &worth);
        } else {
            worth.has_metadata = worth.has_more_than_flags = true;
        }
    }
    return in.overrun ? everything : worth;
}
