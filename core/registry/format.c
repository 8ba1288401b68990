#include "core/registry/format.h"

#include <inttypes.h>

#include "core/io/digest.h"

const mf_hooks mf_no_hooks = {0};

bool mf_can_write(const mf_format *format)
{
    return format->write || mf_hooks_of(format)->scatter || mf_hooks_of(format)->write_volumes;
}

bool mf_writes_catalogue(const mf_format *format)
{
    const char *const *written = mf_hooks_of(format)->written;
    return written && !strchr(written[0], '*');
}

const mf_format *mf_format_named(const mf_options *options, const char *id)
{
    for (size_t i = 0; id && i < options->formats.count; i++)
        if (mf_same_letters(options->formats.items[i]->id, id))
            return options->formats.items[i];
    return NULL;
}

/* The neutral format is the last that is built in. */
size_t mf_first_added_format(const mf_options *options)
{
    size_t count = options->formats.count;
    while (count > 1 && !(options->formats.items[count - 1]->flags & MF_NEUTRAL))
        count--;
    return count;
}

const mf_format *mf_neutral_format(const mf_options *options)
{
    return options->formats.items[mf_first_added_format(options) - 1];
}

static bool is_word(mf_bytes word, const char *text)
{
    return strlen(text) == word.size && mf_starts_with_letters((const char *)word.data, text);
}

const char *mf_variant_named(mf_job *job, const mf_format *format, const char *name)
{
    const char *variants = format->variants;
    for (mf_bytes word; name && mf_next_word(&variants, &word);)
        if (is_word(word, name))
            return mf_copy_text(job, word.data, word.size);
    return NULL;
}

const char *mf_default_variant(mf_job *job, const mf_format *format)
{
    const char *variants = format->variants;
    return variants ? mf_copy_text(job, variants, strcspn(variants, " ")) : NULL;
}

bool mf_has_extension(mf_job *job, const mf_format *format, const char *name, const char **variant)
{
    const char *extensions = format->extensions;
    for (mf_bytes word; mf_next_word(&extensions, &word);) {
        const size_t length = strcspn((const char *)word.data, ": ");
        if (!is_word((mf_bytes){word.data, length}, mf_extension_of(name)))
            continue;
        if (variant)
            *variant = length < word.size
                           ? mf_copy_text(job, word.data + length + 1, word.size - length - 1)
                           : NULL;
        return true;
    }
    return false;
}

bool mf_is_named(mf_job *job, const mf_sample *sample)
{
    return mf_has_extension(job, job->call->format, sample->name, NULL);
}

const char *mf_default_extension(mf_job *job, const mf_format *format)
{
    const char *extensions = format->extensions;
    return extensions ? mf_copy_text(job, extensions, strcspn(extensions, ": ")) : format->id;
}

mf_record *mf_records_add_nameless(mf_job *job, mf_records *records)
{
    const char *name = job->call->name;
    mf_bytes stem = mf_bytes_of(name);
    if (mf_has_extension(job, job->call->format, name, NULL))
        stem.size -= strlen(mf_extension_of(name)) + 1;
    mf_record *record = mf_record_new(job);
    if (!record || !MF_PUSH(job, records, record))
        return NULL;
    record->path = mf_path_append(job, (mf_path){0},
                                  mf_decode(job, mf_is_utf8(stem) ? MF_UTF8 : MF_LATIN_1, stem));
    return record;
}

static const mf_format *nearest_format(mf_job *job, const char *id)
{
    const mf_options *options = job->options;
    const char *as_file = mf_concat(job, "x.", id + (*id == '.'), "");
    const mf_format *nearest = NULL;
    size_t least = 1 + strlen(id) / 3;
    for (size_t i = 0; i < options->formats.count; i++) {
        const mf_format *format = options->formats.items[i];
        const size_t distance =
            mf_has_extension(job, format, as_file, NULL) ? 0 : mf_spelling_distance(id, format->id);
        if (distance < least || (distance == least && !nearest)) {
            nearest = format;
            least = distance;
        }
    }
    return nearest;
}

bool mf_choice_parse(mf_job *job, const char *text, mf_choice *choice)
{
    const char *colon = strchr(text, ':');
    const char *id = mf_copy_text(job, text, strcspn(text, ":"));
    const mf_format *format = mf_format_named(job->options, id);
    if (!format) {
        const mf_format *near = nearest_format(job, id);
        return mf_fail(job, MF_USAGE, "there is no format '%s'; %s", id,
                       near ? mf_print(job, "did you mean '%s'?", near->id)
                            : "'metaferry formats' lists them");
    }
    const char *variant = colon ? mf_variant_named(job, format, colon + 1) : NULL;
    if (colon && !variant)
        return mf_fail(job, MF_USAGE, "%s has no variant '%s'; it has %s", format->id, colon + 1,
                       format->variants ? format->variants : "none");
    *choice = (mf_choice){format, variant};
    return true;
}

const char *mf_path_fingerprint(mf_job *job, mf_path path)
{
    const mf_bytes key = mf_bytes_of(mf_path_key(job, path));
    return mf_print(job, "%08" PRIX32, mf_crc32(0, key.data, key.size));
}
