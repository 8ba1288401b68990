#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"

static const command *const commands[] = {
    &identify_command,  &list_command,   &convert_command, &extract_command, &cat_command,
    &normalize_command, &verify_command, &diff_command,    &formats_command, NULL};

static void print_overview(FILE *stream)
{
    fputs("metaferry moves vintage files between the containers that carry their metadata.\n\n"
          "Usage: metaferry COMMAND [OPTION...] ...\n\n",
          stream);
    for (const command *const *each = commands; *each; each++)
        fprintf(stream, "  %-10s %s\n", (*each)->name, (*each)->summary);
    fputs("\nExamples:\n"
          "  metaferry list GAMES.BNY\n"
          "  metaferry convert Letter.hqx Letter.bin\n"
          "  metaferry extract Game.ssd\n"
          "  metaferry convert Games.shk Games.po\n"
          "  metaferry normalize donation/ archive/\n\n"
          "'metaferry COMMAND --help' gives a command's options; --version the version.\n"
          "Exit status: 0 done; 1 bad input, failed output or a finding; 2 wrong usage;\n"
          "3 the target cannot hold the input.\n",
          stream);
}

static void print_help(const command *chosen)
{
    printf("Usage: metaferry %s [OPTION...]%s%s\n%c%s.\n\n", chosen->name,
           *chosen->operands ? " " : "", chosen->operands, *chosen->summary - 'a' + 'A',
           chosen->summary + 1);
    print_options(chosen);
    printf("\nExamples:\n%s", chosen->examples);
}

static const command *command_named(const char *name)
{
    const command *nearest = &identify_command;
    for (const command *const *each = commands; *each; each++)
        if (mf_spelling_distance(name, (*each)->name) < mf_spelling_distance(name, nearest->name))
            nearest = *each;
    if (strcmp(name, nearest->name) == 0 || strcmp(name, "normalise") == 0)
        return nearest;
    if (mf_spelling_distance(name, nearest->name) <= 2)
        complain("there is no command '%s'; did you mean '%s'?", name, nearest->name);
    else if (*name == '-')
        complain("the command comes first, and options such as '%s' after it; 'metaferry --help' "
                 "lists the commands",
                 name);
    else if (access(name, F_OK) == 0)
        complain("there is no command '%s'; to see what is in it, try 'metaferry list %s'", name,
                 name);
    else
        complain("there is no command '%s'; 'metaferry --help' lists them", name);
    return NULL;
}

static exit_status run(const command *chosen, char **arguments, invocation *call)
{
    if (!parse_arguments(chosen, arguments, call))
        return EXIT_USAGE;
    if (call->wants_help) {
        print_help(chosen);
        return EXIT_DONE;
    }
    if (call->count >= chosen->least && call->count <= chosen->most)
        return chosen->run(call);
    complain("%s; the usage is 'metaferry %s%s%s'",
             call->count > chosen->most        ? "there are too many arguments"
             : call->count + 1 < chosen->least ? "the arguments are missing"
                                               : chosen->missing,
             chosen->name, *chosen->operands ? " " : "", chosen->operands);
    return EXIT_USAGE;
}

static exit_status dispatch(int argc, char **argv)
{
    const char *first = argc > 1 ? argv[1] : NULL;
    const bool asks_help =
        first && (!strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help"));
    if (!first || (asks_help && argc == 2)) {
        print_overview(first ? stdout : stderr);
        return first ? EXIT_DONE : EXIT_USAGE;
    }
    if (!strcmp(first, "--version") || !strcmp(first, "-V") || !strcmp(first, "version")) {
        printf("metaferry %s\n", mf_version());
        return EXIT_DONE;
    }
    const command *chosen = command_named(argv[asks_help ? 2 : 1]);
    if (!chosen)
        return EXIT_USAGE;

    invocation call = {.context = mf_context_new(),
                       .operands = calloc((size_t)argc, sizeof *call.operands),
                       .wants_help = asks_help};
    exit_status status = EXIT_TROUBLE;
    if (call.context && call.operands) {
        catch_signals(call.context);
        status = run(chosen, argv + (asks_help ? 3 : 2), &call);
    } else {
        complain("out of memory");
    }
    /* The context stays, since a signal may still come for it. */
    free(call.operands);
    return status;
}

int main(int argc, char **argv)
{
    exit_status status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        complain("standard output: cannot write: %s", strerror(errno ? errno : EPIPE));
        status = EXIT_TROUBLE;
    }
    obey_signal();
    return (int)status;
}
