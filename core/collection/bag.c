#include "core/collection/bag.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "core/io/file.h"
#include "core/io/stream.h"
#include "core/read/folder.h"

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
    job->focus.file = path;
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

static const char *decomposed(mf_job *job, const char *text)
{
    char *mapped = (char *)utf8proc_NFD((const utf8proc_uint8_t *)text);
    const char *kept = mapped ? mf_copy_string(job, mapped) : text;
    free(mapped);
    return kept;
}

/* The two usual forms save listing a large folder for each of its files. */
static const char *find_leaf(mf_job *job, const char *folder, const char *leaf)
{
    const char *composed = mf_composed(job, leaf);
    const char *const usual[] = {leaf, composed, decomposed(job, leaf)};
    struct stat status;
    for (size_t i = 0; i < MF_COUNT(usual); i++)
        if (lstat(mf_join(job, folder, usual[i]), &status) == 0)
            return usual[i];
    mf_listing listing = {0};
    if (!mf_same(composed, usual[2]) && errno == ENOENT)
        mf_list_folder(job, folder, &listing);
    for (size_t i = 0; i < listing.all.count; i++)
        if (mf_same(mf_composed(job, listing.all.items[i].name), composed))
            return listing.all.items[i].name;
    return leaf;
}

const char *mf_find_spelling(mf_job *job, const char *folder, const char *path, struct stat *status)
{
    if (lstat(mf_join(job, folder, path), status) == 0)
        return path;
    if (errno != ENOENT || mf_is_ascii(mf_bytes_of(path)) || !mf_is_utf8(mf_bytes_of(path)))
        return NULL;
    const char *found = "";
    for (const char *rest = path; *rest; rest += strspn(rest, "/")) {
        const char *leaf = mf_copy_text(job, rest, strcspn(rest, "/"));
        rest += strcspn(rest, "/");
        found = mf_join(job, found, find_leaf(job, mf_join(job, folder, found), leaf));
        if (lstat(mf_join(job, folder, found), status) != 0)
            return NULL;
    }
    return found;
}
