#include <inttypes.h>

#include "cli/cli.h"

static void print_json(void *user, const mf_identity *identity)
{
    (void)user;
    puts(identity->json);
}

static void print_line(void *user, const mf_identity *identity)
{
    (void)user;
    put_text(stdout, BOLD, identity->path);
    if (identity->format) {
        printf(": %s%s%s", identity->format, identity->variant ? ":" : "",
               identity->variant ? identity->variant : "");
        if (identity->medium)
            printf(" on %s", identity->medium);
        printf("%s (%" PRIu32 "%%, by ", identity->is_gzipped ? ", gzipped" : "",
               identity->confidence);
        put_text(stdout, PLAIN, identity->basis ? identity->basis : "its content");
        putchar(')');
    } else {
        fputs(": no container", stdout);
    }
    if (identity->looks_like)
        printf("; it looks like %s, which %s opens", identity->looks_like, identity->opened_by);
    if (identity->puid)
        printf(" [PRONOM %s]", identity->puid);
    putchar('\n');
}

static exit_status run(const invocation *call)
{
    mf_result *result = mf_identify(call->context, call->operands, call->count,
                                    call->json ? print_json : print_line, NULL);
    invocation rest = *call;
    rest.json = false;
    print_notes(call, result);
    return finish(&rest, result);
}

const command identify_command = {
    .name = "identify",
    .bit = IDENTIFY,
    .operands = "PATH...",
    .least = 1,
    .most = SIZE_MAX,
    .missing = "name a file or a folder to identify",
    .summary = "say what each file is, and on what evidence",
    .examples = "  metaferry identify GAMES.BNY Letter.bin\n"
                "  metaferry identify --json donation/\n",
    .run = run,
};
