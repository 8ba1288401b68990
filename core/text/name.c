#include "core/text/name.h"

#include <inttypes.h>

#include "core/record/call.h"
#include "core/text/unmarked_utf8.h"

/* Room is left for the suffixes that conventions and sidecars add, and for the output folder. */
const mf_name_rules mf_host_names = {.charset = MF_UTF8,
                                     .flags = MF_NAMES_PORTABLE | MF_NAMES_RELATIVE,
                                     .longest = 220,
                                     .longest_path = 900,
                                     .separator = '/',
                                     .filler = '_',
                                     .forbidden = "\"*:<>?\\|"};

bool mf_allows_depth(mf_job *job, size_t count)
{
    const uint64_t limit = job->options->limits.path_depth;
    return count <= limit ||
           mf_fail(job, MF_OVER_LIMIT,
                   "has a path deeper than the limit of %" PRIu64 "; --max-path-depth raises it",
                   limit);
}

bool mf_place_in(mf_job *job, mf_record *record, mf_path directory)
{
    if (directory.count)
        record->path = mf_path_join(job, directory, record->path);
    return mf_allows_depth(job, record->path.count);
}

static bool is_drive(const mf_name_rules *rules, const char *part)
{
    return rules->root && part[0] == ':' && part[1];
}

/* A drive, as in ":0.$.NAME" or ":0.NAME", may come first. */
static void drop_root(const mf_name_rules *rules, mf_strings *parts)
{
    const size_t at = parts->count > 2 && parts->items[0][0] == ':' ? 1 : 0;
    const bool has_root = parts->count > at + 1 && mf_same(parts->items[at], rules->root);
    const size_t dropped = has_root ? at + 1 : parts->count > 1 && is_drive(rules, parts->items[0]);
    parts->items += dropped;
    parts->count -= dropped;
}

mf_path mf_path_parse(mf_job *job, const mf_name_rules *rules, const char *text)
{
    const size_t length = strlen(text);
    size_t most = 1;
    for (size_t i = 0; i < length; i++)
        most += text[i] == rules->separator;
    mf_strings parts = {mf_alloc_raw(job, most * sizeof *parts.items), 0, most};
    char *copy = mf_alloc_raw(job, length + 1);
    if (!parts.items || !copy)
        return mf_path_append(job, (mf_path){0}, "");

    for (size_t i = 0, start = 0; i <= length; i++) {
        const bool ends = i == length || text[i] == rules->separator;
        copy[i] = (char)(ends ? '\0' : text[i] == rules->dot ? '.' : text[i]);
        if (ends && (i > start || (i == length && parts.count == 0)))
            parts.items[parts.count++] = copy + start;
        start = ends ? i + 1 : start;
    }
    drop_root(rules, &parts);
    mf_allows_depth(job, parts.count);
    return (mf_path){parts.items, parts.count};
}

const char **mf_path_parts_copy(mf_job *job, mf_path path)
{
    const char **parts = mf_alloc_raw(job, path.count * sizeof *parts);
    return parts ? memcpy(parts, path.parts, path.count * sizeof *parts) : NULL;
}

static void spell_path(mf_sink *out, const mf_name_rules *rules, mf_path path)
{
    path = rules->separator ? path : mf_path_tail(path, 1);
    for (size_t i = 0; i < path.count; i++) {
        if (i)
            mf_sink_byte(out, (uint8_t)rules->separator);
        if (!rules->dot)
            mf_sink_text(out, path.parts[i]);
        for (const char *c = path.parts[i]; rules->dot && *c; c++)
            mf_sink_byte(out, (uint8_t)(*c == '.' ? rules->dot : *c));
    }
}

mf_bytes mf_path_bytes(mf_job *job, const mf_name_rules *rules, const char *charset, mf_path path)
{
    mf_buffer text;
    spell_path(mf_buffer_open(&text, job), rules, path);
    const mf_bytes bytes = mf_encode(job, charset, mf_buffer_text(&text), SIZE_MAX, rules->filler);
    mf_buffer_free(&text);
    return bytes;
}

const char *mf_reading_charset(const mf_job *job, const mf_name_rules *rules)
{
    const char *chosen = job->options->charset;
    const bool is_fixed = mf_same(rules->charset, MF_ASCII) || mf_same(rules->charset, MF_UTF8) ||
                          mf_same(rules->charset, MF_SPECTRUM_SET);
    return chosen && !is_fixed ? chosen : rules->charset;
}

const char *mf_writing_charset(const mf_job *job, const mf_name_rules *rules,
                               const mf_record *record)
{
    const mf_stored_name *stored = record->stored_name;
    if (!(rules->flags & MF_NAMES_SCRIPTED))
        return rules->charset;
    if (job->options->charset)
        return job->options->charset;
    if (stored && mf_charset_is_foreign(stored->charset))
        return stored->charset;
    /* A name that was read as Roman in spite of its script goes back so. */
    const char *scripted = mf_charset_of_script(mf_number(record, MF_MAC_SCRIPT));
    return scripted && !(stored && mf_same(stored->charset, rules->charset)) ? scripted
                                                                             : rules->charset;
}

/* Whether the stored name is the path as these rules spell it, but in UTF-8. */
static bool is_kept_as_utf8(const mf_job *job, const mf_name_rules *rules, const mf_record *record)
{
    const mf_stored_name *stored = record->stored_name;
    if (!stored || !(rules->flags & MF_NAMES_SCRIPTED) || job->options->charset ||
        !mf_same(stored->charset, MF_UTF8))
        return false;
    const mf_path path = rules->separator ? record->path : mf_path_tail(record->path, 1);
    mf_cursor in = mf_cursor_over(stored->bytes);
    for (size_t i = 0; i < path.count; i++) {
        const mf_bytes part = mf_bytes_of(path.parts[i]);
        if ((i && mf_take_be(&in, 1) != (uint8_t)rules->separator) ||
            !mf_bytes_equal(mf_take(&in, part.size), part))
            return false;
    }
    return in.left == 0;
}

const char *mf_name_charset(const mf_job *job, const mf_name_rules *rules, const mf_record *record)
{
    return is_kept_as_utf8(job, rules, record) && strlen(mf_leaf(record)) <= rules->longest
               ? MF_UTF8
               : mf_writing_charset(job, rules, record);
}

static bool is_utf8_after_all(const mf_job *job, const mf_name_rules *rules, const char *charset,
                              mf_bytes stored)
{
    return rules->flags & MF_NAMES_SCRIPTED && !job->options->charset &&
           !mf_same(charset, MF_UTF8) && !mf_same(charset, MF_ASCII) &&
           mf_is_unmarked_utf8(charset, stored);
}

void mf_set_name(mf_job *job, mf_record *record, const mf_name_rules *rules, const char *charset,
                 mf_bytes stored)
{
    charset = charset ? charset : mf_reading_charset(job, rules);
    /* Under DOS, the byte that a Japanese set shows as a yen sign is still the separator. */
    if (rules->separator == '\\' && mf_is_ascii(stored))
        charset = rules->charset;
    const bool is_unmarked = is_utf8_after_all(job, rules, charset, stored);
    charset = is_unmarked ? MF_UTF8 : charset;
    const bool is_ascii = mf_reads_as_ascii(charset, stored);
    const bool is_foreign = !is_ascii && mf_charset_is_foreign(charset);
    if (is_unmarked || is_foreign || (!is_ascii && mf_same(charset, MF_SPECTRUM_SET)))
        mf_mark_path_revised(record);

    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    mf_sink_bytes(out, is_ascii ? stored : mf_bytes_of(mf_decode(&scratch, charset, stored)));
    record->path = mf_path_parse(job, rules, mf_buffer_text(&text));
    if (is_drive(rules, mf_buffer_text(&text)))
        mf_mark_path_revised(record);
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);

    mf_buffer_free(&text);
    spell_path(out, rules, record->path);
    const bool is_plain = is_ascii || (mf_same(charset, MF_UTF8) && !is_unmarked);
    const bool is_implied = is_plain && mf_bytes_equal(mf_buffer_bytes(&text), stored);
    mf_buffer_free(&text);

    mf_stored_name *kept = is_implied ? NULL : mf_alloc(job, sizeof *kept);
    if (kept)
        *kept = (mf_stored_name){mf_is_ascii(stored) && !is_foreign ? rules->charset : charset,
                                 mf_copy_bytes(job, stored.data, stored.size)};
    record->stored_name = kept;
    if (stored.size > 1 && stored.data[0] == '/' && rules->separator == '/')
        mf_warn(job, "absolute-path", "its path is absolute, and is taken as relative");
}

/* Whether the format of these rules could have stored a name of this record in that set. */
static bool may_be_stored_in(const mf_job *job, const mf_name_rules *rules, const mf_record *record,
                             const char *charset)
{
    /* Sidecars of version 1.0 have a Spectrum's names as ASCII. */
    if (mf_same(rules->charset, MF_SPECTRUM_SET) && mf_same(charset, MF_ASCII))
        return mf_has_group(record->original ? record->original : record, MF_SPECTRUM);
    return is_kept_as_utf8(job, rules, record) || mf_same(charset, rules->charset) ||
           mf_same(charset, mf_reading_charset(job, rules)) ||
           mf_same(charset, mf_writing_charset(job, rules, record));
}

mf_bytes mf_kept_name(mf_job *job, const mf_name_rules *rules, const mf_record *record)
{
    const mf_stored_name *stored = record->stored_name;
    if (!stored || !may_be_stored_in(job, rules, record, stored->charset))
        return (mf_bytes){0};
    const mf_path spelt = mf_path_parse(job, rules, mf_decode(job, stored->charset, stored->bytes));
    const mf_path wanted = rules->separator ? record->path : mf_path_tail(record->path, 1);
    return mf_same_path(spelt, wanted) ? stored->bytes : (mf_bytes){0};
}

mf_bytes mf_name_bytes(mf_job *job, const mf_name_rules *rules, const mf_record *record,
                       size_t most)
{
    mf_bytes bytes = mf_kept_name(job, rules, record);
    if (!bytes.data || bytes.size > most)
        bytes = mf_path_bytes(job, rules, mf_name_charset(job, rules, record), record->path);
    bytes.size = (size_t)mf_min(bytes.size, most);
    return bytes;
}

const uint8_t *mf_record_stored_name(mf_job *job, const mf_record *record, size_t *size)
{
    const mf_name_rules *rules = job->call->format->names;
    const size_t most = !rules->separator     ? rules->longest
                        : rules->longest_path ? rules->longest_path
                                              : SIZE_MAX;
    const mf_bytes bytes = mf_name_bytes(job, rules, record, most);
    *size = bytes.size;
    return mf_copy_bytes(job, bytes.data, bytes.size).data;
}

mf_record *mf_records_add(mf_job *job, mf_records *records, const void *name, size_t size)
{
    mf_record *record = mf_record_new(job);
    if (!record || !MF_PUSH(job, records, record))
        return NULL;
    mf_set_name(job, record, job->call->format->names, NULL, (mf_bytes){name, size});
    return record;
}
