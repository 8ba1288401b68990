#include "formats/mac/stuffit.h"

#include <inttypes.h>

#include "formats/codecs/checksum.h"
#include "formats/codecs/codecs.h"
#include "formats/codecs/stuffit.h"

static const mf_name_rules names = {.charset = MF_MAC_ROMAN,
                                    .flags = MF_NAMES_CONTROLS | MF_NAMES_SCRIPTED,
                                    .longest = 31,
                                    .separator = ':',
                                    .filler = '_',
                                    .forbidden = ":",
                                    .swaps = ":/"};

/* By method number. */
static mf_decode_fn *const decoders[] = {
    [1] = mf_decode_runs,       [MF_SIT_LZW] = mf_decode_compress, [3] = mf_decode_huffman,
    [5] = mf_decode_lzah,       [8] = mf_decode_miller_wegman,     [13] = mf_decode_stuffit13,
    [14] = mf_decode_stuffit14, [15] = mf_decode_arsenic};

static bool can_open(mf_job *job, const mf_sit_fork *fork)
{
    if (fork->is_encrypted)
        return mf_fail(job, MF_UNSUPPORTED,
                       "is encrypted; open it with its password in unar or StuffIt Expander");
    return fork->method == MF_SIT_STORED ||
           (fork->method < MF_COUNT(decoders) && decoders[fork->method]) ||
           mf_fail(job, MF_UNSUPPORTED,
                   "is packed by StuffIt method %" PRIu32
                   ", which is not supported; try StuffIt Expander",
                   fork->method);
}

static mf_coding coding_of(const mf_sit_fork *fork)
{
    mf_decode_fn *decode = decoders[fork->method];
    if (decode == mf_decode_arsenic)
        return (mf_coding){.decode = decode};
    return (mf_coding){.decode = decode,
                       .parameter = fork->method == MF_SIT_LZW ? MF_STUFFIT_LZW_WIDTH : fork->crc,
                       .checksum = mf_crc16_arc,
                       .checksum_stated = fork->crc,
                       .is_padded = true};
}

void mf_stuffit_add_file(mf_job *job, mf_source *source, uint64_t offset,
                         const mf_sit_fork forks[MF_FORK_COUNT], mf_record *record,
                         mf_records *records)
{
    mf_source_has(job, source, offset, (uint64_t)forks[0].packed_size + forks[1].packed_size,
                  "its data");
    for (size_t i = 0; i < MF_FORK_COUNT; offset += forks[i++].packed_size) {
        if (forks[i].size == 0)
            continue;
        if (!can_open(job, &forks[i]))
            return;
        const mf_coding coding = coding_of(&forks[i]);
        mf_source *fork =
            mf_source_decoded(job, source, offset, forks[i].packed_size, forks[i].size, &coding);
        /* No byte of an Arsenic block is known until all of it is decoded. */
        if (fork && coding.decode == mf_decode_arsenic)
            fork->is_one_piece = fork->size / 2 <= MF_ARSENIC_USUAL_BLOCK;
        record->forks[mf_sit_fork_at(i)] = fork;
    }
    if (!record->forks[MF_DATA])
        record->forks[MF_DATA] = mf_source_empty(job);
    MF_PUSH(job, records, record);
}

void mf_stuffit_check_end(mf_job *job, mf_source *source, uint64_t reached, uint64_t length,
                          const mf_records *records)
{
    mf_end_entry(job);
    if (length > source->size)
        mf_fail(job, MF_DAMAGED,
                "cut short: the archive ends at offset %" PRIu64 " of %" PRIu64
                "; if it was split, join its parts first",
                source->size, length);
    else if (reached < length || reached >= source->size ||
             mf_is_transfer_fill(job, source, reached))
        return;
    else if (records->count)
        mf_keep_tail(job, records->items[records->count - 1], source, reached);
    else
        mf_fail(job, MF_DAMAGED, "its stated length leaves out all from offset %" PRIu64, reached);
}

static mf_verdict classic_verdict(mf_bytes head)
{
    if (memcmp(head.data, MF_SIT_SIGNATURE, 4) != 0)
        return (mf_verdict){.confidence = 100, .basis = "the header of an installer"};
    if (head.size > MF_SIT_VERSION_AT && head.data[MF_SIT_VERSION_AT] == 1)
        return (mf_verdict){.confidence = 100, .basis = "the header of 1.5.1", .puid = "fmt/1459"};
    return (mf_verdict){.confidence = 100, .basis = "the header of 1.6 to 4.x", .puid = "fmt/1460"};
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    const mf_bytes head = {sample->head, sample->head_size};
    if (mf_is_classic_stuffit(head)) {
        *verdict = classic_verdict(head);
        return;
    }
    const bool is_program = head.size >= 2 && memcmp(head.data, "MZ", 2) == 0;
    if (!is_program && (head.size == 0 || head.data[0] != 'S'))
        return;
    mf_source view = mf_source_view(head);
    const size_t start = mf_stuffit5_find(job, sample->source ? sample->source : &view);
    if (start == 0)
        *verdict =
            (mf_verdict){.confidence = 100, .basis = "the header of StuffIt 5", .puid = "fmt/639"};
    else if (start != SIZE_MAX)
        *verdict = (mf_verdict){.confidence = 90,
                                .basis = "the header of StuffIt 5 after a self-extractor"};
    else if (is_program && !sample->source)
        *verdict = (mf_verdict){.confidence = 1, .basis = "a program that may be a self-extractor"};
}

static void read_archive(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t head[MF_SIT_HEADER_SIZE];
    if (mf_is_classic_stuffit(
            (mf_bytes){head, mf_source_peek(job, source, 0, head, sizeof head)})) {
        mf_classic_stuffit_read(job, source, records);
        return;
    }
    const size_t start = mf_stuffit5_find(job, source);
    if (start == SIZE_MAX) {
        mf_fail(job, MF_DAMAGED, "there is no StuffIt header at offset 0");
        return;
    }
    mf_stuffit5_read(job, mf_source_window(job, source, start, source->size), records);
    mf_keep_prefix(job, records, source, start);
}

/* StuffIt 3.5 knows an archive only by its type. */
static void describe_output(mf_record *record)
{
    mf_set(record, MF_MAC_TYPE, MF_CODE('S', 'I', 'T', '!'));
    mf_set(record, MF_MAC_CREATOR, MF_CODE('S', 'I', 'T', '!'));
}

static const mf_hooks hooks = {.describe_output = describe_output};

const mf_format mf_format_stuffit = {
    .size = sizeof(mf_format),
    .id = "stuffit",
    .title = "StuffIt",
    .extensions = "sit",
    .variants = "lzw stored",
    .shape = MF_ARCHIVE,
    .platform = MF_MAC,
    .flags =
        MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES | MF_NEEDS_PARENTS | MF_REWRITES | MF_KEPT_WHOLE,
    .names = &names,
    .probe = probe,
    .read = read_archive,
    .write = mf_stuffit_write,
    .fit = mf_stuffit_fit,
    .hooks = &hooks,
};
