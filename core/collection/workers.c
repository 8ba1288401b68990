/* The threads of a run. Families are read and written in any order, but claim their names strictly
 * in the order of the walk, so the result does not depend on how many threads there are. */
#include <fcntl.h>
#include <unistd.h>

#include "core/base/parallel.h"
#include "core/collection/batch.h"
#include "core/collection/real_names.h"
#include "core/collection/run.h"
#include "core/io/portable.h"

enum {
    LARGEST_HANDFUL = 16,
    MOST_NOTES = 1000,             /* in the result; the report has them all */
    MOST_AT_RISK = 4 * 1024 * 1024 /* bytes of output whose pages a kill could lose */
};

typedef struct worker {
    mf_job *job;
    mf_workspace workspace;
    uint32_t file; /* of the journal */
    mf_file_sink journal;
    uint64_t bytes_at_risk;
    mf_page_writer writer;
    mf_page_reader reader;
} worker;

typedef struct crew {
    mf_run *run;
    mf_job parent;       /* a copy that does not change, for others to branch from */
    const int *journals; /* a descriptor for each worker */
    size_t first_journal;
    pthread_mutex_t lock; /* over the walk, the run and the two numbers */
    pthread_cond_t turn_passed;
    mf_walk walk;
    uint64_t tickets, turn;
    bool is_stopped;
} crew;

/* What is known of a family's files before anything is done to them. */
typedef struct history {
    const mf_bookmark **bookmarks; /* for each member; NULL if any page is missing or out of date */
    mf_page *pages;
    mf_bytes claims;
} history;

typedef struct chore {
    mf_batch batch;
    history past;
    bool is_current; /* an earlier run's outputs still stand */
} chore;

/* Families that follow one another in the walk, and take their turn together. */
typedef struct handful {
    mf_family families[LARGEST_HANDFUL];
    chore chores[LARGEST_HANDFUL];
    size_t count;
    uint64_t ticket;
} handful;

static bool is_a_file(const mf_member *member)
{
    return !S_ISDIR(member->status.st_mode);
}

static bool is_later(struct timespec a, struct timespec b)
{
    return a.tv_sec != b.tv_sec ? a.tv_sec > b.tv_sec : a.tv_nsec > b.tv_nsec;
}

/* A page is written after its outputs, so one that has changed since is someone else's work. */
static bool outputs_are_intact(mf_job *job, const mf_run *run, const mf_bookmark *bookmark,
                               const mf_page *page)
{
    const struct timespec written = run->journal.files.items[bookmark->file].written;
    mf_cursor lines = mf_cursor_over(page->sections[MF_MANIFEST_LINES]);
    uint64_t bytes = 0;
    struct stat status;
    for (const char *path; (path = mf_take_output(job, &lines)) != NULL;
         bytes += (uint64_t)status.st_size)
        if (fstatat(run->payload, path, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
            !S_ISREG(status.st_mode) || is_later(mf_stat_changed(&status), written))
            return false;
    return bytes == page->output_bytes;
}

static history look_back(worker *self, const mf_run *run, mf_batch *batch)
{
    mf_job *job = &batch->job;
    const size_t count = batch->family.count;
    if (run->journal.index.sink.size == 0 || !batch->members)
        return (history){0};
    history past = {mf_alloc(job, (count + 1) * sizeof *past.bookmarks),
                    mf_alloc(job, (count + 1) * sizeof *past.pages),
                    {0}};
    for (size_t i = 0; past.bookmarks && past.pages && i < count; i++) {
        mf_page *page = &past.pages[i];
        if (!is_a_file(&batch->members[i]) && !batch->members[i].has_attributes &&
            !mf_real_name_of(batch->family.place, batch->members[i].listed->name))
            continue;
        past.bookmarks[i] =
            mf_journal_find(&run->journal, batch->members[i].source, batch->fingerprint);
        if (!past.bookmarks[i] || !mf_page_read(&self->reader, past.bookmarks[i], page) ||
            page->outcome == MF_FAILED || !outputs_are_intact(job, run, past.bookmarks[i], page))
            return (history){0};
        if (!past.claims.data)
            past.claims =
                mf_copy_bytes(job, page->sections[MF_CLAIMS].data, page->sections[MF_CLAIMS].size);
    }
    return mf_stopped(job) ? (history){0} : past;
}

/* The rest of these need the lock. */

static const mf_split_path *keep_path(mf_run *run, const char *path)
{
    const char *leaf = mf_leaf_of(path);
    const size_t length = (size_t)(leaf - path);
    if (!run->last_folder || strncmp(run->last_folder, path, length) != 0 ||
        run->last_folder[length])
        run->last_folder = mf_copy_text(run->job, path, length);
    mf_split_path *kept = mf_alloc_raw(run->job, sizeof *kept + strlen(leaf) + 1);
    if (kept) {
        kept->folder = run->last_folder;
        memcpy(kept->leaf, leaf, strlen(leaf) + 1);
    }
    return kept;
}

static void count_page(mf_run *run, const mf_page *page, mf_bookmark bookmark, const char *source)
{
    mf_totals *totals = &run->totals;
    totals->outcomes[page->outcome]++;
    totals->entries += page->entries;
    totals->losses += page->losses;
    totals->output_count += page->output_count;
    totals->output_bytes += page->output_bytes;
    if (!run->state || run->job->options->shards)
        return;
    bookmark.source = keep_path(run, source);
    mf_sink_write(&run->pages.sink, &bookmark, sizeof bookmark);
}

static void pass_on_note(mf_run *run, mf_note note, const char *source)
{
    mf_job *job = run->job;
    if (job->notes.count >= MOST_NOTES)
        return;
    note.file = mf_copy_string(job, note.file ? note.file : source);
    note.entry = mf_copy_string(job, note.entry);
    note.message = mf_copy_string(job, note.message);
    MF_PUSH(job, &job->notes, note);
}

static void pass_on_trouble(mf_run *run, const mf_job *job, const char *source)
{
    for (size_t i = 0; i < job->notes.count; i++)
        if (job->notes.items[i].level == MF_ERROR ||
            mf_same(job->notes.items[i].code, "not-followed"))
            pass_on_note(run, job->notes.items[i], source);
}

static void count_unchanged(mf_run *run, const mf_batch *batch, const history *past)
{
    for (size_t i = 0; i < batch->family.count; i++) {
        if (!past->bookmarks[i])
            continue;
        const char *source = batch->members[i].source;
        count_page(run, &past->pages[i], *past->bookmarks[i], source);
        run->totals.unchanged++;
        if (past->pages[i].outcome == MF_FOUND_DAMAGED)
            pass_on_note(run,
                         (mf_note){MF_ERROR, "damaged", NULL, NULL,
                                   "an earlier run found it damaged; the report says how"},
                         source);
    }
}

/* Claims the names, and finds whether an earlier run's outputs still have the right ones. */
static void claim(const mf_run *run, chore *self)
{
    mf_batch *batch = &self->batch;
    self->is_current =
        self->past.bookmarks && batch->family.count && mf_batch_reclaim(batch, self->past.claims);
    if (self->past.bookmarks && !self->is_current)
        mf_batch_read(batch);
    if (!self->is_current)
        mf_batch_claim(batch);
    if (run->state)
        mf_open_mirror(&batch->job, batch->family.place, run->payload);
}

static void sign_off(mf_job *job, mf_run *run, const chore *self)
{
    const mf_batch *batch = &self->batch;
    const mf_family *family = &batch->family;
    const bool is_own = family->is_own && !mf_stopped(job);
    if (is_own && self->is_current)
        count_unchanged(run, batch, &self->past);
    for (size_t i = 0; is_own && i < batch->items.count; i++)
        pass_on_trouble(run, &batch->items.items[i]->job, batch->items.items[i]->main->source);
    if (is_own && family->count == 0)
        pass_on_trouble(run, &family->place->job, family->place->source);
    mf_place_release(family->place);
}

/* And these take it themselves. */

static void record_page(worker *self, crew *all, mf_batch *batch, const mf_page *page,
                        const char *source)
{
    mf_sink *journal = &self->journal.sink;
    mf_bookmark bookmark = {.offset = journal->size, .file = self->file};
    mf_page_finish(&self->writer, &batch->job, page, all->run->state ? journal : NULL);
    if (mf_stopped(&batch->job))
        return;
    bookmark.size = (uint32_t)(journal->size - bookmark.offset);
    self->bytes_at_risk += page->output_bytes;
    if (all->run->state && self->bytes_at_risk > MOST_AT_RISK) {
        mf_file_sink_flush(&self->journal);
        self->bytes_at_risk = 0;
    }
    pthread_mutex_lock(&all->lock);
    count_page(all->run, page, bookmark, source);
    pthread_mutex_unlock(&all->lock);
}

/* A folder that cannot be read is reported as a file that failed. */
static void record_folder(worker *self, crew *all, mf_batch *batch)
{
    mf_place *place = batch->family.place;
    mf_item item = {.job = place->job, .outcome = MF_FAILED, .own.within = ""};
    mf_member member = {.source = *place->source ? mf_legible(&batch->job, place->source) : ".",
                        .item = &item};
    mf_page page = {.fingerprint = batch->fingerprint, .outcome = MF_EMPTY_FOLDER};
    item.main = &member;
    mf_sink *const *sections = self->writer.sections;
    mf_page_start(&self->writer, &batch->job);
    if (place->job.status != MF_OK) {
        page = mf_batch_describe(batch, &member, sections);
    } else {
        mf_sink_text(sections[MF_SOURCE_PATH], member.source);
        mf_sink_print(sections[MF_FOLDER_LINES], "%s/\n", place->output);
    }
    record_page(self, all, batch, &page, member.source);
}

static void write_and_record(worker *self, crew *all, mf_batch *batch)
{
    mf_batch_write(batch, all->run->state ? &self->workspace : NULL);
    if (batch->family.count == 0)
        record_folder(self, all, batch);
    for (size_t i = 0; i < batch->family.count && !mf_stopped(&batch->job); i++) {
        if (!is_a_file(&batch->members[i]) && !mf_needs_own_line(batch, &batch->members[i]))
            continue;
        mf_page_start(&self->writer, &batch->job);
        const mf_page page = mf_batch_describe(batch, &batch->members[i], self->writer.sections);
        record_page(self, all, batch, &page, batch->members[i].source);
    }
}

static void take_turn(crew *all, handful *taken)
{
    pthread_mutex_lock(&all->lock);
    while (all->turn != taken->ticket)
        pthread_cond_wait(&all->turn_passed, &all->lock);
    for (size_t i = 0; i < taken->count; i++)
        claim(all->run, &taken->chores[i]);
    all->turn++;
    pthread_cond_broadcast(&all->turn_passed);
    pthread_mutex_unlock(&all->lock);
}

/* Another shard's family is still read as far as its names, which this one's must keep clear of.
 * Returns whether there was nothing to do. */
static bool do_families(worker *self, crew *all, handful *taken)
{
    mf_run *run = all->run;
    chore *const end = taken->chores + taken->count;
    for (size_t i = 0; i < taken->count; i++) {
        chore *each = &taken->chores[i];
        mf_batch_start(&each->batch, &all->parent, run->source, taken->families[i], run->options);
        each->past = look_back(self, run, &each->batch);
        if (!each->past.bookmarks)
            mf_batch_read(&each->batch);
    }
    take_turn(all, taken);
    bool is_current = true;
    for (chore *each = taken->chores; each < end; each++) {
        mf_batch *batch = &each->batch;
        mf_job_report_stop(self->job, &batch->job);
        if (batch->family.is_own && !each->is_current && !mf_stopped(self->job)) {
            write_and_record(self, all, batch);
            mf_job_report_stop(self->job, &batch->job);
        }
        is_current &= each->is_current;
        uint64_t files = 0;
        for (size_t i = 0; batch->members && i < batch->family.count; i++)
            files += is_a_file(&batch->members[i]);
        mf_meter_advance(&all->parent, files, 0);
    }

    pthread_mutex_lock(&all->lock);
    for (const chore *each = taken->chores; each < end; each++)
        sign_off(self->job, run, each);
    all->is_stopped |= mf_stopped(self->job);
    pthread_mutex_unlock(&all->lock);
    for (chore *each = taken->chores; each < end; each++)
        mf_batch_end(&each->batch);
    return is_current;
}

static bool take_families(crew *all, handful *taken, size_t wanted)
{
    pthread_mutex_lock(&all->lock);
    for (taken->count = 0; taken->count < wanted && !all->is_stopped &&
                           mf_walk_next(&all->walk, &taken->families[taken->count]);)
        taken->count++;
    taken->ticket = all->tickets;
    all->tickets += taken->count > 0;
    const uint64_t passed = all->walk.files_passed;
    all->walk.files_passed = 0;
    pthread_mutex_unlock(&all->lock);
    if (passed)
        mf_meter_advance(&all->parent, passed, 0);
    return taken->count > 0;
}

static void work(mf_job *job, void *shared, size_t index)
{
    crew *all = shared;
    const mf_run *run = all->run;
    worker self = {.job = job, .file = (uint32_t)(all->first_journal + index)};
    job->meter = NULL;
    mf_page_reader_open(&self.reader, job, &run->journal);
    if (run->state && mf_workspace_open(job, &self.workspace, run->state))
        mf_file_sink_open(&self.journal, job, all->journals[index],
                          run->journal.files.items[self.file].path, false);
    /* A family that needs no work takes less time than waiting for a turn does. */
    handful taken;
    for (size_t wanted = 1; !mf_stopped(job) && take_families(all, &taken, wanted);)
        wanted = do_families(&self, all, &taken) ? (size_t)mf_min(wanted + 1, LARGEST_HANDFUL) : 1;
    if (self.journal.sink.type && mf_file_sink_flush(&self.journal) && job->options->sync &&
        fsync(self.journal.file) != 0)
        mf_fail_errno(job, self.journal.path, "sync");
    mf_workspace_close(&self.workspace);
    mf_page_reader_close(&self.reader);
}

void mf_run_families(mf_run *run)
{
    enum {
        MOST_WORKERS = 128
    };
    mf_job *job = run->job;
    const size_t count = (size_t)mf_min(job->threads, MOST_WORKERS);
    const size_t first_journal = run->journal.files.count;
    int journals[MOST_WORKERS] = {0};
    for (size_t i = 0; run->state && i < count; i++)
        journals[i] = mf_journal_add_file(job, &run->journal);
    if (mf_stopped(job))
        return;
    crew all = {.run = run,
                .journals = journals,
                .first_journal = first_journal,
                .lock = PTHREAD_MUTEX_INITIALIZER,
                .turn_passed = PTHREAD_COND_INITIALIZER};
    mf_job team;
    mf_job_branch(&all.parent, job);
    mf_job_branch(&team, job);
    all.parent.threads = 1;
    all.walk = (mf_walk){.job = &all.parent, .root = run->source};

    mf_parallel(&team, count, work, &all);

    mf_walk_end(&all.walk);
    if (all.walk.lacked_memory)
        mf_fail_memory(job);
    mf_job_report(job, &team);
    mf_job_free(&team);
    pthread_cond_destroy(&all.turn_passed);
    pthread_mutex_destroy(&all.lock);
}
