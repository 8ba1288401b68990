/* A plugin for Crate, an archive of ProDOS files that is invented for this example.
 *
 * A crate is "CRATE" and then its entries. Each is a header, a name and the data:
 *
 *     0  file type       1  aux type (2 bytes, low first)     3  length of the data (2 bytes)
 *     5  spare byte      6  length of the name
 */
#include <metaferry.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TYPE_AT = 0,
    AUX_AT = 1,
    SIZE_AT = 3,
    SPARE_AT = 5,
    NAME_SIZE_AT = 6,
    HEADER_SIZE = 7,
    LARGEST_FILE = 0xFFFF
};

static const char magic[5] = {'C', 'R', 'A', 'T', 'E'};

static unsigned word_at(const uint8_t *bytes)
{
    return bytes[0] | (unsigned)bytes[1] << 8;
}

static void put_word(uint8_t *bytes, uint64_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static void set_hex(mf_job *job, mf_record *record, const char *field, unsigned value)
{
    char text[16];
    (void)snprintf(text, sizeof text, "$%X", value);
    mf_record_set(job, record, field, text);
}

static unsigned long get_hex(const mf_record *record, const char *field)
{
    char text[16];
    return mf_record_get(record, field, text, sizeof text) ? strtoul(text, NULL, 16) : 0;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    (void)job;
    if (sample->head_size >= sizeof magic && memcmp(sample->head, magic, sizeof magic) == 0)
        *verdict = (mf_verdict){.confidence = 90, .basis = "its magic number"};
}

static void read_crate(mf_job *job, mf_source *source, mf_records *records)
{
    for (uint64_t at = sizeof magic; at < mf_source_size(source);) {
        uint8_t header[HEADER_SIZE];
        uint8_t name[UINT8_MAX];
        if (!mf_source_read(job, source, at, header, sizeof header) ||
            !mf_source_read(job, source, at + sizeof header, name, header[NAME_SIZE_AT]))
            return;
        at += sizeof header + header[NAME_SIZE_AT];
        mf_record *record = mf_records_add(job, records, name, header[NAME_SIZE_AT]);
        if (!record)
            return;
        set_hex(job, record, "prodos.type", header[TYPE_AT]);
        set_hex(job, record, "prodos.aux", word_at(header + AUX_AT));
        if (header[SPARE_AT])
            mf_layout_put(job, record, "spare", header + SPARE_AT, 1);
        if (!mf_record_set_fork(job, record, MF_DATA, source, at, word_at(header + SIZE_AT)))
            return;
        at += word_at(header + SIZE_AT);
    }
}

static void write_crate(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_record *record = NULL;
    mf_sink_write(sink, magic, sizeof magic);
    for (size_t i = 0; (record = mf_records_at(records, i)) != NULL; i++) {
        mf_source *data = mf_record_fork(record, MF_DATA);
        size_t name_size = 0;
        size_t spare_size = 0;
        const uint8_t *name = mf_record_stored_name(job, record, &name_size);
        const uint8_t *spare = mf_layout_get(job, record, "spare", &spare_size);
        if (mf_source_size(data) > LARGEST_FILE) {
            mf_fail(job, MF_CANNOT_HOLD, "Crate holds files of up to %d bytes; try --to zip",
                    LARGEST_FILE);
            return;
        }
        uint8_t header[HEADER_SIZE] = {[TYPE_AT] = (uint8_t)get_hex(record, "prodos.type"),
                                       [SPARE_AT] = spare_size == 1 ? *spare : 0,
                                       [NAME_SIZE_AT] = (uint8_t)name_size};
        put_word(header + AUX_AT, get_hex(record, "prodos.aux"));
        put_word(header + SIZE_AT, mf_source_size(data));
        mf_sink_write(sink, header, sizeof header);
        mf_sink_write(sink, name, name_size);
        mf_sink_copy(sink, data);
    }
}

static const mf_name_rules names = {.charset = "ascii", .longest = 31, .filler = '_'};

static const mf_format crate = {
    .size = sizeof crate,
    .id = "crate",
    .title = "Crate",
    .extensions = "crate",
    .shape = MF_ARCHIVE,
    .platform = MF_PRODOS,
    .names = &names,
    .probe = probe,
    .read = read_crate,
    .write = write_crate,
};

mf_status mf_plugin_init(mf_context *context)
{
    return mf_context_add_format(context, &crate);
}
