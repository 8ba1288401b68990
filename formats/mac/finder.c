#include "formats/mac/finder.h"

const mf_name_rules mf_mac_names = {.charset = MF_MAC_ROMAN,
                                    .flags = MF_NAMES_CONTROLS | MF_NAMES_SCRIPTED,
                                    .longest = 31,
                                    .filler = '_',
                                    .forbidden = ":",
                                    .swaps = ":/"};

static const struct {
    uint8_t offset, width;
    mf_field field;
} places[] = {
    {0, 4, MF_MAC_TYPE},        {4, 4, MF_MAC_CREATOR},     {8, 2, MF_MAC_FLAGS},
    {10, 2, MF_MAC_VERTICAL},   {12, 2, MF_MAC_HORIZONTAL}, {14, 2, MF_MAC_FOLDER},
    {16, 2, MF_MAC_ICON},       {24, 1, MF_MAC_SCRIPT},     {25, 1, MF_MAC_EXTENDED_FLAGS},
    {26, 2, MF_MAC_COMMENT_ID}, {28, 4, MF_MAC_PUT_AWAY}};

void mf_finder_read(mf_record *record, mf_bytes info)
{
    enum {
        CODES_SIZE = 8
    };
    /* Where a file has its type and creator, a folder has its window's bounds. */
    const bool has_codes =
        !record->is_directory && info.size >= CODES_SIZE && !mf_all_zero(info.data, CODES_SIZE);
    for (size_t i = 0;
         i < MF_COUNT(places) && (size_t)places[i].offset + places[i].width <= info.size; i++) {
        const uint32_t value = mf_be(info.data + places[i].offset, places[i].width);
        if (has_codes && places[i].offset <= CODES_SIZE)
            mf_set(record, places[i].field, value);
        else if (places[i].offset >= CODES_SIZE)
            mf_set_unless_zero(record, places[i].field, value);
    }
}

void mf_finder_read_required(mf_record *record, mf_bytes info)
{
    mf_finder_read(record, info);
    for (mf_field field = MF_MAC_TYPE; field <= MF_MAC_FLAGS && !record->is_directory; field++)
        mf_set(record, field, mf_number(record, field));
}

void mf_finder_write(const mf_record *record, uint8_t info[MF_FINDER_SIZE])
{
    memset(info, 0, MF_FINDER_SIZE);
    for (size_t i = 0; i < MF_COUNT(places); i++)
        mf_put_be(info + places[i].offset, places[i].width, mf_number(record, places[i].field));
}

static const struct {
    const char *key;
    uint8_t offset, size;
    bool is_folders;
} unplaced[] = {{"window", 0, 8, true}, {"finder_rest", 18, 6, false}};

void mf_finder_take(mf_job *job, mf_record *record, mf_bytes info)
{
    mf_finder_read(record, info);
    for (size_t i = 0; i < MF_COUNT(unplaced); i++) {
        mf_cursor in = mf_cursor_over(info);
        mf_take(&in, unplaced[i].offset);
        const mf_bytes bytes = mf_take(&in, unplaced[i].size);
        if (!in.overrun && (record->is_directory || !unplaced[i].is_folders) &&
            !mf_all_zero(bytes.data, bytes.size))
            mf_extra_put(job, record, unplaced[i].key, bytes);
    }
}

mf_bytes mf_finder_bytes(mf_job *job, const mf_record *record)
{
    uint8_t info[MF_FINDER_SIZE];
    mf_finder_write(record, info);
    for (size_t i = 0; i < MF_COUNT(unplaced); i++) {
        if (unplaced[i].is_folders && !record->is_directory)
            continue;
        const mf_bytes kept = mf_detail_bytes(job, record, unplaced[i].key);
        memset(info + unplaced[i].offset, 0, unplaced[i].size);
        if (kept.size == unplaced[i].size)
            memcpy(info + unplaced[i].offset, kept.data, kept.size);
    }
    return mf_copy_bytes(job, info, sizeof info);
}

bool mf_has_finder_info(const mf_record *record)
{
    bool has_any = false;
    for (size_t i = 0; i < MF_COUNT(places); i++)
        has_any |= mf_has(record, places[i].field);
    return has_any;
}

const char *mf_mac_charset(const mf_job *job, const mf_record *record)
{
    const char *scripted = mf_charset_of_script(mf_number(record, MF_MAC_SCRIPT));
    return scripted && !job->options->charset ? scripted : mf_reading_charset(job, &mf_mac_names);
}
