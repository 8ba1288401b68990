/* The end of a run: the reports and the manifests. */
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "core/base/parallel.h"
#include "core/collection/manifest.h"
#include "core/collection/run.h"
#include "core/io/digest.h"
#include "core/json/json.h"
#include "core/write/emit.h"

static const uint8_t page_template[] = {
#include "report_page.inc"
    0};

/* Where the page takes its data. */
static const char data_mark[] = "@DATA@";

/* A byte-order mark makes spreadsheets read it as UTF-8. */
static const char csv_heading[] =
    "\xEF\xBB\xBFsource,status,format,path,kind,platform,type,size,resource_size,"
    "created,modified,sha256,resource_sha256,output\r\n";

/* A file that is one section of every page, between a head and a tail. */
typedef struct compilation {
    const mf_run *run;
    const char *name;
    mf_section section;
    mf_bytes head, tail;
} compilation;

static void compile(const void *subject, mf_sink *sink)
{
    const compilation *self = subject;
    mf_page_reader reader;
    size_t count = 0;
    const mf_bookmark *bookmarks = mf_bookmarks(&self->run->pages, &count);
    mf_page_reader_open(&reader, sink->job, &self->run->journal);
    mf_sink_bytes(sink, self->head);
    for (size_t i = 0; i < count && !sink->closed; i++)
        if (!mf_page_pour(&reader, &bookmarks[i], self->section, sink)) {
            mf_fail(sink->job, MF_IO_ERROR, MF_JOURNAL_CHANGED);
            break;
        }
    mf_sink_bytes(sink, self->tail);
    mf_page_reader_close(&reader);
}

static int by_source(const void *a, const void *b)
{
    const mf_split_path *paths[] = {((const mf_bookmark *)a)->source,
                                    ((const mf_bookmark *)b)->source};
    if (paths[0]->folder == paths[1]->folder)
        return strcmp(paths[0]->leaf, paths[1]->leaf);
    const char *at[] = {paths[0]->folder, paths[1]->folder};
    const char *rest[] = {paths[0]->leaf, paths[1]->leaf};
    for (;; at[0]++, at[1]++) {
        for (size_t i = 0; i < 2; i++)
            if (!*at[i]) {
                at[i] = rest[i];
                rest[i] = "";
            }
        if (*at[0] != *at[1] || !*at[0])
            return (uint8_t)*at[0] - (uint8_t)*at[1];
    }
}

/* The page's data ends with what people call each format. */
static mf_bytes page_ending(mf_job *job, const char *rest)
{
    mf_buffer ending;
    mf_sink *out = mf_buffer_open(&ending, job);
    cJSON *titles = cJSON_CreateObject();
    for (size_t i = 0; i < job->options->formats.count; i++)
        mf_json_add_text(job, titles, job->options->formats.items[i]->id,
                         job->options->formats.items[i]->title);
    mf_json_print(out, titles);
    mf_sink_text(out, rest);
    return mf_buffer_keep(&ending);
}

typedef struct press {
    const mf_run *run;
    mf_workspace workspace;
    mf_files files;
} press;

static void add(press *self, const char *name, mf_source *content)
{
    if (content)
        content->wants_digest = !mf_same(name, MF_MERGED_JOURNAL);
    MF_PUSH(self->run->job, &self->files, ((mf_file){.name = name, .content = content}));
}

static void print_one(mf_job *job, void *shared, size_t index)
{
    const press *self = shared;
    job->meter = NULL;
    mf_emit_file(job, self->workspace.folder, &self->files.items[index], self->run->destination);
}

static void add_bag_files(press *self)
{
    mf_job *job = self->run->job;
    const mf_totals *totals = &self->run->totals;
    add(self, MF_BAG_DECLARATION,
        mf_source_of_bytes(
            job, mf_bytes_of("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")));
    add(self, MF_BAG_INFO,
        mf_source_of_bytes(job, mf_bytes_of(mf_print(job,
                                                     "Bag-Software-Agent: metaferry " MF_VERSION
                                                     "\nBagging-Date: %s\n"
                                                     "Payload-Oxum: %" PRIu64 ".%" PRIu64 "\n",
                                                     mf_run_time(job, true), totals->output_bytes,
                                                     totals->output_count))));
}

static mf_bytes tag_manifest_of(mf_job *job, const mf_files *files)
{
    mf_buffer lines;
    mf_sink *out = mf_buffer_open(&lines, job);
    for (size_t i = 0; i < files->count; i++) {
        char digest[MF_SHA256_TEXT];
        if (mf_digest_text(files->items[i].content, digest))
            mf_sink_print(out, "%s  %s\n", digest, files->items[i].name);
    }
    return mf_buffer_keep(&lines);
}

/* NULL if there is no such file. */
static mf_source *published(mf_job *job, const mf_run *run, const char *name)
{
    const char *path = mf_join(job, run->destination, name);
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode) ? mf_file_source(job, path, &status)
                                                                : NULL;
}

static void digest_one(mf_job *job, void *files, size_t index)
{
    mf_source_digest(job, ((const mf_files *)files)->items[index].content);
}

/* Whether the last run's reports are all there, as its tag manifest says that they were. */
static bool is_published(const press *self)
{
    mf_job quiet;
    mf_job_branch(&quiet, self->run->job);
    mf_files found = {0};
    for (size_t i = 0; i < self->files.count; i++) {
        const char *name = self->files.items[i].name;
        if (!mf_same(name, MF_MERGED_JOURNAL))
            MF_PUSH(&quiet, &found,
                    ((mf_file){.name = name, .content = published(&quiet, self->run, name)}));
    }
    mf_parallel(&quiet, found.count, digest_one, &found);
    const mf_bytes expected = tag_manifest_of(&quiet, &found);
    mf_source *stated = published(&quiet, self->run, MF_TAG_MANIFEST);
    const bool is_same = expected.size && mf_source_size(stated) == expected.size &&
                         mf_bytes_equal(mf_source_load(&quiet, stated, 0, expected.size), expected);
    mf_job_free(&quiet);
    return is_same;
}

static void publish(press *self)
{
    const mf_run *run = self->run;
    mf_job *job = run->job;
    if (mf_stopped(job) || !mf_workspace_open(job, &self->workspace, run->state))
        return;
    mf_parallel(job, self->files.count, print_one, self);
    add(self, MF_TAG_MANIFEST, mf_source_of_bytes(job, tag_manifest_of(job, &self->files)));
    if (!mf_stopped(job))
        print_one(job, self, self->files.count - 1);
    for (size_t i = 0; i < self->files.count && !mf_stopped(job); i++) {
        const char *name = self->files.items[i].name;
        const char *path =
            mf_join(job, mf_same(name, MF_MERGED_JOURNAL) ? run->state : run->destination, name);
        if (renameat(self->workspace.folder, name, AT_FDCWD, path) != 0)
            mf_fail_errno(job, path, "write");
    }
    mf_workspace_close(&self->workspace);
}

static void remove_leftovers(const mf_run *run)
{
    mf_job *job = run->job;
    for (size_t i = 0; i < run->journal.files.count && !mf_stopped(job); i++)
        if (!mf_same(mf_leaf_of(run->journal.files.items[i].path), MF_MERGED_JOURNAL))
            unlink(run->journal.files.items[i].path);
    if (!job->options->bag) {
        unlink(mf_join(job, run->destination, MF_BAG_DECLARATION));
        unlink(mf_join(job, run->destination, MF_BAG_INFO));
    }
    mf_sync_folder(job, AT_FDCWD, run->destination, run->destination);
}

void mf_run_finish(mf_run *run)
{
    mf_job *job = run->job;
    size_t count = 0;
    mf_bookmark *bookmarks = mf_bookmarks(&run->pages, &count);

    const char *page = (const char *)page_template;
    const char *mark = strstr(page, data_mark);
    const compilation all[] = {{run,
                                MF_REPORT_PAGE,
                                MF_PAGE_DATA,
                                {page_template, (size_t)(mark - page)},
                                page_ending(job, mark + strlen(data_mark))},
                               {run, MF_MERGED_JOURNAL, MF_WHOLE_PAGE, {0}, {0}},
                               {run, "report.jsonl", MF_REPORT_LINE, {0}, {0}},
                               {run, "report.csv", MF_CSV_ROWS, mf_bytes_of(csv_heading), {0}},
                               {run, MF_MANIFEST, MF_MANIFEST_LINES, {0}, {0}}};
    press self = {.run = run};
    for (size_t i = 0; i < MF_COUNT(all); i++)
        add(&self, all[i].name, mf_source_made_by(job, compile, &all[i]));
    if (job->options->bag)
        add_bag_files(&self);
    const bool has_news = !count || count != run->totals.unchanged || !mf_keeps_all_pages(run);
    if (has_news || !is_published(&self)) {
        mf_sort(bookmarks, count, sizeof *bookmarks, by_source);
        publish(&self);
    }
    if (!mf_stopped(job))
        remove_leftovers(run);
}
