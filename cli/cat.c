#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/cli.h"

typedef enum likeness {
    SAME_PATH,
    SAME_LETTERS,
    SAME_LAST_NAME,
    LIKENESS_COUNT
} likeness;

static bool is_like(const mf_record *entry, const char *wanted, likeness how)
{
    char path[LONGEST_FIELD];
    size_t parts = 0;
    while (mf_record_part(entry, parts))
        parts++;
    if (how == SAME_LAST_NAME)
        return !mf_record_is_directory(entry) &&
               strcasecmp(mf_record_part(entry, parts - 1), wanted) == 0;
    return (how == SAME_PATH ? strcmp : strcasecmp)(field_of(entry, "path", path), wanted) == 0;
}

/* A path may be in any letter case, or be only the last name, as long as that leaves no doubt. */
static const mf_record *entry_named(const mf_result *result, const char *input, const char *wanted)
{
    const mf_record *found = NULL;
    size_t count = 0;
    for (likeness how = SAME_PATH; how < LIKENESS_COUNT && count == 0; how++) {
        const mf_record *entry = NULL;
        for (size_t i = 0; (entry = mf_result_entry(result, i)) != NULL; i++)
            if (is_like(entry, wanted, how) && count++ == 0)
                found = entry;
    }
    if (count == 0)
        complain("%s has no entry '%s'; 'metaferry list' shows their paths", input, wanted);
    else if (count > 1)
        complain("%s has %zu entries named '%s'; give a whole path, or extract them", input, count,
                 wanted);
    else if (mf_record_is_directory(found))
        complain("%s: '%s' is a directory", input, wanted);
    else
        return found;
    return NULL;
}

static size_t count_files(const mf_result *result, const mf_record **first)
{
    size_t count = 0;
    const mf_record *entry = NULL;
    for (size_t i = 0; (entry = mf_result_entry(result, i)) != NULL; i++)
        if (!mf_record_is_directory(entry) && count++ == 0)
            *first = entry;
    return count;
}

/* Finds all before any is written. `chosen` has room for one more than the operands. */
static exit_status choose(const invocation *call, const mf_result *result, const mf_record **chosen)
{
    const char *input = call->operands[0];
    char path[LONGEST_FIELD];
    const size_t files = call->count == 1 ? count_files(result, chosen) : 1;
    if (files == 0)
        complain("%s holds no file", input);
    if (files > 1)
        complain("%s holds %zu files; name one after it, such as '%s'", input, files,
                 field_of(*chosen, "path", path));
    if (files != 1)
        return files ? EXIT_USAGE : EXIT_TROUBLE;
    for (size_t i = 1; i < call->count; i++)
        if (!(chosen[i - 1] = entry_named(result, input, call->operands[i])))
            return EXIT_TROUBLE;
    for (; *chosen && call->wants_resource; chosen++)
        if (!mf_record_fork(*chosen, MF_RESOURCE)) {
            complain("%s: '%s' has no resource fork", input, field_of(*chosen, "path", path));
            return EXIT_TROUBLE;
        }
    return EXIT_DONE;
}

/* A terminal is given text, in which no character can act on it. */
static exit_status write_all(const invocation *call, mf_result *result, const mf_record **chosen)
{
    const bool is_terminal = isatty(STDOUT_FILENO) && !call->force;
    if (call->wants_resource && is_terminal) {
        complain("a resource fork would go to a terminal; redirect it, or insist with --force");
        return EXIT_USAGE;
    }
    for (; *chosen; chosen++)
        if (!call->wants_resource && (call->text || is_terminal))
            mf_result_text(result, *chosen, SIZE_MAX, write_out, stdout);
        else
            mf_result_read(result,
                           mf_record_fork(*chosen, call->wants_resource ? MF_RESOURCE : MF_DATA),
                           write_out, stdout);
    return EXIT_DONE;
}

static exit_status run(const invocation *call)
{
    if (call->text && (call->wants_resource || strstr(call->text, "cr"))) {
        complain("'cat --text' gives data as UTF-8 with LF; 'extract' has the other line ends");
        return EXIT_USAGE;
    }
    const mf_record **chosen = calloc(call->count + 1, sizeof *chosen);
    mf_context_set(call->context, "containers-only", "yes");
    mf_result *result = chosen ? mf_open(call->context, call->operands[0]) : NULL;
    exit_status status = chosen && mf_result_status(result) <= MF_DAMAGED
                             ? choose(call, result, chosen)
                             : EXIT_TROUBLE;
    if (status == EXIT_DONE)
        status = write_all(call, result, chosen);
    free(chosen);
    print_notes(call, result);
    return graver(status, finish(call, result));
}

const command cat_command = {
    .name = "cat",
    .bit = CAT,
    .operands = "INPUT [PATH...]",
    .least = 1,
    .most = SIZE_MAX,
    .missing = "name the container to read",
    .summary = "write files of a container to standard output",
    .examples = "  metaferry cat GAMES.BNY READ.ME\n"
                "  metaferry cat --text Harbour.ssd '!BOOT' | less\n"
                "  metaferry cat --resource Letter.hqx >Letter.rsrc\n",
    .run = run,
};
