/* tar: host files one after another, in which conventions work as in a folder. */
#include <inttypes.h>

#include "formats/builtin.h"
#include "formats/host/members.h"
#include "formats/tar/header.h"
#include "formats/tar/members.h"

enum {
    LONGEST_NAME = 64 * 1024,
    LARGEST_PAX = 48 * 1024 * 1024 /* a full resource fork, as an attribute in both spellings */
};

static const mf_name_rules names = {.charset = MF_UTF8,
                                    .flags = MF_NAMES_RELATIVE,
                                    .longest = 255,
                                    .separator = '/',
                                    .filler = '_'};

typedef struct reader {
    mf_job *job;
    mf_source *source;
    mf_tar_members members;
    mf_pax global, next;
    bool awaits_member; /* `next` has come from a header */
} reader;

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    mf_tar_header header;
    if (sample->head_size < MF_TAR_BLOCK)
        return;
    const bool has_magic = mf_tar_has_magic(sample->head);
    if (mf_tar_parse(sample->head, &header) && (has_magic || header.name.size))
        *verdict = (mf_verdict){.confidence = has_magic ? 100 : 90,
                                .basis = "the first header's checksum",
                                .puid = "x-fmt/265"};
    else if (has_magic)
        *verdict = (mf_verdict){.confidence = 55, .basis = "its magic number"};
    else if (mf_all_zero(sample->head, sample->head_size) && sample->head_size == sample->size &&
             mf_is_named(job, sample))
        *verdict = (mf_verdict){.confidence = 51, .basis = "an end mark alone, and its name"};
}

static bool peek_block(const reader *self, uint64_t at, uint8_t block[MF_TAR_BLOCK])
{
    return mf_source_peek(self->job, self->source, at, block, MF_TAR_BLOCK) == MF_TAR_BLOCK;
}

/* ---- Members ---- */

static const char *charset_of(const mf_job *job, mf_bytes text)
{
    return mf_is_utf8(text) ? MF_UTF8 : job->options->charset ? job->options->charset : MF_LATIN_1;
}

/* Without the slashes at either end, or a leading "./". The top folder itself is left empty. */
static mf_bytes trimmed(mf_bytes path)
{
    while (path.size && (path.data[0] == '/' ||
                         (path.data[0] == '.' && (path.size == 1 || path.data[1] == '/'))))
        path = (mf_bytes){path.data + 1, path.size - 1};
    while (path.size && path.data[path.size - 1] == '/')
        path.size--;
    return path;
}

static mf_bytes path_of(const reader *self, const mf_tar_header *header)
{
    if (self->next.sparse_path.size)
        return self->next.sparse_path;
    if (self->next.path.size || header->prefix.size == 0)
        return self->next.path.size ? self->next.path : header->name;
    return mf_bytes_of(mf_print(self->members.scratch, "%.*s/%.*s", (int)header->prefix.size,
                                header->prefix.data, (int)header->name.size, header->name.data));
}

static const char *special_name(uint8_t kind)
{
    switch (kind) {
    case MF_TAR_CHARACTER_DEVICE:
    case MF_TAR_BLOCK_DEVICE:
        return "a device";
    case MF_TAR_PIPE:
        return "a named pipe";
    case MF_TAR_LABEL:
        return "the archive's label";
    default:
        return NULL;
    }
}

static mf_source *linked_content(const reader *self, const mf_tar_header *header,
                                 mf_tar_member *member)
{
    mf_job *job = self->job;
    const bool is_hard = header->kind == MF_TAR_HARD_LINK;
    const mf_bytes link = self->next.link.size ? self->next.link : header->link;
    const char *target = mf_decode(job, charset_of(job, link), is_hard ? trimmed(link) : link);
    member->original = is_hard ? mf_tar_original(&self->members, target) : NULL;
    if (!member->original) {
        mf_warn(job, "not-kept", "is a %s link to %s, and is left out",
                is_hard ? "hard" : "symbolic", target);
        return NULL;
    }
    mf_warn(job, "hard-link", "is a hard link to %s, and is read as a copy of it", target);
    mf_source *content = member->original->record->forks[MF_DATA];
    return mf_source_window(job, content, 0, content->size);
}

/* NULL if the member is no file that can be read, which is reported. */
static mf_source *content_of(const reader *self, const mf_tar_header *header, uint64_t at,
                             mf_tar_member *member)
{
    mf_job *job = self->job;
    if (header->kind == MF_TAR_SYMBOLIC_LINK || (header->kind == MF_TAR_HARD_LINK && !header->size))
        return linked_content(self, header, member);
    if (special_name(header->kind)) {
        mf_warn(job, "not-kept", "is %s, and is left out", special_name(header->kind));
    } else if (header->kind == MF_TAR_CONTINUED) {
        mf_fail(job, MF_UNSUPPORTED, "starts in another part of a split archive; try tar -M");
    } else {
        const bool is_whole = mf_source_has(job, self->source, at, header->size, "its data");
        mf_source *stored = mf_source_window(job, self->source, at, header->size);
        if (!self->next.is_sparse)
            return stored;
        return is_whole && stored ? mf_sparse_file(job, self->next.map, stored) : NULL;
    }
    return NULL;
}

static void describe(const reader *self, const mf_tar_header *header, mf_record *record)
{
    mf_job *job = self->job;
    const mf_pax *pax = &self->next;
    mf_set_time(job, record, MF_CREATED, pax->created);
    mf_set_time(job, record, MF_MODIFIED,
                pax->modified.precision           ? pax->modified
                : self->global.modified.precision ? self->global.modified
                                                  : header->modified);
    if (pax->comment.size)
        mf_set_comment(job, record, charset_of(job, pax->comment), pax->comment);
    if (header->is_locked && !record->is_directory)
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
    record->is_host_dated = true;
}

static void add_member(reader *self, const mf_tar_header *header, uint64_t at)
{
    mf_job *job = self->job;
    const mf_bytes stated = path_of(self, header);
    const mf_bytes path = trimmed(stated);
    const bool ends_in_slash = stated.size && stated.data[stated.size - 1] == '/';
    const bool is_directory = header->kind == MF_TAR_DIRECTORY ||
                              header->kind == MF_TAR_LISTED_DIRECTORY ||
                              (header->kind == MF_TAR_FILE && ends_in_slash && !header->size);
    mf_record *record = is_directory && !path.size ? NULL : mf_record_new(job);
    if (!record)
        return;
    record->is_directory = is_directory;
    mf_set_name(job, record, &names, charset_of(job, path), path);
    mf_tar_member member = {.record = record, .attributes = self->next.attributes};
    if (!is_directory && !(record->forks[MF_DATA] = content_of(self, header, at, &member)))
        return;
    describe(self, header, record);
    mf_tar_add(job, &self->members, member);
}

/* ---- Headers ---- */

/* False if the header is a member's own. */
static bool read_extension(reader *self, const mf_tar_header *header, uint64_t at)
{
    const uint8_t kind = header->kind;
    const bool is_name = kind == MF_TAR_LONG_NAME || kind == MF_TAR_LONG_LINK;
    if (!is_name && kind != MF_TAR_PAX && kind != MF_TAR_SOLARIS_PAX && kind != MF_TAR_GLOBAL_PAX)
        return false;
    self->awaits_member |= kind != MF_TAR_GLOBAL_PAX;
    if (!mf_source_has(self->job, self->source, at, header->size, "an extended header"))
        return true;
    const mf_bytes body =
        header->size <= (is_name ? LONGEST_NAME : LARGEST_PAX)
            ? mf_source_load(self->members.scratch, self->source, at, header->size)
            : (mf_bytes){0};
    if (is_name && body.data)
        *(kind == MF_TAR_LONG_NAME ? &self->next.path : &self->next.link) =
            (mf_bytes){body.data, strnlen((const char *)body.data, body.size)};
    else if (!body.data ||
             !mf_pax_read(self->job, body, kind == MF_TAR_GLOBAL_PAX ? &self->global : &self->next))
        mf_fail(self->job, MF_DAMAGED,
                "the extended header at offset %" PRIu64 " is malformed or too large",
                at - MF_TAR_BLOCK);
    return true;
}

/* Links and folders may state a size and have no data, so what follows decides. */
static bool lacks_data(const reader *self, const mf_tar_header *header, uint64_t at)
{
    uint8_t block[MF_TAR_BLOCK];
    mf_tar_header following;
    return header->size && header->kind >= MF_TAR_HARD_LINK && header->kind <= MF_TAR_PIPE &&
           (!peek_block(self, at, block) || mf_all_zero(block, sizeof block) ||
            mf_tar_parse(block, &following));
}

/* Returns where the member's data starts. */
static uint64_t read_gnu_map(reader *self, const uint8_t *header, uint64_t at)
{
    uint8_t block[MF_TAR_BLOCK];
    mf_job *scratch = self->members.scratch;
    self->next.is_sparse = true;
    bool goes_on = mf_tar_start_map(scratch, header, &self->next.map);
    for (; goes_on && peek_block(self, at, block); at += sizeof block)
        goes_on = mf_tar_extend_map(scratch, block, &self->next.map);
    self->next.map.is_malformed |= goes_on;
    return at;
}

/* `at` is where its data starts. Returns where the next header is. */
static uint64_t read_member(reader *self, mf_tar_header header, uint64_t at)
{
    if (!read_extension(self, &header, at)) {
        header.size = self->next.has_size ? self->next.size : header.size;
        header.size = lacks_data(self, &header, at) ? 0 : header.size;
        add_member(self, &header, at);
        mf_end_entry(self->job);
        self->next = (mf_pax){0};
        self->awaits_member = false;
    }
    return at + mf_round_up(mf_min(header.size, self->source->size), MF_TAR_BLOCK);
}

/* Goes on past end marks, since archives may be joined, and past damage to the next header. Returns
 * where something else starts after an end mark, or the size. */
static uint64_t read_members(reader *self)
{
    mf_job *job = self->job;
    const uint64_t size = self->source->size;
    uint8_t block[MF_TAR_BLOCK];
    mf_tar_header header;
    uint64_t at = 0;
    uint64_t stray = size; /* the first of the latest blocks that are no headers */
    bool has_ended = false;
    while (!mf_stopped(job) && peek_block(self, at, block)) {
        at += sizeof block;
        if (mf_all_zero(block, sizeof block)) {
            has_ended |= stray == size;
        } else if (!mf_tar_parse(block, &header)) {
            stray = mf_min(stray, at - sizeof block);
        } else {
            if (stray < size) {
                mf_fail(job, MF_DAMAGED, "the header at offset %" PRIu64 " is damaged", stray);
                self->next = (mf_pax){0};
            }
            if (header.kind == MF_TAR_SPARSE)
                at = read_gnu_map(self, block, at);
            at = read_member(self, header, at);
            stray = size;
            has_ended = false;
        }
    }
    const size_t rest = mf_source_peek(job, self->source, at, block, sizeof block);
    if (stray == size && !mf_all_zero(block, rest))
        stray = at;
    if (stray < size && !has_ended)
        mf_fail(job, MF_DAMAGED, "the header at offset %" PRIu64 " is damaged or cut short", stray);
    else if (self->awaits_member || at > size || size == 0)
        mf_fail(job, MF_DAMAGED, "cut short: it ends at offset %" PRIu64 ", in a member", size);
    else if (!has_ended && !mf_stopped(job))
        mf_warn(job, "no-end-mark", "it has no end mark, and so may have been cut short");
    return has_ended ? stray : size;
}

static void read_tar(mf_job *job, mf_source *source, mf_records *records)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    reader self = {.job = job, .source = source, .members.scratch = &scratch};
    const uint64_t tail = read_members(&self);
    mf_tar_list(job, &self.members, records);
    mf_keep_archive_comment(job, records, self.global.comment);
    if (records->count)
        mf_keep_tail(job, records->items[records->count - 1], source, tail);
    else if (tail < source->size)
        mf_fail(job, MF_DAMAGED, "there is no header at offset %" PRIu64, tail);
    mf_job_free(&scratch);
}

const mf_format mf_format_tar = {
    .size = sizeof(mf_format),
    .id = "tar",
    .title = "tar",
    .extensions = "tar",
    .shape = MF_ARCHIVE,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES | MF_KEPT_WHOLE,
    .names = &names,
    .probe = probe,
    .read = read_tar,
};
