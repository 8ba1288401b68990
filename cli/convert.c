/* convert, and extract, which is convert --to files. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/cli.h"

static bool exists(const char *path)
{
    struct stat status;
    return strcmp(path, "-") == 0 || stat(path, &status) == 0;
}

static void print_summary(const invocation *call, const mf_result *result, const char *output)
{
    const char *format = mf_result_fact(result, "output.format");
    const char *medium = mf_result_fact(result, "output.medium");
    const char *sidecars = mf_result_fact(result, "output.sidecars");
    size_t count = 0;
    while (mf_result_entry(result, count))
        count++;
    if (!sidecars || !mf_result_fact(result, "output.done"))
        return;
    if (medium)
        printf("%s the sectors to ", call->dry_run ? "would copy" : "copied");
    else
        printf("%s %zu %s to ", call->dry_run ? "would write" : "wrote", count,
               count == 1 ? "entry" : "entries");
    put_text(stdout, BOLD, output);
    printf(" as %s", medium ? medium : format);
    if (strcmp(sidecars, "0") != 0)
        printf(", with %s sidecar%s", sidecars, strcmp(sidecars, "1") == 0 ? "" : "s");
    putchar('\n');
}

static exit_status run_convert(const invocation *call)
{
    const char *output = call->operands[call->count - 1];
    const bool is_piped = strcmp(output, "-") == 0;
    if (is_piped && call->json && !call->dry_run) {
        complain("--json and the output cannot both go to standard output");
        return EXIT_USAGE;
    }
    if (is_piped && !call->dry_run && !call->force && isatty(STDOUT_FILENO)) {
        complain("the output would go to a terminal; redirect it, or insist with --force");
        return EXIT_USAGE;
    }
    if (call->count == 2 && !exists(call->operands[0]) && !is_piped && exists(output)) {
        complain("'%s' does not exist, but '%s' does; if they are swapped, the input comes first",
                 call->operands[0], output);
        return EXIT_TROUBLE;
    }
    if (call->json)
        mf_context_set(call->context, "digests", "yes");
    show_progress(call);
    mf_result *result = mf_convert(call->context, call->operands, call->count - 1, output);
    print_notes(call, result);
    print_changes(call, result);
    if (!call->json && !call->quiet && !is_piped && strcmp(output, "/dev/stdout") != 0)
        print_summary(call, result, output);
    return finish(call, result);
}

static exit_status run_extract(const invocation *call)
{
    if (!call->names_target)
        mf_context_set(call->context, "to", "files");
    mf_context_set(call->context, "containers-only", "yes");
    return run_convert(call);
}

const command convert_command = {
    .name = "convert",
    .bit = CONVERT,
    .operands = "INPUT... OUTPUT",
    .least = 2,
    .most = SIZE_MAX,
    .missing = "the OUTPUT is missing: name the file or folder to write, after the input",
    .summary = "convert from any format to any other",
    .examples = "  metaferry convert Letter.hqx Letter.bin\n"
                "  metaferry convert --to inf Games.zip games/\n"
                "  metaferry convert --set prodos.type=BIN --set prodos.aux=2000 PROG PROG.BNY\n"
                "  metaferry convert --to macbinary - - <Letter.hqx >Letter.bin\n",
    .run = run_convert,
};

const command extract_command = {
    .name = "extract",
    .bit = EXTRACT,
    .operands = "INPUT... FOLDER",
    .least = 2,
    .most = SIZE_MAX,
    .missing = "the FOLDER is missing: name the folder to write into, after the input",
    .summary = "unpack to plain files with JSON sidecars",
    .examples = "  metaferry extract GAMES.BNY games/\n"
                "  metaferry extract --unwrap --only '*.DOC' Samples.BXY docs/\n",
    .run = run_extract,
};
