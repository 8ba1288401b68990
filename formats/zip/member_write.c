#include "core/text/namer.h"
#include "formats/acorn/acorn.h"
#include "formats/mac/appledouble.h"
#include "formats/mac/basilisk.h"
#include "formats/mac/finder.h"
#include "formats/zip/zip.h"

enum {
    DOS_READ_ONLY = 0x01,
    DOS_DIRECTORY = 0x10,
    UNIX_FILE = 0100444,
    UNIX_DIRECTORY = 040755,
    OWNER_WRITE = 0200,
    ARC0_SHORT = 20,
    ARC0_LONG = 28,
    LARGEST_KEPT_FIELDS = 60000
};

/* RISC OS has a hard space for a space, and unzippers there know it. */
static const mf_name_rules acorn_names = {.charset = MF_RISC_OS,
                                          .flags = MF_NAMES_RELATIVE,
                                          .longest = 255,
                                          .longest_path = 4000,
                                          .separator = '/',
                                          .filler = '_',
                                          .forbidden = "\"#$%&*:@\\^|",
                                          .swaps = MF_ACORN_SWAPS};

static bool gets_arc0(const mf_job *job, const mf_record *record)
{
    if (mf_is_variant(job, "names") || mf_is_variant(job, "basilisk"))
        return false;
    return mf_is_variant(job, "acorn") || mf_is_variant(job, "bbc") ||
           mf_has_group(record, MF_ACORN) || mf_has(record, MF_SPECTRUM_TYPE);
}

const mf_name_rules *mf_zip_names_for(const mf_job *job, const mf_record *record)
{
    return gets_arc0(job, record) ? &acorn_names : NULL;
}

uint32_t mf_zip_usual_attributes(const mf_record *record, bool is_acorn)
{
    if (record->is_directory)
        return (is_acorn ? 0 : (uint32_t)UNIX_DIRECTORY << 16) | DOS_DIRECTORY;
    if (is_acorn)
        return 0;
    return mf_is_locked(record) ? (uint32_t)UNIX_FILE << 16 | DOS_READ_ONLY
                                : (uint32_t)(UNIX_FILE | OWNER_WRITE) << 16;
}

mf_bytes mf_zip_dates_guard(const mf_record *record, char room[MF_TIME_TEXT])
{
    return mf_bytes_of(
        mf_has(record, MF_MODIFIED) ? mf_time_text(mf_get_time(record, MF_MODIFIED), room) : "");
}

/* Archive 2.25 takes a file's date from above the access byte, where BBCZip puts it. */
static uint32_t attribute_word(mf_job *job, const mf_record *record)
{
    char room[MF_TIME_TEXT];
    const mf_bytes upper =
        mf_guarded(job, record, "upper_attributes", mf_zip_dates_guard(record, room));
    if (upper.size == 3)
        return mf_le(upper.data, 3) << 8 | mf_acorn_access(record);
    return mf_is_variant(job, "bbc") && !mf_acorn_stamp(record).precision
               ? mf_acorn_attributes(job, record)
               : mf_acorn_access(record);
}

/* The longer form upsets some readers, so it is used only when there is something to put in it. */
static void write_arc0(mf_sink *out, const mf_record *record)
{
    mf_job *job = out->job;
    const bool is_long = mf_has(record, MF_CREATED) || mf_has(record, MF_ACORN_ACCOUNT) ||
                         mf_has(record, MF_ACORN_AUX_ACCOUNT);
    mf_sink_le(out, 2, MF_ZIP_ACORN_FIELD);
    mf_sink_le(out, 2, is_long ? ARC0_LONG : ARC0_SHORT);
    mf_sink_text(out, "ARC0");
    mf_sink_le(out, 4, mf_acorn_load(record));
    mf_sink_le(out, 4, mf_acorn_exec(record));
    mf_sink_le(out, 4, attribute_word(job, record));
    mf_sink_le(out, 4, 0);
    if (!is_long)
        return;
    const uint32_t account = mf_number(record, MF_ACORN_ACCOUNT);
    mf_sink_le(out, 4,
               mf_time_to_dos(mf_local_time(
                   job, record, mf_has(record, MF_CREATED) ? MF_CREATED : MF_MODIFIED)));
    mf_sink_le(out, 2, account);
    mf_sink_le(out, 2, mf_number_or(record, MF_ACORN_AUX_ACCOUNT, account));
}

/* An older sidecar has the NTFS times among these, where they would override the record's. */
static void write_kept_fields(mf_sink *out, const mf_record *record)
{
    const mf_bytes kept = mf_detail_bytes(out->job, record, "fields");
    mf_cursor in = mf_cursor_over(kept.size <= LARGEST_KEPT_FIELDS ? kept : (mf_bytes){0});
    mf_bytes body = {0};
    bool is_malformed = false;
    for (uint32_t id = 0; mf_zip_next_field(&in, &id, &body, &is_malformed);)
        if (mf_zip_may_set_field(id) && id != MF_ZIP_NTFS_FIELD)
            mf_zip_write_field(out, id, body);
}

/* The name as text; `*charset` says how to store it. */
static const char *acorn_name(mf_job *job, const mf_record *record, const char **charset)
{
    const mf_stored_name *stored = record->stored_name;
    const char *path = mf_path_text(job, record->path);
    const char *kept = stored ? mf_decode(job, stored->charset, stored->bytes) : "";
    const char *name = mf_same(mf_swap_characters(job, kept, MF_ACORN_SWAPS, false), path)
                           ? kept
                           : mf_swap_characters(job, path, MF_ACORN_SWAPS, true);
    const bool is_latin =
        mf_is_ascii(mf_bytes_of(name)) ||
        mf_same(mf_decode(job, MF_RISC_OS, mf_encode(job, MF_RISC_OS, name, SIZE_MAX, '_')), name);
    *charset = is_latin ? MF_RISC_OS : MF_UTF8;
    return name;
}

static void set_name(mf_job *job, mf_zip_member *member, const char *charset, const char *name)
{
    const bool is_ascii = mf_is_ascii(mf_bytes_of(name));
    member->name = is_ascii ? mf_bytes_of(name) : mf_encode(job, charset, name, SIZE_MAX, '_');
    member->flags = !is_ascii && mf_same(charset, MF_UTF8) ? MF_ZIP_UTF8 : 0;
}

/* One flag speaks for the name and the comment, so the comment's own bytes may have to give way. */
static void set_comment(mf_job *job, mf_zip_member *member, const mf_record *record,
                        const char *charset)
{
    const char *text = mf_text(record, MF_COMMENT);
    member->comment = mf_comment_bytes(job, record, charset, UINT16_MAX);
    if (mf_is_ascii(member->comment))
        return;
    const bool is_utf8 =
        mf_is_utf8(member->comment) &&
        memcmp(member->comment.data, text, (size_t)mf_min(member->comment.size, strlen(text))) == 0;
    if (mf_is_ascii(member->name))
        member->flags |= is_utf8 ? MF_ZIP_UTF8 : 0;
    else if (is_utf8 != mf_same(charset, MF_UTF8))
        member->comment = mf_encode(job, charset, text, UINT16_MAX, '?');
}

static void set_dates_and_host(mf_job *job, mf_zip_member *member, const mf_record *record,
                               bool is_acorn)
{
    char room[MF_TIME_TEXT];
    const mf_bytes time = mf_guarded(job, record, "dos_time", mf_zip_dates_guard(record, room));
    member->dos_time =
        time.size == 4 ? mf_le(time.data, 4) : mf_zip_usual_dos_time(record, job->options->zone);
    uint8_t host[5] = {is_acorn ? MF_ZIP_ACORN : MF_ZIP_UNIX};
    mf_put_be(host + 1, 4, mf_zip_usual_attributes(record, is_acorn));
    mf_respell(job, record, "host", host, sizeof host);
    member->host = host[0];
    member->attributes = mf_be(host + 1, 4);
}

static void add_companion(mf_job *job, mf_zip_members *members, const char *name,
                          mf_source *content, uint32_t dos_time)
{
    mf_zip_member member = {.content = content,
                            .dos_time = dos_time,
                            .host = MF_ZIP_UNIX,
                            .attributes = (uint32_t)(UNIX_FILE | OWNER_WRITE) << 16};
    set_name(job, &member, MF_UTF8, name);
    MF_PUSH(job, members, member);
}

static void add_macos_header(mf_job *job, mf_zip_members *members, const mf_record *record,
                             const char *name, uint32_t dos_time)
{
    const bool is_apple = mf_has_group(record, MF_MAC) || mf_has_group(record, MF_PRODOS) ||
                          record->forks[MF_RESOURCE] ||
                          mf_detail_find(record, mf_format_appledouble.id, "attributes");
    mf_source *header = is_apple ? mf_macos_header(job, record) : NULL;
    if (!header)
        return;
    const char *folder = mf_join(job, MF_MACOS_FOLDER, mf_folder_of(job, name));
    add_companion(job, members, mf_concat(job, folder, "/._", mf_leaf_of(name)), header, dos_time);
}

static void add_basilisk_files(mf_job *job, mf_zip_members *members, const mf_record *staged,
                               const char *name, uint32_t dos_time)
{
    mf_record record = *staged;
    mf_translate(job, &record, MF_MAC);
    mf_source *info = mf_basilisk_info(job, &record, name);
    if (info)
        add_companion(job, members, mf_pattern_apply(job, MF_BASILISK_INFO, name), info, dos_time);
    if (mf_source_size(record.forks[MF_RESOURCE]))
        add_companion(job, members, mf_pattern_apply(job, MF_BASILISK_FORK, name),
                      record.forks[MF_RESOURCE], dos_time);
}

/* Infinite Mac knows the form only by a companion at the top of the archive. */
static void mark_as_basilisk(mf_job *job, mf_zip_members *members, const mf_record *first)
{
    const size_t length = strlen(MF_BASILISK_INFO) - 1;
    for (size_t i = 0; i < members->count; i++)
        if (members->items[i].name.size > length &&
            memcmp(members->items[i].name.data, MF_BASILISK_INFO, length) == 0)
            return;
    static const uint8_t blank[MF_FINDER_SIZE] = {0};
    add_companion(job, members, mf_pattern_apply(job, MF_BASILISK_INFO, first->path.parts[0]),
                  mf_source_of_bytes(job, (mf_bytes){blank, sizeof blank}),
                  members->items[0].dos_time);
}

typedef struct spellings {
    mf_job scratch;
    mf_map names;
} spellings;

/* Members are named by two sets of rules, so two paths can end up with one spelling. */
static const char *unique(mf_job *job, spellings *taken, const char *name)
{
    while (!mf_map_add(&taken->scratch, &taken->names, name) && !mf_stopped(job))
        name = mf_concat(job, name, "_", "");
    return name;
}

static void add_member(mf_job *job, mf_zip_members *members, spellings *taken,
                       const mf_record *staged)
{
    const bool is_acorn = gets_arc0(job, staged);
    mf_record record = *staged;
    if (is_acorn || mf_is_variant(job, "names"))
        mf_translate(job, &record, MF_ACORN);
    const char *charset = MF_UTF8;
    const char *name =
        is_acorn ? acorn_name(job, &record, &charset) : mf_path_text(job, record.path);
    if (mf_is_variant(job, "names"))
        name = mf_concat(job, name, mf_acorn_suffix(job, &record), "");
    name = unique(job, taken, name);

    mf_zip_member member = {.content = record.forks[MF_DATA], .serial = record.serial};
    if (!member.content && !record.is_directory)
        member.content = mf_source_empty(job);
    set_name(job, &member, charset, record.is_directory ? mf_concat(job, name, "/", "") : name);
    set_dates_and_host(job, &member, &record, is_acorn);
    if (mf_has(&record, MF_COMMENT))
        set_comment(job, &member, &record, charset);

    mf_buffer fields;
    mf_sink *out = mf_buffer_open(&fields, job);
    if (is_acorn)
        write_arc0(out, &record);
    mf_zip_write_times(out, &record, member.dos_time, is_acorn);
    write_kept_fields(out, &record);
    member.extra = mf_buffer_keep(&fields);
    MF_PUSH(job, members, member);
    (mf_is_variant(job, "basilisk") ? add_basilisk_files : add_macos_header)(job, members, staged,
                                                                             name, member.dos_time);
}

mf_zip_members mf_zip_members_of(mf_job *job, const mf_records *records)
{
    mf_zip_members members = {0};
    MF_RESERVE(job, &members, records->count);
    spellings taken = {0};
    mf_job_branch(&taken.scratch, job);
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++)
        add_member(job, &members, &taken, records->items[i]);
    if (members.count && mf_is_variant(job, "basilisk"))
        mark_as_basilisk(job, &members, records->items[0]);
    /* The unzippers of a BBC Micro cannot inflate. */
    for (size_t i = 0; i < members.count && mf_is_variant(job, "bbc"); i++)
        members.items[i].is_stored = true;
    mf_job_report_stop(job, &taken.scratch);
    mf_job_free(&taken.scratch);
    return members;
}

/* libzip takes only ASCII and UTF-8 here. */
mf_bytes mf_zip_comment_of(mf_job *job, const mf_records *records)
{
    const mf_bytes comment =
        records->count ? mf_detail_bytes(job, records->items[0], "archive_comment") : (mf_bytes){0};
    bool is_usable = comment.size <= UINT16_MAX && mf_is_utf8(comment);
    for (size_t i = 0; i < comment.size; i++)
        is_usable &= comment.data[i] >= ' ' || mf_is_one_of(comment.data[i], "\t\r\n");
    return is_usable ? comment : (mf_bytes){0};
}
