#include "formats/mac/archived.h"

#include <inttypes.h>
#include <stdatomic.h>

mf_record *mf_archived_record(mf_job *job, const mf_archived *item)
{
    mf_records unlisted = {0};
    mf_record *record =
        item->name.data ? mf_record_new(job) : mf_records_add_nameless(job, &unlisted);
    if (!record)
        return NULL;
    record->is_directory = item->is_directory;
    if (item->name.data)
        mf_set_name(job, record, &mf_mac_names, NULL, item->name);
    if (!mf_place_in(job, record, item->folder))
        return NULL;
    mf_finder_read_required(record, item->finder_info);
    mf_set_time(job, record, MF_CREATED, mf_time_from_mac(item->created));
    mf_set_time(job, record, MF_MODIFIED, mf_time_from_mac(item->modified));
    return record;
}

typedef struct joint_check {
    mf_coding coding;
    mf_topic topic;
    uint64_t offset;
    atomic_bool has_passed;
} joint_check;

/* One of two forks under one checksum. Until that has passed, reading the whole of either reads the
 * other too. Each has its own source of the other, since they may be read on different threads. */
typedef struct joint_fork {
    mf_source source;
    mf_source *own, *other;
    bool is_first;
    joint_check *check;
} joint_fork;

static void pour_joint(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const joint_fork *self = (joint_fork *)source;
    joint_check *check = self->check;
    if (size < source->size || atomic_load(&check->has_passed)) {
        mf_source_pour(self->own, offset, size, sink);
        return;
    }
    mf_job *job = sink->job;
    const size_t errors = job->errors;
    mf_checksum_fn *update = check->coding.checksum;
    mf_summer summer = mf_summing(job, sink, update, check->coding.checksum_start);
    if (!self->is_first)
        summer.sum = mf_source_checksum(job, self->other, update, summer.sum);
    mf_source_pour(self->own, 0, size, &summer.sink);
    if (sink->closed || job->errors > errors)
        return;
    if (self->is_first)
        summer.sum = mf_source_checksum(job, self->other, update, summer.sum);
    if (job->errors > errors)
        return;
    if (summer.sum == check->coding.checksum_stated)
        atomic_store(&check->has_passed, true);
    else
        MF_ABOUT (job, check->topic)
            mf_fail(job, MF_DAMAGED,
                    "the data at offset %" PRIu64
                    " is damaged: the checksum of both forks is %04" PRIX32 ", not %04" PRIX32,
                    check->offset, summer.sum, check->coding.checksum_stated);
}

static mf_source *fork_at(mf_job *job, mf_source *source, uint64_t offset,
                          const mf_packed_fork *forks, size_t place, const mf_coding *check)
{
    mf_coding coding = forks[place].coding;
    if (check) {
        coding.checksum = check->checksum;
        coding.checksum_start = check->checksum_start;
        coding.checksum_stated = check->checksum_stated;
    }
    return mf_source_decoded(job, source, offset + (place ? forks[0].packed_size : 0),
                             forks[place].packed_size, forks[place].size, &coding);
}

static void set_joint_forks(mf_job *job, mf_record *record, mf_source *source, uint64_t offset,
                            const mf_packed_fork *forks, const mf_coding *joint)
{
    joint_check *check = mf_alloc(job, sizeof *check);
    joint_fork *both = mf_alloc(job, MF_FORK_COUNT * sizeof *both);
    if (!check || !both)
        return;
    *check = (joint_check){.coding = *joint, .topic = job->topic, .offset = offset};
    for (size_t i = 0; i < MF_FORK_COUNT; i++) {
        both[i] = (joint_fork){{.pour = pour_joint, .size = forks[i].size, .is_stream = true},
                               fork_at(job, source, offset, forks, i, NULL),
                               fork_at(job, source, offset, forks, 1 - i, NULL),
                               i == 0,
                               check};
        record->forks[forks[i].fork] = &both[i].source;
    }
}

void mf_set_packed_forks(mf_job *job, mf_record *record, mf_source *source, uint64_t offset,
                         const mf_packed_fork forks[MF_FORK_COUNT], const mf_coding *joint)
{
    mf_source_has(job, source, offset, (uint64_t)forks[0].packed_size + forks[1].packed_size,
                  "its data");
    record->forks[MF_DATA] = mf_source_empty(job);
    if (joint && forks[0].size && forks[1].size) {
        set_joint_forks(job, record, source, offset, forks, joint);
        return;
    }
    for (size_t i = 0; i < MF_FORK_COUNT; i++)
        if (forks[i].size)
            record->forks[forks[i].fork] = fork_at(job, source, offset, forks, i, joint);
}
