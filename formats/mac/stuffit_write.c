/* Writes the archives of StuffIt 1.5.1, which every later StuffIt opens. */
#include "core/base/map.h"
#include "core/io/joiner.h"
#include "core/io/spool.h"
#include "formats/codecs/checksum.h"
#include "formats/codecs/stuffit.h"
#include "formats/mac/stuffit.h"

enum {
    VERSION = 1,
    MOST_AT_TOP = UINT16_MAX
};

/* A folder's contents must lie between its two headers, in whatever order the records came. */
typedef struct node {
    const mf_record *record;
    struct node *first, *last, *next;
    uint32_t count;
} node;

typedef struct writer {
    mf_job *job;
    mf_sink *sink;
    bool is_trial; /* it leaves the forks unread, and does not go back over the headers */
    MF_LIST(uint32_t) serials;
} writer;

static node *tree_of(mf_job *job, const mf_records *records)
{
    node *top = mf_alloc(job, (records->count + 1) * sizeof *top);
    mf_map folders = {0};
    for (size_t i = 0; top && i < records->count; i++) {
        const mf_record *record = records->items[i];
        node *added = &top[i + 1];
        node *parent = mf_map_get(&folders, mf_path_key(job, mf_path_parent(record->path)));
        parent = parent ? parent : top;
        added->record = record;
        *(parent->last ? &parent->last->next : &parent->first) = added;
        parent->last = added;
        parent->count++;
        if (record->is_directory)
            mf_map_put(job, &folders, mf_path_key(job, record->path), added);
    }
    return top;
}

static void lay_out_entry(mf_job *job, const mf_record *record, const mf_sit_fork *forks,
                          uint8_t *header)
{
    const mf_bytes name = mf_name_bytes(job, &mf_mac_names, record, mf_mac_names.longest);
    memset(header, 0, MF_SIT_ENTRY_SIZE);
    header[MF_SIT_NAME_LENGTH_AT] = (uint8_t)name.size;
    if (name.size)
        memcpy(header + MF_SIT_NAME_AT, name.data, name.size);
    if (!record->is_directory) {
        uint8_t *info = header + MF_SIT_FINDER_AT;
        mf_put_be(info, 4, mf_number_or(record, MF_MAC_TYPE, MF_UNKNOWN_CODE));
        mf_put_be(info + 4, 4, mf_number_or(record, MF_MAC_CREATOR, MF_UNKNOWN_CODE));
        mf_put_be(info + 8, 2, mf_number(record, MF_MAC_FLAGS));
    }
    mf_put_be(header + MF_SIT_CREATED_AT, 4,
              mf_time_to_mac(mf_local_time(job, record, MF_CREATED)));
    mf_put_be(header + MF_SIT_MODIFIED_AT, 4,
              mf_time_to_mac(mf_local_time(job, record, MF_MODIFIED)));
    for (size_t i = 0; i < MF_FORK_COUNT; i++) {
        header[MF_SIT_METHODS_AT + i] = (uint8_t)forks[i].method;
        mf_put_be(header + MF_SIT_SIZES_AT + 4 * i, 4, forks[i].size);
        mf_put_be(header + MF_SIT_PACKED_SIZES_AT + 4 * i, 4, forks[i].packed_size);
        mf_put_be(header + MF_SIT_FORK_CRCS_AT + 2 * i, 2, forks[i].crc);
    }
    mf_put_be(header + MF_SIT_CRC_AT, 2, mf_crc16_arc(0, header, MF_SIT_CRC_AT));
}

/* Adds a header if `at` is the end of the output, and otherwise corrects the one that is there. */
static void put_entry(writer *self, uint64_t at, const mf_record *record, const mf_sit_fork *forks)
{
    uint8_t header[MF_SIT_ENTRY_SIZE];
    const bool is_new = at == self->sink->size;
    if (!is_new && self->is_trial)
        return;
    lay_out_entry(self->job, record, forks, header);
    if (is_new)
        mf_sink_write(self->sink, header, sizeof header);
    else
        mf_sink_rewrite(self->sink, at, header, sizeof header);
}

/* False, with nothing written, if packing gains nothing. */
static bool write_packed(writer *self, mf_source *content, mf_sit_fork *fork)
{
    /* Each packed fork is let go before the next is packed. */
    mf_job packer;
    mf_job_branch(&packer, self->job);
    mf_spool spool;
    fork->crc = mf_encode_stuffit_lzw(content, mf_spool_open(&spool, &packer));
    mf_source *packed = mf_spool_close(&spool);
    const bool is_worthwhile = packed && (packed->size < content->size || content->is_broken);
    if (is_worthwhile) {
        fork->method = MF_SIT_LZW;
        fork->packed_size = (uint32_t)packed->size;
        mf_sink_copy(self->sink, packed);
    }
    mf_job_report(self->job, &packer);
    mf_job_free(&packer);
    return is_worthwhile;
}

static void write_fork(writer *self, mf_source *content, mf_sit_fork *fork)
{
    if (self->is_trial || fork->size == 0) {
        mf_sink_copy(self->sink, content);
    } else if (mf_is_variant(self->job, "stored") || !write_packed(self, content, fork)) {
        mf_summer summer = mf_summing(self->job, self->sink, mf_crc16_arc, 0);
        mf_sink_copy(&summer.sink, content);
        fork->crc = summer.sum;
    }
}

/* These return the unpacked size of what they wrote. */
static uint64_t write_contents(writer *self, const node *folder);

static uint64_t write_file(writer *self, const mf_record *record)
{
    const uint64_t start = self->sink->size;
    mf_sit_fork forks[MF_FORK_COUNT];
    for (size_t i = 0; i < MF_FORK_COUNT; i++) {
        const uint32_t size = (uint32_t)mf_source_size(record->forks[mf_sit_fork_at(i)]);
        forks[i] = (mf_sit_fork){.method = MF_SIT_STORED, .size = size, .packed_size = size};
    }
    put_entry(self, start, record, forks);
    for (size_t i = 0; i < MF_FORK_COUNT; i++)
        write_fork(self, record->forks[mf_sit_fork_at(i)], &forks[i]);
    put_entry(self, start, record, forks);
    return (uint64_t)forks[0].size + forks[1].size;
}

static uint64_t write_folder(writer *self, const node *folder)
{
    static const mf_sit_fork ending[] = {{.method = MF_SIT_FOLDER_END},
                                         {.method = MF_SIT_FOLDER_END}};
    mf_sit_fork totals[] = {{.method = MF_SIT_FOLDER_START}, {.method = MF_SIT_FOLDER_START}};
    const uint64_t start = self->sink->size;
    put_entry(self, start, folder->record, totals);
    totals[1].size = (uint32_t)write_contents(self, folder);
    put_entry(self, self->sink->size, folder->record, ending);
    totals[1].packed_size = (uint32_t)(self->sink->size - start - MF_SIT_ENTRY_SIZE);
    put_entry(self, start, folder->record, totals);
    return totals[1].size;
}

static uint64_t write_contents(writer *self, const node *folder)
{
    uint64_t size = 0;
    for (const node *each = folder->first; each && !mf_stopped(self->job); each = each->next) {
        MF_PUSH(self->job, &self->serials, each->record->serial);
        size +=
            each->record->is_directory ? write_folder(self, each) : write_file(self, each->record);
    }
    return size;
}

static uint64_t stored_length(const mf_records *records)
{
    uint64_t length = MF_SIT_HEADER_SIZE;
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        length += MF_SIT_ENTRY_SIZE * (record->is_directory ? 2U : 1U) +
                  mf_source_size(record->forks[MF_DATA]) +
                  mf_source_size(record->forks[MF_RESOURCE]);
    }
    return length;
}

static bool write_tree(writer *self, const mf_records *records, const node *top)
{
    const uint64_t length = stored_length(records);
    if (length > INT32_MAX)
        return mf_fail(self->job, MF_CANNOT_HOLD, "StuffIt holds under 2 GiB in all; use zip");
    if (top->count > MOST_AT_TOP)
        return mf_fail(self->job, MF_CANNOT_HOLD,
                       "StuffIt holds at most %d entries outside folders; use zip", MOST_AT_TOP);

    MF_RESERVE(self->job, &self->serials, records->count);
    uint8_t header[MF_SIT_HEADER_SIZE] = MF_SIT_SIGNATURE;
    mf_put_be(header + MF_SIT_COUNT_AT, 2, top->count);
    mf_put_be(header + MF_SIT_LENGTH_AT, 4, length);
    memcpy(header + MF_SIT_SECOND_SIGNATURE_AT, MF_SIT_SECOND_SIGNATURE,
           sizeof MF_SIT_SECOND_SIGNATURE);
    header[MF_SIT_VERSION_AT] = VERSION;
    mf_sink_write(self->sink, header, sizeof header);
    write_contents(self, top);
    mf_put_be(header + MF_SIT_LENGTH_AT, 4, self->sink->size);
    if (!self->is_trial)
        mf_sink_rewrite(self->sink, 0, header, sizeof header);
    return true;
}

static bool write_archive(writer *self, const mf_records *records)
{
    mf_job scratch;
    mf_job_branch(&scratch, self->job);
    const node *top = tree_of(&scratch, records);
    mf_job_report_stop(self->job, &scratch);
    const bool fits = top && !mf_stopped(self->job) && write_tree(self, records, top);
    mf_job_free(&scratch);
    return fits;
}

void mf_stuffit_write(mf_job *job, const mf_records *records, mf_sink *sink)
{
    write_archive(&(writer){.job = job, .sink = sink}, records);
}

/* Packing changes nothing that a listing shows, and leaves no sign of the variant. */
void mf_stuffit_fit(mf_job *job, const mf_records *records, mf_records *fitted)
{
    mf_joiner joiner;
    writer self = {.job = job, .sink = mf_joiner_open(&joiner, job), .is_trial = true};
    const bool fits = write_archive(&self, records);
    mf_source *bytes = mf_joiner_close(&joiner);
    mf_found_variant(job, NULL);
    if (fits && bytes)
        mf_classic_stuffit_read(job, bytes, fitted);
    for (size_t i = 0; i < fitted->count && i < self.serials.count; i++)
        fitted->items[i]->serial = self.serials.items[i];
}
