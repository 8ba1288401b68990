#include "core/io/attribute.h"

#include <errno.h>
#include <stdlib.h>

#include "core/base/ascii.h"
#include "core/io/portable.h"

enum {
    SHORT_VALUE = 512,
    SHORT_LIST = 512
};

void mf_attribute_add(mf_job *job, mf_attribute **list, const char *name, mf_source *value)
{
    mf_attribute *attribute = value ? mf_alloc(job, sizeof *attribute) : NULL;
    if (attribute) {
        *attribute = (mf_attribute){.name = name, .value = value, .next = *list};
        *list = attribute;
    }
}

static const char *bare(const char *name)
{
    static const char space[] = "user.";
    return mf_starts_with(name, space) ? name + strlen(space) : name;
}

mf_attribute *mf_attribute_find(mf_attribute *list, const char *name)
{
    while (list && !mf_same(bare(list->name), bare(name)))
        list = list->next;
    return list;
}

/* SELinux, for one, labels every file. */
static bool is_users(const char *name)
{
    return mf_starts_with(name, MF_USER_ATTRIBUTE);
}

bool mf_has_attributes(const char *path)
{
    char names[SHORT_LIST];
    const ssize_t size = mf_get_attribute_names(path, names, sizeof names);
    for (ssize_t at = 0; at < size; at += (ssize_t)strlen(names + at) + 1)
        if (is_users(names + at))
            return true;
    return size < 0 && errno == ERANGE;
}

mf_attribute *mf_list_attributes(mf_job *job, const char *path)
{
    ssize_t size = mf_get_attribute_names(path, NULL, 0);
    char *names = size > 0 ? mf_alloc(job, (size_t)size + 1) : NULL;
    if (!names)
        return NULL;
    size = mf_get_attribute_names(path, names, (size_t)size);
    if (size < 0)
        mf_fail_errno(job, path, "list its extended attributes");
    mf_attribute *list = NULL;
    for (ssize_t at = 0; at < size; at += (ssize_t)strlen(names + at) + 1) {
        mf_attribute *each = is_users(names + at) ? mf_alloc(job, sizeof *each) : NULL;
        if (each) {
            *each = (mf_attribute){.name = names + at, .next = list};
            list = each;
        }
    }
    return list;
}

typedef struct long_value {
    mf_source source;
    const char *path, *name;
} long_value;

static bool fail_reading(mf_job *job, const char *path, const char *name)
{
    const int error = errno;
    const char *action = mf_concat(job, "read its attribute ", name, "");
    errno = error;
    return mf_fail_errno(job, path, action);
}

/* The system gives a value only whole. */
static void pour_long_value(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const long_value *self = (const long_value *)source;
    mf_job *job = sink->job;
    const size_t room = (size_t)source->size + 1;
    uint8_t *bytes = malloc(room);
    const ssize_t got = bytes ? mf_get_attribute(self->path, self->name, bytes, room) : 0;
    if (!bytes)
        mf_fail_memory(job);
    else if (got < 0)
        fail_reading(job, self->path, self->name);
    else if ((uint64_t)got == source->size)
        mf_sink_write(sink, bytes + offset, (size_t)size);
    else
        MF_ABOUT_FILE (job, self->path)
            mf_fail(job, MF_IO_ERROR, "its attribute %s changed while it was being read",
                    self->name);
    free(bytes);
}

mf_source *mf_attribute_source(mf_job *job, const char *path, const char *name)
{
    uint8_t bytes[SHORT_VALUE];
    ssize_t size = mf_get_attribute(path, name, bytes, sizeof bytes);
    /* macOS cuts a resource fork to fit, rather than refusing. */
    if (size >= 0 && size < SHORT_VALUE)
        return mf_source_of_bytes(job, mf_copy_bytes(job, bytes, (size_t)size));
    if (size >= 0 || errno == ERANGE)
        size = mf_get_attribute(path, name, NULL, 0);
    if (size < 0) {
        fail_reading(job, path, name);
        return NULL;
    }
    long_value *self = mf_alloc(job, sizeof *self);
    if (!self)
        return NULL;
    *self = (long_value){{.pour = pour_long_value, .size = (uint64_t)size},
                         mf_copy_string(job, path),
                         mf_copy_string(job, name)};
    return &self->source;
}

static const char *refused_action(int error)
{
    if (error == ENOTSUP)
        return "set extended attributes, which this file system lacks (choose a format that keeps "
               "metadata in files, such as appledouble or files)";
    if (error == ENOSPC || error == E2BIG || error == ERANGE)
        return "set an extended attribute of this size (choose a format that keeps metadata in "
               "files, such as appledouble or files)";
    return "set an extended attribute";
}

bool mf_write_attributes(mf_job *job, int file, const char *path, const mf_attribute *list)
{
    const size_t errors = job->errors;
    for (; list && job->errors == errors; list = list->next) {
        mf_buffer value;
        mf_sink_copy(mf_buffer_open(&value, job), list->value);
        if (job->errors == errors && !mf_stopped(job) &&
            !mf_set_attribute(file, list->name, value.data, (size_t)value.sink.size))
            mf_fail_errno(job, path, refused_action(errno));
        mf_buffer_free(&value);
    }
    return job->errors == errors && !mf_stopped(job);
}
