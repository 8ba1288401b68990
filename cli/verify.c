#include "cli/cli.h"

static exit_status run(const invocation *call)
{
    show_progress(call);
    mf_result *result = mf_verify(call->context, call->operands[0]);
    const char *checked = mf_result_fact(result, "summary.checked");
    const char *problems = mf_result_fact(result, "summary.problems");
    const bool is_sound = mf_result_status(result) == MF_OK;
    print_notes(call, result);
    if (!call->json && !call->quiet && checked && problems &&
        mf_result_status(result) <= MF_DAMAGED) {
        put_text(stdout, BOLD, call->operands[0]);
        fputs(": ", stdout);
        put_text(stdout, is_sound ? GREEN : RED, is_sound ? "OK" : "FAILED");
        printf(" (%s checked, %s wrong)\n", checked, problems);
    }
    return finish(call, result);
}

const command verify_command = {
    .name = "verify",
    .bit = VERIFY,
    .operands = "PATH",
    .least = 1,
    .most = 1,
    .missing = "name the file or folder to verify",
    .summary = "check checksums, sidecar hashes, a normalised tree or a bag",
    .examples = "  metaferry verify GAMES.SHK\n"
                "  metaferry verify archive/\n",
    .run = run,
};
