#include <inttypes.h>
#include <string.h>

#include "cli/cli.h"

enum column {
    TYPE,
    DATA,
    RESOURCE,
    MODIFIED,
    COLUMN_COUNT
};

typedef char row[COLUMN_COUNT][LONGEST_FIELD];

static void fill_row(const mf_record *entry, row cells)
{
    field_of(entry, "type", cells[TYPE]);
    field_of(entry, "modified", cells[MODIFIED]);
    char *between = strchr(cells[MODIFIED], 'T');
    if (between)
        *between = ' ';
    for (mf_fork fork = MF_DATA; fork <= MF_RESOURCE; fork++) {
        const mf_source *content = mf_record_fork(entry, fork);
        char *cell = cells[DATA + fork];
        *cell = '\0';
        if (content)
            (void)snprintf(cell, LONGEST_FIELD, "%" PRIu64, mf_source_size(content));
    }
}

/* A column that no entry has anything for is left out. */
static void print_cells(const char *const cells[COLUMN_COUNT], const size_t *widths, style look)
{
    for (size_t i = 0; i < COLUMN_COUNT; i++) {
        const bool is_number = i == DATA || i == RESOURCE;
        if (widths[i] == 0)
            continue;
        pad(stdout, text_width(cells[i]), is_number ? widths[i] : 0);
        pad(stdout, put_text(stdout, look, cells[i]), is_number ? 0 : widths[i]);
        fputs("  ", stdout);
    }
}

static void print_entry(const mf_record *entry, const size_t *widths)
{
    static const char *const remarks[] = {"comment", "damage"};
    row cells;
    char text[LONGEST_FIELD];
    fill_row(entry, cells);
    print_cells((const char *const[]){cells[TYPE], cells[DATA], cells[RESOURCE], cells[MODIFIED]},
                widths, PLAIN);
    put_text(stdout, BOLD, field_of(entry, "path", text));
    puts(mf_record_is_directory(entry) ? "/" : "");
    for (size_t i = 0; i < sizeof remarks / sizeof *remarks; i++)
        if (*field_of(entry, remarks[i], text)) {
            printf("    %s: ", remarks[i]);
            put_text(stdout, PLAIN, text);
            putchar('\n');
        }
}

static const char *volume_fact(const mf_result *result, size_t number, const char *name)
{
    char key[64];
    if (number == 1)
        (void)snprintf(key, sizeof key, "volume.%s", name);
    else
        (void)snprintf(key, sizeof key, "volume.%zu.%s", number, name);
    return mf_result_fact(result, key);
}

static void print_volumes(const mf_result *result)
{
    static const char *const boot_options[] = {"off", "LOAD", "RUN", "EXEC"};
    for (size_t number = 1; volume_fact(result, number, "format"); number++) {
        const char *name = volume_fact(result, number, "name");
        const char *directory = volume_fact(result, number, "directory");
        const char *size = volume_fact(result, number, "size");
        const char *boot = volume_fact(result, number, "boot");
        if (directory) {
            put_text(stdout, BOLD, directory);
            fputs("/: ", stdout);
        }
        printf("%s volume %s", volume_fact(result, number, "format"), name ? "'" : "with no name");
        put_text(stdout, BOLD, name ? name : "");
        fputs(name ? "'" : "", stdout);
        if (boot)
            printf(", boot option %s (%s)", boot, boot_options[(*boot - '0') & 3]);
        if (size)
            printf(", %s of %s bytes free", volume_fact(result, number, "free"), size);
        putchar('\n');
    }
}

static void print_table(const char *path, const mf_result *result)
{
    static const char *const headings[COLUMN_COUNT] = {"Type", "Size", "Resource", "Modified"};
    size_t widths[COLUMN_COUNT] = {0};
    size_t count = 0;
    for (const mf_record *entry; (entry = mf_result_entry(result, count)) != NULL; count++) {
        row cells;
        fill_row(entry, cells);
        for (size_t i = 0; i < COLUMN_COUNT; i++) {
            const size_t width = text_width(cells[i]);
            const size_t needed =
                width && width < strlen(headings[i]) ? strlen(headings[i]) : width;
            widths[i] = needed > widths[i] ? needed : widths[i];
        }
    }
    const char *format = mf_result_fact(result, "source.format");
    const char *variant = mf_result_fact(result, "source.variant");
    put_text(stdout, BOLD, path);
    printf(": %s%s%s, %zu %s\n", format ? format : "no container", variant ? ":" : "",
           variant ? variant : "", count, count == 1 ? "entry" : "entries");
    print_volumes(result);
    if (count == 0)
        return;
    print_cells(headings, widths, DIM);
    put_text(stdout, DIM, "Name");
    putchar('\n');
    for (size_t i = 0; i < count; i++)
        print_entry(mf_result_entry(result, i), widths);
}

static exit_status list_one(const invocation *call, size_t first, size_t *used)
{
    mf_result *result =
        mf_open_next(call->context, call->operands + first, call->count - first, used);
    if (mf_result_check(result) <= MF_DAMAGED && !call->json) {
        if (first)
            putchar('\n');
        print_table(call->operands[first], result);
    }
    print_notes(call, result);
    return finish(call, result);
}

static exit_status run(const invocation *call)
{
    mf_context_set(call->context, "containers-only", "yes");
    return run_on_each(call, list_one);
}

const command list_command = {
    .name = "list",
    .bit = LIST,
    .operands = "INPUT...",
    .least = 1,
    .most = SIZE_MAX,
    .missing = "name the file or folder to list",
    .summary = "show the entries, in their platform's own terms",
    .examples = "  metaferry list GAMES.BNY *.ssd\n"
                "  metaferry list --unwrap Samples.BXY\n"
                "  metaferry list --json '$.ELITE.inf'\n",
    .run = run,
};
