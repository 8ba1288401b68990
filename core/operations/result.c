#include "core/operations/result.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/io/digest.h"
#include "core/json/shapes.h"
#include "core/operations/outflow.h"
#include "core/read/container.h"
#include "core/read/detect.h"
#include "core/record/field.h"
#include "core/record/forks.h"
#include "core/sidecar/sidecar.h"

static const char count_prefix[] = "summary.";

mf_result *mf_result_new(const mf_context *context, mf_operation operation)
{
    mf_result *result = context ? calloc(1, sizeof *result) : NULL;
    if (!result)
        return NULL;
    result->options = *mf_context_options(context);
    result->operation = operation;
    mf_job_init(&result->job, &result->options);
    return result;
}

void mf_result_free(mf_result *result)
{
    if (result)
        mf_job_free(&result->job);
    free(result);
}

mf_source *mf_source_of_memory(mf_job *job, const void *bytes, size_t size)
{
    if (size && !bytes)
        mf_fail(job, MF_USAGE, "%zu bytes are said to be at NULL", size);
    return size ? mf_source_of_bytes(job, (mf_bytes){bytes, size}) : mf_source_empty(job);
}

void mf_add_fact(mf_result *result, const char *key, const char *value)
{
    if (value)
        MF_PUSH(&result->job, &result->facts, ((mf_fact){key, value}));
}

void mf_add_count(mf_result *result, const char *name, uint64_t count)
{
    mf_add_fact(result, mf_concat(&result->job, count_prefix, name, ""),
                mf_print(&result->job, "%" PRIu64, count));
}

typedef struct fact_group {
    mf_result *result;
    const char *prefix;
} fact_group;

static void add_field_fact(void *user, const char *key, const char *value, const char *description)
{
    const fact_group *group = user;
    mf_job *job = &group->result->job;
    (void)description;
    if (mf_field_named(key) != MF_ACORN_BOOT)
        mf_add_fact(group->result, mf_concat(job, group->prefix, key, ""),
                    mf_copy_string(job, value));
}

static void add_volume_facts(mf_result *result, const char *prefix, const mf_volume *volume)
{
    mf_job *job = &result->job;
    char room[MF_FIELD_TEXT];
    const mf_fact facts[] = {
        {"format", volume->format},
        {"name", volume->name},
        {"directory", volume->directory},
        {"size", volume->size ? mf_print(job, "%" PRIu64, volume->size) : NULL},
        {"free", volume->size ? mf_print(job, "%" PRIu64, volume->free) : NULL},
        {"boot", mf_copy_string(job, mf_field_text(&volume->facts, MF_ACORN_BOOT, room))}};
    for (size_t i = 0; i < MF_COUNT(facts); i++)
        mf_add_fact(result, mf_concat(job, prefix, facts[i].key, ""), facts[i].value);
    mf_record_fields(&volume->facts, add_field_fact, &(fact_group){result, prefix});
}

void mf_set_source(mf_result *result, const mf_layer *source)
{
    result->source = source;
    if (source && source->format.format) {
        mf_add_fact(result, "source.format", source->format.format->id);
        mf_add_fact(result, "source.variant", source->format.variant);
    }
    mf_add_fact(result, "source.medium", source ? source->medium : NULL);
    for (; source && !result->volume; source = source->next_input)
        result->volume = source->volume;
    size_t number = 1;
    for (const mf_volume *each = result->volume; each; each = each->next, number++)
        add_volume_facts(
            result, number == 1 ? "volume." : mf_print(&result->job, "volume.%zu.", number), each);
}

mf_status mf_result_status(const mf_result *result)
{
    return result ? result->job.status : MF_NO_MEMORY;
}

const mf_record *mf_result_entry(const mf_result *result, size_t index)
{
    return result ? mf_records_at(&result->entries, index) : NULL;
}

const mf_note *mf_result_note(const mf_result *result, size_t index)
{
    static const mf_note no_memory = {MF_ERROR, "no-memory", NULL, NULL, "out of memory"};
    if (mf_result_status(result) == MF_NO_MEMORY)
        return index == 0 ? &no_memory : NULL;
    return index < result->job.notes.count ? &result->job.notes.items[index] : NULL;
}

const mf_change *mf_result_change(const mf_result *result, size_t index)
{
    return result && index < result->changes.count ? &result->changes.items[index] : NULL;
}

const mf_memory_file *mf_result_output(const mf_result *result, size_t index)
{
    return result && index < result->outputs.count ? &result->outputs.items[index] : NULL;
}

void mf_result_facts(const mf_result *result, mf_field_fn *callback, void *user)
{
    for (size_t i = 0; result && callback && i < result->facts.count; i++)
        callback(user, result->facts.items[i].key, result->facts.items[i].value, NULL);
}

const char *mf_result_fact(const mf_result *result, const char *key)
{
    for (size_t i = 0; result && i < result->facts.count; i++)
        if (mf_same(result->facts.items[i].key, key))
            return result->facts.items[i].value;
    return NULL;
}

mf_status mf_result_check(mf_result *result)
{
    if (!result || mf_stopped(&result->job) || result->is_checked)
        return mf_result_status(result);
    mf_job *job = &result->job;
    mf_source *container = result->source ? result->source->bytes : NULL;
    result->is_checked = true;
    mf_digest_forks(job, &result->entries);
    mf_digest_layers(job, &result->entries);
    mf_source_digest(job, container);
    mf_explain_damage(job, container);
    if (!result->options.unwrap)
        mf_mention_containers(job, &result->entries);
    return job->status;
}

static void write_summary(mf_json_writer *writer, const mf_result *result)
{
    mf_job *job = writer->sink->job;
    cJSON *summary = cJSON_CreateObject();
    for (size_t i = 0; i < result->facts.count; i++) {
        const mf_fact *fact = &result->facts.items[i];
        if (mf_starts_with(fact->key, count_prefix))
            mf_json_add(job, summary, fact->key + strlen(count_prefix),
                        cJSON_CreateRaw(fact->value));
    }
    mf_json_member(writer, "summary", summary);
}

static void write_json(const mf_result *result, mf_sink *sink)
{
    const mf_draft draft = {.output = result->output,
                            .source = result->source,
                            .volume = result->volume,
                            .entries = result->entries.items,
                            .count = result->entries.count,
                            .changes = result->changes.items,
                            .change_count = result->changes.count};
    mf_json_writer writer = mf_json_begin(sink);
    if (result->operation == MF_SURVEY)
        write_summary(&writer, result);
    else
        mf_write_entries(&writer, &draft);

    mf_json_begin_array(&writer, "notes");
    for (size_t i = 0; mf_result_note(result, i); i++)
        mf_json_element(&writer, mf_note_json(sink->job, mf_result_note(result, i)));
    mf_json_end_array(&writer);
    if (result->operation == MF_COMPARISON)
        mf_write_changes(&writer, &draft, "differences", MF_DIFFERS, true);
    else if (result->operation != MF_SURVEY)
        mf_write_changes(&writer, &draft, "losses", MF_LOST, true);
    mf_write_changes(&writer, &draft, "derived", MF_DERIVED, false);
    mf_write_changes(&writer, &draft, "renamed", MF_RENAMED, false);
    mf_json_end(&writer);
}

mf_status mf_result_json(mf_result *result, mf_write_fn *write, void *user)
{
    if (mf_result_status(result) == MF_NO_MEMORY)
        return MF_NO_MEMORY;
    mf_outflow flow;
    write_json(result, mf_outflow_open(&flow, result, write, user));
    return mf_outflow_close(&flow);
}
