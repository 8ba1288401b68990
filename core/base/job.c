#include "core/base/job.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

static const char *const status_codes[] = {
    [MF_OK] = "ok",
    [MF_DIFFERENT] = "mismatch",
    [MF_UNSUPPORTED] = "unsupported",
    [MF_DAMAGED] = "damaged",
    [MF_UNRECOGNISED] = "unrecognised",
    [MF_CANNOT_HOLD] = "cannot-hold",
    [MF_OVER_LIMIT] = "over-limit",
    [MF_IO_ERROR] = "io-error",
    [MF_USAGE] = "usage",
    [MF_CANCELLED] = "cancelled",
    [MF_NO_MEMORY] = "no-memory",
};

void mf_job_init(mf_job *job, const mf_options *options)
{
    *job = (mf_job){.options = options, .threads = options->threads};
}

void mf_job_free(mf_job *job)
{
    mf_arena_free(&job->arena);
}

void mf_job_branch(mf_job *branch, const mf_job *parent)
{
    *branch = (mf_job){.options = parent->options,
                       .topic = parent->topic,
                       .call = parent->call,
                       .threads = parent->threads,
                       .meter = parent->meter};
}

void mf_job_name_file(mf_job *job, const char *file)
{
    job->topic = (mf_topic){file, NULL};
}

void mf_job_turn_to(mf_job *job, mf_topic topic, const struct mf_call *call)
{
    job->topic = topic;
    job->call = call;
}

static void raise_status(mf_job *job, mf_status status)
{
    if (status > job->status)
        job->status = status;
}

void mf_job_report(mf_job *job, const mf_job *branch)
{
    /* Several workers notice one cancellation, which is worth saying once. */
    const size_t count = job->status == MF_CANCELLED ? 0 : branch->notes.count;
    for (size_t i = 0; i < count; i++) {
        mf_note note = branch->notes.items[i];
        note.file = mf_copy_string(job, note.file);
        note.entry = mf_copy_string(job, note.entry);
        note.message = mf_copy_string(job, note.message);
        MF_PUSH(job, &job->notes, note);
    }
    job->errors += branch->errors;
    raise_status(job, branch->status);
}

void mf_job_report_stop(mf_job *job, const mf_job *branch)
{
    if (branch->status <= MF_DAMAGED)
        return;
    /* A job's last error is the one that stopped it. */
    mf_job last = *branch;
    if (last.notes.count && last.status != MF_NO_MEMORY) {
        size_t at = last.notes.count - 1;
        while (at && last.notes.items[at].level != MF_ERROR)
            at--;
        last.notes.items += at;
        last.notes.count = 1;
    }
    mf_job_report(job, &last);
}

MF_PRINTF(2, 0) static const char *print_list(mf_job *job, const char *format, va_list arguments)
{
    char brief[256];
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(brief, sizeof brief, format, arguments);
    const size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *text = mf_alloc(job, size);
    if (text && size <= sizeof brief)
        memcpy(text, brief, size - 1);
    else if (text)
        (void)vsnprintf(text, size, format, again);
    va_end(again);
    return text ? text : "";
}

const char *mf_print(mf_job *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = print_list(job, format, arguments);
    va_end(arguments);
    return text;
}

MF_PRINTF(4, 0)
static void add_note(mf_job *job, mf_level level, const char *code, const char *format,
                     va_list arguments)
{
    const mf_path *entry = job->topic.entry;
    /* A note outlives what it is about. */
    const char *path = entry && entry->count ? mf_path_text(job, *entry) : NULL;
    const mf_note note = {level, code, mf_copy_string(job, job->topic.file),
                          mf_copy_string(job, path), print_list(job, format, arguments)};
    if (job->status != MF_NO_MEMORY)
        MF_PUSH(job, &job->notes, note);
}

void mf_inform(mf_job *job, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_note(job, MF_INFO, code, format, arguments);
    va_end(arguments);
}

void mf_warn(mf_job *job, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_note(job, MF_WARNING, code, format, arguments);
    va_end(arguments);
}

bool mf_fail(mf_job *job, mf_status status, const char *format, ...)
{
    /* After a stop, further complaints are only its echoes. */
    if (job->status <= MF_DAMAGED || status == MF_CANCELLED) {
        va_list arguments;
        va_start(arguments, format);
        add_note(job, MF_ERROR, status_codes[status], format, arguments);
        va_end(arguments);
        raise_status(job, status);
    }
    job->errors++;
    return false;
}

bool mf_fail_errno(mf_job *job, const char *path, const char *action)
{
    char cause[128];
    const int number = errno;
    if (strerror_r(number, cause, sizeof cause) != 0)
        (void)snprintf(cause, sizeof cause, "error %d", number);
    const mf_topic topic = path ? (mf_topic){path, NULL} : job->topic;
    MF_ABOUT (job, topic)
        mf_fail(job, MF_IO_ERROR, "cannot %s: %s", action, cause);
    return false;
}

bool mf_fail_memory(mf_job *job)
{
    /* A note would need memory; mf_result_note supplies it. */
    job->status = MF_NO_MEMORY;
    job->errors++;
    return false;
}

bool mf_charge(mf_job *job, uint64_t bytes)
{
    const uint64_t limit = job->options->limits.size;
    if (bytes > limit - job->bytes_expanded)
        return mf_fail(job, MF_OVER_LIMIT,
                       "expands beyond the limit of %" PRIu64 " bytes; --max-size raises it",
                       limit);
    job->bytes_expanded += bytes;
    return true;
}

bool mf_may_hold(mf_job *job, uint64_t size)
{
    enum {
        MOST_HELD = 4 * 1024 * 1024
    };
    if (size > MOST_HELD - job->bytes_held)
        return false;
    job->bytes_held += (size_t)size;
    return true;
}

void *mf_alloc_raw(mf_job *job, size_t size)
{
    void *memory = mf_arena_alloc(&job->arena, size);
    if (!memory)
        mf_fail_memory(job);
    return memory;
}

void *mf_alloc(mf_job *job, size_t size)
{
    void *memory = mf_alloc_raw(job, size);
    return memory ? memset(memory, 0, size) : NULL;
}

void *mf_list_grow(mf_job *job, void *items, size_t count, size_t *capacity, size_t item_size)
{
    if (count < *capacity)
        return items;
    const size_t wanted = count ? count * 2 : 4;
    void *larger = mf_alloc_raw(job, wanted * item_size);
    if (!larger)
        return items;
    if (count)
        memcpy(larger, items, count * item_size);
    *capacity = wanted;
    return larger;
}

bool mf_defer(mf_job *job, void (*action)(void *), void *subject)
{
    return mf_arena_defer(&job->arena, action, subject) || mf_fail_memory(job);
}

mf_bytes mf_copy_bytes(mf_job *job, const void *bytes, size_t size)
{
    uint8_t *copy = mf_alloc_raw(job, size + 1);
    if (!copy)
        return mf_bytes_of("");
    if (size)
        memcpy(copy, bytes, size);
    copy[size] = 0;
    return (mf_bytes){copy, size};
}

const char *mf_copy_text(mf_job *job, const void *text, size_t size)
{
    return (const char *)mf_copy_bytes(job, text, size).data;
}

const char *mf_copy_string(mf_job *job, const char *text)
{
    return text ? mf_copy_text(job, text, strlen(text)) : NULL;
}

const char *mf_concat(mf_job *job, const char *a, const char *b, const char *c)
{
    char *text = mf_alloc_raw(job, strlen(a) + strlen(b) + strlen(c) + 1);
    if (!text)
        return "";
    (void)stpcpy(stpcpy(stpcpy(text, a), b), c);
    return text;
}

const char *mf_path_text(mf_job *job, mf_path path)
{
    if (path.count == 1)
        return path.parts[0];
    size_t size = 1;
    for (size_t i = 0; i < path.count; i++)
        size += strlen(path.parts[i]) + 1;
    char *text = mf_alloc(job, size);
    if (!text)
        return "";
    char *end = text;
    for (size_t i = 0; i < path.count; i++)
        end = stpcpy(stpcpy(end, i ? "/" : ""), path.parts[i]);
    return text;
}
