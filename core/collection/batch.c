#include "core/collection/batch.h"

#include "core/collection/real_names.h"
#include "core/io/portable.h"

static uint64_t mix_status(uint64_t fingerprint, const mf_member *member)
{
    const struct stat *status = &member->status;
    const struct timespec times[] = {mf_stat_modified(status), mf_stat_changed(status)};
    uint8_t numbers[6 * 8];
    mf_put_le(numbers, 8, status->st_mode & S_IFMT);
    mf_put_le(numbers + 8, 8, (uint64_t)status->st_size);
    for (size_t i = 0; i < MF_COUNT(times); i++) {
        mf_put_le(numbers + 16 * (i + 1), 8, (uint64_t)times[i].tv_sec);
        mf_put_le(numbers + 16 * (i + 1) + 8, 8, (uint64_t)times[i].tv_nsec);
    }
    /* A folder's own times say only that its contents changed, unless it has attributes. */
    const bool is_plain_folder = S_ISDIR(status->st_mode) && !member->has_attributes;
    return mf_mark_of_bytes((mf_bytes){numbers, is_plain_folder ? 8 : sizeof numbers}, fingerprint);
}

void mf_batch_start(mf_batch *batch, const mf_job *parent, const char *root, mf_family family,
                    uint64_t options)
{
    const mf_place *place = family.place;
    mf_job *job = &batch->job;
    *batch = (mf_batch){.family = family, .root = root};
    mf_job_branch(job, parent);
    job->meter = NULL;
    mf_buffer_open(&batch->claims, job);
    batch->fingerprint = mf_mark_of_bytes(mf_bytes_of(place->output), options);
    batch->fingerprint += 2 * place->companion_folders.count + (place->disk != NULL);
    batch->members = mf_alloc(job, (family.count + 1) * sizeof *batch->members);
    for (size_t i = 0; batch->members && i < family.count; i++) {
        mf_member *member = &batch->members[i];
        const mf_listed *listed = member->listed = &family.members[i];
        member->location =
            listed->borrowed ? listed->borrowed : mf_join(job, place->listing.folder, listed->name);
        member->source = mf_legible(job, mf_path_below(root, member->location));
        if (lstat(member->location, &member->status) != 0)
            member->status = (struct stat){.st_mode = S_IFREG};
        member->has_attributes =
            S_ISDIR(member->status.st_mode) && mf_has_attributes(member->location);
        const char *const names[] = {member->source, mf_home_of(place, listed->name)};
        for (size_t n = 0; n < MF_COUNT(names); n++)
            batch->fingerprint = mf_mark_of_bytes(mf_bytes_of(names[n]), batch->fingerprint);
        const char *real_name = mf_real_name_of(place, listed->name);
        if (real_name)
            batch->fingerprint = mf_mark_of_bytes(mf_bytes_of(real_name), batch->fingerprint);
        /* Whether such a name has a type suffix may depend on its neighbours. */
        if (strpbrk(listed->name, ",#"))
            batch->fingerprint += place->listing.sure_suffixes;
        batch->fingerprint = mix_status(batch->fingerprint, member);
    }
}

void mf_batch_end(mf_batch *batch)
{
    for (size_t i = 0; i < batch->items.count; i++)
        mf_job_free(&batch->items.items[i]->job);
    mf_buffer_free(&batch->claims);
    mf_job_free(&batch->job);
}
