/* list FILE: prints each entry's path and type, and counts its data fork by reading it. */
#include <metaferry.h>
#include <stdio.h>

static bool count_bytes(void *total, const void *bytes, size_t size)
{
    (void)bytes;
    *(size_t *)total += size;
    return true;
}

static void print_entry(mf_result *result, const mf_record *entry)
{
    char path[1024] = "";
    char type[64] = "";
    size_t total = 0;
    mf_record_get(entry, "path", path, sizeof path);
    mf_record_get(entry, "type", type, sizeof type);
    mf_source *data = mf_record_fork(entry, MF_DATA);
    if (data)
        mf_result_read(result, data, count_bytes, &total);
    printf("%s\t%s\t%zu\n", path, type, total);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        (void)fputs("Usage: list FILE\n", stderr);
        return 2;
    }
    mf_context *context = mf_context_new();
    if (!context)
        return 1;
    mf_result *result = mf_open(context, argv[1]);

    const mf_record *entry = NULL;
    for (size_t i = 0; (entry = mf_result_entry(result, i)) != NULL; i++)
        print_entry(result, entry);
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        (void)fprintf(stderr, "%s: %s\n", note->code, note->message);

    const mf_status status = mf_result_status(result);
    mf_result_free(result);
    mf_context_free(context);
    return status == MF_OK ? 0 : 1;
}
