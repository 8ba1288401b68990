/* Contexts: the known formats, and options set by name. */
#include <stdlib.h>

#include "core/io/portable.h"
#include "core/operations/context.h"
#include "core/operations/result.h"
#include "core/record/field.h"
#include "core/record/volume.h"
#include "core/registry/format.h"
#include "core/time/zone.h"

struct mf_context {
    mf_options options;
    mf_job job; /* owns what the options point to */
    const char *reserved_ids;
    atomic_bool cancelled;
};

static const mf_limits default_limits = {.size = UINT64_C(16) << 30,
                                         .entries = 1000000,
                                         .depth = 16,
                                         .path_depth = 128,
                                         .sidecar_size = UINT64_C(1) << 30};

const char *mf_version(void)
{
    return MF_VERSION;
}

mf_context *mf_context_with(const mf_format *const *formats, size_t count, const char *reserved,
                            mf_options options)
{
    mf_context *context = calloc(1, sizeof *context);
    if (!context)
        return NULL;
    atomic_init(&context->cancelled, false);
    context->reserved_ids = reserved;
    context->options = options;
    context->options.limits = default_limits;
    context->options.threads = mf_core_count();
    context->options.cancelled = &context->cancelled;
    mf_job_init(&context->job, &context->options);
    for (size_t i = 0; i < count; i++)
        MF_PUSH(&context->job, &context->options.formats, formats[i]);
    if (context->job.status == MF_OK)
        return context;
    mf_context_free(context);
    return NULL;
}

void mf_context_free(mf_context *context)
{
    if (context)
        mf_job_free(&context->job);
    free(context);
}

const mf_options *mf_context_options(const mf_context *context)
{
    return &context->options;
}

const mf_format *mf_context_format(const mf_context *context, size_t index)
{
    return context && index < context->options.formats.count ? context->options.formats.items[index]
                                                             : NULL;
}

void mf_context_on_progress(mf_context *context, mf_progress_fn *callback, void *user)
{
    if (!context)
        return;
    context->options.on_progress = callback;
    context->options.progress_user = user;
}

void mf_context_cancel(mf_context *context)
{
    if (context)
        atomic_store(&context->cancelled, true);
}

const char *mf_context_error(const mf_context *context)
{
    const mf_job *job = context ? &context->job : NULL;
    if (!job || job->status == MF_NO_MEMORY)
        return "out of memory";
    return job->notes.count ? job->notes.items[0].message : "";
}

static mf_job *fresh_job(mf_context *context)
{
    context->job.status = MF_OK;
    context->job.notes.count = 0;
    return &context->job;
}

static bool is_taken(const mf_context *context, const char *id)
{
    const mf_options *options = &context->options;
    for (size_t i = mf_first_added_format(options); i < options->formats.count; i++)
        if (mf_same_letters(options->formats.items[i]->id, id))
            return true;
    return mf_lists_word(context->reserved_ids, id);
}

/* A built-in format of the same id gives way. Results share the list, so it is made anew. */
static void add_format(mf_job *job, mf_options *options, const mf_format *format)
{
    mf_options added = {0};
    for (size_t i = 0; i < options->formats.count; i++)
        if (!mf_same_letters(options->formats.items[i]->id, format->id))
            MF_PUSH(job, &added.formats, options->formats.items[i]);
    if (MF_PUSH(job, &added.formats, format) && job->status == MF_OK)
        options->formats = added.formats;
}

static const char *fault_in(const mf_context *context, const mf_format *format)
{
    const mf_name_rules *names = format->names;
    if (!format->id || !*format->id || strpbrk(format->id, ":. ") || !format->title)
        return "it needs an id of one word, and a title";
    if (is_taken(context, format->id))
        return "its id is taken";
    if (format->shape == MF_CONVENTION || format->hooks || !format->read)
        return "it must be an archive or a wrapper, with a read function and no hooks";
    if (!names || !names->charset || !mf_charset_exists(names->charset) || names->longest < 4 ||
        !mf_is_printable(names->filler))
        return "its name rules need a known character set, a longest name and a filler";
    return NULL;
}

mf_status mf_context_add_format(mf_context *context, const mf_format *format)
{
    if (!context)
        return MF_NO_MEMORY;
    mf_job *job = fresh_job(context);
    const char *fault = !format ? "none is given"
                        : format->size != sizeof *format
                            ? "it was built for a later version of metaferry"
                            : fault_in(context, format);
    if (fault)
        mf_fail(job, MF_USAGE, "cannot add a format: %s", fault);
    else
        add_format(job, &context->options, format);
    return job->status;
}

/* The index of `value` among words that are separated by spaces. */
static bool choose(mf_job *job, const char *option, const char *value, const char *words,
                   uint32_t *index)
{
    const char *rest = words;
    *index = 0;
    for (mf_bytes word; mf_next_word(&rest, &word); ++*index)
        if (mf_bytes_equal(word, mf_bytes_of(value)))
            return true;
    return mf_fail(job, MF_USAGE, "--%s takes one of: %s; not '%s'", option, words, value);
}

/* A positive number, perhaps followed by K, M, G or T for a power of 1024. */
static bool parse_amount(const char *text, uint64_t *amount)
{
    static const char units[] = "kmgt";
    const size_t digits = strspn(text, "0123456789");
    const char unit = mf_lower(text[digits]);
    if (unit && (!mf_is_one_of(unit, units) || text[digits + 1]))
        return false;
    const int shift = unit ? 10 * (int)(strchr(units, unit) - units + 1) : 0;
    uint64_t number = 0;
    if (!mf_parse_decimal(text, digits, &number) || number == 0 || number > UINT64_MAX >> shift)
        return false;
    *amount = number << shift;
    return true;
}

void mf_set_amount(mf_job *job, const char *option, const char *value, uint64_t *amount)
{
    if (!parse_amount(value, amount))
        mf_fail(job, MF_USAGE, "--%s takes a positive number, such as 8 or 200K; not '%s'", option,
                value);
}

static void set_shard(mf_job *job, mf_options *options, const char *value)
{
    const size_t digits = strcspn(value, "/");
    uint64_t shard = 0;
    uint64_t shards = 0;
    if (!value[digits] || !mf_parse_decimal(value, digits, &shard) ||
        !parse_amount(value + digits + 1, &shards) || shard < 1 || shard > shards ||
        shards > UINT32_MAX) {
        mf_fail(job, MF_USAGE, "--shard takes K/N with K from 1 to N; not '%s'", value);
        return;
    }
    options->shard = (uint32_t)shard;
    options->shards = (uint32_t)shards;
}

void mf_refuse_edit(mf_job *job, mf_edit edit)
{
    const char *nearest = mf_same(edit.field, "name") ? "name" : "locked";
    const char *ending = mf_concat(job, ".", edit.field, "");
    for (mf_field field = 0; field < MF_FIELD_COUNT && !mf_ends_with(nearest, ending); field++)
        if (mf_spelling_distance(edit.field, mf_fields[field].name) <
                mf_spelling_distance(edit.field, nearest) ||
            (mf_ends_with(mf_fields[field].name, ending) && !mf_same(nearest, edit.field)))
            nearest = mf_fields[field].name;
    if (mf_same(nearest, edit.field))
        mf_fail(job, MF_USAGE, "'%s' is not a value for %s", edit.value, edit.field);
    else
        mf_fail(job, MF_USAGE, "there is no field '%s'; did you mean '%s'?", edit.field, nearest);
}

static void add_edit(mf_job *job, mf_options *options, const char *text)
{
    const size_t length = strcspn(text, "=");
    const mf_edit edit = {mf_copy_text(job, text, length), text + length + (text[length] != '\0')};
    mf_record trial = {0};
    if (text[length] && mf_starts_with(edit.field, "volume.")) {
        if (mf_volume_set(job, &(mf_volume){0}, edit.field, edit.value))
            MF_PUSH(job, &options->volume_edits, edit);
        else
            mf_fail(job, MF_USAGE, "--set takes volume.name=TEXT or volume.boot=0 to 3; not '%s'",
                    text);
        return;
    }
    if (text[length] && mf_record_set(job, &trial, edit.field, edit.value)) {
        MF_PUSH(job, &options->edits, edit);
        return;
    }
    if (text[length])
        mf_refuse_edit(job, edit);
    else
        mf_fail(job, MF_USAGE, "--set takes FIELD=VALUE, such as prodos.type=BIN; not '%s'", text);
}

static void set_charset(mf_job *job, mf_options *options, const char *value)
{
    const char *charset = mf_charset_named(value);
    if (charset)
        options->charset = charset;
    else
        mf_fail(job, MF_USAGE,
                "there is no character set '%s'; try macroman, riscos, japanese or a name from "
                "'iconv -l'",
                value);
}

static void set_zone(mf_job *job, mf_options *options, const char *value)
{
    const mf_zone *zone = mf_zone_load(job, value);
    if (!zone) {
        mf_fail(job, MF_USAGE, "there is no zone '%s'; try UTC, +01:00 or Europe/London", value);
        return;
    }
    options->zone = zone;
    options->zone_name = value;
}

static void set_target(mf_job *job, mf_options *options, const char *value)
{
    mf_choice choice = {0};
    if (!mf_choice_parse(job, value, &choice))
        return;
    if (mf_can_write(choice.format))
        options->to = choice;
    else
        mf_fail(job, MF_USAGE, "%s can be read but not written", choice.format->id);
}

static bool *switch_named(mf_options *options, const char *name)
{
    const struct {
        const char *name;
        bool *value;
    } switches[] = {{"ignore-sidecar", &options->ignore_sidecar},
                    {"strict", &options->strict},
                    {"dry-run", &options->dry_run},
                    {"unwrap", &options->unwrap},
                    {"force", &options->force},
                    {"salvage", &options->salvage},
                    {"sync", &options->sync},
                    {"bag", &options->bag},
                    {"digests", &options->digests},
                    {"memory-only", &options->memory_only},
                    {"containers-only", &options->containers_only}};
    for (size_t i = 0; i < MF_COUNT(switches); i++)
        if (mf_same(switches[i].name, name))
            return switches[i].value;
    return NULL;
}

static uint64_t *amount_named(mf_options *options, const char *name)
{
    const struct {
        const char *name;
        uint64_t *value;
    } amounts[] = {{"max-size", &options->limits.size},
                   {"max-entries", &options->limits.entries},
                   {"max-depth", &options->limits.depth},
                   {"max-path-depth", &options->limits.path_depth},
                   {"max-sidecar-size", &options->limits.sidecar_size},
                   {"volume-size", &options->volume_size},
                   {"jobs", &options->threads}};
    for (size_t i = 0; i < MF_COUNT(amounts); i++)
        if (mf_same(amounts[i].name, name))
            return amounts[i].value;
    return NULL;
}

mf_status mf_context_set(mf_context *context, const char *option, const char *value)
{
    if (!context)
        return MF_NO_MEMORY;
    mf_job *job = fresh_job(context);
    if (!mf_is_given(job, option, "option"))
        return job->status;
    mf_options *options = &context->options;
    bool *flag = switch_named(options, option);
    uint64_t *amount = amount_named(options, option);
    uint32_t index = 0;
    value = mf_copy_string(job, value ? value : "yes");

    if (flag) {
        if (choose(job, option, value, "no yes", &index))
            *flag = index != 0;
    } else if (mf_same(option, "sidecar")) {
        if (choose(job, option, value, "auto always never", &index))
            options->sidecar = (mf_sidecar_policy)index;
    } else if (mf_same(option, "text")) {
        if (choose(job, option, value, "no yes cr lf crlf", &index))
            options->text = (mf_text_mode)index;
    } else if (amount) {
        mf_set_amount(job, option, value, amount);
    } else if (mf_same(option, "from")) {
        mf_choice_parse(job, value, &options->from);
    } else if (mf_same(option, "to")) {
        set_target(job, options, value);
    } else if (mf_same(option, "set")) {
        add_edit(job, options, value);
    } else if (mf_same(option, "only")) {
        MF_PUSH(job, &options->only, value);
    } else if (mf_same(option, "charset")) {
        set_charset(job, options, value);
    } else if (mf_same(option, "zone")) {
        set_zone(job, options, value);
    } else if (mf_same(option, "shard")) {
        set_shard(job, options, value);
    } else {
        mf_fail(job, MF_USAGE, "there is no option '%s'", option);
    }
    return job->status;
}
