#include "core/record/name.h"

#include <inttypes.h>

#include "core/base/ascii.h"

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

static void drop_root(const mf_name_rules *rules, mf_strings *parts)
{
    /* A drive, as in ":0.$.NAME", may come before the root. */
    const size_t at = parts->count > 2 && parts->items[0][0] == ':' ? 1 : 0;
    if (parts->count > at + 1 && mf_same(parts->items[at], rules->root)) {
        parts->items += at + 1;
        parts->count -= at + 1;
    }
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
    return stored && mf_charset_is_foreign(stored->charset) ? stored->charset : rules->charset;
}

void mf_set_name(mf_job *job, mf_record *record, const mf_name_rules *rules, const char *charset,
                 mf_bytes stored)
{
    charset = charset ? charset : mf_reading_charset(job, rules);
    mf_job scratch;
    mf_job_branch(&scratch, job);
    const bool is_plain = mf_is_ascii(stored) || mf_same(charset, MF_UTF8);
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    if (mf_reads_as_ascii(charset, stored))
        mf_sink_bytes(out, stored);
    else
        mf_sink_text(out, mf_decode(&scratch, charset, stored));
    record->path = mf_path_parse(job, rules, mf_buffer_text(&text));
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);

    mf_buffer_free(&text);
    spell_path(out, rules, record->path);
    const bool is_implied = is_plain && mf_bytes_equal(mf_buffer_bytes(&text), stored);
    mf_buffer_free(&text);

    mf_stored_name *kept = is_implied ? NULL : mf_alloc(job, sizeof *kept);
    if (kept)
        *kept = (mf_stored_name){mf_is_ascii(stored) ? rules->charset : charset,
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
    return mf_same(charset, rules->charset) || mf_same(charset, mf_reading_charset(job, rules)) ||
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
        bytes = mf_path_bytes(job, rules, mf_writing_charset(job, rules, record), record->path);
    bytes.size = (size_t)mf_min(bytes.size, most);
    return bytes;
}

const uint8_t *mf_record_stored_name(mf_job *job, const mf_record *record, size_t *size)
{
    const mf_name_rules *rules = job->focus.format->names;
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
    mf_set_name(job, record, job->focus.format->names, NULL, (mf_bytes){name, size});
    return record;
}
