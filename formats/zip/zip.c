#include "formats/zip/zip.h"

#include <inttypes.h>

#include "core/base/parallel.h"
#include "formats/codecs/codecs.h"
#include "formats/codecs/pkzip.h"
#include "formats/host/members.h"
#include "formats/mac/host_names.h"

const mf_name_rules mf_zip_names = {.charset = MF_UTF8,
                                    .flags = MF_NAMES_RELATIVE,
                                    .longest = 240,
                                    .longest_path = 4000,
                                    .separator = '/',
                                    .filler = '_',
                                    .forbidden = "\\"};

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    const uint32_t magic = sample->head_size >= 4 ? mf_le(sample->head, 4) : 0;
    const bool starts_right = magic == MF_ZIP_LOCAL_MAGIC || magic == MF_ZIP_END_MAGIC;
    mf_zip_directory directory;
    uint64_t first = 0;
    /* Many things end with a ZIP that they merely hold, so only the name can vouch for a prefix. */
    if (!starts_right && !mf_has_extension(job, &mf_format_zip, sample->name, NULL))
        return;
    const bool has_end = mf_zip_find_directory(job, sample->source, &directory);
    if (starts_right)
        *verdict = (mf_verdict){.confidence = 100, .basis = "its magic number"};
    else if (has_end)
        *verdict = (mf_verdict){.confidence = 51, .basis = "an end record, after other bytes"};
    else if (job->options->salvage && sample->source &&
             mf_zip_find_first_local(job, sample->source, &first))
        *verdict = (mf_verdict){.confidence = 51, .basis = "a local header, after other bytes"};
    else
        return;
    verdict->puid = "x-fmt/263";
    verdict->is_document = has_end ? mf_zip_is_document(job, &directory, sample->name)
                                   : !sample->source && !mf_zip_has_archive_name(sample->name);
}

/* The decoder is NULL for a method that is stored or not supported. */
static mf_coding coding_of(const mf_zip_found *found)
{
    const uint32_t method = found->size ? found->method : MF_ZIP_STORED;
    if (method >= MF_ZIP_LEAST_REDUCED && method <= MF_ZIP_MOST_REDUCED)
        return (mf_coding){.decode = mf_decode_reduce,
                           .parameter = method - MF_ZIP_LEAST_REDUCED + 1};
    switch (method) {
    case MF_ZIP_STORED:
        return (mf_coding){0};
    case MF_ZIP_SHRUNK:
        return (mf_coding){.decode = mf_decode_shrink};
    case MF_ZIP_IMPLODED:
        return (mf_coding){.decode = mf_decode_implode, .parameter = found->member.flags};
    case MF_ZIP_DEFLATED:
        return (mf_coding){.decode = mf_decode_deflate};
    case MF_ZIP_DEFLATED64:
        return (mf_coding){.decode = mf_decode_deflate64};
    default:
        return (mf_coding){.decode = mf_zip_has_method(method) ? mf_zip_decode_other : NULL,
                           .parameter = method};
    }
}

static bool can_unpack(mf_job *job, const mf_zip_found *found)
{
    if (found->member.flags & MF_ZIP_ENCRYPTED)
        return mf_fail(job, MF_UNSUPPORTED, "is encrypted; unzip it with its password first");
    return found->size == 0 || found->method == MF_ZIP_STORED || coding_of(found).decode ||
           mf_fail(job, MF_UNSUPPORTED,
                   "is packed by ZIP method %d (%s), which is not supported; try unzip or 7zz",
                   found->method, found->method == MF_ZIP_LZMA ? "LZMA" : "a later method");
}

/* NULL if the member cannot be read. */
static mf_record *read_member(mf_job *job, mf_source *archive, const mf_zip_found *found,
                              uint64_t data_at, mf_bytes local_extra)
{
    mf_record *record =
        mf_zip_describe(job, &found->member, found->size && found->packed_size, local_extra);
    if (!record || (!record->is_directory && !can_unpack(job, found)))
        return NULL;
    if (!data_at) {
        mf_fail(job, MF_DAMAGED, "there is no whole local header at offset %" PRIu64,
                found->local_at);
        return NULL;
    }
    mf_coding coding = coding_of(found);
    coding.checksum = mf_crc32;
    coding.checksum_stated = found->crc;
    if (!record->is_directory)
        record->forks[MF_DATA] =
            mf_source_decoded(job, archive, data_at, found->packed_size, found->size, &coding);
    return record;
}

/* Each member costs a read of its local header, so the threads share them out in runs. */
enum {
    RUN_LENGTH = 128
};

typedef struct run {
    mf_zip_directory directory; /* at its first member */
    uint64_t entries_before;
    mf_record **records;
} run;

static void read_run(mf_job *job, void *shared, size_t index)
{
    run *self = (run *)shared + index;
    mf_source *archive = self->directory.archive;
    mf_zip_found found;
    mf_buffer room;
    mf_buffer_open(&room, job);
    job->entries_read = self->entries_before;
    for (size_t i = 0; i < RUN_LENGTH && mf_zip_next(job, &self->directory, &found); i++) {
        mf_bytes extra = {0};
        const uint64_t data_at = mf_zip_read_local(job, archive, &found, false, &room, &extra);
        self->records[i] = read_member(job, archive, &found, data_at, extra);
    }
    mf_buffer_free(&room);
}

/* Returns how many members the directory has. */
static uint64_t read_members(mf_job *job, mf_tree *tree, mf_zip_directory *directory)
{
    /* A damaged header is for the run that comes to it to report. */
    mf_job quiet;
    mf_job_branch(&quiet, job);
    MF_LIST(run) runs = {0};
    uint64_t count = 0;
    mf_zip_found found;
    for (;; count++) {
        if (count % RUN_LENGTH == 0)
            MF_PUSH(&quiet, &runs,
                    ((run){*directory, job->entries_read + count,
                           mf_alloc(&quiet, RUN_LENGTH * sizeof(mf_record *))}));
        if (!mf_zip_next(&quiet, directory, &found))
            break;
    }
    mf_job_report_stop(job, &quiet);
    job->entries_read += count;
    mf_end_entry(job);
    if (mf_allows_entries(job, job->entries_read))
        mf_parallel_keep(job, runs.count, read_run, runs.items);
    for (size_t i = 0; i < count && !mf_stopped(job); i++)
        mf_zip_add_node(job, tree, runs.items[i / RUN_LENGTH].records[i % RUN_LENGTH]);
    mf_job_free(&quiet);
    return count;
}

static void read_by_directory(mf_job *job, mf_tree *tree, mf_zip_directory *directory)
{
    const size_t errors = job->errors;
    if (!mf_zip_load_headers(tree->scratch, directory) && mf_stopped(tree->scratch))
        return;
    const uint64_t count = read_members(job, tree, directory);
    /* Old writers let the count wrap. */
    if (job->errors == errors && (uint16_t)count != (uint16_t)directory->count)
        mf_fail(job, MF_DAMAGED,
                "the directory at offset %" PRIu64 " has %" PRIu64 " of its %" PRIu64 " members",
                directory->start, count, directory->count);
    if (directory->is_comment_cut)
        mf_fail(job, MF_DAMAGED, "cut short: the archive's comment ends at offset %" PRIu64,
                directory->archive->size);
}

/* Returns where the next header would be, or 0 if that cannot be known. */
static uint64_t salvage_member(mf_job *job, mf_tree *tree, mf_source *archive, uint64_t at,
                               mf_buffer *room)
{
    mf_zip_found found = {.local_at = at};
    mf_bytes extra = {0};
    const uint64_t data_at = mf_zip_read_local(job, archive, &found, true, room, &extra);
    if (!data_at)
        return mf_zip_find_next_local(job, archive, at);
    const uint64_t end = found.member.flags & MF_ZIP_SIZES_FOLLOW
                             ? mf_zip_read_descriptor(job, archive, data_at, &found)
                             : data_at + mf_min(found.packed_size, archive->size);
    if (!end)
        mf_zip_measure_rest(job, archive, data_at, &found);
    mf_record *record = read_member(job, archive, &found, data_at, extra);
    if (record && !end)
        mf_set_text(record, MF_DAMAGE, "cut short: its size and checksum are lost");
    mf_zip_add_node(job, tree, record);
    return end;
}

/* What can still be found when the directory is gone. */
static void read_by_local_headers(mf_job *job, mf_tree *tree, mf_zip_directory *directory)
{
    mf_source *archive = directory->archive;
    mf_fail(job, MF_DAMAGED,
            "cut short or damaged: it ends at offset %" PRIu64 " with no central directory",
            archive->size);
    if (!mf_zip_find_first_local(job, archive, &directory->prefix))
        return;
    mf_buffer room;
    mf_buffer_open(&room, job);
    uint64_t at = directory->prefix;
    do
        at = salvage_member(job, tree, archive, at, &room);
    while (at && !mf_stopped(job));
    mf_buffer_free(&room);
}

/* In a damaged archive, members that the directory no longer leads to may come first. */
static void keep_prefix(mf_job *job, const mf_records *records, const mf_zip_directory *directory,
                        bool is_sound)
{
    uint64_t first = 0;
    const uint64_t size = !is_sound && mf_zip_find_first_local(job, directory->archive, &first)
                              ? mf_min(first, directory->prefix)
                              : directory->prefix;
    mf_keep_prefix(job, records, directory->archive, size);
    if (records->count && size < directory->prefix)
        mf_warn(job, "not-kept", "%" PRIu64 " bytes before its first readable member are not kept",
                directory->prefix - size);
}

static void list_entries(mf_job *job, mf_tree *tree, mf_bytes comment, mf_records *records)
{
    mf_zip_join_mac_forks(job, tree);
    mf_list_members(job, tree, comment, records);
}

static void read_zip(mf_job *job, mf_source *source, mf_records *records)
{
    const size_t errors = job->errors;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_tree tree = {.scratch = &scratch, .is_in_archive = true, .layer = job->call->layer};
    mf_zip_directory directory;
    mf_found_variant(job, NULL);
    if (mf_zip_find_directory(job, source, &directory))
        read_by_directory(job, &tree, &directory);
    else
        read_by_local_headers(job, &tree, &directory);
    mf_end_entry(job);
    mf_job_report_stop(job, &scratch);
    list_entries(job, &tree, directory.comment, records);
    keep_prefix(job, records, &directory, job->errors == errors);
    if (records->count)
        mf_keep_tail(job, records->items[records->count - 1], source,
                     source->size - directory.trailing);
    else if (directory.prefix || directory.trailing)
        mf_warn(job, "not-kept", "it has other bytes around it, but no entry to keep them with");
    mf_job_free(&scratch);
}

static void write_zip(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_zip_members members = mf_zip_members_of(job, records);
    mf_zip_pack(job, &members, mf_zip_comment_of(job, records), sink);
}

/* Packing changes nothing that a listing shows, so the members go straight to the reader. */
static void fit(mf_job *job, const mf_records *records, mf_records *fitted)
{
    const mf_zip_members members = mf_zip_members_of(job, records);
    mf_tree tree = {.is_in_archive = true};
    for (size_t i = 0; i < members.count; i++) {
        const mf_zip_member *member = &members.items[i];
        const bool has_content = mf_source_size(member->content) > 0;
        mf_zip_add_node(job, &tree, mf_zip_describe(job, member, has_content, member->extra));
    }
    list_entries(job, &tree, mf_zip_comment_of(job, records), fitted);
    mf_found_variant(job, NULL);
}

static const mf_hooks hooks = {.names_for = mf_zip_names_for,
                               .adapt_names = mf_macos_member_names,
                               .may_be_document = mf_zip_may_be_document};

const mf_format mf_format_zip = {
    .size = sizeof(mf_format),
    .id = "zip",
    .title = "ZIP",
    .extensions = "zip",
    .variants = "auto acorn names bbc basilisk",
    .shape = MF_ARCHIVE,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES | MF_REWRITES | MF_SEPARABLE,
    .names = &mf_zip_names,
    .probe = probe,
    .read = read_zip,
    .write = write_zip,
    .fit = fit,
    .hooks = &hooks,
};
