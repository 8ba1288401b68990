/* Every container in the corpus, cut at every length and with every byte changed. In a large one,
 * the places are sampled. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/corpus.h"

enum {
    MOST_ENTRIES = 16,
    LONGEST_HEAD = 261, /* CJR's index and the start of its first entry */
    TAR_HEADER = 512,
    SMALL = 2500, /* up to this size, every place is tried */
    SAMPLED_PLACES = 400,
    COSTLY_PLACES = 60,
    SECTOR = 256
};

/* Checksums of what a reading gave. */
typedef struct fingerprint {
    unsigned long content, path, labels;
} fingerprint;

typedef struct reading {
    mf_status status;
    bool is_container, names_cause, names_offset;
    bool doubts_a_loader, doubts_a_sum, doubts_the_end; /* in a warning */
    char format[32], variant[32], medium[32];
    size_t count;
    fingerprint entries[MOST_ENTRIES];
} reading;

typedef struct sample {
    const char *path;
    sample_file file;
    reading whole;
    mf_context *detecting, *told; /* without and with the option "from" */
} sample;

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

static void copy_fact(char text[32], const mf_result *result, const char *name)
{
    const char *fact = mf_result_fact(result, name);
    (void)snprintf(text, 32, "%s", fact ? fact : "");
}

/* From a block of exactly the input's size, so that the sanitiser sees any read past its end. */
static reading read_bytes(const mf_context *reader, const sample *from, size_t size)
{
    uint8_t *exact = memcpy(malloc(size ? size : 1), from->file.bytes, size);
    mf_result *result = mf_open_buffer(reader, from->file.name, exact, size);
    reading found = {.status = mf_result_check(result)};
    copy_fact(found.format, result, "source.format");
    copy_fact(found.variant, result, "source.variant");
    copy_fact(found.medium, result, "source.medium");
    found.is_container = *found.format != '\0';
    found.names_cause = says(result, MF_ERROR, "");
    found.names_offset = says(result, MF_ERROR, "offset ");
    found.doubts_a_loader = says(result, MF_WARNING, "is wrong, which is usual for a loader");
    found.doubts_a_sum = says(result, MF_WARNING, "the checksum of the blocks") ||
                         says(result, MF_WARNING, "are not a flag, data and a checksum") ||
                         says(result, MF_WARNING, "belong to no file");
    found.doubts_the_end = says(result, MF_WARNING, "cut short");
    for (const mf_record *record; found.status == MF_OK && found.count < MOST_ENTRIES &&
                                  (record = mf_result_entry(result, found.count));)
        found.entries[found.count++] = fingerprint_of(result, record);
    mf_result_free(result);
    free(exact);
    return found;
}

static sample open_sample(const char *path)
{
    sample each = {path, load_sample(path), .detecting = mf_context_new(), mf_context_new()};
    mf_context_set(each.detecting, "jobs", "1");
    mf_context_set(each.told, "jobs", "1");
    each.whole = read_bytes(each.detecting, &each, each.file.size);
    cr_assert(each.whole.status == MF_OK && each.whole.is_container, "%s", path);
    cr_assert_eq(mf_context_set(each.told, "from", each.whole.format), MF_OK);
    return each;
}

static void close_sample(sample *each)
{
    mf_context_free(each->detecting);
    mf_context_free(each->told);
    free(each->file.bytes);
}

static bool is_among(const char *id, const char *ids)
{
    char word[40];
    (void)snprintf(word, sizeof word, " %s ", id);
    return strstr(ids, word) != NULL;
}

static bool is_one_of(const reading *found, const char *formats)
{
    return is_among(found->format, formats);
}

static bool is_disk(const reading *found)
{
    return *found->medium != '\0';
}

/* A blank sector tells little, so most places are in the others. Each of those is also tried at
 * its start, where a cut leaves an image of whole sectors. */
static bool is_tried(const sample *each, size_t at)
{
    static const uint8_t blank[SECTOR];
    const size_t size = each->file.size;
    if (is_among(each->whole.medium, " dart nib moof "))
        return at % (size / COSTLY_PLACES | 1) == 0;
    if (size <= SMALL || at % (size / SAMPLED_PLACES | 1) == 0)
        return true;
    const size_t start = at - at % SECTOR;
    return (at == start || at % 13 == 0) &&
           memcmp(each->file.bytes + start, blank, size - start < SECTOR ? size - start : SECTOR) !=
               0;
}

/* Disks, tapes and single files with a header name a file, a block or a field, not an offset. */
static bool is_reported(const reading *found, const reading *whole)
{
    if (is_disk(whole) || is_one_of(whole, " uef tzx scl hobeta plus3dos squash "))
        return found->names_cause &&
               (found->status == MF_DAMAGED || found->status == MF_UNSUPPORTED);
    return found->names_offset && (found->status == MF_DAMAGED || found->status == MF_OVER_LIMIT);
}

/* The files of a disk may lie far from its start, and a tar's first header is long. */
static bool must_be_detected(const reading *whole, size_t size)
{
    return !is_disk(whole) && size >= (is_one_of(whole, " tar ") ? TAR_HEADER : LONGEST_HEAD);
}

/* Tar's end mark and the second side of a DFS disc are often left out of sound files. */
static bool is_doubted(const reading *cut)
{
    return cut->status == MF_OK && cut->doubts_the_end && is_one_of(cut, " tar dfs ");
}

/* Only padding is gone, or the cut fell between the entries of a format that does not count
 * them. An empty file is a blank tape. */
static bool is_still_whole(const reading *cut, const reading *whole)
{
    const bool is_tape = is_one_of(whole, " tap tzx uef ");
    const bool may_end_early = is_tape || is_one_of(whole, " black getback ");
    return cut->status == MF_OK && (cut->count > 0 || is_tape) &&
           (may_end_early ? cut->count <= whole->count : cut->count == whole->count) &&
           memcmp(cut->entries, whole->entries, cut->count * sizeof *cut->entries) == 0;
}

ParameterizedTestParameters(damage, a_cut_is_reported_with_its_offset)
{
    return samples_matching("corpus/samples/*/*");
}

ParameterizedTest(sample_path *path, damage, a_cut_is_reported_with_its_offset)
{
    sample each = open_sample(path->text);
    size_t tried = 0;
    for (size_t size = 0; size < each.file.size; size++) {
        if (!is_tried(&each, size))
            continue;
        tried++;
        reading cut = read_bytes(each.detecting, &each, size);
        const bool is_missed = !cut.is_container && must_be_detected(&each.whole, size);
        if (!cut.is_container)
            cut = read_bytes(each.told, &each, size);
        if (is_missed || !(is_reported(&cut, &each.whole) || is_doubted(&cut) ||
                           is_still_whole(&cut, &each.whole)))
            cr_expect_fail("%s cut to %zu bytes gave status %d", each.path, size, cut.status);
    }
    cr_expect_gt(tried, 0);
    cr_log_info("inputs tried: %zu cuts", tried);
    close_sample(&each);
}

/* Whether something that the format's checksums cover was read differently. DiskDoubler's sums
 * of content are too weak to count: one wrong byte that is copied once cancels itself. */
static bool differs_under_a_checksum(const reading *changed, const reading *whole)
{
    const bool sums_all =
        is_one_of(whole, " binhex tap tzx uef scl stuffit compactpro packit applelink ") ||
        is_among(whole->medium, " woz moof nib diskcopy42 ");
    const bool sums_header = sums_all || is_one_of(whole, " hobeta plus3dos diskdoubler ") ||
                             (is_one_of(whole, " macbinary ") && strcmp(whole->variant, "1") != 0);
    const bool sums_labels = sums_header || is_one_of(whole, " nufx binscii ");
    const bool sums_content =
        sums_all || is_one_of(whole, " zip nufx squeeze spark arcfs binscii ");
    if (changed->count != whole->count)
        return sums_labels;
    for (size_t i = 0; i < whole->count; i++) {
        const fingerprint *a = &changed->entries[i];
        const fingerprint *b = &whole->entries[i];
        /* Under another name, a member may be paired with another companion. */
        if (a->path != b->path)
            return sums_header;
        if ((sums_labels && a->labels != b->labels) || (sums_content && a->content != b->content))
            return true;
    }
    return false;
}

/* A wrong checksum is only a warning where sound files have them: in TZX, in a TAP block with no
 * header, and in Disk Copy. So is a UEF block with no sound header, which may be a loader's. */
static bool is_only_warned_of(const reading *changed, const reading *whole)
{
    if (is_one_of(whole, " tap "))
        return changed->doubts_a_loader && changed->count == whole->count;
    return changed->doubts_a_loader || (changed->doubts_a_sum && !whole->doubts_a_sum);
}

ParameterizedTestParameters(damage, a_change_under_a_checksum_is_reported_with_its_offset)
{
    return samples_matching("corpus/samples/*/*");
}

ParameterizedTest(sample_path *path, damage, a_change_under_a_checksum_is_reported_with_its_offset)
{
    sample each = open_sample(path->text);
    const reading *whole = &each.whole;
    size_t tried = 0;
    for (size_t at = 0; at < each.file.size; at++) {
        if (!is_tried(&each, at))
            continue;
        tried++;
        const uint8_t bit = (uint8_t)(1 << at % 8);
        each.file.bytes[at] ^= bit;
        reading changed = read_bytes(each.detecting, &each, each.file.size);
        if (!changed.is_container)
            changed = read_bytes(each.told, &each, each.file.size);
        each.file.bytes[at] ^= bit;
        if (changed.status == MF_OK && is_only_warned_of(&changed, whole))
            continue;
        /* A changed method number is one that is not known. */
        if (changed.status == MF_OK
                ? differs_under_a_checksum(&changed, whole)
                : !is_reported(&changed, whole) && changed.status != MF_UNSUPPORTED)
            cr_expect_fail("%s changed at %zu gave status %d", each.path, at, changed.status);
    }
    cr_expect_gt(tried, 0);
    cr_log_info("inputs tried: %zu changed bytes", tried);
    close_sample(&each);
}
