#include <errno.h>
#include <inttypes.h>
#include <pthread.h>

#include "core/base/ascii.h"
#include "core/io/stream.h"
#include "core/json/json.h"
#include "core/text/charset.h"

enum {
    CONTROL_Z = 0x1A,
    MOST_PARTS = 100000 /* of one value, since cJSON needs 40 times the size of the shortest */
};

/* Finds where each top-level value ends; cJSON does the parsing. */
typedef struct reader {
    mf_stream stream;
    mf_buffer value;
    const char *fault;
} reader;

/* Every cJSON parse writes to one global variable. */
static pthread_mutex_t parser_lock = PTHREAD_MUTEX_INITIALIZER;

static int32_t peek(reader *self)
{
    for (; mf_stream_fill(&self->stream); self->stream.next++)
        if (!mf_is_one_of(*self->stream.next, " \t\r\n"))
            return *self->stream.next;
    return MF_STREAM_END;
}

static bool accept(reader *self, char wanted)
{
    const bool found = peek(self) == wanted;
    self->stream.next += found;
    return found;
}

/* Returns about how many parts the value has. */
static size_t cut_value(reader *self)
{
    mf_stream *stream = &self->stream;
    size_t depth = 0;
    size_t parts = 0;
    bool in_string = false;
    bool is_escaped = false;
    self->value.sink.size = 0;
    while (mf_stream_fill(stream)) {
        const uint8_t *at = stream->next;
        for (; at < stream->end; at++) {
            if (in_string) {
                in_string = is_escaped || *at != '"';
                is_escaped = !is_escaped && *at == '\\';
            } else if (*at == '"') {
                in_string = true;
            } else if (*at == '{' || *at == '[') {
                depth++;
            } else if (*at == '}' || *at == ']' || *at == ',' || *at == ':') {
                if (depth == 0)
                    break;
                depth -= *at == '}' || *at == ']';
                parts++;
            }
        }
        mf_sink_write(&self->value.sink, stream->next, (size_t)(at - stream->next));
        stream->next = at;
        if (at < stream->end)
            break;
    }
    return parts;
}

/* cJSON would end the string there. Names use the same symbol for a NUL. */
static void keep_nuls(char *text)
{
    for (char *at = strchr(text, '\\'); at && at[1]; at = strchr(at + 2, '\\'))
        if (mf_starts_with(at, "\\u0000")) {
            at[2] = '2';
            at[3] = '4';
        }
}

static cJSON *take_value(reader *self)
{
    if (cut_value(self) > MOST_PARTS) {
        self->fault = "has a value with too many parts";
        return NULL;
    }
    if (!mf_is_utf8(mf_buffer_bytes(&self->value))) {
        self->fault = "is not UTF-8 or UTF-16 text";
        return NULL;
    }
    mf_buffer_text(&self->value);
    keep_nuls((char *)self->value.data);
    pthread_mutex_lock(&parser_lock);
    errno = 0;
    cJSON *item = cJSON_ParseWithOpts(mf_buffer_text(&self->value), NULL, true);
    if (!item && errno == ENOMEM)
        mf_fail_memory(self->stream.job);
    pthread_mutex_unlock(&parser_lock);
    return item;
}

static bool pass_value(reader *self, const char *key, mf_json_fn *receive, void *user)
{
    cJSON *item = take_value(self);
    if (!item)
        return false;
    receive(user, key, item);
    cJSON_Delete(item);
    return !mf_stopped(self->stream.job);
}

static bool pass_member(reader *self, const char *key, mf_json_fn *receive, void *user)
{
    if (!accept(self, '['))
        return pass_value(self, key, receive, user);
    if (accept(self, ']'))
        return true;
    do {
        if (!pass_value(self, key, receive, user))
            return false;
    } while (accept(self, ','));
    return accept(self, ']');
}

static bool pass_document(reader *self, mf_json_fn *receive, void *user)
{
    if (!accept(self, '{'))
        return false;
    do {
        if (peek(self) == '}')
            break;
        cJSON *key = take_value(self);
        const bool is_read = key && cJSON_IsString(key) && accept(self, ':') &&
                             pass_member(self, key->valuestring, receive, user);
        cJSON_Delete(key);
        if (!is_read)
            return false;
    } while (accept(self, ','));
    if (!accept(self, '}'))
        return false;
    const int32_t after = peek(self);
    return after == MF_STREAM_END || after == CONTROL_Z || after == 0;
}

const char *mf_json_read(mf_job *job, mf_source *source, mf_json_fn *receive, void *user)
{
    enum {
        UTF8_MARK = 0xEFBBBF
    };
    reader self;
    self.fault = NULL;
    mf_buffer_open(&self.value, job);
    mf_stream_open(&self.stream, job, source, 0);
    mf_stream_fill(&self.stream);
    const mf_bytes head = {self.stream.next, (size_t)(self.stream.end - self.stream.next)};
    if (mf_is_utf16(head)) {
        bool is_unicode = false;
        const mf_bytes text =
            mf_plain_text(job, mf_source_load(job, source, 0, source->size), &is_unicode);
        mf_stream_open(&self.stream, job, mf_source_of_bytes(job, text), 0);
    } else if (head.size >= 3 && mf_be(head.data, 3) == UTF8_MARK) {
        self.stream.next += 3;
    }
    const bool is_read = pass_document(&self, receive, user);
    mf_buffer_free(&self.value);
    if (is_read)
        return NULL;
    return mf_print(job, "%s, at or before offset %" PRIu64,
                    self.fault ? self.fault : "is not valid JSON", mf_stream_offset(&self.stream));
}

const char *mf_json_text(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
}

bool mf_json_whole_number(const cJSON *item, uint64_t *number)
{
    const double largest_exact = 1e15;
    if (!item || !cJSON_IsNumber(item) || item->valuedouble < 0 ||
        item->valuedouble > largest_exact)
        return false;
    *number = (uint64_t)item->valuedouble;
    return (double)*number >= item->valuedouble;
}
