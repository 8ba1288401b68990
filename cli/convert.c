/* convert, and extract, which is convert into a folder. */
#include <string.h>
#include <strings.h>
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

/* The first `count` operands are the inputs. */
static exit_status convert(const invocation *call, size_t count, const char *output)
{
    const bool is_piped = strcmp(output, "-") == 0;
    if (is_piped && call->json && !call->dry_run) {
        complain("--json and the output cannot both go to standard output");
        return EXIT_USAGE;
    }
    if (is_piped && !call->dry_run && !call->force && isatty(STDOUT_FILENO)) {
        complain("the output would go to a terminal; redirect it, or insist with --force");
        return EXIT_USAGE;
    }
    if (count == 1 && !exists(call->operands[0]) && !is_piped && exists(output)) {
        complain("'%s' does not exist, but '%s' does; if they are swapped, the input comes first",
                 call->operands[0], output);
        return EXIT_TROUBLE;
    }
    if (call->json)
        mf_context_set(call->context, "digests", "yes");
    show_progress(call);
    mf_result *result = mf_convert(call->context, call->operands, count, output);
    print_notes(call, result);
    print_changes(call, result);
    if (!call->json && !call->quiet && !is_piped && strcmp(output, "/dev/stdout") != 0)
        print_summary(call, result, output);
    return finish(call, result);
}

static exit_status run_convert(const invocation *call)
{
    return convert(call, call->count - 1, call->operands[call->count - 1]);
}

static bool drop_extension(char *name)
{
    char *dot = strrchr(name, '.');
    if (!dot || (size_t)(dot - name) <= strspn(name, "."))
        return false;
    const bool is_gzip = strcasecmp(dot, ".gz") == 0;
    *dot = '\0';
    if (is_gzip)
        drop_extension(name);
    return true;
}

/* With no extension to drop, the input itself might have the folder's name. */
static void name_folder(const char *input, char folder[LONGEST_FIELD])
{
    size_t end = strlen(input);
    while (end && input[end - 1] == '/')
        end--;
    size_t start = end;
    while (start && input[start - 1] != '/')
        start--;
    (void)snprintf(folder, LONGEST_FIELD, "./%.*s", (int)(end - start), input + start);
    const size_t length = strlen(folder);
    if (!drop_extension(folder + strlen("./")) && exists(folder))
        (void)snprintf(folder + length, LONGEST_FIELD - length, ".files");
}

static exit_status extract_into(const invocation *call, size_t count, const char *folder)
{
    /* The slash says that it is a folder, whatever the format makes of one entry. */
    char output[LONGEST_FIELD + 1];
    (void)snprintf(output, sizeof output, "%s/", folder);
    return convert(call, count, call->names_target && strcmp(folder, "-") != 0 ? output : folder);
}

static exit_status extract_here(const invocation *call)
{
    const char *input = call->operands[0];
    char folder[LONGEST_FIELD];
    name_folder(input, folder);
    if (strcmp(input, "-") == 0) {
        complain("standard input has no name to give the FOLDER; name one after it");
        return EXIT_USAGE;
    }
    if (exists(input) && exists(folder) && !call->force) {
        complain("'%s' exists already; name another FOLDER, or use it with --force", folder);
        return EXIT_TROUBLE;
    }
    return extract_into(call, 1, folder);
}

/* `extract *.bny` ends in an archive, which the usual advice to add --force would destroy. */
static exit_status extract_to_last(const invocation *call)
{
    const char *folder = call->operands[call->count - 1];
    struct stat status;
    if (!*folder) {
        complain("the FOLDER's name is empty; '.' is the current one");
        return EXIT_USAGE;
    }
    if (!call->force && !call->json && strcmp(folder, "-") != 0 && lstat(folder, &status) == 0 &&
        S_ISREG(status.st_mode)) {
        complain("'%s' is a file, but the last argument is the FOLDER to make; to unpack it too, "
                 "name a folder after it, or extract each input by itself",
                 folder);
        return EXIT_TROUBLE;
    }
    return extract_into(call, call->count - 1, folder);
}

static exit_status run_extract(const invocation *call)
{
    if (!call->names_target)
        mf_context_set(call->context, "to", "files");
    mf_context_set(call->context, "containers-only", "yes");
    return call->count == 1 ? extract_here(call) : extract_to_last(call);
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
                "  metaferry convert boot.po NEW new.po\n"
                "  metaferry convert --set prodos.type=BIN --set prodos.aux=2000 PROG PROG.BNY\n"
                "  metaferry convert --to macbinary - - <Letter.hqx >Letter.bin\n",
    .run = run_convert,
};

const command extract_command = {
    .name = "extract",
    .bit = EXTRACT,
    .operands = "INPUT... [FOLDER]",
    .least = 1,
    .most = SIZE_MAX,
    .missing = "name the container to unpack",
    .summary = "unpack into a folder, by default as plain files with JSON sidecars",
    .examples = "  metaferry extract GAMES.BNY\n"
                "  metaferry extract --to inf Game.ssd game/\n"
                "  metaferry extract --unwrap --only '*.DOC' Samples.BXY docs/\n",
    .run = run_extract,
};
