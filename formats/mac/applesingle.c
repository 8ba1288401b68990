/* AppleSingle, versions 1 and 2. */
#include "formats/mac/apple_file.h"

static const mf_name_rules names = {.charset = MF_UTF8,
                                    .flags = MF_NAMES_CONTROLS,
                                    .longest = 255,
                                    .filler = '_',
                                    .forbidden = ":",
                                    .swaps = ":/"};

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    uint32_t version = 0;
    (void)job;
    if (mf_apple_kind_of((mf_bytes){sample->head, sample->head_size}, &version) == MF_APPLE_SINGLE)
        *verdict = (mf_verdict){100, "its magic number", version == 1 ? "1" : "2",
                                version == 1 ? "fmt/967" : "fmt/968", false};
}

static void read_applesingle(mf_job *job, mf_source *source, mf_records *records)
{
    mf_record *record = mf_records_add_nameless(job, records);
    const uint32_t version = record ? mf_apple_read(job, source, record) : 0;
    if (version)
        mf_found_variant(job, version == 1 ? "1" : "2");
    else
        records->count = 0;
}

static void write_applesingle(mf_job *job, const mf_records *records, mf_sink *sink)
{
    /* It holds either Apple platform's types, so only an Acorn file needs translating. */
    mf_record record = *records->items[0];
    if (!mf_has_group(&record, MF_PRODOS) && mf_has_group(&record, MF_ACORN))
        mf_translate(job, &record, MF_MAC);
    mf_apple_write(sink, &record, MF_APPLE_SINGLE, mf_is_variant(job, "1") ? 1 : 2);
}

const mf_format mf_format_applesingle = {
    .size = sizeof(mf_format),
    .id = "applesingle",
    .title = "AppleSingle",
    .extensions = "as applesingle",
    .variants = "2 1",
    .shape = MF_WRAPPER,
    .flags = MF_HOLDS_RESOURCE | MF_EXACT,
    .names = &names,
    .probe = probe,
    .read = read_applesingle,
    .write = write_applesingle,
};
