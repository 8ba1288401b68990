#include <string.h>

#include "cli/cli.h"

static const char *count_of(const mf_result *result, const char *name)
{
    char key[64];
    (void)snprintf(key, sizeof key, "summary.%s", name);
    const char *count = mf_result_fact(result, key);
    return count ? count : "0";
}

static void print_count(const mf_result *result, const char *name, const char *one,
                        const char *many)
{
    const char *count = count_of(result, name);
    printf("%s %s", count, strcmp(count, "1") == 0 ? one : many);
}

static void print_summary(const invocation *call, const mf_result *result)
{
    static const char *const statuses[] = {"converted", "copied", "companion", "damaged", "failed"};
    print_count(result, "files", "source file:", "source files:");
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++)
        printf("%s %s %s", i ? "," : "", count_of(result, statuses[i]), statuses[i]);
    putchar('\n');
    print_count(result, "entries", "entry, ", "entries, ");
    print_count(result, "losses", "loss", "losses");
    if (strcmp(count_of(result, "unchanged"), "0") != 0) {
        fputs("; ", stdout);
        print_count(result, "unchanged", "source file was", "source files were");
        fputs(" unchanged since an earlier run", stdout);
    }
    putchar('\n');

    const char *report = mf_result_fact(result, "report");
    if (report) {
        fputs("The report is ", stdout);
        put_text(stdout, BOLD, report);
        putchar('\n');
    } else {
        puts(call->dry_run
                 ? "Nothing was written."
                 : "When all shares are done, run it again without --shard for the reports.");
    }
}

static exit_status run(const invocation *call)
{
    show_progress(call);
    mf_result *result = mf_normalize(call->context, call->operands[0], call->operands[1]);
    print_notes(call, result);
    if (!call->json && !call->quiet && mf_result_fact(result, "summary.files"))
        print_summary(call, result);
    return finish(call, result);
}

const command normalize_command = {
    .name = "normalize",
    .bit = NORMALIZE,
    .operands = "SOURCE DEST",
    .least = 2,
    .most = 2,
    .missing = "DEST is missing: name a new or empty folder, after the source",
    .summary = "turn a whole mixed collection into one uniform tree, with reports",
    .examples = "  metaferry normalize donation/ archive/\n"
                "  metaferry normalize --bag --to appledouble donation/ bag/\n"
                "  metaferry normalize --shard 2/8 donation/ archive/\n",
    .run = run,
};
