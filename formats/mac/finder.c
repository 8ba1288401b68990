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
