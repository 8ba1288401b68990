#include "formats/apple2/volumes.h"

#include <inttypes.h>

enum {
    MOST_REPEATS = 1 << 18
};

bool mf_claim(mf_claims *claims, uint16_t unit, uint32_t weight)
{
    if (mf_units_add(&claims->units, unit))
        return true;
    claims->repeats += weight;
    return claims->repeats <= MOST_REPEATS;
}

void mf_warn_of_sharing(mf_job *job, const mf_claims *claims, uint64_t before)
{
    if (claims->repeats != before)
        mf_warn(job, "shared-sectors",
                "some of its sectors have another use too, so it may have been overwritten");
}

const char *mf_read_structure(mf_job *job, mf_disk *disk, uint64_t offset, uint8_t *bytes,
                              size_t size, const char *what)
{
    if (offset + size > disk->sectors->size)
        return mf_print(job, "cut short: %s at offset %" PRIu64 " lies past the end of the image",
                        what, offset);
    mf_job quiet;
    mf_job_branch(&quiet, job);
    const char *fault = NULL;
    if (!mf_source_read(&quiet, disk->sectors, offset, bytes, size) || quiet.errors)
        fault = mf_print(job, "%s at offset %" PRIu64 " is lost: %s", what, offset,
                         quiet.notes.count ? quiet.notes.items[0].message : "it cannot be read");
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    mf_disk_own(job, disk, offset, size);
    return fault;
}

void mf_fail_entry(mf_job *job, mf_record *record, const char *cause)
{
    MF_ABOUT_ENTRY (job, record)
        mf_fail(job, MF_DAMAGED, "%s", cause);
    if (!record)
        return;
    mf_set_text(record, MF_DAMAGE, cause);
    if (!record->is_directory && !record->forks[MF_DATA])
        record->forks[MF_DATA] = mf_source_empty(job);
}

void mf_keep_boot_code(mf_job *job, mf_disk *disk, mf_volume *volume, size_t size)
{
    uint8_t code[MF_APPLE_BOOT_SIZE] = {0};
    const char *fault = mf_read_structure(job, disk, 0, code, size, "the boot code");
    if (fault)
        mf_warn(job, "boot-code", "%s", fault);
    if (!mf_all_zero(code, sizeof code))
        mf_extra_put(job, &volume->facts, MF_APPLE_BOOT_KEY, (mf_bytes){code, sizeof code});
}

void mf_note_data_disk(mf_job *job, const char *lack)
{
    mf_inform(job, "data-disk",
              "this is a data disk, since it has no %s; to make one that boots, give a disk that "
              "does as the first INPUT",
              lack);
}

typedef struct run_finder {
    mf_sink sink;
    mf_job *owner;
    mf_extents runs;
    uint32_t unit;
    uint64_t also;
    uint64_t end; /* of the last run */
} run_finder;

static bool find_runs(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    run_finder *self = (run_finder *)sink;
    for (size_t at = 0, part = 0; at < size; at += part) {
        const uint64_t offset = sink->size + at;
        const uint64_t start = offset - offset % self->unit;
        part = (size_t)mf_min(size - at, start + self->unit - offset);
        if (start >= self->end &&
            (self->also - start < self->unit || !mf_all_zero(bytes + at, part))) {
            mf_extents_add(self->owner, &self->runs, start, self->unit);
            self->end = start + self->unit;
        }
    }
    return true;
}

mf_extents mf_stored_runs(mf_job *job, mf_source *content, uint32_t unit, uint64_t also)
{
    static const mf_sink_type type = {.write = find_runs};
    const uint64_t size = mf_source_size(content);
    mf_job quiet;
    mf_job_branch(&quiet, job);
    run_finder self = {{.type = &type, .job = &quiet}, .owner = job, .unit = unit, .also = also};
    mf_source_pour(content, 0, size, &self.sink);
    if (quiet.errors) {
        self.runs.count = 0;
        mf_extents_add(job, &self.runs, 0, mf_round_up(size, unit));
    }
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return self.runs;
}
