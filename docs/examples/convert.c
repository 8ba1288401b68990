/* convert FORMAT INPUT OUTPUT: converts, and prints what only the sidecar holds. */
#include <metaferry.h>
#include <stdio.h>

static void print_report(const mf_result *result)
{
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        (void)fprintf(stderr, "%s: %s\n", note->code, note->message);

    const mf_change *change = NULL;
    for (size_t i = 0; (change = mf_result_change(result, i)) != NULL; i++) {
        char path[1024] = "";
        mf_record_get(mf_result_entry(result, change->entry), "path", path, sizeof path);
        if (change->kind == MF_LOST)
            printf("%s\t%s\t%s\n", path, change->field, change->reason);
    }
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        (void)fputs("Usage: convert FORMAT INPUT OUTPUT\n", stderr);
        return 2;
    }
    mf_context *context = mf_context_new();
    if (!context)
        return 1;

    mf_status status = mf_context_set(context, "to", argv[1]);
    if (status == MF_OK) {
        const char *inputs[] = {argv[2]};
        mf_result *result = mf_convert(context, inputs, 1, argv[3]);
        print_report(result);
        status = mf_result_status(result);
        mf_result_free(result);
    } else {
        (void)fprintf(stderr, "%s\n", mf_context_error(context));
    }
    mf_context_free(context);
    return status == MF_OK ? 0 : 1;
}
