#define ZLIB_CONST

#include "core/io/gzip.h"

#include <inttypes.h>
#include <zlib.h>

#include "core/base/ascii.h"
#include "core/io/spool.h"
#include "core/io/stream.h"

enum {
    GZIP_WINDOW = 16 + MAX_WBITS,
    BLOCK_SIZE = 32 * 1024
};

static const uint8_t magic[MF_GZIP_MAGIC_SIZE] = {0x1F, 0x8B, Z_DEFLATED};

bool mf_is_gzip(mf_bytes head)
{
    return head.size >= sizeof magic && memcmp(head.data, magic, sizeof magic) == 0;
}

const char *mf_gunzipped_name(mf_job *job, const char *name)
{
    const char *extension = mf_extension_of(name);
    if (!mf_lists_word("gz tgz", extension))
        return name;
    return mf_concat(job, mf_copy_text(job, name, (size_t)(extension - name) - 1),
                     mf_same_letters(extension, "tgz") ? ".tar" : "", "");
}

size_t mf_gunzip_head(mf_bytes head, uint8_t *room, size_t size)
{
    z_stream z = {.next_in = head.data, .avail_in = (uInt)head.size, .avail_out = (uInt)size};
    z.next_out = room;
    if (inflateInit2(&z, GZIP_WINDOW) != Z_OK)
        return 0;
    (void)inflateValidate(&z, false); /* a wrong checksum would change nothing here */
    (void)inflate(&z, Z_SYNC_FLUSH);
    inflateEnd(&z);
    return size - z.avail_out;
}

static void expand_member(mf_stream *in, mf_sink *out)
{
    z_stream z = {0};
    uint8_t block[BLOCK_SIZE];
    int state = inflateInit2(&z, GZIP_WINDOW);
    while (state == Z_OK && !out->closed && !mf_stopped(in->job)) {
        mf_stream_fill(in);
        z.next_in = in->next;
        z.avail_in = (uInt)mf_min((uint64_t)(in->end - in->next), UINT32_MAX);
        z.next_out = block;
        z.avail_out = sizeof block;
        state = inflate(&z, Z_NO_FLUSH);
        in->next = z.next_in;
        mf_sink_write(out, block, sizeof block - z.avail_out);
    }
    if (state == Z_MEM_ERROR)
        mf_fail_memory(in->job);
    else if (state != Z_OK && state != Z_STREAM_END)
        mf_fail(in->job, MF_DAMAGED, "its gzip stream is damaged at offset %" PRIu64 ": %s",
                mf_stream_offset(in), z.msg ? z.msg : "it is cut short");
    inflateEnd(&z);
}

static bool has_member_at(mf_job *job, mf_source *packed, uint64_t offset)
{
    uint8_t start[sizeof magic];
    return mf_is_gzip((mf_bytes){start, mf_source_peek(job, packed, offset, start, sizeof start)});
}

mf_source *mf_gunzip(mf_job *job, mf_source *packed)
{
    const size_t errors = job->errors;
    mf_stream in;
    mf_spool spool;
    mf_stream_open(&in, job, mf_source_spooled(job, packed), 0);
    mf_sink *out = mf_spool_open(&spool, job);
    spool.is_counted = true;
    do
        expand_member(&in, out);
    while (job->errors == errors && has_member_at(job, in.source, mf_stream_offset(&in)));
    const uint64_t left = mf_source_size(in.source) - mf_stream_offset(&in);
    if (left && job->errors == errors)
        mf_warn(job, "trailing-bytes", "%" PRIu64 " byte%s its gzip stream", left,
                left == 1 ? " follows" : "s follow");
    return mf_spool_close(&spool);
}
