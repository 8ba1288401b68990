#include "formats/mac/server_attributes.h"

#include "formats/mac/apple_file.h"
#include "formats/mac/netatalk.h"

enum {
    NETATALK_SIZE = 402,
    COUNT_AT = 24,
    LONGEST_COMMENT = 200,
    ID_AFP_INFO = 14,
    AFP_INFO_SIZE = 4
};

/* Netatalk's attribute is an AppleDouble header, with room for these entries in these places. */
static const struct {
    uint32_t id;
    uint16_t offset, size;
} places[] = {{MF_ID_COMMENT, 154, LONGEST_COMMENT},
              {MF_ID_DATES, 354, 16},
              {MF_ID_FINDER, 122, MF_FINDER_SIZE},
              {ID_AFP_INFO, 370, AFP_INFO_SIZE},
              {0x80444556, 374, 8},
              {0x80494E4F, 382, 8},
              {0x8053594E, 390, 8},
              {0x8053567E, 398, 4}};

static const mf_apple_style style = {.version = 2};
static const char afp_key[] = "afp_attributes";

typedef struct entry {
    uint32_t id;
    mf_bytes bytes;
} entry;

/* The count of entries, or 0 if any lies outside the value. */
static size_t find_entries(mf_bytes value, entry entries[MF_APPLE_MOST_ENTRIES])
{
    mf_cursor in = mf_cursor_over(value);
    mf_take(&in, COUNT_AT);
    const size_t count = mf_take_be(&in, 2);
    for (size_t i = 0; i < count && i < MF_APPLE_MOST_ENTRIES; i++) {
        entries[i].id = mf_take_be(&in, 4);
        const uint32_t offset = mf_take_be(&in, 4);
        const uint32_t size = mf_take_be(&in, 4);
        mf_cursor content = mf_cursor_over(value);
        mf_take(&content, size ? offset : 0);
        entries[i].bytes = mf_take(&content, size);
        in.overrun |= content.overrun;
    }
    return in.overrun || count > MF_APPLE_MOST_ENTRIES ? 0 : count;
}

static void take_entry(mf_job *job, entry found, mf_record *record)
{
    const bool is_blank = found.bytes.size == 0 || mf_all_zero(found.bytes.data, found.bytes.size);
    if (is_blank || found.id == MF_ID_FINDER)
        return;
    if (found.id == MF_ID_COMMENT) {
        /* Later releases state the whole room as its length. */
        while (found.bytes.data[found.bytes.size - 1] == 0)
            found.bytes.size--;
        mf_set_comment(job, record, mf_mac_charset(job, record), found.bytes);
    } else if (found.id == MF_ID_DATES) {
        mf_entry_decode(job, style, found.id, found.bytes, record);
    } else if (!mf_netatalk_decode_own(found.id, found.bytes, record)) {
        mf_extra_put(job, record,
                     found.id == ID_AFP_INFO ? afp_key : mf_apple_entry_key(job, &found.id, 0),
                     found.bytes);
    }
}

bool mf_netatalk_attribute_read(mf_job *job, mf_bytes value, mf_record *record)
{
    entry entries[MF_APPLE_MOST_ENTRIES];
    uint32_t version = 0;
    const size_t count = mf_apple_kind_of(value, &version) == MF_APPLE_DOUBLE && version == 2
                             ? find_entries(value, entries)
                             : 0;
    /* The Finder information may give the comment's script. */
    for (size_t i = 0; i < count; i++)
        if (entries[i].id == MF_ID_FINDER) {
            mf_finder_take(job, record, entries[i].bytes);
            mf_netatalk_drop_default_type(record);
        }
    for (size_t i = 0; i < count; i++)
        take_entry(job, entries[i], record);
    return count > 0;
}

/* The other bits, such as that for an invisible file, come back if they were kept. */
static mf_bytes afp_attributes(mf_job *job, const mf_record *record)
{
    uint8_t bytes[AFP_INFO_SIZE];
    const mf_bytes kept = mf_detail_bytes(job, record, afp_key);
    mf_put_be(bytes, sizeof bytes,
              mf_netatalk_attributes(record,
                                     kept.size == sizeof bytes ? mf_be(kept.data, kept.size) : 0));
    return mf_copy_bytes(job, bytes, sizeof bytes);
}

static mf_bytes content_of(mf_job *job, const mf_record *record, uint32_t id)
{
    switch (id) {
    case MF_ID_COMMENT:
        return mf_comment_bytes(job, record, mf_mac_charset(job, record), LONGEST_COMMENT);
    case MF_ID_DATES:
        return mf_entry_encode(job, style, id, record);
    case MF_ID_FINDER:
        return mf_finder_bytes(job, record);
    case ID_AFP_INFO:
        return afp_attributes(job, record);
    default:
        return (mf_bytes){0};
    }
}

mf_bytes mf_netatalk_attribute(mf_job *job, const mf_record *record)
{
    uint8_t value[NETATALK_SIZE] = {0};
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_put_be(value, 4, MF_APPLE_DOUBLE_MAGIC);
    mf_put_be(value + 4, 4, style.version << 16);
    mf_put_be(value + COUNT_AT, 2, MF_COUNT(places));
    for (size_t i = 0; i < MF_COUNT(places); i++) {
        uint8_t *descriptor = value + MF_APPLE_HEADER_SIZE + i * MF_APPLE_DESCRIPTOR_SIZE;
        const mf_bytes content = content_of(&scratch, record, places[i].id);
        const size_t size = (size_t)mf_min(content.size, places[i].size);
        mf_put_be(descriptor, 4, places[i].id);
        mf_put_be(descriptor + 4, 4, places[i].offset);
        mf_put_be(descriptor + 8, 4, places[i].id == MF_ID_COMMENT ? size : places[i].size);
        if (size)
            memcpy(value + places[i].offset, content.data, size);
    }
    mf_job_report(job, &scratch);
    mf_job_free(&scratch);
    return mf_copy_bytes(job, value, sizeof value);
}

bool mf_afp_info_read(mf_job *job, mf_bytes value, mf_record *record)
{
    enum {
        VERSION_AND_RESERVED = 8,
        RESERVED = 6,
        NO_BACKUP = 0x80 /* which writers store either way round */
    };
    mf_cursor in = mf_cursor_over(value);
    const bool is_signed = mf_take_be(&in, 4) == MF_CODE('A', 'F', 'P', 0);
    mf_take(&in, VERSION_AND_RESERVED);
    const mf_bytes backup = mf_take(&in, 4);
    const mf_bytes info = mf_take(&in, MF_FINDER_SIZE);
    const uint32_t type = mf_take_le(&in, 2);
    const uint32_t aux = mf_take_le(&in, 4);
    mf_take(&in, RESERVED);
    if (!is_signed || in.overrun || in.left > 1)
        return false;
    mf_finder_take(job, record, info);
    if ((type || aux) && !record->is_directory) {
        mf_set(record, MF_PRODOS_TYPE, type);
        mf_set(record, MF_PRODOS_AUX, aux);
    }
    if (!mf_all_zero(backup.data, backup.size) && mf_be(backup.data, 4) != NO_BACKUP &&
        mf_le(backup.data, 4) != NO_BACKUP)
        mf_extra_put(job, record, "backup_time", backup);
    return true;
}
