/* INF: a line of text in NAME.inf, beside a file or a directory. */
#include <inttypes.h>

#include "core/read/tree.h"
#include "core/record/field.h"
#include "formats/acorn/inf_line.h"
#include "formats/codecs/checksum.h"

enum {
    LARGEST_INF = 8192
};

static const char *const patterns[] = {"*.inf", "*:inf", NULL};
static const char *const written[] = {"*.inf", NULL};

/* All that a line speaks of. The line as it was found is used again only while this is the same. */
static mf_bytes meaning_of(mf_job *job, const mf_record *record)
{
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    mf_sink_print(out, "%s %" PRIu64, mf_leaf(record), mf_source_size(record->forks[MF_DATA]));
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++) {
        char room[MF_FIELD_TEXT];
        if (mf_has(record, field) &&
            (mf_fields[field].platform == MF_ACORN || field == MF_ACCESS || field <= MF_MODIFIED))
            mf_sink_print(out, " %s=%s", mf_fields[field].name, mf_field_text(record, field, room));
    }
    if (mf_has(record, MF_ACORN_CRC) || mf_has(record, MF_ACORN_CRC32))
        mf_sink_le(out, 4, mf_source_checksum(job, record->forks[MF_DATA], mf_crc32, 0));
    mf_sink_bytes(out, mf_detail_bytes(job, record, "keys"));
    return mf_buffer_keep(&text);
}

static bool is_dfs_path(mf_path path)
{
    return path.count == 2 && strlen(path.parts[0]) == 1;
}

/* The name as it was stored, if that still ends the path; else DFS's D.NAME; else the leaf. */
static mf_bytes name_for(mf_job *job, const mf_record *record, size_t *parts)
{
    const mf_record *original = record->original ? record->original : record;
    mf_record tail = *original;
    for (*parts = 1; original->stored_name && *parts <= original->path.count; ++*parts) {
        tail.path = mf_path_tail(original->path, *parts);
        const mf_bytes kept = mf_kept_name(job, &mf_acorn_long_names, &tail);
        if (kept.data && mf_same(mf_leaf(original), mf_leaf(record)))
            return kept;
    }
    *parts = is_dfs_path(record->path) && !record->is_directory ? 2 : 1;
    return mf_path_bytes(job, &mf_acorn_long_names, MF_RISC_OS, mf_path_tail(record->path, *parts));
}

/* The line as it was found, if it still tells the truth and no variant was asked for. */
static mf_bytes kept_line(mf_job *job, const mf_record *record, size_t *parts)
{
    const mf_record *original = record->original;
    if (job->call->is_variant_named || !mf_own_detail(job, record, "line"))
        return (mf_bytes){0};
    const mf_bytes kept = mf_guarded(job, record, "line", meaning_of(job, original));
    mf_job quiet;
    mf_job_branch(&quiet, job);
    mf_inf_line line = {.record.forks[MF_DATA] = original->forks[MF_DATA]};
    const bool is_usable =
        kept.data && mf_inf_parse(&quiet, kept, mf_leaf(original), &line) &&
        (!line.record.path.count ||
         mf_same_path(line.record.path, mf_path_tail(original->path, line.record.path.count)));
    *parts = line.record.path.count;
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return is_usable ? kept : (mf_bytes){0};
}

static bool names_parent(mf_job *job, const mf_record *record)
{
    size_t parts = 0;
    if (!kept_line(job, record, &parts).data)
        name_for(job, record, &parts);
    return parts >= 2 && !mf_is_variant(job, "econet") &&
           is_dfs_path(mf_path_tail(record->path, 2)) && !record->is_directory;
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        size_t parts = 0;
        mf_bytes line = kept_line(job, record, &parts);
        if (!line.data)
            line = mf_inf_format(job, job->call->variant, record, name_for(job, record, &parts));
        mf_files_add_main(job, files, record, "");
        /* A directory with nothing to say for itself is just a folder. */
        if (!record->is_directory || record->present || record->detail_count)
            mf_files_add_companion(job, files, record, written[0], mf_source_of_bytes(job, line));
    }
}

static void check_against_data(mf_job *job, const mf_inf_line *line, mf_source *data)
{
    const mf_record *stated = &line->record;
    if (line->has_length && line->length != data->size)
        mf_warn(job, "wrong-length",
                "its INF file gives a length of %" PRIu32 ", but it has %" PRIu64 " bytes",
                line->length, data->size);
    if (mf_has(stated, MF_ACORN_CRC) &&
        mf_number(stated, MF_ACORN_CRC) != mf_source_checksum(job, data, mf_crc16, 0))
        mf_warn(job, "wrong-checksum", "the CRC= in its INF file is not that of its data");
    if (mf_has(stated, MF_ACORN_CRC32) &&
        mf_number(stated, MF_ACORN_CRC32) != mf_source_checksum(job, data, mf_crc32, 0))
        mf_warn(job, "wrong-checksum", "the CRC32= in its INF file is not that of its data");
}

static void keep_spelling(mf_job *job, mf_node *node, mf_bytes found)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_record listed = *node->record;
    if (node->stated.count)
        listed.path = mf_path_under(&scratch, mf_path_parent(listed.path), node->stated);
    size_t parts = 0;
    const mf_bytes name = name_for(&scratch, &listed, &parts);
    if (!mf_bytes_equal(found, mf_inf_format(&scratch, NULL, &listed, name)))
        mf_keep_guarded(job, node->record, "line", found, meaning_of(&scratch, &listed));
    mf_job_report(job, &scratch);
    mf_job_free(&scratch);
}

static void describe(mf_job *job, mf_tree *tree, mf_node *node, const mf_inf_line *line,
                     mf_bytes file)
{
    mf_record *record = node->record;
    mf_node_describe(tree, node, &line->record);
    /* The Econet bridge stores an Acorn slash as a colon. */
    if (!line->record.path.count && strchr(mf_leaf(record), ':'))
        mf_node_set_leaf(job, node, mf_swap_characters(job, mf_leaf(record), ":.", false));
    if (line->keys.size)
        mf_extra_put(job, record, "keys", line->keys);
    if (line->home.size)
        mf_extra_put(job, record, "home_of", line->home);
    if (line->stranger)
        mf_warn(job, "unknown-word", "its INF file has '%s', which is kept but not understood",
                mf_decode(job, MF_RISC_OS, mf_bytes_of(line->stranger)));
    if (record->forks[MF_DATA])
        check_against_data(job, line, record->forks[MF_DATA]);
    keep_spelling(job, node, file);
}

static void gather_one(mf_job *job, mf_tree *tree, mf_node *companion, mf_node *node,
                       const char *name)
{
    uint8_t room[LARGEST_INF];
    const size_t size = (size_t)companion->file.content->size;
    const mf_bytes file = mf_source_read(job, companion->file.content, 0, room, size)
                              ? (mf_bytes){room, size}
                              : (mf_bytes){0};
    const size_t notes = job->notes.count;
    mf_inf_line line = {.record = {.is_directory = node && node->file.is_directory,
                                   .forks[MF_DATA] = node ? node->file.content : NULL}};
    bool is_line = false;
    MF_ABOUT_ENTRY (job, (node ? node : companion)->record)
        is_line = file.data && mf_inf_parse(job, file, mf_leaf_of(name), &line);
    /* With no data file to vouch for it, a line must have at least an address. */
    if (!is_line || (!node && (line.stranger || !mf_has(&line.record, MF_ACORN_EXEC)))) {
        job->notes.count = file.data && !mf_stopped(job) ? notes : job->notes.count;
        if (node && line.stranger && !line.has_more_lines && !mf_is_one_of(*file.data, "[;"))
            MF_ABOUT_ENTRY (job, node->record)
                mf_warn(job, "not-inf", "%s is taken as an ordinary file, since '%s' is no address",
                        mf_leaf(companion->record),
                        mf_decode(job, MF_RISC_OS, mf_bytes_of(line.stranger)));
        return;
    }
    if (!node) {
        node = companion;
        node->record->forks[MF_DATA] = NULL;
        mf_node_set_leaf(job, node, mf_legible(job, mf_leaf_of(name)));
        mf_warn(job, "no-data-file", "this INF file has no data file beside it");
    }
    mf_node_claim(job, node, companion);
    describe(job, tree, node, &line, file);
}

static void gather(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *companion = tree->nodes.items[i];
        if (companion->sidecar || !mf_ends_with(companion->file.name, "inf") ||
            !mf_node_is_free(job, companion) ||
            mf_source_size(companion->file.content) > LARGEST_INF)
            continue;
        const char *name = NULL;
        mf_node *node = NULL;
        for (const char *const *pattern = patterns; *pattern && !name; pattern++)
            node = mf_tree_partner(job, tree, companion, *pattern, &name);
        if (name && !node && tree->is_in_archive && !job->options->first_reading)
            node = mf_tree_folder(job, tree, name);
        if (name && (!node || mf_node_is_free(job, node)))
            gather_one(job, tree, companion, node, name);
    }
}

static const mf_hooks hooks = {.gather = gather,
                               .scatter = scatter,
                               .companions = patterns,
                               .written = written,
                               .names_parent = names_parent};

const mf_format mf_format_inf = {
    .size = sizeof(mf_format),
    .id = "inf",
    .title = "INF",
    .variants = "full short econet",
    .shape = MF_CONVENTION,
    .platform = MF_ACORN,
    .flags = MF_HOLDS_DIRECTORIES,
    .names = &mf_acorn_long_names,
    .hooks = &hooks,
};
