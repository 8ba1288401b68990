#include <inttypes.h>

#include "formats/mac/apple_file.h"
#include "formats/mac/netatalk.h"

enum {
    VERSION_AT = 4,
    FILLER_AT = 8,
    COUNT_AT = 24,
    LARGEST_NETATALK_ENTRY = 8,
    LARGEST_METADATA = 16 * 1024 * 1024
};

typedef struct reader {
    mf_job *job;
    mf_source *source;
    mf_record *record;
    mf_apple_kind kind;
    mf_apple_style style;
    size_t count;
    uint32_t ids[MF_APPLE_MOST_ENTRIES];
    uint32_t offsets[MF_APPLE_MOST_ENTRIES];
    uint32_t sizes[MF_APPLE_MOST_ENTRIES];
    mf_bytes metadata[MF_APPLE_MOST_ENTRIES]; /* of the entries that were decoded */
    bool is_layout[MF_APPLE_MOST_ENTRIES];    /* of the others: it says nothing more of the file */
} reader;

/* Early Intel Macs stored the header and the descriptors back to front. */
static bool is_reversed(const uint8_t *header)
{
    return mf_le(header, 4) >> 8 == MF_APPLE_SINGLE_MAGIC >> 8;
}

static uint32_t number_at(const uint8_t *header, const uint8_t *at, size_t width)
{
    return is_reversed(header) ? mf_le(at, width) : mf_be(at, width);
}

mf_apple_kind mf_apple_kind_of(mf_bytes head, uint32_t *version)
{
    if (head.size < FILLER_AT)
        return MF_NOT_APPLE;
    const uint32_t magic = number_at(head.data, head.data, 4);
    const uint32_t stated = number_at(head.data, head.data + VERSION_AT, 4);
    *version = stated >> 16;
    if (stated != 0x10000 && stated != 0x20000)
        return MF_NOT_APPLE;
    return magic == MF_APPLE_SINGLE_MAGIC   ? MF_APPLE_SINGLE
           : magic == MF_APPLE_DOUBLE_MAGIC ? MF_APPLE_DOUBLE
                                            : MF_NOT_APPLE;
}

mf_apple_kind mf_apple_kind_in(mf_job *job, mf_source *source)
{
    uint8_t head[FILLER_AT];
    uint32_t version = 0;
    return mf_apple_kind_of((mf_bytes){head, mf_source_peek(job, source, 0, head, sizeof head)},
                            &version);
}

static size_t first_with_id(const reader *self, uint32_t id)
{
    size_t index = 0;
    while (index < self->count && self->ids[index] != id)
        index++;
    return index;
}

static uint64_t end_of(const reader *self, size_t index)
{
    return (uint64_t)self->offsets[index] + self->sizes[index];
}

static bool is_whole(const reader *self, size_t index)
{
    return self->sizes[index] == 0 || end_of(self, index) <= self->source->size;
}

static void decode_metadata(reader *self)
{
    for (const uint32_t *id = mf_metadata_ids; *id; id++) {
        const size_t index = first_with_id(self, *id);
        if (index == self->count || !mf_is_metadata_id(self->style, *id) ||
            self->sizes[index] > LARGEST_METADATA || !is_whole(self, index))
            continue;
        const uint32_t size = self->sizes[index];
        self->metadata[index] =
            size ? mf_source_load(self->job, self->source, self->offsets[index], size)
                 : mf_bytes_of("");
        mf_entry_decode(self->job, self->style, *id, self->metadata[index], self->record);
    }
}

static void decode_netatalk_entries(reader *self)
{
    mf_netatalk_drop_default_type(self->record);
    for (size_t i = 0; i < self->count; i++) {
        uint8_t bytes[LARGEST_NETATALK_ENTRY];
        const uint32_t size = self->sizes[i];
        if (size <= sizeof bytes &&
            mf_source_peek(self->job, self->source, self->offsets[i], bytes, size) == size)
            self->is_layout[i] =
                mf_netatalk_decode_own(self->ids[i], (mf_bytes){bytes, size}, self->record);
    }
}

/* Netatalk's fork is all that follows the other entries, and its stated length may be stale. */
static void measure_netatalk_fork(reader *self)
{
    const size_t fork = first_with_id(self, MF_ID_RESOURCE);
    if (fork == self->count || self->offsets[fork] > self->source->size)
        return;
    for (size_t i = 0; i < self->count; i++)
        if (i != fork && end_of(self, i) > self->offsets[fork])
            return;
    const uint32_t size = (uint32_t)mf_min(self->source->size - self->offsets[fork], UINT32_MAX);
    if (size < self->sizes[fork])
        mf_warn(self->job, "wrong-length",
                "its resource fork has %" PRIu32 " bytes, not the %" PRIu32 " that Netatalk stated",
                size, self->sizes[fork]);
    self->sizes[fork] = size;
}

static void take_entry(reader *self, size_t index)
{
    mf_job *job = self->job;
    const uint32_t id = self->ids[index];
    const uint32_t size = self->sizes[index];
    const bool is_double = self->kind == MF_APPLE_DOUBLE;
    const bool is_fork = first_with_id(self, id) == index &&
                         (id == MF_ID_RESOURCE || (id == MF_ID_DATA && (!is_double || !size)));
    mf_bytes found = self->metadata[index];
    if (found.data) {
        found.size = id == MF_ID_FINDER ? (size_t)mf_min(found.size, MF_FINDER_SIZE) : found.size;
        mf_keep_spelling(job, self->record, mf_apple_entry_key(job, self->ids, index), found,
                         mf_entry_encode(job, self->style, id, self->record));
    } else if (is_fork) {
        /* An AppleDouble header has a resource entry whether or not the file has a fork. */
        if (size || !is_double)
            mf_record_set_fork(job, self->record, id == MF_ID_DATA ? MF_DATA : MF_RESOURCE,
                               self->source, self->offsets[index], size);
    } else if (is_whole(self, index)) {
        mf_keep_range(job, self->record, mf_apple_entry_key(job, self->ids, index),
                      !self->is_layout[index], self->source, size ? self->offsets[index] : 0, size);
    } else {
        mf_source_has(job, self->source, self->offsets[index], size,
                      mf_print(job, "entry %" PRIu32, id));
    }
}

/* Keeps which entries there are, where that is not what the writer would choose. */
static void keep_choice(reader *self, mf_apple_kind usual_kind)
{
    mf_job *job = self->job;
    uint32_t usual[MF_APPLE_MOST_ENTRIES];
    const size_t count = mf_apple_usual_ids(self->record, usual_kind, self->style, usual);
    if (count == self->count && memcmp(usual, self->ids, count * sizeof *usual) == 0)
        return;
    mf_buffer list;
    mf_sink *out = mf_buffer_open(&list, job);
    for (size_t i = 0; i < self->count; i++)
        mf_sink_print(out, "%s%" PRIu32, i ? " " : "", self->ids[i]);
    mf_layout_put(job, self->record, "entries", list.data, (size_t)out->size);
    mf_buffer_free(&list);

    for (const uint32_t *id = mf_metadata_ids; *id; id++)
        if (first_with_id(self, *id) == self->count &&
            mf_needs_entry(self->style, self->record, *id))
            mf_keep_guarded(job, self->record, mf_print(job, "omits_%" PRIu32, *id),
                            mf_bytes_of(""), mf_entry_encode(job, self->style, *id, self->record));
}

/* Keeps the order of the entries' bytes, the gaps between them, and where empty ones point. */
static void keep_placement(reader *self)
{
    mf_job *job = self->job;
    uint8_t order[MF_APPLE_MOST_ENTRIES];
    bool is_in_order = true;
    for (size_t i = 0; i < self->count; i++) {
        size_t at = i;
        for (; at && self->offsets[order[at - 1]] > self->offsets[i]; at--)
            order[at] = order[at - 1];
        order[at] = (uint8_t)i;
        is_in_order &= at == i;
    }
    if (!is_in_order)
        mf_layout_put(job, self->record, "order", order, self->count);

    uint64_t end = MF_APPLE_HEADER_SIZE + self->count * MF_APPLE_DESCRIPTOR_SIZE;
    for (size_t i = 0; i < self->count; i++) {
        const size_t index = order[i];
        const uint32_t offset = self->offsets[index];
        if (self->sizes[index] == 0 && offset != end)
            mf_layout_put_number(job, self->record, mf_print(job, "offset_%zu", index), offset);
        if (self->sizes[index] == 0 || offset > self->source->size)
            continue;
        if (offset > end)
            mf_keep_range(job, self->record, mf_print(job, "gap_%zu", index), false, self->source,
                          end, offset - end);
        end = end_of(self, index) > end ? end_of(self, index) : end;
    }
    /* macOS rounds its headers up to a block, which is no news. */
    if (self->kind == MF_APPLE_SINGLE)
        mf_keep_tail(job, self->record, self->source, end);
    else if (end < self->source->size)
        mf_keep_range(job, self->record, "trailing", false, self->source, end,
                      self->source->size - end);
}

static bool read_descriptors(reader *self, const uint8_t *header)
{
    uint8_t table[MF_APPLE_MOST_ENTRIES * MF_APPLE_DESCRIPTOR_SIZE];
    self->count = number_at(header, header + COUNT_AT, 2);
    if (self->count > MF_APPLE_MOST_ENTRIES)
        return mf_fail(self->job, MF_DAMAGED,
                       "the count of entries at offset %d is %zu; no real file has over %d",
                       COUNT_AT, self->count, MF_APPLE_MOST_ENTRIES);
    if (!mf_source_read(self->job, self->source, MF_APPLE_HEADER_SIZE, table,
                        self->count * MF_APPLE_DESCRIPTOR_SIZE))
        return false;
    for (size_t i = 0; i < self->count; i++) {
        const uint8_t *descriptor = table + i * MF_APPLE_DESCRIPTOR_SIZE;
        self->ids[i] = number_at(header, descriptor, 4);
        self->offsets[i] = number_at(header, descriptor + 4, 4);
        self->sizes[i] = number_at(header, descriptor + 8, 4);
    }
    return true;
}

static uint32_t read_file(mf_job *job, mf_source *source, bool may_be_netatalk, mf_record *record)
{
    reader self = {.job = job, .source = source, .record = record};
    uint8_t header[MF_APPLE_HEADER_SIZE];
    if (!mf_source_read(job, source, 0, header, sizeof header))
        return 0;
    self.kind = mf_apple_kind_of((mf_bytes){header, sizeof header}, &self.style.version);
    if (self.kind == MF_NOT_APPLE)
        return mf_fail(job, MF_DAMAGED, "there is no AppleSingle header at offset 0");
    if (!read_descriptors(&self, header))
        return 0;
    const mf_bytes filler = {header + FILLER_AT, MF_APPLE_FILLER_SIZE};
    const bool is_netatalk =
        may_be_netatalk && mf_is_netatalk_header(self.style.version, filler, self.ids, self.count);
    self.style.home = mf_apple_home_of(self.style.version, filler);
    if (is_netatalk && self.style.version == 1 && self.style.home == MF_NO_HOME) {
        self.style.home = MF_HOME_NETATALK;
        mf_layout_put_number(job, record, MF_NETATALK_KEY, 1);
    }

    decode_metadata(&self);
    if (is_netatalk) {
        decode_netatalk_entries(&self);
        measure_netatalk_fork(&self);
    }
    for (size_t i = 0; i < self.count; i++)
        take_entry(&self, i);

    const mf_apple_kind usual = self.kind == MF_APPLE_DOUBLE ? MF_APPLE_DOUBLE_MACOS : self.kind;
    if (!mf_bytes_equal(filler, mf_apple_usual_filler(record, usual, self.style.version)))
        mf_layout_put(job, record, "filler", filler.data, filler.size);
    if (is_reversed(header))
        mf_layout_put(job, record, "byte_order", "little", strlen("little"));
    keep_choice(&self, usual);
    keep_placement(&self);
    return self.style.version;
}

uint32_t mf_apple_read(mf_job *job, mf_source *source, mf_record *record)
{
    return read_file(job, source, false, record);
}

uint32_t mf_apple_read_header(mf_job *job, mf_source *source, mf_record *record)
{
    return read_file(job, source, true, record);
}
