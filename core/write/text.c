#include "core/write/text.h"

#include "core/io/spool.h"
#include "core/io/stream.h"
#include "core/record/translate.h"

enum {
    CONTROL_Z = 0x1A
};

static uint64_t size_without_fill(mf_job *job, mf_source *data)
{
    uint8_t block[1024];
    uint64_t size = data->size;
    for (size_t left = 0; size; size--) {
        if (left == 0) {
            left = (size_t)mf_min(size, sizeof block);
            if (!mf_source_read(job, data, size - left, block, left))
                break;
        }
        if (block[--left] != 0 && block[left] != CONTROL_Z)
            break;
    }
    return size;
}

static bool looks_like_text(mf_job *job, mf_source *data)
{
    mf_stream stream;
    mf_stream_open(&stream, job, data, 0);
    for (int32_t byte; (byte = mf_stream_byte(&stream)) != MF_STREAM_END;)
        if (byte < ' ' && !mf_is_one_of(byte, "\t\n\f\r"))
            return false;
    return true;
}

static mf_source *with_line_ends(mf_job *job, mf_source *text, const char *line_end)
{
    mf_spool spool;
    mf_stream stream;
    mf_sink *out = mf_spool_open(&spool, job);
    mf_stream_open(&stream, job, text, 0);
    for (bool follows_return = false; mf_stream_fill(&stream) && !out->closed;) {
        const uint8_t *start = stream.next;
        while (stream.next < stream.end && *stream.next != '\r' && *stream.next != '\n')
            stream.next++;
        mf_sink_write(out, start, (size_t)(stream.next - start));
        follows_return &= stream.next == start;
        if (stream.next == stream.end)
            continue;
        if (*stream.next == '\r' || !follows_return)
            mf_sink_text(out, line_end);
        follows_return = *stream.next++ == '\r';
    }
    return mf_spool_close(&spool);
}

static const char *line_end_for(mf_text_mode mode, mf_platform platform)
{
    if (mode == MF_TEXT_AUTO)
        return platform == MF_PRODOS || platform == MF_MAC || platform == MF_SPECTRUM ? "\r" : "\n";
    return mode == MF_TEXT_CR ? "\r" : mode == MF_TEXT_LF ? "\n" : "\r\n";
}

static bool has_type(const mf_record *record)
{
    return mf_has(record, MF_PRODOS_TYPE) || mf_has(record, MF_MAC_TYPE) ||
           mf_has(record, MF_ACORN_LOAD) || mf_has(record, MF_ACORN_FILETYPE) ||
           mf_has_group(record, MF_SPECTRUM);
}

void mf_convert_text(mf_job *job, const mf_records *entries, const mf_format *target)
{
    const char *line_end = line_end_for(job->options->text, target->platform);
    size_t count = 0;
    for (size_t i = 0; i < entries->count && !mf_stopped(job); i++) {
        mf_record *entry = entries->items[i];
        if (!entry->forks[MF_DATA] || (has_type(entry) && !mf_is_text(entry)))
            continue;
        mf_source *data = mf_source_spooled(job, entry->forks[MF_DATA]);
        mf_source *text =
            data ? mf_source_window(job, data, 0, size_without_fill(job, data)) : NULL;
        if (!text || (!has_type(entry) && !looks_like_text(job, text)))
            continue;
        if (!has_type(entry))
            mf_mark_as_text(entry, target->platform);
        entry->forks[MF_DATA] = with_line_ends(job, text, line_end);
        count++;
    }
    mf_inform(job, "text-converted", "the line ends of %zu text file%s were converted", count,
              mf_plural(count));
}
