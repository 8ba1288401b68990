#include "formats/apple2/nufx.h"

#include "formats/apple2/binary2_header.h"
#include "formats/codecs/checksum.h"

const mf_name_rules mf_nufx_names = {.charset = MF_MAC_ROMAN,
                                     .flags = MF_NAMES_SCRIPTED | MF_NAMES_RELATIVE,
                                     .longest = 31,
                                     .longest_path = 800,
                                     .separator = ':',
                                     .filler = '_'};

/* Second, minute, hour, year from 1900, day and month from 0, a zero, and the weekday from 1. */
mf_time mf_nufx_date_decode(const uint8_t *date)
{
    if (mf_all_zero(date, MF_NUFX_DATE_SIZE - 2))
        return (mf_time){0};
    return (mf_time){.second = date[0],
                     .minute = date[1],
                     .hour = date[2],
                     .year = (uint16_t)(date[3] + (date[3] < 40 ? 2000 : 1900)),
                     .day = (uint8_t)(date[4] + 1),
                     .month = (uint8_t)(date[5] + 1),
                     .precision = MF_SECOND};
}

void mf_nufx_date_encode(mf_time time, uint8_t *date)
{
    memset(date, 0, MF_NUFX_DATE_SIZE);
    if (!time.precision || time.year < 1940 || time.year > 1900 + UINT8_MAX)
        return;
    const uint8_t fields[MF_NUFX_DATE_SIZE] = {time.second,
                                               time.minute,
                                               time.hour,
                                               (uint8_t)(time.year - 1900),
                                               (uint8_t)(time.day - 1),
                                               (uint8_t)(time.month - 1),
                                               0,
                                               (uint8_t)(mf_time_weekday(time) + 1)};
    memcpy(date, fields, sizeof fields);
}

/* A self-extractor's code has the signature too, so away from the start the CRC must be right. */
size_t mf_nufx_find_master(mf_bytes head)
{
    const size_t magic_size = strlen(MF_NUFX_MASTER_MAGIC);
    for (size_t at = 0; at + magic_size <= head.size; at++) {
        const uint8_t *master =
            memchr(head.data + at, MF_NUFX_MASTER_MAGIC[0], head.size - magic_size + 1 - at);
        if (!master)
            break;
        at = (size_t)(master - head.data);
        if (memcmp(master, MF_NUFX_MASTER_MAGIC, magic_size) == 0 &&
            (at == 0 ||
             (at + MF_MASTER_SIZE <= head.size &&
              mf_le(master + MF_MASTER_CRC_AT, 2) ==
                  mf_crc16(0, master + MF_MASTER_COUNT_AT, MF_MASTER_SIZE - MF_MASTER_COUNT_AT))))
            return at;
    }
    return SIZE_MAX;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    /* Another container may well hold an archive as it is, and that is then the better answer. */
    enum {
        NEAR_THE_START = 1024
    };
    const size_t at = mf_nufx_find_master((mf_bytes){sample->head, sample->head_size});
    (void)job;
    if (at == 0)
        *verdict = (mf_verdict){.confidence = 100, .basis = "its master header", .puid = "fmt/850"};
    else if (at != SIZE_MAX)
        *verdict = (mf_verdict){
            .confidence =
                at < NEAR_THE_START || at - MF_NUFX_EXTRACTOR_SIZE <= MF_BINARY2_BLOCK ? 52 : 20,
            .basis = "a master header after other bytes, such as a self-extractor"};
}

static const mf_hooks hooks = {.disguise = "bxy"};

const mf_format mf_format_nufx = {
    .size = sizeof(mf_format),
    .id = "nufx",
    .title = "NuFX",
    .extensions = "shk:shk sdk:shk bxy:bxy",
    .variants = "shk bxy",
    .shape = MF_ARCHIVE,
    .platform = MF_PRODOS,
    .flags = MF_HOLDS_RESOURCE | MF_REWRITES | MF_SEPARABLE,
    .names = &mf_nufx_names,
    .probe = probe,
    .read = mf_nufx_read,
    .write = mf_nufx_write,
    .fit = mf_nufx_fit,
    .hooks = &hooks,
};
