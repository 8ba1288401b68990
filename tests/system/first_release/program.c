/* program INPUT OUTPUT: uses the structures and enumerations of release 1.0.0, with the example
 * plugin linked in, and prints what it sees. */
#include "metaferry.h"

#include <stdio.h>

static void print_identity(void *user, const mf_identity *identity)
{
    (void)user;
    printf("identity %s %s %u %c\n", identity->format, identity->variant,
           (unsigned)identity->confidence, identity->json[0]);
}

static void keep_progress(void *last, const mf_progress *progress)
{
    *(mf_progress *)last = *progress;
}

static void print_result(const mf_result *result)
{
    const mf_record *entry = NULL;
    for (size_t i = 0; (entry = mf_result_entry(result, i)) != NULL; i++)
        printf("entry %s %u\n", mf_record_part(entry, 0),
               (unsigned)mf_source_size(mf_record_fork(entry, MF_RESOURCE)));
    const mf_change *change = NULL;
    for (size_t i = 0; (change = mf_result_change(result, i)) != NULL; i++)
        if (change->kind == MF_LOST)
            printf("lost %u %s\n", (unsigned)change->entry, change->field);
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        if (note->level == MF_ERROR)
            printf("error %s %s\n", note->code, note->file);
}

int main(int argc, char **argv)
{
    mf_context *context = mf_context_new();
    if (argc != 3 || !context || mf_plugin_init(context) != MF_OK)
        return 2;
    const char *input = argv[1];
    mf_progress last = {0};
    mf_context_on_progress(context, keep_progress, &last);

    const mf_format *format = NULL;
    for (size_t i = 0; (format = mf_context_format(context, i)) != NULL; i++)
        if (format->size == sizeof *format && format->shape == MF_WRAPPER)
            printf("wrapper %s\n", format->id);
    mf_result_free(mf_identify(context, &input, 1, print_identity, NULL));
    mf_result *result = mf_convert(context, &input, 1, argv[2]);
    print_result(result);
    printf("progress %u\n", (unsigned)last.bytes_total);

    const mf_status status = mf_result_status(result);
    mf_result_free(result);
    mf_context_free(context);
    return status == MF_OK ? 0 : status == MF_IO_ERROR ? 3 : 1;
}
