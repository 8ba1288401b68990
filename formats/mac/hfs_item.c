#include "formats/mac/hfs_item.h"

enum {
    FLAGS_AT = 2,
    IS_LOCKED = 0x01,

    /* The parts of Finder information for which the record has no field. */
    WINDOW_SIZE = 8, /* of a folder, where a file has its type and creator */
    REST_AT = 18,
    REST_SIZE = 6
};

typedef struct places {
    size_t dates, finder, more_finder;
} places;

static const places of_file = {44, 4, 56}, of_folder = {10, 22, 38};
static const mf_field dates[] = {MF_CREATED, MF_MODIFIED, MF_BACKED_UP};
static const char window_key[] = "window", rest_key[] = "finder_rest",
                  root_key[] = "root_finder_info";

static void keep(mf_job *job, mf_record *record, const char *key, const uint8_t *bytes, size_t size)
{
    if (!mf_all_zero(bytes, size))
        mf_extra_put(job, record, key, (mf_bytes){bytes, size});
}

static void restore(mf_job *job, const mf_record *record, const char *key, uint8_t *bytes,
                    size_t size)
{
    const mf_bytes kept = mf_detail_bytes(job, record, key);
    if (kept.size == size)
        memcpy(bytes, kept.data, size);
}

void mf_hfs_item_read(mf_job *job, const uint8_t *data, mf_record *record)
{
    const places *at = record->is_directory ? &of_folder : &of_file;
    uint8_t info[MF_FINDER_SIZE];
    memcpy(info, data + at->finder, MF_FINDER_BASIC_SIZE);
    memcpy(info + MF_FINDER_BASIC_SIZE, data + at->more_finder, MF_FINDER_BASIC_SIZE);
    mf_finder_read_required(record, (mf_bytes){info, sizeof info});
    keep(job, record, rest_key, info + REST_AT, REST_SIZE);
    if (record->is_directory)
        keep(job, record, window_key, info, WINDOW_SIZE);
    else if (data[FLAGS_AT] & IS_LOCKED)
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
    for (size_t i = 0; i < MF_COUNT(dates); i++)
        mf_mac_date_read(job, record, dates[i], data + at->dates + 4 * i);
}

/* Early systems left junk in a file's extended Finder information. Its unused bytes show that. */
const char *mf_hfs_item_charset(const mf_job *job, const mf_record *record, mf_bytes name)
{
    const bool has_junk = !record->is_directory && mf_own_detail(job, record, rest_key);
    return has_junk && !mf_is_ascii(name) ? mf_reading_charset(job, &mf_mac_names)
                                          : mf_mac_charset(job, record);
}

static void write_dates(const mf_job *job, const mf_record *record, uint8_t *at)
{
    for (size_t i = 0; i < MF_COUNT(dates); i++)
        mf_mac_date_write(job, record, dates[i], at + 4 * i);
}

void mf_hfs_item_write(mf_job *job, const mf_record *record, uint8_t *data)
{
    const places *at = record->is_directory ? &of_folder : &of_file;
    uint8_t info[MF_FINDER_SIZE];
    mf_finder_write(record, info);
    restore(job, record, rest_key, info + REST_AT, REST_SIZE);
    if (record->is_directory) {
        memset(info, 0, WINDOW_SIZE);
        restore(job, record, window_key, info, WINDOW_SIZE);
    } else {
        mf_put_be(info, 4, mf_number_or(record, MF_MAC_TYPE, MF_UNKNOWN_CODE));
        mf_put_be(info + 4, 4, mf_number_or(record, MF_MAC_CREATOR, MF_UNKNOWN_CODE));
        if (mf_is_locked(record) || mf_number(record, MF_MAC_PROTECTED))
            data[FLAGS_AT] = IS_LOCKED;
    }
    memcpy(data + at->finder, info, MF_FINDER_BASIC_SIZE);
    memcpy(data + at->more_finder, info + MF_FINDER_BASIC_SIZE, MF_FINDER_BASIC_SIZE);
    write_dates(job, record, data + at->dates);
}

void mf_hfs_root_read(mf_job *job, const uint8_t *data, mf_record *facts)
{
    keep(job, facts, root_key, data + of_folder.finder, MF_FINDER_SIZE);
}

void mf_hfs_root_write(mf_job *job, const mf_record *facts, uint8_t *data)
{
    restore(job, facts, root_key, data + of_folder.finder, MF_FINDER_SIZE);
    write_dates(job, facts, data + of_folder.dates);
}
