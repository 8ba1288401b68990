/* Fails each allocation of the functions that work in memory, one run for each. */
#include <cJSON.h>
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/embedding.h"
#include "tests/support/faults.h"

TestSuite(memory_faults, .init = start_embedding, .fini = finish_embedding);

static mf_status graver(mf_status a, mf_status b)
{
    return a > b ? a : b;
}

static mf_result *open_output(const mf_result *written)
{
    const mf_memory_file *file = mf_result_output(written, 0);
    const mf_memory_file *sidecar = mf_result_output(written, 1);
    return file ? mf_open_with_sidecar(embedder, file->name, file->bytes, file->size,
                                       sidecar ? sidecar->bytes : NULL, sidecar ? sidecar->size : 0)
                : NULL;
}

/* Builds a container, packs it, opens it in there, and writes its entries as `last`. Nothing is
 * checked on the way, as the header allows. */
static mf_status journey(const char *first, const char *last, received *out)
{
    /* Each allocation of this size is one of its own. */
    static char comment[70 * 1024];
    memset(comment, 'c', sizeof comment - 1);
    mf_result *built = mf_build(embedder);
    mf_build_directory(built, "D");
    mf_record *file = mf_build_file(built, "D/A", "one\rtwo", 7);
    mf_build_fork(built, file, MF_RESOURCE, "rsrc", 4);
    mf_build_set(built, file, "comment", comment);
    mf_build_set(built, file, "comment", "short");
    mf_build_set(built, NULL, "volume.name", "V");
    mf_result *inner = mf_write(embedder, built, first, NULL, NULL);
    mf_result *again = open_output(inner);

    const mf_memory_file *image = mf_result_output(inner, 0);
    mf_result *packing = mf_build(embedder);
    if (image)
        mf_build_file(packing, image->name, image->bytes, image->size);
    mf_result *packed = mf_write(embedder, packing, "a.shk", NULL, NULL);
    mf_result *archive = open_output(packed);
    const mf_format *format = mf_result_container(archive, mf_result_entry(archive, 0));
    mf_result *nested = mf_open_entry(embedder, mf_result_entry(archive, 0));

    mf_result *both = mf_build(embedder);
    mf_build_all(both, nested);
    mf_build_set(both, mf_build_entry(both, again, 1), "name", "B");
    mf_result *written = mf_write(embedder, both, last, receive, out);
    mf_status status = mf_result_text(again, mf_result_entry(again, 1), 100, receive, out);

    mf_result *all[] = {written, both, nested, archive, packed, packing, again, inner, built};
    for (size_t i = 0; i < sizeof all / sizeof(mf_result *); i++) {
        status = graver(status, mf_result_status(all[i]));
        mf_result_free(all[i]);
    }
    return format || status != MF_OK ? status : MF_UNRECOGNISED;
}

static void fail_every_allocation(const char *first, const char *last)
{
    static received expected;
    static received got;
    cJSON_InitHooks(&(cJSON_Hooks){malloc, free});
    cr_assert_eq(journey(first, last, &expected), MF_OK);
    size_t nth = 0;
    for (bool was_injected = true; was_injected;) {
        got.size = 0;
        faults_arm(FAULT_ALLOCATE, ++nth, false);
        const mf_status status = journey(first, last, &got);
        was_injected = faults_disarm() > 0;
        const bool is_same =
            got.size == expected.size && !memcmp(got.bytes, expected.bytes, got.size);
        if (status == MF_OK ? !is_same : status != MF_NO_MEMORY)
            cr_expect_fail("allocation %zu gave status %d", nth, status);
    }
    cr_expect_gt(nth, 20);
}

Test(memory_faults, a_disk_to_zip)
{
    fail_every_allocation("a.ssd", "b.zip");
}

Test(memory_faults, an_archive_to_a_wrapped_one)
{
    fail_every_allocation("a.bny", "b.sit.hqx");
}
