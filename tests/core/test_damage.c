/* Every container in the corpus, cut at every length and with every byte changed. */
#include <criterion/criterion.h>
#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "core/metaferry.h"

enum {
    LARGEST = 8192,
    MOST_ENTRIES = 16,
    LONGEST_HEAD = 261 /* CJR's index and the start of its first entry */
};

/* Checksums of what a reading gave. */
typedef struct fingerprint {
    unsigned long content, path, labels;
} fingerprint;

typedef struct reading {
    mf_status status;
    bool is_container, names_offset, doubts_a_loader;
    char format[32], variant[32];
    size_t count;
    fingerprint entries[MOST_ENTRIES];
} reading;

typedef struct sample {
    const char *path;
    uint8_t bytes[LARGEST];
    size_t size;
    reading whole;
    mf_context *detecting, *told; /* without and with the option "from" */
} sample;

static bool add_to_sum(void *sum, const void *bytes, size_t size)
{
    *(unsigned long *)sum = crc32(*(unsigned long *)sum, bytes, (unsigned)size);
    return true;
}

static fingerprint fingerprint_of(mf_result *result, const mf_record *record)
{
    static const char *const fields[] = {"type", "created", "modified"};
    fingerprint print = {0};
    for (mf_fork fork = MF_DATA; fork <= MF_RESOURCE; fork++) {
        mf_result_read(result, mf_record_fork(record, fork), add_to_sum, &print.content);
        add_to_sum(&print.content, "|", 1);
    }
    char text[256];
    mf_record_get(record, "path", text, sizeof text);
    add_to_sum(&print.path, text, strlen(text) + mf_record_is_directory(record));
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        if (mf_record_get(record, fields[i], text, sizeof text))
            add_to_sum(&print.labels, text, strlen(text) + 1);
    return print;
}

static bool says(const mf_result *result, mf_level level, const char *words)
{
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        if (note->level == level && strstr(note->message, words))
            return true;
    return false;
}

/* From a block of exactly the input's size, so that the sanitiser sees any read past its end. */
static reading read_bytes(const mf_context *reader, const sample *from, size_t size)
{
    uint8_t *exact = memcpy(malloc(size ? size : 1), from->bytes, size);
    mf_result *result = mf_open_buffer(reader, strrchr(from->path, '/') + 1, exact, size);
    const char *format = mf_result_fact(result, "source.format");
    reading found = {.status = mf_result_check(result), .is_container = format != NULL};
    (void)snprintf(found.format, sizeof found.format, "%s", format ? format : "");
    const char *variant = mf_result_fact(result, "source.variant");
    (void)snprintf(found.variant, sizeof found.variant, "%s", variant ? variant : "");
    found.names_offset = says(result, MF_ERROR, "offset ");
    found.doubts_a_loader = says(result, MF_WARNING, "is wrong, which is usual for a loader");
    for (const mf_record *record; found.status == MF_OK && found.count < MOST_ENTRIES &&
                                  (record = mf_result_entry(result, found.count));)
        found.entries[found.count++] = fingerprint_of(result, record);
    mf_result_free(result);
    free(exact);
    return found;
}

/* Gives each container to `try_one`, and returns the sum of what that returns. */
static size_t for_each_container(size_t (*try_one)(sample *))
{
    glob_t found;
    size_t tried = 0;
    cr_assert_eq(glob("corpus/samples/*/*", GLOB_MARK, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        static sample each;
        each.path = found.gl_pathv[i];
        if (each.path[strlen(each.path) - 1] == '/')
            continue;
        FILE *file = fopen(each.path, "rb");
        cr_assert_not_null(file);
        each.size = fread(each.bytes, 1, LARGEST, file);
        cr_assert(fclose(file) == 0 && each.size < LARGEST, "%s", each.path);
        each.detecting = mf_context_new();
        each.told = mf_context_new();
        mf_context_set(each.detecting, "jobs", "1");
        mf_context_set(each.told, "jobs", "1");
        each.whole = read_bytes(each.detecting, &each, each.size);
        cr_assert(each.whole.status == MF_OK && each.whole.is_container, "%s", each.path);
        cr_assert_eq(mf_context_set(each.told, "from", each.whole.format), MF_OK);
        tried += try_one(&each);
        mf_context_free(each.detecting);
        mf_context_free(each.told);
    }
    globfree(&found);
    return tried;
}

static bool is_one_of(const reading *found, const char *formats)
{
    char word[sizeof found->format + 2];
    (void)snprintf(word, sizeof word, " %s ", found->format);
    return strstr(formats, word) != NULL;
}

static bool is_reported(const reading *found)
{
    return found->status == MF_DAMAGED && found->names_offset;
}

/* Only padding is gone, or the cut fell between the entries of a format that does not count
 * them. An empty file is a blank tape. */
static bool is_still_whole(const reading *cut, const reading *whole)
{
    const bool may_end_early = is_one_of(whole, " black getback tap ");
    return cut->status == MF_OK && (cut->count > 0 || is_one_of(whole, " tap ")) &&
           (may_end_early ? cut->count <= whole->count : cut->count == whole->count) &&
           memcmp(cut->entries, whole->entries, cut->count * sizeof *cut->entries) == 0;
}

static size_t cut_everywhere(sample *each)
{
    for (size_t size = 0; size < each->size; size++) {
        reading cut = read_bytes(each->detecting, each, size);
        const bool is_missed = !cut.is_container && size >= LONGEST_HEAD;
        if (!cut.is_container)
            cut = read_bytes(each->told, each, size);
        if (is_missed || !(is_reported(&cut) || is_still_whole(&cut, &each->whole)))
            cr_expect_fail("%s cut to %zu bytes gave status %d", each->path, size, cut.status);
    }
    return each->size;
}

Test(damage, a_cut_is_reported_with_its_offset)
{
    const size_t tried = for_each_container(cut_everywhere);
    cr_expect_gt(tried, 0);
    cr_log_info("inputs tried: %zu cuts", tried);
}

/* Whether something that the format's checksums cover was read differently. */
static bool differs_under_a_checksum(const reading *changed, const reading *whole)
{
    const bool sums_header = is_one_of(whole, " binhex tap macbinary ");
    const bool sums_labels = sums_header || is_one_of(whole, " nufx ");
    if (changed->count != whole->count)
        return sums_labels;
    for (size_t i = 0; i < whole->count; i++) {
        const fingerprint *a = &changed->entries[i];
        const fingerprint *b = &whole->entries[i];
        /* Under another name, a member may be paired with another companion. */
        if (a->path != b->path)
            return sums_header;
        if ((sums_labels && a->labels != b->labels) ||
            (!is_one_of(whole, " macbinary ") && a->content != b->content))
            return true;
    }
    return false;
}

static size_t change_every_byte(sample *each)
{
    const reading *whole = &each->whole;
    if (!is_one_of(whole, " zip nufx squeeze binhex spark arcfs tap macbinary ") ||
        (is_one_of(whole, " macbinary ") && strcmp(whole->variant, "1") == 0))
        return 0;
    for (size_t at = 0; at < each->size; at++) {
        const uint8_t bit = (uint8_t)(1 << at % 8);
        each->bytes[at] ^= bit;
        reading changed = read_bytes(each->detecting, each, each->size);
        if (!changed.is_container)
            changed = read_bytes(each->told, each, each->size);
        each->bytes[at] ^= bit;
        /* In a tape block with no header, a wrong checksum is only a warning. */
        if (changed.doubts_a_loader && changed.status == MF_OK && changed.count == whole->count)
            continue;
        /* A changed method number is one that is not known. */
        if (changed.status == MF_OK ? differs_under_a_checksum(&changed, whole)
                                    : !is_reported(&changed) && changed.status != MF_UNSUPPORTED)
            cr_expect_fail("%s changed at %zu gave status %d", each->path, at, changed.status);
    }
    return each->size;
}

Test(damage, a_change_under_a_checksum_is_reported_with_its_offset)
{
    const size_t tried = for_each_container(change_every_byte);
    cr_expect_gt(tried, 0);
    cr_log_info("inputs tried: %zu changed bytes", tried);
}

/* ---- Salvage, and the classic causes ---- */

static char scratch[] = "/tmp/metaferry-damage-XXXXXX";
static uint8_t noise[LARGEST];
static uint8_t packed[4 * LARGEST];
static mf_context *context;
static mf_result *result;

static void save(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "%s", path);
}

static size_t load_packed(const char *path)
{
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "%s", path);
    const size_t size = fread(packed, 1, sizeof packed / 2, file);
    (void)fclose(file);
    return size;
}

static void enter_scratch(void)
{
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
    uint32_t state = 1;
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = (uint8_t)((state = state * 1664525 + 1013904223) >> 24);
    save("NOISE", noise, sizeof noise);
    context = mf_context_new();
    mf_context_set(context, "sidecar", "never");
    mf_context_set(context, "force", "yes");
    /* Not the time of the run, so that headers are always the same. The hour is a line feed. */
    mf_context_set(context, "set", "modified=1991-05-13T10:30");
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void leave_scratch(void)
{
    mf_result_free(result);
    mf_context_free(context);
    nftw(scratch, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

TestSuite(mishaps, .init = enter_scratch, .fini = leave_scratch);

static mf_status convert(const char *input, const char *format, const char *output)
{
    cr_assert_eq(mf_context_set(context, "to", format), MF_OK);
    mf_result_free(result);
    result = mf_convert(context, &input, 1, output);
    return mf_result_status(result);
}

/* Puts the noise in a container, and that in `packed`. */
static size_t pack(const char *format)
{
    cr_assert_eq(convert("NOISE", format, "packed"), MF_OK, "%s", format);
    return load_packed("packed");
}

static mf_status check(const char *path)
{
    mf_result_free(result);
    result = mf_open(context, path);
    return mf_result_check(result);
}

/* A format with no signature needs its extension once its sizes no longer add up. */
static const char *name_for(const char *format)
{
    return strcmp(format, "getback") == 0 ? "a.getback"
           : strcmp(format, "if1") == 0   ? "a.if1"
                                          : "a";
}

static const char *const writable[] = {"binary2", "macbinary", "applesingle", "binhex",  "zip",
                                       "nufx",    "black",     "tap",         "getback", "if1"};

Test(mishaps, damaged_input_is_saved_only_on_request_and_then_marked)
{
    for (size_t i = 0; i < sizeof writable / sizeof *writable; i++) {
        const char *format = writable[i];
        char damage[256];
        mf_context_set(context, "sidecar", "never");
        save(name_for(format), packed, pack(format) * 3 / 4);
        mf_context_set(context, "sidecar", "auto");
        mf_context_set(context, "salvage", "no");
        cr_expect_eq(convert(name_for(format), "files", format), MF_DAMAGED, "%s", format);
        cr_expect_neq(access(format, F_OK), 0, "%s", format);

        mf_context_set(context, "salvage", "yes");
        cr_expect_eq(convert(name_for(format), "files", format), MF_DAMAGED, "%s", format);
        cr_expect(says(result, MF_WARNING, "marked as damaged"), "%s", format);
        cr_assert_eq(check(format), MF_OK, "%s", format);
        const mf_record *saved = mf_result_entry(result, 0);
        cr_expect(mf_record_get(saved, "damage", damage, sizeof damage), "%s", format);

        /* What is saved is the start of the original, with nothing made up after it. */
        mf_source *data = mf_record_fork(saved, MF_DATA);
        const size_t size = (size_t)mf_source_size(data);
        unsigned long sum = 0;
        mf_result_read(result, data, add_to_sum, &sum);
        cr_expect(size >= sizeof noise / 2 && size < sizeof noise &&
                      sum == crc32(0, noise, (unsigned)size),
                  "%s saved %zu bytes", format, size);
    }
}

static void save_as_text(const char *path, size_t size, uint8_t from, const char *to)
{
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file);
    for (size_t i = 0; i < size; i++)
        (void)(packed[i] == from ? fputs(to, file) : fputc(packed[i], file));
    cr_assert_eq(fclose(file), 0);
}

Test(mishaps, converted_line_ends_are_named)
{
    static const char *const summed[] = {"zip", "nufx"};
    static const struct {
        uint8_t from;
        const char *to, *words;
    } transfers[] = {{'\r', "\n", "(CR became LF)"},
                     {'\n', "\r", "(LF became CR)"},
                     {'\n', "\r\n", "(LF became CR LF)"}};
    for (size_t i = 0; i < sizeof summed / sizeof *summed; i++) {
        const size_t size = pack(summed[i]);
        for (size_t t = 0; t < sizeof transfers / sizeof *transfers; t++) {
            save_as_text("sent", size, transfers[t].from, transfers[t].to);
            cr_expect(check("sent") == MF_DAMAGED && says(result, MF_WARNING, transfers[t].words),
                      "%s %s", summed[i], transfers[t].words);
        }
        packed[size / 2] ^= 1;
        save("sent", packed, size);
        cr_expect(check("sent") == MF_DAMAGED && !says(result, MF_WARNING, "line ends"));
    }
}

Test(mishaps, line_ends_that_grew_are_named_even_without_a_checksum)
{
    static const char *const unsummed[] = {"binary2", "macbinary", "applesingle", "black"};
    for (size_t i = 0; i < sizeof unsummed / sizeof *unsummed; i++) {
        save_as_text("sent", pack(unsummed[i]), '\n', "\r\n");
        check("sent");
        cr_expect(says(result, MF_WARNING, "(LF became CR LF)"), "%s", unsummed[i]);
    }
}

Test(mishaps, xmodem_fill_is_named_and_is_no_damage)
{
    enum {
        XMODEM_BLOCK = 1024
    };
    for (size_t i = 0; i < sizeof writable / sizeof *writable; i++) {
        const char *format = writable[i];
        const size_t size = pack(format);
        const size_t fill = XMODEM_BLOCK - size % XMODEM_BLOCK;
        memset(packed + size, 0x1A, fill);
        save(name_for(format), packed, size + fill);
        cr_expect_eq(check(name_for(format)), MF_OK, "%s", format);
        cr_expect_eq(mf_source_size(mf_record_fork(mf_result_entry(result, 0), MF_DATA)),
                     sizeof noise, "%s", format);
        /* These three mark their own end, and are never rebuilt byte for byte. */
        cr_expect(says(result, MF_WARNING, "XMODEM") || strstr("binhex zip nufx", format), "%s",
                  format);
    }
}

Test(mishaps, a_missing_volume_is_named)
{
    mf_context_set(context, "volume-size", "3000");
    cr_assert_eq(convert("NOISE", "getback", "backup"), MF_OK);
    cr_assert_eq(check("backup"), MF_OK);
    cr_assert_eq(remove("backup.3"), 0);
    cr_expect(check("backup") == MF_DAMAGED && says(result, MF_ERROR, "volume 3 is missing"));
    cr_expect(check("backup.2") == MF_DAMAGED && says(result, MF_ERROR, "volume 1 is missing"));
}
