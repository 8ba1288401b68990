#include <inttypes.h>

#include "formats/apple2/binary2.h"
#include "formats/apple2/squeeze.h"
#include "formats/mac/apple_file.h"

typedef struct member {
    uint8_t header[MF_BINARY2_BLOCK];
    uint64_t at; /* of its data */
    mf_binary2_place place;
} member;

typedef MF_LIST(member *) members;

static uint64_t end_of(const member *self)
{
    return self->at + mf_round_up(self->place.size, MF_BINARY2_BLOCK);
}

static const char *version_of(const member *self)
{
    return self->header[MF_BINARY2_VERSION_AT] ? "v1" : "v0";
}

static void report_missing(mf_job *job, mf_source *source, const member *last, uint64_t at)
{
    uint8_t first = 0;
    if (last && at <= mf_round_up(source->size, MF_BINARY2_BLOCK) &&
        last->at + last->place.size <= source->size)
        mf_fail(job, MF_DAMAGED,
                "cut short: the files-to-follow count promises %" PRIu32 " more, but there is no "
                "whole header at offset %" PRIu64,
                last->place.following, at);
    else if (!last && mf_source_peek(job, source, 0, &first, 1) && first == '\r')
        mf_fail(job, MF_DAMAGED,
                "the ID byte at offset 0 is a CR: its line ends were converted, as "
                "by a transfer in text mode; fetch it again in binary mode");
    else if (!last && mf_source_has(job, source, 0, MF_BINARY2_BLOCK, "the first header"))
        mf_fail(job, MF_DAMAGED, "there is no Binary II header at offset 0");
}

/* The count of files to follow may be too low, so it is the ID bytes that lead on. */
static members find_members(mf_job *job, mf_source *source)
{
    members all = {0};
    const member *last = NULL;
    for (uint64_t at = 0; !mf_stopped(job); at = end_of(last)) {
        member *next = mf_alloc(job, sizeof *next);
        const size_t size =
            next ? mf_source_peek(job, source, at, next->header, MF_BINARY2_BLOCK) : 0;
        if (size < MF_BINARY2_BLOCK || !mf_is_binary2_header((mf_bytes){next->header, size})) {
            if (!last || last->place.following)
                report_missing(job, source, last, at);
            break;
        }
        if (!mf_allows_entries(job, all.count + 1))
            break;
        next->at = at + MF_BINARY2_BLOCK;
        next->place = mf_binary2_place_of(next->header);
        MF_PUSH(job, &all, next);
        last = next;
    }
    return all;
}

static void add_phantom(mf_sink *phantoms, mf_source *source, const member *self, size_t following)
{
    enum {
        LARGEST = 16 * 1024 * 1024,
        LONGEST_NOTE = 1024
    };
    mf_job *job = phantoms->job;
    mf_end_entry(job);
    if (!mf_source_has(job, source, self->at, self->place.size, "a phantom entry"))
        return;
    if (phantoms->size + self->place.size > LARGEST) {
        mf_warn(job, "not-kept",
                "the phantom entry at offset %" PRIu64 " is too large for a sidecar", self->at);
        return;
    }
    mf_sink_write(phantoms, self->header, MF_BINARY2_FOLLOWING_AT);
    mf_sink_byte(phantoms, (uint8_t)(self->place.following - following));
    mf_source_pour(source, self->at, end_of(self) - self->at, phantoms);

    uint8_t text[LONGEST_NOTE];
    const size_t size =
        mf_source_peek(job, source, self->at, text, (size_t)mf_min(self->place.size, sizeof text));
    if (size > 2 && mf_all_zero(text, 2))
        mf_inform(job, "phantom-note", "a phantom entry says: %s",
                  mf_decode(job, MF_ASCII,
                            (mf_bytes){text + 2, strnlen((const char *)text + 2, size - 2)}));
}

static bool expand_if_squeezed(mf_job *job, mf_record *record, uint64_t at)
{
    const uint32_t flags = mf_number(record, MF_PRODOS_DATA_FLAGS);
    const char *leaf = mf_leaf(record);
    const bool has_suffix = strlen(leaf) > 3 && mf_ends_with(leaf, ".QQ");
    mf_bytes inner = {0};
    if ((!has_suffix && !(flags & MF_DATA_COMPRESSED)) || flags & MF_DATA_ENCRYPTED ||
        !mf_unsqueeze(job, record, at, &inner))
        return false;
    mf_set_unless_zero(record, MF_PRODOS_DATA_FLAGS, flags & ~(uint32_t)MF_DATA_COMPRESSED);
    if (has_suffix) {
        leaf = mf_copy_text(job, leaf, strlen(leaf) - 3);
        record->path = mf_path_append(job, mf_path_parent(record->path), leaf);
        record->stored_name = NULL;
    }
    if (!mf_same(mf_leaf_of(mf_decode(job, MF_ASCII, inner)), leaf))
        mf_extra_put(job, record, "squeezed_name", inner);
    return true;
}

static bool open_if_forked(mf_job *job, mf_record *record)
{
    mf_source *data = record->forks[MF_DATA];
    if (mf_number(record, MF_PRODOS_TYPE) != MF_TYPE_LBR || mf_has(record, MF_DAMAGE) ||
        mf_number(record, MF_PRODOS_AUX) != MF_AUX_APPLESINGLE ||
        mf_apple_kind_in(job, data) != MF_APPLE_SINGLE)
        return false;
    mf_record inner = *record;
    inner.path = mf_path_tail(record->path, 1);
    inner.forks[MF_DATA] = NULL;
    mf_clear(&inner, MF_PRODOS_TYPE);
    mf_clear(&inner, MF_PRODOS_AUX);
    const size_t errors = job->errors;
    const mf_call call = mf_call_as(job, &mf_binary2_inner_format);
    uint32_t version = 0;
    MF_CALLING (job, &call)
        version = mf_apple_read(job, data, &inner);
    if (!inner.forks[MF_RESOURCE] || job->errors != errors)
        return false;
    inner.path = mf_path_join(job, mf_path_parent(record->path), inner.path);
    *record = inner;
    if (version != 1)
        mf_layout_put_number(job, record, "applesingle", version);
    if (!mf_has(record, MF_PRODOS_TYPE))
        mf_layout_put(job, record, "untyped", "", 0);
    return true;
}

static void warn_of_flags(mf_job *job, const mf_record *record)
{
    const uint32_t flags = mf_number(record, MF_PRODOS_DATA_FLAGS);
    const char *state = flags & MF_DATA_ENCRYPTED    ? "encrypted"
                        : flags & MF_DATA_COMPRESSED ? "compressed by an unknown method"
                        : flags & MF_DATA_SPARSE     ? "a packed sparse file"
                                                     : NULL;
    if (state)
        mf_warn(job, "data-flags", "its data is %s, and is passed through as it is", state);
}

/* The path may come from a native name or from inside the member, and the header's name differ. */
static void keep_names(mf_job *job, mf_record *record, const mf_binary2_place *place)
{
    const mf_bytes path = mf_bytes_of(mf_path_key(job, record->path));
    if (place->native_name.data)
        mf_keep_guarded(job, record, "native_name", place->native_name, path);
    if (!mf_bytes_equal(place->name,
                        mf_name_bytes(job, &mf_prodos_names, record, MF_BINARY2_LONGEST_PATH)))
        mf_keep_guarded(job, record, "name", place->name, path);
}

static void read_member(mf_job *job, mf_source *source, const member *self, mf_binary2_place usual,
                        mf_record *record)
{
    uint64_t sizes[4];
    mf_binary2_decode(job, NULL, self->header, record, sizes);
    if (!record->is_directory &&
        mf_record_set_fork(job, record, MF_DATA, source, self->at, usual.size))
        mf_keep_padding(job, record, "padding", source, self->at + usual.size,
                        (size_t)(end_of(self) - self->at - usual.size));
    const bool was_squeezed = !record->is_directory && expand_if_squeezed(job, record, self->at);
    usual.is_forked = !record->is_directory && open_if_forked(job, record);
    warn_of_flags(job, record);
    if (was_squeezed)
        return;

    uint8_t header[MF_BINARY2_BLOCK];
    const mf_record outer = usual.is_forked ? mf_binary2_envelope(record) : *record;
    keep_names(job, record, &usual);
    /* A file that was appended by another program may be of the other version. */
    const char *variant = version_of(self);
    if (!mf_same(variant, job->call->layer->format.variant))
        mf_layout_put_number(job, record, "version", mf_same(variant, "v1"));
    mf_binary2_encode(job, variant, &outer, &usual, header);
    if (usual.is_forked)
        mf_keep_spelling(job, record, "envelope", (mf_bytes){self->header, sizeof header},
                         (mf_bytes){header, sizeof header});
    else
        mf_keep_oddities(job, record, "header", self->header, header, sizeof header);
}

static void give_phantoms(mf_job *job, mf_record *record, const char *key, mf_buffer *phantoms)
{
    if (phantoms->sink.size && record)
        mf_extra_put(job, record, key, mf_buffer_bytes(phantoms));
    else if (phantoms->sink.size)
        mf_warn(job, "not-kept", "it holds only phantom entries, which are not files");
    mf_buffer_free(phantoms);
}

void mf_binary2_read(mf_job *job, mf_source *source, mf_records *records)
{
    const members all = find_members(job, source);
    if (all.count == 0)
        return;
    mf_found_variant(job, version_of(all.items[0]));
    uint32_t disk_space = 0;
    bool counts_are_wrong = false;
    for (size_t i = 0; i < all.count; i++) {
        if (!all.items[i]->header[MF_BINARY2_PHANTOM_AT])
            disk_space += mf_prodos_blocks(all.items[i]->place.size);
        counts_are_wrong |= all.items[i]->place.following != all.count - 1 - i;
    }
    if (counts_are_wrong && !all.items[all.count - 1]->place.following)
        mf_warn(job, "wrong-count", "its files-to-follow count is wrong; all %zu entries are read",
                all.count);

    mf_buffer phantoms;
    mf_buffer_open(&phantoms, job);
    mf_record *record = NULL;
    for (size_t i = 0; i < all.count; i++) {
        const member *next = all.items[i];
        mf_binary2_place usual = next->place;
        usual.following = (uint32_t)(all.count - 1 - i);
        usual.disk_space = i == 0 ? disk_space : 0;
        if (next->header[MF_BINARY2_PHANTOM_AT]) {
            add_phantom(&phantoms.sink, source, next, usual.following);
            continue;
        }
        record = mf_record_new(job);
        if (!record || !MF_PUSH(job, records, record))
            break;
        read_member(job, source, next, usual, record);
        if (!mf_has_finder_info(record))
            mf_finder_read(record, mf_phantom_finder_info(mf_buffer_bytes(&phantoms)));
        give_phantoms(job, record, MF_PHANTOMS_BEFORE, &phantoms);
    }
    give_phantoms(job, record, MF_PHANTOMS_AFTER, &phantoms);
    mf_keep_tail(job, record, source, end_of(all.items[all.count - 1]));
}
