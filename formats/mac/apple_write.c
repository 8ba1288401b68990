#include <inttypes.h>

#include "formats/mac/apple_file.h"

typedef struct writer {
    mf_job *job;
    const mf_record *record;
    const mf_record *layout; /* the record, or a blank one if its layout is not wanted */
    mf_apple_kind kind;
    mf_apple_style style;
    size_t count;
    uint32_t ids[MF_APPLE_MOST_ENTRIES];
    mf_source *contents[MF_APPLE_MOST_ENTRIES];
    bool is_as_found; /* the entries are those that the layout describes */
} writer;

static const char *const home_names[] = {[MF_NO_HOME] = "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0",
                                         [MF_HOME_PRODOS] = "ProDOS          ",
                                         [MF_HOME_MAC] = "Macintosh       ",
                                         [MF_HOME_MS_DOS] = "MS-DOS          ",
                                         [MF_HOME_UNIX] = "Unix            "};

static const char extra_prefix[] = "entry_";

mf_home mf_apple_home_of(uint32_t version, mf_bytes filler)
{
    for (mf_home home = MF_HOME_PRODOS; version == 1 && home <= MF_HOME_UNIX; home++)
        if (memcmp(filler.data, home_names[home], strcspn(home_names[home], " ")) == 0)
            return home;
    return MF_NO_HOME;
}

mf_bytes mf_apple_usual_filler(const mf_record *record, mf_apple_kind kind, uint32_t version)
{
    const char *filler =
        version == 1 ? home_names[mf_has(record, MF_PRODOS_TYPE) ? MF_HOME_PRODOS : MF_HOME_MAC]
        : kind == MF_APPLE_DOUBLE_MACOS ? "Mac OS X        "
                                        : home_names[MF_NO_HOME];
    return (mf_bytes){(const uint8_t *)filler, MF_APPLE_FILLER_SIZE};
}

size_t mf_apple_usual_ids(const mf_record *record, mf_apple_kind kind, mf_apple_style style,
                          uint32_t *ids)
{
    size_t count = 0;
    for (const uint32_t *id = mf_metadata_ids; *id; id++)
        if (kind == MF_APPLE_DOUBLE_MACOS ? *id == MF_ID_FINDER
                                          : mf_needs_entry(style, record, *id))
            ids[count++] = *id;
    if (record->forks[MF_RESOURCE] || kind == MF_APPLE_DOUBLE_MACOS)
        ids[count++] = MF_ID_RESOURCE;
    if (record->forks[MF_DATA] && kind == MF_APPLE_SINGLE)
        ids[count++] = MF_ID_DATA;
    return count;
}

static bool is_among(const uint32_t *ids, size_t count, uint32_t id)
{
    while (count && ids[count - 1] != id)
        count--;
    return count > 0;
}

const char *mf_apple_entry_key(mf_job *job, const uint32_t *ids, size_t index)
{
    return is_among(ids, index, ids[index])
               ? mf_print(job, "%s%" PRIu32 "_%zu", extra_prefix, ids[index], index)
               : mf_print(job, "%s%" PRIu32, extra_prefix, ids[index]);
}

static mf_source *metadata_entry(writer *self, const char *key, uint32_t id)
{
    mf_job *job = self->job;
    mf_buffer bytes;
    mf_sink *out = mf_buffer_open(&bytes, job);
    mf_sink_bytes(out, mf_spelling(job, self->layout, key,
                                   mf_entry_encode(job, self->style, id, self->record)));
    if (id == MF_ID_FINDER)
        mf_sink_bytes(out, mf_detail_bytes(job, self->record, "attributes"));
    return mf_source_of_bytes(job, mf_buffer_keep(&bytes));
}

static mf_source *content_of(writer *self, uint32_t id, const char *key, bool is_first)
{
    mf_job *job = self->job;
    const bool is_single = self->kind == MF_APPLE_SINGLE;
    const mf_detail *kept = mf_own_detail(job, self->record, key);
    if (is_first && (id == MF_ID_RESOURCE || (id == MF_ID_DATA && is_single))) {
        mf_source *fork = self->record->forks[id == MF_ID_DATA ? MF_DATA : MF_RESOURCE];
        return fork || is_single ? fork : mf_source_empty(job);
    }
    if (kept && (kept->is_extra || !mf_is_metadata_id(self->style, id)))
        return mf_source_of_bytes(job, mf_detail_bytes(job, self->record, key));
    if (is_first && mf_is_metadata_id(self->style, id))
        return metadata_entry(self, key, id);
    return is_first && id == MF_ID_DATA ? mf_source_empty(job) : NULL;
}

/* Adds an entry if there is anything to put in it. */
static void add(writer *self, uint32_t id)
{
    if (self->count == MF_APPLE_MOST_ENTRIES)
        return;
    self->ids[self->count] = id;
    self->contents[self->count] =
        content_of(self, id, mf_apple_entry_key(self->job, self->ids, self->count),
                   !is_among(self->ids, self->count, id));
    if (self->contents[self->count])
        self->count++;
    else
        self->is_as_found = false;
}

static void add_unless_present(writer *self, uint32_t id)
{
    if (is_among(self->ids, self->count, id))
        return;
    self->is_as_found = false;
    add(self, id);
}

static bool was_omitted(const writer *self, uint32_t id)
{
    mf_job *job = self->job;
    return mf_is_metadata_id(self->style, id) &&
           mf_guarded(job, self->layout, mf_print(job, "omits_%" PRIu32, id),
                      mf_entry_encode(job, self->style, id, self->record))
               .data;
}

/* The entries that were found come first, in their order; then any that the record now needs. */
static void choose_entries(writer *self)
{
    mf_job *job = self->job;
    const mf_bytes list = mf_detail_bytes(job, self->layout, "entries");
    const char *words = list.data ? mf_copy_text(job, list.data, list.size) : NULL;
    uint64_t id = 0;
    self->is_as_found = true;
    for (mf_bytes word; mf_next_word(&words, &word);)
        if (mf_parse_decimal((const char *)word.data, word.size, &id))
            add(self, (uint32_t)id);

    uint32_t usual[MF_APPLE_MOST_ENTRIES];
    const size_t count = mf_apple_usual_ids(self->record, self->kind, self->style, usual);
    for (size_t i = 0; i < count; i++)
        if (!list.data || !was_omitted(self, usual[i]))
            add_unless_present(self, usual[i]);
    self->is_as_found |= !list.data;

    for (size_t i = 0; i < self->record->detail_count && self->kind != MF_APPLE_DOUBLE_MACOS; i++) {
        const mf_detail *detail = &self->record->details[i];
        if (!detail->is_extra || !mf_same(detail->format, job->call->format->id) ||
            !mf_starts_with(detail->key, extra_prefix))
            continue;
        const char *number = detail->key + strlen(extra_prefix);
        if (mf_parse_decimal(number, strlen(number), &id))
            add_unless_present(self, (uint32_t)id);
    }
}

static void choose_order(const writer *self, uint8_t *order)
{
    const mf_bytes kept = mf_detail_bytes(self->job, self->layout, "order");
    uint64_t seen = 0;
    bool is_usable = kept.size == self->count;
    for (size_t i = 0; is_usable && i < kept.size; i++) {
        is_usable = kept.data[i] < self->count && !(seen >> kept.data[i] & 1);
        seen |= UINT64_C(1) << kept.data[i] % MF_APPLE_MOST_ENTRIES;
    }
    for (size_t i = 0; i < self->count; i++)
        order[i] = is_usable ? kept.data[i] : (uint8_t)i;
}

static void write_entries(const writer *self, mf_sink *sink, mf_bytes filler)
{
    mf_job *job = self->job;
    uint8_t order[MF_APPLE_MOST_ENTRIES];
    uint32_t offsets[MF_APPLE_MOST_ENTRIES] = {0};
    mf_bytes gaps[MF_APPLE_MOST_ENTRIES] = {0};
    uint64_t end = MF_APPLE_HEADER_SIZE + self->count * MF_APPLE_DESCRIPTOR_SIZE;
    choose_order(self, order);
    for (size_t i = 0; i < self->count; i++) {
        const size_t index = order[i];
        if (self->layout->detail_count)
            gaps[i] = mf_detail_bytes(job, self->layout, mf_print(job, "gap_%zu", index));
        offsets[index] = (uint32_t)(end + gaps[i].size);
        end += gaps[i].size + self->contents[index]->size;
        if (self->contents[index]->size == 0)
            mf_detail_number(job, self->layout, mf_print(job, "offset_%zu", index),
                             &offsets[index]);
    }
    if (end > UINT32_MAX) {
        mf_fail(job, MF_CANNOT_HOLD, "AppleSingle and AppleDouble hold under 4 GiB; use files");
        return;
    }
    void (*put)(mf_sink *, size_t, uint64_t) =
        mf_detail_bytes(job, self->layout, "byte_order").data ? mf_sink_le : mf_sink_be;
    put(sink, 4, self->kind == MF_APPLE_SINGLE ? MF_APPLE_SINGLE_MAGIC : MF_APPLE_DOUBLE_MAGIC);
    put(sink, 4, self->style.version << 16);
    mf_sink_bytes(sink, filler);
    put(sink, 2, self->count);
    for (size_t i = 0; i < self->count; i++) {
        put(sink, 4, self->ids[i]);
        put(sink, 4, offsets[i]);
        put(sink, 4, self->contents[i]->size);
    }
    for (size_t i = 0; i < self->count; i++) {
        mf_sink_bytes(sink, gaps[i]);
        mf_sink_copy(sink, self->contents[order[i]]);
    }
    mf_write_tail(sink, self->layout);
}

void mf_apple_write(mf_sink *sink, const mf_record *record, mf_apple_kind kind, uint32_t version)
{
    static const mf_record blank = {0};
    mf_job *job = sink->job;
    writer self = {.job = job, .record = record, .layout = record, .kind = kind};
    if (kind == MF_APPLE_DOUBLE_MACOS && mf_own_detail(job, record, "entries"))
        self.layout = &blank;
    mf_bytes filler = mf_detail_bytes(job, self.layout, "filler");
    if (filler.size != MF_APPLE_FILLER_SIZE)
        filler = mf_apple_usual_filler(record, kind, version);
    self.style = (mf_apple_style){version, mf_apple_home_of(version, filler)};
    if (version == 1 && mf_detail_number(job, self.layout, MF_NETATALK_KEY, &(uint32_t){0}))
        self.style.home = MF_HOME_NETATALK;
    choose_entries(&self);
    if (!self.is_as_found)
        self.layout = &blank;
    write_entries(&self, sink, filler);
}
