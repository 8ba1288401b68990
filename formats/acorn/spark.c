/* Spark: ARC with load, exec and attributes after each header. A directory is a stored member
 * whose data is another archive. */
#include <inttypes.h>

#include "formats/acorn/arc_methods.h"

enum {
    MARK = 0x1A,
    NAME_SIZE = 13,
    LONGEST_HEADER = 2 + NAME_SIZE + 14 + 12,
    ARCHIVE_TYPE = 0xFFFDDC
};

typedef struct header {
    uint8_t bytes[LONGEST_HEADER];
    uint32_t method; /* 0 ends the list */
    mf_bytes name;
    uint32_t packed_size, dos_time, crc, size, load, exec, attributes;
    uint64_t at; /* of its data */
} header;

static bool peek_header(mf_job *job, mf_source *source, uint64_t at, header *found)
{
    const size_t size = mf_source_peek(job, source, at, found->bytes, sizeof found->bytes);
    mf_cursor in = mf_cursor_over((mf_bytes){found->bytes, size});
    const bool is_marked = mf_take_le(&in, 1) == MARK;
    const uint32_t method = mf_take_le(&in, 1);
    found->method = method % MF_ARC_ACORN ? method : 0;
    if (!is_marked || !found->method)
        return is_marked && !in.overrun;
    mf_cursor name = mf_cursor_over(mf_take(&in, NAME_SIZE));
    found->name = mf_take_until(&name, 0);
    found->packed_size = mf_take_le(&in, 4);
    found->dos_time = mf_take_le(&in, 2) << 16;
    found->dos_time |= mf_take_le(&in, 2);
    found->crc = mf_take_le(&in, 2);
    found->size =
        method % MF_ARC_ACORN == MF_ARC_OLD_STORED ? found->packed_size : mf_take_le(&in, 4);
    const size_t acorn_size = method & MF_ARC_ACORN ? 4 : 0;
    found->load = mf_take_le(&in, acorn_size);
    found->exec = mf_take_le(&in, acorn_size);
    found->attributes = mf_take_le(&in, acorn_size);
    found->at = at + size - in.left;
    return !in.overrun && mf_is_acorn_name(found->name);
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    mf_source head = mf_source_view((mf_bytes){sample->head, sample->head_size});
    header first;
    header second;
    if (!peek_header(job, &head, 0, &first) || !first.method || !mf_is_arc_method(first.method))
        return;
    const bool leads_on =
        sample->source && peek_header(job, sample->source, first.at + first.packed_size, &second);
    *verdict = (mf_verdict){.confidence = leads_on                      ? 90
                                          : first.method & MF_ARC_ACORN ? 55
                                                                        : 10,
                            .basis = "a member's header"};
}

static bool is_directory(mf_job *job, mf_source *source, const header *self)
{
    header first;
    return self->method == (MF_ARC_ACORN | MF_ARC_STORED) && self->load >> 8 == ARCHIVE_TYPE &&
           (self->packed_size == 0 || peek_header(job, source, self->at, &first));
}

static void describe(mf_job *job, const header *self, mf_record *record)
{
    if (self->method & MF_ARC_ACORN) {
        mf_set_acorn_addresses(job, record, self->load, self->exec);
        mf_set_acorn_access(record, self->attributes & 0xFF);
        mf_keep_word(job, record, "attributes", self->attributes, self->attributes & 0xFF);
    }
    if (!mf_has(record, MF_MODIFIED))
        mf_set_time(job, record, MF_MODIFIED, mf_time_from_dos(self->dos_time));
}

static void read_list(mf_job *job, mf_source *source, uint64_t at, uint64_t end, mf_path folder,
                      mf_records *records)
{
    for (header next; !folder.count || at < end; at = next.at + next.packed_size) {
        mf_end_entry(job);
        if (!peek_header(job, source, at, &next) || (next.method && next.at > end)) {
            mf_fail(job, MF_DAMAGED, "there is no whole header at offset %" PRIu64, at);
            return;
        }
        mf_record *record = next.method ? mf_record_new(job) : NULL;
        if (!record)
            return;
        mf_set_name(job, record, &mf_arc_names, NULL, next.name);
        record->is_directory = is_directory(job, source, &next);
        describe(job, &next, record);
        mf_coding coding;
        if (!mf_place_in(job, record, folder) ||
            !mf_arc_coding(job, next.method, MF_WIDTH_IN_FIRST_BYTE, &coding) ||
            !MF_PUSH(job, records, record))
            continue;
        const size_t errors = job->errors;
        coding.checksum_stated = next.crc;
        if (record->is_directory)
            read_list(job, source, next.at, mf_min(end, next.at + next.packed_size), record->path,
                      records);
        else
            record->forks[MF_DATA] =
                mf_source_decoded(job, source, next.at, next.packed_size, next.size, &coding);
        if (next.at + next.packed_size > source->size) {
            if (job->errors == errors)
                mf_source_has(job, source, next.at, next.packed_size, "its data");
            return;
        }
    }
}

static void read_spark(mf_job *job, mf_source *source, mf_records *records)
{
    read_list(job, source, 0, source->size, (mf_path){0}, records);
}

const mf_format mf_format_spark = {
    .size = sizeof(mf_format),
    .id = "spark",
    .title = "Spark",
    .extensions = "spk arc",
    .shape = MF_ARCHIVE,
    .platform = MF_ACORN,
    .names = &mf_arc_names,
    .probe = probe,
    .read = read_spark,
};
