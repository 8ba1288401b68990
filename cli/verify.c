#include "cli/cli.h"

static exit_status verify_one(const invocation *call, size_t first, size_t *used)
{
    show_progress(call);
    mf_result *result =
        mf_verify_next(call->context, call->operands + first, call->count - first, used);
    const char *checked = mf_result_fact(result, "summary.checked");
    const char *problems = mf_result_fact(result, "summary.problems");
    const bool is_sound = mf_result_status(result) == MF_OK;
    print_notes(call, result);
    if (!call->json && !call->quiet && checked && problems &&
        mf_result_status(result) <= MF_DAMAGED) {
        put_text(stdout, BOLD, call->operands[first]);
        fputs(": ", stdout);
        put_text(stdout, is_sound ? GREEN : RED, is_sound ? "OK" : "FAILED");
        printf(" (%s checked, %s wrong)\n", checked, problems);
    }
    return finish(call, result);
}

static exit_status run(const invocation *call)
{
    return run_on_each(call, verify_one);
}

const command verify_command = {
    .name = "verify",
    .bit = VERIFY,
    .operands = "PATH...",
    .least = 1,
    .most = SIZE_MAX,
    .missing = "name the file or folder to verify",
    .summary = "check checksums, sidecar hashes, a normalised tree or a bag",
    .examples = "  metaferry verify *.shk\n"
                "  metaferry verify archive/\n",
    .run = run,
};
