#include "core/read/detect.h"

#include "core/disk/mount.h"
#include "core/io/stream.h"

enum {
    BEYOND_DOUBT = 90
};

static void consider_disks(mf_job *quiet, const mf_sample *sample, const mf_format *only,
                           mf_detection *best)
{
    if (best->verdict.confidence >= BEYOND_DOUBT || (only && !(only->flags & MF_DISK)) ||
        sample->head_size < mf_min(sample->size, MF_LARGEST_HEAD))
        return;
    const mf_mounted found = mf_mount(quiet, sample, only, only != NULL);
    best->may_be_disk = found.verdict.confidence > 0;
    if (found.disk && found.disk->format && found.verdict.confidence > best->verdict.confidence) {
        best->format = found.disk->format;
        best->verdict = found.verdict;
        best->medium = found.disk->medium->id;
    }
}

/* Probes run in a job of their own, since what they stumble on is no news. */
static mf_detection best_of(mf_job *job, const mf_sample *sample, const mf_format *only)
{
    mf_job quiet;
    mf_job_branch(&quiet, job);
    mf_detection best = {0};
    for (size_t i = 0; i < job->options->formats.count; i++) {
        const mf_format *format = job->options->formats.items[i];
        if (!format->probe || (only && format != only))
            continue;
        mf_verdict verdict = {0};
        const mf_call call = {.format = format};
        MF_CALLING (&quiet, &call)
            format->probe(&quiet, sample, &verdict);
        if (verdict.confidence > best.verdict.confidence ||
            (verdict.confidence && verdict.confidence == best.verdict.confidence &&
             mf_has_extension(&quiet, format, sample->name, NULL)))
            best = (mf_detection){.format = format, .verdict = verdict};
    }
    consider_disks(&quiet, sample, only, &best);
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return best;
}

static mf_detection detect_among(mf_job *job, mf_source *source, const char *name,
                                 const mf_format *only)
{
    uint8_t room[MF_LARGEST_HEAD];
    const mf_sample sample = mf_sample_of(job, source, name, room, sizeof room);
    return best_of(job, &sample, only);
}

mf_detection mf_detect(mf_job *job, mf_source *source, const char *name)
{
    return detect_among(job, source, name, NULL);
}

bool mf_could_be(mf_job *job, mf_source *source, const char *name, const mf_format *format)
{
    return (!format->probe && !(format->flags & MF_DISK)) ||
           detect_among(job, source, name, format).format;
}

mf_detection mf_detect_by_head(mf_job *job, mf_source *source, const char *name, size_t size)
{
    uint8_t room[MF_LARGEST_HEAD];
    mf_sample sample = mf_sample_of(job, source, name, room, mf_min(size, sizeof room));
    sample.source = NULL;
    return best_of(job, &sample, NULL);
}

void mf_recognise(mf_job *job, mf_source *source, const char *name, mf_identity *identity)
{
    uint8_t room[MF_LARGEST_HEAD];
    const mf_sample sample = mf_sample_of(job, source, name, room, sizeof room);
    job->options->recognise(&sample, identity);
}

void mf_explain_damage(mf_job *job, mf_source *source)
{
    enum {
        ENOUGH_TO_LOOK_AT = 1024 * 1024,
        TOO_MANY_FOR_CHANCE = 12
    };
    /* A format with no checksum shows added line ends only by being too long. */
    bool is_suspect = job->status == MF_DAMAGED;
    for (size_t i = 0; i < job->notes.count; i++)
        is_suspect |= mf_same(job->notes.items[i].code, "trailing-bytes");
    if (!is_suspect || !source)
        return;
    uint64_t counts[256] = {0};
    uint64_t pairs = 0;
    mf_stream stream;
    mf_stream_open(&stream, job, source, 0);
    for (int32_t byte = mf_stream_byte(&stream), before = 0;
         byte != MF_STREAM_END && mf_stream_offset(&stream) < ENOUGH_TO_LOOK_AT;
         before = byte, byte = mf_stream_byte(&stream)) {
        counts[byte]++;
        pairs += before == '\r' && byte == '\n';
    }
    /* In packed data every byte is about as common as its neighbours. */
    const uint64_t expected = mf_min(counts['\v'], counts['\f']);
    const char *change = !counts['\r']           ? "CR became LF"
                         : !counts['\n']         ? "LF became CR"
                         : pairs == counts['\n'] ? "LF became CR LF"
                                                 : NULL;
    if (change && expected >= TOO_MANY_FOR_CHANCE / 2 &&
        counts['\r'] + counts['\n'] >= TOO_MANY_FOR_CHANCE)
        mf_warn(job, "line-ends",
                "its line ends seem to have been converted (%s), as by a transfer in text mode; "
                "fetch it again in binary mode",
                change);
}
