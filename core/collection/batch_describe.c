/* A source file's part of each report. */
#include <inttypes.h>

#include "core/collection/batch.h"
#include "core/collection/manifest.h"
#include "core/io/digest.h"
#include "core/json/shapes.h"
#include "core/read/container.h"
#include "core/read/detect.h"
#include "core/record/terms.h"

typedef struct scribe {
    mf_job *job;
    const mf_place *place;
    const mf_member *member;
    const mf_item *item; /* NULL if the member is only a companion */
    const char *status, *format;
    const char *folder; /* the mirror, from the top of the output */
    mf_sink *const *sections;
    mf_sink *both; /* the report's line and the page's data */
    mf_buffer path;
    size_t notes;
} scribe;

static const char *platform_of(const mf_record *record)
{
    static const char *const names[] = {[MF_PRODOS] = "Apple II",
                                        [MF_MAC] = "Macintosh",
                                        [MF_ACORN] = "Acorn",
                                        [MF_SPECTRUM] = "ZX Spectrum"};
    for (mf_platform platform = MF_PRODOS; platform <= MF_SPECTRUM; platform++)
        if (mf_has_group(record, platform))
            return names[platform];
    return "";
}

/* A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. */
static void put_cell(mf_sink *out, const char *text, const char *ending)
{
    text = text ? text : "";
    const bool is_formula = mf_is_one_of(text[strspn(text, " ")], "=+-@");
    mf_sink_text(out, is_formula ? "\"'" : "\"");
    while (*text) {
        size_t plain = 0;
        while (text[plain] != '"' && ((uint8_t)text[plain] >= ' ' && text[plain] != 0x7F))
            plain++;
        mf_sink_write(out, text, plain);
        text += plain;
        if (*text)
            mf_sink_print(out, *text == '"' ? "\"\"" : "\\x%02X", (uint8_t)*text);
        text += *text != '\0';
    }
    mf_sink_byte(out, '"');
    mf_sink_text(out, ending);
}

static const char *size_of(const mf_source *fork, char text[MF_DECIMAL_TEXT])
{
    return fork ? mf_decimal(fork->size, text) : "";
}

/* The path from the top of the output. It lasts until the next call. */
static const char *output_path(scribe *self, const char *folder, const char *name)
{
    const char *const parts[] = {self->folder, folder, name};
    mf_sink *out = &self->path.sink;
    out->size = 0;
    for (size_t i = 0; i < MF_COUNT(parts); i++) {
        mf_sink_text(out, out->size && *parts[i] ? "/" : "");
        mf_sink_text(out, parts[i]);
    }
    return mf_buffer_text(&self->path);
}

/* The item's own parcel, and then those that were opened beside it. NULL after the last. */
static const mf_parcel *parcel_at(const mf_item *item, size_t index)
{
    return index == 0                    ? &item->own
           : index <= item->opened.count ? item->opened.items[index - 1]
                                         : NULL;
}

static const char *path_of(mf_job *job, const mf_parcel *parcel, size_t index)
{
    return mf_join(job, parcel->within, mf_path_text(job, parcel->entries.items[index]->path));
}

/* A date that a modern host or archiver gave a file says only when it was last copied. */
static bool has_vintage_date(const mf_record *entry)
{
    return mf_has(entry, MF_MODIFIED) && !entry->has_copy_date && *platform_of(entry);
}

static void describe_entry(scribe *self, const mf_parcel *parcel, size_t index, bool is_first)
{
    mf_job *job = self->job;
    const mf_record *entry = parcel->entries.items[index];
    char sizes[MF_FORK_COUNT][MF_DECIMAL_TEXT];
    char digests[MF_FORK_COUNT][MF_SHA256_TEXT];
    char texts[3][MF_FIELD_TEXT];
    const char *file = parcel->plan.main_files[index];
    const char *cells[] = {self->member->source,
                           self->status,
                           self->format,
                           path_of(job, parcel, index),
                           entry->is_directory ? "directory" : "file",
                           platform_of(entry),
                           mf_type_text(entry, texts[0]),
                           size_of(entry->forks[MF_DATA], sizes[MF_DATA]),
                           size_of(entry->forks[MF_RESOURCE], sizes[MF_RESOURCE]),
                           mf_field_text(entry, MF_CREATED, texts[1]),
                           mf_field_text(entry, MF_MODIFIED, texts[2]),
                           mf_digest_text(entry->forks[MF_DATA], digests[MF_DATA]),
                           mf_digest_text(entry->forks[MF_RESOURCE], digests[MF_RESOURCE]),
                           output_path(self, parcel->written_in, file ? file : "")};
    /* The page has the same cells, but for the three that it has once for the whole file; and
     * then whether the date is one for its chart. */
    enum {
        FIRST_OWN = 3
    };
    mf_sink *data = self->sections[MF_PAGE_DATA];
    mf_sink_text(data, is_first ? "[" : ",[");
    for (size_t i = 0; i < MF_COUNT(cells); i++) {
        const bool is_last = i + 1 == MF_COUNT(cells);
        put_cell(self->sections[MF_CSV_ROWS], cells[i], is_last ? "\r\n" : ",");
        if (i >= FIRST_OWN) {
            mf_json_print_text(data, cells[i] ? cells[i] : "");
            mf_sink_byte(data, ',');
        }
    }
    mf_sink_text(data, has_vintage_date(entry) ? "1]" : "0]");
}

static cJSON *note_json(const scribe *self, mf_note note)
{
    /* The line says which source file it is; only a container within it needs naming. */
    const size_t length = strlen(self->member->source);
    const bool is_inner =
        note.file && mf_starts_with(note.file, self->member->source) && note.file[length] == '/';
    note.file = is_inner ? note.file + length + 1 : NULL;
    return mf_note_json(self->job, &note);
}

static void add_note_json(scribe *self, cJSON *note)
{
    mf_sink_text(self->both, self->notes++ ? "," : "");
    mf_json_print(self->both, note);
}

static void add_note(scribe *self, mf_note note)
{
    add_note_json(self, note_json(self, note));
}

static void note_other_format(scribe *self, const mf_parcel *parcel)
{
    mf_job *job = self->job;
    const mf_format *used = parcel->plan.target.choice.format;
    const bool is_own = parcel == &self->item->own;
    if ((!is_own || self->item->outcome == MF_CONVERTED) && used && used != job->options->to.format)
        add_note(self,
                 (mf_note){MF_WARNING, "other-format", NULL, is_own ? NULL : parcel->written_in,
                           mf_print(job, "is stored as %s, since %s cannot hold it in this place",
                                    used->id, job->options->to.format->id)});
}

static void note_renames(scribe *self, const mf_parcel *parcel)
{
    for (size_t i = 0; i < parcel->plan.changes.count; i++) {
        const mf_change *change = &parcel->plan.changes.items[i];
        if (change->kind == MF_RENAMED)
            add_note(self, (mf_note){MF_INFO, "renamed", NULL,
                                     path_of(self->job, parcel, change->entry), change->reason});
    }
}

static void note_if_shut(scribe *self, const mf_parcel *parcel, size_t index)
{
    mf_job *job = self->job;
    const mf_record *entry = parcel->entries.items[index];
    mf_identity identity = {0};
    if (entry->forks[MF_DATA] && !entry->forks[MF_DATA]->is_stream)
        mf_recognise(job, entry->forks[MF_DATA], mf_leaf(entry), &identity);
    if (!identity.looks_like)
        return;
    cJSON *note =
        note_json(self, (mf_note){MF_INFO, "not-opened", NULL, path_of(job, parcel, index),
                                  mf_print(job, "looks like %s, which %s opens",
                                           identity.looks_like, identity.opened_by)});
    mf_json_add_text(job, note, "looks_like", identity.looks_like);
    add_note_json(self, note);
}

static void note_what_is_shut(scribe *self, const mf_parcel *parcel)
{
    const mf_item *item = self->item;
    if (item->outcome == MF_FAILED || (parcel == &item->own && item->is_kept))
        return;
    for (size_t i = 0, kept = 0; i < parcel->entries.count; i++)
        if (kept < parcel->kept.count && parcel->kept.items[kept].entry == parcel->entries.items[i])
            kept++;
        else
            note_if_shut(self, parcel, i);
}

static void add_notes(scribe *self)
{
    const mf_item *item = self->item;
    for (size_t i = 0; i < item->job.notes.count; i++)
        add_note(self, item->job.notes.items[i]);
    if (item->outputs.count && !mf_same(self->place->source, self->place->output))
        add_note(self, (mf_note){MF_INFO, "renamed", NULL, NULL,
                                 mf_concat(self->job, "its folder is stored as ",
                                           self->place->output, "")});
    const mf_parcel *parcel = NULL;
    for (size_t i = 0; (parcel = parcel_at(item, i)) != NULL; i++) {
        note_other_format(self, parcel);
        note_renames(self, parcel);
        note_what_is_shut(self, parcel);
    }
}

/* Entries are numbered through all of an item's parcels, and this one's start at `first`. */
static void add_losses(scribe *self, const mf_parcel *parcel, size_t first, mf_page *page)
{
    const mf_changes *changes = &parcel->plan.changes;
    size_t entry = SIZE_MAX;
    const char *path = NULL;
    for (size_t i = 0; i < changes->count; i++) {
        const mf_change *change = &changes->items[i];
        if (change->kind != MF_LOST)
            continue;
        const bool is_of_entry = change->entry < parcel->entries.count;
        if (is_of_entry && entry != change->entry)
            path = path_of(self->job, parcel, entry = change->entry);
        cJSON *loss = mf_change_json(self->job, change, change->entry + (is_of_entry ? first : 0));
        mf_json_add_text(self->job, loss, "path", is_of_entry ? path : parcel->written_in);
        mf_sink_text(self->both, page->losses++ ? "," : "");
        mf_json_print(self->both, loss);
    }
}

static void add_output(scribe *self, const char *path, const mf_file *file, mf_page *page)
{
    if (file->is_directory) {
        mf_sink_print(self->sections[MF_FOLDER_LINES], "%s/\n",
                      mf_path_below(MF_PAYLOAD_FOLDER, path));
        return;
    }
    char digest[MF_SHA256_TEXT] = "";
    mf_digest_text(file->content, digest);
    const char *const pieces[] = {digest, "  ", path, "\n"};
    for (size_t i = 0; i < MF_COUNT(pieces); i++)
        mf_sink_text(self->sections[MF_MANIFEST_LINES], pieces[i]);
    mf_sink *line = self->sections[MF_REPORT_LINE];
    mf_sink_text(line, page->output_count++ ? "," : "");
    mf_json_print_text(line, path);
    page->output_bytes += file->content->size;
}

static void add_outputs(scribe *self, mf_page *page)
{
    for (size_t i = 0; i < self->item->outputs.count; i++) {
        const mf_output *output = &self->item->outputs.items[i];
        for (size_t n = 0; n < output->files.count; n++) {
            const mf_file *file = &output->files.items[n];
            add_output(self, output_path(self, output->folder, file->name), file, page);
        }
    }
}

static void put_member(mf_sink *line, const char *key, const char *value)
{
    mf_sink_text(line, key);
    mf_json_print_text(line, value);
}

/* The page's data is the report's line without its outputs, and with its entries. */
static void write_line(scribe *self, mf_page *page)
{
    mf_sink *out = self->both;
    mf_sink *data = self->sections[MF_PAGE_DATA];
    const mf_member *member = self->member;
    char text[MF_SHA256_TEXT];
    put_member(out, "{\"source\":", member->source);
    put_member(out, ",\"status\":", self->status);
    put_member(out, ",\"format\":", self->format);
    put_member(out, ",\"sha256\":", mf_digest_text(member->content, text));
    mf_sink_text(out, ",\"size\":");
    mf_sink_text(out, mf_decimal(mf_source_size(member->content), text));
    if (!self->item && member->item)
        put_member(out, ",\"companion_of\":", member->item->main->source);
    mf_sink_text(out, ",\"notes\":[");
    if (self->item)
        add_notes(self);
    mf_sink_text(out, "],\"losses\":[");
    const mf_parcel *parcel = NULL;
    for (size_t i = 0, first = 0; self->item && (parcel = parcel_at(self->item, i)) != NULL;
         i++, first += parcel->entries.count)
        add_losses(self, parcel, first, page);

    out = self->sections[MF_REPORT_LINE];
    mf_sink_text(out, "],\"outputs\":[");
    if (self->item)
        add_outputs(self, page);
    mf_sink_text(out, "]}\n");

    mf_sink_text(data, "],\"entries\":[");
    const bool has_entries = self->item && self->item->outcome != MF_FAILED;
    for (size_t i = 0; has_entries && (parcel = parcel_at(self->item, i)) != NULL; i++)
        for (size_t n = 0; parcel->plan.main_files && n < parcel->entries.count; n++)
            describe_entry(self, parcel, n, page->entries++ == 0);
    mf_sink_text(data, "]},\n");
}

/* What describes a folder speaks for it, since a folder has no line of its own. */
static bool speaks_for_item(const mf_member *member)
{
    const mf_item *item = member->item;
    return item->main == member ||
           (S_ISDIR(item->main->status.st_mode) && item->companions.items[0] == member);
}

/* The fingerprint says nothing of later volumes, nor of a folder that has a container's entries
 * already, so such a page must never be reused. */
static bool depends_on_others(const mf_item *item)
{
    for (size_t i = 0; item && i < item->job.notes.count; i++)
        if (mf_same(item->job.notes.items[i].code, MF_VOLUME_NOTE))
            return true;
    return item && item->depends_on_folder;
}

static mf_outcome outcome_of(const mf_member *member)
{
    const mf_item *item = member->item;
    if (!item || (item->main != member && item->outcome == MF_CONVERTED))
        return MF_COMPANION;
    if (item->has_damaged_part && item->outcome != MF_FAILED)
        return MF_FOUND_DAMAGED;
    return item->is_kept && item->outcome == MF_COPIED ? MF_CONVERTED : item->outcome;
}

typedef struct tee {
    mf_sink sink;
    mf_sink *first, *second;
} tee;

static bool write_twice(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    const tee *self = (const tee *)sink;
    mf_sink_write(self->first, bytes, size);
    mf_sink_write(self->second, bytes, size);
    return true;
}

mf_page mf_batch_describe(mf_batch *batch, const mf_member *member, mf_sink *const *sections)
{
    mf_job *job = &batch->job;
    const mf_item *item = member->item;
    const bool is_main = item && item->main == member;
    static const mf_sink_type twice = {.write = write_twice};
    tee both = {{.type = &twice, .job = job}, sections[MF_REPORT_LINE], sections[MF_PAGE_DATA]};
    mf_page page = {.fingerprint = batch->fingerprint + depends_on_others(item),
                    .outcome = outcome_of(member)};
    const mf_format *format = is_main && item->inner_format ? item->inner_format
                              : item                        ? item->format
                                                            : NULL;
    scribe self = {.job = job,
                   .place = batch->family.place,
                   .member = member,
                   .item = item && speaks_for_item(member) ? item : NULL,
                   .status = mf_outcome_names[page.outcome],
                   .format = format ? format->id : NULL,
                   .folder = mf_join(job, MF_PAYLOAD_FOLDER, batch->family.place->output),
                   .sections = sections,
                   .both = &both.sink};
    mf_buffer_open(&self.path, job);
    write_line(&self, &page);
    mf_buffer_free(&self.path);
    mf_sink_text(sections[MF_SOURCE_PATH], member->source);
    mf_sink_bytes(sections[MF_CLAIMS], mf_buffer_bytes(&batch->claims));
    batch->claims.sink.size = 0;
    return page;
}
