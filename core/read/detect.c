#include "core/read/detect.h"

#include "core/disk/mount.h"
#include "core/io/gzip.h"
#include "core/io/stream.h"

enum {
    BEYOND_DOUBT = 90,
    GZIP_SIZE_BYTES = 4,
    MOST_TO_EXPAND = 32 * 1024 * 1024 /* merely to make sure */
};

/* Which formats are tried. */
typedef struct search {
    const mf_format *only; /* or NULL for all */
    bool wants_disk;       /* no other format, and an archive that is a medium counts */
} search;

static void consider_disks(mf_job *quiet, const mf_sample *sample, search among, mf_detection *best)
{
    if (best->verdict.confidence >= BEYOND_DOUBT ||
        (among.only && !(among.only->flags & MF_DISK)) ||
        sample->head_size < mf_min(sample->size, MF_LARGEST_HEAD))
        return;
    const bool insists = among.only || among.wants_disk;
    const mf_mounted found = mf_mount(quiet, sample, among.only, insists);
    best->needs_whole = found.verdict.confidence > 0;
    if (found.disk && found.disk->format && found.verdict.confidence > best->verdict.confidence) {
        best->format = found.disk->format;
        best->verdict = found.verdict;
        best->medium = found.disk->medium;
    }
    if (among.wants_disk && best->verdict.confidence < MF_LIKELY)
        best->medium = mf_evident_medium(quiet->options, sample, true);
}

static void consider(mf_job *quiet, const mf_sample *sample, mf_detection next, mf_detection *best)
{
    const uint32_t confidence = next.verdict.confidence;
    if (confidence > best->verdict.confidence ||
        (confidence && confidence == best->verdict.confidence &&
         mf_has_extension(quiet, next.format, sample->name, NULL)))
        *best = next;
}

static bool may_be_document(mf_job *quiet, const mf_sample *sample, mf_detection found)
{
    const mf_hooks *hooks = mf_container_of(found) ? mf_hooks_of(found.format) : NULL;
    return hooks && hooks->may_be_document && sample->source && !found.verdict.is_document &&
           hooks->may_be_document(quiet, sample);
}

/* Probes run in a job of their own, since what they stumble on is no news. */
static mf_detection best_of(mf_job *job, const mf_sample *sample, search among)
{
    mf_job quiet;
    mf_job_branch(&quiet, job);
    const size_t first_added = mf_first_added_format(job->options);
    mf_detection best = {0};
    mf_detection best_unkept = {0};
    bool is_claimed = false;
    for (size_t i = 0; i < job->options->formats.count && !among.wants_disk; i++) {
        const mf_format *format = job->options->formats.items[i];
        if (!format->probe || (among.only && format != among.only))
            continue;
        mf_detection next = {.format = format};
        const mf_call call = {.format = format};
        MF_CALLING (&quiet, &call)
            format->probe(&quiet, sample, &next.verdict);
        consider(&quiet, sample, next, &best);
        if (!(format->flags & MF_KEPT_WHOLE))
            consider(&quiet, sample, next, &best_unkept);
        is_claimed |= i >= first_added && next.verdict.confidence >= MF_LIKELY;
    }
    if (is_claimed)
        best = best_unkept;
    else
        consider_disks(&quiet, sample, among, &best);
    best.may_be_document = may_be_document(&quiet, sample, best);
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return best;
}

static mf_detection best_of_whole(mf_job *job, mf_source *source, const char *name, search among)
{
    uint8_t room[MF_LARGEST_HEAD];
    const mf_sample sample = mf_sample_of(job, source, name, room, sizeof room);
    return best_of(job, &sample, among);
}

static mf_detection best_of_head(mf_job *job, mf_source *packed, const char *name, search among,
                                 uint64_t size)
{
    uint8_t start[2 * MF_LARGEST_HEAD];
    uint8_t head[MF_LARGEST_HEAD];
    const mf_bytes read = {start, mf_source_peek(job, packed, 0, start, sizeof start)};
    const size_t head_size = mf_gunzip_head(read, head, sizeof head);
    const mf_sample sample = {name, size > head_size ? size : head_size, head, head_size, NULL};
    return best_of(job, &sample, among);
}

static mf_detection look_inside_gzip(mf_job *job, mf_source *packed, const char *name, search among)
{
    uint8_t end[GZIP_SIZE_BYTES] = {0};
    mf_source_peek(job, packed, packed->size - mf_min(packed->size, sizeof end), end, sizeof end);
    const uint32_t size = mf_le(end, sizeof end);
    mf_options options = *job->options;
    options.limits.size = MOST_TO_EXPAND;
    mf_job quiet;
    mf_job_branch(&quiet, job);
    quiet.options = &options;
    name = mf_gunzipped_name(&quiet, name);
    mf_detection found = best_of_head(&quiet, packed, name, among, size);
    if (mf_is_promising(found) && found.verdict.confidence < BEYOND_DOUBT &&
        size <= MOST_TO_EXPAND) {
        mf_source *whole = mf_gunzip(&quiet, packed);
        found = whole ? best_of_whole(&quiet, whole, name, among) : found;
    }
    if (quiet.status != MF_OVER_LIMIT)
        mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    found.is_gzipped = true;
    found.verdict.puid = NULL;
    return found;
}

static mf_detection detect_among(mf_job *job, mf_source *source, const char *name, search among)
{
    uint8_t room[MF_LARGEST_HEAD];
    const mf_sample sample = mf_sample_of(job, source, name, room, sizeof room);
    const mf_detection found = best_of(job, &sample, among);
    if (found.verdict.confidence >= MF_LIKELY ||
        !mf_is_gzip((mf_bytes){sample.head, sample.head_size}))
        return found;
    const mf_detection inner = look_inside_gzip(job, source, name, among);
    /* A companion that is gzipped describes nothing. */
    if (inner.format && !inner.format->read)
        return found;
    return inner.medium || inner.verdict.confidence > found.verdict.confidence ? inner : found;
}

mf_detection mf_detect(mf_job *job, mf_source *source, const char *name)
{
    return detect_among(job, source, name, (search){0});
}

mf_detection mf_detect_disk(mf_job *job, mf_source *source, const char *name)
{
    return detect_among(job, source, name, (search){.wants_disk = true});
}

bool mf_could_be(mf_job *job, mf_source *source, const char *name, const mf_format *format)
{
    return (!format->probe && !(format->flags & MF_DISK)) ||
           detect_among(job, source, name, (search){.only = format}).format;
}

bool mf_is_gzipped_as(mf_job *job, mf_source *source, const char *name, const mf_format *format)
{
    uint8_t head[MF_GZIP_MAGIC_SIZE];
    return mf_is_gzip((mf_bytes){head, mf_source_peek(job, source, 0, head, sizeof head)}) &&
           detect_among(job, source, name, (search){format, !format}).is_gzipped;
}

mf_detection mf_detect_by_head(mf_job *job, mf_source *source, const char *name, size_t size)
{
    uint8_t room[MF_LARGEST_HEAD];
    mf_sample sample = mf_sample_of(job, source, name, room, (size_t)mf_min(size, sizeof room));
    sample.source = NULL;
    mf_detection found = best_of(job, &sample, (search){0});
    found.needs_whole |= mf_is_gzip((mf_bytes){sample.head, sample.head_size});
    return found;
}

static void recognise_volume(mf_job *job, const mf_sample *sample, mf_identity *identity)
{
    mf_job quiet;
    mf_job_branch(&quiet, job);
    const mf_disk *disk = mf_mount(&quiet, sample, NULL, false).disk;
    for (size_t i = 0; disk && i < disk->parts.count; i++) {
        const mf_identity inner = mf_recognise_part(&quiet, disk->parts.items[i]);
        if (inner.looks_like) {
            identity->looks_like = inner.looks_like;
            identity->opened_by = inner.opened_by;
            break;
        }
    }
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
}

void mf_recognise(mf_job *job, mf_source *source, const char *name, mf_identity *identity)
{
    uint8_t room[MF_LARGEST_HEAD];
    const mf_sample sample = mf_sample_of(job, source, name, room, sizeof room);
    job->options->recognise(&sample, identity);
    const mf_medium *medium = mf_evident_medium(job->options, &sample, false);
    if (medium && !identity->looks_like) {
        identity->medium = medium->id;
        identity->looks_like = mf_concat(job, medium->title, " with no known file system", "");
        identity->opened_by = "an emulator or CiderPress II";
        recognise_volume(job, &sample, identity);
    }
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
