/* RISC OS Squash: a file's length and addresses, then the output of Unix compress. No name. */
#include "formats/acorn/acorn.h"
#include "formats/codecs/codecs.h"

enum {
    LENGTH_AT = 4,
    LOAD_AT = 8,
    EXEC_AT = 12,
    RESERVED_AT = 16,
    HEADER_SIZE = 20
};

static const char signature[] = "SQSH";
static const char compress_magic[] = "\x1F\x9D";
static const char own_type[] = ",fca";

static bool is_squash(mf_bytes head)
{
    mf_cursor in = mf_cursor_over(head);
    if (!mf_bytes_equal(mf_take(&in, strlen(signature)), mf_bytes_of(signature)))
        return false;
    const uint32_t length = mf_take_le(&in, 4);
    mf_take(&in, HEADER_SIZE - LOAD_AT);
    if (!in.overrun && in.left == 0)
        return length == 0;
    return mf_bytes_equal(mf_take(&in, strlen(compress_magic)), mf_bytes_of(compress_magic));
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    (void)job;
    if (is_squash((mf_bytes){sample->head, sample->head_size}))
        *verdict = (mf_verdict){.confidence = 100, .basis = "its signature"};
}

/* The type in the host's name is that of the wrapper, not of what is in it. */
static void drop_own_type(mf_job *job, mf_record *record)
{
    const char *name = mf_leaf(record);
    if (mf_ends_with(name, own_type) && strlen(name) > strlen(own_type))
        record->path = mf_path_append(job, (mf_path){0},
                                      mf_copy_text(job, name, strlen(name) - strlen(own_type)));
}

static void read_squash(mf_job *job, mf_source *source, mf_records *records)
{
    static const mf_coding coding = {.decode = mf_decode_compress, .parameter = MF_WIDTH_IN_HEADER};
    uint8_t header[HEADER_SIZE + sizeof compress_magic - 1];
    if (!is_squash((mf_bytes){header, mf_source_peek(job, source, 0, header, sizeof header)})) {
        if (mf_source_has(job, source, 0, sizeof header, "the header"))
            mf_fail(job, MF_DAMAGED, "it does not start as a Squash file does");
        return;
    }
    mf_record *record = mf_records_add_nameless(job, records);
    if (!record)
        return;
    drop_own_type(job, record);
    mf_set_acorn_addresses(job, record, mf_le(header + LOAD_AT, 4), mf_le(header + EXEC_AT, 4));
    mf_keep_word(job, record, "reserved", mf_le(header + RESERVED_AT, 4), 0);
    record->forks[MF_DATA] =
        source->size == HEADER_SIZE
            ? mf_source_empty(job)
            : mf_source_decoded(job, source, HEADER_SIZE, source->size - HEADER_SIZE,
                                mf_le(header + LENGTH_AT, 4), &coding);
}

const mf_format mf_format_squash = {
    .size = sizeof(mf_format),
    .id = "squash",
    .title = "Squash",
    .extensions = "squash",
    .shape = MF_WRAPPER,
    .platform = MF_ACORN,
    .flags = MF_KEPT_WHOLE,
    .names = &mf_acorn_long_names,
    .probe = probe,
    .read = read_squash,
};
