/* Writing a ZIP through libzip. Members are deflated here, on all threads and a little ahead of
 * it, and handed over packed. libzip would pass their dates through the process's time zone and
 * guess at their names' encoding, so those words are put right afterwards. */
#include <zip.h>

#include "core/base/pipeline.h"
#include "core/io/spool.h"
#include "formats/codecs/deflate.h"
#include "formats/zip/zip.h"

enum {
    SMALLEST_DEFLATED = 64, /* which also leaves an EPUB's "mimetype" stored, as it must be */
    GROUP_BYTES = 512 * 1024,
    GROUP_MEMBERS = 256,
    USUAL_VERSION = 20,
    ZIP64_VERSION = 45,
    MENDED_SIZE = 10 /* the version needed, the flags, the method and the time */
};

typedef struct packer packer;

typedef struct packed_member {
    packer *packer;
    const mf_zip_member *member;
    mf_source *packed; /* while its group is at hand */
    uint32_t crc;
} packed_member;

struct packer {
    mf_job *job;
    mf_sink *sink;
    uint64_t position;
    zip_error_t error;
    packed_member *packed_members;
    size_t count;
    MF_LIST(size_t) groups; /* the first member of each, and the end */
    mf_pipeline *pipeline;
    size_t groups_taken;
    uint64_t read_at; /* in the packed_member that is open */
};

bool mf_zip_may_set_field(uint32_t id)
{
    enum {
        UNICODE_COMMENT = 0x6375,
        WINZIP_AES = 0x9901
    };
    return id != MF_ZIP64_FIELD && id != MF_ZIP_UNICODE_NAME_FIELD && id != UNICODE_COMMENT &&
           id != WINZIP_AES;
}

void mf_zip_write_end(mf_sink *sink, uint32_t count, uint64_t size, uint64_t start)
{
    mf_sink_le(sink, 4, MF_ZIP_END_MAGIC);
    mf_sink_le(sink, 4, 0);
    mf_sink_le(sink, 2, count);
    mf_sink_le(sink, 2, count);
    mf_sink_le(sink, 4, size);
    mf_sink_le(sink, 4, start);
    mf_sink_le(sink, 2, 0);
}

static bool is_deflated(const mf_zip_member *member)
{
    return !member->is_stored && mf_source_size(member->content) >= SMALLEST_DEFLATED;
}

static void pack_group(mf_job *job, void *shared, size_t index)
{
    const packer *self = shared;
    /* The deflater is large, and must not stay as long as the packed bytes do. */
    mf_job tools;
    mf_job_branch(&tools, job);
    mf_deflater *deflater = mf_deflater_new(&tools);
    for (size_t i = self->groups.items[index]; deflater && i < self->groups.items[index + 1]; i++) {
        packed_member *each = &self->packed_members[i];
        mf_spool spool;
        mf_summer summer = mf_summing(job, mf_spool_open(&spool, job), mf_crc32, 0);
        if (is_deflated(each->member))
            summer.sum = mf_encode_deflate(deflater, each->member->content, &spool.sink);
        else
            mf_sink_copy(&summer.sink, each->member->content);
        each->packed = mf_spool_close(&spool);
        each->crc = summer.sum;
    }
    mf_job_report(job, &tools);
    mf_job_free(&tools);
}

static void form_groups(packer *self)
{
    for (size_t next = 0; MF_PUSH(self->job, &self->groups, next) && next < self->count;) {
        const size_t end = (size_t)mf_min(next + GROUP_MEMBERS, self->count);
        for (uint64_t bytes = 0; next < end && bytes < GROUP_BYTES;)
            bytes += mf_source_size(self->packed_members[next++].member->content);
    }
}

/* libzip asks for the members in order, but does not promise to. */
static bool make_ready(const packed_member *wanted)
{
    packer *self = wanted->packer;
    const size_t index = (size_t)(wanted - self->packed_members);
    if (!self->groups_taken || index < self->groups.items[self->groups_taken - 1]) {
        mf_pipeline_end(self->pipeline);
        self->pipeline = mf_pipeline_start(self->job, self->groups.count - 1, pack_group, self);
        self->groups_taken = 0;
    }
    for (; index >= self->groups.items[self->groups_taken]; self->groups_taken++)
        if (!self->pipeline || !mf_pipeline_next(self->pipeline))
            return false;
    return true;
}

/* Both kinds of header have these words. */
static void mend(uint8_t words[MENDED_SIZE], const mf_zip_member *member, uint64_t local_at)
{
    const bool is_wide = mf_source_size(member->content) >= UINT32_MAX || local_at >= UINT32_MAX;
    mf_put_le(words, 2, is_wide ? ZIP64_VERSION : USUAL_VERSION);
    mf_put_le(words + 2, 2, member->flags);
    mf_put_le(words + 4, 2, is_deflated(member) ? MF_ZIP_DEFLATED : MF_ZIP_STORED);
    mf_put_le(words + 6, 4, member->dos_time);
}

static zip_int64_t refuse(packer *self, int code)
{
    zip_error_set(&self->error, code, 0);
    return -1;
}

/* On a 32-bit machine libzip may have been built with a narrower time_t than ours. Its structure is
 * then smaller, and the fields after the time lie earlier. */
static void describe(const packed_member *self, void *status, zip_uint64_t size)
{
    const zip_stat_t ours = {.valid = ZIP_STAT_SIZE | ZIP_STAT_COMP_SIZE | ZIP_STAT_COMP_METHOD |
                                      ZIP_STAT_CRC | ZIP_STAT_MTIME,
                             .size = mf_source_size(self->member->content),
                             .comp_size = mf_source_size(self->packed),
                             .crc = self->crc,
                             .comp_method =
                                 is_deflated(self->member) ? ZIP_CM_DEFLATE : ZIP_CM_STORE};
    const size_t time_size = size < sizeof ours ? sizeof(int32_t) : sizeof ours.mtime;
    const size_t head_size = offsetof(zip_stat_t, mtime) + time_size;
    const size_t tail_at = offsetof(zip_stat_t, crc);
    const size_t tail_size = offsetof(zip_stat_t, flags) + sizeof ours.flags - tail_at;
    memcpy(status, &ours, head_size);
    memcpy((uint8_t *)status + head_size, (const uint8_t *)&ours + tail_at, tail_size);
}

static zip_int64_t serve_parcel(void *user, void *data, zip_uint64_t size, zip_source_cmd_t command)
{
    packed_member *self = user;
    packer *all = self->packer;
    if (command == ZIP_SOURCE_STAT) {
        if (!make_ready(self))
            return refuse(all, ZIP_ER_READ);
        describe(self, data, size);
    } else if (command == ZIP_SOURCE_OPEN) {
        all->read_at = 0;
        return make_ready(self) ? 0 : refuse(all, ZIP_ER_READ);
    } else if (command == ZIP_SOURCE_READ) {
        const size_t got = mf_source_peek(all->job, self->packed, all->read_at, data, (size_t)size);
        all->read_at += got;
        return mf_stopped(all->job) ? refuse(all, ZIP_ER_READ) : (zip_int64_t)got;
    } else if (command == ZIP_SOURCE_ERROR) {
        return zip_error_to_data(&all->error, data, size);
    } else if (command == ZIP_SOURCE_SUPPORTS) {
        return ZIP_SOURCE_SUPPORTS_READABLE;
    }
    return 0;
}

static zip_int64_t seek(packer *self, zip_int64_t position)
{
    if (position < 0)
        return -1;
    self->position = (uint64_t)position;
    return 0;
}

static zip_int64_t serve_output(void *user, void *data, zip_uint64_t size, zip_source_cmd_t command)
{
    packer *self = user;
    mf_sink *sink = self->sink;
    if (command == ZIP_SOURCE_WRITE) {
        const size_t again = (size_t)mf_min(size, sink->size - self->position);
        if (again)
            mf_sink_rewrite(sink, self->position, data, again);
        mf_sink_write(sink, (const uint8_t *)data + again, (size_t)size - again);
        self->position += size;
        return sink->closed ? refuse(self, ZIP_ER_WRITE) : (zip_int64_t)size;
    }
    if (command == ZIP_SOURCE_SEEK_WRITE)
        return seek(self, zip_source_seek_compute_offset(self->position, sink->size, data, size,
                                                         &self->error));
    if (command == ZIP_SOURCE_STAT) {
        zip_stat_init(data);
        ((zip_stat_t *)data)->size = 0;
        ((zip_stat_t *)data)->valid = ZIP_STAT_SIZE;
    }
    return command == ZIP_SOURCE_TELL_WRITE ? (zip_int64_t)self->position
           : command == ZIP_SOURCE_ERROR    ? zip_error_to_data(&self->error, data, size)
           : command == ZIP_SOURCE_SUPPORTS ? ZIP_SOURCE_SUPPORTS_WRITABLE
                                            : 0;
}

static bool set_fields(zip_t *archive, zip_uint64_t index, mf_bytes fields)
{
    mf_cursor in = mf_cursor_over(fields);
    mf_bytes body = {0};
    bool is_malformed = false;
    for (uint32_t id = 0; mf_zip_next_field(&in, &id, &body, &is_malformed);)
        if (zip_file_extra_field_set(archive, index, (zip_uint16_t)id, ZIP_EXTRA_FIELD_NEW,
                                     body.data, (zip_uint16_t)body.size,
                                     ZIP_FL_LOCAL | ZIP_FL_CENTRAL) != 0)
            return false;
    return true;
}

static bool add_parcel(zip_t *archive, packed_member *self, zip_uint64_t index)
{
    const mf_zip_member *member = self->member;
    zip_source_t *source = zip_source_function(archive, serve_parcel, self);
    if (!source ||
        zip_file_add(archive, (const char *)member->name.data, source, ZIP_FL_ENC_GUESS) < 0) {
        zip_source_free(source);
        return false;
    }
    return zip_file_set_external_attributes(archive, index, 0, member->host, member->attributes) ==
               0 &&
           (is_deflated(member) ||
            zip_set_file_compression(archive, index, ZIP_CM_STORE, 0) == 0) &&
           set_fields(archive, index, member->extra) &&
           (!member->comment.size ||
            zip_file_set_comment(archive, index, (const char *)member->comment.data,
                                 (zip_uint16_t)member->comment.size, ZIP_FL_ENC_GUESS) == 0);
}

static bool write_archive(packer *self, mf_bytes comment)
{
    const size_t errors = self->job->errors;
    zip_source_t *output = zip_source_function_create(serve_output, self, NULL);
    zip_t *archive = output ? zip_open_from_source(output, ZIP_CREATE | ZIP_TRUNCATE, NULL) : NULL;
    if (!archive) {
        zip_source_free(output);
        return mf_fail_memory(self->job);
    }
    bool is_written = !comment.size || zip_set_archive_comment(archive, (const char *)comment.data,
                                                               (zip_uint16_t)comment.size) == 0;
    for (size_t i = 0; i < self->count && is_written; i++)
        is_written = add_parcel(archive, &self->packed_members[i], i);
    if (is_written && zip_close(archive) == 0)
        return true;
    if (self->job->errors == errors)
        mf_fail(self->job, MF_IO_ERROR, "libzip cannot write the archive: %s",
                zip_strerror(archive));
    zip_discard(archive);
    return false;
}

/* Whether libzip ever returns to a local header depends on its version, so the finished directory
 * says where they are. */
static void mend_headers(packer *self)
{
    mf_job scratch;
    mf_job_branch(&scratch, self->job);
    mf_zip_directory directory;
    mf_zip_found found;
    mf_zip_find_directory(&scratch, self->sink->type->contents(self->sink), &directory);
    uint8_t *central = mf_zip_load_headers(&scratch, &directory);
    for (size_t i = 0; i < self->count && central && mf_zip_next(&scratch, &directory, &found);
         i++) {
        const mf_zip_member *member = self->packed_members[i].member;
        uint8_t *header = central + (found.central_at - directory.start);
        mend(header + MF_ZIP_CENTRAL_NEEDED_AT, member, found.local_at);
        mf_sink_rewrite(self->sink, found.local_at + MF_ZIP_LOCAL_NEEDED_AT,
                        header + MF_ZIP_CENTRAL_NEEDED_AT, MENDED_SIZE);
        mf_put_le(header + MF_ZIP_CENTRAL_MADE_BY_AT, 2,
                  (uint32_t)member->host << 8 | header[MF_ZIP_CENTRAL_NEEDED_AT]);
    }
    if (central)
        mf_sink_rewrite(self->sink, directory.start, central,
                        (size_t)(directory.end - directory.start));
    mf_job_report(self->job, &scratch);
    mf_job_free(&scratch);
}

void mf_zip_pack(mf_job *job, const mf_zip_members *members, mf_bytes comment, mf_sink *sink)
{
    /* libzip writes nothing for no members. */
    if (members->count == 0) {
        mf_zip_write_end(sink, 0, 0, 0);
        return;
    }
    packer self = {.job = job, .sink = sink, .count = members->count};
    self.packed_members = mf_alloc(job, members->count * sizeof *self.packed_members);
    if (!self.packed_members)
        return;
    for (size_t i = 0; i < members->count; i++)
        self.packed_members[i] = (packed_member){.packer = &self, .member = &members->items[i]};
    form_groups(&self);
    const bool is_written = !mf_stopped(job) && write_archive(&self, comment);
    mf_pipeline_end(self.pipeline);
    if (is_written)
        mend_headers(&self);
}
