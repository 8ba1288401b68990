/* A source file's part of each report. */
#include "core/collection/manifest.h"
#include "core/collection/reporter.h"
#include "core/io/digest.h"
#include "core/json/shapes.h"
#include "core/record/terms.h"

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
static const char *output_path(mf_reporter *self, const char *folder, const char *name)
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

/* A date that a modern host or archiver gave a file says only when it was last copied. */
static bool has_vintage_date(const mf_record *entry)
{
    return mf_has(entry, MF_MODIFIED) && !entry->has_copy_date && *platform_of(entry);
}

static void describe_entry(mf_reporter *self, const mf_conversion *conversion, size_t index,
                           bool is_first)
{
    mf_job *job = self->job;
    const mf_record *entry = conversion->entries.items[index];
    char sizes[MF_FORK_COUNT][MF_DECIMAL_TEXT];
    char digests[MF_FORK_COUNT][MF_SHA256_TEXT];
    char texts[3][MF_FIELD_TEXT];
    const char *file = conversion->plan.main_files[index];
    const char *cells[] = {self->member->source,
                           self->status,
                           self->format,
                           mf_conversion_path(job, conversion, index),
                           entry->is_directory ? "directory" : "file",
                           platform_of(entry),
                           mf_type_text(entry, texts[0]),
                           size_of(entry->forks[MF_DATA], sizes[MF_DATA]),
                           size_of(entry->forks[MF_RESOURCE], sizes[MF_RESOURCE]),
                           mf_field_text(entry, MF_CREATED, texts[1]),
                           mf_field_text(entry, MF_MODIFIED, texts[2]),
                           mf_digest_text(entry->forks[MF_DATA], digests[MF_DATA]),
                           mf_digest_text(entry->forks[MF_RESOURCE], digests[MF_RESOURCE]),
                           output_path(self, conversion->written_in, file ? file : "")};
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

static void add_output(mf_reporter *self, const char *path, const mf_file *file, mf_page *page)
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

static void add_outputs(mf_reporter *self, const mf_item *item, mf_page *page)
{
    for (size_t i = 0; i < item->outputs.count; i++) {
        const mf_output *output = &item->outputs.items[i];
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

static bool is_folder_without_companion(const mf_item *item)
{
    return S_ISDIR(item->main->status.st_mode) && item->companions.count == 0;
}

/* The file that describes all of the family, or NULL. Its line has the outputs of such folders. */
static const mf_member *catalogue_of(const mf_batch *batch)
{
    for (size_t i = 0; i < batch->family.count; i++)
        if (batch->members[i].content &&
            mf_describes_folder(batch->job.options, batch->members[i].listed->name))
            return &batch->members[i];
    return NULL;
}

bool mf_needs_own_line(const mf_batch *batch, const mf_member *member)
{
    return member->item && is_folder_without_companion(member->item) && !catalogue_of(batch);
}

static void add_folders_outputs(mf_reporter *self, const mf_batch *batch, mf_page *page)
{
    const mf_member *member = self->member;
    if (!member->content || !batch->family.place->listing.is_one_family ||
        !mf_describes_folder(self->job->options, member->listed->name) ||
        member != catalogue_of(batch))
        return;
    for (size_t i = 0; i < batch->items.count; i++)
        if (is_folder_without_companion(batch->items.items[i]))
            add_outputs(self, batch->items.items[i], page);
}

/* The page's data is the report's line without its outputs, and with its entries. */
static void write_line(mf_reporter *self, const mf_batch *batch, mf_page *page)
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
        mf_write_notes(self);
    mf_sink_text(out, "],\"losses\":[");
    if (self->item)
        mf_write_losses(self, page);

    out = self->sections[MF_REPORT_LINE];
    mf_sink_text(out, "],\"outputs\":[");
    if (self->item)
        add_outputs(self, self->item, page);
    add_folders_outputs(self, batch, page);
    mf_sink_text(out, "]}\n");

    mf_sink_text(data, "],\"entries\":[");
    const mf_conversion *conversion = NULL;
    const bool has_entries = self->item && self->item->outcome != MF_FAILED;
    for (size_t i = 0; has_entries && (conversion = mf_conversion_at(self->item, i)) != NULL; i++)
        for (size_t n = 0; conversion->plan.main_files && n < conversion->entries.count; n++)
            describe_entry(self, conversion, n, page->entries++ == 0);
    mf_sink_text(data, "]},\n");
}

/* A folder's companion speaks for it, so that it needs no line of its own. */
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
    mf_reporter self = {.job = job,
                        .place = batch->family.place,
                        .member = member,
                        .item = item && speaks_for_item(member) ? item : NULL,
                        .status = mf_outcome_names[page.outcome],
                        .format = format ? format->id : NULL,
                        .folder = mf_join(job, MF_PAYLOAD_FOLDER, batch->family.place->output),
                        .sections = sections,
                        .both = &both.sink};
    mf_buffer_open(&self.path, job);
    write_line(&self, batch, &page);
    mf_buffer_free(&self.path);
    mf_sink_text(sections[MF_SOURCE_PATH], member->source);
    mf_sink_bytes(sections[MF_CLAIMS], mf_buffer_bytes(&batch->claims));
    batch->claims.sink.size = 0;
    return page;
}
