#include <inttypes.h>

#include "core/io/spool.h"
#include "formats/acorn/cassette.h"
#include "formats/codecs/checksum.h"

enum {
    LONGEST_HEADER = 1 + MF_CASSETTE_NAME_SIZE + 1 + 17 + MF_CASSETTE_CRC_SIZE,
    MOST_FILLER = 8, /* dummy and spare bytes between two blocks */
    STRIDE = 512
};

typedef struct block {
    uint64_t start, data_at;
    uint8_t name[MF_CASSETTE_NAME_SIZE];
    size_t name_size;
    uint8_t spare[MF_CASSETTE_SPARE_SIZE];
    uint32_t load, exec, number, size, flags;
} block;

typedef struct reader {
    mf_job *job;
    mf_source *tape;
    uint64_t at; /* the end of the last block that was read */
    bool has_next;
    block next;
    mf_buffer stray; /* what belongs to no block, since the last file ended */
} reader;

static bool parse_header(mf_bytes bytes, uint64_t at, block *found)
{
    mf_cursor in = mf_cursor_over(bytes);
    if (mf_take_le(&in, 1) != MF_CASSETTE_SYNC)
        return false;
    const mf_bytes name = mf_take_until(&in, 0);
    found->load = mf_take_le(&in, 4);
    found->exec = mf_take_le(&in, 4);
    found->number = mf_take_le(&in, 2);
    found->size = mf_take_le(&in, 2);
    found->flags = mf_take_le(&in, 1);
    const mf_bytes spare = mf_take(&in, sizeof found->spare);
    const uint32_t crc = mf_take_be(&in, MF_CASSETTE_CRC_SIZE);
    const size_t size = bytes.size - in.left;
    /* The CRC of zeros is zero, so a star and a run of them proves nothing. */
    if (in.overrun || found->size > MF_CASSETTE_BLOCK_SIZE || mf_all_zero(name.data, size - 1) ||
        crc != mf_crc16(0, name.data, size - 1 - MF_CASSETTE_CRC_SIZE))
        return false;
    found->start = at;
    found->data_at = at + size;
    found->name_size = name.size;
    memcpy(found->name, name.data, name.size);
    memcpy(found->spare, spare.data, spare.size);
    return true;
}

/* Looks for the next header as the machine does: a sync byte, and then a CRC that is right. */
static void hunt(reader *self, uint64_t at)
{
    uint8_t bytes[STRIDE + LONGEST_HEADER];
    self->has_next = false;
    for (; at < self->tape->size && !self->has_next && !mf_stopped(self->job); at += STRIDE) {
        const size_t size = mf_source_peek(self->job, self->tape, at, bytes, sizeof bytes);
        for (size_t i = 0; i < mf_min(size, STRIDE) && !self->has_next; i++)
            self->has_next =
                parse_header((mf_bytes){bytes + i, (size_t)mf_min(size - i, LONGEST_HEADER)},
                             at + i, &self->next);
    }
}

bool mf_holds_cassette_block(mf_job *job, mf_source *bytes)
{
    reader self = {.job = job, .tape = bytes};
    hunt(&self, 0);
    return self.has_next;
}

static uint64_t next_start(const reader *self)
{
    return self->has_next ? self->next.start : self->tape->size;
}

static void pass_gap(reader *self)
{
    const uint64_t size = next_start(self) - self->at;
    if (size > MOST_FILLER)
        mf_source_pour(self->tape, self->at, size, &self->stray.sink);
    self->at += size;
}

static void report_damage(mf_job *job, mf_record *record, const char *cause)
{
    mf_fail(job, MF_DAMAGED, "%s", cause);
    if (!mf_has(record, MF_DAMAGE))
        mf_set_text(record, MF_DAMAGE, cause);
}

/* Reads the next block's data into `room`, and finds the block after. Says if the data is sound. */
static bool take_data(reader *self, uint8_t *room, mf_bytes *data)
{
    const block taken = self->next;
    const size_t whole = taken.size ? taken.size + MF_CASSETTE_CRC_SIZE : 0;
    pass_gap(self);
    /* A CRC that covers its own right value comes to zero. */
    const bool is_sound =
        mf_source_peek(self->job, self->tape, taken.data_at, room, whole) == whole &&
        mf_crc16(0, room, whole) == 0;
    /* A block that is cut short must not cost the next one too. */
    hunt(self, taken.data_at + (is_sound ? whole : 0));
    self->at = mf_min(taken.data_at + whole, next_start(self));
    *data = (mf_bytes){room, (size_t)mf_min(taken.size, self->at - taken.data_at)};
    return is_sound;
}

static bool is_next_named_as(const reader *self, const block *other)
{
    return self->has_next && mf_bytes_equal((mf_bytes){self->next.name, self->next.name_size},
                                            (mf_bytes){other->name, other->name_size});
}

/* Some tapes have each block twice. The first sound copy is the one that counts. */
static void read_block(reader *self, mf_record *record, mf_sink *content)
{
    uint8_t room[MF_CASSETTE_BLOCK_SIZE + MF_CASSETTE_CRC_SIZE];
    const block wanted = self->next;
    mf_bytes data;
    bool is_sound = take_data(self, room, &data);
    while (!is_sound && is_next_named_as(self, &wanted) && self->next.number == wanted.number)
        is_sound = take_data(self, room, &data);
    mf_sink_bytes(content, data);
    if (!is_sound)
        report_damage(self->job, record,
                      mf_print(self->job, "its block %" PRIu32 " %s", wanted.number,
                               data.size < wanted.size ? "is cut short" : "has a wrong CRC"));
    while (wanted.number && is_next_named_as(self, &wanted) && self->next.number == wanted.number) {
        take_data(self, room, &data);
        mf_sink_bytes(&self->stray.sink, data);
    }
}

static void read_blocks(reader *self, mf_record *record, mf_sink *content)
{
    mf_job *job = self->job;
    const block first = self->next;
    block odd = first; /* one whose addresses are not the first's */
    for (uint32_t number = 0; !mf_stopped(job); number++) {
        if (!is_next_named_as(self, &first) || self->next.number < number) {
            report_damage(job, record,
                          mf_print(job, "cut short: its block %" PRIu32 " is missing", number));
            break;
        }
        const block each = self->next;
        if (each.number > number)
            report_damage(job, record,
                          mf_print(job, "its block %" PRIu32 " is missing or unreadable", number));
        number = each.number;
        if (each.load != first.load || each.exec != first.exec)
            odd = each;
        if (each.flags & MF_CASSETTE_PROTECTED)
            mf_extra_put(job, record, MF_CASSETTE_PROTECTED_KEY, mf_bytes_of("yes"));
        read_block(self, record, content);
        if (each.flags & MF_CASSETTE_LAST)
            break;
    }
    if (odd.start != first.start)
        mf_warn(job, "addresses-vary",
                "its first block's addresses are taken, but block %" PRIu32 " has %08" PRIX32
                " %08" PRIX32,
                odd.number, odd.load, odd.exec);
}

static uint64_t keep_stray(reader *self, mf_record *record, const char *key)
{
    const mf_bytes stray = mf_buffer_bytes(&self->stray);
    mf_source view = mf_source_view(stray);
    if (record && stray.size)
        mf_keep_range(self->job, record, key, true, &view, 0, stray.size);
    mf_buffer_free(&self->stray);
    return stray.size;
}

static mf_record *read_file(reader *self, mf_records *records)
{
    mf_job *job = self->job;
    const block *first = &self->next;
    mf_record *record = mf_records_add(job, records, first->name, first->name_size);
    if (!record)
        return NULL;
    mf_set_acorn_addresses(job, record, first->load, first->exec);
    if (!mf_all_zero(first->spare, sizeof first->spare))
        mf_layout_put(job, record, MF_CASSETTE_SPARE_KEY, first->spare, sizeof first->spare);
    mf_spool content;
    read_blocks(self, record, mf_spool_open(&content, job));
    record->forks[MF_DATA] = mf_spool_close(&content);
    return record;
}

uint64_t mf_cassette_read(mf_job *job, mf_source *tape, mf_records *records)
{
    reader self = {.job = job, .tape = tape};
    mf_record *last = NULL;
    uint64_t stray = 0;
    mf_buffer_open(&self.stray, job);
    for (hunt(&self, 0); self.has_next && !mf_stopped(job);) {
        last = read_file(&self, records);
        stray += keep_stray(&self, last, "tape_bytes_before");
    }
    mf_end_entry(job);
    pass_gap(&self);
    return stray + keep_stray(&self, last, "tape_bytes_after");
}
