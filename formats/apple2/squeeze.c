#include "formats/apple2/squeeze.h"

#include <inttypes.h>

#include "core/io/spool.h"
#include "formats/codecs/checksum.h"
#include "formats/codecs/codecs.h"

enum {
    MAGIC = 0xFF76,
    MOST_NODES = 257,
    LONGEST_HEADER = 128
};

typedef struct header {
    uint32_t sum;
    mf_bytes name;
    size_t size; /* up to the node count */
} header;

static bool parse(mf_bytes head, header *found)
{
    mf_cursor in = mf_cursor_over((mf_bytes){head.data, (size_t)mf_min(head.size, LONGEST_HEADER)});
    const uint32_t magic = mf_take_le(&in, 2);
    found->sum = mf_take_le(&in, 2);
    found->name = mf_take_until(&in, 0);
    found->size = 4 + found->name.size + 1;
    bool is_valid = magic == MAGIC && mf_take_le(&in, 2) <= MOST_NODES && !in.overrun;
    for (size_t i = 0; is_valid && i < found->name.size; i++)
        is_valid = mf_is_printable(found->name.data[i] & 0x7F);
    return is_valid;
}

bool mf_is_squeezed(mf_job *job, mf_source *source)
{
    uint8_t head[LONGEST_HEADER];
    header found;
    return parse((mf_bytes){head, mf_source_peek(job, source, 0, head, sizeof head)}, &found);
}

/* The real size is stored nowhere, so the only way to learn it is to expand the file. */
bool mf_unsqueeze(mf_job *job, mf_record *record, uint64_t offset, mf_bytes *name)
{
    mf_source *data = record->forks[MF_DATA];
    uint8_t head[LONGEST_HEADER];
    header found;
    if (!parse((mf_bytes){head, mf_source_peek(job, data, 0, head, sizeof head)}, &found))
        return false;
    *name = mf_copy_bytes(job, found.name.data, found.name.size);
    const mf_decoding decoding = {.packed = mf_source_window(job, data, found.size, data->size)};
    mf_spool spool;
    mf_summer summer = mf_summing(job, mf_spool_open(&spool, job), mf_sum16, 0);
    spool.is_counted = true;
    const char *fault = mf_decode_squeeze(&decoding, &summer.sink);
    record->forks[MF_DATA] = mf_spool_close(&spool);
    if (!fault && summer.sum != found.sum)
        fault = "its checksum is wrong";
    if (fault && !mf_has(record, MF_DAMAGE)) {
        mf_fail(job, MF_DAMAGED, "the squeezed data at offset %" PRIu64 " is damaged: %s", offset,
                fault);
        mf_set_text(record, MF_DAMAGE, fault);
    }
    return true;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    header found;
    (void)job;
    if (parse((mf_bytes){sample->head, sample->head_size}, &found))
        *verdict = (mf_verdict){.confidence = 85, .basis = "its magic number and a name"};
}

static void read_squeeze(mf_job *job, mf_source *source, mf_records *records)
{
    mf_record *record = mf_records_add_nameless(job, records);
    mf_bytes name = {0};
    if (!record)
        return;
    record->forks[MF_DATA] = source;
    if (!mf_unsqueeze(job, record, 0, &name)) {
        records->count = 0;
        mf_fail(job, MF_DAMAGED, "there is no whole Squeeze header at offset 0");
    } else if (name.size) {
        mf_set_name(job, record, job->call->format->names, NULL, name);
    }
}

static const mf_name_rules names = {
    .charset = MF_ASCII, .longest = 64, .separator = '/', .filler = '.'};

const mf_format mf_format_squeeze = {
    .size = sizeof(mf_format),
    .id = "squeeze",
    .title = "Squeeze",
    .extensions = "qq",
    .shape = MF_WRAPPER,
    .platform = MF_PRODOS,
    .names = &names,
    .probe = probe,
    .read = read_squeeze,
};
