/* Fails each call that a conversion makes, one run for each, and looks at what is left. */
#include <cJSON.h>
#include <criterion/criterion.h>
#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "core/metaferry.h"
#include "tests/support/faults.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#define BY_HAND "samples/from-spec/"

enum {
    TEXT_SIZE = 8192,
    LARGE_FILE = 300 * 1024 /* too large to be held in memory */
};

typedef struct conversion {
    const char *input, *output;
    const char *options; /* NAME=VALUE, separated by spaces */
} conversion;

typedef struct trial {
    conversion tried;
    conversion earlier; /* makes the input or the old output; may be empty */
} trial;

static char scratch[] = "/tmp/metaferry-faults-XXXXXX";

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void remove_all(const char *path)
{
    nftw(path, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

static void enter_scratch(void)
{
    char *samples = realpath("corpus/samples", NULL);
    cr_assert(samples && mkdtemp(scratch) && chdir(scratch) == 0);
    cr_assert(symlink(samples, "samples") == 0 && mkdir("out", 0777) == 0);
    free(samples);
    /* These are the wrapped functions, so cJSON's allocations fail with the rest. */
    cJSON_InitHooks(&(cJSON_Hooks){malloc, free});
}

static void leave_scratch(void)
{
    remove_all(scratch);
}

TestSuite(faults, .init = enter_scratch, .fini = leave_scratch);

static void make_large_file(const char *path)
{
    static uint32_t words[LARGE_FILE / 4];
    for (uint32_t i = 0; i < LARGE_FILE / 4; i++)
        words[i] = i * i;
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(words, sizeof words, 1, file) == 1 && fclose(file) == 0);
}

static unsigned long checksum_of(const char *path)
{
    uint8_t block[TEXT_SIZE];
    unsigned long sum = 0;
    FILE *file = fopen(path, "rb");
    for (size_t got; file && (got = fread(block, 1, sizeof block, file)) > 0;)
        sum = crc32(sum, block, (unsigned)got);
    if (file)
        (void)fclose(file);
    return sum;
}

/* Appends a line for everything under a folder, hidden names included. */
static void describe(const char *folder, char text[TEXT_SIZE])
{
    struct dirent **names = NULL;
    const int count = scandir(folder, &names, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        char path[1024];
        (void)snprintf(path, sizeof path, "%s/%s", folder, names[i]->d_name);
        if (strcmp(names[i]->d_name, ".") != 0 && strcmp(names[i]->d_name, "..") != 0) {
            const size_t used = strlen(text);
            (void)snprintf(text + used, TEXT_SIZE - used, "%s %08lx\n", path, checksum_of(path));
            describe(path, text);
        }
        free(names[i]);
    }
    free(names);
}

static const char *output_state(char text[TEXT_SIZE])
{
    *text = '\0';
    describe("out", text);
    return text;
}

static size_t open_descriptors(void)
{
    size_t count = 0;
    for (int file = 0; file < 64; file++)
        count += fcntl(file, F_GETFD) != -1;
    return count;
}

/* One thread, so that the Nth call is the same call in every run. */
static mf_context *context_for(const conversion *task)
{
    mf_context *context = mf_context_new();
    cr_assert_eq(mf_context_set(context, "jobs", "1"), MF_OK);
    char name[32];
    char value[32];
    int used = 0;
    for (const char *rest = task->options;
         rest && sscanf(rest, " %31[^=]=%31s%n", name, value, &used) == 2; rest += used)
        cr_assert_eq(mf_context_set(context, name, value), MF_OK, "%s", name);
    return context;
}

static void convert(const conversion *task)
{
    mf_context *context = context_for(task);
    mf_result *result = mf_convert(context, &task->input, 1, task->output);
    cr_assert_eq(mf_result_status(result), MF_OK, "%s to %s", task->input, task->output);
    mf_result_free(result);
    mf_context_free(context);
}

static void start_afresh(const trial *each)
{
    remove_all("out");
    remove_all("in");
    cr_assert_eq(mkdir("out", 0777), 0);
    if (each->earlier.input)
        convert(&each->earlier);
}

/* Whether the result blames the real cause, and neither the input nor the user. */
static bool is_clear_error(const mf_result *result, fault_kind kind)
{
    const mf_note *note = NULL;
    if (mf_result_status(result) != (kind == FAULT_ALLOCATE ? MF_NO_MEMORY : MF_IO_ERROR))
        return false;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        if (note->level == MF_ERROR && *note->message && (note->file || kind == FAULT_ALLOCATE))
            return true;
    return false;
}

typedef struct states {
    char before[TEXT_SIZE], after[TEXT_SIZE];
} states;

static size_t fail_in_turn(const trial *each, const states *known, fault_kind kind, bool lasts)
{
    static const char *const kinds[] = {"allocation", "open",  "stat",   "read",
                                        "write",      "close", "rename", "sync"};
    mf_context *context = context_for(&each->tried);
    const size_t descriptors = open_descriptors();
    size_t nth = 1;
    for (;; nth++) {
        faults_arm(kind, nth, lasts);
        mf_result *result = mf_convert(context, &each->tried.input, 1, each->tried.output);
        const bool was_injected = faults_disarm() > 0;
        const mf_status status = mf_result_status(result);
        const bool is_clear = is_clear_error(result, kind);
        mf_result_free(result);

        char now[TEXT_SIZE];
        const bool is_untouched = strcmp(output_state(now), known->before) == 0;
        const bool is_complete = strcmp(now, known->after) == 0;
        /* Memory can also run out while a finished conversion is being reported. */
        const bool is_late = status == MF_NO_MEMORY && is_complete;
        if (status == MF_OK ? !is_complete : !is_clear || !(is_untouched || is_late))
            cr_expect_fail("%s %zu%s gave status %d and left\n%s", kinds[kind], nth,
                           lasts ? " onwards" : "", status, now);
        if (open_descriptors() != descriptors)
            cr_assert_fail("%s %zu leaked a descriptor", kinds[kind], nth);
        if (!is_untouched)
            start_afresh(each);
        if (!was_injected)
            break;
    }
    mf_context_free(context);
    return nth - 1;
}

static void fail_every_call(trial each)
{
    static states known;
    start_afresh(&each);
    output_state(known.before);
    convert(&each.tried);
    cr_assert_str_neq(output_state(known.after), known.before);
    start_afresh(&each);

    const size_t allocations = fail_in_turn(&each, &known, FAULT_ALLOCATE, false);
    size_t calls = 0;
    for (fault_kind kind = FAULT_OPEN; kind < FAULT_KINDS; kind++)
        calls += fail_in_turn(&each, &known, kind, false);
    /* A full disk stays full. */
    const size_t writes = fail_in_turn(&each, &known, FAULT_WRITE, true);
    cr_expect(allocations > 0 && calls > 0 && writes > 0);
    cr_log_info("faults injected: %zu allocations, %zu system calls", allocations, calls + writes);
#ifdef __SANITIZE_ADDRESS__
    cr_expect_eq(__lsan_do_recoverable_leak_check(), 0, "memory leaked");
#endif
}

Test(faults, one_file_with_a_sidecar)
{
    fail_every_call((trial){{BY_HAND "GAMES.BNY", "out/games.black"}});
}

Test(faults, one_file_over_an_old_one_with_sync)
{
    fail_every_call((trial){{BY_HAND "Cafe.bin", "out/a.tap", "force=yes sync=yes"},
                            {BY_HAND "Chart.as", "out/a.tap"}});
}

Test(faults, an_old_sidecar_is_removed_only_with_its_file)
{
    fail_every_call(
        (trial){{BY_HAND "Tide.tap", "out/a.tap", "force=yes"}, {BY_HAND "Chart.as", "out/a.tap"}});
}

Test(faults, a_new_folder_with_sync)
{
    fail_every_call((trial){{"samples/nulib2/FERRY.SHK", "out/new", "to=files sync=yes"}});
}

Test(faults, into_an_old_folder)
{
    fail_every_call((trial){{BY_HAND "GAMES.BNY", "out/old", "to=inf force=yes set=locked=yes"},
                            {BY_HAND "GAMES.BNY", "out/old", "to=inf"}});
}

Test(faults, a_folder_in_place_of_a_file)
{
    fail_every_call((trial){{BY_HAND "Club.black", "out/a", "to=softmdfs force=yes"},
                            {BY_HAND "Tide.tap", "out/a", "to=tap"}});
}

Test(faults, a_folder_with_sidecars_to_zip)
{
    fail_every_call((trial){{"in", "out/a.zip"}, {BY_HAND "GAMES.BNY", "in", "to=files"}});
}

Test(faults, a_file_with_its_sidecar_to_binhex)
{
    fail_every_call((trial){{"in/a.black", "out/a.hqx"}, {BY_HAND "Cafe.bin", "in/a.black"}});
}

Test(faults, half_of_a_pair)
{
    fail_every_call((trial){{BY_HAND "inf/TIDES", "out/a.getback"}});
}

Test(faults, zip_to_nufx)
{
    fail_every_call((trial){{BY_HAND "App.zip", "out/a.shk"}});
}

Test(faults, nested_containers)
{
    fail_every_call((trial){{BY_HAND "FERRY.BXY", "out/a", "to=appledouble unwrap=yes"}});
}

Test(faults, from_a_disk)
{
    fail_every_call((trial){{"samples/disks/Harbour.ssd", "out/a", "to=inf"}});
}

Test(faults, to_a_disk)
{
    fail_every_call((trial){{BY_HAND "GAMES.BNY", "out/a.po"}});
}

Test(faults, from_one_file_system_to_another)
{
    fail_every_call((trial){{"samples/disks/Deck.hfs", "out/a.adl"}});
}

Test(faults, a_sector_copy)
{
    fail_every_call((trial){{"samples/disks/Boot.sdk", "out/a.do"}});
}

Test(faults, from_stuffit)
{
    fail_every_call((trial){{"samples/archives/Five.sit", "out/a.hfs"}});
}

Test(faults, to_stuffit)
{
    fail_every_call((trial){{BY_HAND "Cafe.bin", "out/a.sit"}});
}

Test(faults, a_large_file)
{
    make_large_file("large");
    fail_every_call((trial){{"large", "out/large.bin", "to=macbinary sidecar=never"}});
}

Test(faults, making_a_context)
{
    size_t nth = 1;
    for (;; nth++) {
        faults_arm(FAULT_ALLOCATE, nth, false);
        mf_context *context = mf_context_new();
        const bool was_injected = faults_disarm() > 0;
        cr_assert_eq(context == NULL, was_injected);
        mf_context_free(context);
        if (!was_injected)
            break;
    }
    cr_expect_gt(nth, 1);
}

/* ---- The order of calls that --sync needs ---- */

static struct {
    ino_t before[64], after[64]; /* what was synced before the first rename, and after the last */
    size_t before_count, after_count, renames;
} synced;

static void note_sync(fault_kind kind, int file, const char *path)
{
    struct stat status;
    (void)path;
    if (kind == FAULT_RENAME) {
        synced.renames++;
        synced.after_count = 0;
    } else if (kind == FAULT_SYNC && fstat(file, &status) == 0) {
        if (synced.renames)
            synced.after[synced.after_count++] = status.st_ino;
        else
            synced.before[synced.before_count++] = status.st_ino;
    }
}

static bool is_among(const char *path, const ino_t *files, size_t count)
{
    struct stat status;
    cr_assert_eq(stat(path, &status), 0, "%s", path);
    for (size_t i = 0; i < count; i++)
        if (files[i] == status.st_ino)
            return true;
    return false;
}

static int expect_synced(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)place;
    cr_expect(is_among(path, synced.before, synced.before_count) ||
                  (type == FTW_D && is_among(path, synced.after, synced.after_count)),
              "%s was not synced in time", path);
    return 0;
}

static void convert_watched(conversion task, fault_watcher *watcher)
{
    memset(&synced, 0, sizeof synced);
    faults_watch(watcher);
    convert(&task);
    faults_watch(NULL);
}

Test(faults, sync_comes_before_the_rename_and_again_after_it)
{
    convert_watched((conversion){BY_HAND "GAMES.BNY", "out/a/b", "to=files sync=yes"}, note_sync);
    cr_assert_eq(synced.renames, 1);
    nftw("out", expect_synced, 8, FTW_PHYS);
    cr_expect(is_among("out/a", synced.after, synced.after_count));

    convert_watched((conversion){BY_HAND "GAMES.BNY", "out/a/b", "to=files sync=yes force=yes"},
                    note_sync);
    nftw("out/a/b", expect_synced, 8, FTW_PHYS);
    cr_expect(is_among("out/a/b", synced.after, synced.after_count));
    cr_expect(is_among("out/a/b/GAMES", synced.after, synced.after_count));
}

Test(faults, nothing_is_synced_unasked)
{
    convert_watched((conversion){BY_HAND "GAMES.BNY", "out/a", "to=files"}, note_sync);
    cr_expect(synced.renames > 0 && synced.before_count + synced.after_count == 0);
}

/* ---- What happens meanwhile ---- */

static size_t calls_left;
static void (*interruption)(void);
static mf_context *running;

static void count_down(fault_kind kind, int file, const char *path)
{
    (void)file, (void)path;
    if (kind != FAULT_ALLOCATE && calls_left && --calls_left == 0)
        interruption();
}

/* NULL if the conversion ended before its Nth system call. */
static mf_result *interrupt_at(size_t nth, const conversion *task)
{
    calls_left = nth;
    faults_watch(count_down);
    mf_result *result = mf_convert(running, &task->input, 1, task->output);
    faults_watch(NULL);
    if (calls_left == 0)
        return result;
    mf_result_free(result);
    return NULL;
}

static void cancel(void)
{
    mf_context_cancel(running);
}

Test(faults, cancelling_at_any_moment_leaves_the_old_output_or_the_new)
{
    const trial each = {{BY_HAND "GAMES.BNY", "out/old", "to=inf force=yes set=locked=yes"},
                        {BY_HAND "GAMES.BNY", "out/old", "to=inf"}};
    static states known;
    start_afresh(&each);
    output_state(known.before);
    convert(&each.tried);
    output_state(known.after);
    interruption = cancel;
    size_t cancelled = 0;
    for (size_t nth = 1; calls_left == 0; nth++) {
        char now[TEXT_SIZE];
        start_afresh(&each);
        running = context_for(&each.tried);
        mf_result *result = interrupt_at(nth, &each.tried);
        const bool is_done = !result || mf_result_fact(result, "output.done");
        cancelled += !is_done;
        cr_expect(is_done || mf_result_status(result) == MF_CANCELLED, "call %zu", nth);
        cr_expect_str_eq(output_state(now), is_done ? known.after : known.before, "call %zu", nth);
        mf_result_free(result);
        mf_context_free(running);
    }
    cr_expect_gt(cancelled, 0);
}

/* The same size, other bytes at both ends, and a later date. */
static void edit_source(void)
{
    const int file = open("large", O_WRONLY);
    cr_assert(pwrite(file, "!", 1, 0) == 1 && pwrite(file, "!", 1, LARGE_FILE - 1) == 1);
    close(file);
}

static void cut_source(void)
{
    cr_assert_eq(truncate("large", LARGE_FILE / 2), 0);
}

static bool says(const mf_result *result, const char *message)
{
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        if (strcmp(note->message, message) == 0)
            return true;
    return false;
}

static void change_at_every_moment(const conversion *task)
{
    const struct timespec long_ago[2] = {{.tv_sec = 1}, {.tv_sec = 1}};
    size_t refused = 0;
    running = context_for(task);
    calls_left = 0;
    for (size_t nth = 1; calls_left == 0; nth++) {
        char now[TEXT_SIZE];
        start_afresh(&(trial){0});
        make_large_file("large");
        cr_assert_eq(utimensat(AT_FDCWD, "large", long_ago, 0), 0);
        const unsigned long original = checksum_of("large");
        mf_result *result = interrupt_at(nth, task);
        if (result && mf_result_status(result) == MF_OK) {
            const unsigned long copied = checksum_of("out/a/large");
            cr_expect(copied == original || copied == checksum_of("large"), "call %zu", nth);
            mf_result *check = mf_verify(running, "out/a");
            cr_expect_eq(mf_result_status(check), MF_OK, "call %zu", nth);
            mf_result_free(check);
        } else if (result) {
            cr_expect(says(result, "the file changed while it was being read"), "call %zu", nth);
            cr_expect_str_empty(output_state(now), "call %zu", nth);
            refused++;
        }
        mf_result_free(result);
    }
    mf_context_free(running);
    cr_expect_gt(refused, 0);
}

Test(faults, a_source_that_changes_is_never_copied_half_old_and_half_new)
{
    static const conversion hashed = {"large", "out/a", "to=files"};
    static const conversion copied = {"large", "out/a", "to=files sidecar=never"};
    interruption = edit_source;
    change_at_every_moment(&hashed);
    change_at_every_moment(&copied);
    interruption = cut_source;
    change_at_every_moment(&hashed);
    change_at_every_moment(&copied);
}
