/* Finding a ZIP's members. libzip refuses a whole archive for one odd field, and gives neither the
 * raw name nor the raw date, so the headers are read here. */
#include <inttypes.h>

#include "formats/zip/zip.h"

enum {
    END_SIZE = 22,
    LOCATOR_SIZE = 20,
    END64_SIZE = 56,
    FURTHEST_END = END_SIZE + UINT16_MAX + 1024, /* a comment, and then XMODEM's fill */
    USUAL_END = 256,
    ARC0_USUAL_SIZE = 20
};

static const uint32_t end64_magic = 0x06064B50;
static const uint32_t locator_magic = 0x07064B50;

typedef struct extent {
    uint64_t count, size, offset;
    uint64_t end; /* where the directory really ends */
} extent;

static void read_end64(mf_job *job, mf_source *archive, extent *where)
{
    uint8_t bytes[END64_SIZE + LOCATOR_SIZE];
    if (where->end < sizeof bytes ||
        mf_source_peek(job, archive, where->end - sizeof bytes, bytes, sizeof bytes) <
            sizeof bytes ||
        mf_le(bytes, 4) != end64_magic || mf_le(bytes + END64_SIZE, 4) != locator_magic)
        return;
    mf_cursor in = mf_cursor_over((mf_bytes){bytes, END64_SIZE});
    mf_take(&in, END64_SIZE - 3 * sizeof(uint64_t));
    where->count = mf_take_le64(&in);
    where->size = mf_take_le64(&in);
    where->offset = mf_take_le64(&in);
    where->end -= sizeof bytes;
}

static bool starts_with_magic(mf_job *job, mf_source *archive, uint64_t at, uint32_t magic)
{
    uint8_t bytes[4];
    return mf_source_peek(job, archive, at, bytes, sizeof bytes) == sizeof bytes &&
           mf_le(bytes, 4) == magic;
}

static bool try_end(mf_job *job, mf_zip_directory *directory, mf_bytes rest)
{
    enum {
        BEFORE_COUNT = 10
    };
    mf_source *archive = directory->archive;
    mf_cursor in = mf_cursor_over(rest);
    extent where = {.end = archive->size - rest.size};
    mf_take(&in, BEFORE_COUNT);
    where.count = mf_take_le(&in, 2);
    where.size = mf_take_le(&in, 4);
    where.offset = mf_take_le(&in, 4);
    const size_t comment_size = mf_take_le(&in, 2);
    read_end64(job, archive, &where);
    if (where.size > where.end || where.offset > where.end - where.size ||
        (where.size &&
         !starts_with_magic(job, archive, where.end - where.size, MF_ZIP_CENTRAL_MAGIC)))
        return false;
    directory->comment = mf_take_up_to(&in, comment_size);
    directory->is_comment_cut = directory->comment.size < comment_size;
    directory->trailing = in.left;
    directory->count = where.count;
    directory->start = where.end - where.size;
    directory->end = where.end;
    directory->prefix = directory->start;
    directory->shift = directory->start - where.offset;
    return true;
}

static bool find_end(mf_job *job, mf_zip_directory *directory, uint64_t reach)
{
    mf_source *archive = directory->archive;
    const uint64_t size = mf_min(archive->size, reach);
    const mf_bytes tail = mf_source_load(job, archive, archive->size - size, size);
    for (size_t left = END_SIZE; left <= tail.size; left++) {
        const mf_bytes rest = {tail.data + tail.size - left, left};
        if (*rest.data == 'P' && mf_le(rest.data, 4) == MF_ZIP_END_MAGIC &&
            try_end(job, directory, rest))
            return true;
    }
    return false;
}

bool mf_zip_find_directory(mf_job *job, mf_source *archive, mf_zip_directory *directory)
{
    *directory = (mf_zip_directory){.archive = archive};
    return archive &&
           (find_end(job, directory, USUAL_END) || find_end(job, directory, FURTHEST_END));
}

bool mf_zip_next_field(mf_cursor *fields, uint32_t *id, mf_bytes *body, bool *is_malformed)
{
    if (fields->left < 4 || mf_all_zero(fields->at, fields->left))
        return false;
    *id = mf_take_le(fields, 2);
    size_t size = mf_take_le(fields, 2);
    /* Some versions of SparkFS count the field's own header, so that what follows starts early. */
    if (*id == MF_ZIP_ACORN_FIELD && size == ARC0_USUAL_SIZE + 4 && fields->left >= size + 4 &&
        !mf_all_zero(fields->at + ARC0_USUAL_SIZE, 2) &&
        mf_le(fields->at + ARC0_USUAL_SIZE + 2, 2) <= fields->left - size) {
        size = ARC0_USUAL_SIZE;
        *is_malformed = true;
    }
    *is_malformed |= size > fields->left;
    *body = mf_take_up_to(fields, size);
    return true;
}

mf_bytes mf_zip_field(mf_bytes fields, uint32_t id)
{
    mf_cursor in = mf_cursor_over(fields);
    mf_bytes body = {0};
    bool is_malformed = false;
    for (uint32_t found = 0; mf_zip_next_field(&in, &found, &body, &is_malformed);)
        if (found == id)
            return body;
    return (mf_bytes){0};
}

void mf_zip_write_field(mf_sink *out, uint32_t id, mf_bytes body)
{
    mf_sink_le(out, 2, id);
    mf_sink_le(out, 2, body.size);
    mf_sink_bytes(out, body);
}

static void widen(mf_zip_found *found, mf_bytes extra)
{
    mf_cursor in = mf_cursor_over(mf_zip_field(extra, MF_ZIP64_FIELD));
    uint64_t *const values[] = {&found->size, &found->packed_size, &found->local_at};
    for (size_t i = 0; i < MF_COUNT(values); i++)
        if (*values[i] == UINT32_MAX && in.left >= 8)
            *values[i] = mf_take_le64(&in);
}

/* From the flags to the size, the two kinds of header agree. */
static void take_common(mf_cursor *in, mf_zip_found *found)
{
    found->member.flags = (uint16_t)mf_take_le(in, 2);
    found->method = (uint16_t)mf_take_le(in, 2);
    found->member.dos_time = mf_take_le(in, 4);
    found->crc = mf_take_le(in, 4);
    found->packed_size = mf_take_le(in, 4);
    found->size = mf_take_le(in, 4);
}

uint8_t *mf_zip_load_headers(mf_job *job, mf_zip_directory *directory)
{
    const size_t size = (size_t)(directory->end - directory->start);
    uint8_t *headers = size ? mf_alloc_raw(job, size) : NULL;
    if (!headers || !mf_source_read(job, directory->archive, directory->start, headers, size))
        return NULL;
    directory->headers = mf_cursor_over((mf_bytes){headers, size});
    return headers;
}

bool mf_zip_next(mf_job *job, mf_zip_directory *directory, mf_zip_found *found)
{
    mf_cursor *in = &directory->headers;
    if (in->left == 0 || mf_stopped(job))
        return false;
    *found = (mf_zip_found){.central_at = directory->end - in->left};
    const uint32_t magic = mf_take_le(in, 4);
    found->member.host = (uint8_t)(mf_take_le(in, 2) >> 8);
    mf_take(in, 2); /* the version needed */
    take_common(in, found);
    const size_t name_size = mf_take_le(in, 2);
    const size_t extra_size = mf_take_le(in, 2);
    const size_t comment_size = mf_take_le(in, 2);
    mf_take(in, 4); /* the disk, and internal attributes */
    found->member.attributes = mf_take_le(in, 4);
    found->local_at = mf_take_le(in, 4);
    found->member.name = mf_take(in, name_size);
    found->member.extra = mf_take(in, extra_size);
    found->member.comment = mf_take(in, comment_size);
    mf_end_entry(job);
    if (magic != MF_ZIP_CENTRAL_MAGIC || in->overrun)
        return mf_fail(job, MF_DAMAGED, "there is no whole central header at offset %" PRIu64,
                       found->central_at);
    widen(found, found->member.extra);
    found->local_at = mf_min(found->local_at, directory->end) + directory->shift;
    directory->prefix = mf_min(directory->prefix, found->local_at);
    return true;
}

uint64_t mf_zip_read_local(mf_job *job, mf_source *archive, mf_zip_found *found, bool fills,
                           mf_buffer *room, mf_bytes *extra)
{
    enum {
        NAME_SIZE_AT = 26,
        EXTRA_SIZE_AT = 28,
        USUAL = 256
    };
    room->sink.size = 0;
    mf_source_pour(archive, found->local_at, USUAL, &room->sink);
    if (room->sink.size < MF_ZIP_LOCAL_SIZE || mf_le(room->data, 4) != MF_ZIP_LOCAL_MAGIC)
        return 0;
    const size_t name_size = mf_le(room->data + NAME_SIZE_AT, 2);
    const size_t extra_size = mf_le(room->data + EXTRA_SIZE_AT, 2);
    const size_t size = MF_ZIP_LOCAL_SIZE + name_size + extra_size;
    if (size > USUAL)
        mf_source_pour(archive, found->local_at + USUAL, size - USUAL, &room->sink);

    mf_zip_found local = {.local_at = found->local_at};
    mf_cursor in = mf_cursor_over(mf_buffer_bytes(room));
    mf_take(&in, MF_ZIP_LOCAL_FLAGS_AT);
    take_common(&in, &local);
    mf_take(&in, 4);
    local.member.name = mf_take(&in, name_size);
    local.member.extra = *extra = mf_take(&in, extra_size);
    widen(&local, *extra);
    if (fills)
        *found = local;
    return in.overrun || mf_stopped(job) ? 0 : found->local_at + size;
}
