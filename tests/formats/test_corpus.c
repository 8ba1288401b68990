/* Every row of corpus/expected.tsv against the sample that it describes. */
#include <criterion/criterion.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "metaferry.h"

enum {
    LINE = 512,
    CELL = 96
};

static bool add_to_crc(void *crc, const void *bytes, size_t size)
{
    *(uLong *)crc = crc32_z(*(uLong *)crc, bytes, size);
    return true;
}

static const char *fork_cell(mf_result *result, mf_source *fork, char *cell)
{
    uLong crc = 0;
    if (!fork)
        return "-";
    cr_expect_eq(mf_result_read(result, fork, add_to_crc, &crc), MF_OK);
    (void)snprintf(cell, CELL, "%" PRIu64 ":%08lX", mf_source_size(fork), crc);
    return cell;
}

static const char *field_cell(const mf_record *record, const char *field, char *cell)
{
    return mf_record_get(record, field, cell, CELL) && *cell ? cell : "-";
}

static void expect_row(mf_result *result, const char *sample, size_t index, const char *row)
{
    const mf_record *record = mf_result_entry(result, index);
    cr_assert_not_null(record, "no entry for %s", row);
    char cells[5][CELL];
    char found[2 * LINE];
    (void)snprintf(found, sizeof found, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", sample,
                   mf_result_fact(result, "source.format"), field_cell(record, "path", cells[0]),
                   field_cell(record, "type", cells[1]),
                   fork_cell(result, mf_record_fork(record, MF_DATA), cells[2]),
                   fork_cell(result, mf_record_fork(record, MF_RESOURCE), cells[3]),
                   field_cell(record, "modified", cells[4]));
    cr_expect_str_eq(found, row, "found  %swanted %s", found, row);
}

Test(corpus_samples, hold_what_the_table_says)
{
    FILE *table = fopen("corpus/expected.tsv", "r");
    cr_assert_not_null(table, "run the tests from the top of the repository");
    mf_context *context = mf_context_new();
    char row[LINE];
    cr_assert_not_null(fgets(row, sizeof row, table), "the table has no heading");
    cr_assert_not_null(fgets(row, sizeof row, table), "the table has no rows");
    for (bool has_row = true; has_row;) {
        const size_t length = strcspn(row, "\t");
        char sample[LINE];
        char path[2 * LINE];
        (void)snprintf(sample, sizeof sample, "%.*s", (int)length, row);
        (void)snprintf(path, sizeof path, "corpus/samples/%s", sample);
        mf_result *result = mf_open(context, path);
        size_t count = 0;
        do {
            expect_row(result, sample, count++, row);
            has_row = fgets(row, sizeof row, table) != NULL;
        } while (has_row && strncmp(row, sample, length) == 0 && row[length] == '\t');
        cr_expect_null(mf_result_entry(result, count), "%s has more entries", sample);
        cr_expect_eq(mf_result_status(result), MF_OK, "%s", sample);
        mf_result_free(result);
    }
    mf_context_free(context);
    cr_assert_eq(fclose(table), 0);
}
