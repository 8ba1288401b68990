/* AppleDouble: a header file beside the data, under any of the names that systems have used. */
#include "formats/mac/appledouble.h"

#include "core/io/joiner.h"
#include "formats/mac/host_names.h"
#include "formats/mac/macos_header.h"
#include "formats/mac/netatalk.h"

static const char *const written[] = {"._*", NULL};

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    uint32_t version = 0;
    (void)job;
    if (mf_apple_kind_of((mf_bytes){sample->head, sample->head_size}, &version) == MF_APPLE_DOUBLE)
        *verdict = (mf_verdict){.confidence = 100,
                                .basis = "its magic number",
                                .puid = version == 1 ? "fmt/966" : "fmt/503"};
}

static mf_source *make_header(mf_job *job, const mf_record *record, mf_apple_kind kind,
                              uint32_t version)
{
    if (record->forks[MF_RESOURCE]) {
        mf_joiner joiner;
        mf_apple_write(mf_joiner_open(&joiner, job), record, kind, version);
        return mf_joiner_close(&joiner);
    }
    /* With no fork to refer to, its bytes take less memory than its parts. */
    mf_job scratch;
    mf_buffer bytes;
    mf_job_branch(&scratch, job);
    mf_apple_write(mf_buffer_open(&bytes, &scratch), record, kind, version);
    const mf_bytes header = mf_copy_bytes(job, bytes.data, (size_t)bytes.sink.size);
    mf_buffer_free(&bytes);
    mf_job_report(job, &scratch);
    mf_job_free(&scratch);
    return mf_source_of_bytes(job, header);
}

static mf_source *header_for(mf_job *job, const mf_record *staged, mf_apple_kind kind)
{
    mf_record record = *staged;
    const bool is_macos = kind == MF_APPLE_DOUBLE_MACOS;
    if (mf_has_group(&record, MF_PRODOS) ? is_macos : mf_has_group(&record, MF_ACORN))
        mf_translate(job, &record, MF_MAC);
    const bool is_first_version = !is_macos && mf_own_detail(job, &record, "version");
    if (!is_first_version)
        mf_vouch_for_fork(job, &record);
    if (!record.forks[MF_RESOURCE] && is_macos &&
        mf_detail_find(&record, mf_format_appledouble.id, MF_PLACEHOLDER_KEY))
        record.forks[MF_RESOURCE] = mf_placeholder_fork(job);
    if (is_macos && !record.forks[MF_RESOURCE] && !mf_has_finder_info(&record) &&
        !mf_own_detail(job, &record, "attributes"))
        return NULL;
    record.path = staged->original ? staged->original->path : record.path;
    return make_header(job, &record, kind, is_first_version ? 1 : 2);
}

mf_source *mf_macos_header(mf_job *job, const mf_record *record)
{
    const mf_call call = mf_call_as(job, &mf_format_appledouble);
    mf_source *header = NULL;
    MF_CALLING (job, &call)
        header = header_for(job, record, MF_APPLE_DOUBLE_MACOS);
    return header;
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        const bool is_full = job->call->is_variant_named
                                 ? mf_is_variant(job, "full")
                                 : mf_own_detail(job, record, "entries") != NULL;
        mf_files_add_main(job, files, record, "");
        mf_files_add_companion(
            job, files, record, written[0],
            header_for(job, record, is_full ? MF_APPLE_DOUBLE : MF_APPLE_DOUBLE_MACOS));
    }
}

static const mf_hooks hooks = {.gather = mf_appledouble_gather,
                               .gather_last = mf_appledouble_gather_last,
                               .scatter = scatter,
                               .companions = mf_appledouble_patterns,
                               .written = written,
                               .inside = MF_NETATALK_FOLDER "/" MF_NETATALK_PARENT,
                               .shadow = MF_MACOS_FOLDER,
                               .adapt_names = mf_macos_file_names,
                               .may_respell = mf_macos_may_respell};

const mf_format mf_format_appledouble = {
    .size = sizeof(mf_format),
    .id = "appledouble",
    .title = "AppleDouble",
    .variants = "macos full",
    .shape = MF_CONVENTION,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES,
    .probe = probe,
    .hooks = &hooks,
};
