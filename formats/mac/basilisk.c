/* The shared folder of Basilisk II and SheepShaver: NAME, .rsrc/NAME and .finf/NAME. */
#include "formats/mac/basilisk.h"

#include "formats/mac/finder.h"
#include "formats/mac/host_names.h"

static const char *const patterns[] = {MF_BASILISK_INFO, MF_BASILISK_FORK, NULL};

mf_source *mf_basilisk_info(mf_job *job, const mf_record *record, const char *host)
{
    const mf_call call = mf_call_as(job, &mf_format_basilisk);
    mf_bytes info = {0};
    MF_CALLING (job, &call)
        info = mf_finder_bytes(job, record);
    /* With no file, the emulator goes by the extension. But only a file shows whose the name is. */
    const bool is_wanted = !mf_all_zero(info.data, info.size) || record->forks[MF_RESOURCE] ||
                           mf_may_be_respelt(host, MF_SPELT_BY_BASILISK);
    return is_wanted ? mf_source_of_bytes(job, info) : NULL;
}

static void spell_for_windows(mf_sink *out, const char *name)
{
    for (; *name; name++) {
        const uint8_t byte = *name == ':' ? '/' : (uint8_t)*name;
        if (mf_is_escaped_by_basilisk(byte))
            mf_sink_print(out, "%%%02X", byte);
        else
            mf_sink_byte(out, byte);
    }
}

/* A name stays in UTF-8 if the Macintosh's set lacks a character, or would pass for UTF-8. */
static void spell_for_unix(mf_sink *out, const char *name)
{
    mf_job *job = out->job;
    const char *charset = mf_reading_charset(job, &mf_mac_names);
    const char *composed = mf_composed(job, name);
    const mf_bytes bytes = mf_encode(job, charset, composed, SIZE_MAX, '_');
    const bool is_usable = !mf_is_utf8(bytes) && !memchr(bytes.data, '/', bytes.size) &&
                           mf_same(mf_decode(job, charset, bytes), composed);
    mf_sink_bytes(out, is_usable ? bytes : mf_bytes_of(name));
}

static const char *host_path(mf_job *job, const char *path)
{
    const bool is_windows = mf_is_variant(job, "windows");
    if (!is_windows && (!mf_is_variant(job, "unix") || job->options->portable_names ||
                        mf_is_ascii(mf_bytes_of(path))))
        return path;
    const mf_path parts = mf_path_parse(job, &mf_host_names, path);
    mf_buffer spelt;
    mf_sink *out = mf_buffer_open(&spelt, job);
    for (size_t i = 0; i < parts.count; i++) {
        mf_sink_text(out, i ? "/" : "");
        (is_windows ? spell_for_windows : spell_for_unix)(out, parts.parts[i]);
    }
    return mf_buffer_keep_text(&spelt);
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++) {
        mf_record record = *records->items[i];
        record.host = host_path(job, record.host);
        mf_file *file = mf_files_add_main(job, files, &record, "");
        if (file && !record.is_directory)
            file->is_locked = mf_is_locked(&record);
        mf_files_add_companion(job, files, &record, MF_BASILISK_INFO,
                               mf_basilisk_info(job, &record, record.host));
        if (mf_source_size(record.forks[MF_RESOURCE]))
            mf_files_add_companion(job, files, &record, MF_BASILISK_FORK,
                                   record.forks[MF_RESOURCE]);
    }
}

static void adapt_names(const mf_job *job, const mf_record *file, mf_name_rules *rules)
{
    enum {
        ESCAPE_SIZE = 3
    };
    if (job->options->portable_names)
        return;
    if (mf_is_variant(job, "windows")) {
        rules->flags |= MF_NAMES_CONTROLS;
        rules->forbidden = ":\\";
        rules->swaps = "/:";
        rules->longest /= ESCAPE_SIZE;
    } else {
        mf_use_unix_names(file, rules);
    }
}

static bool may_respell(const char *name)
{
    return mf_may_be_respelt(name, MF_SPELT_BY_BASILISK);
}

static const mf_hooks hooks = {.gather_first = mf_basilisk_gather_first,
                               .gather = mf_basilisk_gather,
                               .scatter = scatter,
                               .companions = patterns,
                               .written = patterns,
                               .adapt_names = adapt_names,
                               .may_respell = may_respell};

const mf_format mf_format_basilisk = {
    .size = sizeof(mf_format),
    .id = "basilisk",
    .title = "Basilisk II",
    .variants = "unix utf8 windows",
    .shape = MF_CONVENTION,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES,
    .hooks = &hooks,
};
