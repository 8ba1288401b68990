#include "core/collection/bag.h"

#include <inttypes.h>

#include "core/base/ascii.h"
#include "core/io/file.h"
#include "core/io/stream.h"

void mf_read_tag_file(mf_job *job, const char *path, const char *what, mf_line_fn *take, void *user)
{
    enum {
        LONGEST_LINE = 16 * 1024
    };
    static const char order_mark[] = "\xEF\xBB\xBF";
    mf_stream in;
    mf_buffer line;
    mf_stream_open(&in, job, mf_file_open(job, path), 0);
    mf_sink *out = mf_buffer_open(&line, job);
    for (int32_t byte = 0; byte != MF_STREAM_END && !mf_stopped(job);) {
        byte = mf_stream_byte(&in);
        if (byte != MF_STREAM_END && byte != '\r' && byte != '\n') {
            mf_sink_fill(out, (uint8_t)byte, out->size < LONGEST_LINE);
            continue;
        }
        const char *text = mf_buffer_text(&line);
        text += mf_starts_with(text, order_mark) ? strlen(order_mark) : 0;
        if (out->size && !take(user, text))
            mf_find_fault(job, path,
                          mf_print(job, "the line that ends at offset %" PRIu64 " is not %s",
                                   mf_stream_offset(&in), what));
        out->size = 0;
    }
    mf_buffer_free(&line);
}

void mf_find_fault(mf_job *job, const char *path, const char *fault)
{
    mf_job_name_file(job, path);
    mf_fail(job, MF_DIFFERENT, "%s", fault);
}

typedef struct tag {
    mf_job *job;
    const char *label, *value;
} tag;

static bool take_tag(void *user, const char *line)
{
    tag *self = user;
    if (self->value || !mf_starts_with_letters(line, self->label))
        return true;
    line += strlen(self->label);
    line += strspn(line, " \t");
    if (*line == ':') {
        line += 1 + strspn(line + 1, " \t");
        self->value = mf_copy_text(self->job, line, strcspn(line, " \t"));
    }
    return true;
}

const char *mf_tag_value(mf_job *job, const char *path, const char *label)
{
    tag sought = {job, label, NULL};
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        mf_read_tag_file(job, path, "a tag", take_tag, &sought);
    return sought.value;
}

const char *mf_unescaped(mf_job *job, const char *path, const char *characters)
{
    if (!strchr(path, '%'))
        return path;
    mf_buffer plain;
    mf_sink *out = mf_buffer_open(&plain, job);
    for (; *path; path++) {
        uint8_t byte = 0;
        const bool is_escape =
            *path == '%' && mf_unhex(&byte, path + 1, 1) && mf_is_one_of(byte, characters);
        mf_sink_byte(out, is_escape ? byte : (uint8_t)*path);
        path += is_escape ? 2 : 0;
    }
    return mf_buffer_keep_text(&plain);
}
