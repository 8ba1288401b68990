#include "core/io/joiner.h"
#include "formats/apple2/binary2.h"
#include "formats/apple2/squeeze.h"
#include "formats/mac/apple_file.h"

enum {
    MOST_ENTRIES = 256
};

static size_t count_phantoms(mf_job *job, const mf_record *record, const char *key)
{
    mf_cursor all = mf_cursor_over(mf_detail_bytes(job, record, key));
    size_t count = 0;
    while (!mf_is_variant(job, "appbinary") && mf_take_phantom(&all).data)
        count++;
    return count;
}

/* `following` counts down as headers are written. */
static void write_phantoms(mf_sink *sink, const mf_record *record, const char *key,
                           size_t *following)
{
    mf_job *job = sink->job;
    const mf_bytes kept = mf_detail_bytes(job, record, key);
    uint8_t *copy = kept.size && !mf_is_variant(job, "appbinary") ? mf_alloc(job, kept.size) : NULL;
    if (!copy)
        return;
    memcpy(copy, kept.data, kept.size);

    /* The option list follows any edit to the Finder information that came from it. */
    const mf_bytes old = mf_phantom_finder_info(kept);
    mf_record stated = {.is_directory = record->is_directory};
    uint8_t was[MF_FINDER_SIZE];
    uint8_t is[MF_FINDER_SIZE];
    mf_finder_read(&stated, old);
    mf_finder_write(&stated, was);
    mf_finder_write(record, is);
    if (old.data && mf_same(key, MF_PHANTOMS_BEFORE) && !record->forks[MF_RESOURCE] &&
        memcmp(was, is, sizeof is) != 0)
        memcpy(copy + (old.data - kept.data), is, old.size);

    mf_cursor all = mf_cursor_over(kept);
    for (mf_bytes phantom = mf_take_phantom(&all); phantom.data; phantom = mf_take_phantom(&all)) {
        uint8_t *own = copy + (phantom.data - kept.data);
        own[MF_BINARY2_FOLLOWING_AT] = (uint8_t)(own[MF_BINARY2_FOLLOWING_AT] + --*following);
        mf_sink_write(sink, own, phantom.size);
        /* One that ended its archive may have come without all of its padding. */
        if (*following)
            mf_sink_fill(sink, 0, mf_round_up(phantom.size, MF_BINARY2_BLOCK) - phantom.size);
    }
}

/* GS/ShrinkIt reads only version 1, which can still carry the real name and Finder information. */
static mf_source *as_applesingle(mf_job *job, const mf_record *staged)
{
    mf_record record = *staged;
    record.path = staged->original->path;
    if (mf_detail_bytes(job, staged, "untyped").data && !mf_has(staged->original, MF_PRODOS_TYPE)) {
        mf_clear(&record, MF_PRODOS_TYPE);
        mf_clear(&record, MF_PRODOS_AUX);
    } else {
        mf_set(&record, MF_PRODOS_TYPE, mf_number(&record, MF_PRODOS_TYPE));
    }
    const uint32_t version = mf_own_detail(job, staged, "applesingle") ? 2 : 1;
    mf_joiner joiner;
    mf_sink *sink = mf_joiner_open(&joiner, job);
    const mf_call call = mf_call_as(job, &mf_binary2_inner_format);
    MF_CALLING (job, &call)
        mf_apple_write(sink, &record, MF_APPLE_SINGLE, version);
    return mf_joiner_close(&joiner);
}

static void choose_names(mf_job *job, const mf_record *record, mf_binary2_place *place)
{
    const mf_record *original = record->original ? record->original : record;
    const mf_bytes path = mf_bytes_of(mf_path_key(job, record->path));
    place->name = mf_guarded(job, record, "name", path);
    place->native_name = mf_guarded(job, record, "native_name", path);
    if (!place->name.data)
        place->name = mf_name_bytes(job, &mf_prodos_names, record, MF_BINARY2_LONGEST_PATH);
    if (!place->native_name.data && mf_has(record, MF_PRODOS_OS_TYPE) && record->path.count == 1 &&
        !mf_same(mf_leaf(record), mf_leaf(original)))
        place->native_name = mf_encode(job, MF_ASCII, mf_leaf(original), SIZE_MAX, '?');
}

/* A reader would unpack a member that is marked as packed and looks it. One that is meant to
 * stay as it is must lose the mark. */
static void disarm(mf_job *job, mf_record *outer, mf_binary2_place *place)
{
    mf_source *data = outer->forks[MF_DATA];
    if (mf_number(outer, MF_PRODOS_TYPE) == MF_TYPE_LBR &&
        mf_number(outer, MF_PRODOS_AUX) == MF_AUX_APPLESINGLE &&
        mf_apple_kind_in(job, data) == MF_APPLE_SINGLE) {
        mf_job quiet;
        mf_record inner = {0};
        mf_job_branch(&quiet, job);
        mf_apple_read(&quiet, data, &inner);
        if (inner.forks[MF_RESOURCE])
            mf_set(outer, MF_PRODOS_AUX, 0);
        mf_job_report_stop(job, &quiet);
        mf_job_free(&quiet);
    }
    const uint32_t flags = mf_number(outer, MF_PRODOS_DATA_FLAGS);
    const bool has_suffix = place->name.size > 3 && mf_ends_with(mf_leaf(outer), ".QQ");
    if ((has_suffix || flags & MF_DATA_COMPRESSED) && !(flags & MF_DATA_ENCRYPTED) &&
        mf_is_squeezed(job, data)) {
        mf_set_unless_zero(outer, MF_PRODOS_DATA_FLAGS, flags & ~(uint32_t)MF_DATA_COMPRESSED);
        place->name.size -= has_suffix;
    }
}

static void write_member(mf_sink *sink, const mf_record *record, mf_source *content,
                         mf_binary2_place place)
{
    mf_job *job = sink->job;
    uint8_t header[MF_BINARY2_BLOCK];
    place.size = mf_source_size(content);
    place.is_forked = record->forks[MF_RESOURCE] != NULL;
    mf_record outer = place.is_forked ? mf_binary2_envelope(record) : *record;
    choose_names(job, record, &place);
    if (!place.is_forked)
        disarm(job, &outer, &place);
    const char *variant = job->call->variant;
    uint32_t version = 0;
    if (mf_detail_number(job, record, "version", &version))
        variant = version ? "v1" : "v0";
    mf_binary2_encode(job, variant, &outer, &place, header);
    if (place.is_forked)
        mf_respell(job, record, "envelope", header, sizeof header);
    else
        mf_restore_oddities(job, record, "header", header, sizeof header, mf_binary2_decode,
                            variant);
    mf_sink_write(sink, header, sizeof header);
    mf_sink_copy(sink, content);
    mf_write_padding(sink, record, "padding",
                     (size_t)(mf_round_up(place.size, MF_BINARY2_BLOCK) - place.size),
                     place.following == 0);
}

static bool is_within_size(mf_job *job, const mf_record *record, uint64_t size)
{
    const bool is_appbinary = mf_is_variant(job, "appbinary");
    return size >> (is_appbinary ? 24 : 32) == 0 ||
           mf_refuse(job, record,
                     is_appbinary ? "AppBinary holds files of under 16 MiB; use zip"
                                  : "Binary II holds files of under 4 GiB; use zip");
}

void mf_binary2_write(mf_job *job, const mf_records *records, mf_sink *sink)
{
    size_t count = records->count;
    for (size_t i = 0; i < records->count; i++)
        count += count_phantoms(job, records->items[i], MF_PHANTOMS_BEFORE) +
                 count_phantoms(job, records->items[i], MF_PHANTOMS_AFTER);
    if (count < 1 || count > MOST_ENTRIES) {
        mf_fail(job, MF_CANNOT_HOLD,
                "Binary II holds from 1 to %d entries, directories included, and this is %zu; pick "
                "some with --only, or use nufx",
                MOST_ENTRIES, count);
        return;
    }
    mf_source *contents[MOST_ENTRIES];
    uint32_t disk_space = 0;
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        contents[i] =
            record->forks[MF_RESOURCE] ? as_applesingle(job, record) : record->forks[MF_DATA];
        if (!is_within_size(job, record, mf_source_size(contents[i])))
            return;
        disk_space += mf_prodos_blocks(mf_source_size(contents[i]));
    }
    size_t following = count;
    for (size_t i = 0; i < records->count; i++) {
        write_phantoms(sink, records->items[i], MF_PHANTOMS_BEFORE, &following);
        const mf_binary2_place place = {.disk_space = following == count ? disk_space : 0,
                                        .following = (uint32_t)following - 1};
        following--;
        write_member(sink, records->items[i], contents[i], place);
        write_phantoms(sink, records->items[i], MF_PHANTOMS_AFTER, &following);
    }
    mf_write_tail(sink, records->items[records->count - 1]);
}
