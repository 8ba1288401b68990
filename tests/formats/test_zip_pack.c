/* A ZIP's bytes must not depend on how libzip moves about in its output. From 1.11.3 it returns
 * only to a header that has changed, so here its calls are passed through a stand-in that never
 * seeks. */
#define _GNU_SOURCE /* NOLINT: for RTLD_NEXT */

#include <criterion/criterion.h>
#include <dlfcn.h>
#include <zip.h>

#include "core/io/file.h"
#include "formats/zip/zip.h"
#include "tests/support/fixture.h"

static struct {
    bool is_wanted;
    zip_source_callback serve;
    uint8_t bytes[4096];
    uint64_t at, size, commits;
} held;

static zip_int64_t hold_output(void *user, void *data, zip_uint64_t size, zip_source_cmd_t command)
{
    if (command == ZIP_SOURCE_WRITE) {
        cr_assert_leq(held.at + size, sizeof held.bytes);
        memcpy(held.bytes + held.at, data, size);
        held.at += size;
        held.size = held.at > held.size ? held.at : held.size;
        return (zip_int64_t)size;
    }
    if (command == ZIP_SOURCE_SEEK_WRITE) {
        held.at = (uint64_t)zip_source_seek_compute_offset(held.at, held.size, data, size, NULL);
        return 0;
    }
    if (command == ZIP_SOURCE_COMMIT_WRITE) {
        held.commits++;
        held.serve(user, held.bytes, held.size, ZIP_SOURCE_WRITE);
    }
    return command == ZIP_SOURCE_TELL_WRITE ? (zip_int64_t)held.at
                                            : held.serve(user, data, size, command);
}

/* This takes the place of libzip's own in the whole test program. */
zip_source_t *zip_source_function_create(zip_source_callback serve, void *user, zip_error_t *error)
{
    zip_source_t *(*create)(zip_source_callback, void *, zip_error_t *) = NULL;
    *(void **)&create = dlsym(RTLD_NEXT, "zip_source_function_create");
    if (!held.is_wanted || held.serve)
        return create(serve, user, error);
    held.serve = serve;
    return create(hold_output, user, error);
}

static mf_bytes packed(const mf_zip_members *members)
{
    mf_file_sink file;
    mf_sink *out = mf_file_sink_open(&file, &job, mf_temporary_file(&job), "archive", true);
    mf_zip_pack(&job, members, (mf_bytes){0}, out);
    mf_source *archive = out->type->contents(out);
    cr_assert_eq(job.status, MF_OK);
    return mf_source_load(&job, archive, 0, archive->size);
}

Test(zip_pack, headers_are_right_with_no_seek, .init = start_job, .fini = finish_job)
{
    enum {
        TIME_AT = 10
    };
    static const uint8_t zeros[200] = {0};
    /* The first name is RISC OS Latin-1, which libzip would flag as UTF-8. */
    mf_zip_member each[] = {{.name = mf_bytes_of("\xC3\xA9"),
                             .content = mf_source_of_bytes(&job, mf_bytes_of("abc")),
                             .dos_time = 0x0F7E53CF},
                            {.name = mf_bytes_of("deflated"),
                             .content = mf_source_of_bytes(&job, (mf_bytes){zeros, sizeof zeros}),
                             .dos_time = 0x1E7A0BC0},
                            {.name = mf_bytes_of("folder/"), .dos_time = 0x00210000}};
    const mf_zip_members members = {each, MF_COUNT(each), MF_COUNT(each)};
    const mf_bytes usual = packed(&members);
    held.is_wanted = true;
    const mf_bytes straight = packed(&members);

    cr_assert_eq(held.commits, 1);
    cr_assert_eq(mf_le(straight.data + MF_ZIP_LOCAL_FLAGS_AT, 2), 0);
    cr_assert_eq(mf_le(straight.data + TIME_AT, 4), each[0].dos_time);
    cr_assert(mf_bytes_equal(usual, straight));
}
