/* Methods beyond deflate, such as bzip2, through libzip. It unpacks only what is in an archive, and
 * may refuse the real one, so it is given an archive of just the one member. */
#include <zip.h>

#include "core/io/joiner.h"
#include "formats/zip/zip.h"

typedef struct feed {
    mf_job *job;
    mf_source *archive;
    uint64_t at;
    zip_error_t error;
} feed;

bool mf_zip_has_method(uint32_t method)
{
    return zip_compression_method_supported((zip_int32_t)method, 0) != 0;
}

static void write_common(mf_sink *out, const mf_decoding *decoding)
{
    enum {
        VERSION = 20,
        NAME_SIZE = 1
    };
    mf_sink_le(out, 2, VERSION);
    mf_sink_le(out, 2, 0);
    mf_sink_le(out, 2, decoding->parameter);
    mf_sink_fill(out, 0, 8); /* the time, and a CRC that is checked outside */
    mf_sink_le(out, 4, decoding->packed->size);
    mf_sink_le(out, 4, decoding->size);
    mf_sink_le(out, 2, NAME_SIZE);
    mf_sink_le(out, 2, 0);
}

static mf_source *archive_around(mf_job *job, const mf_decoding *decoding)
{
    enum {
        REST_OF_CENTRAL = 14
    };
    mf_joiner joiner;
    mf_sink *out = mf_joiner_open(&joiner, job);
    mf_sink_le(out, 4, MF_ZIP_LOCAL_MAGIC);
    write_common(out, decoding);
    mf_sink_byte(out, 'x');
    mf_sink_copy(out, decoding->packed);
    const uint64_t start = out->size;
    mf_sink_le(out, 4, MF_ZIP_CENTRAL_MAGIC);
    mf_sink_le(out, 2, 0);
    write_common(out, decoding);
    mf_sink_fill(out, 0, REST_OF_CENTRAL);
    mf_sink_byte(out, 'x');
    mf_zip_write_end(out, 1, out->size - start, start);
    return mf_joiner_close(&joiner);
}

static zip_int64_t serve(void *user, void *data, zip_uint64_t size, zip_source_cmd_t command)
{
    feed *self = user;
    zip_int64_t result = 0;
    if (command == ZIP_SOURCE_READ) {
        result =
            (zip_int64_t)mf_source_peek(self->job, self->archive, self->at, data, (size_t)size);
        self->at += (uint64_t)result;
    } else if (command == ZIP_SOURCE_SEEK) {
        result =
            zip_source_seek_compute_offset(self->at, self->archive->size, data, size, &self->error);
        self->at = result < 0 ? self->at : (uint64_t)result;
        result = result < 0 ? -1 : 0;
    } else if (command == ZIP_SOURCE_STAT) {
        zip_stat_t *status = data;
        zip_stat_init(status);
        status->size = self->archive->size;
        status->valid = ZIP_STAT_SIZE;
    } else if (command == ZIP_SOURCE_TELL) {
        result = (zip_int64_t)self->at;
    } else if (command == ZIP_SOURCE_ERROR) {
        result = zip_error_to_data(&self->error, data, size);
    } else if (command == ZIP_SOURCE_SUPPORTS) {
        result = ZIP_SOURCE_SUPPORTS_SEEKABLE;
    }
    return result;
}

const char *mf_zip_decode_other(const mf_decoding *decoding, mf_sink *out)
{
    feed input = {.job = out->job, .archive = archive_around(out->job, decoding)};
    zip_source_t *source = input.archive ? zip_source_function_create(serve, &input, NULL) : NULL;
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    zip_file_t *file = archive ? zip_fopen_index(archive, 0, 0) : NULL;
    uint8_t block[16 * 1024];
    zip_int64_t got = file ? 1 : -1;
    while (got > 0 && !out->closed && out->size < decoding->size) {
        got = zip_fread(file, block, mf_min(sizeof block, decoding->size - out->size));
        mf_sink_write(out, block, got > 0 ? (size_t)got : 0);
    }
    if (file)
        zip_fclose(file);
    if (archive)
        zip_discard(archive);
    else
        zip_source_free(source);
    return got < 0 ? "libzip cannot unpack it" : NULL;
}
