#include "tests/support/law.h"

#include <fcntl.h>
#include <stdio.h>

#include "core/io/digest.h"
#include "core/json/shapes.h"
#include "core/operations/result.h"
#include "core/read/input.h"
#include "core/record/field.h"
#include "core/record/forks.h"
#include "core/translate/native.h"
#include "core/write/deliver.h"
#include "core/write/emit.h"
#include "core/write/predict.h"

static char verdict[8192];

uint32_t roll(dice *from, uint32_t sides)
{
    const size_t width = sides > 0x10000 || sides == 0 ? 4 : sides > 0x100 ? 2 : 1;
    from->seed = from->seed * 6364136223846793005U + 1442695040888963407U;
    uint32_t value = (uint32_t)(from->seed >> 32);
    if (from->bytes.size >= width) {
        value = mf_le(from->bytes.data, width);
        from->bytes = (mf_bytes){from->bytes.data + width, from->bytes.size - width};
    }
    return sides ? value % sides : value;
}

mf_choice nth_target(const mf_context *context, size_t index)
{
    static char variant[32];
    const mf_format *format = NULL;
    for (size_t i = 0; (format = mf_context_format(context, i)) != NULL; i++) {
        const char *variants = format->variants;
        if (mf_can_write(format) && !variants && index-- == 0)
            return (mf_choice){format, NULL};
        for (mf_bytes word; mf_can_write(format) && mf_next_word(&variants, &word);)
            if (index-- == 0) {
                (void)snprintf(variant, sizeof variant, "%.*s", (int)word.size, word.data);
                return (mf_choice){format, variant};
            }
    }
    return (mf_choice){0};
}

size_t count_targets(const mf_context *context)
{
    size_t count = 1;
    while (nth_target(context, count).format)
        count++;
    return count;
}

static const char *random_name(mf_job *job, dice *from)
{
    static const char *const stems[] = {
        "A",       "a",      "B",   "",         ".",          "..",          "README",
        "$",       "con",    "a b", "Icon\r",   "é",          "e\u0301",     "日本語",
        "a/b:c\\", "100%",   "CB",  "__MACOSX", "!!Metadata", "x?<>#",       "TAPE",
        "\"q",     "ends. ", "ß",   "SS",       "1900",       ".AppleDouble"};
    static const char *const affixes[] = {
        "*",      "*",         "*",     "*",        "*.rsrc", "*.inf", "._*",   "%*",  "*.info",
        "*.data", "*.mf.json", "*,fff", "*#062000", "*.QQ",   "*.txt", "*,0-0", "*_2", "*.bin"};
    const char *name = stems[roll(from, MF_COUNT(stems))];
    for (uint32_t copies = roll(from, 8) ? 0 : roll(from, 40); copies; copies--)
        name = mf_concat(job, name, "long náme ", "");
    const char *affix = affixes[roll(from, MF_COUNT(affixes))];
    const char *star = strchr(affix, '*');
    return mf_concat(job, mf_copy_text(job, affix, (size_t)(star - affix)), name, star + 1);
}

/* Some content looks like a companion's or a packed member's. */
static mf_source *random_fork(mf_job *job, dice *from)
{
    static const struct {
        const char *bytes;
        size_t size;
    } mimics[] = {{"", 0},
                  {"$.X 1900 8023\r\n", 15},
                  {"\0\5\26\7\0\2\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", 26},
                  {"\x76\xFF\0\0X\0\0\0", 8},
                  {"{\"metaferry\":1,\"entries\":[]}", 28}};
    const uint32_t kind = roll(from, 2 * MF_COUNT(mimics));
    if (kind < MF_COUNT(mimics))
        return mf_source_of_bytes(
            job, (mf_bytes){(const uint8_t *)mimics[kind].bytes, mimics[kind].size});
    const size_t size = roll(from, 4) ? roll(from, 300) : roll(from, 9000);
    const uint32_t variety = 1 + roll(from, 256);
    dice filler = {.seed = roll(from, 0)};
    uint8_t *bytes = mf_alloc(job, size + 1);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(0x90 + roll(&filler, variety));
    return mf_source_of_bytes(job, (mf_bytes){bytes, size});
}

/* Years run past every format's range, but not past what a host file system can be given. */
static mf_time random_time(dice *from)
{
    const int64_t day =
        roll(from, 2) ? (int64_t)roll(from, 110000) - 24500 : 5000 + roll(from, 9000);
    const int64_t ticks = day * 8640000 + roll(from, 8640000);
    const mf_precision precision = (mf_precision)(MF_DAY + roll(from, 4));
    return mf_time_at(ticks, precision, roll(from, 2));
}

static void fill_group(mf_job *job, dice *from, mf_record *record, mf_platform platform)
{
    for (mf_field field = MF_PRODOS_TYPE; field < MF_FIELD_COUNT; field++) {
        if (mf_fields[field].platform != platform || roll(from, 3) == 0)
            continue;
        const uint64_t sides = roll(from, 2) ? 16 : (uint64_t)mf_fields[field].largest + 1;
        mf_set(record, field, (uint32_t)(roll(from, 0) % sides) & mf_fields[field].largest);
        mf_reconcile(job, record, field);
    }
}

static void add_random_record(mf_job *job, dice *from, mf_records *records)
{
    mf_record *record = mf_record_new(job);
    const mf_record *earlier = records->count && roll(from, 2)
                                   ? records->items[roll(from, (uint32_t)records->count)]
                                   : NULL;
    if (earlier)
        record->path = roll(from, 2) ? earlier->path : mf_path_parent(earlier->path);
    for (uint32_t parts = record->path.count ? roll(from, 2) : 1 + roll(from, 3) / 2; parts;
         parts--)
        record->path = mf_path_append(job, record->path, random_name(job, from));
    record->is_directory = roll(from, 5) == 0;
    if (!record->is_directory && roll(from, 10))
        record->forks[MF_DATA] = random_fork(job, from);
    if (!record->is_directory && roll(from, 3) == 0)
        record->forks[MF_RESOURCE] = random_fork(job, from);
    for (mf_field field = MF_CREATED; field <= MF_ACCESSED; field++)
        if (roll(from, 2 + field))
            mf_set_time(job, record, field,
                        field <= MF_MODIFIED || roll(from, 4) == 0 ? random_time(from)
                                                                   : (mf_time){0});
    if (roll(from, 4) == 0)
        mf_set_text(record, MF_COMMENT, random_name(job, from));
    if (roll(from, 4) == 0)
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
    for (uint32_t groups = roll(from, 3); groups; groups--)
        fill_group(job, from, record, (mf_platform)(MF_PRODOS + roll(from, 4)));
    mf_end_entry(job);
    MF_PUSH(job, records, record);
}

static const char *json_of(mf_job *job, const mf_record *record)
{
    mf_buffer text;
    if (!record)
        return "nothing";
    mf_json_print(mf_buffer_open(&text, job), mf_entry_json(job, record));
    return mf_buffer_keep_text(&text);
}

static const char *mismatch(mf_job *job, const char *what, const mf_record *wanted,
                            const mf_record *got)
{
    const char *note = job->notes.count ? job->notes.items[job->notes.count - 1].message : "";
    (void)snprintf(verdict, sizeof verdict, "%s (%s)\nwanted %s\ngot    %s", what, note,
                   json_of(job, wanted), json_of(job, got));
    return verdict;
}

static bool same_record(mf_job *job, const mf_record *a, const mf_record *b)
{
    bool same = mf_same_metadata(a, b);
    for (size_t fork = 0; same && fork < MF_FORK_COUNT; fork++)
        same = !a->forks[fork] ||
               (a->forks[fork]->size == b->forks[fork]->size &&
                (!mf_source_digest(job, a->forks[fork]) ||
                 (mf_source_digest(job, b->forks[fork]) &&
                  !memcmp(a->forks[fork]->sha256, b->forks[fork]->sha256, MF_SHA256_SIZE))));
    return same;
}

static mf_records read_output(mf_result *result, const char *path, const mf_format *from)
{
    mf_records read = {0};
    result->options.from.format = from;
    mf_read_inputs(&result->job, &path, 1, &read);
    mf_job_name_file(&result->job, NULL);
    return read;
}

typedef struct comparison {
    mf_job *job;
    mf_records read;
    const char *fault;
} comparison;

static void look_for(comparison *self, const mf_record *fitted)
{
    const mf_record *nearest = NULL;
    if (!fitted || fitted->is_implied)
        return;
    for (size_t i = 0; i < self->read.count; i++) {
        if (same_record(self->job, fitted, self->read.items[i]))
            return;
        nearest =
            mf_same_path(fitted->path, self->read.items[i]->path) ? self->read.items[i] : nearest;
    }
    if (!self->fault)
        self->fault = mismatch(self->job, "reading does not give what fit does", fitted, nearest);
}

static void look_for_each(void *user, const mf_fit *fits, size_t count)
{
    for (size_t i = 0; i < count; i++)
        look_for(user, fits[i].record);
}

static void ignore(void *user, const mf_fit *fits, size_t count)
{
    (void)user, (void)fits, (void)count;
}

/* An undefused name may be misread, and even that must be foreseen exactly. */
static const char *compare_with_fit(mf_result *result, const mf_target *target, const char *path)
{
    mf_job *job = &result->job;
    mf_stage stage;
    mf_plan plan = {.target = *target};
    if (!mf_stage_entries(job, job, target, &result->entries,
                          mf_alloc(job, 2 * result->entries.count + 1), &stage))
        return NULL;
    mf_lay_out(job, target, &stage, &plan.files);
    if (mf_stopped(job) || !mf_predict(job, target, &stage, &plan.files, ignore, NULL, NULL) ||
        !mf_deliver(job, &plan, path, NULL, 0))
        return NULL;
    comparison all = {
        job, read_output(result, path, target->choice.format->read ? target->choice.format : NULL),
        NULL};
    mf_predict(job, target, &stage, &plan.files, look_for_each, &all, NULL);
    return all.fault;
}

static const char *compare_with_source(mf_result *result, const mf_target *target, const char *path)
{
    mf_job *job = &result->job;
    mf_plan plan = {.target = *target, .entries = result->entries};
    if (!mf_make_plan(job, &plan) || !mf_deliver(job, &plan, path, NULL, 0))
        return NULL;
    const mf_records read = read_output(
        result, path,
        target->is_folder && roll(&(dice){.seed = plan.bytes}, 2) ? NULL : target->choice.format);
    for (size_t i = 0; i < read.count || i < result->entries.count; i++) {
        const mf_record *wanted = mf_records_at(&result->entries, i);
        const mf_record *got = mf_records_at(&read, i);
        if (!wanted || !got || !same_record(job, wanted, got))
            return mismatch(job, "with its sidecar, the output lists differently", wanted, got);
    }
    return job->status == MF_OK ? NULL
                                : mismatch(job, "the output does not read cleanly", NULL, NULL);
}

const char *check_law(mf_context *context, mf_choice target, dice *from, const char *scratch)
{
    mf_result *result = mf_result_new(context, MF_CONVERSION);
    mf_job *job = &result->job;
    job->threads = 1;
    mf_job quiet; /* for describing a failure, since a job that has stopped does no more */
    mf_job_branch(&quiet, job);
    for (uint32_t count = 1 + (roll(from, 3) ? roll(from, 8) : 0); count; count--)
        add_random_record(job, from, &result->entries);
    mf_digest_forks(job, &result->entries);
    const mf_target aim = {target, !mf_makes_one_file(target.format, &result->entries), "out",
                           NULL};
    const char *folders[] = {mf_join(job, scratch, "fit"), mf_join(job, scratch, "whole")};

    const char *fault = compare_with_fit(result, &aim, mf_join(job, folders[0], "out"));
    job->status = job->status == MF_DAMAGED ? MF_OK : job->status;
    job->notes.count = mf_stopped(job) ? job->notes.count : 0;
    if (!fault && !mf_stopped(job))
        fault = compare_with_source(result, &aim, mf_join(job, folders[1], "out"));
    /* Only a format's stated limits may refuse an input. */
    if (!fault && mf_stopped(job) &&
        (job->status != MF_CANNOT_HOLD ||
         strstr(job->notes.items[job->notes.count - 1].message, "give its content back")))
        fault = mismatch(job, "the conversion failed", NULL, NULL);
    for (size_t i = 0; fault && i < result->entries.count; i++)
        (void)snprintf(verdict + strlen(verdict), sizeof verdict - strlen(verdict), "\nentry  %s",
                       json_of(&quiet, result->entries.items[i]));
    mf_job_free(&quiet);
    for (size_t i = 0; i < MF_COUNT(folders); i++)
        mf_remove_tree(AT_FDCWD, folders[i]);
    mf_result_free(result);
    return fault;
}
