#include <inttypes.h>

#include "formats/acorn/cassette.h"
#include "formats/codecs/checksum.h"

enum {
    LARGEST_FILE = (UINT16_MAX + 1) * MF_CASSETTE_BLOCK_SIZE
};

/* A sink that cuts a file into blocks. */
typedef struct cutter {
    mf_sink sink;
    mf_sink *out;
    mf_cassette_block_fn *write;
    const mf_record *record;
    mf_bytes name, spare;
    uint32_t flags, number;
    uint8_t data[MF_CASSETTE_BLOCK_SIZE];
    size_t held;
} cutter;

static void write_header(const cutter *self, uint32_t flags, mf_sink *out)
{
    mf_sink_byte(out, MF_CASSETTE_SYNC);
    mf_summer summer = mf_summing(out->job, out, mf_crc16, 0);
    mf_sink_bytes(&summer.sink, self->name);
    mf_sink_byte(&summer.sink, 0);
    mf_sink_le(&summer.sink, 4, mf_acorn_load(self->record));
    mf_sink_le(&summer.sink, 4, mf_acorn_exec(self->record));
    mf_sink_le(&summer.sink, 2, self->number);
    mf_sink_le(&summer.sink, 2, self->held);
    mf_sink_byte(&summer.sink, (uint8_t)(self->flags | flags));
    if (self->spare.size == MF_CASSETTE_SPARE_SIZE)
        mf_sink_bytes(&summer.sink, self->spare);
    else
        mf_sink_fill(&summer.sink, 0, MF_CASSETTE_SPARE_SIZE);
    mf_sink_be(out, MF_CASSETTE_CRC_SIZE, summer.sum);
}

static void end_block(cutter *self, uint32_t flags)
{
    mf_buffer block;
    mf_sink *out = mf_buffer_open(&block, self->sink.job);
    write_header(self, self->held ? flags : flags | MF_CASSETTE_EMPTY, out);
    mf_sink_write(out, self->data, self->held);
    if (self->held)
        mf_sink_be(out, MF_CASSETTE_CRC_SIZE, mf_crc16(0, self->data, self->held));
    self->write(self->out, mf_buffer_bytes(&block));
    mf_buffer_free(&block);
    self->number++;
    self->held = 0;
}

static bool cut(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    cutter *self = (cutter *)sink;
    for (size_t i = 0; i < size; i++) {
        if (self->held == sizeof self->data)
            end_block(self, 0);
        self->data[self->held++] = bytes[i];
    }
    return !self->out->closed;
}

void mf_cassette_write(mf_sink *sink, const mf_record *record, mf_cassette_block_fn *write)
{
    static const mf_sink_type type = {.write = cut};
    mf_job *job = sink->job;
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    if (size > LARGEST_FILE) {
        mf_refuse(job, record,
                  mf_print(job,
                           "a file on an Acorn tape holds at most %d bytes, not %" PRIu64
                           "; leave it out with --only, or use zip",
                           LARGEST_FILE, size));
        return;
    }
    cutter self = {
        .sink = {.type = &type, .job = job},
        .out = sink,
        .write = write,
        .record = record,
        .name = mf_name_bytes(job, job->call->format->names, record, MF_CASSETTE_NAME_SIZE),
        .spare = mf_detail_bytes(job, record, MF_CASSETTE_SPARE_KEY),
        .flags = mf_own_detail(job, record, MF_CASSETTE_PROTECTED_KEY) ? MF_CASSETTE_PROTECTED : 0};
    mf_sink_copy(&self.sink, record->forks[MF_DATA]);
    /* A fork that breaks off has been reported as damaged; it must not seem a misreading too. */
    mf_sink_fill(&self.sink, 0, size - self.sink.size);
    end_block(&self, MF_CASSETTE_LAST);
}
