#include "formats/acorn/acorn.h"
#include "formats/zip/zip.h"

enum {
    DOS_READ_ONLY = 0x01,
    ARC0_BASIC_SIZE = 16, /* up to the attributes */
    ARC0_CREATED_AT = 20
};

/* What RISC OS unzippers make of a member's name. */
#define HOST_TO_ACORN MF_ACORN_SWAPS

static mf_bytes arc0_in(mf_bytes fields)
{
    const mf_bytes body = mf_zip_field(fields, MF_ZIP_ACORN_FIELD);
    return body.size >= 4 && memcmp(body.data, "ARC0", 4) == 0 ? body : (mf_bytes){0};
}

/* The Unicode field holds only while the name that it was made from is unchanged. */
static mf_bytes unicode_name(const mf_zip_member *member)
{
    mf_cursor in = mf_cursor_over(mf_zip_field(member->extra, MF_ZIP_UNICODE_NAME_FIELD));
    const bool is_current = mf_take_le(&in, 1) == 1 &&
                            mf_take_le(&in, 4) == mf_crc32(0, member->name.data, member->name.size);
    const mf_bytes name = mf_take(&in, in.left);
    return is_current && name.size && mf_is_utf8(name) ? name : (mf_bytes){0};
}

static const char *charset_of(const mf_job *job, const mf_zip_member *member, bool has_arc0,
                              mf_bytes text)
{
    const bool is_utf8 = mf_is_utf8(text);
    if (member->flags & MF_ZIP_UTF8 && is_utf8)
        return MF_UTF8;
    if (job->options->charset)
        return job->options->charset;
    if (has_arc0 || member->host == MF_ZIP_ACORN)
        return MF_RISC_OS;
    /* macOS and Unix write UTF-8 without saying so. */
    return is_utf8 ? MF_UTF8 : member->host == MF_ZIP_MAC ? MF_MAC_ROMAN : MF_CP437;
}

static void keep_name(mf_job *job, mf_record *record, const char *charset, mf_bytes name)
{
    mf_stored_name *stored = mf_alloc(job, sizeof *stored);
    if (stored)
        *stored = (mf_stored_name){charset, mf_copy_bytes(job, name.data, name.size)};
    record->stored_name = stored;
}

static void swap_to_acorn(mf_job *job, mf_record *record, const char *charset, mf_bytes name)
{
    if (!strpbrk(record->host, HOST_TO_ACORN))
        return;
    const char **parts = mf_alloc(job, record->path.count * sizeof *parts);
    if (!parts)
        return;
    for (size_t i = 0; i < record->path.count; i++)
        parts[i] = mf_swap_characters(job, record->path.parts[i], HOST_TO_ACORN, false);
    record->path.parts = parts;
    /* A name that has one of the Acorn's own characters is not spelt as the writer would. */
    if (!record->stored_name && strpbrk(record->host, "?<>=+;"))
        keep_name(job, record, mf_is_ascii(name) ? MF_UTF8 : charset, name);
}

static void read_name(mf_job *job, mf_record *record, const mf_zip_member *member, bool has_content,
                      bool has_arc0)
{
    const mf_bytes unicode = unicode_name(member);
    mf_bytes name = unicode.data ? unicode : member->name;
    const char *charset = unicode.data ? MF_UTF8 : charset_of(job, member, has_arc0, name);
    mf_bytes slashed =
        member->host == MF_ZIP_DOS && !has_arc0 ? mf_zip_with_slashes(job, charset, name) : name;
    const bool ends_in_slash = slashed.size && slashed.data[slashed.size - 1] == '/';
    record->is_directory = ends_in_slash && !has_content;
    name.size -= record->is_directory;
    slashed.size = name.size;
    mf_set_name(job, record, &mf_zip_names, charset, slashed);
    if (record->stored_name && !mf_bytes_equal(slashed, name))
        keep_name(job, record, record->stored_name->charset, name);
    record->host = mf_path_text(job, record->path);
    if (has_arc0)
        swap_to_acorn(job, record, charset, name);
    if (ends_in_slash && has_content)
        mf_warn(job, "named-as-directory",
                "is named as a directory, but has content, and so is read as a file");
}

static void read_arc0(mf_job *job, mf_record *record, mf_bytes body)
{
    mf_cursor in = mf_cursor_over(body);
    mf_take(&in, 4);
    const uint32_t load = mf_take_le(&in, 4);
    if (!in.overrun)
        mf_set(record, MF_ACORN_LOAD, load);
    const uint32_t exec = mf_take_le(&in, 4);
    if (!in.overrun)
        mf_set_acorn_addresses(job, record, load, exec);
    const uint32_t attributes = mf_take_le(&in, 4);
    if (!in.overrun)
        mf_set_acorn_access(record, attributes & 0xFF);
    mf_take(&in, ARC0_CREATED_AT - ARC0_BASIC_SIZE);
    const mf_time created = mf_time_from_dos(mf_take_le(&in, 4));
    if (created.precision)
        mf_set_time(job, record, MF_CREATED, created);
    for (mf_field field = MF_ACORN_ACCOUNT; field <= MF_ACORN_AUX_ACCOUNT && in.left >= 2; field++)
        mf_set(record, field, mf_take_le(&in, 2));
}

static bool is_understood(uint32_t id, mf_bytes body)
{
    return id == MF_ZIP64_FIELD || id == MF_ZIP_TIME_FIELD || id == MF_ZIP_OLD_UNIX_FIELD ||
           id == MF_ZIP_NTFS_FIELD || id == MF_ZIP_UNICODE_NAME_FIELD || mf_zip_is_mac_field(id) ||
           (id == MF_ZIP_ACORN_FIELD && body.size >= 4 && memcmp(body.data, "ARC0", 4) == 0);
}

static void keep_other_fields(mf_job *job, mf_record *record, mf_bytes fields)
{
    mf_buffer others;
    mf_sink *out = mf_buffer_open(&others, job);
    mf_cursor in = mf_cursor_over(fields);
    mf_bytes body = {0};
    bool is_malformed = false;
    for (uint32_t id = 0; mf_zip_next_field(&in, &id, &body, &is_malformed);)
        if (!is_understood(id, body))
            mf_zip_write_field(out, id, body);
    if (out->size)
        mf_extra_put(job, record, "fields", mf_buffer_bytes(&others));
    mf_buffer_free(&others);
    if (is_malformed)
        mf_warn(job, "malformed-field",
                "one of its extra fields has a wrong length; what fits is used");
}

static void keep_layout(mf_job *job, mf_record *record, const mf_zip_member *member, mf_bytes arc0)
{
    char room[MF_TIME_TEXT];
    uint8_t found[5];
    uint8_t usual[5];
    const mf_bytes guard = mf_zip_dates_guard(record, room);
    mf_put_le(found, 4, member->dos_time);
    if (member->dos_time && member->dos_time != mf_zip_usual_dos_time(record, NULL))
        mf_keep_guarded(job, record, "dos_time", (mf_bytes){found, 4}, guard);
    mf_zip_keep_ntfs_times(job, record, member);
    /* BBCZip repeats the date above the access byte. */
    if (arc0.size >= ARC0_BASIC_SIZE && mf_le(arc0.data + ARC0_BASIC_SIZE - 3, 3))
        mf_keep_guarded(job, record, "upper_attributes",
                        (mf_bytes){arc0.data + ARC0_BASIC_SIZE - 3, 3}, guard);
    found[0] = member->host;
    usual[0] = arc0.data ? MF_ZIP_ACORN : MF_ZIP_UNIX;
    mf_put_be(found + 1, 4, member->attributes);
    mf_put_be(usual + 1, 4, mf_zip_usual_attributes(record, arc0.data != NULL));
    mf_keep_spelling(job, record, "host", (mf_bytes){found, sizeof found},
                     (mf_bytes){usual, sizeof usual});
}

static bool is_read_only(const mf_zip_member *member)
{
    enum {
        OWNER_WRITE = 0200
    };
    const uint32_t mode = member->attributes >> 16;
    return member->host == MF_ZIP_UNIX && mode ? !(mode & OWNER_WRITE)
                                               : (member->attributes & DOS_READ_ONLY) != 0;
}

mf_record *mf_zip_describe(mf_job *job, const mf_zip_member *member, bool has_content,
                           mf_bytes local_extra)
{
    mf_record *record = mf_record_new(job);
    if (!record)
        return NULL;
    /* Where the two copies differ, it is the central one that agrees with the DOS time. */
    const mf_bytes local = arc0_in(local_extra);
    const mf_bytes central = arc0_in(member->extra);
    const mf_bytes arc0 =
        central.data && (central.size >= ARC0_BASIC_SIZE || !local.data) ? central : local;
    record->serial = member->serial;
    read_name(job, record, member, has_content, arc0.data != NULL);
    if (is_read_only(member) && !record->is_directory)
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
    mf_zip_read_times(job, record, member, local_extra);
    read_arc0(job, record,
              arc0.size < local.size && memcmp(arc0.data, local.data, arc0.size) == 0 ? local
                                                                                      : arc0);
    if (!mf_has(record, MF_MODIFIED))
        mf_set_time(job, record, MF_MODIFIED, mf_zip_stated_dos_time(member, record));
    if (local.data && memcmp(arc0.data, local.data, (size_t)mf_min(arc0.size, local.size)) != 0) {
        mf_warn(job, "copies-differ",
                "its local and central ARC0 fields differ; the central one is used");
        mf_extra_put(job, record, "local_arc0", local);
    }
    mf_zip_read_mac_fields(job, record, member->extra);
    mf_zip_read_mac_fields(job, record, local_extra);
    if (member->comment.size)
        mf_set_comment(job, record, charset_of(job, member, arc0.data != NULL, member->comment),
                       member->comment);
    keep_other_fields(job, record, member->extra);
    keep_layout(job, record, member, arc0);
    record->is_host_dated = !arc0.data;
    record->forks[MF_DATA] = record->is_directory ? NULL : member->content;
    return record;
}

void mf_zip_add_node(mf_job *job, mf_tree *tree, mf_record *record)
{
    mf_node *node = record ? mf_tree_add_record(job, tree, record->host, record) : NULL;
    if (node)
        node->is_settled = !record->is_host_dated;
}
