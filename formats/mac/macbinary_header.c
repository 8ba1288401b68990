#include "formats/mac/macbinary_header.h"

#include "formats/codecs/checksum.h"

enum {
    VERSION_AT = 0,
    NAME_AT = 2,
    FINDER_AT = MF_MACBINARY_TYPE_AT,
    FIRST_ZERO_AT = 74,
    PROTECTED_AT = 81,
    SECOND_ZERO_AT = 82,
    DATA_SIZE_AT = 83,
    RESOURCE_SIZE_AT = 87,
    CREATED_AT = 91,
    MODIFIED_AT = 95,
    COMMENT_SIZE_AT = 99,
    LOW_FLAGS_AT = 101,
    SIGNATURE_AT = 102,
    SCRIPT_AT = 106, /* and the extended flags */
    SECONDARY_SIZE_AT = 120,
    WRITER_AT = 122,
    READER_AT = 123,
    CRC_AT = 124,

    /* Within Finder information. */
    INFO_LOW_FLAGS = 9,
    INFO_SCRIPT = 24,

    VERSION_II = 129,
    VERSION_III = 130
};

static const uint8_t signature[] = {'m', 'B', 'I', 'N'};

/* A few writers used CRC-16/USB. */
static uint32_t other_crc(const uint8_t *header)
{
    return mf_crc16_arc(0xFFFF, header, CRC_AT) ^ 0xFFFF;
}

static bool is_legible(const uint8_t *header)
{
    bool legible = true;
    for (size_t i = 0; i < header[MF_MACBINARY_NAME_LENGTH_AT]; i++)
        legible &= header[NAME_AT + i] >= ' ';
    for (size_t i = 0; i < 8; i++)
        legible &= mf_is_printable(header[FINDER_AT + i]);
    return legible;
}

static void read_sizes(const uint8_t *header, bool is_first_version, uint64_t *sizes)
{
    sizes[MF_PART_SECONDARY] = is_first_version ? 0 : mf_be(header + SECONDARY_SIZE_AT, 2);
    sizes[MF_PART_DATA] = mf_be(header + DATA_SIZE_AT, 4);
    sizes[MF_PART_RESOURCE] = mf_be(header + RESOURCE_SIZE_AT, 4);
    sizes[MF_PART_COMMENT] = mf_be(header + COMMENT_SIZE_AT, 2);
}

mf_macbinary_look mf_macbinary_look_at(const uint8_t header[MF_MACBINARY_HEADER])
{
    /* The test of the name matters: 128 zeros have a right CRC. */
    const size_t length = header[MF_MACBINARY_NAME_LENGTH_AT];
    if (header[VERSION_AT] || header[FIRST_ZERO_AT] || header[SECOND_ZERO_AT] || length < 1 ||
        length > MF_LONGEST_MAC_NAME)
        return (mf_macbinary_look){0};

    const uint32_t crc = mf_be(header + CRC_AT, 2);
    const bool is_signed = memcmp(header + SIGNATURE_AT, signature, sizeof signature) == 0;
    const bool has_versions = header[READER_AT] == VERSION_II &&
                              (header[WRITER_AT] == VERSION_II || header[WRITER_AT] == VERSION_III);
    mf_macbinary_look look = {.is_tidy =
                                  mf_all_zero(header + LOW_FLAGS_AT, CRC_AT + 2 - LOW_FLAGS_AT),
                              .is_legible = is_legible(header)};
    look.has_right_crc =
        !look.is_tidy && (crc == mf_crc16(0, header, CRC_AT) ||
                          ((is_signed || has_versions) && crc == other_crc(header)));
    if (look.has_right_crc || is_signed || has_versions)
        look.variant = is_signed ? "3" : "2";
    else if (!memchr(header + NAME_AT, 0, length))
        look.variant = "1";
    read_sizes(header, mf_same(look.variant, "1"), look.sizes);
    return look;
}

void mf_macbinary_decode(mf_job *job, const char *variant, const uint8_t *header, mf_record *record,
                         uint64_t sizes[MF_PART_COUNT])
{
    uint8_t info[MF_FINDER_SIZE] = {0};
    memcpy(info, header + FINDER_AT, MF_FINDER_BASIC_SIZE);
    info[INFO_LOW_FLAGS] = mf_same(variant, "1") ? 0 : header[LOW_FLAGS_AT];
    if (mf_same(variant, "3"))
        memcpy(info + INFO_SCRIPT, header + SCRIPT_AT, 2);
    mf_finder_read_required(record, (mf_bytes){info, sizeof info});

    const size_t length = (size_t)mf_min(header[MF_MACBINARY_NAME_LENGTH_AT], MF_LONGEST_MAC_NAME);
    mf_set_name(job, record, &mf_mac_names, mf_mac_charset(job, record),
                (mf_bytes){header + NAME_AT, length});
    if (header[PROTECTED_AT] & 1) {
        mf_set(record, MF_MAC_PROTECTED, 1);
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
    }
    mf_set_time(job, record, MF_CREATED, mf_time_from_mac(mf_be(header + CREATED_AT, 4)));
    mf_set_time(job, record, MF_MODIFIED, mf_time_from_mac(mf_be(header + MODIFIED_AT, 4)));
    read_sizes(header, mf_same(variant, "1"), sizes);
}

/* All but the CRC. */
static void lay_out(mf_job *job, const char *variant, const mf_record *record,
                    const uint64_t *sizes, uint8_t *header)
{
    const mf_bytes name = mf_name_bytes(job, &mf_mac_names, record, MF_LONGEST_MAC_NAME);
    uint8_t info[MF_FINDER_SIZE];
    mf_finder_write(record, info);
    memset(header, 0, MF_MACBINARY_HEADER);
    header[MF_MACBINARY_NAME_LENGTH_AT] = (uint8_t)name.size;
    memcpy(header + NAME_AT, name.data, name.size);
    memcpy(header + FINDER_AT, info, MF_FINDER_BASIC_SIZE);
    mf_put_be(header + MF_MACBINARY_TYPE_AT, 4, mf_number_or(record, MF_MAC_TYPE, MF_UNKNOWN_CODE));
    mf_put_be(header + MF_MACBINARY_CREATOR_AT, 4,
              mf_number_or(record, MF_MAC_CREATOR, MF_UNKNOWN_CODE));
    header[FIRST_ZERO_AT] = 0;
    header[PROTECTED_AT] = mf_is_locked(record) || mf_number(record, MF_MAC_PROTECTED);
    mf_put_be(header + DATA_SIZE_AT, 4, sizes[MF_PART_DATA]);
    mf_put_be(header + RESOURCE_SIZE_AT, 4, sizes[MF_PART_RESOURCE]);
    mf_put_be(header + CREATED_AT, 4, mf_time_to_mac(mf_local_time(job, record, MF_CREATED)));
    mf_put_be(header + MODIFIED_AT, 4, mf_time_to_mac(mf_local_time(job, record, MF_MODIFIED)));
    mf_put_be(header + COMMENT_SIZE_AT, 2, sizes[MF_PART_COMMENT]);
    if (mf_same(variant, "1"))
        return;
    header[LOW_FLAGS_AT] = info[INFO_LOW_FLAGS];
    mf_put_be(header + SECONDARY_SIZE_AT, 2, sizes[MF_PART_SECONDARY]);
    header[WRITER_AT] = header[READER_AT] = VERSION_II;
    if (mf_same(variant, "3")) {
        memcpy(header + SIGNATURE_AT, signature, sizeof signature);
        memcpy(header + SCRIPT_AT, info + INFO_SCRIPT, 2);
        header[WRITER_AT] = VERSION_III;
    }
}

void mf_macbinary_keep_oddities(mf_job *job, const char *variant, mf_record *record,
                                const uint8_t *header, const uint64_t sizes[MF_PART_COUNT])
{
    uint8_t found[MF_MACBINARY_HEADER];
    uint8_t usual[MF_MACBINARY_HEADER];
    memcpy(found, header, sizeof found);
    lay_out(job, variant, record, sizes, usual);
    if (!mf_same(variant, "1")) {
        const uint32_t crc = mf_be(header + CRC_AT, 2);
        if (crc != mf_crc16(0, header, CRC_AT) && crc == other_crc(header))
            mf_layout_put(job, record, "crc", "usb", 3);
        mf_put_be(found + CRC_AT, 2, 0);
    }
    /* A comment that is announced but is not there changes the header's meaning. */
    mf_keep_spelling(job, record, "comment_size", (mf_bytes){found + COMMENT_SIZE_AT, 2},
                     (mf_bytes){usual + COMMENT_SIZE_AT, 2});
    memcpy(found + COMMENT_SIZE_AT, usual + COMMENT_SIZE_AT, 2);
    mf_keep_oddities(job, record, "header", found, usual, sizeof found);
}

bool mf_macbinary_encode(mf_job *job, const char *variant, const mf_record *record,
                         const uint64_t sizes[MF_PART_COUNT], uint8_t header[MF_MACBINARY_HEADER])
{
    if (sizes[MF_PART_DATA] > INT32_MAX || sizes[MF_PART_RESOURCE] > INT32_MAX)
        return mf_refuse(
            job, record,
            mf_concat(job, job->call->format->title, " holds forks of under 2 GiB; use zip", ""));
    lay_out(job, variant, record, sizes, header);
    mf_restore_oddities(job, record, "header", header, MF_MACBINARY_HEADER, mf_macbinary_decode,
                        variant);
    mf_respell(job, record, "comment_size", header + COMMENT_SIZE_AT, 2);
    if (!mf_same(variant, "1"))
        mf_put_be(header + CRC_AT, 2,
                  mf_detail_bytes(job, record, "crc").data ? other_crc(header)
                                                           : mf_crc16(0, header, CRC_AT));
    return true;
}
