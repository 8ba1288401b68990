#include <string.h>

#include "cli/cli.h"

static exit_status run(const invocation *call)
{
    if (!strcmp(call->operands[0], "-") && !strcmp(call->operands[1], "-")) {
        complain("standard input can be only one of the two");
        return EXIT_USAGE;
    }
    mf_result *result = mf_diff(call->context, call->operands[0], call->operands[1]);
    const mf_change *change = NULL;
    for (size_t i = 0;
         !call->json && !call->quiet && (change = mf_result_change(result, i)) != NULL; i++) {
        print_subject(stdout, result, change);
        put_text(stdout, YELLOW, change->field);
        fputs(": ", stdout);
        put_text(stdout, PLAIN, change->reason);
        putchar('\n');
    }
    print_notes(call, result);
    return finish(call, result);
}

const command diff_command = {
    .name = "diff",
    .bit = DIFF,
    .operands = "A B",
    .least = 2,
    .most = 2,
    .missing = "name two things to compare",
    .summary = "show what differs, field by field, across formats",
    .examples = "  metaferry diff GAMES.BNY games/\n"
                "  metaferry diff --ignore-sidecar Letter.bin Letter.hqx\n",
    .run = run,
};
